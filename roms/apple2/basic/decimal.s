; Numbers to and from decimal text.

DECIMAL_POWER = SCRATCH         ; the power of ten that FAC has yet to be scaled by
PAST_POINT    = SCRATCH + 1     ; -1 once the point has been read
IS_NEGATIVE   = SCRATCH + 2
TEXT_LENGTH   = SCRATCH + 1
DIGITS        = 9

; Reads the number at TXTPTR into FAC. It may have no digits at all.
!macro read_number {
read_number
        jsr zero_fac
        sta IS_STRING
        sta DECIMAL_POWER
        sta PAST_POINT
        jsr CHRGOT
        jsr read_sign
        stx IS_NEGATIVE
        bcs .other
.digit  and #$0F
        pha
        jsr times_ten
        pla
        jsr add_byte
        lda PAST_POINT
        jsr .scale_by
.next   jsr CHRGET
        bcc .digit
.other  cmp #'.'
        bne +
        lda PAST_POINT
        bne .scale
        dec PAST_POINT
        bne .next
+       cmp #'E'
        bne .scale
        jsr read_exponent
        jsr .scale_by
.scale  lda DECIMAL_POWER
        beq .sign
        bmi +
        jsr times_ten
        dec DECIMAL_POWER
        bpl .scale
+       jsr divide_by_ten
        inc DECIMAL_POWER
        jmp .scale
.sign   lda IS_NEGATIVE
        beq .done
        jmp negate

.scale_by
        clc
        adc DECIMAL_POWER
        bvs .done               ; so small that it comes to zero either way
        sta DECIMAL_POWER
.done   rts
}

; Steps past a sign, which may be a token. Entered and left as from CHRGET. Returns X = -1
; for a minus, or 0.
!macro read_sign {
read_sign
        ldx #0
        cmp #'+'
        beq .skip
        cmp #TOKEN_PLUS
        beq .skip
        cmp #'-'
        beq .minus
        cmp #TOKEN_MINUS
        beq .minus
        jmp CHRGOT
.minus  dex
.skip   jmp CHRGET
}

; Reads what follows the E at TXTPTR into A. Past 99 it stays at about 100.
!macro read_exponent {
.SIZE = WORK
read_exponent
        lda #0
        sta .SIZE
        jsr CHRGET
        jsr read_sign
        bcs .sign
.digit  and #$0F
        ldy .SIZE
        cpy #10
        bcc +
        ldy #10
+       clc
        !byte OP_BIT_ABS
-       adc #10
        dey
        bpl -
        sta .SIZE
        jsr CHRGET
        bcc .digit
.sign   txa
        eor .SIZE
        cpx #$80
        adc #0
        rts
}

; Writes FAC at NUMBER_TEXT, ending in 0. Returns that address in A (low) and Y (high), and
; the length in X. Destroys FAC.
!macro format_number {
format_number
        lda #0
        sta TEXT_LENGTH
        pha                     ; the digits will be stacked on this
        ldx #1
        jsr sign_of_fac
        beq .write
        bpl +
        lda #'-'
        jsr put_text
+       jsr scale_to_digits
        ldy #0                  ; becomes a digit once one is not zero
        lda #DIGITS
        sta WORK
-       jsr next_digit
        bne +
        cpy #0
        beq ++
+       ora #'0'
        tay
        pha
++      dec WORK
        bne -
        ldx DECIMAL_POWER       ; how many digits come before the point
        inx
        cpx #DIGITS + 2
        dex
        bcc .plain
        dec DECIMAL_POWER
        ldx #1
        bne .digits
.plain  bpl .write
        inx
        lda #'0'
        pha
.write  lda #0
        sta DECIMAL_POWER
.digits pla
        beq .pad
        cpx #0
        bne +
        pha
        lda #'.'
        jsr put_text
        pla
+       jsr put_text
        dex
        jmp .digits
-       lda #'0'
        jsr put_text
.pad    dex
        bpl -
        jmp finish_number
}

; Ends format_number with the exponent in DECIMAL_POWER, unless it is 0.
!macro finish_number {
finish_number
        ldx DECIMAL_POWER
        beq .end
        lda #'E'
        jsr put_text
        lda #'+'
        cpx #$80
        bcc +
        lda #0
        sbc DECIMAL_POWER
        tax
        lda #'-'
+       jsr put_text
        stx FAC + LOW           ; the rest of the mantissa has been divided away
        jsr next_digit
        pha
        lda FAC + LOW
        jsr .put_digit
        pla
        jsr .put_digit
.end    ldx TEXT_LENGTH
        lda #0
        sta NUMBER_TEXT,x
        !if <NUMBER_TEXT != 0 { !error "NUMBER_TEXT must start a page" }
        ldy #>NUMBER_TEXT
        rts

.put_digit
        ora #'0'
; Adds character A to NUMBER_TEXT. Keeps X.
put_text
        ldy TEXT_LENGTH
        sta NUMBER_TEXT,y
        inc TEXT_LENGTH
        rts
}

; Makes FAC's mantissa the whole number that has its first nine digits, and DECIMAL_POWER
; the count of digits before its point.
!macro scale_to_digits {
scale_to_digits
        jsr absolute
        lda #DIGITS
        ldx FAC
        cpx #BIAS + 1
        bcs +
        +with multiply_memory, billion
        lda #0
+       sta DECIMAL_POWER
.down   +with compare_unrounded, .too_many
        bmi .up
        jsr divide_by_ten
        inc DECIMAL_POWER
        jmp .down
-       jsr times_ten
        dec DECIMAL_POWER
.up     +with compare_unrounded, .too_few
        bmi -
        jsr add_half
        jmp to_long
.too_many
        +number 999999999.5
.too_few
        +number 99999999.95
}

; Divides FAC's mantissa by ten. Returns the remainder in A, with Z to match. Keeps Y.
!macro next_digit {
next_digit
        sty WORK + 1
        lda #0
        ldx #-4
.byte   tay
        ora FAC + LOW + 1,x
        beq .next
        tya
        ldy #8
        asl FAC + LOW + 1,x
.bit    rol
        cmp #10
        bcc +
        sbc #10
+       rol FAC + LOW + 1,x
        dey
        bne .bit
.next   inx
        bne .byte
        ldy WORK + 1
        tax
        rts
}
