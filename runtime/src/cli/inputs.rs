//! Finds the documents of a command line, in files, folders and lists.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::ArgMatches;

use super::output::remark;
use super::{Error, list};
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::report::recognition::{HEAD, is_report};

/// A document's path; or a file or a folder that cannot be read, and why.
pub(super) type Found = Result<PathBuf, (PathBuf, io::Error)>;

pub(super) struct Inputs<'a> {
    named: Vec<&'a PathBuf>,
    list: Option<&'a PathBuf>,
    extensions: Vec<String>,
    /// The real path of the file that the result goes to, by `-o` or by redirection, if it exists.
    output: Option<PathBuf>,
    is_redirected: bool,
}

impl<'a> Inputs<'a> {
    pub fn new(matches: &'a ArgMatches) -> Result<Self, Error> {
        let output = matches.get_one::<PathBuf>("output").map(PathBuf::as_path);
        let is_redirected = output.is_none();
        let output = output.unwrap_or(Path::new("/dev/stdout")).canonicalize().ok();
        let inputs = Self {
            output: output.filter(|path| path.is_file()),
            is_redirected,
            named: matches.get_many("documents").into_iter().flatten().collect(),
            list: matches.get_one("files-from"),
            extensions: matches.get_many("ext").into_iter().flatten().cloned().collect(),
        };
        if inputs.given().filter(|path| is_standard_input(path)).count() > 1 {
            return Err(Error::StandardInputTwice);
        }
        Ok(inputs)
    }

    /// The paths that stand on the command line, but for the report that this run replaces.
    pub fn given(&self) -> impl Iterator<Item = &'a PathBuf> {
        let named = self.named.iter().copied();
        named.filter(|path| !self.is_own_report(path, false)).chain(self.list)
    }

    /// Lazy, so that a list can be of any length. A note names each report that is passed over.
    pub fn documents(&self) -> Result<impl Iterator<Item = Found> + Send, Error> {
        self.search(|report| {
            let name = terminal(&report.to_string_lossy());
            remark(&format!("note: {name} is a report of checkxml, so it is not checked\n"));
        })
    }

    fn search(&self, passed_over: fn(&Path)) -> Result<impl Iterator<Item = Found> + Send, Error> {
        let listed = self.list.map(|list| {
            list::paths(list).map_err(|error| Error::UnreadableList(list.clone(), error))
        });
        let roots = self.named.iter().map(|path| Ok(path.to_path_buf()));
        Ok(roots.chain(listed.transpose()?.into_iter().flatten()).flat_map(move |root| {
            let (found, failure) = match root {
                Ok(root) => {
                    let is_document = move |found: &Found, root: &Path| match found {
                        Ok(path) if self.is_own_report(path, path != root) => {
                            passed_over(path);
                            false
                        }
                        _ => true,
                    };
                    let found = walk(root.clone(), &self.extensions);
                    (Some(found.filter(move |found| is_document(found, &root))), None)
                }
                failure => (None, Some(failure)),
            };
            found.into_iter().flatten().chain(failure)
        }))
    }

    /// Whether `path` is a report to pass over. A file that the user names is one only if it is also
    /// this run's output, as when `*.xml` matches it: otherwise they may want it checked.
    fn is_own_report(&self, path: &Path, is_in_folder: bool) -> bool {
        let is_output = || {
            let namesake = self.output.as_ref().filter(|it| it.file_name() == path.file_name());
            namesake.is_some_and(|it| path.canonicalize().is_ok_and(|real| real == *it))
        };
        if is_standard_input(path) || !(is_in_folder || is_output()) {
            return false;
        }
        let mut head = [0; HEAD];
        match fs::File::open(path).and_then(|mut file| file.read(&mut head)) {
            // The shell has just emptied it for this run's report.
            Ok(0) => self.is_redirected && is_output(),
            Ok(length) => is_report(&head[..length]),
            Err(_) => false,
        }
    }

    pub fn none_found(&self) -> Error {
        Error::NoDocuments(self.extensions.clone())
    }

    /// The same documents, unless reading the list again would take them from the run.
    pub fn again(&self) -> Option<impl Iterator<Item = Found> + Send> {
        let stays = self.list.is_none_or(|list| !is_standard_input(list) && list.is_file());
        stays.then(|| self.search(|_| {}).ok()).flatten()
    }
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// `root` if it is no folder; else its files with one of `extensions`, recursively and sorted.
/// A folder that links lead to twice is entered once.
fn walk(root: PathBuf, extensions: &[String]) -> impl Iterator<Item = Found> {
    let entry =
        if !is_standard_input(&root) && root.is_dir() { Entry::Folder } else { Entry::File };
    let mut open = vec![(PathBuf::new(), vec![(root.into_os_string().into_boxed_os_str(), entry)])];
    let mut entered = HashSet::new();
    std::iter::from_fn(move || {
        loop {
            let (folder, pending) = open.last_mut()?;
            let Some((name, entry)) = pending.pop() else {
                open.pop();
                continue;
            };
            let path = folder.join(&*name);
            let listing = match entry {
                Entry::File => return Some(Ok(path)),
                Entry::Special => {
                    return Some(Err((path, io::Error::other("it is not an ordinary file"))));
                }
                Entry::Folder => path.canonicalize().and_then(|real| match entered.insert(real) {
                    true => entries(&path, extensions),
                    false => Ok(Vec::new()),
                }),
            };
            match listing {
                Ok(entries) => open.push((path, entries)),
                Err(error) => return Some(Err((path, error))),
            }
        }
    })
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Entry {
    File,
    Folder,
    /// Such as a named pipe, on which a run would wait for ever.
    Special,
}

/// What a folder holds of interest, last first.
fn entries(folder: &Path, extensions: &[String]) -> io::Result<Vec<(Box<OsStr>, Entry)>> {
    let mut found = Vec::new();
    for child in fs::read_dir(folder)? {
        let child = child?;
        let (name, kind) = (child.file_name(), child.file_type()?);
        let entry = match (!kind.is_file()).then(|| fs::metadata(child.path())) {
            Some(Ok(target)) if target.is_dir() => Entry::Folder,
            Some(Ok(target)) if !target.is_file() => Entry::Special,
            // A broken link is reported when it is read.
            _ => Entry::File,
        };
        let wanted = Path::new(&name).extension().is_some_and(|own| {
            extensions.iter().any(|it| own.eq_ignore_ascii_case(it.trim_start_matches('.')))
        });
        if wanted || entry == Entry::Folder {
            found.push((Box::from(name.as_os_str()), entry));
        }
    }
    found.sort_unstable_by(|a, b| b.cmp(a));
    Ok(found)
}
