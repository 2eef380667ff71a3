//! From the text of a DTD to its declarations, or to its faults.

use std::path::Path;

use checkxml_runtime_core::dtd::{self, EntityValue, ErrorKind, NoFiles, Parsed, Reading};

use super::{parse, parse_among};

/// The declarations, but for those of parameter entities.
#[track_caller]
fn printed(parsed: Result<Parsed, dtd::Error>) -> String {
    let parsed = parsed.unwrap_or_else(|error| panic!("{error}"));
    assert!(parsed.invalid.is_empty(), "{:?}", parsed.invalid);
    let text = parsed.dtd.to_string();
    text.lines().filter(|line| !line.starts_with("<!ENTITY %")).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_error(error: &dtd::Error, kind: ErrorKind, place: &str, words: &str) {
    let shown = error.to_string();
    assert!(
        error.kind == kind && shown.starts_with(&format!("{place}: ")) && shown.contains(words),
        "expected {kind:?} at {place} with {words:?}, got {:?} {shown}",
        error.kind
    );
}

#[test]
fn parameter_entities_stand_for_any_part_of_a_declaration() {
    let text = "<!ENTITY % name 'a'><!ENTITY % name 'ignored'><!ENTITY % items 'b|c'>\
        <!ENTITY % model '(%items;)*'><!ENTITY % whole '<!ELEMENT b EMPTY>'>\
        <!ENTITY % default '\"&#37;name;\"'>\
        <!ELEMENT%name;%model;>%whole;<!ATTLIST %name; x CDATA %default;>";
    let expected = "<!ELEMENT a (b | c)*>\n<!ELEMENT b EMPTY>\n<!ATTLIST a x CDATA \"%name;\">";
    assert_eq!(printed(parse(text)), expected);
}

#[test]
fn conditional_sections_nest() {
    let text =
        "<!ENTITY % on 'INCLUDE'><![ %on; [<!--1--><![IGNORE[ <![ %none; ' ]]> <!x ]]><?two 2?>]]>";
    assert_eq!(printed(parse(text)), "<!--1-->\n<?two 2?>");
}

#[test]
fn a_name_is_relative_to_the_file_that_declares_it_and_each_file_has_its_encoding() {
    let wide: Vec<u8> = "\u{FEFF}<!--å-->".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&str, &[u8]); 2] = [
        ("in/a b.ent", b"<?xml encoding='ISO-8859-1'?>\r\n<!--\xE4--><!ENTITY % c SYSTEM 'c.ent'>"),
        ("in/c.ent", &wide),
    ];
    let text = "<!ENTITY % b SYSTEM 'in/a%20b.ent'>%b;%c;";
    assert_eq!(printed(parse_among(text, &files)), "<!--ä-->\n<!--å-->");
}

#[test]
fn the_internal_subset_comes_first_and_the_doctype_has_an_end() {
    let text = "<?xml version='1.0'?><!DOCTYPE a SYSTEM 'b.dtd' [<!ENTITY e '1\r\n&#13;'>] ><a/>";
    let parsed = parse_among(text, &[("b.dtd", b"<!ENTITY e '2'>")]).unwrap();
    assert_eq!(&text[parsed.end..], "<a/>");
    assert_eq!(parsed.dtd.entity("e").unwrap().0.value, EntityValue::Internal("1\n\r".into()));
    assert_eq!(parsed.dtd.items().len(), 2);
}

#[test]
fn a_default_is_normalised_for_its_type() {
    let text = "<!ENTITY e ' 1&#9;&lt;'><!ATTLIST a x CDATA '&e;&#9;\r\n' y NMTOKENS ' p \n q '>";
    let dtd = parse(text).unwrap().dtd;
    let defaults: Vec<_> = dtd.attributes("a").map(|(it, _)| it.default.value().unwrap()).collect();
    assert_eq!(defaults, [" 1 <\t ", "p q"]);
}

#[test]
fn nothing_is_declared_after_an_unread_entity_unless_the_document_stands_alone() {
    let text = "<!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY % p SYSTEM 'p.ent'>%p;<!ENTITY e '1'>]>";
    for standalone in [false, true] {
        let reading = Reading { standalone, ..Reading::new(Path::new("a.xml"), &NoFiles) };
        let parsed = dtd::parse_doctype(text, 0, &reading).unwrap();
        let unread: Vec<_> = parsed.unread.iter().filter_map(|id| id.system.as_deref()).collect();
        assert_eq!(unread, ["p.ent", "a.dtd"]);
        assert_eq!(parsed.dtd.entity("e").is_some(), standalone);
    }
}

