; The sequences that are fused in 1.x. NEXT_DLB_CB is INCR DLB CB BRLT, the end of a "for" loop.

.rules  !byte .END
.add_lw
        +rule OP_CB, OP_CB_ADD_LW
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
.incr_saw
        +rule OP_LAW, OP_LAW_INCR_SAW
        !byte .END
.law_add_lb
        +rule OP_LA, OP_LA_LAW_ADD_LB
        !byte .END
.llb_idxw_lw
        +rule OP_LA, OP_LA_LLB_IDXW_LW
        !byte .END
.law_idxw_lw
        +rule OP_LA, OP_LA_LAW_IDXW_LW
        !byte .END
.dlb_cb_brlt
        +rule OP_INCR, OP_NEXT_DLB_CB
        !byte .END
.dlw_cb_brlt
        +rule OP_INCR, OP_NEXT_DLW_CB
        !byte .END
.dlw_cw_brlt
        +rule OP_INCR, OP_NEXT_DLW_CW
        !byte .END
!if *-.rules > $80 { !error "the offsets of these lists would look like fused opcodes" }

.add
        +rule OP_CB, OP_CB_ADD
        +rule OP_LLB, OP_LLB_ADD
        +rule OP_LLW, OP_LLW_ADD
        +rule OP_LAW, OP_LAW_ADD
        !byte .END
.sub
        +rule OP_CB, OP_CB_SUB
        !byte .END
.decr
        +rule OP_LLW, OP_LLW_DECR
        !byte .END
.and
        +rule OP_CB, OP_CB_AND
        !byte .END
.shl
        +rule OP_CB, OP_CB_SHL
        !byte .END
.shr
        +rule OP_CB, OP_CB_SHR
        !byte .END
.brgt
        +rule OP_CB, OP_CB_BRGT
        +rule OP_LLW, OP_LLW_BRGT
        !byte .END
.brlt
        +rule OP_CB, OP_CB_BRLT
        +rule OP_CW, OP_CW_BRLT
        !byte .END
.breq
        +rule OP_CB, OP_CB_BREQ
        !byte .END
.brne
        +rule OP_CB, OP_CB_BRNE
        !byte .END
.brfls
        +rule OP_ISEQ, OP_IF_NE
        +rule OP_ISNE, OP_IF_EQ
        +rule OP_ISGT, OP_IF_LE
        +rule OP_ISLT, OP_IF_GE
        +rule OP_ISGE, OP_IF_LT
        +rule OP_ISLE, OP_IF_GT
        +rule OP_LLW, OP_LLW_BRFLS
        !byte .END
.brtru
        +rule OP_ISEQ, OP_IF_EQ
        +rule OP_ISNE, OP_IF_NE
        +rule OP_ISGT, OP_IF_GT
        +rule OP_ISLT, OP_IF_LT
        +rule OP_ISGE, OP_IF_GE
        +rule OP_ISLE, OP_IF_LE
        +rule OP_LLW, OP_LLW_BRTRU
        !byte .END
.lb
        +rule OP_ADD, OP_ADD_LB
        +rule OP_LLW, OP_LLW_LB
        !byte .END
.lw
        +rule OP_ADD, .add_lw-.rules
        +rule OP_IDXW, OP_IDXW_LW
        !byte .END
.sb
        +rule OP_ADD, OP_ADD_SB
        !byte .END
.sw
        +rule OP_IDXW, OP_IDXW_SW
        !byte .END
.slb
        +rule OP_INCR, .incr_slb-.rules
        !byte .END
.slw
        +rule OP_ADD, OP_ADD_SLW
        +rule OP_INCR, .incr_slw-.rules
        +rule OP_DECR, .decr_slw-.rules
        !byte .END
.saw
        +rule OP_INCR, .incr_saw-.rules
        !byte .END
.if_eq
        +rule OP_CB, OP_CB_IF_EQ
        !byte .END
.if_ne
        +rule OP_CB, OP_CB_IF_NE
        !byte .END
.if_gt
        +rule OP_CB, OP_CB_IF_GT
        +rule OP_LLW, OP_LLW_IF_GT
        !byte .END
.if_lt
        +rule OP_CB, OP_CB_IF_LT
        +rule OP_CW, OP_CW_IF_LT
        +rule OP_LLW, OP_LLW_IF_LT
        !byte .END
.if_ge
        +rule OP_CB, OP_CB_IF_GE
        +rule OP_CW, OP_CW_IF_GE
        +rule OP_LLW, OP_LLW_IF_GE
        !byte .END
