//! Headless Chromium, driven through its DevTools protocol.

use std::io::Write;
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value, json};
use tempfile::TempDir;
use tungstenite::{Message, WebSocket};

const PROGRAMS: [&str; 4] = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Browser {
    socket: WebSocket<TcpStream>,
    session: Option<String>,
    calls: u64,
    /// Uncaught exceptions, and errors and warnings on the console.
    complaints: Vec<Value>,
    process: Process,
}

struct Process {
    child: Child,
    profile: TempDir,
}

impl Browser {
    /// `None`, after a notice, when there is no browser and none is required.
    pub fn start() -> Option<Browser> {
        let Some(program) = find_program() else {
            skip("MDBOOK_BELUGA_REQUIRE_BROWSER", "no Chromium on PATH");
            return None;
        };
        let process = Process::spawn(&program);
        let (port, path) = wait_for("the browser to start", || {
            let address = fs::read_to_string(process.profile.path().join("DevToolsActivePort")).ok()?;
            let (port, path) = address.split_once('\n')?;
            Some((port.parse::<u16>().ok()?, path.trim().to_owned())).filter(|(_, path)| !path.is_empty())
        });
        let stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let (socket, _) = tungstenite::client(format!("ws://127.0.0.1:{port}{path}"), stream).unwrap();
        let mut browser = Browser { socket, session: None, calls: 0, complaints: Vec::new(), process };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let session = browser.call("Target.attachToTarget", json!({ "targetId": target["targetId"], "flatten": true }));
        browser.session = session["sessionId"].as_str().map(str::to_owned);
        browser.call("Runtime.enable", json!({}));
        browser.call("Log.enable", json!({}));
        browser.call("Emulation.setFocusEmulationEnabled", json!({ "enabled": true }));
        browser.resize(1200, 800);
        Some(browser)
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        let mut answer = self.ask(method, parameters);
        assert!(answer["error"].is_null(), "{method}: {answer}");
        answer["result"].take()
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut request = json!({ "id": self.calls, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            request["sessionId"] = json!(session);
        }
        self.socket.send(Message::text(request.to_string())).unwrap();
        loop {
            let Message::Text(text) = self.socket.read().unwrap() else { continue };
            let message: Value = serde_json::from_str(&text).unwrap();
            if message["id"] == self.calls {
                return message;
            }
            let level = message["params"]["type"].as_str().or(message["params"]["entry"]["level"].as_str());
            if message["method"] == "Runtime.exceptionThrown" || matches!(level, Some("error" | "warning")) {
                self.complaints.push(message);
            }
        }
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        let metrics = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// One of mdBook's: `light`, `rust`, `coal`, `navy` or `ayu`.
    pub fn choose_theme(&mut self, theme: &str) {
        self.evaluate(&format!("document.getElementById('mdbook-theme-{theme}').click()"));
    }

    /// Lays the page out for `print` or for the `screen`.
    pub fn choose_medium(&mut self, medium: &str) {
        self.call("Emulation.setEmulatedMedia", json!({ "media": medium }));
    }

    pub fn reload_without_scripts(&mut self) {
        self.call("Emulation.setScriptExecutionDisabled", json!({ "value": true }));
        self.call("Page.reload", json!({}));
        self.wait_until("document.readyState == 'complete' && !document.documentElement.matches('.js')");
    }

    pub fn open(&mut self, page: &Path) {
        const RESERVED: &AsciiSet = &CONTROLS.add(b' ').add(b'#').add(b'%').add(b'?');
        self.visit(&format!("file://{}", utf8_percent_encode(page.to_str().unwrap(), RESERVED)));
    }

    pub fn visit(&mut self, url: &str) {
        self.evaluate("window.isOldPage = true");
        self.call("Page.navigate", json!({ "url": url }));
        self.wait_until("!window.isOldPage && document.readyState == 'complete' && document.fonts.status == 'loaded'");
    }

    /// Waits for the value, if it is a promise.
    pub fn evaluate(&mut self, script: &str) -> Value {
        let request = json!({ "expression": script, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.call("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{script}: {answer}");
        answer["result"]["value"].take()
    }

    /// A page that is being replaced answers with an error, which counts as not yet.
    pub fn wait_until(&mut self, condition: &str) {
        wait_for(condition, || {
            let answer = self.ask("Runtime.evaluate", json!({ "expression": condition, "returnByValue": true }));
            assert!(answer["result"]["exceptionDetails"].is_null(), "{condition}: {answer}");
            (answer["result"]["result"]["value"] == true).then_some(())
        });
    }

    /// The visible text of the element that a script gives, on one line.
    pub fn text(&mut self, element: &str) -> String {
        let text = self.evaluate(&format!("({element}).innerText"));
        text.as_str().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn hover(&mut self, element: &str) {
        let (x, y) = self.reveal(element);
        self.call("Input.dispatchMouseEvent", json!({ "type": "mouseMoved", "x": x, "y": y }));
    }

    pub fn click(&mut self, element: &str) {
        let (x, y) = self.reveal(element);
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn tap(&mut self, element: &str) {
        let (x, y) = self.reveal(element);
        self.call("Input.dispatchTouchEvent", json!({ "type": "touchStart", "touchPoints": [{ "x": x, "y": y }] }));
        self.call("Input.dispatchTouchEvent", json!({ "type": "touchEnd", "touchPoints": [] }));
    }

    pub fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            let code = if key == "Tab" { 9 } else { 0 };
            self.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code }));
        }
    }

    pub fn assert_quiet(&mut self) {
        self.evaluate("'complaints so far arrive before this answer'");
        assert!(self.complaints.is_empty(), "{:#?}", self.complaints);
    }

    /// Scrolls to an element, and gives a point on its first character.
    fn reveal(&mut self, element: &str) -> (Value, Value) {
        let mut point = self.evaluate(&format!(
            "{{ const element = {element};
               if (!element.closest('.bel-popup')) element.scrollIntoView({{ block: 'center', inline: 'nearest' }});
               const box = element.getClientRects()[0];
               [box.left + 4, box.top + box.height / 2] }}"
        ));
        (point[0].take(), point[1].take())
    }
}

