//! Random programs made of what the native back end works hardest on: long loops over arrays,
//! pointers that alias, indexes that run into the next array, small functions and recursion.

use std::fmt::Write;

use super::generate::Random;

/// The arrays lie together, so an index may run from one into the next. `edge` and `count` lie among them.
const PRELUDE: &str = "include \"inc/cmdsys.plh\"
struc t_node
    word value
    word link
    byte tag
end
word first = 3
byte small[16] = 9, 8, 7, 200, 5
byte edge = 7
word count = 11
byte bytes[700]
word words[400]
byte spare[600]
res[t_node] nodes[20]
word heap, list, gi, hook, hidden, total
def checksum(p, n)
    word sum, i
    sum = 0
    for i = 0 to n - 1
        sum = (sum << 1) + sum + p->[i]
    next
    return sum
end
def report(x)#0
    word n
    n = list
    while n
        x = x + n=>value + n->tag
        n = n=>link
    loop
    puth(x); puth(total + gi); puth(checksum(@first, 2121)); puth(checksum(heap, 1200)); putln
end
def prepare#0
    word i, n
    heap = heapalloc(1200)
    for i = 0 to 1199
        heap->[i] = i * 7
        bytes[i] = i ^ (i >> 3)
    next
    for i = 0 to 19
        n = @nodes + i * t_node
        n=>value, n=>link, n->tag = i * 300, list, i
        list = n
    next
end
def least(a, b)
    return a < b ?? a :: b
end
def is_odd(a)
    if a & 1; return TRUE; fin
    return FALSE
end
def at(p, i)
    return p->[i]
end
def put(p, i, v)#0
    p->[i] = v
end
def both(a)#2
    total++
    return a >> 8, a & 255
end
def triple(a)
    return a * 3 + edge
end
";
const FUNCTIONS: usize = 6;
/// How many lines each program prints.
pub const LINES: usize = 2 * FUNCTIONS;
/// Each has room for an index of 640 bytes.
const POINTERS: [&str; 7] = [
    "@bytes",
    "@words",
    "@small",
    "heap",
    "@bytes + 301",
    "heap + 255",
    "hidden",
];
const SCALARS: [&str; 12] = [
    "s", "s", "t", "t", "b", "b", "x", "total", "edge", "count", "first", "s.1",
];
const NUMBERS: [i32; 18] = [
    0, 1, 1, 2, 3, 5, 6, 7, 9, 10, 40, 127, 128, 255, 256, -1, -40, 0x1021,
];

pub fn program(seed: u64) -> String {
    let mut generator = Generator {
        random: Random(seed),
        text: PRELUDE.into(),
        function: 0,
        counters: Vec::new(),
        has_array: false,
    };
    for function in 0..FUNCTIONS {
        generator.function = function;
        generator.definition();
    }
    // An address that has been through `^` is no longer known to be RAM.
    generator.line("prepare\nhook = @triple; hidden = (@words ^ first) ^ 3");
    for call in 0..LINES {
        // One that is called once is inlined.
        let function = generator.random.below(FUNCTIONS).max(call % FUNCTIONS);
        let arguments = generator.arguments();
        generator.line(format!("report(f{function}({arguments}, 2))"));
    }
    generator.text + "done\n"
}

struct Generator {
    random: Random,
    text: String,
    function: usize,
    /// Those of the open loops, each with its greatest value.
    counters: Vec<(&'static str, usize)>,
    has_array: bool,
}

impl Generator {
    fn line(&mut self, line: impl std::fmt::Display) {
        writeln!(self.text, "{line}").unwrap();
    }

    fn arguments(&mut self) -> String {
        let Self { random, .. } = self;
        format!(
            "{}, {}, {}, {}",
            random.pick(&POINTERS),
            random.pick(&POINTERS),
            random.pick(&[0, 1, 2, 7, 16, 20]),
            random.pick(&NUMBERS)
        )
    }

