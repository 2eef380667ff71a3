//! Gives each rule and declaration a number that two versions share exactly when they are the same
//! but for layout, comments, messages, `AT`, the order of checks, prefixes and the names of values.

use std::collections::{BTreeMap, HashMap};

use checkxml_runtime_core::Severity;
use checkxml_runtime_core::schema::xsd::Builtin;

use crate::hir::{
    Block, Comparison, DeclarationId, DeclarationKind, Dialect, Expr, ExprKind, Item, Label,
    Message, Numbering, Over, Program, Statement, StatementKind, ValueId,
};
use crate::types;

#[derive(Default)]
pub struct Meanings {
    pub names: HashMap<DeclarationId, ValueId>,
    /// Likewise, where the order of a name's items does not count.
    pub sets: HashMap<DeclarationId, ValueId>,
    /// Of each check, with the loops and conditions around it, in no order.
    pub rules: BTreeMap<Option<String>, Vec<ValueId>>,
}

struct Reader<'r> {
    hir: &'r Program,
    numbering: &'r mut Numbering,
    found: Meanings,
    /// How many names of loops and arguments are in scope. Each is numbered by its place among them.
    depth: usize,
    /// The steps that call a definition with checks, and so decide when those are made.
    callers: Vec<ValueId>,
    /// Whether some path goes beyond XPath 1.0, and so can tell `1.0` from `1` wherever it is written.
    sees_types: bool,
}

impl Meanings {
    pub fn of(hir: &Program, numbering: &mut Numbering) -> Self {
        let (found, callers, mut sees_types) = Default::default();
        for item in hir.items() {
            item.visit_expressions(&mut |it| {
                sees_types |= matches!(&it.kind, ExprKind::Path(path) if !path.is_xpath1);
            });
        }
        let mut reader = Reader { hir, numbering, found, depth: 0, callers, sees_types };
        reader.declarations();
        let outermost = reader.numbering.intern("outermost", []);
        for item in hir.items() {
            if let Item::Statement(statement) = item {
                reader.checks(statement, outermost, None);
            }
        }
        reader.rules_of_definitions();
        for checks in reader.found.rules.values_mut() {
            checks.sort();
            checks.dedup();
        }
        reader.found
    }
}

