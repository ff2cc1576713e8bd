; AUXMOVE, XFER and the 80-column firmware.

!source "tests/firmware/boot.inc"

SLOT_3  = $C300
OURCH   = $057B
RDALTZP = $C016
FROM    = $40F0
HELD    = $6033
TO      = $5000

!macro auxmove .first, .last, .to {
        +set_word A1, .first
        +set_word A2, .last
        +set_word A4, .to
        jsr AUXMOVE
}

!macro expect_even .address, .value {
        sta PAGE2
        lda .address
        sta PAGE1
        +expect_a .value
}

; Calls the Pascal entry whose address is at an offset in slot 3.
!macro pascal .offset {
        ldx SLOT_3 + .offset
        stx .call+1
        ldx #>SLOT_3
        ldy #$30
.call   jsr SLOT_3
}
PASCAL_INIT   = $0D
PASCAL_WRITE  = $0F
PASCAL_STATUS = $10

        +expect SLOT_3 + $05, $38
        +expect SLOT_3 + $07, $18
        +expect SLOT_3 + $0B, $01
        +expect SLOT_3 + $0C, $88

        +set FROM, 1
        +set FROM + $100, 2
        +set FROM + $234, 3
        +set HELD, 4
        +set TO + $235, 5
        sec
        +auxmove FROM, FROM + $234, HELD
        clc
        +auxmove HELD, HELD + $234, TO
        +expect TO, 1
        +expect TO + $100, 2
        +expect TO + $234, 3
        +expect TO + $235, 5
        +expect HELD, 4

        sec
        +auxmove in_aux, in_main, in_aux
        +set_word XFER_TO, in_aux
        sec
        bit IORTS               ; sets overflow
        jmp XFER
in_aux  ldx RDRAMRD
        ldy RDALTZP
        +set_word XFER_TO, in_main
        clc
        clv
        jmp XFER
in_main txa
        asl
        +expect_carry 1
        tya
        asl
        +expect_carry 1
        +expect_switch RDRAMRD, 0
        +expect_switch RDRAMWRT, 0
        +expect_switch RDALTZP, 0

        lda #HI + 'A'
        jsr SLOT_3
        +expect_switch RD80VID, 1
        +expect_switch RDALTCHAR, 1
        +expect WNDWDTH, 80
        +print CTRL + 'L'
        ldx #$12
        ldy #$34
        +print 'A'
        +expect_a HI + 'A'
        +expect_x $12
        +expect_y $34
        +print 'b'
        +print CTRL + 'O'
        +print 'C'
        +print CTRL + 'N'
        +expect_even ROW_0, HI + 'A'
        +expect ROW_0, HI + 'b'
        +expect_even ROW_0 + 1, 'C' & $3F

        +set OURCH, 79
        +print 'D'
        +print 'E'
        +expect ROW_0 + 39, HI + 'D'
        +expect_even ROW_1, HI + 'E'
        +print CTRL + 'W'
        +expect_even ROW_0, HI + 'E'
        +expect ROW_0 + 39, KEY_SPACE
        +print CTRL + 'V'
        +expect_even ROW_1, HI + 'E'

; The monitor's own routines follow the width.
        jsr HOME
        +expect_even ROW_1, KEY_SPACE
        +print 'F'
        +print 'G'
        +print CTRL + 'Q'
        +expect_switch RD80VID, 0
        +expect_word ROW_0, (HI + 'G') * 256 + HI + 'F'
        +print CTRL + 'R'
        +expect_even ROW_0, HI + 'F'
        +expect ROW_0, HI + 'G'
        +print CTRL + 'U'
        +expect_switch RD80VID, 0
        +expect WNDWDTH, 40
        +expect_word CSW, COUT1

        +pascal PASCAL_INIT
        +expect_x 0
        !for .character in [30, 32 + 71, 32 + 2, 'H'] {
                lda #.character
                +pascal PASCAL_WRITE
        }
        +expect ROW_2 + 35, HI + 'H'
        lda #1
        +pascal PASCAL_STATUS
        +expect_carry 0
        lda #' '
        jsr SLOT_3
        jmp passed
end
