//! The language server. This file is its life cycle; each feature is a function from an analysis
//! and a place in it to one of the protocol's types.

mod completion;
mod cursor;
mod definition;
mod diagnostics;
mod hover;
mod keywords;
mod lookup;
mod positions;
mod symbols;
mod transport;
mod uri;
mod workspace;

use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::TryRecvError;

use checkxml_runtime_core::base::stack::with_big_stack;
use gen_lsp_types::{
    self as lsp, LspNotificationMethod as Notified, LspRequestMethod as Asked,
    TextDocumentContentChangeEvent as Change,
};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use self::diagnostics::Published;
use self::workspace::Workspace;
use checkxml_runtime_core::document::language::Language;

/// Serves one editor. Gives whether it asked for a shutdown before it left.
pub fn serve(input: impl BufRead + Send + 'static, output: &mut impl Write) -> io::Result<bool> {
    let (inbox, mut server) = (transport::listen(input), Server::default());
    with_big_stack(|| {
        loop {
            // Diagnostics wait until the editor is silent, so fast typing costs one analysis.
            let received = match inbox.try_recv() {
                Err(TryRecvError::Empty) => {
                    server.publish(output)?;
                    inbox.recv().ok()
                }
                received => received.ok(),
            };
            match received {
                None => break server.publish(output)?,
                Some(Ok(Message::Notification(it))) if it.method == "exit" => break,
                Some(Ok(Message::Notification(it))) => server.note(it, output)?,
                Some(Ok(Message::Request(request))) => {
                    server.publish(output)?;
                    Message::from(server.respond(request)).write(output)?;
                }
                Some(Ok(Message::Response(_))) => {}
                Some(Err(error)) => transport::reject(&error, output)?,
            }
        }
        Ok(server.stage == Stage::ShutDown)
    })
}

#[derive(Default)]
struct Server {
    stage: Stage,
    can_watch_files: bool,
    workspace: Workspace,
    published: Published,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    New,
    Serving,
    ShutDown,
}

/// What the server reads of a message about a document. The protocol's own types would refuse the
/// whole message for a field that is of no use here, such as a missing `languageId`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Params {
    text_document: TextDocument,
    #[serde(default)]
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct TextDocument {
    uri: lsp::Uri,
    version: Option<i32>,
    text: Option<String>,
}

enum RequestError {
    TooEarly,
    TooLate,
    Unknown,
    Malformed(serde_json::Error),
    NotOpen,
    Panic,
}

