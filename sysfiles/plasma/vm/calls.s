; Calls, returns and frames.
;
; A bytecode caller leaves two bytes on the 6502 stack: the address of the last
; byte of its call, high byte on top. No bytecode lies in pages 0 and 1, so
; those two values mark the other things that a return may find there.
!zone calls

RETURN_NATIVE = 0       ; a native return address lies beneath
RETURN_POOLED = 1       ; the caller's IFP is in a link word above this frame

!macro push_pc {
        tya
        clc
        adc IPL
        pha
        lda IPH
        adc #0
        pha
}

; Point IP at the bytecode that the stub which called us names. Out: Y = 2.
!macro read_stub {
        pla
        sta TMPL
        pla
        sta TMPH
        ldy #1
        lda (TMP),y
        sta IPL
        iny
        lda (TMP),y
        sta IPH
}

!if (FAR_CODE = 0) | (PLASMA_DIALECT = 2) {
; Run the bytecode that follows the JSR.
enter_inline
        pla
        sta IPL
        pla
        sta IPH
        ldy #0
    !if FAR_CODE {
        sty IPX
    }
        beq .inline
}

!if AUX_CODE {
; Run a function in main memory, from its stub.
enter_main
        +read_stub
        ldy #$FF
.inline
        bit IN_AUX
        bpl .run
; The function is not in the same bank as the bytecode that ran last.
.other_bank
        jsr .change_bank
        jsr .run
.change_bank
        lda IN_AUX
        eor #$80
        sta IN_AUX
        lda CODE_SWITCH
        eor #<(RAMRD_MAIN XOR RAMRD_AUX)
        sta CODE_SWITCH
        rts

; Run a function in auxiliary memory, from its stub.
enter_aux
        +read_stub
        ldy #$FF
        bit IN_AUX
        bpl .other_bank
} else {
; Run a function, from its stub.
enter_function
        +read_stub
    !if FAR_CODE {
        iny
        lda (TMP),y
        sta IPX
    }
        ldy #$FF
.inline
}
.run    lda #RETURN_NATIVE
        pha
        +mask_interrupts
entry_masked
        +next_after_data

op_ical lda ESTKL,x
        sta TMPL
        lda ESTKH,x
        inx
!if AUX_CODE {
        ; A stub for the caller's own bank need not be run.
        sta TMPH
        +push_pc
        +data_bank
        ldy #1
        lda (TMP),y
        bit IN_AUX
        bpl +
        eor #<(VECTOR_MAIN XOR VECTOR_AUX)
+       cmp #<VECTOR_MAIN
        bne call_with_pc_pushed
        iny
        lda (TMP),y
        cmp #>VECTOR_MAIN
        bne call_with_pc_pushed
        ldy #0
        lda (TMP),y
        cmp #JSR_OPCODE
        bne call_with_pc_pushed
        ldy #3
        lda (TMP),y
        sta IPL
        iny
        lda (TMP),y
        sta IPH
        ldy MASKED
        beq .admit_interrupts
        ldy #$FF
        +next_after_data
} else {
        jmp .call_native
}

op_call +operand
        sta TMPL
        +operand
.call_native
        sta TMPH
        +push_pc
!if FAR_CODE {
        lda IPX
        pha
}
; In: TMP = native code, and the address to return to on the stack.
call_with_pc_pushed
        +become_native
        jsr JMPTMP
vm_native_return
        +mask_interrupts
return_masked
!if FAR_CODE {
        pla
        sta IPX
}
        pla
        sta IPH
        pla
        sta IPL
        ldy #0
        +next_after_data

; The operand is bytecode in the caller's own bank.
op_call_direct
        +operand
        sta TMPL
        iny
        +push_pc
; In: the low byte of an address in TMPL, and Y at its high byte.
continue_at
        lda (IP),y
        sta IPH
        lda TMPL
        sta IPL
!if AUX_CODE {
        ldy MASKED
        beq .admit_interrupts
}
        ldy #0
        jmp FETCHOP
!if AUX_CODE {
.admit_interrupts
        sta RAMRD_MAIN
        cli
        dey
        sei
        +next_after_data
}

; The caller has strings between IFP and PP: save IFP in a word below them.
.link   lda PPL
        sec
        sbc #2
        sta PPL
        bcs +
        dec PPH
+       sty IPY
        ldy #0
        lda IFPL
        sta (PP),y
        iny
        lda IFPH
        sta (PP),y
        lda #RETURN_POOLED
        pha
        lda PPH
        sta IFPH
        lda PPL
        ldy IPY
        sec
        bcs .make_frame

op_enter
        lda PPH
        cmp IFPH
        bne .link
        lda PPL
        cmp IFPL
        bne .link
.make_frame
        iny
        sbc (IP),y
        sta IFPL
        sta PPL
        bcc .lower_page
.take_arguments
        +operand
        asl
        beq .entered
        sty IPY
        tay
-       dey
        lda ESTKH,x
        sta (IFP),y
        lda ESTKL,x
        inx
        dey
        sta (IFP),y
        bne -
        ldy IPY
.entered
        jmp NEXTOP
.lower_page
        dec IFPH
        dec PPH
        bcc .take_arguments

op_leave
        +operand
        clc
        adc IFPL
        sta IFPL
        sta PPL
        lda IFPH
        adc #0
        sta IFPH
        sta PPH
op_ret  pla
        cmp #RETURN_POOLED+1
        bcc .marker
        sta IPH
        pla
        sta IPL
        ldy #1
        jmp FETCHOP

.marker lsr
        bcs .unlink
        +become_native
        rts

.unlink +data_bank
        ldy #0
        lda (PP),y
        sta IFPL
        iny
        lda (PP),y
        sta IFPH
        tya
        adc PPL                 ; the carry makes it 2
        sta PPL
        bcc +
        inc PPH
+       +code_bank
        jmp op_ret
