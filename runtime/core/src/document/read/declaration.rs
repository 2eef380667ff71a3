//! The `<?xml …?>` at the start of a document or an external entity.

use super::markup::{Scanner, found};
use crate::base::characters::{continues_name, is_space};
use crate::input::{ParseError, shown};

const OPENING: &str = "<?xml";

#[derive(Default)]
pub(super) struct Declaration {
    /// The offset after it; 0 if there is none.
    pub end: usize,
    pub is_standalone: bool,
    /// Whether its version is another than 1.0.
    pub is_later_version: bool,
    /// roxmltree knows a declaration only by a space after `<?xml`, not by a tab or a line end.
    pub confuses_roxmltree: bool,
}

impl Declaration {
    pub fn of_document(text: &str) -> Result<Self, ParseError> {
        Self::read(text, &["version", "encoding", "standalone"], "version")
    }

    pub fn of_entity(text: &str) -> Result<Self, ParseError> {
        Self::read(text, &["version", "encoding"], "encoding")
    }

    fn read(text: &str, fields: &[&str], required: &str) -> Result<Self, ParseError> {
        let Some(rest) = text.strip_prefix(OPENING).filter(|it| !it.starts_with(continues_name))
        else {
            return Ok(Self::default());
        };
        let faulty = |offset, fault: String| {
            let model = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";
            ParseError::malformed(
                offset,
                format!("the XML declaration {fault}. Write it like {model}"),
            )
        };
        let mut declaration =
            Self { confuses_roxmltree: !rest.starts_with(' '), ..Self::default() };
        let mut scanner = Scanner::new(text, OPENING.len());
        let (mut allowed, mut is_complete) = (fields.iter(), false);
        while !scanner.rest().trim_start_matches(is_space).starts_with("?>") {
            let is_spaced = scanner.skip_spaces();
            let start = scanner.at;
            if matches!(scanner.rest(), "" | "?") {
                return Err(scanner.cut_off("the XML declaration"));
            }
            if !is_spaced || !scanner.rest().starts_with(continues_name) {
                let wanted = if is_spaced { "`?>`" } else { "a space or `?>`" };
                return Err(faulty(
                    start,
                    format!("has {} instead of {wanted}", found(scanner.rest())),
                ));
            }
            let field = scanner.attribute()?;
            if !allowed.any(|name| *name == field.name) {
                let (name, fields) = (shown(field.name), fields.join(", "));
                return Err(faulty(
                    start,
                    format!("cannot have `{name}` here: it takes {fields}, in that order"),
                ));
            }
            if !fits(field.name, field.value) {
                return Err(faulty(
                    start,
                    format!("cannot have `{}` as its {}", shown(field.value), field.name),
                ));
            }
            is_complete |= field.name == required;
            declaration.is_standalone |= field.name == "standalone" && field.value == "yes";
            declaration.is_later_version |= field.name == "version" && field.value != "1.0";
        }
        if !is_complete {
            return Err(faulty(0, format!("lacks its {required}")));
        }
        scanner.skip_spaces();
        Ok(Self { end: scanner.at + "?>".len(), ..declaration })
    }
}

fn fits(field: &str, value: &str) -> bool {
    match field {
        "version" => value
            .strip_prefix("1.")
            .is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|it| it.is_ascii_digit())),
        "encoding" => {
            value.starts_with(|first: char| first.is_ascii_alphabetic())
                && value.bytes().all(|it| it.is_ascii_alphanumeric() || b"._-".contains(&it))
        }
        _ => matches!(value, "yes" | "no"),
    }
}
