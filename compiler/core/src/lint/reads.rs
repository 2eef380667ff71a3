//! One value, or a number, read where the schema does not promise it.

use std::collections::HashSet;
use std::rc::Rc;

use checkxml_runtime_core::library::comparison::Relation;

use super::knowledge::{Knowledge, Reading};
use super::lineage::Lineage;
use super::{Input, Warning};
use crate::diagnostic::Diagnostic;
use crate::hir::ValueId;
use crate::source::Span;

/// A step of a path that may not give what is needed of it.
pub struct Gap {
    pub kind: GapKind,
    /// The path up to this step.
    pub id: ValueId,
    pub span: Span,
    /// The element that it is in, if only one can be.
    pub holder: Option<Rc<str>>,
}

pub enum GapKind {
    Repeats,
    Absent {
        /// Whether it comes and goes with the elements beside it, as in a choice.
        with_siblings: bool,
        default: Option<Rc<str>>,
    },
    /// With what it is instead.
    NoNumber(Rc<str>),
}

/// A gap, where a value is read through it.
#[derive(Clone)]
pub struct Read {
    pub gap: Rc<Gap>,
    pub span: Span,
    /// Any one of these makes it safe.
    pub guards: Rc<[Guard]>,
}

/// What a condition can make sure of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Guard(ValueId, Assurance);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Assurance {
    Present,
    AtMostOne,
    Screened,
    /// It is known whether some child is there.
    ChildCounted,
}

/// The guards that `known` amounts to.
pub fn guards(known: &Knowledge, lineage: &Lineage) -> impl Iterator<Item = Guard> {
    let guards = known.entries().flat_map(|((id, reading), values)| {
        let is_count = reading == Reading::Count;
        let given = |holds: bool, assurance| holds.then_some(Guard(id, assurance));
        let parent = lineage.source(id).filter(|_| is_count);
        [
            given(is_count && values.are_all(Relation::AtLeast, 1), Assurance::Present),
            given(is_count && values.are_all(Relation::Less, 2), Assurance::AtMostOne),
            given(reading == Reading::Screened, Assurance::Screened),
            parent.map(|it| Guard(it, Assurance::ChildCounted)),
        ]
    });
    guards.flatten()
}

impl Read {
    /// `path` is the whole of the path that is read.
    pub fn new(gap: &Rc<Gap>, path: ValueId, span: Span, lineage: &Lineage) -> Self {
        let guards = match gap.kind {
            GapKind::Repeats => {
                let longer = lineage.with_sources(path).take_while(|it| *it != gap.id);
                longer.chain([gap.id]).map(|it| Guard(it, Assurance::AtMostOne)).collect()
            }
            GapKind::Absent { with_siblings, .. } => {
                let parent = lineage.source(gap.id).filter(|_| with_siblings);
                let by_sibling = parent.map(|it| Guard(it, Assurance::ChildCounted));
                by_sibling.into_iter().chain([Guard(gap.id, Assurance::Present)]).collect()
            }
            GapKind::NoNumber(_) => [Guard(path, Assurance::Screened)].into(),
        };
        Self { gap: Rc::clone(gap), span, guards }
    }
}

/// The reads that no condition around them guards, and the guards that checks demand.
#[derive(Default)]
pub struct Reads {
    /// Each with the statement that needs it.
    unguarded: Vec<(Read, Span)>,
    demanded: HashSet<Guard>,
}

impl Reads {
    pub fn add(&mut self, read: Read, statement: Span) {
        self.unguarded.push((read, statement));
    }

    /// A check anywhere will do, since a document that lacks the value then gets a finding that
    /// says so.
    pub fn demand(&mut self, known: &Knowledge, lineage: &Lineage) {
        self.demanded.extend(guards(known, lineage).map(|it| Guard(lineage.plain(it.0), it.1)));
    }

    pub fn warnings(&self, lineage: &Lineage, input: Input<'_>) -> Vec<Diagnostic> {
        // Another schema may well promise what this one leaves open.
        if input.schemas.len() > 1 {
            return Vec::new();
        }
        let is_demanded = |it: &Guard| self.demanded.contains(&Guard(lineage.plain(it.0), it.1));
        let (mut in_statements, mut at_steps) = (HashSet::new(), HashSet::new());
        let mut warnings = Vec::new();
        for (read, statement) in &self.unguarded {
            let (gap, kind) = (&read.gap, read.gap.kind.warning());
            if !read.guards.iter().any(is_demanded)
                && in_statements.insert((kind, gap.id, *statement))
                && at_steps.insert((kind, gap.span))
            {
                warnings.push(warning(read, input));
            }
        }
        warnings
    }
}

impl GapKind {
    fn warning(&self) -> Warning {
        match self {
            Self::Repeats => Warning::MayRepeat,
            Self::Absent { .. } => Warning::MayBeAbsent,
            Self::NoNumber(_) => Warning::NotANumber,
        }
    }
}

fn warning(Read { gap, span, .. }: &Read, input: Input<'_>) -> Diagnostic {
    let name = input.sources.clipped(gap.span, 60);
    let within = |word| gap.holder.as_ref().map(|it| format!(" {word} `{it}`")).unwrap_or_default();
    let (message, help) = match &gap.kind {
        GapKind::Repeats => (
            format!("one value is needed, but the schema lets `{name}` repeat{}", within("in")),
            format!("go through them with FORALL, or pick one, as in `{name}[1]`"),
        ),
        GapKind::Absent { default, .. } => (
            format!("a value is needed, but the schema lets `{name}` be absent{}", within("from")),
            match default {
                Some(default) => format!(
                    "the schema's default, `{default}`, does not reach the rules: give it to `valueOr`"
                ),
                None => "ask `IF EXISTS` first, demand it with `CHECK EXISTS`, \
                         or give it a default with `valueOr`"
                    .to_owned(),
            },
        ),
        GapKind::NoNumber(what) => (
            format!("a number is needed, but the schema says that `{name}` is {what}"),
            "check the path; if it does hold a number, say so with `number(…)`".to_owned(),
        ),
    };
    let warning = gap.kind.warning().at(gap.span, message).help(help);
    match !span.holds(gap.span) && !input.is_in_library(*span) {
        true => warning.related(*span, "it is read here"),
        false => warning,
    }
}
