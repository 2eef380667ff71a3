//! Which attributes and children each element of a schema may have, and what values.

use checkxml_runtime_core::base::characters::is_name;
use checkxml_runtime_core::schema::xsd::Version;

use super::error::{Error, Problems};
use super::pattern;
use super::tag::{Tag, count};

const FACETS: &str = "minExclusive|minInclusive|maxExclusive|maxInclusive|totalDigits|fractionDigits|\
    length|minLength|maxLength|enumeration|whiteSpace|pattern|assertion|explicitTimezone";
const LATER_ELEMENTS: &str =
    "override|defaultOpenContent|openContent|alternative|assert|assertion|explicitTimezone";
const LATER_ATTRIBUTES: &str = "defaultAttributes|defaultAttributesApply|xpathDefaultNamespace|\
    inheritable|notNamespace|notQName";

/// What may stand in one place among the children: some names, and `?`, `*`, `+` or `1`.
type Slot = (&'static str, char);

const NOTE: Slot = ("annotation", '?');
const SIMPLE: Slot = ("simpleType", '?');
const TYPE: Slot = ("simpleType|complexType", '?');
const OPEN: Slot = ("openContent", '?');
const MODEL: Slot = ("group|all|choice|sequence", '?');
const ATTRIBUTES: Slot = ("attribute|attributeGroup", '*');
const OTHERS: Slot = ("anyAttribute", '?');
const ASSERTS: Slot = ("assert", '*');
const KEYS: Slot = ("unique|key|keyref", '*');
const PARTICLES: Slot = ("element|group|choice|sequence|any", '*');
const GLOBALS: Slot =
    ("simpleType|complexType|group|attributeGroup|element|attribute|notation|annotation", '*');

/// The attributes besides `id`, of which those with `!` are required, and the children.
/// `None` for a name that XSD does not have, which its parent reports.
fn rule(tag: &Tag, parent: &str) -> Option<(&'static str, &'static [Slot])> {
    let is_global = matches!(parent, "schema" | "redefine" | "override");
    let is_reference = !is_global && tag.has("ref");
    Some(match &*tag.name {
        "schema" => (
            "targetNamespace version finalDefault blockDefault attributeFormDefault \
             elementFormDefault defaultAttributes xpathDefaultNamespace",
            &[
                ("include|import|redefine|override|annotation", '*'),
                ("defaultOpenContent", '?'),
                GLOBALS,
            ],
        ),
        "annotation" => ("", &[("appinfo|documentation", '*')]),
        "appinfo" | "documentation" => ("source", &[]),
        "include" => ("schemaLocation!", &[NOTE]),
        "import" => ("namespace schemaLocation", &[NOTE]),
        "redefine" => {
            ("schemaLocation!", &[("simpleType|complexType|group|attributeGroup|annotation", '*')])
        }
        "override" => ("schemaLocation!", &[GLOBALS]),
        "notation" => ("name! public system", &[NOTE]),

        "element" if is_global => (
            "name! type substitutionGroup default fixed nillable abstract final block",
            &[NOTE, TYPE, ("alternative", '*'), KEYS],
        ),
        "element" if is_reference => ("ref minOccurs maxOccurs", &[NOTE]),
        "element" => (
            "name! type minOccurs maxOccurs default fixed nillable block form targetNamespace",
            &[NOTE, TYPE, ("alternative", '*'), KEYS],
        ),
        "alternative" => ("test type xpathDefaultNamespace", &[NOTE, TYPE]),
        "unique" | "key" | "keyref" if is_reference => ("ref", &[NOTE]),
        "unique" | "key" => ("name!", &[NOTE, ("selector", '1'), ("field", '+')]),
        "keyref" => ("name! refer!", &[NOTE, ("selector", '1'), ("field", '+')]),
        "selector" | "field" => ("xpath! xpathDefaultNamespace", &[NOTE]),

        "attribute" if is_global => ("name! type default fixed inheritable", &[NOTE, SIMPLE]),
        "attribute" if is_reference => ("ref use default fixed inheritable", &[NOTE]),
        "attribute" => {
            ("name! type use default fixed form targetNamespace inheritable", &[NOTE, SIMPLE])
        }
        "attributeGroup" if is_global => ("name!", &[NOTE, ATTRIBUTES, OTHERS]),
        "attributeGroup" => ("ref!", &[NOTE]),
        "anyAttribute" => ("namespace notNamespace notQName processContents", &[NOTE]),

        "complexType" => (
            match is_global {
                true => "name! mixed abstract final block defaultAttributesApply",
                false => "mixed defaultAttributesApply",
            },
            match tag.children.iter().any(|it| is_among(&it.name, "simpleContent|complexContent")) {
                true => &[NOTE, ("simpleContent|complexContent", '1')],
                false => &[NOTE, OPEN, MODEL, ATTRIBUTES, OTHERS, ASSERTS],
            },
        ),
        "simpleContent" => ("", &[NOTE, ("restriction|extension", '1')]),
        "complexContent" => ("mixed", &[NOTE, ("restriction|extension", '1')]),
        "restriction" if parent == "simpleType" => ("base", &[NOTE, SIMPLE, (FACETS, '*')]),
        "restriction" if parent == "simpleContent" => {
            ("base!", &[NOTE, SIMPLE, (FACETS, '*'), ATTRIBUTES, OTHERS, ASSERTS])
        }
        "extension" if parent == "simpleContent" => ("base!", &[NOTE, ATTRIBUTES, OTHERS, ASSERTS]),
        "restriction" | "extension" => ("base!", &[NOTE, OPEN, MODEL, ATTRIBUTES, OTHERS, ASSERTS]),
        "openContent" => ("mode", &[NOTE, ("any", '?')]),
        "defaultOpenContent" => ("mode appliesToEmpty", &[NOTE, ("any", '1')]),
        "assert" | "assertion" => ("test! xpathDefaultNamespace", &[NOTE]),

        "group" if is_global => ("name!", &[NOTE, ("all|choice|sequence", '1')]),
        "group" => ("ref! minOccurs maxOccurs", &[NOTE]),
        "all" | "choice" | "sequence" => (
            if parent == "group" { "" } else { "minOccurs maxOccurs" },
            if tag.name == "all" {
                &[NOTE, ("element|any|group", '*')]
            } else {
                &[NOTE, PARTICLES]
            },
        ),
        "any" if parent.ends_with("Content") => {
            ("namespace notNamespace notQName processContents", &[NOTE])
        }
        "any" => ("namespace notNamespace notQName processContents minOccurs maxOccurs", &[NOTE]),

        "simpleType" => {
            (if is_global { "name! final" } else { "" }, &[NOTE, ("restriction|list|union", '1')])
        }
        "list" => ("itemType", &[NOTE, SIMPLE]),
        "union" => ("memberTypes", &[NOTE, ("simpleType", '*')]),
        "enumeration" | "pattern" => ("value!", &[NOTE]),
        name if is_among(name, FACETS) => ("value! fixed", &[NOTE]),
        _ => return None,
    })
}

/// Reports what is wrong with `tag` itself, and with the names and the order of its children.
pub fn check(tag: &Tag, parent: &str, version: Version, problems: &mut Problems) {
    let Some((attributes, slots)) = rule(tag, parent) else { return };
    check_children(tag, slots, problems);
    let mut report = |error: Error<'_>| {
        problems.report(tag.place, error);
    };
    let has_id = !matches!(&*tag.name, "appinfo" | "documentation");
    let allowed = || attributes.split_ascii_whitespace().map(|it| it.trim_end_matches('!'));
    for (name, value) in tag.attributes() {
        if !(name == "id" && has_id || name == "xml:lang" || allowed().any(|it| it == name)) {
            let allowed = listed(allowed().chain(has_id.then_some("id")), "and");
            report(Error::StrayAttribute(name, &tag.name, &allowed));
        } else if let Some(wanted) = misfit(tag, name, value, version) {
            report(Error::WrongValue(name, value, &wanted));
        } else if is_among(name, NAMES) || is_among(name, NAME_LISTS) {
            let prefixes = tag.words(name).filter_map(|it| Some((it, split_name(it)?.0)));
            let unknown = prefixes.filter(|it| tag.namespace(it.1).is_none());
            unknown.for_each(|(word, _)| report(Error::UnknownPrefix(word)));
        }
    }
    let required = attributes.split(' ').filter_map(|it| it.strip_suffix('!'));
    required
        .filter(|it| !tag.has(it))
        .for_each(|it| report(Error::MissingAttribute(&tag.name, it)));
    check_combinations(tag, parent, version, &mut report);
    if version == Version::V1_0
        && let Some(construct) = later_construct(tag, parent)
    {
        report(Error::NeedsLater(&construct));
    }
}

