; The program's lines: finding, adding and removing them.

LINK        = 0                 ; the next line's address; its high byte is 0 at the end
LINE_NUMBER = 2
LINE_TEXT   = 4
LINE_LIMIT  = 64000

; Reads digits into LINNUM, which is 0 if there are none. Entered and left as from CHRGET.
!macro read_line_number {
read_line_number
        ldx #0
        stx LINNUM
        stx LINNUM+1
        bcs .done
.digit  and #$0F
        pha
        ldx LINNUM+1
        cpx #>(LINE_LIMIT / 10)
        bcs .too_big
        lda LINNUM
        asl
        rol LINNUM+1
        asl
        rol LINNUM+1
        adc LINNUM
        sta LINNUM
        txa
        adc LINNUM+1
        asl LINNUM
        rol
        sta LINNUM+1
        pla
        ldx #LINNUM
        jsr add_to_word
        jsr CHRGET
        bcc .digit
.done   jmp CHRGOT
.too_big
        jmp syntax_error
}

; Adds A to the word at X in page zero. Keeps X and Y.
!macro add_to_word {
; The same for TXTPTR and Y.
advance_text
        tya
        ldx #TXTPTR
add_to_word
        clc
        adc 0,x
        sta 0,x
        bcc +
        inc 1,x
+       rts
}

; Points FOUND at the first line numbered LINNUM or more, or at the program's end.
; Carry is set if it is LINNUM itself.
!macro find_line {
find_line
        ldx PROGRAM
        lda PROGRAM+1
; The same, starting with the line at X (low) and A (high).
find_line_from
        stx FOUND
        sta FOUND+1
        ldy #LINK + 1
        lda (FOUND),y
        beq .absent
        iny
        lda (FOUND),y
        sec
        sbc LINNUM
        tax
        iny
        lda (FOUND),y
        sbc LINNUM+1
        bcs .reached
        ldy #LINK
        lda (FOUND),y
        tax
        iny
        lda (FOUND),y
        bcc find_line_from
.reached
        bne .absent
        txa
        beq .done
.absent clc
.done   rts
}

; Moves FOUND on to the next line.
!macro follow_link {
follow_link
        ldy #LINK
        lda (FOUND),y
        tax
        iny
        lda (FOUND),y
        stx FOUND
        sta FOUND+1
        rts
}

; Reads FIRST, FIRST-LAST or FIRST,LAST. Points FOUND at the first line, and leaves the
; last number in LINNUM. Entered and left as from CHRGET.
!macro read_range {
read_range
        jsr read_line_number
        jsr find_line
        jsr CHRGOT
        cmp #TOKEN_MINUS
        beq +
        cmp #','
        beq +
        jmp CHRGOT
+       jsr CHRGET
        jmp read_line_number
}

; Removes the lines from the one at FOUND through number LINNUM.
!macro remove_lines {
remove_lines
        +copy_word FOUND, DESTINATION
        jsr find_line
        bcc +
        jsr follow_link
+       +compare_words DESTINATION, FOUND
        bcs .done
        ldy #0
.byte   lda (FOUND),y
        sta (DESTINATION),y
        +increment DESTINATION
        +increment FOUND
        +compare_words FOUND, PROGRAM_END
        bcc .byte
        +copy_word DESTINATION, PROGRAM_END
        jsr link_lines
.done   +copy_word PROGRAM_END, VARIABLES
        rts
}

!macro do_del {
do_del  bcs .bad
        jsr read_line_number
        jsr find_line
        jsr require_comma
        bcs .bad
        jsr read_line_number
        jsr remove_lines
        jmp relink
.bad    jmp syntax_error
}

; Puts the typed line in the program, in place of any with its number. Entered as from CHRGET.
!macro store_line {
store_line
        jsr read_line_number
        jsr tokenise
        jsr find_line
        jsr remove_lines
        lda IN
        beq relink
        jsr clear
        jsr find_line
        lda TOKENS_MADE
        clc
        adc #LINE_TEXT
        pha
        jsr open_gap
        +copy_word LINNUM, IN - LINE_TEXT + LINE_NUMBER
        pla
        tay
-       lda IN - LINE_TEXT - 1,y
        dey
        sta (FOUND),y
        bne -
        iny
        tya
        sta (FOUND),y           ; any link will do, but one that ends the program
        +copy_word ARRAYS_END, VARIABLES
; Takes the program to end at VARIABLES. Clears, mends the links, and prompts.
relink  jsr end_at_variables
        jsr link_lines
        jmp ready
}

!macro link_lines {
link_lines
        +copy_word PROGRAM, FOUND
.line   ldy #LINK + 1
        lda (FOUND),y
        beq .done
        ldy #LINE_TEXT
-       iny
        beq .done               ; no line is this long: these bytes are not a program
        lda (FOUND),y
        bne -
        tya
        sec
        adc FOUND
        ldy #LINK
        sta (FOUND),y
        tya
        adc FOUND+1
        iny
        sta (FOUND),y
        jsr follow_link
        bcc .line
.done   rts
}
