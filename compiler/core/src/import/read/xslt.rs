//! Reads variables, and the keys and functions that a schema borrows from XSLT.

use checkxml_runtime_core::base::characters::trim;

use super::parameters::Parameters;
use super::tag::Vocabulary::{Foreign, Schematron, Xslt};
use super::tag::{Content, Tag};
use crate::diagnostic::Diagnostic;
use crate::import::Checked;
use crate::import::model::{Function, Instruction, Key, Value, Variable};

pub fn function(tag: &Tag) -> Checked<Function> {
    refuse_settings(tag)?;
    let none = &Parameters::default();
    let parameter = |it: &Tag| Ok((it.required_token("name")?, none.optional_query(it, "as")));
    let parameters = tag.children().filter(|it| it.kind() == (Xslt, "param")).map(parameter);
    let name = tag.required_token("name")?;
    Ok(Function {
        name: tag.query(name.text, name.span),
        parameters: parameters.collect::<Checked<_>>()?,
        kind: none.optional_query(tag, "as"),
        body: instructions(tag, none)?,
    })
}

pub fn key(tag: &Tag) -> Checked<Key> {
    refuse_settings(tag)?;
    tag.refuse_attribute("composite", "join the parts with `string-join`")?;
    let none = &Parameters::default();
    if tag.content.is_empty() {
        tag.required("use")?;
    }
    let (name, pattern) = (tag.required_token("name")?, none.query(tag, "match")?);
    Ok(Key { name, pattern, value: value(tag, "use", none)? })
}

pub fn variable(tag: &Tag, parameters: &Parameters<'_>) -> Checked<Variable> {
    refuse_settings(tag)?;
    let attribute = if tag.vocabulary == Schematron { "value" } else { "select" };
    if tag.vocabulary == Schematron && tag.content.is_empty() {
        tag.required(attribute)?;
    }
    Ok(Variable {
        name: tag.required_token("name")?,
        value: value(tag, attribute, parameters)?,
        kind: parameters.optional_query(tag, "as"),
        is_parameter: tag.name == "param",
    })
}

fn value(tag: &Tag, attribute: &str, parameters: &Parameters<'_>) -> Checked<Value> {
    Ok(match (parameters.optional_query(tag, attribute), &tag.address) {
        (Some(select), _) => Value::Select(select),
        (None, Some(address)) => {
            tag.refuse_attribute("as", "remove it, and take the elements with `/*`")?;
            tag.children().try_for_each(refuse_templates)?;
            Value::Elements(address.clone())
        }
        (None, None) => Value::Content(instructions(tag, parameters)?),
    })
}

fn refuse_templates(tag: &Tag) -> Checked<()> {
    let has_template = tag.attributes.iter().any(|(_, value)| value.text.contains('{'));
    if tag.vocabulary == Xslt || tag.is("value-of") || has_template {
        let message = "elements that are built while checking are not supported";
        let help = "let the variable hold only fixed XML, or work the values out in XPath";
        return Err(Diagnostic::error(tag.span, message).help(help));
    }
    tag.children().try_for_each(refuse_templates)
}

/// These would change the meaning of every expression below them.
fn refuse_settings(tag: &Tag) -> Checked<()> {
    tag.refuse_attribute("xpath-default-namespace", "write a prefix on each name")?;
    tag.refuse_attribute("expand-text", "write `xsl:value-of` for each value")?;
    ["collation", "default-collation", "use-when"]
        .into_iter()
        .try_for_each(|name| tag.refuse_attribute(name, "remove it"))
}

fn instructions(parent: &Tag, parameters: &Parameters<'_>) -> Checked<Vec<Instruction>> {
    let mut all = Vec::new();
    for content in &parent.content {
        match content {
            Content::Text(text) if trim(text).is_empty() => {}
            Content::Text(text) => all.push(Instruction::Text(text.clone())),
            Content::Tag(tag) => all.extend(instruction(tag, parent, parameters)?),
        }
    }
    Ok(all)
}

fn instruction(
    tag: &Tag,
    parent: &Tag,
    parameters: &Parameters<'_>,
) -> Checked<Option<Instruction>> {
    refuse_settings(tag)?;
    let branch = |it: &Tag| Ok((parameters.query(it, "test")?, instructions(it, parameters)?));
    Ok(Some(match tag.kind() {
        (Xslt, "param") if parent.name == "function" => return Ok(None),
        (Xslt, "message") if matches!(tag.token("terminate"), None | Some("no")) => {
            return Ok(None);
        }
        (Xslt, "variable") => Instruction::Variable(variable(tag, parameters)?),
        (Xslt, "sequence") => Instruction::Sequence(parameters.query(tag, "select")?),
        (Xslt, "text") => Instruction::Text(tag.text()),
        (Xslt, "value-of") => {
            let separator = tag.attribute("separator");
            if separator.is_some_and(|it| it.text.contains(['{', '}'])) {
                tag.refuse_attribute("separator", "use `string-join` for one that is worked out")?;
            }
            let select = parameters.query(tag, "select")?;
            Instruction::ValueOf { select, separator: separator.map(|it| it.text.clone()) }
        }
        (Xslt, "if") => Instruction::Choose { branches: vec![branch(tag)?], otherwise: Vec::new() },
        (Xslt, "choose") => {
            let (mut branches, mut otherwise) = (Vec::new(), Vec::new());
            for child in tag.children() {
                match child.kind() {
                    (Xslt, "when") => branches.push(branch(child)?),
                    (Xslt, "otherwise") => otherwise = instructions(child, parameters)?,
                    _ => child.pass_over(tag)?,
                }
            }
            Instruction::Choose { branches, otherwise }
        }
        (Foreign, name) => {
            let message = format!("building an element, such as `{name}`, is not supported here");
            return Err(Diagnostic::error(tag.span, message)
                .help("give a text, a number or existing nodes"));
        }
        _ => return tag.pass_over(parent).map(|()| None),
    }))
}
