//! `plasmabox new`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, ensure};

use crate::bytecode::opcode::Dialect;
use crate::host::write;

/// Each file's path, in which `NAME` stands for the project's, and its text.
const FILES: [(&str, &str); 5] = [
    ("NAME.pla", include_str!("../../assets/new/program.pla")),
    ("NAME.out", include_str!("../../assets/new/program.out")),
    (
        ".editorconfig",
        include_str!("../../assets/new/editorconfig"),
    ),
    (".gitignore", include_str!("../../assets/new/gitignore")),
    (
        ".vscode/settings.json",
        include_str!("../../assets/new/settings.json"),
    ),
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder to make, whose last name is the program's
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// The PLASMA dialect
    #[arg(long = "plasma", value_name = "1|2", default_value = "1")]
    dialect: Dialect,
}

pub fn run(Args { folder, dialect }: Args) -> anyhow::Result<ExitCode> {
    let whole = std::path::absolute(&folder).context("the project needs a name")?;
    let name = whole
        .file_name()
        .context("the project needs a name")?
        .to_string_lossy();
    let files = FILES.map(|(path, text)| (folder.join(path.replace("NAME", &name)), text));
    for (path, _) in &files {
        ensure!(
            path.symlink_metadata().is_err(),
            "{} is there already; nothing was changed",
            path.display()
        );
    }
    for (path, text) in &files {
        let text = text.replace("// plasma 1", &format!("// plasma {}", dialect.number()));
        write::create_folders(path.parent().unwrap_or(&folder))
            .and_then(|()| write::create(path, text.as_bytes()))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let quoted = |text: String| {
        if text.contains(' ') {
            format!("\"{text}\"")
        } else {
            text
        }
    };
    let (folder, source) = (
        quoted(folder.display().to_string()),
        quoted(format!("{name}.pla")),
    );
    writeln!(
        io::stdout(),
        "Made {folder}. Next:\n  cd {folder}\n  plasmabox {source}\n  plasmabox test\n  plasmabox ship {source} -o {}",
        quoted(format!("{name}.dsk"))
    )?;
    Ok(ExitCode::SUCCESS)
}
