//! The commands of `checkxml` around validating: help, `lint`, `query` and `-o`.

use crate::fixture::{Answer, Fixture, refusal, succeed, workspace};

fn fixture() -> Fixture {
    let fixture = Fixture::new();
    fixture.write("good.chk", "USE \"part.chk\"\nCHECK #/a/b[1]# IN lines(\"codes.txt\")\n");
    fixture.write("part.chk", "CHECK EXISTS #/a/b#\n");
    fixture.write("codes.txt", "1\n2\n");
    fixture.write("bad.chk", "price = 1\nCHECK prize > 0\nCHECK twice(1) > 0\n");
    // XPath rounds halves upwards, which is worth a warning.
    fixture.write("odd.chk", "CHECK #round(/a/b[1])# == 1\n");
    fixture.write("docs/a.xml", "<a><b>1</b><b> two\twords </b></a>");
    fixture
}

#[test]
fn every_command_and_flag_is_in_the_manual_and_in_the_completions() {
    let fixture = fixture();
    let manual = std::fs::read_to_string(workspace().join("docs/commands.md")).expect("the manual");
    let script = succeed(&mut fixture.checkxml("completions bash")).out;
    let help = succeed(&mut fixture.checkxml("--help")).out;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"check"), "{help}");
    for command in commands.into_iter().filter(|command| *command != "help") {
        assert!(manual.contains(&format!("checkxml {command}")), "{command}");
        let help = succeed(&mut fixture.checkxml(&format!("{command} --help"))).out;
        let words = help.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(flag) && script.contains(flag), "{command} {flag}");
        }
    }
}

#[test]
fn wrong_usage_says_what_is_right() {
    let fixture = fixture();
    assert_eq!(fixture.run("--version").out, format!("checkxml {}\n", env!("CARGO_PKG_VERSION")));
    for (words, advice) in [
        ("", "Usage: checkxml"),
        ("chek good.chk", "'check'"),
        ("build good.chk", "--emit-crate"),
        ("build good.chk -o a --emit-crate b", "cannot be used with"),
        ("check docs/a.xml good.chk", "name the .chk file or the schema first"),
        ("check docs good.chk", "docs is a folder: name a .chk file"),
        ("fmt docs/a.xml", "only .chk files"),
        ("check absent.chk docs", "absent.chk"),
        ("check good.chk docs --format yaml", "sarif"),
        ("query a docs/a.xml --ns urn:x", "prefix=URI"),
    ] {
        let message = refusal(&mut fixture.checkxml(words));
        assert!(message.contains(advice), "{words}: {message}");
    }
}

#[test]
fn errors_in_the_rules_stop_every_command_and_come_all_at_once() {
    let fixture = fixture();
    for words in ["lint bad.chk good.chk", "check bad.chk docs -o out", "build bad.chk -o out"] {
        let message = refusal(&mut fixture.checkxml(words));
        for part in ["bad.chk:2:7", "bad.chk:3:7", "2 errors"] {
            assert!(message.contains(part), "{words}: {message}");
        }
        assert!(!fixture.path("out").exists());
    }
}

#[test]
fn an_error_names_an_included_schema_from_where_the_user_stands() {
    let fixture = fixture();
    let schema = |body| format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{body}</schema>");
    fixture.write("s/main.xsd", schema("<include schemaLocation='parts/a.xsd'/>"));
    fixture.write("s/parts/a.xsd", schema("<include schemaLocation='../b%20c.xsd'/>"));
    for fault in ["<element name='b' type='nothing'/>", "<element>"] {
        fixture.write("s/b c.xsd", schema(fault));
        let message = refusal(&mut fixture.checkxml("lint s/main.xsd")).replace('\\', "/");
        assert!(message.contains("--> s/b c.xsd:1:"), "{message}");
    }
}

#[test]
fn a_warning_goes_to_standard_error_and_fails_only_when_denied() {
    let fixture = fixture();
    for (words, code) in [
        ("lint odd.chk", 0),
        ("lint odd.chk good.chk --deny-warnings", 1),
        ("check odd.chk docs --format json", 0),
        ("build odd.chk --emit-crate out", 0),
    ] {
        let answer = fixture.run(words);
        assert_eq!(answer.code, code, "{answer:?}");
        assert!(answer.err.starts_with("warning") && !answer.out.contains("warning"), "{answer:?}");
    }
    assert_eq!(fixture.run("lint good.chk --deny-warnings").code, 0);
}

#[test]
fn no_command_writes_over_an_input() {
    let fixture = fixture();
    fixture.write("list.txt", "docs/a.xml\n");
    fixture.write("tried.chk", "CHECK EXISTS #/a#\nEXAMPLE \"One\" PASSES \"docs/a.xml\"\n");
    let mut cases = vec![
        ("check good.chk docs", "good.chk"),
        ("check good.chk docs", "./docs/../part.chk"),
        ("check good.chk docs", "codes.txt"),
        ("check good.chk docs", "docs/a.xml"),
        ("check good.chk docs/a.xml", "docs/a.xml"),
        ("check good.chk --files-from list.txt", "docs/a.xml"),
        ("check good.chk --files-from list.txt", "list.txt"),
        ("build good.chk", "codes.txt"),
        ("explain tried.chk --format text", "docs/a.xml"),
        ("query /a docs/a.xml", "docs/a.xml"),
    ];
    #[cfg(target_os = "linux")]
    {
        std::os::unix::fs::symlink("docs/a.xml", fixture.path("link")).expect("a link");
        cases.extend([("check good.chk docs", "link"), ("check good.chk link", "docs/a.xml")]);
        cases.extend([("check good.chk -", "docs/a.xml"), ("query /a -", "docs/a.xml")]);
    }
    for (words, output) in cases {
        let before = fixture.read(output);
        let answer = fixture.run_on(&format!("{words} -o {output}"), "docs/a.xml");
        assert!(
            answer.code == 2 && answer.err.contains("one of the inputs"),
            "{words}: {answer:?}"
        );
        assert_eq!(fixture.read(output), before);
    }
    assert_eq!(std::fs::read_dir(fixture.path("docs")).expect("the folder").count(), 1);
}

