//! `plasmabox lsp`.

mod client;
mod protocol;

use serde_json::{Value, json};

use self::client::Client;

const CMDSYS: &str = "include \"inc/cmdsys.plh\"\n";
const LIBRARY: [(&str, &str); 3] = [
    (
        "shapes.plh",
        "import shapes\n    const SIDES = 4\n    predef area(w, h)#1\nend\n",
    ),
    (
        "lib/shapes.pla",
        "// Width times height.\nexport def area(w, h)\n    return w * h\nend\ndone\n",
    ),
    (
        "other.pla",
        "include \"shapes.plh\"\narea(SIDES, 2)\ndone\n",
    ),
];

fn labels(items: &Value) -> Vec<&str> {
    let mut items: Vec<_> = items.as_array().unwrap().iter().collect();
    items.sort_by_key(|item| item["sortText"].as_str());
    items
        .iter()
        .map(|item| item["label"].as_str().unwrap())
        .collect()
}

#[test]
fn diagnostics_follow_each_edit_in_utf16_columns() {
    let mut client = Client::new(&[]);
    client.open(
        "a b.pla",
        "word count // 😀\r\ncount = '😀'; cuont = 1\r\ndone\r\n",
    );
    let found = client.diagnostics("a b.pla");
    assert_eq!(
        found[1]["range"],
        json!({ "start": { "line": 1, "character": 14 }, "end": { "line": 1, "character": 19 } })
    );
    assert_eq!(
        found[1]["message"],
        "`cuont` is not declared\nhelp: did you mean `count`?"
    );
    let range =
        json!({ "start": { "line": 1, "character": 9 }, "end": { "line": 1, "character": 19 } });
    let document = json!({ "uri": client.uri("a b.pla"), "version": 2 });
    let changes = json!([{ "range": range, "text": "x'; count" }]);
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );
    assert_eq!(client.diagnostics("a b.pla"), [""; 0]);
}

#[test]
fn an_unsaved_header_counts_and_its_errors_show_at_the_include() {
    let mut client = Client::new(&[("h.plh", "const A = 1\n")]);
    client.open("main.pla", "include \"h.plh\"\nreturn B\ndone\n");
    assert_eq!(client.diagnostics("main.pla").len(), 1);
    client.open("h.plh", "const B = 1\n");
    assert_eq!(
        [
            client.diagnostics("main.pla").len(),
            client.diagnostics("h.plh").len()
        ],
        [0, 0]
    );
    client.open("h.plh", "const B = 1\nconst C =\n");
    let found = client.diagnostics("main.pla");
    assert_eq!(
        found[0]["range"]["start"],
        json!({ "line": 0, "character": 8 })
    );
    assert_eq!(
        client.place(&found[0]["relatedInformation"][0]["location"]),
        "h.plh:1:9"
    );
}

#[test]
fn an_included_source_is_read_as_part_of_its_includer() {
    let part = "def twice\n    return total * 2\nend\n";
    let mut client = Client::new(&[
        (
            "whole.pla",
            "word total\ninclude \"part.pla\"\ntwice\ndone\n",
        ),
        ("part.pla", part),
    ]);
    let place = client.open("part.pla", &part.replace("total", "to|tal"));
    assert_eq!(client.diagnostics("part.pla"), [""; 0]);
    let found = client.request("textDocument/definition", place);
    assert_eq!(client.place(&found["result"]), "whole.pla:0:5");
}

#[test]
fn an_error_in_assembly_is_shown() {
    let mut client = Client::new(&[]);
    client.open("main.pla", "asm f\n    JMP nowhere\nend\nf\ndone\n");
    assert_eq!(
        client.diagnostics("main.pla")[0]["range"]["start"]["line"],
        1
    );
}

#[test]
fn each_quick_fix_leaves_a_source_without_messages() {
    let mut client = Client::new(&[]);
    for (old, new) in [
        (
            "word count\ncuont = count\ndone\n",
            "word count\ncount = count\ndone\n",
        ),
        (
            "// Hi\nputln\ndone\n",
            "// Hi\ninclude \"inc/cmdsys.plh\"\nputln\ndone\n",
        ),
        ("return 0xFF\ndone\n", "return $FF\ndone\n"),
        (
            "word a\nif a = 1; fin\ndone\n",
            "word a\nif a == 1; fin\ndone\n",
        ),
        (
            "word a\nif a then\nfin\ndone\n",
            "word a\nif a \nfin\ndone\n",
        ),
        ("word a\na += 1\ndone\n", "word a\na = a + 1\ndone\n"),
        (
            "word a\na = 1 a = 2\ndone\n",
            "word a\na = 1 ; a = 2\ndone\n",
        ),
        ("int a\na = 1\ndone\n", "word a\na = 1\ndone\n"),
        ("word a\ndone\n", "word _a\ndone\n"),
        ("return 1\n", "return 1\ndone\n"),
        (
            "return 1 + \\\n 2\ndone\n",
            "// plasma 2\nreturn 1 + \\\n 2\ndone\n",
        ),
        (
            "def f(word a)\n return a\nend\nf(1)\ndone\n",
            "def f(a)\n return a\nend\nf(1)\ndone\n",
        ),
        (
            "def f\n return g\nend\ndef g\nend\nf\ndone\n",
            "predef g\ndef f\n return g\nend\ndef g\nend\nf\ndone\n",
        ),
    ] {
        let range =
            json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 9, "character": 0 } });
        let fixes = client.ask(
            "codeAction",
            old,
            json!({ "range": range, "context": { "diagnostics": [] } }),
        );
        let edits = &fixes[0]["edit"]["changes"][client.uri("main.pla")];
        assert!(edits.is_array(), "no fix for {old}");
        assert_eq!(client.edited("main.pla", edits), new);
        client.open("main.pla", new);
        assert_eq!(client.diagnostics("main.pla"), [""; 0], "{new}");
    }
}

