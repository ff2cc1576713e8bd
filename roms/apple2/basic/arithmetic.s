; The four operations, and comparing. The numbers' form is in numbers.s.

; FAC = ARG - FAC, where the first entry loads ARG from A (low) and Y (high). So for the
; other operators.
!macro subtract {
        +here FSUB
subtract_from_memory
        jsr load_arg
        +here FSUBT
subtract
        jsr negate
        jmp add
}

!macro add_memory {
        +here FADD
add_memory
        jsr load_arg
        +here FADDT
add     lda #0
        sta ARG + GUARD
; The same, taking in ARG's guard byte.
add_exactly
        lda ARG
        beq .done
        ldy FAC
        bne +
        jmp copy_from_arg
+       ldx #ARG
        tya
        sec
        sbc ARG
        bcs +
        ldx ARG
        stx FAC
        eor #$FF
        adc #1
        ldx #FAC
+       jsr shift_right
        lda FAC + SIGN
        eor ARG + SIGN
        asl
        lda FAC + GUARD
        bcs .unlike
        adc ARG + GUARD
        sta FAC + GUARD
        jsr add_mantissas
        bcc .done
        !for .part, HIGH, LOW { ror FAC + .part }
        ror FAC + GUARD
        jmp double
.done   rts
.unlike sbc ARG + GUARD
        sta FAC + GUARD
        jsr subtract_mantissas
        bcs +
        jsr negate
        jsr negate_mantissa
+       jmp normalise
}

; Shifts FAC's mantissa left until its top bit is set.
!macro normalise {
normalise
        ldx #NUMBER_SIZE
        lda FAC
.byte   ldy FAC + HIGH
        bne .bits
        ldy FAC + HIGH + 1
        sty FAC + HIGH
        ldy FAC + LOW - 1
        sty FAC + HIGH + 1
        ldy FAC + LOW
        sty FAC + LOW - 1
        ldy FAC + GUARD
        sty FAC + LOW
        ldy #0
        sty FAC + GUARD
        sec
        sbc #8
        bcc .zero
        dex
        bne .byte
.zero   jmp zero_fac
.bits   tax
        beq .zero
        tya
        bmi +
-       dex
        beq .zero
        asl FAC + GUARD
        rol FAC + LOW
        rol FAC + LOW - 1
        rol FAC + HIGH + 1
        rol
        bpl -
        sta FAC + HIGH
+       stx FAC
        rts
}

; Add or subtract ARG's four bytes, with carry in and out. Keep X and Y.
!macro add_mantissas {
add_mantissas
        !for .byte, LOW, HIGH {
                lda ARG + .byte
                adc FAC + .byte
                sta FAC + .byte
        }
        rts
}

!macro subtract_mantissas {
subtract_mantissas
        !for .byte, LOW, HIGH {
                lda FAC + .byte
                sbc ARG + .byte
                sta FAC + .byte
        }
        rts
}

; The two's or the one's complement of FAC's mantissa and guard byte. Keep Y.
!macro negate_mantissa {
negate_mantissa
        sec
        !byte OP_BIT_ZP
invert_mantissa
        clc
        lda #0
        sbc FAC + GUARD
        sta FAC + GUARD
        ldx #LOW
-       lda #0
        sbc FAC,x
        sta FAC,x
        dex
        bne -
        rts
}

; Shifts the mantissa at X, FAC or ARG, right by A bits.
!macro shift_right {
.byte   sbc #8
        ldy LOW,x
        sty GUARD,x
        ldy LOW - 1,x
        sty LOW,x
        ldy HIGH + 1,x
        sty LOW - 1,x
        ldy HIGH,x
        sty HIGH + 1,x
        ldy #0
        sty HIGH,x
shift_right
        cmp #8
        bcs .byte
        tay
        beq .done
        lda GUARD,x
.bit    lsr HIGH,x
        ror HIGH + 1,x
        ror LOW - 1,x
        ror LOW,x
        ror
        dey
        bne .bit
        sta GUARD,x
.done   rts
}

; Doubles FAC, which must not be zero.
!macro double {
double  inc FAC
        beq overflow
        rts

; Gives FAC the sign of a product, and then as scale_biased with ARG's exponent.
combine_exponents
        lda ARG + SIGN
        eor FAC + SIGN
        sta FAC + SIGN
        lda ARG
        beq .zero
; Multiplies FAC by 2 ^ (A - BIAS). Returns Z set if that leaves zero.
scale_biased
        ldx FAC
        beq .zero
        clc
        adc FAC
        bcs +
        bpl .zero
        !byte OP_BIT_ABS
+       bmi overflow
        eor #BIAS
        beq .zero
        sta FAC
        rts
.zero   jmp zero_fac
overflow
        +raise OVERFLOW
}

