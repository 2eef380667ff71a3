//! Follows every value through the rules: through names, loop items, conditions and calls.
//!
//! A definition is traced once by itself, to judge its checks whatever it is given, and once for
//! each call, to follow the nodes and angles that it is really given.

mod angles;
mod calls;
mod conditions;
mod expressions;
mod paths;
mod prefixes;
mod sequences;
mod statements;
mod value;

use std::collections::{HashMap, HashSet};

use checkxml_runtime::document::Axis;
use checkxml_runtime::run::with_big_stack;
use checkxml_runtime::xpath::Dialect;
pub use prefixes::Prefixes;

use self::value::Value;
use super::checks::{self, Demand};
use super::knowledge::Knowledge;
use super::reads::{Read, Reads};
use super::ruled_out::Steps;
use super::scopes::{Entrance, ScopeId, Scopes};
use super::terms::{Term, Terms};
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::structure::{Navigator, ReachId, Structure};
use crate::syntax::tree::{Definition, Expr, Item, Statement, StatementKind, Word};
use crate::syntax::xpath;

/// All the warnings that depend on values.
pub fn warnings(analysis: &Analysis, structure: Option<&Structure>) -> Vec<Diagnostic> {
    let mut tracer = Tracer::new(analysis, structure);
    tracer.run();
    let Tracer { mut warnings, navigator, steps, reads, demands, scopes, terms, prefixes, .. } =
        tracer;
    if let Some(mut navigator) = navigator {
        warnings.extend(steps.warnings(&mut navigator, &prefixes, analysis));
    }
    warnings.extend(reads.warnings(&terms, analysis));
    if let Some(program) = &analysis.program {
        warnings.extend(checks::contradictions(demands, &scopes, &program.outline));
    }
    warnings
}

/// A path that is not in the rules, with a step to look out for.
pub struct Probe<'p> {
    pub place: Span,
    pub start: Option<&'p str>,
    pub path: &'p xpath::Expr,
    /// The name that the step asks for.
    pub name: &'static str,
}

/// Where the probe's step starts, and its axis.
pub fn probe<'a>(
    analysis: &'a Analysis,
    structure: &'a Structure,
    probe: &Probe<'_>,
) -> Option<(Navigator<'a>, ReachId, Axis)> {
    let mut tracer = Tracer::new(analysis, Some(structure));
    tracer.watch = Some(Watch { step: probe.name, declared: Vec::new(), seen: None });
    tracer.run();
    let start = match probe.start {
        Some(name) => tracer.watch.as_ref()?.value_of(name, probe.place)?,
        None => tracer.document(),
    };
    tracer.xpath(probe.path, &start);
    let (from, axis) = tracer.watch?.seen?;
    Some((tracer.navigator?, from, axis))
}

/// What is noted for a [`Probe`].
struct Watch<'a> {
    step: &'static str,
    declared: Vec<(&'a Word, Value)>,
    seen: Option<(ReachId, Axis)>,
}

impl Watch<'_> {
    /// Unfinished rules may hide which declaration is meant, so the nearest one is taken: on the
    /// same line or above if there is one, since an item of a `FOR` is declared after its use.
    fn value_of(&self, name: &str, place: Span) -> Option<Value> {
        let namesakes = self.declared.iter().filter(|(it, _)| it.text == name);
        let distance = |(declared, value): &&(&Word, Value)| {
            let Span { file, start, .. } = declared.span;
            (
                file != place.file,
                start > place.start,
                start.abs_diff(place.start),
                value.reach().is_none(),
            )
        };
        namesakes.min_by_key(distance).map(|(_, value)| value.clone())
    }
}

struct Tracer<'a> {
    analysis: &'a Analysis,
    navigator: Option<Navigator<'a>>,
    /// By file.
    prefixes: Vec<Prefixes<'a>>,
    definitions: HashMap<Span, &'a Definition>,
    /// The top-level names that are not traced yet, and whether each is a `PARAMETER`.
    waiting: HashMap<Span, (&'a Word, &'a Expr, bool)>,
    top_names: HashMap<Span, Value>,
    /// Whether a path may start in a reference document.
    has_references: bool,
    /// Whether a number may be XPath's NaN, which is neither less than, equal to nor above another.
    has_nan: bool,
    terms: Terms,
    scopes: Scopes,
    top_scope: ScopeId,
    frame: Frame<'a>,
    /// The definitions being traced for a call.
    calling: Vec<Span>,
    /// Those that were traced once for all the calls that could not be followed.
    summarised: HashSet<Span>,
    /// How many more bytes of definitions may be traced for calls.
    budget: usize,
    watch: Option<Watch<'a>>,
    steps: Steps,
    reads: Reads,
    demands: Vec<Demand<'a>>,
    warnings: Vec<Diagnostic>,
}

/// What is being traced: top-level statements, a top-level name or a definition.
struct Frame<'a> {
    role: Role,
    /// By where they are declared.
    names: HashMap<Span, Value>,
    /// For each item of a loop with `EXCEPTFIRST`, the one before.
    previous: HashMap<Span, Value>,
    scope: ScopeId,
    /// The items of the loops around.
    items: Vec<Term>,
    rule: Option<&'a str>,
    results: Vec<Value>,
    /// In a call: what its statements read, which conditions around its use may yet guard.
    reads: Vec<Read>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    TopLevel,
    /// A definition by itself, or a call that it makes.
    Supposed {
        is_call: bool,
    },
    Call,
}

