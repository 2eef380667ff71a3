//! Names each public Rust item of the released commit with its type, so that a break does not compile.
//!
//! cargo-semver-checks cannot do this job: it does not see items that a crate re-exports from another,
//! as both of ours do.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use checkxml::{
    CompileError, Engine, Finding, Kind, Limits, Options, OptionsError, Report, Severity, Validator,
};
use checkxml_runtime as runtime;

/// Both crates give the same types.
const _: fn(Validator, Options, OptionsError, Report, Finding) = |a, b, c, d, e| {
    let _: (runtime::Validator, runtime::Options, runtime::OptionsError) = (a, b, c);
    let _: (runtime::Report, runtime::Finding, runtime::Limits) = (d, e, Limits::default());
    let _: (runtime::Engine, runtime::Kind) = (Engine::Native, Kind::Check);
    let _: runtime::Severity = Severity::Error;
};

/// Functions and methods.
const _: fn(&Path, PathBuf, String) = |path, owned, text| {
    let _: fn(&str) -> Result<Validator, CompileError> = checkxml::compile;
    let _: [Result<Validator, CompileError>; 2] =
        [checkxml::compile_file(path), checkxml::compile_file(&text)];
    let _: [Result<(), CompileError>; 2] = [checkxml::generate(owned), checkxml::generate(&text)];
    let _: fn(&Validator, Options) -> Result<Validator, OptionsError> = Validator::with_options;
    let _: fn(&Validator, &[u8]) -> Report = Validator::validate;
    let _: fn(&Validator, PathBuf) -> Report = Validator::validate_file;
    let _: fn(&Validator, String) -> Report = Validator::validate_file;
    let _: fn(&Report) -> bool = Report::is_valid;
};

/// Fields.
const _: fn(Options, Limits, Report, Finding) = |options, limits, report, finding| {
    let _: [Option<String>; 2] = [options.phase, options.now];
    let _: [bool; 3] = [options.hide_values, options.check_doctype, options.load_dtd];
    let _: (Engine, Limits, Vec<PathBuf>) = (options.engine, options.limits, options.catalogs);
    let _: [Vec<(String, String)>; 2] = [options.parameters, finding.values];
    let _: [Option<usize>; 2] = [options.max_findings, limits.expansion];
    let _: [usize; 3] = [options.threads, limits.size, limits.depth];
    let _: [usize; 2] = [limits.attributes, limits.namespaces];
    let _: (Vec<Finding>, usize) = (report.findings, report.finding_count);
    let _: (Kind, Severity, String) = (finding.kind, finding.severity, finding.message);
    let _: [Option<String>; 3] = [finding.rule, finding.rule_file, finding.path];
    let _: [Option<usize>; 4] =
        [finding.rule_line, finding.line, finding.column, finding.iteration];
};

macro_rules! implements {
    ($($name:ty: [$($bounds:tt)*];)*) => {$(
        const _: fn() = || {
            fn accept<T: Clone + Debug + Send + Sync + Unpin + 'static + $($bounds)*>() {}
            accept::<$name>();
        };
    )*};
}

implements! {
    Validator: [];
    CompileError: [Error];
    OptionsError: [Error];
    Options: [Default];
    Report: [Default];
    Finding: [Eq];
    Engine: [Copy + Default + Eq];
    Limits: [Copy + Default + Eq];
    Kind: [Copy + Hash + Ord];
    Severity: [Copy + Hash + Ord];
}

/// Users can match it without a wildcard, so it may gain no variant.
const _: fn(Severity) = |(Severity::Error | Severity::Warning | Severity::Note)| {};

#[test]
fn the_variants_keep_their_names_and_their_order() {
    use Kind::{Check, Limit, Malformed, Schema, Unchecked, Unevaluable, Unreadable};
    let kinds = [Check, Unevaluable, Unchecked, Schema, Malformed, Limit, Unreadable];
    let severities = [Severity::Error, Severity::Warning, Severity::Note];
    assert!(kinds.is_sorted() && severities.is_sorted());
    assert_eq!(
        kinds.map(Kind::as_str),
        ["check", "unevaluable", "unchecked", "schema", "malformed", "limit", "unreadable"]
    );
    assert_eq!(severities.map(Severity::as_str), ["error", "warning", "note"]);
    assert_eq!([Engine::Native, Engine::Sxd].map(|it| it == Engine::default()), [true, false]);
}
