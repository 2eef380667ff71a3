//! Reads and parses the files that are given, and all that they use. Schematron is imported as a
//! rule file, and another schema is taken for rules that only name it.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use checkxml_runtime_core::document::language::Language;

use super::{Driver, embedded};
use crate::analysis::Parsed;
use crate::diagnostic::{Diagnostic, nearest};
use crate::files::Files;
use crate::hir::Module;
use crate::import::{self, Import, Imports, Request};
use crate::libraries::LIBRARIES;
use crate::schema::{Source, foreign};
use crate::source::{Span, Word, without_detours};
use crate::syntax::tree::Item;
use crate::syntax::{self, MAX_NESTING};

pub(super) struct Loader<'f, 'r> {
    driver: &'f Driver<'r>,
    pub files: &'f mut Files<'r>,
    /// Numbered as their sources are, so the main file is the first.
    pub modules: Vec<Parsed>,
    /// By real path.
    numbers: HashMap<PathBuf, usize>,
    /// The chain of `USE`s that leads to the file being read.
    open: Vec<usize>,
    /// By module. Their own files become sources only after the last module has.
    imports: Vec<(usize, Import)>,
    /// Of the rules of those.
    ids: HashSet<String>,
}

impl<'f, 'r> Loader<'f, 'r> {
    pub fn new(driver: &'f Driver<'r>, files: &'f mut Files<'r>) -> Self {
        let (modules, numbers, open, imports, ids) = Default::default();
        Self { driver, files, modules, numbers, open, imports, ids }
    }

    /// Loads `main`, and the files that the driver adds to it.
    pub fn load_given(&mut self, main: &Path) {
        let driver = self.driver;
        let paths = [main].into_iter().chain(driver.with.iter().map(PathBuf::as_path));
        let given = Vec::from_iter(paths.filter_map(|it| Some((it, self.read_given(it)?))));
        if !self.files.diagnostics.is_empty() {
            return;
        }
        // A PHASE or an EXAMPLE may name any rule of a Schematron file.
        let has_chk = given.iter().any(|(_, (language, _))| *language == Language::Chk);
        let phase = driver.phase.as_deref().filter(|_| !has_chk);
        for (path, (language, text)) in given {
            if self.known(path).is_some() {
                continue;
            }
            let file_name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
            let module = self.own_set(match self.modules.is_empty() {
                true => file_name.to_string(),
                false => self.files.sources.relative(path),
            });
            match language {
                Language::Chk => self.load(path, &text, module),
                Language::Schematron => self.import(path, phase, module),
                Language::Xsd | Language::Rng | Language::Rnc | Language::Dtd => {
                    let file = self.add(path, &text, module);
                    let span = Span { file, start: 0, end: 0 };
                    let name = Word { text: file_name.into_owned(), span };
                    self.modules[file].items.push(Item::Schema(name));
                    file
                }
            };
        }
    }

    /// Adds the Schematron that stands in `documents`, which are the files of one schema.
    pub fn load_embedded(&mut self, documents: Vec<Source>) {
        let locator = self.files.locator.clone();
        let (documents, compact) = embedded::in_xml(documents);
        for group in import::holders(documents) {
            let home = &group[0].path;
            let request = Request::new(home, &locator, &self.ids);
            if let Some(mut import) = embedded::import(&group, &request, self.files) {
                embedded::lead_back(&mut import, &compact);
                let module = self.own_set(self.files.sources.relative(home));
                self.add_import(home, import, Module { is_embedded: true, ..module });
            }
        }
    }

    /// The modules, and the ways back from those that were imported.
    pub fn finish(self) -> (Vec<Parsed>, Imports) {
        let mut imports = Imports::default();
        for (module, import) in self.imports {
            imports.add(module, import, self.files);
        }
        (self.modules, imports)
    }

