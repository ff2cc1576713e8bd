; CMD's use of the Apple 1's terminal and the CFFA1's calls.
!zone apple1_machine

.BACKSPACE = 8
.ESCAPE    = $1B
.RUB_OUT   = '_'                ; the terminal cannot go back, so this is shown instead
.ROWS      = 24
.BRK_ENTRY = $00
.API_ARGUMENTS_SIZE = API_ENTRY+2
.FIRST_MLI_CALL = $40
.ERR_BAD_CALL = $01

; cmd.inc has the contracts of the con_ routines.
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

; Without the project's firmware every call fails. Start-up puts a JMP here if it is there.
MLI     pla
        clc
        adc #3
        tay
        pla
        adc #0
        pha
        tya
        pha
        lda #.ERR_BAD_CALL
        sec
        rts

; syscall(function, arguments). Low numbers are the CFFA1's own functions, whose
; arguments are copied to zero page and back unless their address is 0.
cmd_syscall
        lda ESTKL+1,x
        cmp #.FIRST_MLI_CALL
        bcc +
        jmp mli_syscall
+       jsr pop_word
        +store cursor
        stx site
        ldy #.API_ARGUMENTS_SIZE-1
        lda cursor+1
        beq +
-       lda (cursor),y
        sta API_ADDRESS,y
        dey
        bpl -
+       lda ESTKL,x
        tax
        jsr CFFA1_API
        ldx site
        jsr return_byte
        ldy #.API_ARGUMENTS_SIZE-1
        lda cursor+1
        beq .catch_brk
-       lda API_ADDRESS,y
        sta (cursor),y
        dey
        bpl -
        bmi .catch_brk

os_tidy jsr close_all_files
.catch_brk
        lda #JMP_OPCODE
        sta .BRK_ENTRY
        +set .BRK_ENTRY+1, .on_break
        rts

.on_break
        cld
        pla
        pla
        sec
        sbc #2
        tax
        pla
        sbc #0
        tay
        txa
        jmp watch_crash

; The user has typed 280R in the monitor.
on_restart
        cld
        jsr print_return
        jmp recover
