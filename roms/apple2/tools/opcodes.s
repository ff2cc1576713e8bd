; Every opcode's mnemonic and addressing mode, four bytes each. Every fourth opcode is
; undefined, and is left out.

CMOS    = $80                   ; added to the mode of an instruction that the 6502 lacks
UNKNOWN = $02                   ; an opcode that neither processor defines

opcodes
        !text "BRK", IMP,      "ORA", IZX,      "???", IMP        ; $00
        !text "TSB", ZPG+CMOS, "ORA", ZPG,      "ASL", ZPG        ; $04
        !text "PHP", IMP,      "ORA", IMM,      "ASL", IMP        ; $08
        !text "TSB", ABS+CMOS, "ORA", ABS,      "ASL", ABS        ; $0C
        !text "BPL", REL,      "ORA", IZY,      "ORA", IZP+CMOS   ; $10
        !text "TRB", ZPG+CMOS, "ORA", ZPX,      "ASL", ZPX        ; $14
        !text "CLC", IMP,      "ORA", ABY,      "INC", IMP+CMOS   ; $18
        !text "TRB", ABS+CMOS, "ORA", ABX,      "ASL", ABX        ; $1C
        !text "JSR", ABS,      "AND", IZX,      "???", IMP        ; $20
        !text "BIT", ZPG,      "AND", ZPG,      "ROL", ZPG        ; $24
        !text "PLP", IMP,      "AND", IMM,      "ROL", IMP        ; $28
        !text "BIT", ABS,      "AND", ABS,      "ROL", ABS        ; $2C
        !text "BMI", REL,      "AND", IZY,      "AND", IZP+CMOS   ; $30
        !text "BIT", ZPX+CMOS, "AND", ZPX,      "ROL", ZPX        ; $34
        !text "SEC", IMP,      "AND", ABY,      "DEC", IMP+CMOS   ; $38
        !text "BIT", ABX+CMOS, "AND", ABX,      "ROL", ABX        ; $3C
        !text "RTI", IMP,      "EOR", IZX,      "???", IMP        ; $40
        !text "???", IMP,      "EOR", ZPG,      "LSR", ZPG        ; $44
        !text "PHA", IMP,      "EOR", IMM,      "LSR", IMP        ; $48
        !text "JMP", ABS,      "EOR", ABS,      "LSR", ABS        ; $4C
        !text "BVC", REL,      "EOR", IZY,      "EOR", IZP+CMOS   ; $50
        !text "???", IMP,      "EOR", ZPX,      "LSR", ZPX        ; $54
        !text "CLI", IMP,      "EOR", ABY,      "PHY", IMP+CMOS   ; $58
        !text "???", IMP,      "EOR", ABX,      "LSR", ABX        ; $5C
        !text "RTS", IMP,      "ADC", IZX,      "???", IMP        ; $60
        !text "STZ", ZPG+CMOS, "ADC", ZPG,      "ROR", ZPG        ; $64
        !text "PLA", IMP,      "ADC", IMM,      "ROR", IMP        ; $68
        !text "JMP", IND,      "ADC", ABS,      "ROR", ABS        ; $6C
        !text "BVS", REL,      "ADC", IZY,      "ADC", IZP+CMOS   ; $70
        !text "STZ", ZPX+CMOS, "ADC", ZPX,      "ROR", ZPX        ; $74
        !text "SEI", IMP,      "ADC", ABY,      "PLY", IMP+CMOS   ; $78
        !text "JMP", IAX+CMOS, "ADC", ABX,      "ROR", ABX        ; $7C
        !text "BRA", REL+CMOS, "STA", IZX,      "???", IMP        ; $80
        !text "STY", ZPG,      "STA", ZPG,      "STX", ZPG        ; $84
        !text "DEY", IMP,      "BIT", IMM+CMOS, "TXA", IMP        ; $88
        !text "STY", ABS,      "STA", ABS,      "STX", ABS        ; $8C
        !text "BCC", REL,      "STA", IZY,      "STA", IZP+CMOS   ; $90
        !text "STY", ZPX,      "STA", ZPX,      "STX", ZPY        ; $94
        !text "TYA", IMP,      "STA", ABY,      "TXS", IMP        ; $98
        !text "STZ", ABS+CMOS, "STA", ABX,      "STZ", ABX+CMOS   ; $9C
        !text "LDY", IMM,      "LDA", IZX,      "LDX", IMM        ; $A0
        !text "LDY", ZPG,      "LDA", ZPG,      "LDX", ZPG        ; $A4
        !text "TAY", IMP,      "LDA", IMM,      "TAX", IMP        ; $A8
        !text "LDY", ABS,      "LDA", ABS,      "LDX", ABS        ; $AC
        !text "BCS", REL,      "LDA", IZY,      "LDA", IZP+CMOS   ; $B0
        !text "LDY", ZPX,      "LDA", ZPX,      "LDX", ZPY        ; $B4
        !text "CLV", IMP,      "LDA", ABY,      "TSX", IMP        ; $B8
        !text "LDY", ABX,      "LDA", ABX,      "LDX", ABY        ; $BC
        !text "CPY", IMM,      "CMP", IZX,      "???", IMP        ; $C0
        !text "CPY", ZPG,      "CMP", ZPG,      "DEC", ZPG        ; $C4
        !text "INY", IMP,      "CMP", IMM,      "DEX", IMP        ; $C8
        !text "CPY", ABS,      "CMP", ABS,      "DEC", ABS        ; $CC
        !text "BNE", REL,      "CMP", IZY,      "CMP", IZP+CMOS   ; $D0
        !text "???", IMP,      "CMP", ZPX,      "DEC", ZPX        ; $D4
        !text "CLD", IMP,      "CMP", ABY,      "PHX", IMP+CMOS   ; $D8
        !text "???", IMP,      "CMP", ABX,      "DEC", ABX        ; $DC
        !text "CPX", IMM,      "SBC", IZX,      "???", IMP        ; $E0
        !text "CPX", ZPG,      "SBC", ZPG,      "INC", ZPG        ; $E4
        !text "INX", IMP,      "SBC", IMM,      "NOP", IMP        ; $E8
        !text "CPX", ABS,      "SBC", ABS,      "INC", ABS        ; $EC
        !text "BEQ", REL,      "SBC", IZY,      "SBC", IZP+CMOS   ; $F0
        !text "???", IMP,      "SBC", ZPX,      "INC", ZPX        ; $F4
        !text "SED", IMP,      "SBC", ABY,      "PLX", IMP+CMOS   ; $F8
        !text "???", IMP,      "SBC", ABX,      "INC", ABX        ; $FC
