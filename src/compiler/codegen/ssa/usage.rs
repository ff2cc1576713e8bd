//! One walk over a function's tree, for what must be known before its graph is built.

use crate::compiler::ir::{self, Arm, Block, Expr, Place, StatementKind, Symbol};

pub struct CallSite {
    pub symbol: Symbol,
    pub arguments: usize,
    pub results: u8,
    pub is_in_loop: bool,
}

#[derive(Default)]
pub struct Usage {
    /// The frame bytes that are assigned to.
    pub assigned: Vec<u16>,
    /// The frame offsets whose address is taken.
    pub address_taken: Vec<u8>,
    /// What is called by name.
    pub calls: Vec<CallSite>,
    pub has_indirect_call: bool,
    /// The symbols whose address is used in any other way.
    pub mentioned: Vec<Symbol>,
    loops: u32,
}

impl Usage {
    pub fn of(block: &Block) -> Self {
        let mut usage = Self::default();
        usage.block(block);
        usage
    }

    fn block(&mut self, block: &Block) {
        for statement in block {
            match &statement.kind {
                StatementKind::Assign { targets, values } => {
                    values.iter().for_each(|value| self.expression(value));
                    targets
                        .iter()
                        .flatten()
                        .for_each(|place| self.target(place));
                }
                StatementKind::If { arms, otherwise } => self.arms(arms, otherwise),
                StatementKind::When {
                    selector,
                    arms,
                    otherwise,
                } => {
                    self.expression(selector);
                    self.arms(arms, otherwise);
                }
                StatementKind::While(arm) | StatementKind::Repeat(arm) => {
                    self.looping(|this| this.arm(arm))
                }
                StatementKind::For(range) => {
                    self.expression(&range.start);
                    self.looping(|this| {
                        this.target(&range.variable);
                        this.expression(&range.limit);
                        this.expression(&range.step);
                        this.block(&range.body);
                    });
                }
                StatementKind::Return(values) => {
                    values.iter().for_each(|value| self.expression(value))
                }
                StatementKind::Break | StatementKind::Continue => {}
            }
        }
    }

    fn looping(&mut self, walk: impl FnOnce(&mut Self)) {
        self.loops += 1;
        walk(self);
        self.loops -= 1;
    }

    fn arms(&mut self, arms: &[Arm], otherwise: &Block) {
        arms.iter().for_each(|arm| self.arm(arm));
        self.block(otherwise);
    }

    fn arm(&mut self, arm: &Arm) {
        self.expression(&arm.test);
        self.block(&arm.body);
    }

    pub fn target(&mut self, place: &Place) {
        if let Expr::Frame(offset) = place.address {
            let first = u16::from(offset);
            self.assigned.extend(first..first + place.width.bytes());
        }
        self.place(place);
    }

    fn place(&mut self, place: &Place) {
        if !matches!(place.address, Expr::Frame(_)) {
            self.expression(&place.address);
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match expr {
            Expr::Const(_) | Expr::String(_) => {}
            Expr::Address(address) => self.mentioned.push(address.symbol),
            Expr::Frame(offset) => self.address_taken.push(*offset),
            Expr::Load(place) => self.place(place),
            Expr::Unary(_, operand) => self.expression(operand),
            Expr::Binary(_, left, right) | Expr::ShortCircuit(_, left, right) => {
                self.expression(left);
                self.expression(right);
            }
            Expr::Choice { test, yes, no } => [test, yes, no]
                .into_iter()
                .for_each(|part| self.expression(part)),
            Expr::Call {
                target,
                arguments,
                results,
            } => {
                arguments
                    .iter()
                    .for_each(|argument| self.expression(argument));
                match **target {
                    Expr::Address(address) if address.offset == 0 => self.calls.push(CallSite {
                        symbol: address.symbol,
                        arguments: ir::count(arguments),
                        results: *results,
                        is_in_loop: self.loops > 0,
                    }),
                    _ => {
                        self.has_indirect_call = true;
                        self.expression(target);
                    }
                }
            }
        }
    }
}
