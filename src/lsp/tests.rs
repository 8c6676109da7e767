//! What no input can bring about at will: a panic, and an edit in the middle of a check.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use super::server::Server;
use super::transport::Incoming;
use crate::source::{Files, Unreadable};

/// Has no file. To read `fault.bel` panics, and to read `slow.bel` sets the flag, as an edit at that moment would.
#[derive(Debug, Default)]
struct Trap(Arc<AtomicBool>);

impl Files for Trap {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        assert!(!path.ends_with("fault.bel"), "a fault of the checker");
        self.0.store(path.ends_with("slow.bel"), Ordering::Relaxed);
        Ok(String::new())
    }

    fn exists(&self, _: &Path) -> bool {
        false
    }
}

/// Opens a list with each text in turn, and asks for its symbols. Gives the codes of each publication, and whether each
/// answer is a result.
fn serve(texts: &[&str]) -> Vec<Value> {
    let (trap, (sender, inbox)) = (Trap::default(), mpsc::channel());
    let request =
        |method: &str, params| Incoming::Request(Request::new(0.into(), method.into(), params), Arc::default());
    sender.send(request("initialize", json!({}))).unwrap();
    for (version, text) in texts.iter().enumerate() {
        let document = json!({ "uri": "untitled:all.cfg", "languageId": "beluga", "version": version, "text": text });
        let params = json!({ "textDocument": document });
        let is_stale = if text.contains("slow") { trap.0.clone() } else { Arc::default() };
        sender.send(Incoming::Change(Notification::new("textDocument/didOpen".into(), &params), is_stale)).unwrap();
        sender.send(request("textDocument/documentSymbol", params)).unwrap();
    }
    drop(sender);
    let mut output = Vec::new();
    Server::new(Arc::new(trap), &mut output).run(&inbox);
    let mut output = output.as_slice();
    let summary = |message| match message {
        Message::Notification(told) => {
            told.params["diagnostics"].as_array().unwrap().iter().map(|it| it["code"].clone()).collect()
        }
        Message::Response(response) => response.response_result.is_ok().into(),
        Message::Request(request) => panic!("{request:?}"),
    };
    std::iter::from_fn(|| Message::read(&mut output).unwrap()).skip(1).map(summary).collect()
}

#[test]
fn a_panic_is_reported_and_the_next_edit_is_served() {
    assert_eq!(serve(&["fault.bel", "sound.bel"]), [json!(["internal"]), json!(false), json!([]), json!(true)]);
}

#[test]
fn a_check_that_goes_stale_publishes_nothing() {
    assert_eq!(serve(&["slow.bel", "sound.bel"]), [json!(true), json!([]), json!(true)]);
}
