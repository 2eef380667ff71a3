//! The functions of the runtime that both back ends call, and their effects.

use std::fmt;

use checkxml_runtime_core::outline::plan::Fold;
use checkxml_runtime_core::run::Run;
use checkxml_runtime_core::value::{Fault, Outcome, Value};
use checkxml_runtime_core::xpath::Dialect;

/// A function of the runtime.
#[derive(Clone, Copy)]
pub struct Operation {
    /// Its path in the runtime crate.
    pub path: &'static str,
    pub signature: Signature,
    pub gives_truth: bool,
    /// Whether its cost grows with a set, so that a loop should not repeat it needlessly.
    pub is_costly: bool,
    /// Whether a validator that calls it needs the runtime's cargo feature `regex`.
    pub needs_regex: bool,
    pub nodes: NodeUse,
    pub trees: Trees,
    /// How its result for a whole document follows from its results for the chunks, if it does.
    pub fold: Option<Fold>,
    pub call: for<'a> fn(&Run<'a>, Dialect, &[&Value<'a>]) -> Outcome<'a>,
}

/// What a runtime function takes besides a reference to each argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signature {
    Plain,
    Run,
    Dialect,
    /// Any number of arguments, as one slice.
    Slice,
    /// The run, and then the arguments as one slice.
    RunAndSlice,
}

/// What an operation does with the nodes that it is given. This tells how much of a large document
/// must be in memory for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeUse {
    /// It sees only that they are there, and their names.
    Counts,
    /// It reads their content, and gives no node.
    Reads,
    /// It gives some of them back unread.
    Passes,
    ReadsAndPasses,
    /// It gives the document node above them.
    Root,
    /// It may look at any other node of the document.
    Anywhere,
}

/// Which trees the nodes that an operation gives are in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trees {
    /// Those of its arguments.
    Given,
    /// Those of other files.
    Opened,
    /// A new one at each call, so that no call can stand for another.
    Built,
}

impl Operation {
    pub fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }

    pub(super) const fn costly(self) -> Self {
        Self { is_costly: true, ..self }
    }

    pub(super) const fn with_regex(self) -> Self {
        Self { needs_regex: true, ..self }
    }

    pub(super) const fn nodes(self, nodes: NodeUse) -> Self {
        Self { nodes, ..self }
    }

    pub(super) const fn building(self) -> Self {
        Self { trees: Trees::Built, ..self }
    }

    /// The file may be the document itself.
    pub(super) const fn opening(self) -> Self {
        Self { trees: Trees::Opened, is_costly: true, nodes: NodeUse::Anywhere, ..self }
    }

    pub(super) const fn fold(self, fold: Fold) -> Self {
        Self { fold: Some(fold), ..self }
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.path)
    }
}

#[cold]
pub(super) fn wrong_count<'a>(path: &str) -> Outcome<'a> {
    Err(Fault::new(format!("checkxml called {path} with the wrong number of arguments")))
}

/// Describes a runtime function by how it is called, as in `library::texts::contains(a, b) -> bool`.
/// rustc checks the description, so generated code that follows it compiles.
macro_rules! operation {
    ($($path:ident)::+ (run, ..)) => {
        operation!(@ RunAndSlice, $($path)::+, |run, _, all @ [..]| (run, all))
    };
    ($($path:ident)::+ (run $(, $argument:ident)*) $(-> $truth:ty)?) => {
        operation!(@ Run, $($path)::+, |run, _, [$($argument),*]| (run, $($argument),*) $(-> $truth)?)
    };
    ($($path:ident)::+ (dialect $(, $argument:ident)*) $(-> $truth:ty)?) => {
        operation!(@ Dialect, $($path)::+, |_, dialect, [$($argument),*]| (dialect, $($argument),*) $(-> $truth)?)
    };
    ($($path:ident)::+ (..)) => {
        operation!(@ Slice, $($path)::+, |_, _, all @ [..]| (all))
    };
    ($($path:ident)::+ ($($argument:ident),*) $(-> $truth:ty)?) => {
        operation!(@ Plain, $($path)::+, |_, _, [$($argument),*]| ($($argument),*) $(-> $truth)?)
    };
    (@ $signature:ident, $($path:ident)::+, |$run:pat_param, $dialect:pat_param, $arguments:pat_param| $passed:tt $(-> $truth:ty)?) => {
        $crate::catalogue::Operation {
            path: stringify!($($path)::+),
            signature: $crate::catalogue::Signature::$signature,
            gives_truth: !stringify!($($truth)?).is_empty(),
            is_costly: false,
            needs_regex: false,
            nodes: $crate::catalogue::NodeUse::Reads,
            trees: $crate::catalogue::Trees::Given,
            fold: None,
            call: |$run, $dialect, arguments| {
                #[allow(irrefutable_let_patterns, reason = "some take any number of arguments")]
                let $arguments = arguments else { return $crate::catalogue::operation::wrong_count(stringify!($($path)::+)) };
                checkxml_runtime_core::$($path)::+ $passed $(.map(<checkxml_runtime_core::value::Value as From<$truth>>::from))?
            },
        }
    };
}
pub(super) use operation;
