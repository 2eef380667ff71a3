//! The values that rules and paths work with, and how one is read as the kind that its use needs.
//!
//! Every value is a sequence, as in XPath 2.0: a single item is a sequence of one.

mod atom;
pub mod datatype;
mod date;
pub mod details;
mod fault;
mod function;
pub mod index;
mod list;
pub mod members;
mod number;
mod order;
mod shown;
mod text;

use std::rc::Rc;

pub(crate) use atom::Key;
pub use atom::{Atom, BASE64, Type};
pub use date::Date;
pub(crate) use fault::SharedFault;
pub use fault::{Fault, Outcome};
pub(crate) use function::{Closure, FunctionKind, MAX_DEPTH, Map, Native, too_deep};
pub use function::{Code, Function};
pub use list::{Gather, List, Nth};
pub use number::{Number, Rounding};
pub(crate) use order::SortKeys;
pub(crate) use shown::{MOST_SHOWN, listed};
pub use text::Text;

use crate::document::Node;

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Empty(Origin),
    Node(Node<'a>, Origin),
    Number(Number),
    Text(Text<'a>),
    Truth(bool),
    Date(Date),
    /// A value of one of XPath 2.0's other types. To the rules it is text.
    Typed(Rc<Atom<'a>>),
    /// A function, a map or an array. Only a path can look into it.
    Function(Rc<Function<'a>>),
    /// Its items are never empty or lists themselves.
    List(Rc<List<'a>>, Origin),
}

/// The path that found a value, as an index into the outline's origins. It goes with the value
/// through names and calls, so that "finds nothing" can say what does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin(pub u32);

impl Origin {
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn or(self, other: Self) -> Self {
        if self == Self::NONE { other } else { self }
    }
}

pub const A_NUMBER: &str = "a number";
pub const A_DATE: &str = "a date such as 2025-03-31 or 2025-03-31T14:30:00Z";

impl<'a> Value<'a> {
    pub const EMPTY: Self = Self::Empty(Origin::NONE);

    #[inline]
    pub const fn decimal(units: i128, scale: u32) -> Self {
        Self::Number(Number::decimal(units, scale))
    }

    /// A number literal too long for [`Self::decimal`].
    pub fn long_decimal(digits: &str) -> Self {
        Self::Number(Number::parse(digits).unwrap_or(Number::NAN))
    }

    #[inline]
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Empty(_) => &[],
            Self::List(list, _) => &list.items,
            item => std::slice::from_ref(item),
        }
    }

    /// Each item, as a name holds it.
    #[inline]
    pub fn each(&self) -> impl Iterator<Item = Outcome<'a>> {
        self.items().iter().cloned().map(Ok)
    }

    #[inline]
    pub fn origin(&self) -> Origin {
        match self {
            Self::Empty(origin) | Self::Node(_, origin) | Self::List(_, origin) => *origin,
            _ => Origin::NONE,
        }
    }

    #[inline]
    pub fn found_by(mut self, path: Origin) -> Self {
        if let Self::Empty(origin) | Self::Node(_, origin) | Self::List(_, origin) = &mut self {
            *origin = path;
        }
        self
    }

    #[inline]
    pub fn as_node(&self) -> Option<Node<'a>> {
        match self {
            Self::Node(node, _) => Some(*node),
            _ => None,
        }
    }

    /// Whether this item is a node or the text of one, and so is read as its use needs.
    #[inline]
    pub fn is_untyped(&self) -> bool {
        match self {
            Self::Typed(atom) => matches!(**atom, Atom::Untyped(_)),
            _ => matches!(self, Self::Node(..)),
        }
    }

    /// Whether this item is a node, or text of any kind.
    #[inline]
    pub fn is_textual(&self) -> bool {
        match self {
            Self::Typed(atom) => atom.as_text().is_some(),
            _ => matches!(self, Self::Node(..) | Self::Text(_)),
        }
    }

    /// This item, as the node that a path step needs.
    #[inline]
    pub fn node(&self) -> Outcome<'a, Node<'a>> {
        self.as_node().ok_or_else(|| Fault::wrong(self, "a node, as a path needs to start from"))
    }

    /// The only item.
    #[inline]
    pub fn one(&self) -> Outcome<'a, &Self> {
        match self.items() {
            [item] => Ok(item),
            items => Err(Fault::not_one(items.len(), self.origin())),
        }
    }

    #[inline]
    pub fn number(&self) -> Outcome<'a, Number> {
        match self {
            Self::Number(number) => Ok(number.clone()),
            _ => self.read_number(),
        }
    }

    /// Gives `work` the number without copying it.
    #[inline(always)]
    pub(crate) fn with_number<T>(
        &self,
        work: impl FnOnce(&Number) -> Outcome<'a, T>,
    ) -> Outcome<'a, T> {
        let read;
        work(match self {
            Self::Number(number) => number,
            _ => {
                read = self.read_number();
                read.as_ref().map_err(Fault::clone)?
            }
        })
    }

    fn read_number(&self) -> Outcome<'a, Number> {
        if let Self::Node(node, _) = self
            && let Some(number) = Number::parse_short(&node.text())
        {
            return Ok(number);
        }
        match self.one()? {
            Self::Number(number) => Some(number.clone()),
            Self::Node(node, _) => Number::parse(&node.text()),
            Self::Typed(atom) if let Atom::Untyped(text) = &**atom => Number::parse(text),
            text @ Self::Text(_) => {
                return Err(Fault::wrong(text, "a number but a text; `number(…)` would read it"));
            }
            _ => None,
        }
        .ok_or_else(|| Fault::wrong(self.one().unwrap_or(self), A_NUMBER))
    }

    /// The one value as a number, even if it is text.
    pub fn written_number(&self) -> Outcome<'a, Number> {
        match self.one()? {
            item @ Self::Text(text) => {
                Number::parse(text).ok_or_else(|| Fault::wrong(item, A_NUMBER))
            }
            item => item.number(),
        }
    }

    /// The one value as a date, even if it is text.
    pub fn written_date(&self) -> Outcome<'a, Date> {
        match self.one()? {
            item @ Self::Text(text) => Date::parse(text).ok_or_else(|| Fault::wrong(item, A_DATE)),
            item => item.date(),
        }
    }

    /// A text, or a node's text without outer white space.
    #[inline]
    pub fn text(&self) -> Outcome<'a, Text<'a>> {
        match self.one()? {
            Self::Text(text) => Ok(text.clone()),
            item @ (Self::Node(..) | Self::Typed(_)) => Ok(item.as_text()),
            other => Err(Fault::wrong(other, "text; `text(…)` would make it so")),
        }
    }

    #[inline]
    pub fn truth(&self) -> Outcome<'a, bool> {
        match self.one()? {
            Self::Truth(truth) => Ok(*truth),
            item if item.is_untyped() => item.written_truth(),
            other => Err(Fault::wrong(other, "true or false")),
        }
    }

    /// The truth value that this item's text spells.
    pub fn written_truth(&self) -> Outcome<'a, bool> {
        match &*self.as_text().trimmed() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(Fault::wrong(self, "one of true, false, 1 and 0")),
        }
    }

    pub fn date(&self) -> Outcome<'a, Date> {
        let item = self.one()?;
        match item {
            Self::Date(date) => Some(*date),
            _ if item.is_untyped() => Date::parse(&item.string()),
            _ => None,
        }
        .ok_or_else(|| Fault::wrong(item, A_DATE))
    }

    /// The first item of any kind as text, a node's without outer white space.
    #[inline]
    pub fn as_text(&self) -> Text<'a> {
        match self.items().first() {
            Some(item) if item.is_untyped() => item.string().trimmed(),
            _ => self.string(),
        }
    }

    /// The text by which `UNIQUE` and `distinct` tell one item from another. A plain date loses its
    /// zone, which does not make it another day.
    #[inline]
    pub(crate) fn as_key(&self) -> Text<'a> {
        match self {
            Self::Date(date) if !date.has_time() => date.without_time().to_string().into(),
            _ => self.as_text(),
        }
    }

    /// XPath's `string()`: the first item of any kind as text, a node's untrimmed.
    #[inline]
    pub fn string(&self) -> Text<'a> {
        match self.items().first() {
            Some(Self::Node(node, _)) => node.text().into(),
            Some(Self::Text(text)) => text.clone(),
            Some(Self::Number(number)) => number.to_string().into(),
            Some(Self::Truth(truth)) => if *truth { "true" } else { "false" }.into(),
            Some(Self::Date(date)) => date.to_string().into(),
            Some(Self::Typed(atom)) => atom.string(),
            Some(Self::Function(function)) => function.to_string().into(),
            None | Some(Self::Empty(_) | Self::List(..)) => "".into(),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => |$it:ident| $value:expr,)*) => {$(
        impl<'a> From<$source> for Value<'a> {
            #[inline]
            fn from($it: $source) -> Self {
                $value
            }
        }
    )*};
}

value_from! {
    Node<'a> => |node| Self::Node(node, Origin::NONE),
    Number => |number| Self::Number(number),
    usize => |count| Self::Number(count.into()),
    Text<'a> => |text| Self::Text(text),
    &'a str => |text| Self::Text(text.into()),
    String => |text| Self::Text(text.into()),
    bool => |truth| Self::Truth(truth),
    Date => |date| Self::Date(date),
}

/// The value that a name holds.
#[inline]
pub fn held<'v, 'a>(name: &'v Outcome<'a>) -> Outcome<'a, &'v Value<'a>> {
    name.as_ref().map_err(Fault::clone)
}

/// Works out an expression, keeping its fault for whoever uses the result.
#[inline]
pub fn attempt<'a, T>(expression: &dyn Fn() -> Outcome<'a, T>) -> Outcome<'a, T> {
    expression()
}
