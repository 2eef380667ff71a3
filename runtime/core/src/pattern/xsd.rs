//! Parses the regular expressions of XSD, and XPath's extension of them.

use regex_syntax::hir::{ClassUnicode, Look};

use super::tree::{Anchor, MAX_NESTING, Node, NodeId, Repeat, Tree, UNBOUNDED};
use super::{PatternError, classes};
use crate::base::characters::is_space;

/// The flags of XPath's functions.
#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub dot_matches_all: bool,
    pub is_multi_line: bool,
    pub ignores_case: bool,
    pub ignores_spaces: bool,
    pub is_literal: bool,
    /// Whether the pattern is in Java's dialect, which Saxon offers as `;j`, and once did as `!`.
    pub is_java: bool,
}

impl Flags {
    /// `None` if there is a letter that is no flag.
    pub fn parse(written: &str) -> Option<Self> {
        let (letters, saxons) = written.split_once(';').unwrap_or((written, ""));
        let are_known = letters.chars().all(|it| "smixq!".contains(it));
        (are_known && matches!(saxons, "" | "j")).then(|| Self {
            dot_matches_all: letters.contains('s'),
            is_multi_line: letters.contains('m'),
            ignores_case: letters.contains('i'),
            ignores_spaces: letters.contains('x'),
            is_literal: letters.contains('q'),
            is_java: letters.contains('!') || saxons == "j",
        })
    }
}

/// Of one atom, in a loose facet.
const MOST_REPEATS: usize = 4;

type Parsed<T> = Result<T, PatternError>;

pub fn parse_xpath(pattern: &str, flags: Flags) -> Parsed<Tree> {
    let mut tree = Tree::new();
    if flags.is_literal {
        let characters = pattern.chars().map(|it| tree.character(it, flags.ignores_case)).collect();
        tree.add(Node::Sequence(characters));
    } else {
        let rest = &if flags.ignores_spaces { without_spaces(pattern) } else { pattern.to_owned() };
        Parser { rest, tree: &mut tree, flags, is_xpath: true, is_loose: false, open: Vec::new() }
            .whole()?;
    }
    Ok(tree)
}

pub fn parse_facets<'p>(patterns: impl Iterator<Item = &'p str>, is_loose: bool) -> Parsed<Tree> {
    let (mut tree, flags) = (Tree::new(), Flags::default());
    let parse = |rest| {
        Parser { rest, tree: &mut tree, flags, is_xpath: false, is_loose, open: Vec::new() }.whole()
    };
    let alternatives = patterns.map(parse).collect::<Parsed<_>>()?;
    let choice = tree.add(Node::Choice(alternatives));
    Ok(tree.anchored(choice))
}

struct Parser<'p> {
    rest: &'p str,
    tree: &'p mut Tree,
    flags: Flags,
    is_xpath: bool,
    /// Whether a facet may have a bare `}`, a reluctant repeat, and a repeat of a repeat.
    is_loose: bool,
    /// The groups around this place, the outermost first. One that does not capture is `None`.
    open: Vec<Option<usize>>,
}

/// What an escape, or a character between brackets, stands for.
enum Member {
    Character(char),
    Class(ClassUnicode),
}

