//! The open documents, and the analysis that each belongs to.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{Location, Position, Uri};

use super::text::{self, Lines};
use crate::bytecode::opcode::Dialect;
use crate::compiler::index::Index;
use crate::compiler::{self, limits};
use crate::source::builtin::Headers;
use crate::source::{Chain, File, FileError, FileProvider, SourceId, Span, is_plasma_source};

/// The files as they are saved. Each file that it reads has a [`File::host_path`].
pub trait Workspace: FileProvider {
    /// Names the folders in which includes and other modules are looked for.
    fn set_folders(&mut self, folders: Vec<PathBuf>);
    /// The PLASMA sources in those folders and in `beside`.
    fn sources(&self, beside: &Path) -> Vec<PathBuf>;
    /// Where an editor can open a built-in header, whose own path is `name`.
    fn show_built_in(&self, name: &Path, text: &str) -> Option<Uri>;
}

/// What the client may set in `initializationOptions`.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default)]
pub struct Settings {
    /// As `--plasma`.
    pub plasma: Option<u8>,
    /// As `-I`, from the first workspace folder.
    pub include: Vec<PathBuf>,
}

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
    /// The source that includes it, or itself.
    root: OnceCell<PathBuf>,
    analysis: OnceCell<Result<Rc<Analysis>, String>>,
}

/// What a file is known by, however it was reached.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FileKey {
    Host(PathBuf),
    BuiltIn(PathBuf),
}

/// One module's index, with the identities of its files.
pub struct Analysis {
    pub index: Index,
    files: BTreeMap<SourceId, FileKey>,
}

impl Analysis {
    pub fn file(&self, source: SourceId) -> &FileKey {
        &self.files[&source]
    }

    pub fn source_of(&self, path: &Path) -> Option<SourceId> {
        let is_it = |key: &FileKey| matches!(key, FileKey::Host(own) if own == path);
        self.files
            .iter()
            .find_map(|(&source, key)| is_it(key).then_some(source))
    }

    pub fn lines(&self, source: SourceId) -> Lines<'_> {
        Lines::new(self.index.sources().text(source))
    }
}

/// A document, as part of its module.
#[derive(Clone)]
pub struct View {
    pub analysis: Rc<Analysis>,
    pub source: SourceId,
    pub path: PathBuf,
}

impl View {
    pub fn index(&self) -> &Index {
        &self.analysis.index
    }

    pub fn text(&self) -> &str {
        self.index().sources().text(self.source)
    }

    pub fn lines(&self) -> Lines<'_> {
        self.analysis.lines(self.source)
    }

    /// The empty span at a position.
    pub fn place(&self, position: Position) -> Span {
        let offset = self.lines().offset(position);
        Span::new(self.source, offset..offset)
    }
}

pub struct Project<W> {
    pub workspace: W,
    pub dialect: Option<Dialect>,
    documents: BTreeMap<PathBuf, Document>,
}

/// The saved files, with the open documents in their place.
struct Unsaved<'p, W> {
    workspace: &'p W,
    texts: Vec<(&'p Path, &'p str)>,
}

impl<W: Workspace> FileProvider for Unsaved<'_, W> {
    fn read(&self, path: &str) -> Result<File, FileError> {
        let saved = self.workspace.read(path);
        let wanted = saved.as_ref().map_or(Path::new(path), File::identity);
        match self.texts.iter().find(|(open, _)| *open == wanted) {
            None => saved,
            Some(&(open, text)) => Ok(File {
                name: open.display().to_string(),
                bytes: text.as_bytes().to_vec().into(),
                host_path: Some(open.to_owned()),
            }),
        }
    }

    fn host_path(&self, name: &str) -> Option<PathBuf> {
        self.workspace.host_path(name)
    }
}

impl<W: Workspace> Project<W> {
    pub fn new(workspace: W) -> Self {
        Self {
            workspace,
            dialect: None,
            documents: BTreeMap::new(),
        }
    }

    pub fn path_of(&self, uri: &Uri) -> PathBuf {
        let path = text::path_of(uri);
        self.workspace
            .host_path(&path)
            .unwrap_or_else(|| path.into())
    }

    pub fn document(&self, path: &Path) -> Option<&Document> {
        self.documents.get(path)
    }

    /// Opens a document or gives it new text. Returns the open documents that this may affect.
    pub fn set_text(&mut self, uri: Uri, version: i32, text: String) -> Vec<PathBuf> {
        let path = self.path_of(&uri);
        let root = self
            .documents
            .remove(&path)
            .map(|old| old.root)
            .unwrap_or_default();
        let analysis = OnceCell::new();
        let mut affected = vec![path.clone()];
        affected.extend(self.forget_analyses(|analysis| {
            let has_errors = analysis.index.diagnostics.has_errors();
            // The error may be that this very file was missing.
            has_errors || analysis.source_of(&path).is_some()
        }));
        self.documents.insert(
            path,
            Document {
                uri,
                version,
                text,
                root,
                analysis,
            },
        );
        affected
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.remove(&self.path_of(uri));
    }

