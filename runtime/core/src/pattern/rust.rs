//! Parses the dialect of the regex crate, with back-references and look-around added.
//!
//! regex-syntax refuses those two, but says exactly where they stand. So each is replaced by a
//! marker, which is a group with a telling name, and the pattern is parsed again.

use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::{Capture, Class, ClassUnicode, Hir, HirKind};
use regex_syntax::{Error, ParserBuilder};

use super::PatternError;
use super::tree::{Anchor, LookAround, Node, NodeId, Repeat, Tree, UNBOUNDED};
use super::xsd::group_number;

const MARKER: &str = "__checkxml";
/// What the marker of a back-reference holds. The flag `i` turns its letters into classes, and
/// between brackets it is an error.
const PROBE: &str = "z-a";
/// Each marker costs another parse.
pub const MOST_MARKERS: usize = 200;

/// What a marker stands for.
enum Marker {
    /// With all the digits that follow the backslash.
    BackReference(String),
    LookAround(LookAround),
}

pub fn parse_whole_text(pattern: &str) -> Result<Tree, PatternError> {
    let tree = parse(pattern, ParserBuilder::new().dot_matches_new_line(true))?;
    let root = tree.root();
    Ok(tree.anchored(root))
}

pub fn parse(pattern: &str, options: &ParserBuilder) -> Result<Tree, PatternError> {
    let (mut pattern, mut markers) = (pattern.to_owned(), Vec::new());
    let hir = loop {
        let error = match options.build().parse(&pattern) {
            Ok(hir) => break hir,
            Err(Error::Parse(error)) => error,
            Err(Error::Translate(error)) => {
                return Err(PatternError::Rust(error.kind().to_string()));
            }
            Err(error) => return Err(PatternError::Rust(error.to_string())),
        };
        let mut span = error.span().start.offset..error.span().end.offset;
        let mut replacement = format!("(?<{MARKER}{}>", markers.len());
        let written = &pattern[span.clone()];
        markers.push(match error.kind() {
            _ if markers.len() > MOST_MARKERS => return Err(PatternError::TooManyMarkers),
            ErrorKind::UnsupportedBackreference => {
                let digits = pattern[span.start + 1..].chars().take_while(char::is_ascii_digit);
                let digits = String::from_iter(digits);
                span.end = span.start + 1 + digits.len();
                replacement.extend([PROBE, ")"]);
                Marker::BackReference(digits)
            }
            ErrorKind::UnsupportedLookAround => Marker::LookAround(LookAround {
                is_behind: written.contains('<'),
                is_negated: written.ends_with('!'),
            }),
            ErrorKind::ClassRangeInvalid if written == PROBE && !markers.is_empty() => {
                return Err(PatternError::BackReferenceInBrackets);
            }
            ErrorKind::NestLimitExceeded(_) => return Err(PatternError::TooDeep),
            other => return Err(PatternError::Rust(other.to_string())),
        });
        pattern.replace_range(span, &replacement);
    };
    let mut converter = Converter { tree: Tree::new(), markers, passed: 0, open: Vec::new() };
    converter.node(&hir)?;
    Ok(converter.tree)
}

struct Converter {
    tree: Tree,
    markers: Vec<Marker>,
    /// How many markers stand before this place. regex-syntax has numbered them as groups.
    passed: usize,
    /// The groups around this place, the outermost first.
    open: Vec<usize>,
}

impl Converter {
    fn node(&mut self, hir: &Hir) -> Result<NodeId, PatternError> {
        let mut nodes = |all: &[Hir]| all.iter().map(|it| self.node(it)).collect::<Result<_, _>>();
        let node = match hir.kind() {
            HirKind::Empty => Node::Sequence(Vec::new()),
            HirKind::Concat(all) => Node::Sequence(nodes(all)?),
            HirKind::Alternation(all) => Node::Choice(nodes(all)?),
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                Node::Sequence(text.chars().map(|it| self.tree.character(it, false)).collect())
            }
            HirKind::Class(Class::Unicode(class)) => Node::Class(class.clone()),
            HirKind::Class(Class::Bytes(ascii)) => {
                Node::Class(ascii.to_unicode_class().unwrap_or_else(ClassUnicode::empty))
            }
            HirKind::Look(look) => Node::Anchor(Anchor::Plain(*look)),
            HirKind::Repetition(it) => {
                let max = it.max.map_or(UNBOUNDED, |max| max as usize);
                let repeat = Repeat { min: it.min as usize, max, is_greedy: it.greedy };
                Node::Repeat(repeat, self.node(&it.sub)?)
            }
            HirKind::Capture(capture) => self.group(capture)?,
        };
        Ok(self.tree.add(node))
    }

    fn group(&mut self, capture: &Capture) -> Result<Node, PatternError> {
        let name = capture.name.as_deref().and_then(|it| it.strip_prefix(MARKER)?.parse().ok());
        let Some(index) = name.filter(|index: &usize| *index < self.markers.len()) else {
            let number = (capture.index as usize).saturating_sub(self.passed).max(1);
            self.tree.parents.resize(self.tree.parents.len().max(number + 1), 0);
            self.tree.parents[number] = self.open.last().copied().unwrap_or(0);
            self.open.push(number);
            let inner = self.node(&capture.sub)?;
            self.open.pop();
            return Ok(Node::Group(number, inner));
        };
        self.passed = index + 1;
        let digits = match &self.markers[index] {
            Marker::LookAround(look) => {
                return Ok(Node::LookAround(*look, self.node(&capture.sub)?));
            }
            Marker::BackReference(digits) => digits,
        };
        let (group, length) = group_number(digits, self.tree.parents.len());
        if !(1..self.tree.parents.len()).contains(&group) || self.open.contains(&group) {
            return Err(PatternError::NoSuchGroup(group));
        }
        let ignores_case = !matches!(capture.sub.kind(), HirKind::Literal(_));
        let mut all = vec![self.tree.add(Node::BackReference { group, ignores_case })];
        all.extend(digits[length..].chars().map(|digit| self.tree.character(digit, false)));
        Ok(Node::Sequence(all))
    }
}
