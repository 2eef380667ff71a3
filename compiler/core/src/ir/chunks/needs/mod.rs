//! Follows the rules with places instead of nodes, to learn what every chunk must hold.

mod expressions;
mod places;
mod steps;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use checkxml_runtime_core::outline::SiteKind;
use checkxml_runtime_core::outline::plan::{Fold, Pattern, Plan, Total};

use self::places::{ByName, Place, words};
use super::{Obstacle, is_root, is_spread, reaches, reports};
use crate::ir::{
    DefinitionId, Evidence, Expr, GlobalId, Piece, Program, Selection, Statement, Variable,
};

type Places = BTreeSet<Place>;
type Found<T = Places> = Result<T, Obstacle>;

pub fn find(program: &Program, totals: Vec<Total>) -> Found<(Plan, Vec<Obstacle>)> {
    let mut needs = Needs {
        totals: totals.iter().map(|it| GlobalId(it.result)).collect(),
        ..Needs::new(program)
    };
    for routine in &program.statements {
        needs.variables.clear();
        needs.late.clear();
        needs.block(&routine.body, Some(&[]))?;
    }
    let looped = needs.shared.clone();
    for total in &totals {
        needs.site = None;
        needs.late.clear();
        let items = &program.globals[total.items].value;
        if needs.uses_total(items) {
            return Err(
                needs.obstacle("uses one total of the document to choose the items of another")
            );
        }
        let places = needs.places(items)?;
        match total.fold {
            Fold::Shown | Fold::First => continue,
            Fold::Count | Fold::Exists => {}
            _ => needs.read(&places)?,
        }
        needs.shared.extend(places);
    }
    let obstacles = needs.obstacles(&looped);
    let Needs { header, whole, loops, totals_first, .. } = needs;
    let (header, whole) = (header.into_keys().collect(), whole.into_keys().collect());
    Ok((Plan { header, whole, loops, totals, totals_first }, obstacles))
}

struct Needs<'p> {
    program: &'p Program,
    /// The globals that hold totals.
    totals: HashSet<GlobalId>,
    /// Each with the first site that needs it.
    header: BTreeMap<Pattern, Option<usize>>,
    whole: BTreeMap<Pattern, Option<usize>>,
    loops: Vec<usize>,
    /// Where the items of the shared loops and totals are.
    shared: Places,
    totals_first: bool,
    /// The names whose values come from a total.
    late: HashSet<Variable>,
    variables: HashMap<Variable, Places>,
    globals: HashMap<GlobalId, Places>,
    /// By definition and arguments. `None` while it is being followed.
    calls: HashMap<(DefinitionId, Vec<Places>), Option<Places>>,
    is_recursive: bool,
    returned: Places,
    site: Option<usize>,
    steps: usize,
}

impl<'p> Needs<'p> {
    fn new(program: &'p Program) -> Self {
        Self {
            program,
            totals: HashSet::new(),
            header: BTreeMap::new(),
            whole: BTreeMap::new(),
            loops: Vec::new(),
            shared: Places::new(),
            totals_first: false,
            late: HashSet::new(),
            variables: HashMap::new(),
            globals: HashMap::new(),
            calls: HashMap::new(),
            is_recursive: false,
            returned: Places::new(),
            site: None,
            steps: 0,
        }
    }

    /// `outer` is `None` where no loop can be shared; else the items of the shared loops around.
    fn block(&mut self, block: &[Statement], outer: Option<&[Variable]>) -> Found<()> {
        block.iter().try_for_each(|statement| self.statement(statement, outer))
    }

    fn statement(&mut self, statement: &Statement, outer: Option<&[Variable]>) -> Found<()> {
        let loops = self.loops.len();
        match statement {
            Statement::Let(variable, value) => {
                self.late.extend((outer.is_some() && self.uses_total(value)).then_some(*variable));
                let places = self.places(value)?;
                self.variables.insert(*variable, places);
            }
            Statement::Force(global) => drop(self.places(&Expr::Global(*global))?),
            Statement::Return(value) => {
                let places = self.places(value)?;
                self.returned.extend(places);
            }
            Statement::Check(condition) => {
                self.judged(condition.site, &condition.truth, &condition.evidence)?
            }
            Statement::Rule { body, .. } | Statement::ForRules { body, .. } => {
                self.block(body, outer)?
            }
            Statement::If { branches, otherwise } => {
                for (condition, body) in branches {
                    self.judged(condition.site, &condition.truth, &condition.evidence)?;
                    self.block(body, outer)?;
                }
                self.block(otherwise, outer)?;
                self.totals_first |= self.loops.len() > loops
                    && branches.iter().any(|(it, _)| self.uses_total(&it.truth));
                return Ok(());
            }
            Statement::Unique { items, key, evidence } => {
                self.selection(items, outer.filter(|it| it.is_empty()))?;
                self.judged(items.site, key, evidence)?;
            }
            // A run that wants its nodes reads the document whole.
            Statement::Forall { items, .. }
                if self.program.outline.sites[items.site].kind == SiteKind::EmptyRule => {}
            Statement::Forall { items, previous, body } => {
                let is_shared = self.selection(items, outer)?;
                let places = self.variables[&items.item].clone();
                let mut inner =
                    outer.filter(|_| is_shared).map(|outer| [outer, &[items.item]].concat());
                if previous.is_some() || !places.iter().all(Place::is_exact) {
                    inner = None;
                }
                if let Some(previous) = previous {
                    self.read(&places)?;
                    self.variables.insert(*previous, places);
                }
                self.block(body, inner.as_deref())?;
            }
        }
        if matches!(statement, Statement::Forall { .. } | Statement::Unique { .. })
            && self.loops.len() > loops
        {
            let mut is_late = false;
            crate::ir::visit_statements(std::slice::from_ref(statement), &mut |it| {
                is_late |= it.expressions().into_iter().any(|it| self.uses_total(it));
            });
            self.totals_first |= is_late;
        }
        Ok(())
    }

