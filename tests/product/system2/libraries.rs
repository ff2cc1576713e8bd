//! The 2.x tables of FILEIO and CONIO, and the programs that come with the system.

use plasmabox::{Model, Status};

use super::{Dialect, MODELS, assert_prints, builder, module};
use crate::support::{folder, headless_in, output, plasmabox, transcript};

#[test]
fn fileio_moves_about_in_files_and_renames_them() {
    let source = r#"
        include "inc/fileio.plh"
        byte ref, text[4], info[t_fileinfo]
        def show(low, high)#0
            puti(high); putc(':'); puti(low); putc(' ')
        end
        fileio:create("OLD", 4, 0)
        ref = fileio:open("OLD")
        puti(fileio:write(ref, "ABCDEF", 7)); putc(' ')
        fileio:seteof(ref, 300, 1)
        show(fileio:geteof(ref)#2)
        fileio:setmark(ref, 3, 0)
        text = fileio:read(ref, @text + 1, 2); puts(@text); putc(' ')
        show(fileio:getmark(ref)#2)
        fileio:close(ref)
        fileio:rename("OLD", "NEW")
        fileio:getfileinfo("NEW", @info)
        info.file_type, info:aux_type = 6, $1234
        fileio:setfileinfo("NEW", @info)
        memset(@info, 0, t_fileinfo)
        fileio:getfileinfo("NEW", @info)
        putb(info.file_type); puth(info:aux_type); putb(fileio:destroy("OLD"))"#;
    assert_prints(&MODELS, source, "7 1:300 CD 0:5 06123446");
}

#[test]
fn fileio_lists_the_volumes() {
    let source = r#"
        include "inc/fileio.plh"
        byte names[256]
        puti(fileio:online(0, @names)); names = names & 15; puts(@names)"#;
    assert_prints(&[Model::Apple2Plus], source, "0PLASMA");
}

#[test]
fn conio_clears_scrolls_and_changes_width() {
    let source = r#"
        include "inc/conio.plh"
        byte row, width
        width = conio:textmode(WANTED)
        for row = 0 to 3; conio:gotoxy(0, row); conio:putchars(5, 'A' + row); next
        conio:gotoxy(2, 1); conio:clear(cleol)
        conio:gotoxy(4, 2); conio:clear(cleos)
        conio:textctrl(ctrlscroll, UP); conio:textctrl(ctrlscroll, 2 * DOWN)
        conio:gotoxy(0, 0); conio:putchars(2, "XYZ" + 2); puti(width)
        puti(conio:textctrl(ctrlattr, NORMAL)); puti(conio:textctrl(99, 0)); puti(conio:keypressed())
        conio:getkey()"#;
    for (model, wanted, width) in [
        (Model::Apple2eEnhanced, "0", 80),
        (Model::Apple2eEnhanced, "40", 40),
        (Model::Apple2Plus, "80", 40),
        (Model::Apple3, "80", 80),
    ] {
        let module = module(Dialect::V2, &source.replace("WANTED", wanted));
        let mut apple = builder(model).module("P", &module).build().unwrap();
        apple.type_line("+P");
        assert_eq!(apple.run(100_000_000), Status::Waiting);
        let screen = apple.screen();
        let rows: Vec<_> = screen.trim_end().lines().map(str::trim_end).collect();
        assert_eq!(
            rows,
            [&format!("YZ{width}-100"), "", "BB", "CCCC"],
            "{model:?} {wanted}"
        );
    }
}

#[test]
fn longjmp_restores_the_longer_stack() {
    let source = "
        include \"inc/longjmp.plh\"
        byte env[t_except]
        def down(n)
            if not n; throw(@env, 7); fin
            return n - down(n - 1)
        end
        def try
            word thrown
            thrown = except(@env)
            return thrown ?? thrown :: down(20)
        end
        puti(1000 - try)";
    assert_prints(&MODELS, source, "993");
}

#[test]
fn the_samples_and_utilities_say_what_they_do_in_1x() {
    let lines = [
        "+TEST",
        "+PRIMES",
        "+HANOI",
        "+NEWDIR D",
        "+COPY *.PLA D",
        "+REN D/HELLO.PLA D/B.PLA",
        "+WC D/B.PLA",
        "+MORE D/B.PLA",
        "+TYPE D/B.PLA",
        "C D",
        "+DEL -R D",
        "C",
        "?",
    ];
    for machine in ["apple2p", "apple3", "apple1"] {
        let [first, second] = ["1", "2"].map(|dialect| {
            let said = transcript(&["--machine", machine, "--plasma", dialect], &lines);
            said.split_once("+TEST").unwrap().1.to_owned()
        });
        assert!(first.contains("CHECKS PASSED"), "{first}");
        assert_eq!(first, second, "{machine}");
    }
}

#[test]
fn ed_edits_and_saves() {
    for machine in ["apple2ee", "apple2p", "apple3"] {
        let folder = folder(&[]);
        let options = ["--machine", machine, "--plasma=2", "--work=."];
        let said = output(&mut headless_in(
            &folder,
            &options,
            &["+ED N.TXT", "12", "\\eW", "Q", "+MORE N.TXT"],
        ));
        assert!(said.contains("+MORE N.TXT\n12\n"), "{machine}: {said}");
    }
}

#[test]
fn a_system_floppy_boots_into_2x() {
    for machine in ["apple2ee", "apple3"] {
        let folder = folder(&[]);
        let make = [
            "disk",
            "system",
            "s.po",
            "--plasma=2",
            "--size=140k",
            "--machine",
            machine,
        ];
        output(plasmabox().current_dir(folder.path()).args(make));
        let said = output(&mut headless_in(
            &folder,
            &["s.po", "--machine", machine],
            &["+TEST"],
        ));
        assert!(
            said.contains("PLASMA 2.20") && said.contains("CHECKS PASSED"),
            "{said}"
        );
    }
}
