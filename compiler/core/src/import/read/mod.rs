//! From a schema's files to its [model](super::model).

mod conditions;
mod embedded;
mod files;
mod instructions;
mod parameters;
mod passages;
mod patterns;
mod tag;
mod value_templates;
mod xslt;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::Path;

pub use self::embedded::holders;
use self::files::Files;
use self::parameters::Parameters;
use self::tag::Tag;
use self::tag::Vocabulary::{Schematron, Xslt};
use super::model::{Lost, Phase, Schema, Variable};
use super::xslt::DEFAULT_MODE;
use super::{Checked, MISSING_PATTERN, MOST_HINTS, ReadText};
use crate::diagnostic::{Diagnostic, nearest};
use crate::locator::Locator;
use crate::schema::Source;
use crate::source::{Sources, Span};
use crate::syntax::tree::Word;

/// Where a schema stands.
pub enum Input<'a> {
    File(&'a Path),
    Embedded { holders: &'a [Source], faulty: &'a [Span] },
}

/// `None` if nothing can be made of it. Parts that have an error are left out.
pub fn schema(
    input: Input<'_>,
    read: ReadText<'_>,
    locator: &Locator<'_>,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Schema> {
    let mut files = Files::new(read, locator, sources);
    let root = match input {
        Input::File(path) => files.schema(path).map(Some),
        Input::Embedded { holders, faulty } => Ok(files.gathered(holders, faulty)),
    };
    let lost = Lost { include: !files.errors.is_empty(), ..Lost::default() };
    diagnostics.append(&mut files.errors);
    let root = root.map_err(|error| diagnostics.push(error)).ok()??;
    let mut reader = Reader {
        schema: Schema { lost, in_place: files.in_place, ..Schema::default() },
        diagnostics,
        is_old: files.is_old,
        declared: Declared::of(&root),
        parts: 0,
        has_borrowed_a_rule: false,
    };
    // Under another binding, the tests are not XPath.
    let has_xpath = reader.noting(&root, |this| this.binding(&root));
    reader.root(&root);
    (has_xpath && reader.parts <= MOST_PARTS).then_some(reader.schema)
}

/// Abstract rules that each extend the next twice would otherwise fill the memory.
const MOST_PARTS: usize = 200_000;

struct Reader<'t> {
    schema: Schema,
    diagnostics: &'t mut Vec<Diagnostic>,
    is_old: bool,
    declared: Declared<'t>,
    /// How many parts of rules have been written out.
    parts: usize,
    has_borrowed_a_rule: bool,
}

type ById<'t> = HashMap<&'t str, &'t Tag>;

/// What an id can refer to.
struct Declared<'t> {
    abstract_patterns: ById<'t>,
    /// Those of `rules` elements and of the schema itself, which serve every pattern.
    shared_rules: ById<'t>,
    /// Those of all patterns.
    abstract_rules: ById<'t>,
    diagnostics: ById<'t>,
    properties: ById<'t>,
    /// The schema's `xml:lang`, and that which each diagnostic has from the element around it.
    language: Option<&'t str>,
    languages: HashMap<&'t str, &'t str>,
}

impl<'t> Declared<'t> {
    fn of(root: &'t Tag) -> Self {
        let inside = |outer, inner| root.called(outer).flat_map(move |it| it.called(inner));
        Self {
            abstract_patterns: by_id(
                root.children().filter(|it| it.is_abstract() && !it.is("rule")),
            ),
            shared_rules: by_id(
                inside("rules", "rule").chain(root.called("rule").filter(|it| it.is_abstract())),
            ),
            abstract_rules: by_id(inside("pattern", "rule").filter(|it| it.is_abstract())),
            diagnostics: by_id(inside("diagnostics", "diagnostic")),
            properties: by_id(inside("properties", "property")),
            language: root.token("xml:lang"),
            languages: (root.called("diagnostics"))
                .flat_map(|all| {
                    all.children().filter_map(|it| it.token("id").zip(all.token("xml:lang")))
                })
                .collect(),
        }
    }
}

/// The first of each id.
fn by_id<'t>(tags: impl Iterator<Item = &'t Tag>) -> ById<'t> {
    let mut found = HashMap::new();
    for (id, tag) in tags.filter_map(|tag| Some((tag.token("id")?, tag))) {
        found.entry(id).or_insert(tag);
    }
    found
}

