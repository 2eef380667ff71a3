//! `CHECK`, and the findings that statements give.

use std::cell::RefCell;

use foldhash::HashMap;

use super::repeats::Cause;
use super::{Context, Run};
use crate::base::{Kind, Severity, content};
use crate::document::{Node, NodeRef};
use crate::options::Options;
use crate::outline::{Site, SiteKind};
use crate::run::{Draft, Drafts};
use crate::value::{Fault, Outcome, Value, details};

const FIRST_SEEN: &str = "first seen";
/// A finding gets no further details once it has this many values.
const MOST_VALUES: usize = 60;

/// The nodes that a library has found to repeat a key, each with the line of the key's first holder.
#[derive(Default)]
pub(crate) struct Repeats(pub RefCell<HashMap<NodeRef, usize>>);

/// What a finding shows. It is only gathered for a check that does not hold.
pub struct Evidence<'a> {
    severity: Severity,
    /// The texts of the message.
    passages: Vec<String>,
    pub(super) values: Vec<(String, String)>,
    /// The node after `AT`.
    subject: Option<Node<'a>>,
    first_read: Option<Node<'a>>,
    /// Whether no `FORALL` gives the finding its place.
    needs_place: bool,
}

impl<'a> Evidence<'a> {
    /// Shows an operand, if it has a value.
    pub fn value(&mut self, source: &str, operand: &dyn Fn() -> Outcome<'a>) {
        if let Ok(value) = operand() {
            self.values.push((source.to_owned(), content::marked(&value.shown_as_operand())));
        }
    }

    /// Shows what a function of [`details`] gives, but for what is shown already.
    pub fn detail(&mut self, detail: &dyn Fn() -> Outcome<'a>) {
        for text in details::or_nothing(detail()).items().iter().map(Value::string) {
            for (label, value) in details::entries(&text) {
                self.add(label, value);
            }
        }
    }

    /// Labels are keys in JSON, so one that comes again with another value is numbered.
    fn add(&mut self, label: &str, value: &str) {
        let mut key = label.to_owned();
        for number in 2..MOST_VALUES {
            let name = key.trim_start_matches('$');
            match self.values.iter().find(|(it, _)| it.trim_start_matches('$') == name) {
                Some((_, known)) if known != value => key = format!("{label} ({number})"),
                None if self.values.len() < MOST_VALUES => {
                    return self.values.push((key, value.to_owned()));
                }
                _ => return,
            }
        }
    }

    /// Names nodes that the statement reads. The first that exists is where the finding points.
    pub fn reads(&mut self, nodes: &dyn Fn() -> Outcome<'a>) {
        if self.needs_place && self.first_read.is_none() {
            let first = nodes().ok().and_then(|set| set.items().first()?.as_node());
            self.first_read = first.filter(|node| node.is_in_document() && node.parent().is_some());
        }
    }

    /// `AT`: the finding points to the first of these nodes that is in the document.
    pub fn at(&mut self, nodes: &dyn Fn() -> Outcome<'a>) {
        let Ok(set) = nodes() else { return };
        self.subject = set.items().iter().filter_map(Value::as_node).find(|it| it.is_in_document());
    }

    pub fn severity(&mut self, severity: Severity) {
        self.severity = severity;
    }

    /// Adds words to the message.
    pub fn say(&mut self, words: &str) {
        match self.passages.last_mut() {
            Some(passage) => passage.push_str(words),
            None => self.passages.push(words.to_owned()),
        }
    }

    /// Ends one text of the message, and starts the next.
    pub fn next_text(&mut self) {
        self.passages.resize(self.passages.len().max(1) + 1, String::new());
    }

    /// Adds a value to the message.
    pub fn show(&mut self, value: &dyn Fn() -> Outcome<'a>) {
        match value() {
            // A text is what the author made for the message, so it is not clipped as nodes are.
            Ok(Value::Text(text)) => self.say(&content::marked(&text)),
            Ok(value) => self.say(&content::marked(&value.shown())),
            Err(_) => self.say("(no value)"),
        }
    }
}

