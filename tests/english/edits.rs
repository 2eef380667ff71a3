//! Whenever an edit of some rules changes a verdict, the English and `--since` both show a change.
//! The rules come from a grammar, and an edit swaps one of its tokens for another of the same class.
//! `CHECKXML_SEEDS=FROM..TO` tries other seeds.

use std::collections::BTreeMap;
use std::path::Path;

use checkxml::Kind;
use checkxml::system;
use checkxml_core::driver::{self, Analysis};
use checkxml_core::review::{self, Version, text};
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Edit {
    Operator,
    Literal,
    Name,
    Namespace,
    Dialect,
    Function,
    Predicate,
    Severity,
}

/// Each symbol with its forms, in which `‹symbol›` stands for another. Past some depth only the
/// first two forms are taken, so those must lead to an end.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &[&str])] = &[
    ("chk", &["‹LENIENT› ‹VERSION› NAMESPACE p = \"‹URI›\" NAMESPACE q = \"‹URI›\"\n\
        DEFINITION twice(n) { RETURN n ‹SIGN› 2 }\nRULE R \"r\" { ‹statement› }"]),
    ("statement", &[
        "FORALL x IN #/r# { CHECK ‹rule› ‹OTHERWISE› }",
        "FORALL x IN #/r# { CHECK ‹NOT› x#‹test›# ‹OTHERWISE› }",
        "FORALL x IN #//‹NAME›‹PREDICATE›# { CHECK ‹NOT› x#. ‹COMPARE› ‹literal›# }",
        "FORALL x IN #/r# { v = x#‹value›# unused = x#‹value›# CHECK x#‹value› ‹COMPARE› $v# }",
        "FORALL x IN #/r# { IF ‹rule› { CHECK ‹rule› } ELSE { CHECK TRUE } }",
    ]),
    ("rule", &[
        "‹NOT› x#‹test›#",
        "x#‹value›# ‹RELATION› ‹NUMBER›",
        "‹TOTAL›(x#‹nodes›#) ‹RELATION› ‹NUMBER›",
        "‹ROUND›(x#‹nodes›# ‹SIGN› ‹NUMBER›) ‹RELATION› twice(‹NUMBER›)",
        "x#‹nodes›# ‹IN› [\"‹TEXT›\", \"‹TEXT›\"]",
        "‹NOT› EXISTS x#‹nodes›#",
        "‹NOT› EXISTS evaluate(x, \"p:a\")",
        "‹QUANTIFIER›(y ‹RELATION› ‹NUMBER› FOR y IN x#‹nodes›#)",
        "(‹rule›) ‹JUNCTION› (‹rule›)",
    ]),
    ("sch", &["<schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='‹BINDING›'>\
        <ns prefix='p' uri='‹URI›'/><ns prefix='q' uri='‹URI›'/><pattern>‹sch rule›</pattern></schema>"]),
    ("sch rule", &[
        "<rule context='r'><assert id='R' ‹ROLE› test=\"‹test›\">m</assert></rule>",
        "<rule context='r'><report id='R' ‹ROLE› test=\"‹test›\">m</report></rule>",
        "<rule context='‹NAME›‹PREDICATE›'><assert id='R' test=\". ‹COMPARE› ‹literal›\">m</assert></rule>",
        "<rule context='r'><let name='v' value=\"‹value›\"/><assert id='R' test=\"‹value› ‹COMPARE› $v\">m</assert></rule>",
    ]),
    ("test", &[
        "‹value› ‹COMPARE› ‹literal›",
        "‹nodes› ‹COMPARE› ‹value›",
        "‹PRESENCE›(‹nodes›)",
        "‹SEARCH›(‹nodes›, '‹TEXT›')",
        "not(‹nodes› ‹COMPARE› (‹literal›, ‹literal›))",
        "node-name(*[1]) ‹COMPARE› xs:QName('‹NAME›')",
        "‹nodes›[1] castable as xs:‹TYPE›",
        "(‹value›) instance of xs:‹TYPE›",
        "‹nodes› ‹COMPARE› ‹TRUTH›()",
        "(‹SOME› $i in ‹nodes› satisfies $i ‹COMPARE› ‹literal›)",
        "(‹test›) ‹AND› (‹test›)",
        "(‹test›) ‹COMPARE› ‹TRUTH›()",
    ]),
    ("value", &[
        "‹nodes›",
        "‹AGGREGATE›(‹nodes›)",
        "‹CONVERT›(‹nodes›)",
        "xs:‹TYPE›(‹nodes›[1])",
        "(‹value›) ‹ARITHMETIC› ‹NUMBER›",
        "(if (‹test›) then ‹value› else ‹literal›)",
    ]),
    ("nodes", &["‹NAME›‹PREDICATE›", "@k", "‹NAME›/@k", "(a ‹SET› *‹PREDICATE›)", "*[‹inner›]"]),
    ("inner", &[". ‹COMPARE› ‹literal›", "@k ‹COMPARE› ‹literal›", "‹CONVERT›(@k)", "‹AGGREGATE›(@k)"]),
    ("literal", &["‹NUMBER›", "'‹TEXT›'"]),
];

