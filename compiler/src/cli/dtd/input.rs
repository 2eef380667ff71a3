//! The `DTD` argument and the flags that all `dtd` commands share.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::{fs, io};

use checkxml_runtime::cli::{remark, spare_inputs, write_output};
use checkxml_runtime::document::{decode, starts_name};
use checkxml_runtime::dtd::{self, Dtd, LocalFiles, Parsed, Reading};
use checkxml_runtime::report::escape::terminal;
use checkxml_runtime::{Limits, files};
use clap::{Arg, ArgMatches, value_parser};

use crate::cli::{output, required, rules};
use crate::diagnostic::nearest;

/// Further warnings are only counted.
const MOST_WARNINGS: usize = 20;

/// A DTD that was read whole, and that declares an element.
pub struct Input<'m> {
    pub dtd: Dtd,
    /// The file, as messages name it.
    pub name: String,
    /// The first validity constraint that its declarations break.
    pub first_fault: Option<dtd::Error>,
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
pub fn load(matches: &ArgMatches) -> Result<Input<'_>, String> {
    let given = required::<PathBuf>(matches, "dtd")?;
    let (file, text) = text(given)?;
    let name = file.display().to_string();

    let inputs = RefCell::new([vec![given.clone()], rules::catalogs(matches)].concat());
    let read = |path: &Path| {
        inputs.borrow_mut().push(path.to_owned());
        module(path)
    };
    let catalog = rules::catalog(matches)?;
    let files = LocalFiles::all(&catalog, &read);
    let parsed = dtd::parse(&text, &Reading { lenient: true, ..Reading::new(file, &files) })
        .map_err(|error| explain(&error, &text))?;
    output::path(matches).map_or(Ok(()), |output| spare_inputs(output, inputs.take()))?;

    warn(&parsed);
    if parsed.dtd.elements().next().is_none() {
        return Err(format!(
            "{name} declares no element: name the DTD that has the `<!ELEMENT` declarations"
        ));
    }
    let first_fault = parsed.invalid.into_iter().next();
    let input = Input { dtd: parsed.dtd, name, first_fault, matches };
    input.asked_root().map(|root| input.declared(root)).transpose()?;
    Ok(input)
}

/// The name that messages give to the file `given`, and its text.
pub fn text(given: &Path) -> Result<(&Path, String), String> {
    let (file, bytes) = match given.as_os_str() == "-" {
        true => (Path::new("<stdin>"), Limits::default().read(io::stdin())),
        false => (given, files::read(given, &Limits::default())),
    };
    let name = file.display();
    let bytes = bytes.map_err(|refusal| format!("{name}: {refusal}"))?;
    let (text, _) = decode(&bytes).map_err(|refusal| format!("{name}: {refusal}"))?;
    Ok((file, text.into_owned()))
}

impl Input<'_> {
    /// A declared element. Where `--root` is not given, a note says which was taken.
    pub fn root(&self) -> Result<&str, String> {
        if let Some(root) = self.asked_root() {
            return Ok(root);
        }
        let (root, reason) = self.dtd.default_root().ok_or("the DTD declares no element")?;
        self.declared(root)?;
        let note = format!("the root is `{root}`, because {reason}; --root names another");
        remark(&format!("note: {}\n", terminal(&note)));
        Ok(root)
    }

    /// Writes the command's result to `-o`, or else to standard output.
    pub fn write(&self, text: &str) -> Result<(), String> {
        write_output(output::path(self.matches), text.as_bytes())
    }

    fn asked_root(&self) -> Option<&str> {
        self.matches.get_one::<String>("root").map(String::as_str)
    }

    fn declared(&self, root: &str) -> Result<(), String> {
        if self.dtd.element(root).is_some() {
            return Ok(());
        }
        let cure = match nearest(root, self.dtd.elements().map(|it| it.name.as_str())) {
            Some(meant) => format!("did you mean --root {meant}?"),
            None => "declare it, or name another with --root".to_owned(),
        };
        Err(format!("{} does not declare the root element `{root}`: {cure}", self.name))
    }
}

/// A file that the DTD names. A pipe or a device could keep the command waiting for ever.
fn module(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    files::read(path, &Limits::default()).map_err(|refusal| io::Error::other(refusal.to_string()))
}

/// A document with no DOCTYPE fails at its first tag, where the parser's words would not help.
fn explain(error: &dtd::Error, text: &str) -> String {
    let (before, rest) = text.split_at_checked(error.offset).unwrap_or_default();
    let is_tag = rest.strip_prefix('<').is_some_and(|name| name.starts_with(starts_name));
    let is_first = !["<!DOCTYPE", "<!ELEMENT", "<!ENTITY"].iter().any(|it| before.contains(it));
    match is_tag && is_first {
        true => format!(
            "{} is a document with no DOCTYPE, so it has no DTD: name a .dtd file",
            error.file.display()
        ),
        false => error.to_string(),
    }
}

fn warn(Parsed { dtd, warnings, invalid, .. }: &Parsed) {
    let undeclared = dtd.undeclared().filter_map(|(user, name)| {
        let (_, place) = dtd.element(&user.name)?;
        Some(format!(
            "{}:{}:{}: `{}` uses the element `{name}`, which is not declared: \
             declare it, or correct the name",
            dtd.file(place).display(),
            place.line,
            place.column,
            user.name
        ))
    });
    let mut all = warnings.iter().chain(invalid).map(ToString::to_string).chain(undeclared);
    for warning in all.by_ref().take(MOST_WARNINGS) {
        remark(&format!("warning: {}\n", terminal(&warning)));
    }
    match all.count() {
        0 => {}
        more => remark(&format!("warning: … and {more} more\n")),
    }
}
