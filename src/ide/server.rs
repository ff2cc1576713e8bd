//! The Language Server Protocol: one message in, any number out.

use std::path::PathBuf;

use lsp_types::notification::{self as notifications, Notification};
use lsp_types::request::{self as requests, Request};
use lsp_types::{self as lsp, TextDocumentPositionParams, Uri};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::project::{Project, Settings, View, Workspace};
use super::text::{self, Lines};
use super::{calls, completion, describe, diagnostics, format, highlight, outline};
use crate::bytecode::opcode::Dialect;
use crate::compiler::index::Occurrence;
use crate::source::Span;

/// How far the conversation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Starting,
    Serving,
    ShutDown,
    /// Told to exit, after a shutdown.
    Finished,
    /// Told to exit without one.
    Abandoned,
}

/// JSON-RPC's error codes.
#[derive(Clone, Copy)]
enum Code {
    Parse = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    NotInitialised = -32002,
    RequestFailed = -32803,
}

struct Error(Code, String);

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self(Code::RequestFailed, message)
    }
}

fn failure(id: &Value, Error(code, message): Error) -> Value {
    json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } })
}

fn notification<N: Notification>(params: N::Params) -> Value {
    json!({ "jsonrpc": "2.0", "method": N::METHOD, "params": params })
}

fn parse<P: DeserializeOwned>(params: Value) -> Result<P, Error> {
    serde_json::from_value(params).map_err(|cause| Error(Code::InvalidParams, cause.to_string()))
}

fn answer<R: Request>(
    params: Value,
    handle: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Result<Value, Error> {
    Ok(json!(handle(parse(params)?)?))
}

/// The part of `initialize` that matters here. Clients differ too much for the rest to be checked.
#[derive(Default, serde::Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Initialize {
    root_uri: Option<Uri>,
    workspace_folders: Option<Vec<lsp::WorkspaceFolder>>,
    initialization_options: Option<Settings>,
}

pub struct Server<W> {
    project: Project<W>,
    state: State,
}

impl<W: Workspace> Server<W> {
    pub fn new(workspace: W) -> Self {
        Self {
            project: Project::new(workspace),
            state: State::Starting,
        }
    }

    pub fn state(&self) -> State {
        self.state
    }

    /// The reply to something that could not be read as a message at all.
    pub fn unreadable(cause: String) -> Value {
        failure(&Value::Null, Error(Code::Parse, cause))
    }

    /// Takes a message's JSON, and gives the messages to send.
    pub fn handle(&mut self, body: &[u8]) -> Vec<Value> {
        let mut message = match serde_json::from_slice::<Value>(body) {
            Ok(message) => message,
            Err(cause) => return vec![Self::unreadable(cause.to_string())],
        };
        let params = message
            .get_mut("params")
            .map(Value::take)
            .unwrap_or_default();
        match (message["method"].as_str(), message.get("id")) {
            (Some(method), Some(id)) => vec![match self.request(method, params) {
                Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
                Err(error) => failure(id, error),
            }],
            (Some(method), None) => {
                self.notify(method, params)
                    .unwrap_or_else(|Error(_, cause)| {
                        vec![notification::<notifications::LogMessage>(
                            lsp::LogMessageParams {
                                typ: lsp::MessageType::ERROR,
                                message: format!("{method}: {cause}"),
                            },
                        )]
                    })
            }
            // A reply, though we ask nothing.
            (None, Some(_)) if message.get("result").or(message.get("error")).is_some() => {
                Vec::new()
            }
            (None, _) => vec![failure(
                &message["id"],
                Error(Code::InvalidRequest, "a message needs a method".to_owned()),
            )],
        }
    }

