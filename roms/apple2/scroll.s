; $F8E9: row addresses, hexadecimal output and scrolling.

!zone scroll

LAST_ROW = TEXT + 7 * $80 + 2 * COLUMNS

row_low
        +row_low_bytes
row_high
        +row_high_bytes

; Prints the tools' message A.
print_message
        ldy #0
-       pha
        ldx #TOOL_MESSAGE
        jsr call_tool
        beq +
        ora #HI
        jsr COUT
        pla
        iny
        bne -
+       pla
        rts

; PRNTYX, PRNTAX, PRNTX: print Y and X, A and X, or X alone in hexadecimal.
        +at PRNTYX
        tya
        +here PRNTAX
        jsr PRBYTE
        +here PRNTX
        txa
        jmp PRBYTE

; PRBLNK, PRBL2: print three spaces, or X spaces. Return X = 0.
        +here PRBLNK
        ldx #3
        +here PRBL2
-       jsr print_space
        dex
        bne -
        rts

; PCADJ: returns PC + LENGTH + 1 in A (low) and Y (high).
        +at PCADJ
        ldy PC+1
        lda PC
        sec
        adc LENGTH
        bcc +
        iny
+       rts

; Returns Z set if the window is as tall as the screen.
is_full_height
        lda WNDBTM
        eor #ROWS
        ora WNDTOP
        rts

; Moves a window of full height up one row, a column at a time, at 9 cycles a character
; where pointers would take 16. Keeps X.
scroll_full_height
        lda WNDLFT
        clc
        adc WNDWDTH
        tay
.column dey
        !for .row, 1, ROWS - 1 {
                lda TEXT + (.row & 7) * $80 + (.row >> 3) * COLUMNS,y
                sta TEXT + ((.row - 1) & 7) * $80 + ((.row - 1) >> 3) * COLUMNS,y
        }
        lda #KEY_SPACE
        sta LAST_ROW,y
        cpy WNDLFT
        beq +
        jmp .column
+       lda #<LAST_ROW          ; programs fill the new row through BAS2
        sta BAS2
        lda #>LAST_ROW
        sta BAS2+1
        ldy WNDWDTH
        jmp VTAB

; Blanks the whole screen, sparing the eight bytes after every third row, which belong
; to the slots. Keeps X.
clear_full_screen
        lda #KEY_SPACE
        ldy #3 * COLUMNS - 1
-       !for .group, 0, 7 { sta TEXT + .group * $80,y }
        dey
        bpl -
        jmp VTAB

; Keeps X and Y.
print_space
        lda #KEY_SPACE
        jmp COUT
