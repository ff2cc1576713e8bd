//! The PLASMA opcodes: the one table behind the compiler, the disassembler, the portable VM and,
//! through the files that `guest_includes` generates, the 6502 VM, the loader and PLASM.

pub use super::dialect::Dialect;

/// What follows an opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    None,
    /// A one-byte number.
    Byte,
    /// A one-byte offset into the frame.
    Frame,
    /// A two-byte number.
    Word,
    /// A two-byte address: the only operand that may carry a fixup.
    Address,
    /// A signed word, counted from the operand's own first byte.
    Branch,
    /// A frame size and an argument count.
    SizeAndCount,
    /// A length byte and that many characters.
    String,
}

impl Operand {
    /// Its size in bytes, without the characters of a string.
    pub const fn size(self) -> usize {
        match self {
            Self::None => 0,
            Self::Byte | Self::Frame | Self::String => 1,
            Self::Word | Self::Address | Self::Branch | Self::SizeAndCount => 2,
        }
    }
}

macro_rules! opcodes {
    ($($op:ident, $name:literal, $(v1: $v1:literal,)? $(v2: $v2:literal,)? ($operand:ident, $pops:literal -> $pushes:literal), $doc:literal;)*) => {
        /// A bytecode operation. In the descriptions `y` is the top of the stack and `x` is below it;
        /// `n` is an operand, and `v` the variable that one names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Opcode {
            $(#[doc = $doc] $op,)*
        }

        impl Dialect {
            /// The opcode with this number, if there is one.
            #[inline]
            pub const fn opcode(self, byte: u8) -> Option<Opcode> {
                match (self, byte) {
                    $($((Self::V1, $v1) => Some(Opcode::$op),)? $((Self::V2, $v2) => Some(Opcode::$op),)?)*
                    (Self::V2, ..=LAST_CN) if byte.is_multiple_of(2) => Some(Opcode::Cn),
                    _ => None,
                }
            }

            /// The number of an opcode, if the dialect has it.
            #[inline]
            pub const fn byte(self, opcode: Opcode) -> Option<u8> {
                match (self, opcode) {
                    $($((Self::V1, Opcode::$op) => Some($v1),)? $((Self::V2, Opcode::$op) => Some($v2),)?)*
                    _ => None,
                }
            }
        }

        impl Opcode {
            /// The mnemonic.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$op => $name,)* }
            }

            /// What follows the opcode.
            pub const fn operand(self) -> Operand {
                match self { $(Self::$op => Operand::$operand,)* }
            }

            /// Values taken from the stack and values left, not counting a call's arguments and results.
            pub const fn stack_effect(self) -> (u8, u8) {
                match self { $(Self::$op => ($pops, $pushes),)* }
            }
        }
    };
}

/// The opcode that pushes 15.
const LAST_CN: u8 = 0x1E;

