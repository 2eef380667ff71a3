//! The `DTD` argument and the flags that all `dtd` commands share.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, anyhow};
use checkxml_runtime::cli::{remark, spare_inputs, write_output};
use checkxml_runtime::{Limits, files};
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::catalog::LocalFiles;
use checkxml_runtime_core::input::decode;
use clap::{Arg, ArgMatches, value_parser};

use crate::cli::{output, required, rules};
use checkxml_core::dtd::DtdFile;

/// Further warnings are only counted.
const MOST_WARNINGS: usize = 20;

/// A DTD that was read whole, and that declares an element.
pub struct Input<'m> {
    pub file: DtdFile,
    matches: &'m ArgMatches,
}

/// What [`load`] and [`Input`] read.
pub fn arguments() -> [Arg; 4] {
    let file = Arg::new("dtd")
        .value_name("DTD")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help("A .dtd file, a DOCTYPE, or a document that has one; - for standard input");
    let root = Arg::new("root").long("root").value_name("NAME").help(
        "The root element [default: the DOCTYPE's, else the one that no other uses, \
         else the first]",
    );
    [file, root, rules::catalog_argument(), output::argument()]
}

/// Reads the DTD with the local files that it names, and shows its warnings.
pub fn load(matches: &ArgMatches) -> Result<Input<'_>> {
    let given = required::<PathBuf>(matches, "dtd")?;
    let (file, text) = text(given)?;
    let inputs = RefCell::new([vec![given.clone()], rules::catalogs(matches)].concat());
    let read = |path: &Path| {
        inputs.borrow_mut().push(path.to_owned());
        module(path)
    };
    let catalog = rules::driver(matches)?.catalog;
    let files = LocalFiles::all(&catalog, &read);
    let file = DtdFile::parse(&text, file, &files)?;
    output::path(matches).map_or(Ok(()), |output| spare_inputs(output, inputs.take()))?;

    warn(file.warnings());
    let input = Input { file, matches };
    input.file.check(input.asked_root())?;
    Ok(input)
}

/// The name that messages give to the file `given`, and its text.
pub fn text(given: &Path) -> Result<(&Path, String)> {
    let (file, bytes) = match given.as_os_str() == "-" {
        true => (Path::new("<stdin>"), Limits::default().read(io::stdin())),
        false => (given, files::read(given, &Limits::default())),
    };
    let name = file.display();
    let bytes = bytes.map_err(|refusal| anyhow!("{name}: {refusal}"))?;
    let (text, _) = decode(&bytes).map_err(|refusal| anyhow!("{name}: {refusal}"))?;
    Ok((file, text.into_owned()))
}

impl Input<'_> {
    /// A declared element. Where `--root` is not given, a note says which was taken.
    pub fn root(&self) -> Result<&str> {
        if let Some(root) = self.asked_root() {
            return Ok(root);
        }
        let (root, reason) = self.file.dtd.default_root().context("the DTD declares no element")?;
        self.file.check(Some(root))?;
        let note = format!("the root is `{root}`, because {reason}; --root names another");
        remark(&format!("note: {}\n", terminal(&note)));
        Ok(root)
    }

    /// Writes the command's result to `-o`, or else to standard output.
    pub fn write(&self, text: &str) -> Result<()> {
        Ok(write_output(output::path(self.matches), text.as_bytes())?)
    }

    fn asked_root(&self) -> Option<&str> {
        self.matches.get_one::<String>("root").map(String::as_str)
    }
}

/// A file that the DTD names. A pipe or a device could keep the command waiting for ever.
fn module(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    files::read(path, &Limits::default()).map_err(|refusal| io::Error::other(refusal.to_string()))
}

fn warn(mut all: impl Iterator<Item = String>) {
    for warning in all.by_ref().take(MOST_WARNINGS) {
        remark(&format!("warning: {}\n", terminal(&warning)));
    }
    match all.count() {
        0 => {}
        more => remark(&format!("warning: … and {more} more\n")),
    }
}
