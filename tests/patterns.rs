//! Regular expressions in each dialect, and the backtracking search against the regex crate.

use std::ops::Range;

use checkxml_runtime_core::pattern::{Flags, LimitReached, Regex};
use fastrand::Rng;

use crate::fixture::Fixture;

#[track_caller]
fn xpath(pattern: &str, flags: &str) -> Regex {
    let regex = Regex::xpath(pattern, Flags::parse(flags).unwrap());
    regex.unwrap_or_else(|error| panic!("{pattern}: {error}"))
}

#[track_caller]
fn assert_tells_apart(regex: &Regex, pattern: &str, good: &str, bad: &str) {
    assert_eq!((regex.is_match(good), regex.is_match(bad)), (Ok(true), Ok(false)), "{pattern}");
}

#[test]
fn the_dialect_of_schemas() {
    for (pattern, good, bad) in [
        ("[a-z-[aeiou]]", "b", "e"),
        ("[^a-z-[0-9]]", "A", "5"),
        ("[a-z-[a-f-[c]]]", "c", "d"),
        ("^a$", "^a$", "a"),
        ("[a&&b]", "&", "c"),
        ("[:alpha:]", ":", "b"),
        (r"[\d-.]", "-", ","),
        ("[+--]", ",", "."),
        ("[a--[a]]", "-", "a"),
        (r"\p{IsBasicLatin}\p{IsGreek}", "aλ", "éλ"),
        (r"[\P{IsLatin-1Supplement}-[a]]", "b", "é"),
        (r"\P{IsLowSurrogates}", "a", ""),
        (r"\i\c*", "a-1", "1a"),
        (r"\w\s.", "+ x", "_ x"),
        (r"\p{Lu}\d{2}\p{Zl}?", "É12", "é12"),
    ] {
        assert_tells_apart(&Regex::schema(&[pattern]).unwrap(), pattern, good, bad);
    }
    for pattern in
        r"[a (?i)a \b a\ [a-[b]c] \p{IsElvish} a*? (a)\1 a{2,1} a{,1} [] [b-a] a) a}".split(' ')
    {
        assert!(Regex::check_xsd(pattern).is_err(), "{pattern}");
    }
    for (pattern, good, bad) in [("a+?", "aa", ""), ("a{2}{2}", "aaaa", "aa"), ("a}", "a}", "a")] {
        assert_tells_apart(&Regex::schema(&[pattern]).unwrap(), pattern, good, bad);
    }
}

