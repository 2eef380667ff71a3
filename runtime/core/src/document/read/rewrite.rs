//! Reads a document token by token: holds it to the limits, checks that its tags match, and writes
//! it out without its DOCTYPE and with all that the DTDs supply.

use foldhash::{HashMap, HashSet};

use super::Prolog;
use super::entities::{Entities, Within};
use super::markup::{Scanner, Token, found};
use super::references::Reference;
use super::tags::Defaults;
use super::text::{Input, Output, Rewritten};
use crate::base::characters::is_space;
use crate::base::stack::with_stack;
use crate::input::{Lines, ParseError, shown};

/// The result borrows `source` if nothing had to change.
pub(super) fn rewrite<'t>(
    source: &'t str,
    prolog: &Prolog,
    entities: Entities<'_>,
) -> Result<Rewritten<'t>, ParseError> {
    let mut rewriter = Rewriter {
        entities,
        output: Output::default(),
        defaults: HashMap::default(),
        depth: 0,
        prefixes: HashSet::default(),
        declared: Vec::new(),
    };
    let mut input = Input { text: source, reference: None, done: 0 };
    rewriter.document(&mut input, prolog)?;
    Ok(rewriter.output.finish(input))
}

pub(super) struct Rewriter<'d> {
    pub entities: Entities<'d>,
    pub output: Output,
    /// For each element that has been met.
    pub defaults: HashMap<String, Defaults<'d>>,
    /// How many elements are open, in all entities together.
    depth: usize,
    /// The names of the namespace declarations in force, and the same in the order of their coming.
    pub prefixes: HashSet<String>,
    pub declared: Vec<String>,
}

struct OpenElement<'t> {
    name: &'t str,
    start: usize,
    /// The length of [`Rewriter::declared`] before it.
    declared: usize,
}

