//! `checkxml build`, from rules to a validator that runs.

mod emit;
mod features;

use crate::fixture::{Answer, Fixture, refusal, succeed};

#[test]
fn a_validator_needs_no_other_file_and_answers_as_check_does() {
    let fixture = crate::reports::every_kind();
    succeed(&mut fixture.checkxml("build rules.chk -o validator"));
    let formats = crate::reports::FORMATS
        .map(|format| format!("docs absent.xml --format {format} --now 2030-01-01"));
    let others = ["docs/valid.xml", "docs --hide-values", "docs --set most=99", "docs --phase no"];
    let flags: Vec<&str> = formats.iter().map(String::as_str).chain(others).collect();
    let checked =
        Vec::from_iter(flags.iter().map(|it| fixture.run(&format!("check rules.chk {it}"))));
    for file in ["rules.chk", "list.xsd"] {
        std::fs::remove_file(fixture.path(file)).expect("the file goes");
    }
    let built =
        |flags: &str| Answer::of(fixture.command(fixture.path("validator")).args(flags.split(' ')));
    for (flags, checked) in flags.iter().zip(checked) {
        let built = built(flags);
        assert_eq!((built.code, &built.out), (checked.code, &checked.out), "{flags}");
        // `check` begins with the warnings about the rules.
        assert!(checked.err.ends_with(&built.err), "{checked:?}\n{built:?}");
    }
    assert!(built("--help").out.contains("most [default: 10]"));
    assert!(built("--version").out.contains(env!("CARGO_PKG_VERSION")));
    assert!(built("--completions bash").out.contains("--hide-values"));
    assert!(built("docs -o validator").err.contains("one of the inputs"));
}

#[test]
fn nested_choices_and_searches_build_without_a_warning() {
    let fixture = Fixture::new();
    fixture.write("a.xml", "<a><b><c/></b></a>");
    fixture.write(
        "nested.chk",
        "IF EXISTS #//*[*[*]]# {
             IF EXISTS #/a/c# { CHECK FALSE } ELSE { CHECK TRUE }
         } ELSE { CHECK FALSE }",
    );
    succeed(&mut fixture.checkxml("build nested.chk -o nested"));
    succeed(fixture.command(fixture.path("nested")).arg("a.xml"));
}

#[test]
fn builds_at_the_same_time_each_get_their_own_rules() {
    let fixture = &orders();
    std::thread::scope(|scope| {
        for name in ["ten", "twenty"] {
            scope.spawn(move || {
                succeed(&mut fixture.checkxml(&format!("build {name}.chk -o {name}")))
            });
        }
    });
    assert_eq!(verdicts(fixture, "ten"), [true, false]);
    assert_eq!(verdicts(fixture, "twenty"), [true, true]);
}

#[test]
fn a_warm_build_needs_no_network_and_ignores_the_users_project() {
    let fixture = orders();
    succeed(&mut fixture.checkxml("build twenty.chk -o validator"));
    fixture.write("Cargo.toml", "[workspace]\nmembers = [\"absent\"]\n");
    let again = succeed(
        fixture
            .checkxml("build ten.chk -o validator")
            .env("CARGO_NET_OFFLINE", "true")
            .env("CARGO_TARGET_DIR", fixture.path("theirs")),
    );
    let progress = again.err;
    assert!(progress.contains("Building validator"), "{progress}");
    assert!(!progress.contains("libraries"), "{progress}");
    assert!(!fixture.path("theirs").exists());
    assert_eq!(verdicts(&fixture, "validator"), [true, false]);
}

#[test]
fn without_cargo_build_says_what_to_do_and_check_works() {
    let fixture = orders();
    fixture.write("ten", "the last validator");
    let bare = fixture.path("no-programs");
    let message = refusal(fixture.checkxml("build ten.chk -o ten").env("PATH", &bare));
    assert!(message.contains("rustup.rs") && message.contains("checkxml check"), "{message}");
    assert_eq!(fixture.read("ten"), "the last validator");
    succeed(fixture.checkxml("check ten.chk 5.xml").env("PATH", &bare));
    succeed(fixture.checkxml("build ten.chk --emit-crate out").env("PATH", &bare));
}

#[test]
fn a_bad_output_is_refused_before_compiling() {
    let fixture = orders();
    let rules = fixture.read("ten.chk");
    for output in ["absent/ten", ".", "new/", "5.xml/ten", "5.xml", "ten.chk"] {
        let mut build = fixture.checkxml(&format!("build ten.chk -o {output}"));
        build.env("CHECKXML_CACHE_DIR", fixture.path("cache"));
        let message = refusal(&mut build);
        assert!(message.contains(output), "{message}");
        assert!(!fixture.path("cache").exists());
    }
    assert_eq!(fixture.read("ten.chk"), rules);
}

/// A fixture with two rule sets, which allow up to 10 and up to 20, and two documents.
pub fn orders() -> Fixture {
    let fixture = Fixture::new();
    fixture.write("ten.chk", "CHECK #/order/count# <= 10\n");
    fixture.write("twenty.chk", "CHECK #/order/count# <= 20\nCHECK #/order/count# IN [5, 15]\n");
    fixture.write("5.xml", "<order><count>5</count></order>");
    fixture.write("15.xml", "<order><count>15</count></order>");
    fixture
}

/// Whether `validator` passes the counts 5 and 15.
pub fn verdicts(fixture: &Fixture, validator: &str) -> [bool; 2] {
    ["5.xml", "15.xml"].map(|document| {
        let answer = Answer::of(fixture.command(fixture.path(validator)).arg(document));
        assert!(matches!(answer.code, 0 | 1), "{answer:?}");
        answer.code == 0
    })
}
