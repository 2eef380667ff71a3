//! Puts a fault in the form of a DTD into plain words.

use super::grammar::{Mismatch, Rule};
use super::input::Spot;
use crate::base::characters::is_space;
use crate::base::content::{clipped, marked};

pub const UNCLOSED_SECTION: &str =
    "this section does not end in the file or entity where it starts: add `]]>`";

pub const REFERENCE_IN_INTERNAL_SUBSET: &str = "within a DOCTYPE, a parameter entity can stand \
    only between declarations: write its text here, or move the declaration to a DTD file";

pub const MIXED_CONTENT: &str = "a model with `#PCDATA` must be (#PCDATA), \
    or a choice that starts with it and ends in `)*`, as in (#PCDATA | a | b)*";

/// A declaration that does not fit the grammar's `rule`.
pub fn mismatch(rule: Rule, text: &str, mismatch: &Mismatch) -> String {
    let rest = text.get(mismatch.offset..).unwrap_or_default();
    let is_mixed = text[..text.len() - rest.len()].contains("#PCDATA");
    match rest.chars().next() {
        Some('"' | '\'') if rest.len() == 1 => {
            return "the text that starts at this quote does not end: add its closing quote".into();
        }
        Some('#') if rule == Rule::element && rest.starts_with("#PCDATA") => {
            return MIXED_CONTENT.into();
        }
        Some(',' | '(') if rule == Rule::element && is_mixed => return MIXED_CONTENT.into(),
        Some('-') if rest.starts_with("--") => {
            return "a comment cannot stand within a declaration: move it out, as <!-- … -->"
                .into();
        }
        _ => {}
    }
    let mut expected: Vec<_> = mismatch.expected.iter().filter_map(|it| token(*it)).collect();
    if expected.len() > 1 && rest.starts_with(['<', '[']) {
        expected.retain(|it| Some(*it) != token(Rule::space));
    }
    expected.sort_unstable_by_key(|it| (it.starts_with('`'), *it));
    expected.dedup();
    let example = match rule {
        Rule::doctype => "<!DOCTYPE order SYSTEM \"order.dtd\">",
        Rule::element => "<!ELEMENT order (item+, (note | gift)?)>",
        Rule::attribute_list => "<!ATTLIST order id ID #REQUIRED paid (yes | no) \"no\">",
        Rule::entity => "<!ENTITY name \"text\">",
        Rule::notation => "<!NOTATION png SYSTEM \"image/png\">",
        _ => "<![INCLUDE[ … ]]>",
    };
    let (found, expected) = (next_word(rest), expected.join(", or "));
    format!("found {found}, but expected {expected}: write it like {example}")
}

fn token(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::space => "a space",
        Rule::name | Rule::attribute => "a name",
        Rule::token => "a word",
        Rule::literal => "a text in quotes",
        Rule::content => "`EMPTY`, `ANY` or a model in parentheses",
        Rule::particle => "a name or `(`",
        Rule::attribute_type => "a type such as `CDATA`",
        Rule::default => "`#REQUIRED`, `#IMPLIED`, `#FIXED` or a value in quotes",
        Rule::external_id | Rule::public => "`SYSTEM` or `PUBLIC`",
        Rule::unparsed => "`NDATA`",
        Rule::pcdata => "`#PCDATA`",
        Rule::include => "`INCLUDE`",
        Rule::ignore => "`IGNORE`",
        Rule::subset_start => "`[`",
        Rule::open => "`(`",
        Rule::shut => "`)`",
        Rule::comma => "`,`",
        Rule::bar => "`|`",
        Rule::close => "`>`",
        _ => return None,
    })
}

/// What stands `at` a place between declarations, and should not.
pub fn stray(rest: &str, at: Spot) -> String {
    let message = match rest {
        "" => "the DOCTYPE does not end: add `]>`, or see whether the file is cut off",
        _ if rest.starts_with("<!--") => "a comment must end with `-->`, and hold no other `--`",
        _ if rest.starts_with("<?") => {
            "a processing instruction is `<?`, a name, and then `?>`: mend it or remove it"
        }
        _ if rest.starts_with("<![") => {
            "a conditional section cannot stand within a DOCTYPE: move it to a DTD file"
        }
        _ if rest.starts_with("]]>") => {
            "no section starts in the file or entity of this `]]>`: remove it"
        }
        _ if rest.starts_with('%') => "a reference is written `%name;`, with no space",
        _ => {
            let end = if at.external || at.entry.is_some() { "" } else { ", or `]>`" };
            let found = next_word(rest);
            return format!("found {found}, but expected a declaration such as `<!ELEMENT`{end}");
        }
    };
    message.to_owned()
}

pub fn unknown_declaration(opening: &str) -> String {
    format!(
        "{} starts no declaration of a DTD: write `<!ELEMENT`, `<!ATTLIST`, `<!ENTITY` or \
         `<!NOTATION`, in capitals and followed by a space",
        found(opening)
    )
}

pub fn unknown_type(word: &str) -> String {
    format!(
        "{} is no type of attribute: write CDATA, ID, IDREF, IDREFS, ENTITY, ENTITIES, NMTOKEN, \
         NMTOKENS or a choice such as (yes | no)",
        found(word)
    )
}

pub fn undeclared(sign: char, name: &str) -> String {
    let name = marked(name);
    format!("the entity `{sign}{name};` is not declared: declare it before its first use")
}

pub fn recursive(sign: char, name: &str) -> String {
    let name = marked(name);
    format!("the entity `{sign}{name};` refers to itself, so it has no end: remove the reference")
}

/// Two marks that belong together, in different entities.
pub fn split(marks: &str) -> String {
    format!("only one of {marks} is in a parameter entity: put both in the same entity, or neither")
}

/// A piece of the DTD, which may be part of a document.
pub fn found(text: &str) -> String {
    marked(&format!("`{}`", clipped(text, 30)))
}

fn next_word(rest: &str) -> String {
    match rest.split(is_space).next() {
        _ if rest.is_empty() => "the end of the file or entity".into(),
        None | Some("") => "a space".into(),
        Some(word) => found(word),
    }
}
