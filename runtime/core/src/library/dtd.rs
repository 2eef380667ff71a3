//! What the library `dtd` rests on: the analyses of the document's own DTD, or else the schema's.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use foldhash::HashMap;

use crate::base::content::{marked, quoted};
use crate::document::Tree;
use crate::dtd::Dtd;
use crate::dtd::metric::{Counts, Graph, Recursion};
use crate::dtd::satisfy::Documents;
use crate::run::Run;
use crate::value::{Fault, Outcome, Value};

/// Satisfiability is NP-hard, and a document can bring any DTD.
const PATIENCE: Duration = Duration::from_secs(10);

/// What is known of one document's DTD. Each part is worked out when it is first needed.
#[derive(Default)]
struct Analyses {
    graph: OnceCell<Result<Rc<Graph>, Fault>>,
    /// For each node that was asked about, what its DC is made of.
    counts: RefCell<HashMap<usize, Counts>>,
    satisfiable: OnceCell<Result<bool, Fault>>,
}

pub fn elements<'a>(run: &Run<'a>) -> Outcome<'a> {
    Ok(of_root(run)?.elements.into())
}

pub fn alternatives<'a>(run: &Run<'a>) -> Outcome<'a> {
    Ok(of_root(run)?.alternatives.into())
}

pub fn decorations<'a>(run: &Run<'a>) -> Outcome<'a> {
    Ok(of_root(run)?.decorations.into())
}

pub fn cycles<'a>(run: &Run<'a>) -> Outcome<'a> {
    Ok(of_root(run)?.cycles.into())
}

pub fn complexity_of<'a>(run: &Run<'a>, name: &Value<'a>) -> Outcome<'a> {
    let (graph, name) = (graph(run)?, name.text()?);
    let element = graph
        .element(&name)
        .ok_or_else(|| Fault::new(format!("the DTD declares no element {}", quoted(&name))))?;
    Ok(counts(run, &graph, element).total().into())
}

pub fn satisfiable<'a>(run: &Run<'a>) -> Outcome<'a, bool> {
    let decide = || {
        let (dtd, root) = subject(run.tree())?;
        let deadline = run.host().monotonic_time() + PATIENCE;
        let has_passed = || run.host().monotonic_time() >= deadline;
        Documents::new(dtd, root, Some(&has_passed)).exist().map_err(|_| {
            Fault::new(format!(
                "{} seconds were not enough to decide whether a document can satisfy the DTD: \
                 `checkxml dtd satisfiable` can be given longer",
                PATIENCE.as_secs()
            ))
        })
    };
    run.cache::<Analyses>().satisfiable.get_or_init(decide).clone()
}

fn of_root<'a>(run: &Run<'a>) -> Outcome<'a, Counts> {
    graph(run).map(|graph| counts(run, &graph, graph.root))
}

fn counts(run: &Run<'_>, graph: &Graph, node: usize) -> Counts {
    *run.cache::<Analyses>()
        .counts
        .borrow_mut()
        .entry(node)
        .or_insert_with(|| graph.counts_from(node))
}

fn graph<'a>(run: &Run<'a>) -> Outcome<'a, Rc<Graph>> {
    let build = || {
        let (dtd, root) = subject(run.tree())?;
        Graph::new(dtd, root, Recursion::Cycles).map(Rc::new).ok_or_else(|| {
            Fault::new(format!(
                "the DOCTYPE names the root element `{root}`, which the DTD does not declare"
            ))
        })
    };
    run.cache::<Analyses>().graph.get_or_init(build).clone()
}

/// The DTD and its root. A figure for part of a DTD would be too low, and so pass a budget.
fn subject<'a>(tree: &'a Tree<'a>) -> Outcome<'a, (&'a Dtd, &'a str)> {
    if let Some(id) = tree.dtd().and_then(|own| own.unread.first()) {
        return Err(Fault::new(format!(
            "the DOCTYPE needs `{}`, which was not read: allow that with --load-dtd or --catalog",
            marked(id.system.as_deref().unwrap_or_default())
        )));
    }
    if let Some(error) = tree.dtd().and_then(|own| own.invalid.first()) {
        return Err(Fault::new(format!("the document's DTD is faulty: {}", error.message)));
    }
    let dtd = tree.dtds().find(|dtd| dtd.elements().next().is_some());
    dtd.and_then(|dtd| Some((dtd, dtd.default_root()?.0))).ok_or_else(|| {
        Fault::new(
            "there is no DTD to analyse: the document needs a DOCTYPE that declares elements, \
             or the rules a SCHEMA that is a DTD",
        )
    })
}
