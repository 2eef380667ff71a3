//! The inferred types are true: whatever a generated path gives has the items and the number of
//! items that the analysis promised.

use std::io;

use checkxml::Options;
use checkxml::system;
use checkxml_core::catalogue::{self, Form};
use checkxml_core::driver::{self, Analysis};
use checkxml_core::hir::{Compared, Expr, ExprKind};
use checkxml_core::types::{Cardinality, Item};
use fastrand::Rng;

const DOCUMENT: &str = "<r k='2' xml:lang='en'><a k='1'>1</a><a>2.5</a><b>x</b><!--3--></r>";

#[rustfmt::skip]
const VALUES: [&str; 29] = [
    "()", "1", "2.5", "'1'", "'a'", "true()", "/r/a", "/r/b", "/r/none", "/r/@k", "/r/a[1]", ".",
    "//comment()", "(1, 2)", "('a', 'b')", "(1, 'a')", "xs:date('2025-03-31')", "number('x')",
    "xs:dateTime('2025-03-31T10:00:00Z')", "xs:time('10:00:00')", "xs:dayTimeDuration('PT1H')",
    "xs:QName('xs:a')", "xs:untypedAtomic('4')", "xs:anyURI('u')", "[]", "[1, ('a', /r/b)]", "[2]",
    "map { 'a': 1, 1: /r/a }", "function($v) { $v }",
];

/// Each `%` is an operand.
#[rustfmt::skip]
const FORMS: [&str; 39] = [
    "% + %", "% - %", "% * %", "% div %", "% mod %", "% idiv %", "-%", "+%", "% = %", "% lt %",
    "% is %", "% | %", "% except %", "% to %", "% || %", "(%, %)", "%[%]", "%[1]", "%[last()]",
    "%/%", "% ! %", "%/..", "%/@*:k", "if (%) then % else %", "for $v in % return ($v, %)",
    "let $v := % return $v", "some $v in % satisfies %", "xs:integer(%)", "xs:token(%)",
    "% cast as xs:double", "% treat as item()+", "% treat as xs:integer?", "% castable as xs:date",
    "[%, %]", "map { % : % }", "%?*", "%?%", "%%", "function($v as xs:integer*) { $v, % }%",
];

/// Names each item of `$value` by the narrowest [`Item`] that it is.
const CLASSIFIER: &str = "$value ! (
    if (. instance of node()) then 'Node'
    else if (. instance of xs:untypedAtomic) then 'Untyped'
    else if (. instance of xs:string or . instance of xs:anyURI) then 'Text'
    else if (. instance of xs:boolean) then 'Truth'
    else if (. instance of xs:date or . instance of xs:dateTime) then 'Date'
    else if (. instance of xs:time) then 'Time'
    else if (. instance of xs:duration) then 'Duration'
    else if (not(. instance of xs:decimal or . instance of xs:double)) then 'Other'
    else if (. - floor(.) = 0) then 'Integer'
    else 'Number')";

#[test]
fn values_have_their_inferred_types() {
    let rounds = std::env::var("CHECKXML_ROUNDS").map_or(4, |it| it.parse().unwrap());
    let is_file = |form: Form| matches!(form, Form::Document | Form::Available);
    let calls = catalogue::path_functions()
        .filter(|it| !is_file(it.form))
        .map(|it| format!("{}({})", it.name, vec!["%"; it.parameters.len()].join(", ")));
    let forms: Vec<String> = calls.chain(FORMS.map(String::from)).collect();
    let (mut random, mut worked_out) = (Rng::with_seed(11), 0);
    for round in 0..rounds {
        for form in &forms {
            let path = filled(form, &forms, round % 4 / 2, &mut random);
            worked_out += usize::from(has_its_type(&path, round % 2 == 0));
        }
    }
    assert!(worked_out * 4 > rounds * forms.len(), "only {worked_out} paths had a value");
}

fn filled(form: &str, forms: &[String], depth: usize, random: &mut Rng) -> String {
    let mut operand = || match depth > 0 && random.bool() {
        true => filled(&forms[random.usize(..forms.len())], forms, depth - 1, random),
        false => VALUES[random.usize(..VALUES.len())].to_owned(),
    };
    form.chars().map(|it| if it == '%' { format!("({})", operand()) } else { it.into() }).collect()
}

/// `false` if the path has an error, or cannot be worked out.
fn has_its_type(path: &str, xpath_two: bool) -> bool {
    let analysis = analysed(&format!("let $value := {path} return {CLASSIFIER}"), xpath_two);
    let Some(program) = &analysis.program else { return false };
    let answer = system::query(program, DOCUMENT.as_bytes(), None, Options::default());
    let Ok(items) = answer.unwrap() else { return false };
    let ExprKind::Bind { value, .. } = &body(&analysis).kind else { panic!("{path}") };
    let count = match items.len() {
        0 => Cardinality::Zero,
        1 => Cardinality::One,
        _ => Cardinality::AtLeastOne,
    };
    let (ty, context) = (value.ty, format!("{path} gives {items:?}, XPath 2: {xpath_two}"));
    assert_eq!(ty.count.or(count), ty.count, "{context}");
    for item in items {
        let fits = match ty.item {
            Item::Any => true,
            Item::Number => item == "Number" || item == "Integer",
            Item::Untyped => item == "Untyped" || item == "Text",
            promised => item == format!("{promised:?}"),
        };
        assert!(fits, "{context}, not {:?}", ty.item);
    }
    true
}

#[test]
fn a_comparison_says_what_it_compares() {
    use Compared::{ByValue, Dates, EffectiveTruths, Numbers, Others, Texts, Truths};
    for (path, in_one, in_two, is_existential) in [
        ("@a = @b", Texts, Texts, false),
        ("a < b", Numbers, Texts, true),
        ("a = 1", Numbers, Numbers, true),
        ("a = true()", EffectiveTruths, Truths, true),
        ("a lt b", Texts, Texts, false),
        ("data(@a) < (if (b) then 'x' else ())", Numbers, Texts, false),
        ("@a > current-date()", Dates, Dates, false),
        ("@a > current-time()", Others, Others, false),
        ("@a = (1, 'x')", ByValue, ByValue, true),
    ] {
        for (xpath_two, compares) in [(false, in_one), (true, in_two)] {
            let analysis = analysed(path, xpath_two);
            let (_, found, _) = body(&analysis).comparisons().next().unwrap();
            assert_eq!(
                (found.compares, found.is_existential),
                (compares, is_existential),
                "{path}"
            );
        }
    }
}

fn analysed(path: &str, xpath_two: bool) -> Analysis {
    driver::Driver::new(&|_| Err(io::ErrorKind::NotFound.into())).query(path, &[], xpath_two)
}

fn body(analysis: &Analysis) -> &Expr {
    let statement = &analysis.hir.modules[0].items[0].statements()[0];
    let ExprKind::Path(path) = &statement.expressions()[0].kind else { panic!("it is a path") };
    &path.body
}
