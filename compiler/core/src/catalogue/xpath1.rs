//! The functions of XPath 1.0.

use checkxml_runtime_core::outline::plan::Fold;

use super::Form::{self, Call};
use super::Yields::{Fixed, Rounded, Total};
use super::function::path;
use super::{Focus, Function, Known, NodeUse, operation};
use crate::types::Cardinality::One;
use crate::types::Item;
use crate::types::Kind::{self, Any, List, Nodes, Number, Text, Truth};

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    path("position", &[], Number, "its position", Form::Position).yields(Fixed(Item::Integer, One)),
    path("last", &[], Number, "the last position", Form::Size).yields(Fixed(Item::Integer, One)),
    path("count", &[("A", Kind::LIST)], Number, "the number of {A}", Form::Count).yields(Fixed(Item::Integer, One)).known(Known::Count),
    path("true", &[], Truth, "true", Form::Constant(true)),
    path("false", &[], Truth, "false", Form::Constant(false)),
    path("not", &[("A", Any)], Truth, "{A} is false", Form::Not),
    path("boolean", &[("A", Any)], Truth, "{A} is true", Form::Boolean),
    path("id", &[("A", Any)], Nodes, "the elements whose ID is listed in {A}",
        Call(operation!(xpath::nodes::id(a, b)).nodes(NodeUse::Anywhere))).focus(Focus::Appended),
    path("local-name", &[("a", Nodes)], Text, "the unprefixed tag name of {a}",
        Call(operation!(xpath::nodes::local_name(dialect, a)).nodes(NodeUse::Counts))).one().focus(Focus::Default).known(Known::LocalName),
    path("namespace-uri", &[("a", Nodes)], Text, "the namespace address of {a}",
        Call(operation!(xpath::nodes::namespace_uri(dialect, a)).nodes(NodeUse::Counts))).one().focus(Focus::Default).in_xpath(),
    path("name", &[("a", Nodes)], Text, "the tag name of {a}",
        Call(operation!(xpath::nodes::name(dialect, a)).nodes(NodeUse::Counts))).one().focus(Focus::Default).known(Known::Name),
    path("lang", &[("a", Text)], Truth, "{it} is in some form of the language {a}",
        Call(operation!(xpath::nodes::lang(a, b) -> bool))).focus(Focus::Appended).known(Known::Lang),
    path("string", &[("a", Text)], Text, "the untrimmed text of {a}",
        Call(operation!(xpath::strings::string(dialect, a)))).one().focus(Focus::Default).items().known(Known::String),
    path("concat", &[("a", Text), ("b", Text)], Text, "{a} followed by {b}",
        Call(operation!(xpath::strings::concat(..)))).one().known(Known::Concat),
    path("starts-with", &[("a", Text), ("b", Text)], Truth, "{a} starts with {b}",
        Call(operation!(xpath::strings::starts_with(dialect, a, b) -> bool))).collated().known(Known::StartsWith),
    path("contains", &[("a", Text), ("b", Text)], Truth, "{a} contains {b}",
        Call(operation!(xpath::strings::contains(dialect, a, b) -> bool))).collated().known(Known::Contains),
    path("substring-before", &[("a", Text), ("b", Text)], Text, "the part of {a} before the first {b}",
        Call(operation!(xpath::strings::substring_before(dialect, a, b)))).one().collated(),
    path("substring-after", &[("a", Text), ("b", Text)], Text, "the part of {a} after the first {b}",
        Call(operation!(xpath::strings::substring_after(dialect, a, b)))).one().collated(),
    path("substring", &[("a", Text), ("b", Number)], Text, "the part of {a} from position {b} on",
        Call(operation!(xpath::strings::substring_from(dialect, a, b)))).one().known(Known::Substring),
    path("substring", &[("a", Text), ("b", Number), ("c", Number)], Text, "the part of {a} that starts at position {b} and has the length {c}",
        Call(operation!(xpath::strings::substring(dialect, a, b, c)))).one().known(Known::Substring),
    path("string-length", &[("a", Text)], Number, "the untrimmed length of {a}",
        Call(operation!(xpath::strings::string_length(dialect, a)))).yields(Fixed(Item::Integer, One)).focus(Focus::Default).at_least(0),
    path("normalize-space", &[("a", Text)], Text, "the space-trimmed text of {a}",
        Call(operation!(xpath::strings::normalize_space(dialect, a)))).one().focus(Focus::Default).known(Known::NormalizeSpace),
    path("translate", &[("a", Text), ("b", Text), ("c", Text)], Text, "{a} with each character of {b} swapped for the one in the same place of {c} (or dropped if there is none)",
        Call(operation!(xpath::strings::translate(dialect, a, b, c)))).one().known(Known::Translate),
    path("number", &[("a", Number)], Number, "the numeric value (if any) of {a}",
        Call(operation!(xpath::numbers::number(dialect, a)))).one().focus(Focus::Default),
    path("sum", &[("A", List(&Any))], Number, "the sum of {A}",
        Call(operation!(xpath::numbers::sum(dialect, a)).costly().fold(Fold::PathSum))).yields(Total).known(Known::Sum),
    path("floor", &[("a", Number)], Number, "{a} rounded down to a whole number",
        Call(operation!(xpath::numbers::floor(dialect, a)))).yields(Rounded).known(Known::Floor),
    path("ceiling", &[("a", Number)], Number, "{a} rounded up to a whole number",
        Call(operation!(xpath::numbers::ceiling(dialect, a)))).yields(Rounded).known(Known::Ceiling),
    path("round", &[("a", Number)], Number, "{a} rounded to a whole number (halves upward)",
        Call(operation!(xpath::numbers::round(dialect, a)))).yields(Rounded).known(Known::Round),
];
