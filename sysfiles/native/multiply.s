; Multiplication for native code.
;
; x * y = xL * yL + 256 * (xH * yL + yH * xL). Only the first needs 16 bits.
!source "sysfiles/native/routines.inc"

; A += .multiplier * .multiplicand, in 8 bits. Both are destroyed.
!macro add_product .multiplier, .multiplicand {
        ldx .multiplier
        bne .next_bit
        beq .done
.add    clc
        adc .multiplicand
.double asl .multiplicand
.next_bit
        lsr .multiplier
        bcs .add
        bne .double
.done
}

; In: LEFT, RIGHT. Out: REST, the low 16 bits of their product.
multiply
        lda LEFT
        lsr
        sta REST                ; xL shifts out as the product shifts in
        lda #0
    !for .bit, 0, 7 {
        bcc *+5
        clc
        adc RIGHT
        ror
        ror REST
    }
        +add_product LEFT+1, RIGHT
        +add_product RIGHT+1, LEFT
        sta REST+1
        rts
