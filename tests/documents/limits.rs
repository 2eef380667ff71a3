//! Each limit holds exactly, has a flag, and keeps every stack whole.

use std::io::Write;
use std::process::Stdio;

use checkxml::{Kind, Limits, Options};

use super::{lenient, refusal};
use crate::fixture::Fixture;

/// Makes a document with so many of something.
type Maker = fn(usize) -> String;

fn nested(depth: usize) -> String {
    format!("{}<a/>{}", "<a>".repeat(depth - 1), "</a>".repeat(depth - 1))
}

fn crowded(count: usize, attribute: &str) -> String {
    format!("<a{}/>", (0..count).map(|n| format!(" {attribute}{n}='u'")).collect::<String>())
}

/// `levels` entities, each of which holds the one before it `width` times.
fn layered(levels: usize, width: usize, core: &str, root: &str) -> String {
    let level = |n: usize| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(width));
    let declarations: String = (2..=levels).map(level).collect();
    let root = root.replace('*', &format!("&e{levels};"));
    format!("<!DOCTYPE a [<!ENTITY e1 '{core}'>{declarations}]>{root}")
}

#[track_caller]
fn assert_past(document: &str, flag: &str) {
    let message = refusal(document, Options::default(), Kind::Limit).message;
    assert!(message.contains(flag), "{message}");
}

#[test]
fn a_document_may_reach_a_limit_but_not_pass_it() {
    let limits = Limits::default();
    let entities = |depth: usize| layered(depth, 1, "x", "<a n='*'>*</a>");
    let makers: [(Maker, usize, &str); 4] = [
        (nested, limits.depth, "--max-depth"),
        (entities, limits.depth, "--max-depth"),
        (|count| crowded(count, "n"), limits.attributes, "--max-attributes"),
        (|count| crowded(count, "xmlns:p"), limits.namespaces, "--max-namespaces"),
    ];
    for (make, most, flag) in makers {
        assert!(lenient().validate(make(most).as_bytes()).is_valid(), "{flag}");
        assert_past(&make(most + 1), flag);
    }
}

#[test]
fn nothing_hides_nesting() {
    for filler in ["/>", "<!--</a></a>-->", "<![CDATA[</a>]]>", "<?p </a>?>", "<b n='/>'/>"] {
        assert_past(&nested(1026).replace("<a>", &format!("<a>{filler}")), "--max-depth");
    }
    assert_past(&layered(1, 1, &nested(1024), "<a>*</a>"), "--max-depth");
}

#[test]
fn prefixes_count_only_while_they_are_in_force() {
    let children: String = (0..3000).map(|n| format!("<p{n}:b xmlns:p{n}='urn:{n}'/>")).collect();
    assert!(lenient().validate(format!("<a>{children}</a>").as_bytes()).is_valid());
}

#[test]
fn entities_that_multiply_are_refused() {
    for root in ["<a>*</a>", "<a n='*'/>"] {
        assert_past(&layered(10, 10, "ha", root), "--max-expansion");
        assert_past(&layered(100, 2, "", root), "--max-expansion");
    }
    assert_past(&layered(6, 10, "", &format!("<a>{}</a>", "*".repeat(1000))), "--max-expansion");
    let unused = layered(10, 10, "ha", "<a><!--*--><![CDATA[*]]><?p *?></a>");
    assert!(lenient().validate(unused.as_bytes()).is_valid());
    let long = "x".repeat(50_000);
    assert_past(
        &layered(1, 1, &long, &format!("<a>{}</a>", "*".repeat(50_000))),
        "--max-expansion",
    );
    let defaults =
        format!("<!DOCTYPE a [<!ATTLIST b n CDATA '{long}'>]><a>{}</a>", "<b/>".repeat(50_000));
    assert_past(&defaults, "--max-expansion");
}

#[test]
fn each_limit_has_a_flag() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", "CHECK EXISTS #/a#");
    let document = layered(1, 1, "12345", "<a xmlns:p='u' xmlns:q='u' n=''><b>**</b></a>");
    fixture.write("a.xml", &document);
    let exact = [
        ("size", document.len()),
        ("depth", 2),
        ("expansion", 10),
        ("attributes", 3),
        ("namespaces", 2),
    ];
    for (limit, most) in exact {
        for command in ["check rules.chk a.xml", "check rules.chk -", "query /a a.xml"] {
            let run = |most| fixture.run_on(&format!("{command} --max-{limit} {most}"), "a.xml");
            assert_eq!(run(most).code, 0, "{command} {limit}");
            let past = run(most - 1);
            assert!(past.code == 1 && (past.out + &past.err).contains(limit), "{command} {limit}");
        }
    }
    assert_eq!(fixture.run("check rules.chk a.xml --max-size 1k").code, 0);
    assert_eq!(fixture.run("check rules.chk a.xml --max-size large").code, 2);
}

#[test]
fn an_endless_stream_is_refused() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", "CHECK EXISTS #/a#");
    let mut command = fixture.checkxml("check rules.chk - --max-size 1M --format json");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    while input.write_all(&[b' '; 4096]).is_ok() {}
    let report = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(report.contains(r#""kind":"limit""#) && report.contains("1 MiB"), "{report}");
}

#[test]
fn a_raised_depth_overflows_no_small_stack() {
    let schema = "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'><xs:element name='a'>\
        <xs:complexType mixed='true'><xs:sequence><xs:element ref='a' minOccurs='0'/></xs:sequence>\
        <xs:attribute name='n'/></xs:complexType></xs:element></xs:schema>";
    let rules = format!("{schema}\nCHECK #/a# != \"y\" AND count(#//a#) > 0");
    let mut options = Options::default();
    options.limits.depth = 50_000;
    let validator = checkxml::compile(&rules).unwrap().with_options(options).unwrap();
    for document in [nested(50_000), layered(10_000, 1, "x", "<a n='*'>*</a>")] {
        let thread = std::thread::Builder::new().stack_size(128 << 10);
        let validator = validator.clone();
        let report =
            thread.spawn(move || validator.validate(document.as_bytes())).unwrap().join().unwrap();
        assert!(report.is_valid(), "{:?}", report.findings);
    }
}
