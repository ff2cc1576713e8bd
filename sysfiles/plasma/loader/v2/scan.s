; The part of the scan that only 2.x needs.
;
; A case table lies somewhere after its SEL. So that the walk knows it on arrival, its count is
; put aside and replaced by an odd byte, which no opcode is.

; In: X = half the opcode at (SRC),Y.
.special_in_v2
        sty .at
        lda SRCH
        sta .page
        jsr .next_byte
        cpx #OP_SEL/2
        beq .mark_table
        ; No 2.x compiler of upstream's spends two bytes on a constant that has an opcode.
        cpx #OP_CB/2
        beq +
        cmp #$FF
        beq .one_byte_constant
        bne .plain
+       cmp #16
        bcs .plain
.one_byte_constant
        lda module_flags
        and #OWN_MARK
        beq .bad
.plain  lda .page
        sta SRCH
        ldy .at
        clc
        jmp .step

.mark_table
        sty DSTL                ; DST = the offset's own address, then the table's
        clc
        adc DSTL
        sta DSTL
        lda SRCH
        adc #0
        sta DSTH
        jsr .next_byte
        tay
        bmi .bad
        clc
        adc DSTH
        bcs .bad
        sta DSTH
        cmp code_end+1          ; SRCL is the low byte of code_end
        bcs .bad
        lda DSTL
        adc SRCL
        sta DSTL
        bcc +
        inc DSTH
+       ldy #0
        lda (DST),y
        pha
        inc .tables_due
        inc .table_number
        lda .table_number
        sec
        rol
        sta (DST),y
        lsr
        tay
        pla
        sta (.table_sizes),y
        tay
        bne .plain
.bad    sec
        rts

; Out: A = the byte after (SRC),Y, which has moved on to it. Keeps X.
.next_byte
        iny
        bne +
        inc SRCH
+       lda (SRC),y
        rts

; In: A = half the odd byte at (SRC),Y.
.case_table
        dec .tables_due
        bmi .bad
        sty .at
        tay
        lda (.table_sizes),y
        ldy .at
        sta (SRC),y
        ldx #0                  ; X:A = four times the count
        asl
        bcc +
        ldx #2
+       asl
        bcc +
        inx
+       sec
        adc .at
        tay
        txa
        adc SRCH
        sta SRCH
        bcs .bad
        jmp .after_data
