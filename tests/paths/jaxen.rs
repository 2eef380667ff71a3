//! Jaxen's XPath 1.0 suite. `JAXEN` names a checkout of github.com/jaxen-xpath/jaxen.

use roxmltree::Node;

use crate::suites::{Score, checkout};

/// Functions that Jaxen adds to XPath.
const EXTENSIONS: [&str; 5] =
    ["document(", "evaluate(", "upper-case(", "lower-case(", "ends-with("];

#[test]
#[ignore = "needs the suite"]
fn jaxen_suite() {
    let core = checkout("JAXEN").join("core");
    let text = std::fs::read_to_string(core.join("xml/test/tests.xml")).unwrap();
    let suite = roxmltree::Document::parse(&text).unwrap();
    let (mut score, mut skipped) = (Score::default(), 0);
    for check in suite.descendants().filter(|it| matches!(it.tag_name().name(), "test" | "valueOf"))
    {
        let Some(claim) = claim(check) else { continue };
        let selects: Vec<&str> =
            check.ancestors().filter_map(|it| it.attribute("select")).collect();
        if selects.iter().any(|select| EXTENSIONS.iter().any(|name| select.contains(name))) {
            skipped += 1;
            continue;
        }
        let url = check.ancestors().find_map(|it| it.attribute("url")).unwrap();
        let outcome = checkxml::compile(&rules(check, &selects, &claim))
            .map(|it| it.validate_file(core.join(url)));
        let outcome = match (outcome, check.has_attribute("exception")) {
            (Err(_), true) => Ok(()),
            (Ok(report), false) if report.is_valid() => Ok(()),
            (Ok(report), _) => Err(format!("{url}: {claim}: {:?}", report.findings.first())),
            (Err(error), _) => Err(format!("{claim}: {error}")),
        };
        score.add(&format!("line {}", suite.text_pos_at(check.range().start).row), outcome);
    }
    println!("{skipped} checks use extensions, and are left out");
    score.assert_as_listed("jaxen", 271);
}

fn claim(check: Node) -> Option<String> {
    let select = check.attribute("select")?;
    Some(match check.attribute("count") {
        _ if check.has_attribute("exception") => select.to_owned(),
        Some(count) => format!("count({select}) = {count}"),
        None if check.has_tag_name("valueOf") => format!("string({select}) = $expected"),
        None => return None,
    })
}

/// Rules that hold if the context has nodes, and the claim is true at each.
fn rules(check: Node, selects: &[&str], claim: &str) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let context = check.ancestors().find(|it| it.has_tag_name("context")).unwrap();
    let mut rules = format!(
        "LENIENT PATHS\nexpected = {}\nartist = \"\"\n",
        quoted(check.text().unwrap_or(""))
    );
    for namespace in check.namespaces() {
        rules +=
            &format!("NAMESPACE {} = {}\n", namespace.name().unwrap(), quoted(namespace.uri()));
    }
    for variable in context.attributes().filter(|it| it.namespace().is_some()) {
        rules += &format!("{} = {}\n", variable.name(), quoted(variable.value()));
    }
    let at_each = |claim: String, set: &&str| format!("({set}) and not(({set})[not({claim})])");
    rules + &format!("CHECK #{}#", selects[1..].iter().fold(claim.to_owned(), at_each))
}