impl<'t> Reader<'t> {
    fn root(&mut self, root: &'t Tag) {
        self.schema.version = root.token("schemaVersion").map(str::to_owned);
        for child in root.children() {
            self.noting(child, |this| this.top_level(child, root));
        }
        keep_last(&mut self.schema.variables, self.diagnostics);
        drop_repeated_phases(&mut self.schema.phases, self.diagnostics);
        self.noting(root, |this| this.default_phase(root));
        let patterns = by_id(root.children().filter(|it| it.is("pattern") || it.is("group")));
        for active in self.schema.phases.iter().flat_map(|phase| &phase.active) {
            if patterns.get(active.text.as_str()).is_none_or(|it| it.is_abstract()) {
                let known = self.schema.patterns.iter().filter_map(|it| it.labels.id.as_deref());
                let error = self.unknown("pattern", active, known);
                self.diagnostics
                    .extend(error.map(|it| Diagnostic { warning: Some(MISSING_PATTERN), ..it }));
            }
        }
        if self.schema.patterns.is_empty() && !self.diagnostics.iter().any(Diagnostic::is_error) {
            let error =
                Diagnostic::error(root.span, "this schema has no pattern, so it checks nothing");
            self.diagnostics.push(error.help("add a pattern that is not abstract"));
        }
    }

    /// Keeps the error of reading `tag`, so that one run shows them all. Tells whether there was none.
    fn noting(&mut self, tag: &Tag, read: impl FnOnce(&mut Self) -> Checked<()>) -> bool {
        let Err(error) = read(self) else { return true };
        self.diagnostics.push(error);
        self.lose(tag);
        false
    }

    /// Notes the names that `tag` and its children would have declared.
    fn lose(&mut self, tag: &Tag) {
        let tags = [tag].into_iter().chain(tag.children().filter(|it| it.is("let")));
        let names = tags.flat_map(|tag| ["name", "id", "prefix"].map(|it| tag.token(it)));
        self.schema.lost.names.extend(names.flatten().map(str::to_owned));
    }

    /// The error for an `id` that nothing has, unless an earlier error is the reason.
    fn unknown<'k>(
        &self,
        what: &str,
        id: &Word,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Option<Diagnostic> {
        if self.schema.lost.has(&id.text) {
            return None;
        }
        let meant = (self.diagnostics.len() < MOST_HINTS).then(|| nearest(&id.text, known));
        let help = match meant.flatten() {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "declare it, or include the file that does".to_owned(),
        };
        Some(Diagnostic::error(id.span, format!("there is no {what} `{}`", id.text)).help(help))
    }

    fn binding(&mut self, root: &Tag) -> Checked<()> {
        let binding = root.token("queryBinding").unwrap_or("xslt");
        self.schema.is_xpath2 = match binding.to_ascii_lowercase().as_str() {
            "xslt" | "xslt1" | "exslt" | "xpath" => false,
            "xslt2" | "xslt3" | "xpath2" | "xpath3" | "xpath31" => true,
            _ => {
                let message = format!("the query binding `{binding}` is not supported");
                let error = Diagnostic::error(root.required("queryBinding")?.span, message);
                return Err(error.help("the bindings are xslt, xslt2 and xslt3"));
            }
        };
        Ok(())
    }

    fn default_phase(&mut self, root: &Tag) -> Checked<()> {
        if root.token("defaultPhase").is_some_and(|it| it != "#ALL") {
            let id = root.required_token("defaultPhase")?;
            let known = || self.schema.phases.iter().map(|it| it.id.text.as_str());
            if known().all(|it| it != id.text) {
                return self.unknown("phase", &id, known()).map_or(Ok(()), Err);
            }
            self.schema.default_phase = Some(id.text);
        }
        Ok(())
    }

    fn top_level(&mut self, tag: &'t Tag, root: &Tag) -> Checked<()> {
        let none = &Parameters::default();
        match tag.kind() {
            (Schematron, "title") if self.schema.title.is_none() => {
                self.schema.title = Some(tag.text())
            }
            (Schematron, "p") => self.schema.remarks.push(tag.text()),
            (Schematron, "ns") => {
                let uri = tag.required("uri")?.text.trim().to_owned();
                self.schema.prefixes.push((tag.required_token("prefix")?, uri));
            }
            (Schematron, "let" | "param") | (Xslt, "variable" | "param") => {
                self.schema.variables.push(xslt::variable(tag, none)?);
            }
            (Schematron, "phase") => self.phase(tag)?,
            (Schematron, "pattern" | "group") if tag.is_abstract() => {}
            (Schematron, "pattern" | "group") => self.pattern(tag)?,
            (Schematron, "diagnostics" | "properties" | "rules") => {}
            (Schematron, "rule") if tag.is_abstract() => {}
            (Schematron, "rule") => {
                let message = "this rule stands outside any pattern, so it never applies";
                let warning = Diagnostic::error(tag.span, message).help("move it into a pattern");
                self.diagnostics.push(Diagnostic { warning: Some("stray-rule"), ..warning });
            }
            _ => self.declaration(tag, root)?,
        }
        Ok(())
    }

