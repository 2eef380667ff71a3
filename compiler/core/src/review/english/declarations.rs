//! Parameters, named values, definitions, code lists and phases.

use std::collections::BTreeSet;

use sha2::{Digest, Sha256};

use super::English;
use super::clause::Mood;
use super::noun::{Noun, Precedence};
use super::statements::{Home, Rules};
use crate::diagnostic::counted;
use crate::hir::{
    DataFile, DeclarationId, DeclarationKind, Definition, Dialect, Expr, Phase, StatementKind,
};
use crate::review::{Entry, Mark, Phrase, Review, Sentence};
use crate::source::Span;
use crate::types::Kind;

impl<'a> English<'a> {
    /// Fills in all that the rules declare. Of a library, that is what they use.
    pub(in crate::review) fn declare(&self, review: &mut Review) {
        let used = self.used_names();
        for (id, declaration) in self.hir.declared().filter(|it| it.1.scope.is_none()) {
            let span = declaration.name.span;
            let entries = match declaration.kind {
                _ if self.hir.module(span).library.is_some() && !used.contains(&id) => continue,
                DeclarationKind::Parameter(_) => &mut review.parameters,
                DeclarationKind::Definition(_) => &mut review.definitions,
                _ => &mut review.values,
            };
            let (name, sentences) = (self.spelt(id).to_owned(), self.declared(id));
            entries.push(Entry { name, declared: Some(span), sentences, change: None });
        }
        review.code_lists = self.data_files().into_iter().map(data_file).collect();
        review.phases = self.hir.phases.iter().map(phase).collect();
        if self.hir.heads().count() > 1 {
            for (entry, phase) in review.phases.iter_mut().zip(&self.hir.phases) {
                let file = &self.hir.modules[self.hir.module(phase.name.span).rule_set].name;
                let remark = format!("This phase chooses only among the rules of {file}.");
                entry.sentences.push(Sentence::new(remark));
            }
        }
        review.vocabulary = self.vocabulary();
    }

