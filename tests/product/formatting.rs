//! `plasmabox fmt`.

use std::fs;

use proptest::prelude::*;

use crate::support::{conformance_programs, failure, output, plasmabox, repository, seeded};

const TIDY: &str = r#"// A header.
import lib
    struc t_point
        word x  // across,
                // from the left
        byte y
    end
end
asm raw
	LDA #1   
  // as it is
end
def f(a)
    when a
        // the first
        is 1
            if a; return 2; fin
            // nothing more
        otherwise
            repeat
                a  = a - 1
                ab = 2
            until not a
    wend
    if a
        for a = 1 to 2; while a
                break
            loop; next
    else f(1)
        // last
    fin
    return a + \
           1
end
done
   if anything   
"#;

fn formatted(bytes: impl Into<Vec<u8>>) -> Vec<u8> {
    let run = plasmabox().args(["fmt", "-"]).write_stdin(bytes).assert();
    run.success().get_output().stdout.clone()
}

#[test]
fn indentation_comes_from_the_structure() {
    let untidy = r#"  // A header.  
 import lib
struc t_point
word x  // across,
        // from the left
			byte y
end
   end
  asm raw
	LDA #1   
  // as it is
  end
def f(a)
when a
// the first
is 1
if a; return 2; fin
 // nothing more
otherwise
repeat
a  = a - 1
ab = 2
until not a
wend
if a
for a = 1 to 2; while a
break
loop; next
else f(1)
// last
fin
return a + \
       1
end
 done
   if anything   
"#;
    assert_eq!(String::from_utf8(formatted(untidy)).unwrap(), TIDY);
    assert_eq!(formatted(TIDY), TIDY.as_bytes());
}

#[test]
fn the_encoding_and_each_line_end_are_kept() {
    let (old, new) = (
        "def f // é\r\nreturn 1 \rend\ndone",
        "def f // é\r\n    return 1\rend\ndone",
    );
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| {
            format!("\u{FEFF}{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
        |text| {
            text.replace('é', "e")
                .bytes()
                .map(|byte| byte | 0x80)
                .collect()
        },
    ];
    for encode in encodings {
        assert_eq!(formatted(encode(old)), encode(new));
    }
}

#[test]
fn check_only_reports_and_a_broken_file_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("a.pla", "def f\nreturn 1\nend\n"),
        ("b.plh", "def f\n  if 1\nend\n"),
        ("c.py", " x\n"),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let fmt = |arguments: &[&str]| {
        let mut command = plasmabox();
        command.current_dir(&folder).arg("fmt").args(arguments);
        command
    };
    fmt(&["--check", "a.pla"])
        .assert()
        .code(1)
        .stdout("a.pla:2: not formatted\n");
    assert_eq!(read("a.pla"), files[0].1);
    let said = failure(&mut fmt(&[".", "c.py"]), 1);
    assert!(
        said.contains("b.plh:2:3") && said.contains("c.py is not"),
        "{said}"
    );
    assert_eq!(
        [read("a.pla"), read("b.plh"), read("c.py")],
        ["def f\n    return 1\nend\n", files[1].1, files[2].1]
    );
    output(&mut fmt(&["--check", "a.pla"]));
}

#[test]
fn our_own_sources_are_formatted() {
    let folders = ["sysfiles", "disks", "benches"].map(repository);
    plasmabox()
        .args(["fmt", "--check"])
        .args(folders)
        .assert()
        .stdout("")
        .success();
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_indentation_gives_the_same_module_and_settles_at_once(
        program: prop::sample::Index,
        blanks in prop::collection::vec("[ \t]{0,9}", 1..20),
    ) {
        let source = fs::read_to_string(&program.get(&conformance_programs()).0).unwrap();
        let lines = source.lines().zip(blanks.iter().cycle());
        let untidy: String = lines.map(|(line, blanks)| format!("{blanks}{line}{blanks}\n")).collect();
        let tidy = formatted(untidy.clone());
        prop_assert_eq!(&formatted(tidy.clone()), &tidy);
        let module = |text: &[u8]| plasmabox::compile("p.pla", text).ok().map(|module| module.bytes().to_vec());
        prop_assert_eq!(module(&tidy), module(untidy.as_bytes()));
    }
}
