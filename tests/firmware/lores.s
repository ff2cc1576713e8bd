; The low-resolution graphics routines.

!source "tests/firmware/boot.inc"

!macro expect_dot .column, .row, .colour {
        ldy #.column
        lda #.row
        jsr SCRN
        +expect_a .colour
}

        jsr HOME
        jsr SETGR
        +expect WNDTOP, 20
        +expect ROW_19 + 39, 0
        +expect ROW_20, KEY_SPACE

        lda #$F9
        jsr SETCOL
        +expect COLOR, $99
        ldx #$12
        ldy #7
        lda #3
        jsr PLOT
        +expect_x $12
        +expect_y 7
        +expect ROW_1 + 7, $90
        jsr NXTCOL
        lda #2
        jsr PLOT
        +expect ROW_1 + 7, $9C
        +expect_dot 7, 2, 12
        +expect_dot 7, 3, 9

        +set H2, 20
        ldy #10
        lda #39
        jsr HLINE
        +expect_dot 9, 39, 0
        +expect_dot 10, 39, 12
        +expect_dot 20, 39, 12
        +expect_dot 21, 39, 0
        +expect_dot 15, 38, 0

        +set V2, 16
        ldy #39
        lda #5
        jsr VLINE
        +expect_dot 39, 4, 0
        +expect_dot 39, 5, 12
        +expect_dot 39, 16, 12
        +expect_dot 39, 17, 0

        lda #22
        jsr GBASCALC
        +expect_word GBAS, ROW_22

        jsr CLRTOP
        +expect_dot 10, 39, 0
        +expect ROW_20, KEY_SPACE
        jsr CLRSCR
        +expect ROW_23 + 39, 0
        jsr SETTXT
        +expect WNDTOP, 0
        jmp passed
end
