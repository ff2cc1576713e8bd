; $FB1C: paddles, display modes, the bell, and moving about the text window.
; The screen routines keep X.

!zone screen

        +at PREAD - 2
.paddle_limit
        dey
        rts

; PREAD: returns paddle X's position in Y, one count to 11 cycles.
; ProDOS takes the first opcode for an ID byte.
        +here PREAD
        lda PADDLE_START
        ldy #0
        beq +
-       iny
        beq .paddle_limit
+       lda PADDLE0,x
        bmi -
        rts

; INIT: text page 1, with the whole screen as the window.
        +at INIT
        bit HIRES_OFF
        lda #0
        sta SAVED_P
; SETTXT1: the same, but the hi-res switch stays as it is.
        +here SETTXT1
        bit PAGE1
; SETTXT: text, with the whole screen as the window.
        +here SETTXT
        sta TEXT_ON
        lda #0
        beq SETWND
; SETGR: cleared lo-res graphics above a window of four rows.
        +here SETGR
        jsr CLRTOP
        bit MIXED_ON
        bit TEXT_OFF
        lda #ROWS - 4
; SETWND: a window of full width from row A down, with the cursor on its last row.
        +here SETWND
        sta WNDTOP
        jsr set_full_width
        lda #ROWS
        sta WNDBTM
        lda #ROWS - 1
        bne TABV

; TABV: moves the cursor to row A.
        +at TABV
        sta CV
        jmp VTABZ

; TITLE: clears the screen and shows the firmware's name.
        +here TITLE
        jmp show_title

; SETPWRC: makes the reset vector valid.
        +at SETPWRC
        lda #$A5
        eor SOFTEV+1
        sta PWREDUP
        rts

; VIDWAIT: VIDOUT, but at the end of a line Ctrl-S pauses until the next key.
        +here VIDWAIT
        cmp #KEY_RETURN
        bne .no_pause
        lda #CTRL + 'S'
        cmp KBD
        bne .new_line
        bit KBDSTRB
-       lda KBD
        bpl -
        cmp #CTRL + 'C'         ; left for the program to see
        beq .new_line
        bit KBDSTRB
.new_line
        jmp CR
.no_pause
        jmp put_character

; Makes the text window as wide as the screen. Keeps X and Y.
set_full_width
        lda #0
        sta WNDLFT
        lda #COLUMNS
!if IS_IIE {
        bit RD80VID
        bpl +
        asl
+
}
        sta WNDWDTH
        rts

        +at VERSION
        !byte VERSION_ID
        +at ZIDBYTE2
        !byte 0
        +here ZIDBYTE
        !byte REVISION_ID

; BASCALC: points BAS at the start of row A, and returns its low byte. Keeps Y.
        +here BASCALC
        sty BAS
        and #$1F
        tay
        lda row_high,y
        sta BAS+1
        lda row_low,y
        ldy BAS
        sta BAS
        rts

; BELL1: a tenth of a second at about 1 kHz. BELL2: Y half-waves of it.
BELL_HALF_WAVES = 192
BELL_DELAY      = 12
        +at BELL1
        +run_on_to BELL1_2
        ldy #BELL_HALF_WAVES
        +here BELL2
-       bit SPEAKER
        lda #BELL_DELAY
        jsr WAIT
        dey
        bne -
        rts

; STORADV: stores A at the cursor. ADVANCE: moves right, wrapping at the edge.
        +here STORADV
        ldy CH
        sta (BAS),y
        +here ADVANCE
        jmp .advance

; VIDOUT: sends A to the screen, acting on Return, line feed, backspace and bell.
        +at VIDOUT
        jmp put_character

.advance
        ldy CH
        iny
        sty CH
        cpy WNDWDTH
        bcs CR
        rts

; BS: moves left, or to the end of the row above.
        +at BS
        ldy CH
        bne .left
        ldy WNDWDTH
        dey
        sty CH
        +run_on_to UP
; UP: moves up, unless at the top of the window.
        ldy CV
        cpy WNDTOP
        beq VTAB
        dec CV
; VTAB, VTABZ: point BAS at the window's part of row CV, or of row A. Keep Y, and
; return the low byte of BAS.
        +here VTAB
        lda CV
        +here VTABZ
        jmp .select_row
.left   dec CH
        rts

; ESC1: performs the escape command A, from @ to F.
        +at ESC1
        jmp escape_command

.select_row
        jsr BASCALC
        clc
        lda WNDLFT
!if IS_IIE {
        bit RD80VID
        bpl +
        and #%11111110          ; two columns to an address
        lsr
+
}
        adc BAS
        sta BAS
        rts

; CLREOP: blanks from the cursor to the end of the window.
        +at CLREOP
        jmp clear_to_end

.home   lda WNDTOP
        sta CV
        jmp clear_window

; HOME: blanks the window and moves to its top left corner.
        +at HOME
        ldy #0
        sty CH
        beq .home

; CR: moves to the start of the next row. LF: moves down. Both scroll at the bottom.
        +at CR
        ldy #0
        sty CH
        +here LF
        ldy CV
        iny
        cpy WNDBTM
        bcc .down
        +run_on_to SCROLL
; SCROLL: moves the window's text up one row.
!if IS_IIE { +if_wide thunk_scroll }
        jsr is_full_height
        bne +
        jmp scroll_full_height
+       jmp scroll_window
.down   sty CV
        bcc VTAB

.clear_from_y
!if IS_IIE { +if_wide thunk_clear_line }
        lda #KEY_SPACE
        bne +
-       sta (BAS),y
        iny
+       cpy WNDWDTH
        bcc -
        rts

; CLREOL, CLEOLZ: blank the row from the cursor, or from column Y.
        +at CLREOL
        ldy CH
        +here CLEOLZ
        jmp .clear_from_y

; WAIT: takes (40 + 27A + 5A*A) / 2 cycles, the call included. Returns A = 0 and carry
; set; keeps X and Y.
        +at WAIT
        clc
        eor #$FF
        adc #1
        jmp .wait

; NXTA4, NXTA1: step A4 and A1, or A1 alone. Return carry set if A1 had reached A2.
        +at NXTA4
        jmp .step_both
        +at NXTA1
        jmp .step_a1

; HEADR: there is no cassette port.
        +at HEADR
        rts

; Counts from -n up to zero, and within that from each value up to zero.
.wait   pha
-       adc #1
        bcc -
        pla
        adc #0
        bcc .wait
        +same_page .wait
        rts

.step_both
        inc A4
        bne .step_a1
        inc A4+1
.step_a1
        lda A1+1
        cmp A2+1
        bne +
        lda A1
        cmp A2
+       inc A1
        bne +
        inc A1+1
+       rts

clear_window
        jsr is_full_height
        bne +
        lda WNDWDTH
        eor #COLUMNS
        ora WNDLFT
        bne +
!if IS_IIE { +if_wide thunk_clear_to_end }
        jmp clear_full_screen
+       jmp clear_to_end
