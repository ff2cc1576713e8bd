; Branches. An offset counts from its own first byte.
!zone branches

!if PLASMA_DIALECT = 1 {
op_breq inx
        lda ESTKL-1,x
        cmp ESTKL,x
        bne skip_branch
        lda ESTKH-1,x
        cmp ESTKH,x
        bne skip_branch
        beq op_brnch

op_brne inx
        lda ESTKL-1,x
        cmp ESTKL,x
        bne op_brnch
        lda ESTKH-1,x
        cmp ESTKH,x
        bne op_brnch
        beq skip_branch

op_brlt inx
        lda ESTKL,x
        cmp ESTKL-1,x
        lda ESTKH,x
        sbc ESTKH-1,x
} else {
; The limit of a "for" loop is under its count, and both stay.
op_brlt lda ESTKL,x
        cmp ESTKL+1,x
        lda ESTKH,x
        sbc ESTKH+1,x
}
; In: Y at a branch opcode, and the flags of a signed subtraction.
branch_if_less
        bvs .if_plus
.if_minus
        bmi op_brnch
; In: Y at a branch opcode.
skip_branch
        iny
        iny
        bmi .refresh
        jmp NEXTOP

op_brgt
!if PLASMA_DIALECT = 1 {
        inx
        lda ESTKL-1,x
        cmp ESTKL,x
        lda ESTKH-1,x
        sbc ESTKH,x
} else {
        lda ESTKL+1,x
        cmp ESTKL,x
        lda ESTKH+1,x
        sbc ESTKH,x
}
        bvs .if_plus
        bpl skip_branch
; Also where every taken branch goes, with Y at its opcode.
op_brnch
        iny
        tya
        clc
        adc (IP),y
        sta IPY
        +operand
        adc IPH
        sta IPH
        ldy IPY
        bmi refresh_and_fetch
near_exit
        jmp FETCHOP
!if AUX_CODE {
        +admit_in_loops
}
; As `refresh`, with Y at the next opcode.
refresh_and_fetch
        tya
        clc
        adc IPL
        sta IPL
        bcc +
        inc IPH
+       ldy #0
far_exit
        jmp FETCHOP
!if AUX_CODE {
        jmp loop_window
}
.refresh
        jmp refresh

!if PLASMA_DIALECT = 2 {
op_incbrle
        inc ESTKL,x
        bne branch_within_limit
        inc ESTKH,x
branch_within_limit
        lda ESTKL+1,x
        cmp ESTKL,x
        lda ESTKH+1,x
        sbc ESTKH,x
}
; In: as for branch_if_less.
branch_unless_less
        bvs .if_minus
.if_plus
        bpl op_brnch
        iny
        iny
        bmi .refresh
        jmp NEXTOP

op_brfls
        inx
        lda ESTKL-1,x
        ora ESTKH-1,x
        beq op_brnch
        iny
        iny
        bmi .refresh
        jmp NEXTOP

op_brtru
        inx
        lda ESTKL-1,x
        ora ESTKH-1,x
        bne op_brnch
        iny
        iny
        bmi .refresh
        jmp NEXTOP
