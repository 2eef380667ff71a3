//! The functions that sxd-xpath lacks or gets wrong, and those that a rewritten path calls in place
//! of operators. All work on the copy alone, so that they stay apart from the native engine.

use std::cell::Cell;
use std::rc::Rc;

use sxd_xpath::context::Evaluation;
use sxd_xpath::function::{Args, Error, Function};
use sxd_xpath::nodeset::{Node, Nodeset};
use sxd_xpath::{Context, Value};

use super::ids::IdNames;
use crate::base::characters::{is_space, trim};
use crate::value::{Number, Rounding};

/// The first predicate of every step: it spends the budget.
pub(super) const VISIT: &str = "visit";
/// Wraps every other predicate, as sxd-xpath takes `[1.5]` for `[1]`.
pub(super) const KEEP: &str = "keep";
pub(super) const NEGATE: &str = "negate";

/// Each replaced operator, with its function's name. sxd-xpath compares only the first node of a
/// set with any but `=`, calculates in binary, and does not tell when a text is no number.
pub(super) const OPERATORS: [(&str, &str, Operator); 11] = [
    ("=", "equals", Operator::Equals),
    ("!=", "differs", Operator::Differs),
    ("<", "below", Operator::Order(Number::lt)),
    ("<=", "at-most", Operator::Order(Number::le)),
    (">", "above", Operator::Order(Number::gt)),
    (">=", "at-least", Operator::Order(Number::ge)),
    ("+", "plus", Operator::Arithmetic(Number::plus)),
    ("-", "minus", Operator::Arithmetic(Number::minus)),
    ("*", "times", Operator::Arithmetic(Number::times)),
    ("div", "quotient", Operator::Arithmetic(Number::over)),
    ("mod", "remainder", Operator::Arithmetic(Number::remainder)),
];

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Equals,
    Differs,
    Order(fn(&Number, &Number) -> bool),
    Arithmetic(fn(&Number, &Number) -> Number),
}

/// How many more nodes an evaluation may visit, and the least text that it failed to read as a
/// number. The first would vary, as sxd-xpath keeps its sets in hash tables.
#[derive(Clone)]
pub(super) struct Budget(Rc<Cell<usize>>, Rc<Cell<Option<String>>>);

impl Budget {
    pub fn new(visits: usize) -> Self {
        Self(Rc::new(Cell::new(visits)), Rc::default())
    }

    pub fn misread(&self) -> Option<String> {
        self.1.take()
    }

    /// A value where a number is needed.
    fn operand(&self, value: &Value<'_>) -> Number {
        let number = exact(value);
        let is_text = match value {
            Value::Nodeset(nodes) => nodes.size() > 0,
            _ => matches!(value, Value::String(_)),
        };
        if is_text && number.is_nan() {
            self.1.set(self.1.take().into_iter().chain([value.string()]).min());
        }
        number
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }

    fn spend(&self, visits: usize) -> Result<(), Error> {
        self.0.set(self.0.get().saturating_sub(visits));
        if self.is_spent() { Err(Error::Other("the budget is spent".to_owned())) } else { Ok(()) }
    }
}

pub(super) fn register(context: &mut Context<'_>, budget: &Budget, id_names: Vec<IdNames>) {
    let functions: [(&str, Body); 10] = [
        (VISIT, visit),
        (KEEP, keep),
        (NEGATE, |_, mut args, budget| {
            Ok(budget.operand(&pop(&mut args)?).negated().to_float().into())
        }),
        ("floor", |_, args, budget| whole(args, budget, Rounding::Floor)),
        ("ceiling", |_, args, budget| whole(args, budget, Rounding::Ceiling)),
        ("round", |_, args, budget| whole(args, budget, Rounding::HalfCeiling)),
        ("lang", lang),
        ("name", name),
        ("number", number),
        ("sum", sum),
    ];
    for (name, body) in functions {
        context.set_function(name, Metered(body, budget.clone()));
    }
    context.set_function("id", Metered(id_names, budget.clone()));
    for (_, name, operator) in OPERATORS {
        context.set_function(name, Metered(operator, budget.clone()));
    }
}

