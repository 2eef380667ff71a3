//! The SARIF 2.1.0 report: one run, which stays within the limits of GitHub's code scanning.
//!
//! In a long report errors are written as they come, and the other results wait for the room that is
//! left. The rules follow the results, since only then is it known which of them must be there.

mod result;
mod rules;

use std::io::{self, Write};
use std::sync::Arc;

use serde_json::{Value, json};

pub use self::result::{Entry, entries};
use self::rules::Rules;
use super::Doubt;
use crate::base::{Severity, content, counted, escape, grouped, uri};
use crate::outline::Outline;

pub const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
pub const MARK: &str = "\"properties\":{\"writer\":\"checkxml\"}";

/// GitHub refuses a run with more results than this, or more rules.
const MOST_ENTRIES: usize = 25_000;
/// It also refuses a file of over 10 MB after gzip. So this bounds the text that differs between
/// results, and leaves room for the notifications and for rules that have no result.
const MOST_WEIGHT: usize = 8_000_000;
const MOST_NOTIFICATIONS: usize = 500;
/// In characters: GitHub's limit on a description.
const LONGEST_TEXT: usize = 1_024;
/// A report with no more bytes of results than this is sure to fit, and so keeps its order.
const MOST_QUEUED: usize = 1 << 20;

pub fn opening() -> String {
    format!(
        "{{\"$schema\":\"{SCHEMA}\",\"version\":\"2.1.0\",\"runs\":[{{{MARK},\"columnKind\":\"unicodeCodePoints\",\"results\":[\n"
    )
}

/// A run that is being written.
#[derive(Default)]
pub struct Run {
    rules: Rules,
    written: Room,
    /// The first results, and the bytes of all so far. Once those are too many, errors overtake the
    /// others.
    queue: (Vec<Entry>, usize),
    /// The warnings and the notes that were overtaken, as many of each as could still be written.
    overtaken: [(Vec<Entry>, Room); 2],
    /// How many results had no room, and how many of those are errors.
    left_out: (usize, usize),
}

/// What some results take of the limits.
#[derive(Default)]
struct Room {
    count: usize,
    weight: usize,
}

impl Room {
    fn admits(&mut self, weight: usize) -> bool {
        let fits = self.count < MOST_ENTRIES && self.weight + weight <= MOST_WEIGHT;
        if fits {
            *self = Self { count: self.count + 1, weight: self.weight + weight };
        }
        fits
    }
}

impl Run {
    pub fn add(&mut self, out: &mut dyn Write, entries: Vec<Entry>) -> io::Result<()> {
        let (queue, bytes) = &mut self.queue;
        *bytes += entries.iter().map(|it| it.json.len()).sum::<usize>();
        queue.extend(entries);
        if *bytes <= MOST_QUEUED {
            return Ok(());
        }
        for entry in std::mem::take(queue) {
            if entry.severity == Severity::Error {
                self.write(out, &entry)?;
                continue;
            }
            let (held, room) = &mut self.overtaken[usize::from(entry.severity == Severity::Note)];
            match room.admits(entry.weight) {
                true => held.push(entry),
                false => self.left_out.0 += 1,
            }
        }
        Ok(())
    }

    fn write(&mut self, out: &mut dyn Write, entry: &Entry) -> io::Result<()> {
        let separator = if self.written.count == 0 { "" } else { ",\n" };
        if !self.written.admits(entry.weight + self.rules.weight_of(entry)) {
            self.left_out.0 += 1;
            self.left_out.1 += usize::from(entry.severity == Severity::Error);
            return Ok(());
        }
        self.rules.add(entry);
        write!(out, "{separator}{}", entry.json)
    }

    pub fn finish(
        &mut self,
        out: &mut dyn Write,
        outline: &Outline,
        doubts: &[Doubt],
    ) -> io::Result<()> {
        let [warnings, notes] = std::mem::take(&mut self.overtaken).map(|(held, _)| held);
        let queue = std::mem::take(&mut self.queue.0);
        queue.iter().chain(&warnings).chain(&notes).try_for_each(|it| self.write(out, it))?;
        let cut = self.cut().map(|text| json!({"level": "warning", "message": {"text": text}}));
        let invocation = json!({
            "executionSuccessful": true,
            "toolExecutionNotifications": Vec::from_iter(cut),
            "toolConfigurationNotifications":
                Vec::from_iter(doubts.iter().take(MOST_NOTIFICATIONS).map(notification)),
        });
        let rules = self.rules.descriptors(outline);
        let tool = json!({"driver": {"name": "checkxml", "version": env!("CARGO_PKG_VERSION"), "rules": rules}});
        let [tool, invocation] = [tool, invocation].map(|it| escape::json(it.to_string()));
        writeln!(out, "\n],\"tool\":{tool},\"invocations\":[{invocation}]}}]}}")
    }

    /// Says what was left out, if anything was.
    pub fn cut(&self) -> Option<String> {
        let (all, errors) = self.left_out;
        (all > 0).then(|| {
            format!(
                "the SARIF report is cut to the limits of GitHub's code scanning: it has {}, errors \
                 first, and lacks {} more ({}). --format json lists them all",
                counted(grouped(self.written.count), "result"),
                grouped(all),
                counted(grouped(errors), "error"),
            )
        })
    }
}

/// Doubts are about the rules, which are the tool's configuration, and so are no results.
fn notification(doubt: &Doubt) -> Value {
    let place = |(_, file): &(usize, Arc<str>)| json!({"physicalLocation": {"artifactLocation": {"uri": artifact(file)}}});
    json!({
        "descriptor": {"id": doubt.kind.as_str()},
        "level": doubt.severity().as_str(),
        "message": {"text": plain(&doubt.message)},
        "locations": Vec::from_iter(doubt.document.iter().map(place)),
        "properties": {"ruleFile": doubt.rule_file, "ruleLine": doubt.rule_line},
    })
}

/// GitHub compares the URI with the paths in the repository, which start with no `./`.
fn artifact(file: &str) -> String {
    uri::of_file(file).trim_start_matches("./").to_owned()
}

/// SARIF reads `{0}` in a message as a placeholder, and `[text](target)` as a link.
fn plain(message: &str) -> String {
    let escaped = |most: usize| {
        let message = content::clipped(message, most - 1).replace('{', "{{").replace('}', "}}");
        match message.contains("](") {
            true => message.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]"),
            false => message,
        }
    };
    // Escaping can double the length.
    Some(escaped(LONGEST_TEXT))
        .filter(|it| it.chars().count() <= LONGEST_TEXT)
        .unwrap_or_else(|| escaped(LONGEST_TEXT / 2))
}
