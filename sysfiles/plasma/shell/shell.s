; The prompt. A command is one character, and its routine finds the word that
; follows in `subject`. The machine lists its own commands in machine_commands.
!zone shell

.word = INPUT

; After Reset or a crash: drop whatever was running.
recover ldx #STATE_SIZE-1
-       lda resident,x
        sta state,x
        dex
        bpl -
!if AUX_CODE | FAR_CODE {
        +release_code
}
        jsr cut_symbols
prompt  jsr reset_shell
        jsr print_fresh_line
        jsr print_prompt
        lda #':'
call_reader
        jsr read_command
; Execute the line in INPUT.
execute_line
        jsr .try_and_catch
        tay
        beq prompt
        pha
        jsr print_error
        pla
        cmp #ERR_COMMAND
        bne prompt
        jsr print_text
        !text "+NAME RUNS A PROGRAM. TYPE ? FOR HELP.", RETURN, 0
        jmp prompt

; Empty the stacks, close all files, and note what is resident.
reset_shell
        pla
        tay
        pla
        ldx #$FE                ; the line's length may be at $01FF
        txs
        pha
        tya
        pha
        ldx #STATE_SIZE-1
-       lda state,x
        sta resident,x
        dex
        bpl -
        +address FRAMES_TOP
        +store IFP
        +store PP
        jsr vm_reset
        jmp os_cleanup

; Out: A = the error, or 0.
.try_and_catch
        tsx
        stx catch
        jsr .execute
        lda #0
        rts

.execute
        ; Copy the line to cmdline, but for spaces before its first two characters.
        ldx #0
        ldy #0
.copy   cpy INPUT-1
        beq .copied
        lda INPUT,y
        iny
        cmp #' '
        bne +
        cpx #2
        bcc .copy
+       inx
        sta cmdline,x
        cpx #1
        bne +
        sty TMPL                ; where the command ends
+       cpx #LINE_MAX
        bcc .copy
.copied stx cmdline
        txa
        beq .done
        ; CAT is not C AT, and HELLO not H ELLO.
        lda cmdline+1
        jsr upper_case
        cmp #'A'
        bcc .look_up
        ldy TMPL
        cpy INPUT-1
        beq .look_up
        ldx INPUT,y
        cpx #'A'
        bcs .unknown
.look_up
        ldx #.commands_end-.commands-3
-       cmp .commands,x
        beq .known
        dex
        dex
        dex
        bpl -
.unknown
        ldy #0
        jsr next_word
        lda #ERR_COMMAND
        jmp fail
.known  lda .commands+2,x
        pha
        lda .commands+1,x
        pha
        ldy #1
; Make `subject` the next word after Y characters of cmdline. Out: Y past the
; word; A and Z for its length.
next_word
        +set subject, .word
        ldx #0
-       cpy cmdline
        bcs .ended
        iny
        lda cmdline,y
        jsr upper_case
        cmp #' '
        beq +
        inx
        sta .word,x
        bne -
+       txa
        beq -
.ended  stx .word
        txa
.done   rts

!macro command .character, .routine {
        !byte .character
        !word .routine-1
}

.commands
        +command '+', .run
        +command '?', .help
        +command 'C', catalog
        +command 'P', change_prefix
        +command '/', go_up
        +command 'V', list_volumes
        +machine_commands
.commands_end

; The help is a module, so that it takes no room until it is wanted.
.help   +set subject, .help_name
; Run the module in SYS/ that `subject` names.
run_library
        +address syspath
        jsr set_path
        jsr extend_path
        +address .word
        jsr copy_path
        jmp watch_run_begin
.help_name
        !text 4, "HELP"

.run    beq .unknown
watch_run_begin
        +address .word
        ldx #STACK_EMPTY
        jsr run_module
watch_run_end
        lda run_error
        jmp unwind

; The machine comes here after a BRK, with Y:A = its address.
watch_crash
        pha
        tya
        pha
        jsr print_fresh_line
        jsr print_text
        !text "CRASHED: BRK AT $", 0
        pla
        jsr print_hex
        pla
        jsr print_hex
        jmp recover
