//! `checkxml dtd metric`: how complex a DTD is, and each of its elements.

use std::process::ExitCode;

use anyhow::Context;
use checkxml_runtime_core::dtd::metric::{Recursion, Weights};
use clap::{Arg, ArgMatches, Command, value_parser};

use super::input;
use crate::cli::{Outcome, required};
use checkxml_core::metric::{Metric, dot, json, page, text};

const NOTES: &str = "\
The complexity is the number of elements and nested groups that the root reaches, plus their `|`,
their `?`, `*` and `+`, and their cycles. NC is what one element adds, and DC all that it reaches.

Examples:
  checkxml dtd metric letter.dtd
  checkxml dtd metric letter.dtd --format html -o letter.html

Exit codes:
  0  The DTD was measured
  2  It cannot be read, or does not declare the root";

pub fn command() -> Command {
    let format = Arg::new("format")
        .long("format")
        .value_name("FORMAT")
        .value_parser(["text", "json", "dot", "html"])
        .default_value("text")
        .help("dot and html draw the And/Or graph");
    let weights = Arg::new("weights")
        .long("weights")
        .value_name("E,A,D,R")
        .value_parser(value_parser!(Weights))
        .allow_hyphen_values(true)
        .default_value("1,1,1,1")
        .help("What an element, an alternative, a decoration and a recursion each weigh");
    let recursion = Arg::new("recursion")
        .long("recursion")
        .value_name("COUNT")
        .value_parser(["cycles", "back-edges"])
        .default_value("cycles")
        .help("Count independent cycles, or the back edges of a search from the root");
    Command::new("metric")
        .about("Measure the complexity of a DTD and of each element")
        .args(input::arguments())
        .args([format, weights, recursion])
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let input = input::load(matches)?;
    let weights = *required::<Weights>(matches, "weights")?;
    let recursion = match required::<String>(matches, "recursion")?.as_str() {
        "back-edges" => Recursion::BackEdges,
        _ => Recursion::Cycles,
    };
    let (dtd, name) = (&input.file.dtd, &input.file.name);
    let metric =
        Metric::new(dtd, input.root()?, weights, recursion).context("the root is undeclared")?;
    let result = match required::<String>(matches, "format")?.as_str() {
        "json" => json::render(&metric),
        "dot" => dot::render(&metric),
        "html" => page::render(&metric, dtd, name),
        _ => text::render(&metric),
    };
    input.write(&result).map(|()| ExitCode::SUCCESS)
}
