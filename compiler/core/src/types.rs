//! The static types of expressions. The analysis infers them once; every other tool reads them.

use std::fmt;

use checkxml_runtime_core::outline::ParameterKind;
use checkxml_runtime_core::schema::xsd::Builtin;
use checkxml_runtime_core::value;

/// What an expression gives whenever it can be worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type {
    /// What the checker holds the expression to. It is coarser than `item` and `count`, and must
    /// stay so: a finer kind would refuse rules that a released version accepts.
    pub kind: Kind,
    pub item: Item,
    pub count: Cardinality,
}

/// What each item of a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// There are no items, as in `()`.
    Nothing,
    Node,
    /// A node's text without the node, which is read as whatever its use needs.
    Untyped,
    Text,
    /// A whole number, and so never NaN or infinite.
    Integer,
    Number,
    Truth,
    /// With or without a time of day.
    Date,
    Time,
    Duration,
    /// A qualified name, binary data or a part of a date.
    Other,
    /// Only known when the rules run.
    Any,
}

/// How many items a value has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cardinality {
    Zero,
    One,
    AtMostOne,
    AtLeastOne,
    Any,
}

/// The kinds of value that the manual describes, and that errors name.
///
/// Inside a path, the kind of a single value also allows no value, and a list may have one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Text,
    Truth,
    Date,
    Nodes,
    /// Of items of this kind, which is never a list.
    List(&'static Kind),
    /// Only checked when the rules run.
    Any,
}

impl Type {
    pub const ANY: Self = Self::new(Kind::Any, Item::Any, Cardinality::Any);
    pub const EMPTY: Self = Self::new(Kind::Nodes, Item::Nothing, Cardinality::Zero);
    pub const NODE: Self = Self::new(Kind::Nodes, Item::Node, Cardinality::One);
    pub const NODES: Self = Self::NODE.counted(Cardinality::Any);
    pub const NUMBER: Self = Self::new(Kind::Number, Item::Number, Cardinality::One);
    pub const TEXT: Self = Self::new(Kind::Text, Item::Text, Cardinality::One);
    pub const TRUTH: Self = Self::new(Kind::Truth, Item::Truth, Cardinality::One);

    pub const fn new(kind: Kind, item: Item, count: Cardinality) -> Self {
        Self { kind, item, count }
    }

    /// One value of a type of XML Schema.
    pub fn atomic(atomic: value::Type) -> Self {
        let (kind, item) = match atomic {
            value::Type::Untyped => (Kind::Any, Item::Untyped),
            value::Type::YearMonthDuration | value::Type::DayTimeDuration => {
                (Kind::Any, Item::Duration)
            }
            value::Type::Numeric => (Kind::Number, Item::Number),
            value::Type::Xsd(Builtin::String) => (Kind::Text, Item::Text),
            value::Type::Xsd(Builtin::Any) => (Kind::Any, Item::Any),
            _ if atomic.is_a(value::Type::Xsd(Builtin::Integer)) => (Kind::Number, Item::Integer),
            value::Type::Xsd(builtin) => match builtin.primitive() {
                Builtin::Decimal | Builtin::Double | Builtin::Float => (Kind::Number, Item::Number),
                Builtin::Boolean => (Kind::Truth, Item::Truth),
                Builtin::Date | Builtin::DateTime => (Kind::Date, Item::Date),
                Builtin::String | Builtin::AnyUri => (Kind::Any, Item::Text),
                Builtin::Time => (Kind::Any, Item::Time),
                Builtin::Duration => (Kind::Any, Item::Duration),
                _ => (Kind::Any, Item::Other),
            },
        };
        Self::new(kind, item, Cardinality::One)
    }

    pub const fn counted(self, count: Cardinality) -> Self {
        Self { count, ..self }
    }

    pub const fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// The type of one of its items.
    pub fn each(self) -> Self {
        Self::new(self.kind.item(), self.item, Cardinality::One)
    }

    /// The type of a value that has either type.
    pub fn or(self, other: Self) -> Self {
        Self::new(self.kind.or(other.kind), self.item.or(other.item), self.count.or(other.count))
    }

    /// How many atomic values it has. An item of an unknown kind may be an array.
    pub fn values(self) -> Cardinality {
        if self.item == Item::Any { self.count.times(Cardinality::Any) } else { self.count }
    }

    /// Whether it is always exactly one `item`.
    pub fn is_one(self, item: Item) -> bool {
        self.count == Cardinality::One && self.item.or(item) == item
    }

    /// Whether it holds nothing but nodes, of which there may be none.
    pub fn is_nodes(self) -> bool {
        matches!(self.item, Item::Node | Item::Nothing)
    }
}

