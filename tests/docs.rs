//! Runs what the README and the pages of `docs/` show. Each page is played from top to bottom in a
//! folder of its own, which starts with a copy of `examples/`. A code block's heading says what
//! happens to it:
//!
//! - `xml order.xml`, in any language: it is saved under that name; with `append`, added to it.
//!   Under `examples/`, the file must hold the block already.
//! - `chk`, with or without a name: it is also compiled and run, and must accept the page's first
//!   XML file, unless a `console` block follows it. With `wrong`, it must not compile.
//! - `console`: each checkxml command after a `$` is run, and must print what stands below it.
//!
//! `INSTA_UPDATE=always` writes the real outputs into the pages.

use std::fs;
use std::ops::Range;
use std::path::Path;

use regex::Regex;

use crate::examples::{files, is_updating};
use crate::fixture::{Answer, CHECKXML, Fixture, workspace};

const REFERENCE: &str = "docs/language.md";

#[test]
fn every_page_shows_what_really_happens() {
    let root = workspace();
    let pages = files(&root.join("docs"), &["md"]).into_iter();
    for page in pages.chain([root.join("README.md"), root.join("examples/README.md")]) {
        let shown = read(&page);
        let real = Reader::new(&page).play(&shown);
        if is_updating() {
            fs::write(&page, real).unwrap();
        } else if let Some((line, (shown, real))) =
            (1..).zip(shown.lines().zip(real.lines())).find(|(_, (shown, real))| shown != real)
        {
            panic!("{}:{line} shows\n{shown}\nbut checkxml prints\n{real}", page.display());
        }
    }
}

#[test]
fn every_example_in_the_references_tables_is_true() {
    let page = workspace().join(REFERENCE);
    let (text, mut reader) = (read(&page), Reader::new(&page));
    reader.play(&text);
    let examples: Vec<&str> = example_rows(&text).map(|(_, example)| example).collect();
    // Each is denied, since only a finding proves that a check ran.
    let denials: String = examples.iter().map(|it| format!("CHECK NOT ({it})\n")).collect();
    reader.fixture.write(
        "tables.chk",
        denials + r#"USE geo USE checksum USE ids USE dtd SCHEMA "order.dtd""#,
    );
    let answer = reader.fixture.run("check tables.chk order.xml --format json");
    assert_eq!(answer.code, 1, "{}", answer.err);
    let report = &answer.documents()[0];
    let findings = report["findings"].as_array().unwrap();
    assert!(examples.len() > checkxml_core::catalogue::functions().len());
    for (line, example) in (1..).zip(&examples) {
        let finding = findings.iter().find(|finding| finding["rule_line"] == line);
        assert!(finding.is_some_and(|it| it["kind"] == "check"), "{example}: {finding:?}");
    }
}

#[test]
fn every_function_is_in_the_reference_with_an_example() {
    let mut headings: Vec<String> =
        checkxml_core::catalogue::functions().iter().map(|function| function.heading()).collect();
    let public = Regex::new(r"(?m)^DEFINITION ([^_].*\))").unwrap();
    for library in files(&workspace().join("compiler/core/src/libraries"), &["chk"]) {
        let name = library.file_stem().unwrap().display();
        let source = read(&library);
        headings.extend(public.captures_iter(&source).map(|it| format!("{name}.{}", &it[1])));
    }
    let text = read(&workspace().join(REFERENCE));
    for heading in headings {
        let call = heading.split_inclusive('(').next().unwrap();
        let documents = |(row, example): (&str, &str)| {
            row.contains(&format!("`{heading}`")) && example.contains(call)
        };
        assert!(example_rows(&text).any(documents), "{REFERENCE} lacks a row for `{heading}`");
    }
}

#[test]
fn the_reference_lists_the_reserved_words() {
    let grammar = read(&workspace().join("compiler/core/src/syntax/chk.pest"));
    let text = read(&workspace().join(REFERENCE));
    let paragraph = text.split("\n\n").find(|it| it.starts_with("These words are reserved"));
    let listed: Vec<&str> = paragraph.unwrap().split('`').skip(1).step_by(2).collect();
    let words = grammar.split('"').filter(|it| it.bytes().all(|byte| byte.is_ascii_uppercase()));
    let mut reserved: Vec<&str> =
        words.filter(|it| checkxml_core::syntax::is_keyword(it)).collect();
    reserved.sort_unstable();
    reserved.dedup();
    assert_eq!(listed, reserved);
}

/// The rows of the tables whose last column is "Example", each with the code in that column.
fn example_rows(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let tables = page.split("\n\n").filter(|table| table.contains("| Example |\n|---"));
    tables.flat_map(|table| table.lines().skip(2)).map(|row| {
        let (rest, example) = row.rsplit_once("| `").expect("an example in each row");
        (rest, example.trim_end_matches("` |"))
    })
}