    /// In the order of [`Review::code_lists`].
    pub(in crate::review) fn data_files(&self) -> Vec<&'a DataFile> {
        let mut files = Vec::from_iter(&self.hir.data);
        files.sort_by_key(|it| (it.name.span.file, &it.name.text));
        files
    }

    fn used_names(&self) -> BTreeSet<DeclarationId> {
        let own = self.hir.references.iter().filter(|it| self.hir.module(it.0).library.is_none());
        let mut pending: Vec<DeclarationId> = own.map(|it| it.1).collect();
        let mut used = BTreeSet::new();
        while let Some(id) = pending.pop() {
            if used.insert(id) {
                pending.extend(&self.hir[id].uses);
            }
        }
        used
    }

    /// What a name means, and what its author says of it.
    pub(super) fn declared(&self, name: DeclarationId) -> Vec<Sentence> {
        let mut sentences = self.meaning(name);
        if let (Some(first), Some(note)) =
            (sentences.first_mut(), self.comment_above(self.hir[name].name.span))
        {
            first.children.push(Sentence::remark(format!("The author's note: {note}")));
        }
        sentences
    }

    pub(super) fn meaning(&self, name: DeclarationId) -> Vec<Sentence> {
        match &self.hir[name].kind {
            DeclarationKind::Parameter(default) => {
                let default = self.one(default).within(Precedence::Loose);
                let rest = ", unless another value is set when the checks are run.";
                self.closed(phrase![self.name(name), " is ", default, rest], Vec::new())
            }
            // A path's own `let` is worded where it stands, since it depends on the focus.
            DeclarationKind::Value(value) if value.dialect != Dialect::Rules => Vec::new(),
            DeclarationKind::Value(value) if value.ty.kind == Kind::Truth => self.stated(
                phrase![self.name(name), " is true exactly when "],
                self.condition(value),
                Mood::Is,
            ),
            DeclarationKind::Value(value) => {
                let verb = if self.is_set(name) { " stands for " } else { " is " };
                self.equated(phrase![self.name(name), verb], value, self.is_set(name))
            }
            DeclarationKind::Definition(definition) => self.definition(definition),
            DeclarationKind::Item | DeclarationKind::Argument | DeclarationKind::External => {
                Vec::new()
            }
        }
    }

    /// A sentence that starts with `lead` and ends with a value.
    pub(super) fn equated(&self, lead: Phrase, value: &Expr, is_set: bool) -> Vec<Sentence> {
        let (value, children) = self.listed_call(value).unwrap_or_else(|| {
            let noun = if is_set { self.all(value) } else { self.one(value) };
            (noun.phrase.then("."), Vec::new())
        });
        self.closed(lead.then(value), children)
    }

    fn definition(&self, definition: &Definition) -> Vec<Sentence> {
        let Definition { name, parameters, body } = definition;
        let given = (!parameters.is_empty()).then(|| {
            let given = parameters.iter().map(|it| self.named(*it));
            Noun::new(Noun::listing(given, " and "), Precedence::Tight)
        });
        let is_test = self.is_test(*name);
        let subject = match is_test {
            true => self.passing(*name, given).stated(Mood::Is).0,
            false => self.result(*name, given).phrase,
        };
        let mut steps = body.statements.iter().map(|it| &it.kind).filter(
            |it| !matches!(it, StatementKind::Let(it) if !self.hir.makes_checks(&it.value)),
        );
        let (Some(StatementKind::Return(value)), None) = (steps.next(), steps.next()) else {
            let heading = match is_test {
                true => {
                    phrase!["Whether ", subject, " is decided in steps. The first answer counts:"]
                }
                false => phrase![subject, " is worked out in steps. The first result counts:"],
            };
            return vec![Sentence::with(heading.capitalised(), self.block(body, Rules::Shown))];
        };
        let formula = match is_test {
            true => self.stated(subject.then(" exactly when "), self.condition(value), Mood::Is),
            false if matches!(value.ty.kind, Kind::List(_)) => {
                self.equated(subject.then(" stands for "), value, true)
            }
            false => self.equated(subject.then(" is "), value, false),
        };
        let mut sentences = self.with_names(formula, Home::Block(body.span));
        if !sentences[0].opens_list() {
            let names = sentences.split_off(1);
            sentences[0].children.extend(names);
        }
        sentences
    }

    /// The lines of comment right above a declaration, which often give its unit.
    fn comment_above(&self, name: Span) -> Option<String> {
        let file = &self.analysis.sources.files[name.file];
        let (line, column) = file.place(name.start);
        let before: String = file.line(line).chars().take(column - 1).collect();
        let above = (1..line).rev().map_while(|it| file.line(it).trim().strip_prefix("//"));
        let mut lines: Vec<&str> =
            above.map(str::trim).filter(|it| !it.starts_with("allow(")).collect();
        lines.reverse();
        let starts_line = ["", "PARAMETER", "DEFINITION"].contains(&before.trim());
        Some(lines.join(" ")).filter(|note| starts_line && !note.is_empty())
    }
}

fn data_file(file: &DataFile) -> Entry {
    let (name, span) = (&file.name.text, file.name.span);
    let marked = Phrase::marked(Mark::Name(span), name);
    let codes: Vec<Phrase> = file.codes().map(|it| Noun::text(it).phrase).collect();
    let sentence = if !file.is_code_list {
        let digest = Sha256::digest(file.text.replace("\r\n", "\n"));
        let digest: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
        phrase![marked, " is a reference document, with the fingerprint ", digest, "."]
    } else if codes.is_empty() {
        phrase![marked, " holds no codes."]
    } else {
        phrase![
            marked,
            " holds ",
            counted(codes.len(), "code"),
            ": ",
            Phrase::listing(codes, ", "),
            "."
        ]
    };
    let sentences = vec![Sentence::new(sentence)];
    Entry { name: name.to_owned(), declared: Some(span), sentences, change: None }
}

fn phase(Phase { name, rules, is_default }: &Phase) -> Entry {
    let ids: BTreeSet<&str> = rules.iter().map(|it| it.0.text.as_str()).collect();
    let lead = if ids.len() == 1 { " runs the rule " } else { " runs the rules " };
    let ids = Phrase::listing(ids.into_iter().map(Phrase::from), " and ");
    let marked = Phrase::marked(Mark::Name(name.span), &name.text);
    let sentence =
        phrase!["The phase ", marked, lead, ids, ", and any checks that belong to no rule."];
    let mut sentences = vec![Sentence::new(sentence)];
    sentences.extend(is_default.then(|| Sentence::new("It applies unless another is chosen.")));
    Entry { name: name.text.clone(), declared: Some(name.span), sentences, change: None }
}