type Answer<'d> = Result<Value<'d>, Error>;
type Body = for<'c, 'd> fn(&Evaluation<'c, 'd>, Args<'d>, &Budget) -> Answer<'d>;

struct Metered<Work>(Work, Budget);

impl Function for Metered<Vec<IdNames>> {
    fn evaluate<'d>(&self, at: &Evaluation<'_, 'd>, args: Vec<Value<'d>>) -> Answer<'d> {
        id(at, Args(args), &self.0, &self.1)
    }
}

impl Function for Metered<Body> {
    fn evaluate<'d>(&self, at: &Evaluation<'_, 'd>, args: Vec<Value<'d>>) -> Answer<'d> {
        (self.0)(at, Args(args), &self.1)
    }
}

impl Function for Metered<Operator> {
    fn evaluate<'d>(&self, _: &Evaluation<'_, 'd>, args: Vec<Value<'d>>) -> Answer<'d> {
        let [a, b] = args.as_slice() else { return Err(Error::ArgumentMissing) };
        let read = |value: &Value<'d>| self.1.operand(value);
        Ok(match self.0 {
            Operator::Arithmetic(work) => work(&read(a), &read(b)).to_float().into(),
            Operator::Equals => equals(a, b, &self.1).into(),
            Operator::Differs => differs(a, b, &self.1).into(),
            Operator::Order(holds) => {
                let numbers = |side, other| comparands(side, other).iter().map(read).collect();
                let (left, right): (Vec<_>, Vec<_>) = (numbers(a, b), numbers(b, a));
                for x in &left {
                    self.1.spend(right.len() / PAIRS_PER_VISIT)?;
                    if right.iter().any(|y| holds(x, y)) {
                        return Ok(true.into());
                    }
                }
                false.into()
            }
        })
    }
}

/// Comparing two numbers is far less work than a step.
const PAIRS_PER_VISIT: usize = 32;

fn is_same<'d>(x: &Value<'d>, y: &Value<'d>, budget: &Budget) -> bool {
    match (x, y) {
        (Value::Boolean(_), _) | (_, Value::Boolean(_)) => x.boolean() == y.boolean(),
        (Value::Number(_), _) | (_, Value::Number(_)) => budget.operand(x) == budget.operand(y),
        _ => x == y,
    }
}

fn equals<'d>(a: &Value<'d>, b: &Value<'d>, budget: &Budget) -> bool {
    if let (Value::Nodeset(a), Value::Nodeset(b)) = (a, b) {
        let texts: foldhash::HashSet<String> = a.iter().map(|node| node.string_value()).collect();
        return b.iter().any(|node| texts.contains(&node.string_value()));
    }
    // Every pair is tried, so that a misreading does not depend on the order of a hash table.
    let (left, right) = (comparands(a, b), comparands(b, a));
    left.iter().flat_map(|x| right.iter().filter(move |y| is_same(x, y, budget))).count() > 0
}

fn differs<'d>(a: &Value<'d>, b: &Value<'d>, budget: &Budget) -> bool {
    let (left, right) = (comparands(a, b), comparands(b, a));
    let differ = |x: &&Value<'d>, y: &&Value<'d>| !is_same(x, y, budget);
    // If any two differ, then one of them differs from the first of the other side.
    left.first().zip(right.first()).is_some_and(|(a, b)| {
        left.iter().filter(|x| differ(x, &b)).chain(right.iter().filter(|y| differ(&a, y))).count()
            > 0
    })
}

/// What `side` stands for in a comparison with `other`.
fn comparands<'d>(side: &Value<'d>, other: &Value<'d>) -> Vec<Value<'d>> {
    match (side, other) {
        (Value::Nodeset(_), Value::Boolean(_)) => vec![side.boolean().into()],
        (Value::Nodeset(nodes), _) => nodes.iter().map(|node| node.string_value().into()).collect(),
        _ => vec![side.clone()],
    }
}

/// Unlike sxd-xpath's own conversion, this does not take `inf` for a number.
fn exact(value: &Value<'_>) -> Number {
    match value {
        Value::Boolean(_) | Value::Number(_) => Number::float(value.number()).to_exact(),
        _ => Number::parse(&value.string()).unwrap_or(Number::NAN),
    }
}

