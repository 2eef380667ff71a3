//! What looking for doubts adds to validating, on one thread. Run it with `cargo bench --bench doubts`.
//! It also times EN 16931, if `EN16931` names a checkout of ConnectingEurope/eInvoicing-EN16931.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use checkxml::Options;
use checkxml_runtime_core::survey::Survey;

fn main() -> Result<(), Box<dyn Error>> {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let (route, invoice) = (examples.join("route/route.chk"), examples.join("invoice/invoice.chk"));
    println!("{:34}{:>12}{:>14}", "", "ms", "with doubts");
    compare("A short route", &route, &fs::read(route.with_file_name("too-fast.xml"))?, true)?;
    compare("An invoice", &invoice, &fs::read(invoice.with_extension("xml"))?, true)?;
    compare("A route of 2,000 stops, alone", &route, long_route(2_000).as_bytes(), false)?;
    if let Some(checkout) = std::env::var_os("EN16931").map(PathBuf::from) {
        let rules = checkout.join("ubl/schematron/EN16931-UBL-validation.sch");
        let document = fs::read(checkout.join("ubl/examples/ubl-tc434-example1.xml"))?;
        compare("An invoice under EN 16931", &rules, &document, true)?;
    }
    Ok(())
}

/// `is_in_batch` if the run has already seen a document like this one.
fn compare(name: &str, rules: &Path, xml: &[u8], is_in_batch: bool) -> Result<(), Box<dyn Error>> {
    let (compiled, mut options) = (checkxml::compile_file(rules)?, Options::default());
    options.threads = 1;
    let plain = compiled.with_options(options.clone())?;
    let survey = Arc::new(Survey::new(&compiled.outline().watches));
    options.survey = Some(Arc::clone(&survey));
    let watching = compiled.with_options(options)?;
    let guide = watching.validate(xml).observed.guide.ok_or("the document was not surveyed")?;
    if is_in_batch {
        survey.add(&guide, 0);
    }
    // They take turns, and the best turn is the one that other work disturbed least.
    let (mut best, end) = ([f64::INFINITY; 2], Instant::now() + Duration::from_secs(4));
    while Instant::now() < end {
        for (best, validator) in best.iter_mut().zip([&plain, &watching]) {
            let start = Instant::now();
            assert!(!validator.validate(xml).held.is_empty(), "the rules did not run");
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!("{name:34}{:12.3}{:14.3}", best[0] * 1000.0, best[1] / best[0]);
    Ok(())
}

fn long_route(stops: usize) -> String {
    let stop = |number: usize| {
        let (hour, minute) = (number / 60 % 24, number % 60);
        format!(
            "<Stop><Name>S{number}</Name><Lat>55.7</Lat><Long>13.2</Long>\
             <Time>{}-01-01T{hour:02}:{minute:02}:00Z</Time></Stop>\n",
            2000 + number / 1440
        )
    };
    format!("<Route>{}</Route>", String::from_iter((0..stops).map(stop)))
}
