; The fused opcodes that only the Apple II has room for: globals, global
; arrays, fields and the ends of "for" loops. loader/fusion.s explains fusion.
!zone fused_extra

!if FAR_CODE {
; Each runs as the start of its sequence.
op_llw_decr       = op_llw
op_llw_add_slw    = op_llw_add
op_llw_cb_add_lw  = op_llw
op_law_incr_saw   = op_law
op_la_llb_add_lb  = op_la
op_la_llw_add_lb  = op_la
op_la_law_add_lb  = op_la
op_la_llb_idxw_lw = op_la
op_la_llw_idxw_lw = op_la
op_la_law_idxw_lw = op_la
op_next_dlb_cb    = op_incr
op_next_dlw_cb    = op_incr
op_next_dlw_cw    = op_incr
} else {

!if PLASMA_DIALECT = 1 {
op_llw_decr
        +operand
        iny
        +point_at_local
        dex
        lda (IFP),y
        sec
        sbc #1
        sta ESTKL,x
        iny
        lda (IFP),y
        sbc #0
        sta ESTKH,x
        ldy IPY
        +next_after_data
}

op_llw_cb_add_lw
        +operand
        sta TMPL
        iny
        +operand
        +over_operator
        iny
        sty IPY
        ldy TMPL
        +data_bank
        dex
        clc
        adc (IFP),y
        sta TMPL
        iny
        lda (IFP),y
        adc #0
        jmp load_word_at

!if PLASMA_DIALECT = 1 {
; Step a global in place, if the store is to the global that was loaded.
op_law_incr_saw
        sty IPY
        +word_operand TMP
        iny
        iny
        +operand
        cmp TMPL
        bne .just_law
        +operand
        cmp TMPH
        bne .just_law
        sty IPY
        +data_bank
        ldy #0
        tya
        adc (TMP),y             ; carry is set
        sta (TMP),y
        bcc .resume
        tya
        iny
        adc (TMP),y
        sta (TMP),y
        jmp resume
.just_law
        ldy IPY
        jmp op_law
}

op_llw_add_slw
        +operand
        sta TMPL
        +over_operator
        iny
        +operand
        sta TMPH
        sty IPY
        +data_bank
        ldy TMPL
        clc
        lda (IFP),y
        adc ESTKL,x
        sta TMPL
        iny
        lda (IFP),y
        adc ESTKH,x
        inx
        ldy TMPH
        iny
        sta (IFP),y
        dey
        lda TMPL
        sta (IFP),y
.resume ldy IPY
        bmi .refresh
        +next_after_data
.refresh
        jmp refresh

; An element of a global array. The index's low byte goes in Y, and the stray
; read that this makes on crossing a page is harmless, since the array is in RAM.
!macro array_and_local {
        +word_operand TMP
        iny
        +operand
        +over_operator
        iny
        +point_at_local
        dex
}

!macro array_and_global {
        +word_operand TMP
        iny
        +word_operand WORK
        iny
        iny
        sty IPY
        +data_bank
        dex
}

!if PLASMA_DIALECT = 1 {
op_la_law_add_lb
        +array_and_global
        ldy #1
        lda (WORK),y
        clc
        adc TMPH
        sta TMPH
        dey
        lda (WORK),y
        jmp .byte_element

op_la_llb_add_lb
        +array_and_local
        jmp .byte_by_local

op_la_llw_add_lb
        +array_and_local
        iny
        lda (IFP),y
        clc
        adc TMPH
        sta TMPH
        dey
.byte_by_local
        lda (IFP),y
.byte_element
        tay
        lda (TMP),y
        sta ESTKL,x
        lda #0
        sta ESTKH,x
        ldy IPY
        bmi .refresh
        +next_after_data
}

op_la_llb_idxw_lw
        +array_and_local
        lda (IFP),y
        asl
        tay
        bcc .word_element
        inc TMPH
!if PLASMA_DIALECT = 1 {
        bcs .word_element

op_la_law_idxw_lw
        +array_and_global
        ldy #0
        lda (WORK),y
        asl
        sta ESTKL,x
        iny
        lda (WORK),y
        jmp .add_pages

op_la_llw_idxw_lw
        +array_and_local
        lda (IFP),y
        asl
        sta ESTKL,x
        iny
        lda (IFP),y
.add_pages
        rol
        clc
        adc TMPH
        sta TMPH
        ldy ESTKL,x
}
.word_element
        lda (TMP),y
        sta ESTKL,x
        iny                     ; Y was even
        lda (TMP),y
        sta ESTKH,x
        ldy IPY
        bmi +
        +next_after_data
+       jmp refresh

!if PLASMA_DIALECT = 1 {
; INCR and the DLB or DLW of a "for" loop. Out: Y at the limit's opcode.
!macro count .is_word {
        inc ESTKL,x
        bne *+4
        inc ESTKH,x
        iny
        +operand
        iny
        sty IPY
        tay
        lda ESTKL,x
        sta (IFP),y
    !if .is_word {
        iny
        lda ESTKH,x
        sta (IFP),y
    }
        ldy IPY
}

op_next_dlb_cb
        +count 0
        jmp op_cb_brlt

op_next_dlw_cb
        +count 1
        jmp op_cb_brlt

op_next_dlw_cw
        +count 1
        jmp op_cw_brlt
}
}
