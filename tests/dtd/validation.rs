//! What the language's cases cannot show of validation: hard models, and the compiler's side.

use crate::fixture::{Fixture, refusal, succeed};

#[test]
fn a_model_with_exponentially_many_states_is_matched_exactly() {
    let fixture = Fixture::new();
    let model = format!("((a | b)*, a{})", ", (a | b)".repeat(40));
    fixture.write("r.dtd", format!("<!ELEMENT r {model}><!ELEMENT a EMPTY><!ELEMENT b EMPTY>"));
    let validator = checkxml::compile_file(fixture.path("r.dtd")).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut any =
        |count| (0..count).map(|_| ["<a/>", "<b/>"][random.usize(..2)]).collect::<String>();
    for (decisive, is_valid) in [("<a/>", true), ("<b/>", false)] {
        let document = format!("<r>{}{decisive}{}</r>", any(10_000), any(40));
        assert_eq!(validator.validate(document.as_bytes()).is_valid(), is_valid);
    }
}

#[test]
fn the_compiler_takes_a_catalog_and_embeds_all_that_a_dtd_names() {
    let fixture = Fixture::new();
    fixture.write("a.dtd", "<!ENTITY % m PUBLIC '-//M' 'https://example.org/m.ent'>%m;");
    fixture.write("local/m.ent", "<!ELEMENT a (#PCDATA)><!ENTITY t SYSTEM 't.txt'>");
    fixture.write("local/t.txt", "<?xml encoding='UTF-8'?>terms");
    fixture.write("r.chk", "SCHEMA \"a.dtd\"\nCHECK #/a# == \"terms\"");
    fixture.write("a.xml", "<a>&t;</a>");
    fixture.write(
        "c.xml",
        "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
         <public publicId='-//M' uri='local/m.ent'/></catalog>",
    );
    let message = refusal(&mut fixture.checkxml("lint r.chk"));
    assert!(message.contains("a.dtd:1:56") && message.contains("--catalog"), "{message}");
    succeed(&mut fixture.checkxml("lint r.chk --catalog c.xml"));
    succeed(&mut fixture.checkxml("check r.chk a.xml --catalog c.xml"));
    succeed(&mut fixture.checkxml("build r.chk --emit-crate out --catalog c.xml"));
    let embedded = std::fs::read(fixture.path("out/src/schema-1.bin")).unwrap();
    let embedded = String::from_utf8_lossy(&embedded);
    assert!(embedded.contains("terms") && !embedded.contains("local"), "{embedded}");
}

#[test]
fn a_dtd_that_no_document_can_meet_is_refused_with_its_place() {
    let fixture = Fixture::new();
    let faults = [
        ("<!ELEMENT a ANY>\n<!ELEMENT a EMPTY>", "a.dtd:2:1"),
        ("<!ELEMENT a ANY>\n<!ATTLIST a n NUMBER #IMPLIED>", "a.dtd:2:15"),
        ("<!ELEMENT a ANY>\n<!ENTITY e SYSTEM 'absent.txt'>", "absent.txt"),
        ("<!-- nothing -->", "declares no element"),
    ];
    for (text, words) in faults {
        fixture.write("a.dtd", text);
        let message = refusal(&mut fixture.checkxml("lint a.dtd"));
        assert!(message.contains(words), "{message}");
    }
}
