//! The program as it was written, before any name is looked up.

use crate::compiler::ir::{BinaryOp, Direction, UnaryOp, Width};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub struct Module<'a> {
    /// Declarations, definitions and the statements of the main routine, in source order.
    pub body: Block<'a>,
    /// The `done`.
    pub end: Span,
    /// Names in text that could not be parsed. Any of them may have been declared there.
    pub skipped_names: Vec<&'a str>,
}

pub type Block<'a> = Vec<Statement<'a>>;

pub struct Statement<'a> {
    /// Its first line.
    pub span: Span,
    pub kind: StatementKind<'a>,
}

impl Statement<'_> {
    /// Whether it is no part of the main routine or of a function's code.
    pub fn is_declaration(&self) -> bool {
        use StatementKind::*;
        matches!(
            self.kind,
            Import(..)
                | Sysflags(_)
                | Const(..)
                | Struc(..)
                | Predef(_)
                | Variables(..)
                | Asm(..)
                | Def(..)
        )
    }
}

pub enum StatementKind<'a> {
    Import(Name<'a>, Block<'a>),
    Sysflags(Expr<'a>),
    Const(Name<'a>, Expr<'a>),
    Struc(Name<'a>, Vec<Variables<'a>>),
    Predef(Vec<Signature<'a>>),
    Variables(Linkage, Variables<'a>),
    Asm(Linkage, Signature<'a>, Vec<Span>),
    Def(Linkage, Box<Def<'a>>),
    Assign {
        targets: Vec<Expr<'a>>,
        values: Vec<Expr<'a>>,
    },
    /// `x++` or `x--`, with 1 or -1.
    Adjust(Expr<'a>, i16),
    Evaluate(Expr<'a>),
    If {
        arms: Vec<Arm<'a>>,
        otherwise: Block<'a>,
    },
    When {
        selector: Expr<'a>,
        arms: Vec<Arm<'a>>,
        otherwise: Block<'a>,
    },
    While(Arm<'a>),
    Repeat(Arm<'a>),
    /// The heading is missing if it could not be parsed.
    For(Option<Box<Range<'a>>>, Block<'a>),
    Break,
    Continue,
    Return(Vec<Expr<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    Private,
    Exported,
}

/// `byte[4] a, b[2] = 1, 2`
pub struct Variables<'a> {
    pub width: Width,
    pub dimension: Dimension<'a>,
    pub declarators: Vec<Declarator<'a>>,
}

pub struct Declarator<'a> {
    pub span: Span,
    pub name: Option<Name<'a>>,
    pub dimension: Dimension<'a>,
    pub values: Vec<Expr<'a>>,
}

pub enum Dimension<'a> {
    Absent,
    /// `[]`
    Empty,
    Count(Expr<'a>),
}

/// `name(a, b)#2`
pub struct Signature<'a> {
    pub name: Name<'a>,
    pub parameters: Option<Vec<Name<'a>>>,
    pub results: Option<Expr<'a>>,
}

pub struct Def<'a> {
    pub signature: Signature<'a>,
    pub body: Block<'a>,
    pub end: Span,
}

pub struct Arm<'a> {
    pub test: Expr<'a>,
    pub body: Block<'a>,
}

/// `variable = start to limit step step`
pub struct Range<'a> {
    pub variable: Name<'a>,
    pub start: Expr<'a>,
    pub direction: Direction,
    pub limit: Expr<'a>,
    pub step: Option<Expr<'a>>,
}

pub struct Expr<'a> {
    pub span: Span,
    pub kind: ExprKind<'a>,
}

type Operand<'a> = Box<Expr<'a>>;

pub enum ExprKind<'a> {
    Number(u16),
    String(&'a [u8]),
    Name(Name<'a>),
    /// The target that discards a value.
    Drop,
    /// `(x)` or `+x`: the value of `x`, no longer a place.
    Value(Operand<'a>),
    Unary(UnaryOp, Operand<'a>),
    Binary(BinaryOp, Operand<'a>, Operand<'a>),
    Choice {
        test: Operand<'a>,
        yes: Operand<'a>,
        no: Operand<'a>,
    },
    /// `@x`
    AddressOf(Operand<'a>),
    /// `^x` and `*x`
    Dereference(Width, Operand<'a>),
    /// `x.n` and `x:n`
    Field {
        base: Operand<'a>,
        width: Width,
        offset: Option<Operand<'a>>,
    },
    /// `x->n` and `x=>n`
    Arrow {
        base: Operand<'a>,
        width: Width,
        offset: Option<Operand<'a>>,
    },
    Index(Operand<'a>, Vec<Expr<'a>>),
    Call {
        callee: Operand<'a>,
        arguments: Vec<Expr<'a>>,
        results: Option<Operand<'a>>,
    },
    Lambda {
        parameters: Vec<Name<'a>>,
        results: Vec<Expr<'a>>,
    },
    /// Stands for a test that could not be parsed, so that its block is still checked.
    Invalid,
}
