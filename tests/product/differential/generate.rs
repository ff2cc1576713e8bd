//! Random programs that end, fit the evaluation stack, and print the same wherever they are loaded.

use std::fmt::Write;

/// `tick` makes the order and number of calls show in the output, and changes globals under
/// the expression that calls it. `bump` does that to its caller's locals.
const PRELUDE: &str = "include \"inc/cmdsys.plh\"
word trace, g0 = 1000
word g1 = -7
word words[12] = 3, -1, 256, 32767, 0, 9, -32768, 255
byte b0 = 200
byte b1 = 3
byte bytes[24] = 1, 255, 128, 0, 77, 127, 2, 16
word pointer, ticker
def tick(x)
    trace = (trace << 2) + trace + x
    g1 = g1 + 3
    b1 = b1 ^ x
    return x ^ (trace & 3)
end
def pair(x)#2
    return x + 1, tick(x)
end
def bump(p)
    ^p = ^p + 5
    return ^p
end
def report(x)#0
    byte i
    for i = 0 to 47
        trace = (trace << 1) + trace + (@g0)->[i % 30] + bytes[i >> 1]
    next
    puth(x); putc(' '); puth(trace); putln
end
";
/// `except` is reached by name, through `catcher` and by way of `attempt`.
const LONG_JUMP_DATA: &str = "include \"inc/longjmp.plh\"
byte env0[t_except], env1[t_except], env2[t_except]
word catcher
";
const LONG_JUMPS: &str = "def attempt(env)
    return except(env)
end
def fail(env, x)#0
    throw(env, tick(x) | 1)
end
";
const FUNCTIONS: usize = 10;
/// The first functions are shallow enough for the others to call.
const LEAVES: usize = 2;
const NESTING: usize = 3;
/// How many lines each program prints.
pub const LINES: usize = 3 * FUNCTIONS;

const NUMBERS: [i32; 24] = [
    0, 0, 1, 1, -1, 2, 3, 4, 5, 7, 8, 10, 15, 16, 127, 128, 255, 256, -2, -255, -256, 1024, 32767,
    -32768,
];
const ARITHMETIC: [&str; 13] = [
    "+", "+", "+", "-", "-", "*", "/", "%", "<<", ">>", "&", "|", "^",
];
const COMPARISONS: [&str; 6] = ["==", "<>", "<", "<=", ">", ">="];