#[test]
fn definitions_are_found_in_scope_in_includes_and_in_other_modules() {
    let mut client = Client::new(&LIBRARY);
    for (marked, place) in [
        ("word a\ndef f(a)\n return |a\nend\ndone", "main.pla:1:6"),
        (
            "word a\ndef f(b)\n return &(a) a| + 1\nend\ndone",
            "main.pla:2:10",
        ),
        ("word Total\ntot|al = (1 +\n", "main.pla:0:5"),
        (
            "predef g\ndef f\n |g\nend\ndef g\nend\ndone",
            "main.pla:4:4",
        ),
        ("include \"shapes.plh\"\nreturn SI|DES", "shapes.plh:1:10"),
        ("include \"shapes.plh\"\nar|ea(", "shapes.pla:1:11"),
        ("include \"sha|pes.plh\"\n", "shapes.plh:0:0"),
        ("import sha|pes\nend\n", "shapes.pla:0:0"),
    ] {
        let found = client.ask("definition", marked, Value::Null);
        assert_eq!(client.place(&found), place, "{marked}");
    }
}

#[test]
fn a_built_in_header_is_a_file_that_an_editor_can_open() {
    let mut client = Client::new(&[]);
    for (dialect, version) in [(1, "$0100"), (2, "$0220")] {
        let marked = format!("// plasma {dialect}\n{CMDSYS}return _SYS|VER_\ndone");
        let found = client.ask("definition", &marked, Value::Null);
        let text =
            std::fs::read_to_string(&found["uri"].as_str().unwrap()["file://".len()..]).unwrap();
        let line = text
            .lines()
            .nth(found["range"]["start"]["line"].as_u64().unwrap() as usize);
        assert!(line.unwrap().contains(version), "{line:?}");
    }
}

#[test]
fn references_and_renaming_reach_every_module() {
    let mut client = Client::new(
        &[
            &LIBRARY[..],
            &[("unrelated.pla", "export def area\nend\ndone\n")],
        ]
        .concat(),
    );
    let marked = "include \"shapes.plh\"\n// area\nreturn ar|ea(1, AREA(2, 3))\ndone\n";
    for (with_declarations, expected) in [
        (
            false,
            &["main.pla:2:7", "main.pla:2:15", "other.pla:1:0"][..],
        ),
        (
            true,
            &[
                "shapes.pla:1:11",
                "main.pla:2:7",
                "main.pla:2:15",
                "other.pla:1:0",
                "shapes.plh:2:11",
            ],
        ),
    ] {
        let found = client.ask(
            "references",
            marked,
            json!({ "context": { "includeDeclaration": with_declarations } }),
        );
        let places: Vec<_> = found
            .as_array()
            .unwrap()
            .iter()
            .map(|one| client.place(one))
            .collect();
        assert_eq!(places, expected);
    }
    let changes = &client.ask("rename", marked, json!({ "newName": "size" }))["changes"];
    assert_eq!(changes.as_object().unwrap().len(), 4);
    for (name, text) in LIBRARY {
        assert_eq!(
            client.edited(name, &changes[client.uri(name)]),
            text.replace("area", "size")
        );
    }
    assert!(
        client
            .edited("main.pla", &changes[client.uri("main.pla")])
            .contains("// area\nreturn size(1, size(2")
    );
}

#[test]
fn a_rename_that_would_break_the_program_is_refused() {
    let mut client = Client::new(&[]);
    for (marked, name, cause) in [
        ("word |a, b\ndone", "B", "already means"),
        ("word |a\ndef f(b)\n return a\nend\ndone", "b", "main.pla:3"),
        ("word |a\ndone", "while", "reserved"),
        ("word |a\ndone", "1x", "not a name"),
        ("word |a\ndone", "", "not a name"),
        ("include \"inc/cmdsys.plh\"\npu|tln\ndone", "x", "built-in"),
        (
            "import far\n predef |f\nend\ndone",
            "x",
            "source is not here",
        ),
    ] {
        let said = client.ask("rename", marked, json!({ "newName": name }));
        assert!(
            said.as_str().is_some_and(|said| said.contains(cause)),
            "{marked}: {said}"
        );
    }
}

