; Walks a module's bytecode before it is linked. Refuses what is not of this dialect,
; and, where the VM has them, writes fused opcodes.
;
; The walk is most of the cost of loading, so it tests for the end only when Y
; wraps, and SRC is chosen so that Y wraps just where the bytecode ends.
!zone scan

; Opcodes are halved here, to index the tables.
.before  = imports_low          ; at each Y, the instruction that ends there
.current = WORKL
.result  = WORKH
.at      = IPY
.page    = TMPL
; 2.x: the case tables that a SEL has named and the walk has yet to reach.
.tables_due   = code_shift
.table_number = code_shift+1
.table_sizes  = imports_high

.SPECIAL = $FF                  ; in .rules_for: an opcode that needs a closer look

; In: code_start and code_end; imports_low and imports_high point to free pages.
; Out: carry set if the bytecode is refused.
scan_code
        lda code_start
        sec
        sbc code_end
        tay
        lda code_start+1
        sbc #0
        sta SRCH
        lda code_end
        sta SRCL
!if PLASMA_DIALECT = 2 {
        lda #0
        sta .tables_due
        sta .table_number
}
!if FUSION {
        clc
        bcc .after_data
}
.test_end
        lda SRCH
        cmp code_end+1
        bcc .instruction
        bne .done
!if PLASMA_DIALECT = 2 {
        tya
        ora .tables_due
        tay
}
        cpy #1                  ; the last instruction must not run over the end
.done   rts

.special
        cpx #OP_CS/2
!if PLASMA_DIALECT = 1 {
        bne .refuse
} else {
        beq +
        jmp .special_in_v2
+
}
        iny
        bne +
        inc SRCH
+       tya
        adc (SRC),y             ; the carry counts the length byte
        tay
; In: Y after data in the bytecode, with the carry set if it has wrapped.
.after_data
!if FUSION {
        lda #OP_CS/2            ; which begins no sequence
        sta (.before),y
}
        bcc .test_end
.next_page
        inc SRCH
        bne .test_end
.refuse sec
        rts

.instruction
        lda (SRC),y
!if PLASMA_DIALECT = 1 {
        bmi .refuse
        lsr
        bcs .refuse
} else {
        lsr
        bcc +
        jmp .case_table
+       cmp #OP_NATV/2
        bcs .refuse
}
        tax
!if FUSION = 0 {
        lda .steps,x
        beq .special
    !if PLASMA_DIALECT = 2 {
        cpx #OP_CB/2
        beq .special
        cpx #OP_CFFB/2
        beq .special
        cpx #OP_SEL/2
        beq .special
        clc
    }
.step   tya
        adc .steps,x
        tay
        bcc .instruction
        bcs .next_page
} else {
        lda .rules_for,x
        bne .may_end_sequence
.step   tya
        adc .steps,x
        tay
        txa
        sta (.before),y
        bcc .instruction
        bcs .next_page

; Go back an instruction at a time, for as long as a rule applies. So a long
; sequence overwrites the fused opcode of a short one that starts with it.
.may_end_sequence
        cmp #.SPECIAL
        beq .special
        stx .current
        sty .at
        ldx SRCH
        stx .page
.search tax
        lda (.before),y
    !if PLASMA_DIALECT = 2 {
        cmp #OP_MINUS1/2        ; the rules know every CN as the first
        bcs +
        lda #OP_CN/2
+
    }
-       cmp .rules,x
        bcc .resume
        beq .apply
        inx
        inx
        bne -
.apply  lda .rules+1,x
        sta .result
        lda .rules,x
        tax
        tya
        sbc .steps,x
        tay
        bcs +
        dec SRCH
+       lda .result
        bpl .search
        sta (SRC),y
        lsr
        tax
        lda .rules_for,x
        cpx #LAST_TAIL/2+1
        bcc .search
        clc
.resume lda .page
        sta SRCH
        ldy .at
        ldx .current
        bcc .step

    !source "sysfiles/plasma/loader/fusion.s"
}

!if PLASMA_DIALECT = 2 {
    !source "sysfiles/plasma/loader/v2/scan.s"
}

; The length of each instruction, or 0 if it is special.
.steps
!if PLASMA_DIALECT = 1 {
    !source "sysfiles/plasma/generated/v1/lengths.inc"
} else {
    !source "sysfiles/plasma/generated/v2/lengths.inc"
}
