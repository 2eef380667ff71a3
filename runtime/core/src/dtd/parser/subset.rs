//! The DOCTYPE, its two subsets, and what stands between their declarations.

use super::entities::STEP_COST;
use super::grammar::{self, Pair, Rule};
use super::input::{Joined, Spot};
use super::spaces::NO_BREAK;
use super::{Parser, wording};
use crate::dtd::{Declaration, Doctype, Error, ErrorKind};

/// The longest declaration, without its quoted values.
const MAX_DECLARATION: usize = 1 << 20;

/// Declarations take far more time and memory for their length than text does.
const MARKUP_WEIGHT: usize = 8;

impl Parser<'_> {
    pub(super) fn doctype(&mut self, offset: usize) -> Result<(), Error> {
        let (text, start) = (self.frame.text.clone(), self.frame.at.plus(offset));
        let rest = text.get(offset..).unwrap_or_default();
        let head = self.matched(Rule::doctype, rest, |offset| start.plus(offset))?;
        let id = grammar::child(&head, Rule::external_id);
        let id = id.map(|id| self.file_id(&id, start.plus(id.as_span().start()))).transpose()?;
        let name = grammar::name(&head).to_owned();
        self.parsed.dtd.doctype = Some(Doctype { name, external_id: id.clone() });
        self.frame.at = start.plus(head.as_str().len());
        if grammar::child(&head, Rule::subset_start).is_some() {
            self.subset()?;
        }
        self.parsed.end = self.frame.at.offset;
        self.check_characters(&text[offset..self.parsed.end], start)?;

        let Some(id) = id else { return Ok(()) };
        self.parsed.self_contained = false;
        let Some((text, at)) = self.load(&id, 0, start)? else { return Ok(()) };
        (self.frame.text, self.frame.at) = (text, at);
        self.subset()
    }

    /// The given text as an external subset.
    pub(super) fn file(&mut self) -> Result<(), Error> {
        let text = self.frame.text.clone();
        self.frame.at.external = true;
        (self.parsed.end, self.parsed.self_contained) = (text.len(), false);
        self.frame.at = self.after_text_declaration(&text, self.frame.at)?;
        self.subset()
    }

    /// Reads to the end of the subset that is the only frame.
    fn subset(&mut self) -> Result<(), Error> {
        // Where each open INCLUDE section starts, and how many whole entities were open there.
        let mut sections: Vec<(Spot, usize)> = Vec::new();
        loop {
            let (text, from) = (self.frame.text.clone(), self.frame.at);
            let Some(item) = grammar::token(Rule::item, &text[from.offset..]) else {
                return Err(self.malformed(from, wording::stray(&text[from.offset..], from)));
            };
            let at = from.plus(item.as_span().start());
            self.frame.at = from.plus(item.as_span().end());
            self.count_step(at)?;
            let is_internal_subset = self.outer.is_empty() && !at.external;
            match item.as_rule() {
                Rule::comment => {
                    let comment = &item.as_str()["<!--".len()..item.as_str().len() - "-->".len()];
                    self.declare(Declaration::Comment(at.with_line_feeds(comment).into()), at);
                }
                Rule::instruction => self.instruction(&item, at)?,
                Rule::parameter_reference => {
                    self.enter(grammar::inside(&item), at, false)?;
                }
                Rule::declaration_start => self.declaration(item.as_str(), at)?,
                Rule::section_start if !is_internal_subset => {
                    let depth = self.whole;
                    sections.extend(self.section(at)?.then_some((at, depth)));
                }
                Rule::section_end if sections.last().is_some_and(|it| it.1 == self.whole) => {
                    if sections.pop().is_some_and(|(start, _)| start.frame != at.frame) {
                        self.invalid(at, wording::split("the section's `<![` and `]]>`"));
                    }
                }
                Rule::subset_end if is_internal_subset => return Ok(()),
                Rule::EOI if !is_internal_subset => {
                    let unclosed = sections.last().filter(|it| it.1 == self.whole);
                    if let Some((start, _)) = unclosed.filter(|_| !self.frame.partial) {
                        return Err(self.malformed(*start, wording::UNCLOSED_SECTION));
                    }
                    if !self.leave() {
                        return Ok(());
                    }
                }
                Rule::stray if text[at.offset..].starts_with(NO_BREAK) => {
                    self.no_break_space(at)?;
                    self.frame.at = at.plus(NO_BREAK.len_utf8());
                }
                _ => return Err(self.malformed(at, wording::stray(&text[at.offset..], at))),
            }
        }
    }

    fn count_step(&mut self, at: Spot) -> Result<(), Error> {
        self.spend(if self.frame.entity.is_some() { STEP_COST } else { 0 }, at)
    }

    fn instruction(&mut self, instruction: &Pair<'_>, at: Spot) -> Result<(), Error> {
        let target = grammar::name(instruction);
        if target.eq_ignore_ascii_case("xml") {
            let message = "`<?xml` may stand only at the very start of a file: \
                           remove it, or all that is before it";
            return Err(self.malformed(at, message));
        }
        let target = self.plain_name(target, "a processing instruction", at)?;
        let data = grammar::child(instruction, Rule::data).map_or("", |data| data.as_str());
        self.declare(
            Declaration::Instruction { target, data: at.with_line_feeds(data).into() },
            at,
        );
        Ok(())
    }

    fn declaration(&mut self, opening: &str, at: Spot) -> Result<(), Error> {
        let rule = match opening {
            "<!ELEMENT" => Rule::element,
            "<!ATTLIST" => Rule::attribute_list,
            "<!ENTITY" => Rule::entity,
            "<!NOTATION" => Rule::notation,
            _ => return Err(self.malformed(at, wording::unknown_declaration(opening))),
        };
        let mut joined = self.join(opening, at)?;
        self.plain_spaces(&mut joined)?;
        if rule == Rule::element {
            self.check_nesting(&joined)?;
        }
        let Some(pair) = self.matched_whole(rule, &joined)? else { return Ok(()) };
        if self.frame.at.frame != at.frame {
            self.invalid(at, wording::split("the declaration's `<!` and `>`"));
        }
        match rule {
            Rule::element => self.element(&pair, &joined),
            Rule::attribute_list => self.attribute_list(&pair, &joined),
            Rule::entity => self.entity(&pair, &joined),
            _ => self.notation(&pair, &joined),
        }
    }

    /// Reads the head of a conditional section, and all of it unless it is to be included.
    fn section(&mut self, at: Spot) -> Result<bool, Error> {
        let joined = self.join("<![", at)?;
        let head = self.matched_whole(Rule::section, &joined)?;
        if self.frame.at.frame != at.frame {
            self.invalid(at, wording::split("the section's `<![` and `[`"));
        }
        if head.is_some_and(|head| grammar::child(&head, Rule::include).is_some()) {
            return Ok(true);
        }
        let mut depth = 1_usize;
        while depth > 0 {
            let (text, from) = (self.frame.text.clone(), self.frame.at);
            match grammar::token(Rule::ignored, &text[from.offset..]) {
                Some(mark) => {
                    self.frame.at = from.plus(mark.as_span().end());
                    self.count_step(at)?;
                    depth = if mark.as_rule() == Rule::section_end { depth - 1 } else { depth + 1 };
                }
                None if self.frame.partial && self.leave() => {}
                None => return Err(self.malformed(at, wording::UNCLOSED_SECTION)),
            }
        }
        Ok(false)
    }

    /// Reads on from `opening` to what must end it, into parameter entities and out of them.
    fn join(&mut self, opening: &str, start: Spot) -> Result<Joined, Error> {
        let mut joined = Joined::default();
        joined.push(opening, start);
        let mut markup = 0;
        loop {
            let (text, from) = (self.frame.text.clone(), self.frame.at);
            let rest = &text[from.offset..];
            let Some(end) = grammar::token(Rule::stretch, rest) else { return Ok(joined) };
            let (stretch, at) = (&rest[..end.as_span().start()], from.plus(end.as_span().start()));
            self.frame.at = from.plus(end.as_span().end());
            joined.push(stretch, from);

            let length = unquoted_length(stretch);
            if self.frame.entity.is_some() {
                self.spend(length.saturating_mul(MARKUP_WEIGHT), at)?;
            }
            markup += length;
            if markup > MAX_DECLARATION {
                let message = format!("the declaration is longer than {MAX_DECLARATION} bytes");
                return Err(self.error(ErrorKind::Limit, start, message));
            }
            match end.as_rule() {
                Rule::parameter_reference if !at.external && opening != "<![" => {
                    return Err(self.malformed(at, wording::REFERENCE_IN_INTERNAL_SUBSET));
                }
                Rule::parameter_reference => {
                    let name = grammar::inside(&end);
                    if !self.enter(name, at, true)? {
                        joined.gap.get_or_insert((at, name.to_owned()));
                    }
                    joined.push(" ", at);
                }
                Rule::EOI if self.frame.partial && self.leave() => joined.push(" ", at),
                _ => {
                    joined.push(end.as_str(), at);
                    return Ok(joined);
                }
            }
        }
    }

    /// `None` if a part of it is in an entity that is unknown because something was left unread.
    fn matched_whole<'j>(&self, rule: Rule, joined: &'j Joined) -> Result<Option<Pair<'j>>, Error> {
        let matched = self.matched(rule, &joined.text, |offset| joined.spot(offset));
        match &joined.gap {
            Some(_) if !self.parsed.unread.is_empty() => Ok(None),
            Some((at, name)) if matched.is_err() => {
                Err(self.malformed(*at, wording::undeclared('%', name)))
            }
            _ => matched.map(Some),
        }
    }

    fn matched<'j>(
        &self,
        rule: Rule,
        text: &'j str,
        spot: impl Fn(usize) -> Spot,
    ) -> Result<Pair<'j>, Error> {
        let mismatch = match grammar::matches(rule, text).map(|mut pairs| pairs.next()) {
            Ok(Some(pair)) => return Ok(pair),
            Ok(None) => grammar::Mismatch { offset: 0, expected: Vec::new() },
            Err(mismatch) => mismatch,
        };
        Err(self.malformed(spot(mismatch.offset), wording::mismatch(rule, text, &mismatch)))
    }
}

fn unquoted_length(mut stretch: &str) -> usize {
    let mut length = 0;
    while let Some(start) = stretch.find(['"', '\'']) {
        let (quote, rest) = stretch[start..].split_at(1);
        length += start + 1;
        stretch = rest.split_once(quote).map_or("", |(_, after)| after);
    }
    length + stretch.len()
}
