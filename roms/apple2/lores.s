; $F800: low-resolution graphics. A text byte holds two dots, the even row's in its
; low half. Every routine keeps X.

!zone lores

; PLOT: draws a dot in COLOR at row A, column Y. Keeps Y.
        +here PLOT
        jsr select_dot_row
        jmp PLOT1

; PLOT0: the same on the text row last used, in its lower half if carry is set.
        +here PLOT0
        lda #$F0
        bcs +
        lda #$0F
+       sta MASK
; PLOT1: the same, on the row last used.
        +here PLOT1
        lda COLOR
        eor (GBAS),y
        and MASK
        eor (GBAS),y
        sta (GBAS),y
        rts

; HLINE: draws row A from column Y to column H2.
        +at HLINE
        jsr select_dot_row
        dey
-       iny
        jsr PLOT1
        cpy H2
        bcc -
        rts

; VLINE: draws column Y from row A to row V2. Keeps Y.
        +at VLINE
        jmp draw_column

; CLRSCR, CLRTOP: clear all 48 rows, or the top 40. COLOR becomes black.
        +at CLRSCR
        lda #ROWS - 1
        bne +
        +here CLRTOP
        lda #ROWS - 5
+       jmp clear_rows_to_black

; GBASCALC: points GBAS at text row A. Keeps Y.
        +at GBASCALC
        sty GBAS
        and #$1F
        tay
        lda row_high,y
        sta GBAS+1
        lda row_low,y
        ldy GBAS
        sta GBAS
        rts

; NXTCOL: adds 3 to the colour. SETCOL: sets the colour to A.
        +at NXTCOL
        clc
        lda #3
        adc COLOR
        +here SETCOL
        jmp set_colour

; SCRN: returns in A the colour at row A, column Y. Keeps Y.
        +at SCRN
        jsr select_dot_row
        lda (GBAS),y
        +run_on_to SCRN2
; SCRN2: returns the high half of A if carry is set, otherwise the low half.
        bcc +
        +here HIGH_DIGIT
        jmp high_half
+       and #$0F
        rts

; INSDS2: sets LENGTH for the opcode at (PC,X); INSDS2A, for the one in A.
        +at INSDS2
        lda (PC,x)
        +here INSDS2A
        jmp decode_opcode

; Sets GBAS and MASK for dot row A. Returns carry set if the row is odd. Keeps Y.
select_dot_row
        pha
        lsr
        jsr GBASCALC
        pla
        lsr
        lda #$F0
        bcs +
        lda #$0F
+       sta MASK
        rts

draw_column
        pha
        jsr PLOT
        pla
        cmp V2
        bcs +
        adc #1
        bcc draw_column
+       rts

; Clears text rows A down to 0 to black.
clear_rows_to_black
        sta V2
--      lda V2
        jsr GBASCALC
        lda #0
        ldy #COLUMNS - 1
-       sta (GBAS),y
        dey
        bpl -
        dec V2
        bpl --
        sta COLOR
        rts

; INSTDSP: disassembles the instruction at PC.
        +at INSTDSP
        jmp list_instruction

set_colour
        asl
        asl
        asl
        asl
        sta COLOR
        jsr high_half
        ora COLOR
        sta COLOR
        rts

; Out: A = its own high four bits. Keeps X and Y.
high_half
        lsr
        lsr
        lsr
        lsr
        rts
