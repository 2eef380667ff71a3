//! A review as one page, with no script and nothing to fetch, to read on a screen or sign on paper.

mod front;
mod labels;
mod notes;
mod prose;
mod rule;
mod worked;

use maud::{Markup, html};

use self::labels::Labels;
use self::prose::Prose;
use self::worked::Worked;
use super::{Entry, Review, Section};
use crate::diagnostic::counted;
use crate::driver::Analysis;
use crate::examples::Suite;
use crate::html::text;

/// A longer section is folded away past this many entries.
const UNFOLDED_PARTS: usize = 40;

/// `suite` has the examples of `analysis`, run with the option `worked`.
pub fn render(review: &Review, analysis: &Analysis, suite: &Suite) -> String {
    let (prose, worked) = (Prose::new(review, analysis, suite), Worked::new(suite));
    let page = Page { review, analysis, suite, prose, worked, labels: Labels::new(analysis) };
    let mut chapters = Vec::new();
    if !review.preface.is_empty() {
        chapters.push(("Introduction", page.prose.list(&review.preface)));
    }
    if !review.rules.is_empty() {
        let cards = review.rules.iter().enumerate().map(|(number, rule)| page.card(number, rule));
        chapters.push(("Rules", html! { @for card in cards { (card) "\n" } }));
    }
    chapters.extend(review.sections().iter().map(|it| (it.heading, page.section(it))));
    chapters.extend(page.examples().map(|body| ("Examples", body)));
    chapters.extend(page.warnings().map(|body| ("Warnings", body)));
    chapters.push(("Sign-off", page.sign_off()));

    let headings: Vec<&str> = chapters.iter().map(|chapter| chapter.0).collect();
    let body = html! {
        (page.header())
        (page.contents(&headings))
        main {
            @for (heading, body) in &chapters {
                section id=(anchor(heading)) {
                    h2 { (heading) a href="#contents" { "Contents" } }
                    (body)
                }
            }
        }
    };
    let style = format!(
        "{}@page {{ @bottom-left {{ content: \"Fingerprint {}\"; }} }}\n",
        include_str!("page.css"),
        review.version.fingerprint
    );
    crate::html::page(&format!("{}: rules for review", review.title), &style, body)
}

struct Page<'p> {
    review: &'p Review,
    analysis: &'p Analysis,
    suite: &'p Suite,
    prose: Prose<'p>,
    worked: Worked<'p>,
    labels: Labels<'p>,
}

impl Page<'_> {
    fn section(&self, section: &Section<'_>) -> Markup {
        let is_schema = std::ptr::eq(section.entries, self.review.schema.as_slice());
        let most = if is_schema { UNFOLDED_PARTS } else { usize::MAX };
        let (shown, rest) = section.entries.split_at(most.min(section.entries.len()));
        // The name of such an entry is a namespace, which is no heading for a reader.
        let is_headed = !std::ptr::eq(section.entries, self.review.vocabulary.as_slice());
        html! {
            p.aside { (text(section.introduction)) }
            @for entry in shown { (self.entry(entry, is_schema, is_headed)) }
            @if !rest.is_empty() {
                details.more {
                    summary { (counted(rest.len(), "more part")) ", printed only when opened" }
                    @for entry in rest { (self.entry(entry, is_schema, is_headed)) }
                }
            }
        }
    }

    fn entry(&self, entry: &Entry, is_schema: bool, is_headed: bool) -> Markup {
        let (id, change) = (self.prose.anchor(entry, is_schema), prose::change(entry.change));
        let sentences = self.prose.list_within(&entry.sentences, entry.change);
        html! {
            @if entry.name.is_empty() || !is_headed {
                div.lead id=[id] { (change) (sentences) }
            } @else {
                div.entry id=[id] { h3 { (text(&entry.name)) (change) } (sentences) }
            }
            "\n"
        }
    }

    fn sign_off(&self) -> Markup {
        let what = match &self.review.since {
            Some(_) => "the changes set out in this review",
            None => "the rules as they are set out in this review",
        };
        html! {
            p {
                "I have read " (what) ", and compared them with the requirements. This sign-off \
                 holds only for the rules with this fingerprint:"
            }
            p { code.fingerprint { (self.review.version.fingerprint) } }
            p.boxes {
                span { "Approved" } span { "Approved with the remarks below" } span { "Not approved" }
            }
            div.remarks { "Remarks" }
            @for role in ["Reviewed by", "Approved by"] {
                div.signer {
                    b { (role) }
                    @for field in ["Name", "Role", "Date", "Signature"] { span { (field) } }
                }
            }
        }
    }
}

fn badge(tone: &str, words: &str) -> Markup {
    html! { span class={ "badge " (tone) } { (words) } }
}

/// For one of our own headings.
fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(' ', "-")
}
