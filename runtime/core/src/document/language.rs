//! Tells the language of a rule file or a schema from its content.

use std::path::Path;

use super::{NameTable, parse};

pub const ISO_SCHEMATRON: &str = "http://purl.oclc.org/dsdl/schematron";
pub const SCHEMATRON_1_5: &str = "http://www.ascc.net/xml/schematron";
const XML_SCHEMA: &str = "http://www.w3.org/2001/XMLSchema";
const RELAX_NG: &str = "http://relaxng.org/ns/structure/1.0";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Chk,
    Schematron,
    Xsd,
    Rng,
    /// RELAX NG's compact syntax.
    Rnc,
    Dtd,
}

/// The languages that are written in XML, by their namespaces.
pub const NAMESPACES: [(&str, Language); 4] = [
    (ISO_SCHEMATRON, Language::Schematron),
    (SCHEMATRON_1_5, Language::Schematron),
    (XML_SCHEMA, Language::Xsd),
    (RELAX_NG, Language::Rng),
];

impl Language {
    /// The ending decides only where the content does not, as in a file that is damaged.
    pub fn of(path: &Path, text: &str) -> Option<Self> {
        let named = Self::of_ending(path);
        match Self::of_start(text) {
            // A rule file may start with an XSD.
            Some((Self::Xsd, _)) if !ends_as_xsd(text) => {
                Some(named.filter(|it| *it == Self::Xsd && !has_keyword(text)).unwrap_or(Self::Chk))
            }
            // A compact schema may have a definition that is named like a keyword of the rules.
            Some((Self::Chk, _)) if named == Some(Self::Rnc) && is_compact(text) => named,
            Some((language, _)) => Some(language),
            None if named != Some(Self::Chk) && is_compact(text) => Some(Self::Rnc),
            None => named,
        }
    }

    /// What the start of a file shows it to be, with the namespace of its root if it is XML.
    pub fn of_start(text: &str) -> Option<(Self, Option<&'static str>)> {
        let text = text.trim_start_matches('\u{FEFF}');
        let first = after_comments(text)?;
        if starts_dtd(first) {
            return Some((Self::Dtd, None));
        }
        if !first.starts_with('<') {
            return has_keyword(text).then_some((Self::Chk, None));
        }
        let root = root_namespace(first)?;
        let (namespace, language) = NAMESPACES.into_iter().find(|it| it.0 == root)?;
        Some((language, Some(namespace)))
    }

    pub fn of_ending(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "chk" => Some(Self::Chk),
            "sch" => Some(Self::Schematron),
            "xsd" => Some(Self::Xsd),
            "rng" => Some(Self::Rng),
            "rnc" => Some(Self::Rnc),
            "dtd" => Some(Self::Dtd),
            _ => None,
        }
    }
}

/// The namespace of the first element, if `text` starts as XML does.
pub fn root_namespace(text: &str) -> Option<String> {
    let first =
        after_comments(text.trim_start_matches('\u{FEFF}')).filter(|it| it.starts_with('<'))?;
    // The parser resolves the prefix, and any entity or default that gives the namespace.
    let (empty, names) = (emptied(first)?, NameTable::default());
    Some(parse(&empty, &names).ok()?.root_element().namespace().to_owned())
}

/// Passes over white space, XML's comments and processing instructions.
fn after_comments(mut text: &str) -> Option<&str> {
    loop {
        text = text.trim_ascii_start();
        text = match (text.strip_prefix("<!--"), text.strip_prefix("<?")) {
            (Some(comment), _) => comment.split_once("-->")?.1,
            (_, Some(instruction)) => instruction.split_once("?>")?.1,
            _ => return Some(text),
        };
    }
}

/// `text` as far as its first start tag, which is made an empty element.
fn emptied(text: &str) -> Option<String> {
    let mut rest = text;
    loop {
        rest = after_comments(&rest[rest.find('<')?..])?;
        if !rest.starts_with('<') {
            continue;
        }
        let (is_declaration, mut quote) = (rest.starts_with("<!"), None);
        let end = rest.find(|it: char| {
            match quote {
                Some(open) => quote = Some(open).filter(|_| it != open),
                None if it == '"' || it == '\'' => quote = Some(it),
                None => return it == '>' || it == '[',
            }
            false
        })?;
        if !is_declaration {
            let head = &text[..text.len() - rest.len() + end];
            return Some(format!("{}/>", head.trim_end_matches('/')));
        }
        rest = &rest[end..];
    }
}

fn starts_dtd(text: &str) -> bool {
    let starts_with = |text: &str, all: &[&str]| all.iter().any(|it| text.starts_with(it));
    let is_name = |it: &str| it.chars().all(|it| it.is_alphanumeric() || "_-.:".contains(it));
    let reference = text.strip_prefix('%').and_then(|it| it.split_once(';'));
    let section = text.strip_prefix("<![").map(str::trim_ascii_start);
    starts_with(text, &["<!ELEMENT", "<!ATTLIST", "<!ENTITY", "<!NOTATION"])
        || reference.is_some_and(|(name, _)| is_name(name))
        || section.is_some_and(|it| starts_with(it, &["INCLUDE", "IGNORE", "%"]))
}

fn ends_as_xsd(text: &str) -> bool {
    let body = text.trim_ascii_end().strip_suffix('>').unwrap_or_default().trim_ascii_end();
    ["schema", "--", "?", "/"].iter().any(|it| body.ends_with(it))
}

/// Whether a line starts as only a statement of the rules does.
fn has_keyword(text: &str) -> bool {
    const KEYWORDS: &str = "CHECK RULE FORALL DEFINITION PARAMETER PHASE NAMESPACE SCHEMA USE \
        TITLE EXAMPLE LENIENT XPATH IF";
    text.lines().any(|line| {
        let mut words = line.split_whitespace();
        words.next().is_some_and(|first| KEYWORDS.split(' ').any(|it| it == first))
            && words.next().is_some_and(|next| !next.starts_with(['=', '|', '&']))
    })
}

/// Whether it starts as only the compact syntax does, or has an `element NAME {`.
fn is_compact(text: &str) -> bool {
    const STARTS: [&str; 5] =
        ["namespace ", "default namespace", "datatypes ", "include \"", "grammar"];
    let mut lines = text.trim_start_matches('\u{FEFF}').lines().map(str::trim_ascii);
    let first = lines.find(|it| !it.is_empty() && !it.starts_with('#')).unwrap_or_default();
    let mut before_braces = text.rsplit('{').skip(1).map(|it| it.split_whitespace().nth_back(1));
    STARTS.iter().any(|it| first.starts_with(it))
        || !first.starts_with('<') && before_braces.any(|it| it == Some("element"))
}