impl Parser<'_> {
    fn whole(&mut self) -> Parsed<NodeId> {
        let node = self.choice()?;
        if self.rest.is_empty() { Ok(node) } else { Err(PatternError::UnopenedGroup) }
    }

    fn choice(&mut self) -> Parsed<NodeId> {
        let mut branches = vec![self.branch()?];
        while self.eat("|") {
            branches.push(self.branch()?);
        }
        Ok(if let [only] = branches[..] { only } else { self.tree.add(Node::Choice(branches)) })
    }

    fn branch(&mut self) -> Parsed<NodeId> {
        let mut pieces = Vec::new();
        while let Some(first) = self.next_unless(['|', ')']) {
            let (mut piece, mut repeats) = (self.atom(first)?, 0);
            while let Some(repeat) = self.repeat()? {
                repeats += 1;
                if repeats > if self.is_loose { MOST_REPEATS } else { 1 } {
                    return Err(PatternError::RepeatedRepeat);
                }
                piece = self.tree.add(Node::Repeat(repeat, piece));
            }
            pieces.push(piece);
        }
        Ok(if let [only] = pieces[..] { only } else { self.tree.add(Node::Sequence(pieces)) })
    }

    fn atom(&mut self, first: char) -> Parsed<NodeId> {
        let Flags { dot_matches_all, is_multi_line, .. } = self.flags;
        let anchor =
            |line, text| Node::Anchor(if is_multi_line { line } else { Anchor::Plain(text) });
        let node = match first {
            '(' => return self.group(),
            '[' => Node::Class(self.brackets(self.open.len())?),
            '.' => Node::Class(classes::all_but(if dot_matches_all { "" } else { "\n\r" })),
            '^' if self.is_xpath => anchor(Anchor::LineStart, Look::Start),
            '$' if self.is_xpath => anchor(Anchor::LineEnd, Look::End),
            '\\' if self.is_xpath && self.rest.starts_with(|it| matches!(it, '1'..='9')) => {
                self.back_reference()?
            }
            '\\' => Node::Class(self.escape()?.into_class(self.flags)),
            '*' | '+' | '?' | '{' => return Err(PatternError::NothingToRepeat(first)),
            ']' => return Err(PatternError::UnescapedBracket(first)),
            '}' if !self.is_xpath && !self.is_loose => {
                return Err(PatternError::UnescapedBracket(first));
            }
            _ => Node::Class(Member::Character(first).into_class(self.flags)),
        };
        Ok(self.tree.add(node))
    }

    fn group(&mut self) -> Parsed<NodeId> {
        let captures = match self.eat("?") {
            true if !self.is_xpath => return Err(PatternError::GroupFlagInSchema),
            true if !self.eat(":") => return Err(PatternError::GroupFlagInPath),
            is_plain => self.is_xpath && !is_plain,
        };
        if self.open.len() >= MAX_NESTING {
            return Err(PatternError::TooDeep);
        }
        let number = captures.then_some(self.tree.parents.len());
        let parent = self.open.iter().rev().find_map(|it| *it).unwrap_or(0);
        self.tree.parents.extend(captures.then_some(parent));
        self.open.push(number);
        let inner = self.choice()?;
        self.open.pop();
        if !self.eat(")") {
            return Err(PatternError::UnclosedGroup);
        }
        Ok(number.map_or(inner, |number| self.tree.add(Node::Group(number, inner))))
    }

    fn back_reference(&mut self) -> Parsed<Node> {
        let (group, digits) = group_number(self.rest, self.tree.parents.len());
        self.rest = &self.rest[digits..];
        if group >= self.tree.parents.len() || self.open.contains(&Some(group)) {
            return Err(PatternError::NoSuchGroup(group));
        }
        Ok(Node::BackReference { group, ignores_case: self.flags.ignores_case })
    }

    fn repeat(&mut self) -> Parsed<Option<Repeat>> {
        let (min, max) = match () {
            () if self.eat("?") => (0, 1),
            () if self.eat("*") => (0, UNBOUNDED),
            () if self.eat("+") => (1, UNBOUNDED),
            () if self.eat("{") => self.counts().ok_or(PatternError::MalformedCount)?,
            () => return Ok(None),
        };
        let is_greedy = !((self.is_xpath || self.is_loose) && self.eat("?"));
        if min > max {
            return Err(PatternError::BackwardCount);
        }
        Ok(Some(Repeat { min, max, is_greedy }))
    }

    fn counts(&mut self) -> Option<(usize, usize)> {
        let (counts, rest) = self.rest.split_once('}')?;
        self.rest = rest;
        let count = |digits: &str| {
            let digits = if self.is_xpath { digits.trim() } else { digits };
            let is_number = !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit());
            is_number.then(|| digits.parse().unwrap_or(UNBOUNDED))
        };
        match counts.split_once(',').unwrap_or((counts, counts)) {
            (min, "") => Some((count(min)?, UNBOUNDED)),
            (min, max) => count(min).zip(count(max)),
        }
    }

    /// What follows a `[`, as far as its `]`.
    fn brackets(&mut self, depth: usize) -> Parsed<ClassUnicode> {
        if depth >= MAX_NESTING {
            return Err(PatternError::TooDeep);
        }
        let is_negated = self.eat("^");
        let mut class = self.range()?;
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            class.union(&self.range()?);
        }
        let mut class = classes::negated(class, is_negated);
        if self.eat("-[") {
            class.difference(&self.brackets(depth + 1)?);
        }
        if self.eat("]") { Ok(class) } else { Err(PatternError::SubtractionNotLast) }
    }

    /// One member of brackets, or a range. A hyphen that cannot make a range is itself.
    fn range(&mut self) -> Parsed<ClassUnicode> {
        let is_hyphen = self.rest.starts_with('-');
        let member = self.member()?;
        let is_last = ["-]", "-[", "--["].iter().any(|it| self.rest.starts_with(it));
        match member {
            Member::Character(first) if !is_hyphen && !is_last && self.eat("-") => {
                match self.member()? {
                    Member::Character(last) if first <= last => {
                        Ok(classes::range(first, last, self.flags.ignores_case))
                    }
                    Member::Character(last) => Err(PatternError::BackwardRange(first, last)),
                    Member::Class(_) => Err(PatternError::RangeToClass),
                }
            }
            member => Ok(member.into_class(self.flags)),
        }
    }

    fn member(&mut self) -> Parsed<Member> {
        match self.next_unless([]).ok_or(PatternError::UnclosedClass)? {
            '\\' => self.escape(),
            bracket @ ('[' | ']') => Err(PatternError::UnescapedBracket(bracket)),
            character => Ok(Member::Character(character)),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Parsed<Member> {
        Ok(match self.next_unless([]).ok_or(PatternError::TrailingBackslash)? {
            'n' => Member::Character('\n'),
            'r' => Member::Character('\r'),
            't' => Member::Character('\t'),
            '$' if self.is_xpath => Member::Character('$'),
            sign if r"\|.?*+(){}-[]^".contains(sign) => Member::Character(sign),
            letter @ ('p' | 'P') => {
                let braced = self.rest.strip_prefix('{').and_then(|it| it.split_once('}'));
                let (name, rest) = braced.ok_or(PatternError::MalformedCategory)?;
                self.rest = rest;
                Member::Class(classes::negated(classes::property(name)?, letter == 'P'))
            }
            letter => Member::Class(
                classes::escaped(letter)
                    .ok_or(PatternError::UnknownEscape { letter, is_xpath: self.is_xpath })?,
            ),
        })
    }

    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn next_unless<const N: usize>(&mut self, ends: [char; N]) -> Option<char> {
        let next = self.rest.chars().next().filter(|it| !ends.contains(it))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }
}

impl Member {
    /// The flag `i` has no bearing on a class such as `\p{Lu}`.
    fn into_class(self, flags: Flags) -> ClassUnicode {
        match self {
            Self::Character(it) => classes::range(it, it, flags.ignores_case),
            Self::Class(class) => class,
        }
    }
}

/// The group that the digits at the start of `text` name, and how many of them do. `\12` is group 1
/// and then a 2, unless it is one of the `groups` so far.
pub fn group_number(text: &str, groups: usize) -> (usize, usize) {
    let (mut number, mut length) = (0, 0);
    for digit in text.chars().map_while(|it| it.to_digit(10)) {
        let longer = number * 10 + digit as usize;
        if length > 0 && longer >= groups {
            break;
        }
        (number, length) = (longer, length + 1);
    }
    (number, length)
}

/// The flag `x` drops white space, but not between brackets.
fn without_spaces(pattern: &str) -> String {
    let (mut kept, mut depth, mut is_escaped) = (String::new(), 0_usize, false);
    for character in pattern.chars() {
        match character {
            _ if depth == 0 && is_space(character) => continue,
            '[' if !is_escaped => depth += 1,
            ']' if !is_escaped => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
        kept.push(character);
    }
    kept
}
