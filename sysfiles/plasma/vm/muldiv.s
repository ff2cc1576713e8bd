; Multiplication and division, a byte at a time so that small operands are quick.
!zone muldiv

; x * y = xL * yL + 256 * (xH * yL + yH * xL). Only the first needs 16 bits.
op_mul  sty IPY
        inx
        lda ESTKL-1,x
        sta TMPL
        lda ESTKL,x
        sta WORKL
        lsr
        sta TMPH                ; xL shifts out as the product shifts in
        lda #0
        ldy #4
.two_bits
        bcc +
        clc
        adc TMPL
+       ror
        ror TMPH
        bcc +
        clc
        adc TMPL
+       ror
        ror TMPH
        dey
        bne .two_bits
        ldy TMPH
        sty ESTKL,x
        ldy ESTKH,x
        beq +
        jsr .add_product
+       ldy ESTKH-1,x
        beq +
        ldy WORKL
        sty TMPL
        ldy ESTKH-1,x
        jsr .add_product
+       sta ESTKH,x
        ldy IPY
        jmp NEXTOP

; A += Y * TMPL, in 8 bits. Y is not 0.
.add_product
        sty TMPH
        bne .next_bit
.add    clc
        adc TMPL
.double asl TMPL
.next_bit
        lsr TMPH
        bcs .add
        bne .double
        rts

op_div  sty IPY
        jsr divide
.pop    inx
        ldy IPY
        jmp NEXTOP

op_mod  sty IPY
        jsr divide
        lda ESTKL,x
        sta ESTKL+1,x
        lda ESTKH,x
        sta ESTKH+1,x
        jmp .pop

op_divmod
        sty IPY
        jsr divide
        dex
        jmp .pop

.signed lda ESTKH+1,x
        pha                     ; the remainder's sign
        eor ESTKH,x
        pha                     ; the quotient's
        lda ESTKH,x
        bpl +
        jsr negate
+       inx
        lda ESTKH,x
        bpl +
        jsr negate
+       dex
        jsr .unsigned
        inx
        pla
        bpl +
        jsr negate
+       dex
        pla
        bpl .done
        jmp negate

; The quotient has a one for each bit of the dividend, which is the remainder.
.by_zero
        lda ESTKH+1,x
        sta ESTKH,x
        lda TMPL
        sta ESTKL,x
        ldy #15
.smear  lda ESTKH+1,x
        lsr
        ora ESTKH+1,x
        sta ESTKH+1,x
        lda ESTKL+1,x
        ror
        ora ESTKL+1,x
        sta ESTKL+1,x
        dey
        bne .smear
.done   rts

; Replace x and y on the evaluation stack by x / y, rounded toward zero, and the
; remainder. This is also CMDSYS's divmod. Keeps X; uses TMP and WORK.
divide  lda ESTKH+1,x
        ora ESTKH,x
        bmi .signed
.unsigned                       ; both are at most $8000
        lda ESTKL+1,x
        sta TMPL
        lda ESTKL,x
        sta WORKL
        ldy ESTKH,x
        bne .wide
        tay
        beq .by_zero
        lda ESTKH+1,x
        cmp WORKL
        bcc .byte_quotient
        sta TMPL
        lda #0
        jsr .divide_byte
        ldy TMPL
        sty ESTKH+1,x
        ldy ESTKL+1,x
        sty TMPL
        jmp .low_byte
.byte_quotient
        ldy #0
        sty ESTKH+1,x
.low_byte
        jsr .divide_byte
        sta ESTKL,x
        lda TMPL
        sta ESTKL+1,x
        rts

; Divide A:TMPL by WORKL, which is more than A. Out: TMPL quotient, A remainder.
.divide_byte
        ldy #8
        asl TMPL
.byte_step
        rol
        bcs .ninth_bit
        cmp WORKL
        bcc .byte_bit
        sbc WORKL
.byte_bit
        rol TMPL
        dey
        bne .byte_step
        rts
.ninth_bit
        sbc WORKL
        sec
        bcs .byte_bit

; The divisor is 256 or more, so the quotient is a byte. A:TMPH is the remainder.
.wide   sty WORKH
        lda ESTKH+1,x
        sta TMPH
        lda #0
        sta ESTKH+1,x
        ldy #8
        asl TMPL
.wide_step
        rol TMPH
        rol
        cmp WORKH
        bcc .wide_bit
        sta ESTKH,x
        lda TMPH
        sbc WORKL
        sta ESTKL,x
        lda ESTKH,x
        sbc WORKH
        bcc .too_small
        pha
        lda ESTKL,x
        sta TMPH
        pla
        !byte SKIP_2
.too_small
        lda ESTKH,x
.wide_bit
        rol TMPL
        dey
        bne .wide_step
        sta ESTKH,x
        lda TMPH
        sta ESTKL,x
        lda TMPL
        sta ESTKL+1,x
        rts
