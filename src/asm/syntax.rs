//! A parsed source file.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::isa::{Cpu, Mnemonic};
use super::value::{BinaryOp, UnaryOp, Value, Width};
use crate::source::{Diagnostic, Span};

/// An interned name, with its `.` or `@` if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(u32);

#[derive(Default)]
pub struct Names {
    by_text: FxHashMap<Rc<str>, Name>,
    texts: Vec<Rc<str>>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(&name) = self.by_text.get(text) {
            return name;
        }
        let (name, text) = (Name(self.texts.len() as u32), Rc::<str>::from(text));
        self.texts.push(text.clone());
        self.by_text.insert(text, name);
        name
    }

    pub fn text(&self, name: Name) -> &str {
        &self.texts[name.0 as usize]
    }
}

/// How far a symbol can be seen, which its first character tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Global,
    /// `.name`: one zone or macro call.
    Zone,
    /// `@name`: from one global label to the next.
    Cheap,
    /// `+`, `++`, ...: means the next definition.
    Forward,
    /// `-`, `--`, ...: means the last definition.
    Backward,
}

/// A symbol as the source spells it.
#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    pub name: Name,
    pub visibility: Visibility,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind {
    Literal(Value),
    /// Its value depends on the conversion table in force.
    Character(u8),
    Symbol(Symbol),
    ProgramCounter,
    /// `&label`: where a label under `!pseudopc` lies in the output.
    Unrelocated(Symbol),
    List(Vec<Expression>),
    Unary(UnaryOp, Box<Expression>),
    Binary(BinaryOp, Box<[Expression; 2]>),
    Index(Box<[Expression; 2]>),
}

/// The punctuation around an operand. The value's size then picks the addressing mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Immediate,
    Direct,
    DirectX,
    DirectY,
    Indirect,
    IndirectX,
    IndirectY,
}

#[derive(Debug)]
pub struct Instruction {
    pub mnemonic: &'static Mnemonic,
    pub width: Option<Width>,
    pub operand: Option<(Form, Expression)>,
}

pub type Block = Vec<Statement>;

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Label {
        symbol: Symbol,
        width: Option<Width>,
    },
    Assign {
        symbol: Symbol,
        width: Option<Width>,
        value: Expression,
        binding: Binding,
    },
    Instruction(Instruction),
    /// `PHX` alone in the first column is a label to a processor that lacks the instruction.
    InstructionOrLabel(&'static Mnemonic, Symbol),
    Origin {
        address: Expression,
        may_overlap: bool,
    },
    Data(Box<Data>),
    Control(Box<Control>),
    /// A setting for the rest of the source, or for a block.
    Setting(Box<Setting>, Option<Block>),
    /// Reported only if it is reached: a block that is skipped may hold anything.
    Report(Diagnostic),
}

/// Whether a definition may replace an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Constant,
    Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    LowFirst,
    HighFirst,
}

/// Directives that make bytes.
#[derive(Debug)]
pub enum Data {
    Integers {
        size: usize,
        order: ByteOrder,
        values: Vec<Expression>,
    },
    Text {
        encoding: Option<Encoding>,
        xor: Option<Expression>,
        values: Vec<Expression>,
    },
    Hex(Vec<u8>),
    Fill {
        count: Expression,
        value: Option<Expression>,
    },
    Skip(Expression),
    Align {
        mask: Expression,
        remainder: Expression,
        value: Option<Expression>,
    },
    Binary {
        path: String,
        size: Option<Expression>,
        skip: Option<Expression>,
    },
    InitialMemory(Expression),
}

#[derive(Debug)]
pub enum Setting {
    Zone,
    Cpu(Cpu),
    Encoding(Encoding),
    EncodingFile(String),
    Xor(Expression),
    PseudoPc(Expression),
    /// `!address` marks symbols for a type check that is not made here.
    Address,
}

/// A character conversion table.
#[derive(Clone, Debug)]
pub enum Encoding {
    Raw,
    Petscii,
    ScreenCode,
    Table(Rc<[u8; 256]>),
}

impl Encoding {
    pub fn convert(&self, code: u8) -> u8 {
        match (self, code) {
            (Self::Table(table), _) => table[usize::from(code)],
            (Self::Petscii, b'A'..=b'Z') => code | 0x80,
            (Self::Petscii, b'a'..=b'z') => code - 0x20,
            (Self::ScreenCode, b'a'..=b'z') => code - 0x60,
            (Self::ScreenCode, b'@' | b'['..=b'_') => code - 0x40,
            (Self::ScreenCode, b'`') => 0x40,
            _ => code,
        }
    }
}

/// Directives that decide which statements are assembled.
#[derive(Debug)]
pub enum Control {
    If {
        branches: Vec<(Condition, Block)>,
        otherwise: Block,
    },
    Count {
        symbol: Symbol,
        first: Option<Expression>,
        last: Expression,
        body: Block,
    },
    Each {
        symbol: Symbol,
        items: Expression,
        body: Block,
    },
    Loop {
        before: Option<Condition>,
        body: Block,
        after: Option<Condition>,
    },
    Define(Rc<Macro>),
    Call {
        name: Symbol,
        arguments: Vec<Argument>,
    },
    Source(String),
    EndOfFile,
    Message(Severity, Vec<Expression>),
}

#[derive(Debug)]
pub enum Condition {
    True(Expression),
    False(Expression),
    Defined(Symbol),
    Undefined(Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
    Serious,
}

#[derive(Debug)]
pub struct Macro {
    pub name: Symbol,
    pub parameters: Vec<(Passing, Symbol)>,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    ByValue,
    ByReference,
}

#[derive(Debug)]
pub enum Argument {
    Value(Expression),
    Reference(Symbol),
}

impl Argument {
    pub fn passing(&self) -> Passing {
        match self {
            Self::Value(_) => Passing::ByValue,
            Self::Reference(_) => Passing::ByReference,
        }
    }
}