opcodes! {
    Zero,    "ZERO",    v1: 0x00,           (None, 0 -> 1), "Pushes 0.";
    Add,     "ADD",     v1: 0x02, v2: 0x82, (None, 2 -> 1), "`x + y`";
    Sub,     "SUB",     v1: 0x04, v2: 0x84, (None, 2 -> 1), "`x - y`";
    Mul,     "MUL",     v1: 0x06, v2: 0x86, (None, 2 -> 1), "The low 16 bits of `x * y`.";
    Div,     "DIV",     v1: 0x08, v2: 0x88, (None, 2 -> 1), "Signed, rounding toward zero.";
    Mod,     "MOD",     v1: 0x0A, v2: 0x8A, (None, 2 -> 1), "The remainder, with the sign of `x`.";
    Incr,    "INCR",    v1: 0x0C, v2: 0x8C, (None, 1 -> 1), "`x + 1`";
    Decr,    "DECR",    v1: 0x0E, v2: 0x8E, (None, 1 -> 1), "`x - 1`";
    Neg,     "NEG",     v1: 0x10, v2: 0x90, (None, 1 -> 1), "`-x`";
    Comp,    "COMP",    v1: 0x12, v2: 0x92, (None, 1 -> 1), "`~x`";
    And,     "AND",     v1: 0x14, v2: 0x94, (None, 2 -> 1), "`x & y`";
    Ior,     "IOR",     v1: 0x16, v2: 0x96, (None, 2 -> 1), "`x | y`";
    Xor,     "XOR",     v1: 0x18, v2: 0x98, (None, 2 -> 1), "`x ^ y`";
    Shl,     "SHL",     v1: 0x1A, v2: 0x9A, (None, 2 -> 1), "Shifts left by the low byte of `y`.";
    Shr,     "SHR",     v1: 0x1C, v2: 0x9C, (None, 2 -> 1), "Shifts right by the low byte of `y`, copying the sign.";
    Idxw,    "IDXW",    v1: 0x1E, v2: 0x9E, (None, 2 -> 1), "`x + 2 * y`";
    Not,     "NOT",     v1: 0x20, v2: 0x80, (None, 1 -> 1), "True if `x` is 0.";
    Lor,     "LOR",     v1: 0x22,           (None, 2 -> 1), "True unless both are 0.";
    Land,    "LAND",    v1: 0x24,           (None, 2 -> 1), "True if neither is 0.";
    La,      "LA",      v1: 0x26, v2: 0x26, (Address, 0 -> 1), "Pushes an address.";
    Lla,     "LLA",     v1: 0x28, v2: 0x28, (Frame, 0 -> 1), "Pushes the address of a local.";
    Cb,      "CB",      v1: 0x2A, v2: 0x2A, (Byte, 0 -> 1), "Pushes $0000 to $00FF.";
    Cw,      "CW",      v1: 0x2C, v2: 0x2C, (Word, 0 -> 1), "Pushes any constant.";
    Cs,      "CS",      v1: 0x2E, v2: 0x2E, (String, 0 -> 1), "Pushes the address of the string that follows.";
    Drop,    "DROP",    v1: 0x30, v2: 0x30, (None, 1 -> 0), "Discards the top.";
    Dup,     "DUP",     v1: 0x32, v2: 0x34, (None, 1 -> 2), "Copies the top.";
    Nop,     "NOP",     v1: 0x34,           (None, 0 -> 0), "Does nothing.";
    Divmod,  "DIVMOD",  v1: 0x36, v2: 0x36, (None, 2 -> 2), "The quotient, with the remainder above it.";
    Brgt,    "BRGT",    v1: 0x38,           (Branch, 2 -> 1), "Branches if `x > y`; `x` stays either way.";
    Brlt,    "BRLT",    v1: 0x3A,           (Branch, 2 -> 1), "Branches if `x < y`; `x` stays either way.";
    Breq,    "BREQ",    v1: 0x3C,           (Branch, 2 -> 1), "Branches if `x == y`; `x` stays either way.";
    Brne,    "BRNE",    v1: 0x3E,           (Branch, 2 -> 1), "Branches if `x <> y`; `x` stays either way.";
    Iseq,    "ISEQ",    v1: 0x40, v2: 0x40, (None, 2 -> 1), "`x == y`";
    Isne,    "ISNE",    v1: 0x42, v2: 0x42, (None, 2 -> 1), "`x <> y`";
    Isgt,    "ISGT",    v1: 0x44, v2: 0x44, (None, 2 -> 1), "`x > y`, signed.";
    Islt,    "ISLT",    v1: 0x46, v2: 0x46, (None, 2 -> 1), "`x < y`, signed.";
    Isge,    "ISGE",    v1: 0x48, v2: 0x48, (None, 2 -> 1), "`x >= y`, signed.";
    Isle,    "ISLE",    v1: 0x4A, v2: 0x4A, (None, 2 -> 1), "`x <= y`, signed.";
    Brfls,   "BRFLS",   v1: 0x4C, v2: 0x4C, (Branch, 1 -> 0), "Branches on 0.";
    Brtru,   "BRTRU",   v1: 0x4E, v2: 0x4E, (Branch, 1 -> 0), "Branches on anything but 0.";
    Brnch,   "BRNCH",   v1: 0x50, v2: 0x50, (Branch, 0 -> 0), "Always branches.";
    Ibrnch,  "IBRNCH",  v1: 0x52,           (None, 1 -> 0), "Branches by the distance on the stack.";
    Call,    "CALL",    v1: 0x54, v2: 0x54, (Address, 0 -> 0), "Calls native code, which is also how a function is entered.";
    Ical,    "ICAL",    v1: 0x56, v2: 0x56, (None, 1 -> 0), "Calls the address on top of the arguments.";
    Enter,   "ENTER",   v1: 0x58, v2: 0x58, (SizeAndCount, 0 -> 0), "Makes a frame and moves the arguments into it.";
    Leave,   "LEAVE",   v1: 0x5A, v2: 0x5A, (Byte, 0 -> 0), "Frees a frame of that size and returns.";
    Ret,     "RET",     v1: 0x5C, v2: 0x5C, (None, 0 -> 0), "Returns from a function that has no frame.";
    Cffb,    "CFFB",    v1: 0x5E, v2: 0x5E, (Byte, 0 -> 1), "Pushes $FF00 to $FFFF.";
    Lb,      "LB",      v1: 0x60, v2: 0x60, (None, 1 -> 1), "Loads a byte through a pointer.";
    Lw,      "LW",      v1: 0x62, v2: 0x62, (None, 1 -> 1), "Loads a word through a pointer.";
    Llb,     "LLB",     v1: 0x64, v2: 0x64, (Frame, 0 -> 1), "Loads a local byte.";
    Llw,     "LLW",     v1: 0x66, v2: 0x66, (Frame, 0 -> 1), "Loads a local word.";
    Lab,     "LAB",     v1: 0x68, v2: 0x68, (Address, 0 -> 1), "Loads a global byte.";
    Law,     "LAW",     v1: 0x6A, v2: 0x6A, (Address, 0 -> 1), "Loads a global word.";
    Dlb,     "DLB",     v1: 0x6C,           (Frame, 1 -> 1), "Stores a local byte and keeps all 16 bits.";
    Dlw,     "DLW",     v1: 0x6E, v2: 0x6E, (Frame, 1 -> 1), "Stores a local word and keeps it.";
    Sb,      "SB",      v1: 0x70, v2: 0x70, (None, 2 -> 0), "Stores the byte `x` at the address `y`.";
    Sw,      "SW",      v1: 0x72, v2: 0x72, (None, 2 -> 0), "Stores the word `x` at the address `y`.";
    Slb,     "SLB",     v1: 0x74, v2: 0x74, (Frame, 1 -> 0), "Stores a local byte.";
    Slw,     "SLW",     v1: 0x76, v2: 0x76, (Frame, 1 -> 0), "Stores a local word.";
    Sab,     "SAB",     v1: 0x78, v2: 0x78, (Address, 1 -> 0), "Stores a global byte.";
    Saw,     "SAW",     v1: 0x7A, v2: 0x7A, (Address, 1 -> 0), "Stores a global word.";
    Dab,     "DAB",     v1: 0x7C,           (Address, 1 -> 1), "Stores a global byte and keeps all 16 bits.";
    Daw,     "DAW",     v1: 0x7E, v2: 0x7E, (Address, 1 -> 1), "Stores a global word and keeps it.";

    Cn,      "CN",                v2: 0x00, (None, 0 -> 1), "Pushes half the opcode's number, 0 to 15.";
    Minus1,  "MINUS1",            v2: 0x20, (None, 0 -> 1), "Pushes -1.";
    BreqPop, "BREQ",              v2: 0x22, (Branch, 2 -> 0), "Branches if `x == y`.";
    BrnePop, "BRNE",              v2: 0x24, (Branch, 2 -> 0), "Branches if `x <> y`.";
    Drop2,   "DROP2",             v2: 0x32, (None, 2 -> 0), "Discards two.";
    Addi,    "ADDI",              v2: 0x38, (Byte, 1 -> 1), "`x + n`";
    Subi,    "SUBI",              v2: 0x3A, (Byte, 1 -> 1), "`x - n`";
    Andi,    "ANDI",              v2: 0x3C, (Byte, 1 -> 1), "`x & n`";
    Ori,     "ORI",               v2: 0x3E, (Byte, 1 -> 1), "`x | n`";
    Sel,     "SEL",               v2: 0x52, (Branch, 1 -> 0), "Looks `x` up in a [`CaseTable`].";
    DlbCut,  "DLB",               v2: 0x6C, (Frame, 1 -> 1), "Stores a local byte and keeps its 8 bits.";
    DabCut,  "DAB",               v2: 0x7C, (Address, 1 -> 1), "Stores a global byte and keeps its 8 bits.";
    BrgtFor, "BRGT",              v2: 0xA0, (Branch, 2 -> 2), "Branches if the count `y` is above the limit `x`.";
    BrltFor, "BRLT",              v2: 0xA2, (Branch, 2 -> 2), "Branches if the count `y` is below the limit `x`.";
    Incbrle, "INCBRLE",           v2: 0xA4, (Branch, 2 -> 2), "Adds 1 to `y`, and branches if then `y <= x`.";
    Addbrle, "ADDBRLE",           v2: 0xA6, (Branch, 3 -> 2), "Pops a step, adds it to `y`, and branches if then `y <= x`.";
    Decbrge, "DECBRGE",           v2: 0xA8, (Branch, 2 -> 2), "Takes 1 from `y`, and branches if then `y >= x`.";
    Subbrge, "SUBBRGE",           v2: 0xAA, (Branch, 3 -> 2), "Pops a step, takes it from `y`, and branches if then `y >= x`.";
    Brand,   "BRAND",             v2: 0xAC, (Branch, 1 -> 0), "Branches on 0, and only then keeps the top.";
    Bror,    "BROR",              v2: 0xAE, (Branch, 1 -> 0), "Branches on anything but 0, and only then keeps the top.";
    Addlb,   "ADDLB",             v2: 0xB0, (Frame, 1 -> 1), "`x + v`, for a local byte.";
    Addlw,   "ADDLW",             v2: 0xB2, (Frame, 1 -> 1), "`x + v`, for a local word.";
    Addab,   "ADDAB",             v2: 0xB4, (Address, 1 -> 1), "`x + v`, for a global byte.";
    Addaw,   "ADDAW",             v2: 0xB6, (Address, 1 -> 1), "`x + v`, for a global word.";
    Idxlb,   "IDXLB",             v2: 0xB8, (Frame, 1 -> 1), "`x + 2 * v`, for a local byte.";
    Idxlw,   "IDXLW",             v2: 0xBA, (Frame, 1 -> 1), "`x + 2 * v`, for a local word.";
    Idxab,   "IDXAB",             v2: 0xBC, (Address, 1 -> 1), "`x + 2 * v`, for a global byte.";
    Idxaw,   "IDXAW",             v2: 0xBE, (Address, 1 -> 1), "`x + 2 * v`, for a global word.";
    Natv,    "NATV",              v2: 0xC0, (None, 0 -> 0), "Runs the bytes that follow as 6502 code, whose `RTS` returns.";
    Jumpz,   "JUMPZ",             v2: 0xC2, (Address, 1 -> 0), "Goes to an absolute address on 0.";
    Jump,    "JUMP",              v2: 0xC4, (Address, 0 -> 0), "Goes to an absolute address.";
}