fn whole<'d>(mut args: Args<'d>, budget: &Budget, rounding: Rounding) -> Answer<'d> {
    Ok(budget.operand(&pop(&mut args)?).rounded(0, rounding).to_float().into())
}

fn pop<'d>(args: &mut Args<'d>) -> Answer<'d> {
    args.0.pop().ok_or(Error::ArgumentMissing)
}

/// Also drops `xmlns=""`, which the copy can only hold as a namespace.
fn visit<'d>(at: &Evaluation<'_, 'd>, _: Args<'d>, budget: &Budget) -> Answer<'d> {
    budget.spend(1)?;
    Ok(at.node.namespace().is_none_or(|namespace| !namespace.uri.is_empty()).into())
}

fn keep<'d>(at: &Evaluation<'_, 'd>, mut args: Args<'d>, _: &Budget) -> Answer<'d> {
    Ok(Value::Boolean(match pop(&mut args)? {
        Value::Number(position) => position == at.position as f64,
        condition => condition.boolean(),
    }))
}

fn id<'d>(
    at: &Evaluation<'_, 'd>,
    mut args: Args<'d>,
    names: &[IdNames],
    budget: &Budget,
) -> Answer<'d> {
    let texts: Vec<String> = match pop(&mut args)? {
        Value::Nodeset(nodes) => nodes.iter().map(|node| node.string_value()).collect(),
        other => vec![other.into_string()],
    };
    let mut wanted: foldhash::HashSet<&str> =
        texts.iter().flat_map(|text| text.split(is_space)).filter(|id| !id.is_empty()).collect();
    let (mut found, mut pending) = (Nodeset::new(), vec![Node::from(at.node.document().root())]);
    while let Some(node) = pending.pop().filter(|_| !wanted.is_empty()) {
        budget.spend(1)?;
        if let Some(element) = node.element() {
            for attribute in element.attributes() {
                let is_id = names.iter().any(|names| names.has(element, attribute));
                if is_id && wanted.remove(trim(attribute.value())) {
                    found.add(node);
                }
            }
        }
        pending.extend(node.children().into_iter().rev());
    }
    Ok(found.into())
}

fn lang<'d>(at: &Evaluation<'_, 'd>, mut args: Args<'d>, _: &Budget) -> Answer<'d> {
    let wanted = args.pop_string()?.to_ascii_lowercase() + "-";
    let mut lineage = std::iter::successors(Some(at.node), Node::parent);
    let declared =
        lineage.find_map(|node| node.element()?.attribute_value((roxmltree::NS_XML_URI, "lang")));
    Ok(declared.is_some_and(|it| (it.to_ascii_lowercase() + "-").starts_with(&wanted)).into())
}

/// sxd-xpath picks any prefix of the namespace, not the one that the document wrote.
fn name<'d>(at: &Evaluation<'_, 'd>, mut args: Args<'d>, _: &Budget) -> Answer<'d> {
    let node =
        if args.is_empty() { Some(at.node) } else { args.pop_nodeset()?.document_order_first() };
    let prefix = match node {
        Some(Node::Element(element)) => element.preferred_prefix(),
        Some(Node::Attribute(attribute)) => attribute.preferred_prefix(),
        _ => None,
    };
    let local = node.and_then(|node| node.expanded_name()).map_or("", |name| name.local_part());
    Ok(prefix.map_or_else(|| local.to_owned(), |prefix| format!("{prefix}:{local}")).into())
}

fn number<'d>(at: &Evaluation<'_, 'd>, mut args: Args<'d>, _: &Budget) -> Answer<'d> {
    let value = args.0.pop().unwrap_or_else(|| at.node.string_value().into());
    Ok(exact(&value).to_float().into())
}

/// sxd-xpath adds floats in the order of a hash table, so its sum varies from run to run.
fn sum<'d>(_: &Evaluation<'_, 'd>, mut args: Args<'d>, budget: &Budget) -> Answer<'d> {
    let terms =
        args.pop_nodeset()?.into_iter().map(|node| budget.operand(&node.string_value().into()));
    Ok(terms.fold(Number::whole(0), |sum, term| sum.plus(&term)).to_float().into())
}