fn check_children(tag: &Tag, slots: &[Slot], problems: &mut Problems) {
    let (mut children, mut missing) = (tag.children.iter().peekable(), None);
    for (names, times) in slots {
        let most = if matches!(times, '*' | '+') { usize::MAX } else { 1 };
        let taken = std::iter::from_fn(|| children.next_if(|it| is_among(&it.name, names)));
        if taken.take(most).count() == 0 && matches!(times, '1' | '+') {
            missing.get_or_insert(*names);
        }
    }
    if let Some(stray) = children.next() {
        let slots = slots.iter().map(|(names, times)| match (times, names.contains('|')) {
            ('1', false) => (*names).to_owned(),
            (_, false) => format!("{names}{times}"),
            ('1', true) => format!("({names})"),
            (_, true) => format!("({names}){times}"),
        });
        let allowed = format!("`{}`, in that order", Vec::from_iter(slots).join(", "));
        problems.report(stray.place, Error::StrayElement(&stray.name, &tag.name, &allowed));
    } else if let Some(names) = missing {
        problems
            .report(tag.place, Error::MissingElement(&tag.name, &listed(names.split('|'), "or")));
    }
}

const NAMES: &str = "type|ref|base|itemType|refer|defaultAttributes";
const NAME_LISTS: &str = "memberTypes|substitutionGroup|notQName";

