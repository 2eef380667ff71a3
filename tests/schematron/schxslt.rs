//! SVRL against that of SchXslt on Saxon, element by element. docs/conformance.md has the method.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use fastrand::Rng;
use regex::Regex;

use super::svrl::elements;
use super::{files_in, saxon};
use crate::fixture::{Answer, Fixture};
use crate::suites::{Score, checkout};

struct Set {
    name: &'static str,
    /// Beside that of SchXslt.
    checkout: &'static str,
    schema: &'static str,
    phase: &'static str,
    samples: &'static str,
    /// The samples come first, and seeded changes of them make up this number.
    documents: usize,
}

/// SchXslt runs out of stack on the parameters of these abstract patterns, so they are written out.
const EN_16931: Set = Set {
    name: "en16931-ubl",
    checkout: "ConnectingEurope+eInvoicing-EN16931",
    schema: "ubl/schematron/preprocessed/EN16931-UBL-validation-preprocessed.sch",
    phase: "#DEFAULT",
    samples: "ubl/examples",
    documents: 100,
};

const SETS: [Set; 6] = [
    EN_16931,
    Set {
        name: "en16931-cii",
        schema: "cii/schematron/preprocessed/EN16931-CII-validation-preprocessed.sch",
        samples: "cii/examples",
        ..EN_16931
    },
    Set {
        name: "peppol",
        checkout: "OpenPEPPOL+peppol-bis-invoice-3",
        schema: "rules/sch/PEPPOL-EN16931-UBL.sch",
        samples: "rules/examples",
        ..EN_16931
    },
    Set {
        name: "xrechnung",
        checkout: "itplr-kosit+xrechnung-schematron",
        schema: "src/validation/schematron/ubl/XRechnung-UBL-validation.sch",
        samples: "test/instances/ubl-inv",
        ..EN_16931
    },
    Set {
        name: "epubcheck",
        checkout: "w3c+epubcheck",
        schema: "src/main/resources/com/adobe/epubcheck/schema/30/package-30.sch",
        samples: "src/test/resources/epub3/05-package-document/files",
        ..EN_16931
    },
    Set {
        name: "eforms",
        checkout: "OP-TED+eForms-SDK",
        schema: "schematrons/static/complete-validation.sch",
        phase: "eforms-16",
        samples: "examples/notices",
        documents: 30,
    },
];
/// In bytes. Saxon is slow on larger samples.
const LARGEST: usize = 200_000;

#[test]
#[ignore = "needs java, Saxon's jar named by SAXON_JAR, SchXslt named by SCHXSLT, and the rule sets beside it"]
fn writes_the_svrl_that_schxslt_writes() {
    let (schxslt, mut score) = (checkout("SCHXSLT"), Score::default());
    let compiler = schxslt.join("core/src/main/resources/xslt/2.0/pipeline-for-svrl.xsl");
    for Set { name, checkout, schema, phase, samples, documents } in SETS {
        let (fixture, folder) = (Fixture::new(), schxslt.with_file_name(checkout));
        write_documents(&folder.join(samples), documents, &fixture);
        fs::create_dir(fixture.path("svrl")).unwrap();
        let compiled = transform(
            &fixture,
            &compiler,
            &folder.join(schema),
            &["-o:rules.xsl", &format!("phase={phase}")],
        );
        assert_eq!(compiled.code, 0, "{name}: {}", compiled.err);
        transform(&fixture, &fixture.path("rules.xsl"), &fixture.path("in"), &["-o:svrl"]);
        let ours = Answer::of(
            fixture
                .checkxml(&format!("check --format svrl --phase {phase}"))
                .arg(folder.join(schema))
                .arg("in"),
        );
        assert!(ours.code < 2, "{name}: {}", ours.err);
        let mut counts = BTreeMap::<String, usize>::new();
        for number in 0..documents {
            let ours = elements(&part(&ours.out, number));
            let theirs = fs::read_to_string(fixture.path(&format!("svrl/{number:03}.xml"))).ok();
            let outcome = match theirs.filter(|it| it.trim_end().ends_with("schematron-output>")) {
                Some(theirs) => {
                    compare(&elements(&with_plain_locations(&theirs)), &ours, &mut counts)
                }
                None => {
                    *counts.entry("(Saxon stops)".to_owned()).or_default() += 1;
                    let rejects = |it: &String| {
                        it.contains("flag=fatal") && it.contains("cannot be worked out")
                    };
                    ours.iter().any(rejects).then_some(()).ok_or("only Saxon stops".to_owned())
                }
            };
            score.add(&format!("{name} {number}"), outcome);
        }
        println!("{name}: {counts:?}");
        assert!(
            counts.contains_key("fired-rule") && counts.contains_key("failed-assert"),
            "{name}"
        );
    }
    score.assert_as_listed("svrl", SETS.iter().map(|it| it.documents).sum());
}

