; Memory moves, saved registers, BRK, the paddles, the delay and the checks that ProDOS makes.

!source "tests/firmware/boot.inc"

FROM = $40F0
TO   = $5000

        +expect IORTS, $60
        +expect PREAD, $AD
        sec
        jsr IDROUTINE
        +expect_carry 1
        lda SOFTEV+1
        eor PWREDUP
        +expect_a $A5

        +set A1, 0
        ldx #0
-       lda ROM_NAME,x
        and #%11011111
        clc
        adc A1
        rol
        sta A1
        inx
        cpx #8
        bne -
        +expect_a $75

        +set FROM, 1
        +set FROM + $120, 2
        +set FROM + $121, 3
        +set TO + $121, 4
        +set_word A1, FROM
        +set_word A2, FROM + $120
        +set_word A4, TO
        ldy #0
        jsr MOVE
        +expect TO, 1
        +expect TO + $120, 2
        +expect TO + $121, 4

        lda #1
        ldx #2
        ldy #3
        sec
        jsr SAVE
        lda #0
        tax
        tay
        clc
        jsr RESTORE
        +expect_carry 1
        +expect_a 1
        +expect_x 2
        +expect_y 3

        lda #20
        jsr WAIT
        +expect_a 0
        +expect_x 2
        +expect_y 3

; A paddle at rest is near the middle.
        ldx #1
        jsr PREAD
        cpy #120
        +expect_carry 1
        cpy #136
        +expect_carry 0

        +set_word PC, passed
        ldx #0
        jsr INSDS2
        +expect LENGTH, 2
        jsr PCADJ
        +expect_a <(passed + 3)
        +expect_y >(passed + 3)

        +set_word BRKV, caught
        lda #$A1
        ldx #$A2
        ldy #$A3
stop    brk
caught  +set_word BRKV, OLDBRK
        +expect_word PC, stop + 2
        +expect SAVED_A, $A1
        +expect SAVED_X, $A2
        +expect SAVED_Y, $A3
        jmp passed
end
