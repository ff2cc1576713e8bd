; CMDSYS's routines on memory and strings.
!zone memory

; Pop a count to TMP, then a word to SRC, then an address to DST.
.pop_three
        jsr pop_word
        +store TMP
; Out: Y = 0.
.pop_two
        lda ESTKL,x
        sta SRCL
        lda ESTKH,x
        sta SRCH
        inx
        lda ESTKL,x
        sta DSTL
        lda ESTKH,x
        sta DSTH
        inx
        ldy #0
        rts

cmd_memset
        jsr .pop_three
        inc TMPH
.fill_page
        dec TMPH
        beq .fill_rest
-       lda SRCL
        sta (DST),y
        iny
        lda SRCH
        sta (DST),y
        iny
        bne -
        inc DSTH
        bne .fill_page
.fill_rest
        cpy TMPL
        beq .done
        lda SRCL
        sta (DST),y
        iny
        cpy TMPL
        beq .done
        lda SRCH
        sta (DST),y
        iny
        bne .fill_rest
.done   rts

cmd_memcpy
        jsr .pop_three
        +compare SRC, DST
        bcc .copy_down
; Copy TMP bytes from SRC to DST, lowest first. Writes only there and to zero
; page, so DST may be in another bank. Keeps X.
copy_up ldy #0
        inc TMPH
.up_page
        dec TMPH
        beq .up_rest
-       lda (SRC),y
        sta (DST),y
        iny
        lda (SRC),y
        sta (DST),y
        iny
        bne -
        inc SRCH
        inc DSTH
        jmp .up_page
-       lda (SRC),y
        sta (DST),y
        iny
.up_rest
        cpy TMPL
        bne -
        rts

.copy_down
        lda SRCH
        adc TMPH
        sta SRCH
        clc
        lda DSTH
        adc TMPH
        sta DSTH
        ldy TMPL
        beq .down_page
        bne +
-       lda (SRC),y
        sta (DST),y
+       dey
        bne -
        lda (SRC),y
        sta (DST),y
.down_page
        lda TMPH
        beq .done
        dec TMPH
        dec SRCH
        dec DSTH
        dey
        bne -

cmd_strcpy
        jsr .pop_two
        dex
; Copy the string at SRC to DST. Keeps X.
copy_string
        ldy #0
        lda (SRC),y
        sta TMPL
        jmp .copy_text

cmd_strcat
        jsr .pop_two
        dex
        lda (SRC),y
        sta TMPL
        lda (DST),y
        pha
        clc
        adc TMPL
        sta (DST),y
        pla
        clc
        adc DSTL
        sta DSTL
        bcc .more_text
        inc DSTH
        bcs .more_text
-       iny
        lda (SRC),y
.copy_text
        sta (DST),y
.more_text
        cpy TMPL
        bne -
        rts
