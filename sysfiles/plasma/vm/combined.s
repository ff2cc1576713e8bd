; A load and an operator in one: fused pairs in 1.x, and instructions of their own in 2.x.
!zone combined

; A constant as the right operand.
op_cb_add
op_addi
        +operand
        +over_operator
        clc
        adc ESTKL,x
        sta ESTKL,x
        bcs +
        jmp NEXTOP
+       jmp carry_up

op_cb_sub
op_subi
        iny
        sec
        lda ESTKL,x
        sbc (IP),y
        sta ESTKL,x
        +over_operator
        bcs +
        dec ESTKH,x
+       jmp NEXTOP

op_cb_and
op_andi
        +operand
        +over_operator
        and ESTKL,x
        sta ESTKL,x
        lda #0
        sta ESTKH,x
        jmp NEXTOP

; A local as the right operand.
op_llw_add
op_addlw
        +operand
        +over_operator
        +point_at_local
        clc
        lda (IFP),y
        adc ESTKL,x
        sta ESTKL,x
        iny
        lda (IFP),y
        adc ESTKH,x
        sta ESTKH,x
        ldy IPY
        +next_after_data

op_llb_add
op_addlb
        +operand
        +over_operator
        +point_at_local
        clc
        lda (IFP),y
        adc ESTKL,x
        sta ESTKL,x
        bcc +
        inc ESTKH,x
+       ldy IPY
        +next_after_data

!if (FAR_CODE = 0) | (PLASMA_DIALECT = 2) {
op_law_add
op_addaw
        +word_operand TMP
        +over_operator
        sty IPY
        +data_bank
        ldy #0
        clc
        lda (TMP),y
        adc ESTKL,x
        sta ESTKL,x
        iny
        lda (TMP),y
        adc ESTKH,x
        sta ESTKH,x
        ldy IPY
        +next_after_data
} else {
op_law_add = op_law
}
