//! Fills in the outline: the names, places and wordings that reports quote.

use std::collections::BTreeSet;

use checkxml_runtime_core::base::content::clipped;
use checkxml_runtime_core::document::language::NAMESPACES;
use checkxml_runtime_core::outline::{self, Expectation, Site, SiteKind};

use checkxml_runtime_core::outline::{EmbeddedFile, FileContent};

use super::Lowerer;
use crate::hir::{self, ExprKind, Module, NodeTest, Statement, StatementKind};
use crate::ir::{Expr, Program};
use crate::source::Span;

/// What the paths take for granted about a document, as it is gathered.
#[derive(Default)]
pub(super) struct Expected {
    pub roots: BTreeSet<u32>,
    pub any_root: bool,
    pub elements: BTreeSet<u32>,
    pub namespaces: BTreeSet<String>,
    pub some_check: bool,
}

impl Lowerer<'_> {
    pub(super) fn begin_outline(&mut self) {
        let (hir, outline) = (self.hir, &mut self.program.outline);
        outline.title = hir.modules.first().and_then(|it| Some(it.title.as_ref()?.text.clone()));
        outline.files = hir.modules.iter().map(|it| it.name.clone()).collect();
        let prefixes =
            |it: &Module| it.prefixes().map(|(prefix, uri)| (prefix.into(), uri.into())).collect();
        outline.prefixes = hir.modules.iter().map(prefixes).collect();
        for rule in &hir.rules {
            let (id, requirement) = (rule.id.text.clone(), rule.requirement.text.clone());
            outline.rules.push(outline::Rule { id, requirement });
        }
        for phase in &hir.phases {
            let rules = phase.rules.iter().flat_map(|(_, rules)| rules).map(|it| it.0).collect();
            let (name, is_default) = (phase.name.text.clone(), phase.is_default);
            let rule_set = hir.module(phase.name.span).rule_set;
            outline.phases.push(outline::Phase { name, rules, is_default, rule_set });
        }
        for module in 0..hir.modules.len() {
            // Schematron that is used runs as it would alone, unless a phase names a rule of it.
            let phases = outline.phases.iter().filter(|it| it.rule_set == module);
            let named = phases.flat_map(|it| &it.rules).map(|it| hir.rules[*it].id.span.file);
            let (named, mut members) = (BTreeSet::from_iter(named), hir.rule_set(module));
            members
                .retain(|it| *it == module || !hir.modules[*it].is_imported || named.contains(it));
            let rules =
                (0..hir.rules.len()).filter(|it| members.contains(&hir.rules[*it].id.span.file));
            outline.rule_sets.push(rules.collect());
        }
        outline.languages = languages(hir);
        hir.items().flat_map(|it| it.statements()).for_each(|it| self.add_sites(it));
    }

    /// Numbers the sites in the order of the text, which is the order of their findings.
    fn add_sites(&mut self, statement: &Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Check { heading, .. } => self.add_site(SiteKind::Check, span, *heading),
            StatementKind::Unique { heading, .. } => {
                self.add_site(SiteKind::Check, span, *heading);
                let sites = &mut self.program.outline.sites;
                sites.extend(sites.last().map(|it| Site { kind: SiteKind::Keys, ..it.clone() }));
            }
            StatementKind::Forall { heading, body, .. } => {
                let is_empty_rule = body.statements.is_empty() && self.hir.module(span).is_imported;
                let kind = if is_empty_rule { SiteKind::EmptyRule } else { SiteKind::Forall };
                self.add_site(kind, span, *heading)
            }
            StatementKind::If { branches, otherwise } => {
                for branch in branches {
                    self.add_site(SiteKind::If, branch.heading, branch.heading);
                    branch.body.statements.iter().for_each(|it| self.add_sites(it));
                }
                return otherwise
                    .iter()
                    .flat_map(|it| &it.statements)
                    .for_each(|it| self.add_sites(it));
            }
            StatementKind::Let(_) | StatementKind::Rule { .. } | StatementKind::Return(_) => {}
        }
        statement.inner().for_each(|it| self.add_sites(it));
    }

    fn add_site(&mut self, kind: SiteKind, place: Span, heading: Span) {
        let file = &self.sources.files[place.file];
        let (line, column) = file.place(place.start);
        let source = clipped(file.line(line), 300).into_owned();
        let (text, lenient) = (self.quoted(heading), self.hir.module(place).lenient.is_some());
        let sites = &mut self.program.outline.sites;
        self.sites.insert(place, sites.len());
        sites.push(Site {
            kind,
            file: place.file,
            line,
            column,
            text,
            source,
            lenient,
            schematron: None,
        });
    }

    /// Other rules do without, so that what is built from them does not depend on their folder.
    pub(super) fn add_files(&mut self) {
        if !self.needs_addresses {
            return;
        }
        let (hir, main) = (self.hir, self.sources.identity(&self.sources.files[0].path));
        let mut embedded = Vec::new();
        for (id, file) in hir.documents() {
            if let Expr::Reference(reference) = self.reference(id) {
                let content = FileContent::Document(reference.0);
                embedded.push(EmbeddedFile { name: file.address.clone(), content });
            }
        }
        embedded.extend(hir.texts.iter().map(|it| EmbeddedFile {
            name: it.address.clone(),
            content: it.bytes.clone().map_or(FileContent::Missing, FileContent::Bytes),
        }));
        let outline = &mut self.program.outline;
        outline.folder = main.parent().unwrap_or(&main).to_string_lossy().into_owned();
        outline.embedded = embedded;
    }

    pub(super) fn finish_outline(mut self) -> Program {
        let (outline, mut expected) = (&mut self.program.outline, self.expected);
        outline.names = self.names.iter().map(|(uri, local)| (uri.into(), local.into())).collect();
        expected.namespaces.extend(outline.prefixes.iter().flatten().map(|(_, uri)| uri.clone()));
        outline.expectation = Expectation {
            roots: expected.roots.into_iter().filter(|_| !expected.any_root).collect(),
            elements: expected.elements.into_iter().collect(),
            namespaces: expected.namespaces.into_iter().collect(),
            some_check: expected.some_check,
        };
        self.program
    }
}

/// A prefix that only serves casts, as `xs` often does, does not count.
fn languages(hir: &hir::Program) -> Vec<String> {
    let mut named = BTreeSet::new();
    let mut note =
        |uri: &str| named.extend(NAMESPACES.map(|it| it.0).into_iter().find(|it| *it == uri));
    for item in hir.items() {
        item.visit_expressions(&mut |expr| match &expr.kind {
            ExprKind::Text(text) => note(text),
            ExprKind::Steps(_, steps) => {
                for step in steps {
                    if let NodeTest::Name(name) = &step.test {
                        note(name.namespace.as_deref().unwrap_or_default());
                    }
                }
            }
            _ => {}
        });
    }
    named.into_iter().map(str::to_owned).collect()
}
