//! Each pass, by its listing of a small function.

use crate::compiler::{Native, Options, compile};
use crate::source::MemoryFiles;

const DATA: &str = "word g, h\nbyte small[16], large[1000]\nword after\n";

/// The listing of `f` after the last run of a pass.
fn listing(pass: &str, definitions: &str) -> String {
    let options = Options {
        native: Native::All,
        dump: Some(vec![pass.into()]),
        ..Options::default()
    };
    let source = format!("{DATA}{definitions}\ndone");
    let dump = compile(
        "test.pla",
        source.as_bytes(),
        &MemoryFiles::default(),
        &options,
    )
    .unwrap()
    .dump;
    let (_, last) = dump.rsplit_once("== f after").expect("the pass has run");
    last.split("== ").next().unwrap_or_default().to_owned()
}

fn after(pass: &str, body: &str) -> String {
    listing(
        pass,
        &format!("export def f(x, y)\nword i, s\nbyte b\n{body}\nend"),
    )
}

#[track_caller]
fn assert_count(listing: &str, text: &str, count: usize) {
    assert_eq!(listing.matches(text).count(), count, "{text} in{listing}");
}

/// What comes after the first phi, and so is in the loop or past it.
fn looped(listing: &str) -> &str {
    listing.split_once("Phi").expect("there is a loop").1
}

#[test]
fn equal_expressions_are_computed_once() {
    assert_count(
        &after("simplify", "g = x + y\nif h; return y + x; fin"),
        "Binary(Add)",
        1,
    );
}

#[test]
fn ranges_drop_masks_and_decide_tests() {
    let code = after(
        "narrow",
        "if x >= 0 and x < 10\nb = x + 1\nif b > 20; g = 1; fin\nreturn b\nfin",
    );
    assert_count(&code, "Binary(And)", 0);
    assert_count(&code, "Store", 0);
}

#[test]
fn a_load_outlives_only_the_stores_that_cannot_reach_it() {
    for (store, loads) in [
        ("small[x & 15]", 1),
        ("large[x & 511]", 1),
        ("large[x & 1023]", 2),
        ("large[x]", 2),
        ("^x", 2),
    ] {
        assert_count(
            &after(
                "loads",
                &format!("s = after\n{store} = 0\nreturn s + after"),
            ),
            "Load",
            loads,
        );
    }
    assert_count(&after("loads", "return ^x + ^x"), "Load", 2);
}

#[test]
fn small_functions_and_only_calls_are_inlined() {
    let long = "g = g * x + h / x\nh = h * x - g / x\nafter = g * h + after / x\nend";
    let code = listing(
        "inline",
        &format!(
            "def tiny(x)\nreturn x + 1\nend\ndef once(x)#0\n{long}\ndef twice(x)#0\n{long}\nexport def f(x)#0\nonce(tiny(x)); twice(tiny(x)); twice(x)\nend"
        ),
    );
    assert_count(&code, "Call", 2);
    assert_count(&code, "Entry at", 3);
}

#[test]
fn an_inlined_truth_value_is_not_tested_again() {
    let code = listing(
        "thread",
        "def odd(x)\nif x & 1; return -1; fin\nreturn 0\nend\nexport def f(x)#0\nif odd(x); g++; fin\nend",
    );
    assert_count(&code, "Branch", 1);
}

#[test]
fn the_right_of_and_is_skipped_unless_it_may_be_hardware() {
    let is_skipped = |right: &str| {
        let code = after("sink", &format!("if x == 1 and {right}; g++; fin"));
        code.find("Branch") < code.find("Load")
    };
    assert!(is_skipped("large[y]") && !is_skipped("^y"));
}

#[test]
fn invariants_leave_a_loop_unless_others_can_change_them() {
    assert_count(
        looped(&after(
            "hoist",
            "for i = 0 to 9; s = s + (x ^ g); next\nreturn s",
        )),
        "Binary(Xor)",
        0,
    );
    assert_count(
        looped(&after(
            "hoist",
            "x(@g)\nfor i = 0 to 9; s = s + (x ^ g); next\nreturn s",
        )),
        "Load",
        1,
    );
}

#[test]
fn a_counter_gets_a_test_for_equality_and_its_multiples_are_stepped() {
    let body = "for i = 0 to 99; g = g + i * 10; next";
    assert_count(&after("exits", body), "Branch(NotEqual)", 1);
    assert_count(looped(&after("strength", body)), "Binary(Mul)", 0);
}

#[test]
fn a_long_walk_moves_its_pointer_a_page_at_a_time() {
    let body = "for i = 0 to 999; large[i] = 0; next";
    assert_count(&after("addressing", body), "Const(-256)", 1);
    assert_count(looped(&after("pages", body)), "Const(-256)", 0);
}

#[test]
fn pointers_are_followed_through_memory() {
    let region = |stored: &str| {
        listing(
            "addressing",
            &format!(
                "export def f(x)#0\nword p\nif x; large:4 = {stored}; fin\nlarge:0 = x\np = large:4\np->1 = 0\nend"
            ),
        )
    };
    assert_count(&region("@small"), "Store(Byte in Ram)", 1);
    assert_count(&region("$C030"), "Store(Byte in Unknown)", 1);
}

#[test]
fn constant_factors_and_divisors_need_no_routine() {
    let code = after("expand", "return x * 10 + y / 8 + (x & 127) % 10");
    assert_count(&code, "Binary(Mul)", 0);
    assert_count(&code, "Binary(Div)", 0);
}

#[test]
fn a_global_is_read_again_rather_than_copied() {
    assert_count(
        &after("rematerialise", "h = g + x\nreturn g - y"),
        "Load",
        2,
    );
}
