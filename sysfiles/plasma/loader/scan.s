; Walks a module's bytecode before it is linked. Refuses what is not PLASMA 1.x,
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

.SPECIAL = $FF                  ; in .rules_for: a string, or an opcode to refuse

; In: code_start and code_end; imports_low points to a free page.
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
!if FUSION {
        lda #OP_CS/2            ; which begins no sequence
        sta (.before),y
}
.test_end
        lda SRCH
        cmp code_end+1
        bcc .instruction
        bne .done
        cpy #1                  ; the last instruction must not run over the end
.done   rts

.special
        cpx #OP_CS/2
        bne .refuse
        iny
        bne +
        inc SRCH
+       tya
        adc (SRC),y             ; the carry counts the length byte
        tay
!if FUSION {
        txa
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
        bmi .refuse
        lsr
        bcs .refuse
        tax
!if FUSION = 0 {
        lda .steps,x
        beq .special
        tya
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

    !source "sysfiles/plasma/loader/fusion_rules.s"
}

; The length of each instruction, or 0 if it is special.
.steps
!source "sysfiles/plasma/generated/v1/lengths.inc"
