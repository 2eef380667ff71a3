//! The second XPath engine, the crate sxd-xpath, which works on a copy of the document. It serves
//! `evaluate(node, text)` and `--engine sxd`.

mod error;
mod functions;
mod ids;
mod projection;
mod rewrite;
mod tokens;

use sxd_xpath::{Context, Factory};

use self::error::PathError;
use self::functions::Budget;
use self::projection::Projection;
use self::rewrite::Rewritten;
use crate::base::content;
use crate::document::Node;
use crate::outline::Origin;
use crate::run::Run;
use crate::value::{Fault, Gather, Number, Outcome, Value};

/// How many nodes one `evaluate` may visit: its text may come from the document, and a short path
/// can take exponential time.
const VISITS: usize = 1_000_000;
const VISITS_PER_NODE: usize = 50;
/// sxd-xpath recurses as deep as the document, and at worst once for each token.
const STACK: usize = 512 << 10;
const STACK_PER_TOKEN: usize = 32 << 10;

/// The language's `evaluate(node, text)`. `file` says whose prefixes the text may use.
pub fn evaluate<'a>(
    run: &Run<'a>,
    node: &Value<'a>,
    text: &Value<'a>,
    file: &Value<'a>,
) -> Outcome<'a> {
    let (node, text) = (node.one()?.node()?, text.text()?);
    let file = file.number()?.to_whole().and_then(|file| usize::try_from(file).ok());
    let prefixes = file.and_then(|file| run.outline().prefixes.get(file));
    let copy = Projection::of(run, node.tree());
    let budget = Budget::new(VISITS + VISITS_PER_NODE * copy.len());
    let result = rewrite::rewrite(&text, prefixes.map_or(&[], Vec::as_slice), &[])
        .and_then(|path| answer(&path, &[node], &[], &[&copy], &budget))
        .and_then(|results| budget.misread().map(PathError::NotANumber).map_or(Ok(results), Err))
        .map_err(|cause| Fault::new(cause.to_string()))
        .and_then(|results| super::finite(&results.sequence()));
    result.map_err(|fault| {
        let (text, cause) = (content::quoted(&text), fault.sentence(|_| None));
        Fault::new(format!("the path {text} cannot be evaluated: {cause}"))
    })
}

/// What sxd-xpath makes of a path of the rules. `None` if the path or an input is beyond XPath 1.0.
pub(crate) fn second_opinion<'a>(
    run: &Run<'a>,
    origin: &Origin,
    inputs: &[&Outcome<'a>],
) -> Option<Outcome<'a>> {
    let text = origin.xpath.as_deref()?;
    let inputs: Vec<&Value<'a>> =
        inputs.iter().map(|it| it.as_ref().ok()).collect::<Option<_>>()?;
    let (starts, variables) = match inputs.split_first() {
        Some((start, variables)) if origin.has_start => (nodes(start)?, variables),
        _ => (vec![run.root()], &inputs[..]),
    };
    if !variables.iter().all(|value| fits(value)) {
        return None;
    }
    let held = variables.iter().filter_map(|value| value.items().first()?.as_node());
    let mut trees: Vec<_> = starts.iter().copied().chain(held).map(Node::tree).collect();
    trees.dedup_by(|a, b| std::ptr::eq(*a, *b));
    let copies: Vec<_> = trees.into_iter().map(|tree| Projection::of(run, tree)).collect();
    let copies: Vec<&Projection<'a>> = copies.iter().collect();

    let prefixes = run.outline().prefixes.get(origin.file).map_or(&[][..], Vec::as_slice);
    let result = rewrite::rewrite(text, prefixes, &origin.variables)
        .and_then(|path| answer(&path, &starts, variables, &copies, &Budget::new(usize::MAX)))
        .map_err(|cause| Fault::new(format!("the sxd engine fails: {cause}")))
        .and_then(Gather::path_result);
    Some(if origin.lenient { result } else { result.and_then(|it| super::finite(&it)) })
}

fn nodes<'a>(value: &Value<'a>) -> Option<Vec<Node<'a>>> {
    value.items().iter().map(Value::as_node).collect()
}

/// Whether XPath 1.0 has a value that means the same.
fn fits(value: &Value<'_>) -> bool {
    match value {
        Value::Date(_) | Value::Typed(_) | Value::Function(_) => false,
        Value::Number(number) => {
            number.is_nan() || Number::float(number.to_float()).to_exact() == number.to_exact()
        }
        Value::List(..) => nodes(value).is_some_and(|nodes| {
            nodes.is_sorted_by(|a, b| a < b && std::ptr::eq(a.tree(), b.tree()))
        }),
        Value::Empty(_) | Value::Node(..) | Value::Text(_) | Value::Truth(_) => true,
    }
}

/// The items that `path` gives from each start. `copies` has the tree of every node handed in.
fn answer<'a>(
    path: &Rewritten<'_>,
    starts: &[Node<'a>],
    variables: &[&Value<'a>],
    copies: &[&Projection<'a>],
    budget: &Budget,
) -> Result<Gather<'a>, PathError> {
    let stack = STACK + STACK_PER_TOKEN * path.tokens;
    stacker::maybe_grow(stack, stack, || {
        let parsed = Factory::new().build(&path.text).ok().flatten();
        let parsed = parsed.ok_or(PathError::InvalidName)?;
        let copy_of = |node: Node<'a>| copies.iter().find_map(|copy| copy.copy_of(node));
        let mut context = Context::new();
        let id_names = copies.iter().map(|copy| copy.id_names().clone()).collect();
        functions::register(&mut context, budget, id_names);
        for (index, uri) in path.namespaces.iter().enumerate() {
            context.set_namespace(&rewrite::prefix(index), uri);
        }
        for (index, value) in variables.iter().enumerate() {
            let value = match value {
                Value::Truth(truth) => sxd_xpath::Value::Boolean(*truth),
                Value::Number(number) => number.to_float().into(),
                Value::Text(text) => text.to_string().into(),
                set => sxd_xpath::Value::Nodeset(
                    set.items().iter().filter_map(|item| copy_of(item.as_node()?)).collect(),
                ),
            };
            context.set_variable(rewrite::variable(index).as_str(), value);
        }
        let mut results = Gather::new();
        for start in starts.iter().filter_map(|start| copy_of(*start)) {
            // Names and argument counts are checked by now, which leaves these two causes.
            let result = parsed.evaluate(&context, start).map_err(|_| match budget.is_spent() {
                true => PathError::TooManyVisits,
                false => PathError::NeedsNodes,
            })?;
            results.add(&original(result, copies));
        }
        Ok(results)
    })
}

fn original<'a, 'd>(value: sxd_xpath::Value<'d>, copies: &[&'d Projection<'a>]) -> Value<'a> {
    match value {
        sxd_xpath::Value::Boolean(truth) => truth.into(),
        sxd_xpath::Value::Number(number) => Number::float(number).to_exact().into(),
        sxd_xpath::Value::String(text) => text.into(),
        sxd_xpath::Value::Nodeset(set) => {
            let original = |node| copies.iter().find_map(|copy| copy.original_of(node));
            set.iter().filter_map(original).collect::<Gather<'a>>().node_set()
        }
    }
}