impl Reader<'_> {
    /// Each after those that it uses. Definitions that call each other are read in rounds, each of
    /// which follows the calls one step further. Two groups of n that differ do so within 2n - 1.
    fn declarations(&mut self) {
        for group in &self.hir.groups {
            for _ in 1..2 * group.len() {
                let round: Vec<_> = group.iter().map(|it| (*it, self.declaration(*it))).collect();
                self.found.names.extend(round);
            }
        }
    }

    fn declaration(&mut self, id: DeclarationId) -> ValueId {
        let [value, set] = match &self.hir[id].kind {
            DeclarationKind::Value(value) => [self.value(value), self.set(value)],
            // A parameter's name is how a run sets it, so it is part of the meaning.
            DeclarationKind::Parameter(default) => {
                [self.value(default), self.set(default)].map(|it| {
                    self.numbering.intern(Label::new("parameter", &self.hir[id].name.text), [it])
                })
            }
            DeclarationKind::Definition(definition) => {
                definition.parameters.iter().for_each(|it| self.bind(*it));
                let body = self.steps(&definition.body);
                self.depth -= definition.parameters.len();
                return body;
            }
            _ => return self.numbering.fresh(),
        };
        self.found.sets.insert(id, set);
        value
    }

    fn bind(&mut self, id: DeclarationId) {
        let place = self.numbering.intern(Label::new("bound", self.depth.to_string()), []);
        self.found.names.insert(id, place);
        self.depth += 1;
    }

    /// Files each check under its rule. `around` is what must happen for it to be reached.
    fn checks(&mut self, statement: &Statement, around: ValueId, rule: Option<&str>) {
        let rule = match &statement.kind {
            StatementKind::Rule { rule, .. } => Some(self.hir[*rule].id.text.as_str()),
            _ => rule,
        };
        let depth = self.depth;
        let (own, ways) = self.step(statement);
        let [own, ways] = [Vec::from_iter(own), ways].map(|all| {
            Vec::from_iter(all.into_iter().map(|it| self.numbering.intern("within", [around, it])))
        });
        let mut filed = own.clone();
        if statement.expressions().iter().any(|it| self.hir.makes_checks(it)) {
            let caller = self.numbering.intern("caller", own.into_iter().chain(ways.clone()));
            self.callers.push(caller);
            filed.push(caller);
        }
        for (index, block) in statement.blocks().into_iter().enumerate() {
            let way = ways.get(index).copied();
            // A condition can fail to be worked out, even if it leads to no check.
            let is_idle =
                block.statements.iter().all(|it| matches!(it.kind, StatementKind::Let(_)));
            filed.extend(way.filter(|_| is_idle));
            block.statements.iter().for_each(|it| self.checks(it, way.unwrap_or(around), rule));
        }
        if !filed.is_empty() || rule.is_some() {
            self.found.rules.entry(rule.map(str::to_owned)).or_default().extend(filed);
        }
        self.depth = depth;
    }

    fn rules_of_definitions(&mut self) {
        for item in self.hir.items() {
            let Item::Definition(definition) = item else { continue };
            item.visit_statements(&mut |statement| {
                if let StatementKind::Rule { rule, .. } = statement.kind {
                    let checks = self.found.rules.entry(Some(self.hir[rule].id.text.clone()));
                    let body = self.found.names.get(&definition.name);
                    checks.or_default().extend(body.into_iter().chain(&self.callers));
                }
            });
        }
    }

    /// The steps of a definition, whose order counts.
    fn steps(&mut self, block: &Block) -> ValueId {
        let mut steps = Vec::new();
        for statement in &block.statements {
            let depth = self.depth;
            let (own, ways) = self.step(statement);
            steps.extend(own.into_iter().chain(ways));
            if let StatementKind::Rule { rule, .. } = statement.kind {
                steps.push(self.numbering.intern(Label::new("rule", &self.hir[rule].id.text), []));
            }
            steps.extend(statement.blocks().into_iter().map(|it| self.steps(it)));
            self.depth = depth;
        }
        self.numbering.intern("steps", steps)
    }

    /// What the statement does itself, and on what terms each of its blocks runs. The item of a
    /// loop stays in scope.
    fn step(&mut self, statement: &Statement) -> (Option<ValueId>, Vec<ValueId>) {
        let severity = |it: &Option<Message>| it.as_ref().map_or(Severity::Error, |it| it.severity);
        let (label, operands) = match &statement.kind {
            StatementKind::Let(binding) => {
                let value = self.declaration(binding.name);
                self.found.names.insert(binding.name, value);
                return (self.hir.makes_checks(&binding.value).then_some(value), Vec::new());
            }
            StatementKind::Check { condition, otherwise, .. } => {
                (Label::new("check", severity(otherwise).as_str()), vec![self.value(condition)])
            }
            StatementKind::Unique { key, over, otherwise, .. } => {
                let over = over.as_ref().map(|it| self.over(it));
                let operands = over.into_iter().chain([self.value(key)]).collect();
                (Label::new("unique", severity(otherwise).as_str()), operands)
            }
            StatementKind::Return(value) => ("return".into(), vec![self.value(value)]),
            StatementKind::Forall { over, sorted_by, except_first, .. } => {
                let mut operands = vec![self.over(over)];
                operands.extend(sorted_by.as_ref().map(|it| self.value(it)));
                let label = Label::new("forall", except_first.to_string());
                return (None, vec![self.numbering.intern(label, operands)]);
            }
            StatementKind::If { branches, otherwise } => {
                let (mut conditions, mut ways) = (Vec::new(), Vec::new());
                for branch in branches {
                    conditions.push(self.value(&branch.condition));
                    ways.push(self.numbering.intern("branch", conditions.clone()));
                }
                ways.extend(otherwise.as_ref().map(|_| self.numbering.intern("else", conditions)));
                return (None, ways);
            }
            StatementKind::Rule { .. } => return (None, Vec::new()),
        };
        (Some(self.numbering.intern(label, operands)), Vec::new())
    }

    fn over(&mut self, over: &Over) -> ValueId {
        let set = self.value(&over.set);
        self.bind(over.item);
        let filter = over.filter.as_ref().map(|it| self.value(it));
        self.numbering.intern("over", [set].into_iter().chain(filter))
    }

    /// A definition has no number yet in the first round of its own group.
    fn name(&mut self, id: DeclarationId) -> ValueId {
        self.found.names.get(&id).copied().unwrap_or_else(|| self.numbering.intern("itself", []))
    }

    /// Only the forms that name or bind something, or have two spellings, need an arm here.
    fn value(&mut self, expr: &Expr) -> ValueId {
        let (label, depth) = (Label::of(expr, self.hir), self.depth);
        let operands = match &expr.kind {
            ExprKind::Name(id) => return self.name(*id),
            ExprKind::Previous(id) => vec![self.name(*id)],
            ExprKind::Invoke { definition, arguments, .. } => {
                [vec![self.name(*definition)], self.values(arguments)].concat()
            }
            ExprKind::For { value, over } => vec![self.over(over), self.value(value)],
            ExprKind::Bind { variable, value, body, .. } => {
                let value = self.value(value);
                self.bind(*variable);
                vec![value, self.value(body)]
            }
            ExprKind::Function(function) => {
                function.parameters.iter().for_each(|it| self.bind(it.0));
                vec![self.value(&function.body)]
            }
            ExprKind::Number { value, .. }
                if self.sees_types && value.its_type() != Builtin::Integer =>
            {
                vec![self.numbering.intern("decimal", [])]
            }
            ExprKind::CodeList(file) => {
                let codes = self.codes(self.hir[*file].codes());
                return self.numbering.intern("list", codes);
            }
            ExprKind::Union(sets) => unordered(self.values(sets)),
            ExprKind::In { value, set, negated } => {
                let operands = [self.value(value), self.set(set)];
                let is_in = self.numbering.intern("in", operands);
                return if *negated { self.numbering.intern("not", [is_in]) } else { is_in };
            }
            // `a + b + c` is `(a + b) + c`.
            ExprKind::Arithmetic(first, links) => {
                return links.iter().fold(self.value(first), |left, (operator, right)| {
                    let right = self.value(right);
                    self.numbering.intern(label.of_link(operator), [left, right])
                });
            }
            ExprKind::Compare(first, links) => return self.chain(expr, &label, first, links),
            _ => self.values(expr.children()),
        };
        self.depth = depth;
        self.numbering.intern(label, operands)
    }

    fn values<'e>(&mut self, all: impl IntoIterator<Item = &'e Expr>) -> Vec<ValueId> {
        all.into_iter().map(|it| self.value(it)).collect()
    }

    /// `a > b` is `b < a`, and `a < b < c` is `a < b AND b < c`.
    fn chain(
        &mut self,
        expr: &Expr,
        label: &Label,
        first: &Expr,
        links: &[(Comparison, Expr)],
    ) -> ValueId {
        let (mut left, mut all) = (self.comparand(first), Vec::new());
        for (Comparison { operator, relation, .. }, side) in links {
            let right = self.comparand(side);
            // Two sets are searched pair by pair, so their order decides if a match or an error
            // comes first.
            let are_sets = expr.dialect != Dialect::Rules
                && first.ty.count.may_repeat()
                && side.ty.count.may_repeat();
            let (relation, sides) =
                match left <= right || are_sets && expr.dialect != Dialect::Strict {
                    true => (*relation, [left, right]),
                    false => (relation.mirrored(), [right, left]),
                };
            all.push(self.numbering.intern(label.of_link(&(operator, relation)), sides));
            left = right;
        }
        if let [only] = all[..] { only } else { self.numbering.intern("and", all) }
    }

    /// A comparison sees neither the prefix of a qualified name nor the `.0` of a number.
    fn comparand(&mut self, expr: &Expr) -> ValueId {
        let (label, operands) = match &expr.kind {
            ExprKind::QName { namespace, written } => {
                let local = written.rsplit([':', '}']).next().unwrap_or_default();
                (Label::new("expanded name", format!("{{{namespace}}}{local}")), Vec::new())
            }
            ExprKind::Number { .. } => (Label::of(expr, self.hir), Vec::new()),
            ExprKind::Cast { value, .. } if matches!(value.kind, ExprKind::QName { .. }) => {
                (Label::of(expr, self.hir), vec![self.comparand(value)])
            }
            ExprKind::Sequence(items) => {
                (Label::of(expr, self.hir), items.iter().map(|it| self.comparand(it)).collect())
            }
            _ => return self.value(expr),
        };
        self.numbering.intern(label, operands)
    }

    /// What stands after `IN`. Among items of several types, the order decides if a match or an
    /// error comes first.
    fn set(&mut self, set: &Expr) -> ValueId {
        let items = match &set.kind {
            ExprKind::Name(id) if let Some(known) = self.found.sets.get(id) => return *known,
            ExprKind::List(items) if set.ty.item != types::Item::Any => {
                items.iter().map(|it| self.set(it)).collect()
            }
            ExprKind::CodeList(file) => self.codes(self.hir[*file].codes()),
            _ => return self.value(set),
        };
        self.numbering.intern("set", unordered(items))
    }

    fn codes<'c>(&mut self, codes: impl Iterator<Item = &'c str>) -> Vec<ValueId> {
        codes.map(|code| self.numbering.intern(Label::new("text", code), [])).collect()
    }
}

fn unordered(mut items: Vec<ValueId>) -> Vec<ValueId> {
    items.sort();
    items.dedup();
    items
}
