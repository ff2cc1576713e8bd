; From typed text to tokens, and back.

KEYWORD      = INDEX            ; points into a table of marked words
TOKEN        = SCRATCH
TOKENS_MADE  = SCRATCH + 1
VERBATIM     = SCRATCH + 2      ; TOKEN_DATA or TOKEN_REM while in one, EOR IN_QUOTES
WORD_START   = SCRATCH + 3
IN_QUOTES    = $40

; Turns the text at TXTPTR, which is in IN, into tokens from the start of IN. TOKENS_MADE
; counts them, and their closing 0.
!macro tokenise {
tokenise
        ldx TXTPTR
        lda #0
        sta TOKENS_MADE
.state  sta VERBATIM
.next   lda IN,x
        inx
        ldy VERBATIM
        bne .put
        cmp #' '
        beq .next
        jsr match_keyword
.put    ldy TOKENS_MADE
        sta IN,y
        inc TOKENS_MADE
        tay
        beq .end
        cmp #TOKEN_DATA
        beq .state
        cmp #TOKEN_REM
        beq .state
        lda VERBATIM
        cpy #QUOTE
        bne +
        eor #IN_QUOTES
+       cpy #':'
        bne .state
        eor #TOKEN_DATA
        beq .state
        bne .next
.end    ldy TOKENS_MADE         ; a typed line is followed by the link that ends a program
        sta IN+1,y
        rts
}

; In:  A = the character before IN,X.
; Out: A = the token of the first keyword that starts there, with X past it; or else the
;      character, in upper case.
!macro match_keyword {
.INITIAL = WORK
match_keyword
        cmp #'?'
        bne +
        lda #TOKEN_PRINT
        rts
+       dex
        stx WORD_START
        eor #'0'
        cmp #12                 ; no keyword starts with a digit, : or ;
        bcc .none
        jsr .read
        ora #HI
        sta .INITIAL
        jsr first_keyword
.try    lda (KEYWORD),y
        cmp .INITIAL
        bne .differs
        ldx WORD_START
-       jsr .read
        cmp #' '
        beq -
        eor (KEYWORD),y
        asl
        bne .differs
        iny
        lda (KEYWORD),y
        bpl -
        lda TOKEN
        cmp #TOKEN_AT
        bne .done
        jsr .read               ; ATN, and A TO, are not AT
        dex
        lsr
        cmp #'N' / 2
        !if 'N' / 2 != 'O' / 2 { !error "N and O must differ only in bit 0" }
        beq .differs
        lda #TOKEN_AT
        rts
.differs
        jsr next_keyword
        cmp #TOKEN_MID + 1
        bcc .try
.none   ldx WORD_START
.read   lda IN,x
        inx
        cmp #'a'
        bcc .done
        cmp #'z' + 1
        bcs .done
        and #%11011111
.done   rts
}

; Point KEYWORD at the first or the next keyword. Return its token in A and TOKEN, and
; Y = 0. Keep X.
!macro first_keyword {
first_keyword
        lda #<(keywords - 1)
        sta KEYWORD
        lda #>(keywords - 1)
        sta KEYWORD+1
        lda #TOKEN_END - 1
        sta TOKEN
next_keyword
        ldy #0
-       +increment KEYWORD
        lda (KEYWORD),y
        bpl -
        inc TOKEN
        lda TOKEN
        rts
}

; Prints the marked word at A bytes past KEYWORD. Keeps X.
!macro print_marked {
print_marked
        tay
        lda (KEYWORD),y
-       jsr print_character
        iny
        lda (KEYWORD),y
        bpl -
        rts
}

LIST_MARGIN = 33
LIST_INDENT = 5
LIST_PLACE  = TARGET

!macro do_list {
do_list jsr read_range
        bne .ignore
        lda LINNUM
        ora LINNUM+1
        bne .line
        dec LINNUM+1            ; no last line was given
.line   jsr print_return
        ldy #LINK + 1
        lda (FOUND),y
        beq .ignore
        jsr check_interrupt
        iny
        lda (FOUND),y
        tax
        iny
        cpx LINNUM
        bne +
        clc                     ; the last line is included
+       lda (FOUND),y
        sbc LINNUM+1
        bcc +
        jmp print_return
+       jsr list_line
        jsr follow_link
        jmp .line
.ignore rts
}

; Prints the line at FOUND, whose number's low byte is in X.
!macro list_line {
list_line
!if IS_65C02 { jsr print_blank }
        ldy #LINE_NUMBER + 1
        sty LIST_PLACE
        lda (FOUND),y
        jsr print_word
.blank  lda #' '
.plain  jsr print_character
        lda CH
!if IS_65C02 {
        bit RD80VID
        bpl +
        sec
        sbc #COLUMNS
        bcc .next
+
}
        cmp #LIST_MARGIN
        bcc .next
        jsr print_return
        lda #LIST_INDENT
        sta CH
.next   inc LIST_PLACE
        ldy LIST_PLACE
        beq .done
        lda (FOUND),y
        beq .done
        bpl .plain
        sta WORD_START
        jsr print_blank
        jsr first_keyword
        bne +
-       jsr next_keyword
+       cmp WORD_START
        bne -
        tya
        jsr print_marked
        jmp .blank
.done   rts
}
