//! The chunk that says how far the shell has got with a program given as FILE.

use serde::{Deserialize, Serialize};

use super::chunks::Chunks;
use super::error::Error;
use crate::device::stored::ChunkKind;
use crate::trace::launcher::LauncherWatch;
use crate::trace::shell::{Phase, ShellWatch};

/// The reader of version 1 makes this chunk too.
const KIND: ChunkKind = ChunkKind::optional("shell");

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredShell {
    begin: u16,
    end: u16,
    crash: u16,
    result: u16,
    error: u16,
    phase: StoredPhase,
    #[serde(skip_serializing_if = "Option::is_none")]
    launcher: Option<LauncherWatch>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredPhase {
    Booting,
    Running,
    Returned(i16),
    Refused,
    Failed,
    Crashed,
    #[default]
    Over,
}

pub fn save(shell: &ShellWatch, chunks: &mut Chunks) {
    let stored = StoredShell {
        begin: shell.begin,
        end: shell.end,
        crash: shell.crash,
        result: shell.result,
        error: shell.error,
        launcher: shell.launcher,
        phase: match shell.phase {
            Phase::Booting => StoredPhase::Booting,
            Phase::Running => StoredPhase::Running,
            Phase::Returned(result) => StoredPhase::Returned(result),
            Phase::Refused => StoredPhase::Refused,
            Phase::Failed => StoredPhase::Failed,
            Phase::Crashed => StoredPhase::Crashed,
            Phase::Over => StoredPhase::Over,
        },
    };
    chunks.put_serialized(KIND, &stored);
}

pub fn load(chunks: &mut Chunks) -> Result<Option<ShellWatch>, Error> {
    let stored: Option<StoredShell> = chunks.take_deserialized(KIND)?;
    Ok(stored.map(|stored| ShellWatch {
        begin: stored.begin,
        end: stored.end,
        crash: stored.crash,
        result: stored.result,
        error: stored.error,
        launcher: stored.launcher,
        phase: match stored.phase {
            StoredPhase::Booting => Phase::Booting,
            StoredPhase::Running => Phase::Running,
            StoredPhase::Returned(result) => Phase::Returned(result),
            StoredPhase::Refused => Phase::Refused,
            StoredPhase::Failed => Phase::Failed,
            StoredPhase::Crashed => Phase::Crashed,
            StoredPhase::Over => Phase::Over,
        },
    }))
}
