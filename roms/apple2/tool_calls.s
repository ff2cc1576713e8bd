; The monitor's calls to its tools: see tools/tools.inc.

!zone tool_calls

; Calls tool X with A and Y. Returns its result in A, with Z to match: 0 if there are no tools.
call_tool
!if IS_IIE {
        bit RDCXROM
        php
        sei                     ; an interrupt's handler may be in a card's ROM
        sta CXROM_INTERNAL
        jsr TOOLS
        plp
        bmi +
        sta CXROM_SLOTS
} else {
        bit RELEASE_C800        ; the tools answer when no other card does
        pha
        lda TOOLS
        cmp #OP_CPX_IMMEDIATE
        bne .absent
        lda TOOLS+1
        eor #TOOL_PROBE
        bne .absent
        pla
        jsr TOOLS
        jmp +
.absent pla
        lda #0
        sta LISTING
}
+       tax
        rts

; Prints the instruction at PC on a new line, and sets LENGTH.
list_instruction
        ldx PC
        ldy PC+1
        jsr PRYX2
        ldx #TOOL_FORMAT
        jsr call_tool
        ldy #0
-       lda LISTING,y
        beq +
        jsr COUT
        iny
        bne -
+       rts
