; Powers, logarithms, trigonometry and random numbers.
;
; Each polynomial is a least-squares fit of its function's relative error at 60 Chebyshev
; nodes, with the coefficients rounded one by one. None is out by more than 1.2E-10.

ARGUMENT = REGISTERS            ; of a polynomial,
SQUARE   = REGISTERS + 5        ; which is in terms of its square
FIRST    = REGISTERS + 10       ; for the functions that are made of others
SECOND   = REGISTERS + 15
TERM     = SCRATCH + 2

!macro constants {
one     +number 1
zeros = one + 1                 ; enough of them to be a value of any type
half    +number 0.5
billion +number 1000000000
pi      +number 3.14159265358979
half_pi +number 1.5707963267949
ln_2    +number 0.693147180559945
log2_e  +number 1.44269504088896
}

!macro ten {
        +here TEN
ten     +number 10
}

; For machine code only.
!macro two_pi {
        +here TWO_PI
        +number 6.28318530717959
}

; FAC = FAC * P(FAC ^ 2). P's coefficients are at A (low) and Y (high), highest first, and
; end with a zero byte.
!macro odd_polynomial {
odd_polynomial
        jsr even_polynomial
        lda #ARGUMENT
multiply_page_zero
        ldy #0
        jmp multiply_memory

; FAC = P(FAC ^ 2), leaving the old FAC in ARGUMENT.
even_polynomial
        sta TERM
        sty TERM+1
        +store_in ARGUMENT
        lda #ARGUMENT
        jsr multiply_page_zero
        +store_in SQUARE
        jsr zero_fac
.term   lda TERM
        ldy TERM+1
        jsr add_memory
        lda #NUMBER_SIZE
        ldx #TERM
        jsr add_to_word
        lda (0,x)
        beq .done
        lda #SQUARE
        jsr multiply_page_zero
        jmp .term
.done   rts
}

!macro fn_log {
fn_log  jsr log2
        +end_with multiply_memory, ln_2
}

; With FAC = m * 2 ^ e, and m near 1, this is e + a series in (1 - m) / (1 + m).
!macro log2 {
.ROOT_2 = $B5                   ; the first byte of its mantissa
log2    jsr round
        jsr sign_of_fac
        cmp #1
        beq +
        jmp illegal_quantity
+       ldx #BIAS
        lda FAC + HIGH
        cmp #.ROOT_2
        bcs +
        inx
+       lda FAC
        stx FAC
        sec
        sbc FAC
        pha
        +store_in ARGUMENT
        +with subtract_from_memory, one
        +store_in SQUARE
        +load_from ARGUMENT
        jsr add_one
        +with divide_memory, SQUARE
        +with odd_polynomial, log_series
        jsr copy_exactly
        pla
        jsr float_signed_byte
        jmp add_exactly
}

!macro add_one {
add_one +end_with add_memory, one
}

; log2((1 - t) / (1 + t)) / t
!macro log_series {
log_series
        +number -0.3282164222328
        +number -0.4125124001876
        +number -0.5770648089238
        +number -0.9617968287785
        +number -2.885390081443
        !byte 0
}

; 2 ^ FAC is 2 ^ n * (1 + 2f / (P(f) - f)), for its floor n and the fraction f.
!macro fn_exp {
fn_exp  +with multiply_memory, log2_e
exp2    lda FAC
        cmp #BIAS + 8
        bcc +
        bit FAC + SIGN
        bpl .overflow
        jmp zero_fac
.overflow
        jmp overflow
+       jsr fraction
        +with even_polynomial, exp_series
        +with load_arg, ARGUMENT
        lda #$80
        sta ARG + SIGN
        jsr add
        +with divide_memory, ARGUMENT
        lda #BIAS + 1
        jsr scale_biased
        jsr add_one
        lda LOW_BYTE
        eor #BIAS
        jmp scale_biased
}

; f * coth(f * ln 2 / 2)
!macro exp_series {
exp_series
        +number -0.0000001331051354136
        +number 0.00001060085363846
        +number -0.0009250837185846
        +number 0.1155245344853
        +number 2.885390081443
        !byte 0
}

