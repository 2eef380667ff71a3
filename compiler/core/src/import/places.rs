//! Which place in the schema each part of the imported rules comes from.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use checkxml_runtime_core::outline::schematron::{Element, Schema};

use crate::source::{Span, Word};

const INDENT: &str = "    ";

/// Rules that are being written. Blocks are indented; long lines are left to the formatter.
#[derive(Default)]
pub(super) struct Draft {
    text: String,
    /// Where each part starts in `text`, and its origin.
    marks: Vec<(usize, Span)>,
    /// Where each variable of the schema is declared in `text`, and its name in the schema.
    variables: Vec<(usize, Word)>,
    /// Where each top-level declaration starts, and its name. It ends where the next one starts.
    declarations: Vec<(usize, String)>,
    /// Where the statement for each rule and assertion starts.
    statements: Vec<(usize, Element)>,
    pub schema: Option<Schema>,
    /// How many blocks are open.
    depth: usize,
    pub is_partial: bool,
}

impl Draft {
    /// What is written next comes from `origin`.
    pub fn mark(&mut self, origin: Span) -> &mut Self {
        self.marks.push((self.text.len(), origin));
        self
    }

    pub fn push(&mut self, text: &str) -> &mut Self {
        if self.text.ends_with('\n') && !text.trim().is_empty() {
            self.text.push_str(&INDENT.repeat(self.depth));
        }
        self.text.push_str(text);
        self
    }

    /// Writes the `name` that the rules have for the schema's variable `written`.
    pub fn variable(&mut self, name: &str, written: &Word) -> &mut Self {
        self.push(name);
        self.variables.push((self.text.len() - name.len(), written.clone()));
        self
    }

    /// The statement that is written next, at the start of a line, stands for `element`.
    pub fn statement(&mut self, element: Element) -> &mut Self {
        self.statements.push((self.text.len() + INDENT.len() * self.depth, element));
        self
    }

    pub fn open(&mut self, heading: &str) -> &mut Self {
        self.push(heading).line(" {").depth += 1;
        self
    }

    /// Ends a block, but not its last line.
    pub fn close(&mut self) -> &mut Self {
        self.depth = self.depth.saturating_sub(1);
        self.push("}")
    }

