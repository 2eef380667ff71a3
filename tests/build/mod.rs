//! `checkxml build`, from rules to a validator that runs.

mod emit;
mod features;

use crate::desk::{Answer, Desk, refusal, succeed};

#[test]
fn a_validator_needs_no_other_file_and_answers_as_check_does() {
    let desk = crate::reports::every_kind();
    succeed(&mut desk.checkxml("build rules.chk -o validator"));
    let formats =
        crate::reports::FORMATS.map(|format| format!("docs absent.xml --format {format}"));
    let others = ["docs/valid.xml", "docs --hide-values", "docs --set most=99", "docs --phase no"];
    let flags: Vec<&str> = formats.iter().map(String::as_str).chain(others).collect();
    let checked = Vec::from_iter(flags.iter().map(|it| desk.run(&format!("check rules.chk {it}"))));
    for file in ["rules.chk", "list.xsd"] {
        std::fs::remove_file(desk.path(file)).expect("the file goes");
    }
    let built =
        |flags: &str| Answer::of(desk.command(desk.path("validator")).args(flags.split(' ')));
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
    let desk = Desk::new();
    desk.write("a.xml", "<a><b><c/></b></a>");
    desk.write(
        "nested.chk",
        "IF EXISTS #//*[*[*]]# {
             IF EXISTS #/a/c# { CHECK FALSE } ELSE { CHECK TRUE }
         } ELSE { CHECK FALSE }",
    );
    succeed(&mut desk.checkxml("build nested.chk -o nested"));
    succeed(desk.command(desk.path("nested")).arg("a.xml"));
}

#[test]
fn builds_at_the_same_time_each_get_their_own_rules() {
    let desk = &orders();
    std::thread::scope(|scope| {
        for name in ["ten", "twenty"] {
            scope
                .spawn(move || succeed(&mut desk.checkxml(&format!("build {name}.chk -o {name}"))));
        }
    });
    assert_eq!(verdicts(desk, "ten"), [true, false]);
    assert_eq!(verdicts(desk, "twenty"), [true, true]);
}

#[test]
fn a_warm_build_needs_no_network_and_ignores_the_users_project() {
    let desk = orders();
    succeed(&mut desk.checkxml("build twenty.chk -o validator"));
    desk.write("Cargo.toml", "[workspace]\nmembers = [\"absent\"]\n");
    let again = succeed(
        desk.checkxml("build ten.chk -o validator")
            .env("CARGO_NET_OFFLINE", "true")
            .env("CARGO_TARGET_DIR", desk.path("theirs")),
    );
    let progress = again.err;
    assert!(progress.contains("Building validator"), "{progress}");
    assert!(!progress.contains("libraries"), "{progress}");
    assert!(!desk.path("theirs").exists());
    assert_eq!(verdicts(&desk, "validator"), [true, false]);
}

#[test]
fn without_cargo_build_says_what_to_do_and_check_works() {
    let desk = orders();
    desk.write("ten", "the last validator");
    let bare = desk.path("no-programs");
    let message = refusal(desk.checkxml("build ten.chk -o ten").env("PATH", &bare));
    assert!(message.contains("rustup.rs") && message.contains("checkxml check"), "{message}");
    assert_eq!(desk.read("ten"), "the last validator");
    succeed(desk.checkxml("check ten.chk 5.xml").env("PATH", &bare));
    succeed(desk.checkxml("build ten.chk --emit-crate out").env("PATH", &bare));
}

#[test]
fn a_bad_output_is_refused_before_compiling() {
    let desk = orders();
    let rules = desk.read("ten.chk");
    for output in ["absent/ten", ".", "new/", "5.xml/ten", "5.xml", "ten.chk"] {
        let mut build = desk.checkxml(&format!("build ten.chk -o {output}"));
        build.env("CHECKXML_CACHE_DIR", desk.path("cache"));
        let message = refusal(&mut build);
        assert!(message.contains(output), "{message}");
        assert!(!desk.path("cache").exists());
    }
    assert_eq!(desk.read("ten.chk"), rules);
}

/// A desk with two rule sets, which allow up to 10 and up to 20, and two documents.
pub fn orders() -> Desk {
    let desk = Desk::new();
    desk.write("ten.chk", "CHECK #/order/count# <= 10\n");
    desk.write("twenty.chk", "CHECK #/order/count# <= 20\nCHECK #/order/count# IN [5, 15]\n");
    desk.write("5.xml", "<order><count>5</count></order>");
    desk.write("15.xml", "<order><count>15</count></order>");
    desk
}

/// Whether `validator` passes the counts 5 and 15.
pub fn verdicts(desk: &Desk, validator: &str) -> [bool; 2] {
    ["5.xml", "15.xml"].map(|document| {
        let answer = Answer::of(desk.command(desk.path(validator)).arg(document));
        assert!(matches!(answer.code, 0 | 1), "{answer:?}");
        answer.code == 0
    })
}