/// What the attribute `name` must be, if `value` is not that.
fn misfit(tag: &Tag, name: &str, value: &str, version: Version) -> Option<String> {
    let owner = &*tag.name;
    let words = || value.split_ascii_whitespace();
    let unless = |fits: bool, wanted: &str| (!fits).then(|| wanted.to_owned());
    let one_of = |all: &str| (!is_among(value, all)).then(|| listed(all.split('|'), "or"));
    let some_of = |all: &str| {
        let fits = value == "#all" || words().all(|it| is_among(it, all));
        (!fits).then(|| format!("`#all`, or some of {}", listed(all.split('|'), "and")))
    };
    match (name, owner) {
        ("id" | "name", _) => unless(is_plain_name(value), "a name without spaces or `:`"),
        _ if is_among(name, NAMES) => unless(split_name(value).is_some(), "one name"),
        _ if is_among(name, NAME_LISTS) => {
            let is_keyword = |word| {
                name == "notQName"
                    && (word == "##defined" || word == "##definedSibling" && owner == "any")
            };
            unless(words().all(|it| is_keyword(it) || split_name(it).is_some()), "a list of names")
        }
        ("fixed", "element" | "attribute") => None,
        ("abstract" | "nillable" | "mixed" | "inheritable" | "fixed", _)
        | ("defaultAttributesApply" | "appliesToEmpty", _) => one_of("true|false|1|0"),
        ("form" | "elementFormDefault" | "attributeFormDefault", _) => {
            one_of("qualified|unqualified")
        }
        ("use", _) => one_of("optional|required|prohibited"),
        ("processContents", _) => one_of("strict|lax|skip"),
        ("mode", "openContent") => one_of("interleave|suffix|none"),
        ("mode", _) => one_of("interleave|suffix"),
        ("block", "element") | ("blockDefault", _) => some_of("extension|restriction|substitution"),
        ("final", "simpleType") if version == Version::V1_0 => some_of("restriction|list|union"),
        ("final", "simpleType") | ("finalDefault", _) => {
            some_of("extension|restriction|list|union")
        }
        ("block" | "final", _) => some_of("extension|restriction"),
        ("maxOccurs", _) => {
            unless(value == "unbounded" || count(value).is_some(), "a count, or `unbounded`")
        }
        ("minOccurs", _) | ("value", "length" | "minLength" | "maxLength" | "fractionDigits") => {
            unless(count(value).is_some(), "a whole number, 0 or more")
        }
        ("value", "totalDigits") => unless(count(value) > Some(0), "a whole number, 1 or more"),
        ("value", "whiteSpace") => one_of("preserve|replace|collapse"),
        ("value", "explicitTimezone") => one_of("required|prohibited|optional"),
        ("namespace", "import") | ("targetNamespace", "schema") => {
            unless(!value.is_empty(), "a namespace; for none, leave the attribute out")
        }
        ("namespace", _) if matches!(value, "##any" | "##other") => None,
        ("namespace" | "notNamespace", _) => {
            let fits =
                |it: &str| !it.starts_with("##") || is_among(it, "##targetNamespace|##local");
            let wanted =
                "a list of namespaces, among which may be `##targetNamespace` and `##local`";
            unless(words().all(fits) && (name == "namespace" || !value.is_empty()), wanted)
        }
        ("xml:lang", _) => {
            let fits = value.split('-').all(|it| (1..=8).contains(&it.len()));
            unless(
                fits || value.is_empty() && version == Version::V1_1,
                "a language code such as en",
            )
        }
        _ => None,
    }
}