    pub fn line(&mut self, text: &str) -> &mut Self {
        self.push(text).push("\n")
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// What is written next declares `name`.
    pub fn declares(&mut self, name: &str) -> &mut Self {
        self.declarations.push((self.text.len(), name.to_owned()));
        self
    }

    /// Each declaration's name and place in the text.
    fn ranges(&self) -> Vec<(&str, Range<usize>)> {
        let ends = self.declarations.iter().skip(1).map(|it| it.0).chain([self.text.len()]);
        self.declarations
            .iter()
            .zip(ends)
            .map(|((start, name), end)| (&**name, *start..end))
            .collect()
    }

    pub fn declared(&self) -> HashSet<&str> {
        self.declarations.iter().map(|it| &*it.1).collect()
    }

    /// The declarations called `names`, and those that may name them, directly or not.
    pub fn users_of(&self, mut names: HashSet<String>) -> HashSet<String> {
        let mut others = if names.is_empty() { Vec::new() } else { self.ranges() };
        loop {
            let uses = |(_, range): &mut (&str, Range<usize>)| {
                words(&self.text[range.clone()]).any(|it| names.contains(it))
            };
            let users = Vec::from_iter(others.extract_if(.., uses).map(|it| it.0.to_owned()));
            if users.is_empty() {
                return names;
            }
            names.extend(users);
        }
    }

    /// Only the declarations that `is_needed` picks by their name and text, and those that they or
    /// `users` may name.
    pub fn pruned(self, users: &str, is_needed: impl Fn(&str, &str) -> bool) -> Self {
        let ranges = self.ranges();
        let text = |index: &usize| &self.text[ranges[*index].1.clone()];
        let mut unused: HashMap<&str, Vec<usize>> = HashMap::new();
        for (index, (name, _)) in ranges.iter().enumerate() {
            unused.entry(name).or_default().push(index);
        }
        let mut kept: HashSet<usize> =
            (0..ranges.len()).filter(|it| is_needed(ranges[*it].0, text(it))).collect();
        unused.retain(|_, indexes| indexes.iter().any(|it| !kept.contains(it)));
        let mut unread = Vec::from_iter(kept.iter().map(text).chain([users]));
        while let Some(user) = unread.pop().filter(|_| !unused.is_empty()) {
            let named = words(user).filter_map(|it| unused.remove(it)).flatten();
            unread.extend(named.filter(|it| kept.insert(*it)).map(|it| text(&it)));
        }
        let mut pruned = Self::default();
        for (_, (name, range)) in ranges.iter().enumerate().filter(|it| kept.contains(&it.0)) {
            pruned.declares(name);
            pruned.marks.extend(moved(&self.marks, range, pruned.text.len()));
            pruned.variables.extend(moved(&self.variables, range, pruned.text.len()));
            pruned.text.push_str(&self.text[range.clone()]);
        }
        pruned
    }

    /// A comment, wrapped to the width of a line.
    pub fn remark(&mut self, text: &str) {
        const WIDTH: usize = 92;
        let mut line = String::new();
        for word in text.split_whitespace() {
            if !line.is_empty() && line.len() + word.len() > WIDTH {
                self.push("//").line(&std::mem::take(&mut line));
            }
            line.extend([" ", word]);
        }
        if !line.is_empty() {
            self.push("//").line(&line);
        }
    }

    /// Adds `section` after an empty line.
    pub fn append(&mut self, section: Self) {
        self.text.push('\n');
        let start = self.text.len();
        self.marks.extend(section.marks.into_iter().map(|(at, origin)| (start + at, origin)));
        self.variables.extend(section.variables.into_iter().map(|(at, name)| (start + at, name)));
        self.statements.extend(section.statements.into_iter().map(|(at, it)| (start + at, it)));
        let declarations = section.declarations.into_iter();
        self.declarations.extend(declarations.map(|(at, name)| (start + at, name)));
        self.text.push_str(&section.text);
    }

    pub fn finish(self) -> (String, Places) {
        let Self { text, marks, variables, statements, schema, is_partial, .. } = self;
        let statements = statements.into_iter().collect();
        (
            text,
            Places {
                marks,
                variables: variables.into_iter().collect(),
                statements,
                schema,
                is_partial,
            },
        )
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_')
}

/// The entries whose offsets are in `range`, for a copy of that range which starts at `start`.
fn moved<T: Clone>(all: &[(usize, T)], range: &Range<usize>, start: usize) -> Vec<(usize, T)> {
    let [from, to] = [range.start, range.end].map(|end| all.partition_point(|(at, _)| *at < end));
    all[from..to].iter().map(|(at, it)| (start + at - range.start, it.clone())).collect()
}

#[derive(Default)]
pub struct Places {
    /// For each part of the rules in order: its offset, and its origin.
    marks: Vec<(usize, Span)>,
    /// The name of each variable of the schema, by the offset at which the rules declare it.
    pub variables: HashMap<usize, Word>,
    /// The rule or assertion that a statement stands for, by the statement's offset.
    pub statements: HashMap<usize, Element>,
    pub schema: Option<Schema>,
    /// Whether the rules are only those that one phase needs.
    pub is_partial: bool,
}

impl Places {
    /// The attribute or element that a part of the rules comes from. A place in the schema stays.
    pub fn origin(&self, span: Span) -> Span {
        if span.file != 0 {
            return span;
        }
        let before = &self.marks[..self.marks.partition_point(|(at, _)| *at <= span.start)];
        before.last().map_or(Span { file: 1, start: 0, end: 0 }, |(_, origin)| *origin)
    }
}
