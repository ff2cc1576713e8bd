//! The debugger's expressions: PLASMA's, without calls and assignments.

mod locals;
mod parse;
mod value;

use std::fmt;

use self::locals::Local;
pub use self::parse::number;
pub use self::value::{Format, Value, format_number, format_string};
use super::calls::{Calls, Frame};
use super::map::ModuleAddress;
use super::target::Target;
use crate::bytecode::debug::{Variable, Width};
use crate::bytecode::opcode::Dialect;
use crate::compiler::ir::BinaryOp;
use crate::machine::Machine;
use crate::source::nearest_name;

#[derive(Clone, Debug)]
enum Node {
    Number(u16),
    Name(String),
    Address(Box<Node>),
    /// The byte or word at an address.
    Dereference(Width, Box<Node>),
    /// An array and an index.
    Element(Box<[Node; 2]>),
    Binary(BinaryOp, Box<[Node; 2]>),
    /// 2.x's `and` or `or`: the left operand if that decides, and otherwise the right.
    ShortCircuit(BinaryOp, Box<[Node; 2]>),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("<optimised out>")]
    OptimisedOut,
    #[error("no variable `{name}` here")]
    Unknown {
        name: String,
        nearest: Option<String>,
    },
    #[error("`{0}` is not in memory yet")]
    NotLoaded(String),
    #[error("only variables have addresses and elements; index a pointer as `p->[i]` or `p=>[i]`")]
    NoAddress,
    #[error("division by zero")]
    DivisionByZero,
}

/// A variable, an element or a field.
#[derive(Clone, Copy)]
struct Object {
    address: u16,
    width: Width,
    /// In bytes; more than the width for an array.
    size: u16,
}

enum Operand {
    Value(u16),
    Object(Object),
}

/// Where names are looked up.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub machine: &'a Machine,
    pub target: &'a Target,
    pub calls: &'a Calls,
    /// The call whose locals are visible, counted from the outermost.
    pub depth: Option<usize>,
    /// The module whose globals come first.
    pub module: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Expression {
    text: String,
    root: Node,
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Expression {
    /// `symbol` gives the values of the names that the program does not use.
    pub fn parse(
        text: &str,
        dialect: Dialect,
        symbol: impl Fn(&str) -> Option<u16>,
    ) -> Result<Self, String> {
        let mut root = parse::parse(text, dialect)?;
        root.replace_names(&symbol);
        Ok(Self {
            text: text.trim().to_owned(),
            root,
        })
    }

    pub fn value(&self, scope: &Scope) -> Result<u16, Error> {
        scope.value(&self.root)
    }

    /// The value, or for an array its address.
    pub fn pointer(&self, scope: &Scope) -> Result<u16, Error> {
        Ok(match scope.operand(&self.root)? {
            Operand::Object(object) if object.is_array() => object.address,
            operand => scope.load(operand),
        })
    }

    pub fn evaluate(&self, scope: &Scope) -> Result<Value, Error> {
        Ok(match scope.operand(&self.root)? {
            Operand::Value(address) if matches!(self.root, Node::Address(_)) => {
                Value::Address(address)
            }
            operand => scope.read(operand),
        })
    }

    /// The byte or word that it names, if it names one in memory.
    pub fn place(&self, scope: &Scope) -> Result<Option<(u16, Width)>, Error> {
        Ok(match scope.operand(&self.root)? {
            Operand::Object(object) if !object.is_array() => Some((object.address, object.width)),
            _ => None,
        })
    }

    pub fn names(&self) -> Vec<&str> {
        self.root.names()
    }

    /// Whether it is just the byte or word at a fixed address.
    pub fn fixed_address(&self, scope: &Scope) -> Option<u16> {
        let address = match &self.root {
            Node::Dereference(_, address) => address,
            other => other,
        };
        scope
            .value(address)
            .ok()
            .filter(|_| self.names().is_empty())
    }
}

impl Node {
    fn names(&self) -> Vec<&str> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Address(inner) | Self::Dereference(_, inner) => inner.names(),
            Self::Element(pair) | Self::Binary(_, pair) | Self::ShortCircuit(_, pair) => {
                pair.iter().flat_map(Self::names).collect()
            }
        }
    }

    fn replace_names(&mut self, symbol: &impl Fn(&str) -> Option<u16>) {
        match self {
            Self::Number(_) => {}
            Self::Name(name) => {
                if let Some(value) = symbol(name) {
                    *self = Self::Number(value);
                }
            }
            Self::Address(inner) | Self::Dereference(_, inner) => inner.replace_names(symbol),
            Self::Element(pair) | Self::Binary(_, pair) | Self::ShortCircuit(_, pair) => {
                pair.iter_mut().for_each(|node| node.replace_names(symbol))
            }
        }
    }
}

impl Object {
    fn single(address: u16, width: Width) -> Self {
        Self {
            address,
            width,
            size: width.bytes(),
        }
    }

    fn is_array(self) -> bool {
        self.size > self.width.bytes()
    }

