; Division for native code, with the VM's results.
!source "sysfiles/native/routines.inc"

; Shift a bit of .dividend into the remainder in A, and a bit of the quotient in behind it.
!macro byte_step .dividend {
        rol .dividend
        rol
        bcs .subtract           ; a ninth bit
        cmp RIGHT
        bcc .done
.subtract
        sbc RIGHT
        sec
.done
}

.signed lda LEFT+1
        pha                     ; the remainder's sign
        eor RIGHT+1
        pha                     ; the quotient's
        bit LEFT+1
        bpl +
        +negate LEFT
+       bit RIGHT+1
        bpl +
        +negate RIGHT
+       jsr divide_magnitudes
        pla
        bpl +
        +negate LEFT
+       pla
        bpl +
        +negate REST
+       rts

; The quotient has a one for each bit of the dividend, which is the remainder.
.by_zero
        ldx LEFT
        ldy LEFT+1
        stx REST
        sty REST+1
-       lda LEFT+1
        lsr
        ora LEFT+1
        tay
        lda LEFT
        ror
        ora LEFT
        tax
        cpx LEFT
        bne +
        cpy LEFT+1
        beq .return
+       stx LEFT
        sty LEFT+1
        jmp -

; Line the divisor in A:RIGHT up with the dividend, so that a small quotient takes few steps.
.wide   ldx LEFT
        stx REST
        ldx LEFT+1
        stx REST+1
        ldx #0
        stx LEFT
        stx LEFT+1
        beq .count
.double asl RIGHT
        rol
.count  inx
        cmp REST+1
        bcc .double
        sta RIGHT+1
.wide_step
        sec
        lda REST
        sbc RIGHT
        tay
        lda REST+1
        sbc RIGHT+1
        bcc +
        sta REST+1
        sty REST
+       rol LEFT
        lsr RIGHT+1
        ror RIGHT
        dex
        bne .wide_step
.return rts

.to_signed
        jmp .signed

; In: LEFT, RIGHT. Out: LEFT, their quotient rounded toward zero, and REST, the remainder.
divide  lda LEFT+1
        ora RIGHT+1
        bmi .to_signed

; The same, for operands up to $8000.
divide_magnitudes
        lda RIGHT+1
        bne .wide
        ldx RIGHT
        beq .by_zero

; The same, for a divisor from 1 to 255.
divide_by_byte
        ldx #0
        stx REST+1
        lda LEFT+1
        cmp RIGHT
        bcs .high_byte
        stx LEFT+1
        bcc .low_byte
.high_byte
        txa
        ldx #4
-       +byte_step LEFT+1
        +byte_step LEFT+1
        dex
        bne -
        rol LEFT+1
.low_byte
    !for .bit, 0, 7 {
        +byte_step LEFT
    }
        rol LEFT
        sta REST
        rts
