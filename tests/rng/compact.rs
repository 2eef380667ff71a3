//! The compact syntax: what it means, its errors, and the Schematron in its annotations.

use super::{Checker, faults, load, schema};
use crate::fixture::{Fixture, refusal};

#[track_caller]
fn assert_tells_apart(files: &[(&str, &str)], good: &str, bad: &str) {
    let checker: Checker = load(&owned(files)).unwrap_or_else(|it| panic!("{files:?}: {it:?}"));
    assert_eq!(faults(&checker, good), [""; 0], "{files:?}");
    assert!(!faults(&checker, bad).is_empty(), "{files:?} takes {bad}");
}

fn owned(files: &[(&str, &str)]) -> Vec<(String, String)> {
    files.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect()
}

#[test]
fn each_construct_has_its_meaning() {
    for (text, good, bad) in [
        (
            "start = element a { (b, c*) & d? } b = element b { empty } c = b d = attribute d { text }",
            "<a><b/><b/></a>",
            "<a d=''/>",
        ),
        (
            "start = element element { \\text } \\text = attribute div { 'x' } \\text |= empty",
            "<element div=' x'/>",
            "<element div='y'/>",
        ),
        (
            "default namespace = 'urn:a' element a { attribute b { text } }",
            "<a xmlns='urn:a' b=''/>",
            "<a xmlns='urn:a' xmlns:p='urn:a' p:b=''/>",
        ),
        (
            "namespace text = 'urn:t' namespace no = '' element text:* - text:b { attribute * - no:* { text }* }",
            "<a xmlns='urn:t' xml:lang='x'/>",
            "<a xmlns='urn:t' lang='x'/>",
        ),
        (
            r#"\x{65}lement a { string "1\x{A}" ~ '"' ~ """<
'""" }"#,
            "<a>1\n\"&lt;\n'</a>",
            "<a>1 \"&lt;\n'</a>",
        ),
        (
            "element a { list { (xsd:int { maxInclusive = '5' } - ('2' | '3'))+ } }",
            "<a>1 5</a>",
            "<a>1 3</a>",
        ),
        (
            "namespace p = 'urn:p' element a { xsd:QName 'p:n' }",
            "<a xmlns:q='urn:p'>q:n</a>",
            "<a xmlns:p='urn:q'>p:n</a>",
        ),
        (
            "start = grammar { start = element a { mixed { parent b } } b = notAllowed }\r\n\
             div { ## Words.\r\n [ xml:lang = 'en' n [ x = '1' 'y' ] ] b = element b { empty } >> m [] }",
            "<a>x<b/></a>",
            "<a>x</a>",
        ),
    ] {
        assert_tells_apart(&[("a.rnc", text)], good, bad);
    }
}

#[test]
fn files_of_either_syntax_include_each_other() {
    let xml = schema("<grammar ns='urn:x'><include href='inner.txt'/></grammar>");
    let inner = "start = element a { b, c } b = element b { empty } c = external 'c.rnc'";
    let main = "default namespace = 'urn:m' include 'middle.rng' { b = element b { empty } }";
    let c = "element c { empty }";
    assert_tells_apart(
        &[("main.rnc", main), ("middle.rng", &xml), ("inner.txt", inner), ("c.rnc", c)],
        "<a xmlns='urn:x'><b xmlns='urn:m'/><c/></a>",
        "<a xmlns='urn:x'><b/><c/></a>",
    );
    let main = "namespace p = 'urn:p' include 'inner.txt' inherit = p { b = element b { empty } }";
    assert_tells_apart(
        &[("main.rnc", main), ("inner.txt", inner), ("c.rnc", c)],
        "<a xmlns='urn:p'><b xmlns=''/><c/></a>",
        "<a xmlns='urn:p'><b/><c/></a>",
    );
}