    /// An expression from 0 to `most`.
    fn index(&mut self, most: usize) -> String {
        let (mut text, mut room) = (
            self.random.pick(&[0, 0, 0, 1, 2, 15]).min(most).to_string(),
            most.saturating_sub(15),
        );
        for (name, greatest) in self.counters.clone() {
            let factor = self.random.pick(&[0, 1, 1, 1, 1, 2, 3, 10, 16]);
            if factor > 0 && factor * greatest <= room {
                room -= factor * greatest;
                text = match self.random.below(8) {
                    0 => format!("{text} + ({greatest} - {name}) * {factor}"),
                    _ => format!("{name} * {factor} + {text}"),
                };
            }
        }
        match self.random.pick(&[0, 0, 0, 0, 7, 63, 255, 511]) {
            mask if mask > 0 && mask <= room => {
                format!("{text} + ({} & {mask})", self.random.pick(&SCALARS))
            }
            _ => text,
        }
    }

    fn place(&mut self) -> String {
        match self.random.below(16) {
            0..5 => self.random.pick(&SCALARS).into(),
            5..8 => format!(
                "{}[{}]",
                self.random.pick(&["bytes", "bytes", "small", "spare"]),
                self.index(590)
            ),
            8 => format!("words[{}]", self.index(600)),
            9..12 => format!(
                "{}->[{}]",
                self.random.pick(&["p", "q", "heap"]),
                self.index(600)
            ),
            12 => format!(
                "{}=>[{}]",
                self.random.pick(&["p", "q", "heap"]),
                self.index(290)
            ),
            13 if self.has_array => format!("own[{}]", self.index(29)),
            13 => format!("*(@bytes + {})", self.index(600)),
            _ => self
                .random
                .pick(&["node=>value", "node->tag", "^r", "r->1", "r=>2"])
                .into(),
        }
    }

    fn value(&mut self, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else {
            return match self.random.below(6) {
                0 => format!("({})", self.random.pick(&NUMBERS)),
                1 if !self.counters.is_empty() => self.random.pick(&self.counters).0.into(),
                _ => format!("({})", self.place()),
            };
        };
        let x = self.value(less);
        match self.random.below(20) {
            0..7 => format!(
                "({x} {} {})",
                self.random.pick(&["+", "+", "-", "&", "|", "^"]),
                self.value(less)
            ),
            7..9 => format!(
                "({x} {} ({}))",
                self.random.pick(&["+", "-", "*", "&", "/", "%"]),
                self.random.pick(&NUMBERS)
            ),
            9 => format!(
                "({x} {} {})",
                self.random.pick(&["<<", ">>"]),
                self.random.below(16)
            ),
            10 => format!(
                "(({x} >> {}) & {})",
                self.random.below(12),
                self.random.pick(&[1, 7, 31, 127, 255, 1023])
            ),
            11 => format!("least({x}, {})", self.value(0)),
            12 => format!(
                "{}({x})",
                self.random.pick(&["triple", "triple", "hook", "is_odd"])
            ),
            13 => format!(
                "at({}, {})",
                self.random.pick(&["p", "q", "@small"]),
                self.index(600)
            ),
            14 => format!(
                "({} * {})",
                self.counters.last().map_or("n", |counter| counter.0),
                self.random.pick(&["x", "n", "count"])
            ),
            15 => format!(
                "({} << ({x} & {}))",
                self.random.pick(&[1, 3, -1]),
                self.random.pick(&[7, 15])
            ),
            _ => x,
        }
    }

    fn test(&mut self, depth: usize) -> String {
        match self.random.below(8) {
            0 | 1 if depth > 0 => format!(
                "({} {} {})",
                self.test(depth - 1),
                self.random.pick(&["and", "or"]),
                self.test(depth - 1)
            ),
            2 => format!("is_odd({})", self.value(1)),
            3 => format!(
                "{}({}, {})",
                self.random.pick(&["isult", "isuge", "isugt", "isule"]),
                self.value(1),
                self.value(0)
            ),
            4 => format!(
                "({} {} ({}))",
                self.value(1),
                self.random.pick(&["<", ">", "==", ">="]),
                self.random.pick(&NUMBERS)
            ),
            _ => format!(
                "({} {} {})",
                self.value(1),
                self.random.pick(&["==", "<>", "<", "<=", ">", ">="]),
                self.value(0)
            ),
        }
    }

