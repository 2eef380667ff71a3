//! What a run shows on a terminal, which `script` provides.

use std::io::Read;
use std::process::{Command, Stdio};

use super::fixture;
use crate::fixture::{Answer, CHECKXML, Fixture, succeed};

#[test]
#[ignore = "needs the program script, from util-linux"]
fn a_long_run_shows_a_bar_and_clears_it() {
    let fixture = fixture();
    // The run waits at this document until it has been seen to show the bar.
    succeed(fixture.command("mkfifo").arg("slow.xml"));
    let mut run = on_a_terminal(&fixture, "check r.chk good.xml bad.xml slow.xml");
    let mut child = run.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().expect("script runs");
    let (mut screen, mut seen) = (child.stdout.take().expect("a pipe"), Vec::new());
    while !String::from_utf8_lossy(&seen).contains("2 of 3 documents") {
        let mut chunk = [0; 512];
        let length = screen.read(&mut chunk).expect("the terminal's output");
        assert!(length > 0, "no bar in {:?}", String::from_utf8_lossy(&seen));
        seen.extend(&chunk[..length]);
    }
    fixture.write("slow.xml", fixture.read("good.xml"));
    screen.read_to_end(&mut seen).expect("the terminal's output");
    assert_eq!(child.wait().expect("the run ends").code(), Some(1));
    let seen = String::from_utf8_lossy(&seen);
    let (_, after) = seen.rsplit_once("\x1b[2K").expect("the bar's line is erased");
    assert!(after.starts_with("3 documents: 2 valid, 1 invalid"), "{after:?}");
}

#[test]
#[ignore = "needs the program script, from util-linux"]
fn colour_follows_the_terminal_and_no_color() {
    let fixture = fixture();
    fixture.write("wrong.chk", "CHECK nothing");
    for words in ["check r.chk bad.xml", "check wrong.chk bad.xml"] {
        let is_coloured = |command: &mut Command| {
            let answer = Answer::of(command);
            let shown = answer.out + &answer.err;
            assert!(shown.contains("error"), "{shown}");
            shown.contains("\x1b[1")
        };
        assert!(is_coloured(&mut on_a_terminal(&fixture, words)));
        assert!(!is_coloured(on_a_terminal(&fixture, words).env("NO_COLOR", "1")));
        assert!(!is_coloured(&mut on_a_terminal(&fixture, &format!("{words} --color never"))));
        assert!(!is_coloured(&mut fixture.checkxml(words)));
        assert!(is_coloured(&mut fixture.checkxml(&format!("{words} --color always"))));
    }
}

#[test]
#[ignore = "needs the program script, from util-linux"]
fn query_lets_no_document_steer_the_terminal() {
    let fixture = fixture();
    fixture.write("a.xml", "<a>1\t\u{9B}2J\n2</a>");
    assert_eq!(
        succeed(&mut on_a_terminal(&fixture, "query /a a.xml")).out,
        "1\t\\u{9b}2J\r\n2\r\n"
    );
}

fn on_a_terminal(fixture: &Fixture, words: &str) -> Command {
    let line = format!("stty cols 100 rows 24; timeout --foreground 60 \"$CHECKXML\" {words}");
    let mut command = fixture.command("script");
    command.args(["--quiet", "--return", "--command", &line, "/dev/null"]);
    command.envs([("CHECKXML", CHECKXML), ("TERM", "xterm"), ("SHELL", "/bin/sh")]);
    command.env_remove("NO_COLOR");
    command
}
