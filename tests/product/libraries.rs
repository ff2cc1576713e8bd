//! The libraries in `/PLASMA/SYS`, and the samples that use them.

use std::collections::HashSet;
use std::fs;

use crate::support::{self, repository};
use crate::work::{II_PLUS, IIE, III, MACHINES, Work};

#[test]
fn args_splits_the_line_at_spaces() {
    let source = r#"include "inc/args.plh"
        word w
        w = argFirst
        while ^w; putc('<'); puts(w); putc('>'); w = argNext(w); loop
        puti(^argNext(w)); puts(argFirst); putln"#;
    for machine in MACHINES {
        Work::new(machine)
            .module("A", source)
            .expect(&["+A  one   2 ", "+A"], &["<+A><one><2>0+A\n", "<+A>0+A\n"]);
    }
}

#[test]
fn longjmp_unwinds_calls_and_loops() {
    let source = r#"include "inc/longjmp.plh"
        word env, i, caught
        def dive(n)
            word j
            for j = 1 to 2
                if n == 0; throw(env, 100 + i); fin
                dive(n - 1)
            next
        end
        env = heapalloc(t_except)
        for i = 1 to 50
            caught = except(env)
            if not caught; dive(4); puts("missed"); fin
        next
        puts("caught "); puti(caught); putln"#;
    for machine in MACHINES {
        Work::new(machine)
            .module("J", source)
            .expect(&["+J"], &["+J\ncaught 150\n"]);
    }
}

const FILE_CALLS: &str = r#"include "inc/fileio.plh"
    byte buffer[66], info[t_fileinfo]
    word a, b
    def show(n)#0
        putb(n); putc(' ')
    end
    show(fileio:open("NONE")); show(perr)
    show(fileio:create("F", 4, $1234)); show(fileio:create("F", 4, 0))
    a = fileio:open("F")
    fileio:write(a, "one\ntwo\n" + 1, 8); show(perr)
    show(fileio:close(a)); putln
    show(fileio:getfileinfo("F", @info)); show(info.file_type); show(info:aux_type >> 8)
    fileio:iobufalloc(2)
    fileio:create("G", 6, 0)
    a, b = fileio:open("F"), fileio:open("G")
    show(fileio:geteof(a))
    fileio:newline(a, $7F, '\n')
    show(fileio:read(a, @buffer, 60)); show(fileio:read(a, @buffer, 2))
    fileio:write(b, @buffer, 2)
    fileio:read(a, @buffer, 60)
    show(fileio:read(a, @buffer, 60)); show(perr); putln
    fileio:close(a); fileio:close(b)
    show(fileio:destroy("F")); show(fileio:destroy("F"))"#;
const FILE_RESULTS: &str = "00 46 00 47 00 00 \n00 04 12 08 04 02 00 4C \n00 46 ";

#[test]
fn fileio_makes_reads_and_destroys_files() {
    for machine in MACHINES {
        let work = Work::new(machine);
        work.module("T", FILE_CALLS)
            .expect(&["+T"], &[FILE_RESULTS]);
        assert_eq!(work.get("G"), "tw");
    }
}

#[test]
fn fileio_works_on_the_apple_1() {
    let work = Work::new("apple1");
    work.module("T", FILE_CALLS)
        .expect(&["+T"], &[FILE_RESULTS]);
    assert_eq!(work.get("G"), "tw");
}

#[test]
fn a_save_that_fails_or_is_cancelled_leaves_the_old_file() {
    let source = r#"include "inc/safeio.plh"
        savebegin("OLD", TYPE_TEXT, 0); savewrite(heapmark, 100); savecancel
        savebegin("OLD", TYPE_TEXT, 0); savewrite(heapmark, 9000); puts(errortext(saveend)); putln
        savebegin("NEW", TYPE_TEXT, 0); savewrite(heapmark, 9000); puts(errortext(saveend)); putln
        savebegin("/PLASMA/NEW", TYPE_TEXT, 0); puts(errortext(saveend)); putln
        savebegin("OTHER", TYPE_TEXT, 0); savewrite("new" + 1, 3); puts(errortext(saveend)); putln"#;
    for machine in MACHINES {
        let work = Work::sized(machine, "140k");
        work.put("FILL", [b'.'; 512 * 256]).put("SAVE.A", "mine");
        work.put("OLD", "old")
            .put("OTHER", "old")
            .module("T", source);
        work.expect(
            &["+T"],
            &["disk full\ndisk full\ndisk is write-protected\nerror $00\n"],
        );
        assert_eq!(work.paths(), ["FILL", "OLD", "OTHER", "SAVE.A", "T"]);
        let texts = ["OLD", "OTHER", "SAVE.A"].map(|name| work.get(name));
        assert_eq!(texts, ["old", "new", "mine"]);
    }
}

