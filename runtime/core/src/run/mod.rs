//! One pass of the rules over one document. Generated code and the interpreter both work through
//! a [`Run`], so the statements mean the same in both.
//!
//! Closures come in as `&dyn Fn`. A generic function would be compiled anew for each use, and rustc
//! refuses a program in which such uses lead from one to the next 128 times. For the sake of
//! rustc's time, too, what every check calls is not `#[inline]`.

mod check;
mod chunk;
mod draft;
mod files;
mod fired;
mod forall;
mod observed;
mod opening;
mod path;
mod program;
mod repeats;
mod scope;
mod settings;
pub mod steps;
mod stopwatch;
mod trees;
mod unique;

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

pub use check::Evidence;
#[cfg(feature = "ids")]
pub(crate) use check::Repeats;
pub(crate) use chunk::{Chunk, Gathered, Keys, LoopSlice, Stage};
pub(crate) use draft::{Draft, Drafts};
pub use files::Files;
pub use fired::{Fired, Firing};
pub use forall::Selection;
pub use observed::Observed;
pub(crate) use opening::{Address, Unopened, is_available};
pub(crate) use program::{PathEngine, Program, References};
pub(crate) use settings::{ALL_RULES, Settings, SharedValue};
pub(crate) use stopwatch::{Laps, Stopwatch};
pub(crate) use trees::Trees;

use crate::base::stack::with_stack;
use crate::document::{Node, Tree};
use crate::host::Host;
use crate::outline::Outline;
#[cfg(feature = "xsd")]
use crate::schema::xsd::Subject;
use crate::value::members::CodeList;
use crate::value::{Date, Outcome, Value, held};

/// Compiled rules.
pub trait Rules: Send + Sync {
    fn run<'a>(&'a self, run: &Run<'a>);

    /// Calls the definition behind a function value, or behind a test of a schema.
    fn call<'a>(
        &'a self,
        run: &Run<'a>,
        definition: usize,
        arguments: &[&Outcome<'a>],
    ) -> Outcome<'a>;
}

pub struct Run<'a> {
    program: &'a Program,
    settings: &'a Settings,
    tree: &'a Tree<'a>,
    /// The document's file, if it has one.
    file: Option<&'a Path>,
    trees: &'a Trees,
    opened: opening::Opened<'a>,
    encoding: &'a str,
    now: OnceCell<Date>,
    globals: Vec<OnceCell<Outcome<'a>>>,
    memos: Vec<path::Memo<'a>>,
    context: Cell<Context<'a>>,
    /// How many calls deep a recursion is, and how many calls it has made.
    recursion: Cell<(usize, usize)>,
    reached_a_check: Cell<bool>,
    held: Vec<Cell<bool>>,
    failed: Vec<Cell<bool>>,
    /// For each rule, whether a check of it was reached.
    reached: Vec<Cell<bool>>,
    observed: RefCell<Observed>,
    drafts: RefCell<Drafts>,
    worked: Option<RefCell<check::Worked>>,
    /// For each of the outline's rules, when profiling.
    timings: RefCell<Vec<Duration>>,
    chunk: Option<Chunk<'a>>,
    /// In a run of a schema's tests: what they are about.
    #[cfg(feature = "xsd")]
    subject: Option<&'a Subject<'a>>,
    /// At most one value of each type: see [`Self::cache`].
    caches: RefCell<Vec<Rc<dyn Any>>>,
}

/// What a finding made now would be about.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    rule: Option<usize>,
    node: Option<Node<'a>>,
    iteration: Option<usize>,
    /// In a chunk: the part of a shared loop that `iteration` counts in.
    slice: Option<u32>,
    /// No findings are given: a check's operands are being worked out again for showing, or another
    /// chunk gives these findings.
    muted: bool,
}

