//! XSLT's `use-when`, with which a library leaves out what its processor lacks.

use super::tag::{Tag, Vocabulary};
use crate::catalogue::{PREFIXES, path_functions};

/// Whether `tag` is to be left out. A condition that is settled is taken off it, and any other stays
/// to be refused.
pub fn is_left_out(tag: &mut Tag) -> bool {
    let Some(condition) = tag.token("use-when").filter(|_| tag.vocabulary == Vocabulary::Xslt)
    else {
        return false;
    };
    let holds = holds(&condition.replace(char::is_whitespace, ""), tag);
    if holds.is_some() {
        tag.attributes.retain(|(name, _)| name != "use-when");
    }
    holds == Some(false)
}

fn holds(condition: &str, tag: &Tag) -> Option<bool> {
    let (function, argument) = condition.strip_suffix(')')?.split_once('(')?;
    match function {
        "true" | "false" if argument.is_empty() => Some(function == "true"),
        "not" => holds(argument, tag).map(|it| !it),
        "function-available" if !argument.contains('(') => {
            let name = tag.expanded(argument.split(',').next()?.trim_matches(['"', '\'']));
            let name = name.strip_prefix(&format!("Q{{{}}}", PREFIXES[0].1)).unwrap_or(&name);
            Some(path_functions().any(|it| it.name == name))
        }
        _ => None,
    }
}
