//! A run over many documents: finding them, their order, the summary and the exit code.

mod flags;
mod output;
mod streams;
#[cfg(target_os = "linux")]
mod terminal;

use crate::fixture::{Answer, Fixture, refusal};

const RULES: &str = r#"
PARAMETER most = 10
PHASE quick = R9
RULE R9 "A count is within the limit" {
    FORALL count IN #/order/count# { CHECK count <= most }
}
RULE R10 "An order has a name" { CHECK EXISTS #/order/@name# OTHERWISE WARN "it has no name" }
"#;

fn order(counts: &[u32]) -> String {
    let counts: String = counts.iter().map(|count| format!("<count>{count}</count>\n")).collect();
    format!("<order name=\"n\">\n{counts}</order>")
}

fn fixture() -> Fixture {
    let fixture = Fixture::new();
    fixture.write("r.chk", RULES);
    fixture.write("good.xml", order(&[1]));
    fixture.write("bad.xml", order(&[11, 1, 12, 13]));
    fixture.write("nameless.xml", "<order><count>1</count></order>");
    fixture.write("cut.xml", "<order>");
    fixture
}

/// Each document of a JSON report, with a `!` after an invalid one.
fn verdicts(answer: &Answer) -> Vec<String> {
    let verdict = |document: &serde_json::Value| {
        let file = document["file"].as_str().expect("a name").replace('\\', "/");
        file + if document["valid"] == true { "" } else { "!" }
    };
    answer.documents().iter().map(verdict).collect()
}

#[test]
fn the_exit_code_is_that_of_the_worst_document() {
    let fixture = fixture();
    for (documents, code) in [
        ("good.xml nameless.xml", 0),
        ("bad.xml good.xml", 1),
        ("cut.xml good.xml", 1),
        ("absent.xml bad.xml good.xml", 2),
    ] {
        assert_eq!(fixture.run(&format!("check r.chk {documents}")).code, code, "{documents}");
    }
}

#[test]
fn one_bad_file_never_stops_the_others() {
    let fixture = fixture();
    fixture.write("empty.xml", "");
    fixture.write("binary.xml", [0x50, 0x4B, 3, 4, 0xFF, 0]);
    let answer =
        fixture.run("check r.chk cut.xml absent.xml empty.xml binary.xml good.xml --format json");
    let expected = ["cut.xml!", "absent.xml!", "empty.xml!", "binary.xml!", "good.xml"];
    assert_eq!(verdicts(&answer), expected);
}

#[test]
fn a_folder_gives_its_xml_files_in_any_letter_case_sorted() {
    let fixture = fixture();
    for name in ["b.XML", "a.xml", "deep/er/c.Xml", "e.gpx", "f.xml.bak", "xml", "g.xml/h.xml"] {
        fixture.write(&format!("in/{name}"), order(&[1]));
    }
    let found = |words| verdicts(&fixture.run(&format!("check r.chk --format json {words}")));
    assert_eq!(found("in"), ["in/a.xml", "in/b.XML", "in/deep/er/c.Xml", "in/g.xml/h.xml"]);
    assert_eq!(found("in --ext GPX,.bak"), ["in/e.gpx", "in/f.xml.bak"]);
    assert_eq!(found("in/e.gpx in/deep"), ["in/e.gpx", "in/deep/er/c.Xml"]);
}

#[cfg(unix)]
#[test]
fn links_cannot_make_a_run_go_round_or_skip_a_document() {
    let fixture = fixture();
    fixture.write("in/a.xml", order(&[1]));
    for (target, link) in [(".", "in/loop"), ("absent", "in/b.xml"), ("/dev/null", "in/c.xml")] {
        std::os::unix::fs::symlink(target, fixture.path(link)).expect("a link");
    }
    let answer = fixture.run("check r.chk in --format json");
    assert_eq!(verdicts(&answer), ["in/a.xml", "in/b.xml!", "in/c.xml!"]);
    assert_eq!(answer.code, 2);
}

#[test]
fn no_documents_is_no_pass() {
    let fixture = fixture();
    fixture.write("in/a.txt", "");
    for words in ["", "in", "--files-from in/a.txt", "in --format sarif", "in -o report"] {
        let message = refusal(&mut fixture.checkxml(&format!("check r.chk {words}")));
        assert!(message.contains("no documents found"), "{message}");
    }
    assert!(!fixture.path("report").exists());
}

#[test]
fn a_list_may_come_from_any_system() {
    let fixture = fixture();
    fixture.write("in/å b.xml", order(&[1]));
    let windows = "\u{FEFF}bad.xml \r\n\r\nin/å b.xml\r\nin\r\n";
    let lists = [
        b"bad.xml\nin/\xC3\xA5 b.xml\nin".to_vec(),
        windows.into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for list in lists {
        fixture.write("list", list);
        for source in ["list", "-"] {
            let words = format!("check r.chk good.xml --files-from {source} --format json");
            let expected = ["good.xml", "bad.xml!", "in/å b.xml", "in/å b.xml"];
            assert_eq!(verdicts(&fixture.run_on(&words, "list")), expected);
        }
    }
    let message = refusal(&mut fixture.checkxml("check r.chk good.xml --files-from absent.txt"));
    assert!(message.contains("absent.txt"), "{message}");
}

#[test]
fn the_output_is_the_same_for_any_number_of_jobs() {
    let fixture = fixture();
    // Each slow document is followed by quick ones, which would overtake it.
    for index in 0..150 {
        let mut counts = vec![1; if index % 50 == 0 { 3000 } else { 1 }];
        counts.push(index % 20);
        fixture.write(&format!("in/{index:03}.xml"), order(&counts));
    }
    for format in crate::reports::FORMATS {
        let run = |jobs| {
            fixture.run(&format!("check r.chk in --format {format} --jobs {jobs} --now 2030-01-01"))
        };
        let alone = run(1);
        assert!(alone.code == 1 && alone == run(7), "{format}");
    }
    let names = verdicts(&fixture.run("check r.chk in --format json --jobs 7"));
    assert!(names.len() == 150 && names.is_sorted());
}

#[test]
fn the_summary_counts_by_rule_in_the_order_of_the_rules() {
    let fixture = fixture();
    let summary = "\
5 documents: 2 valid, 3 invalid
  malformed  1 error    The document must be well-formed XML
  R9         6 errors   A count is within the limit
  R10        1 warning  An order has a name
";
    let words = "check r.chk nameless.xml bad.xml good.xml cut.xml bad.xml";
    let text = fixture.run(words);
    assert!(text.out.ends_with(summary) && text.err.is_empty(), "{text:?}");
    assert_eq!(fixture.run(&format!("{words} --format json --max-findings 1")).err, summary);
    assert_eq!(fixture.run(&format!("{words} -o report.txt")).err, summary);
    assert_eq!(fixture.read("report.txt"), text.out);
}

#[test]
fn the_summary_names_a_loop_that_no_document_entered() {
    let fixture = fixture();
    fixture.write("none.xml", order(&[]));
    let note = "r.chk:5 matched nothing in any document";
    assert!(fixture.run("check r.chk none.xml none.xml").out.contains(note));
    assert!(!fixture.run("check r.chk none.xml good.xml").out.contains(note));
}

#[test]
fn the_summary_names_a_unique_that_met_no_key() {
    let fixture = Fixture::new();
    fixture
        .write("keys.chk", "CHECK UNIQUE #/r/a/@id#\nIF EXISTS #/r/b# { CHECK UNIQUE #/r/b/@id# }");
    fixture.write("none.xml", "<r><a/></r>");
    fixture.write("some.xml", "<r><a id='1'/></r>");
    let alone = fixture.run("check keys.chk none.xml").out;
    assert!(
        alone.contains("CHECK UNIQUE at keys.chk:1 matched nothing")
            && !alone.contains("keys.chk:2")
    );
    assert!(!fixture.run("check keys.chk none.xml some.xml").out.contains("matched nothing"));
}
