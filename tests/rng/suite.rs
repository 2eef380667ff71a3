//! James Clark's test suite. docs/conformance.md says how to run it.

use roxmltree::{Document, Node, ParsingOptions};

use crate::suites::{Score, checkout};

#[test]
#[ignore = "needs a copy of github.com/relaxng/jing-trang, named by RNG_SUITE"]
fn passes_james_clarks_suite() {
    let folder = checkout("RNG_SUITE");
    let text = std::fs::read_to_string(folder.join("mod/rng-validate/test/spectest.xml")).unwrap();
    // Each case is read by itself, without the one entity that the suite declares.
    let text = text.replace("&dii;", "<\u{E14}\u{E35}/>");
    let options = ParsingOptions { allow_dtd: true, ..Default::default() };
    let suite = Document::parse_with_options(&text, options).unwrap();
    let mut score = Score::default();
    let mut judge = |node: Node<'_, '_>, is_right: bool, details: String| {
        let id = format!("line {}", suite.text_pos_at(node.range().start).row);
        score.add(&id, if is_right { Ok(()) } else { Err(details) });
    };
    for case in suite.descendants().filter(|it| it.has_tag_name("testCase")) {
        let schema = children(case, "correct").chain(children(case, "incorrect")).next().unwrap();
        let mut files = vec![("main.rng".to_owned(), content(schema))];
        resources(case, "", &mut files);
        let loaded = super::load(&files);
        let details = format!("{:?}", loaded.as_ref().err());
        judge(schema, loaded.is_ok() == schema.has_tag_name("correct"), details);
        for document in children(case, "valid").chain(children(case, "invalid")) {
            let faults = loaded.as_ref().ok().map(|it| super::faults(it, &content(document)));
            let is_valid = faults.as_ref().map(Vec::is_empty);
            judge(
                document,
                is_valid == Some(document.has_tag_name("valid")),
                format!("{faults:?}"),
            );
        }
    }
    score.assert_as_listed("relax-ng", 965);
}

fn children<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

fn resources(node: Node<'_, '_>, folder: &str, files: &mut Vec<(String, String)>) {
    let path =
        |child: Node<'_, '_>| format!("{folder}{}", child.attribute("name").expect("a name"));
    files.extend(children(node, "resource").map(|file| (path(file), content(file))));
    children(node, "dir").for_each(|inner| resources(inner, &(path(inner) + "/"), files));
}

/// The text of the element that `node` holds.
fn content(node: Node<'_, '_>) -> String {
    node.document().input_text()[node.first_element_child().expect("an element").range()].to_owned()
}
