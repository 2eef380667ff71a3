//! The flags that change what is checked, or how much is told.

use super::fixture;
use crate::fixture::refusal;

#[test]
fn max_findings_shortens_the_list_but_not_the_count_or_the_verdict() {
    let fixture = fixture();
    for (most, lines) in [(0, &[][..]), (2, &[2, 4]), (9, &[2, 4, 5])] {
        let answer =
            fixture.run(&format!("check r.chk bad.xml --format json --max-findings {most}"));
        let document = &answer.documents()[0];
        let findings = document["findings"].as_array().expect("a list");
        assert_eq!(Vec::from_iter(findings.iter().map(|it| it["line"].clone())), lines);
        assert!(answer.code == 1 && document["valid"] == false && document["finding_count"] == 3);
    }
    for format in ["text", "svrl", "sarif", "junit", "html"] {
        let answer =
            fixture.run(&format!("check r.chk bad.xml --format {format} --max-findings 1"));
        assert!(answer.out.contains("2 more not shown"), "{}", answer.out);
    }
}

#[test]
fn set_overrides_a_parameter() {
    let fixture = fixture();
    assert_eq!(fixture.run("check r.chk bad.xml --set most=13").code, 0);
    assert_eq!(fixture.run("check r.chk bad.xml --set most=12.99").code, 1);
}

#[test]
fn a_phase_runs_only_its_rules() {
    let fixture = fixture();
    fixture.write("both.xml", "<order><count>11</count></order>");
    let rules = |flags| {
        let report =
            fixture.run(&format!("check r.chk both.xml --format json {flags}")).documents();
        let findings = report[0]["findings"].as_array().expect("a list");
        Vec::from_iter(findings.iter().map(|finding| finding["rule"].clone()))
    };
    assert_eq!(rules(""), ["R10", "R9"]);
    assert_eq!(rules("--phase quick"), ["R9"]);
}

#[test]
fn now_sets_the_clock_whatever_the_hosts_zone() {
    let fixture = fixture();
    fixture.write("due.chk", "CHECK today() <= #/due#");
    fixture.write("due.xml", "<due>2001-03-31</due>");
    for (now, code) in [("--now 2001-03-31T23:59:59Z", 0), ("--now 2001-04-01", 1), ("", 1)] {
        let mut check = fixture.checkxml(&format!("check due.chk due.xml {now}"));
        assert_eq!(crate::fixture::Answer::of(check.env("TZ", "NZST-12")).code, code, "{now}");
    }
}

#[test]
fn the_clock_keeps_fractions_of_a_second() {
    let fixture = fixture();
    fixture.write("past.chk", "XPATH 2\nCHECK #/at# <= now()\nCHECK #/at <= current-dateTime()#");
    fixture.write("at.xml", "<at>2001-03-31T10:00:00.5Z</at>");
    for (now, findings) in [("00.5", 0), ("00.499", 2)] {
        let words = format!("check past.chk at.xml --format json --now 2001-03-31T10:00:{now}Z");
        assert_eq!(fixture.run(&words).documents()[0]["finding_count"], findings, "{now}");
    }
    let elapsed = std::time::UNIX_EPOCH.elapsed().expect("a clock");
    let stamp = checkxml_runtime_core::value::Date::from_unix_time;
    assert_eq!(
        stamp(std::time::Duration::from_millis(1250)).to_string(),
        "1970-01-01T00:00:01.25Z"
    );
    fixture.write("at.xml", format!("<at>{}</at>", stamp(elapsed)));
    assert_eq!(fixture.run("check past.chk at.xml").code, 0);
}

#[test]
fn a_flag_that_does_not_fit_the_rules_says_what_would() {
    let fixture = fixture();
    for (flag, advice) in [
        ("--set mots=1", "declare most"),
        ("--set most=many", "a number"),
        ("--set most", "name=value"),
        ("--phase slow", "declare quick"),
        ("--now 31/3/2001", "write it like"),
        ("--jobs 0", "1..="),
    ] {
        let message = refusal(&mut fixture.checkxml(&format!("check r.chk good.xml {flag}")));
        assert!(message.contains(advice), "{message}");
    }
}

#[test]
fn profile_times_each_rule_and_leaves_the_report_alone() {
    let fixture = fixture();
    let profiled = fixture.run("check r.chk bad.xml good.xml --profile");
    assert_eq!(profiled.out, fixture.run("check r.chk bad.xml good.xml").out);
    let rows: Vec<(f64, &str)> = (profiled.err.lines().filter_map(|line| line.split_once(" ms  ")))
        .map(|(time, name)| (time.trim().parse().expect("a time"), name))
        .collect();
    assert!(rows.is_sorted_by(|a, b| a.0 >= b.0), "{rows:?}");
    for name in ["R9", "R10", "(parse)"] {
        assert_eq!(rows.iter().filter(|row| row.1 == name && row.0 > 0.0).count(), 1, "{rows:?}");
    }
}
