//! The life of a server, and who answers which message.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use lsp_server::{ErrorCode, Message, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DidSaveTextDocumentParams, LspNotificationMethod as Told, LspRequestMethod as Asked,
    Uri,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::diagnostics::Publisher;
use super::transport::Incoming;
use super::uri::path_of;
use super::workspace::Workspace;
use super::{editing, navigation, reading};
use crate::host;
use crate::source::Files;
use crate::workers::{Cancelled, Workers};

pub(super) struct Server<W> {
    output: W,
    phase: Phase,
    /// What the client has said that it can do.
    capabilities: Value,
    workspace: Workspace,
    publisher: Publisher,
    workers: Workers,
    /// Those for the check that is due, which the next change cancels.
    due: Option<Workers>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

/// What the answer to a request may use.
pub(super) struct Context<'c> {
    pub workspace: &'c mut Workspace,
    pub workers: &'c Workers,
    pub capabilities: &'c Value,
}

/// Why a request has no answer.
pub(super) struct Refusal(pub ErrorCode, pub String);

pub(super) type Answer<T> = Result<T, Refusal>;

impl From<Cancelled> for Refusal {
    fn from(_: Cancelled) -> Self {
        Refusal(ErrorCode::RequestCanceled, "the request was cancelled".to_owned())
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Refusal(ErrorCode::InvalidParams, error.to_string())
    }
}

impl<W: Write> Server<W> {
    pub fn new(disk: Arc<dyn Files>, output: W) -> Self {
        Server {
            output,
            phase: Phase::Starting,
            capabilities: Value::Null,
            workspace: Workspace::new(disk),
            publisher: Publisher::default(),
            workers: host::all_cores(),
            due: None,
        }
    }

    /// Serves until `exit` or the end of the input, and tells whether `shutdown` came first.
    pub fn run(mut self, inbox: &Receiver<Incoming>) -> bool {
        while let Some(incoming) = self.next(inbox) {
            match incoming {
                Incoming::Request(request, is_cancelled) => {
                    // So an answer never overtakes the diagnostics of the text that it is about.
                    self.diagnose();
                    let (id, workers) = (request.id.clone(), self.workers.cancelled_by(is_cancelled));
                    let answer = self.guarded(|this| this.answer(request, &workers));
                    self.send(match answer {
                        Ok(result) => Response::new_ok(id, result),
                        Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
                    });
                }
                Incoming::Notification(told) if Told::from(told.method.as_str()) == Told::Exit => break,
                Incoming::Notification(notification) => self.take_note(notification),
                Incoming::Change(notification, is_stale) => {
                    self.due = Some(self.workers.cancelled_by(is_stale));
                    self.take_note(notification);
                }
                Incoming::Malformed(id, code, message) => self.refuse(&id, code, &message),
            }
        }
        self.phase == Phase::ShutDown
    }

    fn next(&mut self, inbox: &Receiver<Incoming>) -> Option<Incoming> {
        inbox.try_recv().ok().or_else(|| {
            self.diagnose();
            inbox.recv().ok()
        })
    }

