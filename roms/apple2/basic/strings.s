; Strings. A value is the address of a descriptor, which is a variable's or else one of
; three temporaries. Whoever uses a value releases it, so temporaries are a stack.

DESCRIPTOR_SIZE = 3

; Sees that there is room for a string of A characters, and notes that length in FAC.
!macro reserve_string {
reserve_string
        sta FAC + LENGTH_OF
        jsr past_arrays
        jmp check_room
}

; Takes room for A characters, for machine code to fill. Describes it in FAC, and returns
; its address in DESTINATION, and X (low) and Y (high). Keeps A.
!macro allocate_string {
allocate_string
        jsr reserve_string
        lda FAC + LENGTH_OF
        ldx #STRINGS
        jsr lower_pointer
; Describes in FAC the string at the bottom of the strings. Keeps A.
describe_newest
        ldx STRINGS
        ldy STRINGS+1
        stx FAC + ADDRESS_OF
        sty FAC + ADDRESS_OF + 1
        rts
}

; Makes a value of a copy of the A characters at FAC + ADDRESS_OF, which are not in a string.
!macro copy_text {
copy_text
        jsr reserve_string
        +copy_word FAC + ADDRESS_OF, INDEX
; The same for those at INDEX, once room has been reserved for them.
copy_reserved
        lda FAC + LENGTH_OF
; The same for A characters that complete the string.
finish_string
        jsr add_to_strings
        jsr describe_newest
; Makes a value of the descriptor in FAC.
make_temporary
        ldx TEMPORARY
        cpx #TEMPORARIES_END
        bcc +
        +raise FORMULA_TOO_COMPLEX
+       stx FAC + DESCRIPTOR
        ldy #0
        sty FAC + DESCRIPTOR + 1
-       lda+2 FAC,y
        sta 0,x
        inx
        iny
        cpy #DESCRIPTOR_SIZE
        bne -
        stx TEMPORARY
        lda #$FF
        sta IS_STRING
        rts
}

; Releases the value in FAC, if it is a string.
!macro release_string {
discard_value
        bit IS_STRING
        bmi release
        rts
; The same for the left operand.
release_arg
        +copy_word ARG + DESCRIPTOR, FAC + DESCRIPTOR
release_string
        jsr require_string
; Out: the length in A, with Z to match; the characters' address in INDEX, and X (low) and
;      Y (high). They stay intact until the next string is made.
release ldy #LENGTH_OF
        lda (FAC + DESCRIPTOR),y
        pha
        iny
        lda (FAC + DESCRIPTOR),y
        sta INDEX
        tax
        iny
        lda (FAC + DESCRIPTOR),y
        sta INDEX+1
        tay
        lda FAC + DESCRIPTOR + 1
        bne .done
        lda FAC + DESCRIPTOR
        sta TEMPORARY
        cpx STRINGS             ; the newest string's room can be had back at once
        bne .done
        cpy STRINGS+1
        bne .done
        pla
        pha
        ldx #STRINGS
        jsr add_to_word
        ldx INDEX
.done   pla
        rts
}

; Evaluates the quoted string at TXTPTR.
!macro read_literal {
.STOP = SCRATCH                 ; two characters that end the text, as 0 does
read_literal
        +increment TXTPTR
        lda #QUOTE
        tax
; Makes a value of the text from TXTPTR to character A or X, and moves TXTPTR there, or past
; a closing quote. A program's text is used where it lies; a typed line's is copied.
read_text
        sta .STOP
        stx .STOP+1
        +copy_word TXTPTR, FAC + ADDRESS_OF
        ldy #$FF
-       iny
        lda (TXTPTR),y
        beq +
        cmp .STOP
        beq +
        cmp .STOP+1
        bne -
+       sty FAC + LENGTH_OF
        cmp #QUOTE
        bne +
        iny
+       jsr advance_text
        lda FAC + ADDRESS_OF + 1
        cmp #>IN
        beq +
        jmp make_temporary
+       lda FAC + LENGTH_OF
        jmp copy_text
}

; Stores the string in FAC at TARGET. No two descriptors may share a string that can move.
!macro assign_string {
assign_string
        lda FAC + DESCRIPTOR + 1
        beq .temporary
        ldy #ADDRESS_OF + 1
        lda (FAC + DESCRIPTOR),y
        cmp STRINGS+1
        bcc .store
        lda #0
        ldx #$FF
        jsr substring
.temporary
        lda FAC + DESCRIPTOR
        sta TEMPORARY
.store  ldy #DESCRIPTOR_SIZE - 1
-       lda (FAC + DESCRIPTOR),y
        sta (TARGET),y
        dey
        bpl -
        rts
}

