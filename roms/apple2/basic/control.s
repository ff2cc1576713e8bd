; Running statements, and those that choose which comes next.

; The interpreter's loop. TXTPTR is on a colon, or on the 0 before a line.
; BASIC.SYSTEM follows a program by turning TRACE on, and knows the # by its return address.
!macro next_statement {
        +here NEWSTT
next_statement
        tsx
        stx STATEMENT_STACK
        jsr begin_statement
        ldy #0
        lda (TXTPTR),y
        beq .new_line
        cmp #':'
        beq run_next
        jmp syntax_error
.ended  jmp end_program
.new_line
        ldy #1 + LINK + 1
        lda (TXTPTR),y
        beq .ended
        iny
        lda (TXTPTR),y
        tax
        iny
        lda (TXTPTR),y
        sta LINE+1
        stx LINE
        jsr advance_text
; Runs the statement after TXTPTR.
run_next
        lda TRACING
        bpl .run
        ldy LINE+1
        iny
        beq .run
        +run_on_to TRACE_CALL - 2
        lda #'#'
        jsr print_character
        lda LINE+1
        ldx LINE
        jsr print_word
        jsr print_blank
.run    jsr CHRGET
        +here EXECUTE
        jsr run_statement
        +here NEXT_STATEMENT
        jmp next_statement
}

!macro do_if {
do_if   jsr evaluate
        jsr discard_value
        lda #TOKEN_THEN
        jsr accept
        beq +
        cmp #TOKEN_THEN XOR TOKEN_GOTO
        bne .no_statement
+       lda FAC
        bne +
        jmp skip_line
+       jsr CHRGOT
        bcs run_statement
        jmp do_goto

; Runs the statement at TXTPTR. Entered as from CHRGET.
run_statement
        beq .done
        tax
        bpl .assignment
        cmp #TOKEN_TAB
        bcs .no_statement
        asl
        tay
        lda statement_table + 1,y
        pha
        lda statement_table,y
        pha
        clv                     ; routines that & calls have come to rely on it
        jmp CHRGET
.assignment
        jmp do_let
.no_statement
        jmp syntax_error
.done   rts
}

; Move TXTPTR to the end of the statement, or of the line.
!macro skip_statement {
skip_statement
        jsr measure_statement
        jmp advance_text
skip_line
        jsr measure_line
        jmp advance_text
}

; Return in Y how far the end of the statement, or of the line, is from TXTPTR.
!macro measure_statement {
.STOP = SCRATCH                 ; a colon, with bit 7 set while inside quotes
measure_statement
        ldy #$FF
        lda #':'
.stop   sta .STOP
-       iny
        lda (TXTPTR),y
        beq .done
        cmp #QUOTE
        beq .quote
        eor .STOP
        bne -
        bit .STOP
        bmi -
.done   rts
.quote  lda .STOP
        eor #HI
        bne .stop
}

!macro measure_line {
measure_line
        ldy #$FF
-       iny
        lda (TXTPTR),y
        bne -
        rts
}

!macro do_run {
do_run  bne .from_line
run_program
        jsr rewind_and_clear
        jmp next_statement
.from_line
        jsr clear
go_to_and_run
        jsr CHRGOT
        jsr do_goto
        jmp next_statement
}

!macro do_goto {
do_goto jsr read_line_number
; Points TXTPTR before line LINNUM. The search starts at the next line if that is safe.
go_to_line
        lda LINE+1
        cmp LINNUM+1
        bcs .from_start
        jsr measure_line
        tya
        sec
        adc TXTPTR
        tax
        lda TXTPTR+1
        adc #0
        jsr find_line_from
        jmp .searched
.from_start
        jsr find_line
.searched
        bcc .missing
        ldx FOUND+1
        ldy FOUND
        bne +
        dex
+       dey
        sty TXTPTR
        stx TXTPTR+1
        rts
.missing
        +raise UNDEFINED_STATEMENT
}

!macro do_on {
do_on   jsr evaluate_byte
        cmp #TOKEN_GOTO
        beq +
        cmp #TOKEN_GOSUB
        beq +
        jmp syntax_error
+       sta SCRATCH
.choice dec FAC + WORD_LOW
        bne +
        lda SCRATCH
        jmp run_statement
+       jsr CHRGET
        jsr read_line_number
        cmp #','
        beq .choice
        rts
}

; GOSUB and FOR each leave a frame on the stack, whose tag is their token. These are offsets
; from S. A subroutine's frame ends after FRAME_LINE.
FRAME_TAG       = STACK + 1
FRAME_TEXT      = STACK + 2
FRAME_LINE      = STACK + 4
FRAME_VARIABLE  = STACK + 6
FRAME_DIRECTION = STACK + 8     ; the step's sign: 1, 0 or -1
FRAME_STEP      = STACK + 9
FRAME_LIMIT     = STACK + 14
GOSUB_FRAME     = 5
FOR_FRAME       = 18

