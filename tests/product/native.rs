//! `--native`. The generated programs of `differential` cover the language more widely.

use std::fs;

use crate::support::{self, conformance_programs, failure, folder, headless_in, output, stats};

#[test]
fn every_conformance_program_passes_everywhere() {
    let folder = folder(&[]);
    for (source, expected) in conformance_programs() {
        let path = source.to_str().unwrap();
        for machine in ["apple1", "apple2ee", "apple3"] {
            let expected = if machine == "apple1" {
                expected.to_uppercase()
            } else {
                expected.clone()
            };
            assert_eq!(
                support::transcript(&[path, "--native", "--machine", machine], &[]),
                expected,
                "{path} on {machine}"
            );
        }
        output(
            support::plasmabox()
                .args(["build", "--native", "-q", path, "-o"])
                .arg(folder.path().join("MAIN#FE1000")),
        );
        let mut plvm = support::plvm();
        assert_eq!(
            output(
                plvm.current_dir(source.parent().unwrap())
                    .arg("-q")
                    .arg(folder.path().join("MAIN#FE1000"))
            ),
            expected,
            "{path}"
        );
    }
}

const TWO_LOOPS: &str = "
def long_loop
  word i, sum
  sum = 0
  for i = 1 to 5000; sum = sum + i; next
  return sum
end
def other
  return long_loop & 255
end
puti(other); putln";

#[test]
fn only_the_functions_named_become_native() {
    let folder = folder(&[("main.pla", TWO_LOOPS)]);
    let cycles = |option: &str| {
        assert_eq!(
            output(&mut headless_in(
                &folder,
                &["main.pla", option, "--stats", "stats.json"],
                &[]
            )),
            "228\n"
        );
        stats(&folder)["lines"][0]["cycles"].as_u64().unwrap()
    };
    assert!(cycles("--native=long_loop") * 3 < cycles("--native=other"));
    assert!(cycles("--native=other,long_loop") * 3 < cycles("--native=other"));

    for command in ["run", "build"] {
        let said = failure(
            support::plasmabox().current_dir(folder.path()).args([
                command,
                "main.pla",
                "--native=long_lop",
            ]),
            1,
        );
        assert!(said.contains("did you mean `long_loop`"), "{said}");
    }
}

#[test]
fn plasm_writes_the_same_native_module_as_build() {
    let folder = folder(&[]);
    let source = support::repository("benches/programs/muldiv.pla");
    let text = output(
        support::plasm()
            .args(["-AMO", "--native"])
            .write_stdin(fs::read(&source).unwrap()),
    );
    fs::write(folder.path().join("muldiv.a"), text).unwrap();
    output(support::plasmabox().current_dir(folder.path()).args([
        "asm",
        "muldiv.a",
        "--setpc",
        "4094",
        "-o",
        "ASSEMBLED",
    ]));
    output(
        support::plasmabox()
            .current_dir(folder.path())
            .args(["build", "--native", "-o", "BUILT"])
            .arg(source),
    );
    let [assembled, built] =
        ["ASSEMBLED", "BUILT"].map(|name| fs::read(folder.path().join(name)).unwrap());
    assert_eq!(assembled, built);
}

#[test]
fn every_product_and_quotient_agrees_with_the_vm() {
    let constants = [
        1, 2, 3, 7, 10, 31, 64, 100, 107, 255, 256, 1000, 21845, 32767, -1, -4, -10, -32768,
    ];
    let by_constants: String = constants.map(|k| format!("  mix(x * {k}); mix(x / {k}); mix(x % {k}); mix(b * {k}); mix(b / {k}); mix(b % {k})\n")).concat();
    let source = format!(
        "word sum, seed, i
def mix(v)#0
  sum = (sum << 1) + (sum >> 15) + v
end
def next_number
  seed = (seed << 2) + seed + 13849
  return seed >> ((seed >> 5) & 15)
end
def by_constants(x, low)#0
  byte b
  b = low
{by_constants}end
def by_variables(x, y)#0
  mix(x * y); mix(x / y); mix(x % y); mix((x & $7FFF) / (y & $7FFF)); mix((x & $7FFF) % ((y & 127) + 1))
end
for i = 0 to 20000
  by_variables(next_number, next_number)
  if i < 1024; by_constants(next_number, i); fin
  if not (i & 1023); puth(sum); putln; fin
next
by_variables(-32768, -32768); by_variables(-32768, -1); by_variables(-32768, 0); by_constants(-32768, 0)
puth(sum); putln"
    );
    let folder = folder(&[("main.pla", &source)]);
    let run = |option: &str| {
        output(
            support::plasmabox()
                .current_dir(folder.path())
                .args(["build", "main.pla", option]),
        );
        output(
            support::plvm()
                .current_dir(folder.path())
                .args(["-q", "MAIN#FE1000"]),
        )
    };
    assert_eq!(run("--native"), run("--no-optimise"));
}

