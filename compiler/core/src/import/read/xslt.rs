//! Reads variables, and the keys, functions and templates that a schema borrows from XSLT.

use super::instructions::sequence;
use super::parameters::Parameters;
use super::tag::Tag;
use super::tag::Vocabulary::{Schematron, Xslt};
use crate::diagnostic::Diagnostic;
use crate::import::Checked;
use crate::import::model::{Value, Variable};
use crate::import::xslt::{DEFAULT_MODE, Function, Instruction, Key, Parameter, Template};

pub fn function(tag: &Tag) -> Checked<Function> {
    let none = &Parameters::default();
    let parameter = |it: &Tag| Ok((it.required_token("name")?, none.optional_query(it, "as")));
    let name = tag.required_token("name")?;
    Ok(Function {
        name: tag.query(name.text, name.span),
        parameters: tag.of_xslt("param").map(parameter).collect::<Checked<_>>()?,
        kind: none.optional_query(tag, "as"),
        body: checked(tag, sequence(tag, none)),
        imports: tag.imports,
    })
}

pub fn template(tag: &Tag) -> Checked<Template> {
    let none = &Parameters::default();
    let modes = tag.token("mode").unwrap_or(DEFAULT_MODE).split_ascii_whitespace();
    let priority = tag.attribute("priority").map(|it| {
        it.text.trim().parse().map_err(|_| {
            Diagnostic::error(it.span, "this priority is no number").help("write it like 2 or -0.5")
        })
    });
    Ok(Template {
        span: tag.span,
        name: tag.token("name").map(|it| tag.expanded(it)),
        pattern: none.optional_query(tag, "match"),
        modes: modes.map(|it| tag.expanded(it)).collect(),
        priority: priority.transpose()?,
        parameters: parameters(tag, "param", none)?,
        kind: none.optional_query(tag, "as"),
        body: checked(tag, sequence(tag, none)),
        imports: tag.imports,
    })
}

/// The `body` of a declaration, unless that has a setting which would change its meaning.
fn checked(tag: &Tag, body: Vec<Instruction>) -> Vec<Instruction> {
    tag.refuse_settings().map_or_else(|error| vec![Instruction::Unsupported(error)], |()| body)
}

/// The children of `tag` that are called `name`.
pub fn parameters(tag: &Tag, name: &str, given: &Parameters<'_>) -> Checked<Vec<Parameter>> {
    let parameter = |it: &Tag| {
        let (is_tunnel, is_required) = (it.says_yes("tunnel"), it.says_yes("required"));
        Ok(Parameter { variable: variable(it, given)?, is_tunnel, is_required })
    };
    tag.of_xslt(name).map(parameter).collect()
}

pub fn key(tag: &Tag) -> Checked<Key> {
    let none = &Parameters::default();
    if tag.content.is_empty() {
        tag.required("use")?;
    }
    let (name, pattern) = (tag.required_token("name")?, none.query(tag, "match")?);
    let value = match tag.refuse_attribute("composite", "join the parts with `string-join`") {
        Ok(()) => value(tag, "use", none),
        Err(error) => Value::Content(vec![Instruction::Unsupported(error)]),
    };
    Ok(Key { name, pattern, value })
}

pub fn variable(tag: &Tag, parameters: &Parameters<'_>) -> Checked<Variable> {
    let attribute = if tag.vocabulary == Schematron { "value" } else { "select" };
    if tag.vocabulary == Schematron && tag.content.is_empty() {
        tag.required(attribute)?;
    }
    Ok(Variable {
        name: tag.required_token("name")?,
        value: value(tag, attribute, parameters),
        kind: parameters.optional_query(tag, "as"),
        is_parameter: tag.name == "param",
        is_xslt: tag.vocabulary == Xslt,
    })
}

fn value(tag: &Tag, attribute: &str, parameters: &Parameters<'_>) -> Value {
    match (parameters.optional_query(tag, attribute), &tag.address) {
        _ if let Err(error) = tag.refuse_settings() => {
            Value::Content(vec![Instruction::Unsupported(error)])
        }
        (Some(select), _) => Value::Select(select),
        (None, Some(address)) if tag.children().all(is_fixed) => Value::Elements(address.clone()),
        (None, _) => Value::Content(sequence(tag, parameters)),
    }
}

/// Whether an element stands for itself, with nothing in it to be worked out.
fn is_fixed(tag: &Tag) -> bool {
    let has_template = tag.attributes.iter().any(|(_, value)| value.text.contains('{'))
        || tag.expands_text && tag.text().contains('{');
    let is_instruction = tag.vocabulary == Xslt || tag.is("value-of");
    !is_instruction && !has_template && tag.children().all(is_fixed)
}
