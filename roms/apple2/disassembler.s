; The disassembler behind the monitor's L command.

!zone disassembler

ENTRY = H2                      ; two bytes: points into the table of opcodes
FORM  = MASK                    ; the addressing mode, as an offset into .modes

; Sets ENTRY, FORM and LENGTH for opcode A. Keeps X; returns Y = 0.
decode_opcode
        ldy #0
        sty ENTRY+1
        asl
        rol ENTRY+1
        asl
        rol ENTRY+1
        ldy ENTRY+1
        adc .quarters_low,y
        sta ENTRY
        lda .quarters_high,y
        adc #0
        sta ENTRY+1
        ldy #3
        lda (ENTRY),y
!if IS_65C02 {
        and #$FF - CMOS
} else {
        bpl +
        lda #UNKNOWN
        bne decode_opcode
+
}
        sta FORM
        tay
        lda .modes,y
        sta LENGTH
        ldy #0
        rts

.quarters_low
        !byte <opcodes_00, <opcodes_40, <opcodes_80, <opcodes_C0
.quarters_high
        !byte >opcodes_00, >opcodes_40, >opcodes_80, >opcodes_C0

; Prints the instruction at PC on a new line, and sets LENGTH.
list_instruction
        ldx PC
        ldy PC+1
        jsr PRYX2
        lda (PC),y
        jsr decode_opcode
        jsr PRBLNK
.byte   ldx #3
        cpy LENGTH
        beq +
        bcs ++
+       lda (PC),y
        jsr PRBYTE
        ldx #1
++      jsr PRBL2
        iny
        cpy #3
        bne .byte
        jsr PRBLNK
        ldy #0
-       lda (ENTRY),y
        ora #HI
        jsr COUT
        iny
        cpy #3
        bne -
        jsr PRBLNK
        ldx FORM
.form   inx
        lda .modes,x
        bne +
        rts
+       ora #HI
        jsr COUT
        cmp #HI + '$'
        bne .form
        ldy LENGTH
        lda FORM
        cmp #REL
        beq .target
-       lda (PC),y
        jsr PRBYTE
        dey
        bne -
        beq .form

.target lda (PC),y
        tax
        jsr PCADJ
        sta FORM
        txa
        bpl +
        dey
+       clc
        adc FORM
        tax
        bcc +
        iny
+       jmp PRNTYX

; Each mode: its operand's length, then its form, in which $ brings in the operand.
.modes
IMP = * - .modes
        !text 0, 0
IMM = * - .modes
        !text 1, "#$", 0
ZPG = * - .modes
        !text 1, "$", 0
ZPX = * - .modes
        !text 1, "$,X", 0
ZPY = * - .modes
        !text 1, "$,Y", 0
IZX = * - .modes
        !text 1, "($,X)", 0
IZY = * - .modes
        !text 1, "($),Y", 0
IZP = * - .modes
        !text 1, "($)", 0
REL = * - .modes
        !text 1, "$", 0
ABS = * - .modes
        !text 2, "$", 0
ABX = * - .modes
        !text 2, "$,X", 0
ABY = * - .modes
        !text 2, "$,Y", 0
IND = * - .modes
        !text 2, "($)", 0
IAX = * - .modes
        !text 2, "($,X)", 0
