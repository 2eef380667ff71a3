//! Chooses names that the rules accept. There, no name may hide another.

use std::collections::{HashMap, HashSet};

use crate::source::Sources;
use crate::syntax::is_keyword;
use crate::syntax::xpath::is_in_xml_name;

#[derive(Default)]
pub struct Names {
    /// All that follows a `$` in the schema. A `for` there would capture a new name that is among them.
    written: HashSet<String>,
    /// Those of them that a `/` follows.
    path_starts: HashSet<String>,
    top: HashSet<String>,
    /// The local names in scope, the innermost last.
    local: Vec<String>,
    ever_local: HashSet<String>,
    definitions: HashSet<String>,
    /// The last number that each top name or definition needed.
    numbers: HashMap<String, usize>,
}

/// Who thought of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    Schema,
    Import,
}

impl Names {
    pub fn new(sources: &Sources) -> Self {
        let after_dollars = sources.files.iter().flat_map(|file| file.text.split('$').skip(1));
        let mut names = Self::default();
        for text in after_dollars {
            let (name, rest) =
                text.split_at(text.find(|it| !is_in_xml_name(it)).unwrap_or(text.len()));
            names.written.insert(name.to_owned());
            names.path_starts.extend(rest.starts_with('/').then(|| name.to_owned()));
        }
        names
    }

    /// Whether some path of the schema may start at the variable `name`.
    pub fn starts_path(&self, name: &str) -> bool {
        self.path_starts.contains(name)
    }

    pub fn top(&mut self, wish: &str, author: Author) -> String {
        let is_free = |this: &Self, name: &str| {
            this.is_free(name, wish, author) && !this.ever_local.contains(name)
        };
        let name = self.numbered(wish, is_free);
        self.top.insert(name.clone());
        name
    }

    pub fn definition(&mut self, wish: &str) -> String {
        let name = self.numbered(wish, |this, name| !this.definitions.contains(name));
        self.definitions.insert(name.clone());
        name
    }

    pub fn local(&mut self, wish: &str, author: Author) -> String {
        let stem = stem(wish);
        let is_free =
            |name: &String| self.is_free(name, wish, author) && !self.local.contains(name);
        let name = (1..).map(|number| variant(&stem, number)).find(is_free).unwrap_or(stem);
        self.local.push(name.clone());
        self.ever_local.insert(name.clone());
        name
    }

    pub fn locals(&self) -> usize {
        self.local.len()
    }

    pub fn swap_locals(&mut self, others: Vec<String>) -> Vec<String> {
        std::mem::replace(&mut self.local, others)
    }

    pub fn keep_locals(&mut self, count: usize) {
        self.local.truncate(count);
    }

    fn is_free(&self, name: &str, wish: &str, author: Author) -> bool {
        let is_own = author == Author::Schema && name == wish;
        !self.top.contains(name) && (is_own || !self.written.contains(name))
    }

    fn numbered(&mut self, wish: &str, is_free: impl Fn(&Self, &str) -> bool) -> String {
        let stem = stem(wish);
        let mut numbers =
            [1].into_iter().chain(self.numbers.get(&stem).map_or(2, |last| last + 1)..);
        let number = numbers.find(|it| is_free(self, &variant(&stem, *it))).unwrap_or(1);
        let name = variant(&stem, number);
        self.numbers.insert(stem, number);
        name
    }
}

fn variant(stem: &str, number: usize) -> String {
    if number == 1 { stem.to_owned() } else { format!("{stem}_{number}") }
}

/// The nearest thing to `wish` that is a name both in the rules and in XPath.
fn stem(wish: &str) -> String {
    let is_kept = |it: char| it.is_ascii_alphanumeric() || (it.is_alphabetic() && it >= '\u{C0}');
    let name: String = wish.chars().map(|it| if is_kept(it) { it } else { '_' }).collect();
    // These three are keywords in any letter case when a name follows.
    let is_taken =
        is_keyword(&name) || ["not", "exists", "prev"].contains(&name.to_lowercase().as_str());
    match name.chars().next() {
        Some(first) if !first.is_numeric() && !is_taken => name,
        _ => format!("_{name}"),
    }
}

/// `InvoiceLine` and `invoice-line` are both `invoiceLine`. Of a long name, the last words are kept.
pub fn for_element(name: &str) -> String {
    const LONGEST: usize = 20;
    let mut words: Vec<String> = Vec::new();
    let mut previous = '-';
    for character in name.chars() {
        if character.is_alphanumeric() {
            let starts_word = !previous.is_alphanumeric()
                || (character.is_uppercase() && previous.is_lowercase());
            match words.last_mut().filter(|_| !starts_word) {
                Some(word) => word.extend(character.to_lowercase()),
                None => words.push(character.to_lowercase().collect()),
            }
        }
        previous = character;
    }
    let mut kept = words.pop().unwrap_or_else(|| "node".to_owned());
    while let Some(word) = words.pop().filter(|it| it.len() + kept.len() <= LONGEST) {
        let mut rest = kept.chars();
        kept = word
            .chars()
            .chain(rest.next().into_iter().flat_map(char::to_uppercase))
            .chain(rest)
            .collect();
    }
    kept
}
