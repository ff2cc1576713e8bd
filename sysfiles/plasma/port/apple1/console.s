; The console: the Apple 1's terminal.
!zone apple1_console

.BACKSPACE = 8
.ESCAPE    = $1B
.RUB_OUT   = '_'                ; the terminal cannot go back, so this is shown instead
.ROWS      = 24

; system.inc has the contracts of the con_ routines.
con_put jsr upper_case
        ora #$80
        jmp A1_ECHO

con_get bit A1_KEY_CONTROL
        bpl con_get
        lda A1_KEY
        rts

con_line
        sta TMPL
.prompt lda TMPL
        jsr con_put
        ldy #0
.key    jsr con_get
        and #$7F
        cmp #RETURN
        beq .end_line
        cmp #.ESCAPE
        beq .cancel
        cmp #.BACKSPACE
        beq .take_back
        cmp #.RUB_OUT
        beq .take_back
        cpy #LINE_MAX-1
        bcs .key
        sta INPUT,y
        iny
.echo   jsr con_put
        jmp .key
.take_back
        tya
        beq .key
        dey
        lda #.RUB_OUT
        bne .echo
.cancel lda #'\\'
        jsr con_put
        jsr print_return
        jmp .prompt
.end_line
        sty INPUT-1
        jmp con_put

; A program cannot clear the terminal, only scroll it.
cmd_home
        ldy #.ROWS
-       jsr print_return
        dey
        bne -
        rts

; Nor can it move up, so this goes to column x of a fresh line.
cmd_gotoxy
        jsr print_fresh_line
        inx
        jsr pop_word
        tay
        beq +
-       lda #' '
        jsr print_char
        dey
        bne -
+       rts
