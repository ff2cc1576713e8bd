//! The language server, on a project's files.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;
use wasm_bindgen::prelude::*;

use super::files::Files;
use crate::ide::{Server, Workspace};
use crate::source::{File, FileError, FileProvider, is_plasma_source};

/// The files as if they were in the root folder.
struct Root(Files);

impl FileProvider for Root {
    fn read(&self, path: &str) -> Result<File, FileError> {
        let file = self.0.read(path)?;
        let name = format!("/{}", file.name);
        Ok(File {
            host_path: Some(PathBuf::from(&name)),
            name,
            ..file
        })
    }

    fn host_path(&self, name: &str) -> Option<PathBuf> {
        self.read(name).ok()?.host_path
    }
}

impl Workspace for Root {
    fn set_folders(&mut self, _: Vec<PathBuf>) {}

    fn sources(&self, _: &Path) -> Vec<PathBuf> {
        let names = self.0.names().filter(|name| is_plasma_source(name));
        names.map(|name| Path::new("/").join(name)).collect()
    }

    fn show_built_in(&self, _: &Path, _: &str) -> Option<Uri> {
        None
    }
}

/// Speaks the Language Server Protocol, without its framing.
#[wasm_bindgen]
pub struct LanguageServer(Server<Root>);

#[wasm_bindgen]
impl LanguageServer {
    /// Serves the files with these names. The client is to open every one.
    #[wasm_bindgen(constructor)]
    pub fn new(names: Vec<String>, texts: Vec<String>) -> Self {
        let mut files = Files::default();
        for (name, text) in names.into_iter().zip(texts) {
            files.add(name, text.into());
        }
        Self(Server::new(Root(files)))
    }

    /// Takes a message, and gives an array of them.
    pub fn handle(&mut self, message: &str) -> String {
        Value::from(self.0.handle(message.as_bytes())).to_string()
    }
}