    /// Forgets all that was read from saved files. Returns the open documents.
    pub fn refresh(&mut self) -> Vec<PathBuf> {
        self.documents
            .values_mut()
            .for_each(|document| drop(document.root.take()));
        self.forget_analyses(|_| true)
    }

    fn forget_analyses(&mut self, is_stale: impl Fn(&Analysis) -> bool) -> Vec<PathBuf> {
        let mut forgotten = Vec::new();
        for (path, document) in &mut self.documents {
            if !matches!(document.analysis.get(), Some(Ok(analysis)) if !is_stale(analysis)) {
                document.analysis.take();
                forgotten.push(path.clone());
            }
        }
        forgotten
    }

    pub fn files(&self) -> impl FileProvider {
        let texts = self
            .documents
            .iter()
            .map(|(path, document)| (path.as_path(), document.text.as_str()));
        let unsaved = Unsaved {
            workspace: &self.workspace,
            texts: texts.collect(),
        };
        Chain(unsaved, Headers)
    }

    /// Analyses the module whose main file is at `path`.
    pub fn analyse(&self, path: &Path) -> Result<Analysis, String> {
        let files = self.files();
        let file = files
            .read(&path.to_string_lossy())
            .map_err(|error| error.to_string())?;
        let index = compiler::index(&file.name, &file.bytes, &files, self.dialect);
        let index = index.map_err(|error| error.message().to_owned())?;
        let included = index.includes.iter().map(|include| {
            let key = match &include.host_path {
                Some(path) => FileKey::Host(path.clone()),
                None => FileKey::BuiltIn(
                    Path::new(index.dialect.folder()).join(index.sources().name(include.source)),
                ),
            };
            (include.source, key)
        });
        let main = (index.main, FileKey::Host(file.identity().to_owned()));
        let files = included.chain([main]).collect();
        Ok(Analysis { index, files })
    }

    /// An open document, or why it cannot be read.
    pub fn view(&self, path: &Path) -> Result<View, String> {
        let document = self
            .document(path)
            .ok_or_else(|| format!("{} is not open", path.display()))?;
        let analysis = document.analysis.get_or_init(|| {
            let root = document.root.get_or_init(|| self.root_of(path));
            let within_root = self
                .analyse(root)
                .ok()
                .filter(|root| root.source_of(path).is_some());
            within_root
                .map_or_else(|| self.analyse(path), Ok)
                .map(Rc::new)
        });
        let analysis = analysis.clone()?;
        Ok(View {
            source: analysis.source_of(path).unwrap_or(analysis.index.main),
            analysis,
            path: path.to_owned(),
        })
    }

    /// Every source that may refer to the one at `path`, open or saved.
    pub fn sources_near(&self, path: &Path) -> Vec<PathBuf> {
        let mut sources = self.workspace.sources(path.parent().unwrap_or(path));
        let open = self
            .documents
            .keys()
            .filter(|path| is_plasma_source(&path.to_string_lossy()));
        sources.extend(open.cloned());
        sources.sort();
        sources.dedup();
        sources
    }

    /// A `.pla` file that another includes makes sense only as a part of that one.
    fn root_of(&self, path: &Path) -> PathBuf {
        let mut root = path.to_owned();
        if is_plasma_source(&path.to_string_lossy()) {
            let sources = self.sources_near(path);
            for _ in 0..limits::INCLUDE_DEPTH {
                match sources
                    .iter()
                    .find(|other| **other != root && self.includes(other, &root))
                {
                    Some(includer) => root.clone_from(includer),
                    None => break,
                }
            }
        }
        root
    }

    fn includes(&self, outer: &Path, inner: &Path) -> bool {
        let name = inner.file_name().unwrap_or_default().to_string_lossy();
        let quoted = format!(
            "{}\"",
            crate::source::without_file_type(&name).to_ascii_lowercase()
        );
        let mentions = |file: File| {
            String::from_utf8_lossy(&file.bytes)
                .to_ascii_lowercase()
                .contains(&quoted)
        };
        self.files()
            .read(&outer.to_string_lossy())
            .is_ok_and(mentions)
            && self
                .analyse(outer)
                .is_ok_and(|outer| outer.source_of(inner).is_some())
    }

    pub fn uri(&self, analysis: &Analysis, source: SourceId) -> Option<Uri> {
        match analysis.file(source) {
            FileKey::BuiltIn(name) => self
                .workspace
                .show_built_in(name, analysis.index.sources().text(source)),
            FileKey::Host(path) => match self.document(path) {
                Some(document) => Some(document.uri.clone()),
                None => text::uri_of(&path.to_string_lossy()),
            },
        }
    }

    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        let range = analysis.lines(span.source).range(span.range());
        Some(Location::new(self.uri(analysis, span.source)?, range))
    }
}
