//! Writes a command's result to standard output, or to a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Error;
use super::inputs::is_standard_input;
use super::signals::uninterrupted;

/// Where a result goes. A file keeps its old content until [`Self::finish`].
pub(super) struct Output {
    stream: BufWriter<Box<dyn Write>>,
    draft: Option<Draft>,
}

/// The new content of `target`. Its file has no name, so it vanishes however the process ends.
struct Draft {
    file: File,
    target: PathBuf,
}

/// Writes `bytes` to `path`, or else to standard output. A closed pipe is not an error.
pub fn write_output(path: Option<&Path>, bytes: &[u8]) -> Result<(), Error> {
    let written = Output::open(path).and_then(|mut output| {
        output.stream().write_all(bytes)?;
        output.finish()
    });
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::unwritable(path, error))
        }
        _ => Ok(()),
    }
}

/// Fails if writing `output` would replace one of `inputs`, by whatever name or link.
pub fn spare_inputs(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), Error> {
    let Some(target) = output.canonicalize().ok().filter(|path| path.is_file()) else {
        return Ok(());
    };
    let is_target = |input: &Path| {
        // Where the system has this name, it leads to a file that the shell redirected.
        let input = if is_standard_input(input) { Path::new("/dev/stdin") } else { input };
        input.canonicalize().is_ok_and(|input| input == target)
    };
    if !inputs.into_iter().any(|input| is_target(input.as_ref())) {
        return Ok(());
    }
    Err(Error::OutputIsInput(output.to_owned()))
}

/// Writes to standard error.
pub fn remark(text: &str) {
    // There is nowhere left to say that standard error failed.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Whether `stream` is a terminal whose user has not turned colour off.
pub fn stream_takes_color(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|value| value != "dumb")
}

impl Output {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else { return Ok(Self::to(io::stdout(), None)) };
        let existing = fs::metadata(path).ok();
        // Devices, pipes and open descriptors must be written to, never replaced.
        let descriptor =
            ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
        if descriptor || existing.as_ref().is_some_and(|found| !found.is_file()) {
            return Ok(Self::to(File::options().append(true).open(path)?, None));
        }
        let draft = Draft::of(path)?;
        Ok(Self::to(draft.file.try_clone()?, Some(draft)))
    }

    fn to(stream: impl Write + 'static, draft: Option<Draft>) -> Self {
        Self { stream: BufWriter::with_capacity(32 << 10, Box::new(stream)), draft }
    }

    pub fn stream(&mut self) -> &mut dyn Write {
        &mut self.stream
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.stream.flush()?;
        self.draft.map_or(Ok(()), |draft| uninterrupted(|| draft.commit()))
    }
}

impl Draft {
    fn of(path: &Path) -> io::Result<Self> {
        let mut target = path.to_owned();
        let mut links = 0;
        while let Ok(next) = fs::read_link(&target) {
            links += 1;
            if links > 40 {
                return Err(io::Error::other("its symbolic links form a loop"));
            }
            target.pop();
            target.push(next);
        }
        let (file, name) = create_beside(&target)?;
        fs::remove_file(name)?;
        Ok(Self { file, target })
    }

    /// A file cannot get its name back, so this renames a copy.
    fn commit(mut self) -> io::Result<()> {
        let (mut copy, name) = create_beside(&self.target)?;
        let mut replace = || {
            if let Ok(existing) = fs::metadata(&self.target) {
                copy.set_permissions(existing.permissions())?;
            }
            self.file.rewind()?;
            io::copy(&mut self.file, &mut copy)?;
            copy.sync_all()?;
            fs::rename(&name, &self.target)
        };
        replace().inspect_err(|_| drop(fs::remove_file(&name)))
    }
}

/// A new file in the folder of `target`, and its path.
fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    static FILES: AtomicUsize = AtomicUsize::new(0);
    loop {
        let number = FILES.fetch_add(1, Ordering::Relaxed);
        let path = target.with_file_name(format!(".checkxml-{}-{number}.tmp", std::process::id()));
        match File::create_new(&path) {
            // Left by a killed run, whose process id a container hands out again.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return Ok((created?, path)),
        }
    }
}

#[cfg(all(test, unix))]
#[test]
fn a_link_is_written_through_and_no_draft_stays() -> io::Result<()> {
    let folder = std::env::temp_dir().join(format!("checkxml-output-{}", std::process::id()));
    fs::create_dir(&folder)?;
    let link = folder.join("link");
    std::os::unix::fs::symlink("real", &link)?;
    for text in ["the first", "second"] {
        write_output(Some(&link), text.as_bytes()).map_err(io::Error::other)?;
        assert_eq!(fs::read_to_string(folder.join("real"))?, text);
    }
    assert!(write_output(Some(&folder.join("absent/file")), b"x").is_err());
    assert_eq!(fs::read_dir(&folder)?.count(), 2);
    fs::remove_dir_all(folder)
}
