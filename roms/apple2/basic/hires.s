; High-resolution graphics.
;
; The cursor is DOT_ROW, DOT_COLUMN and DOT_MASK, and routines that move it also keep the
; column in Y. Lines note their ends in HIRES_X and HIRES_Y; shapes move only the cursor.

HIRES_WIDTH  = 280
HIRES_HEIGHT = 192
DOTS_IN_BYTE = 7
SCAN_LINE    = %00011100        ; of a row's address, in its high byte
NEXT_SCAN_LINE = %00000100
PAGE_1_HIGH  = $20
PAGE_2_HIGH  = $40

!macro do_hgr2 {
        +here HGR2
do_hgr2 lda #PAGE_2_HIGH
        sta MIXED_OFF
        sta PAGE2
        bne +
        +here HGR
do_hgr  lda #PAGE_1_HIGH
        sta MIXED_ON
        sta PAGE1
+       sta HIRES_PAGE
        sta HIRES_ON
        sta TEXT_OFF
        +here HCLR
        lda #0
        +here HFILL
        sta DOT_COLOUR
        +here BKGND
        jmp fill_page
}

; Fills the page with DOT_COLOUR. Returns A = Y = 0, and keeps X.
!macro fill_page {
fill_page
        ldy #0
        sty SHAPE
        lda HIRES_PAGE
        sta SHAPE+1
-       lda DOT_COLOUR
        sta (SHAPE),y
        +shift_stripes
        iny
        bne -
        inc SHAPE+1
        lda SHAPE+1
        and #PAGE_1_HIGH - 1
        bne -
        rts
}

; Keeps X and Y.
!macro shift_colour {
shift_colour
        lda DOT_COLOUR
        +shift_stripes
        rts
}

; Moves the cursor to X (low) and Y (high) across, and A down.
!macro position {
position
        stx HIRES_X
        sty HIRES_X+1
        sta HIRES_Y
        jsr select_hires_row
        tya
        lsr
        txa
        ldy #-1
        bcc .divide
        ldy #256 / DOTS_IN_BYTE - 1
        adc #256 % DOTS_IN_BYTE - 1
.divide sec
-       iny
        sbc #DOTS_IN_BYTE
        bcs -
        sty DOT_COLUMN
        tax
        lda .masks + DOTS_IN_BYTE - 256,x
        sta DOT_MASK
        lda HIRES_COLOUR
        sta DOT_COLOUR
        tya
        lsr
        bcc +
        jsr shift_colour
+       lda DOT_COLOUR
        rts
.masks  !for .dot, 0, DOTS_IN_BYTE - 1 { !byte $80 + (1 << .dot) }
}

; Points DOT_ROW at row A. A row's bits ttcccsss give a third of the screen, a cell and a
; scan line, and its address is page + s * $400 + c * $80 + t * 40. Keeps X and Y.
!macro select_hires_row {
select_hires_row
        pha
        lsr
        and #%01100000
        sta DOT_ROW
        lsr
        lsr
        ora DOT_ROW
        asl
        sta DOT_ROW
        pla
        pha
        and #%00000111
        asl
        asl
        ora HIRES_PAGE
        sta DOT_ROW+1
        pla
        lsr
        lsr
        lsr
        lsr
        ror DOT_ROW
        and #%00000011
        ora DOT_ROW+1
        sta DOT_ROW+1
        rts
}

; The reverse: returns the cursor's row in A. Keeps X and Y.
!macro cursor_row {
.ROW = WORK
cursor_row
        lda DOT_ROW
        asl
        and #%11000000
        sta .ROW
        lda DOT_ROW+1
        rol
        asl
        asl
        asl
        and #%00111000
        ora .ROW
        sta .ROW
        lda DOT_ROW+1
        lsr
        lsr
        and #%00000111
        ora .ROW
        rts
}

; Sets HIRES_X and HIRES_Y from the cursor.
!macro locate_cursor {
locate_cursor
        jsr cursor_row
        sta HIRES_Y
        lda #0
        sta HIRES_X
        sta HIRES_X+1
        ldx #HIRES_X
        ldy #DOTS_IN_BYTE
-       lda DOT_COLUMN
        jsr add_to_word
        dey
        bne -
        lda DOT_MASK
        dey
-       iny
        lsr
        bcc -
        tya
        jmp add_to_word
}

; As position, and plots there.
!macro plot_at {
        +here HPLOT
plot_at jsr position
        +here HPLOT1
        lda (DOT_ROW),y
        eor DOT_COLOUR
        and DOT_MASK
; Changes the bits of A at the cursor.
flip_dot
        eor (DOT_ROW),y
        sta (DOT_ROW),y
        rts
}

