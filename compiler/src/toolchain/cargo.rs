//! Runs cargo on the cached crate, and turns its messages into progress and errors.

use std::io::{self, BufRead, BufReader, IsTerminal, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use serde_json::Value;

use super::{Error, setting};

/// A cargo that runs, and how to use it.
pub struct Cargo {
    profile: &'static str,
    deny_warnings: bool,
}

/// The name of the cached crate.
pub const PACKAGE: &str = "checkxml-validator";

impl Cargo {
    pub fn find() -> Result<Self, Error> {
        let profile = match setting("CHECKXML_BUILD_PROFILE") {
            None => "release",
            Some(name) if name == "release" => "release",
            Some(name) if name == "dev" => "dev",
            Some(name) => return Err(Error::UnknownProfile(name)),
        };
        // Rustup picks a toolchain by folder, so any other fault is for the build itself to find.
        match Command::new("cargo").arg("--version").env("RUSTUP_AUTO_INSTALL", "0").output() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::NoCargo),
            _ => {
                let deny_warnings = setting("CHECKXML_DENY_WARNINGS").is_some_and(|on| on != "0");
                Ok(Self { profile, deny_warnings })
            }
        }
    }

    /// Builds the crate in `source`, and gives the path of its binary.
    pub fn build(
        &self,
        source: &Path,
        target: &Path,
        variables: &[(&str, String)],
        name: &str,
    ) -> Result<PathBuf, Error> {
        let started = Instant::now();
        say(&format!("Building {name}"));
        let attempt = |flags: &[&str]| {
            let mut command = Command::new("cargo");
            command
                .args(["build", "--message-format=json", "--color=never"])
                .args(["--profile", self.profile])
                .args(flags)
                .current_dir(source)
                .envs(variables.iter().cloned())
                .env("CARGO_TARGET_DIR", target)
                .env("CARGO_BUILD_BUILD_DIR", target)
                // Incremental state would pile up, and no two rule sets share any.
                .env("CARGO_INCREMENTAL", "0");
            Outcome::of(command).map_err(Error::CargoDoesNotRun)
        };
        // Offline first, so that a warm build never waits for a network.
        let mut outcome = attempt(&["--offline"])?;
        if !outcome.began && outcome.log.contains("offline") {
            say("Downloading the libraries that validators use");
            outcome = attempt(&[])?;
        }
        let binary = outcome.binary(self.deny_warnings)?;
        say(&format!("Compiled in {:.1} s", started.elapsed().as_secs_f64()));
        Ok(binary)
    }
}

/// What one run of cargo said.
#[derive(Default)]
struct Outcome {
    succeeded: bool,
    /// Whether it had all that it needed to start compiling.
    began: bool,
    libraries: usize,
    executable: Option<PathBuf>,
    errors: String,
    /// Those about generated code.
    warnings: String,
    log: String,
}

impl Outcome {
    fn of(mut command: Command) -> io::Result<Self> {
        // A file cannot fill up and stall cargo, as a second pipe could.
        let mut log = tempfile::tempfile()?;
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(log.try_clone()?);
        let mut child = command.spawn()?;
        let spinner = ProgressBar::new_spinner().with_message("compiling");
        spinner.enable_steady_tick(Duration::from_millis(120));
        let mut outcome = Self::default();
        let lines = child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines());
        for line in lines.map_while(Result::ok) {
            if let Ok(message) = serde_json::from_str(&line) {
                outcome.note(&message, &spinner);
            }
        }
        spinner.finish_and_clear();
        outcome.succeeded = child.wait()?.success();
        let mut bytes = Vec::new();
        log.rewind()?;
        log.read_to_end(&mut bytes)?;
        outcome.log = String::from_utf8_lossy(&bytes).into_owned();
        Ok(outcome)
    }

    fn note(&mut self, message: &Value, spinner: &ProgressBar) {
        let text = |pointer| message.pointer(pointer).and_then(Value::as_str).unwrap_or_default();
        let generated = text("/target/name").replace('_', "-") == PACKAGE;
        self.began = true;
        match (text("/reason"), text("/message/level")) {
            ("compiler-message", "warning") if generated => {
                self.warnings += text("/message/rendered");
            }
            ("compiler-message", level) if level.starts_with("error") => {
                self.errors += text("/message/rendered");
            }
            ("compiler-artifact", _) if generated => {
                self.executable = message["executable"].as_str().map(PathBuf::from);
            }
            ("compiler-artifact", _) if message["fresh"] == false => self.advance(spinner),
            _ => {}
        }
    }

    fn advance(&mut self, spinner: &ProgressBar) {
        self.libraries += 1;
        if self.libraries == 1 {
            let notice = "Compiling the libraries that validators share; later builds reuse them";
            spinner.suspend(|| say(notice));
        }
        let count = format!("{} compiled", self.libraries);
        if self.libraries.is_multiple_of(20) && !io::stderr().is_terminal() {
            say(&format!("  {count}"));
        }
        spinner.set_message(count);
    }

    fn binary(self, deny_warnings: bool) -> Result<PathBuf, Error> {
        match self.executable {
            Some(_) if deny_warnings && !self.warnings.is_empty() => {
                Err(Error::Warnings(self.warnings))
            }
            Some(path) if self.succeeded => Ok(path),
            _ => {
                let is_news = |line: &&str| !line.trim_start().starts_with("Compiling ");
                let log = self.log.lines().filter(is_news).collect::<Vec<_>>().join("\n");
                Err(Error::Compiling { errors: self.errors, log })
            }
        }
    }
}

/// A closed standard error must not stop a build.
fn say(line: &str) {
    drop(writeln!(io::stderr(), "{line}"));
}