    /// Binds the item, and tells whether the loop is shared.
    fn selection(&mut self, items: &Selection, outer: Option<&[Variable]>) -> Found<bool> {
        self.site = Some(items.site);
        let is_shared = outer.is_some_and(|outer| {
            let is_start = |it: &Expr| match outer.last() {
                Some(item) => it.variable() == Some(*item),
                None => is_root(it),
            };
            items.sorted_by.is_none()
                && is_spread(&items.set, &self.program.globals, &is_start)
                && !items.expressions().any(|it| reports(it, self.program))
        });
        let places = if is_shared { self.spread(&items.set)? } else { self.places(&items.set)? };
        if is_shared {
            self.loops.push(items.site);
            self.shared.extend(places.iter().cloned());
        }
        self.variables.insert(items.item, places);
        items.expressions().skip(1).try_for_each(|it| self.value(it))?;
        Ok(is_shared)
    }

    fn judged(&mut self, site: usize, value: &Expr, evidence: &Evidence) -> Found<()> {
        self.site = Some(site);
        let pieces = evidence.message.iter().flat_map(|(_, pieces)| pieces);
        let said =
            pieces.filter_map(|it| if let Piece::Value(value) = it { Some(value) } else { None });
        let shown = evidence.values.iter().map(|(_, value)| value).chain(&evidence.details);
        [value].into_iter().chain(shown).chain(said).try_for_each(|it| self.value(it))?;
        evidence.reads.iter().chain(&evidence.subject).try_for_each(|it| self.places(it).map(drop))
    }

    fn uses_total(&self, expr: &Expr) -> bool {
        if self.totals.is_empty() {
            return false;
        }
        expr.any(&|it| it.variable().is_some_and(|it| self.late.contains(&it)))
            || reaches(
                expr,
                self.program,
                &|it| matches!(it, Expr::Global(global) if self.totals.contains(global)),
            )
    }

    /// The needs that keep together what a shared loop or a total could have taken apart. `looped` is
    /// where the items of the loops are.
    fn obstacles(&self, looped: &Places) -> Vec<Obstacle> {
        let (whole, header) = (ByName::new(self.whole.keys()), ByName::new(self.header.keys()));
        let items: HashSet<String> = looped.iter().filter_map(|it| it.pattern().name).collect();
        // Many places have the same patterns, which need only one look each.
        let (mut seen_above, mut seen_last) = (BTreeSet::new(), BTreeSet::new());
        let (mut obstacles, mut known) = (Vec::new(), HashSet::new());
        for place in &self.shared {
            let above = place.lineage().skip(2).filter(|it| it != place && it.top() == *it);
            let above = above.map(|it| it.pattern()).filter(|it| seen_above.insert(it.clone()));
            let whole = (whole.overlapping(above).into_iter())
                .map(|it| (format!("needs each of {} whole", words(it)), self.whole[it]));
            let is_looped = looped.contains(place);
            let last = Some(place.pattern()).filter(|_| !place.is_leaf() && place.length() > 1);
            let last = last.filter(|it| seen_last.insert((it.clone(), is_looped)));
            // To read the parts of one item does not hinder a total of such parts.
            let is_part = |it: &Pattern| it.parent.as_ref().is_some_and(|it| items.contains(it));
            let header =
                header.overlapping(last).into_iter().filter(|it| is_looped || !is_part(it));
            let header =
                header.map(|it| (format!("needs all of {} at once", words(it)), self.header[it]));
            for (reason, site) in whole.chain(header).filter(|it| known.insert(it.clone())) {
                obstacles.push(Obstacle { site, reason, is_final: false });
            }
        }
        obstacles
    }

    fn obstacle(&self, reason: &str) -> Obstacle {
        Obstacle { site: self.site, reason: reason.to_owned(), is_final: true }
    }
}
