//! An editor, as far as the tests need one: it talks to `checkxml lsp` through its pipes.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::fixture::Fixture;

pub struct Editor {
    pub fixture: Fixture,
    server: Child,
    output: BufReader<ChildStdout>,
    last_id: u32,
    diagnostics: HashMap<String, Vec<Value>>,
}

impl Editor {
    pub fn new() -> Self {
        let mut editor = Self::uninitialised();
        editor.ask("initialize", json!({ "capabilities": {} }));
        editor.tell("initialized", json!({}));
        editor
    }

    pub fn uninitialised() -> Self {
        let fixture = Fixture::new();
        let mut command = fixture.checkxml("lsp --stdio --clientProcessId=1");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Self { fixture, server, output, last_id: 0, diagnostics: HashMap::new() }
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.fixture.path(name).display()).replace(' ', "%20")
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.tell("textDocument/didChange", params);
    }

    /// Opens `marked` as rules.chk, and asks about the place of its `‸`.
    pub fn ask_at(&mut self, feature: &str, marked: &str) -> Value {
        let (before, after) = marked.split_once('‸').unwrap();
        self.open("rules.chk", &format!("{before}{after}"));
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        let document = json!({ "uri": self.uri("rules.chk") });
        let params = json!({ "textDocument": document, "position": position });
        let answer = self.ask(&format!("textDocument/{feature}"), params);
        answer.get("result").unwrap_or_else(|| panic!("{answer} for {marked}")).clone()
    }

    /// What a file shows once the server has dealt with all that it was sent.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.ask("nothing", Value::Null);
        self.diagnostics.get(&self.uri(name)).cloned().unwrap_or_default()
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The whole response.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        let request = json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params });
        self.send(&request.to_string());
        std::iter::repeat_with(|| self.receive()).find(|it| it["id"] == id).unwrap()
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert!(self.output.read_line(&mut header).unwrap() > 0, "the server has died");
        }
        let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
        let mut body = vec![0; length];
        self.output.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        if message["method"] == "textDocument/publishDiagnostics" {
            let params = &message["params"];
            let shown = params["diagnostics"].as_array().unwrap().clone();
            self.diagnostics.insert(params["uri"].as_str().unwrap().to_owned(), shown);
        }
        message
    }

    /// Closes the server's input, and gives its exit code.
    pub fn leave(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop((self.server.kill(), self.server.wait()));
    }
}

/// A range, as `line:character-line:character`.
pub fn short(range: &Value) -> String {
    let place = |end: &str| format!("{}:{}", range[end]["line"], range[end]["character"]);
    format!("{}-{}", place("start"), place("end"))
}
