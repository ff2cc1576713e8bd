; Simple variables, and assignment.
;
; Bit 7 of a name's two bytes gives its type: neither for a real, both for an integer, the
; second for a string and the first for a function.

VARIABLE_VALUE = 2
VARIABLE_SIZE  = 7

; Reads a name into NAME, IS_STRING and IS_INTEGER. Returns the next character in A.
!macro read_name {
read_name
        jsr CHRGOT
        jsr is_letter
        bcs +
        jmp syntax_error
+       sta NAME
        ldx #0
        stx IS_INTEGER
        stx IS_STRING
.more   jsr CHRGET
        bcc +
        jsr is_letter
        bcc .suffix
+       cpx #0
        bne .more               ; only two characters count
        tax
        bne .more
.suffix stx NAME+1
        cmp #'%'
        beq .integer
        cmp #'$'
        beq .string
        rts
.integer
        ror IS_INTEGER          ; carry is set
        lda NAME
        ora #HI
        sta NAME
        !byte OP_BIT_ABS
.string dec IS_STRING
        txa
        ora #HI
        sta NAME+1
        jmp CHRGET
}

; Looks for simple variable NAME. Returns carry set if it exists, with the address of its
; value in VALUE, and A (low) and Y (high). FOUND is left at it, or else at ARRAYS.
!macro find_simple {
find_simple
        ldy #0
        ldx VARIABLES+1
        lda VARIABLES
.page   stx FOUND+1
.entry  sta FOUND
        cmp ARRAYS
        bne +
        cpx ARRAYS+1
        beq .absent
+       lda (FOUND),y
        eor NAME
        beq .first_matches
.next   clc
        lda FOUND
        adc #VARIABLE_SIZE
        bcc .entry
        inx
        bne .page
.absent clc
        rts
.first_matches
        iny
        lda (FOUND),y
        dey
        eor NAME+1
        bne .next
point_at_value
        lda #VARIABLE_VALUE
; Returns FOUND + A in VALUE, and A (low) and Y (high), with carry set.
point_into_entry
        ldy FOUND+1
        clc
        adc FOUND
        bcc +
        iny
+       sty VALUE+1
        sta VALUE
        sec
        rts
}

; Finds or makes the variable or array element at TXTPTR. Returns the address of its value
; in VALUE, and A (low) and Y (high).
!macro find_variable {
find_variable
        jsr read_name
        cmp #'('
        bne make_simple
        jmp find_element
; The same for simple variable NAME.
make_simple
        jsr find_simple
        bcc +
        rts
+       lda #VARIABLE_SIZE
        jsr open_gap
        lda #VARIABLE_SIZE
        tay
        ldx #ARRAYS
        jsr add_to_word
        lda #0
-       dey
        sta (FOUND),y
        bne -
        jsr name_entry
        jmp point_at_value
}

; Writes NAME at FOUND. Returns Y = 1.
!macro name_entry {
name_entry
        ldy #0
        lda NAME
        sta (FOUND),y
        iny
        lda NAME+1
        sta (FOUND),y
        rts
}

; Evaluates the variable at TXTPTR. A simple one is not made by being read.
!macro read_variable {
read_variable
        jsr read_name
        cmp #'('
        bne +
        jsr find_element
        bcs .load
+       jsr find_simple
        bcs .load
        lda #<zeros
        ldy #>zeros
.load   bit IS_STRING
        bmi .string
        bit IS_INTEGER
        bmi .integer
        jmp load_fac
.string sta FAC + DESCRIPTOR
        sty FAC + DESCRIPTOR + 1
        rts
.integer
        sta INDEX
        sty INDEX+1
        ldy #1
        lda (INDEX),y
        tay
        ldx #0
        lda (INDEX,x)
        jmp float_word
}

!macro do_let {
do_let  jsr find_variable
; Reads = and a formula, for the variable just found.
assign_formula
        sta TARGET
        sty TARGET+1
        lda IS_STRING
        ora IS_INTEGER
        pha                     ; bit 0 for a string, and otherwise bit 7 for an integer
        lda #TOKEN_EQUAL
        jsr require
        jsr evaluate
        pla
        tax
        eor IS_STRING
        lsr
        bcc +
        jmp type_mismatch
+       txa
; Stores FAC at TARGET, as an integer if bit 7 of A is set.
assign  bit IS_STRING
        bpl +
        jmp assign_string
+       asl
        bcs +
        jmp store_at_target
+       jsr round
        jsr to_integer
        ldy #1
-       lda+2 FAC + WORD_HIGH,y
        sta (TARGET),y
        dey
        bpl -
        rts
}
