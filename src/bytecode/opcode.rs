//! The PLASMA opcodes: the one table behind the compiler, the disassembler, the portable VM and,
//! through the files that `guest_includes` generates, the 6502 VM, the loader and PLASM.

/// A family of PLASMA releases with one instruction set. Each has a column in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    V1,
}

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
    ($($op:ident, $name:literal, v1: $v1:literal, $operand:ident, $pops:literal -> $pushes:literal, $doc:literal;)*) => {
        /// A bytecode operation. In the descriptions `y` is the top of the stack and `x` is below it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Opcode {
            $(#[doc = $doc] $op = $v1,)*
        }

        impl Dialect {
            /// The opcode with this number, if there is one.
            #[inline]
            pub const fn opcode(self, byte: u8) -> Option<Opcode> {
                match (self, byte) {
                    $((Self::V1, $v1) => Some(Opcode::$op),)*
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

opcodes! {
    Zero,   "ZERO",   v1: 0x00, None, 0 -> 1, "Pushes 0.";
    Add,    "ADD",    v1: 0x02, None, 2 -> 1, "`x + y`";
    Sub,    "SUB",    v1: 0x04, None, 2 -> 1, "`x - y`";
    Mul,    "MUL",    v1: 0x06, None, 2 -> 1, "The low 16 bits of `x * y`.";
    Div,    "DIV",    v1: 0x08, None, 2 -> 1, "Signed, rounding toward zero.";
    Mod,    "MOD",    v1: 0x0A, None, 2 -> 1, "The remainder, with the sign of `x`.";
    Incr,   "INCR",   v1: 0x0C, None, 1 -> 1, "`x + 1`";
    Decr,   "DECR",   v1: 0x0E, None, 1 -> 1, "`x - 1`";
    Neg,    "NEG",    v1: 0x10, None, 1 -> 1, "`-x`";
    Comp,   "COMP",   v1: 0x12, None, 1 -> 1, "`~x`";
    And,    "AND",    v1: 0x14, None, 2 -> 1, "`x & y`";
    Ior,    "IOR",    v1: 0x16, None, 2 -> 1, "`x | y`";
    Xor,    "XOR",    v1: 0x18, None, 2 -> 1, "`x ^ y`";
    Shl,    "SHL",    v1: 0x1A, None, 2 -> 1, "Shifts left by the low byte of `y`.";
    Shr,    "SHR",    v1: 0x1C, None, 2 -> 1, "Shifts right by the low byte of `y`, copying the sign.";
    Idxw,   "IDXW",   v1: 0x1E, None, 2 -> 1, "`x + 2 * y`";
    Not,    "NOT",    v1: 0x20, None, 1 -> 1, "True if `x` is 0.";
    Lor,    "LOR",    v1: 0x22, None, 2 -> 1, "True unless both are 0.";
    Land,   "LAND",   v1: 0x24, None, 2 -> 1, "True if neither is 0.";
    La,     "LA",     v1: 0x26, Address, 0 -> 1, "Pushes an address.";
    Lla,    "LLA",    v1: 0x28, Frame, 0 -> 1, "Pushes the address of a local.";
    Cb,     "CB",     v1: 0x2A, Byte, 0 -> 1, "Pushes $0000 to $00FF.";
    Cw,     "CW",     v1: 0x2C, Word, 0 -> 1, "Pushes any constant.";
    Cs,     "CS",     v1: 0x2E, String, 0 -> 1, "Pushes the address of the string that follows.";
    Drop,   "DROP",   v1: 0x30, None, 1 -> 0, "Discards the top.";
    Dup,    "DUP",    v1: 0x32, None, 1 -> 2, "Copies the top.";
    Nop,    "NOP",    v1: 0x34, None, 0 -> 0, "Does nothing.";
    Divmod, "DIVMOD", v1: 0x36, None, 2 -> 2, "The quotient, with the remainder above it.";
    Brgt,   "BRGT",   v1: 0x38, Branch, 2 -> 1, "Branches if `x > y`; `x` stays either way.";
    Brlt,   "BRLT",   v1: 0x3A, Branch, 2 -> 1, "Branches if `x < y`; `x` stays either way.";
    Breq,   "BREQ",   v1: 0x3C, Branch, 2 -> 1, "Branches if `x == y`; `x` stays either way.";
    Brne,   "BRNE",   v1: 0x3E, Branch, 2 -> 1, "Branches if `x <> y`; `x` stays either way.";
    Iseq,   "ISEQ",   v1: 0x40, None, 2 -> 1, "`x == y`";
    Isne,   "ISNE",   v1: 0x42, None, 2 -> 1, "`x <> y`";
    Isgt,   "ISGT",   v1: 0x44, None, 2 -> 1, "`x > y`, signed.";
    Islt,   "ISLT",   v1: 0x46, None, 2 -> 1, "`x < y`, signed.";
    Isge,   "ISGE",   v1: 0x48, None, 2 -> 1, "`x >= y`, signed.";
    Isle,   "ISLE",   v1: 0x4A, None, 2 -> 1, "`x <= y`, signed.";
    Brfls,  "BRFLS",  v1: 0x4C, Branch, 1 -> 0, "Branches on 0.";
    Brtru,  "BRTRU",  v1: 0x4E, Branch, 1 -> 0, "Branches on anything but 0.";
    Brnch,  "BRNCH",  v1: 0x50, Branch, 0 -> 0, "Always branches.";
    Ibrnch, "IBRNCH", v1: 0x52, None, 1 -> 0, "Branches by the distance on the stack.";
    Call,   "CALL",   v1: 0x54, Address, 0 -> 0, "Calls native code, which is also how a function is entered.";
    Ical,   "ICAL",   v1: 0x56, None, 1 -> 0, "Calls the address on top of the arguments.";
    Enter,  "ENTER",  v1: 0x58, SizeAndCount, 0 -> 0, "Makes a frame and moves the arguments into it.";
    Leave,  "LEAVE",  v1: 0x5A, Byte, 0 -> 0, "Frees a frame of that size and returns.";
    Ret,    "RET",    v1: 0x5C, None, 0 -> 0, "Returns from a function that has no frame.";
    Cffb,   "CFFB",   v1: 0x5E, Byte, 0 -> 1, "Pushes $FF00 to $FFFF.";
    Lb,     "LB",     v1: 0x60, None, 1 -> 1, "Loads a byte through a pointer.";
    Lw,     "LW",     v1: 0x62, None, 1 -> 1, "Loads a word through a pointer.";
    Llb,    "LLB",    v1: 0x64, Frame, 0 -> 1, "Loads a local byte.";
    Llw,    "LLW",    v1: 0x66, Frame, 0 -> 1, "Loads a local word.";
    Lab,    "LAB",    v1: 0x68, Address, 0 -> 1, "Loads a global byte.";
    Law,    "LAW",    v1: 0x6A, Address, 0 -> 1, "Loads a global word.";
    Dlb,    "DLB",    v1: 0x6C, Frame, 1 -> 1, "Stores a local byte and keeps all 16 bits.";
    Dlw,    "DLW",    v1: 0x6E, Frame, 1 -> 1, "Stores a local word and keeps it.";
    Sb,     "SB",     v1: 0x70, None, 2 -> 0, "Stores the byte `x` at the address `y`.";
    Sw,     "SW",     v1: 0x72, None, 2 -> 0, "Stores the word `x` at the address `y`.";
    Slb,    "SLB",    v1: 0x74, Frame, 1 -> 0, "Stores a local byte.";
    Slw,    "SLW",    v1: 0x76, Frame, 1 -> 0, "Stores a local word.";
    Sab,    "SAB",    v1: 0x78, Address, 1 -> 0, "Stores a global byte.";
    Saw,    "SAW",    v1: 0x7A, Address, 1 -> 0, "Stores a global word.";
    Dab,    "DAB",    v1: 0x7C, Address, 1 -> 1, "Stores a global byte and keeps all 16 bits.";
    Daw,    "DAW",    v1: 0x7E, Address, 1 -> 1, "Stores a global word and keeps it.";
}

impl Opcode {
    /// The 1.x opcode with this number, if there is one.
    #[inline]
    pub const fn from_byte(byte: u8) -> Option<Self> {
        Dialect::V1.opcode(byte)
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
    /// The bytes after the opcode; for a string, its length and characters.
    pub operand: &'a [u8],
}

/// Why bytes are not an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("${0:02X} is not a 1.x opcode")]
    Undefined(u8),
    #[error("an instruction runs past the end of the code")]
    Truncated,
}

impl<'a> Instruction<'a> {
    /// Decodes the instruction at the start of `code`, which lies at `address`.
    pub fn decode(code: &'a [u8], address: u16) -> Result<Self, DecodeError> {
        let (&byte, rest) = code.split_first().ok_or(DecodeError::Truncated)?;
        let opcode = Opcode::from_byte(byte).ok_or(DecodeError::Undefined(byte))?;
        let mut size = opcode.operand().size();
        if let (Operand::String, Some(&length)) = (opcode.operand(), rest.first()) {
            size += usize::from(length);
        }
        let operand = rest.get(..size).ok_or(DecodeError::Truncated)?;
        Ok(Self {
            address,
            opcode,
            operand,
        })
    }

    /// Its size in bytes, opcode included.
    pub fn size(&self) -> usize {
        1 + self.operand.len()
    }

    /// A one- or two-byte operand as a number.
    pub fn value(&self) -> u16 {
        match *self.operand {
            [low] => low.into(),
            [low, high] => u16::from_le_bytes([low, high]),
            _ => 0,
        }
    }

    /// Where a branch goes.
    pub fn branch_target(&self) -> Option<u16> {
        (self.opcode.operand() == Operand::Branch)
            .then(|| self.address.wrapping_add(1).wrapping_add(self.value()))
    }
}

impl std::fmt::Display for Instruction<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (name, value) = (self.opcode.name(), self.value());
        match self.opcode.operand() {
            Operand::None => f.write_str(name),
            Operand::Byte | Operand::Frame => write!(f, "{name:6} {value}"),
            Operand::Word | Operand::Address => write!(f, "{name:6} ${value:04X}"),
            Operand::Branch => write!(f, "{name:6} ${:04X}", self.branch_target().unwrap_or(0)),
            Operand::SizeAndCount => write!(f, "{name:6} {},{}", value & 0xFF, value >> 8),
            Operand::String => write!(f, "{name:6} \"{}\"", self.operand[1..].escape_ascii()),
        }
    }
}
