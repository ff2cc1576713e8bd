; The 80-column firmware's screen routines, which also serve its 40-column mode.
; In 80 columns the even ones are in auxiliary memory, which PAGE2 maps in; the slots'
; bytes of the text page are out of reach meanwhile. None keeps X or Y.

!zone wide_screen

select_cursor_row
        lda CV
; Points BAS at the window's part of row A.
.select_row
        and #$1F
        tay
        lda .row_high,y
        sta BAS+1
        lda WNDLFT
        bit RD80VID
        bpl +
        lsr
+       clc
        adc .row_low,y
        sta BAS
        rts

; Maps in the cursor's bank and returns its offset from BAS in Y.
.select_cell
        lda CH
        bit RD80VID
        bpl +
        lsr
        bcs +
        bit PAGE2
+       tay
        rts

; Returns the screen code at the cursor in A.
get_cell
        jsr .select_cell
        lda (BAS),y
        bit PAGE1
        rts

; Stores screen code A at the cursor.
put_cell
        tax
        jsr .select_cell
        txa
        sta (BAS),y
        bit PAGE1
        rts

; Moves back one column, or to the end of the row above.
cursor_left
        dec CH
        bpl .done
        ldy WNDWDTH
        dey
        sty CH
cursor_up
        lda WNDTOP
        cmp CV
        bcs .done
        dec CV
        jmp select_cursor_row

cursor_right
        inc CH
        ldy CH
        cpy WNDWDTH
        bcc .done
        ldy #0
        sty CH
cursor_down
        ldy CV
        iny
        cpy WNDBTM
        bcs scroll_up
        sty CV
        jmp select_cursor_row
.done   rts

scroll_up
        ldx WNDTOP
        txa
        jsr .select_row
-       inx
        cpx WNDBTM
        bcs .blank_new_row
        jsr .pull_row
        jmp -

scroll_down
        ldx WNDBTM
        dex
        txa
        jsr .select_row
-       cpx WNDTOP
        beq .blank_new_row
        dex
        jsr .pull_row
        jmp -

.blank_new_row
        ldy #0
        jsr wide_clear_from
        jmp select_cursor_row

; Copies row X over the row at BAS, and leaves BAS at row X. Keeps X.
.pull_row
        lda BAS+1
        sta BAS2+1
        lda BAS
        sta BAS2
        txa
        jsr .select_row
        lda WNDWDTH
        bit RD80VID
        bpl .copy
        clc
        adc #1
        lsr
        bit PAGE2
        jsr .copy
        bit PAGE1
        lda WNDWDTH
        lsr
.copy   tay
        bpl +
-       lda (BAS),y
        sta (BAS2),y
+       dey
        bpl -
        rts

wide_clear_to_end
        ldy CH
        jsr wide_clear_from
        lda CV
-       clc
        adc #1
        cmp WNDBTM
        bcs +
        pha
        jsr .select_row
        ldy #0
        jsr wide_clear_from
        pla
        jmp -
+       jmp select_cursor_row

; Blanks the row at BAS from column Y on, in inverse if output is.
wide_clear_from
        lda WNDWDTH
        bit RD80VID
        bpl .fill
        tya
        pha
        iny
        ldx WNDWDTH
        inx
        bit PAGE2
        jsr .fill_half
        bit PAGE1
        pla
        tay
        ldx WNDWDTH
.fill_half
        tya
        lsr
        tay
        txa
        lsr
; Blanks offsets Y up to A.
.fill   sta BAS2
        lda INVFLG
        and #HI
        ora #' '
        bne +
-       sta (BAS),y
        iny
+       cpy BAS2
        bcc -
        rts

; Points BAS at the start of row X.
.select_whole_row
        lda .row_low,x
        sta BAS
        lda .row_high,x
        sta BAS+1
        rts

; Maps in the bank of 80-column position BAS2, and returns its offset in Y. Keeps A.
.select_column
        pha
        lda BAS2
        lsr
        tay
        pla
        bcs +
        bit PAGE2
+       rts

; Spreads 40 columns of text over the left half of the 80-column screen. The rows wait
; on the stack, since source and destination overlap.
widen_screen
        ldx #ROWS - 1
.widen  jsr .select_whole_row
        ldy #COLUMNS - 1
-       lda (BAS),y
        pha
        dey
        bpl -
        iny
        sty BAS2
-       lda BAS2
        cmp #COLUMNS
        lda #KEY_SPACE
        bcs +
        pla
+       jsr .select_column
        sta (BAS),y
        bit PAGE1
        inc BAS2
        lda BAS2
        cmp #2 * COLUMNS
        bne -
        dex
        bpl .widen
        rts

; The reverse. Going from right to left, no character is overwritten before it is read.
narrow_screen
        ldx #ROWS - 1
.narrow jsr .select_whole_row
        lda #COLUMNS - 1
        sta BAS2
-       jsr .select_column
        lda (BAS),y
        bit PAGE1
        ldy BAS2
        sta (BAS),y
        dec BAS2
        bpl -
        dex
        bpl .narrow
        rts

.row_low
        +row_low_bytes
.row_high
        +row_high_bytes
        !if * > RELEASE_C800 { !error "the 80-column firmware is too long" }
