//! An editor, as far as the tests need one.

use std::fs;
use std::io::{BufReader, Write};
use std::process::{ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Process, read_message};

pub struct Client {
    pub folder: TempDir,
    pub process: Process,
    replies: BufReader<ChildStdout>,
    /// The last published for each URI.
    diagnostics: serde_json::Map<String, Value>,
    /// Of the documents that are open.
    texts: std::collections::HashMap<String, String>,
}

impl Client {
    /// A server, not yet initialised, in a folder with these files.
    pub fn start(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let mut child = Command::new(env!("CARGO_BIN_EXE_plasmabox"))
            .arg("lsp")
            .env("XDG_CACHE_HOME", folder.path().join(".cache"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Self {
            replies: BufReader::new(child.stdout.take().unwrap()),
            process: Process(child),
            folder,
            diagnostics: Default::default(),
            texts: Default::default(),
        }
    }

    pub fn new(files: &[(&str, &str)]) -> Self {
        let mut client = Self::start(files);
        let root = client.uri("");
        client.request("initialize", json!({ "rootUri": root, "capabilities": {} }));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.path().canonicalize().unwrap().join(name);
        format!("file://{}", path.display()).replace(' ', "%20")
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.process
            .0
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The next message that is not a notification.
    pub fn reply(&mut self) -> Value {
        loop {
            let message = read_message(&mut self.replies);
            let params = &message["params"];
            match (message.get("method"), params["uri"].as_str()) {
                (None, _) => return message,
                (_, Some(uri)) => {
                    _ = self
                        .diagnostics
                        .insert(uri.to_owned(), params["diagnostics"].clone())
                }
                _ => {}
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(
            &json!({ "jsonrpc": "2.0", "id": 7, "method": method, "params": params }).to_string(),
        );
        self.reply()
    }

    /// Opens a document with this text, less any `|`, and gives the place of that.
    pub fn open(&mut self, name: &str, marked: &str) -> Value {
        let text = marked.replacen('|', "", 1);
        let document =
            json!({ "uri": self.uri(name), "languageId": "plasma", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.texts.insert(self.uri(name), text);
        let before = marked.split('|').next().unwrap();
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({
            "textDocument": { "uri": self.uri(name) },
            "position": { "line": before.matches('\n').count(), "character": column },
        })
    }

    /// The result of `textDocument/METHOD` at the `|` of `main.pla`.
    pub fn ask(&mut self, method: &str, marked: &str, more: Value) -> Value {
        let mut params = self.open("main.pla", marked);
        params
            .as_object_mut()
            .unwrap()
            .extend(more.as_object().cloned().unwrap_or_default());
        let reply = self.request(&format!("textDocument/{method}"), params);
        reply
            .get("result")
            .unwrap_or(&reply["error"]["message"])
            .clone()
    }

    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.request("anything", Value::Null);
        self.diagnostics[&self.uri(name)]
            .as_array()
            .unwrap()
            .clone()
    }

    /// A location as `FILE:LINE:COLUMN`, counting from 0.
    pub fn place(&self, location: &Value) -> String {
        let (name, start) = (
            location["uri"].as_str().unwrap(),
            &location["range"]["start"],
        );
        format!(
            "{}:{}:{}",
            name.rsplit('/').next().unwrap(),
            start["line"],
            start["character"]
        )
    }

    /// A file's text after these edits. It is ASCII.
    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let saved = || fs::read_to_string(self.folder.path().join(name)).unwrap();
        let mut text = self
            .texts
            .get(&self.uri(name))
            .cloned()
            .unwrap_or_else(saved);
        for edit in edits.as_array().unwrap().iter().rev() {
            let [start, end] = ["start", "end"].map(|side| {
                let [line, column] = ["line", "character"]
                    .map(|part| edit["range"][side][part].as_u64().unwrap() as usize);
                text.split_inclusive('\n')
                    .take(line)
                    .map(str::len)
                    .sum::<usize>()
                    + column
            });
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        text
    }
}