#[test]
fn conio_places_text_and_reads_keys() {
    let source = r#"include "inc/conio.plh"
        conio:textmode(40)
        conio:gotoxy(13, 1); puts("top")
        conio:viewport(4, 3, 20, 2)
        puts("gone\nfirst\nsecond")
        conio:viewport(0, 0, 0, 0)
        conio:gotoxy(0, 6); puti(conio:keypressed()); putc(' '); puti(conio:getkey())
        conio:tone(2, 1)
        conio:textmode(conio:getkey() == 'W' ?? 80 :: 40)
        conio:gotoxy(70, 2); puts("wide"); getc"#;
    for machine in MACHINES {
        let work = Work::new(machine);
        let screen = work.module("T", source).screen(&["+T", r"A\c"]);
        let expected = [
            "",
            "             TOP",
            "",
            "    FIRST",
            "    SECOND",
            "",
            "0 65",
        ];
        assert_eq!(screen[..7], expected, "{machine}");
        if machine != II_PLUS {
            let screen = work.screen(&["+T", r"A\c", r"W\c"]);
            assert_eq!(screen[2], format!("{:70}WIDE", ""), "{machine}");
        }
    }
}

#[test]
fn conio_plots_in_low_resolution() {
    let source = r#"include "inc/conio.plh"
        conio:grmode(FALSE)
        conio:grcolor(15)
        conio:grplot(1, 0); conio:grplot(39, 47); conio:grplot(20, 27)
        conio:grplot(40, 0); conio:grplot(0, 48); conio:grplot(-1, 5)
        conio:getkey()"#;
    for machine in MACHINES {
        let picture = Work::new(machine)
            .module("T", source)
            .picture("30000000", &["+T"]);
        let (width, height) = picture.dimensions();
        let is_lit = |&(x, y): &(u32, u32)| {
            picture.get_pixel((2 * x + 1) * width / 80, (2 * y + 1) * height / 96)[1] > 128
        };
        let cells = (0..48).flat_map(|y| (0..40).map(move |x| (x, y)));
        let lit: Vec<_> = cells.filter(is_lit).collect();
        assert_eq!(lit, [(1, 0), (20, 27), (39, 47)], "{machine}");
    }
}

#[test]
fn hires_draws_the_right_dots_and_cuts_at_the_edges() {
    let source = r#"include "inc/hires.plh"
        def dot(page, x, y)
            return ^(page + (y & 7) * 1024 + (y >> 3 & 7) * 128 + (y >> 6) * 40 + x / 7) >> x % 7 & 1
        end
        // Prints how many dots are lit on both pages, and whether two of them are.
        def census(x0, y0, x1, y1)#0
            word address, count, dots
            count = 0
            for address = $2000 to $3FFE step 2
                dots = *address & $7F7F
                if dots and address & $7F < 120
                    while dots; count++; dots = dots & dots - 1; loop
                fin
            next
            puti(count); putc(':'); puti(dot($2000, x0, y0) + dot($2000, x1, y1)); putc(' ')
            hgrclear
        end
        hgrmode(TRUE)
        hgrplot(279, 191); hgrplot(256, 0); hgrplot(280, 0); hgrplot(0, -1); census(279, 191, 256, 0)
        hgrline(279, 0, 0, 191); census(279, 0, 0, 191)
        hgrline(20, 150, 10, 3); census(20, 150, 10, 3)
        hgrline(-500, 70, 9000, 70); hgrline(-9, 5, 5, -9); census(0, 70, 279, 70)
        hgrfill(270, -5, 99, 8); hgrfill(8, 64, 3, 2); census(270, 2, 10, 65); putln
        hgrdisc(100, 100, 2); census(98, 99, 100, 102)
        hgrcolor(ORANGE); hgrfill(0, 0, 28, 1); census(1, 0, 27, 0)
        hgrtext(39, 8, "--"); census(274, 11, 278, 11)
        hgrcolor(WHITE); hgrbanner(0, 0, 2, "-"); census(2, 6, 11, 7)
        hgrflip; hgrplot(5, 5); puti(dot($4000, 5, 5)); puti(dot($2000, 5, 5)); putln
        hgrend"#;
    for machine in [IIE, II_PLUS] {
        Work::new(machine).module("T", source).expect(
            &["+T"],
            &["2:2 280:2 148:2 280:2 36:2 \n21:2 14:2 5:2 20:2 10\n"],
        );
    }
    Work::new(III).expect(&["+SUNSET"], &["HIRES needs an Apple II"]);
}

