; The constants and combined operators that only 2.x has.
!zone v2_data

; In: A = the opcode, as the dispatch leaves it.
op_cn   lsr
        dex
        sta ESTKL,x
        lda #0
        sta ESTKH,x
        jmp NEXTOP

op_minus1
        dex
        lda #$FF
        sta ESTKL,x
        sta ESTKH,x
        jmp NEXTOP

op_drop2
        inx
        inx
        jmp NEXTOP

op_ori  +operand
        ora ESTKL,x
        sta ESTKL,x
        jmp NEXTOP

; Out: A = the first byte of the global that the operand names, TMP its address, Y = 0.
!macro point_at_global {
        +word_operand TMP
        sty IPY
        +data_bank
        ldy #0
        lda (TMP),y
}

op_addab
        +point_at_global
        jmp .add_byte

op_idxab
        +point_at_global
        jmp .index_by_byte

op_idxlb
        +operand
        +point_at_local
        lda (IFP),y
.index_by_byte
        asl
        bcc .add_byte
        inc ESTKH,x
.add_byte
        clc
        adc ESTKL,x
        sta ESTKL,x
        bcc +
        inc ESTKH,x
+       ldy IPY
        +next_after_data

op_idxaw
        +point_at_global
        asl
        sta WORKL
        iny
        lda (TMP),y
        jmp .index_by_word

op_idxlw
        +operand
        +point_at_local
        lda (IFP),y
        asl
        sta WORKL
        iny
        lda (IFP),y
; In: WORKL and the carry = twice the low byte; A = the high byte.
.index_by_word
        rol
        tay
        clc
        lda WORKL
        adc ESTKL,x
        sta ESTKL,x
        tya
        adc ESTKH,x
        sta ESTKH,x
        ldy IPY
        +next_after_data
