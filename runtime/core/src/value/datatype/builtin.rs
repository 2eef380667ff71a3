//! The atomic types that XSD defines, each declared once with its base and its plain description.

use serde::{Deserialize, Serialize};

macro_rules! builtins {
    ($($variant:ident $name:literal $base:ident $description:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Builtin {
            $($variant,)*
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The type with this local name in XSD's namespace.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The type that it restricts; `Any` for a primitive.
            pub fn base(self) -> Self {
                match self {
                    $(Self::$variant => Self::$base,)*
                }
            }

            /// Words that follow "must be".
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                }
            }
        }
    };
}

builtins! {
    Any "anySimpleType" Any "text",
    String "string" Any "text",
    NormalizedString "normalizedString" String "text",
    Token "token" NormalizedString "text",
    Language "language" Token "a language code such as en or en-GB",
    NameToken "NMTOKEN" Token "one word of letters, digits, `.`, `-`, `_` or `:`",
    Name "Name" Token "a name without spaces that starts with a letter or `_`",
    NcName "NCName" Name "a name without spaces or `:` that starts with a letter or `_`",
    Id "ID" NcName "an ID without spaces or `:` that starts with a letter or `_`",
    IdRef "IDREF" NcName "an ID without spaces or `:` that starts with a letter or `_`",
    Entity "ENTITY" NcName "the name of an entity",
    Boolean "boolean" Any "true, false, 1 or 0",
    Decimal "decimal" Any "a decimal number such as 12.5",
    Integer "integer" Decimal "a whole number",
    NonPositiveInteger "nonPositiveInteger" Integer "a whole number, 0 or less",
    NegativeInteger "negativeInteger" NonPositiveInteger "a whole number, -1 or less",
    Long "long" Integer "a whole number",
    Int "int" Long "a whole number",
    Short "short" Int "a whole number",
    Byte "byte" Short "a whole number",
    NonNegativeInteger "nonNegativeInteger" Integer "a whole number, 0 or more",
    PositiveInteger "positiveInteger" NonNegativeInteger "a whole number, 1 or more",
    UnsignedLong "unsignedLong" NonNegativeInteger "a whole number, 0 or more",
    UnsignedInt "unsignedInt" UnsignedLong "a whole number, 0 or more",
    UnsignedShort "unsignedShort" UnsignedInt "a whole number, 0 or more",
    UnsignedByte "unsignedByte" UnsignedShort "a whole number, 0 or more",
    Float "float" Any "a number such as 12.5 or 1.25E1",
    Double "double" Any "a number such as 12.5 or 1.25E1",
    Duration "duration" Any "a duration such as P1Y2M3D or PT4H30M",
    DateTime "dateTime" Any "a date and time such as 2024-12-31T23:59:00",
    Date "date" Any "a date such as 2024-12-31",
    Time "time" Any "a time such as 23:59:00",
    YearMonth "gYearMonth" Any "a year and month such as 2024-12",
    Year "gYear" Any "a year such as 2024",
    MonthDay "gMonthDay" Any "a month and day such as --12-31",
    Day "gDay" Any "a day of the month such as ---31",
    Month "gMonth" Any "a month such as --12",
    HexBinary "hexBinary" Any "pairs of hexadecimal digits such as 0FB7",
    Base64Binary "base64Binary" Any "data in Base64",
    AnyUri "anyURI" Any "a web address or other URI",
    QName "QName" Any "a name whose prefix, if it has one, is declared",
    Notation "NOTATION" Any "the name of a notation",
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

impl Builtin {
    /// The primitive type that it comes from, such as `Decimal` for `Int`.
    pub fn primitive(self) -> Self {
        if self.base() == Self::Any { self } else { self.base().primitive() }
    }

    pub fn white_space(self) -> WhiteSpace {
        match self {
            Self::Any | Self::String => WhiteSpace::Preserve,
            Self::NormalizedString => WhiteSpace::Replace,
            _ => WhiteSpace::Collapse,
        }
    }

    /// The least and the greatest value of a type of whole numbers, where it has them.
    #[inline]
    pub fn range(self) -> (Option<i128>, Option<i128>) {
        let signed = |bits: u32| (Some(-1 << (bits - 1)), Some((1 << (bits - 1)) - 1));
        let unsigned = |bits: u32| (Some(0), Some((1 << bits) - 1));
        match self {
            Self::NonPositiveInteger => (None, Some(0)),
            Self::NegativeInteger => (None, Some(-1)),
            Self::NonNegativeInteger => (Some(0), None),
            Self::PositiveInteger => (Some(1), None),
            Self::Long => signed(64),
            Self::Int => signed(32),
            Self::Short => signed(16),
            Self::Byte => signed(8),
            Self::UnsignedLong => unsigned(64),
            Self::UnsignedInt => unsigned(32),
            Self::UnsignedShort => unsigned(16),
            Self::UnsignedByte => unsigned(8),
            _ => (None, None),
        }
    }
}
