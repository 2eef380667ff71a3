//! The flags that say how documents are read. Every command that reads one takes them.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};

use checkxml_runtime_core::Options;

/// The flags that [`reading_options`] reads.
pub fn reading_arguments() -> [Arg; 7] {
    let flag = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let count = |name, help| flag(name, "N", help).value_parser(value_parser!(usize));
    let size = |name, help| flag(name, "SIZE", help).value_parser(bytes);
    [
        Arg::new("load-dtd")
            .long("load-dtd")
            .action(ArgAction::SetTrue)
            .help("Open the local DTDs and entities that a document names"),
        flag("catalog", "FILE", "Find DTDs, schemas and other files through this XML catalog")
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf)),
        size("max-size", "Refuse a larger document [default: 768M]"),
        count("max-depth", "Refuse deeper nesting [default: 1024]"),
        size("max-expansion", "How much entities and defaults may add [default: 32M + its size]"),
        count("max-attributes", "Refuse more attributes on one element [default: 10000]"),
        count("max-namespaces", "Refuse more prefixes in force at once [default: 1024]"),
    ]
    .map(|flag| flag.help_heading("Reading"))
}

/// The default options, but for what [`reading_arguments`] set.
pub fn reading_options(matches: &ArgMatches) -> Options {
    let mut options = Options::default();
    options.load_dtd = matches.get_flag("load-dtd");
    options.catalogs = matches.get_many("catalog").into_iter().flatten().cloned().collect();
    let (given, limits) = (|flag| matches.get_one::<usize>(flag).copied(), &mut options.limits);
    limits.size = given("max-size").unwrap_or(limits.size);
    limits.depth = given("max-depth").unwrap_or(limits.depth);
    limits.expansion = given("max-expansion");
    limits.attributes = given("max-attributes").unwrap_or(limits.attributes);
    limits.namespaces = given("max-namespaces").unwrap_or(limits.namespaces);
    options
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let unit = text.trim_start_matches(|it: char| it.is_ascii_digit());
    let factor = match unit.trim().to_ascii_uppercase().as_str() {
        "" | "B" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let number = text[..text.len() - unit.len()].parse::<usize>().ok();
    (number.zip(factor).map(|(number, factor)| number.saturating_mul(factor)))
        .ok_or("write a whole number of bytes, or one like 500K, 20M or 2G")
}
