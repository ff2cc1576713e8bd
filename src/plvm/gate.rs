//! Call gates between bytecode, 6502 code and the built-in routines.

/// An address at which control passes from one kind of code to another.
#[derive(Clone, Copy)]
pub enum Gate {
    /// Where a function that the VM itself called returns to.
    Finish,
    /// Where 6502 code that bytecode called returns to.
    ReturnToBytecode,
    /// Where bytecode that 6502 code called returns to.
    ReturnToNative,
    PreviousStackPage,
    InlineBytecode,
    IndirectBytecode,
    Mli,
    Break,
}

impl Gate {
    const FIRST: u16 = 0xD001;
    const ALL: [Gate; 8] = [
        Self::Finish,
        Self::ReturnToBytecode,
        Self::ReturnToNative,
        Self::PreviousStackPage,
        Self::InlineBytecode,
        Self::IndirectBytecode,
        Self::Mli,
        Self::Break,
    ];

    /// The gate at this address, if there is one.
    pub fn at(address: u16) -> Option<Self> {
        let index = address.wrapping_sub(Self::FIRST);
        Self::ALL.get(usize::from(index)).copied()
    }

    pub const fn address(self) -> u16 {
        Self::FIRST + self as u16
    }
}
