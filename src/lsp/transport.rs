//! Reads messages ahead of the work, so that it can be told when that work is no longer wanted.

use std::io::{BufRead, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak, mpsc};

use lsp_server::{ErrorCode, Message, RequestId};
use lsp_types::{
    CancelNotification, DidChangeTextDocumentNotification, DidChangeWatchedFilesNotification,
    DidChangeWorkspaceFoldersNotification, DidCloseTextDocumentNotification, DidOpenTextDocumentNotification,
    DidSaveTextDocumentNotification, Notification,
};
use serde_json::Value;

/// The flag of a request or a change is set when its work is no longer wanted.
pub(super) enum Incoming {
    Request(lsp_server::Request, Arc<AtomicBool>),
    /// A text has changed. The next change makes its check stale.
    Change(lsp_server::Notification, Arc<AtomicBool>),
    Notification(lsp_server::Notification),
    /// With the id to answer, which may be null.
    Malformed(Value, ErrorCode, String),
}

const CHANGES: [lsp_types::LspNotificationMethod; 6] = [
    DidOpenTextDocumentNotification::METHOD,
    DidChangeTextDocumentNotification::METHOD,
    DidSaveTextDocumentNotification::METHOD,
    DidCloseTextDocumentNotification::METHOD,
    DidChangeWatchedFilesNotification::METHOD,
    DidChangeWorkspaceFoldersNotification::METHOD,
];

pub(super) fn listen(mut input: impl BufRead + Send + 'static) -> mpsc::Receiver<Incoming> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut sorter = Sorter::default();
        let mut incoming = std::iter::from_fn(|| read_frame(&mut input)).filter_map(|frame| sorter.sort(&frame));
        incoming.try_for_each(|message| sender.send(message).ok())
    });
    receiver
}

/// The reader of `lsp-server` loses its place at a wrong header, and allocates whatever length it is told. This one
/// skips to the next header.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u32>().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length.into()).read_to_end(&mut body).ok()?;
            return Some(body);
        }
    }
}

#[derive(Default)]
struct Sorter {
    last_change: Arc<AtomicBool>,
    unanswered: Vec<(RequestId, Weak<AtomicBool>)>,
}

impl Sorter {
    fn sort(&mut self, frame: &[u8]) -> Option<Incoming> {
        let value: Value = match serde_json::from_slice(frame) {
            Ok(value) => value,
            Err(error) => return Some(Incoming::Malformed(Value::Null, ErrorCode::ParseError, error.to_string())),
        };
        let id = value.get("id").cloned().unwrap_or_default();
        match serde_json::from_value(value) {
            Ok(Message::Request(request)) => {
                let is_cancelled = Arc::default();
                self.unanswered.retain(|(_, flag)| flag.strong_count() > 0);
                self.unanswered.push((request.id.clone(), Arc::downgrade(&is_cancelled)));
                Some(Incoming::Request(request, is_cancelled))
            }
            Ok(Message::Notification(notification)) if id.is_null() => self.notification(notification),
            Ok(Message::Response(_)) => None,
            _ => Some(Incoming::Malformed(id, ErrorCode::InvalidRequest, "this is no message of JSON-RPC".to_owned())),
        }
    }

    fn notification(&mut self, notification: lsp_server::Notification) -> Option<Incoming> {
        if CHANGES.iter().any(|method| method.as_str() == notification.method) {
            std::mem::take(&mut self.last_change).store(true, Ordering::Relaxed);
            return Some(Incoming::Change(notification, self.last_change.clone()));
        }
        if notification.method != CancelNotification::METHOD.as_str() {
            return Some(Incoming::Notification(notification));
        }
        let cancelled: RequestId = serde_json::from_value(notification.params.get("id")?.clone()).ok()?;
        self.unanswered.iter().find(|(id, _)| *id == cancelled)?.1.upgrade()?.store(true, Ordering::Relaxed);
        None
    }
}