    fn element(self, index: u16) -> Self {
        Self::single(
            self.address
                .wrapping_add(index.wrapping_mul(self.width.bytes())),
            self.width,
        )
    }
}

impl<'a> Scope<'a> {
    pub fn innermost(machine: &'a Machine, target: &'a Target, calls: &'a Calls) -> Self {
        Self {
            machine,
            target,
            calls,
            depth: None,
            module: None,
        }
        .at(calls.frames.len().checked_sub(1))
    }

    pub fn at(self, depth: Option<usize>) -> Self {
        let module = depth.map(|depth| self.calls.frames[depth].place.module);
        Self {
            depth,
            module: module.or(self.target.map.modules.len().checked_sub(1)),
            ..self
        }
    }

    pub fn frame(&self) -> Option<&'a Frame> {
        self.calls.frames.get(self.depth?)
    }

    /// The parameters, and then the other locals.
    pub fn locals(&self) -> [&'a [Variable]; 2] {
        let info = self
            .frame()
            .and_then(|frame| self.target.map.routines[frame.routine].info.as_ref());
        info.and_then(|info| info.variables.split_at_checked(info.parameters.into()))
            .map(<[_; 2]>::from)
            .unwrap_or_default()
    }

    pub fn variable(&self, name: &str) -> Result<Value, Error> {
        Ok(self.read(self.name(name)?))
    }

    fn value(&self, node: &Node) -> Result<u16, Error> {
        Ok(self.load(self.operand(node)?))
    }

    fn load(&self, operand: Operand) -> u16 {
        match operand {
            Operand::Value(value) => value,
            Operand::Object(Object {
                address,
                width: Width::Byte,
                ..
            }) => self.target.byte(self.machine, address).into(),
            Operand::Object(Object { address, .. }) => self.target.word(self.machine, address),
        }
    }

    fn object(&self, node: &Node) -> Result<Object, Error> {
        match self.operand(node)? {
            Operand::Object(object) => Ok(object),
            Operand::Value(_) => Err(Error::NoAddress),
        }
    }

    fn operand(&self, node: &Node) -> Result<Operand, Error> {
        Ok(match node {
            Node::Number(value) => Operand::Value(*value),
            Node::Name(name) => self.name(name)?,
            Node::Address(inner) => Operand::Value(self.object(inner)?.address),
            Node::Dereference(width, address) => {
                Operand::Object(Object::single(self.value(address)?, *width))
            }
            Node::Element(pair) => {
                Operand::Object(self.object(&pair[0])?.element(self.value(&pair[1])?))
            }
            Node::ShortCircuit(operator, pair) => {
                let left = self.value(&pair[0])?;
                let decides = (left != 0) == (*operator == BinaryOp::LogicalOr);
                Operand::Value(if decides { left } else { self.value(&pair[1])? })
            }
            Node::Binary(operator, pair) => {
                let (x, y) = (
                    self.value(&pair[0])?.cast_signed(),
                    self.value(&pair[1])?.cast_signed(),
                );
                if y == 0 && matches!(operator, BinaryOp::Div | BinaryOp::Mod) {
                    return Err(Error::DivisionByZero);
                }
                Operand::Value(operator.apply(x, y).cast_unsigned())
            }
        })
    }

    fn name(&self, name: &str) -> Result<Operand, Error> {
        let is_it = |variable: &Variable| variable.name.eq_ignore_ascii_case(name);
        let object = |variable: &Variable, address| {
            Operand::Object(Object {
                address,
                width: variable.width,
                size: variable.size,
            })
        };
        let locals = self.locals().into_iter().flatten();
        if let Some((index, variable)) = locals
            .clone()
            .enumerate()
            .find(|(_, variable)| is_it(variable))
        {
            return Ok(
                match self.local(index, variable).ok_or(Error::OptimisedOut)? {
                    Local::At(address) => object(variable, address),
                    Local::Is(value) => Operand::Value(value),
                },
            );
        }
        let modules = &self.target.map.modules;
        for module in self.module.into_iter().chain((0..modules.len()).rev()) {
            if let Some(variable) = modules[module]
                .globals()
                .iter()
                .find(|variable| is_it(variable))
            {
                let place = ModuleAddress {
                    module,
                    address: modules[module].module.data_start() + variable.offset,
                };
                let address = self
                    .target
                    .address_of(place)
                    .ok_or_else(|| Error::NotLoaded(name.to_owned()))?;
                return Ok(object(variable, address));
            }
        }
        let registers = self.machine.registers();
        Ok(Operand::Value(match name.to_ascii_lowercase().as_str() {
            "$pc" => registers.pc,
            "$sp" | "$s" => registers.s.into(),
            "$acc" => registers.a.into(),
            "$x" => registers.x.into(),
            "$y" => registers.y.into(),
            "$p" => registers.p.into(),
            _ => {
                let known = locals.chain(modules.iter().flat_map(|module| module.globals()));
                let nearest = nearest_name(name, known.map(|variable| variable.name.as_str()));
                return Err(Error::Unknown {
                    name: name.to_owned(),
                    nearest: nearest.map(str::to_owned),
                });
            }
        }))
    }
}
