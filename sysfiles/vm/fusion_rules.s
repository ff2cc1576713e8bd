; Which pairs of instructions are fused; fusion.inc says how that works.
;
; There is a list for each second instruction, which may itself be a fused pair.
; It names the first instructions in rising order, each with the result.

.END = $FF

!macro rule .first, .fused {
        !byte .first/2, .fused
}

.rules  !byte .END
.add
        +rule OP_CB, OP_CB_ADD
        +rule OP_LLB, OP_LLB_ADD
        +rule OP_LLW, OP_LLW_ADD
        !byte .END
.sub
        +rule OP_CB, OP_CB_SUB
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
        !byte .END
.brtru
        +rule OP_ISEQ, OP_IF_EQ
        +rule OP_ISNE, OP_IF_NE
        +rule OP_ISGT, OP_IF_GT
        +rule OP_ISLT, OP_IF_LT
        +rule OP_ISGE, OP_IF_GE
        +rule OP_ISLE, OP_IF_LE
        !byte .END
.lb
        +rule OP_ADD, OP_ADD_LB
        +rule OP_LLW, OP_LLW_LB
        !byte .END
.lw
        +rule OP_ADD, OP_ADD_LW
        +rule OP_IDXW, OP_IDXW_LW
        !byte .END
.sb
        +rule OP_ADD, OP_ADD_SB
        !byte .END
.sw
        +rule OP_ADD, OP_ADD_SW
        +rule OP_IDXW, OP_IDXW_SW
        !byte .END
.slb
        +rule OP_INCR, OP_INCR_SLB
        !byte .END
.slw
        +rule OP_ADD, OP_ADD_SLW
        +rule OP_INCR, OP_INCR_SLW
        +rule OP_DECR, OP_DECR_SLW
        !byte .END
.if_eq
        +rule OP_CB, OP_CB_IF_EQ
        +rule OP_LLW, OP_LLW_IF_EQ
        !byte .END
.if_ne
        +rule OP_CB, OP_CB_IF_NE
        +rule OP_LLW, OP_LLW_IF_NE
        !byte .END
.if_gt
        +rule OP_CB, OP_CB_IF_GT
        +rule OP_CW, OP_CW_IF_GT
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
        +rule OP_CW, OP_CW_IF_LE
        +rule OP_LLW, OP_LLW_IF_LE
        !byte .END
.add_lb
        +rule OP_CB, OP_CB_ADD_LB
        +rule OP_LLB, OP_LLB_ADD_LB
        +rule OP_LLW, OP_LLW_ADD_LB
        !byte .END
.add_lw
        +rule OP_CB, OP_CB_ADD_LW
        !byte .END
.add_sb
        +rule OP_LLW, OP_LLW_ADD_SB
        !byte .END
.idxw_lw
        +rule OP_LLB, OP_LLB_IDXW_LW
        +rule OP_LLW, OP_LLW_IDXW_LW
        !byte .END
.idxw_sw
        +rule OP_LLB, OP_LLB_IDXW_SW
        +rule OP_LLW, OP_LLW_IDXW_SW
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
!if *-.rules > 256 { !error "there are too many rules for an index register" }

; Give .opcode the list at .offset. Opcodes must come in rising order.
!macro rules_at .table, .opcode, .offset {
        !fill .table+.opcode/2-*, 0
        !byte .offset
}

.rules_for
        +rules_at .rules_for, OP_ADD, .add-.rules
        +rules_at .rules_for, OP_SUB, .sub-.rules
        +rules_at .rules_for, OP_AND, .and-.rules
        +rules_at .rules_for, OP_SHL, .shl-.rules
        +rules_at .rules_for, OP_SHR, .shr-.rules
        +rules_at .rules_for, OP_BRGT, .brgt-.rules
        +rules_at .rules_for, OP_BRLT, .brlt-.rules
        +rules_at .rules_for, OP_BREQ, .breq-.rules
        +rules_at .rules_for, OP_BRNE, .brne-.rules
        +rules_at .rules_for, OP_BRFLS, .brfls-.rules
        +rules_at .rules_for, OP_BRTRU, .brtru-.rules
        +rules_at .rules_for, OP_LB, .lb-.rules
        +rules_at .rules_for, OP_LW, .lw-.rules
        +rules_at .rules_for, OP_SB, .sb-.rules
        +rules_at .rules_for, OP_SW, .sw-.rules
        +rules_at .rules_for, OP_SLB, .slb-.rules
        +rules_at .rules_for, OP_SLW, .slw-.rules
        +rules_at .rules_for, OP_IF_EQ, .if_eq-.rules
        +rules_at .rules_for, OP_IF_NE, .if_ne-.rules
        +rules_at .rules_for, OP_IF_GT, .if_gt-.rules
        +rules_at .rules_for, OP_IF_LT, .if_lt-.rules
        +rules_at .rules_for, OP_IF_GE, .if_ge-.rules
        +rules_at .rules_for, OP_IF_LE, .if_le-.rules
        +rules_at .rules_for, OP_ADD_LB, .add_lb-.rules
        +rules_at .rules_for, OP_ADD_LW, .add_lw-.rules
        +rules_at .rules_for, OP_ADD_SB, .add_sb-.rules
        +rules_at .rules_for, OP_IDXW_LW, .idxw_lw-.rules
        +rules_at .rules_for, OP_IDXW_SW, .idxw_sw-.rules
        +rules_at .rules_for, OP_INCR_SLB, .incr_slb-.rules
        +rules_at .rules_for, OP_INCR_SLW, .incr_slw-.rules
        +rules_at .rules_for, OP_DECR_SLW, .decr_slw-.rules
