//! The PLASMA 2.x system, and what each system does with the other's modules.

mod libraries;
mod loader;
mod tools;
mod vm;

use plasmabox::{Builder, Dialect, Emulator, Model, Module, compile_as};

use crate::shell::Shell;

/// Bytecode in auxiliary memory, on the heap, in other banks, and unfused.
const MODELS: [Model; 4] = [
    Model::Apple2eEnhanced,
    Model::Apple2Plus,
    Model::Apple3,
    Model::Apple1,
];

/// Compiles `text` with CMDSYS's header and a `done`.
fn module(dialect: Dialect, text: &str) -> Module {
    let source = format!("include \"inc/cmdsys.plh\"\n{text}\ndone\n");
    compile_as(dialect, "test.pla", source).unwrap_or_else(|error| panic!("{error}"))
}

fn builder(model: Model) -> Builder {
    Emulator::builder(model).dialect(Dialect::V2)
}

/// A 2.x machine with these sources compiled into the library directory.
fn shell(model: Model, sources: &[(&str, &str)]) -> Shell {
    let add = |builder: Builder, (name, text): &(&str, &str)| {
        builder.module(name, &module(Dialect::V2, text))
    };
    Shell::start(sources.iter().fold(builder(model), add))
}

#[track_caller]
fn assert_prints(models: &[Model], source: &str, expected: &str) {
    for &model in models {
        assert_eq!(
            shell(model, &[("P", source)]).answer("+P"),
            expected,
            "{model:?}"
        );
    }
}
