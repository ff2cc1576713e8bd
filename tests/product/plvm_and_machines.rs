//! A program sees the same files and gets the same results under `plvm` as on a machine.

use std::collections::BTreeMap;
use std::fs;

use tempfile::TempDir;

use crate::support::{folder, headless_in, output, plvm};

const HEADER: &str = r#"include "inc/fileio.plh"
byte text[512], info[t_fileinfo]
word opened
def show(value)#0
    puti(value); putc('/'); putb(perr); putc(' ')
end
def dump(path)#0
    word file, size, i
    file = fileio:open(path); show(file)
    size = fileio:read(file, @text, 40); show(size)
    for i = 0 to size - 1; putb(text[i]); next
    show(fileio:geteof(file)); fileio:close(file)
    fileio:getfileinfo(path, @info)
    putb(info.file_type); puth(info:aux_type); putb(info.storage_type); puti(info:blocks_used); putln
end
def save(path, type, string)#0
    word file
    show(fileio:create(path, type, 0))
    file = fileio:open(path); show(fileio:write(file, string + 1, ^string)); show(fileio:close(file))
end
"#;

const FILES: [(&str, &str); 7] = [
    ("unix.txt", "one\ntwo\n"),
    ("dos.txt", "\u{FEFF}one\r\ntwo"),
    ("data", "one\ntwo\r\n"),
    ("typed#042000", "one\n"),
    ("A long name.txt", "long\n"),
    ("empty.pla", ""),
    (".hidden", "x"),
];

fn prepared(body: &str) -> TempDir {
    let source = format!("{HEADER}{body}");
    let folder = folder(&[&FILES[..], &[("main.pla", &source)]].concat());
    fs::create_dir(folder.path().join("sub")).unwrap();
    fs::write(folder.path().join("sub/in.txt"), "in\n").unwrap();
    folder
}

fn visible_files(folder: &TempDir) -> BTreeMap<String, Option<String>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries
        .map(|entry| {
            (
                entry.file_name().into_string().unwrap(),
                fs::read_to_string(entry.path()).ok(),
            )
        })
        .filter(|(name, _)| !name.starts_with('.'))
        .collect()
}

/// What `body` prints, once it has left the same output and files both ways.
fn alike(body: &str) -> String {
    let (on_machine, on_host) = (prepared(body), prepared(body));
    let printed = output(&mut headless_in(
        &on_machine,
        &["--work=.", "main.pla"],
        &[],
    ));
    let run = plvm()
        .current_dir(&on_host)
        .args(["-q", "main.pla"])
        .assert();
    let run = run.success().get_output().clone();
    assert_eq!(String::from_utf8_lossy(&run.stdout), printed);
    assert!(!String::from_utf8_lossy(&run.stderr).contains("an Apple"));
    assert_eq!(visible_files(&on_host), visible_files(&on_machine));
    printed
}

#[test]
fn files_have_the_same_bytes_and_types() {
    let printed = alike(
        r#"dump("UNIX.TXT"); dump("dos.txt"); dump("DATA"); dump("TYPED"); dump("EMPTY.PLA")
dump("SUB/IN.TXT"); dump("/WORK/SUB/IN.TXT")"#,
    );
    assert!(
        printed.starts_with("1/00 8/00 6F6E650D74776F0D8/00 04"),
        "{printed}"
    );
}

#[test]
fn lines_end_in_the_same_places() {
    alike(
        r#"def lines(path)#0
    word file
    file = fileio:open(path); fileio:newline(file, $7F, $0D)
    repeat; show(fileio:read(file, @text, 40)); until perr
    fileio:close(file); putln
end
lines("UNIX.TXT"); lines("DOS.TXT"); lines("DATA"); lines("TYPED")"#,
    );
}

#[test]
fn saved_files_are_the_same_on_the_host() {
    alike(
        r#"save("NEW.TXT", 4, "a\nb\n"); save("PLAIN", 4, "a\n"); save("CODE.TXT", 6, "a\n")
save("DOS.TXT", 4, "1\n"); show(fileio:destroy("UNIX.TXT")); save("UNIX.TXT", 4, "again\n")
dump("NEW.TXT"); dump("PLAIN"); dump("CODE.TXT"); dump("DOS.TXT")"#,
    );
}

