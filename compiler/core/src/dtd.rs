//! A DTD as the `dtd` commands analyse it: parsed leniently, with its warnings and its root.

use std::fmt;
use std::path::Path;

use checkxml_runtime_core::base::characters::starts_name;
use checkxml_runtime_core::dtd::satisfy::{Documents, OutOfTime, Verdict};
use checkxml_runtime_core::dtd::{self, Dtd, Parsed, Reading, Resolver};

use crate::diagnostic::nearest;

pub struct DtdFile {
    pub dtd: Dtd,
    /// The file, as messages name it.
    pub name: String,
    warnings: Vec<dtd::Error>,
    /// The validity constraints that its declarations break.
    invalid: Vec<dtd::Error>,
}

/// Each names its file.
#[derive(Debug)]
pub enum Error {
    Malformed(dtd::Error),
    NoDoctype { file: String },
    NoElement { file: String },
    UndeclaredRoot { file: String, root: String, nearest: Option<String> },
}

impl DtdFile {
    /// The files that `text` names come from `files`.
    pub fn parse(text: &str, file: &Path, files: &dyn Resolver) -> Result<Self, Error> {
        let reading = Reading { lenient: true, ..Reading::new(file, files) };
        let Parsed { dtd, warnings, invalid, .. } =
            dtd::parse(text, &reading).map_err(|error| Error::of_parsing(error, text))?;
        Ok(Self { dtd, name: file.display().to_string(), warnings, invalid })
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let undeclared = self.dtd.undeclared().filter_map(|(user, name)| {
            let (_, place) = self.dtd.element(&user.name)?;
            Some(format!(
                "{}:{}:{}: `{}` uses the element `{name}`, which is not declared: \
                 declare it, or correct the name",
                self.dtd.file(place).display(),
                place.line,
                place.column,
                user.name
            ))
        });
        self.warnings.iter().chain(&self.invalid).map(ToString::to_string).chain(undeclared)
    }

    /// Checks that it declares an element, and `root` if that is given.
    pub fn check(&self, root: Option<&str>) -> Result<(), Error> {
        let (file, mut names) =
            (self.name.clone(), self.dtd.elements().map(|it| &*it.name).peekable());
        match root {
            _ if names.peek().is_none() => Err(Error::NoElement { file }),
            Some(root) if self.dtd.element(root).is_none() => {
                let nearest = nearest(root, names).map(str::to_owned);
                Err(Error::UndeclaredRoot { file, root: root.to_owned(), nearest })
            }
            _ => Ok(()),
        }
    }

    /// No document is valid under an invalid declaration, whatever the content models allow.
    pub fn satisfiability(&self, documents: &Documents<'_>) -> Result<Verdict, OutOfTime> {
        match self.invalid.first() {
            Some(it) => Ok(Verdict::Unsatisfiable(vec![format!("a declaration is invalid: {it}")])),
            None => documents.verdict(),
        }
    }
}

impl Error {
    /// A document with no DOCTYPE fails at its first tag, where the parser's words would not help.
    fn of_parsing(error: dtd::Error, text: &str) -> Self {
        let (before, rest) = text.split_at_checked(error.offset).unwrap_or_default();
        let is_tag = rest.strip_prefix('<').is_some_and(|name| name.starts_with(starts_name));
        let is_first = !["<!DOCTYPE", "<!ELEMENT", "<!ENTITY"].iter().any(|it| before.contains(it));
        match is_tag && is_first {
            true => Self::NoDoctype { file: error.file.display().to_string() },
            false => Self::Malformed(error),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed(error) => write!(out, "{error}"),
            Self::NoDoctype { file } => write!(
                out,
                "{file} is a document with no DOCTYPE, so it has no DTD: name a .dtd file"
            ),
            Self::NoElement { file } => write!(
                out,
                "{file} declares no element: name the DTD that has the `<!ELEMENT` declarations"
            ),
            Self::UndeclaredRoot { file, root, nearest } => {
                write!(out, "{file} does not declare the root element `{root}`: ")?;
                match nearest {
                    Some(meant) => write!(out, "did you mean --root {meant}?"),
                    None => write!(out, "declare it, or name another with --root"),
                }
            }
        }
    }
}

impl std::error::Error for Error {}