    fn diagnose(&mut self) {
        let Some(workers) = self.due.take().filter(|_| self.phase == Phase::Running) else { return };
        let news = self.guarded(|this| {
            this.workspace.check(&workers)?;
            Ok(this.publisher.news(&this.workspace))
        });
        for params in news.unwrap_or_default() {
            self.notify(Told::TextDocumentPublishDiagnostics, params);
        }
    }

    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|_| {
            self.workspace.reset();
            Err(Refusal(ErrorCode::InternalError, "the server stopped on a fault of its own".to_owned()))
        })
    }

    fn answer(&mut self, request: lsp_server::Request, workers: &Workers) -> Answer<Value> {
        let (method, params) = (Asked::from(request.method.as_str()), request.params);
        let refuse = |code, message: &str| Err(Refusal(code, message.to_owned()));
        match (self.phase, &method) {
            (Phase::Starting, Asked::Initialize) => return Ok(self.initialize(&params)),
            (Phase::Starting, _) => return refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Phase::Running, Asked::Initialize) => {
                return refuse(ErrorCode::InvalidRequest, "it is initialized already");
            }
            (Phase::Running, Asked::Shutdown) => {
                self.phase = Phase::ShutDown;
                return Ok(Value::Null);
            }
            (Phase::Running, _) => workers.go_on()?,
            (Phase::ShutDown, _) => return refuse(ErrorCode::InvalidRequest, "the server has been shut down"),
        }
        let context = Context { workspace: &mut self.workspace, workers, capabilities: &self.capabilities };
        match method {
            Asked::TextDocumentHover => context.call(reading::hover, params),
            Asked::TextDocumentSemanticTokensFull => context.call(reading::tokens, params),
            Asked::TextDocumentDefinition => context.call(navigation::definition, params),
            Asked::TextDocumentReferences => context.call(navigation::references, params),
            Asked::TextDocumentDocumentHighlight => context.call(navigation::highlights, params),
            Asked::TextDocumentDocumentSymbol => context.call(navigation::document_symbols, params),
            Asked::WorkspaceSymbol => context.call(navigation::workspace_symbols, params),
            Asked::TextDocumentCompletion => context.call(editing::completion, params),
            Asked::TextDocumentCodeAction => context.call(editing::actions, params),
            Asked::TextDocumentPrepareRename => context.call(editing::prepare_rename, params),
            Asked::TextDocumentRename => context.call(editing::rename, params),
            _ => refuse(ErrorCode::MethodNotFound, &format!("there is no method `{}`", request.method)),
        }
    }

    /// It takes what it needs from the parameters, and minds nothing else in them.
    fn initialize(&mut self, params: &Value) -> Value {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let uris = folders.chain([&params["rootUri"]]).filter_map(Value::as_str);
        let roots = uris.map(|uri| path_of(&Uri::from(uri))).chain(params["rootPath"].as_str().map(Into::into));
        self.workspace.roots = roots.filter(|root| root.is_absolute()).collect();
        self.workspace.roots.dedup();
        (self.phase, self.capabilities) = (Phase::Running, params["capabilities"].clone());
        json!({
            "serverInfo": { "name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::Incremental, "save": true },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "workspaceSymbolProvider": true,
                "renameProvider": { "prepareProvider": true },
                "completionProvider": { "triggerCharacters": ["\\", "`"] },
                "codeActionProvider": true,
                "semanticTokensProvider": { "legend": reading::legend(), "full": true },
                "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            },
        })
    }

    /// A notification has no answer, so its faults go to the editor's log.
    fn take_note(&mut self, lsp_server::Notification { method, params }: lsp_server::Notification) {
        if self.phase == Phase::Running
            && let Err(Refusal(_, fault)) = self.guarded(|this| this.follow(Told::from(method.as_str()), params))
        {
            let params = json!({ "type": lsp_types::MessageType::Error, "message": format!("{method}: {fault}") });
            self.notify(Told::WindowLogMessage, params);
        }
    }

    fn follow(&mut self, method: Told, params: Value) -> Answer<()> {
        let Server { workspace, publisher, .. } = self;
        match method {
            Told::Initialized => self.watch_files(),
            Told::TextDocumentDidOpen => {
                let DidOpenTextDocumentParams { text_document } = serde_json::from_value(params)?;
                workspace.unsettle(Some(workspace.documents.identity(&text_document.uri)));
                publisher.unanswered.insert(text_document.uri.clone());
                workspace.documents.open(text_document);
            }
            Told::TextDocumentDidChange => {
                let DidChangeTextDocumentParams { text_document, content_changes } = serde_json::from_value(params)?;
                let uri = text_document.text_document_identifier.uri;
                workspace.documents.change(&uri, text_document.version, content_changes);
                workspace.edited(&workspace.documents.identity(&uri));
                publisher.unanswered.insert(uri);
            }
            Told::TextDocumentDidSave => {
                let DidSaveTextDocumentParams { text_document, .. } = serde_json::from_value(params)?;
                workspace.unsettle(Some(workspace.documents.identity(&text_document.uri)));
                publisher.unanswered.insert(text_document.uri);
            }
            Told::TextDocumentDidClose => {
                let DidCloseTextDocumentParams { text_document } = serde_json::from_value(params)?;
                workspace.documents.close(&text_document.uri);
                workspace.unsettle(None);
                publisher.unanswered.insert(text_document.uri);
            }
            Told::WorkspaceDidChangeWatchedFiles => workspace.unsettle(None),
            Told::WorkspaceDidChangeWorkspaceFolders => {
                let DidChangeWorkspaceFoldersParams { event } = serde_json::from_value(params)?;
                workspace.roots.retain(|root| event.removed.iter().all(|folder| path_of(&folder.uri) != *root));
                workspace.roots.extend(event.added.iter().map(|folder| path_of(&folder.uri)));
                workspace.unsettle(None);
            }
            _ => {}
        }
        Ok(())
    }

    fn watch_files(&mut self) {
        if self.capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
            let options = json!({ "watchers": [{ "globPattern": "**/*.{bel,elf,cfg,md,toml}" }] });
            let method = Told::WorkspaceDidChangeWatchedFiles.as_str();
            let params = json!({ "registrations": [{ "id": "files", "method": method, "registerOptions": options }] });
            self.send(lsp_server::Request::new(0.into(), Asked::ClientRegisterCapability.as_str().to_owned(), params));
        }
    }

    fn notify(&mut self, method: Told, params: impl Serialize) {
        self.send(lsp_server::Notification::new(method.as_str().to_owned(), params));
    }

    /// A client that no longer listens closes its other end too, which ends the server.
    fn send(&mut self, message: impl Into<Message>) {
        let _ = message.into().write(&mut self.output);
    }

    /// The responses of `lsp-server` cannot have the null id that a message gets if its own cannot be read.
    fn refuse(&mut self, id: &Value, code: ErrorCode, message: &str) {
        let body =
            json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } }).to_string();
        let _ = write!(self.output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| self.output.flush());
    }
}

impl Context<'_> {
    fn call<P: DeserializeOwned, R: Serialize>(
        self,
        handler: fn(Self, P) -> Answer<R>,
        params: Value,
    ) -> Answer<Value> {
        Ok(serde_json::to_value(handler(self, serde_json::from_value(params)?)?)?)
    }
}
