//! Reads an expression in PLASMA's syntax.

use super::Node;
use crate::bytecode::debug::Width;
use crate::bytecode::opcode::Dialect;
use crate::compiler::ir::BinaryOp;

/// The most operators and brackets in one expression, which bounds the recursion.
const MAX_PARTS: usize = 200;

/// Loosest first; where one spelling starts another, the longer is first.
const LEVELS: [&[(&str, BinaryOp)]; 10] = [
    &[("||", BinaryOp::LogicalOr), ("or ", BinaryOp::LogicalOr)],
    &[("&&", BinaryOp::LogicalAnd), ("and ", BinaryOp::LogicalAnd)],
    &[
        ("==", BinaryOp::Eq),
        ("<>", BinaryOp::Ne),
        ("!=", BinaryOp::Ne),
    ],
    &[
        ("<=", BinaryOp::Le),
        (">=", BinaryOp::Ge),
        ("<", BinaryOp::Lt),
        (">", BinaryOp::Gt),
    ],
    &[("|", BinaryOp::Or)],
    &[("^", BinaryOp::Xor)],
    &[("&", BinaryOp::And)],
    &[("<<", BinaryOp::Shl), (">>", BinaryOp::Shr)],
    &[("+", BinaryOp::Add), ("-", BinaryOp::Sub)],
    &[
        ("*", BinaryOp::Mul),
        ("/", BinaryOp::Div),
        ("%", BinaryOp::Mod),
    ],
];

/// The first levels, which 2.x makes one.
const LOGICAL_LEVELS: usize = 2;

pub fn parse(text: &str, dialect: Dialect) -> Result<Node, String> {
    if text.matches(|c: char| c.is_ascii_punctuation()).count() + text.split_whitespace().count()
        > MAX_PARTS
    {
        return Err("the expression is too long".to_owned());
    }
    let mut parser = Parser {
        rest: text.trim(),
        dialect,
    };
    let node = parser.binary(0)?;
    if parser.rest.is_empty() {
        Ok(node)
    } else {
        Err(parser.unexpected("an operator"))
    }
}

/// A number as PLASMA or C writes it.
pub fn number(word: &str) -> Option<u16> {
    match word.strip_prefix('$').or(word.strip_prefix("0x")) {
        Some(digits) => u16::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    }
}

struct Parser<'a> {
    /// Never starts with a space.
    rest: &'a str,
    dialect: Dialect,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        let rest = self.rest.strip_prefix(token);
        self.rest = rest.unwrap_or(self.rest).trim_start();
        rest.is_some()
    }

    fn unexpected(&self, wanted: &str) -> String {
        match self.rest {
            "" => format!("expected {wanted} at the end"),
            rest => format!("expected {wanted} at `{rest}`"),
        }
    }

    fn closed_by(&mut self, bracket: &str) -> Result<Node, String> {
        let node = self.binary(0)?;
        if self.eat(bracket) {
            Ok(node)
        } else {
            Err(self.unexpected(&format!("`{bracket}`")))
        }
    }

    /// 2.x's `and` and `or`, which group to the right.
    fn short_circuit(&mut self) -> Result<Node, String> {
        let left = self.binary(LOGICAL_LEVELS)?;
        let mut operators = LEVELS[..LOGICAL_LEVELS].iter().copied().flatten();
        Ok(match operators.find(|(token, _)| self.eat(token)) {
            Some(&(_, operator)) => {
                Node::ShortCircuit(operator, Box::new([left, self.short_circuit()?]))
            }
            None => left,
        })
    }

    fn binary(&mut self, level: usize) -> Result<Node, String> {
        if level == 0 && self.dialect == Dialect::V2 {
            return self.short_circuit();
        }
        let Some(operators) = LEVELS.get(level) else {
            return self.unary();
        };
        let mut node = self.binary(level + 1)?;
        loop {
            // `<` is not the start of `<>`, nor `&` of `&&`.
            let is_doubled = |token: &str| {
                token.len() == 1
                    && ["<>", "&&", "||"]
                        .iter()
                        .any(|longer| self.rest.starts_with(longer))
            };
            match operators
                .iter()
                .find(|(token, _)| self.rest.starts_with(token) && !is_doubled(token))
            {
                Some(&(token, operator)) => {
                    self.eat(token);
                    node = Node::Binary(operator, Box::new([node, self.binary(level + 1)?]));
                }
                None => return Ok(node),
            }
        }
    }

    fn unary(&mut self) -> Result<Node, String> {
        Ok(if self.eat("-") {
            Node::Binary(BinaryOp::Sub, Box::new([Node::Number(0), self.unary()?]))
        } else if self.eat("@") || self.eat("&") {
            Node::Address(Box::new(self.unary()?))
        } else if self.eat("^") {
            Node::Dereference(Width::Byte, Box::new(self.unary()?))
        } else if self.eat("*") {
            Node::Dereference(Width::Word, Box::new(self.unary()?))
        } else {
            self.postfix()?
        })
    }

    fn postfix(&mut self) -> Result<Node, String> {
        let mut node = self.primary()?;
        loop {
            let fields = [
                ("->", Width::Byte),
                ("=>", Width::Word),
                (".", Width::Byte),
                (":", Width::Word),
            ];
            node = if let Some((token, width)) =
                fields.into_iter().find(|(token, _)| self.eat(token))
            {
                let offset = if self.rest.starts_with('[') {
                    Node::Number(0)
                } else {
                    self.primary()?
                };
                let base = if token.ends_with('>') {
                    node
                } else {
                    Node::Address(Box::new(node))
                };
                Node::Dereference(
                    width,
                    Box::new(Node::Binary(BinaryOp::Add, Box::new([base, offset]))),
                )
            } else if self.eat("[") {
                Node::Element(Box::new([node, self.closed_by("]")?]))
            } else {
                return Ok(node);
            };
        }
    }

    fn primary(&mut self) -> Result<Node, String> {
        if self.eat("(") {
            return self.closed_by(")");
        }
        if let [b'\'', character, b'\'', ..] = *self.rest.as_bytes() {
            self.rest = self.rest[3..].trim_start();
            return Ok(Node::Number(character.into()));
        }
        let length = self
            .rest
            .find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '$');
        let word = &self.rest[..length.unwrap_or(self.rest.len())];
        let node = match number(word) {
            _ if word.is_empty() => return Err(self.unexpected("a name or a number")),
            Some(value) => Node::Number(value),
            None if word.starts_with(|c: char| c.is_ascii_digit()) => {
                return Err(format!("`{word}` is not a 16-bit number"));
            }
            None => Node::Name(word.to_owned()),
        };
        self.eat(word);
        Ok(node)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(9), ..ProptestConfig::default() })]

        #[test]
        fn any_text_parses_or_says_why(text in r"[-+*/%<>=&|@^.:()\[\]'$ a1é]{0,24}") {
            for dialect in Dialect::ALL {
                prop_assert!(parse(&text, dialect).err().is_none_or(|cause| !cause.is_empty()));
            }
        }
    }

    #[test]
    fn deep_nesting_is_refused() {
        assert!(
            parse(
                &format!("{}1{}", "(".repeat(50), ")".repeat(50)),
                Dialect::V1
            )
            .is_ok()
        );
        assert!(parse(&"(".repeat(100_000), Dialect::V2).is_err());
    }
}
