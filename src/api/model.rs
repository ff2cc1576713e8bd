//! The models, and the dialects that they run.

use crate::bytecode::opcode;
use crate::machine;

/// A model of computer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The Apple 1, with a CFFA1 card.
    Apple1,
    /// The original Apple II.
    Apple2,
    /// The Apple II Plus.
    Apple2Plus,
    /// The Apple IIe, with an NMOS 6502.
    Apple2e,
    /// The enhanced Apple IIe, with a 65C02 and MouseText.
    Apple2eEnhanced,
    /// The Apple ///.
    Apple3,
}

impl Model {
    pub(super) fn inner(self) -> machine::Model {
        match self {
            Self::Apple1 => machine::Model::Apple1,
            Self::Apple2 => machine::Model::Apple2,
            Self::Apple2Plus => machine::Model::Apple2Plus,
            Self::Apple2e => machine::Model::Apple2e,
            Self::Apple2eEnhanced => machine::Model::Apple2eEnhanced,
            Self::Apple3 => machine::Model::Apple3,
        }
    }
}

/// A generation of the PLASMA language, with its own modules and system.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// PLASMA 1.x.
    #[default]
    V1,
    /// PLASMA 2.x, as from release 2.20.
    V2,
}

impl Dialect {
    pub(super) fn inner(self) -> opcode::Dialect {
        match self {
            Self::V1 => opcode::Dialect::V1,
            Self::V2 => opcode::Dialect::V2,
        }
    }
}
