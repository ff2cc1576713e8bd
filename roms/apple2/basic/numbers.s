; Floating-point numbers: their form, and turning them into and out of integers.
;
; A packed number is an exponent + $80, which is 0 for zero, and four bytes of a fraction from
; a half up to 1, whose top bit is replaced by the sign. FAC and ARG hold one unpacked. FAC's
; guard byte carries on the mantissa, and is rounded off when the number is stored or becomes
; a left operand.

NUMBER_SIZE = 5
BIAS        = $80
WHOLE_16    = BIAS + 16         ; the exponents at which 16 or 32 bits of mantissa are whole
WHOLE_32    = BIAS + 32

; Unpack the number at A (low) and Y (high). Return FAC's exponent in A, with Z to match,
; and Y = 0. Keep X.
!macro load_fac {
load_from_page_zero
        ldy #0
load_fac
        stx WORK
        ldx #FAC
        bne +
load_arg
        stx WORK
        ldx #ARG
+       sty INDEX+1
        sta INDEX
        ldy #LOW
        lda (INDEX),y
        sta LOW,x
        dey
        lda (INDEX),y
        sta LOW - 1,x
        dey
        lda (INDEX),y
        sta HIGH + 1,x
        dey
        lda (INDEX),y
        sta SIGN,x
        ora #$80
        sta HIGH,x
        dey
        sty GUARD,x
        lda (INDEX),y
        sta EXPONENT,x
        ldx WORK
        lda FAC
        rts
}

; Round FAC and pack it: at TARGET, at X in page zero, or at X (low) and Y (high).
!macro store_fac {
store_at_target
        ldx TARGET
        ldy TARGET+1
        !byte OP_BIT_ABS
store_in_page_zero
        ldy #0
store_fac
        sty INDEX+1
        stx INDEX
        jsr round
        tay
        lda FAC
        sta (INDEX),y
        iny
        lda FAC + SIGN
        eor FAC + HIGH
        and #$80
        eor FAC + HIGH
-       sta (INDEX),y
        iny
        lda+2 FAC,y
        cpy #NUMBER_SIZE
        bne -
        rts
}

; Returns A = 0. Keeps X and Y.
!macro round {
round   asl FAC + GUARD
        lda #0
        sta FAC + GUARD
        bcc .done
        inc FAC + LOW
        bne .done
        inc FAC + LOW - 1
        bne .done
        inc FAC + HIGH + 1
        bne .done
        inc FAC + HIGH
        bne .done
        ror FAC + HIGH
        jmp double
.done   rts
}

; Rounds FAC and copies it to ARG.
!macro copy_to_arg {
copy_to_arg
        jsr round
; The same, with its guard byte.
copy_exactly
        ldx #GUARD
-       lda FAC,x
        sta ARG,x
        dex
        bpl -
        tax
        rts
}

!macro copy_from_arg {
copy_from_arg
        lda #0
        sta ARG + GUARD
        ldx #GUARD
-       lda ARG,x
        sta FAC,x
        dex
        bpl -
        rts
}

; Returns A = 0, with Z set.
!macro zero_fac {
zero_fac
        ldx #GUARD + 1
        lda #0
-       sta FAC - 1,x
        dex
        bne -
        rts
}

!macro negate {
negate  lda FAC
        beq +
        lda FAC + SIGN
        eor #$FF
        sta FAC + SIGN
+       rts
}

!macro absolute {
absolute
        lsr FAC + SIGN
        rts
}

!macro fn_sgn {
fn_sgn  jsr sign_of_fac
; Each makes a number of FAC: from A, with or without a sign; from Y; from A (high) and Y.
float_signed_byte
        tay
        bpl float_y
        lda #$FF
        bmi float_word
float_byte
        tay
float_y lda #0
float_word
        jsr load_word
; Makes a number of FAC's mantissa, which is in two's complement.
float_signed
        lda FAC + HIGH
        sta FAC + SIGN
        bpl +
        jsr negate_mantissa
+       jmp normalise

; Puts A (high) and Y in FAC, unsigned and not yet normalised.
load_word
        sta FAC + HIGH
        sty FAC + HIGH + 1
        ldx #WHOLE_16
        stx FAC
        lda #0
        sta FAC + LOW - 1
        sta FAC + LOW
        sta FAC + SIGN
        sta FAC + GUARD
        sta IS_STRING
        rts
}

; Makes FAC's mantissa its floor, in two's complement. It must fit.
!macro to_long {
to_long lda FAC
        bne +
        jmp zero_fac
+       bit FAC + SIGN
        bpl .shift
        jsr negate_mantissa     ; the floor of -m / n is the complement of (m - 1) / n
        jsr invert_mantissa
        jsr .shift
        jmp invert_mantissa
.shift  lda #WHOLE_32
        sec
        sbc FAC
        ldx #FAC
        jmp shift_right
}

; INT. Also sets LOW_BYTE.
!macro floor {
floor   lda #0
        sta LOW_BYTE
        ldx FAC
        cpx #WHOLE_32
        bcs .done
        jsr to_long
        lda FAC + LOW
        sta LOW_BYTE
        lda #0
        sta FAC + GUARD
        lda #WHOLE_32
        sta FAC
        jmp float_signed
.done   rts
}
