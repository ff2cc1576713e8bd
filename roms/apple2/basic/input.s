; INPUT, GET and READ, which differ only in where their items come from. ITEM_TEXT is on
; the character before the next item, and changes places with TXTPTR while one is read.

FROM_REPLY = %00000000          ; values of READING
FROM_KEY   = %01000000
FROM_DATA  = %10000000

!macro do_input {
do_input
        cmp #QUOTE
        beq .prompt
        jsr print_question_mark
        bpl +
.prompt jsr read_literal
        jsr print_string
        lda #';'
        jsr require
+       jsr require_program
        jsr read_answer
        stx ITEM_TEXT
        sty ITEM_TEXT+1
        lda #','
        sta IN - 1
        lda #FROM_REPLY
        jsr read_items
        ldy #0
        lda (ITEM_TEXT),y
        bne +
        rts
+       +end_with print_text, .extra
.extra  !text "?EXTRA IGNORED", RETURN, 0
}

; As read_reply, but a line that starts with Ctrl-C stops the program.
!macro read_answer {
read_answer
        jsr read_reply
        lda IN
        cmp #CTRL + 'C' - HI
        bne +
        jmp interrupt
+       rts
}

!macro do_read {
do_read +copy_word DATA_TEXT, ITEM_TEXT
        lda #FROM_DATA
        jsr read_items
        +copy_word ITEM_TEXT, DATA_TEXT
        rts
}

!macro do_get {
do_get  jsr require_program
        lda #FROM_KEY
; Fills the variables at TXTPTR from source A.
read_items
        sta READING
.variable
        jsr find_variable
        sta TARGET
        sty TARGET+1
        lda IS_INTEGER
        pha
        jsr .swap_texts
        jsr find_item
        jsr read_item
        pla
        jsr assign
        jsr CHRGOT
        beq +
        cmp #','
        beq +
        jmp bad_item
+       jsr .swap_texts
        jsr CHRGOT
        beq .done
        jsr require_comma
        jmp .variable

.swap_texts
        ldx #1
-       lda TXTPTR,x
        ldy ITEM_TEXT,x
        sta ITEM_TEXT,x
        sty TXTPTR,x
        dex
        bpl -
.done   rts
}

; Leaves TXTPTR on the character before an item, fetching more if they have run out.
!macro find_item {
find_item
        bit READING
        bvs .key
        jsr CHRGOT
        bne .done
        bit READING
        bmi .data
        jsr print_question_mark
        jsr print_question_mark
        jsr read_answer
        jmp point_before_input
.key    jsr RDKEY
        sta IN
        ldx #1
        jsr end_input
        jmp point_before_input
.data   tax
        bne .statement
        ldy #1 + LINK + 1
        lda (TXTPTR),y
        beq .none
        iny
        lda (TXTPTR),y
        sta DATA_LINE
        iny
        lda (TXTPTR),y
        sta DATA_LINE+1
        jsr advance_text
.statement
        jsr CHRGET
        cmp #TOKEN_DATA
        beq .done
        jsr skip_statement
        jsr CHRGOT
        jmp .data
.none   +raise OUT_OF_DATA
.done   rts
}

; Reads the item after TXTPTR into FAC, as the type that IS_STRING asks for.
!macro read_item {
read_item
        bit IS_STRING
        bmi .string
        lda READING
        ora IN
        bne +
        jmp bad_item            ; an empty reply is no number
+       jsr CHRGET
        jmp read_number
.string bit READING
        bvc +
        inc TXTPTR+1            ; a key is taken whatever it is
        lda #<IN
        sta TXTPTR
        tax
        beq .text
+       jsr CHRGET
        cmp #QUOTE
        bne +
        jmp read_literal
+       lda #','
        ldx #':'
.text   jmp read_text
}

!macro bad_item {
bad_item
        bit READING
        bvs .key
        bmi .data
        ldx #BAD_REPLY
        jsr try_trap
        +with print_text, .again
        +copy_word CONT_TEXT, TXTPTR
; Drops whatever the running statement has pushed, and runs on from TXTPTR.
leave_statement
        ldx STATEMENT_STACK
        txs
        jmp next_statement
.key    lda #DIRECT             ; the fault is in no line
        bmi +
.data   lda DATA_LINE
        sta LINE
        lda DATA_LINE+1
+       sta LINE+1
        jmp syntax_error
.again  !text "?REENTER", RETURN, 0
}
