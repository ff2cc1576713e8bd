//! The documented instructions of the 6502 and the 65C02.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// A processor. Each one has all the instructions of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cpu {
    Nmos6502,
    Cmos65C02,
}

/// An addressing mode, in the order of the columns of [`TABLE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Implied,
    Immediate,
    ZeroPage,
    ZeroPageX,
    ZeroPageY,
    Absolute,
    AbsoluteX,
    AbsoluteY,
    IndirectX,
    IndirectY,
    IndirectZeroPage,
    Indirect,
    IndirectAbsoluteX,
    Relative,
}

impl Mode {
    const ALL: [Mode; 14] = {
        use Mode::*;
        [
            Implied,
            Immediate,
            ZeroPage,
            ZeroPageX,
            ZeroPageY,
            Absolute,
            AbsoluteX,
            AbsoluteY,
            IndirectX,
            IndirectY,
            IndirectZeroPage,
            Indirect,
            IndirectAbsoluteX,
            Relative,
        ]
    };

    pub fn operand_bytes(self) -> usize {
        use Mode::*;
        match self {
            Implied => 0,
            Absolute | AbsoluteX | AbsoluteY | Indirect | IndirectAbsoluteX => 2,
            _ => 1,
        }
    }

    /// What is written before and after the operand's value.
    pub fn punctuation(self) -> (&'static str, &'static str) {
        use Mode::*;
        match self {
            Implied | ZeroPage | Absolute | Relative => ("", ""),
            Immediate => ("#", ""),
            ZeroPageX | AbsoluteX => ("", ",X"),
            ZeroPageY | AbsoluteY => ("", ",Y"),
            IndirectX | IndirectAbsoluteX => ("(", ",X)"),
            IndirectY => ("(", "),Y"),
            IndirectZeroPage | Indirect => ("(", ")"),
        }
    }
}

/// Opcodes by mode. `c` marks the 65C02's additions.
//       imp imm zp  zpx zpy abs abx aby (x) ()y (z) (a) (ax rel
const TABLE: &str = "
    ADC  -   69  65  75  -   6D  7D  79  61  71  72c
    AND  -   29  25  35  -   2D  3D  39  21  31  32c
    CMP  -   C9  C5  D5  -   CD  DD  D9  C1  D1  D2c
    EOR  -   49  45  55  -   4D  5D  59  41  51  52c
    LDA  -   A9  A5  B5  -   AD  BD  B9  A1  B1  B2c
    ORA  -   09  05  15  -   0D  1D  19  01  11  12c
    SBC  -   E9  E5  F5  -   ED  FD  F9  E1  F1  F2c
    STA  -   -   85  95  -   8D  9D  99  81  91  92c
    ASL  0A  -   06  16  -   0E  1E
    LSR  4A  -   46  56  -   4E  5E
    ROL  2A  -   26  36  -   2E  3E
    ROR  6A  -   66  76  -   6E  7E
    DEC  3Ac -   C6  D6  -   CE  DE
    INC  1Ac -   E6  F6  -   EE  FE
    BIT  -   89c 24  34c -   2C  3Cc
    CPX  -   E0  E4  -   -   EC
    CPY  -   C0  C4  -   -   CC
    LDX  -   A2  A6  -   B6  AE  -   BE
    LDY  -   A0  A4  B4  -   AC  BC
    STX  -   -   86  -   96  8E
    STY  -   -   84  94  -   8C
    STZ  -   -   64c 74c -   9Cc 9Ec
    TRB  -   -   14c -   -   1Cc
    TSB  -   -   04c -   -   0Cc
    JMP  -   -   -   -   -   4C  -   -   -   -   -   6C  7Cc
    JSR  -   -   -   -   -   20
    BPL  -   -   -   -   -   -   -   -   -   -   -   -   -   10
    BMI  -   -   -   -   -   -   -   -   -   -   -   -   -   30
    BVC  -   -   -   -   -   -   -   -   -   -   -   -   -   50
    BVS  -   -   -   -   -   -   -   -   -   -   -   -   -   70
    BCC  -   -   -   -   -   -   -   -   -   -   -   -   -   90
    BCS  -   -   -   -   -   -   -   -   -   -   -   -   -   B0
    BNE  -   -   -   -   -   -   -   -   -   -   -   -   -   D0
    BEQ  -   -   -   -   -   -   -   -   -   -   -   -   -   F0
    BRA  -   -   -   -   -   -   -   -   -   -   -   -   -   80c
    BRK 00;  RTI 40;  RTS 60;  NOP EA
    CLC 18;  SEC 38;  CLI 58;  SEI 78;  CLV B8;  CLD D8;  SED F8
    DEX CA;  DEY 88;  INX E8;  INY C8
    TAX AA;  TAY A8;  TXA 8A;  TYA 98;  TSX BA;  TXS 9A
    PHA 48;  PLA 68;  PHP 08;  PLP 28;  PHX DAc; PLX FAc; PHY 5Ac; PLY 7Ac";

