//! The language server and the formatter, on the compiler's own front end.
//!
//! [`Server`] takes the protocol's messages and gives its replies; the caller does the framing, and
//! supplies the files through a [`Workspace`].
//!
//! | Module | Job |
//! | --- | --- |
//! | `text` | offsets and the protocol's UTF-16 positions; paths and URIs |
//! | `project` | the open documents, and the analysis that each belongs to |
//! | `symbols` | definitions, references and renaming, across files |
//! | `describe` | a declaration in words, for hover and completion |
//! | `completion`, `calls`, `diagnostics`, `outline`, `highlight`, `format` | one feature each |
//! | `server` | the protocol |

mod calls;
mod completion;
mod describe;
mod diagnostics;
pub mod format;
mod highlight;
mod outline;
mod project;
mod server;
mod symbols;
mod text;

pub use project::Workspace;
pub use server::{Server, State};
pub use text::uri_of;
