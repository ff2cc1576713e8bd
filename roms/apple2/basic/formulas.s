; Evaluating formulas, by precedence climbing. A value is left in FAC, with IS_STRING.

!macro evaluate_number {
        +here FRMNUM
evaluate_number
        jsr evaluate
; These two keep A, X and Y.
        +here CHKNUM
require_number
        clc
        !byte OP_BIT_ZP
        +here CHKSTR
require_string
        sec
        bit IS_STRING
        bmi +
        bcs .wrong
        rts
+       bcc .wrong
        rts
.wrong  jmp type_mismatch
}

!macro type_mismatch {
type_mismatch
        +raise TYPE_MISMATCH
}

OPERATORS    = 10               ; from TOKEN_PLUS; the last three are relations
RELATIONS    = TOKEN_GREATER - TOKEN_PLUS
WANTED       = SCRATCH          ; the outcomes for which a relation is true, as bits
BINDING      = SCRATCH + 1

; Evaluates the formula at TXTPTR.
!macro evaluate {
evaluate
        lda #0
; The same, but stops at any operator that binds no tighter than A.
.above  pha
        jsr read_operand
.operator
        jsr CHRGOT
        sec
        sbc #TOKEN_PLUS
        tax
        pla
        cpx #OPERATORS
        bcs .done
        cmp .binding,x
        bcs .done
        pha
        txa
        pha
        lda .binding,x
        sta BINDING
        jsr read_operator
        pha
        lda IS_STRING
        pha
        bmi +
        jsr round
+       ldx #SIGN
-       lda FAC,x
        pha
        dex
        bpl -
        lda BINDING
        jsr .above
        ldx #-(SIGN + 1)
-       pla
        sta ARG + SIGN + 1,x
        inx
        bne -
        pla
        cmp IS_STRING
        bne .mismatch
        pla
        sta WANTED
        pla
        jsr operate
        jmp .operator
.mismatch
        jmp type_mismatch
.done   rts

;             +  -  *  /  ^  AND OR >  =  <
.binding
        !byte 4, 4, 5, 5, 6, 2,  1, 3, 3, 3
}

; Steps past operator X. For a run of relations, returns the outcomes that they name in A.
!macro read_operator {
read_operator
        cpx #RELATIONS
        bcs +
        jmp CHRGET
+       ldy #0
        jsr CHRGOT
-       sec
        sbc #TOKEN_GREATER
        tax
        tya
        cpx #OPERATORS - RELATIONS
        bcs .done
        and outcomes,x
        bne .twice
        tya
        ora outcomes,x
        tay
        jsr CHRGET
        jmp -
.twice  jmp syntax_error
.done   rts
}

; Applies operator A, counted from TOKEN_PLUS.
!macro operate {
operate bit IS_STRING
        bpl call_operation
        tax
        bne +
        jmp concatenate
+       cmp #RELATIONS
        bcs call_operation
        jmp type_mismatch
; The same for any operator or function, whatever the operand's type.
call_operation
        asl
        tax
        lda operation_table + 1,x
        pha
        lda operation_table,x
        pha
        rts
}

!macro relation {
relation
        bit IS_STRING
        bpl +
        jsr compare_strings
        jmp ++
+       jsr compare
++      tax
        inx
        lda outcomes,x
        and WANTED
        jmp .truth

logical_not
        lda FAC
        beq .true
.false  lda #0
        beq .float
logical_and
        lda ARG
        beq .false
        lda #0
        !byte OP_BIT_ABS
logical_or
        lda ARG
        ora FAC
.truth  beq .false
.true   lda #1
.float  jmp float_signed_byte

; The left operand is greater, equal or less.
outcomes
        !byte %001, %010, %100
}

; Evaluates what an operator works on. Signs and NOT bind tighter than any operator.
!macro read_operand {
.plus   jsr CHRGET
read_operand
        jsr check_stack
        lda #0
        sta IS_STRING
        jsr CHRGOT
        bcc .number
        jsr is_letter
        bcs .variable
        cmp #'.'
        beq .number
        cmp #QUOTE
        beq .literal
        cmp #TOKEN_SGN
        bcs .function
        cmp #TOKEN_PLUS
        beq .plus
        cmp #TOKEN_MINUS
        beq .minus
        cmp #TOKEN_NOT
        beq .not
        cmp #TOKEN_FN
        bne evaluate_in_brackets
        jmp call_fn
.number jmp read_number
.variable
        jmp read_variable
.literal
        jmp read_literal
.function
        jmp call_function
.minus  jsr .unary
        jmp negate
.not    jsr .unary
        jmp logical_not
.unary  jsr .plus
        jmp require_number

evaluate_in_brackets
        jsr require_open
        jsr evaluate
        jmp require_close
}

; Each steps past a character that must be at TXTPTR, and leaves as from CHRGET with Y = 0.
!macro require {
        +here CHKCLS
require_close
        lda #')'
        !byte OP_BIT_ABS
        +here CHKOPN
require_open
        lda #'('
        !byte OP_BIT_ABS
        +here CHKCOM
require_comma
        lda #','
        +here SYNCHR
require jmp require_character
}

