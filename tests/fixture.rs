//! A scratch folder in which a test writes files and runs commands, as a user would.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const CHECKXML: &str = env!("CARGO_BIN_EXE_checkxml");

pub struct Fixture(TempDir);

/// What a command did.
#[derive(Debug, PartialEq, Eq)]
pub struct Answer {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Fixture {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a scratch folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a folder")).expect("a writable folder");
        fs::write(path, content).expect("a writable file");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("a readable file")
    }

    pub fn run(&self, words: &str) -> Answer {
        Answer::of(&mut self.checkxml(words))
    }

    /// Runs checkxml with the file `input` as its standard input.
    pub fn run_on(&self, words: &str, input: &str) -> Answer {
        let input = fs::File::open(self.path(input)).expect("a readable file");
        Answer::of(self.checkxml(words).stdin(input))
    }

    pub fn checkxml(&self, words: &str) -> Command {
        let mut command = self.command(CHECKXML);
        command.args(words.split_whitespace());
        command
    }

    /// Runs `program` in this folder. Its builds are unoptimised, and share the tests' one cache.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("CHECKXML_CACHE_DIR", cache())
            .env("CHECKXML_BUILD_PROFILE", "dev")
            .env("CHECKXML_DENY_WARNINGS", "1");
        command
    }

    /// Cargo for a build of checkxml itself. It reuses the libraries that were compiled for the
    /// tests, but puts its programs here, so that it replaces none that is being tested.
    pub fn cargo(&self) -> Command {
        let mut command = self.command("cargo");
        command
            .env("CARGO_BUILD_BUILD_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join(".."))
            .env("CARGO_TARGET_DIR", self.path("target"))
            .env("CARGO_INCREMENTAL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "false");
        command
    }
}

impl Answer {
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let (out, err) = (text(&output.stdout), text(&output.stderr));
        let code = output.status.code().unwrap_or_else(|| panic!("{command:?} was killed: {err}"));
        Self { code, out, err }
    }

    /// The lines of a JSON report.
    #[track_caller]
    pub fn documents(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).expect("JSON")).collect()
    }
}

#[track_caller]
pub fn succeed(command: &mut Command) -> Answer {
    let answer = Answer::of(command);
    assert_eq!(answer.code, 0, "{command:?}\n{}{}", answer.out, answer.err);
    answer
}

/// The message of a command that must exit with 2, and print no result.
#[track_caller]
pub fn refusal(command: &mut Command) -> String {
    let answer = Answer::of(command);
    assert_eq!((answer.code, answer.out.as_str()), (2, ""), "{command:?}\n{}", answer.err);
    answer.err
}

pub fn cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the compiler is in the workspace")
}
