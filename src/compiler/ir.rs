//! A checked program: every name resolved, every variable placed, control flow still structured.
//!
//! Back ends start here. All values are 16-bit and wrap; operands and arguments are evaluated
//! left to right; a load through an arbitrary address may touch hardware.

use crate::bytecode::arithmetic;
pub use crate::bytecode::debug::{Variable, Width};
use crate::bytecode::opcode::Dialect;
use crate::source::Span;

/// The value of a true comparison.
pub const TRUE: i16 = -1;

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The instruction set and zero page to compile for. The tree means the same in both.
    pub dialect: Dialect,
    pub sysflags: u16,
    /// The modules to load first, as the loader spells them.
    pub dependencies: Vec<String>,
    /// Every name declared in an `import`, as the loader spells it.
    pub imports: Vec<String>,
    pub exports: Vec<(String, Symbol)>,
    /// The initial contents of the globals.
    pub data: Vec<u8>,
    /// The words of `data` that hold addresses, by offset, in order.
    pub data_addresses: Vec<(u16, Address)>,
    /// In order of their offsets into `data`.
    pub globals: Vec<Variable>,
    pub assembly: Vec<AsmFunction>,
    /// Definitions and lambdas.
    pub functions: Vec<Function>,
    pub main: Option<Function>,
}

/// Something whose address is not known until the module is loaded. Each indexes its list in [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Global(usize),
    Import(usize),
    Asm(usize),
    Function(usize),
}

/// A symbol plus an offset that the loader can add: see [`Program::can_offset`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub symbol: Symbol,
    pub offset: i16,
}

impl From<Symbol> for Address {
    fn from(symbol: Symbol) -> Self {
        Self { symbol, offset: 0 }
    }
}

impl Program {
    /// Whether one fixup can express `symbol + offset`.
    ///
    /// The loader takes any address past the data for a function, which must then be exact.
    /// A little before the data is safe, since the header lies there.
    pub fn can_offset(&self, symbol: Symbol, offset: i16) -> bool {
        offset == 0
            || match symbol {
                Symbol::Import(_) => true,
                Symbol::Global(index) => {
                    let place = i32::from(self.globals[index].offset) + i32::from(offset);
                    (-8..self.data.len() as i32).contains(&place)
                }
                // Operands are patched so. The data is padded to reach them.
                Symbol::Asm(_) if self.dialect == Dialect::V2 => (0..256).contains(&offset),
                Symbol::Asm(_) => (0..16).contains(&offset),
                Symbol::Function(_) => false,
            }
    }
}

#[derive(Clone, Debug)]
pub struct AsmFunction {
    pub name: String,
    /// The name in the definition.
    pub span: Span,
    /// Runs of whole lines for the assembler.
    pub text: Vec<Span>,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    /// The name in the definition.
    pub span: Span,
    /// The closing keyword.
    pub end: Span,
    /// Parameter `i` is the word at frame offset `2 * i`.
    pub parameters: u8,
    pub results: u8,
    pub frame_size: u8,
    /// The parameters, then the locals.
    pub variables: Vec<Variable>,
    /// Always ends in a `Return`.
    pub body: Block,
}

pub type Block = Vec<Statement>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementKind {
    /// Computes all the values, then addresses and stores the targets from right to left.
    /// There is a target for each value; `None` drops it. Calls and `x++` are also written so.
    Assign {
        targets: Vec<Option<Place>>,
        values: Vec<Expr>,
    },
    If {
        arms: Vec<Arm>,
        otherwise: Block,
    },
    /// Runs the first arm whose test equals the selector, and falls through the rest until a `Break`.
    When {
        selector: Expr,
        arms: Vec<Arm>,
        otherwise: Block,
    },
    While(Arm),
    /// Runs the body, then ends if the test is true. `Continue` goes to the test.
    Repeat(Arm),
    For(Box<For>),
    /// Leaves the innermost loop or `When`.
    Break,
    Continue,
    /// Has exactly as many values as the function has results.
    Return(Vec<Expr>),
}

/// A test and the statements that it guards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    /// Where the test is.
    pub span: Span,
    pub test: Expr,
    pub body: Block,
}