#[test]
fn the_hires_font_is_the_machines_font() {
    let art = fs::read_to_string(repository("assets/font.txt")).unwrap();
    let rows: Vec<Vec<_>> = art
        .lines()
        .filter(|line| line.starts_with(['.', '#']))
        .map(|line| line.split(' ').collect())
        .collect();
    let copy = fs::read_to_string(repository("sysfiles/lib/hires_font.pla")).unwrap();
    let glyphs: Vec<_> = copy
        .lines()
        .filter(|line| line.starts_with("byte"))
        .collect();
    assert_eq!(glyphs.len(), 96);
    for (code, line) in (32..).zip(glyphs) {
        let bytes = rows[code / 8 * 8..][..8].iter().map(|row| {
            let dots = row[code % 8].chars().rev();
            format!(
                "${:02X}",
                dots.fold(0, |byte, dot| byte * 2 + u8::from(dot == '#'))
            )
        });
        let bytes = bytes.collect::<Vec<_>>().join(", ");
        assert!(line.contains(&bytes), "glyph {code} should be {bytes}");
    }
}

#[test]
fn the_text_samples_run() {
    for machine in MACHINES {
        Work::new(machine).put("TEXT", "a b\rcd\r").expect(
            &["+PRIMES", "+HANOI", "+WC TEXT", "+GUESS", "101", ""],
            &[
                "2 3 5 7 11",
                "197 199",
                "7 moves",
                "2 lines, 3 words, 7 characters",
                "Lower",
                "It was",
            ],
        );
    }
}

#[test]
fn the_demos_draw_in_colour_and_stop_at_a_key() {
    for (machine, demo) in [
        (III, "+KALEIDO"),
        (IIE, "+SUNSET"),
        (II_PLUS, "+BRICKS"),
        (IIE, "+CUBE"),
    ] {
        let work = Work::new(machine);
        let picture = work.picture("12000000", &[demo]);
        let coloured = picture.pixels().filter(|dot| dot[0].abs_diff(dot[1]) > 64);
        assert!(coloured.collect::<HashSet<_>>().len() >= 2, "{demo}");
        work.expect(&[demo, r"Q\c", "+HELLO"], &["Hello, world."]);
    }
}

#[test]
fn a_served_ball_scores() {
    let mut lines = vec!["+BRICKS", r" \c"];
    lines.extend([r".\c"; 4]);
    lines.push(r"Q\c");
    let transcript = support::transcript(&[], &lines);
    let (_, score) = transcript.split_once("Score: ").unwrap();
    assert!(!score.starts_with('0'), "{transcript}");
}

#[test]
fn every_sample_compiles_on_the_machine() {
    let names = [
        "BRICKS", "CUBE", "GUESS", "HANOI", "KALEIDO", "PRIMES", "SUNSET", "WC",
    ];
    let lines = names.map(|name| format!("+PLASM /PLASMA/SAMPLES/{name}.PLA {name}"));
    let work = Work::new(II_PLUS);
    let transcript = work.transcript(&lines.each_ref().map(String::as_str));
    assert_eq!(work.paths(), names, "{transcript}");
}
