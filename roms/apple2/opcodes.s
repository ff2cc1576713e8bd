; Every opcode's mnemonic and addressing mode, four bytes each. The table is in quarters,
; each of which lies between two of Applesoft's entry points.

CMOS    = $80                   ; added to the mode of an instruction that the 6502 lacks
UNKNOWN = $02                   ; an opcode that neither processor defines

        +no_basic_until $E490
opcodes_00
        !text "BRK", IMP,      "ORA", IZX,      "???", IMP,      "???", IMP       ; $00
        !text "TSB", ZPG+CMOS, "ORA", ZPG,      "ASL", ZPG,      "???", IMP       ; $04
        !text "PHP", IMP,      "ORA", IMM,      "ASL", IMP,      "???", IMP       ; $08
        !text "TSB", ABS+CMOS, "ORA", ABS,      "ASL", ABS,      "???", IMP       ; $0C
        !text "BPL", REL,      "ORA", IZY,      "ORA", IZP+CMOS, "???", IMP       ; $10
        !text "TRB", ZPG+CMOS, "ORA", ZPX,      "ASL", ZPX,      "???", IMP       ; $14
        !text "CLC", IMP,      "ORA", ABY,      "INC", IMP+CMOS, "???", IMP       ; $18
        !text "TRB", ABS+CMOS, "ORA", ABX,      "ASL", ABX,      "???", IMP       ; $1C
        !text "JSR", ABS,      "AND", IZX,      "???", IMP,      "???", IMP       ; $20
        !text "BIT", ZPG,      "AND", ZPG,      "ROL", ZPG,      "???", IMP       ; $24
        !text "PLP", IMP,      "AND", IMM,      "ROL", IMP,      "???", IMP       ; $28
        !text "BIT", ABS,      "AND", ABS,      "ROL", ABS,      "???", IMP       ; $2C
        !text "BMI", REL,      "AND", IZY,      "AND", IZP+CMOS, "???", IMP       ; $30
        !text "BIT", ZPX+CMOS, "AND", ZPX,      "ROL", ZPX,      "???", IMP       ; $34
        !text "SEC", IMP,      "AND", ABY,      "DEC", IMP+CMOS, "???", IMP       ; $38
        !text "BIT", ABX+CMOS, "AND", ABX,      "ROL", ABX,      "???", IMP       ; $3C

        +no_basic_until $E7D0
opcodes_40
        !text "RTI", IMP,      "EOR", IZX,      "???", IMP,      "???", IMP       ; $40
        !text "???", IMP,      "EOR", ZPG,      "LSR", ZPG,      "???", IMP       ; $44
        !text "PHA", IMP,      "EOR", IMM,      "LSR", IMP,      "???", IMP       ; $48
        !text "JMP", ABS,      "EOR", ABS,      "LSR", ABS,      "???", IMP       ; $4C
        !text "BVC", REL,      "EOR", IZY,      "EOR", IZP+CMOS, "???", IMP       ; $50
        !text "???", IMP,      "EOR", ZPX,      "LSR", ZPX,      "???", IMP       ; $54
        !text "CLI", IMP,      "EOR", ABY,      "PHY", IMP+CMOS, "???", IMP       ; $58
        !text "???", IMP,      "EOR", ABX,      "LSR", ABX,      "???", IMP       ; $5C
        !text "RTS", IMP,      "ADC", IZX,      "???", IMP,      "???", IMP       ; $60
        !text "STZ", ZPG+CMOS, "ADC", ZPG,      "ROR", ZPG,      "???", IMP       ; $64
        !text "PLA", IMP,      "ADC", IMM,      "ROR", IMP,      "???", IMP       ; $68
        !text "JMP", IND,      "ADC", ABS,      "ROR", ABS,      "???", IMP       ; $6C
        !text "BVS", REL,      "ADC", IZY,      "ADC", IZP+CMOS, "???", IMP       ; $70
        !text "STZ", ZPX+CMOS, "ADC", ZPX,      "ROR", ZPX,      "???", IMP       ; $74
        !text "SEI", IMP,      "ADC", ABY,      "PLY", IMP+CMOS, "???", IMP       ; $78
        !text "JMP", IAX+CMOS, "ADC", ABX,      "ROR", ABX,      "???", IMP       ; $7C

        +no_basic_until $ED40