!macro require_character {
require_character
        ldy #0
        eor (TXTPTR),y
        beq +
        jmp syntax_error
+       jmp CHRGET
}

; Steps past character A if it is at TXTPTR. Returns in A the bits that differ, with Z to match.
!macro accept {
accept  ldy #0
        eor (TXTPTR),y
        bne +
        jsr CHRGET
        tya
+       rts
}

; Returns carry set if A is a capital letter. Keeps A, X and Y.
!macro is_letter {
is_letter
        cmp #'Z' + 1
        bcs +
        cmp #'A'
        rts
+       clc
        rts
}

; Calls the function whose token is in A and at TXTPTR. One that has further arguments reads
; them itself, and its closing bracket.
!macro call_function {
call_function
        cmp #TOKEN_MID + 1
        bcc +
        jmp syntax_error
+       pha
        tax
        jsr CHRGET
        cpx #TOKEN_SCRN
        beq .call
        jsr require_open
        jsr evaluate
        pla
        pha
        tax
        cpx #TOKEN_LEFT
        bcs .call
        jsr require_close
        cpx #TOKEN_FRE
        beq .call
        cpx #TOKEN_POS
        beq .call
        cpx #TOKEN_LEN
        bcc .number
        cpx #TOKEN_STR
        beq .number
        cpx #TOKEN_CHR
        bne .call
.number jsr require_number
.call   pla
        sec
        sbc #TOKEN_PLUS
        jmp call_operation
}

; Evaluates a number from 0 to 255 into X and FAC + WORD_LOW. Leaves as from CHRGET.
!macro evaluate_byte {
        +here GTBYTC
evaluate_next_byte
        jsr CHRGET
        +here GETBYT
evaluate_byte
        jsr evaluate_number
        +here CONINT
to_byte jsr to_subscript
        ldx FAC + WORD_LOW
        lda FAC + WORD_HIGH
        bne +
        jmp CHRGOT
+       jmp illegal_quantity
}

; Reads an address into LINNUM, a comma, and then as evaluate_byte.
!macro evaluate_address_and_byte {
evaluate_address_and_byte
        jsr evaluate_address
evaluate_comma_and_byte
        jsr require_comma
        jmp evaluate_byte
}

; Evaluates a number from -65535 to 65535 into LINNUM, and Y (low) and A (high).
!macro evaluate_address {
evaluate_address
        jsr evaluate_number
to_address
        lda #WHOLE_16 + 1
        jsr to_whole_below
        ldy FAC + WORD_LOW
        lda FAC + WORD_HIGH
        sty LINNUM
        sta LINNUM+1
        rts
}

; Make FAC a word in WORD_HIGH and WORD_LOW: one that is not negative, or a signed one.
!macro to_subscript {
to_subscript
        bit FAC + SIGN
        bmi .illegal
to_integer
        lda #WHOLE_16
; The same for any number whose exponent is below A.
to_whole_below
        clc
        sbc FAC
        bcc .illegal
        jmp to_long
.illegal
        jmp illegal_quantity
}

; A function's variable holds the address of its formula, that of its argument's value,
; and the formula's first byte.
!macro do_def {
do_def  jsr require_program
        jsr read_fn_name
        jsr make_simple
        sta TARGET
        sty TARGET+1
        jsr require_open
        jsr read_real_name
        jsr make_simple
        jsr require_close
        lda #TOKEN_EQUAL
        jsr require
        ldy #4
        sta (TARGET),y
        ldx #1
-       lda VALUE,x
        dey
        sta (TARGET),y
        dex
        bpl -
-       dey
        lda+2 TXTPTR,y
        sta (TARGET),y
        tya
        bne -
        jmp skip_statement
}

!macro read_fn_name {
read_fn_name
        lda #TOKEN_FN
        jsr require
        jsr read_real_name
        lda NAME
        ora #HI
        sta NAME
        rts

read_real_name
        jsr read_name
        jsr require_number
        bit IS_INTEGER
        bmi +
        rts
+       jmp syntax_error
}

; The argument is an ordinary variable, whose value waits on the stack during the call.
!macro call_fn {
call_fn jsr read_fn_name
        jsr find_simple
        bcs +
        +raise UNDEFINED_FUNCTION
+       +push_word VALUE
        jsr evaluate_in_brackets
        jsr require_number
        +pull_word FOUND
        +push_word TXTPTR
        ldy #1
-       lda (FOUND),y
        sta+2 TXTPTR,y
        dey
        bpl -
        ldy #2
        lda (FOUND),y
        sta VALUE
        tax
        iny
        lda (FOUND),y
        sta VALUE+1
        iny
-       lda (VALUE),y
        pha
        dey
        bpl -
        +push_word VALUE
        ldy VALUE+1
        jsr store_fac
        jsr evaluate_number
        jsr CHRGOT
        beq +
        jmp syntax_error
+       +pull_word VALUE
        ldy #0
-       pla
        sta (VALUE),y
        iny
        cpy #NUMBER_SIZE
        bne -
        +pull_word TXTPTR
        rts
}
