//! What the page in `web/` calls. Structured values cross as JSON, whose shapes are in
//! `web/src/core/types.ts`.

mod debug;
mod disks;
mod emulator;
mod files;
mod language;
mod launch;

use std::path::Path;

use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::media::FileKind;
use crate::source::{Diagnostics, Sources};

type Result<T = ()> = std::result::Result<T, JsError>;

fn error(cause: impl ToString) -> JsError {
    JsError::new(&cause.to_string())
}

/// Makes a panic say why, where it would only trap.
#[wasm_bindgen(start)]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| {
        wasm_bindgen::throw_str(&format!("internal error: {panic}"))
    }));
}

/// What a file is, with the text of a source.
#[wasm_bindgen]
pub fn identify(name: &str, bytes: &[u8]) -> Result<String> {
    let identity = match FileKind::of(Path::new(name), bytes) {
        FileKind::Source => {
            let mut sources = Sources::new();
            let id = sources.add(name, bytes).map_err(Diagnostics::from)?;
            json!({ "kind": "source", "text": sources.text(id) })
        }
        FileKind::Module => json!({ "kind": "module" }),
        FileKind::Snapshot => json!({ "kind": "snapshot" }),
        kind if kind.may_hold_disk() => json!({ "kind": "disk" }),
        kind => json!({ "kind": "other", "description": kind.to_string() }),
    };
    Ok(identity.to_string())
}
