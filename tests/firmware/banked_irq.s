; On an enhanced IIe, a clock interrupt with every switch thrown finds the usual memory, and puts
; them all back.

!source "tests/firmware/boot.inc"

CLOCK_CONTROL = $C090
INTERRUPTS_ON = $40
INTERRUPTING  = $20
CARD_BANK_1   = $C08B
RDBANK2       = $C011
RDCARD        = $C012
RDAUXZP       = $C016
RDPAGE2       = $C01C
CPU_IRQ       = $FFFE

!macro expect_switches .on {
        +expect_switch RDCARD, .on
        +expect_switch RDAUXZP, .on
        +expect_switch RDRAMWRT, .on
        +expect_switch RDPAGE2, .on
}

        +set_word IRQLOC, handler
        lda CPU_IRQ
        ldy CPU_IRQ+1
        tsx
        sta ZP_AUX
        stx STACK
        ldx #$80
        txs
        bit CARD_BANK_1
        bit CARD_BANK_1
        sta CPU_IRQ
        sty CPU_IRQ+1
        sta STORE80_ON
        sta PAGE2
        sta RAMWRT_AUX
        +set CLOCK_CONTROL, INTERRUPTS_ON
        ldx #$5A
        ldy #$A5
        sec
        cli
-       lda served
        beq -
        +expect_x $5A
        +expect_y $A5
        tsx
        +expect_x $80
        +expect_switches 1
        +expect_switch RDBANK2, 0
        sta RAMWRT_MAIN
        sta PAGE1
        ldx STACK
        txs
        sta ZP_MAIN
        bit READ_ROM
        jmp passed

served  !byte 0

handler +expect_carry 0
        +expect_switches 0
        +expect CLOCK_CONTROL, INTERRUPTING
        ldx #0
        ldy #0
        stx CLOCK_CONTROL
        inc served
        rti
end
