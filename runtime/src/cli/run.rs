//! Validates the documents of a command line, writes the report and chooses the exit code.

use std::io::{self, IsTerminal};
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use clap::ArgMatches;

use super::arguments::{format, jobs, options, warn_of_ending};
use super::inputs::{Found, Inputs, is_standard_input};
use super::output::{Output, remark, spare_inputs};
use super::{Error, misplaced, progress};
use crate::ordered;
use crate::validator::Validator;
use checkxml_runtime_core::base::{counted, escape};
use checkxml_runtime_core::input::ReadError;
use checkxml_runtime_core::report::format::Format;
use checkxml_runtime_core::survey::Survey;
use checkxml_runtime_core::{Kind, Options, Report};

/// Does what the flags of [`arguments`](super::arguments()) ask.
pub fn run(validator: &Validator, matches: &ArgMatches) -> ExitCode {
    exit_code(validate_all(validator, matches).map(ExitCode::from))
}

pub(super) fn exit_code(outcome: Result<ExitCode, Error>) -> ExitCode {
    outcome.unwrap_or_else(|error| {
        remark(&format!("error: {}\n", escape::terminal(&error.to_string())));
        ExitCode::from(2)
    })
}

fn validate_all(validator: &Validator, matches: &ArgMatches) -> Result<u8, Error> {
    let mut options = options(matches);
    options.survey = Some(Arc::new(Survey::new(&validator.outline().watches)));
    if options.hide_values {
        // The message of a panic can quote the text at hand.
        panic::set_hook(Box::new(|_| {}));
    }
    let validator = validator.with_options(options.clone()).map_err(Error::Options)?;
    let (outline, format) = (validator.outline(), format(matches));
    let inputs = Inputs::new(matches)?;
    misplaced::refuse_rules(&validator, matches)?;
    let file = matches.get_one::<PathBuf>("output").map(PathBuf::as_path);
    let replaced = file.filter(|file| file.exists());
    if let Some(replaced) = replaced {
        spare_inputs(replaced, inputs.given().cloned().chain(std::env::current_exe()))?;
    }
    if matches!(format, Format::Text { .. }) {
        warn_of_ending(matches);
    }
    let documents = inputs.documents()?;
    let mut output = Output::open(file).map_err(|error| Error::unwritable(file, error))?;
    let watched = file.is_none() && io::stdout().is_terminal();
    let failed = |error: io::Error, code: u8| match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(code),
        io::ErrorKind::Other => Err(Error::Stopped(error)),
        _ => Err(Error::unwritable(file, error)),
    };

    let mut writer = validator.writer(format);
    let mut code = 0;
    let work = |found: Found| {
        // With `--now` no clock is read, so that the report can be made again byte for byte.
        let started = options.now.is_none().then(Instant::now);
        let (path, mut report) = validate_one(&validator, found, &options);
        report.time = started.map(|it| it.elapsed()).unwrap_or_default();
        // Folders and lists are read as the run goes, so only here is every input known.
        replaced.map_or(Ok(()), |replaced| spare_inputs(replaced, [&path]))?;
        Ok::<_, Error>(format.part(path.to_string_lossy().into_owned(), report, outline))
    };
    let written = progress::showing(inputs.again(), |bar| {
        ordered::for_each(documents, jobs(matches), work, |part| {
            let (part, out) = (part.map_err(io::Error::other)?, output.stream());
            bar.inc(1);
            code = code.max(verdict(&part.report));
            if watched && !part.text.is_empty() {
                return bar.suspend(|| {
                    writer.add(out, part)?;
                    writer.release(out)?;
                    out.flush()
                });
            }
            writer.add(out, part)
        })
    });
    if let Err(error) = written {
        // What has been checked is still told, as far as that can be done.
        let _ = writer.release(output.stream());
        // Documents may be left unchecked, so this is no pass.
        return failed(error, code.max(1));
    }
    if writer.summary.documents == 0 {
        return Err(inputs.none_found());
    }
    let (finished, summary) = (writer.finish(output.stream()), &writer.summary);
    let is_denied = matches.get_flag("deny-warnings")
        && (summary.has_warnings() || !outline.warnings.is_empty());
    code = code.max(is_denied.into());
    if let Err(error) = finished.and_then(|()| output.finish()) {
        return failed(error, code);
    }
    let is_shown = matches!(format, Format::Text { .. }) && file.is_none();
    if !is_shown && (summary.documents > 1 || !summary.remarks().is_empty()) {
        remark(&summary.text());
    }
    if let Some(cut) = writer.cut() {
        remark(&format!("warning: {cut}\n"));
    }
    if is_denied {
        let of_lint = match outline.warnings.len() {
            0 => String::new(),
            count => format!("; `checkxml lint` lists {} of the rules", counted(count, "warning")),
        };
        remark(&format!("error: there are warnings, and --deny-warnings is given{of_lint}\n"));
    }
    remark(&summary.profile());
    Ok(code)
}

/// Whatever goes wrong is a finding, so that no format of the report can pass over it.
fn validate_one(validator: &Validator, found: Found, options: &Options) -> (PathBuf, Report) {
    let unread = |error| Report::unread(error, options);
    let path = match found {
        Ok(path) => path,
        Err((path, error)) => return (path, unread(ReadError::unreadable(&error))),
    };
    let validate = || match is_standard_input(&path) {
        true => options.limits.read(io::stdin()).map_or_else(unread, |it| validator.validate(&it)),
        false => validator.validate_file(&path),
    };
    // Not even a bug may let one document stop the others.
    let report = panic::catch_unwind(AssertUnwindSafe(validate)).unwrap_or_else(|_| {
        let message = "the document was not checked, owing to a bug in checkxml".to_owned();
        unread(ReadError::whole(Kind::Unchecked, message))
    });
    (path, report)
}

fn verdict(report: &Report) -> u8 {
    if report.is_unreadable() { 2 } else { u8::from(!report.is_valid()) }
}
