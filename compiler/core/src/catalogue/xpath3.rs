//! The functions that XPath 3.1 adds, and its forms that become calls.

use super::Form::Call;
use super::Yields::{Extreme, Fixed, Items, Values};
use super::function::path;
use super::{Focus, Function, Known, NodeUse, operation};
use crate::types::Cardinality::{self, AtMostOne, One};
use crate::types::Item;
use crate::types::Kind::{Any, Nodes, Number, Text, Truth};

/// `map { … }`. Each key is followed by its value.
#[rustfmt::skip]
pub static MAP: Function = path("map", &[("A", Any)], Any, "an empty map",
    Call(operation!(xpath::three::maps::construct(..)).costly())).one().items().known(Known::MapOf);

/// `[a, b]`
#[rustfmt::skip]
pub static ARRAY: Function = path("array", &[("A", Any)], Any, "an empty array",
    Call(operation!(xpath::three::arrays::construct(..)).costly())).one().items().known(Known::ArrayOf);

/// `array { … }`
#[rustfmt::skip]
pub static ARRAY_OF_ITEMS: Function = path("array", &[("A", Any)], Any, "the array with a member for each item among {A}",
    Call(operation!(xpath::three::arrays::of_items(a)).costly())).one().items();

#[rustfmt::skip]
pub static LOOKUP: Function = path("?", &[("A", Any), ("B", Any)], Any, "what is filed in {A} under {B}",
    Call(operation!(xpath::three::maps::lookup(a, b)))).items();

#[rustfmt::skip]
pub static LOOKUP_ALL: Function = path("?*", &[("A", Any)], Any, "all that is filed in {A}",
    Call(operation!(xpath::three::maps::lookup_all(a)).costly())).items();

