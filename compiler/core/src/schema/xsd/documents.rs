//! Reads the given schemas, and all that they include, import, redefine or override.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use checkxml_runtime_core::base::content;
use checkxml_runtime_core::document::{self, NameTable};
use checkxml_runtime_core::input::Lines;
use checkxml_runtime_core::schema::xsd::Version;

use super::error::{Error, Problem, Problems, namespace};
use super::stand_ins::{self, XLINK};
use super::tag::{Place, Reader, Tag};
use super::{Loader, XSD, XSI};
use crate::files::Unreadable;
use crate::locator::NotLocal;
use crate::schema::{SchemaError, Source};
use crate::source::without_detours;

/// Overrides that branch can make of a few files any number of documents.
const MOST_DOCUMENTS: usize = 50_000;
const MOST_PROBLEMS: usize = 50;

pub struct Set {
    pub version: Version,
    pub files: Vec<File>,
    pub documents: Vec<Document>,
    /// Whether a whole file says that it is not for this version.
    pub has_left_out: bool,
}

pub struct File {
    /// What the names in it are relative to.
    path: PathBuf,
    /// The way to it from where the user stands.
    name: PathBuf,
    text: String,
    /// `None` if it is no schema.
    root: Option<Rc<Tag>>,
    /// The namespaces that it may refer to, besides its own.
    pub imports: Vec<String>,
}

/// A file as it is used. One without a namespace takes that of each schema which includes it.
pub struct Document {
    pub root: Rc<Tag>,
    pub target: String,
    /// What replaces its definitions, by their tags' names and their own.
    pub overrides: Overrides,
    /// Each `include`, `redefine` and `override`, with the document that it leads to.
    pub links: Vec<(Rc<Tag>, usize)>,
    /// The imported document that brought it in. `None` for what was given, and all that that includes.
    pub import: Option<usize>,
}

pub type Overrides = BTreeMap<(String, String), Rc<Tag>>;

impl Set {
    pub fn read(sources: &[Source], loader: &Loader<'_>, version: Version) -> (Self, Problems) {
        let set = Self { version, files: Vec::new(), documents: Vec::new(), has_left_out: false };
        let (problems, paths, numbers, absent, failed) = Default::default();
        let mut reading = Reading { loader, set, problems, paths, numbers, absent, failed };
        for (index, source) in sources.iter().enumerate() {
            if !sources[..index].contains(source) {
                let file = reading.add_file(source, source.path.clone());
                reading.paths.insert((loader.real_path)(&source.path), file);
                reading.document(file, None, Overrides::new(), None);
            }
        }
        reading.follow_from(0);
        while let Some(import) = reading.absent.pop() {
            reading.settle(import);
        }
        reading.add_instance_attributes();
        (reading.set, reading.problems)
    }

    /// The file, the line and the column.
    pub fn locate(&self, place: Place) -> (&Path, (usize, usize)) {
        let file = &self.files[place.file];
        let mut lines = Lines::new(&file.text);
        (&file.name, (lines.line(place.offset), lines.column(place.offset)))
    }

    /// In the order of their places.
    pub fn placed(&self, mut problems: Vec<Problem>) -> Vec<SchemaError> {
        problems.sort();
        problems.dedup();
        let placed = |Problem { place, message, help }| {
            let (file, (line, column)) = self.locate(place);
            let (line, column) = (Some(line), Some(column));
            SchemaError { file: file.to_owned(), line, column, message, help: Some(help) }
        };
        problems.into_iter().take(MOST_PROBLEMS).map(placed).collect()
    }
}

struct Reading<'l> {
    loader: &'l Loader<'l>,
    set: Set,
    problems: Problems,
    /// The files by real path.
    paths: HashMap<PathBuf, usize>,
    /// The documents by file, namespace and overrides.
    numbers: HashMap<(usize, String, Vec<Place>), usize>,
    /// The imports that gave no file, the first last. Another import may yet bring their namespace.
    absent: Vec<(Rc<Tag>, Option<Failure>)>,
    /// The URLs that have been reported.
    failed: HashSet<String>,
}

enum Failure {
    NotLocal(NotLocal),
    Unreadable(Unreadable),
}

