//! The rules in plain English, for a reader who has to sign them off. [`review`] words them as a
//! [`Review`], which each format then lays out. [`English`] words one part of them.

mod english;
pub mod html;
pub mod markdown;
mod model;
mod schema;
mod since;
pub mod text;

use checkxml_runtime_core::base::stack::with_big_stack;
pub use english::English;
pub use model::{Change, Entry, Mark, Phrase, Review, Role, Rule, Section, Sentence, Version};
pub use since::changes;

use crate::driver::Analysis;

/// `None` if the rules have errors.
pub fn review(analysis: &Analysis) -> Option<Review> {
    with_big_stack(|| worded(&English::new(analysis)))
}

fn worded(english: &English<'_>) -> Option<Review> {
    let program = english.analysis.program.as_ref()?;
    let outline = &program.outline;
    let file = outline.files.first()?.clone();
    let mut review = Review {
        title: outline.title.clone().unwrap_or_else(|| file.clone()),
        version: Version { file, fingerprint: outline.fingerprint.clone() },
        rules: english.rules(),
        schema: schema::entries(program),
        ..Review::default()
    };
    if !review.rules.is_empty() {
        review.preface = english.preface();
    }
    english.declare(&mut review);
    Some(review)
}
