//! A mapping is one attribute of one element type, with all the values that it was seen to have.

use crate::document::Node;

/// A word of one document, numbered. The same word in another document is another token, which is
/// what makes uniqueness and references hold document by document.
pub(super) type Token = u32;

pub(super) struct Mapping {
    /// The number of its element type.
    pub element: usize,
    pub attribute: Name,
    pub form: Form,
    /// In document order.
    pub words: Vec<Word>,
    /// The values that hold no word at all.
    pub blanks: Vec<Word>,
    /// How many elements have a word in it, and how many of them have several.
    pub carriers: usize,
    pub lists: usize,
    /// How many documents have it.
    pub documents: usize,
}

/// One occurrence of a token.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub token: Token,
    /// Counts the elements of all the documents, in order.
    pub element: u32,
    pub line: u32,
    /// Whether it is the whole value. Only such a word can identify its element.
    pub is_alone: bool,
}

pub(super) struct ElementType {
    pub name: Name,
    pub count: usize,
    /// The attributes of all its elements, and one more for each element that is not empty.
    pub content: usize,
}

/// The name of an element type or an attribute.
#[derive(Clone, Debug)]
pub struct Name {
    /// Empty for none.
    pub namespace: String,
    pub local: String,
    /// With the prefix that it had where it was first seen.
    pub written: String,
    /// As written, or `Q{namespace}local` if a name of another namespace is written alike.
    pub label: String,
}

/// How a reference writes the value of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Plain,
    /// `#value`
    Fragment,
    /// `url(#value)`
    Url,
}

impl Mapping {
    pub fn new(element: usize, attribute: Name, form: Form) -> Self {
        let (words, blanks) = (Vec::new(), Vec::new());
        Self { element, attribute, form, words, blanks, carriers: 0, lists: 0, documents: 0 }
    }

    /// Takes down `word`, of a document whose first element has the number `start`.
    #[inline]
    pub fn push(&mut self, word: Word, start: u32) {
        let last = self.words.last().map(|it| it.element);
        if last != Some(word.element) {
            self.carriers += 1;
            self.lists += usize::from(!word.is_alone);
            self.documents += usize::from(last.is_none_or(|last| last < start));
        }
        self.words.push(word);
    }

    /// How many values had an earlier one of their document to differ from.
    pub fn trials(&self) -> usize {
        self.carriers - self.documents
    }
}

impl Name {
    pub(super) fn of(node: Node<'_>) -> Self {
        Self {
            namespace: node.namespace().to_owned(),
            local: node.local_name().to_owned(),
            written: node.written_name().to_owned(),
            label: node.written_name().to_owned(),
        }
    }

    pub(super) fn with_namespace_in_label(self) -> Self {
        Self { label: format!("Q{{{}}}{}", self.namespace, self.local), ..self }
    }

    pub(super) fn is_xml_id(&self) -> bool {
        self.namespace == roxmltree::NS_XML_URI && self.local == "id"
    }
}

impl Form {
    /// What stands before and after the value.
    pub fn affixes(self) -> (&'static str, &'static str) {
        match self {
            Self::Plain => ("", ""),
            Self::Fragment => ("#", ""),
            Self::Url => ("url(#", ")"),
        }
    }

    /// The form of a word that is a link within its document, and the value that it points to.
    #[inline]
    pub(super) fn of_link(word: &str) -> Option<(Self, &str)> {
        let form = match word.as_bytes().first()? {
            b'#' => Self::Fragment,
            b'u' => Self::Url,
            _ => return None,
        };
        let (before, after) = form.affixes();
        let value = word.strip_prefix(before)?.strip_suffix(after)?;
        (!value.is_empty()).then_some((form, value))
    }
}