/// The checks that held, for a reviewer to follow.
pub(super) struct Worked {
    pub drafts: Drafts,
    /// By site and rule, since a definition's check serves every rule that calls it.
    counts: HashMap<(usize, Option<usize>), usize>,
}

impl Worked {
    const MOST_OF_A_CHECK: usize = 3;

    pub fn new() -> Self {
        Self { drafts: Drafts::new(&Options::default()), counts: HashMap::default() }
    }

    fn has_room(&mut self, site: usize, rule: Option<usize>) -> bool {
        let count = self.counts.entry((site, rule)).or_default();
        *count += 1;
        *count <= Self::MOST_OF_A_CHECK
    }
}

/// Gathers a statement's evidence.
pub type Gathering<'g, 'a> = &'g dyn Fn(&mut Evidence<'a>);

/// Why a statement gives a finding.
pub(super) enum Failure {
    False,
    /// A key that `UNIQUE` has seen before, and where.
    Repeat(String, Option<usize>),
    Fault(Fault),
}

impl<'a> Run<'a> {
    pub fn check(&self, site: usize, condition: Outcome<'a, bool>, evidence: Gathering<'_, 'a>) {
        match condition {
            Ok(true) => self.holds(site),
            Ok(false) => self.fails(site, Failure::False, evidence),
            Err(fault) => self.fails(site, Failure::Fault(fault), evidence),
        }
    }

