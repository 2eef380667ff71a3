//! Why a command line could not be carried out. What is wrong with a document is a finding instead.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use checkxml_runtime_core::OptionsError;
use checkxml_runtime_core::base::escape::terminal;

#[derive(Debug)]
pub enum Error {
    /// The error of the generated `validator()`.
    Rules(String),
    Options(OptionsError),
    StandardInputTwice,
    UnreadableList(PathBuf, io::Error),
    /// With the extensions that were looked for.
    NoDocuments(Vec<String>),
    /// Rule files that stand first among the documents. A built validator has no `main` file.
    RulesAsDocuments {
        main: Option<PathBuf>,
        files: Vec<PathBuf>,
    },
    OutputIsInput(PathBuf),
    /// Without a path, it is standard output.
    Unwritable(Option<PathBuf>, io::Error),
    /// What ended a run before its last document.
    Stopped(io::Error),
}

impl Error {
    pub(super) fn unwritable(path: Option<&Path>, error: io::Error) -> Self {
        Self::Unwritable(path.map(Path::to_owned), error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rules(message) => message.fmt(out),
            Self::Options(error) => error.fmt(out),
            Self::StandardInputTwice => {
                write!(out, "standard input can be read only once: give `-` once")
            }
            Self::UnreadableList(list, error) => {
                write!(out, "cannot read the list {}: {error}", list.display())
            }
            Self::NoDocuments(extensions) => write!(
                out,
                "no documents found: name a file, or a folder with .{} files (--ext chooses others)",
                extensions.join(" or .")
            ),
            Self::RulesAsDocuments { main, files } => {
                let (first, with) = (files[0].display(), with_flags(files));
                write!(out, "{first} holds rules or a schema, but stands among the documents. ")?;
                match main {
                    Some(main) => write!(
                        out,
                        "To use it, write `checkxml check {}{with} DOC...`",
                        shell_word(main)
                    ),
                    None => write!(
                        out,
                        "A built validator takes no more rules: to add them, build it again with \
                         `checkxml build RULES{with}`"
                    ),
                }?;
                write!(out, ". To check it as a document, name it last")
            }
            Self::OutputIsInput(output) => write!(
                out,
                "{} is one of the inputs, and -o would replace it: name another file",
                output.display()
            ),
            Self::Unwritable(path, error) => {
                let name = path.as_deref().map_or("standard output".into(), Path::to_string_lossy);
                write!(out, "cannot write {}: {error}", terminal(&name))
            }
            Self::Stopped(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for Error {}

/// ` --with FILE` for each of `files`, for a command that a message suggests.
pub fn with_flags(files: &[PathBuf]) -> String {
    files.iter().map(|it| format!(" --with {}", shell_word(it))).collect()
}

fn shell_word(path: &Path) -> String {
    let word = path.to_string_lossy();
    let is_plain = word.chars().all(|it| it.is_alphanumeric() || "_-+./\\:@".contains(it));
    if is_plain { word.into_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}