    fn initialize(&mut self, params: Initialize) -> Result<Value, Error> {
        let settings = params.initialization_options.unwrap_or_default();
        let named = params
            .workspace_folders
            .into_iter()
            .flatten()
            .map(|folder| folder.uri);
        let mut folders: Vec<PathBuf> = named
            .chain(params.root_uri)
            .map(|uri| text::path_of(&uri).into())
            .collect();
        folders.dedup();
        let first = folders.first().cloned().unwrap_or_default();
        folders.extend(settings.include.iter().map(|folder| first.join(folder)));
        let dialect = settings
            .plasma
            .map(|number| number.to_string().parse::<Dialect>())
            .transpose();
        self.project.dialect =
            dialect.map_err(|cause| Error(Code::InvalidParams, cause.to_owned()))?;
        self.project.workspace.set_folders(folders);
        self.state = State::Serving;
        Ok(json!(lsp::InitializeResult {
            capabilities: capabilities(),
            server_info: Some(lsp::ServerInfo {
                name: "plasmabox".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
        }))
    }

    fn view(&self, uri: &Uri) -> Result<View, String> {
        self.project.view(&self.project.path_of(uri))
    }

    fn place(&self, params: &TextDocumentPositionParams) -> Result<(View, Span), String> {
        let view = self.view(&params.text_document.uri)?;
        let place = view.place(params.position);
        Ok((view, place))
    }

    /// Answers about the name at a position, or with nothing if there is none.
    fn about_name<T>(
        &self,
        params: &TextDocumentPositionParams,
        answer: impl FnOnce(&View, Occurrence) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        let (view, place) = self.place(params)?;
        view.occurrence_at(place)
            .map(|name| answer(&view, name))
            .transpose()
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, Error> {
        use requests::*;
        match (self.state, method) {
            (State::Starting, Initialize::METHOD) => {
                return self.initialize(parse::<Option<_>>(params)?.unwrap_or_default());
            }
            (State::Starting, _) => {
                return Err(Error(
                    Code::NotInitialised,
                    "send `initialize` first".to_owned(),
                ));
            }
            (State::Serving, Shutdown::METHOD) => {
                self.state = State::ShutDown;
                return Ok(Value::Null);
            }
            (State::Serving, _) if method != Initialize::METHOD => {}
            _ => {
                return Err(Error(
                    Code::InvalidRequest,
                    format!("it is too late for `{method}`"),
                ));
            }
        }
        let project = &self.project;
        match method {
            GotoDefinition::METHOD => answer::<GotoDefinition>(params, |params| {
                let (view, place) = self.place(&params.text_document_position_params)?;
                Ok(project.definition(&view, place).map(Into::into))
            }),
            References::METHOD => answer::<References>(params, |params| {
                self.about_name(&params.text_document_position, |view, name| {
                    Ok(project.references(
                        view,
                        name.declaration,
                        params.context.include_declaration,
                    ))
                })
            }),
            DocumentHighlightRequest::METHOD => {
                answer::<DocumentHighlightRequest>(params, |params| {
                    self.about_name(&params.text_document_position_params, |view, name| {
                        let lines = view.lines();
                        let highlight = |span: Span| lsp::DocumentHighlight {
                            range: lines.range(span.range()),
                            kind: None,
                        };
                        Ok(view.same_as(name).into_iter().map(highlight).collect())
                    })
                })
            }
            HoverRequest::METHOD => answer::<HoverRequest>(params, |params| {
                self.about_name(&params.text_document_position_params, |view, name| {
                    Ok(self.hover(view, name))
                })
            }),
            Completion::METHOD => answer::<Completion>(params, |params| {
                let (view, place) = self.place(&params.text_document_position)?;
                Ok(Some(completion::complete(&view, place).into()))
            }),
            SignatureHelpRequest::METHOD => answer::<SignatureHelpRequest>(params, |params| {
                let (view, place) = self.place(&params.text_document_position_params)?;
                Ok(calls::signature_help(&view, place))
            }),
            PrepareRenameRequest::METHOD => answer::<PrepareRenameRequest>(params, |params| {
                self.about_name(&params, |view, name| {
                    project.check_renamable(view, name.declaration)?;
                    Ok(lsp::PrepareRenameResponse::Range(
                        view.lines().range(name.span.range()),
                    ))
                })
            }),
            Rename::METHOD => answer::<Rename>(params, |params| {
                self.about_name(&params.text_document_position, |view, name| {
                    project.rename(view, name.declaration, &params.new_name)
                })
            }),
            CodeActionRequest::METHOD => answer::<CodeActionRequest>(params, |params| {
                let uri = &params.text_document.uri;
                let fixes = project.quick_fixes(&self.view(uri)?, uri, params.range);
                Ok(Some(fixes.into_iter().map(Into::into).collect()))
            }),
            DocumentSymbolRequest::METHOD => answer::<DocumentSymbolRequest>(params, |params| {
                Ok(Some(
                    outline::outline(&self.view(&params.text_document.uri)?).into(),
                ))
            }),
            SemanticTokensFullRequest::METHOD => {
                answer::<SemanticTokensFullRequest>(params, |params| {
                    let data = highlight::semantic_tokens(&self.view(&params.text_document.uri)?);
                    Ok(Some(
                        lsp::SemanticTokens {
                            result_id: None,
                            data,
                        }
                        .into(),
                    ))
                })
            }
            Formatting::METHOD => answer::<Formatting>(params, |params| {
                Ok(Some(formatting_edits(
                    &self.view(&params.text_document.uri)?,
                )))
            }),
            _ => Err(Error(
                Code::MethodNotFound,
                format!("there is no method `{method}`"),
            )),
        }
    }

    fn hover(&self, view: &View, name: Occurrence) -> lsp::Hover {
        let index = view.index();
        let elsewhere = || {
            describe::comment(index, name.declaration).or_else(|| {
                let (other, id) = self.project.exporter(view, name.declaration)?;
                describe::comment(&other.index, id)
            })
        };
        lsp::Hover {
            contents: lsp::HoverContents::Markup(lsp::MarkupContent {
                kind: lsp::MarkupKind::Markdown,
                value: describe::markdown(index, index.definition(name.declaration), elsewhere),
            }),
            range: Some(view.lines().range(name.span.range())),
        }
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<Vec<Value>, Error> {
        use notifications::*;
        let mut messages = Vec::new();
        let affected = match (self.state, method) {
            (state, Exit::METHOD) => {
                self.state = if state == State::ShutDown {
                    State::Finished
                } else {
                    State::Abandoned
                };
                Vec::new()
            }
            (State::Serving, DidOpenTextDocument::METHOD) => {
                let document = parse::<lsp::DidOpenTextDocumentParams>(params)?.text_document;
                self.project
                    .set_text(document.uri, document.version, document.text)
            }
            (State::Serving, DidChangeTextDocument::METHOD) => self.change(parse(params)?)?,
            (State::Serving, DidCloseTextDocument::METHOD) => {
                let uri = parse::<lsp::DidCloseTextDocumentParams>(params)?
                    .text_document
                    .uri;
                self.project.close(&uri);
                messages.push(notification::<PublishDiagnostics>(
                    lsp::PublishDiagnosticsParams::new(uri, Vec::new(), None),
                ));
                self.project.refresh()
            }
            (State::Serving, DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD) => {
                self.project.refresh()
            }
            _ => Vec::new(),
        };
        for path in affected {
            let Some(document) = self.project.document(&path) else {
                continue;
            };
            let list = match self.project.view(&path) {
                Ok(view) => self.project.diagnostics(&view),
                Err(cause) => vec![diagnostics::general(cause)],
            };
            let params = lsp::PublishDiagnosticsParams::new(
                document.uri.clone(),
                list,
                Some(document.version),
            );
            messages.push(notification::<PublishDiagnostics>(params));
        }
        Ok(messages)
    }

    fn change(&mut self, params: lsp::DidChangeTextDocumentParams) -> Result<Vec<PathBuf>, String> {
        let lsp::VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let document = self.project.document(&self.project.path_of(&uri));
        let mut text = document
            .ok_or_else(|| format!("{} is not open", uri.as_str()))?
            .text
            .clone();
        for change in params.content_changes {
            let replaced = change.range.map_or(0..text.len(), |range| {
                let lines = Lines::new(&text);
                let start = lines.offset(range.start);
                start..lines.offset(range.end).max(start)
            });
            text.replace_range(replaced, &change.text);
        }
        Ok(self.project.set_text(uri, version, text))
    }
}

/// An edit for each line that changes. Blocks that are not closed yet are taken as they seem.
fn formatting_edits(view: &View) -> Vec<lsp::TextEdit> {
    let lines = view.lines();
    let layouts = format::lay_out(view.text()).0.into_iter().enumerate();
    let edit = |(number, layout): (usize, format::Layout)| {
        let (start, old) = lines.line(number)?;
        let new = layout.apply(old);
        (new != old).then(|| lsp::TextEdit::new(lines.range(start..start + old.len()), new))
    };
    layouts.filter_map(edit).collect()
}

fn capabilities() -> lsp::ServerCapabilities {
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    lsp::ServerCapabilities {
        position_encoding: Some(lsp::PositionEncodingKind::UTF16),
        text_document_sync: Some(
            lsp::TextDocumentSyncOptions {
                open_close: Some(true),
                change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
                save: Some(true.into()),
                ..Default::default()
            }
            .into(),
        ),
        hover_provider: Some(true.into()),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters: characters(":.>\""),
            ..Default::default()
        }),
        signature_help_provider: Some(lsp::SignatureHelpOptions {
            trigger_characters: characters("(,"),
            ..Default::default()
        }),
        definition_provider: Some(lsp::OneOf::Left(true)),
        references_provider: Some(lsp::OneOf::Left(true)),
        document_highlight_provider: Some(lsp::OneOf::Left(true)),
        document_symbol_provider: Some(lsp::OneOf::Left(true)),
        document_formatting_provider: Some(lsp::OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        rename_provider: Some(lsp::OneOf::Right(lsp::RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        semantic_tokens_provider: Some(
            lsp::SemanticTokensOptions {
                legend: highlight::legend(),
                full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
                ..Default::default()
            }
            .into(),
        ),
        ..Default::default()
    }
}
