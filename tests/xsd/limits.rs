//! Schemas and documents that are large or deep. Unrolling or backtracking would never end here.

use super::{checker, load, schema};

fn root(model: &str) -> String {
    format!("<element name='r'><complexType>{model}</complexType></element>")
}

fn repeated(child: &str, times: usize) -> String {
    format!("<r>{}</r>", child.repeat(times))
}

#[test]
fn repeats_are_counted() {
    checker(&root("<sequence><element name='a' minOccurs='99999' maxOccurs='100000'/></sequence>"))
        .judges(
            &[&repeated("<a/>", 100_000)],
            &[&repeated("<a/>", 99_998), &repeated("<a/>", 100_001)],
        );
    checker(&root(
        "<choice maxOccurs='100000'><element name='a' minOccurs='2' maxOccurs='100000'/></choice>",
    ))
    .judges(&[&repeated("<a/>", 30_000)], &[&repeated("<a/>", 1)]);
    checker(&root("<sequence><element name='a' maxOccurs='99999999999999999999'/></sequence>"))
        .judges(&[&repeated("<a/>", 3)], &["<r/>"]);
}

#[test]
fn a_document_may_be_1024_deep() {
    let checker = checker(&root("<sequence><element ref='t:r' minOccurs='0'/></sequence>"));
    let nested = |core: &str| format!("{}{core}{}", "<r>".repeat(1023), "</r>".repeat(1023));
    // Unoptimised, the parser needs more than a test thread's stack.
    let thread = std::thread::Builder::new().stack_size(64 << 20);
    thread
        .spawn(move || checker.judges(&[&nested("<r/>")], &[&nested("<x/>")]))
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn a_deep_model_works_or_is_refused() {
    let nested = |depth| {
        root(&format!(
            "{}<element name='a'/>{}",
            "<sequence maxOccurs='2'>".repeat(depth),
            "</sequence>".repeat(depth)
        ))
    };
    checker(&nested(100).replace(" maxOccurs='2'", "")).judges(&["<r><a/></r>"], &["<r/>"]);
    checker(&nested(8)).judges(&[&repeated("<a/>", 256)], &[&repeated("<a/>", 257)]);
    let chain = (0..5000).map(|n| {
        format!("<group name='g{n}'><sequence><group ref='t:g{}'/></sequence></group>", n + 1)
    });
    let chain = chain.collect::<String>()
        + "<group name='g5000'><sequence/></group>"
        + &root("<group ref='t:g0'/>");
    for body in [nested(5000), chain] {
        let errors = load(1, &[("a.xsd", schema("", &body))]).err().unwrap();
        assert!(errors[0].message.contains("limit"), "{errors:?}");
    }
}

#[test]
fn a_model_may_be_wide() {
    let members: String =
        (0..500).map(|n| format!("<element name='e{n}' minOccurs='0'/>")).collect();
    checker(&root(&format!("<sequence>{members}</sequence>")))
        .judges(&["<r><e3/><e499/></r>"], &["<r><e499/><e3/></r>"]);
}

#[test]
fn a_pattern_may_repeat_a_large_class() {
    let facet =
        r"<pattern value='[\w\p{IsGreek}\s]{1,2000}'/><pattern value='-(.{0,100000}){1,2000}'/>";
    checker(&format!("<element name='r'><simpleType><restriction base='string'>{facet}</restriction></simpleType></element>"))
        .judges(&[&repeated("é語 λ", 500), "<r>-!</r>"], &[&repeated("é", 2001), &repeated("«", 1)]);
}

#[test]
fn many_keys_and_many_faults() {
    let key = "<unique name='u'><selector xpath='t:a'/><field xpath='.'/></unique></element>";
    let model = root("<sequence><element name='a' type='int' maxOccurs='unbounded'/></sequence>");
    let checker = checker(&model.replace("</element>", key));
    let items: String = (0..30_000).map(|n| format!("<a>{}</a>", n / 2)).collect();
    assert_eq!(checker.faults(&repeated(&items, 1)).len(), 15_000);
}
