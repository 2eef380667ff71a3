//! Cuts XML text into tags and the rest, and says in plain words where that cannot be done.

use std::ops::Range;

use memchr::{memchr, memchr2, memmem};

use super::references::{self, Reference};
use crate::base::characters::{continues_name, is_allowed, is_space, starts_name};
use crate::input::{ParseError, shown};

pub(super) struct Scanner<'t> {
    text: &'t str,
    pub at: usize,
}

pub(super) enum Token<'t> {
    /// Up to the next `<` or `&`.
    Text(&'t str),
    Reference(Reference<'t>),
    Cdata(&'t str),
    /// A comment or a processing instruction.
    Aside,
    /// Only the keyword.
    Doctype,
    /// Only `<name`: [`Scanner::tag_part`] gives the rest.
    StartTag(&'t str),
    EndTag(&'t str),
}

pub(super) enum TagPart<'t> {
    Attribute(Attribute<'t>),
    /// `>`, or `/>` if it is empty, at the offset `start`.
    End {
        start: usize,
        is_empty: bool,
    },
}

pub(super) struct Attribute<'t> {
    pub name: &'t str,
    /// As it is written.
    pub value: &'t str,
    /// From the name to the closing quote.
    pub range: Range<usize>,
}

impl Attribute<'_> {
    pub fn value_start(&self) -> usize {
        self.range.end - 1 - self.value.len()
    }
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, at: usize) -> Self {
        Self { text, at }
    }

    /// `None` at the end of the text.
    pub fn token(&mut self) -> Result<Option<Token<'t>>, ParseError> {
        let token = match self.rest().as_bytes() {
            [] => return Ok(None),
            [b'<'] => return Err(self.cut_off("a tag")),
            [b'<', b'/', ..] => self.end_tag()?,
            [b'<', b'?', ..] => self.instruction()?,
            [b'<', b'!', ..] => self.exclamation()?,
            [b'<', ..] => self.start_tag()?,
            [b'&', ..] if !self.rest().contains([';', '<', ' ', '\n']) => {
                return Err(self.cut_off("a reference"));
            }
            [b'&', ..] => {
                let (reference, end) = references::read(self.text, self.at)?;
                self.at = end;
                Token::Reference(reference)
            }
            _ => self.character_data()?,
        };
        Ok(Some(token))
    }

    fn character_data(&mut self) -> Result<Token<'t>, ParseError> {
        let rest = self.rest();
        let text = &rest[..memchr2(b'<', b'&', rest.as_bytes()).unwrap_or(rest.len())];
        if text.contains('>')
            && let Some(at) = text.find("]]>")
        {
            let message = "`]]>` ends no CDATA section here: in text, write it as `]]&gt;`";
            return Err(ParseError::malformed(self.at + at, message));
        }
        self.at += text.len();
        Ok(Token::Text(text))
    }

    fn start_tag(&mut self) -> Result<Token<'t>, ParseError> {
        self.at += 1;
        if !self.rest().starts_with(starts_name) {
            let message = format!(
                "this `<` starts no tag, as a name cannot start with {}. In text, write `<` as `&lt;`",
                found(self.rest())
            );
            return Err(ParseError::malformed(self.at - 1, message));
        }
        self.qualified_name().map(Token::StartTag)
    }

    /// The next part of the start tag of `element`.
    pub fn tag_part(&mut self, element: &str) -> Result<TagPart<'t>, ParseError> {
        let is_spaced = self.skip_spaces();
        let start = self.at;
        if self.take(">") || self.take("/>") {
            return Ok(TagPart::End { start, is_empty: self.at - start > 1 });
        }
        let rest = self.rest();
        if is_spaced && rest.starts_with(starts_name) {
            return self.attribute().map(TagPart::Attribute);
        }
        let element = shown(element);
        let follows_value = self.text[..start].ends_with(['"', '\'']);
        let message = match rest {
            "" | "/" => return Err(self.cut_off(&format!("the tag `<{element}`"))),
            _ if rest.starts_with('<') => format!(
                "the tag `<{element}` lacks its `>`. Add it, or if this is text, write `<` as `&lt;`"
            ),
            _ if follows_value => "a space or `>` must follow the value of an attribute. Add the \
                space, or if the quote belongs to the value, write it as `&quot;` or `&apos;`"
                .to_owned(),
            _ => format!(
                "the tag `<{element}` has {} where an attribute, `>` or `/>` must come: remove it",
                found(rest)
            ),
        };
        Err(ParseError::malformed(start, message))
    }

    pub fn attribute(&mut self) -> Result<Attribute<'t>, ParseError> {
        let start = self.at;
        let name = self.qualified_name()?;
        let faulty = |scanner: &Self, fault: &str| {
            let attribute = format!("the attribute `{}`", shown(name));
            match scanner.rest() {
                "" => scanner.cut_off(&attribute),
                _ => ParseError::malformed(scanner.at, format!("{attribute} {fault}")),
            }
        };
        self.skip_spaces();
        if !self.take("=") {
            return Err(faulty(self, "has no value: write it like name=\"value\""));
        }
        self.skip_spaces();
        let Some(quote @ (b'"' | b'\'')) = self.rest().bytes().next() else {
            return Err(faulty(
                self,
                "needs straight quotes around its value, like name=\"value\"",
            ));
        };
        self.at += 1;
        let rest = self.rest();
        let value = &rest[..memchr2(quote, b'<', rest.as_bytes()).unwrap_or(rest.len())];
        self.at += value.len();
        if self.rest().bytes().next() != Some(quote) {
            let fault = "has a `<` in its value. Write it as `&lt;`, or add the quote that is missing before it";
            return Err(faulty(self, fault));
        }
        self.at += 1;
        Ok(Attribute { name, value, range: start..self.at })
    }

    fn end_tag(&mut self) -> Result<Token<'t>, ParseError> {
        self.at += "</".len();
        let name = self.name();
        if !name.is_empty() {
            self.skip_spaces();
            if self.take(">") {
                return Ok(Token::EndTag(name));
            }
        }
        if self.rest().is_empty() {
            return Err(self.cut_off("an end tag"));
        }
        let message = format!("this end tag has {}: write it like `</name>`", found(self.rest()));
        Err(ParseError::malformed(self.at, message))
    }

    fn instruction(&mut self) -> Result<Token<'t>, ParseError> {
        let start = self.at;
        self.at += "<?".len();
        let target = self.name();
        let before = &self.text[..start];
        let is_parted = self.rest().starts_with(is_space)
            || "?>".starts_with(self.rest())
            || self.rest().starts_with("?>");
        let message = match target {
            "xml" if before.chars().all(is_space) && before.contains(['\n', '\r']) => {
                "a blank line stands before the XML declaration, which must be the very first \
                 thing in the file: remove all before `<?xml`"
            }
            "xml" if before.chars().all(is_space) => {
                "white space stands before the XML declaration, which must be the very first \
                 thing in the file: remove all before `<?xml`"
            }
            "xml" => {
                "an XML declaration can only be the very first thing in a file. Move it there, \
                 or if two documents were joined, give each a file of its own"
            }
            _ if target.eq_ignore_ascii_case("xml") => "`<?xml` must be written in small letters",
            _ if is_parted && target.starts_with(starts_name) && !target.contains(':')
                || self.rest().is_empty() =>
            {
                return self.until("?>", "a processing instruction", start).map(|_| Token::Aside);
            }
            _ => {
                "a name without a colon must follow `<?`, and then a space: write it like `<?name text?>`"
            }
        };
        Err(ParseError::malformed(start, message))
    }

    fn exclamation(&mut self) -> Result<Token<'t>, ParseError> {
        let (start, rest) = (self.at, self.rest());
        if self.take("<![CDATA[") {
            return self.until("]]>", "a CDATA section", start).map(Token::Cdata);
        }
        if self.take("<!DOCTYPE") {
            return Ok(Token::Doctype);
        }
        if self.take("<!--") {
            let comment = self.until("-->", "a comment", start)?;
            let hyphens = comment.find("--").or(comment.strip_suffix('-').map(str::len));
            let message = "a comment cannot hold `--`: put a space between the hyphens";
            return hyphens.map_or(Ok(Token::Aside), |at| {
                Err(ParseError::malformed(start + "<!--".len() + at, message))
            });
        }
        if ["<![CDATA[", "<!DOCTYPE", "<!--"].iter().any(|opening| opening.starts_with(rest)) {
            return Err(self.cut_off("a tag"));
        }
        let is_dtd = ["<!ELEMENT", "<!ATTLIST", "<!ENTITY", "<!NOTATION"]
            .iter()
            .any(|it| rest.starts_with(it));
        let message = match is_dtd {
            true => {
                "this declaration belongs in a DTD: move it between the `[` and `]` of a DOCTYPE"
            }
            false => "`<!` can only start `<!--`, `<![CDATA[` or `<!DOCTYPE`, written just so",
        };
        Err(ParseError::malformed(start, message))
    }

    /// The content of `what`, which opened at `start`.
    fn until(&mut self, closing: &str, what: &str, start: usize) -> Result<&'t str, ParseError> {
        let rest = self.rest();
        let length = memmem::find(rest.as_bytes(), closing.as_bytes()).ok_or_else(|| {
            let help = format!("Add `{closing}`, or if the file was cut off, get it again");
            ParseError::malformed(start, format!("{what} starts here and never ends. {help}"))
        })?;
        self.at += length + closing.len();
        Ok(&rest[..length])
    }

    fn qualified_name(&mut self) -> Result<&'t str, ParseError> {
        let (start, name) = (self.at, self.name());
        let Some(colon) = memchr(b':', name.as_bytes()) else { return Ok(name) };
        let local = &name[colon + 1..];
        if colon > 0 && local.starts_with(starts_name) && !local.contains(':')
            || self.rest().is_empty()
        {
            return Ok(name);
        }
        let help = "a colon can only stand between a namespace prefix and a name, like `p:name`";
        Err(ParseError::malformed(start, format!("`{}` is not a name: {help}", shown(name))))
    }

    fn name(&mut self) -> &'t str {
        let rest = self.rest();
        let name = &rest[..rest.find(|it| !continues_name(it)).unwrap_or(rest.len())];
        self.at += name.len();
        name
    }

    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn take(&mut self, word: &str) -> bool {
        let is_there = self.rest().starts_with(word);
        self.at += if is_there { word.len() } else { 0 };
        is_there
    }

    /// Whether there were any.
    pub fn skip_spaces(&mut self) -> bool {
        let count = self.rest().bytes().take_while(|byte| is_space(char::from(*byte))).count();
        self.at += count;
        count > 0
    }

    pub fn cut_off(&self, inside: &str) -> ParseError {
        let message = format!(
            "the text ends in the middle of {inside}, so the file seems cut off: get it again"
        );
        ParseError::malformed(self.text.trim_end_matches(is_space).len(), message)
    }
}

/// The first character of `rest`, in words.
pub(super) fn found(rest: &str) -> String {
    match rest.chars().next() {
        None => "nothing".to_owned(),
        Some(' ' | '\t') => "a space".to_owned(),
        Some('\n' | '\r') => "a line break".to_owned(),
        Some('\u{A0}') => "a no-break space".to_owned(),
        Some(other) if other.is_control() || other.is_whitespace() || !is_allowed(other) => {
            format!("the invisible character {}", shown(&format!("U+{:04X}", u32::from(other))))
        }
        Some(other) => format!("`{}`", shown(&other.to_string())),
    }
}
