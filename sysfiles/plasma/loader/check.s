; Refuses a module that was built for the other dialect. Our compilers mark theirs; any other is
; judged by its bytecode, and by the evaluation stack that its 6502 code uses.
!zone check

!if PLASMA_DIALECT = 1 {
.OTHER_MARK = >MARK_V2
.OTHER_LOW  = $C0
.OTHER_HIGH = $A0
.ERR_STACK  = ERR_DIALECT
} else {
.OTHER_MARK = >MARK_V1
.OTHER_LOW  = $D0
.OTHER_HIGH = $C0
.ERR_STACK  = ERR_STACK
}

.INDEXED      = $95             ; STA zp,X; with the next bit, LDA
.INDEXED_MASK = $DF
.NEAR_TOP     = $FC             ; masks the operand of an access to one of the top four entries
.window_end   = TMPL
.WINDOW       = 8

; Bit 7 of module_flags asks for a quick load, with the bytecode neither checked nor fused.
; In: module_flags, `origin`, and what scan_code needs.
check_code
!if .OTHER_MARK = $40 {
        bit module_flags
        bvs .other_dialect
} else {
        lda module_flags
        and #.OTHER_MARK
        bne .other_dialect
        bit module_flags
}
        bmi .done
        jsr scan_code
        lda module_flags
        and #OWN_MARK
        bcc .check_stack
        beq .other_dialect
        jmp damaged

; Look for an access to the other layout's low half with one to its high half just after, which
; data is unlikely to pass for. As in the scan, Y wraps at the end.
.check_stack
!if PLASMA_DIALECT = 1 {
        bne .done               ; but a 2.x mark is also on modules for upstream's 2.1
}
        lda origin
        sec
        sbc code_start
        tay
        lda origin+1
        sbc #0
        sta SRCH
        lda code_start
        sta SRCL
.page   sty .window_end
.byte   lda (SRC),y
        and #.INDEXED_MASK
        cmp #.INDEXED
        beq .indexed
.next   iny
        bne .byte
.next_page
        inc SRCH
        lda SRCH
        cmp code_start+1
        bcc .page
.done   rts

.indexed
        iny
        beq .next_page
        lda (SRC),y
        and #.NEAR_TOP
        cmp #.OTHER_HIGH
        beq .high_half
        cmp #.OTHER_LOW
        bne .byte
        tya
        adc #.WINDOW-1
        bcc +
        lda #$FF
+       sta .window_end
        bne .byte
.high_half
        cpy .window_end
        bcs .byte
!if .ERR_STACK != ERR_DIALECT {
        lda #.ERR_STACK
        !byte SKIP_2
}
.other_dialect
        lda #ERR_DIALECT
        jmp fail
