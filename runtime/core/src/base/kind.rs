//! How findings are classed. Reading a document already needs this, long before there is a report.

/// What sort of finding a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// A `CHECK` is false.
    Check,
    /// A statement could not be worked out.
    Unevaluable,
    /// The rules do not fit the document, so they checked nothing.
    Unchecked,
    /// The document breaks a schema.
    Schema,
    /// The document is not well-formed XML.
    Malformed,
    /// The document is past a limit.
    Limit,
    /// The file could not be read.
    Unreadable,
}

impl Kind {
    /// The name that reports use, such as `"unevaluable"`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Check => "check",
            Self::Unevaluable => "unevaluable",
            Self::Unchecked => "unchecked",
            Self::Schema => "schema",
            Self::Malformed => "malformed",
            Self::Limit => "limit",
            Self::Unreadable => "unreadable",
        }
    }
}

/// How much a finding weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// The document is invalid.
    Error,
    /// From `OTHERWISE WARN`: the document stays valid.
    Warning,
    /// From `OTHERWISE NOTE`: the document stays valid.
    Note,
}

impl Severity {
    /// The name that reports use, such as `"warning"`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}
