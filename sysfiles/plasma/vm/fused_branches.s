; Fused comparisons and branches; loader/fusion.s explains fusion.
;
; x > y is tested as x - y - 1 >= 0, and x <= y as x - y - 1 < 0, so each pair
; of relations differs only in the carry that the subtraction starts with.
!zone fused_branches

; ISxx BRxxx
!macro subtract_popped {
        iny
        inx
        inx
        lda ESTKL-1,x
        sbc ESTKL-2,x
        lda ESTKH-1,x
        sbc ESTKH-2,x
}

op_if_le
        clc
        !byte SKIP_1
op_if_lt
        sec
        +subtract_popped
        jmp branch_if_less

op_if_gt
        clc
        !byte SKIP_1
op_if_ge
        sec
        +subtract_popped
        jmp branch_unless_less

!if PLASMA_DIALECT = 1 {
op_if_eq
        iny
        inx
        inx
        lda ESTKL-1,x
        cmp ESTKL-2,x
        bne .skip
        lda ESTKH-1,x
        cmp ESTKH-2,x
        bne .skip
        jmp op_brnch

op_if_ne
        iny
        inx
        inx
        lda ESTKL-1,x
        cmp ESTKL-2,x
        bne .take
        lda ESTKH-1,x
        cmp ESTKH-2,x
        bne .take
.skip   jmp skip_branch

; CB ISxx BRxxx
op_cb_if_eq
        +operand
        iny
        iny
        inx
        eor ESTKL-1,x
        ora ESTKH-1,x
        bne .skip
.take   jmp op_brnch

op_cb_if_ne
        +operand
        iny
        iny
        inx
        eor ESTKL-1,x
        ora ESTKH-1,x
        beq .skip
        jmp op_brnch

; CB BRNE and CB BREQ: a case of "when"
op_cb_brne
        +operand
        iny
        eor ESTKL,x
        ora ESTKH,x
        beq .skip
        jmp op_brnch

op_cb_breq
        +operand
        iny
        eor ESTKL,x
        ora ESTKH,x
        beq .take
        iny
        iny
        bmi +
        jmp NEXTOP
+       jmp refresh
}

!macro subtract_byte {
        iny
        inx
        lda ESTKL-1,x
        sbc (IP),y
        iny
        iny
        lda ESTKH-1,x
        sbc #0
}

!if PLASMA_DIALECT = 1 {
op_cb_if_le
        clc
        !byte SKIP_1
}
op_cb_if_lt
        sec
        +subtract_byte
        jmp branch_if_less

!if PLASMA_DIALECT = 1 {
op_cb_if_gt
        clc
        !byte SKIP_1
}
op_cb_if_ge
        sec
        +subtract_byte
        jmp branch_unless_less

; CW ISxx BRxxx. Out: the sign of the difference in A, overflow in V.
!macro subtract_word {
        iny
        inx
        lda ESTKL-1,x
        sbc (IP),y
        iny
        lda ESTKH-1,x
        sbc (IP),y
        iny
        iny
        ora #0
}

op_cw_if_lt
        sec
        +subtract_word
        jmp branch_if_less

op_cw_if_ge
        sec
        +subtract_word
        jmp branch_unless_less

!if PLASMA_DIALECT = 1 {
; CB or CW, then BRGT or BRLT: the test of a "for" loop
op_cb_brgt
        +operand
        iny
        cmp ESTKL,x
        lda #0
        sbc ESTKH,x
        jmp branch_if_less

op_cb_brlt
        iny
        lda ESTKL,x
        cmp (IP),y
        iny
        lda ESTKH,x
        sbc #0
        jmp branch_if_less

op_cw_brlt
        iny
        lda ESTKL,x
        cmp (IP),y
        iny
        lda ESTKH,x
        sbc (IP),y
        iny
        ora #0
        jmp branch_if_less
}

!if PLASMA_DIALECT = 2 {
; LLW CN ISxx BRxxx
!macro subtract_constant_from_local {
        +operand
        sta TMPL
        +operand
        lsr
        sta TMPH
        iny
        iny
        sty IPY
        ldy TMPL
        +data_bank
        lda (IFP),y
        cmp TMPH
        iny
        lda (IFP),y
        sbc #0
}

op_llw_cn_if_lt
        +subtract_constant_from_local
        bvs .take_after_data
        bmi .take_after_data
        bpl .skip_after_data

op_llw_cn_if_ge
        +subtract_constant_from_local
        bvs .skip_after_data    ; only a negative local overflows
        bpl .take_after_data
        bmi .skip_after_data
}

; LLW ISxx BRxxx. These end in the data bank, with IPY at the branch opcode.
!macro subtract_local {
        +operand
        iny
        iny
        +point_at_local
        inx
        lda ESTKL-1,x
        sbc (IFP),y
        iny
        lda ESTKH-1,x
        sbc (IFP),y
}

op_llw_if_le
        clc
        !byte SKIP_1
op_llw_if_lt
        sec
        +subtract_local
.if_less
        bvs .if_plus
.if_minus
        bmi .take_after_data
.skip_after_data
        ldy IPY
        iny
        iny
        bmi +
        +next_after_data
+       jmp refresh

op_llw_if_gt
        clc
        !byte SKIP_1
op_llw_if_ge
        sec
        +subtract_local
        bvs .if_minus
.if_plus
        bmi .skip_after_data
.take_after_data
        +code_bank
        ldy IPY
        jmp op_brnch

!macro test_local {
        +operand
        iny
        +point_at_local
        lda (IFP),y
        iny
        ora (IFP),y
}

op_llw_brfls
        +test_local
        bne .skip_after_data
        beq .take_after_data

op_llw_brtru
        +test_local
        bne .take_after_data
        beq .skip_after_data

!if PLASMA_DIALECT = 1 {
op_llw_brgt
        +operand
        iny
        +point_at_local
        lda (IFP),y
        cmp ESTKL,x
        iny
        lda (IFP),y
        sbc ESTKH,x
        jmp .if_less
}
