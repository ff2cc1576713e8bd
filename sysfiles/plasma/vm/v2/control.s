; The branches, case tables and jumps that only 2.x has.
!zone v2_control

op_addbrle
        clc
        lda ESTKL,x
        adc ESTKL+1,x
        sta ESTKL+1,x
        lda ESTKH,x
        inx
        adc ESTKH,x
        sta ESTKH,x
        jmp branch_within_limit

op_subbrge
        inx
        sec
        lda ESTKL,x
        sbc ESTKL-1,x
        sta ESTKL,x
        lda ESTKH,x
        sbc ESTKH-1,x
        sta ESTKH,x
        jmp .test_limit

op_decbrge
        lda ESTKL,x
        bne +
        dec ESTKH,x
+       dec ESTKL,x
.test_limit
        lda ESTKL,x
        cmp ESTKL+1,x
        lda ESTKH,x
        sbc ESTKH+1,x
        jmp branch_unless_less

op_brand
        lda ESTKL,x
        ora ESTKH,x
        beq .take
        inx
        jmp skip_branch

op_bror lda ESTKL,x
        ora ESTKH,x
        bne .take
        inx
        jmp skip_branch

op_breq inx
        inx
        lda ESTKL-1,x
        cmp ESTKL-2,x
        bne .skip
        lda ESTKH-1,x
        cmp ESTKH-2,x
        bne .skip
.take   jmp op_brnch

op_brne inx
        inx
        lda ESTKL-1,x
        cmp ESTKL-2,x
        bne .take
        lda ESTKH-1,x
        cmp ESTKH-2,x
        bne .take
.skip   jmp skip_branch

op_jumpz
        inx
        lda ESTKL-1,x
        ora ESTKH-1,x
        bne .skip
op_jump +operand
        sta TMPL
        iny
        jmp continue_at

; The rest of the function is 6502 code. Call it as if a RET came next.
op_natv tya
        sec
        adc IPL
        sta TMPL
        lda IPH
        adc #0
        sta TMPH
        lda #<(.return-1)
        pha
        lda #>(.return-1)
        pha
!if FAR_CODE {
        lda #0
        pha
}
        jmp call_with_pc_pushed
.return !byte OP_RET

; A case table is a count, then a value and a branch offset for each case. Most have values that
; ascend by one, so the search first tries the entry at that distance from the first.
.CASE_SIZE = 4
.cases_left = WORKL
op_sel  iny
        tya
        clc
        adc (IP),y
        sta IPY
        +operand
        adc IPH
        sta IPH
        ldy IPY
        lda (IP),y
        sta .cases_left
        tya                     ; point IP at the first case
        sec
        adc IPL
        sta IPL
        bcc +
        inc IPH
+       inx
        ldy #0
        lda ESTKL-1,x
        sec
        sbc (IP),y
        beq .search
        cmp .cases_left
        bcs .search
        asl
        asl
        tay
        lda ESTKL-1,x
        cmp (IP),y
        bne .from_first
        dey                     ; of cases with one value, the first counts
        dey
        dey
        dey
        cmp (IP),y
        beq .from_first
        tya
        ora #1
        clc
        adc #.CASE_SIZE
        tay
        lda ESTKH-1,x
        cmp (IP),y
        beq .found
.from_first
        ldy #0
.search lda ESTKL-1,x
.try    cmp (IP),y
        beq .high_byte
        iny
.next   iny
        iny
        iny
        bne +
        inc IPH
+       dec .cases_left
        bne .try
        jmp refresh_and_fetch
.high_byte
        iny
        lda ESTKH-1,x
        cmp (IP),y
        beq .found
        lda ESTKL-1,x
        jmp .next
.found  jmp op_brnch
