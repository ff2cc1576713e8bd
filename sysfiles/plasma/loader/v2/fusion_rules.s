; The sequences that are fused in 2.x, which leaves few numbers for them. They keep their 1.x
; names, so LLW_ADD_LB stands for ADDLW LB, and LLW_CB_ADD_LW for LLW ADDI LW.

.rules  !byte .END
.addi_lw
        +rule OP_LLW, OP_LLW_CB_ADD_LW
        !byte .END
.idxlb_lw
        +rule OP_LA, OP_LA_LLB_IDXW_LW
        !byte .END
.cn_if_lt
        +rule OP_LLW, OP_LLW_CN_IF_LT
        !byte .END
.cn_if_ge
        +rule OP_LLW, OP_LLW_CN_IF_GE
        !byte .END
.incr_slb
        +rule OP_LLB, OP_LLB_INCR_SLB
        !byte .END
.incr_slw
        +rule OP_LLW, OP_LLW_INCR_SLW
        !byte .END
.decr_slw
        +rule OP_LLW, OP_LLW_DECR_SLW
        !byte .END
!if *-.rules > $80 { !error "the offsets of these lists would look like fused opcodes" }

.brfls
        +rule OP_ISGT, OP_IF_LE
        +rule OP_ISLT, OP_IF_GE
        +rule OP_ISGE, OP_IF_LT
        +rule OP_ISLE, OP_IF_GT
        +rule OP_LLW, OP_LLW_BRFLS
        !byte .END
.brtru
        +rule OP_ISGT, OP_IF_GT
        +rule OP_ISLT, OP_IF_LT
        +rule OP_ISGE, OP_IF_GE
        +rule OP_ISLE, OP_IF_LE
        +rule OP_LLW, OP_LLW_BRTRU
        !byte .END
.lb
        +rule OP_LLW, OP_LLW_LB
        +rule OP_ADDLB, OP_LLB_ADD_LB
        +rule OP_ADDLW, OP_LLW_ADD_LB
        !byte .END
.lw
        +rule OP_ADDI, .addi_lw-.rules
        +rule OP_IDXLB, .idxlb_lw-.rules
        +rule OP_IDXLW, OP_LLW_IDXW_LW
        !byte .END
.sb
        +rule OP_ADDLW, OP_LLW_ADD_SB
        !byte .END
.sw
        +rule OP_IDXLW, OP_LLW_IDXW_SW
        !byte .END
.slb
        +rule OP_INCR, .incr_slb-.rules
        !byte .END
.slw
        +rule OP_INCR, .incr_slw-.rules
        +rule OP_DECR, .decr_slw-.rules
        +rule OP_ADDLW, OP_LLW_ADD_SLW
        !byte .END
.if_gt
        +rule OP_LLW, OP_LLW_IF_GT
        !byte .END
.if_lt
        +rule OP_CN, .cn_if_lt-.rules
        +rule OP_CB, OP_CB_IF_LT
        +rule OP_CW, OP_CW_IF_LT
        +rule OP_LLW, OP_LLW_IF_LT
        !byte .END
.if_ge
        +rule OP_CN, .cn_if_ge-.rules
        +rule OP_CB, OP_CB_IF_GE
        +rule OP_CW, OP_CW_IF_GE
        +rule OP_LLW, OP_LLW_IF_GE
        !byte .END
.if_le
        +rule OP_LLW, OP_LLW_IF_LE
        !byte .END

.rules_for
        +rules_at .rules_for, OP_CB, .SPECIAL
        +rules_at .rules_for, OP_CS, .SPECIAL
        +rules_at .rules_for, OP_BRFLS, .brfls-.rules
        +rules_at .rules_for, OP_BRTRU, .brtru-.rules
        +rules_at .rules_for, OP_SEL, .SPECIAL
        +rules_at .rules_for, OP_CFFB, .SPECIAL
        +rules_at .rules_for, OP_LB, .lb-.rules
        +rules_at .rules_for, OP_LW, .lw-.rules
        +rules_at .rules_for, OP_SB, .sb-.rules
        +rules_at .rules_for, OP_SW, .sw-.rules
        +rules_at .rules_for, OP_SLB, .slb-.rules
        +rules_at .rules_for, OP_SLW, .slw-.rules
        +rules_at .rules_for, OP_IF_GT, .if_gt-.rules
        +rules_at .rules_for, OP_IF_LT, .if_lt-.rules
        +rules_at .rules_for, OP_IF_GE, .if_ge-.rules
        +rules_at .rules_for, OP_IF_LE, .if_le-.rules