impl Drop for Browser {
    /// A browser that closes by itself also ends its helpers, which would go on writing to the profile.
    fn drop(&mut self) {
        if self.socket.send(Message::text(json!({ "id": 0, "method": "Browser.close" }).to_string())).is_ok() {
            let start = Instant::now();
            while matches!(self.process.child.try_wait(), Ok(None)) && start.elapsed() < Duration::from_secs(5) {
                thread::sleep(Duration::from_millis(20));
            }
        }
    }
}

impl Process {
    fn spawn(program: &Path) -> Process {
        let profile = TempDir::new().unwrap();
        let mut command = Command::new(program);
        command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
        command.args(["--disable-background-networking", "--disable-component-update", "--remote-debugging-port=0"]);
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        // Chromium's sandbox refuses to run as root, who would own the folder that we have just made.
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&profile.path().metadata().unwrap()) == 0 {
            command.arg("--no-sandbox");
        }
        let child = command.arg("about:blank").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        Process { child, profile }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

/// A script for the first element that matches.
pub fn select(selector: &str) -> String {
    format!("document.querySelector({})", json!(selector))
}

/// Says that this test is skipped for want of a tool, or fails it if the variable is 1.
pub fn skip(variable: &str, reason: &str) {
    assert!(env::var_os(variable).is_none_or(|value| value != "1"), "{variable} is set, but there is {reason}");
    // The test harness captures `eprintln!`, but not this.
    let test = thread::current().name().unwrap_or("a browser test").to_owned();
    std::io::stderr().write_all(format!("skipped {test}: {reason}\n").as_bytes()).unwrap();
}

fn find_program() -> Option<PathBuf> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
    PROGRAMS.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name))).find(|path| path.is_file())
}

fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "waited in vain for: {what}");
        thread::sleep(Duration::from_millis(25));
    }
}