impl Opcode {
    /// The 1.x opcode with this number, if there is one.
    #[inline]
    pub const fn from_byte(byte: u8) -> Option<Self> {
        Dialect::V1.opcode(byte)
    }

    /// Whether it spends two bytes on a constant that 2.x pushes in one, as no 2.x compiler does.
    pub const fn shows_v1(self, operand: u16) -> bool {
        matches!((self, operand), (Self::Cb, 0..=15) | (Self::Cffb, 0xFF))
    }

    /// Whether the 6502 VM has a handler for it. The loader refuses a module that uses any other.
    pub const fn runs_on_6502(self) -> bool {
        !matches!(self, Self::Nop | Self::Ibrnch)
    }
}

/// One decoded instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction<'a> {
    pub address: u16,
    pub opcode: Opcode,
    /// The opcode's number.
    pub byte: u8,
    /// The bytes after the opcode; for a string, its length and characters.
    pub operand: &'a [u8],
}

/// Why bytes are not an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("${0:02X} is not a {1} opcode")]
    Undefined(u8, Dialect),
    #[error("an instruction runs past the end of the code")]
    Truncated,
    #[error("a case table is out of place")]
    CaseTable,
}

impl<'a> Instruction<'a> {
    /// Decodes the instruction at the start of `code`, which lies at `address`.
    pub fn decode(dialect: Dialect, code: &'a [u8], address: u16) -> Result<Self, DecodeError> {
        let (&byte, rest) = code.split_first().ok_or(DecodeError::Truncated)?;
        let opcode = dialect
            .opcode(byte)
            .ok_or(DecodeError::Undefined(byte, dialect))?;
        let mut size = opcode.operand().size();
        if let (Operand::String, Some(&length)) = (opcode.operand(), rest.first()) {
            size += usize::from(length);
        }
        let operand = rest.get(..size).ok_or(DecodeError::Truncated)?;
        Ok(Self {
            address,
            opcode,
            byte,
            operand,
        })
    }

