//! Finds what a run should look out for: the steps, texts, loops and rules that the documents may
//! cast doubt on.

mod first_only;
mod flows;

use std::collections::{HashMap, HashSet};

use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::document::NameTable;
use checkxml_runtime_core::outline::watches::{DoubtKind, Probe, Scope, Subject, Watch, Watches};
pub(super) use first_only::can_count;

use self::flows::{Flow, Loud};
use super::Lowerer;
use crate::hir::{self, DeclarationId, Item, Over, Statement, StatementKind};
use crate::source::Span;

/// The file and line that a doubt of this kind names. `None` if a comment allows it there.
pub type Locate<'l> = &'l dyn Fn(Span, DoubtKind) -> Option<(usize, usize)>;

/// The scope of what is watched in every run.
const ALWAYS: u32 = 0;
/// A definition is traced for this many different sets of arguments, and then once for any.
const MOST_CALLS: usize = 8;

struct Tracer<'t> {
    hir: &'t hir::Program,
    names: &'t NameTable,
    sites: &'t HashMap<Span, usize>,
    locate: Locate<'t>,
    watches: Watches,
    probes: HashMap<Probe, u32>,
    /// The watch of each step, by where it stands.
    steps: HashMap<Span, usize>,
    /// The other watches so far, since a definition is traced more than once.
    watched: HashSet<(Span, Option<u32>)>,
    flows: HashMap<DeclarationId, Option<Flow>>,
    /// The scopes of top-level declarations, and of the values outside every rule.
    scopes: HashMap<DeclarationId, u32>,
    /// For each definition, the calls that it has been traced for.
    calls: HashMap<DeclarationId, Vec<Call>>,
    place: Place,
}

/// The arguments of a definition, and its result.
type Call = (Vec<Option<Flow>>, Option<Flow>);

/// Where the tracer is in the rules.
#[derive(Clone, Default)]
struct Place {
    scope: u32,
    rule: Option<usize>,
    is_in_definition: bool,
    /// The sites of the loops around.
    loops: Vec<usize>,
    results: Vec<Option<Flow>>,
}

impl Lowerer<'_> {
    /// After all else is lowered, so that every name and site has its number.
    pub(super) fn add_watches(&mut self, locate: Locate<'_>) {
        let scopes = vec![Scope { always_checks: true, ..Scope::default() }];
        let mut tracer = Tracer {
            hir: self.hir,
            names: &self.names,
            sites: &self.sites,
            locate,
            watches: Watches { scopes, ..Watches::default() },
            probes: HashMap::new(),
            steps: HashMap::new(),
            watched: HashSet::new(),
            flows: HashMap::new(),
            scopes: HashMap::new(),
            calls: HashMap::new(),
            place: Place::default(),
        };
        // The code names these by their indexes.
        let mut first_only = Vec::from_iter(&self.first_only);
        first_only.sort_unstable_by_key(|it| it.1);
        for (span, _) in first_only {
            tracer.watch(Subject::FirstOnly { path: self.quoted(*span) }, *span);
        }
        for (file, module) in self.hir.modules.iter().enumerate() {
            let statements = || {
                module
                    .items
                    .iter()
                    .filter(|it| matches!(it, Item::Statement(_)))
                    .flat_map(Item::statements)
            };
            statements().for_each(|it| tracer.statement(it));
            let is_loop = |it: &&Statement| matches!(it.kind, StatementKind::Forall { .. });
            // The schema around embedded rules refuses the wrong document.
            let is_unguarded = module.lenient.is_some() && !module.is_embedded;
            if let Some(first) = statements().find(is_loop).filter(|_| is_unguarded) {
                let sites = &self.program.outline.sites;
                let sites = sites.partition_point(|it| it.file < file)
                    ..sites.partition_point(|it| it.file <= file);
                tracer.watch(Subject::Contexts { sites }, first.span);
            }
        }
        self.program.outline.watches = tracer.watches;
    }
}

