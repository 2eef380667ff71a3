//! Text that is cheap to copy: it borrows from the document or the rules wherever it can.

use std::borrow::{Borrow, Cow};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Text<'a> {
    Borrowed(&'a str),
    Shared(Rc<str>),
}

impl<'a> Text<'a> {
    /// The part that `choose` picks, which stays borrowed if this text is.
    #[inline]
    pub fn part(&self, choose: impl FnOnce(&str) -> &str) -> Self {
        match self {
            Self::Borrowed(text) => Self::Borrowed(choose(text)),
            Self::Shared(text) => match choose(text) {
                part if part.len() == text.len() => self.clone(),
                part => Self::Shared(part.into()),
            },
        }
    }

    /// `piece`, which is a slice of this text, borrowed if this text is.
    pub(crate) fn sharing(&self, piece: &str) -> Self {
        let start = piece.as_ptr().addr() - self.as_ptr().addr();
        self.part(|whole| &whole[start..start + piece.len()])
    }

    #[inline]
    pub fn trimmed(&self) -> Self {
        self.part(crate::base::characters::trim)
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

impl Borrow<str> for Text<'_> {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq for Text<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        // `memcmp` is slow on the dangling address of an empty text.
        self.len() == other.len() && (self.is_empty() || **self == **other)
    }
}

impl Eq for Text<'_> {}

impl Hash for Text<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<'a> From<&'a str> for Text<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Self::Borrowed(text)
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Self::Shared(text.into())
    }
}

impl<'a> From<Cow<'a, str>> for Text<'a> {
    #[inline]
    fn from(text: Cow<'a, str>) -> Self {
        match text {
            Cow::Borrowed(text) => Self::Borrowed(text),
            Cow::Owned(text) => text.into(),
        }
    }
}
