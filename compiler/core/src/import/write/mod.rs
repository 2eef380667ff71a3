//! Words a schema as rules. XPath stays XPath, but for the names that it uses and for those of its
//! operators that mean exactly the same in the rules.

mod conditions;
mod contexts;
mod files;
mod functions;
mod instructions;
mod keys;
mod library;
mod lists;
mod lookup;
mod loops;
mod matching;
mod messages;
mod names;
mod outline;
mod overlap;
mod paths;
mod patterns;
mod phases;
mod queries;
mod rivals;
mod selection;
mod spelling;
mod templates;
mod types;
mod variables;

use std::collections::{HashMap, HashSet};

use self::functions::Callable;
use self::library::Declarations;
use self::lists::Lists;
use self::names::Names;
use self::selection::Selection;
use self::spelling::{one_line, quoted};
use self::templates::Templates;
use self::variables::{Globals, Scope};
use super::model::Schema;
use super::places::Draft;
use super::xslt::may_give_text;
use super::{MISSING_PATTERN, ReadText, Request};
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};

/// The rules and their ids. The first of `sources` is the rule file to be, and the second the schema's main file.
pub fn rules(
    schema: &Schema,
    request: &Request<'_>,
    read: ReadText<'_>,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Draft, Vec<String>) {
    let mut names = Names::new(sources);
    let mut writer = Writer {
        schema,
        read,
        sources,
        templates: Templates::new(schema, sources),
        has_text_nodes: schema
            .functions
            .iter()
            .any(|it| it.kind.is_none() && may_give_text(&it.body)),
        declarations: Declarations::default(),
        diagnostics,
        globals: Globals::new(schema, &mut names),
        names,
        scope: Scope::default(),
        prefixes: Vec::new(),
        functions: HashMap::new(),
        unnamed_functions: HashSet::new(),
        keys: HashMap::new(),
        lists: Lists::default(),
        subject: String::new(),
        names_documents: sources
            .files
            .iter()
            .any(|it| it.text.contains("document(") || it.text.contains("doc(")),
        definitions: Draft::default(),
        writes_empty_rules: request.is_for_run,
    };
    writer.declare_prefixes();
    writer.declare_functions();
    writer.write_globals();
    writer.write_functions();
    let ids = phases::rule_ids(schema, request);
    let mut selection = Selection::of(schema, &ids, request);
    let patterns = writer.patterns(&ids, selection.as_mut());
    let mut body = std::mem::take(&mut writer.lists.draft);
    body.append(std::mem::take(&mut writer.globals.draft));
    body.append(std::mem::take(&mut writer.definitions));
    let mut body = writer.needed(body, patterns.text(), selection.is_some());
    writer.demand_patterns(request);
    body.append(patterns);
    body.append(phases::declarations(schema, &ids, selection.as_ref()));
    let mut draft = writer.heading(&body);
    draft.append(body);
    draft.is_partial = selection.is_some();
    draft.schema = Some(outline::schema(schema, &ids));
    (draft, ids.of_patterns.concat())
}

struct Writer<'s> {
    schema: &'s Schema,
    read: ReadText<'s>,
    sources: &'s Sources,
    templates: Templates,
    /// Whether a function may give a text that XSLT would have as a node.
    has_text_nodes: bool,
    declarations: Declarations,
    diagnostics: &'s mut Vec<Diagnostic>,
    names: Names,
    globals: Globals<'s>,
    scope: Scope,
    /// As (prefix, URI, where it is declared or first used).
    prefixes: Vec<(String, String, Span)>,
    /// By namespace, local name and number of parameters.
    functions: HashMap<(String, String, usize), Callable>,
    /// The functions that were refused for their name.
    unnamed_functions: HashSet<&'s str>,
    /// The definitions written for keys, by the key's name and whether they take a node.
    keys: HashMap<(String, bool), Option<String>>,
    lists: Lists,
    /// The rule or variable being written, after which its code lists are named.
    subject: String,
    /// Whether a path may lead into another document.
    names_documents: bool,
    definitions: Draft,
    writes_empty_rules: bool,
}

impl Writer<'_> {
    fn heading(&self, body: &Draft) -> Draft {
        let mut draft = Draft::default();
        let name = self.sources.files[1].path.file_name().unwrap_or_default().to_string_lossy();
        draft.remark(&format!("Imported from {name}."));
        self.schema.remarks.iter().for_each(|remark| draft.remark(remark));
        draft.line("");
        if let Some(title) = &self.schema.title {
            draft.line(&format!("TITLE {}", quoted(&one_line(title))));
        }
        if self.schema.is_xpath2 {
            draft.line("XPATH 2");
        }
        draft.line("LENIENT PATHS\n");
        // A prefix may follow a `-` or a number at once, so each ending of a word counts.
        let lengths: HashSet<usize> = self.prefixes.iter().map(|it| it.0.len()).collect();
        let lengths = Vec::from_iter(lengths);
        let mut used = HashSet::new();
        for before in body.text().split(':') {
            used.extend(
                lengths.iter().filter_map(|it| before.get(before.len().checked_sub(*it)?..)),
            );
        }
        for (prefix, uri, span) in self.prefixes.iter().filter(|it| used.contains(&*it.0)) {
            draft.mark(*span).line(&format!("NAMESPACE {prefix} = {}", quoted(uri)));
        }
        draft
    }

    fn declare_prefixes(&mut self) {
        for (prefix, uri) in &self.schema.prefixes {
            self.declare_prefix(&prefix.text, uri, prefix.span);
        }
    }

    fn declare_prefix(&mut self, prefix: &str, uri: &str, span: Span) {
        match self.prefixes.iter().find(|(known, ..)| known == prefix) {
            None => self.prefixes.push((prefix.to_owned(), uri.to_owned(), span)),
            Some((_, same, _)) if same == uri => {}
            Some((_, other, first)) => {
                let message = format!("the prefix `{prefix}` stands for two namespaces");
                let error =
                    Diagnostic::error(span, message).related(*first, format!("here it is {other}"));
                self.diagnostics.push(error.help("give one of them another prefix"));
            }
        }
    }

    /// A pattern that is missing is an error if the run has chosen a phase that names it.
    fn demand_patterns(&mut self, request: &Request<'_>) {
        let default = self.schema.default_phase.as_deref();
        let chosen = request.phase.and_then(|it| if it == "#DEFAULT" { default } else { Some(it) });
        let phases = self.schema.phases.iter().filter(|it| Some(&*it.id.text) == chosen);
        let places = HashSet::<Span>::from_iter(phases.flat_map(|it| &it.active).map(|it| it.span));
        for diagnostic in self.diagnostics.iter_mut() {
            let is_needed = diagnostic.span.is_some_and(|it| places.contains(&it));
            diagnostic.warning.take_if(|it| *it == MISSING_PATTERN && is_needed);
        }
    }

    fn refuse(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(span, message).help(help));
    }
}
