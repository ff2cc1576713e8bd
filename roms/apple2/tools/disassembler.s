; The disassembler behind the monitor's L command.

!zone disassembler

ENTRY   = H2                    ; two bytes: points into the table of opcodes
FORM    = BAS2                  ; the addressing mode, as an offset into .modes
WRITTEN = BAS2 + 1              ; characters in LISTING

; Sets ENTRY, FORM and LENGTH for opcode A.
-       lda #UNKNOWN
.look_up
        sta FORM
        and #3
        cmp #3
        beq -
        lda FORM
        lsr
        lsr
        eor #$FF
        sec
        adc FORM                ; less a quarter, for the opcodes left out
        ldy #0
        sty ENTRY+1
        asl
        rol ENTRY+1
        asl
        rol ENTRY+1
        adc #<opcodes
        sta ENTRY
        lda ENTRY+1
        adc #>opcodes
        sta ENTRY+1
        ldy #3
        lda (ENTRY),y
!if IS_65C02 {
        and #$FF - CMOS
} else {
        bmi -
}
        sta FORM
        tay
        lda .modes,y
        sta LENGTH
        rts

; Writes the bytes, mnemonic and operand of the instruction at PC to LISTING, and sets LENGTH.
format_instruction
        ldy #0
        sty WRITTEN
        lda (PC),y
        jsr .look_up
        jsr .put_gap
        ldy #0
.byte   cpy LENGTH
        beq +
        bcc +
        jsr .put_gap
        jmp ++
+       lda (PC),y
        jsr .put_byte
        jsr .put_space
++      iny
        cpy #3
        bne .byte
        jsr .put_gap
        ldy #0
-       lda (ENTRY),y
        jsr .put
        iny
        cpy #3
        bne -
        jsr .put_gap
.form   inc FORM
        ldx FORM
        lda .modes,x
        beq .done
        jsr .put
        cmp #HI + '$'
        bne .form
        ldy LENGTH
        lda FORM
        cmp #REL + 1
        beq .target
-       lda (PC),y
        jsr .put_byte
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
        pha
        tya
        adc #0
        jsr .put_byte
        pla
; Each of these adds to LISTING, and keeps Y.
.put_byte
        pha
        jsr HIGH_DIGIT
        jsr +
        pla
        and #$0F
+       cmp #10
        bcc +
        adc #'A' - '9' - 2
+       adc #'0'
        bne .put
.put_gap
        jsr .put_space
        jsr .put_space
.put_space
        lda #' '
.put    ora #HI
        ldx WRITTEN
        inc WRITTEN
        sta LISTING,x
        pha
        lda #0
        sta LISTING+1,x
        pla
.done   rts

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
