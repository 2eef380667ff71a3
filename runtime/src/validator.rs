//! The public validator: the core's, on this machine, and able to open a document's file.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, fs};

use checkxml_runtime_core::outline::Outline;
#[cfg(feature = "cli")]
use checkxml_runtime_core::report::format::{Format, Writer};
use checkxml_runtime_core::stream::Source;
use checkxml_runtime_core::{Options, OptionsError, Parts, Report};

use crate::files::{self, SharedFile};
use crate::system::System;

/// Compiled rules and their schemas. It is cheap to clone, and many threads may use one at once.
#[derive(Clone)]
pub struct Validator(pub(crate) checkxml_runtime_core::Validator);

impl Validator {
    /// The same rules with other options.
    ///
    /// # Errors
    /// When the options name a phase or a parameter that the rules lack, give an unfit value, name
    /// a catalog that cannot be read, or need a cargo feature that is off.
    pub fn with_options(&self, options: Options) -> Result<Self, OptionsError> {
        self.0.with_options(options).map(Self)
    }

    /// Validates a document, in any encoding that it declares. If [`Options::load_dtd`] is set, the
    /// files that it names are relative to the current folder.
    pub fn validate(&self, bytes: &[u8]) -> Report {
        self.0.validate(bytes)
    }

    /// Validates a file. One that cannot be read gets a finding of kind
    /// [`Kind::Unreadable`](crate::Kind::Unreadable).
    pub fn validate_file(&self, path: impl AsRef<Path>) -> Report {
        let (path, options) = (path.as_ref(), self.0.options());
        self.in_chunks(path).unwrap_or_else(|| match files::read(path, &options.limits) {
            Ok(bytes) => self.0.validate_whole(&bytes, Some(path)),
            Err(error) => Report::unread(error, options),
        })
    }

    fn in_chunks(&self, path: &Path) -> Option<Report> {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        let length = usize::try_from(metadata.len()).ok().filter(|it| self.0.is_large(*it))?;
        self.0.validate_in_chunks(&Source::File(&SharedFile::open(path)?, length))
    }

    /// Validates `bytes` as the content of `file`.
    #[doc(hidden)]
    pub fn validate_from(&self, bytes: &[u8], file: Option<&Path>) -> Report {
        self.0.validate_from(bytes, file)
    }

    /// The error is text, as that of the generated `validator()` is.
    #[doc(hidden)]
    pub fn assemble(parts: Parts) -> Result<Self, String> {
        let core = checkxml_runtime_core::Validator::assemble(parts, Arc::new(System));
        core.map(Self).map_err(|error| error.to_string())
    }

    #[cfg(feature = "cli")]
    pub(crate) fn writer(&self, format: Format) -> Writer<'_> {
        self.0.writer(format)
    }

    #[doc(hidden)]
    pub fn outline(&self) -> &Outline {
        self.0.outline()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn is_for(&self, namespace: &str) -> bool {
        self.0.is_for(namespace)
    }
}

/// For one that was assembled with [`System`] as its host.
#[doc(hidden)]
impl From<checkxml_runtime_core::Validator> for Validator {
    fn from(core: checkxml_runtime_core::Validator) -> Self {
        Self(core)
    }
}

impl fmt::Debug for Validator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
