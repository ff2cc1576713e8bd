; The cold start, the prompt, and clearing.

!macro cold_start {
cold_start
        cld
        ldx #.image_end - .image
-       lda .image - 1,x
        sta CHRGET - 1,x
        dex
        bne -
        ldy #.settings_end - .settings
-       ldx .settings - 2,y
        lda .settings - 1,y
        sta 0,x
        dey
        dey
        bne -
        sty FIRST_LINE - 1
        clc
        jsr new_program
        jsr print_return
        jmp ready

.image  !pseudopc CHRGET {
; CHRGET steps TXTPTR, and CHRGOT does not. Both skip spaces, and return the character in A,
; with Z set at the end of a statement and carry clear for a digit. They keep X and Y.
        +increment TXTPTR
        +here CHRGOT
        lda+2 IN
        cmp #':'
        bcs +
        cmp #' '
        beq CHRGET
        +here $C2               ; programs alter that branch, to see spaces
        clc                     ; sums, because callers rely on V being cleared
        adc #-'0'
        clc
        adc #'0'
+       rts
        +here SEED
}
        !byte $80, $4F, $C7, $52        ; most of SEED: an unseeded RND gives the usual numbers
.image_end

.settings                       ; pairs of an address and its value
        !byte WARM_JUMP, OP_JMP, WARM_JUMP + 1, <READY, WARM_JUMP + 2, >READY
        !byte PRINT_JUMP, OP_JMP, PRINT_JUMP + 1, <STROUT, PRINT_JUMP + 2, >STROUT
        !byte USR_JUMP, OP_JMP, USR_JUMP + 1, <IQERR, USR_JUMP + 2, >IQERR
        !byte PROGRAM, <FIRST_LINE, PROGRAM + 1, >FIRST_LINE
        !byte HIMEM, <RAM_END, HIMEM + 1, >RAM_END
        !byte LINE + 1, DIRECT, DELAY, 1, TRACING, 0, FLASH_BIT, 0, TRAPPING, 0
.settings_end
}

; Prints Return, then takes a typed line.
!macro ready {
        +here READY
ready   jsr print_return
        +here RESTART
        ldx #HI + ']'
        jsr read_line
        jmp take_line
}

; Stores or runs the line in IN.
!macro take_line {
take_line
        lsr TRAPPING
        jsr point_before_input
        jsr CHRGET
        tax
        bne +
        jmp ready
+       ldx #DIRECT
        stx LINE+1
        bit RUN_ONLY
        bmi .run
        bcs +
        jmp store_line
+       jsr tokenise
        jsr point_before_input
        tsx
        stx STATEMENT_STACK
        jmp run_next
.run    jmp run_program
}

; Reads a line into IN as plain ASCII that ends in 0, with no prompt or with prompt X.
; Returns A = 0, and the address before the line in X (low) and Y (high).
LONGEST_LINE = 239              ; leaves room for a line's header in a byte's count
!macro read_reply {
        +here INLIN
read_reply
        ldx #HI
        +here INLIN2
read_line
        stx PROMPT
        jsr GETLN
        +run_on_to GDBUFS
; The same for X characters that are in IN already.
end_input
        cpx #LONGEST_LINE
        bcc +
        ldx #LONGEST_LINE
+       lda #0
-       and #$7F
        sta IN,x
        dex
        lda IN,x
        cpx #$FF
        bne -
        ldy #>(IN - 1)
        lda #0
        rts
}

; Keeps X and Y.
!macro point_before_input {
point_before_input
        lda #<(IN - 1)
        sta TXTPTR
        lda #>(IN - 1)
        sta TXTPTR+1
        rts
}

!macro do_new {
do_new  bne .ignore
; Empties the program. Carry adds a spare byte to its end, as Applesoft's NEW does.
new_program
        ldy #1
        lda #0
-       sta (PROGRAM),y
        ldx PROGRAM,y
        stx VARIABLES,y
        dey
        bpl -
        sta RUN_ONLY
        adc #2
        ldx #VARIABLES
        jsr add_to_word
; Takes the program to end at VARIABLES, and then as rewind_and_clear.
end_at_variables
        +copy_word VARIABLES, PROGRAM_END
; Points TXTPTR before the program, and clears.
rewind_and_clear
        jsr rewind
        jmp clear
.ignore rts
}

!macro do_clear {
do_clear
        beq clear
        rts
; Forgets every variable, and then as empty_stack.
clear   ldx #1
-       lda VARIABLES,x
        sta ARRAYS,x
        sta ARRAYS_END,x
        lda HIMEM,x
        sta STRINGS,x
        dex
        bpl -
        lda #FIRST_RESERVE
        sta RESERVE
        jsr do_restore
; Forgets every loop and subroutine, and where to CONT, but still returns.
empty_stack
        pla
        sta STACK + STACK_TOP - 1
        pla
        sta STACK + STACK_TOP
        ldx #STACK_TOP
        stx STATEMENT_STACK
        ldx #STACK_TOP - 2
        txs
        lda #0
        sta STACK + STACK_TOP + 1       ; no frame has this tag
        sta CONT_TEXT+1
drop_temporaries
        ldx #TEMPORARIES
        stx TEMPORARY
        rts
}

; RESTORE and rewind point DATA_TEXT and TXTPTR at the 0 before the program.
!macro do_restore {
do_restore
        ldx #DATA_TEXT
        !byte OP_BIT_ABS
rewind  ldx #TXTPTR
        lda PROGRAM
        sec
        sbc #1
        sta 0,x
        lda PROGRAM+1
        sbc #0
        sta 1,x
        rts
}

!macro do_himem {
do_himem
        jsr evaluate_address
        cpy ARRAYS_END
        sbc ARRAYS_END+1
        bcc .no_room
        lda LINNUM+1
        sty HIMEM
        sta HIMEM+1
        sty STRINGS
        sta STRINGS+1
        rts
.no_room
        jmp out_of_memory

do_lomem
        jsr evaluate_address
        cpy HIMEM
        sbc HIMEM+1
        bcs .no_room
        +compare_words LINNUM, VARIABLES
        bcc .no_room
        lda LINNUM+1
        sty VARIABLES
        sta VARIABLES+1
        jmp clear
}
