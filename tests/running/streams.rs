//! Runs that read from a pipe, or write to one.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::{fixture, verdicts};
use crate::fixture::refusal;

#[test]
fn standard_input_is_a_document_among_the_others() {
    let fixture = fixture();
    let answer = fixture.run_on("check r.chk good.xml - good.xml --format json", "bad.xml");
    assert_eq!(verdicts(&answer), ["good.xml", "-!", "good.xml"]);
    assert!(fixture.run_on("check r.chk -", "bad.xml").out.contains("--> (standard input):2:1"));
    for words in ["check r.chk - -", "check r.chk - --files-from -"] {
        assert!(refusal(&mut fixture.checkxml(words)).contains("only once"));
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_and_is_no_pass() {
    let fixture = fixture();
    // Far more output than a pipe holds, and all of it about valid documents.
    fixture.write("list", "nameless.xml\n".repeat(5000));
    for flags in ["--jobs 1", "--jobs 4", "--format json"] {
        let mut check = fixture.checkxml(&format!("check r.chk --files-from list {flags}"));
        let mut child = check.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("a run");
        let first = BufReader::new(child.stdout.take().expect("a pipe")).lines().next();
        assert!(first.is_some_and(|line| line.is_ok_and(|line| line.contains("it has no name"))));
        let output = child.wait_with_output().expect("the run ends");
        assert_eq!((output.status.code(), &*output.stderr), (Some(1), &b""[..]), "{flags}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let message = refusal(&mut fixture().checkxml("check r.chk good.xml -o /dev/full"));
    assert!(message.contains("cannot write /dev/full"), "{message}");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_number_of_documents() {
    use std::io::Write;

    let fixture = fixture();
    let mut check = fixture.checkxml("check r.chk --files-from - --format sarif --jobs 2");
    check.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = check.spawn().expect("a run");
    let (mut list, status) = (child.stdin.take().expect("a pipe"), child.id());
    // Names so long that the pipe holds few: once they are written, nearly all have been checked.
    let name = format!("{}bad.xml\n", "./".repeat(250));
    let mut peak_kilobytes_after = |count| -> u64 {
        list.write_all(name.repeat(count).as_bytes()).expect("the run reads on");
        let status = std::fs::read_to_string(format!("/proc/{status}/status")).expect("its status");
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("its peak");
        peak.trim_end_matches("kB").trim().parse().expect("a number")
    };
    let (early, late) = (peak_kilobytes_after(600), peak_kilobytes_after(4400));
    drop(list);
    let output = child.wait_with_output().expect("the run ends");
    assert!(output.stderr.starts_with(b"5,000 documents: 0 valid"));
    // Keeping each document's findings would take over 10 MB.
    assert!(late < early + 2000, "{early} kB grew to {late} kB");
}