    /// What XSLT declares for the whole schema, wherever it stands.
    fn declaration(&mut self, tag: &Tag, parent: &Tag) -> Checked<()> {
        match tag.kind() {
            (Xslt, "key") => self.schema.keys.push(xslt::key(tag)?),
            (Xslt, "function") => self.schema.functions.push(xslt::function(tag)?),
            (Xslt, "template") => self.schema.templates.push(xslt::template(tag)?),
            (Xslt, "mode") => {
                let name = tag.expanded(tag.token("name").unwrap_or(DEFAULT_MODE));
                self.schema.modes.extend(tag.token("on-no-match").map(|it| (name, it.to_owned())));
            }
            // These change only the output, or what is refused where it is used.
            (Xslt, "output" | "attribute-set" | "character-map" | "namespace-alias") => {}
            (Xslt, "preserve-space" | "accumulator" | "global-context-item") => {}
            (Xslt, "decimal-format") if tag.token("name").is_some() => {}
            (Xslt, "strip-space" | "import-schema" | "decimal-format") => {
                let message = format!("`{}` has no effect here", tag.shown());
                let warning =
                    Diagnostic::error(tag.span, message).help("see that no test depends on it");
                self.diagnostics.push(Diagnostic { warning: Some("ignored-xslt"), ..warning });
            }
            _ => tag.pass_over(parent)?,
        }
        Ok(())
    }

    fn phase(&mut self, tag: &Tag) -> Checked<()> {
        tag.refuse_attribute("from", "put the condition in the contexts of the rules")?;
        tag.refuse_attribute("when", "choose the phase with --phase")?;
        let mut phase =
            Phase { id: tag.required_token("id")?, variables: Vec::new(), active: Vec::new() };
        for child in tag.children() {
            self.noting(child, |_| {
                match child.kind() {
                    (Schematron, "let") => {
                        phase.variables.push(xslt::variable(child, &Parameters::default())?)
                    }
                    (Schematron, "active") => phase.active.push(child.required_token("pattern")?),
                    _ => child.pass_over(tag)?,
                }
                Ok(())
            });
        }
        keep_last(&mut phase.variables, self.diagnostics);
        self.schema.phases.push(phase);
        Ok(())
    }
}

/// Keeps the last variable of each name.
fn keep_last(all: &mut Vec<Variable>, diagnostics: &mut Vec<Diagnostic>) {
    // A stylesheet may replace the variables of one that it imports.
    let of_schematron = all.iter().filter(|it| !it.is_xslt).map(|it| &it.name);
    warn_of_repeats(of_schematron, diagnostics);
    let mut seen = HashSet::new();
    all.reverse();
    all.retain(|it| seen.insert(it.name.text.clone()));
    all.reverse();
}

fn warn_of_repeats<'w>(names: impl Iterator<Item = &'w Word>, diagnostics: &mut Vec<Diagnostic>) {
    let mut places = HashMap::new();
    for name in names {
        if let Some(first) = places.insert(&name.text, name.span).filter(|it| *it != name.span) {
            let warning = declared_twice(name, first);
            let warning = warning.help("this one hides the other. Give it another name");
            diagnostics.push(Diagnostic { warning: Some("repeated-variable"), ..warning });
        }
    }
}

/// Keeps the first of each id, and reports the others.
fn drop_repeated_phases(all: &mut Vec<Phase>, diagnostics: &mut Vec<Diagnostic>) {
    let mut places = HashMap::new();
    all.retain(|it| match places.entry(it.id.text.clone()) {
        Entry::Vacant(place) => {
            place.insert(it.id.span);
            true
        }
        Entry::Occupied(first) => {
            let error = declared_twice(&it.id, *first.get());
            diagnostics.push(error.help("remove one of them, or give it another name"));
            false
        }
    });
}

fn declared_twice(name: &Word, first: Span) -> Diagnostic {
    let error = Diagnostic::error(name.span, format!("`{}` is declared twice", name.text));
    error.related(first, "first declared here")
}