; A step of Newton's method after the logarithms makes a square's root exact.
!macro fn_sqr {
fn_sqr  lda FAC
        beq .done
        +store_in FIRST
        jsr log2
        jsr .halve
        jsr exp2
        +store_in SECOND
        +with divide_memory, FIRST
        +with add_memory, SECOND
        jsr round
.halve  lda #BIAS - 1
        jmp scale_biased
.done   rts
}

; FAC = ARG ^ FAC. A whole number to a whole, positive power is rounded to a whole number.
!macro power {
.INEXACT = SCRATCH
power   lda FAC
        bne +
        +end_with load_fac, one
+       lda ARG
        bne +
        jmp zero_fac
+       +store_in SECOND
        jsr copy_from_arg
        +store_in FIRST
        jsr fraction
        lda SECOND + HIGH
        and #$80
        ora FAC
        sta .INEXACT
        +load_from SECOND
        jsr fraction
        ldx FAC
        txa
        ora .INEXACT
        sta .INEXACT
        +load_from FIRST
        lsr LOW_BYTE
        ror
        and FAC + SIGN
        pha                     ; the result's sign
        txa
        bne +                   ; a negative number has no fractional power
        jsr absolute
+       jsr log2
        lda #SECOND
        jsr multiply_page_zero
        jsr exp2
        lda .INEXACT
        bne +
        jsr add_half
        jsr floor
+       pla
        jmp negate_if_minus
}

; The angle is counted in half turns, of which an odd number changes the sign.
!macro fn_cos {
fn_cos  jsr .half_turns
        jsr add_half
        lda #0
        beq +
fn_sin  lda FAC + SIGN
        pha
        jsr .half_turns
        pla
+       pha
        jsr fraction
        lda FAC
        bpl +
        jsr negate              ; from a half up, the curve is the same backwards
        jsr add_one
+       +with odd_polynomial, sine_series
        lsr LOW_BYTE
        pla
        bcc negate_if_minus
        eor #$80
; Negates FAC if N is set.
negate_if_minus
        bpl +
        jmp negate
+       rts

.half_turns
        jsr absolute
        +end_with divide_by_memory, pi
}

; sin(pi * h) / h
!macro sine_series {
sine_series
        +number -0.007016597974143
        +number 0.08204261612264
        +number -0.5992503555026
        +number 2.55016313307
        +number -5.167712757364
        +number 3.141592653468
        !byte 0
}

!macro fn_tan {
fn_tan  +store_in FIRST
        jsr fn_sin
        +store_in SECOND
        +load_from FIRST
        jsr fn_cos
        +end_with divide_memory, SECOND
}

!macro fn_atn {
fn_atn  lda FAC
        cmp #BIAS + 1
        bcc .series
        lda FAC + SIGN
        pha
        jsr absolute
        +with divide_memory, one
        jsr .series
        +with subtract_from_memory, half_pi
        pla
        jmp negate_if_minus
.series +end_with odd_polynomial, arctangent_series
}

; atn(x) / x
!macro arctangent_series {
arctangent_series
        +number -0.0006787583570258
        +number 0.004820345317057
        +number -0.01604662654427
        +number 0.03413510245446
        +number -0.05423077709565
        +number 0.07244112485205
        +number -0.08980156169855
        +number 0.1109337165253
        +number -0.1428402676829
        +number 0.199999184988
        +number -0.3333333194023
        +number 1.0
        !byte 0
}

; Programs draw their mazes and pictures from a fixed seed, so this gives Applesoft's numbers.
; The two constants are what that returns, unscrambled, for seeds of 1 and 0.
!macro fn_rnd {
fn_rnd  jsr sign_of_fac
        bmi .scramble
        bne next_random
        lda #SEED
        jmp load_from_page_zero
next_random
        +load_from SEED
        +with multiply_memory, .multiplier
        +with add_memory, .increment
.scramble
        ldy FAC + HIGH
        ldx FAC + LOW
        sty FAC + LOW
        stx FAC + HIGH
        lda FAC
        sta FAC + GUARD
        lda #BIAS
        sta FAC
        jsr absolute
        jsr normalise
        ldx #SEED
        jmp store_in_page_zero
.increment
        !byte $68, $28, $B1, $46, $20
.multiplier
        +number 11879546.40625
}