#[test]
fn a_fault_of_form_has_its_place_and_its_cure() {
    let faults = [
        ("<!ELEMENT a (b c)>", "1:16", "found `c)>`, but expected `)`, or `,`, or `|`"),
        ("<!ELEMENT a (b, c | d)>", "1:19", "add parentheses"),
        ("<!ELEMENT a (b | #PCDATA)*>", "1:18", "(#PCDATA | a | b)*"),
        ("<!ELEMENT a (#PCDATA | b)>", "1:25", "ends in `)*`"),
        ("<!ELEMENT a EMPTY\r\n<!ELEMENT b ANY>", "2:1", "expected `>`"),
        ("<!ELEMENT a empty>", "1:13", "`EMPTY`, `ANY` or a model"),
        ("<!element a ANY>", "1:1", "in capitals"),
        ("<!ELEMENT a - O ANY>", "1:13", "SGML"),
        ("<!ATTLIST a x STRING #IMPLIED>", "1:15", "write CDATA"),
        ("<!ATTLIST a x CDATA 1>", "1:21", "a value in quotes"),
        ("<!ATTLIST a x CDATA '<'>", "1:22", "`&lt;`"),
        ("<!ENTITY e 'R&D'>", "1:14", "`&amp;`"),
        ("<!ENTITY e '5%'>", "1:14", "`&#37;`"),
        ("<!ENTITY e '&#0;'>", "1:13", "no character"),
        ("<!ENTITY e 'open>", "1:12", "closing quote"),
        ("<!ENTITY e PUBLIC 'p'>", "1:12", "name of a file"),
        ("<!-- a -- b -->", "1:1", "no other `--`"),
        ("<![INCLUDE[", "1:1", "add `]]>`"),
        ("\n<?xml version='1.0'?>", "2:1", "very start"),
        ("<!ELEMENT a %model;>", "1:13", "`%model;` is not declared"),
        ("<!ENTITY % p '&#37;p;'>\n%p;", "2:1", "refers to itself"),
        ("<!ENTITY % p '&#37;p;'>\n<!ENTITY e '%p;'>", "2:13", "refers to itself"),
        ("<!ENTITY e '&e;'>\n<!ATTLIST a x CDATA '&e;'>", "2:22", "refers to itself"),
        ("<!ENTITY % p '<!ELEMENT a'>\n%p; ANY>", "2:1", "the end of the file or entity"),
        ("<!DOCTYPE a [<!ENTITY % p 'ANY'>\n<!ELEMENT a %p;>]>", "2:13", "only between"),
        ("<!DOCTYPE a [<![INCLUDE[]]>]>", "1:14", "move it to a DTD file"),
        ("<!DOCTYPE a [<!ATTLIST a x CDATA '&e;'>]>", "1:35", "`&e;` is not declared"),
        ("<!DOCTYPE a [<!ELEMENT a ANY>", "1:30", "cut off"),
    ];
    for (text, place, words) in faults {
        let error = parse(text).expect_err(text);
        assert_error(&error, ErrorKind::Malformed, &format!("a.dtd:{place}"), words);
    }
}

#[test]
fn a_fault_in_another_file_is_shown_there() {
    let text = "<!ENTITY % p SYSTEM 'p.ent'>%p;";
    let error = parse_among(text, &[("p.ent", b"\n <!ELEMENT>")]).unwrap_err();
    assert_error(&error, ErrorKind::Malformed, "p.ent:2:11", "expected a space");
    assert_eq!((error.elsewhere, &text[error.offset..]), (true, "%p;"));
    assert_error(&parse(text).unwrap_err(), ErrorKind::Unreadable, "a.dtd:1:29", "`p.ent`");
}

#[test]
fn faults_of_validity_do_not_stop_the_reading() {
    let faults = [
        ("<!ELEMENT a ANY>\n<!ELEMENT a ANY>", "declared twice"),
        ("\n<!ELEMENT a (#PCDATA | b | b)*>", "lists `b` twice"),
        ("\n<!ATTLIST a x (p | p) #IMPLIED>", "lists `p` twice"),
        ("\n<!ATTLIST a x ID 'i'>", "cannot have a default"),
        ("<!ATTLIST a x ID #IMPLIED>\n<!ATTLIST a y ID #IMPLIED>", "second ID"),
        ("\n<!ATTLIST a x (p | q) 'r'>", "must be one of (p | q)"),
        ("\n<!ATTLIST a x NOTATION (n) #IMPLIED>", "notation `n`"),
        ("\n<!ATTLIST a x NOTATION (n) #IMPLIED><!ELEMENT a EMPTY>", "EMPTY element"),
        ("\n<!ENTITY e SYSTEM 'e' NDATA n>", "notation `n`"),
        ("<!NOTATION n PUBLIC 'n'>\n<!NOTATION n SYSTEM 'n'>", "declared twice"),
        ("\n%p;", "not declared"),
        ("<!ENTITY % p 'ANY>'>\n<!ELEMENT a %p;", "`<!` and `>`"),
        ("<!ENTITY % p '(b'><!ELEMENT a\n%p;)>", "`(` and `)`"),
        ("<!ENTITY % p 'INCLUDE['>\n<![%p;]]>", "`<![` and `[`"),
    ];
    for (text, words) in faults {
        let invalid = parse(text).expect(text).invalid;
        assert_eq!(invalid.len(), 1, "{text}: {invalid:?}");
        assert_error(&invalid[0], ErrorKind::Invalid, "a.dtd:2:1", words);
    }
}

