//! An editor, as far as the server can tell.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(300);

/// It names files by their paths from its root.
pub struct Client {
    pub process: Child,
    input: ChildStdin,
    messages: Receiver<Value>,
    root: PathBuf,
    next_id: u32,
    /// Each open text with its version.
    texts: BTreeMap<String, (String, u32)>,
    /// The last parameters of `publishDiagnostics` for each file.
    published: BTreeMap<String, Value>,
}

impl Client {
    /// A server that has been told nothing.
    pub fn spawn(root: &Path) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mdbook-beluga"));
        let mut process = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut output) = (process.stdin.take().unwrap(), BufReader::new(process.stdout.take().unwrap()));
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it).ok()));
        let (texts, published) = Default::default();
        Client { process, input, messages, root: root.to_owned(), next_id: 0, texts, published }
    }

    pub fn start(root: &Path) -> Self {
        let mut client = Client::spawn(root);
        client.initialize(json!({ "rootUri": client.uri(""), "capabilities": {} }));
        client
    }

    pub fn initialize(&mut self, params: Value) -> Value {
        let result = self.ask("initialize", params);
        self.notify("initialized", json!({}));
        result
    }

    /// With more escapes than are needed, so that the server cannot compare URIs as strings.
    pub fn uri(&self, name: &str) -> String {
        let path = self.root.join(name).display().to_string();
        format!("file://{}", utf8_percent_encode(&path, NON_ALPHANUMERIC).to_string().replace("%2F", "/"))
    }

    pub fn name(&self, uri: &str) -> String {
        let path = percent_decode_str(uri.strip_prefix("file://").unwrap()).decode_utf8().unwrap();
        Path::new(&*path).strip_prefix(&self.root).unwrap().display().to_string()
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("the server answers");
        if message["method"] == "textDocument/publishDiagnostics" {
            self.published.insert(self.name(message["params"]["uri"].as_str().unwrap()), message["params"].clone());
        }
        message
    }

    /// The result or the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.next_id += 1;
        let id = self.next_id;
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string());
        let is_answer = |message: &Value| message["id"] == id && message.get("method").is_none();
        let answer = std::iter::repeat_with(|| self.receive()).find(is_answer).unwrap();
        answer.get("result").cloned().ok_or_else(|| answer["error"].clone())
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.request(method, params).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    /// The unsaved text, or else that on the disk.
    pub fn text(&self, name: &str) -> String {
        self.texts.get(name).map_or_else(|| std::fs::read_to_string(self.root.join(name)).unwrap(), |it| it.0.clone())
    }

    pub fn open(&mut self, name: &str) {
        self.open_with(name, &self.text(name));
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), (text.to_owned(), 1));
        let language = if name.ends_with(".md") { "markdown" } else { "beluga" };
        let document = json!({ "uri": self.uri(name), "languageId": language, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify("textDocument/didClose", self.document(name));
    }

    /// Sends the whole text.
    pub fn set(&mut self, name: &str, text: &str) {
        self.change(name, text.to_owned(), json!({ "text": text }));
    }

    /// Sends only what changes.
    pub fn splice(&mut self, name: &str, bytes: std::ops::Range<usize>, new: &str) {
        let mut text = self.text(name);
        let range = json!({ "start": position(&text, bytes.start), "end": position(&text, bytes.end) });
        text.replace_range(bytes, new);
        self.change(name, text, json!({ "range": range, "text": new }));
    }

    /// At its first occurrence.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap_or_else(|| panic!("no `{old}` in {}", self.text(name)));
        self.splice(name, start..start + old.len(), new);
    }

    fn change(&mut self, name: &str, text: String, change: Value) {
        let version = self.texts[name].1 + 1;
        self.texts.insert(name.to_owned(), (text, version));
        let document = json!({ "uri": self.uri(name), "version": version });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    }

    /// Opens each file that it edits.
    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let name = self.name(uri);
            if !self.texts.contains_key(&name) {
                self.open(&name);
            }
            let text = self.text(&name);
            let mut edits: Vec<_> = list(edits).iter().map(|edit| (bytes(&text, &edit["range"]), edit)).collect();
            edits.sort_by_key(|(bytes, _)| std::cmp::Reverse(bytes.start));
            for (bytes, edit) in edits {
                self.splice(&name, bytes, edit["newText"].as_str().unwrap());
            }
        }
    }

    /// Waits for those of the last version of an open file.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        while self.published.get(name).is_none_or(|params| params["version"] != self.texts[name].1) {
            self.receive();
        }
        list(&self.published[name]["diagnostics"]).to_vec()
    }

    /// Those of all files. The server publishes what is due before it answers any request.
    pub fn all_diagnostics(&mut self) -> Vec<(String, Value)> {
        self.request("test/nothing", Value::Null).unwrap_err();
        let of_file = |(name, params): (&String, &Value)| -> Vec<_> {
            list(&params["diagnostics"]).iter().map(|diagnostic| (name.clone(), diagnostic.clone())).collect()
        };
        self.published.iter().flat_map(of_file).collect()
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// The parameters for a place. `marked` is some text of the file, with a `‸` at that place.
    pub fn at(&self, name: &str, marked: &str) -> Value {
        let text = self.text(name);
        let start = text.find(&marked.replace('‸', "")).unwrap_or_else(|| panic!("no `{marked}` in {text}"));
        let mut params = self.document(name);
        params["position"] = position(&text, start + marked.find('‸').unwrap());
        params
    }

    /// `file:line text`, with lines counted from 1.
    pub fn describe(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        format!("{name}:{} {}", range["start"]["line"].as_u64().unwrap() + 1, &text[bytes(&text, range)])
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").expect("the output is only protocol");
    serde_json::from_reader(output.take(length.parse().unwrap())).ok()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

pub fn position(text: &str, byte: usize) -> Value {
    let line = text[..byte].rsplit('\n').next().unwrap();
    json!({ "line": text[..byte].matches('\n').count(), "character": line.encode_utf16().count() })
}

/// It fails on a position that is not in the text.
pub fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    let byte = |position: &Value| {
        let [line, character] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let units: Vec<u16> = text[start..].lines().next().unwrap_or_default().encode_utf16().collect();
        start + String::from_utf16(&units[..character]).unwrap().len()
    };
    byte(&range["start"])..byte(&range["end"])
}
