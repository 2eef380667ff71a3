//! Takes the steps of a path through a schema, from one set of declarations to the next.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use checkxml_runtime_core::document::Axis;

use super::listing::Listing;
use super::{Absence, DeclarationId, DeclarationKind, NameTest, Occurs, Structure};

/// Remembers every step, so that a thousand rules that share their paths cost little more than one.
pub struct Navigator<'s> {
    pub structure: &'s Structure,
    reaches: Vec<Rc<Reach>>,
    numbers: HashMap<Rc<Reach>, ReachId>,
    routes: HashMap<(ReachId, Axis), Option<Route>>,
    listings: HashMap<(ReachId, DeclarationKind), Listing<'s>>,
    arrivals: HashMap<(ReachId, Axis, NameTest), Arrival>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ReachId(usize);

/// The nodes that a path can find.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Reach {
    declarations: BTreeSet<DeclarationId>,
    strangers: Strangers,
    parents: Parents,
}

/// The nodes among them that the schema does not describe, because a wildcard let them in.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Strangers {
    None,
    /// Only ones that have the name of a declared node, which is hardly what the path is for.
    Namesakes,
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Parents {
    Unknown,
    In(ReachId),
    /// The reach holds its own ancestors.
    Within,
}

/// Where an axis looks.
#[derive(Clone, Copy)]
enum Route {
    /// At the children, or the attributes, of these.
    Below(ReachId, DeclarationKind),
    Among(ReachId),
}

/// What a step finds.
#[derive(Clone, Copy)]
pub struct Arrival {
    /// `None` if nothing is known.
    pub reach: Option<ReachId>,
    pub verdict: Verdict,
    /// For each node that it starts from, in every valid document.
    pub occurs: Occurs,
    /// Whether every element that can hold it lets it repeat.
    pub repeats: bool,
    pub absence: Absence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Possible,
    RuledOut,
    /// It is not declared here, but the step may start from a namesake inside a wildcard.
    NotHere,
    /// It searches many levels, and can find something only inside a wildcard.
    OnlyInWildcard,
}

/// Past this many levels, the ancestors are taken as unknown.
const MOST_ANCESTORS: usize = 256;

impl Arrival {
    pub const UNKNOWN: Self = Self {
        reach: None,
        verdict: Verdict::Possible,
        occurs: Occurs::ANY,
        repeats: false,
        absence: Absence::Unsure,
    };
}

impl<'s> Navigator<'s> {
    const NOTHING: ReachId = ReachId(0);
    pub const DOCUMENT: ReachId = ReachId(1);

    pub fn new(structure: &'s Structure) -> Self {
        let mut navigator = Self {
            structure,
            reaches: Vec::new(),
            numbers: HashMap::new(),
            routes: HashMap::new(),
            listings: HashMap::new(),
            arrivals: HashMap::new(),
        };
        navigator.reach(BTreeSet::new(), Strangers::None, Parents::Within);
        navigator.reach(
            BTreeSet::from([DeclarationId::DOCUMENT]),
            Strangers::None,
            Parents::In(Self::NOTHING),
        );
        navigator
    }

    /// A step that asks for elements or attributes by name.
    pub fn step(&mut self, from: ReachId, axis: Axis, test: &NameTest) -> Arrival {
        let key = (from, axis, test.clone());
        if let Some(known) = self.arrivals.get(&key) {
            return *known;
        }
        let mut arrival = match self.route(from, axis) {
            Some(Route::Below(holders, kind)) => self.below(holders, kind, test),
            Some(Route::Among(pool)) => self.among(pool, test),
            None => Arrival::UNKNOWN,
        };
        if !matches!(axis, Axis::Child | Axis::Attribute) {
            let repeats = arrival.repeats && axis == Axis::Descendant;
            arrival = Arrival { occurs: Occurs::ANY, repeats, absence: Absence::Unsure, ..arrival };
        }
        let is_search = matches!(
            axis,
            Axis::Descendant
                | Axis::DescendantOrSelf
                | Axis::Ancestor
                | Axis::AncestorOrSelf
                | Axis::Following
                | Axis::Preceding
        );
        if arrival.verdict == Verdict::OnlyInWildcard && !is_search {
            arrival.verdict = Verdict::Possible;
        }
        self.arrivals.insert(key, arrival);
        arrival
    }