!macro do_for {
do_for  jsr read_name
        bit IS_INTEGER
        bpl +
        jmp syntax_error
+       jsr make_simple
        jsr assign_formula
        jsr require_number
        jsr find_loop           ; a loop that is begun again is over, with those inside it
        bne +
        txa
        clc
        adc #FOR_FRAME
        tax
        bne .place
+       tsx
        inx
        inx
.place  txs
        lda #TOKEN_TO
        jsr require
        jsr evaluate_number
        jsr push_number
        +with load_fac, one
        lda #TOKEN_STEP
        jsr accept
        bne +
        jsr evaluate_number
+       jsr push_number
        jsr sign_of_fac
        pha
        +push_word TARGET
        ldy #TOKEN_FOR
        bne .frame

do_gosub
        pla
        pla
        jsr check_stack
        ldy #TOKEN_GOSUB
.frame  +push_word LINE
        +push_word TXTPTR
        tya
        pha
        cmp #TOKEN_FOR
        beq +
        jmp go_to_and_run
+       jmp next_statement
}

; Packs FAC on the stack, beneath this routine's return address.
!macro push_number {
push_number
        +pull_word WORK
        tsx
        txa
        sec
        sbc #NUMBER_SIZE
        tax
        txs
        +push_word WORK
        inx
        ldy #>STACK
        jmp store_fac
}

; Looks through the innermost subroutine's loops for the one whose variable is at TARGET,
; or for any if TARGET's high byte is 0. For a statement to call, with nothing pushed.
; Out: Z set if it is found. X = S for that frame, or else for the one that ended the search.
!macro find_loop {
find_loop
        tsx
        txa
        clc
        adc #4                  ; two return addresses
.frame  tax
        lda FRAME_TAG,x
        cmp #TOKEN_FOR
        bne .done
        lda TARGET+1
        beq .done
        eor FRAME_VARIABLE + 1,x
        bne +
        lda TARGET
        eor FRAME_VARIABLE,x
        beq .done
+       txa
        adc #FOR_FRAME - 1      ; carry is set
        bcc .frame
.done   rts
}

!macro do_next {
do_next bne .named
        ldy #0
        beq .find
.named  jsr find_variable
.find   sta TARGET
        sty TARGET+1
        jsr find_loop
        beq +
        +raise NEXT_WITHOUT_FOR
+       txs
        ldy FRAME_VARIABLE + 1,x
        sty TARGET+1
        lda FRAME_VARIABLE,x
        sta TARGET
        jsr load_fac
        txa
        clc
        adc #<FRAME_STEP
        ldy #>STACK
        jsr add_memory
        jsr store_at_target
        tsx
        txa
        clc
        adc #<FRAME_LIMIT
        ldy #>STACK
        jsr compare_unrounded
        tsx
        cmp FRAME_DIRECTION,x
        beq .finished
        jsr go_to_frame
.run    jmp next_statement
.finished
        txa
        adc #FOR_FRAME - 1      ; carry is set
        tax
        txs
        lda #','
        jsr accept
        bne .run
        jsr .named              ; never returns: find_loop expects a statement's return address
}

; Goes back to where frame X was made. Keeps X.
!macro go_to_frame {
go_to_frame
        lda FRAME_TEXT,x
        sta TXTPTR
        lda FRAME_TEXT + 1,x
        sta TXTPTR+1
        lda FRAME_LINE,x
        sta LINE
        lda FRAME_LINE + 1,x
        sta LINE+1
        rts
}

!macro do_return {
do_pop  clc                     ; for RETURN, CHRGET has set carry
do_return
        bne .ignore
        ror SCRATCH
        lda #$FF                ; no loop's variable is in this page
        sta TARGET+1
        jsr find_loop
        cmp #TOKEN_GOSUB
        bne .missing
        txs
        bit SCRATCH
        bpl +
        jsr go_to_frame
+       !for .byte, 1, GOSUB_FRAME { pla }
        jsr skip_statement
        jmp next_statement
.missing
        +raise RETURN_WITHOUT_GOSUB
.ignore rts
}

; Changes X.
!macro check_stack {
check_stack
        tsx
        cpx #STACK_FLOOR
        bcc +
        rts
+       jmp out_of_memory
}

!macro do_trace {
do_trace
        sec
        !byte OP_BIT_ZP
do_notrace
        clc
        ror TRACING
        rts
}
