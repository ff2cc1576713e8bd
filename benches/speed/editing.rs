//! How soon the language server answers an edit.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

use crate::support::OURS;

const EDITS: usize = 41;

/// The median time from a keystroke that makes an error in `source` to the diagnostics for it.
pub fn seconds_for_an_edit(source: &Path) -> f64 {
    let mut server = Command::new(OURS)
        .arg("lsp")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = server.stdin.take().unwrap();
    let mut output = BufReader::new(server.stdout.take().unwrap());
    let mut exchange = |message: Value| {
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        input.write_all(framed.as_bytes()).unwrap();
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(output.read_line(&mut header).unwrap(), 0);
        }
        let mut body = vec![0; header["Content-Length:".len()..].trim().parse().unwrap()];
        output.read_exact(&mut body).unwrap();
        serde_json::from_slice::<Value>(&body).unwrap()
    };
    let uri = format!("file://{}", source.display());
    let text = std::fs::read_to_string(source).unwrap();
    exchange(json!({ "id": 1, "method": "initialize", "params": {} }));
    let document = json!({ "uri": uri, "languageId": "plasma", "version": 0, "text": text });
    exchange(json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }));
    let place = json!({ "line": 1504, "character": 4 });
    let mut times: Vec<f64> = (1..=EDITS)
        .map(|version| {
            let change = json!({ "range": { "start": place, "end": place }, "text": "x" });
            let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
            let start = Instant::now();
            let reply = exchange(json!({ "method": "textDocument/didChange", "params": params }));
            assert!(reply["params"]["diagnostics"][0].is_object());
            start.elapsed().as_secs_f64()
        })
        .collect();
    drop(input);
    server.wait().unwrap();
    times.sort_by(f64::total_cmp);
    times[EDITS / 2]
}
