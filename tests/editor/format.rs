//! `checkxml fmt`.

use std::fs;
use std::path::PathBuf;

use checkxml_core::syntax::format;

use crate::examples::files;
use crate::fixture::{Fixture, refusal, succeed, workspace};

pub const STYLE: &str = include_str!("style.chk");

const UNTIDY: &str = "IF TRUE{CHECK #/å#>1}";
const TIDY: &str = "IF TRUE {\n    CHECK #/å# > 1\n}\n";

/// The examples and the built-in libraries.
pub fn shipped_rules() -> Vec<PathBuf> {
    let examples = fs::read_dir(workspace().join("examples")).unwrap().map(|it| it.unwrap().path());
    let folders = examples.filter(|it| it.is_dir());
    let folders = folders.chain([workspace().join("compiler/core/src/libraries")]);
    let mut all: Vec<PathBuf> = folders.flat_map(|folder| files(&folder, &["chk"])).collect();
    all.sort();
    all
}

#[test]
fn the_sample_of_the_style_is_left_as_it_is() {
    let formatted = format(STYLE).unwrap();
    assert!(formatted == STYLE, "{formatted}");
}

#[test]
fn the_examples_and_the_libraries_are_formatted() {
    let answer = succeed(Fixture::new().checkxml("fmt --check").args(shipped_rules()));
    assert_eq!(answer.out, "");
}

#[test]
fn an_allowed_warning_stays_allowed_when_its_line_is_broken() {
    let long = format!("\"{}\"", "x".repeat(90));
    let rules = format!(
        "FORALL a IN #/a[round(.) > 0]# WHERE a != {long} {{ // allow(path-round)\n CHECK a > 0 }}
        IF #/a# > 0 {{ b = 1 }} // allow(unused, empty-block)
        PARAMETER c = [{long}, {long}] // allow(unused)"
    );
    let fixture = Fixture::new();
    fixture.write("rules.chk", &rules);
    succeed(&mut fixture.checkxml("lint rules.chk --deny-warnings"));
    succeed(&mut fixture.checkxml("fmt rules.chk"));
    assert_eq!(fixture.read("rules.chk").lines().count(), 13);
    succeed(&mut fixture.checkxml("lint rules.chk --deny-warnings"));
}

#[test]
fn blank_lines_are_single_and_stand_only_between_statements() {
    let untidy = "\n\na = 1\n\n\n\nIF a\n\n> 0 {\n\n  b = 2\n\n}\n\n\n";
    assert_eq!(format(untidy).unwrap(), "a = 1\n\nIF a > 0 {\n    b = 2\n}\n");
    assert_eq!(format(" \n").unwrap(), "");
    assert_eq!(format("  // alone  ").unwrap(), "// alone\n");
}

#[test]
fn check_names_the_files_that_formatting_then_changes() {
    let fixture = Fixture::new();
    fixture.write("untidy.chk", UNTIDY);
    fixture.write("tidy.chk", TIDY);
    let answer = fixture.run("fmt --check tidy.chk untidy.chk");
    assert_eq!((answer.code, answer.out.as_str()), (1, "untidy.chk is not formatted\n"));
    assert_eq!(fixture.run_on("fmt --check -", "untidy.chk").code, 1);
    assert_eq!(fixture.run_on("fmt -", "untidy.chk").out, TIDY);
    assert_eq!(fixture.run_on("fmt -", "tidy.chk").out, TIDY);
    assert_eq!(fixture.read("untidy.chk"), UNTIDY);

    assert_eq!(fixture.run("fmt tidy.chk untidy.chk").code, 0);
    assert_eq!(fixture.read("untidy.chk"), TIDY);
    assert_eq!(fixture.run("fmt --check tidy.chk untidy.chk").code, 0);
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone_and_stops_no_other() {
    let fixture = Fixture::new();
    let deep = format!("CHECK {}1{}", "(".repeat(5000), ")".repeat(5000));
    for (broken, says) in [
        ("CHECK  (1 >", "broken.chk:1:"),
        ("<xs:schema>\nCHECK  TRUE\n", "this schema is never closed"),
        (&deep, "nested too deeply"),
    ] {
        fixture.write("broken.chk", broken);
        fixture.write("untidy.chk", UNTIDY);
        let message = refusal(&mut fixture.checkxml("fmt broken.chk absent.chk . untidy.chk"));
        for part in [says, "cannot read absent.chk", "it is a folder"] {
            assert!(message.contains(part), "{message}");
        }
        assert_eq!([fixture.read("broken.chk"), fixture.read("untidy.chk")], [broken, TIDY]);
    }
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let spellings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?><schema/>\n{text}");
            text.chars().map(|it| u8::try_from(it).unwrap()).collect()
        },
    ];
    let fixture = Fixture::new();
    for spelt in spellings {
        fixture.write("rules.chk", spelt(&format!("{UNTIDY}\n")));
        assert_eq!(fixture.run("fmt rules.chk").err, "");
        assert_eq!(fs::read(fixture.path("rules.chk")).unwrap(), spelt(TIDY));
    }
}

#[cfg(unix)]
#[test]
fn permissions_are_kept_and_a_read_only_file_is_not_replaced() {
    use std::os::unix::fs::PermissionsExt;
    let fixture = Fixture::new();
    for (name, mode, code, text) in [("a.chk", 0o640, 0, TIDY), ("b.chk", 0o444, 2, UNTIDY)] {
        fixture.write(name, UNTIDY);
        fs::set_permissions(fixture.path(name), fs::Permissions::from_mode(mode)).unwrap();
        assert_eq!(fixture.run(&format!("fmt {name}")).code, code);
        assert_eq!(fixture.read(name), text);
        assert_eq!(fs::metadata(fixture.path(name)).unwrap().permissions().mode() & 0o777, mode);
    }
}