/// Counts the elements of the reports that agree.
fn compare(
    theirs: &[String],
    ours: &[String],
    counts: &mut BTreeMap<String, usize>,
) -> Result<(), String> {
    if let Some(at) = (0..theirs.len().max(ours.len())).find(|it| theirs.get(*it) != ours.get(*it))
    {
        return Err(format!(
            "SchXslt has {:?} where checkxml has {:?}",
            theirs.get(at),
            ours.get(at)
        ));
    }
    for element in ours {
        *counts.entry(element.split(' ').next().unwrap().to_owned()).or_default() += 1;
    }
    Ok(())
}

fn write_documents(samples: &Path, documents: usize, fixture: &Fixture) {
    let mut files = files_in(samples);
    files.retain(|it| {
        it.extension().is_some_and(|it| it.eq_ignore_ascii_case("xml") || it == "opf")
    });
    let mut texts = Vec::from_iter(files.iter().map(|it| fs::read_to_string(it).unwrap()));
    texts.retain(|it| it.len() <= LARGEST && roxmltree::Document::parse(it).is_ok());
    let (mut rng, count) = (Rng::with_seed(19_757), texts.len().min(documents * 2 / 3));
    for number in 0..documents {
        let sample = &texts[number % texts.len()];
        let text = if number < count { sample.clone() } else { saxon::change(sample, &mut rng).0 };
        fixture.write(&format!("in/{number:03}.xml"), text);
    }
}

fn transform(fixture: &Fixture, stylesheet: &Path, source: &Path, more: &[&str]) -> Answer {
    let mut java = fixture.command("java");
    java.arg("-cp").arg(std::env::var_os("SAXON_JAR").expect("SAXON_JAR"));
    java.args(["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "net.sf.saxon.Transform"]);
    java.arg(format!("-xsl:{}", stylesheet.display())).arg(format!("-s:{}", source.display()));
    Answer::of(java.args(more))
}

/// The report on one document, out of that on all. Each of its elements has a line.
fn part(report: &str, number: usize) -> String {
    let (own, mut is_kept) = (format!("documents=\"in/{number:03}.xml\""), true);
    let lines = report.lines().filter(|line| {
        if line.starts_with("<svrl:active-pattern") {
            is_kept = line.contains(&own);
        }
        is_kept || line.starts_with("</svrl:schematron-output")
    });
    Vec::from_iter(lines).join("\n")
}

/// SchXslt writes `Q{uri}name`, which only XPath 3 reads.
fn with_plain_locations(report: &str) -> String {
    let name = Regex::new(r"Q\{([^}]*)\}([\w.-]+)").unwrap();
    let plain = |it: &regex::Captures<'_>| match &it[1] {
        "" => it[2].to_owned(),
        uri => format!("*[local-name()='{}' and namespace-uri()='{uri}']", &it[2]),
    };
    name.replace_all(report, plain).into_owned()
}