#[test]
fn an_error_has_its_place_and_speaks_of_the_compact_syntax() {
    let deep = format!("{}@{}text{}", "(".repeat(199), "(".repeat(50), ")".repeat(249));
    // Each stands after `start = `, and `@` marks the place of its error.
    for (text, words) in [
        ("element a { text @text }", "expected `,`, `|`, `&` or `}`"),
        ("element a { text, @}", "expected a pattern"),
        ("element a { text@\n\n", "the file ends too early"),
        ("element a { @div }", r"write `\div`"),
        ("element a { b, c @| d }", "(a , b) | c"),
        ("element a { @'x }\nb = 'y'", "no closing quote"),
        (r"element a { '\x{41}@\x{D800}' }", "no character"),
        (r"element \x{61} { @p:int }", "add `datatypes p ="),
        ("element @p:a { text }", "add `namespace p ="),
        ("element a { token @- 'x' | 'y' }", "parentheses"),
        ("element a @- b { text }", "only `*`"),
        ("element a { text } @text = empty", "is a keyword"),
        ("element a { text } @start = element b { text }", "`|=`"),
        ("element a { @missing }", "add `missing = …`"),
        ("element a { @xsd:itn }", "did you mean `int`"),
        ("element a { @attribute * { text } }", "put `*` or `+`"),
        ("element a { string { @length = '1' } }", "`xsd:string`"),
        ("[ @n = '1' ] element a { text }", "needs a namespace"),
        ("element @a\u{A0}b { text }", "not a name"),
        (&deep, "nested more than 200 deep"),
    ] {
        let whole = format!("# é\nstart = {}", text.replace('@', ""));
        let errors = load(&owned(&[("a.rnc", &whole)])).err().unwrap_or_else(|| panic!("{text}"));
        let [error] = &errors[..] else { panic!("{text}: {errors:?}") };
        let column = text.split('@').next().unwrap().chars().count() + 9;
        assert_eq!((error.line, error.column), (Some(2), Some(column)), "{text}: {error:?}");
        let said = format!("{} {}", error.message, error.help.as_ref().unwrap());
        assert!(said.contains(words), "{text}: {said}");
    }
    assert!(load(&owned(&[("a.rnc", &"(".repeat(100_000))])).is_err());
}

#[test]
fn schematron_in_annotations_runs_and_is_placed_in_the_compact_file() {
    let fixture = Fixture::new();
    let text = r#"namespace s = "http://purl.oclc.org/dsdl/schematron"
default namespace = "urn:a"
s:ns [ prefix = "a" uri = "urn:a" ]
start =
  [ s:pattern [ s:rule [ context = "a:box"
      s:assert [ id = "SMALL" test = "\x{40}n < 5" "It holds " s:value-of [ select = "@n" ] ] ] ] ]
  element box { attribute n { xsd:int } }
s:pattern [ s:rule [ context = "a:box" s:assert [ test = "1 +" ] ] ]
"#;
    fixture.write("box.rnc", text);
    fixture.write("misnamed.xsd", text);
    fixture.write("r.chk", "SCHEMA \"box.rnc\"");
    fixture.write("empty.chk", "CHECK EXISTS #/*#");
    fixture.write("a.xml", "<box xmlns='urn:a' n='7' m=''/>");
    for rules in ["box.rnc", "misnamed.xsd", "r.chk", "empty.chk --with box.rnc"] {
        let answer = fixture.run(&format!("check {rules} a.xml --format json"));
        let findings = answer.documents()[0]["findings"].as_array().unwrap().clone();
        let [check, schema] = &findings[..] else { panic!("{answer:?}") };
        assert_eq!(schema["kind"], "schema");
        assert!(check["message"] == "It holds 7" && check["rule_line"] == 6, "{check}");
        assert!(answer.err.contains(":8:") && answer.err.contains("s:assert [ test"), "{answer:?}");
    }
}

#[test]
fn another_language_is_refused_by_name() {
    let fixture = Fixture::new();
    let stylesheet = "<x:stylesheet xmlns:x='http://www.w3.org/1999/XSL/Transform'/>";
    for (name, text, words) in [
        ("a.nvdl", "<rules xmlns='http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0'/>", "NVDL"),
        ("a.xsl", stylesheet, "name the .sch file"),
        ("compiled.sch", stylesheet, "XSLT stylesheet"),
        ("a.json", r#"{ "$schema": "https://json-schema.org/schema" }"#, "JSON Schema"),
    ] {
        fixture.write(name, text);
        fixture.write("schema.chk", format!("SCHEMA \"{name}\""));
        fixture.write("use.chk", format!("USE \"{name}\""));
        for rules in [name, "schema.chk", "use.chk"] {
            let error = refusal(&mut fixture.checkxml(&format!("lint {rules}")));
            assert!(error.contains(words) && error.contains("1 error"), "{error}");
        }
    }
}