/// The tokens of one class can stand for each other.
#[rustfmt::skip]
const TOKENS: &[(&str, Edit, &[&str])] = &[
    ("LENIENT", Edit::Dialect, &["", "LENIENT PATHS"]),
    ("VERSION", Edit::Dialect, &["", "XPATH 2"]),
    ("BINDING", Edit::Dialect, &["xslt", "xslt2"]),
    ("URI", Edit::Namespace, &["urn:p", "urn:q", "urn:other"]),
    ("NAME", Edit::Name, &["a", "b", "p:a", "p:a", "q:a"]),
    ("NUMBER", Edit::Literal, &["0", "1", "1.0", "1e0", "2", "1.5"]),
    ("TEXT", Edit::Literal, &["1", "01", " 1", "x", ""]),
    ("TRUTH", Edit::Literal, &["true", "false"]),
    ("COMPARE", Edit::Operator, &["=", "=", "!=", "<", "<=", ">", ">=", "eq", "ne", "lt"]),
    ("RELATION", Edit::Operator, &["==", "!=", "<", "<=", ">", ">="]),
    ("ARITHMETIC", Edit::Operator, &["+", "-", "*", "div", "idiv", "mod"]),
    ("SIGN", Edit::Operator, &["+", "-", "*", "/", "%"]),
    ("SET", Edit::Operator, &["|", "intersect", "except"]),
    ("AND", Edit::Operator, &["and", "or"]),
    ("JUNCTION", Edit::Operator, &["AND", "OR"]),
    ("NOT", Edit::Operator, &["", "NOT"]),
    ("IN", Edit::Operator, &["IN", "NOT IN"]),
    ("SOME", Edit::Operator, &["some", "every"]),
    ("TOTAL", Edit::Function, &["count", "sum", "min", "max", "average"]),
    ("ROUND", Edit::Function, &["round", "roundEven", "floor", "ceiling", "abs"]),
    ("QUANTIFIER", Edit::Function, &["any", "all"]),
    ("PRESENCE", Edit::Function, &["exists", "empty", "boolean", "not"]),
    ("SEARCH", Edit::Function, &["contains", "starts-with", "ends-with"]),
    ("AGGREGATE", Edit::Function, &["count", "sum", "min", "max", "avg", "data", "head"]),
    ("CONVERT", Edit::Function, &["string", "number", "normalize-space", "string-length", "round", "upper-case"]),
    ("TYPE", Edit::Function, &["integer", "decimal", "double", "string", "boolean"]),
    ("PREDICATE", Edit::Predicate, &["", "", "[1]", "[2]", "[last()]", "[@k]", "[not(@k)]", "[. = 1]", "[position() > 1]"]),
    ("OTHERWISE", Edit::Severity, &["", "", "", "OTHERWISE WARN \"m\""]),
    ("ROLE", Edit::Severity, &["", "", "", "flag='warning'"]),
];

const VALUES: [&str; 10] = ["1", "1", "1", "2", "0", "1.5", "01", " 1 ", "x", ""];

