; Loads and stores.
;
; An address on the stack becomes a pointer when its low byte is copied to the
; free slot under its high byte. (ESTKH-1,X) makes no stray bus access, which
; matters when the address is a soft switch.
!zone memory

op_lb   lda ESTKL,x
        sta ESTKH-1,x
; In: the pointer at ESTKH-1,X.
load_byte
        +data_bank
        lda (ESTKH-1,x)
        sta ESTKL,x
        lda #0
        sta ESTKH,x
        +next_after_data

op_lw   lda ESTKL,x
        sta ESTKH-1,x
; In: the pointer at ESTKH-1,X.
load_word
        +data_bank
        lda (ESTKH-1,x)
        sta ESTKL,x
        inc ESTKH-1,x
        beq .next_page
.high_byte
        lda (ESTKH-1,x)
        sta ESTKH,x
        +next_after_data
.next_page
        inc ESTKH,x
        jmp .high_byte

op_lab  dex
        +operand
        sta ESTKH-1,x
        +operand
        sta ESTKH,x
        +data_bank
        lda (ESTKH-1,x)
        sta ESTKL,x
        lda #0
        sta ESTKH,x
        +next_after_data

op_law  +operand
        sta TMPL
        +operand
        sta TMPH
        sty IPY
        dex
        +data_bank
        ldy #0
        lda (TMP),y
        sta ESTKL,x
        iny
        lda (TMP),y
        sta ESTKH,x
        ldy IPY
        +next_after_data

op_llb  +operand
        +point_at_local
        dex
        lda (IFP),y
        sta ESTKL,x
        lda #0
        sta ESTKH,x
        ldy IPY
        +next_after_data

op_llw  +operand
push_local
        +point_at_local
        dex
        lda (IFP),y
        sta ESTKL,x
        iny
        lda (IFP),y
        sta ESTKH,x
        ldy IPY
        +next_after_data

; In 2.x the copy that stays on the stack is cut to a byte too.
!macro keep_stored_byte {
    !if PLASMA_DIALECT = 2 {
        lda #0
        sta ESTKH,x
    }
        jmp NEXTOP
}

op_dlb  +operand
        sty IPY
        tay
        lda ESTKL,x
        sta (IFP),y
        ldy IPY
        +keep_stored_byte

op_dlw  +operand
        sty IPY
        tay
        lda ESTKL,x
        sta (IFP),y
        iny
        lda ESTKH,x
        sta (IFP),y
        ldy IPY
        jmp NEXTOP

op_cw   dex
        +operand
        sta ESTKL,x
        +operand
        sta ESTKH,x
        jmp NEXTOP

op_lla  dex
        +operand
        clc
        adc IFPL
        sta ESTKL,x
        lda IFPH
        adc #0
        sta ESTKH,x
        tya
        bmi refresh
        jmp NEXTOP

op_la   dex
        +operand
        sta ESTKL,x
        +operand
        sta ESTKH,x
        tya
        bmi refresh
        jmp NEXTOP

op_slb  +operand
        sty IPY
        tay
        lda ESTKL,x
        sta (IFP),y
        inx
        ldy IPY
        bmi refresh
        jmp NEXTOP

op_slw  +operand
        sty IPY
        tay
        lda ESTKL,x
        sta (IFP),y
        iny
        lda ESTKH,x
        sta (IFP),y
        inx
        ldy IPY
        bmi refresh
        jmp NEXTOP

op_sb   lda ESTKL,x
        sta ESTKH-1,x
; In: the pointer at ESTKH-1,X, the value under it.
store_byte
        lda ESTKL+1,x
        sta (ESTKH-1,x)
        inx
        inx
        tya
        bmi refresh
        jmp NEXTOP

; Add Y to IP, then go on to the next instruction. Either bank may be selected.
refresh tya
        clc
        adc IPL
        sta IPL
        bcc +
        inc IPH
+       ldy #0
        +next_after_data

op_sw   lda ESTKL,x
        sta ESTKH-1,x
; In: the pointer at ESTKH-1,X, the value under it.
store_word
        lda ESTKL+1,x
        sta (ESTKH-1,x)
        lda ESTKH+1,x
        inc ESTKH-1,x
        bne +
        inc ESTKH,x
+       sta (ESTKH-1,x)
        inx
        inx
        tya
        bmi refresh
        jmp NEXTOP

op_sab  +operand
        sta ESTKH-1,x
        +operand
        sta ESTKH,x
        lda ESTKL,x
        sta (ESTKH-1,x)
        inx
        tya
        bmi refresh
        jmp NEXTOP

; Store the top entry at the operand address, by way of ESGUARD if need be.
!macro store_absolute_word {
        +operand
        sta ESTKH-2,x
        +operand
        sta ESTKH-1,x
        +guard_vector
        lda ESTKL,x
        sta (ESTKH-2,x)
        inc ESTKH-2,x
        bne *+4
        inc ESTKH-1,x
        lda ESTKH,x
        sta (ESTKH-2,x)
}

op_saw  +store_absolute_word
        inx
        tya
        bmi refresh
        jmp NEXTOP

op_daw  +store_absolute_word
        jmp NEXTOP

op_dab  +operand
        sta ESTKH-2,x
        +operand
        sta ESTKH-1,x
        lda ESTKL,x
        sta (ESTKH-2,x)
        +keep_stored_byte