/// A loop with a hidden word counter, which is compared with the limit as a signed number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct For {
    pub kind: ForKind,
    /// A plain variable: its address is an `Expr::Frame` or an `Expr::Address`.
    pub variable: Place,
    pub start: Expr,
    pub direction: Direction,
    pub limit: Expr,
    pub step: Expr,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForKind {
    /// 1.x's. Each pass copies the counter to the variable, evaluates the limit and ends if the
    /// counter is beyond it, moves the counter by the step, and only then runs the body.
    LimitEachPass,
    /// 2.x's. The limit is evaluated once, before the start. Each pass ends the loop if the counter
    /// is beyond it, copies the counter to the variable, cutting both to 8 bits if that is a byte,
    /// runs the body, and moves the counter by the step. The variable gets the counter once more
    /// when the loop ends, by a `Break` too.
    LimitOnce,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

/// A byte or word of memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub width: Width,
    pub address: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Const(i16),
    Address(Address),
    /// The address of this offset in the frame.
    Frame(u8),
    /// The address of a read-only string, valid until the function returns. The length is not in the bytes.
    String(Vec<u8>),
    /// A byte is zero-extended.
    Load(Box<Place>),
    Unary(UnaryOp, Box<Expr>),
    /// A word index is `base + (index << 1)`.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// 2.x's `and` and `or`: the left value if it decides, and otherwise the right, which is
    /// evaluated only then.
    ShortCircuit(Connective, Box<Expr>, Box<Expr>),
    /// `test ?? yes :: no`; both sides have the same number of values.
    Choice {
        test: Box<Expr>,
        yes: Box<Expr>,
        no: Box<Expr>,
    },
    /// The target is evaluated after the arguments.
    Call {
        target: Box<Expr>,
        arguments: Vec<Expr>,
        results: u8,
    },
}

impl Expr {
    pub fn load(width: Width, address: Expr) -> Self {
        Self::Load(Box::new(Place { width, address }))
    }

    pub fn unary(op: UnaryOp, operand: Expr) -> Self {
        Self::Unary(op, Box::new(operand))
    }

    pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Self {
        Self::Binary(op, Box::new(left), Box::new(right))
    }

    /// How many values it yields. Other than 1 only in a list: of arguments, results or assigned values.
    pub fn count(&self) -> usize {
        match self {
            Self::Call { results, .. } => (*results).into(),
            Self::Choice { yes, .. } => yes.count(),
            _ => 1,
        }
    }
}

/// How many values a list yields.
pub fn count(values: &[Expr]) -> usize {
    values.iter().map(Expr::count).sum()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
}

impl Connective {
    /// Whether this left value is the result.
    pub fn is_decided_by(self, left: i16) -> bool {
        (left != 0) == (self == Self::Or)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Complement,
    Not,
}

impl UnaryOp {
    pub fn apply(self, x: i16) -> i16 {
        match self {
            Self::Negate => x.wrapping_neg(),
            Self::Complement => !x,
            Self::Not => truth(x == 0),
        }
    }
}

/// Comparisons, `Div`, `Mod` and `Shr` are signed. The logical operators evaluate both sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Shl,
    Shr,
    And,
    Or,
    Xor,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    LogicalAnd,
    LogicalOr,
}

impl BinaryOp {
    /// The result that every VM gives.
    pub fn apply(self, x: i16, y: i16) -> i16 {
        match self {
            Self::Add => x.wrapping_add(y),
            Self::Sub => x.wrapping_sub(y),
            Self::Mul => x.wrapping_mul(y),
            Self::Div => arithmetic::divide(x, y).0,
            Self::Mod => arithmetic::divide(x, y).1,
            Self::Shl => arithmetic::shift_left(x, y),
            Self::Shr => arithmetic::shift_right(x, y),
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
            Self::Eq => truth(x == y),
            Self::Ne => truth(x != y),
            Self::Lt => truth(x < y),
            Self::Le => truth(x <= y),
            Self::Gt => truth(x > y),
            Self::Ge => truth(x >= y),
            Self::LogicalAnd => truth(x != 0 && y != 0),
            Self::LogicalOr => truth(x != 0 || y != 0),
        }
    }

    /// The comparison that is true exactly when this one is false.
    pub fn inverse(self) -> Option<Self> {
        Some(match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Ge => Self::Lt,
            Self::Gt => Self::Le,
            Self::Le => Self::Gt,
            _ => return None,
        })
    }

    /// The operator that gives the same result with the operands exchanged.
    pub fn mirrored(self) -> Option<Self> {
        Some(match self {
            Self::Sub | Self::Div | Self::Mod | Self::Shl | Self::Shr => return None,
            Self::Lt => Self::Gt,
            Self::Gt => Self::Lt,
            Self::Le => Self::Ge,
            Self::Ge => Self::Le,
            symmetric => symmetric,
        })
    }
}

fn truth(condition: bool) -> i16 {
    if condition { TRUE } else { 0 }
}