/// What one attribute or child demands of the others.
fn check_combinations(
    tag: &Tag,
    parent: &str,
    version: Version,
    report: &mut dyn FnMut(Error<'_>),
) {
    let owner = &*tag.name;
    let holds = |names| tag.children.iter().any(|it| is_among(&it.name, names));
    let pairs = [("default", "fixed"), ("namespace", "notNamespace"), ("form", "targetNamespace")];
    for (first, second) in pairs.into_iter().filter(|it| tag.has(it.0) && tag.has(it.1)) {
        report(Error::Both(owner, &format!("`{first}`"), &format!("`{second}`")));
    }
    // The attribute that names a type, and whether there may be both that and an inner one, or neither.
    let typing = match owner {
        "element" | "attribute" => Some(("type", false, true)),
        "alternative" => Some(("type", false, false)),
        "restriction" if parent == "simpleType" => Some(("base", false, false)),
        "list" => Some(("itemType", false, false)),
        "union" => Some(("memberTypes", true, false)),
        _ => None,
    };
    if let Some((name, may_have_both, may_have_neither)) = typing {
        let (named, inner) = (|| format!("`{name}`"), "a type inside it");
        match (tag.words(name).next().is_some(), holds(TYPE.0)) {
            (true, true) if !may_have_both => report(Error::Both(owner, &named(), inner)),
            (false, false) if !may_have_neither => report(Error::Neither(owner, &named(), inner)),
            _ => {}
        }
    }
    match (owner, tag.get("use"), tag.get("mode") == Some("none")) {
        (_, Some(usage @ ("required" | "prohibited")), _) if tag.has("default") => {
            report(Error::Both(owner, "`default`", &format!("`use=\"{usage}\"`")));
        }
        (_, Some("prohibited"), _) if tag.has("fixed") && version == Version::V1_1 => {
            report(Error::Both(owner, "`fixed`", "`use=\"prohibited\"`"));
        }
        ("openContent", _, true) if holds("any") => {
            report(Error::Both(owner, "`any`", "`mode=\"none\"`"));
        }
        ("openContent", _, false) if !holds("any") => report(Error::MissingElement(owner, "`any`")),
        ("notation", ..) if !tag.has("public") && !tag.has("system") => {
            report(Error::Neither(owner, "`public`", "`system`"));
        }
        _ => {}
    }
    if let (min, Some(max)) = tag.occurs()
        && min > max
    {
        report(Error::MinAboveMax(&min.to_string(), &max.to_string()));
    }
}

/// What of `tag` only XSD 1.1 has.
fn later_construct(tag: &Tag, parent: &str) -> Option<String> {
    let name = &*tag.name;
    let is_later = |(attribute, value): &(&str, &str)| match *attribute {
        "targetNamespace" => name != "schema",
        "ref" => is_among(name, KEYS.0),
        "substitutionGroup" => value.split_ascii_whitespace().count() != 1,
        _ => is_among(attribute, LATER_ATTRIBUTES),
    };
    if is_among(name, LATER_ELEMENTS) {
        Some(format!("`{name}`"))
    } else if parent == "all" && name != "annotation" {
        let is_plain = name == "element" && matches!(tag.occurs().1, Some(0 | 1));
        let construct = (!is_plain).then(|| format!("such a `{name}` in `all`"));
        construct.or_else(|| later_construct(tag, ""))
    } else if name == "pattern" && pattern::has_hyphen_after_range(tag.verbatim("value")?) {
        Some("a `-` straight after a range".into())
    } else if name == "all" && tag.occurs().1 == Some(0) {
        Some("an `all` that cannot occur".into())
    } else {
        tag.attributes().find(is_later).map(|it| format!("this `{}`", it.0))
    }
}

pub fn is_facet(name: &str, version: Version) -> bool {
    is_among(name, FACETS) && (version == Version::V1_1 || !is_among(name, LATER_ELEMENTS))
}

/// The prefix, which may be empty, and the local part of a qualified name.
pub fn split_name(name: &str) -> Option<(&str, &str)> {
    match name.split_once(':') {
        Some((prefix, local)) => is_plain_name(prefix).then_some((prefix, local)),
        None => Some(("", name)),
    }
    .filter(|it| is_plain_name(it.1))
}

pub fn is_plain_name(word: &str) -> bool {
    is_name(word) && !word.contains(':')
}

/// `names` has `|` between its names.
pub fn is_among(name: &str, names: &str) -> bool {
    names.as_bytes().split(|it| *it == b'|').any(|it| it == name.as_bytes())
}

fn listed<'n>(names: impl Iterator<Item = &'n str>, word: &str) -> String {
    let mut names: Vec<_> = names.map(|it| format!("`{it}`")).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} {word} {last}", names.join(", ")) }
}
