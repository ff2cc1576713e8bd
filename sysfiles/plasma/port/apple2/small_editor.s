; The line editor of a 64K Apple II, which types and rubs out only at the end of the line. It takes
; the place of code that needs 128K. Throughout, X is the line's length.
!zone apple2_small_editor

; The last command, ended by a 0, if it was short enough. A program may write over it.
SHORT_HISTORY = LOADER_VARIABLES+LOADER_VARIABLES_SIZE
.HISTORY_SIZE = INPUT+256-SHORT_HISTORY

; Prompt with A and read a line to INPUT.
read_command_in_64k
        jsr con_put
        ldx #0
.key    jsr con_get
        and #$7F
        cmp #RETURN
        beq .accept
        jsr .edit
        jmp .key

.accept stx INPUT-1
        txa
        beq +
        lda #0
        cpx #.HISTORY_SIZE
        bcc .keep
        tax
.keep   sta SHORT_HISTORY,x
        lda INPUT-1,x
        dex
        bpl .keep
+       jmp print_return

.edit   cmp #BACKSPACE
        beq .rub_out
        cmp #DELETE
        beq .rub_out
        cmp #CANCEL
        beq .clear
        cmp #UP_ARROW
        bne .append
        jsr .clear
-       lda SHORT_HISTORY,x
        jsr .append
        bcs -
        rts

; Add A, if it can be printed and there is room. Out: carry set if so.
.append cpx #LINE_MAX
        bcs .refuse
        cmp #' '
        bcc .done
        sta INPUT,x
        inx
        jsr con_put
        sec
        rts

.rub_out
        txa
        beq .done
        dex
        jsr .back
        lda #' '
        jsr con_put
.back   lda #BACKSPACE
        jmp con_put

.clear  jsr .rub_out
        txa
        bne .clear
.refuse clc
.done   rts
