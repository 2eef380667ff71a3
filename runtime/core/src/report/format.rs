//! The formats of a report, and the writing of one. All but HTML are an opening, a part for each
//! document and a closing, so they stream.
//!
//! A doubt stands with the document that gave the evidence, but a later document can dispel it. So the
//! formats that have doubts in their parts hold those back, a batch at a time.

use std::io::{self, Write};

use super::summary::Summary;
use super::{Doubt, Doubts, Report, html, json, junit, sarif, svrl, text};
use crate::host::Host;
use crate::outline::Outline;
use crate::run::Settings;

/// Parts are held back until they have this many bytes.
const BATCH: usize = 1 << 20;

/// A report that is being written.
pub struct Writer<'a> {
    pub summary: Summary<'a>,
    format: Format,
    outline: &'a Outline,
    page: html::Page,
    sarif: sarif::Run,
    /// Of each rule set.
    phases: &'a [String],
    doubts: Doubts<'a>,
    /// Those that still have to be written.
    raised: Vec<Doubt>,
    /// The latest parts, which lack their endings, and their size.
    held: (Vec<String>, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text { color: bool },
    Json,
    Svrl,
    Sarif,
    Junit,
    Html,
}

/// A document's report with its text, which any thread can prepare.
pub struct Rendered {
    pub report: Report,
    pub text: String,
    file: String,
    /// SARIF has these instead of a text, since it may have no room for some.
    entries: Vec<sarif::Entry>,
}

impl Format {
    pub fn part(self, file: String, report: Report, outline: &Outline) -> Rendered {
        let is_for_people = matches!(self, Self::Text { .. } | Self::Html);
        let file = if is_for_people && file == "-" { "(standard input)".to_owned() } else { file };
        let text = match self {
            Self::Text { color } => text::findings(&file, &report, outline, color),
            Self::Json => json::line(&file, &report),
            Self::Junit => junit::suite(&file, &report, outline),
            Self::Svrl => svrl::patterns(&file, &report, outline),
            Self::Sarif | Self::Html => String::new(),
        };
        let entries = if self == Self::Sarif { sarif::entries(&file, &report) } else { Vec::new() };
        Rendered { report, file, text, entries }
    }
}

impl<'a> Writer<'a> {
    pub(crate) fn new(
        format: Format,
        outline: &'a Outline,
        Settings { options, phases, .. }: &'a Settings,
        doubts: Doubts<'a>,
        host: &dyn Host,
    ) -> Self {
        let (summary, page) = (Summary::new(outline, options), html::Page::new(options, host));
        let (sarif, raised, held) = Default::default();
        Self { summary, format, outline, page, sarif, phases, doubts, raised, held }
    }

    pub fn add(&mut self, out: &mut dyn Write, part: Rendered) -> io::Result<()> {
        if self.held.1 >= BATCH {
            self.release(out)?;
        }
        let doubts = self.doubts.add(self.summary.documents, &part.file, &part.report);
        self.raise(doubts);
        self.summary.add(&part.report);
        if self.summary.documents == 1 {
            out.write_all(self.opening().as_bytes())?;
        }
        match self.format {
            Format::Html => self.page.add(&part.file, &part.report, self.outline),
            Format::Json | Format::Junit | Format::Svrl => {
                self.held.1 += part.text.len();
                self.held.0.push(part.text);
            }
            Format::Sarif => self.sarif.add(out, part.entries)?,
            Format::Text { .. } => out.write_all(part.text.as_bytes())?,
        }
        Ok(())
    }

    fn raise(&mut self, doubts: Vec<Doubt>) {
        doubts.iter().for_each(|it| self.summary.add_doubt(it));
        if !matches!(self.format, Format::Text { .. } | Format::Html) {
            self.raised.extend(doubts);
        }
    }

    /// Writes the parts that are held back, with the doubts that the documents so far raise.
    pub fn release(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let (parts, _) = std::mem::take(&mut self.held);
        let Some(last) = parts.len().checked_sub(1) else { return Ok(()) };
        let near_misses = self.doubts.near_misses();
        self.raise(near_misses);
        let (first, mut by_part) =
            (self.summary.documents - parts.len(), vec![Vec::new(); parts.len()]);
        for doubt in self.raised.drain(..) {
            let own = doubt.document.as_ref().and_then(|(number, _)| number.checked_sub(first));
            by_part[own.unwrap_or(last)].push(doubt);
        }
        let ending = match self.format {
            Format::Junit => junit::ending,
            Format::Svrl => svrl::ending,
            _ => json::ending,
        };
        parts
            .iter()
            .zip(by_part)
            .try_for_each(|(part, doubts)| write!(out, "{part}{}", ending(&doubts)))
    }

    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let last = [self.doubts.near_misses(), self.doubts.notes()];
        self.raise(last.concat());
        self.release(out)?;
        let closing = match self.format {
            Format::Text { .. } => self.summary.text(),
            Format::Json => String::new(),
            Format::Sarif => return self.sarif.finish(out, self.outline, &self.raised),
            Format::Junit => junit::CLOSING.into(),
            Format::Svrl => svrl::CLOSING.into(),
            Format::Html => self.page.render(&self.summary, self.outline).0,
        };
        out.write_all(closing.as_bytes())
    }

    /// Once it is finished: says what the format had no room for, if anything.
    pub fn cut(&self) -> Option<String> {
        self.sarif.cut()
    }

    fn opening(&self) -> String {
        match self.format {
            Format::Sarif => sarif::opening(),
            Format::Junit => junit::OPENING.into(),
            Format::Svrl => svrl::opening(self.outline, self.phases),
            Format::Text { .. } | Format::Json | Format::Html => String::new(),
        }
    }
}
