//! `-o`: what it must not replace, what it must not leave behind, and what the next run makes of it.

use super::{fixture, order, verdicts};
use crate::fixture::{Answer, refusal, succeed};
use crate::reports::FORMATS;

#[test]
fn no_command_writes_over_the_document_of_an_example() {
    let fixture = fixture();
    fixture.write("part/tried.chk", "CHECK EXISTS #/order#\nEXAMPLE \"one\" PASSES \"sample\"");
    fixture.write("all.chk", "USE \"part/tried.chk\"");
    fixture.write("part/sample", order(&[1]));
    #[cfg(unix)]
    std::os::unix::fs::symlink("part/sample", fixture.path("link")).expect("a link");
    let names = ["part/sample", "part/../part/sample", "link"];
    for name in names.into_iter().filter(|name| fixture.path(name).exists()) {
        for words in [
            "check all.chk good.xml",
            "build all.chk",
            "test all.chk",
            "explain all.chk",
            "explain r.chk --since all.chk",
        ] {
            let message = refusal(&mut fixture.checkxml(&format!("{words} -o {name}")));
            assert!(message.contains("is one of the inputs"), "{words}: {message}");
            assert_eq!(fixture.read("part/sample"), order(&[1]));
        }
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_the_folder_as_it_was() {
    use std::io::Write;
    use std::os::unix::process::ExitStatusExt;

    let fixture = fixture();
    fixture.write("out/report.json", "the last report");
    for (signal, number) in [("-TERM", 15), ("-KILL", 9)] {
        let mut check = fixture.checkxml("check r.chk --files-from - -o out/report.json");
        let mut child = check.stdin(std::process::Stdio::piped()).spawn().expect("a run");
        // More than a pipe holds: once it is written, the run is under way.
        let names = format!("{}bad.xml\n", "./".repeat(400)).repeat(300);
        let mut list = child.stdin.take().expect("a pipe");
        list.write_all(names.as_bytes()).expect("the run reads on");
        succeed(fixture.command("sh").args(["-c", &format!("kill {signal} {}", child.id())]));
        assert_eq!(child.wait().expect("the run ends").signal(), Some(number));
        assert_eq!(fixture.path("out").read_dir().expect("a folder").count(), 1);
        assert_eq!(fixture.read("out/report.json"), "the last report");
    }
}

#[test]
fn a_report_in_a_checked_folder_is_passed_over_with_a_note() {
    let fixture = fixture();
    fixture.write("in/a.xml", order(&[1]));
    let note = "report.xml is a report of checkxml, so it is not checked";
    let formats = FORMATS.map(|format| format!("in --format {format}"));
    let texts = ["bad.xml", "bad.xml --color always", "bad.xml --max-findings 0"];
    for first in formats.iter().map(String::as_str).chain(texts) {
        fixture.run(&format!("check r.chk {first} -o in/report.xml"));
        let answer = fixture.run("check r.chk in --format json");
        assert_eq!(verdicts(&answer), ["in/a.xml"], "{first}");
        assert_eq!(answer.err.matches(note).count(), 1, "{first}");
        let named = fixture.run("check r.chk in/report.xml --format json");
        assert_eq!(verdicts(&named), ["in/report.xml!"], "{first}");
    }
    for words in
        ["in -o other.txt", "in -o in/report.xml", "in/a.xml in/report.xml -o in/report.xml"]
    {
        assert!(succeed(&mut fixture.checkxml(&format!("check r.chk {words}"))).err.contains(note));
    }
    fixture.write("tried.chk", "CHECK EXISTS #/a#\nEXAMPLE \"one\" PASSES { <a/> }");
    succeed(&mut fixture.checkxml("test tried.chk --format junit -o in/report.xml"));
    assert!(succeed(&mut fixture.checkxml("check r.chk in")).err.contains(note));
    if cfg!(target_os = "linux") {
        let file = std::fs::File::create(fixture.path("in/report.xml")).expect("a file");
        assert!(succeed(fixture.checkxml("check r.chk in").stdout(file)).err.contains(note));
    }
}

#[test]
fn what_only_resembles_a_report_is_a_document() {
    let fixture = fixture();
    let declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    for text in [
        format!("{declaration}<testsuites>\n<testsuite name=\"a\" tests=\"0\"/></testsuites>"),
        format!("{declaration}<svrl:schematron-output xmlns:svrl=\"urn:s\"/>"),
        "\u{FEFF}<!-- error[1]: 2 more not shown\n--> <a/>".to_owned(),
        String::new(),
    ] {
        fixture.write("in/report.xml", &text);
        assert_eq!(verdicts(&fixture.run("check r.chk in --format json")), ["in/report.xml!"]);
        refusal(&mut fixture.checkxml("check r.chk in good.xml -o in/report.xml"));
        assert_eq!(fixture.read("in/report.xml"), text);
    }
}

#[test]
fn an_ending_that_chooses_no_format_gets_a_warning() {
    let fixture = fixture();
    fixture.write("tried.chk", "CHECK EXISTS #/order#\nEXAMPLE \"one\" PASSES \"good.xml\"");
    let warns = |Answer { err, .. }: Answer| err.contains("chooses no format");
    for command in ["check r.chk good.xml", "test tried.chk", "explain r.chk", "ids good.xml"] {
        let run = |flags| succeed(&mut fixture.checkxml(&format!("{command} {flags}")));
        assert!(warns(run("-o out.pdf")), "{command}");
        for flags in ["-o out.pdf --format text", "-o out.TXT", "-o out"] {
            assert!(!warns(run(flags)), "{command} {flags}");
        }
    }
    assert!(!warns(fixture.run("check r.chk good.xml -o out.sarif")));
}
