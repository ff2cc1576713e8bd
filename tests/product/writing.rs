//! Each writer of host files against each of the four rules in docs/guide/files.md.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use tempfile::TempDir;

use crate::disks::{disk, get};
use crate::support::{PATIENCE, failure, folder, headless_in, output, plasmabox};

const TRASH: &str = ".plasmabox-trash";
const NOTES: &str = "an hour of work\n";

/// A command that writes `OUT`, and the files that it reads.
struct Writer(&'static str, &'static [&'static str]);

const RUN_INPUTS: &[&str] = &["game.pla", "game.plh", "lib.pla", "disk.po"];
const WRITERS: [Writer; 8] = [
    Writer("--headless game.pla disk.po --stats OUT", RUN_INPUTS),
    Writer("--headless game.pla disk.po --wav OUT", RUN_INPUTS),
    Writer("--headless game.pla disk.po --save-state OUT", RUN_INPUTS),
    Writer("--headless game.pla --screenshot OUT", &["link"]),
    Writer("build game.pla -o OUT", &["game.pla", "game.plh"]),
    Writer("asm code.s -o OUT", &["code.s", "code.inc", "data"]),
    Writer("asm code.s -o /dev/null -l OUT", &["code.s", "code.inc"]),
    Writer("disk get disk.po DATA -o OUT", &["disk.po"]),
];

fn project() -> TempDir {
    let game = "include \"game.plh\"\nimport lib\nend\nputi(SIX)";
    let folder = folder(&[
        ("game.pla", game),
        ("game.plh", "const SIX = 6\n"),
        ("lib.pla", ""),
        ("code.s", "*=$800\n!source \"code.inc\"\n!binary \"data\"\n"),
        ("code.inc", "six = $6\n"),
        ("data", "\0\x01"),
        ("notes", NOTES),
    ]);
    output(&mut disk(
        folder.path(),
        &["new", "disk.po", "--name", "WORK"],
    ));
    output(&mut disk(folder.path(), &["put", "disk.po", "data"]));
    folder
}

fn command(folder: &TempDir, words: &str) -> Command {
    let mut command = plasmabox();
    command.current_dir(folder.path()).args(words.split(' '));
    command
}

/// The same, where no file may grow past `blocks` of 512 bytes. It fails as on a full disk.
fn limited(folder: &TempDir, blocks: u32, words: &str) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("ulimit -f {blocks}; exec \"$0\" \"$@\"")])
        .arg(env!("CARGO_BIN_EXE_plasmabox"))
        .args(words.split(' '))
        .current_dir(folder.path())
        .timeout(PATIENCE);
    shell
}

/// Every file, hidden or not.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
        match path.is_dir() {
            true => files.extend(contents(&path)),
            false => drop(files.insert(path.clone(), fs::read(path).unwrap())),
        }
    }
    files
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[cfg(unix)]
#[test]
fn no_command_replaces_what_it_reads_even_by_force() {
    let folder = project();
    // A picture's name has no other extension, so it takes a link to reach a source.
    std::os::unix::fs::symlink("lib.pla", folder.path().join("link")).unwrap();
    let before = contents(folder.path());
    for Writer(words, inputs) in WRITERS {
        for input in inputs {
            let words = words.replace("OUT", &format!("./{input} --force"));
            let said = failure(&mut command(&folder, &words), 1);
            assert!(said.contains("this command reads it"), "{words}: {said}");
        }
    }
    assert!(contents(folder.path()) == before);
}

#[cfg(unix)]
#[test]
fn a_command_replaces_its_own_kind_and_another_only_by_force() {
    let folder = project();
    for Writer(words, _) in WRITERS {
        fs::write(folder.path().join("notes"), NOTES).unwrap();
        let words = words.replace("OUT", "notes");
        let said = failure(&mut command(&folder, &words), 1);
        assert!(said.contains("it is a text file, not"), "{words}: {said}");
        assert_eq!(read(&folder, "notes"), NOTES);
        output(command(&folder, &words).arg("--force"));
        assert_ne!(
            fs::read(folder.path().join("notes")).unwrap(),
            NOTES.as_bytes()
        );
        output(&mut command(&folder, &words));
    }
}

