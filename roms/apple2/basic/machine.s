; Memory, machine code, the paddles, and low-resolution graphics.

!macro fn_peek {
fn_peek +push_word LINNUM       ; a POKE's address may be waiting there
        jsr to_address
        ldy #0
        lda (LINNUM),y
        tay
        +pull_word LINNUM
        jmp float_y
}

!macro do_poke {
do_poke jsr evaluate_address_and_byte
        ldy #0
        txa
        sta (LINNUM),y
        rts
}

!macro do_wait {
.MASK = TARGET
do_wait jsr evaluate_address_and_byte
        stx .MASK
        beq +
        jsr evaluate_comma_and_byte
        !byte OP_BIT_ABS
+       ldx #0
        ldy #0
-       txa
        eor (LINNUM),y
        and .MASK
        beq -
        rts
}

!macro do_call {
do_call jsr evaluate_address
        jsr check_call
        lda LINNUM+1            ; tiny programs expect these in A and X, and the low byte in Y
        ldx #FAC
        jmp (LINNUM)
}

!macro fn_pdl {
fn_pdl  jsr to_byte
        jsr PREAD
        jmp float_y
}

!macro do_text {
do_text bit PAGE1
        jmp SETTXT
}

!macro do_gr {
do_gr   bit HIRES_OFF
        jmp SETGR
}

!macro do_color {
do_color
        jsr evaluate_byte
        txa
        jmp SETCOL
}

LORES_ROWS  = 48
FIRST_PLACE = $F0               ; the first of two coordinates

!macro do_plot {
do_plot jsr read_dot
        jmp PLOT

fn_scrn jsr read_dot
        jsr SCRN
        jsr float_byte
        jmp require_close

do_hlin jsr read_span
        cpx #COLUMNS
        bcs .illegal
        stx H2
        jmp HLINE

do_vlin jsr read_span
        stx V2
        tay
        lda FIRST_PLACE
        cpy #COLUMNS
        bcs .illegal
        jmp VLINE

; Reads COLUMN,ROW into Y and A.
read_dot
        jsr .read_pair
        cpy #COLUMNS
        bcs .illegal
        rts

; Reads FROM,TO AT PLACE. Returns the lower end in Y and FIRST_PLACE, the higher in X,
; and the place in A.
read_span
        jsr .read_pair
        cmp FIRST_PLACE
        bcs +
        stx FIRST_PLACE
        tya
+       pha
        lda FIRST_PLACE
        pha
        lda #TOKEN_AT
        jsr require
        jsr .read_place
        pla
        sta FIRST_PLACE
        tay
        pla
        tax
        lda FAC + WORD_LOW
        rts

; Reads two coordinates: the first into Y and FIRST_PLACE, the second into A and X.
.read_pair
        jsr .read_place
        pha
        jsr require_comma
        jsr .read_place
        pla
        sta FIRST_PLACE
        tay
        txa
        rts

.read_place
        jsr evaluate_byte
        txa
        cpx #LORES_ROWS
        bcs .illegal
        rts
.illegal
        jmp illegal_quantity
}
