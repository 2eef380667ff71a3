//! Reads and parses the main rule file and all that it uses.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::schemas::Language;
use crate::analysis::Parsed;
use crate::diagnostic::{Diagnostic, nearest};
use crate::files::Files;
use crate::hir::Module;
use crate::import::{self, Import, Places};
use crate::libraries::LIBRARIES;
use crate::source::{Span, Word, without_detours};
use crate::syntax::tree::Item;
use crate::syntax::{self, MAX_NESTING};

/// The rule files, the main one first. Schematron is imported, and comes with the map back to its
/// lines. Another schema is taken for rules that only name it.
pub(super) fn load(
    path: &Path,
    phase: Option<&str>,
    files: &mut Files<'_>,
) -> (Vec<Parsed>, Option<Places>) {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    if import::is_schematron(path) {
        let Import { rules, places, sources, diagnostics } =
            import::import(path, path, &files.sources.folder.clone(), phase, &mut |path| {
                files.text(path)
            });
        files.diagnostics = diagnostics;
        let modules = parse(path, &rules, &name, files);
        files.sources.files.extend(sources.files.into_iter().skip(1));
        return (modules, Some(places));
    }
    let modules = match files.text(path) {
        Ok(text) if Language::of(path).is_some() => {
            let span = Span { file: files.sources.add(path.to_owned(), &text), start: 0, end: 0 };
            let items = vec![Item::Schema(Word { text: name.to_string(), span })];
            vec![Parsed { module: named(&name), items }]
        }
        Ok(text) => parse(path, &text, &name, files),
        Err(cause) => {
            let message = format!("cannot read `{}`: {cause}", path.display());
            files.diagnostics.push(Diagnostic::error(None, message));
            Vec::new()
        }
    };
    (modules, None)
}

fn parse(path: &Path, text: &str, name: &str, files: &mut Files<'_>) -> Vec<Parsed> {
    let mut loader =
        Loader { files, modules: Vec::new(), numbers: HashMap::new(), open: Vec::new() };
    loader.load(path.to_owned(), text, named(name));
    loader.modules
}

fn named(name: &str) -> Module {
    Module { name: name.to_owned(), ..Module::default() }
}

struct Loader<'f, 'r> {
    files: &'f mut Files<'r>,
    modules: Vec<Parsed>,
    numbers: HashMap<PathBuf, usize>,
    /// The chain of `USE`s that leads to the file being read.
    open: Vec<usize>,
}

impl Loader<'_, '_> {
    fn load(&mut self, path: PathBuf, text: &str, module: Module) -> usize {
        if module.library.is_none() {
            self.numbers.insert(self.files.sources.identity(&path), self.modules.len());
        }
        let file = self.files.sources.add(path, text);
        let items =
            syntax::parse(file, &self.files.sources.files[file].text, &mut self.files.diagnostics);
        self.modules.push(Parsed { module, items: Vec::new() });
        self.open.push(file);
        for item in &items {
            let (name, used) = match item {
                Item::UseFile(name) => (name, self.use_file(name)),
                Item::UseLibrary(name) => (name, self.use_library(name)),
                _ => continue,
            };
            let further = used.map(|it| self.modules[it].module.uses.clone()).unwrap_or_default();
            let module = &mut self.modules[file].module;
            module.uses.extend(further.into_iter().chain(used));
            module.imports.push((name.clone(), used));
        }
        self.open.pop();
        self.modules[file].items = items;
        file
    }

    fn use_file(&mut self, name: &Word) -> Option<usize> {
        let (path, text) = self.files.named(name)?;
        let known = self.numbers.get(&self.files.sources.identity(&path)).copied();
        let (message, help) = match known.map(|known| self.open.iter().position(|it| *it == known))
        {
            Some(None) => return known,
            Some(Some(start)) => {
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
            None if import::is_schematron(&path) => (
                "USE takes a rule file, and this is Schematron".to_owned(),
                "turn it into one with `checkxml import`",
            ),
            None if Language::of(&path).is_some() => {
                ("USE takes a rule file, and this is a schema".to_owned(), "write SCHEMA instead")
            }
            None if self.open.len() >= MAX_NESTING => (
                format!("files use each other more than {MAX_NESTING} deep"),
                "use them all from the main file",
            ),
            None => {
                let user = Path::new(&self.modules[name.span.file].module.name);
                let shown =
                    without_detours(&user.parent().unwrap_or(Path::new("")).join(&name.text));
                let module = named(&shown.to_string_lossy().replace('\\', "/"));
                return Some(self.load(path, &text, module));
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
            let name = format!("(library {library})");
            Some(self.load(
                name.clone().into(),
                text,
                Module { library: Some(library), ..named(&name) },
            ))
        })
    }
}