#[test]
fn mistakes_get_the_same_errors() {
    let printed = alike(
        r#"def try(path)#0
    show(fileio:open(path)); show(fileio:getfileinfo(path, @info)); show(fileio:setpfx(path) == path)
    show(fileio:create(path, 6, 0)); show(fileio:destroy(path)); putln
end
try("my_file"); try("SIXTEENCHARACTER"); try("1ST"); try("A B"); try("NONE/X"); try("DATA/X")
try("/NOWHERE/X"); try("SUB//X"); try("NEW")
show(fileio:destroy("SUB")); show(fileio:close(3)); show(fileio:read(3, @text, 1))
show(fileio:iobufalloc(2) <> 0)
opened = fileio:open("DATA"); show(fileio:open("DATA")); show(fileio:destroy("DATA"))
show(fileio:close(fileio:open("NONE"))); show(fileio:read(opened, @text, 0)); show(fileio:read(opened, @text, 99))
show(fileio:read(opened, @text, 0)); show(fileio:read(opened, @text, 1)); fileio:close(opened)"#,
    );
    assert!(
        printed.starts_with("0/40 64/40 -1/40 64/40 64/40"),
        "{printed}"
    );
}

#[test]
fn a_directory_lists_the_same_names_and_each_opens() {
    let printed = alike(
        r#"def list(path)#0
    word file, entry
    byte block[16]
    file = fileio:open(path); fileio:read(file, @text, 512); fileio:close(file)
    for entry = @text + 43 to @text + 500 step 39
        if ^entry
            ^entry = ^entry & 15
            puts(entry); putb(entry->16); puti(entry=>21); putb(fileio:getfileinfo(entry, @block)); putln
        fin
    next
end
list("/WORK"); list("SUB")"#,
    );
    assert!(printed.starts_with("A.LONG."), "{printed}");
}

#[test]
fn the_machines_own_modules_are_there() {
    let body = r#"def run(name, line)#0
    strcpy(cmdsys:cmdline, line); puti(cmdsys:modexec(name)); putln
end
run("MORE", "+MORE UNIX.TXT"); run("COPY", "+COPY UNIX.TXT COPY.TXT"); run("REN", "+REN DATA OTHER")
run("NEWDIR", "+NEWDIR MADE"); run("DEL", "+DEL TYPED"); run("NONE", "")"#;
    let printed = alike(body);
    assert!(printed.starts_with("one\ntwo\n0\n"), "{printed}");
}

#[test]
fn what_only_the_host_can_do_works_with_a_warning() {
    for (body, printed, warning) in [
        (
            r#"show(fileio:open("A long name.txt"))"#,
            "1/00 ",
            "`A long name.txt`",
        ),
        (
            r#"show(fileio:open("sub/../data"))"#,
            "1/00 ",
            "`sub/../data`",
        ),
        (
            r#"fileio:open("DATA"); show(fileio:open("TYPED"))"#,
            "2/00 ",
            "iobufalloc(2)",
        ),
        (
            "def down(n)\n return n ?? down(n - 1) + 1 :: 0\nend\nputi(down(200))",
            "200",
            "too deeply",
        ),
    ] {
        let folder = prepared(body);
        let run = plvm()
            .current_dir(&folder)
            .args(["-q", "main.pla"])
            .assert();
        let said = run.success().stdout(printed).get_output().stderr.clone();
        let said = String::from_utf8_lossy(&said);
        assert!(said.contains(warning), "{said}");
    }
}

#[test]
fn a_host_name_on_the_command_line_is_taken_as_it_is() {
    let folder = prepared(r#"save("my_notes.txt", 4, "a\n")"#);
    let run = plvm()
        .current_dir(&folder)
        .args(["-q", "main.pla", "my_notes.txt"])
        .assert();
    assert!(!String::from_utf8_lossy(&run.success().get_output().stderr).contains("an Apple"));
    assert_eq!(
        fs::read(folder.path().join("my_notes.txt")).unwrap(),
        b"a\n"
    );
}
