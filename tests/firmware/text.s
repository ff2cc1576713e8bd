; The text routines. The test types `AB`, left arrow, `C`, Return; then `Z`; then a line
; that Ctrl-X cancels, and one copied from the screen with Escape and the right arrow.

!source "tests/firmware/boot.inc"

        +expect_word CSW, COUT1
        +expect_word KSW, KEYIN
        +expect_word WNDLFT, 40 * 256
        +expect_word WNDTOP, 24 * 256

        lda #22
        jsr BASCALC
        +expect_word BAS, ROW_22

; Clearing spares the slots' bytes.
        +set ROW_23 + 39, HI + 'X'
        +set ROW_23 + 40, $55
        ldx #$12
        jsr HOME
        +expect_x $12
        +expect_cursor 0, 0
        +expect ROW_23 + 39, KEY_SPACE
        +expect ROW_23 + 40, $55

        ldy #$34
        +print 'A'
        +expect_a HI + 'A'
        +expect_x $12
        +expect_y $34
        jsr SETINV
        +print 'B'
        ldy #$7F
        jsr SETIFLG
        +print 'C'
        jsr SETNORM
        +print 1
        +expect_cursor 3, 0
        +expect ROW_0, HI + 'A'
        +expect ROW_0 + 1, 'B' & $3F
        +expect ROW_0 + 2, 'C'

        +move_to 39, 1
        +print 'D'
        +expect_cursor 0, 2
        +print KEY_LEFT
        +expect_cursor 39, 1
        +print KEY_DOWN
        +expect_cursor 39, 2
        jsr UP
        jsr UP
        jsr UP
        +expect_cursor 39, 0
        jsr ADVANCE
        +expect_cursor 0, 1

        +move_to 5, 23
        +print 'E'
        jsr CROUT
        +expect_cursor 0, 23
        +expect ROW_0 + 39, HI + 'D'
        +expect ROW_22 + 5, HI + 'E'
        +expect ROW_23 + 5, KEY_SPACE

        +move_to 6, 22
        jsr CLREOL
        +expect ROW_22 + 5, HI + 'E'
        +move_to 39, 0
        jsr CLREOP
        +expect_cursor 39, 0
        +expect ROW_0 + 39, KEY_SPACE
        +expect ROW_22 + 5, KEY_SPACE

; A window of three columns and two rows wraps and scrolls within itself.
        +set ROW_2 + 9, HI + '#'
        +set ROW_2 + 13, HI + '#'
        +set_word WNDLFT, 3 * 256 + 10
        +set_word WNDTOP, 3 * 256 + 1
        jsr HOME
        !for .letter, 'A', 'G' { +print .letter }
        +expect_cursor 1, 2
        +expect ROW_1 + 10, HI + 'D'
        +expect ROW_1 + 12, HI + 'F'
        +expect ROW_2 + 10, HI + 'G'
        +expect ROW_2 + 11, KEY_SPACE
        +expect ROW_2 + 9, HI + '#'
        +expect ROW_2 + 13, HI + '#'
        +expect ROW_1 + 9, KEY_SPACE
        jsr INIT
        +expect_word WNDLFT, 40 * 256
        +expect CV, 23

        jsr HOME
        lda #$9A
        jsr PRBYTE
        lda #$F0
        jsr PRHEX
        jsr PRBLNK
        lda #$1F
        ldx #$C5
        jsr PRNTAX
        ldx #hex_end - hex - 1
-       lda hex,x
        ora #HI
        cmp ROW_0,x
        +expect_z
        dex
        bpl -

        +set PROMPT, HI + '?'
        jsr GETLNZ
        +expect_x 2
        +expect_word IN, (HI + 'C') * 256 + HI + 'A'
        +expect IN + 2, KEY_RETURN
        +expect ROW_1, HI + '?'
        +expect ROW_1 + 3, KEY_SPACE
        +set_word RND, 0
        ldx #$56
        jsr RDKEY
        +expect_a HI + 'Z'
        +expect_x $56
        lda RND
        ora RND+1
        bne +
        brk
+       jsr GETLN
        +expect_x 2
        +expect_word IN, (HI + 'C') * 256 + HI + 'A'

        lda #5
        jsr OUTPORT
        lda #2
        jsr INPORT
        ldx CSW+1
        stx A1
        ldx KSW+1
        stx A1+1
        jsr SETVID
        jsr SETKBD
        +expect_word A1, $C2C5
        +expect_word CSW, COUT1
        +expect_word KSW, KEYIN
        jmp passed

hex     !text "9A0   1FC5 "
hex_end
end