/// A run of text, with its class if it is a token.
type Piece = (&'static str, Option<(Edit, &'static [&'static str])>);

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn expand(symbol: &str, depth: usize, random: &mut Rng, pieces: &mut Vec<Piece>) {
    if let Some((_, edit, tokens)) = TOKENS.iter().find(|it| it.0 == symbol) {
        return pieces.push((pick(random, tokens), Some((*edit, tokens))));
    }
    let forms = SYMBOLS.iter().find(|it| it.0 == symbol).unwrap().1;
    let form = pick(random, if depth > 4 { &forms[..2] } else { forms });
    for (index, part) in form.split(['‹', '›']).enumerate() {
        match index % 2 {
            0 => pieces.push((part, None)),
            _ => expand(part, depth + 1, random, pieces),
        }
    }
}

/// Its values may be missing, repeated, no numbers, padded, or start with a zero.
fn document(random: &mut Rng) -> String {
    let attribute = |random: &mut Rng| match random.u8(..4) {
        0 => String::new(),
        _ => format!(" k='{}'", pick(random, &VALUES)),
    };
    let mut text = format!("<r xmlns:p='urn:p' xmlns:q='urn:q'{}>", attribute(random));
    for _ in 0..random.usize(..6) {
        let name = pick(random, &["a", "b", "p:a", "q:a"]);
        text += &format!("<{name}{}>{}</{name}>", attribute(random), pick(random, &VALUES));
    }
    text + "</r>"
}

/// One version of some rules, and what it makes of each document.
struct Rules {
    text: String,
    analysis: Analysis,
    verdicts: Vec<Verdict>,
}

#[derive(PartialEq)]
struct Verdict {
    is_valid: bool,
    is_wrong_document: bool,
}

impl Rules {
    /// `None` if they have an error.
    fn new(language: &str, pieces: &[Piece], documents: &[String]) -> Option<Self> {
        let written = |(text, class): &Piece| match (language, class) {
            ("sch", Some(_)) => text.replace('<', "&lt;"),
            _ => (*text).to_owned(),
        };
        let text: String = pieces.iter().map(written).collect();
        let name = format!("rules.{language}");
        let analysis = driver::analyse(Path::new(&name), &|_| Ok(text.clone().into()));
        let validator = system::validator(analysis.program.clone()?).unwrap();
        let verdict = |document: &String| {
            let report = validator.validate(document.as_bytes());
            let is_wrong_document = report.findings.iter().any(|it| it.kind == Kind::Unchecked);
            Verdict { is_valid: report.is_valid(), is_wrong_document }
        };
        Some(Self { verdicts: documents.iter().map(verdict).collect(), text, analysis })
    }

    /// Without the fingerprint, which any edit changes.
    fn english(&self) -> String {
        let mut review = review::review(&self.analysis).unwrap();
        review.version = Version::default();
        text::render(&review)
    }
}

/// What the English or `--since` misses of an edit. `None` if it changes no verdict.
fn misses(old: &Rules, new: &Rules, edit: Edit) -> Option<Vec<&'static str>> {
    let pairs = || old.verdicts.iter().zip(&new.verdicts).filter(|(a, b)| a.is_valid != b.is_valid);
    pairs().next()?;
    let changes = review::changes(&old.analysis, &new.analysis).unwrap();
    let is_by_a_check = pairs().any(|(a, b)| !a.is_wrong_document && !b.is_wrong_document);
    let (before, after) = (old.english(), new.english());
    let rules = |page: &str| page.split("\nRules\n").last().unwrap().to_owned();
    let all = [
        (before == after, "the English is the same"),
        // A dialect may be told in the preface alone.
        (edit != Edit::Dialect && rules(&before) == rules(&after), "the rule reads the same"),
        (text::render(&changes).contains("Nothing has changed"), "--since sees no change"),
        (is_by_a_check && changes.rules.is_empty(), "--since does not name the rule"),
    ];
    Some(all.into_iter().filter(|it| it.0).map(|it| it.1).collect())
}

fn try_edits(language: &str) {
    let seeds = std::env::var("CHECKXML_SEEDS").unwrap_or("0..60".to_owned());
    let (from, to) = seeds.split_once("..").unwrap();
    // For each kind of edit: how many compiled, and how many of those changed a verdict.
    let (mut counts, mut failures) = (BTreeMap::<Edit, [usize; 2]>::new(), Vec::new());
    for seed in from.parse::<u64>().unwrap()..to.parse().unwrap() {
        let (random, mut pieces) = (&mut Rng::with_seed(seed), Vec::new());
        expand(language, 0, random, &mut pieces);
        let documents: Vec<String> = (0..16).map(|_| document(random)).collect();
        let Some(old) = Rules::new(language, &pieces, &documents) else { continue };
        // One edit of each kind that these rules allow.
        let mut places: Vec<usize> = (0..pieces.len()).collect();
        random.shuffle(&mut places);
        let tokens = places.into_iter().filter_map(|at| Some((pieces[at].1?, at)));
        let tokens = BTreeMap::from_iter(tokens.map(|((edit, all), at)| (edit, (all, at))));
        for (edit, (all, at)) in tokens {
            let others: Vec<&str> = all.iter().copied().filter(|it| *it != pieces[at].0).collect();
            let mut edited = pieces.clone();
            edited[at].0 = pick(random, &others);
            let Some(new) = Rules::new(language, &edited, &documents) else { continue };
            let (count, misses) = (counts.entry(edit).or_default(), misses(&old, &new, edit));
            *count = [count[0] + 1, count[1] + usize::from(misses.is_some())];
            let misses = misses.filter(|it| !it.is_empty());
            failures.extend(
                misses.map(|it| format!("seed {seed}: {it:?}\n{}\n{}", old.text, new.text)),
            );
        }
    }
    println!("{language}: {counts:?}");
    assert!(failures.is_empty(), "{} edits:\n{}", failures.len(), failures.join("\n\n"));
    for (_, edit, _) in TOKENS {
        assert!(counts[edit][1] >= 5, "few edits of a {edit:?} changed a verdict: {counts:?}");
    }
}

#[test]
fn an_edit_of_chk_rules_that_changes_a_verdict_shows() {
    try_edits("chk");
}

#[test]
fn an_edit_of_schematron_that_changes_a_verdict_shows() {
    try_edits("sch");
}
