//! Finds the file on this machine that a name in rules or in a schema stands for.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fmt, io};

use checkxml_runtime_core::base::escape::markup;
use checkxml_runtime_core::base::uri::{self, local_path};
use checkxml_runtime_core::catalog::{self, Catalog};
use checkxml_runtime_core::dtd::ExternalId;

use crate::source::without_detours;

/// The only way in which the compiler reaches a file.
pub type Read<'r> = &'r dyn Fn(&Path) -> io::Result<Vec<u8>>;

/// It is cheap to clone. The default knows of no catalog and no file.
#[derive(Clone)]
pub struct Locator<'r> {
    catalog: Rc<Catalog>,
    /// The folder that relative paths start from.
    pub folder: Rc<Path>,
    pub read: Read<'r>,
}

impl<'r> Locator<'r> {
    pub fn new(catalog: Catalog, folder: &Path, read: Read<'r>) -> Self {
        Self { catalog: Rc::new(catalog), folder: folder.into(), read }
    }

    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    /// The file that `name` stands for in the file `from`. It need not exist.
    ///
    /// The catalogs are asked first. Otherwise the name is a `file:` URL or a path, with `%` escapes.
    pub fn locate(&self, name: &str, from: &Path) -> Result<PathBuf, NotLocal> {
        self.locate_with_bases(name, [], from)
    }

    /// Like [`Self::locate`], for a name below these values of `xml:base`, the outermost first.
    pub fn locate_with_bases<'n>(
        &self,
        name: &'n str,
        bases: impl IntoIterator<Item = &'n str>,
        from: &Path,
    ) -> Result<PathBuf, NotLocal> {
        if let Some(path) = self.catalog.locate_uri(name) {
            return Ok(path);
        }
        let mut target = Ok(from.to_owned());
        for step in bases.into_iter().chain([name]).filter(|step| !step.is_empty()) {
            target = self.follow(step, target);
        }
        match target {
            Ok(path) => {
                let absolute = without_detours(&self.folder.join(&path));
                let url = uri::of_file(&absolute.to_string_lossy());
                Ok(self.catalog.locate_uri(&url).unwrap_or(path))
            }
            Err(url) => (self.catalog.locate_uri(&url))
                .ok_or_else(|| NotLocal { url, has_catalog: !self.catalog.is_empty() }),
        }
    }

    /// The schema that the catalogs give for a namespace. Some list it as a public identifier.
    pub fn locate_namespace(&self, namespace: &str) -> Option<PathBuf> {
        let id = ExternalId { public: Some(namespace.to_owned()), system: None };
        self.catalog.locate_uri(namespace).or_else(|| self.catalog.locate(&id))
    }

    /// Where `step` leads from `base`. Each is a path, or else a URL that is not local.
    fn follow(&self, step: &str, base: Result<PathBuf, String>) -> Result<PathBuf, String> {
        let base = match base {
            Ok(base) => base,
            Err(_) if uri::is_file_url(step) => PathBuf::new(),
            Err(url) => return Err(uri::resolved(step, &url).unwrap_or_else(|| step.to_owned())),
        };
        let unescaped = local_path(step, &base);
        // A file's own name may have a `%`, a `\` or a `:` in it.
        let literal = uri::folder_of(&base).join(step);
        let is_ambiguous = unescaped.as_ref() != Some(&literal) && !step.contains("://");
        match is_ambiguous && (self.read)(&literal).is_ok() {
            true => Ok(literal),
            false => unescaped.ok_or_else(|| step.to_owned()),
        }
    }
}

impl Default for Locator<'_> {
    fn default() -> Self {
        Self::new(Catalog::default(), Path::new(""), &|_| Err(io::ErrorKind::NotFound.into()))
    }
}

/// A URL or a URN that no catalog has an entry for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotLocal {
    pub url: String,
    has_catalog: bool,
}

impl NotLocal {
    /// What to do, with the entry to paste. Someone who has no catalog yet gets a whole one.
    pub fn help(&self) -> String {
        let address = self.url.split(['?', '#']).next().unwrap_or_default();
        let file = address.rsplit(['/', ':']).next().filter(|it| it.contains('.'));
        let (name, file) = (markup(&self.url), markup(file.unwrap_or("copy.xml")));
        let entry = format!("<uri name=\"{name}\" uri=\"{file}\"/>");
        match self.has_catalog {
            true => format!("save a copy beside your catalog, and add this line to that: {entry}"),
            false => format!(
                "save a copy, and give --catalog a file beside it that holds: \
                 <catalog xmlns=\"{}\">{entry}</catalog>",
                catalog::NAMESPACE
            ),
        }
    }
}

impl fmt::Display for NotLocal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "cannot read `{}`: checkxml never uses the network", self.url)
    }
}

impl std::error::Error for NotLocal {}
