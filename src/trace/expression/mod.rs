//! The debugger's expressions: PLASMA's, without calls and assignments.

mod parse;
mod show;

use std::fmt;

pub use self::parse::number;
pub use self::show::{Format, show_number};
use super::calls::{Calls, Frame, JSR_SIZE};
use super::map::{Kind, Place};
use super::target::{STACK_PAGE, Target};
use crate::bytecode::debug::{Location, Variable, Width};
use crate::compiler::ir::BinaryOp;
use crate::machine::Machine;
use crate::source::nearest_name;

#[derive(Clone, Debug)]
enum Node {
    Number(u16),
    Name(String),
    Address(Box<Node>),
    /// The byte or word at an address.
    Pointed(Width, Box<Node>),
    /// An array and an index.
    Element(Box<[Node; 2]>),
    Binary(BinaryOp, Box<[Node; 2]>),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("<optimised out>")]
    OptimisedOut,
    #[error("no variable `{0}` here{1}")]
    Unknown(String, String),
    #[error("`{0}` is not in memory yet; `run` or `start` the program")]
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

enum Term {
    Value(u16),
    Object(Object),
}

/// Where names are looked up.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub machine: &'a Machine,
    pub guest: &'a Target,
    pub calls: &'a Calls,
    /// The call whose locals are in sight, counted from the outermost.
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
    pub fn parse(text: &str, symbol: impl Fn(&str) -> Option<u16>) -> Result<Self, String> {
        let mut root = parse::parse(text)?;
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
        Ok(match scope.term(&self.root)? {
            Term::Object(object) if object.is_array() => object.address,
            term => scope.load(term),
        })
    }

    pub fn show(&self, scope: &Scope, format: Option<Format>) -> Result<String, Error> {
        match scope.term(&self.root)? {
            _ if format == Some(Format::String) => Ok(scope.string(self.pointer(scope)?)),
            Term::Object(object) => Ok(scope.show(object, format)),
            Term::Value(value) => {
                let usual = matches!(self.root, Node::Address(_)).then_some(Format::Hex);
                Ok(show_number(value, Width::Word, format.or(usual)))
            }
        }
    }

    pub fn names(&self) -> Vec<&str> {
        self.root.names()
    }

    /// Whether it is just the byte or word at a fixed address.
    pub fn fixed_address(&self, scope: &Scope) -> Option<u16> {
        let address = match &self.root {
            Node::Pointed(_, address) => address,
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
            Self::Address(inner) | Self::Pointed(_, inner) => inner.names(),
            Self::Element(pair) | Self::Binary(_, pair) => {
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
            Self::Address(inner) | Self::Pointed(_, inner) => inner.replace_names(symbol),
            Self::Element(pair) | Self::Binary(_, pair) => {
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
    pub fn innermost(machine: &'a Machine, guest: &'a Target, calls: &'a Calls) -> Self {
        Self {
            machine,
            guest,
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
            module: module.or(self.guest.map.modules.len().checked_sub(1)),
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
            .and_then(|frame| self.guest.map.routines[frame.routine].info.as_ref());
        info.and_then(|info| info.variables.split_at_checked(info.parameters.into()))
            .map(<[_; 2]>::from)
            .unwrap_or_default()
    }

    pub fn show_name(&self, name: &str) -> String {
        self.name(name).map_or_else(
            |error| error.to_string(),
            |term| match term {
                Term::Object(object) => self.show(object, None),
                Term::Value(value) => show_number(value, Width::Word, None),
            },
        )
    }

    fn value(&self, node: &Node) -> Result<u16, Error> {
        Ok(self.load(self.term(node)?))
    }

    fn load(&self, term: Term) -> u16 {
        match term {
            Term::Value(value) => value,
            Term::Object(Object {
                address,
                width: Width::Byte,
                ..
            }) => self.guest.byte(self.machine, address).into(),
            Term::Object(Object { address, .. }) => self.guest.word(self.machine, address),
        }
    }

    fn object(&self, node: &Node) -> Result<Object, Error> {
        match self.term(node)? {
            Term::Object(object) => Ok(object),
            Term::Value(_) => Err(Error::NoAddress),
        }
    }

    fn term(&self, node: &Node) -> Result<Term, Error> {
        Ok(match node {
            Node::Number(value) => Term::Value(*value),
            Node::Name(name) => self.name(name)?,
            Node::Address(inner) => Term::Value(self.object(inner)?.address),
            Node::Pointed(width, address) => {
                Term::Object(Object::single(self.value(address)?, *width))
            }
            Node::Element(pair) => {
                Term::Object(self.object(&pair[0])?.element(self.value(&pair[1])?))
            }
            Node::Binary(operator, pair) => {
                let (x, y) = (
                    self.value(&pair[0])?.cast_signed(),
                    self.value(&pair[1])?.cast_signed(),
                );
                if y == 0 && matches!(operator, BinaryOp::Div | BinaryOp::Mod) {
                    return Err(Error::DivisionByZero);
                }
                Term::Value(operator.apply(x, y).cast_unsigned())
            }
        })
    }

    fn name(&self, name: &str) -> Result<Term, Error> {
        let is_it = |variable: &Variable| variable.name.eq_ignore_ascii_case(name);
        let object = |variable: &Variable, address| {
            Term::Object(Object {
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
            return Ok(object(
                variable,
                self.local_address(index, variable)
                    .ok_or(Error::OptimisedOut)?,
            ));
        }
        let modules = &self.guest.map.modules;
        for module in self.module.into_iter().chain((0..modules.len()).rev()) {
            if let Some(variable) = modules[module]
                .globals
                .iter()
                .find(|variable| is_it(variable))
            {
                let place = Place {
                    module,
                    address: modules[module].module.data_start() + variable.offset,
                };
                let address = self
                    .guest
                    .address_of(place)
                    .ok_or_else(|| Error::NotLoaded(name.to_owned()))?;
                return Ok(object(variable, address));
            }
        }
        let registers = self.machine.registers();
        Ok(Term::Value(match name.to_ascii_lowercase().as_str() {
            "$pc" => registers.pc,
            "$sp" | "$s" => registers.s.into(),
            "$acc" => registers.a.into(),
            "$x" => registers.x.into(),
            "$y" => registers.y.into(),
            "$p" => registers.p.into(),
            _ => {
                let known = locals.chain(modules.iter().flat_map(|module| &module.globals));
                let nearest = nearest_name(name, known.map(|variable| variable.name.as_str()));
                let hint = nearest.map(|nearest| format!("; did you mean `{nearest}`?"));
                return Err(Error::Unknown(name.to_owned(), hint.unwrap_or_default()));
            }
        }))
    }

    fn local_address(&self, index: usize, variable: &Variable) -> Option<u16> {
        let frame = self.frame().filter(|frame| frame.begun)?;
        let routine = &self.guest.map.routines[frame.routine];
        if routine.kind == Kind::Bytecode {
            return Some(frame.frame_pointer?.wrapping_add(variable.offset));
        }
        let is_calling =
            self.calls.arrival.is_none() || self.depth != self.calls.frames.len().checked_sub(1);
        let offset =
            frame.place.address - routine.code.start + if is_calling { JSR_SIZE } else { 0 };
        let location_list = routine
            .info
            .as_ref()?
            .location_list
            .iter()
            .rfind(|entry| entry.offset <= offset)?;
        Some(match (*location_list.locations.get(index)?)? {
            Location::ZeroPage(address) => address.into(),
            Location::Frame(offset) => frame.frame_pointer?.wrapping_add(offset.into()),
            Location::Stack(offset) => STACK_PAGE + u16::from(frame.s) + 1 + u16::from(offset),
        })
    }
}
