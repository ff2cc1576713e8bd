; PRINT, and the text screen.

FIELD_WIDTH = 16

!macro do_print {
.after_value
        jsr CHRGOT
do_print
        beq print_return
.item   cmp #';'
        beq .separator
        cmp #','
        beq .comma
        cmp #TOKEN_TAB
        beq .spaces
        cmp #TOKEN_SPC
        beq .spaces
        jsr evaluate
        bit IS_STRING
        bmi +
        jsr print_number
        jmp .after_value
+       jsr print_string
        jmp .after_value
.comma  jsr next_field
        jmp .separator
.spaces jsr print_spaces
.separator
        jsr CHRGET
        bne .item
        rts

; These keep X and Y.
print_return
        lda #RETURN
        !byte OP_BIT_ABS
print_question_mark
        lda #'?'
        !byte OP_BIT_ABS
print_blank
        lda #' '
        jmp print_character
}

; Prints A, at the pace that SPEED has set. Keeps A's low seven bits, X and Y.
!macro print_character {
print_character
        ora #HI
        cmp #KEY_SPACE
        bcc +
        ora FLASH_BIT
+       jsr COUT                ; with nothing pushed: see next_statement
        pha
        lda DELAY
        jsr WAIT
        pla
        and #$7F
        rts
}

; Acts on a comma. The enhanced IIe prints spaces, where earlier models move the cursor.
!macro next_field {
next_field
        lda CH
!if IS_65C02 {
        bit RD80VID
        bpl +
        cmp #2 * COLUMNS - 7
        bcc .fits
+
}
        cmp #COLUMNS - FIELD_WIDTH
        bcc .fits
        jmp print_return
.fits
!if IS_65C02 {
        and #FIELD_WIDTH - 1
        eor #FIELD_WIDTH - 1
        tax
        inx
        jmp print_blanks
} else {
        ora #FIELD_WIDTH - 1
        adc #1
        sta CH
        rts
}
}

; TAB( or SPC(, whose token is in A. Leaves TXTPTR on the closing bracket.
!macro print_spaces {
print_spaces
        pha
        jsr evaluate_next_byte
        cmp #')'
        beq +
        jmp syntax_error
+       pla
        cmp #TOKEN_TAB
        bne +
        dex
        txa
        sbc CH
        bcc .done
        tax
+       txa
        beq .done
; Prints X spaces.
print_blanks
        jsr print_blank
        dex
        bne print_blanks
.done   rts
}

; Prints the string in FAC, and releases it.
!macro print_string {
print_string
        jsr release
        tax
        beq .done
        ldy #0
-       lda (INDEX),y
        jsr print_character
        iny
        dex
        bne -
.done   rts
}

!macro print_line_number {
print_line_number
        lda LINE+1
        ldx LINE
; Prints A (high) and X (low) in decimal.
print_word
        stx FAC
        ldy FAC
        jsr load_word
        jsr normalise
print_number
        jsr format_number
; Prints the text at A (low) and Y (high), up to a 0 or a quote.
print_text
        sty INDEX+1
        sta INDEX
        ldy #0
-       lda (INDEX),y
        beq .done
        cmp #QUOTE
        beq .done
        jsr print_character
        iny
        bne -
.done   rts
}

!macro fn_pos {
fn_pos  jsr discard_value
        ldy CH
        jmp float_y
}

; A column past the right edge is on a later row.
!macro do_htab {
do_htab jsr evaluate_byte
        dex
.fit    txa
!if IS_65C02 {
        bit RD80VID
        bpl .narrow
        cmp #2 * COLUMNS
        bcc .set
        sbc #COLUMNS
.narrow
}
        cmp #COLUMNS
        bcc .set
        sbc #COLUMNS
        tax
        jsr print_return
        jmp .fit
.set    sta CH
!if IS_IIE { sta OURCH }
        rts
}

!macro do_vtab {
do_vtab jsr evaluate_byte
        dex
        txa
        cpx #ROWS
        bcs +
        jmp TABV
+       jmp illegal_quantity
}

!macro do_normal {
        +here NORMAL
do_normal
        lda #$FF
        bmi +
        +here INVERSE
do_inverse
        lda #$3F
+       ldx #0
        jmp set_video
        +at FLASH
do_flash
        ldx #$40
        lda #$7F
set_video
        stx FLASH_BIT
        sta INVFLG
        rts
}

!macro do_speed {
do_speed
        jsr evaluate_byte
        lda #0
        sec
        sbc FAC + WORD_LOW
        sta DELAY
        rts
}

!macro do_pr {
do_pr   jsr evaluate_byte
        txa
        jmp OUTPORT
}

!macro do_in {
do_in   jsr evaluate_byte
        txa
        jmp INPORT
}