#[test]
fn only_lenient_reading_takes_sgml() {
    let text = "<!ELEMENT (a, b) - O (PCDATA)><!ATTLIST a n NUMBER #REQUIRED>";
    assert_error(&parse(text).unwrap_err(), ErrorKind::Malformed, "a.dtd:1:11", "SGML");
    let reading = Reading { lenient: true, ..Reading::new(Path::new("a.dtd"), &NoFiles) };
    let parsed = dtd::parse(text, &reading).unwrap();
    let columns: Vec<_> = parsed.warnings.iter().map(|warning| warning.column).collect();
    assert_eq!(columns, [11, 18, 22, 45]);
    let expected =
        "<!ELEMENT a (#PCDATA)>\n<!ELEMENT b (#PCDATA)>\n<!ATTLIST a n NMTOKEN #REQUIRED>";
    assert_eq!(printed(Ok(parsed)), expected);
}

#[test]
fn only_lenient_reading_takes_no_break_spaces_and_it_keeps_those_in_values() {
    let text = "<!ATTLIST a\u{A0}b CDATA '\u{A0}'>\u{A0}<!ELEMENT\u{A0}a EMPTY>";
    assert_error(&parse(text).unwrap_err(), ErrorKind::Malformed, "a.dtd:1:12", "no-break space");
    let reading = Reading { lenient: true, ..Reading::new(Path::new("a.dtd"), &NoFiles) };
    let parsed = dtd::parse(text, &reading).unwrap();
    assert_eq!(parsed.warnings.len(), 1);
    assert_eq!(printed(Ok(parsed)), "<!ATTLIST a b CDATA \"\u{A0}\">\n<!ELEMENT a EMPTY>");
}

#[test]
fn expansion_is_bounded_wherever_it_happens() {
    let bomb = |kind: &str, seed: &str, sign: &str, trigger: &str| {
        let level = |n: usize| {
            format!("<!ENTITY {kind} e{n} '{}'>", format!("{sign}e{};", n - 1).repeat(10))
        };
        format!("<!ENTITY {kind} e0 '{seed}'>{}{trigger}", (1..=12).map(level).collect::<String>())
    };
    let bombs = [
        bomb("%", "text", "%", ""),
        bomb("%", "", "&#37;", "%e12;"),
        bomb("%", "", "&#37;", "<!ENTITY e '%e12;'>"),
        bomb("%", "a|", "&#37;", "<!ELEMENT a (%e12; a)>"),
        format!("<!ENTITY % p '<![IGNORE[{}]]>'>%p;", "<![]]>".repeat(2000)),
        bomb("", "", "&", "<!ATTLIST a x CDATA '&e12;'>"),
    ];
    let reading = Reading { max_expansion: 100_000, ..Reading::new(Path::new("a.dtd"), &NoFiles) };
    for text in bombs {
        assert_eq!(dtd::parse(&text, &reading).unwrap_err().kind, ErrorKind::Expansion, "{text}");
    }
}

#[test]
fn nesting_is_bounded_on_a_small_stack() {
    let model = |depth| format!("<!ELEMENT a {}a{}>", "(".repeat(depth), ")".repeat(depth));
    let chain: String = (0..1000).map(|n| format!("<!ENTITY e{n} '&e{};'>", n + 1)).collect();
    let work = move || {
        assert_eq!(printed(parse(&model(dtd::MAX_NESTING))), model(dtd::MAX_NESTING));
        for text in [model(dtd::MAX_NESTING + 1), chain + "<!ATTLIST a x CDATA '&e0;'>"] {
            assert_eq!(parse(&text).unwrap_err().kind, ErrorKind::Limit);
        }
        assert_eq!(printed(parse(&("<![INCLUDE[".repeat(5000) + &"]]>".repeat(5000)))), "");
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