; Moves the cursor one dot in direction A: 0 up, 1 right, 2 down, 3 left; higher bits are
; ignored. It wraps round at the screen's edges. All of these keep X.
!macro step {
step    lsr
        bcs .across
        lsr
        bcs step_down
step_up lda DOT_ROW+1
        and #SCAN_LINE
        beq +
        lda DOT_ROW+1
        sec
        sbc #NEXT_SCAN_LINE
        sta DOT_ROW+1
        rts
+       jsr cursor_row
        bne +
        lda #HIRES_HEIGHT
+       sec
        sbc #1
        jmp select_hires_row

step_down
        lda #NEXT_SCAN_LINE
        clc
        adc DOT_ROW+1
        sta DOT_ROW+1
        and #SCAN_LINE
        beq +
        rts
+       jsr cursor_row          ; the top of the same cell
        clc
        adc #8
        cmp #HIRES_HEIGHT
        bne +
        lda #0
+       jmp select_hires_row

.across lsr
        bcs step_left
step_right
        lda DOT_MASK
        asl
        bpl .set_mask
        lda #%00000001
        iny
        cpy #COLUMNS
        bcc .new_column
        ldy #0
        bpl .new_column

step_left
        lda DOT_MASK
        and #$7F
        lsr
        bcc .set_mask
        lda #%01000000
        dey
        bpl .new_column
        ldy #COLUMNS - 1
.new_column
        sty DOT_COLUMN
        jsr .set_mask
        jmp shift_colour
.set_mask
        ora #$80
        sta DOT_MASK
        rts
}

RUN_ACROSS = HIRES_WORK         ; the line's width
RUN_DOWN   = HIRES_WORK + 2     ; and height
HEADING    = HIRES_WORK + 3     ; bit 7: downwards. Bit 6: rightwards
BALANCE    = HIRES_WORK + 4     ; not negative when the next step is across
DOT_COUNT  = WORK + 1           ; counts up to zero

; Draws A (low) and X (high) dots to the right, and Y down, from the cursor.
!macro line_by {
line_by pha
        lda #0
        sta HIRES_Y
        sta HIRES_X+1
        sta HIRES_X
        pla
        jmp line_to
}

; Draws from the last point to A (low) and X (high) across, and Y down. Each step is along
; one axis only.
!macro line_to {
line_to pha
        sec
        sbc HIRES_X
        sta RUN_ACROSS
        pla
        sta HIRES_X
        txa
        sbc HIRES_X+1
        stx HIRES_X+1
        ror HEADING
        bmi +
        eor #$FF
        tax
        lda RUN_ACROSS
        eor #$FF
        sta RUN_ACROSS
        txa
        inc RUN_ACROSS
        bne +
        clc
        adc #1
+       sta RUN_ACROSS+1
        tax
        tya
        sec
        sbc HIRES_Y
        sty HIRES_Y
        ror HEADING
        bmi +
        eor #$FF
        clc
        adc #1
+       sta RUN_DOWN
        clc
        adc RUN_ACROSS
        eor #$FF
        sta DOT_COUNT
        txa
        adc #0
        eor #$FF
        sta DOT_COUNT+1
        stx BALANCE+1
        ldy DOT_COLUMN
        lda RUN_ACROSS
        sta BALANCE
        jmp trace_line
}

!macro trace_line {
.across bit HEADING
        bvs +
        jsr step_left
        jmp trace_line
+       jsr step_right
trace_line
        lda BALANCE
        sec
        sbc RUN_DOWN
        sta BALANCE
        bcs .dot
        dec BALANCE+1
.dot    lda DOT_COLOUR
        eor (DOT_ROW),y
        and DOT_MASK
        eor (DOT_ROW),y
        sta (DOT_ROW),y
        inc DOT_COUNT
        bne +
        inc DOT_COUNT+1
        beq .done
+       bit BALANCE+1
        bpl .across
        bit HEADING
        bmi +
        jsr step_up
        jmp ++
+       jsr step_down
++      lda BALANCE
        clc
        adc RUN_ACROSS
        sta BALANCE
        lda BALANCE+1
        adc RUN_ACROSS+1
        sta BALANCE+1
        jmp .dot
.done   rts
}

; Reads X,Y into the registers that position takes.
!macro read_point {
read_point
        jsr evaluate_address
        cpy #<HIRES_WIDTH
        sbc #>HIRES_WIDTH
        bcs .illegal
        jsr evaluate_comma_and_byte
        txa
        ldx LINNUM
        ldy LINNUM+1
        cmp #HIRES_HEIGHT
        bcs .illegal
        rts
.illegal
        jmp illegal_quantity
}

!macro do_hplot {
do_hplot
        cmp #TOKEN_TO
        beq .more
        jsr read_point
        jsr plot_at
.more   lda #TOKEN_TO
        jsr accept
        bne .done
        jsr read_point
        tay
        txa
        ldx LINNUM+1
        jsr line_to
        jmp .more
.done   rts
}

!macro do_hcolor {
        +here HCOLOR
do_hcolor
        jsr evaluate_byte
        +here SETHCOL
        cpx #8
        bcs .illegal
        +here SETHCOL1
        lda .colours,x
        jmp set_hires_colour
        +here COLOUR_TABLE
.colours
        !byte $00, $2A, $55, $7F, $80, $AA, $D5, $FF
.illegal
        jmp illegal_quantity
set_hires_colour
        sta HIRES_COLOUR
        rts
}
