//! Notices rule files among the documents, as `check rules/*.sch invoice.xml` puts them there. They
//! would pass as documents, and their rules would never run.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use checkxml_runtime_core::document::language::Language;
use checkxml_runtime_core::input::decode;
use clap::ArgMatches;

use super::Error;
use super::inputs::is_standard_input;
use crate::validator::Validator;

/// How much of a file is read to tell its language.
const HEAD: u64 = 256 << 10;

/// Fails if the first documents are rules or schemas of a kind that `validator` is not for, and
/// other documents follow.
pub(super) fn refuse_rules(validator: &Validator, matches: &ArgMatches) -> Result<(), Error> {
    let named = Vec::from_iter(matches.get_many::<PathBuf>("documents").into_iter().flatten());
    let has_list = matches.contains_id("files-from");
    if named.len() < 2 && !has_list {
        return Ok(());
    }
    let is_rules = |path: &&&PathBuf| {
        let start = head(path).and_then(|it| Language::of_start(&it));
        start.is_some_and(|(_, namespace)| !namespace.is_some_and(|it| validator.is_for(it)))
    };
    let files = Vec::from_iter(named.iter().take_while(is_rules).map(|it| it.to_path_buf()));
    if files.is_empty() || (files.len() == named.len() && !has_list) {
        return Ok(());
    }
    // A built validator has no such argument.
    let main = matches.try_get_one::<PathBuf>("rules").ok().flatten().cloned();
    Err(Error::RulesAsDocuments { main, files })
}

/// `None` for a pipe, whose content would be taken from the run.
fn head(path: &Path) -> Option<String> {
    if is_standard_input(path) || !path.is_file() {
        return None;
    }
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(HEAD).read_to_end(&mut bytes).ok()?;
    // The cut may have split a character.
    (0..4).find_map(|cut| Some(decode(&bytes[..bytes.len().checked_sub(cut)?]).ok()?.0.into()))
}