opcodes_80
        !text "BRA", REL+CMOS, "STA", IZX,      "???", IMP,      "???", IMP       ; $80
        !text "STY", ZPG,      "STA", ZPG,      "STX", ZPG,      "???", IMP       ; $84
        !text "DEY", IMP,      "BIT", IMM+CMOS, "TXA", IMP,      "???", IMP       ; $88
        !text "STY", ABS,      "STA", ABS,      "STX", ABS,      "???", IMP       ; $8C
        !text "BCC", REL,      "STA", IZY,      "STA", IZP+CMOS, "???", IMP       ; $90
        !text "STY", ZPX,      "STA", ZPX,      "STX", ZPY,      "???", IMP       ; $94
        !text "TYA", IMP,      "STA", ABY,      "TXS", IMP,      "???", IMP       ; $98
        !text "STZ", ABS+CMOS, "STA", ABX,      "STZ", ABX+CMOS, "???", IMP       ; $9C
        !text "LDY", IMM,      "LDA", IZX,      "LDX", IMM,      "???", IMP       ; $A0
        !text "LDY", ZPG,      "LDA", ZPG,      "LDX", ZPG,      "???", IMP       ; $A4
        !text "TAY", IMP,      "LDA", IMM,      "TAX", IMP,      "???", IMP       ; $A8
        !text "LDY", ABS,      "LDA", ABS,      "LDX", ABS,      "???", IMP       ; $AC
        !text "BCS", REL,      "LDA", IZY,      "LDA", IZP+CMOS, "???", IMP       ; $B0
        !text "LDY", ZPX,      "LDA", ZPX,      "LDX", ZPY,      "???", IMP       ; $B4
        !text "CLV", IMP,      "LDA", ABY,      "TSX", IMP,      "???", IMP       ; $B8
        !text "LDY", ABX,      "LDA", ABX,      "LDX", ABY,      "???", IMP       ; $BC

        +no_basic_until $F130
opcodes_C0
        !text "CPY", IMM,      "CMP", IZX,      "???", IMP,      "???", IMP       ; $C0
        !text "CPY", ZPG,      "CMP", ZPG,      "DEC", ZPG,      "???", IMP       ; $C4
        !text "INY", IMP,      "CMP", IMM,      "DEX", IMP,      "???", IMP       ; $C8
        !text "CPY", ABS,      "CMP", ABS,      "DEC", ABS,      "???", IMP       ; $CC
        !text "BNE", REL,      "CMP", IZY,      "CMP", IZP+CMOS, "???", IMP       ; $D0
        !text "???", IMP,      "CMP", ZPX,      "DEC", ZPX,      "???", IMP       ; $D4
        !text "CLD", IMP,      "CMP", ABY,      "PHX", IMP+CMOS, "???", IMP       ; $D8
        !text "???", IMP,      "CMP", ABX,      "DEC", ABX,      "???", IMP       ; $DC
        !text "CPX", IMM,      "SBC", IZX,      "???", IMP,      "???", IMP       ; $E0
        !text "CPX", ZPG,      "SBC", ZPG,      "INC", ZPG,      "???", IMP       ; $E4
        !text "INX", IMP,      "SBC", IMM,      "NOP", IMP,      "???", IMP       ; $E8
        !text "CPX", ABS,      "SBC", ABS,      "INC", ABS,      "???", IMP       ; $EC
        !text "BEQ", REL,      "SBC", IZY,      "SBC", IZP+CMOS, "???", IMP       ; $F0
        !text "???", IMP,      "SBC", ZPX,      "INC", ZPX,      "???", IMP       ; $F4
        !text "SED", IMP,      "SBC", ABY,      "PLX", IMP+CMOS, "???", IMP       ; $F8
        !text "???", IMP,      "SBC", ABX,      "INC", ABX,      "???", IMP       ; $FC