struct Block<'p> {
    heading: Vec<&'p str>,
    body: &'p str,
    place: Range<usize>,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let fenced = Regex::new(r"(?ms)^```([^\n]*)\n(.*?)^```$").unwrap();
    let parts = fenced.captures_iter(page).map(|it| (it.get(1).unwrap(), it.get(2).unwrap()));
    parts
        .map(|(heading, body)| Block {
            heading: heading.as_str().split(' ').collect(),
            body: body.as_str(),
            place: body.range(),
        })
        .collect()
}

/// Someone who does all that a page says.
struct Reader {
    page: String,
    fixture: Fixture,
    document: Option<String>,
}

impl Reader {
    fn new(page: &Path) -> Self {
        let fixture = Fixture::new();
        copy_folder(&workspace().join("examples"), &fixture.path("examples"));
        Self { page: page.display().to_string(), fixture, document: None }
    }

    /// The page, with the outputs that its commands really have.
    fn play(&mut self, page: &str) -> String {
        let (blocks, mut real, mut copied) = (blocks(page), String::new(), 0);
        for (index, block) in blocks.iter().enumerate() {
            match block.heading[..] {
                ["console"] => {
                    real += &page[copied..block.place.start];
                    real += &self.console(block.body);
                    copied = block.place.end;
                }
                ["chk", ..] => {
                    let name = block.heading.get(1).unwrap_or(&"rules.chk");
                    let run_below =
                        blocks.get(index + 1).is_some_and(|it| it.heading == ["console"]);
                    self.save(name, block);
                    self.try_rules(name, block, run_below);
                }
                [language, name, ..] => {
                    self.save(name, block);
                    if language == "xml" {
                        self.document.get_or_insert_with(|| name.to_owned());
                    }
                }
                _ => {}
            }
        }
        real + &page[copied..]
    }

    fn save(&self, name: &str, block: &Block<'_>) {
        if name.starts_with("examples/") {
            assert!(
                read(&self.fixture.path(name)).contains(block.body),
                "{} misquotes {name}",
                self.page
            );
        } else if block.heading.contains(&"append") {
            self.fixture.write(name, self.fixture.read(name) + "\n" + block.body);
        } else {
            self.fixture.write(name, block.body);
        }
    }

    fn try_rules(&self, name: &str, block: &Block<'_>, run_below: bool) {
        self.fixture.write("any.xml", "<any/>");
        let output = self.checkxml(&["check", name, self.document.as_deref().unwrap_or("any.xml")]);
        let exits = if block.heading.contains(&"wrong") {
            2..=2
        } else if run_below || self.document.is_none() || block.heading.contains(&"append") {
            0..=1
        } else {
            0..=0
        };
        assert!(
            exits.contains(&output.code),
            "{}:\n{}\n{}",
            self.page,
            block.body,
            printed(&output)
        );
        let is_clean = self.page.ends_with("lint.md") || !output.err.contains("warning[");
        assert!(is_clean, "{}:\n{}", self.page, output.err);
    }

    /// A `console` block with real outputs. What other programs print is left as it is.
    fn console(&self, shown: &str) -> String {
        let (mut real, mut is_ours) = (String::new(), false);
        for line in shown.split_inclusive('\n') {
            if let Some(command) = line.strip_prefix("$ ") {
                let output = self.run(&command.replace("cargo run -q --", "checkxml"));
                is_ours = output.is_some();
                real += line;
                real += &output.unwrap_or_default();
            } else if !is_ours {
                real += line;
            }
        }
        real
    }

    fn run(&self, command: &str) -> Option<String> {
        let word = Regex::new(r#""([^"]*)"|'([^']*)'|(\S+)"#).unwrap();
        let words: Vec<&str> =
            word.captures_iter(command).map(|it| it.extract::<1>().1[0]).collect();
        let output = match words[..] {
            ["checkxml", "build", ..] => {
                // Its progress depends on what the cache holds, so the pages leave it out.
                let output = self.checkxml(&words[1..]);
                assert_eq!(output.code, 0, "{}: {command}{}", self.page, output.err);
                return Some(String::new());
            }
            ["checkxml", ..] => self.checkxml(&words[1..]),
            [program, ..] if program.starts_with("./") => {
                Answer::of(self.fixture.command(self.fixture.path(program)).args(&words[1..]))
            }
            _ => return None,
        };
        Some(printed(&output))
    }

    fn checkxml(&self, arguments: &[&str]) -> Answer {
        Answer::of(self.fixture.command(CHECKXML).args(arguments))
    }
}

fn printed(output: &Answer) -> String {
    let text = format!("{}{}", output.out, output.err);
    text.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn read(path: &Path) -> String {
    let text = fs::read_to_string(path);
    text.unwrap_or_else(|error| panic!("{}: {error}", path.display())).replace("\r\n", "\n")
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).expect("a scratch folder");
    for entry in fs::read_dir(from).expect("a folder").flatten() {
        let (source, target) = (entry.path(), to.join(entry.file_name()));
        if source.is_dir() {
            copy_folder(&source, &target);
        } else {
            fs::copy(source, target).expect("a copy");
        }
    }
}
