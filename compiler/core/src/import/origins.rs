//! Leads from the imported rule files of a program back to their Schematron files.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use checkxml_runtime_core::base::content::clipped;
use checkxml_runtime_core::outline::Outline;
use checkxml_runtime_core::outline::schematron::{Element, Schema};

use super::{Import, Places};
use crate::files::Files;
use crate::schema::rng::compact::Origins;
use crate::source::{Sources, Span, Word};

/// By the number of the rule file.
#[derive(Default)]
pub struct Imports(BTreeMap<usize, Imported>);

struct Imported {
    /// They count the files as the import did: the rules are 0, and the schema's follow.
    places: Places,
    /// The schema's files among the program's sources.
    files: Range<usize>,
    translated: HashMap<usize, Origins>,
}

impl Imports {
    /// Hands the sources and diagnostics of `import`, whose rules are the source `module`, to `files`.
    pub fn add(&mut self, module: usize, import: Import, files: &mut Files<'_>) {
        let start = files.sources.files.len();
        files.sources.files.extend(import.sources.files.into_iter().skip(1));
        let imported = Imported {
            places: import.places,
            translated: import.translated,
            files: start..files.sources.files.len(),
        };
        for mut diagnostic in import.diagnostics {
            diagnostic.move_spans(|span| imported.origin(span));
            files.diagnostics.push(diagnostic);
        }
        self.0.insert(module, imported);
    }

    /// The attribute or element that a part of imported rules comes from. Any other place stays.
    pub fn origin(&self, span: Span) -> Span {
        self.0.get(&span.file).map_or(span, |it| it.origin(Span { file: 0, ..span }))
    }

    /// The schema's name for the variable that imported rules declare at `name`.
    pub fn variable(&self, name: Span) -> Option<Word> {
        let imported = self.0.get(&name.file)?;
        let Word { text, span } = imported.places.variables.get(&name.start)?;
        Some(Word { text: text.clone(), span: imported.origin(*span) })
    }

    /// The sources that the rule file `module` was imported from, the main one first.
    pub fn files_of(&self, module: usize) -> Range<usize> {
        self.0.get(&module).map_or(0..0, |it| it.files.clone())
    }

    /// Whether some rules are only those that one phase needs.
    pub fn is_partial(&self) -> bool {
        self.0.values().any(|it| it.places.is_partial)
    }

    /// Makes findings name and quote the lines of the schemas, and tells reports what the schemas say.
    pub fn move_sites(&self, outline: &mut Outline, sources: &Sources) {
        let named = sources.files.iter().skip(outline.files.len());
        outline.files.extend(named.map(|it| sources.relative(&it.path)));
        let schema = |(module, it): (&usize, &Imported)| {
            Some(Schema { rule_set: *module, ..it.places.schema.clone()? })
        };
        outline.schemas = self.0.iter().filter_map(schema).collect();
        // Counting on from the last site keeps a schema that is all on one line from being slow.
        let mut last = (Span::default(), (0, 0));
        for site in outline.sites.iter_mut().filter(|it| self.0.contains_key(&it.file)) {
            let start = sources.files[site.file].offset(site.line, site.column);
            site.schematron = self.0[&site.file].places.statements.get(&start).cloned();
            if let Some(Element::Rule(rule)) = &mut site.schematron {
                rule.pattern.0 = outline.schemas.partition_point(|it| it.rule_set < site.file);
            }
            let origin = self.origin(Span { file: site.file, start, end: start });
            let file = &sources.files[origin.file];
            let since =
                file.text.get(last.0.start..origin.start).filter(|_| last.0.file == origin.file);
            let (line, column) = match since.filter(|it| !it.contains('\n')) {
                Some(since) => (last.1.0, last.1.1 + since.chars().count()),
                None => file.place(origin.start),
            };
            (site.file, site.line, site.column) = (origin.file, line, column);
            last = (origin, (line, column));
            site.source = clipped(file.line(site.line), 300).into_owned();
        }
    }
}

impl Imported {
    /// `span` counts the files as the import did.
    fn origin(&self, span: Span) -> Span {
        let origin = self.places.origin(span);
        let Range { start, end } = match self.translated.get(&origin.file) {
            Some(origins) => origins.of(origin.start),
            None => origin.start..origin.end,
        };
        Span { file: self.files.start + origin.file.saturating_sub(1), start, end }
    }
}
