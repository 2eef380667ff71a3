//! Reads the list of `--files-from`, as `find`, an editor or PowerShell writes it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};

use super::inputs::{Found, is_standard_input};

/// The path on each line that is not blank.
pub(super) fn paths(list: &Path) -> io::Result<impl Iterator<Item = Found> + Send + use<>> {
    let lines = open(list)?.split(b'\n');
    // A read error can repeat for ever, so the first one ends the list.
    let lines = lines
        .scan(false, |failed, line| (!std::mem::replace(failed, line.is_err())).then_some(line));
    let list = list.to_owned();
    Ok(lines.filter_map(move |line| match line {
        Ok(line) if line.trim_ascii().is_empty() => None,
        Ok(line) => Some(Ok(meant(line.strip_suffix(b"\r").unwrap_or(&line)))),
        Err(error) => Some(Err((list.clone(), error))),
    }))
}

/// The list without its byte-order mark, and in UTF-8 if it has one.
fn open(list: &Path) -> io::Result<Box<dyn BufRead + Send>> {
    let source: Box<dyn Read + Send> =
        if is_standard_input(list) { Box::new(io::stdin()) } else { Box::new(File::open(list)?) };
    let mut source = BufReader::new(source);
    let (encoding, mark) = Encoding::for_bom(source.fill_buf()?).unwrap_or((UTF_8, 0));
    source.consume(mark);
    if encoding == UTF_8 {
        return Ok(Box::new(source));
    }
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok(Box::new(Cursor::new(encoding.decode_without_bom_handling(&bytes).0.into_owned())))
}

/// Spaces around a name are a mistake, unless a file really has them.
fn meant(line: &[u8]) -> PathBuf {
    let (exact, trimmed) = (path(line), line.trim_ascii());
    if trimmed.len() == line.len() || exact.exists() { exact } else { path(trimmed) }
}

fn path(line: &[u8]) -> PathBuf {
    if line == b"-" {
        return "./-".into();
    }
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(line).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(line).into_owned().into();
}
