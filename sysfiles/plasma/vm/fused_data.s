; Fused arithmetic, indexing and stores; loader/fusion.s explains fusion.
!zone fused_data

!if PLASMA_DIALECT = 1 {
; Add the top two entries, leaving one as a pointer at ESTKH-1,X.
!macro add_to_pointer {
        iny
        clc
        lda ESTKL,x
        adc ESTKL+1,x
        sta TMPL
        lda ESTKH,x
        inx
        adc ESTKH,x
        sta ESTKH,x
        lda TMPL
        sta ESTKH-1,x
}

op_idxw_lw
        asl ESTKL,x
        rol ESTKH,x
        +add_to_pointer
        jmp load_word

op_add_lb
        +add_to_pointer
        jmp load_byte

op_add_sb
        +add_to_pointer
        jmp store_byte

op_idxw_sw
        asl ESTKL,x
        rol ESTKH,x
        +add_to_pointer
        jmp store_word

op_add_slw
        iny
        +operand
        sty IPY
        tay
        clc
        lda ESTKL,x
        adc ESTKL+1,x
        sta (IFP),y
        iny
        lda ESTKH,x
        adc ESTKH+1,x
        sta (IFP),y
        inx
        inx
        ldy IPY
        bmi .refresh
        jmp NEXTOP
.refresh
        jmp refresh

op_cb_shl
        +operand
        iny
        cmp #1
        bne +
        asl ESTKL,x
        rol ESTKH,x
        jmp NEXTOP
+       jmp shift_left

op_cb_shr
        +operand
        iny
        cmp #1
        bne +
        lda ESTKH,x
        asl
        ror ESTKH,x
        ror ESTKL,x
        jmp NEXTOP
+       jmp shift_right

; A field of a structure.
!macro offset_pointer {
        +operand
        iny
        iny
        clc
        adc ESTKL,x
        sta ESTKH-1,x
        bcc *+4
        inc ESTKH,x
}

op_cb_add_lb
        +offset_pointer
        jmp load_byte

op_cb_add_lw
        +offset_pointer
        jmp load_word
}

op_llw_lb
        +operand
        iny
        +point_at_local
        dex
        lda (IFP),y
        sta TMPL
        iny
        lda (IFP),y
        jmp .load_byte

; A local as the index of an array. These leave the element's address in A:TMPL.
!macro point_at_index {
        +operand
        +over_operator
        iny
        +point_at_local
        lda (IFP),y
}

!macro index_bytes_by_byte {
        +point_at_index
        clc
        adc ESTKL,x
        sta TMPL
        lda ESTKH,x
        adc #0
}

!macro index_bytes_by_word {
        +point_at_index
        clc
        adc ESTKL,x
        sta TMPL
        iny
        lda (IFP),y
        adc ESTKH,x
}

!macro index_words_by_word {
        +point_at_index
        asl
        sta TMPL
        iny
        lda (IFP),y
        rol
        tay
        clc
        lda TMPL
        adc ESTKL,x
        sta TMPL
        tya
        adc ESTKH,x
}

op_llb_add_lb
        +index_bytes_by_byte
        jmp .load_byte

op_llw_add_lb
        +index_bytes_by_word
.load_byte
        sta TMPH
        ldy #0
        sty ESTKH,x
        lda (TMP),y
        sta ESTKL,x
        ldy IPY
        +next_after_data

op_llw_idxw_lw
        +index_words_by_word
; In: the address in A:TMPL, and Y saved in IPY.
load_word_at
        sta TMPH
        ldy #0
        lda (TMP),y
        sta ESTKL,x
        iny
        lda (TMP),y
        sta ESTKH,x
        ldy IPY
        +next_after_data

op_llw_idxw_sw
        +index_words_by_word
        sta TMPH
        ldy #0
        lda ESTKL+1,x
        sta (TMP),y
        iny
        lda ESTKH+1,x
        sta (TMP),y
        inx
        inx
        jmp resume

op_llw_add_sb
        +index_bytes_by_word
        sta ESTKH,x
        lda TMPL
        sta ESTKH-1,x
        lda ESTKL+1,x
        sta (ESTKH-1,x)
        inx
        inx
; In: IPY at the last byte of a store.
resume  ldy IPY
        bmi +
        +next_after_data
+       jmp refresh

; Step a local in place, if the store is to the local that was loaded.
!macro point_at_stepped_local .otherwise {
        +operand
        iny
        iny
        iny
        cmp (IP),y
        bne .otherwise
        +point_at_local
        lda (IFP),y             ; carry is set
}

op_llb_incr_slb
        +point_at_stepped_local .just_llb
        adc #0
        sta (IFP),y
        jmp resume

op_llw_incr_slw
        +point_at_stepped_local .just_llw
        adc #0
        sta (IFP),y
        bcc resume
        iny
        lda (IFP),y
        adc #0
        sta (IFP),y
        jmp resume

op_llw_decr_slw
        +point_at_stepped_local .just_llw
        sbc #1
        sta (IFP),y
        bcs resume
        iny
        lda (IFP),y
        sbc #0
        sta (IFP),y
        jmp resume

.just_llw
        dey
        dey
        dey
        jmp push_local

.just_llb
        dey
        dey
        dey
        dey
        jmp op_llb
