//! How the time of loading Schematron grows with eight times the assertions: 8 is linear.
//! Run it with `cargo bench --bench loading`. It also sets the eForms rules beside EN 16931, if
//! `EFORMS` and `EN16931` name checkouts of OP-TED/eForms-SDK and ConnectingEurope/eInvoicing-EN16931.

#[expect(dead_code, reason = "the rest is for the benchmarks that read documents")]
mod growth;

use std::path::{Path, PathBuf};

use checkxml::system;
use checkxml_core::driver::Driver;
use checkxml_core::files::Read;
use growth::numbered;

const ASSERTIONS: usize = 2_000;
const PATTERNS: usize = 10;

/// Rules with one assertion each. `#` stands for the number of the rule.
const WORKLOADS: [(&str, &str); 4] = [
    ("contexts with different names", "<rule context='/r/a#'><assert test='b# > 0'/></rule>"),
    ("contexts with different values", "<rule context=\"a[@k = '#']\"><assert test='b'/></rule>"),
    ("contexts that all overlap", "<rule context='a[b#]'><assert test='c'/></rule>"),
    ("totals of the document", "<rule context='/r/a#'><assert test='count(//b#) = c'/></rule>"),
];

fn main() {
    println!("{:32}{:>8}{:>12}{:>10}{:>18}", "", "phase", "assertions", "ms", "times an eighth");
    for (name, rule) in WORKLOADS {
        for phase in ["#ALL", "first"] {
            let [small, large] = [ASSERTIONS, 8 * ASSERTIONS].map(|count| {
                let text = schema(count, rule);
                seconds("rules.sch".as_ref(), phase, &|_| Ok(text.clone().into()))
            });
            let (count, milliseconds) = (8 * ASSERTIONS, large * 1000.0);
            println!("{name:32}{phase:>8}{count:12}{milliseconds:10.0}{:18.1}", large / small);
        }
    }
    let [Some(eforms), Some(invoices)] =
        ["EFORMS", "EN16931"].map(|name| std::env::var_os(name).map(PathBuf::from))
    else {
        return println!("\nSet EFORMS and EN16931 to compare those rule sets.");
    };
    let time = |path: &Path, phase| seconds(path, phase, &|path| std::fs::read(path));
    let unit = time(&invoices.join("ubl/schematron/EN16931-UBL-validation.sch"), "#ALL");
    println!("\nEN 16931 UBL: {:.0} ms", unit * 1000.0);
    for phase in ["eforms-16", "#ALL"] {
        let own = time(&eforms.join("schematrons/static/complete-validation.sch"), phase);
        println!("eForms, {phase}: {:.0} ms, {:.1} times EN 16931", own * 1000.0, own / unit);
    }
}

/// `count` rules in [`PATTERNS`] patterns, of which the phase `first` has one.
fn schema(count: usize, rule: &str) -> String {
    let rules = numbered(count / PATTERNS, rule);
    let patterns = (0..PATTERNS).map(|number| format!("<pattern id='p{number}'>{rules}</pattern>"));
    format!(
        "<schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt2'>\
         <phase id='first'><active pattern='p0'/></phase>{}</schema>",
        String::from_iter(patterns)
    )
}

/// The best of three turns at all that `check` does before it reads a document.
fn seconds(path: &Path, phase: &str, read: Read<'_>) -> f64 {
    let load = || {
        let program = Driver { read, phase: Some(phase.to_owned()), ..system::driver() }
            .analyse(path)
            .program;
        program.is_some_and(|it| system::validator(it).is_ok())
    };
    (0..3).map(|_| growth::seconds(load)).fold(f64::INFINITY, f64::min)
}
