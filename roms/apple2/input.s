; $FD0C: keys and lines.

!zone input

LONG_LINE = 248                 ; the bell warns from this length on

; RDKEY: returns a key in A from the input hook, which is given the cursor's column in
; Y and the character there in A. Keeps X.
        +at RDKEY
        ldy CH
        lda (BAS),y
        jmp RDKEY1
        +at RDKEY1
        jmp (KSW)

; KEYIN: the keyboard's input hook. Shows a cursor until a key comes.
        +here KEYIN
        jsr show_cursor
        pha
-       inc RND
        bne +
        inc RND+1
+       lda KBD
        bpl -
        pla
        sta (BAS),y
        lda KBD
        sta KBDSTRB
        rts

; RDCHAR: RDKEY, with the Escape commands carried out along the way.
        +at RDCHAR
        jmp read_character

; Takes key A into the line, whose length is X.
.edit   cmp #KEY_LEFT
        beq .back
        cmp #KEY_DELETE
        beq .rub_out
        cmp #CTRL + 'X'
        beq .cancel
        jsr accept_character
        inx
        bne NXTCHAR
.cancel lda #HI + $5C           ; a backslash
        jsr COUT
        jmp GETLNZ
.rub_out
        txa
        beq NXTCHAR
        jsr print_backspace
        jsr print_space
.back   jsr print_backspace
        txa
        beq GETLNZ              ; BASIC.SYSTEM ends each of its commands this way
        dex
        jmp NXTCHAR

; GETLN: prints PROMPT and reads a line to IN, ending in Return. Returns its length in X.
; GETLNZ starts a new row first; GETLN1 leaves out the prompt.
        +at GETLNZ
        jsr CROUT
        +here GETLN
        lda PROMPT
        jsr COUT
        +here GETLN1
        ldx #0
        +run_on_to NXTCHAR
        jsr read_character
        cmp #KEY_RETURN
        bne .edit
        sta IN,x
        beq CROUT1

; Keeps X and Y.
print_backspace
        lda #KEY_LEFT
        jmp COUT
