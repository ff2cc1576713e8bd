//! The PLASMA 1.x opcodes: the one table behind the compiler, the disassembler and the portable VM.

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
    ($($op:ident = $code:literal, $name:literal, $operand:ident, $pops:literal -> $pushes:literal, $doc:literal;)*) => {
        /// A bytecode operation. In the descriptions `y` is the top of the stack and `x` is below it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Opcode {
            $(#[doc = $doc] $op = $code,)*
        }

        impl Opcode {
            /// The opcode with this number, if there is one.
            #[inline]
            pub const fn from_byte(byte: u8) -> Option<Self> {
                match byte {
                    $($code => Some(Self::$op),)*
                    _ => None,
                }
            }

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
    Zero   = 0x00, "ZERO", None, 0 -> 1, "Pushes 0.";
    Add    = 0x02, "ADD", None, 2 -> 1, "`x + y`";
    Sub    = 0x04, "SUB", None, 2 -> 1, "`x - y`";
    Mul    = 0x06, "MUL", None, 2 -> 1, "The low 16 bits of `x * y`.";
    Div    = 0x08, "DIV", None, 2 -> 1, "Signed, rounding toward zero.";
    Mod    = 0x0A, "MOD", None, 2 -> 1, "The remainder, with the sign of `x`.";
    Incr   = 0x0C, "INCR", None, 1 -> 1, "`x + 1`";
    Decr   = 0x0E, "DECR", None, 1 -> 1, "`x - 1`";
    Neg    = 0x10, "NEG", None, 1 -> 1, "`-x`";
    Comp   = 0x12, "COMP", None, 1 -> 1, "`~x`";
    And    = 0x14, "AND", None, 2 -> 1, "`x & y`";
    Ior    = 0x16, "IOR", None, 2 -> 1, "`x | y`";
    Xor    = 0x18, "XOR", None, 2 -> 1, "`x ^ y`";
    Shl    = 0x1A, "SHL", None, 2 -> 1, "Shifts left by the low byte of `y`.";
    Shr    = 0x1C, "SHR", None, 2 -> 1, "Shifts right by the low byte of `y`, copying the sign.";
    Idxw   = 0x1E, "IDXW", None, 2 -> 1, "`x + 2 * y`";
    Not    = 0x20, "NOT", None, 1 -> 1, "True if `x` is 0.";
    Lor    = 0x22, "LOR", None, 2 -> 1, "True unless both are 0.";
    Land   = 0x24, "LAND", None, 2 -> 1, "True if neither is 0.";
    La     = 0x26, "LA", Address, 0 -> 1, "Pushes an address.";
    Lla    = 0x28, "LLA", Frame, 0 -> 1, "Pushes the address of a local.";
    Cb     = 0x2A, "CB", Byte, 0 -> 1, "Pushes $0000 to $00FF.";
    Cw     = 0x2C, "CW", Word, 0 -> 1, "Pushes any constant.";
    Cs     = 0x2E, "CS", String, 0 -> 1, "Pushes the address of the string that follows.";
    Drop   = 0x30, "DROP", None, 1 -> 0, "Discards the top.";
    Dup    = 0x32, "DUP", None, 1 -> 2, "Copies the top.";
    Nop    = 0x34, "NOP", None, 0 -> 0, "Does nothing.";
    Divmod = 0x36, "DIVMOD", None, 2 -> 2, "The quotient, with the remainder above it.";
    Brgt   = 0x38, "BRGT", Branch, 2 -> 1, "Branches if `x > y`; `x` stays either way.";
    Brlt   = 0x3A, "BRLT", Branch, 2 -> 1, "Branches if `x < y`; `x` stays either way.";
    Breq   = 0x3C, "BREQ", Branch, 2 -> 1, "Branches if `x == y`; `x` stays either way.";
    Brne   = 0x3E, "BRNE", Branch, 2 -> 1, "Branches if `x <> y`; `x` stays either way.";
    Iseq   = 0x40, "ISEQ", None, 2 -> 1, "`x == y`";
    Isne   = 0x42, "ISNE", None, 2 -> 1, "`x <> y`";
    Isgt   = 0x44, "ISGT", None, 2 -> 1, "`x > y`, signed.";
    Islt   = 0x46, "ISLT", None, 2 -> 1, "`x < y`, signed.";
    Isge   = 0x48, "ISGE", None, 2 -> 1, "`x >= y`, signed.";
    Isle   = 0x4A, "ISLE", None, 2 -> 1, "`x <= y`, signed.";
    Brfls  = 0x4C, "BRFLS", Branch, 1 -> 0, "Branches on 0.";
    Brtru  = 0x4E, "BRTRU", Branch, 1 -> 0, "Branches on anything but 0.";
    Brnch  = 0x50, "BRNCH", Branch, 0 -> 0, "Always branches.";
    Ibrnch = 0x52, "IBRNCH", None, 1 -> 0, "Branches by the distance on the stack.";
    Call   = 0x54, "CALL", Address, 0 -> 0, "Calls native code, which is also how a function is entered.";
    Ical   = 0x56, "ICAL", None, 1 -> 0, "Calls the address on top of the arguments.";
    Enter  = 0x58, "ENTER", SizeAndCount, 0 -> 0, "Makes a frame and moves the arguments into it.";
    Leave  = 0x5A, "LEAVE", Byte, 0 -> 0, "Frees a frame of that size and returns.";
    Ret    = 0x5C, "RET", None, 0 -> 0, "Returns from a function that has no frame.";
    Cffb   = 0x5E, "CFFB", Byte, 0 -> 1, "Pushes $FF00 to $FFFF.";
    Lb     = 0x60, "LB", None, 1 -> 1, "Loads a byte through a pointer.";
    Lw     = 0x62, "LW", None, 1 -> 1, "Loads a word through a pointer.";
    Llb    = 0x64, "LLB", Frame, 0 -> 1, "Loads a local byte.";
    Llw    = 0x66, "LLW", Frame, 0 -> 1, "Loads a local word.";
    Lab    = 0x68, "LAB", Address, 0 -> 1, "Loads a global byte.";
    Law    = 0x6A, "LAW", Address, 0 -> 1, "Loads a global word.";
    Dlb    = 0x6C, "DLB", Frame, 1 -> 1, "Stores a local byte and keeps all 16 bits.";
    Dlw    = 0x6E, "DLW", Frame, 1 -> 1, "Stores a local word and keeps it.";
    Sb     = 0x70, "SB", None, 2 -> 0, "Stores the byte `x` at the address `y`.";
    Sw     = 0x72, "SW", None, 2 -> 0, "Stores the word `x` at the address `y`.";
    Slb    = 0x74, "SLB", Frame, 1 -> 0, "Stores a local byte.";
    Slw    = 0x76, "SLW", Frame, 1 -> 0, "Stores a local word.";
    Sab    = 0x78, "SAB", Address, 1 -> 0, "Stores a global byte.";
    Saw    = 0x7A, "SAW", Address, 1 -> 0, "Stores a global word.";
    Dab    = 0x7C, "DAB", Address, 1 -> 1, "Stores a global byte and keeps all 16 bits.";
    Daw    = 0x7E, "DAW", Address, 1 -> 1, "Stores a global word and keeps it.";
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
