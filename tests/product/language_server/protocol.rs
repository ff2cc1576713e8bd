//! Whatever an editor sends, the server answers and goes on.

use std::fs;
use std::process::Command;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::client::Client;
use crate::support::{conformance_programs, repository, seeded};

#[test]
fn malformed_messages_get_error_replies() {
    let mut client = Client::start(&[]);
    assert_eq!(
        client.request("textDocument/hover", Value::Null)["error"]["code"],
        -32002
    );
    assert!(client.request("initialize", json!({}))["result"]["capabilities"].is_object());
    for (body, code) in [
        ("{", -32700),
        ("[1]", -32600),
        (r#"{"id":1,"method":2}"#, -32600),
        (r#"{"id":1,"method":"none"}"#, -32601),
        (
            r#"{"id":1,"method":"textDocument/hover","params":{"position":-1}}"#,
            -32602,
        ),
        (
            r#"{"id":1,"method":"textDocument/documentSymbol","params":{"textDocument":{"uri":"file:///none"}}}"#,
            -32803,
        ),
    ] {
        client.send(body);
        assert_eq!(client.reply()["error"]["code"], code, "{body}");
    }
    for header in [
        "Content-Length: x",
        "Content-Length: 99999999999",
        "Nonsense",
    ] {
        client.send_raw(format!("{header}\r\n\r\n").as_bytes());
        assert_eq!(client.reply()["error"]["code"], -32700, "{header}");
    }
    client.notify("textDocument/didChange", json!(3));
    client.open("binary.pla", "\0\0a");
    assert!(
        client.diagnostics("binary.pla")[0]["message"]
            .as_str()
            .unwrap()
            .contains("binary file")
    );
    assert_eq!(
        client.request("shutdown", Value::Null)["result"],
        Value::Null
    );
    client.notify("exit", Value::Null);
    assert!(client.process.0.wait().unwrap().success());
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_request_is_answered_anywhere_in_a_damaged_source(
        program: prop::sample::Index,
        places: [prop::sample::Index; 3],
        typed in "[a-z(\"'.:é\\\\ \n/>&-]{0,4}",
    ) {
        let source = fs::read_to_string(&program.get(&conformance_programs()).0).unwrap();
        let source: Vec<char> = source.replace('|', "+").chars().collect();
        let mut places = places.map(|place| place.index(source.len()));
        places.sort_unstable();
        let [cursor, resume, end] = places;
        let marked = format!("{}{typed}|{}", String::from_iter(&source[..cursor]), String::from_iter(&source[resume..end]));
        let mut client = Client::new(&[]);
        let mut params = client.open("main.pla", &marked);
        params["context"] = json!({ "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false, "diagnostics": [] });
        params["options"] = json!({ "tabSize": 4, "insertSpaces": true });
        params["range"] = json!({ "start": { "line": 0, "character": 0 }, "end": params["position"] });
        for method in [
            "hover", "definition", "references", "completion", "signatureHelp", "documentSymbol",
            "semanticTokens/full", "formatting", "codeAction", "documentHighlight",
        ] {
            let reply = client.request(&format!("textDocument/{method}"), params.clone());
            prop_assert!(reply.get("result").is_some(), "{method}: {reply}");
        }
    }
}

/// The set-up that the docs give, in the real editor.
#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_diagnostics_and_goes_to_a_definition() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("main.pla"),
        "word count\ncount = cuont\ndone\n",
    )
    .unwrap();
    let script = r#"
        assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostics")
        io.write(vim.diagnostic.get(0)[1].message, "\n")
        vim.api.nvim_win_set_cursor(0, { 2, 0 })
        vim.lsp.buf.definition()
        assert(vim.wait(60000, function() return vim.fn.line(".") == 1 end), "no definition")
        io.write(vim.fn.col("."), "\n")
    "#;
    fs::write(folder.path().join("drive.lua"), script).unwrap();
    let programs = std::path::Path::new(env!("CARGO_BIN_EXE_plasmabox"))
        .parent()
        .unwrap();
    let run = Command::new("nvim")
        .current_dir(&folder)
        .env(
            "PATH",
            format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()),
        )
        .env("XDG_STATE_HOME", folder.path())
        .env("XDG_CACHE_HOME", folder.path())
        .args(["--headless", "-n", "-i", "NONE", "-u"])
        .arg(repository("editors/neovim/plasma.lua"))
        .args(["main.pla", "-c", "luafile drive.lua", "-c", "qa!"])
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&run.stdout);
    assert_eq!(
        printed, "`cuont` is not declared\nhelp: did you mean `count`?\n6\n",
        "{run:?}"
    );
}