impl Reading<'_> {
    /// Reads all that the documents from `first` on lead to. The fingerprint depends on the order:
    /// all that one document names, by kind, and then what each of those names.
    fn follow_from(&mut self, first: usize) {
        let mut waiting = Vec::from_iter((first..self.set.documents.len()).rev());
        while let Some(number) = waiting.pop() {
            let (root, known) = (self.set.documents[number].root.clone(), self.set.documents.len());
            if known > MOST_DOCUMENTS {
                self.problems.report(root.place, Error::TooManyDocuments);
                return;
            }
            for kind in ["include", "import", "redefine", "override"] {
                for tag in root.children.iter().filter(|it| it.name == kind) {
                    match kind {
                        "import" => self.import(tag, &root),
                        _ => self.include(tag, number),
                    }
                }
            }
            waiting.extend((known..self.set.documents.len()).rev());
        }
    }

    /// Also for `redefine` and `override`.
    fn include(&mut self, tag: &Rc<Tag>, from: usize) {
        let Some(location) = tag.get("schemaLocation") else { return };
        let file = match self.open(location, tag.place.file) {
            Ok(file) => file,
            Err(failure) => return self.report(tag, failure),
        };
        let Document { target, overrides, import, .. } = &self.set.documents[from];
        let (target, import) = (target.clone(), *import);
        let mut replacing = Overrides::new();
        for child in tag.children.iter().filter(|_| tag.name == "override") {
            let key = (child.name.clone(), child.label().to_owned());
            if let Some(first) = replacing.insert(key, child.clone()) {
                let place = format!("line {}", self.set.locate(first.place).1.0);
                self.problems
                    .report(child.place, Error::Duplicate(&child.name, child.label(), &place));
            }
        }
        if tag.name != "redefine" {
            replacing.extend(overrides.clone());
        }
        if self.fits(tag, file, &target, true)
            && let Some(number) = self.document(file, Some(target), replacing, import)
        {
            self.set.documents[from].links.push((tag.clone(), number));
        }
    }

    fn import(&mut self, tag: &Rc<Tag>, root: &Tag) {
        let wanted = tag.get("namespace").unwrap_or_default();
        if wanted == root.get("targetNamespace").unwrap_or_default() {
            self.problems.report(tag.place, Error::ImportsItself);
            return;
        }
        match tag.get("schemaLocation").map(|it| self.open(it, tag.place.file)) {
            Some(Ok(file)) => self.add_import(tag, file),
            other => self.absent.insert(0, (tag.clone(), other.and_then(Result::err))),
        }
    }

    fn add_import(&mut self, tag: &Tag, file: usize) {
        if self.fits(tag, file, tag.get("namespace").unwrap_or_default(), false) {
            self.document(file, None, Overrides::new(), Some(self.set.documents.len()));
        }
    }

    /// Deals with an import that gave no file, now that all others have been read.
    fn settle(&mut self, (tag, failure): (Rc<Tag>, Option<Failure>)) {
        let (wanted, first) = (tag.get("namespace").unwrap_or_default(), self.set.documents.len());
        if wanted == XSD || self.set.documents.iter().any(|it| it.target == wanted) {
            return;
        }
        let listed = self.loader.locator.locate_namespace(wanted);
        let file = match (listed.map(|path| self.open_path(&path, None)), stand_ins::of(wanted)) {
            (Some(Ok(file)), _) => file,
            (_, Some(source)) => {
                if wanted == XLINK {
                    let cause = match tag.get("schemaLocation") {
                        Some(location) => format!("`{location}` is not on this machine"),
                        None => "the import names no file".to_owned(),
                    };
                    self.problems.warn(tag.place, Error::StandIn(&cause));
                }
                self.add_file(&source, source.path.clone())
            }
            // An import need not say where its namespace is. What it leaves undefined is caught later.
            (listed, None) => {
                let failure = failure.or(listed.and_then(Result::err));
                return failure.into_iter().for_each(|it| self.report(&tag, it));
            }
        };
        self.add_import(&tag, file);
        self.follow_from(first);
    }

    /// A schema may refer to the attributes of `xsi` without importing them.
    fn add_instance_attributes(&mut self) {
        fn refers(tag: &Tag) -> bool {
            let prefix = tag.get("ref").and_then(|it| it.split_once(':')).map(|it| it.0);
            tag.name == "attribute" && tag.namespace(prefix.unwrap_or_default()) == Some(XSI)
                || tag.children.iter().any(|it| refers(it))
        }
        let documents = &self.set.documents;
        if documents.iter().all(|it| it.target != XSI)
            && documents.iter().any(|it| refers(&it.root))
            && let Some(source) = stand_ins::of(XSI)
        {
            let file = self.add_file(&source, source.path.clone());
            self.document(file, None, Overrides::new(), None);
        }
    }

    /// Whether `file` is for the namespace `wanted`, or else can take it.
    fn fits(&mut self, tag: &Tag, file: usize, wanted: &str, may_take: bool) -> bool {
        let File { root: Some(root), name, .. } = &self.set.files[file] else { return false };
        let found = root.get("targetNamespace").unwrap_or_default();
        let fits = found == wanted || may_take && found.is_empty();
        if !fits {
            let (name, found, wanted) =
                (name.to_string_lossy(), namespace(found), namespace(wanted));
            self.problems.report(tag.place, Error::WrongNamespace(&name, &found, &wanted));
        }
        fits
    }

    fn report(&mut self, tag: &Tag, failure: Failure) {
        match failure {
            Failure::NotLocal(it) if !self.failed.insert(it.url.clone()) => {}
            Failure::NotLocal(it) => {
                self.problems.report(tag.place, Error::NotLocal(&it.to_string(), &it.help()));
            }
            Failure::Unreadable(reason) => {
                let location = tag.get("schemaLocation").or(tag.get("namespace"));
                let (location, reason) = (location.unwrap_or_default(), reason.to_string());
                self.problems.report(tag.place, Error::Unreadable(location, &reason));
            }
        }
    }

    /// The file that `location` names in the file `from`.
    fn open(&mut self, location: &str, from: usize) -> Result<usize, Failure> {
        let (File { path, name, .. }, locator) = (&self.set.files[from], &self.loader.locator);
        let found = locator.locate(location, path).map_err(Failure::NotLocal)?;
        let name = locator.locate(location, name).ok();
        self.open_path(&found, name)
    }

    /// A file is read once, whichever of its paths leads to it.
    fn open_path(&mut self, path: &Path, name: Option<PathBuf>) -> Result<usize, Failure> {
        let real_path = self.loader.real_path;
        let path = real_path(&without_detours(path));
        if let Some(known) = self.paths.get(&path) {
            return Ok(*known);
        }
        let text = (self.loader.read)(&path).map_err(Failure::Unreadable)?;
        // Beyond a link, the same steps can lead to another file.
        let name = name.map(|it| without_detours(&it)).filter(|it| real_path(it) == path);
        let file =
            self.add_file(&Source { path: path.clone(), text }, name.unwrap_or(path.clone()));
        self.paths.insert(path, file);
        Ok(file)
    }

    fn add_file(&mut self, source: &Source, name: PathBuf) -> usize {
        let (file, version) = (self.set.files.len(), self.set.version);
        let (text, names) = (source.without_declaration(), NameTable::default());
        let problems = &mut self.problems;
        let root = match document::parse(&text, &names) {
            Ok(tree) => Reader { tree: &tree, file, version, problems, ids: HashSet::new() }.root(),
            Err(error) => {
                let place = Place { file, offset: offset(&text, error.place.unwrap_or((1, 1))) };
                problems.report(place, Error::Malformed(&content::resolved(&error.message, false)));
                None
            }
        };
        if let Some((root, true)) = &root {
            self.set.has_left_out = true;
            let version = if version == Version::V1_0 { "1.0" } else { "1.1" };
            self.problems.warn(root.place, Error::LeftOut(version));
        }
        let root = root.map(|it| Rc::new(it.0));
        let imports = root.iter().flat_map(|it| &it.children).filter(|it| it.name == "import");
        let imports = imports.map(|it| it.get("namespace").unwrap_or_default().into()).collect();
        self.set.files.push(File { path: source.path.clone(), name, text, root, imports });
        file
    }

    /// The number of `file` as a document for `target`, or else for its own namespace.
    fn document(
        &mut self,
        file: usize,
        target: Option<String>,
        overrides: Overrides,
        import: Option<usize>,
    ) -> Option<usize> {
        let root = self.set.files[file].root.clone()?;
        let target = target.or(root.get("targetNamespace").map(Into::into)).unwrap_or_default();
        let places = overrides.values().map(|it| it.place).collect();
        let documents = &mut self.set.documents;
        Some(*self.numbers.entry((file, target.clone(), places)).or_insert_with(|| {
            documents.push(Document { root, target, overrides, links: Vec::new(), import });
            documents.len() - 1
        }))
    }
}

fn offset(text: &str, (line, column): (usize, usize)) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    start + text[start..].chars().take(column.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
}
