//! Optimising is invisible: random rules give the same report with it and without it.

use std::path::Path;

use checkxml::Report;
use checkxml::system;
use checkxml_core::driver::Driver;
use checkxml_core::ir::{Expr, Program, visit_expressions};
use fastrand::Rng;

const STARTS: [&str; 9] =
    ["//a", "//b", "/r/a", "/r/*", "$x", "$x/..", "$all", "$mixed", "(//b | //a)"];
const STEPS: [&str; 13] = [
    "/a",
    "/b",
    "/absent",
    "/*",
    "/..",
    "//a",
    "/(a | b)",
    "//(b | a)",
    "/@k",
    "//@k",
    "/b[2]",
    "/a[@j]",
    "",
];
const KEYS: [&str; 8] =
    ["@k", "@j", "b", "b/@k", ".", "normalize-space(b)", "(@k + 1)", "string(@k * 1)"];
const WANTED: [&str; 9] =
    ["$x", "$x/@k", "$x/b", "'1'", "'x'", "1", "($x/@k + 1)", "string($x/@j)", "@j"];
const USES: [&str; 6] =
    ["#PATH#", "#count(PATH)#", "EXISTS #PATH#", "#(PATH)[2]#", "#string(PATH)#", "#PATH# + 1"];
const SIDES: [&str; 6] =
    ["z", "z#b#", "z#@k#", "valueOr(z#@k#, \"1\")", "text(z)", "z#string(@j)#"];
const VALUES: [&str; 7] = ["1", "1", "2", "01", " 1", "x", ""];

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn predicate(random: &mut Rng) -> String {
    let mut equality = || {
        let (key, wanted) = (pick(random, &KEYS), pick(random, &WANTED));
        if random.bool() { format!("{key} = {wanted}") } else { format!("{wanted} = {key}") }
    };
    let (a, b) = (equality(), equality());
    match random.u8(..7) {
        0 | 1 => String::new(),
        2 => format!("[{a}][{b}]"),
        3 => format!("[{a} and {b}]"),
        4 => format!("[@j != 'x'][{a}]"),
        _ => format!("[{a}]"),
    }
}

/// Each check fails, so that its value or its fault is in the report.
fn rules(random: &mut Rng, version: &str) -> String {
    let mut checks = String::new();
    for _ in 0..12 {
        let (start, step) = (pick(random, &STARTS), pick(random, &STEPS));
        // XPath 1.0 allows no predicate on `..`.
        let test =
            if start.ends_with("..") || step == "/.." { String::new() } else { predicate(random) };
        let path = format!("{start}{step}{test}{}", pick(random, &STEPS));
        let value = pick(random, &USES).replace("PATH", &path);
        checks += &format!("CHECK count([{value}]) < 0 OTHERWISE \"{{{value}}}\"\n");
    }
    let mut pairs = String::new();
    for _ in 0..6 {
        let value = format!("{}#.{}#", pick(random, &["y", "PREV y"]), pick(random, &STEPS[..5]));
        pairs += &format!("CHECK {value} < 0 OTHERWISE \"{{{value}}}\"\n");
    }
    for _ in 0..4 {
        let [key, wanted] = ["z", "y"].map(|name| pick(random, &SIDES).replace('z', name));
        let over = format!("z IN #//a | //b# WHERE {key} == {wanted}");
        pairs += &format!("CHECK FALSE OTHERWISE \"{{count(z FOR {over})}}\"\n");
        pairs += &format!("CHECK count(z FOR {over}) < 0\nFORALL {over} {{ CHECK z < 0 }}\n");
    }
    format!(
        "{version}\nall = #//a#\nDEFINITION same(it) {{ RETURN it }}
         mixed = same([all, \"text\"])\nFORALL x IN #//a | //b# {{\n{checks}}}
         FORALL y IN #//*# EXCEPTFIRST {{\nCHECK EXISTS PREV y\n{pairs}}}"
    )
}

fn element(random: &mut Rng, depth: usize) -> String {
    let mut text = String::from(pick(random, &["<a", "<b"]));
    let end = format!("</{}>", &text[1..]);
    for name in ["k", "j"] {
        if random.u8(..4) > 0 {
            text += &format!(" {name}='{}'", pick(random, &VALUES));
        }
    }
    let children: String =
        (0..random.usize(..=depth)).map(|_| element(random, depth - 1)).collect();
    format!("{text}>{children}{}{end}", pick(random, &VALUES))
}

fn told(report: &Report) -> Vec<String> {
    let findings = report.findings.iter().map(|finding| format!("{finding:?}"));
    findings.chain([format!("{:?} {:?}", report.held, report.failed)]).collect()
}

fn joins(program: &Program) -> usize {
    let mut count = 0;
    for routine in &program.statements {
        visit_expressions(&routine.body, &mut |it| {
            count += usize::from(matches!(it, Expr::Candidates(_)))
        });
    }
    count
}

#[test]
fn optimised_rules_give_the_same_report() {
    let rounds = std::env::var("CHECKXML_ROUNDS").map_or(24, |it| it.parse().unwrap());
    let (mut indexed, mut remembered) = (0, 0);
    for seed in 0..rounds {
        let mut random = Rng::with_seed(seed);
        let rules = rules(&mut random, if seed % 2 == 0 { "" } else { "XPATH 2" });
        let (path, read) = (Path::new("rules.chk"), |_: &Path| Ok(rules.clone().into_bytes()));
        let [plain, optimised] = [false, true]
            .map(|optimise| Driver { optimise, ..Driver::new(&read) }.analyse(path))
            .map(|it| it.program.unwrap_or_else(|| panic!("{rules}\n{:?}", it.diagnostics)));
        indexed += joins(&optimised) as u64;
        remembered += optimised.outline.memos.iter().flatten().count() as u64;
        let [plain, optimised] = [plain, optimised].map(|it| system::validator(it).unwrap());
        for _ in 0..2 {
            let elements: String = (0..6).map(|_| element(&mut random, 2)).collect();
            let document = format!("<r>{elements}</r>");
            let [plain, optimised] =
                [&plain, &optimised].map(|it| told(&it.validate(document.as_bytes())));
            for (plain, optimised) in plain.iter().zip(&optimised) {
                assert_eq!(plain, optimised, "seed {seed}\n{rules}\n{document}");
            }
        }
    }
    assert!(indexed > rounds, "only {indexed} joins were indexed");
    assert!(remembered > rounds, "only {remembered} paths share a memory");
}
