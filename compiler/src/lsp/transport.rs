//! Reads the editor's messages. The reader of `lsp-server` allocates whatever length a header
//! claims and loses its place after a bad one, so the frames are cut here.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// Each message, or why it is none. It ends with the input.
pub fn listen(mut input: impl BufRead + Send + 'static) -> Receiver<serde_json::Result<Message>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bodies = std::iter::from_fn(|| next_body(&mut input));
        bodies.try_for_each(|body| sender.send(message(&body))).is_ok()
    });
    receiver
}

fn message(body: &[u8]) -> serde_json::Result<Message> {
    let value: Value = serde_json::from_slice(body)?;
    // A request with a faulty id would pass for a notification, and so go unanswered.
    match (value.get("id"), value.get("method")) {
        (Some(_), Some(_)) => serde_json::from_value(value).map(Message::Request),
        _ => serde_json::from_value(value),
    }
}

/// Skips whatever stands before the next header that states a length.
fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut stated: Option<u64> = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|length| *length > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, length)) = line.rsplit_once("content-length:") {
            stated = length.trim().parse().ok();
        } else if let Some(length) = stated.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            return input.take(length).read_to_end(&mut body).ok().map(|_| body);
        }
    }
}

/// Answers what is no message. The answer has no id, which a [`Message`] cannot say.
pub fn reject(error: &serde_json::Error, output: &mut impl Write) -> io::Result<()> {
    let code = if error.is_data() { ErrorCode::InvalidRequest } else { ErrorCode::ParseError };
    let error = json!({ "code": code as i32, "message": format!("not a message: {error}") });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