impl Item {
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, it) | (it, Self::Nothing) => it,
            _ if self == other => self,
            _ if self.is_number() && other.is_number() => Self::Number,
            _ => Self::Any,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Number)
    }

    /// Whether it is a text, or is read as one beside another text.
    pub fn is_textual(self) -> bool {
        matches!(self, Self::Node | Self::Untyped | Self::Text)
    }

    /// What XPath's `data` makes of it. That of a comment is a text, which compares no differently.
    pub fn atomised(self) -> Self {
        if self == Self::Node { Self::Untyped } else { self }
    }
}

impl Cardinality {
    /// The fewest items and the most, where 2 stands for several.
    fn bounds(self) -> (u8, u8) {
        match self {
            Self::Zero => (0, 0),
            Self::One => (1, 1),
            Self::AtMostOne => (0, 1),
            Self::AtLeastOne => (1, 2),
            Self::Any => (0, 2),
        }
    }

    fn between(least: u8, most: u8) -> Self {
        match (least, most) {
            (_, 0) => Self::Zero,
            (0, 1) => Self::AtMostOne,
            (_, 1) => Self::One,
            (0, _) => Self::Any,
            _ => Self::AtLeastOne,
        }
    }

    pub fn may_be_empty(self) -> bool {
        self.bounds().0 == 0
    }

    pub fn may_repeat(self) -> bool {
        self.bounds().1 > 1
    }

    /// Of a value that has either count.
    pub fn or(self, other: Self) -> Self {
        let ((least, most), (fewest, highest)) = (self.bounds(), other.bounds());
        Self::between(least.min(fewest), most.max(highest))
    }

    /// Of the items of both values together.
    pub fn plus(self, other: Self) -> Self {
        let ((least, most), (fewest, highest)) = (self.bounds(), other.bounds());
        Self::between(least + fewest, most + highest)
    }

    /// Of all the results, when each of these items gives `each`.
    pub fn times(self, each: Self) -> Self {
        let ((least, most), (fewest, highest)) = (self.bounds(), each.bounds());
        Self::between(least * fewest, most * highest)
    }

    /// Of what a filter leaves.
    pub fn filtered(self) -> Self {
        self.or(Self::Zero)
    }

    /// Of the first item, or of the only one.
    pub fn capped(self) -> Self {
        let (least, most) = self.bounds();
        Self::between(least, most.min(1))
    }
}

impl Kind {
    pub const LIST: Self = Self::List(&Self::Any);

    /// A list of this kind's items.
    pub fn listed(self) -> Self {
        match self {
            Self::Number => Self::List(&Self::Number),
            Self::Text => Self::List(&Self::Text),
            Self::Truth => Self::List(&Self::Truth),
            Self::Date => Self::List(&Self::Date),
            Self::Nodes => Self::List(&Self::Nodes),
            Self::List(_) => self,
            Self::Any => Self::LIST,
        }
    }

    /// Any number of this kind's items, inside a path: nodes are a set there, and not a list.
    pub fn several(self) -> Self {
        match self.item() {
            Self::Nodes => Self::Nodes,
            item => item.listed(),
        }
    }

    pub const fn item(self) -> Self {
        if let Self::List(item) = self { *item } else { self }
    }

    /// The kind of what may be either.
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::List(_), Self::List(_)) => Self::LIST,
            _ => Self::Any,
        }
    }

    /// Whether a value of this kind can stand where `wanted` is needed. A node is read as needed.
    pub fn fits(self, wanted: Self) -> bool {
        match (self, wanted) {
            (Self::Any | Self::Nodes, _) | (_, Self::Any) => true,
            (Self::List(item), Self::List(wanted)) => item.fits(*wanted),
            (Self::List(item), Self::Nodes) => item.fits(Self::Nodes),
            _ => self == wanted,
        }
    }

    /// How `--set` reads a value for a parameter whose default has this kind.
    pub fn as_parameter(self) -> Option<ParameterKind> {
        Some(match self {
            Self::Number => ParameterKind::Number,
            Self::Text => ParameterKind::Text,
            Self::Truth => ParameterKind::Truth,
            Self::Date => ParameterKind::Date,
            Self::List(Self::Number) => ParameterKind::Numbers,
            Self::List(Self::Text | Self::Any) => ParameterKind::Texts,
            _ => return None,
        })
    }

    /// All that this kind itself tells of its items.
    pub const fn item_type(self) -> Item {
        match self.item() {
            Self::Number => Item::Number,
            Self::Text => Item::Text,
            Self::Truth => Item::Truth,
            Self::Date => Item::Date,
            Self::Nodes => Item::Node,
            Self::List(_) | Self::Any => Item::Any,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Number => "a number",
            Self::Text => "a text",
            Self::Truth => "a truth value",
            Self::Date => "a date",
            Self::Nodes => "a set of nodes",
            Self::List(Self::Number) => "a list of numbers",
            Self::List(Self::Text) => "a list of texts",
            Self::List(Self::Truth) => "a list of truth values",
            Self::List(Self::Date) => "a list of dates",
            Self::List(_) => "a list",
            Self::Any => "a value",
        })
    }
}