    /// The step `axis::node()`, where the nodes that matter to later steps are known.
    pub fn any_node(&mut self, from: ReachId, axis: Axis) -> Option<ReachId> {
        match self.route(from, axis)? {
            Route::Among(pool) => Some(pool),
            Route::Below(..) => None,
        }
    }

    /// The declarations that a step along `axis` can find.
    pub fn candidates(&mut self, from: ReachId, axis: Axis) -> Vec<DeclarationId> {
        let found = self.step(from, axis, &NameTest::ANY).reach;
        found.map(|it| self.declarations(it).collect()).unwrap_or_default()
    }

    pub fn union(&mut self, a: ReachId, b: ReachId) -> ReachId {
        if self.is_empty(a) || self.is_empty(b) {
            return if self.is_empty(a) { b } else { a };
        }
        let parents = match (self.parents(a), self.parents(b)) {
            (Some(first), Some(second)) if first == second => Some(first),
            (Some(first), Some(second)) => self.with_ancestors(&[first, second]),
            _ => None,
        };
        let declarations = self.declarations(a).chain(self.declarations(b)).collect();
        let strangers = self.reaches[a.0].strangers.max(self.reaches[b.0].strangers);
        self.reach(declarations, strangers, parents.map_or(Parents::Unknown, Parents::In))
    }

    pub fn declarations(&self, id: ReachId) -> impl Iterator<Item = DeclarationId> {
        self.reaches[id.0].declarations.iter().copied()
    }

    pub fn is_empty(&self, id: ReachId) -> bool {
        self.reaches[id.0].declarations.is_empty() && self.is_exact(id)
    }

    /// Whether the schema describes every node.
    pub fn is_exact(&self, id: ReachId) -> bool {
        self.reaches[id.0].strangers == Strangers::None
    }

    /// Whether it holds nodes of which nothing is known, not even a name.
    pub fn is_open(&self, id: ReachId) -> bool {
        self.reaches[id.0].strangers == Strangers::Any
    }

    /// The declared elements that can hold `held`.
    pub fn holders(&self, held: DeclarationId) -> impl Iterator<Item = DeclarationId> {
        let structure = self.structure;
        structure.declarations().map(|it| it.0).filter(move |holder| {
            let members = structure.members(*holder, structure[held].kind);
            members.declared.iter().any(|it| it.declarations.contains(&held))
        })
    }

    fn route(&mut self, from: ReachId, axis: Axis) -> Option<Route> {
        if let Some(known) = self.routes.get(&(from, axis)) {
            return *known;
        }
        let children = |holders| Route::Below(holders, DeclarationKind::Element);
        let route = match axis {
            Axis::Child => Some(children(from)),
            Axis::Attribute => Some(Route::Below(from, DeclarationKind::Attribute)),
            Axis::Itself => Some(Route::Among(from)),
            Axis::Parent => self.parents(from).map(Route::Among),
            Axis::FollowingSibling | Axis::PrecedingSibling => self.parents(from).map(children),
            Axis::DescendantOrSelf => Some(Route::Among(self.with_descendants(from))),
            Axis::Descendant => self.any_node(from, Axis::DescendantOrSelf).map(children),
            Axis::Following | Axis::Preceding => self.route(Self::DOCUMENT, Axis::Descendant),
            Axis::AncestorOrSelf => self.with_ancestors(&[from]).map(Route::Among),
            Axis::Ancestor => {
                self.parents(from).and_then(|it| self.route(it, Axis::AncestorOrSelf))
            }
            Axis::Namespace => None,
        };
        self.routes.insert((from, axis), route);
        route
    }

    fn below(&mut self, from: ReachId, kind: DeclarationKind, test: &NameTest) -> Arrival {
        let (structure, start) = (self.structure, Rc::clone(&self.reaches[from.0]));
        let listing = self.listings.entry((from, kind));
        let listing = listing.or_insert_with(|| Listing::new(structure, &start.declarations, kind));
        let (mut found, mut holders) = (BTreeSet::new(), BTreeMap::new());
        let (mut repeats, mut absence) = (true, Absence::Alone);
        for (holder, member) in listing.members(test, structure) {
            found.extend(&member.declarations);
            let here = holders.entry(holder).or_insert(Occurs::NEVER);
            *here = here.plus(member.occurs);
            if kind == DeclarationKind::Element && structure[holder].is_nillable {
                here.least = 0;
            }
            repeats &= member.repeats;
            absence = absence.max(member.absence);
        }
        let lacking = (holders.len() < start.declarations.len()).then_some(Occurs::NEVER);
        let occurs = holders.values().copied().chain(lacking).reduce(Occurs::or);

        let open: Vec<DeclarationId> = listing.admitting(test).collect();
        let strangers = if open.is_empty() { start.strangers } else { Strangers::Any };
        let holders = self.narrowed(from, holders.into_keys().chain(open).collect());
        let arrival = self.arrive(found, strangers, Parents::In(holders), test);
        match arrival.reach.filter(|it| test.local.is_some() && !self.is_empty(*it)) {
            Some(reach) => {
                let occurs = occurs.filter(|_| self.is_exact(reach)).unwrap_or(Occurs::ANY);
                Arrival { occurs, repeats, absence, ..arrival }
            }
            None => arrival,
        }
    }