impl Rewriter<'_> {
    fn document(&mut self, input: &mut Input<'_>, prolog: &Prolog) -> Result<(), ParseError> {
        if prolog.declaration.confuses_roxmltree {
            self.output.replace(input, 0..prolog.declaration.end, "");
        }
        let mut scanner = Scanner::new(input.text, prolog.declaration.end);
        let mut root = None;
        loop {
            scanner.skip_spaces();
            let start = scanner.at;
            let message = match (scanner.token()?, root, &prolog.doctype) {
                (None, Some(_), _) => return Ok(()),
                (Some(Token::Aside), ..) => continue,
                (Some(Token::Doctype), _, Some((own_start, parsed))) if *own_start == start => {
                    self.output.replace(input, start..parsed.end, "");
                    scanner.at = parsed.end;
                    continue;
                }
                (Some(Token::StartTag(name)), None, _) => {
                    root = Some(name);
                    scanner.at = start;
                    self.entities.foresee(input.text, start)?;
                    self.content(input, &mut scanner)?;
                    continue;
                }
                (None, None, _) => {
                    "the file ends before its first element, so it seems cut off: get it again"
                        .to_owned()
                }
                (Some(Token::Doctype), ..) => MISPLACED_DOCTYPE.to_owned(),
                (Some(Token::StartTag(name)), Some(root), _) => format!(
                    "`<{}>` comes after the end of `<{}>`, but a document has only one root \
                     element. Put one element around them all, or give each a file of its own",
                    shown(name),
                    shown(root)
                ),
                (Some(Token::EndTag(name)), ..) => unopened(name),
                _ => format!(
                    "text stands outside the root element, starting with {}: remove it",
                    found(&input.text[start..])
                ),
            };
            return Err(ParseError::malformed(
                start.min(input.text.trim_end_matches(is_space).len()),
                message,
            ));
        }
    }

    /// Reads the root element of the document, or the whole of an entity.
    fn content<'t>(
        &mut self,
        input: &mut Input<'t>,
        scanner: &mut Scanner<'t>,
    ) -> Result<(), ParseError> {
        let mut open: Vec<OpenElement<'t>> = Vec::new();
        loop {
            let start = scanner.at;
            match scanner.token()? {
                None => return open.last().map_or(Ok(()), |it| Err(unclosed(it, input))),
                Some(Token::Text(text)) => self.line_ends(input, start, text, "&#13;"),
                Some(Token::Cdata(text)) => {
                    self.line_ends(input, start + "<![CDATA[".len(), text, "]]>&#13;<![CDATA[");
                }
                Some(Token::Aside | Token::Reference(Reference::Character(_))) => {}
                Some(Token::Reference(Reference::Entity(name))) => {
                    self.output.replace(input, start..scanner.at, "");
                    self.expand(name, start, input.place(start))?;
                }
                Some(Token::Doctype) => {
                    return Err(ParseError::malformed(start, MISPLACED_DOCTYPE));
                }
                Some(Token::StartTag(name)) => {
                    if self.depth >= self.entities.limits().depth {
                        return Err(self.entities.limits().too_deep("elements", start));
                    }
                    let element = OpenElement { name, start, declared: self.declared.len() };
                    self.depth += 1;
                    match self.start_tag(input, scanner, name, start)? {
                        true => self.close(&element),
                        false => open.push(element),
                    }
                }
                Some(Token::EndTag(name)) => match open.pop() {
                    Some(element) if element.name == name => self.close(&element),
                    Some(element) => return Err(mismatched(name, start, &element, &open, input)),
                    None => return Err(ParseError::malformed(start, unopened(name))),
                },
            }
            if self.depth == 0 {
                return Ok(());
            }
        }
    }

    fn close(&mut self, element: &OpenElement<'_>) {
        self.depth -= 1;
        for name in self.declared.drain(element.declared..) {
            self.prefixes.remove(&name);
        }
    }

    /// `reference` is the offset in the document that stands for `start`.
    fn expand(&mut self, name: &str, start: usize, reference: usize) -> Result<(), ParseError> {
        let entity = self.entities.enter(name, Within::Content, start)?;
        let mut input =
            Input { text: &entity.text, reference: Some(reference), done: entity.start };
        self.output.separate(reference);
        let outcome =
            with_stack(|| self.content(&mut input, &mut Scanner::new(&entity.text, entity.start)));
        self.output.flush(&mut input);
        self.output.separate(reference);
        self.entities.leave(&entity, outcome, start)
    }

    /// In the document, a CR by itself is a line end. In an entity it came from a reference to that
    /// character, and stays as `kept`.
    fn line_ends(&mut self, input: &mut Input<'_>, start: usize, text: &str, kept: &str) {
        for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
            let range = start + at..start + at + 1;
            if input.reference.is_some() {
                self.output.replace(input, range, kept);
            } else if !text[at..].starts_with("\r\n") {
                self.output.replace(input, range, "\n");
            }
        }
    }
}

const MISPLACED_DOCTYPE: &str =
    "a document can have only one DOCTYPE, before its first element: move or remove this one";

fn unopened(name: &str) -> String {
    format!(
        "`</{}>` ends an element that is not open: remove it, or add its start tag",
        shown(name)
    )
}

fn unclosed(element: &OpenElement<'_>, input: &Input<'_>) -> ParseError {
    let name = shown(element.name);
    if input.reference.is_some() {
        let message =
            format!("`<{name}>` must end in the entity that it starts in: add `</{name}>`");
        return ParseError::malformed(element.start, message);
    }
    let line = Lines::new(input.text).line(element.start);
    let message = format!(
        "the file ends while `<{name}>` of line {line} is still open, so it seems cut off. \
         Get it again, or add `</{name}>`"
    );
    ParseError::malformed(input.text.trim_end_matches(is_space).len(), message)
}

fn mismatched(
    name: &str,
    start: usize,
    element: &OpenElement<'_>,
    outer: &[OpenElement<'_>],
    input: &Input<'_>,
) -> ParseError {
    let (written, wanted) = (shown(name), shown(element.name));
    let help = if name.to_lowercase() == element.name.to_lowercase() {
        format!("Capital and small letters differ: write `</{wanted}>`")
    } else if outer.iter().any(|it| it.name == name) {
        format!("Add `</{wanted}>` before it, or write `<{wanted}/>` if that element is empty")
    } else {
        format!("Write `</{wanted}>`, or add the start tag `<{written}>`")
    };
    let line = Lines::new(input.text).line(element.start);
    let fault = format!("the end tag `</{written}>` does not match `<{wanted}>` of line {line}");
    ParseError::malformed(start, format!("{fault}. {help}"))
}
