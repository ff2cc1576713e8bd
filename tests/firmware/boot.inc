; The start of an Apple II test: a boot block that loads the rest, up to the label `end`,
; through the block card's driver. The test ends by jumping to `passed`.

!source "roms/inc/monitor.inc"
!source "roms/inc/switches.inc"
!source "roms/inc/ata.inc"
!source "tests/firmware/expect.inc"

BLOCK_CARD = $C700

ROW_0  = $0400
ROW_1  = $0480
ROW_2  = $0500
ROW_3  = $0580
ROW_19 = $05D0
ROW_20 = $0650
ROW_22 = $0750
ROW_23 = $07D0

!macro print .character {
        lda #HI | .character
        jsr COUT
}

!macro move_to .column, .row {
        +set CH, .column
        lda #.row
        jsr TABV
}

!macro expect_cursor .column, .row {
        +expect CH, .column
        +expect CV, .row
}

        * = $0800
        !byte 1
        lda BLOCK_CARD + $FF
        sta driver+1
-       inc DRIVER_BLOCK
        inc DRIVER_BUFFER+1
        inc DRIVER_BUFFER+1
        jsr driver
        lda DRIVER_BUFFER+1
        cmp #>end
        bcc -
        jmp test

driver  jmp BLOCK_CARD

passed  jsr CROUT
        ldx #0
-       lda passed_text,x
        beq +
        ora #HI
        jsr COUT
        inx
        bne -
+       jsr RDKEY
        brk
passed_text
        !text "PASSED", 13, 0

test
