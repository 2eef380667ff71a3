//! What a reader must know before the first rule.

use super::English;
use crate::hir::Module;
use crate::review::{Mark, Phrase, Sentence};
use crate::source::Span;

const GUIDE: [&str; 4] = [
    "A document that breaks a “must” is rejected. One that breaks a “should” is reported, but accepted.",
    "A check that compares or calculates needs each of its values to be there exactly once, and to \
     make sense. If one is missing, repeated or unreadable, the document is rejected, even under a \
     “should”. But “has a … that …” is met by one among several. And a value marked “(if any)” \
     may be missing, but its check is then still made, and may fail.",
    "“For each” asks nothing when there are none. A list of conditions is read from the top, and \
     only until its answer is known.",
    "Sums and products are exact, and nothing is rounded to the cent unless it says so. Of two \
     dates, the lesser is the earlier. Two values of the document that are both numbers are \
     compared as numbers, so 0042 equals 42.",
];

impl English<'_> {
    pub(in crate::review) fn preface(&self) -> Vec<Sentence> {
        let names = phrase![
            "A name set off like ",
            Phrase::marked(Mark::Name(Span::default()), "this"),
            " is the rule author's own, and is explained below its check or after the rules. Other \
             nouns are parts of the document: its elements, and the attributes that label them. \
             What is set off like ",
            Phrase::marked(Mark::Code, "this"),
            " is code, shown letter for letter.",
        ];
        let guide = GUIDE.map(Sentence::new).into_iter().chain([Sentence::new(names)]);
        let guide = Sentence { children: guide.collect(), ..Sentence::remark("How to read this:") };
        [guide].into_iter().chain(self.versions()).chain(self.leniency()).collect()
    }

    fn versions(&self) -> Vec<Sentence> {
        let sentence = |(rules, _): (String, _)| {
            Sentence::new(format!(
                "{rules} follow XPath 2.0. Where it says “if any”, the value may be missing: a \
                 calculation with it then has no result, and a comparison with it is false. If it is \
                 repeated, the document is rejected."
            ))
        };
        self.files().filter(|(_, it)| it.xpath_two.is_some()).map(sentence).collect()
    }

    fn leniency(&self) -> Vec<Sentence> {
        let sentence = |(rules, module): (String, &Module)| {
            let numbers = match module.xpath_two.is_some() {
                true => "A",
                false => {
                    "Where it says “leniently”, text that is no number is not reported: it is just \
                     never equal to a number, nor less, nor greater. And a"
                }
            };
            Sentence::new(format!(
                "{rules} are lenient. {numbers} document of the wrong kind, in which they find \
                 nothing to check, is accepted."
            ))
        };
        self.files().filter(|(_, it)| it.lenient.is_some()).map(sentence).collect()
    }

    /// Each file, with the words for its rules.
    fn files(&self) -> impl Iterator<Item = (String, &Module)> {
        self.hir.modules.iter().enumerate().map(|(number, module)| match number {
            0 => ("These rules".to_owned(), module),
            _ => (format!("The rules in {}", module.name), module),
        })
    }
}
