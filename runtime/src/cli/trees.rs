//! Reads the documents of a command line one after the other, for a command that has no rules.

use std::io;
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::inputs::{Inputs, is_standard_input};
use super::output::spare_inputs;
use super::{Error, reading_options};
use crate::files;
use crate::system::System;
use checkxml_runtime_core::Host;
use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::document::{NameTable, Reader, Tree};
use checkxml_runtime_core::input::{ReadError, decode};
use checkxml_runtime_core::run::Files;

/// Gives `visit` the tree of each document that [`document_arguments`](super::document_arguments)
/// name, and returns their paths, each with the reason if it had no tree. `output` is the file that
/// the command will write.
pub fn read_trees(
    matches: &ArgMatches,
    output: Option<&Path>,
    mut visit: impl for<'a> FnMut(&'a Tree<'a>),
) -> Result<Vec<(PathBuf, Option<ReadError>)>, Error> {
    let (inputs, options) = (Inputs::new(matches)?, reading_options(matches));
    let named = Files::new(&options, &System).map_err(Error::Options)?;
    let limits = options.limits;
    let read_named = |path: &Path| System.read_entity(path, &limits);
    let mut read = |path: &Path| {
        let file = Some(path).filter(|it| !is_standard_input(it));
        let bytes = file.map_or_else(|| limits.read(io::stdin()), |it| files::read(it, &limits))?;
        let ((text, _), names) = (decode(&bytes)?, NameTable::default());
        let resolver = named.resolver(&read_named);
        visit(&Reader { limits, resolver: Some(&resolver), file, dtds: &[] }.parse(&text, &names)?);
        Ok(())
    };
    let documents: Vec<_> = (inputs.documents()?)
        .map(|found| match found {
            Ok(path) => (path.clone(), with_stack(|| read(&path)).err()),
            Err((path, error)) => (path, Some(ReadError::unreadable(&error))),
        })
        .collect();
    let paths = documents.iter().map(|(path, _)| path).chain(inputs.given());
    output.map_or(Ok(()), |output| spare_inputs(output, paths))?;
    if documents.is_empty() { Err(inputs.none_found()) } else { Ok(documents) }
}