    fn read_given(&mut self, path: &Path) -> Option<(Language, String)> {
        let is_xml = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("xml"));
        let text = self.files.text(path);
        let name = path.to_string_lossy();
        if let Some(error) = text.as_ref().ok().and_then(|it| foreign::error(&name, it, None)) {
            self.files.diagnostics.push(error);
            return None;
        }
        let message = match text.map(|text| (Language::of(path, &text), text)) {
            // Errors that quote a document as if it were rules would only confuse.
            Ok((None, text)) if is_xml && text.trim_start().starts_with('<') => format!(
                "{} holds no rules: name the .chk file or the schema first, then the documents",
                path.display()
            ),
            Ok((language, text)) => return Some((language.unwrap_or(Language::Chk), text)),
            Err(cause) => format!("cannot read `{}`: {cause}", path.display()),
        };
        self.files.diagnostics.push(Diagnostic::error(None, message));
        None
    }

    fn known(&self, path: &Path) -> Option<usize> {
        self.numbers.get(&self.driver.real_path(path)).copied()
    }

    /// The next module, as the head of a rule set.
    fn own_set(&self, name: String) -> Module {
        Module { name, rule_set: self.modules.len(), ..Module::default() }
    }

    fn add(&mut self, path: &Path, text: &str, module: Module) -> usize {
        if module.library.is_none() {
            self.numbers.entry(self.driver.real_path(path)).or_insert(self.modules.len());
        }
        self.modules.push(Parsed { module, items: Vec::new() });
        self.files.sources.add(path.to_owned(), text)
    }

    fn import(&mut self, path: &Path, phase: Option<&str>, module: Module) -> usize {
        let (is_alone, locator) = (self.driver.with.is_empty(), self.files.locator.clone());
        let request = Request { phase, is_alone, ..Request::new(path, &locator, &self.ids) };
        let import = import::import(path, &request, &mut |path| self.files.text(path));
        self.add_import(path, import, module)
    }

    fn add_import(&mut self, path: &Path, mut import: Import, module: Module) -> usize {
        let file = self.load(path, &import.rules, Module { is_imported: true, ..module });
        self.ids.extend(std::mem::take(&mut import.ids));
        self.imports.push((file, import));
        file
    }

    fn load(&mut self, path: &Path, text: &str, module: Module) -> usize {
        let file = self.add(path, text, module);
        let items =
            syntax::parse(file, &self.files.sources.files[file].text, &mut self.files.diagnostics);
        self.open.push(file);
        for item in &items {
            let (name, used) = match item {
                Item::UseFile(name) => (name, self.use_file(name)),
                Item::UseLibrary(name) => (name, self.use_library(name)),
                _ => continue,
            };
            // The names of imported rules are the importer's, so they stay their own.
            let seen = used.filter(|it| !self.modules[*it].module.is_imported);
            let further = seen.map(|it| self.modules[it].module.uses.clone()).unwrap_or_default();
            let module = &mut self.modules[file].module;
            module.uses.extend(further.into_iter().chain(seen));
            module.imports.push((name.clone(), used));
        }
        self.open.pop();
        self.modules[file].items = items;
        file
    }

    fn use_file(&mut self, name: &Word) -> Option<usize> {
        let (path, text) = self.files.named(name)?;
        if let Some(error) = foreign::error(&name.text, &text, Some(name.span)) {
            self.files.diagnostics.push(error);
            return None;
        }
        let language = match Language::of(&path, &text) {
            // A rule file may hold nothing but an XSD.
            Some(Language::Xsd) if Language::of_ending(&path) != Some(Language::Xsd) => None,
            language => language,
        };
        let known = self.known(&path);
        let start = known.map(|known| self.open.iter().position(|it| *it == known));
        let (message, help) = match (start, language.unwrap_or(Language::Chk)) {
            (_, Language::Xsd | Language::Rng | Language::Rnc | Language::Dtd) => {
                ("USE takes a rule file, and this is a schema".to_owned(), "write SCHEMA instead")
            }
            (Some(None), _) => return known,
            (Some(Some(start)), _) => {
                let circle = self.open[start..]
                    .iter()
                    .chain(&known)
                    .map(|it| self.modules[*it].module.name.as_str());
                let circle = circle.collect::<Vec<_>>().join(" uses ");
                (
                    format!("these files use each other in a cycle: {circle}"),
                    "move what they share to a file of its own",
                )
            }
            (None, _) if self.open.len() >= MAX_NESTING => (
                format!("files use each other more than {MAX_NESTING} deep"),
                "use them all from the main file",
            ),
            (None, language) => {
                let user = &self.modules[name.span.file].module;
                let folder = Path::new(&user.name).parent().unwrap_or(Path::new(""));
                let shown = without_detours(&folder.join(&name.text));
                let module = self.own_set(shown.to_string_lossy().replace('\\', "/"));
                return Some(match language {
                    Language::Schematron => self.import(&path, None, module),
                    _ => self.load(&path, &text, Module { rule_set: user.rule_set, ..module }),
                });
            }
        };
        self.files.diagnostics.push(Diagnostic::error(name.span, message).help(help));
        None
    }

    fn use_library(&mut self, name: &Word) -> Option<usize> {
        let Some((library, text)) = LIBRARIES.iter().find(|(known, _)| *known == name.text) else {
            let names = LIBRARIES.map(|(name, _)| name);
            let help = match nearest(&name.text, names) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!(
                    "the libraries are {}; a file's name stands in quotes",
                    names.join(", ")
                ),
            };
            let error =
                Diagnostic::error(name.span, format!("there is no library `{}`", name.text));
            self.files.diagnostics.push(error.help(help));
            return None;
        };
        self.modules.iter().position(|it| it.module.library == Some(library)).or_else(|| {
            self.files.absorb(text);
            let rule_set = self.modules[name.span.file].module.rule_set;
            let name = format!("(library {library})");
            let module = Module { library: Some(library), rule_set, ..self.own_set(name.clone()) };
            Some(self.load(Path::new(&name), text, module))
        })
    }
}
