//! The operations behind operators, and those that only the lowering calls.

use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::outline::plan::Fold;

use super::NodeUse::{Counts, Passes, ReadsAndPasses, Root};
use super::{Operation, operation};
use crate::operators::Arithmetic;

pub static TRUTH: Operation = operation!(library::comparison::truth(x) -> bool);
pub static NEGATE: Operation = operation!(library::arithmetic::negate(x));
pub static KEY: Operation = operation!(library::comparison::key(value));
pub static EXISTS: Operation =
    operation!(library::lists::exists(set) -> bool).nodes(Counts).fold(Fold::Exists);
pub static COUNT: Operation =
    operation!(library::lists::count(set)).nodes(Counts).fold(Fold::Count);
pub static LAST: Operation = operation!(library::lists::last(set)).nodes(Passes);
pub static ONLY: Operation = operation!(library::lists::only(set)).nodes(Passes);
pub static LIST: Operation = operation!(library::lists::list(..)).costly().nodes(Passes);
pub static IS_IN: Operation = operation!(library::membership::is_in(x, set) -> bool);
pub static MATCHES: Operation =
    operation!(library::patterns::matches(text, pattern) -> bool).with_regex();

pub static WANTS_TOTALS: Operation = operation!(library::chunks::wants_totals(run) -> bool);
pub static LISTS_EMPTY_RULES: Operation =
    operation!(library::chunks::lists_empty_rules(run) -> bool);
pub static OWN: Operation = operation!(library::chunks::own(run, set)).nodes(Passes);

pub static SHOW_OPERAND: Operation = operation!(library::details::operand(label, value));
pub static SHOW_KEY: Operation = operation!(library::details::key(label, value)).nodes(Counts);
pub static SHOW_ITEM: Operation = operation!(library::details::item(label, item)).nodes(Counts);
pub static NEAREST: Operation = operation!(library::details::nearest(label, value, codes));
pub static NEAREST_IN_TEXT: Operation =
    operation!(library::details::nearest_in_text(label, value, codes, separator));
pub static JOIN_DETAILS: Operation = operation!(library::details::joined(..));

pub static PATH_TRUTH: Operation =
    operation!(xpath::truth(x) -> bool).nodes(Counts).fold(Fold::Exists);
pub static PATH_NEGATE: Operation = operation!(xpath::numbers::negate(dialect, x));
pub static SELECTS: Operation = operation!(xpath::selects(predicate, position) -> bool);
pub static FINITE: Operation = operation!(xpath::finite(x)).nodes(ReadsAndPasses);
pub static UNION: Operation = operation!(xpath::nodes::union(..)).costly().nodes(Passes);
pub static ROOT: Operation = operation!(xpath::nodes::root(node)).nodes(Root);
pub static FIRST_ONLY: Operation =
    operation!(xpath::nodes::first_only(run, set, watch)).nodes(Passes);
pub static STEP_RESULT: Operation =
    operation!(xpath::nodes::step_result(results)).nodes(ReadsAndPasses);
pub static UNAVAILABLE: Operation = operation!(xpath::nodes::unavailable(name));
pub static NTH: Operation = operation!(xpath::nodes::nth(set, position)).nodes(Passes);

/// An arithmetic operator of the rules, or of a path.
pub fn arithmetic(operator: Arithmetic, in_path: bool) -> &'static Operation {
    static OPERATIONS: [[Operation; 2]; 5] = [
        [
            operation!(library::arithmetic::add(a, b)),
            operation!(xpath::numbers::add(dialect, a, b)),
        ],
        [
            operation!(library::arithmetic::subtract(a, b)),
            operation!(xpath::numbers::subtract(dialect, a, b)),
        ],
        [
            operation!(library::arithmetic::multiply(a, b)),
            operation!(xpath::numbers::multiply(dialect, a, b)),
        ],
        [
            operation!(library::arithmetic::divide(a, b)),
            operation!(xpath::numbers::divide(dialect, a, b)),
        ],
        [
            operation!(library::arithmetic::remainder(a, b)),
            operation!(xpath::numbers::modulo(dialect, a, b)),
        ],
    ];
    &OPERATIONS[operator as usize][usize::from(in_path)]
}

// The operators that XPath 2.0 adds. Each takes whole sequences, and faults on several items where
// one is needed.

pub static INTEGER_DIVIDE: Operation = operation!(xpath::two::arithmetic::integer_divide(a, b));
pub static PATH_PLUS: Operation = operation!(xpath::two::arithmetic::plus(x));
pub static SEQUENCE: Operation =
    operation!(xpath::two::sequences::sequence(..)).costly().nodes(ReadsAndPasses);
pub static RANGE: Operation = operation!(xpath::two::sequences::range(first, last)).costly();
pub static INTERSECT: Operation =
    operation!(xpath::two::sequences::intersect(a, b)).costly().nodes(ReadsAndPasses);
pub static EXCEPT: Operation =
    operation!(xpath::two::sequences::except(a, b)).costly().nodes(ReadsAndPasses);

/// `is`. Like `<<` and `>>`, it gives a truth value, or nothing if a side is empty.
pub static IS: Operation = operation!(xpath::two::comparison::is(a, b));
pub static PRECEDES: Operation = operation!(xpath::two::comparison::precedes(a, b));
pub static FOLLOWS: Operation = operation!(xpath::two::comparison::follows(a, b));

/// The target is a text: a name that [`checkxml_runtime_core::value::Type::named`] knows, with `?` after
/// it if the value may be empty. So `xs:date(x)` is a cast to `"date?"`.
pub static CAST: Operation = operation!(xpath::two::cast::cast(x, target));
pub static QNAME: Operation = operation!(xpath::two::nodes::qname(namespace, name));
pub static CASTABLE: Operation = operation!(xpath::two::cast::castable(x, target) -> bool);

/// The type is a text such as `"integer+"` or `"element({uri}a)?"`; see
/// [`checkxml_runtime_core::xpath::two::types`].
pub static INSTANCE_OF: Operation = operation!(xpath::two::types::instance_of(x, of) -> bool);
pub static TREAT: Operation = operation!(xpath::two::types::treat(x, of)).nodes(ReadsAndPasses);

/// Where atomic values are needed, and an array may stand.
pub static ATOMISED: Operation = operation!(xpath::two::sequences::atomised(x)).nodes(Passes);
/// For an argument or a result of a declared type, which is a text as for [`TREAT`].
pub static CONVERT: Operation =
    operation!(xpath::three::functions::convert(x, to)).nodes(ReadsAndPasses);
pub static RESULT: Operation = operation!(xpath::three::functions::result(..)).nodes(Passes);

/// `eq`, `lt` and so on. Each gives a truth value, or nothing if a side is empty.
pub fn value_comparison(relation: Relation) -> &'static Operation {
    static OPERATIONS: [Operation; 6] = [
        operation!(xpath::two::comparison::eq(a, b)),
        operation!(xpath::two::comparison::ne(a, b)),
        operation!(xpath::two::comparison::lt(a, b)),
        operation!(xpath::two::comparison::le(a, b)),
        operation!(xpath::two::comparison::gt(a, b)),
        operation!(xpath::two::comparison::ge(a, b)),
    ];
    &OPERATIONS[relation as usize]
}