    /// Its size in bytes, opcode included.
    pub fn size(&self) -> usize {
        1 + self.operand.len()
    }

    /// A one- or two-byte operand as a number, or the constant of a `CN`.
    pub fn value(&self) -> u16 {
        match *self.operand {
            [low] => low.into(),
            [low, high] => u16::from_le_bytes([low, high]),
            _ if self.opcode == Opcode::Cn => (self.byte / 2).into(),
            _ => 0,
        }
    }

    /// Where a branch goes, or where the table of a `SEL` is.
    pub fn branch_target(&self) -> Option<u16> {
        (self.opcode.operand() == Operand::Branch)
            .then(|| self.address.wrapping_add(1).wrapping_add(self.value()))
    }
}

impl std::fmt::Display for Instruction<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (name, value) = (self.opcode.name(), self.value());
        match self.opcode.operand() {
            Operand::None if self.opcode == Opcode::Cn => write!(f, "{name:6} {value}"),
            Operand::None => f.write_str(name),
            Operand::Byte | Operand::Frame => write!(f, "{name:6} {value}"),
            Operand::Word | Operand::Address => write!(f, "{name:6} ${value:04X}"),
            Operand::Branch => write!(f, "{name:6} ${:04X}", self.branch_target().unwrap_or(0)),
            Operand::SizeAndCount => write!(f, "{name:6} {},{}", value & 0xFF, value >> 8),
            Operand::String => write!(f, "{name:6} \"{}\"", self.operand[1..].escape_ascii()),
        }
    }
}