impl Server {
    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let answer = survive(|| self.answer(method.as_str().into(), &params));
        let (code, why) = match answer.unwrap_or(Err(RequestError::Panic)) {
            Ok(result) => return Response::new_ok(id, result),
            Err(RequestError::TooEarly) => (ErrorCode::ServerNotInitialized, "initialize first"),
            Err(RequestError::TooLate) => (ErrorCode::InvalidRequest, "it is too late for this"),
            Err(RequestError::Unknown) => (ErrorCode::MethodNotFound, "checkxml does not offer it"),
            Err(RequestError::Malformed(cause)) => (ErrorCode::InvalidParams, &*cause.to_string()),
            Err(RequestError::NotOpen) => (ErrorCode::InvalidParams, "the document is not open"),
            Err(RequestError::Panic) => (ErrorCode::InternalError, "a bug: please report it"),
        };
        Response::new_err(id, code as i32, format!("{method}: {why}"))
    }

    fn answer(&mut self, method: Asked<'_>, params: &Value) -> Result<Value, RequestError> {
        let workspace = &self.workspace;
        let document = || {
            let named = Params::deserialize(params).map_err(RequestError::Malformed)?;
            workspace.document(&named.text_document.uri).ok_or(RequestError::NotOpen)
        };
        let analysis = || document().map(|it| workspace.analysis(it));
        let offset = || {
            positions::offset(&document()?.source, &params["position"])
                .map_err(RequestError::Malformed)
        };
        Ok(match (self.stage, method) {
            (Stage::New, Asked::Initialize) => {
                let watching = &params["capabilities"]["workspace"]["didChangeWatchedFiles"];
                self.can_watch_files = watching["dynamicRegistration"] == true;
                self.stage = Stage::Serving;
                json!(introduction())
            }
            (Stage::New, _) => return Err(RequestError::TooEarly),
            (Stage::ShutDown, _) | (_, Asked::Initialize) => return Err(RequestError::TooLate),
            (_, Asked::Shutdown) => {
                self.stage = Stage::ShutDown;
                Value::Null
            }
            // Its analysis is of the imported text, whose places the editor does not have.
            _ if document().is_ok_and(|it| {
                Language::of(&it.source.path, &it.source.text) == Some(Language::Schematron)
            }) =>
            {
                Value::Null
            }
            (_, Asked::TextDocumentHover) => json!(hover::at(analysis()?, offset()?)),
            (_, Asked::TextDocumentDefinition) => {
                json!(definition::at(workspace, document()?, offset()?))
            }
            (_, Asked::TextDocumentCompletion) => {
                json!(completion::at(workspace, document()?, offset()?))
            }
            (_, Asked::TextDocumentDocumentSymbol) => json!(symbols::of(analysis()?)),
            (_, Asked::TextDocumentFormatting) => json!(document()?.formatting()),
            _ => return Err(RequestError::Unknown),
        })
    }

    fn note(&mut self, notification: Notification, output: &mut impl Write) -> io::Result<()> {
        match (notification.method.as_str().into(), Params::deserialize(notification.params)) {
            _ if self.stage != Stage::Serving => {}
            (Notified::Initialized, _) if self.can_watch_files => {
                return watch_request().write(output);
            }
            (Notified::TextDocumentDidOpen | Notified::TextDocumentDidChange, Ok(params)) => {
                let TextDocument { uri, version, text } = params.text_document;
                let changed = params.content_changes.into_iter().rev().find_map(|it| match it {
                    Change::TextDocumentContentChangeWholeDocument(whole) => Some(whole.text),
                    Change::TextDocumentContentChangePartial(_) => None,
                });
                changed.or(text).inspect(|text| self.workspace.set(&uri, version, text));
            }
            (Notified::TextDocumentDidClose, Ok(it)) => self.workspace.close(&it.text_document.uri),
            (Notified::TextDocumentDidSave | Notified::WorkspaceDidChangeWatchedFiles, _) => {
                self.workspace.forget()
            }
            _ => {}
        }
        Ok(())
    }

    fn publish(&mut self, output: &mut impl Write) -> io::Result<()> {
        let Some(edited) = self.workspace.take_changes() else { return Ok(()) };
        let updates = survive(|| self.published.update(&self.workspace, &edited));
        updates.into_iter().flatten().try_for_each(|update| {
            let method = Notified::TextDocumentPublishDiagnostics.into();
            Message::from(Notification::new(method, update)).write(output)
        })
    }
}

/// A panic is a bug, but one text that sets it off must not take the author's server down.
fn survive<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

fn introduction() -> lsp::InitializeResult {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::Full),
        save: Some(true.into()),
        ..Default::default()
    };
    let trigger_characters = Some("#/@$[:.".chars().map(String::from).collect());
    let capabilities = lsp::ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(true.into()),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters,
            ..Default::default()
        }),
        document_symbol_provider: Some(true.into()),
        document_formatting_provider: Some(true.into()),
        ..Default::default()
    };
    let server = lsp::ServerInfo::new("checkxml".into(), Some(env!("CARGO_PKG_VERSION").into()));
    lsp::InitializeResult { capabilities, server_info: Some(server) }
}

/// Asks to be told when a file that rules may name changes on disk.
fn watch_request() -> Message {
    let inputs = "**/*.{chk,sch,xsd,dtd,rng,txt,xml}".to_owned();
    let watchers = vec![lsp::FileSystemWatcher::new(inputs.into(), None)];
    let options = json!(lsp::DidChangeWatchedFilesRegistrationOptions { watchers });
    let method = Notified::WorkspaceDidChangeWatchedFiles.into();
    let registrations = vec![lsp::Registration::new("inputs".into(), method, Some(options))];
    let params = lsp::RegistrationParams { registrations };
    Request::new(1.into(), Asked::ClientRegisterCapability.into(), params).into()
}