/// Calls are followed through definitions of this many bytes in all, and this many for each byte of
/// the rules.
const BUDGET: (usize, usize) = (200_000, 2);

impl<'a> Tracer<'a> {
    fn new(analysis: &'a Analysis, structure: Option<&'a Structure>) -> Self {
        let (mut definitions, mut waiting) = (HashMap::new(), HashMap::new());
        for item in analysis.modules.iter().flat_map(|it| &it.items) {
            if let Item::Definition(definition) = item {
                definitions.insert(definition.name.span, definition);
            }
            waiting.extend(top_name(item).map(|it| (it.0.span, it)));
        }
        let (mut terms, mut scopes) = (Terms::default(), Scopes::default());
        let top_scope = unconditional(&mut scopes, &mut terms);
        let size: usize = analysis.sources.files.iter().map(|it| it.text.len()).sum();
        Self {
            analysis,
            navigator: structure.map(Navigator::new),
            prefixes: analysis.modules.iter().map(Prefixes::of).collect(),
            definitions,
            waiting,
            top_names: HashMap::new(),
            has_references: analysis.modules.iter().any(|it| it.has_references()),
            has_nan: analysis.modules.iter().any(|it| it.dialect() != Dialect::Strict),
            terms,
            scopes,
            top_scope,
            frame: Frame::new(Role::TopLevel, top_scope),
            calling: Vec::new(),
            summarised: HashSet::new(),
            budget: BUDGET.0 + BUDGET.1 * size,
            watch: None,
            steps: Steps::default(),
            reads: Reads::default(),
            demands: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn run(&mut self) {
        let own = self.analysis.modules.iter().filter(|it| it.library.is_none());
        let items: Vec<&Item> = own.flat_map(|it| &it.items).collect();
        for item in &items {
            match (top_name(item), item) {
                (Some((name, ..)), _) => drop(self.declared(name.span)),
                (None, Item::Statement(statement)) => self.statement(statement),
                _ => {}
            }
        }
        for item in items {
            if let Item::Definition(definition) = item {
                // Whether it is called, and from which rules, is not known here.
                let scope = unconditional(&mut self.scopes, &mut self.terms);
                let frame = Frame::new(Role::Supposed { is_call: false }, scope);
                self.in_frame(frame, |this| this.body(definition, Vec::new()));
            }
        }
    }

    /// The value of the name that is used at `span`.
    fn named(&mut self, span: Span) -> Value {
        match self.analysis.facts.declaration(span) {
            Some(declaration) => self.declared(declaration),
            None => self.obscure(),
        }
    }

    fn declared(&mut self, declaration: Span) -> Value {
        if let Some((name, source, is_parameter)) = self.waiting.remove(&declaration) {
            let frame = Frame::new(Role::TopLevel, self.top_scope);
            let (mut value, _) = self.in_frame(frame, |this| this.expression(source));
            if is_parameter {
                value = self.unknown();
            }
            self.note_declared(name, &value);
            self.top_names.insert(declaration, value);
        }
        let known = self.frame.names.get(&declaration).or_else(|| self.top_names.get(&declaration));
        known.cloned().unwrap_or_else(|| self.obscure())
    }

    fn bind(&mut self, name: &'a Word, value: Value) {
        self.note_declared(name, &value);
        self.frame.names.insert(name.span, value);
    }

    fn note_declared(&mut self, name: &'a Word, value: &Value) {
        if let Some(watch) = &mut self.watch {
            watch.declared.push((name, value.clone()));
        }
    }

    fn in_frame<T>(
        &mut self,
        frame: Frame<'a>,
        trace: impl FnOnce(&mut Self) -> T,
    ) -> (T, Frame<'a>) {
        let outer = std::mem::replace(&mut self.frame, frame);
        let traced = with_big_stack(|| trace(self));
        (traced, std::mem::replace(&mut self.frame, outer))
    }

    fn unknown(&mut self) -> Value {
        Value::new(self.terms.fresh())
    }

    /// A value of which it is not even known what it tests.
    fn obscure(&mut self) -> Value {
        Value { is_obscure: true, ..self.unknown() }
    }
}

impl Frame<'_> {
    fn new(role: Role, scope: ScopeId) -> Self {
        Self {
            role,
            names: HashMap::new(),
            previous: HashMap::new(),
            scope,
            items: Vec::new(),
            rule: None,
            results: Vec::new(),
            reads: Vec::new(),
        }
    }

    /// Whether what is true here is true each time the statement runs, and not just for one call.
    fn is_general(&self) -> bool {
        matches!(self.role, Role::TopLevel | Role::Supposed { is_call: false })
    }
}

/// With its value, and whether it is a `PARAMETER`.
fn top_name(item: &Item) -> Option<(&Word, &Expr, bool)> {
    match item {
        Item::Parameter { name, default } => Some((name, default, true)),
        Item::Statement(Statement { kind: StatementKind::Binding { name, value }, .. }) => {
            Some((name, value, false))
        }
        _ => None,
    }
}

fn unconditional(scopes: &mut Scopes, terms: &mut Terms) -> ScopeId {
    let (term, span) = (terms.fresh(), Span::default());
    scopes.enter(None, Entrance { term, span, known: Knowledge::NOTHING, is_obscure: false }, terms)
}