#[test]
fn the_dialect_of_xpath() {
    for (pattern, flags, good, bad) in [
        (r#"^(['"]).*\1$"#, "", "'a'", "'a\""),
        (r"^(é+)-\1$", "i", "éÉ-ÉÉ", "éé-é"),
        (r"^(a)\12$", "", "aa2", "aa"),
        (r"^(?:(a)|b)\1c$", "", "bc", "ac"),
        (r"^[\p{Lu}x]+$", "i", "AXx", "a"),
        ("^[^q]$", "i", "r", "Q"),
        ("^$", "m", "a\n\nb", "a\n"),
        ("\n$", "m", "a\n\n", "a\n"),
        ("^a.b$", "s", "a\nb", "a\nb\n"),
        ("a b[ ]", "x", "ab ", "a b "),
        ("a.[", "qi", "A.[", "ab["),
        (r"^(?!0+$)\d{3}\b", ";j", "012 a", "000"),
        (r"(?<=\$)\d+(?<!0)$", "!", "$15\n", "$10"),
        (r"^\w+\Q.*\E\z", ";j", "a_.*", "é.*"),
        (r"^[\p{Alpha}&&[^b]]\p{InGreek}+\<$", "i;j", "Aλ<", "Bλ<"),
    ] {
        assert_tells_apart(&xpath(pattern, flags), pattern, good, bad);
    }
    for pattern in r"(a\1) \1(a) (a)[\1] (?=a) \b a** a*+ [a--]".split(' ') {
        assert!(Regex::xpath(pattern, Flags::default()).is_err(), "{pattern}");
    }
    assert!(Regex::xpath("a*+a", Flags::parse(";j").unwrap()).is_err());
    let nested = xpath("((a)(?:(b)))(c)", "");
    assert_eq!(Vec::from_iter((1..nested.groups()).map(|it| nested.parent_of(it))), [0, 1, 1, 0]);
}

#[test]
fn the_dialect_of_the_rules() {
    for (pattern, good, bad) in [
        (r"(\w+) (?=.)(\w)\2 \1", "ab cc ab", "ab cd ab"),
        (r"(a)(?i)\1\1", "aAa", "Aaa"),
        (r"(?!.*--)[a-]+", "a-a", "a--a"),
        (r"\w{1,255}\b", "Malmö", "a b"),
        ("(?x) a # or not", "a", "a "),
    ] {
        assert_tells_apart(&Regex::whole_text(pattern).unwrap(), pattern, good, bad);
    }
    for pattern in [r"(a)[\1]", r"(a)\2", r"\0", "a)(b"] {
        assert!(Regex::whole_text(pattern).is_err(), "{pattern}");
    }
}

#[test]
fn a_count_is_exact_however_large() {
    for (pattern, unit, most) in [
        (r"^\w{1,255}$", "é", 255),
        ("^(.{1,70000})$", "é", 70_000),
        ("^(ab|a){2,30000}?$", "ab", 30_000),
        (r"^(\d{1,200}-){1,200}$", "12-", 200),
        ("^(a?){50000}$", "a", 50_000),
    ] {
        assert_tells_apart(
            &xpath(pattern, ""),
            pattern,
            &unit.repeat(most),
            &unit.repeat(most + 1),
        );
    }
    let letters = "a".repeat(5_000);
    for pattern in ["^((a{1,9999}){1,9999}){1,9999}$", "^(a|aa){1,4000000000}$", "a{9,999999}$"] {
        assert_tells_apart(&xpath(pattern, ""), pattern, &letters, &format!("{letters}b"));
    }
    assert_eq!(xpath("(a|aa){99999999999999999999999}", "").is_match(&letters), Ok(false));
}

#[test]
fn the_limit_on_backtracking_is_never_a_verdict() {
    let (pattern, text) = (r"^(a*)*(a*)*\1\2(b)\3$", format!("{}bc", "a".repeat(100)));
    assert_eq!(xpath(pattern, "").matches(&text).last().map(Result::err), Some(Some(LimitReached)));

    let fixture = Fixture::new();
    fixture.write("r.chk", format!("CHECK NOT #/a# MATCHES \"{pattern}\""));
    fixture.write(
        "s.rng",
        "<element name='a' xmlns='http://relaxng.org/ns/structure/1.0' \
           datatypeLibrary='http://www.w3.org/2001/XMLSchema-datatypes'><data type='string'><except>\
         <data type='string'><param name='pattern'>([ab]{1,2000}c?){1,2000}d{2}</param></data>\
         </except></data></element>",
    );
    fixture.write("r.xml", format!("<a>{text}</a>"));
    fixture.write("s.xml", format!("<a>{}d</a>", "a".repeat(5_000)));
    for (files, kind) in [("r.chk r.xml", "unevaluable"), ("s.rng s.xml", "schema")] {
        let answer = fixture.run(&format!("check {files} --format json"));
        let finding = &answer.documents()[0]["findings"][0];
        assert_eq!((answer.code, finding["kind"].as_str()), (1, Some(kind)));
        assert!(
            finding["message"].as_str().unwrap().contains("limit on backtracking"),
            "{finding}"
        );
    }
}

/// A random pattern, and whether it repeats something that may be empty. Engines agree on whether
/// such a pattern matches, but not on where.
fn random_pattern(rng: &mut Rng, depth: u8, repeats_empty: &mut bool) -> String {
    const ATOMS: [&str; 12] =
        ["a", "b", "é", "[ab]", "[^a]", "[a-zà-ÿ]", "[^À-Þ]", "😀", "a", "^", "$", ""];
    const COUNTS: [&str; 9] = ["?", "*", "+", "{2}", "{0,2}", "{1,3}", "{2,}", "{3,9}", "{0,20}"];
    if depth == 0 {
        return rng.choice(ATOMS).unwrap().to_owned();
    }
    let [first, second] =
        [rng.u8(..depth), depth - 1].map(|it| random_pattern(rng, it, repeats_empty));
    match rng.u8(..6) {
        0 => format!("(?:{first}|{second})"),
        1 => format!("({second}|{first})"),
        2 | 3 => first + &second,
        _ => {
            *repeats_empty |= xpath(&second, "").matches_empty();
            let laziness = rng.choice(["", "", "?"]).unwrap();
            format!("(?:{second}){}{laziness}", rng.choice(COUNTS).unwrap())
        }
    }
}

#[test]
fn both_engines_agree_with_the_regex_crate() {
    type Groups = Vec<Option<Range<usize>>>;
    let (mut rng, mut compared) = (Rng::with_seed(13), 0);
    for _ in 0..250 {
        let mut repeats_empty = false;
        let pattern = random_pattern(&mut rng, 4, &mut repeats_empty);
        let Ok(oracle) = regex::Regex::new(&pattern) else { continue };
        // No text has these. The large class calls for stand-ins, and the count for backtracking.
        let ours = ["", r"\d{0,3}", "~{0,99999}"].map(|end| xpath(&format!("{pattern}{end}"), ""));
        for _ in 0..12 {
            let letter = |_| rng.choice(['a', 'a', 'b', 'é', 'É', '😀']).unwrap();
            let text: String = (0..compared % 11).map(letter).collect();
            compared += 1;
            let groups = |it: regex::Captures<'_>| it.iter().map(|it| Some(it?.range())).collect();
            let mut expected: Vec<Groups> = oracle.captures_iter(&text).map(groups).collect();
            // The regex crate leaves out an empty match that touches the one before it.
            let is_kept = |it: &Groups| it[0].as_ref().is_some_and(|it| !it.is_empty());
            expected.retain(is_kept);
            for regex in &ours {
                assert_eq!(regex.is_match(&text), Ok(oracle.is_match(&text)), "{pattern} {text}");
                let found = regex.matches(&text).map(Result::unwrap);
                let found =
                    found.map(|it| (0..regex.groups()).map(|n| it.group_range(n)).collect());
                let found = Vec::from_iter(found.filter(is_kept));
                assert!(
                    repeats_empty || found == expected,
                    "{pattern} {text}: {found:?} {expected:?}"
                );
            }
        }
    }
    assert!(compared > 2_500, "{compared}");
}
