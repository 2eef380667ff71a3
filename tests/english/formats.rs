//! The command, and its text and Markdown.

use crate::fixture::{Fixture, refusal, succeed};

#[test]
fn a_users_text_stays_text() {
    let fixture = Fixture::new();
    let rules = "TITLE \"<b>*Big*</b>\"\nRULE A \"[x](y) \u{1b}[31m\" { CHECK #/a# MATCHES \"`a`\" AND #/b# == \"_x_  y\" }";
    fixture.write("rules.chk", rules);
    succeed(&mut fixture.checkxml("explain rules.chk -o rules.md"));
    let page = fixture.read("rules.md");
    for escaped in
        [r"# \<b\>\*Big\*\</b\>", r"A: \[x\](y) \\u{1b}\[31m", "`` `a` ``", r"**“\_x\_ &nbsp;y”**"]
    {
        assert!(page.contains(escaped), "{escaped}\n{page}");
    }
    assert!(!succeed(&mut fixture.checkxml("explain rules.chk")).out.contains('\u{1b}'));
}

#[test]
fn every_format_shows_the_schema_the_fingerprint_and_the_changes() {
    let fixture = Fixture::new();
    fixture.write("order.dtd", "<!ELEMENT order (#PCDATA)>");
    fixture.write("old.chk", "SCHEMA \"order.dtd\" RULE KEPT \"k\" { CHECK #/order# > 0 } RULE TOP \"t\" { CHECK #/order# < 120 }");
    fixture.write("new.chk", fixture.read("old.chk").replace("120", "130"));
    for format in ["text", "markdown", "html"] {
        let whole =
            succeed(&mut fixture.checkxml(&format!("explain new.chk --format {format}"))).out;
        assert!(whole.contains("Structure") && whole.contains("ingerprint"), "{whole}");
        let words = format!("explain new.chk --since old.chk --format {format}");
        let changes = succeed(&mut fixture.checkxml(&words)).out;
        assert!(
            changes.contains("120") && changes.contains("130") && !changes.contains("KEPT"),
            "{changes}"
        );
    }
}

#[test]
fn faulty_rules_and_an_input_as_output_are_refused() {
    let fixture = Fixture::new();
    fixture.write("good.chk", "CHECK #/a# > 0");
    fixture.write("old.chk", "CHECK #/a# > 1");
    fixture.write("bad.chk", "CHECK missing > 0");
    assert!(
        refusal(&mut fixture.checkxml("explain good.chk --since bad.chk"))
            .contains("bad.chk cannot be used")
    );
    refusal(&mut fixture.checkxml("explain good.chk --since old.chk -o old.chk"));
    assert_eq!(fixture.read("old.chk"), "CHECK #/a# > 1");
}
