//! DTDs: their parser, the catalogs that find their files, and validation against them.

mod catalogs;
mod convert;
mod input;
mod large;
mod metric;
mod parsing;
mod properties;
mod satisfiable;
mod simplify;
mod validation;

use std::io;
use std::path::Path;

use checkxml_runtime_core::catalog::{Catalog, LocalFiles};
use checkxml_runtime_core::dtd::{self, Error, Parsed, Reading};

/// Reads the files in `files` instead of those on the disk.
fn reader<'f>(files: &'f [(&str, &[u8])]) -> impl Fn(&Path) -> io::Result<Vec<u8>> + 'f {
    |path| {
        let file = files.iter().find(|(name, _)| path == Path::new(name));
        file.map(|(_, bytes)| bytes.to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

/// Parses `text` as the file `a.dtd`, beside `files`.
fn parse_among(text: &str, files: &[(&str, &[u8])]) -> Result<Parsed, Error> {
    let (catalog, read) = (Catalog::default(), reader(files));
    dtd::parse(text, &Reading::new(Path::new("a.dtd"), &LocalFiles::all(&catalog, &read)))
}

fn parse(text: &str) -> Result<Parsed, Error> {
    parse_among(text, &[])
}