#[test]
fn hover_has_the_signature_the_value_and_the_comment() {
    let mut client = Client::new(&LIBRARY);
    for (marked, parts) in [
        (
            "// Splits it.\n// In two.\ndef split(n)#2\n return n, n\nend\nspl|it(",
            &["def split(n)#2", "2 results", "Splits it.\nIn two."][..],
        ),
        (
            "const A = 3\nconst |B = A << 4 // mask\n",
            &["const B = 48", "$0030", "mask"],
        ),
        (
            "struc t\n word x\n byte y[2]\nend\nreturn |y",
            &["byte y[2]", "offset 2 of `t`"],
        ),
        (
            "include \"shapes.plh\"\n|area",
            &["predef area(w, h)#1", "From SHAPES", "Width times height."],
        ),
    ] {
        let hover = client.ask("hover", marked, Value::Null);
        let text = hover["contents"]["value"].as_str().unwrap();
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }
}

#[test]
fn completion_offers_what_is_in_scope_while_the_text_is_half_typed() {
    let mut client = Client::new(&[]);
    let mut complete = |marked: &str| client.ask("completion", marked, Value::Null);
    let items = complete(&format!(
        "{CMDSYS}word total\ndef f(hidden)\nend\ndef g(a)\n    word mine\n    if m|"
    ));
    let names = labels(&items);
    assert_eq!(names[..2], ["a", "mine"]);
    assert!(
        ["total", "puts", "f", "while"]
            .iter()
            .all(|name| names.contains(name))
            && !names.contains(&"hidden")
    );

    for (dialect, has, lacks) in [(1, "texttype", "textctrl"), (2, "textctrl", "texttype")] {
        let items = complete(&format!(
            "// plasma {dialect}\n{CMDSYS}include \"inc/conio.plh\"\nconio:te|\ndone"
        ));
        let names = labels(&items);
        assert!(
            names.contains(&has) && !names.contains(&lacks) && !names.contains(&"cmdline"),
            "{names:?}"
        );
    }
    let structures =
        "struc s\n byte a\n word b\nend\nstruc t\n byte y\n word z\nend\nword p\np=>z = 1\n";
    assert_eq!(
        labels(&complete(&format!("{structures}p->|\ndone"))),
        ["y", "a", "z", "b"]
    );
    assert!(labels(&complete("include \"in|")).contains(&"inc/fileio.plh"));
    for quiet in ["word a // a|", "word a\nputs(\"a|", "asm f\n LD|A #1\nend"] {
        assert_eq!(labels(&complete(quiet)), [""; 0], "{quiet}");
    }
}

#[test]
fn signature_help_counts_the_commas_of_the_innermost_call() {
    let mut client = Client::new(&[]);
    for (call, label, active) in [
        ("memcpy(1, sext(2), |", "memcpy(dst, src, size)#0", 2),
        ("memcpy(1, sext(|), 3)", "sext(b)#1", 0),
        ("memcpy(\",\", (1 + |", "memcpy(dst, src, size)#0", 1),
        ("conio:gotoxy(1,|", "gotoxy(x, y)", 1),
    ] {
        let help = client.ask(
            "signatureHelp",
            &format!("{CMDSYS}include \"inc/conio.plh\"\n{call}\ndone"),
            Value::Null,
        );
        assert_eq!(
            (&help["signatures"][0]["label"], &help["activeParameter"]),
            (&json!(label), &json!(active))
        );
    }
}

#[test]
fn the_outline_the_colours_and_the_layout_describe_the_document() {
    let mut client = Client::new(&[]);
    let text =
        format!("{CMDSYS}const N = 2 // é\nstruc t\nword x\nend\ndef f(a)\nbyte b\nreturn a + N\n");
    let outline = client.ask("documentSymbol", &text, Value::Null);
    let names = |symbols: &Value| {
        symbols
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["name"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(names(&outline), ["N", "t", "f"]);
    assert_eq!(
        [
            names(&outline[1]["children"]),
            names(&outline[2]["children"])
        ],
        [["x"], ["b"]]
    );

    let data = client.ask("semanticTokens/full", &text, Value::Null)["data"].clone();
    let second_line = json!([1, 0, 5, 0, 0, 0, 6, 1, 7, 3, 0, 4, 1, 1, 0, 0, 2, 4, 3, 0]);
    assert_eq!(
        data.as_array().unwrap()[10..30],
        second_line.as_array().unwrap()[..]
    );

    let edits = client.ask(
        "formatting",
        &text,
        json!({ "options": { "tabSize": 2, "insertSpaces": false } }),
    );
    assert!(
        client
            .edited("main.pla", &edits)
            .ends_with("    word x\nend\ndef f(a)\n    byte b\n    return a + N\n")
    );
}
