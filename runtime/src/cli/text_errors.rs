//! The functions that the compiler's commands call, with errors as the text that those still carry.

use std::path::{Path, PathBuf};

use checkxml_runtime_core::document::Tree;
use checkxml_runtime_core::input::ReadError;
use clap::{ArgMatches, Command};

use super::{Shell, arguments, output, trees};

pub fn write_output(path: Option<&Path>, bytes: &[u8]) -> Result<(), String> {
    output::write_output(path, bytes).map_err(|error| error.to_string())
}

pub fn spare_inputs(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), String> {
    output::spare_inputs(output, inputs).map_err(|error| error.to_string())
}

pub fn write_completions(shell: Shell, command: Command, to: Option<&Path>) -> Result<(), String> {
    arguments::write_completions(shell, command, to).map_err(|error| error.to_string())
}

pub fn read_trees(
    matches: &ArgMatches,
    output: Option<&Path>,
    visit: impl for<'a> FnMut(&'a Tree<'a>),
) -> Result<Vec<(PathBuf, Option<ReadError>)>, String> {
    trees::read_trees(matches, output, visit).map_err(|error| error.to_string())
}