impl Tracer<'_> {
    fn watch(&mut self, subject: Subject, span: Span) -> usize {
        let place = (self.locate)(span, subject.kind());
        self.watches.all.push(Watch { subject, scope: self.place.scope, place });
        self.watches.all.len() - 1
    }

    /// Unless that place has a watch for this probe already.
    fn watch_once(&mut self, subject: Subject, span: Span, probe: Option<u32>) -> Option<usize> {
        self.watched.insert((span, probe)).then(|| self.watch(subject, span))
    }

    fn new_scope(&mut self, scope: Scope) -> u32 {
        self.watches.scopes.push(scope);
        self.watches.scopes.len() as u32 - 1
    }

    fn needs(&mut self, scope: u32) {
        let needs = &mut self.watches.scopes[self.place.scope as usize].needs;
        needs.extend((needs.last() != Some(&scope) && scope != ALWAYS).then_some(scope));
    }

    fn statement(&mut self, statement: &Statement) {
        let (outer, span) = ((self.place.scope, self.place.rule), statement.span);
        let rule =
            if let StatementKind::Rule { rule, .. } = statement.kind { Some(rule.0) } else { None };
        // All that is in a rule or a definition runs with it, and so shares its scope.
        let stands_alone = self.place.rule.is_none() && !self.place.is_in_definition;
        if rule.is_some() || stands_alone {
            let checks = statement.is_check()
                || statement.expressions().iter().any(|it| self.hir.makes_checks(it));
            self.place.scope =
                self.new_scope(Scope { always_checks: checks, rule, needs: Vec::new() });
            self.needs(outer.0);
        }
        match &statement.kind {
            StatementKind::Let(binding) if self.hir[binding.name].scope.is_none() => {
                self.name(binding.name);
            }
            StatementKind::Let(binding) => {
                let flow = self.value(&binding.value);
                self.flows.insert(binding.name, flow);
                self.scopes.extend(stands_alone.then_some((binding.name, self.place.scope)));
            }
            StatementKind::Check { condition, .. } => {
                self.flow(condition, None, Loud::WhenFalse);
            }
            StatementKind::Unique { key, over, .. } => {
                over.iter().for_each(|it| self.over(it));
                self.value(key);
                self.watch_once(
                    Subject::Loop { site: self.sites[&span] + 1, is_context: false },
                    span,
                    None,
                );
            }
            StatementKind::Forall { over, sorted_by, .. } => {
                self.over(over);
                sorted_by.iter().for_each(|it| _ = self.value(it));
                let is_context = self.hir.module(span).is_imported;
                self.watch_once(Subject::Loop { site: self.sites[&span], is_context }, span, None);
            }
            StatementKind::If { branches, .. } => {
                branches.iter().for_each(|it| _ = self.value(&it.condition))
            }
            StatementKind::Rule { rule, .. } => self.rule(rule.0, statement),
            StatementKind::Return(value) => {
                let result = self.value(value);
                self.place.results.push(result);
            }
        }
        let depth = self.place.loops.len();
        let is_loop = matches!(statement.kind, StatementKind::Forall { .. });
        self.place.loops.extend(is_loop.then(|| self.sites[&span]));
        statement.inner().for_each(|it| self.statement(it));
        self.place.loops.truncate(depth);
        (self.place.scope, self.place.rule) = outer;
    }

    fn rule(&mut self, rule: usize, statement: &Statement) {
        self.place.rule = Some(rule);
        // A loop that is empty has a note of its own, be it around the rule or inside it.
        let (mut loops, mut has_checks) = (self.place.loops.clone(), false);
        statement.visit(&mut |it| {
            loops.extend(
                matches!(it.kind, StatementKind::Forall { .. }).then(|| self.sites[&it.span]),
            );
            has_checks |=
                it.is_check() || it.expressions().iter().any(|it| self.hir.makes_checks(it));
        });
        if has_checks {
            self.watch_once(Subject::Rule { rule, loops }, statement.span, None);
        }
    }

    fn over(&mut self, over: &Over) {
        let items = self.value(&over.set);
        self.flows.insert(over.item, items);
        over.filter.iter().for_each(|it| _ = self.value(it));
    }

    /// What a name stands for. A top-level one is traced at its first use.
    fn name(&mut self, id: DeclarationId) -> Option<Flow> {
        if let Some(value) = self.hir[id]
            .value()
            .filter(|_| self.hir[id].scope.is_none() && !self.flows.contains_key(&id))
        {
            self.flows.insert(id, None);
            let (flow, _) = self.inside(id, |this| this.value(value));
            self.flows.insert(id, flow);
        }
        if let Some(scope) = self.scopes.get(&id) {
            self.needs(*scope);
        }
        self.flows.get(&id).copied().flatten()
    }

    /// Traces the code of a top-level declaration, and gives the flows of its `RETURN`s too.
    fn inside<T>(
        &mut self,
        id: DeclarationId,
        trace: impl FnOnce(&mut Self) -> T,
    ) -> (T, Vec<Option<Flow>>) {
        let scope =
            self.scopes.get(&id).copied().unwrap_or_else(|| self.new_scope(Scope::default()));
        self.scopes.insert(id, scope);
        let outer = std::mem::replace(
            &mut self.place,
            Place { scope, is_in_definition: true, ..Place::default() },
        );
        let traced = with_stack(|| trace(self));
        (traced, std::mem::replace(&mut self.place, outer).results)
    }

    fn invoke(&mut self, id: DeclarationId, mut arguments: Vec<Option<Flow>>) -> Option<Flow> {
        let (definition, anywhere) =
            (self.hir[id].definition()?, Some(self.nodes(Probe::Anywhere)));
        // What a recursion passes on lies ever deeper, so it is not followed.
        let known = self.calls.entry(id).or_default();
        if known.len() >= MOST_CALLS || self.hir[id].call_depth == usize::MAX {
            arguments.fill(anywhere);
        }
        let index = known.iter().position(|it| it.0 == arguments).unwrap_or_else(|| {
            known.push((arguments.clone(), anywhere));
            usize::MAX
        });
        let result = if let Some((_, result)) = known.get(index) {
            *result
        } else {
            let index = known.len() - 1;
            self.flows.extend(definition.parameters.iter().copied().zip(arguments));
            let ((), results) = self.inside(id, |this| {
                definition.body.statements.iter().for_each(|it| this.statement(it))
            });
            let result = self.joined(results);
            self.calls.get_mut(&id)?[index].1 = result;
            result
        };
        self.needs(self.scopes[&id]);
        result
    }
}
