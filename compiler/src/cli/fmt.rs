//! `checkxml fmt`: lays rule files out in the one style.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, anyhow, bail};
use checkxml_runtime::cli::{remark, stream_takes_color, write_output};
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::input::decode;
use clap::{Arg, ArgAction, ArgMatches, Command};
use encoding_rs::Encoding;

use super::{Outcome, complain, rules};
use checkxml_core::diagnostic::{self, counted};
use checkxml_core::source::{Sources, line_end};
use checkxml_core::syntax;

const EXIT_CODES: &str = "\
Exit codes:
  0  Every file is formatted
  1  A file is not, and --check is given
  2  A file has a syntax error, or cannot be read or written";

pub fn command() -> Command {
    let files = rules::argument()
        .action(ArgAction::Append)
        .help("A .chk file, or - to format standard input to standard output");
    let check = Arg::new("check")
        .long("check")
        .action(ArgAction::SetTrue)
        .help("Change nothing, but name each file that is not formatted");
    Command::new("fmt")
        .about("Format rule files in place")
        .args([files, check])
        .after_help(EXIT_CODES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let code = |path: &PathBuf| {
        format_file(path, matches.get_flag("check")).unwrap_or_else(|message| {
            complain(&message);
            2
        })
    };
    let codes = matches.get_many("rules").into_iter().flatten().map(code);
    Ok(ExitCode::from(codes.max().unwrap_or(2)))
}

/// Gives the file's exit code.
fn format_file(path: &Path, only_check: bool) -> Result<u8> {
    let file = Some(path).filter(|path| *path != "-");
    let name = file.map_or("standard input".into(), Path::to_string_lossy);
    let ending = path.extension().unwrap_or_default();
    if ["xml", "sch", "xsd", "dtd", "rng", "rnc"].iter().any(|it| ending.eq_ignore_ascii_case(it)) {
        bail!("{name} is left as it is: only .chk files are formatted");
    }
    let before = read(file).map_err(|error| anyhow!("cannot read {name}: {error}"))?;
    let after =
        formatted(&before, &name).map_err(|why| anyhow!("{name} is left as it is: {why}"))?;
    if only_check && after != before {
        let line = format!("{} is not formatted\n", terminal(&name));
        write_output(None, line.as_bytes())?;
        return Ok(1);
    }
    if only_check || (file.is_some() && after == before) {
        return Ok(0);
    }
    // Replacing a file needs only the folder's leave, but the author locked this one.
    if file.is_some_and(|path| fs::metadata(path).is_ok_and(|it| it.permissions().readonly())) {
        bail!("{name} is left as it is: it is read-only");
    }
    write_output(file, &after)?;
    Ok(0)
}

fn read(file: Option<&Path>) -> io::Result<Vec<u8>> {
    match file {
        Some(path) if path.is_dir() => Err(io::Error::other("it is a folder: name its .chk files")),
        Some(path) => fs::read(path),
        None => {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes).map(|_| bytes)
        }
    }
}

/// The file's new bytes, in its own encoding and with its own line ends.
fn formatted(bytes: &[u8], name: &str) -> Result<Vec<u8>> {
    let (text, encoding) = decode(bytes)?;
    let formatted = syntax::format(&text).map_err(|errors| {
        let mut sources = Sources::default();
        sources.add(name.into(), &text);
        remark(&diagnostic::render(&errors, &sources, stream_takes_color(&io::stderr())));
        anyhow!(counted(errors.len(), "error"))
    })?;
    let formatted = formatted.replace('\n', line_end(&text));
    let encoded = encode_like(bytes, encoding, &formatted);
    if decode(&encoded).is_ok_and(|(again, _)| again == formatted) {
        Ok(encoded)
    } else {
        Err(anyhow!("it cannot be written back in {encoding}; save it as UTF-8"))
    }
}

fn encode_like(original: &[u8], encoding: &str, text: &str) -> Vec<u8> {
    let mark = Encoding::for_bom(original).map_or(0, |(_, length)| length);
    let mut bytes = original[..mark].to_vec();
    match (encoding, original) {
        ("UTF-16", [0xFE | 0, ..]) => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        ("UTF-16", _) => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
        _ => {
            let encoding = Encoding::for_label(encoding.as_bytes()).unwrap_or(encoding_rs::UTF_8);
            bytes.extend(encoding.encode(text).0.iter());
        }
    }
    bytes
}