#[cfg(unix)]
#[test]
fn a_command_that_cannot_write_leaves_the_old_file_whole() {
    let folder = project();
    let images = [
        "disk new disk.po --force",
        "disk system disk.po --force",
        "disk put disk.po notes",
        "disk rm disk.po DATA",
        "rom apple2e",
    ];
    output(&mut command(&folder, "rom apple2e"));
    let before = contents(folder.path());
    let outputs = WRITERS.map(|Writer(words, _)| words.replace("OUT", "notes --force"));
    for words in outputs.iter().map(String::as_str).chain(images) {
        let said = failure(&mut limited(&folder, 0, words), 1);
        assert!(said.contains("too large"), "{words}: {said}");
        assert!(contents(folder.path()) == before, "{words}");
    }
}

#[test]
fn a_bad_output_is_refused_before_the_run() {
    let folder = project();
    for (words, cause) in [
        ("--stats game.pla", "it is a source file"),
        ("--save-state disk.po", "it is a disk image"),
        ("--stats a --wav ./a", "named for both"),
        ("--stats absent/a", "cannot write absent/a"),
    ] {
        let mut run = command(&folder, &format!("--headless --type +HELLO {words}"));
        let ended = run.assert().code(1).stdout("");
        let said = String::from_utf8_lossy(&ended.get_output().stderr);
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_run_may_carry_on_its_snapshot_but_not_record_over_it() {
    let folder = folder(&[]);
    output(&mut command(&folder, "--headless --save-state s"));
    let resume = |words| command(&folder, &format!("--headless --load-state s {words}"));
    output(&mut resume("--save-state s"));
    assert!(failure(&mut resume("--wav s --force"), 1).contains("reads it"));
}

#[cfg(unix)]
#[test]
fn an_output_goes_through_a_link_or_down_a_pipe() {
    let folder = project();
    std::os::unix::fs::symlink("real", folder.path().join("link")).unwrap();
    output(&mut command(&folder, "--headless --stats link"));
    assert!(read(&folder, "real").contains("boot_cycles"));
    let piped = output(&mut command(&folder, "--headless --stats /dev/stdout"));
    assert!(piped.contains("boot_cycles"));
}

#[test]
fn a_file_from_a_disk_or_a_rom_keeps_the_one_that_it_displaces() {
    let folder = project();
    let here = folder.path();
    output(&mut disk(here, &["put", "disk.po", "game.plh"]));
    fs::write(here.join("GAME.PLH"), NOTES).unwrap();
    output(&mut disk(here, &["get", "disk.po", "GAME.PLH"]));
    assert_eq!(read(&folder, &format!("{TRASH}/GAME.PLH")), NOTES);

    let listed = output(&mut command(&folder, "rom apple2e"));
    let rom = listed.lines().next().unwrap();
    fs::write(here.join(rom), "\0genuine").unwrap();
    output(&mut command(&folder, "rom apple2e"));
    assert_eq!(read(&folder, &format!("{TRASH}/{rom}")), "\0genuine");
    fs::write(here.join(rom), NOTES).unwrap();
    assert!(failure(&mut command(&folder, "rom apple2e"), 1).contains("a text file"));
}

#[test]
fn one_name_serves_for_each_file_of_a_disk() {
    let folder = project();
    output(&mut command(&folder, "build lib.pla"));
    output(&mut command(
        &folder,
        "disk put disk.po game.plh LIB#FE1000",
    ));
    for name in ["GAME.PLH", "LIB", "DATA", "GAME.PLH"] {
        output(&mut command(
            &folder,
            &format!("disk get disk.po {name} -o out"),
        ));
        assert_eq!(
            fs::read(folder.path().join("out")).unwrap(),
            get(folder.path(), "disk.po", name)
        );
    }
    let said = failure(
        &mut command(&folder, "disk get disk.po DATA -o LIB#FE1000"),
        1,
    );
    assert!(said.contains("it is a PLASMA module"), "{said}");
}

#[test]
fn whatever_the_guest_displaces_is_in_the_trash() {
    for model in ["apple2ee", "apple3"] {
        let files = [("a.txt", "A\n"), ("b.txt", "B\n"), ("c.txt", "C\n")];
        let folder = folder(&files);
        let lines = "+COPY B.TXT A.TXT\n+COPY C.TXT A.TXT\n+DEL C.TXT\n";
        let options = ["--machine", model, "--work", "."];
        output(headless_in(&folder, &options, &[]).write_stdin(lines));
        assert_eq!(read(&folder, "a.txt"), "C\n");
        for (name, text) in [("a.txt", "A\n"), ("2-a.txt", "B\n"), ("c.txt", "C\n")] {
            assert_eq!(read(&folder, &format!("{TRASH}/{name}")), text);
        }
    }
}

#[test]
fn the_guest_cannot_displace_what_the_run_reads() {
    let program = "include \"inc/fileio.plh\"\ninclude \"game.plh\"\nbyte file\n\
        fileio:destroy(\"/WORK/GAME.PLH\")\nfileio:destroy(\"/WORK/DISK.PO\")\n\
        file = fileio:open(\"/WORK/GAME.PLA\")\nfileio:write(file, \"!!\", 3)\nfileio:close(file)";
    let folder = project();
    crate::support::write(&folder, "game.pla", program);
    let before = contents(folder.path());
    let said = failure(
        &mut command(&folder, "--headless game.pla disk.po --work ."),
        0,
    );
    assert_eq!(said.matches("is read by this run").count(), 3, "{said}");
    let mut after = contents(folder.path());
    let copy = after.remove(&folder.path().join("game.guest1.pla"));
    assert!(after == before && copy.unwrap().starts_with(b"\x02!!"));
}

#[test]
fn read_only_protects_the_work_image_or_folder() {
    let folder = project();
    let before = contents(folder.path());
    for work in ["disk.po", "."] {
        let options = ["--read-only", "--work", work];
        let printed = output(&mut headless_in(&folder, &options, &["+DEL DATA"]));
        assert!(printed.contains("write-protected"), "{printed}");
    }
    assert!(contents(folder.path()) == before);
}

#[cfg(unix)]
#[test]
fn the_first_write_to_a_full_host_disk_fails_in_the_guest() {
    let big = "a line of text\n".repeat(2000);
    let folder = folder(&[("big.txt", &big), ("notes.txt", NOTES)]);
    let here = folder.path();
    for image in ["work.po", "floppy.dsk"] {
        output(&mut disk(here, &["new", image, "--name", "D"]));
        output(&mut disk(here, &["put", image, "big.txt", "notes.txt"]));
    }
    let before = contents(here);
    for (options, volume, error) in [
        ("--work .", "/WORK", "I/O error"),
        ("--work . --machine apple3", "/WORK", "I/O error"),
        ("--work work.po", "/D", "I/O error"),
        ("--disk floppy.dsk", "/D", "write-protected"),
    ] {
        let mut run = limited(&folder, 16, &format!("--headless {options}"));
        let line = format!("+COPY {volume}/BIG.TXT {volume}/NOTES.TXT\n");
        let ended = run.write_stdin(line).output().unwrap();
        let [printed, said] = [&ended.stdout, &ended.stderr].map(|it| String::from_utf8_lossy(it));
        assert!(printed.contains(error), "{options}: {printed}");
        assert!(
            said.contains("the host's disk is full"),
            "{options}: {said}"
        );
        let after = contents(here);
        assert!(before.iter().all(|(path, bytes)| after[path] == *bytes));
    }
    // What does fit is still saved.
    let mut run = limited(&folder, 16, "--headless --work .");
    output(run.write_stdin("+COPY NOTES.TXT COPY.TXT\n"));
    assert_eq!(read(&folder, "COPY.TXT"), NOTES);
    assert_eq!(get(here, "work.po", "NOTES.TXT").len(), NOTES.len());
}

#[cfg(unix)]
#[test]
fn a_program_under_plvm_keeps_the_same_rules() {
    let program = "include \"inc/fileio.plh\"\nbyte file\n\
        def save(name, size)#0\n  file = fileio:open(name)\n  fileio:write(file, 0, size)\n\
          puti(perr); putc(' ')\n  fileio:close(file)\nend\n\
        save(\"GAME.PLA\", 3); save(\"A\", 3); save(\"B\", 30000)\n\
        fileio:destroy(\"GAME.PLA\"); fileio:destroy(\"C\")";
    let folder = folder(&[
        ("game.pla", program),
        ("A", NOTES),
        ("B", NOTES),
        ("C", NOTES),
    ]);
    let source = read(&folder, "game.pla");
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        "ulimit -f 16; exec \"$0\" -q game.pla",
        env!("CARGO_BIN_EXE_plvm"),
    ]);
    let printed = output(shell.current_dir(folder.path()));
    let failed: Vec<bool> = printed.split_whitespace().map(|code| code != "0").collect();
    assert_eq!(failed, [true, false, true], "{printed}");
    assert_eq!(read(&folder, "game.pla"), source);
    for name in ["B", &format!("{TRASH}/A"), &format!("{TRASH}/C")] {
        assert_eq!(read(&folder, name), NOTES);
    }
}