pub fn program(seed: u64) -> String {
    let mut generator = Generator {
        random: Random(seed),
        text: PRELUDE.into(),
        function: 0,
        shares_frame: false,
        has_long_jumps: seed % 3 == 2,
    };
    if generator.has_long_jumps {
        generator.text = PRELUDE.replacen("def ", &format!("{LONG_JUMP_DATA}def "), 1) + LONG_JUMPS;
    }
    for function in 0..FUNCTIONS {
        generator.function = function;
        generator.definition();
    }
    generator.line("pointer = @words; ticker = @tick");
    if generator.has_long_jumps {
        generator.line("catcher = @except");
    }
    for call in 0..LINES {
        let (x, y) = (generator.number(), generator.number());
        generator.line(format!("report(f{}({x}, {y}))", call % FUNCTIONS));
    }
    generator.text + "done\n"
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let x = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((x ^ x >> 31) % limit as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

struct Generator {
    random: Random,
    text: String,
    function: usize,
    /// Whether this function may take its locals' addresses.
    shares_frame: bool,
    has_long_jumps: bool,
}

/// Where a statement stands.
#[derive(Clone, Copy, Default)]
struct Context {
    depth: usize,
    can_break: bool,
    can_continue: bool,
    /// The depth of the innermost open `except`.
    handler: Option<usize>,
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.random.below(limit)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        self.random.pick(choices)
    }

    fn line(&mut self, line: impl std::fmt::Display) {
        writeln!(self.text, "{line}").unwrap();
    }

    fn is_leaf(&self) -> bool {
        self.function < LEAVES
    }

    fn number(&mut self) -> String {
        match self.below(8) {
            0 => format!("${:04X}", self.below(0x1_0000)),
            _ => format!("({})", self.pick(&NUMBERS)),
        }
    }

    fn variable(&mut self) -> String {
        const NAMES: [&str; 14] = [
            "x", "y", "w", "w", "c", "c", "g0", "g1", "b0", "b1", "i", "k", "w.1", "g0.0",
        ];
        self.pick(&NAMES).into()
    }

    fn place(&mut self, depth: usize) -> String {
        if depth == 0 || self.below(3) > 0 {
            return self.variable();
        }
        let index = match self.below(4) {
            0 => self.below(8).to_string(),
            1 => format!("{} & 7", self.value(depth - 1)),
            2 => format!("({} & 7) + {}", self.value(depth - 1), self.below(3)),
            _ => format!("({} & 3 | 4) - {}", self.value(depth - 1), self.below(4)),
        };
        match self.below(if self.shares_frame { 9 } else { 7 }) {
            0 | 1 => format!("words[{index}]"),
            2 => format!("bytes[{index}]"),
            3 => format!("pointer=>[{index}]"),
            4 => format!("pointer->2[{index}]"),
            5 => format!("bytes:3[{index}]"),
            6 => format!("^(@bytes + ({index}) + 4)"),
            7 => format!("own[{index}]"),
            _ => format!("*(@own + ({index}))"),
        }
    }

    fn call(&mut self, depth: usize) -> String {
        match self.below(6) {
            0 if self.shares_frame => format!("bump(@{})", self.variable()),
            1 if !self.is_leaf() => {
                format!(
                    "f{}({}, {})",
                    self.below(LEAVES),
                    self.value(depth),
                    self.value(0)
                )
            }
            2 if !self.is_leaf() => format!("f0(pair({}))", self.value(depth)),
            3 => format!("ticker({})", self.value(depth)),
            _ => format!("tick({})", self.value(depth)),
        }
    }

    fn value(&mut self, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else {
            return match self.below(4) {
                0 => self.number(),
                _ => self.variable(),
            };
        };
        match self.below(16) {
            0..3 => format!("({})", self.place(depth)),
            3..7 => format!(
                "({} {} {})",
                self.value(less),
                self.pick(&ARITHMETIC),
                self.value(less)
            ),
            7..9 => format!(
                "({} {} {})",
                self.value(less),
                self.pick(&ARITHMETIC),
                self.number()
            ),
            9 => {
                let op = self.pick(&ARITHMETIC);
                format!(
                    "({} {op} {} {op} {})",
                    self.value(less),
                    self.number(),
                    self.number()
                )
            }
            10 => format!("({} {})", self.pick(&["-", "~", "not"]), self.value(less)),
            11 => format!(
                "({} ?? {} :: {})",
                self.test(less),
                self.value(less),
                self.value(less)
            ),
            12 => self.test(depth),
            13 => format!("(({} >> 8) & 255)", self.value(less)),
            _ => self.call(less),
        }
    }

    fn test(&mut self, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        match self.below(10) {
            0..3 if depth > 0 => {
                let op = self.pick(&["and", "or", "and", "or", "&", "|"]);
                format!("({} {op} {})", self.test(less), self.test(less))
            }
            3 => format!("(not {})", self.test(less)),
            4 => self.value(less),
            5 => format!("({} {} 0)", self.value(less), self.pick(&COMPARISONS)),
            _ => format!(
                "({} {} {})",
                self.value(less),
                self.pick(&COMPARISONS),
                self.value(less)
            ),
        }
    }

    fn depth(&mut self) -> usize {
        self.below(if self.is_leaf() { 2 } else { 4 })
    }

    fn any_value(&mut self) -> String {
        let depth = self.depth();
        self.value(depth)
    }

    fn any_test(&mut self) -> String {
        let depth = self.depth();
        self.test(depth)
    }

    fn definition(&mut self) {
        self.shares_frame = self.below(3) == 0;
        self.line(format!("def f{}(x, y)", self.function));
        self.line("word w, i, n0, n1, n2\nbyte c, k, own[12]");
        if self.shares_frame {
            self.line("memset(@own, x, 12)");
        }
        self.line("w = x ^ y; c = y; i = 2; k = 9");
        let depth = if self.is_leaf() { NESTING } else { 0 };
        for _ in 0..4 {
            self.statement(Context {
                depth,
                ..Context::default()
            });
        }
        self.line("return x + y + w + c + i + k\nend");
    }

    fn block(&mut self, context: Context) {
        for _ in 0..self.below(4) {
            self.statement(Context {
                depth: context.depth + 1,
                ..context
            });
        }
    }

    fn statement(&mut self, context: Context) {
        match self.below(if context.depth < NESTING { 18 } else { 11 }) {
            0..5 => self.assignment(),
            5 => {
                let (place, op) = (self.place(1), self.pick(&["++", "--"]));
                self.line(format!("{place}{op}"));
            }
            6 => {
                let (variable, value, op) =
                    (self.variable(), self.any_value(), self.pick(&ARITHMETIC));
                let other = self.value(1);
                self.line(format!(
                    "{variable} = {value}\ntick({variable} {op} {other})"
                ));
            }
            7 | 8 => {
                let value = self.any_value();
                let function = self.pick(&["tick", "tick", ""]);
                self.line(format!("{function}({value})"));
            }
            9 | 10 => self.exit(context),
            11 | 13 if self.has_long_jumps => self.guarded(context),
            11 | 12 => self.conditional(context),
            13 | 14 => self.when(context),
            _ => self.any_loop(context),
        }
    }

    fn assignment(&mut self) {
        let (place, value) = (self.place(2), self.any_value());
        let line = match self.below(8) {
            0 => format!("{place}, {} = {value}, {}", self.place(1), self.value(1)),
            1 => format!("{}, {place} = pair({value})", self.pick(&["drop", "w"])),
            2 => format!("{place} = {value} & {}", self.pick(&["$FF", "$1FF", "$7F"])),
            _ => format!("{place} = {value}"),
        };
        self.line(line);
    }

    fn exit(&mut self, context: Context) {
        let exit = match self.below(5) {
            0 | 2 | 4 if let Some(depth) = context.handler => {
                let function = self.pick(&["throw", "fail"]);
                format!("{function}(@env{depth}, {} | 1)", self.value(0))
            }
            0 | 1 if context.can_break => "break".into(),
            2 | 3 if context.can_continue => "continue".into(),
            4 if context.depth > 0 => format!("return {}", self.any_value()),
            _ => "trace++".into(),
        };
        let line = match self.below(5) {
            0 => exit,
            _ => format!("if {}; {exit}; fin", self.any_test()),
        };
        self.line(line);
    }

    /// A block that a long jump may leave.
    fn guarded(&mut self, context: Context) {
        let (function, depth) = (self.pick(&["except", "catcher", "attempt"]), context.depth);
        let inside = Context {
            handler: Some(depth),
            ..context
        };
        self.line(format!("if not {function}(@env{depth})"));
        self.block(inside);
        self.exit(inside);
        self.line("else\ntrace = trace + w + c");
        self.block(context);
        self.line("fin");
    }

    fn conditional(&mut self, context: Context) {
        for keyword in &["if", "elsif", "elsif"][..1 + self.below(3)] {
            let test = self.any_test();
            self.line(format!("{keyword} {test}"));
            self.block(context);
        }
        if self.below(2) == 0 {
            self.line("else");
            self.block(context);
        }
        self.line("fin");
    }

    fn when(&mut self, context: Context) {
        let context = Context {
            can_break: true,
            ..context
        };
        let (value, mask) = (self.value(2), self.pick(&["& 7", "& 15", "% 9", ""]));
        self.line(format!("when {value} {mask}"));
        let (kind, cases) = (self.below(4), self.pick(&[1, 3, 8, 16]));
        for index in 0..cases {
            let case = match kind {
                0 => self.value(1),
                1 => self.number(),
                2 => (self.below(20) as i32 - 5).to_string(),
                _ => (index * 5 % cases).to_string(),
            };
            self.line(format!("is {case}\ntrace = trace + {index}"));
            if self.below(cases) == 0 {
                self.block(context);
            }
            if self.below(4) > 0 {
                self.line("break");
            }
        }
        if self.below(2) == 0 {
            self.line("otherwise");
            self.block(context);
        }
        self.line("wend");
    }

    /// Every loop counts its passes, so its heading can be anything.
    fn any_loop(&mut self, context: Context) {
        let passes = format!("n{}", context.depth);
        let (opening, closing) = match self.below(4) {
            0 => (format!("while {}", self.any_test()), "loop".into()),
            1 => ("repeat".into(), format!("until {}", self.any_test())),
            _ => (self.for_heading(), String::from("next")),
        };
        self.line(format!(
            "{passes} = 0\n{opening}\n{passes}++; if {passes} > 5; break; fin"
        ));
        self.block(Context {
            can_break: true,
            can_continue: true,
            ..context
        });
        self.line(format!("{closing}\ntrace = trace + {passes} + i + k"));
    }

    fn for_heading(&mut self) -> String {
        let (direction, sign) = self.pick(&[("to", 1), ("to", 1), ("downto", -1)]);
        let near = self.pick(&NUMBERS);
        let (start, limit) = match self.below(4) {
            0 => (self.value(1), self.value(2)),
            1 => (self.value(0), format!("{} - {sign}", self.value(1))),
            _ => (
                format!("{near} - {}", sign * (self.below(6) as i32 - 1)),
                near.to_string(),
            ),
        };
        let step = match self.below(6) {
            0 => format!(" step {}", self.value(1)),
            1 => format!(" step {}", self.number()),
            _ => String::new(),
        };
        let variable = self.pick(&["i", "i", "k", "g0", "b0"]);
        format!("for {variable} = {start} {direction} {limit}{step}")
    }
}