    fn among(&mut self, pool: ReachId, test: &NameTest) -> Arrival {
        let is_named = |id: &DeclarationId| {
            let declaration = &self.structure[*id];
            declaration.kind == DeclarationKind::Element && test.matches(declaration)
        };
        let found = self.declarations(pool).filter(is_named).collect();
        let parents = self.parents(pool).map_or(Parents::Unknown, Parents::In);
        self.arrive(found, self.reaches[pool.0].strangers, parents, test)
    }

    fn arrive(
        &mut self,
        found: BTreeSet<DeclarationId>,
        strangers: Strangers,
        parents: Parents,
        test: &NameTest,
    ) -> Arrival {
        if found.is_empty() {
            let verdict = match strangers {
                Strangers::None => Verdict::RuledOut,
                Strangers::Namesakes => Verdict::NotHere,
                Strangers::Any => Verdict::OnlyInWildcard,
            };
            let reach = (verdict == Verdict::RuledOut).then_some(Self::NOTHING);
            return Arrival { reach, verdict, ..Arrival::UNKNOWN };
        }
        let most = if test.local.is_some() { Strangers::Namesakes } else { Strangers::Any };
        Arrival { reach: Some(self.reach(found, strangers.min(most), parents)), ..Arrival::UNKNOWN }
    }

    /// Some of the nodes of `from`.
    fn narrowed(&mut self, from: ReachId, to: BTreeSet<DeclarationId>) -> ReachId {
        let parents = self.parents(from).map_or(Parents::Unknown, Parents::In);
        self.reach(to, self.reaches[from.0].strangers, parents)
    }

    fn with_descendants(&mut self, from: ReachId) -> ReachId {
        let Reach { mut declarations, mut strangers, .. } = (*self.reaches[from.0]).clone();
        let mut waiting: Vec<DeclarationId> = declarations.iter().copied().collect();
        while let Some(holder) = waiting.pop() {
            let members = self.structure.members(holder, DeclarationKind::Element);
            if !members.wildcards.is_empty() {
                strangers = Strangers::Any;
            }
            let children = members.declared.iter().flat_map(|it| &it.declarations);
            waiting.extend(children.filter(|it| declarations.insert(**it)));
        }
        let below = self.reach(declarations.clone(), strangers, Parents::Within);
        let parents = self.with_ancestors(&[below, from]).map_or(Parents::Unknown, Parents::In);
        self.reach(declarations, strangers, parents)
    }

    fn with_ancestors(&mut self, starts: &[ReachId]) -> Option<ReachId> {
        let (mut declarations, mut strangers) = (BTreeSet::new(), Strangers::None);
        let (mut waiting, mut levels) = (starts.to_vec(), 0..MOST_ANCESTORS);
        while let Some(id) = waiting.pop() {
            levels.next()?;
            declarations.extend(self.declarations(id));
            strangers = strangers.max(self.reaches[id.0].strangers);
            waiting.extend(Some(self.parents(id)?).filter(|parents| *parents != id));
        }
        Some(self.reach(declarations, strangers, Parents::Within))
    }

    fn parents(&self, id: ReachId) -> Option<ReachId> {
        match self.reaches[id.0].parents {
            Parents::Unknown => None,
            Parents::In(parents) => Some(parents),
            Parents::Within => Some(id),
        }
    }

    fn reach(
        &mut self,
        declarations: BTreeSet<DeclarationId>,
        strangers: Strangers,
        parents: Parents,
    ) -> ReachId {
        let reach = Rc::new(Reach { declarations, strangers, parents });
        *self.numbers.entry(reach).or_insert_with_key(|reach| {
            self.reaches.push(Rc::clone(reach));
            ReachId(self.reaches.len() - 1)
        })
    }
}
