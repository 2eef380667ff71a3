//! Follows every value through the rules: through names, loop items, conditions and calls.
//!
//! A definition is traced once by itself, to judge its checks whatever it is given, and once for
//! each call, to follow the nodes and angles that it is really given.

mod angles;
mod calls;
mod comparisons;
mod conditions;
mod expressions;
mod literals;
mod paths;
mod prefixes;
mod sets;
mod statements;
mod value;

use std::collections::{BTreeSet, HashMap, HashSet};

use checkxml_runtime_core::base::stack::with_big_stack;
use checkxml_runtime_core::document::Axis;
pub use prefixes::Prefixes;

use self::sets::Sets;
use self::value::Value;
use super::Input;
use super::checks::{self, Demand};
use super::knowledge::Knowledge;
use super::lineage::Lineage;
use super::reads::{Read, Reads};
use super::references::References;
use super::ruled_out::Steps;
use super::scopes::{Entrance, ScopeId, Scopes};
use crate::diagnostic::Diagnostic;
use crate::hir::{
    DeclarationId, DeclarationKind, Dialect, Item, RuleId, Statement, StatementKind, ValueId,
};
use crate::source::Span;
use crate::structure::{Navigator, ReachId, Structure};

/// All the warnings that depend on values.
pub fn warnings(input: Input<'_>, structure: Option<&Structure>) -> Vec<Diagnostic> {
    let Tracer {
        mut warnings,
        navigator,
        steps,
        reads,
        demands,
        scopes,
        lineage,
        references,
        sets,
        literals,
        ..
    } = Tracer::run(input, structure, None);
    // A condition that is settled as a whole needs no second warning for its literal.
    let warned: BTreeSet<Span> = warnings.iter().filter_map(|it| it.span).collect();
    let is_covered = |span: Span| {
        let around = warned.range(..Span { end: usize::MAX, ..span }).next_back();
        around.is_some_and(|it| it.holds(span))
    };
    warnings.extend(literals.into_iter().filter(|it| !it.span.is_some_and(is_covered)));
    warnings.extend(references.warnings(input));
    warnings.extend(sets.warnings());
    if let Some(mut navigator) = navigator {
        warnings.extend(steps.warnings(&mut navigator, input));
    }
    warnings.extend(reads.warnings(&lineage, input));
    warnings.extend(checks::contradictions(demands, &scopes, input));
    warnings
}

/// Where the step around `place` starts, and its axis.
pub fn probe<'a>(
    input: Input<'a>,
    structure: &'a Structure,
    place: Span,
) -> Option<(Navigator<'a>, ReachId, Axis)> {
    let tracer = Tracer::run(input, Some(structure), Some(place));
    let (from, axis) = tracer.probed?;
    Some((tracer.navigator?, from, axis))
}

struct Tracer<'a> {
    input: Input<'a>,
    navigator: Option<Navigator<'a>>,
    top_names: HashMap<DeclarationId, Value>,
    /// Whether a number may be XPath's NaN, which is neither less than, equal to nor above another.
    has_nan: bool,
    lineage: Lineage,
    scopes: Scopes,
    top_scope: ScopeId,
    frame: Frame,
    /// The item in focus of each path and predicate around, the innermost last.
    foci: Vec<Value>,
    /// The definitions being traced for a call.
    calling: Vec<DeclarationId>,
    /// Those that were traced once for all the calls that could not be followed.
    summarised: HashSet<DeclarationId>,
    /// How many more bytes of definitions may be traced for calls.
    budget: usize,
    probe: Option<Span>,
    probed: Option<(ReachId, Axis)>,
    steps: Steps,
    references: References,
    /// Whether the present expression allows for a path that finds nothing.
    allows_absence: bool,
    sets: Sets,
    /// The warnings about literals that the schema rules out.
    literals: Vec<Diagnostic>,
    reads: Reads,
    demands: Vec<Demand>,
    warnings: Vec<Diagnostic>,
}

/// What is being traced: top-level statements, a top-level name or a definition.
struct Frame {
    role: Role,
    names: HashMap<DeclarationId, Value>,
    /// For each item of a loop with `EXCEPTFIRST`, the one before.
    previous: HashMap<DeclarationId, Value>,
    scope: ScopeId,
    /// The items of the loops around.
    items: Vec<ValueId>,
    rule: Option<RuleId>,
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
    fn run(input: Input<'a>, structure: Option<&'a Structure>, probe: Option<Span>) -> Self {
        let (mut lineage, mut scopes) = (Lineage::default(), Scopes::default());
        let top_scope = unconditional(&mut scopes, &mut lineage);
        let size: usize = input.sources.files.iter().map(|it| it.text.len()).sum();
        let mut tracer = Self {
            input,
            navigator: structure.map(Navigator::new),
            top_names: HashMap::new(),
            has_nan: input.program.modules.iter().any(|it| it.dialect() != Dialect::Strict),
            lineage,
            scopes,
            top_scope,
            frame: Frame::new(Role::TopLevel, top_scope),
            foci: Vec::new(),
            calling: Vec::new(),
            summarised: HashSet::new(),
            budget: BUDGET.0 + BUDGET.1 * size,
            probe,
            probed: None,
            steps: Steps::default(),
            references: References::default(),
            allows_absence: false,
            sets: Sets::default(),
            literals: Vec::new(),
            reads: Reads::default(),
            demands: Vec::new(),
            warnings: Vec::new(),
        };
        let items = || input.own_modules().flat_map(|it| &it.items);
        for item in items() {
            match item {
                Item::Parameter(binding)
                | Item::Statement(Statement { kind: StatementKind::Let(binding), .. }) => {
                    tracer.named(binding.name);
                }
                Item::Statement(statement) => tracer.statement(statement),
                Item::Definition(_) => {}
            }
        }
        for item in items() {
            if let Item::Definition(definition) = item {
                // Whether it is called, and from which rules, is not known here.
                let scope = unconditional(&mut tracer.scopes, &mut tracer.lineage);
                let frame = Frame::new(Role::Supposed { is_call: false }, scope);
                tracer.in_frame(frame, |this| this.body(definition, Vec::new()));
            }
        }
        tracer
    }

    /// The value of a name. That of a top-level one is traced when it is first needed.
    fn named(&mut self, name: DeclarationId) -> Value {
        if let Some(known) = self.frame.names.get(&name).or_else(|| self.top_names.get(&name)) {
            return known.clone();
        }
        let (declaration, mut value) = (&self.input.program[name], self.obscure());
        if let DeclarationKind::Value(source) | DeclarationKind::Parameter(source) =
            &declaration.kind
            && declaration.scope.is_none()
        {
            // This is what a use inside its own value sees.
            self.top_names.insert(name, value);
            let frame = Frame::new(Role::TopLevel, self.top_scope);
            let (traced, _) = self.in_frame(frame, |this| this.expression(source));
            value = if declaration.value().is_some() { traced } else { self.unknown() };
            self.top_names.insert(name, value.clone());
        }
        value
    }

    fn in_frame<T>(&mut self, frame: Frame, trace: impl FnOnce(&mut Self) -> T) -> (T, Frame) {
        let outer = std::mem::replace(&mut self.frame, frame);
        let traced = with_big_stack(|| trace(self));
        (traced, std::mem::replace(&mut self.frame, outer))
    }
}

impl Frame {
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

fn unconditional(scopes: &mut Scopes, lineage: &mut Lineage) -> ScopeId {
    let (id, span) = (lineage.numbering.fresh(), Span::default());
    scopes.enter(None, Entrance { id, span, known: Knowledge::NOTHING, is_obscure: false }, lineage)
}
