//! From bytes to text, by the byte-order mark and the declared encoding.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1252, WINDOWS_1254,
};

use super::error::{ParseError, ReadError, shown};
use super::foreign;
use crate::base::Kind;

/// How many bytes are searched for the declaration, and sampled to guess an encoding.
const HEAD: usize = 1024;
const SAMPLE: usize = 64 << 10;

/// The text of a file, without its byte-order mark, and the name of its encoding.
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, &'static str), ReadError> {
    if let Some(message) = foreign::binary(bytes) {
        return Err(ReadError::whole(Kind::Malformed, message));
    }
    let (evident, bytes) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => (Some(encoding), &bytes[mark..]),
        (None, [1..=255, 0, ..]) => (Some(UTF_16LE), bytes),
        (None, [0, 1..=255, ..]) => (Some(UTF_16BE), bytes),
        (None, _) => (None, bytes),
    };
    let head = &bytes[..bytes.len().min(HEAD)];
    let head = evident.unwrap_or(UTF_8).decode_without_bom_handling(head).0;
    let label = declared_label(&head);
    let offset = head.find("encoding").unwrap_or(0);
    let charset = choose(evident, label, bytes, offset).map_err(|error| error.located(&head))?;
    match charset.decode(bytes) {
        Some(text) => Ok((text, charset.name)),
        None => Err(charset.refuse(bytes, label.is_some() || evident.is_some())),
    }
}

/// The declaration is read loosely here, so that a fault in it is not taken for one of encoding.
fn declared_label(head: &str) -> Option<&str> {
    let declaration = head.trim_ascii_start().strip_prefix("<?xml")?;
    let declaration =
        declaration.strip_prefix(crate::base::characters::is_space)?.split('>').next()?;
    let value = declaration.split_once("encoding")?.1.trim_ascii_start().strip_prefix('=')?;
    value.trim_ascii_start().strip_prefix(['"', '\''])?.split(['"', '\'']).next()
}

/// `evident` is the encoding that the first bytes prove. The label is declared at `offset`.
fn choose(
    evident: Option<&'static Encoding>,
    label: Option<&str>,
    bytes: &[u8],
    offset: usize,
) -> Result<Charset, ParseError> {
    let Some(label) = label else { return Ok(Charset::of(evident.unwrap_or(UTF_8))) };
    let contradicted = |fault: &str, real: &str| {
        let label = shown(label);
        let message = format!(
            "the file declares the encoding `{label}`, {fault} {real}. \
             Write encoding=\"{real}\", or save the file in the encoding that it declares"
        );
        ParseError::malformed(offset, message)
    };
    let is_wide = |encoding| encoding == UTF_16LE || encoding == UTF_16BE;
    match (Charset::named(label), evident.map(Charset::of)) {
        (None, real) => {
            let (label, real) = (shown(label), real.map_or_else(|| likely(bytes), |it| it.name));
            let message = format!(
                "checkxml does not know the encoding `{label}`. The file seems to be in {real}: \
                 if so, write encoding=\"{real}\""
            );
            Err(ParseError::malformed(offset, message))
        }
        (Some(declared), None) if is_wide(declared.encoding) => {
            Err(contradicted("but seems to be in", likely(bytes)))
        }
        (Some(declared), None) => Ok(declared),
        (Some(declared), Some(real)) if declared.name == real.name => Ok(real),
        (Some(_), Some(real)) => {
            Err(contradicted("but its first bytes show it to be in", real.name))
        }
    }
}

#[derive(Clone, Copy)]
struct Charset {
    encoding: &'static Encoding,
    name: &'static str,
    /// As browsers do, encoding_rs takes some labels to mean a Windows code page that extends them.
    narrowing: Option<Narrowing>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Narrowing {
    Ascii,
    /// The bytes 0x80 to 0x9F are control characters.
    Iso,
}

impl Charset {
    fn of(encoding: &'static Encoding) -> Self {
        let is_wide = encoding == UTF_16LE || encoding == UTF_16BE;
        Self { encoding, name: if is_wide { "UTF-16" } else { encoding.name() }, narrowing: None }
    }

    fn named(label: &str) -> Option<Self> {
        let label = label.to_ascii_lowercase();
        // Python and Java write labels such as `latin-1`, `utf_8` and `cp932`.
        let common = match label.as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "utf16" => "utf-16",
            label => label,
        };
        let spellings = [common.to_owned(), common.replace('_', "-"), common.replace('-', "")];
        let encoding =
            spellings.iter().find_map(|it| Encoding::for_label_no_replacement(it.as_bytes()))?;
        let (name, narrowing) = match label.as_str() {
            "ascii" | "us-ascii" | "ansi_x3.4-1968" => ("US-ASCII", Narrowing::Ascii),
            _ if encoding == WINDOWS_1252 && !label.ends_with("1252") => {
                ("ISO-8859-1", Narrowing::Iso)
            }
            _ if encoding == WINDOWS_1254 && !label.ends_with("1254") => {
                ("ISO-8859-9", Narrowing::Iso)
            }
            _ if encoding == WINDOWS_874 && !label.ends_with("874") => {
                ("ISO-8859-11", Narrowing::Iso)
            }
            _ => return Some(Self::of(encoding)),
        };
        Some(Self { encoding, name, narrowing: Some(narrowing) })
    }

    fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        let text = self.encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        let is_control = |byte: &u8| (0x80..0xA0).contains(byte);
        match self.narrowing {
            Some(Narrowing::Ascii) if !bytes.is_ascii() => None,
            Some(Narrowing::Iso) if bytes.iter().any(is_control) => {
                let narrow = |(byte, wide)| if is_control(byte) { char::from(*byte) } else { wide };
                Some(bytes.iter().zip(text.chars()).map(narrow).collect())
            }
            _ => Some(text),
        }
    }

    /// The offset of the first byte that is not of this encoding, or `None` if the bytes only end
    /// in the middle of a character.
    fn first_misfit(self, bytes: &[u8]) -> Option<usize> {
        if self.narrowing == Some(Narrowing::Ascii) {
            return Some(Encoding::ascii_valid_up_to(bytes));
        }
        let mut decoder = self.encoding.new_decoder_without_bom_handling();
        let (mut scratch, mut at) = ([0; 4096], 0);
        loop {
            let (result, read, _) =
                decoder.decode_to_utf8_without_replacement(&bytes[at..], &mut scratch, false);
            at += read;
            match result {
                DecoderResult::InputEmpty => return None,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(length, after) => {
                    return Some(at.saturating_sub(usize::from(length) + usize::from(after)));
                }
            }
        }
    }

    /// Says where `bytes` break this encoding, and what they are likely to be in.
    fn refuse(self, bytes: &[u8], is_stated: bool) -> ReadError {
        let (name, misfit) = (self.name, self.first_misfit(bytes));
        let lossy = |bytes| self.encoding.decode_without_bom_handling(bytes).0;
        let at = misfit.unwrap_or(bytes.len());
        let (before, text) = (lossy(&bytes[..at]), lossy(&bytes[..bytes.len().min(at + HEAD)]));
        let is_xml = text.trim_ascii_start().starts_with('<');
        let is_mixed =
            self.encoding == UTF_8 && before.chars().filter(|it| !it.is_ascii()).count() > 1;
        // A sample that starts at a line or a tag does not start inside a character.
        let start = bytes[..at].iter().rposition(|byte| matches!(byte, b'\n' | b'>')).unwrap_or(0);
        let likely = likely(&bytes[start..]);
        let message = if misfit.is_none() && (is_xml || name == "UTF-16") {
            format!(
                "the file ends in the middle of a {name} character, so it seems cut off: get it again"
            )
        } else if name == "UTF-16" || likely == name {
            format!("the bytes here are not {name}, so the file seems damaged: get it again")
        } else if is_mixed && misfit.is_some() {
            format!(
                "the file is UTF-8 up to here, but this character seems to be in {likely}. \
                 Type it again, and save the file as UTF-8"
            )
        } else {
            let why =
                if is_stated { "which the file claims to be" } else { "which is the default" };
            let other_help = match (is_xml, is_stated) {
                (true, true) => format!(", or declare encoding=\"{likely}\""),
                (true, false) => {
                    format!(", or start it with <?xml version=\"1.0\" encoding=\"{likely}\"?>")
                }
                (false, _) => String::new(),
            };
            let akin = if likely == WINDOWS_1252.name() { " (or ISO-8859-1, Latin-1)" } else { "" };
            format!(
                "this character is not {name}, {why}; the file seems to be in {likely}{akin}. \
                 Save it as {name}{other_help}"
            )
        };
        let whole = before.strip_suffix(char::REPLACEMENT_CHARACTER).filter(|_| misfit.is_none());
        ParseError::malformed(whole.unwrap_or(&before).len(), message).located(&text)
    }
}

/// The name of the encoding that `bytes` seem to be in.
fn likely(bytes: &[u8]) -> &'static str {
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(HEAD);
    let sample = &bytes[start..bytes.len().min(start + SAMPLE)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, start + SAMPLE >= bytes.len());
    let guess = detector.guess(None, Utf8Detection::Allow);
    // A few letters fit many code pages alike, and then the most common one is the best advice.
    let reading = |encoding: &'static Encoding| encoding.decode_without_bom_handling(sample).0;
    if guess != UTF_8 && reading(guess) == reading(WINDOWS_1252) {
        WINDOWS_1252.name()
    } else {
        guess.name()
    }
}

/// `bytes` as plain text in the encoding that `label` names, unless a byte-order mark names another.
/// `None` if they are not that, or if there is no such encoding.
pub fn decode_as<'b>(bytes: &'b [u8], label: &str) -> Option<Cow<'b, str>> {
    let (text, _, has_errors) = encoding_rs::Encoding::for_label(label.as_bytes())?.decode(bytes);
    (!has_errors && text.chars().all(crate::base::characters::is_allowed)).then_some(text)
}