/// The table of a `SEL`, which lies among the instructions: a count, and then a value and a
/// relative branch for each case. If none matches, the code goes on after the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CaseTable<'a> {
    pub address: u16,
    entries: &'a [[u8; 4]],
}

/// An entry of a [`CaseTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Case {
    /// Where the value is, which may carry a fixup.
    pub address: u16,
    pub value: u16,
    pub target: u16,
}

impl<'a> CaseTable<'a> {
    /// Decodes the table at the start of `code`, which lies at `address`.
    pub fn decode(code: &'a [u8], address: u16) -> Result<Self, DecodeError> {
        let (&count, rest) = code.split_first().ok_or(DecodeError::CaseTable)?;
        match rest.as_chunks().0.get(..count.into()) {
            Some(entries) if count > 0 => Ok(Self { address, entries }),
            _ => Err(DecodeError::CaseTable),
        }
    }

    pub fn size(&self) -> usize {
        1 + size_of_val(self.entries)
    }

    pub fn cases(&self) -> impl Iterator<Item = Case> + use<'a> {
        let first = self.address.wrapping_add(1);
        (0..).zip(self.entries).map(move |(index, entry)| {
            let address = first.wrapping_add(4 * index);
            let distance = u16::from_le_bytes([entry[2], entry[3]]);
            Case {
                address,
                value: u16::from_le_bytes([entry[0], entry[1]]),
                target: address.wrapping_add(2).wrapping_add(distance),
            }
        })
    }
}