/// An instruction's name and its opcodes.
#[derive(Debug)]
pub struct Mnemonic {
    pub name: &'static str,
    opcodes: [Option<(u8, Cpu)>; Mode::ALL.len()],
}

static MNEMONICS: LazyLock<FxHashMap<[u8; 3], Mnemonic>> = LazyLock::new(|| {
    let rows = TABLE.trim().split(['\n', ';']).map(Mnemonic::from_row);
    rows.map(|row| {
        (
            row.name
                .as_bytes()
                .try_into()
                .expect("a mnemonic has three letters"),
            row,
        )
    })
    .collect()
});

impl Mnemonic {
    fn from_row(row: &'static str) -> Self {
        let mut cells = row.split_whitespace();
        let name = cells.next().expect("a row begins with a mnemonic");
        let opcodes = std::array::from_fn(|_| {
            let cell = cells.next()?;
            let cpu = if cell.ends_with('c') {
                Cpu::Cmos65C02
            } else {
                Cpu::Nmos6502
            };
            Some((u8::from_str_radix(cell.get(..2)?, 16).ok()?, cpu))
        });
        Self { name, opcodes }
    }

    /// Looks a word up, in either letter case.
    pub fn named(word: &str) -> Option<&'static Mnemonic> {
        let letters: [u8; 3] = word.as_bytes().try_into().ok()?;
        MNEMONICS.get(&letters.map(|letter| letter.to_ascii_uppercase()))
    }

    pub fn all() -> impl Iterator<Item = &'static Mnemonic> {
        MNEMONICS.values()
    }

    pub fn opcode(&self, mode: Mode, cpu: Cpu) -> Option<u8> {
        self.opcodes[mode as usize]
            .filter(|&(_, first)| first <= cpu)
            .map(|(opcode, _)| opcode)
    }

    /// The modes that `cpu` has for this instruction, with their opcodes.
    pub fn modes(&self, cpu: Cpu) -> impl Iterator<Item = (Mode, u8)> {
        Mode::ALL
            .into_iter()
            .filter_map(move |mode| Some((mode, self.opcode(mode, cpu)?)))
    }

    pub fn exists_on(&self, cpu: Cpu) -> bool {
        self.modes(cpu).next().is_some()
    }
}

/// The instruction that an opcode stands for, if it is a documented one.
pub fn decode(opcode: u8, cpu: Cpu) -> Option<(&'static Mnemonic, Mode)> {
    static BY_OPCODE: LazyLock<[Option<(&Mnemonic, Mode)>; 256]> = LazyLock::new(|| {
        let mut table = [None; 256];
        for mnemonic in Mnemonic::all() {
            for (mode, opcode) in mnemonic.modes(Cpu::Cmos65C02) {
                table[usize::from(opcode)] = Some((mnemonic, mode));
            }
        }
        table
    });
    BY_OPCODE[usize::from(opcode)].filter(|(mnemonic, mode)| mnemonic.opcode(*mode, cpu).is_some())
}