; ARG + FAC. It is built from its end, as the strings grow downwards.
!macro concatenate {
concatenate
        ldy #LENGTH_OF
        lda (ARG + DESCRIPTOR),y
        clc
        adc (FAC + DESCRIPTOR),y
        bcs .too_long
        jsr reserve_string
        jsr release
        jsr add_to_strings
        jsr release_arg
        jmp finish_string
.too_long
        +raise STRING_TOO_LONG
}

; As compare, for two strings. Releases both.
!macro compare_strings {
.RIGHT        = WORK
.RIGHT_LENGTH = WORK + 2
.LEFT_LENGTH  = WORK + 3
compare_strings
        jsr release
        sta .RIGHT_LENGTH
        stx .RIGHT
        sty .RIGHT+1
        jsr release_arg
        sta .LEFT_LENGTH
        ldy #$FF
.next   iny
        cpy .LEFT_LENGTH
        beq .ended
        cpy .RIGHT_LENGTH
        beq .ended
        lda (.RIGHT),y
        cmp (INDEX),y
        beq .next
.differ lda #1
        bcs .done
        lda #-1
.done   rts
.ended  lda .RIGHT_LENGTH
        sec
        sbc .LEFT_LENGTH
        bne .differ
        rts
}

; LEFT$, RIGHT$ and MID$ keep their string's descriptor on the stack while they read on.
!macro fn_left {
fn_left jsr .last_argument
        tya
        beq substring

fn_right
        jsr .last_argument
        txa
        eor #$FF
        sec
        adc (FAC + DESCRIPTOR),y
        bcs substring
        tya
        bcc substring

fn_mid  jsr .positive_argument
        dex
        txa
        pha
        ldx #$FF
        jsr CHRGOT
        cmp #')'
        beq +
        jsr .argument
+       jsr require_close
        pla
; Replaces the string in FAC by at most X of its characters, after the first A.
substring
.SKIP = WORK
        sta .SKIP
        stx FAC + LENGTH_OF
        ldy #LENGTH_OF
        lda (FAC + DESCRIPTOR),y
        sec
        sbc .SKIP
        bcs +
        tya
+       cmp FAC + LENGTH_OF
        bcc +
        txa
+       jsr reserve_string
        jsr release
        lda .SKIP
        ldx #INDEX
        jsr add_to_word
        jmp copy_reserved

; Return the next argument in X, keeping the string. The first also returns Y = 0.
.last_argument
        jsr .positive_argument
        jmp require_close
.positive_argument
        jsr .argument
        txa
        bne .done
        jmp illegal_quantity
.argument
        jsr require_string
        +push_word FAC + DESCRIPTOR
        jsr evaluate_comma_and_byte
        +pull_word FAC + DESCRIPTOR
        dec IS_STRING
.done   rts
}

!macro fn_len {
fn_asc  jsr release_string
        bne +
        jmp illegal_quantity
+       ldy #0
        lda (INDEX),y
        jmp float_byte
fn_len  jsr release_string
        jmp float_byte
}

!macro fn_str {
fn_chr  jsr to_byte
        stx NUMBER_TEXT
        ldx #1
        bne +
fn_str  jsr format_number
+       lda #<NUMBER_TEXT
        sta FAC + ADDRESS_OF
        lda #>NUMBER_TEXT
        sta FAC + ADDRESS_OF + 1
        txa
        jmp copy_text
}

; The text is read from a copy that ends in 0, unless it is too long to take one.
!macro fn_val {
fn_val  jsr require_string
        ldy #LENGTH_OF
        lda (FAC + DESCRIPTOR),y
        cmp #$FF
        beq +
        +copy_word FAC + DESCRIPTOR, ARG + DESCRIPTOR
        lda #<.terminator
        sta FAC + DESCRIPTOR
        lda #>.terminator
        sta FAC + DESCRIPTOR + 1
        jsr concatenate
+       +push_word TXTPTR
        jsr release
        stx TXTPTR
        sty TXTPTR+1
        jsr read_number
        +pull_word TXTPTR
        rts
.terminator
        !byte 1
        !word zeros
}