#[test]
fn locals_survive_recursion_callbacks_and_a_long_jump() {
    let source = "include \"inc/longjmp.plh\"
byte handler[t_except]
word again
def deep(n)
  word a, b, c
  a = n; b = n * 2; c = n * 3
  if n; c = c + again(n - 1); fin
  return a + b + c
end
def fail#0
  throw(@handler, 7)
end
def guarded
  word stage, code
  stage = 1
  code = except(@handler)
  if code; return stage * 10 + code; fin
  stage = 2
  fail
  return 0
end
again = @deep
puti(deep(35)); putc(' '); puti(guarded); putln";
    let folder = folder(&[("main.pla", source)]);
    for machine in ["apple2p", "apple2ee", "apple3"] {
        assert_eq!(
            output(&mut headless_in(
                &folder,
                &["main.pla", "--native", "--machine", machine],
                &[]
            )),
            "3780 27\n"
        );
    }
}

/// What a program prints as native code, which must be what it prints as bytecode.
fn printed(source: &str) -> String {
    let folder = folder(&[("main.pla", source)]);
    let run = |arguments: &[&str]| output(&mut headless_in(&folder, arguments, &[]));
    let native = run(&["main.pla", "--native"]);
    assert_eq!(native, run(&["main.pla"]));
    native
}

#[test]
fn a_second_return_finds_the_latest_locals_and_the_loops_as_they_were() {
    for catch in ["except", "pointer", "wrapper"] {
        let source = format!(
            "include \"inc/longjmp.plh\"
byte env[t_except]
word pointer
def wrapper(where)
  return except(where)
end
def load#0
  word attempt, block, fetched
  fetched = 0
  for attempt = 1 to 5
    puti(attempt); putc(':'); puti(fetched); putc(' ')
    if not {catch}(@env)
      for block = 10 to 14
        fetched++
        if attempt < 3 and block == 12; throw(@env, 1); fin
      next
      return
    fin
  next
end
pointer = @except
load; putln"
        );
        assert_eq!(printed(&source).trim(), "1:0 2:3 3:6", "{catch}");
    }
}

#[test]
fn a_function_that_stays_bytecode_is_named() {
    let source = "word hook
export def crowded(x)
  byte buffer[252]
  buffer[x] = 1
  return hook() + (hook() + (hook() + (hook() + buffer[x])))
end";
    let folder = folder(&[("main.pla", source)]);
    let mut build = support::plasmabox();
    build
        .current_dir(folder.path())
        .args(["build", "main.pla", "--native=crowded"]);
    let said = String::from_utf8(build.output().unwrap().stderr).unwrap();
    assert!(said.contains("`crowded` stays bytecode"), "{said}");
}

#[test]
fn recursion_goes_as_deep_as_in_bytecode() {
    let source = "predef odd(n)#1
word again
def plain(n)
  word a, b
  if not n; return 0; fin
  a = n * 3; b = n ^ 5
  return plain(n - 1) + a - b
end
def even(n)
  if not n; return 1; fin
  return odd(n - 1) + n
end
def odd(n)
  if not n; return 0; fin
  return even(n - 1) - n
end
def indirect(n)
  byte own[3]
  own[n & 1] = n
  if not n; return 0; fin
  return again(n - 1) + own[n & 1]
end
again = @indirect
puti(plain(100)); putc(' '); puti(even(100)); putc(' '); puti(indirect(100)); putln";
    assert_eq!(printed(source), "10092 51 5050\n");
}

#[test]
fn more_values_than_zero_page_holds_are_spilled() {
    let each = |text: &dyn Fn(usize) -> String| (0..40).map(text).collect::<String>();
    let source = format!(
        "byte data[100]
word hook
def crowded(p)
  word i, sum{}
  sum = 0
{}  for i = 1 to 3
{}    if i == 2; sum = hook(sum); fin
  next
  return sum
end
def twice(x)
  return x * 2
end
hook = @twice
puti(crowded(@data)); puti(crowded(@data + 1)); putln",
        each(&|n| format!(", p{n}")),
        each(&|n| format!("  p{n} = p + {n}\n")),
        each(&|n| format!("    ^p{n} = ^p{n} + i; sum = sum + ^p{n}; p{n}++\n")),
    );
    assert!(printed(&source).len() > 4);
}

#[test]
fn each_pass_can_be_listed() {
    let folder = folder(&[("main.pla", TWO_LOOPS)]);
    let listed = |option: &str| {
        let mut build = support::plasmabox();
        build
            .current_dir(folder.path())
            .args(["build", "main.pla", "--native", option]);
        String::from_utf8(build.output().unwrap().stderr).unwrap()
    };
    assert!(listed("--dump-passes").contains("== long_loop after build"));
    let last = listed("--dump-passes=layout");
    assert!(
        last.starts_with("== <main> after layout") && last.contains("    adc "),
        "{last}"
    );
    assert!(listed("--dump-passes=nothing").contains("invalid value"));
}

#[test]
fn an_index_byte_that_no_pass_of_a_loop_changes_is_still_loaded() {
    let source = "byte table[300]
def f(n)#0
  word s, i
  s = 5
  for i = 0 to n; s.1 = i; next
  table[s & 255] = 9
end
f(table[0] + 3); puti(table[5]); putln";
    assert_eq!(printed(source), "9\n");
}

#[test]
fn inlining_does_not_double_at_each_level() {
    let doubling = |level| format!("def f{level}(x)\n  return f{0}(f{0}(x))\nend\n", level - 1);
    let levels: String = (1..24).map(doubling).collect();
    let source = format!(
        "def f0(x)\n  return x\nend\n{levels}if ^$C000 == 300; f23(1); fin\nputi(f9(7)); putln"
    );
    assert_eq!(printed(&source), "7\n");
}
