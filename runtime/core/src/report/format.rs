//! The formats of a report, and the writing of one. All but HTML are an opening, a part for each
//! document and a closing, so they stream.

use std::io::{self, Write};

use super::summary::Summary;
use super::{Report, html, json, junit, sarif, svrl, text};
use crate::host::Host;
use crate::options::Options;
use crate::outline::Outline;

/// A report that is being written.
pub struct Writer<'a> {
    pub summary: Summary<'a>,
    format: Format,
    outline: &'a Outline,
    page: html::Page,
    has_a_part: bool,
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
}

impl Format {
    pub fn part(self, file: String, report: Report, outline: &Outline) -> Rendered {
        let is_for_people = matches!(self, Self::Text { .. } | Self::Html);
        let file = if is_for_people && file == "-" { "(standard input)".to_owned() } else { file };
        let text = match self {
            Self::Text { color } => text::findings(&file, &report, outline, color),
            Self::Json => json::line(&file, &report),
            Self::Sarif => sarif::results(&file, &report),
            Self::Junit => junit::suite(&file, &report, outline),
            Self::Svrl => svrl::pattern(&file, &report, outline),
            Self::Html => String::new(),
        };
        Rendered { report, file, text }
    }
}

impl<'a> Writer<'a> {
    pub fn new(format: Format, outline: &'a Outline, options: &Options, host: &dyn Host) -> Self {
        let (summary, page) = (Summary::new(outline), html::Page::new(options, host));
        Self { summary, format, outline, page, has_a_part: false }
    }

    pub fn add(&mut self, out: &mut dyn Write, part: &Rendered) -> io::Result<()> {
        self.summary.add(&part.report);
        if self.summary.documents == 1 {
            out.write_all(self.opening().as_bytes())?;
        }
        if self.format == Format::Html {
            self.page.add(&part.file, &part.report, self.outline);
        }
        if part.text.is_empty() {
            return Ok(());
        }
        if std::mem::replace(&mut self.has_a_part, true) && self.format == Format::Sarif {
            out.write_all(b",\n")?;
        }
        out.write_all(part.text.as_bytes())
    }

    pub fn finish(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Text { .. } => out.write_all(self.summary.text().as_bytes()),
            Format::Json => Ok(()),
            Format::Sarif => out.write_all(sarif::CLOSING.as_bytes()),
            Format::Junit => out.write_all(junit::CLOSING.as_bytes()),
            Format::Svrl => out.write_all(svrl::CLOSING.as_bytes()),
            Format::Html => {
                out.write_all(self.page.render(&self.summary, self.outline).0.as_bytes())
            }
        }
    }

    fn opening(&self) -> String {
        match self.format {
            Format::Sarif => sarif::opening(self.outline),
            Format::Junit => junit::OPENING.into(),
            Format::Svrl => svrl::opening(self.outline),
            Format::Text { .. } | Format::Json | Format::Html => String::new(),
        }
    }
}