!macro multiply_memory {
        +here FMULT
multiply_memory
        jsr load_arg
        +here FMULTT
; The product builds up in FAC, from the low end of the multiplier.
multiply
.MULTIPLIER = WORK
        jsr combine_exponents
        beq .done
        lda FAC + GUARD
        sta .MULTIPLIER + 4
        ldy #0
        sty FAC + GUARD
        ldx #LOW
-       lda FAC,x
        sta .MULTIPLIER - 1,x
        sty FAC,x
        dex
        bne -
        ldx #5
-       dex                     ; low bytes of zero add nothing
        beq +
        lda .MULTIPLIER,x
        beq -
+       tya                     ; the product's high byte stays in A
.byte   ldy #8
.bit    lsr .MULTIPLIER,x
        bcc +
        sta FAC + HIGH
        clc
        !for .part, LOW, HIGH {
                lda ARG + .part
                adc FAC + .part
                !if .part != HIGH { sta FAC + .part }
        }
+       ror
        !for .part, HIGH + 1, LOW { ror FAC + .part }
        ror FAC + GUARD
        dey
        bne .bit
        dex
        bpl .byte
        sta FAC + HIGH
        jmp normalise
.done   rts
}

; FAC = FAC / the number at A (low) and Y (high).
!macro divide_by_ten {
divide_by_ten
        lda #<ten
        ldy #>ten
divide_by_memory
        pha
        jsr copy_to_arg
        pla
; FAC = ARG / that number.
divide_arg
        jsr load_fac
        jmp divide
}

!macro divide_memory {
        +here FDIV
divide_memory
        jsr load_arg
        +here FDIVT
; Long division, with the remainder in FAC, to 34 bits: one may be a leading zero, and one
; is for rounding.
divide
.QUOTIENT = WORK
        jsr round
        sec
        sbc FAC                 ; from the 0 that round leaves
        bne +
        +raise DIVISION_BY_ZERO
+       sta FAC
        jsr combine_exponents
        beq .done
        jsr double
        ldx #LOW
-       lda FAC,x
        ldy ARG,x
        sta ARG,x
        sty FAC,x
        dex
        bne -
        clc
        ldy #8
.bit    bcs .goes
        lda FAC + HIGH
        cmp ARG + HIGH
        bcc .decided
        jsr subtract_mantissas
        bcs .decided
        jsr add_mantissas
        clc
        bcc .decided
.goes   jsr subtract_mantissas
        sec
.decided
        rol .QUOTIENT,x
        asl FAC + LOW
        !for .part, LOW - 1, HIGH { rol FAC + .part }
        dey
        bne .bit
        inx
        ldy .bits - 1,x
        bne .bit
        lda .QUOTIENT + 4
        lsr
        ror
        ror
        and #%11000000
        sta FAC + GUARD
-       lda .QUOTIENT - 2,x
        sta FAC - 1,x
        dex
        cpx #HIGH
        bne -
        jmp normalise
.done   rts
.bits   !byte 8, 8, 8, 2, 0     ; in each byte of the quotient after the first
}

!macro times_ten {
times_ten
        lda #BIAS + 3
        jsr scale_biased
        beq .done
        jsr copy_to_arg
        dec ARG
        dec ARG
        jmp add
.done   rts
}

; Rounds FAC and compares it with ARG, or with the number at A (low) and Y (high).
; Returns 1 in A if FAC is greater, 0 if they are equal, or -1; with N and Z to match.
!macro compare {
compare lda ARG + SIGN
        bmi +
        asl ARG + HIGH          ; packs it where it lies
        lsr ARG + HIGH
+       lda #ARG
        ldy #0
compare_memory
        tax
        jsr round
        txa
; The same, but FAC keeps its guard byte, which does not count.
compare_unrounded
        sty INDEX+1
        sta INDEX
        ldy #EXPONENT
        lda (INDEX),y
        beq sign_of_fac
        iny
        lda (INDEX),y
        ldx FAC
        beq .against
        eor FAC + SIGN
        bmi sign_of_fac
        dey
        txa
        cmp (INDEX),y
        bne .differ
        iny
        lda FAC + HIGH
        bit FAC + SIGN
        bmi .byte
        and #$7F
.byte   cmp (INDEX),y
        bne .differ
        iny
        lda+2 FAC,y
        cpy #NUMBER_SIZE
        bne .byte
        lda #0
        rts
.differ ror
        eor FAC + SIGN
.against
        eor #$80
        jmp .sign

; The same, against zero. Keeps X and Y.
sign_of_fac
        lda FAC
        beq .done
        lda FAC + SIGN
.sign   bmi +
        lda #1
.done   rts
+       lda #-1
        rts
}

; Takes its floor from FAC, and sets LOW_BYTE.
!macro fraction {
fraction
        jsr copy_exactly
        jsr floor
        jsr negate
        jmp add_exactly
}

; Adds A, which is signed, to FAC.
!macro add_byte {
add_byte
        pha
        jsr copy_to_arg
        pla
        jsr float_signed_byte
        jmp add
}

!macro add_half {
add_half
        +end_with add_memory, half
}
