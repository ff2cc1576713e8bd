; The handler of each opcode. The table must start a page.

opcode_table
!if <opcode_table { !error "the opcode table must start a page" }
        !word op_zero, op_add, op_sub, op_mul              ; $00
        !word op_div, op_mod, op_incr, op_decr             ; $08
        !word op_neg, op_comp, op_and, op_ior              ; $10
        !word op_xor, op_shl, op_shr, op_idxw              ; $18
        !word op_not, op_lor, op_land, op_la               ; $20
        !word op_lla, op_cb, op_cw, op_cs                  ; $28
        !word op_drop, op_dup, op_undefined, op_divmod     ; $30
        !word op_brgt, op_brlt, op_breq, op_brne           ; $38
        !word op_iseq, op_isne, op_isgt, op_islt           ; $40
        !word op_isge, op_isle, op_brfls, op_brtru         ; $48
        !word op_brnch, op_undefined, op_call, op_ical     ; $50
        !word op_enter, op_leave, op_ret, op_cffb          ; $58
        !word op_lb, op_lw, op_llb, op_llw                 ; $60
        !word op_lab, op_law, op_dlb, op_dlw               ; $68
        !word op_sb, op_sw, op_slb, op_slw                 ; $70
        !word op_sab, op_saw, op_dab, op_daw               ; $78

; Put .handler in the table, and check that it lands on .opcode.
!macro handler .opcode, .handler {
    !if * != opcode_table+.opcode { !error "the opcode table is out of step" }
        !word .handler
}

        +handler OP_CALL_DIRECT, op_call_direct
!if FUSION {
        +handler OP_IF_EQ, op_if_eq
        +handler OP_IF_NE, op_if_ne
        +handler OP_IF_GT, op_if_gt
        +handler OP_IF_LT, op_if_lt
        +handler OP_IF_GE, op_if_ge
        +handler OP_IF_LE, op_if_le
        +handler OP_ADD_LB, op_add_lb
        +handler OP_ADD_SB, op_add_sb
        +handler OP_ADD_SLW, op_add_slw
        +handler OP_IDXW_LW, op_idxw_lw
        +handler OP_IDXW_SW, op_idxw_sw
        +handler OP_CB_ADD_LW, op_cb_add_lw
        +handler OP_CB_BRLT, op_cb_brlt
        +handler OP_CW_BRLT, op_cw_brlt
        +handler OP_LLB_ADD_LB, op_llb_add_lb
        +handler OP_LLW_ADD_LB, op_llw_add_lb
        +handler OP_LLW_IDXW_LW, op_llw_idxw_lw
        +handler OP_CB_IF_EQ, op_cb_if_eq
        +handler OP_CB_IF_NE, op_cb_if_ne
        +handler OP_CB_IF_GT, op_cb_if_gt
        +handler OP_CB_IF_LT, op_cb_if_lt
        +handler OP_CB_IF_GE, op_cb_if_ge
        +handler OP_CB_IF_LE, op_cb_if_le
        +handler OP_CW_IF_LT, op_cw_if_lt
        +handler OP_CW_IF_GE, op_cw_if_ge
        +handler OP_LLW_IF_GT, op_llw_if_gt
        +handler OP_LLW_IF_LT, op_llw_if_lt
        +handler OP_LLW_IF_GE, op_llw_if_ge
        +handler OP_LLW_IF_LE, op_llw_if_le
        +handler OP_CB_BRGT, op_cb_brgt
        +handler OP_CB_BREQ, op_cb_breq
        +handler OP_CB_BRNE, op_cb_brne
        +handler OP_LLW_BRGT, op_llw_brgt
        +handler OP_LLW_BRFLS, op_llw_brfls
        +handler OP_LLW_BRTRU, op_llw_brtru
        +handler OP_CB_ADD, op_cb_add
        +handler OP_CB_SUB, op_cb_sub
        +handler OP_CB_AND, op_cb_and
        +handler OP_CB_SHL, op_cb_shl
        +handler OP_CB_SHR, op_cb_shr
        +handler OP_CB_ADD_LB, op_cb_add_lb
        +handler OP_LLW_ADD, op_llw_add
        +handler OP_LLB_ADD, op_llb_add
        +handler OP_LLW_LB, op_llw_lb
        +handler OP_LLW_ADD_SB, op_llw_add_sb
        +handler OP_LLW_IDXW_SW, op_llw_idxw_sw
        +handler OP_LLB_INCR_SLB, op_llb_incr_slb
        +handler OP_LLW_INCR_SLW, op_llw_incr_slw
        +handler OP_LLW_DECR_SLW, op_llw_decr_slw
        +handler OP_LLW_DECR, op_llw_decr
        +handler OP_LLW_ADD_SLW, op_llw_add_slw
        +handler OP_LLW_CB_ADD_LW, op_llw_cb_add_lw
        +handler OP_LAW_ADD, op_law_add
        +handler OP_LAW_INCR_SAW, op_law_incr_saw
        +handler OP_LA_LLB_ADD_LB, op_la_llb_add_lb
        +handler OP_LA_LLW_ADD_LB, op_la_llw_add_lb
        +handler OP_LA_LAW_ADD_LB, op_la_law_add_lb
        +handler OP_LA_LLB_IDXW_LW, op_la_llb_idxw_lw
        +handler OP_LA_LLW_IDXW_LW, op_la_llw_idxw_lw
        +handler OP_LA_LAW_IDXW_LW, op_la_law_idxw_lw
        +handler OP_NEXT_DLB_CB, op_next_dlb_cb
        +handler OP_NEXT_DLW_CB, op_next_dlw_cb
        +handler OP_NEXT_DLW_CW, op_next_dlw_cw
}
