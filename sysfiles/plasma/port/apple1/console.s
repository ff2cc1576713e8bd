; The console: the Apple 1's terminal.
!zone apple1_console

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

read_command = read_line

con_line
        sta TMPL
.prompt ldy #0
        lda TMPL
.echo   jsr con_put
.key    jsr con_get
        cmp #$80+RETURN
        beq .end_line
        cmp #$80+.ESCAPE
        beq .cancel
        cmp #$80+BACKSPACE
        beq .take_back
        cmp #$80+DELETE
        beq .take_back
        cmp #$80+.RUB_OUT
        beq .take_back
        cmp #$80+UP_ARROW
        beq .recall
        cmp #$80+' '
        bcc .key
        cpy #LINE_MAX-1
        bcs .key
        sta INPUT,y
        iny
        bne .echo
.take_back
        tya
        beq .key
        dey
        lda #.RUB_OUT
        bne .echo
-       sta INPUT-1,y
        jsr con_put
; Type the rest of the last command, which is still in cmdline.
.recall cpy cmdline
        bcs .key
        iny
        lda cmdline,y
        bne -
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