    fn definition(&mut self) {
        self.has_array = self.random.below(5) == 0;
        self.line(format!(
            "def f{}(p, q, n, x, depth)\nword s, t, i, j, r, node\nbyte b, c, d",
            self.function
        ));
        if self.has_array {
            self.line("byte own[30]\nmemset(@own, x, 30)");
        }
        self.line("s = x; t = n; b = 1; r = q; node = list; i = 0; j = 0; c = 0; d = 0");
        for _ in 0..=self.random.below(3) {
            self.any_loop();
            self.statement(1);
            if self.random.below(4) == 0 {
                let (function, value) = (
                    self.random
                        .below(self.function + 1)
                        .max(self.function.saturating_sub(1)),
                    self.value(1),
                );
                self.line(format!(
                    "if depth; t = t + f{function}(q, p, n >> 1, {value}, depth - 1); fin"
                ));
            }
        }
        self.line("return s + t + b\nend");
    }

    fn block(&mut self, depth: usize) {
        for _ in 0..=self.random.below(3) {
            self.statement(depth);
        }
    }

    fn statement(&mut self, depth: usize) {
        let (place, value) = (self.place(), self.value(2));
        let line = match self.random.below(14) {
            0 => format!("{place}{}", self.random.pick(&["++", "--"])),
            1..3 => format!(
                "{place} = {place} {} {}",
                self.random.pick(&["+", "-", "^", "|"]),
                self.value(0)
            ),
            3 => format!(
                "put({}, {}, {value})",
                self.random.pick(&["p", "q", "@small"]),
                self.index(600)
            ),
            4 => format!(
                "s, t = {}",
                self.random.pick(&["t, s", "both(s)", "t, s + t"])
            ),
            5 if !self.counters.is_empty() => format!("if {}; break; fin", self.test(0)),
            6..9 if depth > 0 => {
                let test = self.test(2);
                self.line(format!("if {test}"));
                self.block(depth - 1);
                if self.random.below(2) == 0 {
                    self.line("else");
                    self.block(depth - 1);
                }
                "fin".into()
            }
            _ => format!("{place} = {value}"),
        };
        self.line(line);
    }

    fn any_loop(&mut self) {
        let is_inner = !self.counters.is_empty();
        let passes: usize = self.counters.iter().map(|counter| counter.1 + 1).product();
        let (word, byte) = if is_inner { ("j", "d") } else { ("i", "c") };
        let last = self
            .random
            .pick(&[1, 3, 7, 12, 30, 127, 128, 254, 255, 256, 300, 520])
            .min(600 / passes);
        let name = self.random.pick(&[
            word,
            word,
            if last < 255 { byte } else { word },
            if is_inner { word } else { "gi" },
        ]);
        let from = self.random.pick(&[0, 0, 1, 2]);
        let (opening, closing, greatest) = match self.random.below(11) {
            0..3 => (
                format!("for {name} = {from} to {last}"),
                "next".into(),
                last,
            ),
            3 => (
                format!(
                    "for {name} = {last} downto {}",
                    from + usize::from(name == byte)
                ),
                "next".into(),
                last,
            ),
            4 => (
                format!(
                    "for {name} = {from} to {last} step {}",
                    2 + self.random.below(3)
                ),
                "next".into(),
                last,
            ),
            5 => (format!("for {name} = {from} to n - 1"), "next".into(), 19),
            6 => (
                format!(
                    "for {name} = 0 to ({} & 15)",
                    self.random.pick(&["count", "edge", "^q", "t"])
                ),
                "next".into(),
                15,
            ),
            7 => (
                format!("{name} = {from}\nwhile {name} < {last}"),
                format!("{name}++\nloop"),
                last,
            ),
            8 => (
                format!("{name} = {last}\nrepeat\n{name}--"),
                format!("until not {name}"),
                last,
            ),
            9 if !is_inner => (
                format!("r = p\nfor {name} = 0 to {last}"),
                "r++\nnext".into(),
                last,
            ),
            _ if is_inner => (format!("for {name} = {last} downto 0"), "next".into(), last),
            _ => (
                format!("{name} = 0\nwhile node=>link"),
                format!("node = node=>link; {name}++\nloop\nnode = list"),
                19,
            ),
        };
        self.line(opening);
        self.counters.push((name, greatest.max(1)));
        self.block(2);
        if !is_inner && greatest <= 30 && self.random.below(2) == 0 {
            self.any_loop();
        }
        self.counters.pop();
        self.line(closing);
        if self.random.below(3) == 0 {
            self.line(format!("t = t + {name}"));
        }
    }
}