/// What a run leaves behind.
pub(crate) struct Results {
    pub drafts: Drafts,
    pub worked: Option<Drafts>,
    pub reached_a_check: bool,
    pub held: Vec<bool>,
    pub failed: Vec<bool>,
    pub observed: Observed,
    pub timings: Vec<Duration>,
    pub gathered: Gathered,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        program: &'a Program,
        settings: &'a Settings,
        tree: &'a Tree<'a>,
        trees: &'a Trees,
        encoding: &'a str,
        mut drafts: Drafts,
    ) -> Self {
        let outline = &program.outline;
        if settings.options.for_svrl {
            drafts.fired.phases.clone_from(&settings.phases);
        }
        let timed = if settings.options.profile { outline.rules.len() } else { 0 };
        Self {
            program,
            settings,
            tree,
            file: None,
            trees,
            opened: RefCell::default(),
            encoding,
            now: settings.now.map(OnceCell::from).unwrap_or_default(),
            globals: std::iter::repeat_with(OnceCell::new).take(outline.globals).collect(),
            memos: std::iter::repeat_with(Default::default).take(outline.memo_count).collect(),
            context: Cell::default(),
            recursion: Cell::default(),
            reached_a_check: Cell::new(false),
            held: vec![Cell::new(false); outline.sites.len()],
            failed: vec![Cell::new(false); outline.sites.len()],
            reached: vec![Cell::new(false); outline.rules.len()],
            observed: RefCell::default(),
            drafts: RefCell::new(drafts),
            worked: settings.options.worked.then(|| RefCell::new(check::Worked::new())),
            timings: RefCell::new(vec![Duration::ZERO; timed]),
            chunk: None,
            #[cfg(feature = "xsd")]
            subject: None,
            caches: RefCell::default(),
        }
    }

    pub(crate) fn of_file(self, file: Option<&'a Path>) -> Self {
        Self { file, ..self }
    }

    /// The same run over a chunk. `now` is one moment for all of them.
    pub(crate) fn over_chunk(self, chunk: Chunk<'a>, now: Date) -> Self {
        let run = Self { chunk: Some(chunk), now: now.into(), ..self };
        run.context.set(run.top_level());
        run
    }

    #[cfg(feature = "xsd")]
    pub(crate) fn about(self, subject: &'a Subject<'a>) -> Self {
        Self { subject: Some(subject), ..self }
    }

    #[cfg(feature = "xsd")]
    pub(crate) fn subject(&self) -> Option<&'a Subject<'a>> {
        self.subject
    }

    fn top_level(&self) -> Context<'a> {
        Context { muted: self.starts_muted(), ..Context::default() }
    }

    pub(crate) fn finish(self) -> Results {
        // The chunks of the records are the whole document, and the other stages repeat them.
        let is_new = self.chunk.as_ref().is_none_or(|it| matches!(it.stage, Stage::Records { .. }));
        let survey = self.settings.options.survey.as_ref().filter(|_| is_new);
        let observed = Observed {
            reached: self.reached.into_iter().map(Cell::into_inner).collect(),
            guide: survey.and_then(|it| it.of(self.tree)).map(Box::new),
            ..self.observed.into_inner()
        };
        Results {
            observed,
            drafts: self.drafts.into_inner(),
            worked: self.worked.map(|worked| worked.into_inner().drafts),
            reached_a_check: self.reached_a_check.get(),
            held: self.held.into_iter().map(Cell::into_inner).collect(),
            failed: self.failed.into_iter().map(Cell::into_inner).collect(),
            timings: self.timings.into_inner(),
            gathered: self.chunk.map(|chunk| chunk.gathered.into_inner()).unwrap_or_default(),
        }
    }

    pub fn outline(&self) -> &'a Outline {
        &self.program.outline
    }

    pub(crate) fn host(&self) -> &'a dyn Host {
        &*self.program.host
    }

    /// The run's one `T`, in which a library keeps what it has worked out about the document.
    pub(crate) fn cache<T: Any + Default>(&self) -> Rc<T> {
        let mut caches = self.caches.borrow_mut();
        let known = caches.iter().find_map(|cache| Rc::clone(cache).downcast().ok());
        known.unwrap_or_else(|| {
            let cache = Rc::new(T::default());
            caches.push(cache.clone());
            cache
        })
    }

    pub(crate) fn tree(&self) -> &'a Tree<'a> {
        self.tree
    }

    /// The document node of the document under validation.
    #[inline]
    pub fn root(&self) -> Node<'a> {
        self.tree.root()
    }

    /// The document node of an embedded reference document.
    pub fn reference(&self, index: usize) -> Node<'a> {
        self.program.references.borrow_dependent()[index].root()
    }

    #[inline]
    pub fn codes(&self, index: usize) -> &'a CodeList {
        &self.program.code_lists[index]
    }

    /// What `--set` gave a parameter, or else its default.
    pub fn parameter(&self, index: usize, default: &dyn Fn() -> Outcome<'a>) -> Outcome<'a> {
        self.settings.parameters[index].as_ref().map_or_else(default, |given| Ok(given.value()))
    }

    /// The same moment throughout a document.
    pub fn now(&self) -> Date {
        *self.now.get_or_init(|| Date::from_unix_time(self.host().unix_time()))
    }

    /// The phase that is chosen for one of the outline's rule sets.
    pub fn phase(&self, rule_set: usize) -> &'a str {
        &self.settings.phases[rule_set]
    }

    pub fn encoding(&self) -> &'a str {
        self.encoding
    }

    /// A value that is worked out when first needed, once for the document.
    #[inline]
    pub fn global(&self, index: usize, value: &dyn Fn() -> Outcome<'a>) -> &Outcome<'a> {
        self.globals[index].get().unwrap_or_else(|| self.first_use(index, value))
    }

    fn first_use(&self, index: usize, value: &dyn Fn() -> Outcome<'a>) -> &Outcome<'a> {
        // It belongs to the top level, wherever it happens to be needed first.
        let (context, recursion) = (self.context.replace(self.top_level()), self.recursion.take());
        let value = with_stack(value).map_err(|fault| fault.in_global(index));
        self.context.set(context);
        self.recursion.set(recursion);
        self.globals[index].get_or_init(|| value)
    }
}

/// A value that a loop does not change, worked out when first needed.
#[derive(Default)]
pub struct Hoisted<'a>(OnceCell<Outcome<'a>>);

impl<'a> Hoisted<'a> {
    #[inline]
    pub fn get(&self, value: &dyn Fn() -> Outcome<'a>) -> Outcome<'a, &Value<'a>> {
        held(self.outcome(value))
    }

    #[inline]
    pub fn outcome(&self, value: &dyn Fn() -> Outcome<'a>) -> &Outcome<'a> {
        self.0.get_or_init(value)
    }
}
