//! What XPath and XSLT let rules ask about where they run. No answer depends on the machine.

use super::comparison::local_part;
use super::{node, required, required_text};
use crate::dtd::EntityValue;
use crate::value::datatype::Builtin;
use crate::value::{Atom, Outcome, Value};
use crate::xpath::Dialect;

/// The XSLT instructions that Schematron may hold.
const INSTRUCTIONS: &str = "analyze-string apply-templates attribute call-template choose comment \
    copy copy-of element fallback for-each for-each-group if map map-entry message number \
    perform-sort processing-instruction sequence text value-of variable";

pub fn environment_variable<'a>(name: &Value<'a>) -> Outcome<'a> {
    required_text(name).map(|_| Value::EMPTY)
}

pub fn available_environment_variables<'a>() -> Outcome<'a> {
    Ok(Value::EMPTY)
}

pub fn default_language<'a>() -> Outcome<'a> {
    Ok(Atom::Text(Builtin::Language, "en".into()).into())
}

/// The local part of a name in XSLT's namespace, which rules give the prefix `xsl`.
fn in_xslt(name: &str) -> &str {
    let expanded = name.trim().strip_prefix("Q{http://www.w3.org/1999/XSL/Transform}");
    expanded
        .or_else(|| name.trim().starts_with("xsl:").then(|| local_part(name.trim())))
        .unwrap_or_default()
}

pub fn system_property<'a>(dialect: Dialect, name: &Value<'a>) -> Outcome<'a> {
    let is_later = dialect == Dialect::Two;
    Ok(Value::from(match in_xslt(&name.string()) {
        "version" => {
            if is_later {
                "3.0"
            } else {
                "1.0"
            }
        }
        "xpath-version" if is_later => "3.1",
        "vendor" | "product-name" => "checkxml",
        "product-version" => env!("CARGO_PKG_VERSION"),
        "supports-higher-order-functions" | "supports-namespace-axis" => "yes",
        "is-schema-aware" | "supports-streaming" | "supports-dynamic-evaluation" => "no",
        _ => "",
    }))
}

pub fn element_available<'a>(name: &Value<'a>) -> Outcome<'a, bool> {
    Ok(INSTRUCTIONS.split(' ').any(|it| it == in_xslt(&name.string())))
}

/// The system identifier as the DTD of the document of `context` writes it.
pub fn unparsed_entity_uri<'a>(name: &Value<'a>, context: &Value<'a>) -> Outcome<'a> {
    let (name, tree) = (name.string(), node(required(context)?)?.tree());
    let found = tree.dtds().find_map(|dtd| match &dtd.entity(&name)?.0.value {
        EntityValue::Unparsed { id, .. } => id.system.clone(),
        _ => None,
    });
    Ok(found.unwrap_or_default().into())
}
