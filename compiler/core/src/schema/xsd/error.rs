//! All that can be wrong with a set of XSDs, in words.

use super::tag::Place;

/// What has been found so far.
#[derive(Default)]
pub struct Problems {
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    pub place: Place,
    pub message: String,
    pub help: String,
}

/// Proof that an error has been reported, so that what depends on the faulty part stays silent.
#[derive(Clone, Copy)]
pub struct Reported;

pub type Checked<T> = Result<T, Reported>;

impl Problems {
    pub fn report(&mut self, place: Place, error: Error<'_>) -> Reported {
        self.errors.push(error.at(place));
        Reported
    }

    pub fn warn(&mut self, place: Place, warning: Error<'_>) {
        self.warnings.push(warning.at(place));
    }

    /// Whether there is no error.
    pub fn is_empty(&self) -> bool {
        self.errors.is_empty()
    }
}

macro_rules! errors {
    ($($variant:ident $(($($field:ident),*))? => $message:literal, $help:literal;)*) => {
        pub enum Error<'e> {
            $($variant $(($(errors!(@text $field 'e)),*))?,)*
        }

        impl Error<'_> {
            fn at(self, place: Place) -> Problem {
                let (message, help) = match self {
                    $(Self::$variant $(($($field),*))? => (format!($message), format!($help)),)*
                };
                Problem { place, message, help }
            }
        }
    };
    (@text $field:ident $life:lifetime) => { &$life str };
}

errors! {
    // Documents
    Malformed(reason) => "{reason}", "a schema must be well-formed XML";
    NotASchema(root) => "this is no XSD: its root element is `{root}`",
        "the root must be `schema` in the namespace http://www.w3.org/2001/XMLSchema";
    Unreadable(location, reason) => "cannot read `{location}`: {reason}",
        "put the file there, correct `schemaLocation`, or name a --catalog that says where it is";
    NotLocal(message, help) => "{message}", "{help}";
    ImportsItself => "a schema cannot import its own namespace", "write `include` instead";
    WrongNamespace(location, found, wanted) => "`{location}` is for {found}, not for {wanted}",
        "`include` is for a schema of the same namespace, and `import` must name the other one";
    TooManyDocuments => "the schemas override each other in more ways than the limit allows",
        "gather the overrides in one schema";
    StandIn(cause) => "checkxml uses its own declarations of XLink 1.1 here: {cause}",
        "they may differ from those that the schema was written for: give it its own copy, by `schemaLocation` or --catalog";
    LeftOut(version) => "this schema is left out: its `vc:` attributes say that it is not for XSD {version}",
        "remove them if it is to apply, or choose the other version with --xsd-version";
    SecondCopy(kind, name, file) => "this {kind} `{name}` is ignored: `{file}` was imported first, and defines it in another way",
        "import the namespace from one place";

    // Syntax
    NeedsLater(construct) => "{construct} needs XSD 1.1", "remove it, or read the schema with --xsd-version 1.1";
    StrayElement(name, parent, allowed) => "`{name}` cannot stand here in `{parent}`", "`{parent}` holds {allowed}";
    MissingElement(parent, wanted) => "`{parent}` lacks {wanted}", "add it";
    StrayText(parent) => "`{parent}` cannot hold text", "put remarks in `annotation` and `documentation`";
    StrayAttribute(name, owner, allowed) => "`{owner}` cannot have the attribute `{name}` here", "it can have {allowed}";
    MissingAttribute(owner, name) => "`{owner}` lacks the attribute `{name}`", "add it";
    WrongValue(name, value, wanted) => "`{name}` cannot be \"{value}\"", "it must be {wanted}";
    UnknownPrefix(name) => "the prefix of `{name}` is not declared", "declare it with `xmlns:`, or correct it";
    RepeatedId(id) => "the `id` \"{id}\" is given twice", "change one of them";
    Both(owner, first, second) => "`{owner}` cannot have both {first} and {second}", "remove one of them";
    Neither(owner, first, second) => "`{owner}` needs {first} or {second}", "add one of them";
    MinAboveMax(min, max) => "`minOccurs` ({min}) exceeds `maxOccurs` ({max})", "each is 1 unless it is given";

    // Names
    Undefined(kind, name, help) => "the {kind} `{name}` is not defined", "{help}";
    NotImported(name, namespace) => "`{name}` is in {namespace}, which this file does not import",
        "correct its prefix, or add an `import` for that";
    Duplicate(kind, name, place) => "the {kind} `{name}` is defined twice: also at {place}", "remove or rename one of them";
    NothingToRedefine(kind, name) => "the redefined schema has no {kind} `{name}`", "correct the name, or move this out of `redefine`";
    NotFromOriginal(name) => "a redefined type must have the original as its base", "make `{name}` its `base`";
    SelfReference(name) => "a redefinition may refer to the original `{name}` only once, and without a count",
        "remove the other references, and any `minOccurs` and `maxOccurs`";
    Circular(kind, name) => "the {kind} `{name}` is defined by way of itself", "take it out of what it is made from";
    TooDeep(limit) => "definitions are nested beyond the limit of {limit} levels", "flatten the groups or the types";
    TooLarge(limit) => "with its groups and unions written out, the schema passes the limit of {limit} parts",
        "refer to them fewer times, or repeat a group with `maxOccurs`";

    // Simple types
    NotSimple(name) => "`{name}` is a complex type, and a simple one is needed here", "name a simple type";
    NotRestrictable(name) => "`{name}` is too general to be used here", "name a type such as `string`";
    ListOfLists => "the items of a list cannot be lists", "give it an atomic type, or a union of such types";
    Final(name, method) => "`{name}` is final for {method}", "change its `final`, or the schema's `finalDefault`";
    Pattern(pattern, reason) => "{reason}", "correct `{pattern}`";
    InapplicableFacet(facet) => "`{facet}` does not apply to this kind of value", "remove it, or choose another base";
    RepeatedFacet(facet) => "`{facet}` is given twice", "remove one of them";
    FixedFacet(facet, value) => "the base has fixed `{facet}` at {value}", "remove this, or the base's `fixed`";
    FacetConflict(facet, value, other, limit) => "`{facet}` {value} does not go with `{other}` {limit}",
        "facets must agree with each other, and can only narrow those of the base";
    InvalidValue(what, value, demand) => "the {what} \"{value}\" is not a value of its type", "it must {demand}";
    BareNotation => "`NOTATION` cannot be used as it is", "restrict it with an `enumeration` of declared notations";

    // Complex types
    NotComplex(name) => "`complexContent` needs a complex base, and `{name}` is simple", "write `simpleContent` instead";
    NoValueInBase(name, method) => "`simpleContent` cannot be made by {method} of `{name}`",
        "extend a simple type, or extend or restrict a complex type that holds a value";
    ElementsAfterValue => "a type that holds a value cannot be extended with other content", "write `simpleContent`, and add only attributes";
    MixedMismatch => "an extension and its base must both be mixed, or neither", "give them the same `mixed`";
    MisplacedAll => "`all` must be the whole of a type's content, and come at most once",
        "write `sequence` or `choice`; in XSD 1.1 an `all` can extend or refer to another that is counted alike";
    ClosesContent => "an extension cannot narrow the open content of its base", "give it the `mode` of the base";
    RepeatedAttribute(name) => "the attribute `{name}` is declared twice for one element", "remove one declaration";
    ReservedAttribute(name) => "the attribute `{name}` cannot be declared: XML or XSD keeps it for itself", "choose another name or namespace";
    ForeignLocal => "a local declaration can have another `targetNamespace` only in the restriction of a named type", "remove it";
    NameOutsideWildcard(name) => "`notQName` has `{name}`, whose namespace the wildcard does not admit anyway", "remove that name";
    Ambiguous(child) => "the content model is ambiguous: {child} can match two of its parts (cos-nonambig)",
        "rewrite it so that the next child alone tells which part applies";
    Inconsistent(name) => "the content model has `{name}` with two different types", "give both one named type, or rename one";
    NoRestriction(base, reason) => "this is no restriction of `{base}`: {reason}",
        "a restriction may allow only what its base allows; to allow more, change the base or write `extension`";

    // Declarations
    PresetWithoutValue(what) => "only an element that can hold just text can have a {what}", "remove it, or change the type";
    OverridesFixed(name, value) => "the declaration of `{name}` has fixed its value at \"{value}\"", "remove this `default` or `fixed`";
    NoHead(name) => "this element stands in for none: `{name}` is not defined", "correct the name, or include or import the schema that defines it";
    UnfitSubstitute(name, head) => "the type of `{name}` does not come from that of `{head}` in a way that is allowed",
        "derive it from that type, and look at the `final` of `{head}`";
    UnfitAlternative => "the type of an alternative must come from that of its element", "derive it from that type, or give the element a wider one";
    UntestedAlternative => "only the last alternative can lack a `test`", "give it one, or move it to the end";
    Path(path) => "`{path}` is no path that an identity constraint can have",
        "write child steps with `/` between them, perhaps after `.//`; a field may end in an attribute, and `|` joins paths";
    UnfitKey(name, wanted) => "`{name}` cannot be referred to here", "name {wanted}";
}

/// Why a type allows something that its base does not.
pub enum Widening {
    Value,
    Text,
    Elements,
    Empty,
    /// With the child, and the children before it.
    Child(String, Vec<String>),
    End(Vec<String>),
    /// With the element or attribute, and the property of its declaration that is wider.
    Declaration(String, &'static str),
    Attribute(String),
    Optional(String),
    AnyAttribute,
}

impl Widening {
    pub fn reason(&self) -> String {
        let after = |names: &[String]| match names {
            [] => "at the start".to_owned(),
            [.., _, _, _, _] => format!("after …, {}", names[names.len() - 3..].join(", ")),
            _ => format!("after {}", names.join(", ")),
        };
        match self {
            Self::Value => "the type of its value does not come from the base's".into(),
            Self::Text => "it allows text, and the base does not".into(),
            Self::Elements => "it has a content model, and the base has none".into(),
            Self::Empty => "it has no elements, and the base must have content".into(),
            Self::Child(child, before) => format!("it allows {child} {}", after(before)),
            Self::End(before) => format!("it lets the content end {}", after(before)),
            Self::Declaration(name, property) => {
                format!("the {property} of {name} does not narrow the base's")
            }
            Self::Attribute(name) => format!("the base does not allow the attribute {name}"),
            Self::Optional(name) => format!("the base requires the attribute {name}"),
            Self::AnyAttribute => "its `anyAttribute` admits more, or checks less".into(),
        }
    }
}

/// A namespace, in a message.
pub fn namespace(uri: &str) -> String {
    if uri.is_empty() { "no namespace".into() } else { format!("the namespace `{uri}`") }
}
