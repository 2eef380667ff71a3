//! Recognises the files that are given as XML by mistake.

use super::error::ParseError;
use crate::base::Kind;

const UNPACK: &str = "unpack it, and use the file inside";
const EXPORT: &str = "export its content as XML or plain text";
const AS_UTF_8: &str = "save it as UTF-8";

/// First bytes, what they mean, and what to do.
const SIGNATURES: [(&[u8], &str, &str); 16] = [
    (b"PK\x03\x04", "a ZIP archive (as .xlsx, .docx and .kmz files are)", UNPACK),
    (b"PK\x05\x06", "an empty ZIP archive", "get the file again"),
    (b"\x1F\x8B", "a gzip archive", UNPACK),
    (b"BZh91AY", "a bzip2 archive", UNPACK),
    (b"\xFD7zXZ\0", "an xz archive", UNPACK),
    (b"\x28\xB5\x2F\xFD", "a Zstandard archive", UNPACK),
    (b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
    (b"%PDF-", "a PDF file", "if XML is attached to it, extract that and use it"),
    (b"\xD0\xCF\x11\xE0", "a Microsoft Office file", EXPORT),
    (b"{\\rtf", "a rich text (RTF) file", "save it as plain text"),
    (b"\x89PNG", "a PNG image", "name the right file"),
    (b"\xFF\xD8\xFF", "a JPEG image", "name the right file"),
    (b"\x4C\x6F\xA7\x94", "in the encoding EBCDIC", AS_UTF_8),
    (b"\xFF\xFE\0\0", "in the encoding UTF-32", AS_UTF_8),
    (b"\0\0\xFE\xFF", "in the encoding UTF-32", AS_UTF_8),
    (b"<\0\0\0", "in the encoding UTF-32", AS_UTF_8),
];

/// What to say of a file that is no text which we can read.
pub(crate) fn binary(bytes: &[u8]) -> Option<String> {
    let (_, what, help) = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start))?;
    Some(format!("this file is {what}, which checkxml does not read: {help}"))
}

/// Puts the real cause first, if `text` was never meant to be XML.
pub(crate) fn explain(error: ParseError, text: &str) -> ParseError {
    let content = text.trim_ascii_start();
    let head = content[..content.floor_char_boundary(1000)].to_ascii_lowercase();
    let is_html = (head.starts_with("<!doctype html") || head.starts_with("<html"))
        && !head.contains("xhtml");
    let message = match content.chars().next() {
        _ if error.kind != Kind::Malformed => return error,
        Some('<') if is_html => {
            let message = format!(
                "this is an HTML page, not XML. Did a download save an error or login page? \
                 Read as XML, {}",
                error.message
            );
            return ParseError { message, ..error };
        }
        Some('<') => return error,
        None => "the file is empty. Get it again: writing or copying it may have failed",
        Some('{' | '[') => "this is JSON, not XML: ask for the data as XML",
        Some('\u{FEFF}') => "the file starts with two byte-order marks: remove one",
        Some('\0') => "the file starts with zero bytes, so it is damaged or no text: get it again",
        _ if content.starts_with("ï»¿") => {
            "the file starts with a garbled byte-order mark: remove all before the first `<`"
        }
        _ if content.starts_with("&lt;") => {
            "this is XML that was escaped as text: turn `&lt;` back into `<`, and the others likewise"
        }
        _ if content.starts_with("PD94bW") => "this is XML in Base64: decode it first",
        _ if content.contains('<') => {
            "text stands before the first tag, but XML starts with `<`: remove that text"
        }
        _ => "this is plain text, not XML: it has no tags. Is it the right file?",
    };
    ParseError::malformed(if content.is_empty() { 0 } else { text.len() - content.len() }, message)
}
