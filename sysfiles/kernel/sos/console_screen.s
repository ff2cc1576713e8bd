; The console's text memory. Page 1 holds 40 characters a row; page 2 holds their colours or, with
; 80 columns, the odd characters. Between calls, line_1 and line_2 point at the cursor's row.

PAGE_DISTANCE   = >(TEXT_PAGE_2 - TEXT_PAGE_1)

row_lows
        !for .row, 0, ROWS-1 { !byte <(.row % 8 * $80 + .row / 8 * 40) }
row_highs
        !for .row, 0, ROWS-1 { !byte >(TEXT_PAGE_1 + .row % 8 * $80) }

point_at_cursor
        ldx cursor_y
; Points line_1 and line_2 at row X. Keeps X and Y.
point_at_row
        lda row_lows,x
        sta line_1
        sta line_2
        lda row_highs,x
        sta line_1+1
        clc
        adc #PAGE_DISTANCE
        sta line_2+1
        rts

; Out: (source_1),Y is the character in column A of the line. Keeps X.
find_cell
        ldy line_1
        sty source_1
        ldy text_mode
        cpy #MODE_WIDE
        ldy line_1+1
        bcc @found
        lsr
        bcc @found
        ldy line_2+1
@found  sty source_1+1
        tay
        rts

; Puts A under the cursor.
store_character
        and #$7F
        ora normal_bit
        tax
        lda cursor_x
; Puts screen byte X in column A of the line, in the present colours.
store_cell
        jsr find_cell
        txa
        sta (source_1),y
        lda text_mode
        lsr                     ; MODE_COLOUR
        bcc @done
        lda colours
        sta (line_2),y
@done   rts

; The cursor that code 5 asks for shows between calls.
toggle_idle_cursor
        bit cursor_wanted
        bmi toggle_cursor
        rts

; Inverts the character under the cursor.
toggle_cursor
        lda cursor_x
        jsr find_cell
        lda (source_1),y
        eor #$80
        sta (source_1),y
        rts

; set_span, for the viewport's whole width.
viewport_span
        lda view_left
; Works out the bytes of each page that hold columns A to view_right.
set_span
        ldx view_right
        inx
        ldy text_mode
        cpy #MODE_WIDE
        bcs @wide
        sta span_start
        sta span_start+1
        stx span_end
        dey
        beq @second             ; MODE_COLOUR
        tax
@second stx span_end+1
        rts
@wide   lsr
        sta span_start+1
        adc #0
        sta span_start
        txa
        lsr
        sta span_end+1
        adc #0
        sta span_end
        rts

!macro blank_span .page, .line {
        ldy span_start + .page
        bpl .test
.byte   sta (.line),y
        iny
.test   cpy span_end + .page
        bcc .byte
}

!macro copy_span .page, .source, .line {
        ldy span_start + .page
        bpl .test
.byte   lda (.source),y
        sta (.line),y
        iny
.test   cpy span_end + .page
        bcc .byte
}

clear_line
        lda view_left
        sta cursor_x
clear_rest_of_line
        lda cursor_x
        jsr set_span
; Blanks the span of the line. Keeps X.
blank_line
        lda #' '
        ora normal_bit
        +blank_span 0, line_1
        ldy text_mode
        dey
        bne @second             ; not MODE_COLOUR
        lda colours
@second +blank_span 1, line_2
        rts

clear_viewport
        jsr cursor_home
clear_to_end
        jsr clear_rest_of_line
        jsr viewport_span
        ldx cursor_y
@row    cpx view_bottom
        bcs @done
        inx
        jsr point_at_row
        jsr blank_line
        jmp @row
@done   jmp point_at_cursor

; The cursor is on the bottom row.
scroll_up
        jsr viewport_span
        ldx view_top
@row    jsr point_at_row
        cpx view_bottom
        bcs blank_line
        inx
        jsr copy_row
        jmp @row

; The cursor is on the top row.
scroll_down
        jsr viewport_span
        ldx view_bottom
@row    jsr point_at_row
        cpx view_top
        beq blank_line
        dex
        jsr copy_row
        jmp @row

; Copies the span of row X to the line. Keeps X.
copy_row
        lda row_lows,x
        sta source_1
        sta source_2
        lda row_highs,x
        sta source_1+1
        clc
        adc #PAGE_DISTANCE
        sta source_2+1
        +copy_span 0, source_1, line_1
        +copy_span 1, source_2, line_2
        rts

shift_by        = first_argument
shift_column    = span_start
shift_step      = span_start + 1
shift_end       = span_end

; Moves the viewport's contents A columns to the right, or to the left if A is negative.
scroll_horizontally
        sta shift_by
        ldx view_top
@row    stx work_row
        jsr point_at_row
        ldx view_left           ; start at the side that they move towards
        ldy view_right
        lda #1
        bit shift_by
        bmi @start
        ldx view_right
        ldy view_left
        lda #$FF
@start  stx shift_column
        sty shift_end
        sta shift_step
@cell   jsr shift_cell
        lda shift_column
        tax
        clc
        adc shift_step
        sta shift_column
        cpx shift_end
        bne @cell
        ldx work_row
        cpx view_bottom
        inx
        bcc @row
        jmp point_at_cursor

; Fills shift_column from the cell shift_by to its left, or with a blank.
shift_cell
        lda colours
        pha
        lda #' '
        ora normal_bit
        tax
        lda shift_column
        sec
        sbc shift_by
        cmp view_left
        bcc @store
        cmp view_right
        beq @inside
        bcs @store
@inside jsr find_cell
        lda (source_1),y
        tax
        lda (line_2),y
        sta colours
@store  lda shift_column
        jsr store_cell
        pla
        sta colours
        rts
