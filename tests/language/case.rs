//! Reading a case file, and putting a report in the short form of its snapshot.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Output;

use serde_json::Value;
use tempfile::TempDir;

use crate::examples::files;

#[derive(Clone)]
pub struct Case {
    pub name: String,
    /// `None` for a case that a test makes up. Its runs state what they expect.
    pub snapshot: Option<PathBuf>,
    in_both_versions: bool,
    files: Vec<(String, String)>,
    pub runs: Vec<Run>,
}

#[derive(Clone)]
pub struct Run {
    pub arguments: String,
    pub expected: String,
}

pub fn read_all(folder: &Path) -> Vec<Case> {
    let topics = fs::read_dir(folder).expect("a folder").map(|it| it.expect("a topic").path());
    let topics: BTreeSet<PathBuf> = topics.collect();
    let read = |path: PathBuf| {
        let text = fs::read_to_string(&path).expect("a case is UTF-8").replace("\r\n", "\n");
        let name = path.strip_prefix(folder).expect("it is in the folder").with_extension("");
        let case = Case::new(&name.to_string_lossy().replace('\\', "/"), &text);
        let is_bare = case.runs.iter().all(|run| run.expected.trim().is_empty());
        assert!(is_bare, "{path:?} has text below a run: answers belong in the snapshot");
        Case { snapshot: Some(path.with_extension("snap")), ..case }
    };
    topics.iter().flat_map(|topic| files(topic, &["case"])).map(read).collect()
}

impl Case {
    pub fn new(name: &str, text: &str) -> Self {
        assert!(text.contains("\n--- $"), "{name} runs nothing");
        let (mut files, mut runs) = (Vec::new(), Vec::new());
        for section in text.strip_suffix('\n').unwrap_or(text).split("\n--- ").skip(1) {
            let section = format!("{section}\n");
            let (title, body) = section.split_once('\n').expect("it ends a line");
            if let Some(arguments) = title.strip_prefix('$') {
                runs.push(Run {
                    arguments: arguments.trim().to_owned(),
                    expected: body.to_owned(),
                });
            } else {
                assert!(runs.is_empty(), "{name} has the file {title} after a run");
                files.push((title.to_owned(), body.to_owned()));
            }
        }
        let in_both_versions =
            text.lines().next().is_some_and(|it| it.ends_with("In both versions."));
        Self { name: name.to_owned(), snapshot: None, in_both_versions, files, runs }
    }

    /// If its description says so, the same case once more, with `XPATH 2` at the end of its rules.
    pub fn in_version_two(&self) -> Option<Self> {
        let mut files = self.files.clone();
        files[0].1.push_str("XPATH 2\n");
        let name = format!("{}-in-version-two", self.name);
        self.in_both_versions.then(|| Self { name, files, ..self.clone() })
    }

    pub fn rules(&self) -> &str {
        &self.files[0].0
    }

    pub fn unpack(&self) -> TempDir {
        let folder = TempDir::new().expect("there is a place for temporary files");
        for (name, text) in &self.files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().expect("it is in a folder")).expect("it can be made");
            fs::write(path, text).expect("it can be written");
        }
        folder
    }
}

impl Run {
    pub fn has_format(&self) -> bool {
        self.arguments.contains("--format")
    }

    /// `output` as a snapshot holds it.
    pub fn digest(&self, output: &Output) -> String {
        let [out, error] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        let text = match output.status.code() {
            Some(0 | 1) if self.has_format() => out.into_owned(),
            Some(0 | 1) => out.lines().map(document).collect(),
            _ => format!("{out}{error}"),
        };
        let code = output.status.code().map_or("by a signal".to_owned(), |code| code.to_string());
        format!("{text}exit {code}\n")
    }
}

/// A document's line of the JSON report, as one line for each finding.
fn document(line: &str) -> String {
    let report: Value = serde_json::from_str(line).expect("the report is JSON");
    let (file, findings) =
        (plain(&report["file"]), report["findings"].as_array().expect("it has findings"));
    let verdict = if report["valid"] == true { "valid" } else { "invalid" };
    findings.iter().fold(format!("{file} is {verdict}\n"), |text, it| text + &finding(it))
}

fn finding(finding: &Value) -> String {
    let part = |field: &str, before: &str| match &finding[field] {
        Value::Null => String::new(),
        Value::String(usual) if field == "severity" && usual == "error" => String::new(),
        value => format!("{before}{}", plain(value)),
    };
    let parts = [
        ("line", " "),
        ("column", ":"),
        ("kind", " "),
        ("severity", " "),
        ("rule", " "),
        ("rule_line", " at "),
        ("iteration", " pass "),
        ("message", ": "),
    ];
    let heading: String = parts.into_iter().map(|(field, before)| part(field, before)).collect();
    let values = finding["values"].as_object().into_iter().flatten();
    values.fold(format!(" {heading}\n"), |text, (name, value)| {
        format!("{text}      {name} = {}\n", plain(value))
    })
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.replace('\n', "\\n"))
}