.if_le
        +rule OP_CB, OP_CB_IF_LE
        +rule OP_LLW, OP_LLW_IF_LE
        !byte .END
.add_lb
        +rule OP_CB, OP_CB_ADD_LB
        +rule OP_LLB, OP_LLB_ADD_LB
        +rule OP_LLW, OP_LLW_ADD_LB
        +rule OP_LAW, .law_add_lb-.rules
        !byte .END
.add_sb
        +rule OP_LLW, OP_LLW_ADD_SB
        !byte .END
.add_slw
        +rule OP_LLW, OP_LLW_ADD_SLW
        !byte .END
.idxw_lw
        +rule OP_LLB, .llb_idxw_lw-.rules
        +rule OP_LLW, OP_LLW_IDXW_LW
        +rule OP_LAW, .law_idxw_lw-.rules
        !byte .END
.idxw_sw
        +rule OP_LLW, OP_LLW_IDXW_SW
        !byte .END
.cb_add_lw
        +rule OP_LLW, OP_LLW_CB_ADD_LW
        !byte .END
.cb_brlt
        +rule OP_DLB, .dlb_cb_brlt-.rules
        +rule OP_DLW, .dlw_cb_brlt-.rules
        !byte .END
.cw_brlt
        +rule OP_DLW, .dlw_cw_brlt-.rules
        !byte .END
.llb_add_lb
        +rule OP_LA, OP_LA_LLB_ADD_LB
        !byte .END
.llw_add_lb
        +rule OP_LA, OP_LA_LLW_ADD_LB
        !byte .END
.llw_idxw_lw
        +rule OP_LA, OP_LA_LLW_IDXW_LW
        !byte .END

.rules_for
        +rules_at .rules_for, OP_ADD, .add-.rules
        +rules_at .rules_for, OP_SUB, .sub-.rules
        +rules_at .rules_for, OP_DECR, .decr-.rules
        +rules_at .rules_for, OP_AND, .and-.rules
        +rules_at .rules_for, OP_SHL, .shl-.rules
        +rules_at .rules_for, OP_SHR, .shr-.rules
        +rules_at .rules_for, OP_CS, .SPECIAL
        +rules_at .rules_for, OP_NOP, .SPECIAL
        +rules_at .rules_for, OP_BRGT, .brgt-.rules
        +rules_at .rules_for, OP_BRLT, .brlt-.rules
        +rules_at .rules_for, OP_BREQ, .breq-.rules
        +rules_at .rules_for, OP_BRNE, .brne-.rules
        +rules_at .rules_for, OP_BRFLS, .brfls-.rules
        +rules_at .rules_for, OP_BRTRU, .brtru-.rules
        +rules_at .rules_for, OP_IBRNCH, .SPECIAL
        +rules_at .rules_for, OP_LB, .lb-.rules
        +rules_at .rules_for, OP_LW, .lw-.rules
        +rules_at .rules_for, OP_SB, .sb-.rules
        +rules_at .rules_for, OP_SW, .sw-.rules
        +rules_at .rules_for, OP_SLB, .slb-.rules
        +rules_at .rules_for, OP_SLW, .slw-.rules
        +rules_at .rules_for, OP_SAW, .saw-.rules
        +rules_at .rules_for, OP_IF_EQ, .if_eq-.rules
        +rules_at .rules_for, OP_IF_NE, .if_ne-.rules
        +rules_at .rules_for, OP_IF_GT, .if_gt-.rules
        +rules_at .rules_for, OP_IF_LT, .if_lt-.rules
        +rules_at .rules_for, OP_IF_GE, .if_ge-.rules
        +rules_at .rules_for, OP_IF_LE, .if_le-.rules
        +rules_at .rules_for, OP_ADD_LB, .add_lb-.rules
        +rules_at .rules_for, OP_ADD_SB, .add_sb-.rules
        +rules_at .rules_for, OP_ADD_SLW, .add_slw-.rules
        +rules_at .rules_for, OP_IDXW_LW, .idxw_lw-.rules
        +rules_at .rules_for, OP_IDXW_SW, .idxw_sw-.rules
        +rules_at .rules_for, OP_CB_ADD_LW, .cb_add_lw-.rules
        +rules_at .rules_for, OP_CB_BRLT, .cb_brlt-.rules
        +rules_at .rules_for, OP_CW_BRLT, .cw_brlt-.rules
        +rules_at .rules_for, OP_LLB_ADD_LB, .llb_add_lb-.rules
        +rules_at .rules_for, OP_LLW_ADD_LB, .llw_add_lb-.rules
        +rules_at .rules_for, OP_LLW_IDXW_LW, .llw_idxw_lw-.rules
