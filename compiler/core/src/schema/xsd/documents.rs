//! Gives `xsd-schema` its schema documents, all read through the caller's function.
//!
//! Given a path, the library consults the working directory and follows links on the disk. So it
//! is given only addresses such as `checkxml:/3`, which number the documents that were read here.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use checkxml_runtime_core::base::uri::local_path;
use xsd_schema::parser::resolver::{
    EmbeddedLoader, LocationRequest, LocationRewriter, SchemaLoader, SchemaResolver,
};
use xsd_schema::{SchemaResult, SchemaSetBuilder};

use super::{RealPath, place};
use crate::files::Unreadable;
use crate::schema::{Read, SchemaError, Source};
use crate::source::without_detours;

const PREFIX: &str = "checkxml:/";

// The library's hooks must be `'static`, which a borrowed `Read` is not.
scoped_tls_hkt::scoped_thread_local!(static DOCUMENTS: for<'a> &'a (dyn Resolve + 'a));

pub struct Documents<'r> {
    read: Read<'r>,
    real_path: RealPath<'r>,
    /// By real path.
    numbers: RefCell<HashMap<PathBuf, usize>>,
    /// By number: the document as it was read, or why it could not be.
    known: RefCell<Vec<Result<Source, Unreadable>>>,
    /// For the real path of an included file, the way to it from where the user stands.
    names: RefCell<HashMap<PathBuf, PathBuf>>,
    /// Of the documents that are not well-formed.
    errors: RefCell<Vec<SchemaError>>,
}

impl<'r> Documents<'r> {
    /// `sources` get the first numbers.
    pub fn new(sources: &[Source], read: Read<'r>, real_path: RealPath<'r>) -> Self {
        let numbers = RefCell::new(sources.iter().map(|it| real_path(&it.path)).zip(0..).collect());
        let known = RefCell::new(sources.iter().cloned().map(Ok).collect());
        Self {
            read,
            real_path,
            numbers,
            known,
            names: RefCell::default(),
            errors: RefCell::default(),
        }
    }

    /// Runs `work` with a builder that finds its documents here.
    pub fn serve<T>(&self, work: impl FnOnce(SchemaSetBuilder) -> T) -> T {
        let mut builder = SchemaSetBuilder::with_loader(Box::new(Hooks));
        builder.set_location_rewriter(Hooks);
        DOCUMENTS.set(self, || work(builder))
    }

    /// Puts the library's `errors` in terms of the user's files. A document that is not well-formed
    /// was given to the library as empty, so its own errors replace the library's.
    pub fn explain<T>(self, result: Result<T, Vec<SchemaError>>) -> Result<T, Vec<SchemaError>> {
        let (known, malformed) = (self.known.into_inner(), self.errors.into_inner());
        let names = self.names.into_inner();
        let name = |path: &PathBuf| names.get(path).unwrap_or(path).clone();
        let renamed = |error: SchemaError| SchemaError { file: name(&error.file), ..error };
        if !malformed.is_empty() {
            return Err(malformed.into_iter().map(renamed).collect());
        }
        result.map_err(|mut errors| {
            // From the last, since one address may begin with another.
            for (index, source) in known.iter().enumerate().rev() {
                let (address, Ok(Source { path, .. })) = (address(index), source) else { continue };
                for error in &mut errors {
                    error.message = error.message.replace(&address, &name(path).to_string_lossy());
                    if error.file == Path::new(&address) {
                        error.file.clone_from(path);
                    }
                }
            }
            let sources: Vec<Source> = known.into_iter().flatten().collect();
            errors.iter_mut().for_each(|error| place::place(error, &sources));
            errors.into_iter().map(renamed).collect()
        })
    }

    fn number(&self, location: &str, base: &Path) -> usize {
        let found = match is_file_url(location) {
            true => Err(Unreadable::Absent("write its path, and not a URL".to_owned())),
            // A location is a URI, which may spell a space as `%20`.
            false => {
                self.open(base, |base| Some(base.parent().unwrap_or(base).join(location))).or_else(
                    |reason| self.open(base, |base| local_path(location, base)).map_err(|_| reason),
                )
            }
        };
        found.unwrap_or_else(|reason| self.add(Err(reason)))
    }

    /// Opens the file that `locate` finds from `base`. A file is read once, whichever of its paths
    /// leads to it.
    fn open(
        &self,
        base: &Path,
        locate: impl Fn(&Path) -> Option<PathBuf>,
    ) -> Result<usize, Unreadable> {
        let path = locate(base).ok_or_else(|| Unreadable::Absent("it is no local file".into()))?;
        let path = (self.real_path)(&without_detours(&path));
        if let Some(known) = self.numbers.borrow().get(&path) {
            return Ok(*known);
        }
        let number = self.add(Ok(Source { text: (self.read)(&path)?, path: path.clone() }));
        let name = locate(self.names.borrow().get(base).map_or(base, PathBuf::as_path));
        // Beyond a link, the same steps can lead to another file.
        let name = name.map(|it| without_detours(&it)).filter(|it| (self.real_path)(it) == path);
        self.names.borrow_mut().extend(name.map(|name| (path.clone(), name)));
        self.numbers.borrow_mut().insert(path, number);
        Ok(number)
    }

    fn add(&self, document: Result<Source, Unreadable>) -> usize {
        let mut known = self.known.borrow_mut();
        known.push(document);
        known.len() - 1
    }
}

pub fn address(number: usize) -> String {
    format!("{PREFIX}{number}")
}

fn is_file_url(location: &str) -> bool {
    location.get(..5).is_some_and(|it| it.eq_ignore_ascii_case("file:"))
}

/// [`Documents`] without its lifetime.
trait Resolve {
    /// `None` leaves a URL to the library, which has a few schemas built in.
    fn address(&self, location: &str, base: &str) -> Option<String>;
    fn text(&self, address: &str) -> Option<Result<String, Unreadable>>;
}

impl Resolve for Documents<'_> {
    fn address(&self, location: &str, base: &str) -> Option<String> {
        let base: usize = base.strip_prefix(PREFIX)?.parse().ok()?;
        let base = self.known.borrow().get(base)?.as_ref().ok()?.path.clone();
        (is_file_url(location) || !location.contains("://"))
            .then(|| address(self.number(location, &base)))
    }

    fn text(&self, address: &str) -> Option<Result<String, Unreadable>> {
        let number: usize = address.strip_prefix(PREFIX)?.parse().ok()?;
        let expanded = |source: &Source| {
            source.expanded().map_err(|it| self.errors.borrow_mut().push(it)).unwrap_or_default()
        };
        Some(self.known.borrow().get(number)?.as_ref().map(expanded).map_err(Unreadable::clone))
    }
}

#[derive(Debug)]
struct Hooks;

impl LocationRewriter for Hooks {
    fn rewrite(&self, request: &LocationRequest<'_>, _: &SchemaResolver) -> Option<String> {
        DOCUMENTS.with(|it| it.address(request.location, request.base_uri))
    }
}

impl SchemaLoader for Hooks {
    fn load(&self, location: &str) -> SchemaResult<String> {
        match DOCUMENTS.with(|it| it.text(location)) {
            Some(text) => text.map_err(|it| xsd_schema::SchemaError::resolution(it.to_string())),
            None => EmbeddedLoader::new().load(location),
        }
    }

    fn can_load(&self, _: &str) -> bool {
        true
    }
}
