; Constants, stack shuffles, and the operators other than multiply and divide.
!zone arithmetic

!if PLASMA_DIALECT = 1 {
op_zero dex
        lda #0
        sta ESTKL,x
        sta ESTKH,x
        jmp NEXTOP
}

op_cb   dex
        +operand
        sta ESTKL,x
        lda #0
        sta ESTKH,x
        jmp NEXTOP

op_cffb dex
        +operand
        sta ESTKL,x
        lda #$FF
        sta ESTKH,x
        jmp NEXTOP

op_drop inx
        jmp NEXTOP

op_dup  dex
        lda ESTKL+1,x
        sta ESTKL,x
        lda ESTKH+1,x
        sta ESTKH,x
        jmp NEXTOP

op_idxw asl ESTKL,x
        rol ESTKH,x
op_add  clc
        lda ESTKL,x
        adc ESTKL+1,x
        sta ESTKL+1,x
        lda ESTKH,x
        inx
        adc ESTKH,x
        sta ESTKH,x
        jmp NEXTOP

op_sub  inx
        sec
        lda ESTKL,x
        sbc ESTKL-1,x
        sta ESTKL,x
        lda ESTKH,x
        sbc ESTKH-1,x
        sta ESTKH,x
        jmp NEXTOP

op_neg  jsr negate
        jmp NEXTOP

; Negate the entry at X. Keeps X and Y.
negate  sec
        lda #0
        sbc ESTKL,x
        sta ESTKL,x
        lda #0
        sbc ESTKH,x
        sta ESTKH,x
        rts

op_incr inc ESTKL,x
        beq carry_up
        jmp NEXTOP
carry_up
        inc ESTKH,x
        jmp NEXTOP

op_decr lda ESTKL,x
        bne +
        dec ESTKH,x
+       dec ESTKL,x
        jmp NEXTOP

op_comp lda ESTKL,x
        eor #$FF
        sta ESTKL,x
        lda ESTKH,x
        eor #$FF
        sta ESTKH,x
        jmp NEXTOP

op_and  lda ESTKL,x
        and ESTKL+1,x
        sta ESTKL+1,x
        lda ESTKH,x
        inx
        and ESTKH,x
        sta ESTKH,x
        jmp NEXTOP

op_ior  lda ESTKL,x
        ora ESTKL+1,x
        sta ESTKL+1,x
        lda ESTKH,x
        inx
        ora ESTKH,x
        sta ESTKH,x
        jmp NEXTOP

op_xor  lda ESTKL,x
        eor ESTKL+1,x
        sta ESTKL+1,x
        lda ESTKH,x
        inx
        eor ESTKH,x
        sta ESTKH,x
        jmp NEXTOP

; Shifts move a whole byte for each 8 of the count, then single bits.
op_shl  lda ESTKL,x
        inx
; In: A = count.
shift_left
        sty IPY
.left_byte
        cmp #8
        bcc .left_bits
        ldy ESTKL,x
        sty ESTKH,x
        ldy #0
        sty ESTKL,x
        sbc #8
        bcs .left_byte
.left_bits
        tay
        beq .shifted
        lda ESTKL,x
-       asl
        rol ESTKH,x
        dey
        bne -
        sta ESTKL,x
.shifted
        ldy IPY
        jmp NEXTOP

op_shr  lda ESTKL,x
        inx
; In: A = count.
shift_right
        sty IPY
.right_byte
        cmp #8
        bcc .right_bits
        ldy ESTKH,x
        sty ESTKL,x
        bmi +
        ldy #0
        !byte SKIP_2
+       ldy #$FF
        sty ESTKH,x
        sbc #8
        bcs .right_byte
.right_bits
        tay
        beq .shifted
        lda ESTKH,x
-       cmp #$80
        ror
        ror ESTKL,x
        dey
        bne -
        sta ESTKH,x
        ldy IPY
        jmp NEXTOP

; Compare the top two entries as signed words and pop one. Out: N differs from
; V if the lower was less than the upper (or equal to it, if carry was clear).
!macro subtract_entries {
        inx
        lda ESTKL,x
        sbc ESTKL-1,x
        lda ESTKH,x
        sbc ESTKH-1,x
}

op_isle clc
        !byte SKIP_1
op_islt sec
        +subtract_entries
        bvs .true_if_plus
.true_if_minus
        bpl .false
.true   lda #$FF
        sta ESTKL,x
        sta ESTKH,x
        jmp NEXTOP

op_isgt clc
        !byte SKIP_1
op_isge sec
        +subtract_entries
        bvs .true_if_minus
.true_if_plus
        bpl .true
.false  lda #0
        sta ESTKL,x
        sta ESTKH,x
        jmp NEXTOP

op_iseq inx
        lda ESTKL,x
        cmp ESTKL-1,x
        bne .false
        lda ESTKH,x
        cmp ESTKH-1,x
        bne .false
        beq .true

op_isne inx
        lda ESTKL,x
        cmp ESTKL-1,x
        bne .true
        lda ESTKH,x
        cmp ESTKH-1,x
        bne .true
        beq .false

op_not  lda ESTKL,x
        ora ESTKH,x
        bne .false
        beq .true

!if PLASMA_DIALECT = 1 {
op_land inx
        lda ESTKL-1,x
        ora ESTKH-1,x
        beq .false
.test_lower
        lda ESTKL,x
        ora ESTKH,x
        beq .false
        bne .true

op_lor  inx
        lda ESTKL-1,x
        ora ESTKH-1,x
        beq .test_lower
        bne .true
}
