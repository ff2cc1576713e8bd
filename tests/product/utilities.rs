//! The file utilities.

use crate::work::{IIE, MACHINES, Work};

#[test]
fn trees_are_made_copied_listed_and_deleted() {
    let long = "0123456789".repeat(7_000);
    for machine in MACHINES {
        let work = Work::new(machine);
        work.put("A.TXT", "first")
            .put("B.TXT", &long)
            .put("EMPTY", "");
        work.expect(
            &[
                "+NEWDIR D D/E",
                "+COPY *.T?T D/",
                "+copy empty d/e/none",
                "+COPY -R D F",
                "+REN F/A.TXT C",
                "+TYPE F/C 6 $20AB",
                "+DEL D",
                "+DEL -R D *.TXT",
                "+COPY F/C =",
                "+CAT -R F",
                "+CAT C",
            ],
            &[
                "F/C: type $06, aux $20AB",
                "D: directory is not empty",
                "/WORK/F\n",
                "B.TXT           TXT 0000  70000",
                "/WORK/F/E\nNONE            TXT 0000      0",
                "4 files, 14",
                "C               BIN 20AB      5",
            ],
        );
        let paths = ["C", "EMPTY", "F/", "F/B.TXT", "F/C", "F/E/", "F/E/NONE"];
        assert_eq!(work.paths(), paths);
        assert_eq!(work.get("F/B.TXT"), long);
    }
}

#[test]
fn mistakes_are_explained_and_harm_nothing() {
    let mistakes = [
        ("+COPY A", "Usage: +COPY"),
        ("+COPY NONE B", "NONE: file not found"),
        ("+COPY A B NONE", "NONE: is not a directory"),
        ("+COPY D E", "use -R"),
        ("+COPY -R D D", "cannot be copied into itself"),
        ("+COPY A /PLASMA", "write-protected"),
        ("+COPY A A", "+COPY A A\n/WORK/:"),
        ("+DEL X*", "X*: file not found"),
        ("+DEL -R /WORK", "is a volume"),
        ("+REN A B", "B: file already exists"),
        ("+NEWDIR 9", "9: bad file name"),
        ("+TYPE A 123", "Usage: +TYPE"),
        ("+TYPE D 4", "D: wrong kind of file"),
        ("+MORE D", "D: wrong kind of file"),
        ("+CAT NONE/*", "not found"),
    ];
    for machine in MACHINES {
        let work = Work::new(machine);
        work.put("A", "a").put("B", "b").transcript(&["+NEWDIR D"]);
        work.expect(
            &mistakes.map(|(line, _)| line),
            &mistakes.map(|(_, reply)| reply),
        );
        assert_eq!(work.paths(), ["A", "B", "D/"]);
        assert_eq!([work.get("A"), work.get("B")], ["a", "b"]);
    }
}

#[test]
fn the_deepest_tree_is_copied_and_a_deeper_one_refused() {
    let work = Work::new(IIE);
    let nested = |depth| format!("+NEWDIR D{}", "/D".repeat(depth));
    let mut lines: Vec<_> = (0..10).map(nested).collect();
    lines.extend(["+COPY -R D E".into(), nested(10), "+CAT -R D".into()]);
    let lines: Vec<_> = lines.iter().map(String::as_str).collect();
    work.expect(&lines, &["+COPY -R D E\n/WORK/:", "nest too deeply"]);
    assert_eq!(work.paths().len(), 21);
}

#[test]
fn more_stops_at_each_screenful() {
    let text = (1..=50)
        .map(|n| format!("line {n}\r\n"))
        .collect::<Vec<_>>()
        .concat();
    for machine in MACHINES {
        let work = Work::new(machine);
        let screen = work.put("T", &text).screen(&["+MORE T", r" \c"]);
        assert_eq!(
            screen[22..],
            ["LINE 44", "-- MORE (Q QUITS) --"],
            "{machine}"
        );
        assert!(!work.transcript(&["+MORE T", r"Q\c"]).contains("LINE 23"));
    }
}
