; CMDSYS's routines on numbers, `call`, and helpers for arguments and results.
!zone numbers

; Out: Y:A = the entry popped.
pop_word
        lda ESTKL,x
        ldy ESTKH,x
        inx
        rts

!if PLASMA_DIALECT = 1 {
cmd_divmod = divide
} else {
; Programs that make bytecode at run time, such as upstream's FORTH, take the entry for it from the
; operand of this routine's first instruction.
cmd_divmod
        bit enter_inline
        jmp divide
}

cmd_sext
        lda ESTKL,x
        ldy #$FF
        cmp #$80
        bcs return_word
; Replace the top entry by A.
return_byte
        ldy #0
; Replace the top entry by Y:A.
return_word
        sta ESTKL,x
        sty ESTKH,x
        rts

cmd_toupper
        lda ESTKL,x
        jsr upper_case
        sta ESTKL,x
        rts

; Fold A and clear bit 7. Keeps X and Y.
upper_case
        and #$7F
        cmp #'z'+1
        bcs +
        cmp #'a'
        bcc +
        and #$DF
+       rts

; Out: carry set if x >= y, or x > y when entered with carry clear.
!macro compare_entries {
        inx
        lda ESTKL,x
        sbc ESTKL-1,x
        lda ESTKH,x
        sbc ESTKH-1,x
}

cmd_isugt
        clc
        !byte SKIP_1
cmd_isuge
        sec
        +compare_entries
        bcc .false
.true   lda #$FF
        tay
        bne return_word

cmd_isule
        clc
        !byte SKIP_1
cmd_isult
        sec
        +compare_entries
        bcc .true
.false  lda #0
        beq return_byte

; call(address, a, x, y, p)
cmd_call
        php
        txa
        pha
        lda ESTKL+4,x
        sta TMPL
        lda ESTKH+4,x
        sta TMPH
        lda ESTKL,x
        pha
        lda ESTKL+3,x
        pha
        ldy ESTKL+1,x
        lda ESTKL+2,x
        tax
        +select_firmware
        pla
        plp
        jsr JMPTMP
        php
        sta registers
        stx registers+1
        sty registers+2
        pla
        sta registers+3
        +select_vm
        pla
        tax
        plp
        inx
        inx
        inx
        inx
        +address registers
        jmp return_word
