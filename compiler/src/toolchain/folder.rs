//! Writes a set of files to a folder, whole or not at all, replacing only files that we wrote.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

/// Contents by relative path.
pub type Files = BTreeMap<String, Vec<u8>>;

/// Marks a folder as ours, and lists the files in it that are.
const RECORD: &str = ".checkxml-files";

/// Files that are already right keep their times, so that cargo does not compile them again.
pub fn write(files: &Files, folder: &Path) -> io::Result<()> {
    if let Some(path) = files.keys().find(|path| !stays_inside(path)) {
        return Err(io::Error::other(format!("the file {path:?} would lie outside it")));
    }
    let record: String = files.keys().map(|path| format!("{path}\n")).collect();
    let mut wanted: Vec<_> = files.iter().map(|(path, bytes)| (&**path, &**bytes)).collect();
    wanted.push((RECORD, record.as_bytes()));
    match fs::symlink_metadata(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => create(&wanted, folder),
        Err(error) => Err(error),
        Ok(_) if folder.is_dir() => update(&wanted, folder),
        Ok(_) => Err(io::Error::other("it is not a folder; name a new or empty folder")),
    }
}

fn create(wanted: &[(&str, &[u8])], folder: &Path) -> io::Result<()> {
    let folder = std::path::absolute(folder)?;
    let parent = folder.parent().unwrap_or(&folder);
    fs::create_dir_all(parent)?;
    let draft = Draft::new(wanted, parent)?;
    fs::rename(draft.fresh(), &folder)
}

fn update(wanted: &[(&str, &[u8])], folder: &Path) -> io::Result<()> {
    let ours = recorded(folder)?;
    let exists = |path: &str| fs::symlink_metadata(folder.join(path)).is_ok();
    let mut changed = wanted.to_vec();
    changed.retain(|(path, bytes)| !fs::read(folder.join(path)).is_ok_and(|found| found == *bytes));
    if let Some((path, _)) = changed.iter().find(|(path, _)| exists(path) && !ours.contains(*path))
    {
        return Err(io::Error::other(format!("checkxml did not write its {path}; move that away")));
    }
    let is_in = |list: &[(&str, &[u8])], path: &str| list.iter().any(|(other, _)| *other == path);
    let outdated = ours.iter().filter(|path| is_in(&changed, path) || !is_in(wanted, path));
    let outdated = outdated.filter(|path| folder.join(path).is_file());

    let draft = Draft::new(&changed, folder)?;
    let out = outdated.map(|path| (folder.join(path), draft.retired().join(path)));
    let into = changed.iter().map(|(path, _)| (draft.fresh().join(path), folder.join(path)));
    move_all(&out.chain(into).collect::<Vec<_>>())?;
    for path in ours.iter().filter(|path| !is_in(wanted, path)) {
        remove_empty_parents(path, folder);
    }
    Ok(())
}

fn remove_empty_parents(path: &str, folder: &Path) {
    let parents = Path::new(path).ancestors().skip(1).filter(|it| !it.as_os_str().is_empty());
    // The first that still holds something ends it.
    drop(parents.map(|parent| folder.join(parent)).try_for_each(fs::remove_dir));
}

/// The files that we wrote to `folder` before.
fn recorded(folder: &Path) -> io::Result<BTreeSet<String>> {
    match fs::read_to_string(folder.join(RECORD)) {
        Ok(record) => {
            let paths = record.lines().filter(|path| stays_inside(path));
            Ok(paths.chain([RECORD]).map(str::to_owned).collect())
        }
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        Err(_) if fs::read_dir(folder)?.next().is_none() => Ok(BTreeSet::new()),
        Err(_) => Err(io::Error::other(
            "it holds files that checkxml did not write; name a new or empty folder",
        )),
    }
}

/// Makes every move, or undoes those that were made.
fn move_all(moves: &[(PathBuf, PathBuf)]) -> io::Result<()> {
    for (done, (from, to)) in moves.iter().enumerate() {
        if let Err(error) = make_room(to).and_then(|()| fs::rename(from, to)) {
            for (from, to) in moves.iter().take(done).rev() {
                drop(fs::rename(to, from));
            }
            return Err(error);
        }
    }
    Ok(())
}

fn make_room(file: &Path) -> io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all)
}

fn stays_inside(path: &str) -> bool {
    !path.is_empty()
        && Path::new(path).components().all(|part| matches!(part, Component::Normal(_)))
}

/// A scratch folder on the destination's file system, removed when dropped.
struct Draft(tempfile::TempDir);

impl Draft {
    fn new(files: &[(&str, &[u8])], parent: &Path) -> io::Result<Self> {
        let draft = Self(tempfile::Builder::new().prefix(".checkxml-").tempdir_in(parent)?);
        for (path, bytes) in files {
            let path = draft.fresh().join(path);
            make_room(&path)?;
            fs::write(path, bytes)?;
        }
        Ok(draft)
    }

    fn fresh(&self) -> PathBuf {
        self.0.path().join("fresh")
    }

    fn retired(&self) -> PathBuf {
        self.0.path().join("retired")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(entries: &[(&str, &str)]) -> Files {
        entries.iter().map(|(path, text)| (path.to_string(), text.as_bytes().into())).collect()
    }

    #[test]
    fn an_update_drops_our_old_files_and_keeps_the_users() -> io::Result<()> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path().join("out");
        write(&files(&[("src/a", "1"), ("src/old/deep/b", "1")]), &folder)?;
        fs::write(folder.join("src/mine"), "mine")?;
        write(&files(&[("src/a", "2")]), &folder)?;
        assert_eq!(fs::read(folder.join("src/a"))?, b"2");
        assert!(!folder.join("src/old").exists());
        assert!(write(&files(&[("src/a", "3"), ("src/mine", "3")]), &folder).is_err());
        assert_eq!(fs::read(folder.join("src/mine"))?, b"mine");
        Ok(())
    }

    #[test]
    fn a_failed_update_is_undone() -> io::Result<()> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        write(&files(&[("a", "1")]), folder)?;
        fs::write(folder.join("z"), "a file where a folder must go")?;
        assert!(write(&files(&[("a", "2"), ("b", "2"), ("z/c", "2")]), folder).is_err());
        assert_eq!(fs::read(folder.join("a"))?, b"1");
        assert_eq!(fs::read(folder.join(RECORD))?, b"a\n");
        assert_eq!(fs::read_dir(folder)?.count(), 3);
        Ok(())
    }
}