/// `$f(a, b)`. The function comes first.
#[rustfmt::skip]
pub static DYNAMIC_CALL: Function = path("call", &[("A", Any)], Any, "what {A} gives when it is called",
    Call(operation!(xpath::three::functions::call(run, ..)).costly())).items().known(Known::CallOf);

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    // Functions
    path("function-name", &[("a", Any)], Any, "the qualified name (if any) of the function {a}",
        Call(operation!(xpath::three::functions::function_name(a)))).yields(Fixed(Item::Other, AtMostOne)).items(),
    path("function-arity", &[("a", Any)], Number, "how many arguments the function {a} takes",
        Call(operation!(xpath::three::functions::function_arity(a)))).yields(Fixed(Item::Integer, One)).items(),
    path("apply", &[("a", Any), ("b", Any)], Any, "what {a} gives for the arguments in the array {b}",
        Call(operation!(xpath::three::functions::apply(run, a, b)).costly())).items(),
    path("for-each", &[("A", Any), ("b", Any)], Any, "what {b} gives for each item among {A}",
        Call(operation!(xpath::three::functions::for_each(run, a, b)).costly())).items(),
    path("for-each-pair", &[("A", Any), ("B", Any), ("c", Any)], Any, "what {c} gives for each item among {A} with the one in the same place among {B}",
        Call(operation!(xpath::three::functions::for_each_pair(run, a, b, c)).costly())).items(),
    path("filter", &[("A", Any), ("b", Any)], Any, "what among {A} is accepted by {b}",
        Call(operation!(xpath::three::functions::filter(run, a, b)).costly())).yields(Items(Cardinality::Any)),
    path("fold-left", &[("A", Any), ("B", Any), ("c", Any)], Any, "{B} combined by {c} with each item among {A} from the first on",
        Call(operation!(xpath::three::functions::fold_left(run, a, b, c)).costly())).items(),
    path("fold-right", &[("A", Any), ("B", Any), ("c", Any)], Any, "{B} combined by {c} with each item among {A} from the last back",
        Call(operation!(xpath::three::functions::fold_right(run, a, b, c)).costly())).items(),
    path("sort", &[("A", Any)], Any, "{A} in rising order",
        Call(operation!(xpath::three::sorting::sort(run, ..)).costly())).yields(Items(Cardinality::Any)),
    path("sort", &[("A", Any), ("b", Any)], Any, "{A} in rising order by the collation {b}",
        Call(operation!(xpath::three::sorting::sort(run, ..)).costly())).yields(Items(Cardinality::Any)),
    path("sort", &[("A", Any), ("b", Any), ("c", Any)], Any, "{A} in rising order of what {c} gives for each (by the collation {b})",
        Call(operation!(xpath::three::sorting::sort(run, ..)).costly())).yields(Items(Cardinality::Any)),
    // Maps
    path("map:size", &[("a", Any)], Number, "how many entries the map {a} has",
        Call(operation!(xpath::three::maps::size(a)))).yields(Fixed(Item::Integer, One)).items(),
    path("map:keys", &[("a", Any)], Any, "all the keys in the map {a}",
        Call(operation!(xpath::three::maps::keys(a)).costly())).items(),
    path("map:contains", &[("a", Any), ("b", Any)], Truth, "{a} has an entry for {b}",
        Call(operation!(xpath::three::maps::contains(a, b) -> bool))).items().in_xpath(),
    path("map:get", &[("a", Any), ("b", Any)], Any, "what the map {a} has for {b}",
        Call(operation!(xpath::three::maps::get(a, b)))).items(),
    path("map:find", &[("A", Any), ("b", Any)], Any, "the array that holds what any map within {A} has for {b}",
        Call(operation!(xpath::three::maps::find(a, b)).costly())).one().items(),
    path("map:entry", &[("a", Any), ("B", Any)], Any, "the map that has only {B} for {a}",
        Call(operation!(xpath::three::maps::entry(a, b)))).one().items(),
    path("map:put", &[("a", Any), ("b", Any), ("C", Any)], Any, "the map {a} with {C} for {b}",
        Call(operation!(xpath::three::maps::put(a, b, c)).costly())).one().items(),
    path("map:remove", &[("a", Any), ("B", Any)], Any, "the map {a} without the entries for {B}",
        Call(operation!(xpath::three::maps::remove(a, b)).costly())).one().items(),
    path("map:merge", &[("A", Any)], Any, "the maps among {A} merged into one",
        Call(operation!(xpath::three::maps::merge(a)).costly())).one().items(),
    path("map:merge", &[("A", Any), ("b", Any)], Any, "the maps among {A} merged into one with the options {b}",
        Call(operation!(xpath::three::maps::merge_with(a, b)).costly())).one().items(),
    path("map:for-each", &[("a", Any), ("b", Any)], Any, "what {b} gives for each entry in the map {a}",
        Call(operation!(xpath::three::maps::for_each(run, a, b)).costly())).items(),
    // Arrays
    path("array:size", &[("a", Any)], Number, "how many members the array {a} has",
        Call(operation!(xpath::three::arrays::size(a)))).yields(Fixed(Item::Integer, One)).items(),
    path("array:get", &[("a", Any), ("b", Any)], Any, "what the array {a} has at position {b}",
        Call(operation!(xpath::three::arrays::get(a, b)))).items(),
    path("array:put", &[("a", Any), ("b", Any), ("C", Any)], Any, "the array {a} with {C} at position {b}",
        Call(operation!(xpath::three::arrays::put(a, b, c)).costly())).one().items(),
    path("array:append", &[("a", Any), ("B", Any)], Any, "the array {a} with {B} added at its end",
        Call(operation!(xpath::three::arrays::append(a, b)).costly())).one().items(),
    path("array:insert-before", &[("a", Any), ("b", Any), ("C", Any)], Any, "the array {a} with {C} put in before position {b}",
        Call(operation!(xpath::three::arrays::insert_before(a, b, c)).costly())).one().items(),
    path("array:subarray", &[("a", Any), ("b", Any)], Any, "the array {a} from position {b} on",
        Call(operation!(xpath::three::arrays::subarray_from(a, b)).costly())).one().items(),
    path("array:subarray", &[("a", Any), ("b", Any), ("c", Any)], Any, "the run in the array {a} that starts at position {b} and has the length {c}",
        Call(operation!(xpath::three::arrays::subarray(a, b, c)).costly())).one().items(),
    path("array:remove", &[("a", Any), ("B", Any)], Any, "the array {a} without the members at the positions {B}",
        Call(operation!(xpath::three::arrays::remove(a, b)).costly())).one().items(),
    path("array:head", &[("a", Any)], Any, "the first member in the array {a}",
        Call(operation!(xpath::three::arrays::head(a)))).items(),
    path("array:tail", &[("a", Any)], Any, "the array {a} without its first member",
        Call(operation!(xpath::three::arrays::tail(a)).costly())).one().items(),
    path("array:reverse", &[("a", Any)], Any, "the array {a} with its members reversed",
        Call(operation!(xpath::three::arrays::reverse(a)).costly())).one().items(),
    path("array:join", &[("A", Any)], Any, "the arrays among {A} joined into one",
        Call(operation!(xpath::three::arrays::join(a)).costly())).one().items(),
    path("array:flatten", &[("A", Any)], Any, "{A} with each array replaced by its members",
        Call(operation!(xpath::three::arrays::flatten(a)).costly())).items(),
    path("array:for-each", &[("a", Any), ("b", Any)], Any, "the array {a} with each member replaced by what {b} gives for it",
        Call(operation!(xpath::three::arrays::for_each(run, a, b)).costly())).one().items(),
    path("array:for-each-pair", &[("a", Any), ("b", Any), ("c", Any)], Any, "the array that holds what {c} gives for each member in {a} with the one in the same place in {b}",
        Call(operation!(xpath::three::arrays::for_each_pair(run, a, b, c)).costly())).one().items(),
    path("array:filter", &[("a", Any), ("b", Any)], Any, "the array {a} with only the members that {b} accepts",
        Call(operation!(xpath::three::arrays::filter(run, a, b)).costly())).one().items(),
    path("array:fold-left", &[("a", Any), ("B", Any), ("c", Any)], Any, "{B} combined by {c} with each member in {a} from the first on",
        Call(operation!(xpath::three::arrays::fold_left(run, a, b, c)).costly())).items(),
    path("array:fold-right", &[("a", Any), ("B", Any), ("c", Any)], Any, "{B} combined by {c} with each member in {a} from the last back",
        Call(operation!(xpath::three::arrays::fold_right(run, a, b, c)).costly())).items(),
    path("array:sort", &[("a", Any)], Any, "the array {a} with its members in rising order",
        Call(operation!(xpath::three::sorting::sort_array(run, ..)).costly())).one().items(),
    path("array:sort", &[("a", Any), ("b", Any)], Any, "the array {a} with its members in rising order by the collation {b}",
        Call(operation!(xpath::three::sorting::sort_array(run, ..)).costly())).one().items(),
    path("array:sort", &[("a", Any), ("b", Any), ("c", Any)], Any, "the array {a} with its members in rising order of what {c} gives for each (by the collation {b})",
        Call(operation!(xpath::three::sorting::sort_array(run, ..)).costly())).one().items(),
    // Mathematics
    path("math:pi", &[], Number, "the number π", Call(operation!(xpath::three::math::pi()))).one(),
    path("math:exp", &[("a", Any)], Number, "the number e raised to {a}", Call(operation!(xpath::three::math::exp(a)))),
    path("math:exp10", &[("a", Any)], Number, "ten raised to {a}", Call(operation!(xpath::three::math::exp10(a)))),
    path("math:pow", &[("a", Any), ("b", Any)], Number, "{a} raised to {b}", Call(operation!(xpath::three::math::pow(a, b)))),
    path("math:log", &[("a", Any)], Number, "the logarithm (base e) of {a}", Call(operation!(xpath::three::math::log(a)))),
    path("math:log10", &[("a", Any)], Number, "the logarithm (base 10) of {a}", Call(operation!(xpath::three::math::log10(a)))),
    path("math:sqrt", &[("a", Any)], Number, "the approximate square root of {a}", Call(operation!(xpath::three::math::sqrt(a)))),
    path("math:sin", &[("a", Any)], Number, "the sine (for radians) of {a}", Call(operation!(xpath::three::math::sin(a)))),
    path("math:cos", &[("a", Any)], Number, "the cosine (for radians) of {a}", Call(operation!(xpath::three::math::cos(a)))),
    path("math:tan", &[("a", Any)], Number, "the tangent (for radians) of {a}", Call(operation!(xpath::three::math::tan(a)))),
    path("math:asin", &[("a", Any)], Number, "the angle in radians whose sine is {a}", Call(operation!(xpath::three::math::asin(a)))),
    path("math:acos", &[("a", Any)], Number, "the angle in radians whose cosine is {a}", Call(operation!(xpath::three::math::acos(a)))),
    path("math:atan", &[("a", Any)], Number, "the angle in radians whose tangent is {a}", Call(operation!(xpath::three::math::atan(a)))),
    path("math:atan2", &[("a", Any), ("b", Any)], Number, "the angle in radians towards the point {a} up and {b} across", Call(operation!(xpath::three::math::atan2(a, b)))).one(),
    // Nodes
    path("path", &[("a", Any)], Text, "the XPath that leads to {a}",
        Call(operation!(xpath::three::nodes::path(a)).nodes(NodeUse::Anywhere))).focus(Focus::Default),
    path("innermost", &[("A", Any)], Nodes, "those of {A} that hold no other of them",
        Call(operation!(xpath::three::nodes::innermost(a)).costly())).of_nodes(),
    path("outermost", &[("A", Any)], Nodes, "those of {A} that lie in no other of them",
        Call(operation!(xpath::three::nodes::outermost(a)).costly())).of_nodes(),
    path("element-with-id", &[("A", Any)], Nodes, "the elements whose ID is listed in {A}",
        Call(operation!(xpath::nodes::id(a, b)).nodes(NodeUse::Anywhere))).focus(Focus::Appended),
    path("element-with-id", &[("A", Any), ("b", Nodes)], Nodes, "the elements in the document of {b} whose ID is listed in {A}",
        Call(operation!(xpath::nodes::id(a, b)).nodes(NodeUse::Anywhere))),
    path("nilled", &[], Any, "the answer to whether a schema has found {it} to be nil",
        Call(operation!(xpath::two::nodes::nilled(a)))).yields(Fixed(Item::Truth, AtMostOne)).focus(Focus::Appended),
    // Collations. A call that names the default one is a call without it.
    path("contains-token", &[("A", Any), ("b", Any)], Truth, "{b} is one of the space-separated words in {A}",
        Call(operation!(xpath::two::collations::contains_token(a, b) -> bool))).collated(),
    path("contains-token", &[("A", Any), ("b", Any), ("c", Any)], Truth, "{b} is one of the space-separated words in {A} by the collation {c}",
        Call(operation!(xpath::two::collations::contains_token_in(a, b, c) -> bool))),
    path("collation-key", &[("a", Any)], Any, "the bytes by which {a} is ordered",
        Call(operation!(xpath::two::collations::collation_key(a)))).yields(Fixed(Item::Other, One)).collated(),
    path("collation-key", &[("a", Any), ("b", Any)], Any, "the bytes by which {a} is ordered in the collation {b}",
        Call(operation!(xpath::two::collations::collation_key_in(a, b)))).yields(Fixed(Item::Other, One)),
    path("compare", &[("a", Any), ("b", Any), ("c", Any)], Number, "the number that ranks the texts {a} and {b} by the collation {c} (−1 if the first comes first, 0 if they are the same, and else 1)",
        Call(operation!(xpath::two::collations::compare(a, b, c)))),
    path("contains", &[("a", Any), ("b", Any), ("c", Any)], Truth, "{a} contains {b} by the collation {c}",
        Call(operation!(xpath::two::collations::contains(a, b, c) -> bool))),
    path("starts-with", &[("a", Any), ("b", Any), ("c", Any)], Truth, "{a} starts with {b} by the collation {c}",
        Call(operation!(xpath::two::collations::starts_with(a, b, c) -> bool))),
    path("ends-with", &[("a", Any), ("b", Any), ("c", Any)], Truth, "{a} ends with {b} by the collation {c}",
        Call(operation!(xpath::two::collations::ends_with(a, b, c) -> bool))),
    path("substring-before", &[("a", Any), ("b", Any), ("c", Any)], Text, "the part of {a} before the first {b} by the collation {c}",
        Call(operation!(xpath::two::collations::substring_before(a, b, c)))).one(),
    path("substring-after", &[("a", Any), ("b", Any), ("c", Any)], Text, "the part of {a} after the first {b} by the collation {c}",
        Call(operation!(xpath::two::collations::substring_after(a, b, c)))).one(),
    path("index-of", &[("A", Any), ("b", Any), ("c", Any)], Any, "the positions among {A} of {b} by the collation {c}",
        Call(operation!(xpath::two::collations::index_of(a, b, c)).costly())).yields(Fixed(Item::Integer, Cardinality::Any)),
    path("distinct-values", &[("A", Any), ("b", Any)], Any, "the different values among {A} by the collation {b}",
        Call(operation!(xpath::two::collations::distinct_values(a, b)).costly())).yields(Values),
    path("deep-equal", &[("A", Any), ("B", Any), ("c", Any)], Truth, "{A} has the same structure and content as {B} by the collation {c}",
        Call(operation!(xpath::two::collations::deep_equal(a, b, c) -> bool).costly())).items(),
    path("min", &[("A", Any), ("b", Any)], Any, "the lowest (if any) of {A} by the collation {b}",
        Call(operation!(xpath::two::collations::min(a, b)).costly())).yields(Extreme),
    path("max", &[("A", Any), ("b", Any)], Any, "the highest (if any) of {A} by the collation {b}",
        Call(operation!(xpath::two::collations::max(a, b)).costly())).yields(Extreme),
    // Sequences
    path("trace", &[("A", Any)], Any, "{A} (unlabelled)", Call(operation!(xpath::two::sequences::unordered(a)))),
];
