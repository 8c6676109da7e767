//! The life of the server, and messages that make no sense.

use serde_json::{Value, json};

use crate::client::Client;
use crate::folder::{DOUBLE, Folder, NAT};

#[test]
fn the_exit_status_says_whether_shutdown_came_first() {
    let folder = Folder::new(&[]);
    for (is_shut_down, status) in [(true, 0), (false, 1)] {
        let mut client = Client::spawn(&folder.path(""));
        assert_eq!(client.request("shutdown", Value::Null).unwrap_err()["code"], -32002);
        assert_eq!(client.initialize(json!({}))["serverInfo"]["name"], "mdbook-beluga");
        if is_shut_down {
            assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
            assert_eq!(client.request("workspace/symbol", json!({ "query": "" })).unwrap_err()["code"], -32600);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.process.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn malformed_messages_are_refused_and_the_next_is_served() {
    let folder = Folder::new(&[("a.bel", NAT)]);
    let mut client = folder.edit(&["a.bel"]);
    client.diagnostics("a.bel");
    for (body, code) in [("{ not JSON", -32700), ("", -32700), ("[]", -32600), (r#"{"id":7,"method":3}"#, -32600)] {
        client.send(body);
        assert_eq!(client.receive()["error"]["code"], code, "{body}");
    }
    client.write(b"garbage \xff\r\n\r\nContent-Length: many\r\n\r\n{}Content-Length: 99999999999999\r\n\r\n");
    client.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    client.notify("$/cancelRequest", json!({ "id": 1234 }));
    client.notify("no/such", Value::Null);
    assert_eq!(client.request("no/such", Value::Null).unwrap_err()["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!({ "position": "here" })).unwrap_err()["code"], -32602);
    client.replace("a.bel", "z : nat", "z : gone");
    assert_eq!(client.diagnostics("a.bel").len(), 1);
}

#[test]
fn a_question_about_any_place_or_no_place_has_an_answer() {
    let folder = Folder::new(&[("a.bel", &format!("{NAT}{DOUBLE}%😀")), ("empty.bel", "")]);
    let mut client = folder.edit(&["a.bel", "empty.bel"]);
    for name in ["a.bel", "empty.bel", "missing.bel", "other.txt"] {
        for (line, character) in [(0, 0), (1, 999), (5, 2), (999, 0), (u32::MAX, u32::MAX)] {
            let (mut params, position) = (client.document(name), json!({ "line": line, "character": character }));
            params["range"] = json!({ "start": position, "end": { "line": 0, "character": 0 } });
            params["position"] = position;
            params["context"] = json!({ "includeDeclaration": true, "diagnostics": [] });
            for method in ["hover", "definition", "references", "completion", "codeAction", "prepareRename"] {
                assert!(client.request(&format!("textDocument/{method}"), params.clone()).is_ok(), "{method} {params}");
            }
        }
    }
}

#[test]
fn a_client_that_can_watch_files_is_asked_to() {
    let folder = Folder::new(&[]);
    let mut client = Client::spawn(&folder.path(""));
    client.initialize(
        json!({ "capabilities": { "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } } }),
    );
    assert_eq!(client.receive()["params"]["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
}

#[test]
#[cfg(target_os = "linux")]
fn memory_stays_flat_over_a_thousand_edits() {
    use crate::folder::block;

    let folder = Folder::book(&[&block(NAT), &block(&format!("{DOUBLE}let one = [⊢ z];\n{DOUBLE}"))]);
    let mut client = folder.edit(&["src/1.md", "src/2.md"]);
    let mut resident_kib_after = |edits: usize| {
        for edit in 0..edits {
            let (name, end) = [("src/1.md", "nat;"), ("src/2.md", "z];"), ("src/2.md", "M)];")][edit % 3];
            let (plain, other) = (format!("{end}\n"), format!("{end} let x{edit} = y;\n"));
            for (old, new) in [(&plain, &other), (&other, &plain)] {
                client.replace(name, old, new);
                client.ask("textDocument/hover", client.at("src/2.md", "‸double [⊢ N]"));
            }
        }
        let status = std::fs::read_to_string(format!("/proc/{}/status", client.process.id())).unwrap();
        let anonymous = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
        anonymous.trim().trim_end_matches(" kB").parse::<usize>().unwrap()
    };
    let (warm, later) = (resident_kib_after(50), resident_kib_after(500));
    assert!(later < warm + 1024, "{warm} KiB became {later} KiB");
}