#[test]
fn query_prints_one_item_a_line() {
    let fixture = fixture();
    let printed = |path: &str| succeed(fixture.checkxml("query").args([path, "docs/a.xml"])).out;
    assert_eq!(printed("//b"), "1\n two\twords \n");
    assert_eq!(printed("-1 - count(//b)"), "-3\n");
    assert_eq!(printed("0.1 + 0.2 = 0.3"), "true\n");
    assert_eq!(printed("#/a/b[1]#"), "1\n");
    assert_eq!(printed("//c"), "");
    assert_eq!(fixture.run_on("query /a/b[1] -", "docs/a.xml").out, "1\n");
    let answer = fixture.run("query /a/b[1] docs/a.xml -o out.txt");
    assert_eq!(answer, Answer { code: 0, out: String::new(), err: String::new() });
    assert_eq!(fixture.read("out.txt"), "1\n");
}

#[test]
fn query_takes_namespaces_and_points_out_a_missing_one() {
    let fixture = fixture();
    fixture.write("n.xml", "<a xmlns='urn:x?v=1'><b>1</b></a>");
    assert_eq!(fixture.run("query //p:b n.xml --ns p=urn:x?v=1").out, "1\n");
    assert_eq!(fixture.run("query //b n.xml --ns =urn:x?v=1").out, "1\n");
    assert!(fixture.run("query //b n.xml").err.contains("--ns '=urn:x?v=1'"));
    fixture.write("inner.xml", "<e:a xmlns:e='urn:e'><b xmlns='urn:b'>1</b></e:a>");
    for path in ["count(//b)", "not(//b)", "string(//b)", "/e:a/b --ns e=urn:e", "//b --ns =urn:e"]
    {
        assert!(fixture.run(&format!("query {path} inner.xml")).err.contains("'=urn:b'"), "{path}");
    }
    assert_eq!(fixture.run("query count(//c) inner.xml").err, "");
    assert!(refusal(&mut fixture.checkxml("query //p:b n.xml")).contains("--ns"));
}

#[test]
fn query_tells_a_bad_path_from_a_bad_document() {
    let fixture = fixture();
    fixture.write("cut.xml", "<a><b>");
    assert!(refusal(&mut fixture.checkxml("query //b[ docs/a.xml")).contains("//b["));
    assert!(refusal(&mut fixture.checkxml("query //b absent.xml")).contains("absent.xml"));
    let answer = fixture.run("query //b cut.xml");
    assert!(answer.code == 1 && answer.err.contains("cut.xml"), "{answer:?}");
}

#[test]
fn query_takes_the_meaning_of_xpath_two_and_reads_other_documents() {
    let fixture = fixture();
    fixture.write("n.xml", "<a><b>10</b><b>9</b></a>");
    fixture.write("m.xml", "<m><n>9</n></m>");
    assert_eq!(fixture.run("query //b[1]<//b[2] n.xml").out, "false\n");
    assert_eq!(fixture.run("query //b[1]<//b[2] n.xml --xpath 2").out, "true\n");
    assert_eq!(fixture.run("query doc('m.xml')//n[/m]/(.+1) n.xml").out, "10\n");
}

#[test]
fn every_command_takes_every_kind_of_rules() {
    let fixture = fixture();
    let examples = ["schematron/shipment.sch", "books/books.xsd"]
        .map(|it| workspace().join("examples").join(it));
    let cases = ["book.dtd", "book.rng"].map(|it| workspace().join("tests/lint/cases").join(it));
    for rules in examples.iter().chain(&cases) {
        for words in
            ["lint --large", "explain -o a.html", "explain -o a.md", "build --emit-crate crate"]
        {
            succeed(fixture.checkxml(words).arg(rules));
        }
        succeed(fixture.checkxml("explain -o a.html --since good.chk").arg(rules));
        assert!(refusal(fixture.checkxml("test").arg(rules)).contains("has no EXAMPLE"));
    }
}

#[test]
fn a_reports_ending_chooses_its_format_unless_the_flag_does() {
    let fixture = fixture();
    for (flags, file, start) in [
        ("", "a.json", "{"),
        ("", "a.HTML", "<!"),
        ("", "a.xml", "1 document"),
        ("--format text", "b.json", "1 document"),
    ] {
        succeed(&mut fixture.checkxml(format!("check good.chk docs -o {file} {flags}").trim()));
        assert!(fixture.read(file).starts_with(start), "{file}");
    }
}

#[test]
fn lint_finds_no_obstacle_in_a_total_of_an_items_parts() {
    let fixture = fixture();
    fixture.write("mean.chk", "FORALL p IN #//p# { CHECK p#ele# < average(#//ele#) }");
    assert!(
        fixture
            .run("lint --large mean.chk")
            .out
            .starts_with("A large document is read in portions, if")
    );
}
