; Errors, ONERR, and the ways in which a program stops.

; An error's code is the place of its text in error_texts.
NEXT_WITHOUT_FOR     = 0
SYNTAX               = 16
RETURN_WITHOUT_GOSUB = 22
OUT_OF_DATA          = 42
ILLEGAL_QUANTITY     = 53
OVERFLOW             = 69
OUT_OF_MEMORY        = 77
UNDEFINED_STATEMENT  = 90
BAD_SUBSCRIPT        = 107
REDIMENSIONED_ARRAY  = 120
DIVISION_BY_ZERO     = 133
ILLEGAL_DIRECT       = 149
TYPE_MISMATCH        = 163
STRING_TOO_LONG      = 176
FORMULA_TOO_COMPLEX  = 191
CANNOT_CONTINUE      = 210
UNDEFINED_FUNCTION   = 224
BAD_REPLY            = 254      ; these two have no text: only ONERR sees them
INTERRUPTED          = 255

!macro error_text .code, .text {
        !if * - error_texts != .code { !error "an error's text is not at its code" }
        +marked .text
}

!macro error_texts {
error_texts
        +error_text NEXT_WITHOUT_FOR, "NEXT WITHOUT FOR"
        +error_text SYNTAX, "SYNTAX"
        +error_text RETURN_WITHOUT_GOSUB, "RETURN WITHOUT GOSUB"
        +error_text OUT_OF_DATA, "OUT OF DATA"
        +error_text ILLEGAL_QUANTITY, "ILLEGAL QUANTITY"
        +error_text OVERFLOW, "OVERFLOW"
        +error_text OUT_OF_MEMORY, "OUT OF MEMORY"
        +error_text UNDEFINED_STATEMENT, "UNDEF'D STATEMENT"
        +error_text BAD_SUBSCRIPT, "BAD SUBSCRIPT"
        +error_text REDIMENSIONED_ARRAY, "REDIM'D ARRAY"
        +error_text DIVISION_BY_ZERO, "DIVISION BY ZERO"
        +error_text ILLEGAL_DIRECT, "ILLEGAL DIRECT"
        +error_text TYPE_MISMATCH, "TYPE MISMATCH"
        +error_text STRING_TOO_LONG, "STRING TOO LONG"
        +error_text FORMULA_TOO_COMPLEX, "FORMULA TOO COMPLEX"
        +error_text CANNOT_CONTINUE, "CAN'T CONTINUE"
        +error_text UNDEFINED_FUNCTION, "UNDEF'D FUNCTION"
        !byte HI
}

!macro raise .code {
        ldx #.code
        jmp raise_error
}

!macro syntax_error {
syntax_error
        +raise SYNTAX
}

!macro illegal_quantity {
illegal_quantity
        +raise ILLEGAL_QUANTITY
}

; Raises error X.
!macro raise_error {
raise_error
        jsr try_trap
        jsr print_return
        jsr print_question_mark
        lda #<error_texts
        sta KEYWORD
        lda #>error_texts
        sta KEYWORD+1
        txa
        jsr print_marked
        jsr empty_stack
        +end_with report_stop, .error
.error  !text " ERROR", KEY_BELL, 0
}

; Goes to the ONERR handler with error X. If there is none it returns, keeping X.
; The handler finds the stack as it was before the statement that failed.
!macro try_trap {
try_trap
        bit TRAPPING
        bmi +
        rts
+       stx ERROR_CODE
        ldx #1
-       lda LINE,x
        sta ERROR_LINE,x
        lda CONT_TEXT,x
        sta ERROR_TEXT,x
        lda TRAP_LINE,x
        sta LINE,x
        lda TRAP_TEXT,x
        sta TXTPTR,x
        dex
        bpl -
        ldx STATEMENT_STACK
        stx ERROR_STACK
        txs
        jsr drop_temporaries
        jmp go_to_and_run
}

!macro do_onerr {
do_onerr
        lda #TOKEN_GOTO
        jsr require
        ldx #1
-       lda LINE,x
        sta TRAP_LINE,x
        lda TXTPTR,x
        sta TRAP_TEXT,x
        dex
        bpl -
        sec
        ror TRAPPING
        jmp skip_line
}

!macro do_resume {
do_resume
        ldx #1
-       lda ERROR_LINE,x
        sta LINE,x
        lda ERROR_TEXT,x
        sta TXTPTR,x
        dex
        bpl -
; Puts the stack back as it was before the statement that failed, and runs on.
unwind_and_run
        ldx ERROR_STACK
        txs
        jmp next_statement
}

; Notes where a program's statement starts, for RESUME and CONT.
!macro begin_statement {
begin_statement
        ldx LINE+1
        inx
        beq check_interrupt
        +copy_word TXTPTR, CONT_TEXT
; Stops at Ctrl-C. Changes A.
check_interrupt
        lda KBD
        cmp #CTRL + 'C'
        beq +
        rts
+       sta KBDSTRB
interrupt
        ldx #INTERRUPTED
        jsr try_trap
        lda CONT_TEXT
        ldy CONT_TEXT+1
        jsr note_stop_at
        jmp report_break_in
}

!macro do_stop {
do_stop bne .ignore
        jsr note_stop
        jmp report_break_in
do_end  bne .ignore
end_program
        jsr note_stop
        jmp unwind_to_prompt

; Has CONT go on from TXTPTR, or from A (low) and Y (high), if that is in the program.
note_stop
        lda TXTPTR
        ldy TXTPTR+1
note_stop_at
        ldx LINE+1
        cpx #DIRECT
        beq .ignore
        stx CONT_LINE+1
        ldx LINE
        stx CONT_LINE
        sta CONT_TEXT
        sty CONT_TEXT+1
.ignore rts
}

!macro do_cont {
do_cont bne .ignore
        lda CONT_TEXT+1
        bne +
        +raise CANNOT_CONTINUE
+       sta TXTPTR+1
        lda CONT_TEXT
        sta TXTPTR
        +copy_word CONT_LINE, LINE
.ignore rts
}

; Where a disk system sends error X, having printed its own message.
!macro disk_error {
disk_error
        jsr try_trap
report_break_in
        lda #<.break
        ldy #>.break
; Prints the text at A (low) and Y (high), says which line was running, and prompts.
report_stop
        jsr print_text
        ldx LINE+1
        inx
        beq unwind_to_prompt
        +with print_text, .in
        jsr print_line_number
unwind_to_prompt
        ldx STATEMENT_STACK
        txs
        jmp ready
.break  !text RETURN, "BREAK", KEY_BELL, 0
.in     !text " IN ", 0
}

; Refuses a statement that cannot run in a typed line, because it would overwrite it.
!macro require_program {
require_program
        ldx LINE+1
        inx
        beq +
        rts
+       +raise ILLEGAL_DIRECT
}
