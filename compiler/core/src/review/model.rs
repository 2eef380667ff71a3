//! What `explain` says about some rules, in no particular format.

use checkxml_runtime_core::Severity;

use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Review {
    /// The `TITLE`, or else the file's name.
    pub title: String,
    pub version: Version,
    /// If set, the review holds only what has changed in meaning since this version.
    pub since: Option<Version>,
    /// What a reader must know before the rules: how to read them, and what holds for them all.
    pub preface: Vec<Sentence>,
    /// One for each id, in the order of their first blocks.
    pub rules: Vec<Rule>,
    pub parameters: Vec<Entry>,
    pub code_lists: Vec<Entry>,
    pub values: Vec<Entry>,
    pub definitions: Vec<Entry>,
    pub phases: Vec<Entry>,
    /// The namespaces, and how the document spells the names that are given as words.
    pub vocabulary: Vec<Entry>,
    /// What the schemas demand.
    pub schema: Vec<Entry>,
}

#[derive(Clone, Debug, Default)]
pub struct Version {
    pub file: String,
    pub fingerprint: String,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// `None` for the checks that stand outside every rule.
    pub id: Option<String>,
    /// In its author's words. Empty if there is no id.
    pub requirement: String,
    /// The gravest among its checks.
    pub severity: Severity,
    /// Of its blocks. A rule that has been removed has none.
    pub spans: Vec<Span>,
    /// What the checks do, with the loops, conditions and names around them.
    pub sentences: Vec<Sentence>,
    pub change: Option<Change>,
}

/// Something that has a name and is no rule: a parameter, a definition, an element of the schema.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// In words. The sentences make sense without it.
    pub name: String,
    /// Of the name in its declaration, which is what a [`Mark::Name`] points to.
    pub declared: Option<Span>,
    pub sentences: Vec<Sentence>,
    pub change: Option<Change>,
}

/// The entries of one kind, as every format heads them.
#[derive(Clone, Copy, Debug)]
pub struct Section<'r> {
    pub heading: &'static str,
    pub introduction: &'static str,
    pub entries: &'r [Entry],
}

/// One item of a nested list, with its own capital and punctuation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sentence {
    pub phrase: Phrase,
    pub children: Vec<Sentence>,
    pub role: Role,
    /// Only in a review of changes: added or removed, together with its children.
    pub change: Option<Change>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    #[default]
    Plain,
    /// It states the `CHECK` at this place.
    Check(Severity, Span),
    /// An aside, such as a finding's message, which plays no part in any verdict.
    Remark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Added,
    Removed,
    Changed,
}

/// A run of words, some of them marked.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Phrase(pub Vec<(Mark, String)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Words,
    /// A name that the rules declare at this place. Every format must set it apart, since that is
    /// all that tells it from an element of the same name.
    Name(Span),
    /// The name of an element or attribute of the document.
    Term,
    /// A term that is also the name of an entry of [`Review::schema`].
    Part,
    /// A number, or a text with its quotes.
    Value,
    /// To be shown letter for letter.
    Code,
}

impl Review {
    /// Which rules these are, in a line or two.
    pub fn provenance(&self) -> Vec<String> {
        let line =
            |lead, it: &Version| format!("{lead} {}, fingerprint {}", it.file, it.fingerprint);
        let older = self.since.iter().map(|it| line("Compared with", it));
        [line("Made from", &self.version)].into_iter().chain(older).collect()
    }

    /// Those that have entries, in the order in which they follow the rules.
    pub fn sections(&self) -> Vec<Section<'_>> {
        let all = [
            ("Parameters", "Whoever runs the checks may set other values.", &self.parameters),
            ("Named values", "Where each value that the rules name comes from.", &self.values),
            ("Definitions", "The formulas and tests that the rules use.", &self.definitions),
            ("Code lists", "The files that the rules look things up in.", &self.code_lists),
            ("Phases", "A run may be limited to the rules of one phase.", &self.phases),
            ("Structure", "What the schema demands of a document.", &self.schema),
            ("Names in the document", "How the document itself spells them.", &self.vocabulary),
        ];
        all.into_iter()
            .filter(|(_, _, entries)| !entries.is_empty())
            .map(|(heading, introduction, entries)| Section { heading, introduction, entries })
            .collect()
    }
}

impl Rule {
    /// As in `BR-1: An invoice has a number`.
    pub fn heading(&self) -> String {
        match &self.id {
            Some(id) => format!("{id}: {}", self.requirement),
            None => "Checks that belong to no rule".to_owned(),
        }
    }
}

impl Sentence {
    pub fn new(phrase: impl Into<Phrase>) -> Self {
        Self { phrase: phrase.into(), ..Self::default() }
    }

    pub fn with(phrase: impl Into<Phrase>, children: Vec<Self>) -> Self {
        Self { children, ..Self::new(phrase) }
    }

    pub fn remark(phrase: impl Into<Phrase>) -> Self {
        Self { role: Role::Remark, ..Self::new(phrase) }
    }

    /// Whether its children are the items that it announces, so that nothing else belongs among them.
    pub fn opens_list(&self) -> bool {
        self.phrase.0.last().is_some_and(|(_, words)| words.ends_with(':'))
    }

    /// This sentence and all below it, in reading order.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::all)).collect()
    }

    /// Where the names in [`Self::all`] are declared.
    pub fn names(&self) -> Vec<Span> {
        let marks = self.all().into_iter().flat_map(|it| &it.phrase.0);
        marks.filter_map(|it| if let Mark::Name(span) = it.0 { Some(span) } else { None }).collect()
    }
}

impl Change {
    pub fn label(self) -> &'static str {
        match self {
            Self::Added => "new",
            Self::Removed => "removed",
            Self::Changed => "changed",
        }
    }
}

impl Phrase {
    pub fn marked(mark: Mark, text: impl Into<String>) -> Self {
        Self(vec![(mark, text.into())])
    }

    /// This phrase, and `more` right after it.
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        for (mark, text) in more.into().0 {
            match self.0.last_mut() {
                _ if text.is_empty() => {}
                Some((Mark::Words, last)) if mark == Mark::Words => last.push_str(&text),
                _ => self.0.push((mark, text)),
            }
        }
        self
    }

    /// `a, b and c`, where `last` is ` and `.
    pub fn listing(items: impl IntoIterator<Item = Self>, last: &str) -> Self {
        let mut items = items.into_iter().peekable();
        let mut all = items.next().unwrap_or_default();
        while let Some(item) = items.next() {
            all = all.then(if items.peek().is_some() { ", " } else { last }).then(item);
        }
        all
    }

    /// With a capital, unless it starts with something marked.
    pub fn capitalised(mut self) -> Self {
        if let Some((Mark::Words, text)) = self.0.first_mut()
            && let Some(at) = text.find(|it| it != '(')
            && let Some(first) = text.get_mut(at..=at)
        {
            first.make_ascii_uppercase();
        }
        self
    }
}

impl From<&str> for Phrase {
    fn from(words: &str) -> Self {
        Self::marked(Mark::Words, words)
    }
}

impl From<String> for Phrase {
    fn from(words: String) -> Self {
        Self::marked(Mark::Words, words)
    }
}
