; In-line strings. Where native code cannot read the bytecode, CS copies its
; text to the pool, which grows down from the frame and is freed with it.
;
; A pool entry is a tag, the address that the text came from, and then the
; text. A string is copied once however often it is evaluated, and looking for
; it compares only tags.
!zone strings

.TAG_SIZE = 2+FAR_CODE

op_cs   tya                     ; point IP at the length byte
        sec
        adc IPL
        sta IPL
        bcc +
        inc IPH
+       dex
!if AUX_CODE {
        bit IN_AUX
        bmi .pooled
}
!if FAR_CODE {
        ldy IPX
        bne .pooled
}
        sta ESTKL,x
        lda IPH
        sta ESTKH,x
.skip_text
        +code_bank
        ldy #0
        lda (IP),y
        tay
        jmp refresh

!if AUX_CODE | FAR_CODE {
.pooled +data_bank
        lda PPH
        sta TMPH
        lda PPL
.search sta TMPL
        cmp IFPL
        lda TMPH
        sbc IFPH
        bcs .copy
        ldy #0
        lda (TMP),y
        cmp IPL
        bne .other
        iny
        lda (TMP),y
        cmp IPH
    !if FAR_CODE {
        bne .other
        iny
        lda (TMP),y
        cmp IPX
    }
        beq .found
.other  ldy #.TAG_SIZE
        lda (TMP),y
        sec
        adc TMPL
        bcc +
        inc TMPH
        clc
+       adc #.TAG_SIZE
        bcc .search
        inc TMPH
        bne .search

.found  lda TMPL
        adc #.TAG_SIZE-1        ; carry is set
        sta ESTKL,x
        lda TMPH
        adc #0
        sta ESTKH,x
        jmp .skip_text

.copy   +code_bank
        ldy #0
        lda PPL
        clc                     ; one more for the length byte
        sbc (IP),y
        sta PPL
        sta ESTKL,x
        bcs +
        dec PPH
+       lda PPH
        sta ESTKH,x
        lda (IP),y
        sta (PP),y
        tay
        beq .tag
-       lda (IP),y
        sta (PP),y
        dey
        bne -
.tag    lda PPL
        sec
        sbc #.TAG_SIZE
        sta PPL
        bcs +
        dec PPH
+       lda IPL
        sta (PP),y
        iny
        lda IPH
        sta (PP),y
    !if FAR_CODE {
        iny
        lda IPX
        sta (PP),y
    }
        jmp .skip_text
}
