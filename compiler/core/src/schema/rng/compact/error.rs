//! What can be wrong with a file in the compact syntax, and the words for it.

use checkxml_runtime_core::base::content::clipped;
use pest::Parser;
use pest::error::{Error, ErrorVariant, InputLocation};

use super::escapes::LINE_END;
use super::{Grammar, MAX_NESTING, Pair, Rule};

pub type Parsed<T> = Result<T, SyntaxError>;

pub struct SyntaxError {
    pub offset: usize,
    pub(super) cause: Cause,
}

pub(super) enum Cause {
    /// What is `found` is empty at the end of the file.
    Unexpected {
        found: String,
        expected: Vec<&'static str>,
    },
    ForbiddenCharacter(char),
    BadEscape,
    UnclosedLiteral,
    TooDeep,
    NotAName(String),
    Keyword(String),
    MixedOperators([String; 2]),
    BareException,
    ExceptionToName,
    Undeclared {
        prefix: String,
        keyword: &'static str,
    },
    DeclaredTwice(String),
    ReservedPrefix(String),
    NotForeign(String),
    AnnotationNamespace,
}

impl Cause {
    pub fn at(self, pair: &Pair<'_>) -> SyntaxError {
        SyntaxError { offset: pair.as_span().start(), cause: self }
    }
}

const PATTERN: &str = "a pattern";
const OPERATOR: &str = "`,`, `|`, `&`";
const EQUALS: &str = "`=`";

/// What a reader calls the rules that the parser may have expected, in the order to list them in.
const EXPECTED: [(&str, &[Rule]); 12] = [
    (PATTERN, &[Rule::pattern, Rule::particle, Rule::data, Rule::datatype]),
    ("a definition", &[Rule::definition]),
    ("a name", &[Rule::names, Rule::name_particle, Rule::wildcard, Rule::name, Rule::reference]),
    ("a parameter", &[Rule::parameter]),
    ("an annotation", &[Rule::annotation_attribute]),
    ("a text in quotes", &[Rule::literal]),
    (EQUALS, &[Rule::assignment, Rule::equals]),
    (OPERATOR, &[Rule::operator]),
    ("`{`", &[Rule::open_brace]),
    ("`}`", &[Rule::close_brace]),
    ("`]`", &[Rule::close_bracket]),
    ("`)`", &[Rule::close_parenthesis]),
];

impl SyntaxError {
    pub(super) fn unexpected(error: &Error<Rule>, text: &str) -> Self {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        // The grammar makes no errors of its own, so any other is pest's running out of stack.
        let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
            return Self { offset, cause: Cause::TooDeep };
        };
        // A literal without its end takes all the text, and the brackets that would have closed.
        if let Some(offset) = unclosed_literal(text) {
            return Self { offset, cause: Cause::UnclosedLiteral };
        }
        let expected = EXPECTED.iter().filter(|it| it.1.iter().any(|it| positives.contains(it)));
        let rest = &text[offset..];
        let length = match Grammar::parse(Rule::qualified, rest) {
            Ok(name) => name.as_str().len(),
            Err(_) => rest.chars().next().map_or(0, char::len_utf8),
        };
        let found = clipped(&rest[..length], 60).into_owned();
        let expected = expected.map(|it| it.0).collect();
        let end = text.trim_end_matches([' ', LINE_END]).len();
        Self { offset: offset.min(end), cause: Cause::Unexpected { found, expected } }
    }

    /// The message, and the help.
    pub fn words(&self) -> (String, String) {
        macro_rules! say {
            ($message:literal, $help:literal) => {
                (format!($message), format!($help))
            };
        }
        match &self.cause {
            Cause::Unexpected { found, expected } => unexpected(found, expected),
            Cause::ForbiddenCharacter(character) => {
                let code = u32::from(*character);
                say!("XML has no character U+{code:04X}", "remove it, or check the file's encoding")
            }
            Cause::BadEscape => say!(
                "this escape stands for no character of XML",
                "write a character's number in hexadecimal, like `\\x{{E9}}`"
            ),
            Cause::UnclosedLiteral => say!(
                "this text has no closing quote",
                "close it on this line; a text of several lines stands between three quotes"
            ),
            Cause::TooDeep => say!(
                "brackets are nested more than {MAX_NESTING} deep here",
                "give the inner patterns definitions of their own"
            ),
            Cause::NotAName(name) => {
                let name = name.escape_debug();
                say!(
                    "`{name}` is not a name",
                    "use letters, digits, `_`, `.` and `-` in a name, and plain spaces and quotes around it"
                )
            }
            Cause::Keyword(word) => {
                say!("`{word}` is a keyword", "to use it as a definition's name, write `\\{word}`")
            }
            Cause::MixedOperators([first, second]) => say!(
                "`{second}` follows `{first}`, and neither binds more tightly",
                "add parentheses, as in `(a {first} b) {second} c`"
            ),
            Cause::BareException => say!(
                "it is not clear where this exception ends",
                "put parentheses around the `-` and its two sides, or around all that is excepted"
            ),
            Cause::ExceptionToName => {
                say!(
                    "only `*` and `prefix:*` can have exceptions",
                    "list the names that are allowed"
                )
            }
            Cause::Undeclared { prefix, keyword } => say!(
                "the prefix `{prefix}` is not declared",
                "add `{keyword} {prefix} = \"…\"` at the top of this file"
            ),
            Cause::DeclaredTwice(what) => say!("{what} is given twice", "remove one of the two"),
            Cause::ReservedPrefix(prefix) => say!(
                "the prefix `{prefix}` cannot stand for this address",
                "`xml` and `xsd` are declared already, and `xmlns` cannot be"
            ),
            Cause::NotForeign(name) => say!(
                "the annotation `{name}` needs a namespace other than RELAX NG's",
                "declare a prefix of your own with `namespace`, and use that"
            ),
            Cause::AnnotationNamespace => say!(
                "an annotation can neither declare a namespace nor be in an inherited one",
                "declare its prefix with `namespace` and an address"
            ),
        }
    }
}

fn unexpected(found: &str, expected: &[&str]) -> (String, String) {
    let mut message = match found {
        "" => "the file ends too early".to_owned(),
        "\"" | "'" => "a text cannot stand here".to_owned(),
        _ => format!("`{found}` cannot stand here"),
    };
    if !expected.is_empty() {
        message += &format!(": expected {}", expected.join(" or "));
    }
    let help = if expected.contains(&PATTERN) && Grammar::parse(Rule::keyword, found).is_ok() {
        format!("to refer to a definition of this name, write `\\{found}`")
    } else if expected.contains(&PATTERN) {
        "write one such as `text`, `empty` or `element name { … }`, or remove the sign before"
            .into()
    } else if expected.contains(&OPERATOR) {
        "look for a sign that is missing between two patterns, or a bracket that is not closed"
            .into()
    } else if expected.contains(&EQUALS) {
        "look for a sign that is missing before the last word, or a misspelt keyword".into()
    } else {
        "this file is read as RELAX NG's compact syntax: correct it here, or just before".into()
    };
    (message, help)
}

/// Where the first literal that has no end starts.
fn unclosed_literal(text: &str) -> Option<usize> {
    let mut tokens = Grammar::parse(Rule::literals, text).ok()?;
    tokens.find(|it| it.as_rule() == Rule::unclosed).map(|it| it.as_span().start())
}
