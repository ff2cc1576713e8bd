//! One walk over a function, for what must be known before its code is chosen.

use crate::compiler::ir::{self, Arm, Block, Expr, Place, StatementKind, Symbol};

/// A guess at the passes through a loop.
pub const LOOP_WEIGHT: u32 = 6;

#[derive(Default)]
pub struct Usage {
    /// Each read or write of a frame byte, with a guess at how often it is made.
    pub uses: Vec<(u8, u32)>,
    /// The frame bytes that are assigned to.
    pub assigned: Vec<u8>,
    /// The frame offsets whose address is taken.
    pub address_taken: Vec<u8>,
    /// What is called by name, with how many arguments and for how many results.
    pub calls: Vec<(Symbol, usize, u8)>,
    pub has_indirect_call: bool,
    /// The symbols whose address is used in any other way.
    pub escaping: Vec<Symbol>,
    weight: u32,
}

impl Usage {
    pub fn of(block: &Block) -> Self {
        let mut usage = Self {
            weight: 1,
            ..Self::default()
        };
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
                        this.place(&range.variable);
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
        let outer = self.weight;
        self.weight = outer.saturating_mul(LOOP_WEIGHT);
        walk(self);
        self.weight = outer;
    }

    fn arms(&mut self, arms: &[Arm], otherwise: &Block) {
        arms.iter().for_each(|arm| self.arm(arm));
        self.block(otherwise);
    }

    fn arm(&mut self, arm: &Arm) {
        self.expression(&arm.test);
        self.block(&arm.body);
    }

    fn target(&mut self, place: &Place) {
        self.assigned.extend(frame_bytes(place));
        self.place(place);
    }

    fn place(&mut self, place: &Place) {
        match place.address {
            Expr::Frame(_) => self
                .uses
                .extend(frame_bytes(place).map(|offset| (offset, self.weight))),
            _ => self.expression(&place.address),
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match expr {
            Expr::Const(_) | Expr::String(_) => {}
            Expr::Address(address) => self.escaping.push(address.symbol),
            Expr::Frame(offset) => self.address_taken.push(*offset),
            Expr::Load(place) => self.place(place),
            Expr::Unary(_, operand) => self.expression(operand),
            Expr::Binary(_, left, right) | Expr::ShortCircuit(_, left, right) => [left, right]
                .into_iter()
                .for_each(|part| self.expression(part)),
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
                    Expr::Address(address) if address.offset == 0 => {
                        self.calls
                            .push((address.symbol, ir::count(arguments), *results));
                    }
                    _ => {
                        self.has_indirect_call = true;
                        self.expression(target);
                    }
                }
            }
        }
    }
}

/// The bytes of the frame that a place names directly.
pub fn frame_bytes(place: &Place) -> impl Iterator<Item = u8> + use<> {
    let (first, count) = match place.address {
        Expr::Frame(offset) => (offset, place.width.bytes()),
        _ => (0, 0),
    };
    (first..=u8::MAX).take(count.into())
}