    /// The condition of an `IF`. One that cannot be worked out is reported here.
    #[inline]
    pub fn decide(
        &self,
        site: usize,
        condition: Outcome<'a, bool>,
        evidence: Gathering<'_, 'a>,
    ) -> Outcome<'a, bool> {
        condition.map_err(|fault| {
            self.fails(site, Failure::Fault(fault), evidence);
            Fault::reported()
        })
    }

    #[inline]
    pub(super) fn holds(&self, site: usize) {
        if !self.context.get().muted {
            self.reach_a_check();
            self.held[site].set(true);
        }
    }

    #[inline]
    fn reach_a_check(&self) {
        self.reached_a_check.set(true);
        if let Some(rule) = self.context.get().rule {
            self.reached[rule].set(true);
        }
    }

    #[cold]
    pub(super) fn fails(&self, site: usize, failure: Failure, gather: Gathering<'_, 'a>) {
        let context = self.context.get();
        if context.muted || matches!(&failure, Failure::Fault(fault) if fault.is_reported()) {
            return;
        }
        self.reach_a_check();
        let (mut draft, passages) = self.draft(site, gather);
        let message = self.message(&mut draft, site, passages);
        let Site { lenient, kind, .. } = self.outline().sites[site];
        let shared = match &failure {
            Failure::Fault(fault) if lenient => Some(fault.clone()),
            _ => None,
        };
        self.word(&mut draft, site, failure, message);
        draft.cause = shared.map(|fault| Cause::of(&fault, &draft, kind == SiteKind::Forall));
        if draft.kind == Kind::Check {
            self.failed[site].set(true);
        }
        self.drafts.borrow_mut().add(draft);
    }

    /// With the option `worked`, keeps the values of a check that holds.
    #[inline]
    pub fn witness(&self, site: usize, gather: Gathering<'_, 'a>) {
        let context = self.context.get();
        let Some(worked) = self.worked.as_ref().filter(|_| !context.muted) else { return };
        if worked.borrow_mut().has_room(site, context.rule) {
            let (mut draft, _) = self.draft(site, gather);
            draft.values.retain(|(label, _)| !label.starts_with(details::NEAREST));
            worked.borrow_mut().drafts.add(draft);
        }
    }

    /// A finding with its place and values, and the texts of the statement's own message.
    fn draft(&self, site: usize, gather: Gathering<'_, 'a>) -> (Draft, Vec<String>) {
        let context = self.context.get();
        let mut evidence = Evidence {
            severity: Severity::Error,
            passages: Vec::new(),
            subject: None,
            values: Vec::new(),
            first_read: None,
            needs_place: context.node.is_none(),
        };
        self.context.set(Context { muted: true, ..context });
        gather(&mut evidence);
        self.context.set(context);
        let node = context.node.or(evidence.first_read).unwrap_or_else(|| self.tree.root_element());
        if let Some(line) = self.cache::<Repeats>().0.borrow().get(&node.to_ref()) {
            evidence.add(FIRST_SEEN, &format!("on line {line}"));
        }
        let mut draft = Draft::at(evidence.subject.unwrap_or(node), Kind::Check, String::new());
        (draft.site, draft.rule, draft.iteration) = (Some(site), context.rule, context.iteration);
        (draft.severity, draft.values, draft.slice) =
            (evidence.severity, evidence.values, context.slice);
        (draft, evidence.passages)
    }

    /// Joins those of the `passages` that are in the run's language. For SVRL, `draft` keeps them apart.
    fn message(&self, draft: &mut Draft, site: usize, passages: Vec<String>) -> Option<String> {
        let (options, assertion) = (&self.settings.options, self.outline().sites[site].assertion());
        let chosen = assertion.zip(options.language.as_ref());
        let chosen = chosen.and_then(|(assertion, language)| assertion.passages_in(language));
        let mut passages = Vec::from_iter(passages.into_iter().enumerate());
        passages
            .retain(|(number, _)| chosen.as_ref().is_none_or(|it| it.get(*number) == Some(&true)));
        let mut texts =
            Vec::from_iter(passages.iter().map(|it| &*it.1).filter(|it| !it.is_empty()));
        if chosen.is_some() {
            // The diagnostic in the assertion's own language often repeats it.
            texts.dedup();
        }
        let message = (!texts.is_empty()).then(|| texts.join(" "));
        if options.for_svrl && assertion.is_some() {
            draft.firing = draft.iteration.map(|it| self.drafts.borrow().fired.of_iteration(it));
            // An assertion of plain words has no message but its requirement.
            let requirement = draft.rule.filter(|_| passages.is_empty());
            passages
                .extend(requirement.map(|it| (0, self.outline().rules[it].requirement.clone())));
            draft.passages = passages;
        }
        message
    }

    fn word(&self, draft: &mut Draft, site: usize, failure: Failure, own_message: Option<String>) {
        let outline = self.outline();
        let site = &outline.sites[site];
        let requirement =
            draft.rule.map(|rule| &outline.rules[rule].requirement).filter(|it| !it.is_empty());
        draft.message = match failure {
            Failure::False => own_message
                .or_else(|| requirement.cloned())
                .unwrap_or_else(|| format!("`{}` does not hold", site.text)),
            Failure::Repeat(key, first) => {
                let place = first.map_or("earlier".to_owned(), content::on_line);
                draft.values.retain(|(label, _)| label != FIRST_SEEN);
                draft.values.push((FIRST_SEEN.to_owned(), place.clone()));
                let repeat =
                    format!("{} is repeated: it first stands {place}", content::quoted(&key));
                own_message
                    .or_else(|| requirement.map(|requirement| format!("{requirement} ({repeat})")))
                    .unwrap_or(repeat)
            }
            Failure::Fault(fault) => {
                let kind =
                    if fault.is_missing_file() { Kind::Unreadable } else { Kind::Unevaluable };
                (draft.kind, draft.severity) = (kind, Severity::Error);
                let statement = match site.kind {
                    SiteKind::Check | SiteKind::Keys => "CHECK",
                    SiteKind::If => "IF",
                    SiteKind::Forall | SiteKind::EmptyRule => "FORALL",
                };
                let cause =
                    fault.sentence(|origin| Some(&outline.origins.get(origin.0 as usize)?.text));
                format!("this {statement} cannot be worked out: {cause}")
            }
        };
    }
}
