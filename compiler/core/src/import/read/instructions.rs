//! Reads XSLT's instructions, and the elements that stand among them to be built.

use checkxml_runtime_core::base::characters::trim;

use super::parameters::Parameters;
use super::tag::Vocabulary::{Schematron, Xslt};
use super::tag::{Content, Tag};
use super::{value_templates, xslt};
use crate::diagnostic::Diagnostic;
use crate::import::Checked;
use crate::import::model::Query;
use crate::import::xslt::{AnalyzeString, DEFAULT_MODE, Grouping, Instruction, Order, Sort};

/// The instructions in `parent`.
pub fn sequence(parent: &Tag, parameters: &Parameters<'_>) -> Vec<Instruction> {
    let is_layout = |it: &&Content| matches!(it, Content::Text(text) if trim(text).is_empty());
    parent
        .content
        .iter()
        .filter(|it| !is_layout(it))
        .filter_map(|it| read(it, parent, parameters))
        .collect()
}

/// Those in a part of the message `parent`, where white space parts words.
pub fn of_message(
    content: &[Content],
    parent: &Tag,
    parameters: &Parameters<'_>,
) -> Vec<Instruction> {
    content.iter().filter_map(|it| read(it, parent, parameters)).collect()
}

fn read(content: &Content, parent: &Tag, parameters: &Parameters<'_>) -> Option<Instruction> {
    let instruction = match content {
        Content::Text(text) => Reader { tag: parent, parameters }.text(text).map(Some),
        Content::Tag(tag) => Reader { tag, parameters }.instruction(),
    };
    instruction.unwrap_or_else(|error| Some(Instruction::Unsupported(error)))
}

#[derive(Clone, Copy)]
struct Reader<'r> {
    tag: &'r Tag,
    parameters: &'r Parameters<'r>,
}

fn call<const N: usize>(function: &'static str, arguments: [Vec<Instruction>; N]) -> Instruction {
    Instruction::Call { function, arguments: arguments.into() }
}

impl Reader<'_> {
    fn instruction(self) -> Checked<Option<Instruction>> {
        let tag = self.tag;
        // A message that does not stop the run does nothing, whatever its condition.
        if tag.kind() == (Xslt, "message") && !tag.says_yes("terminate") {
            return Ok(None);
        }
        tag.refuse_settings()?;
        for name in ["use-attribute-sets", "xsl:use-attribute-sets"] {
            tag.refuse_attribute(name, "write the attributes in the element")?;
        }
        Ok(Some(match tag.kind() {
            // The first three are read with the instruction that they stand in.
            (Xslt, "param" | "sort" | "with-param" | "fallback" | "assert") => return Ok(None),
            (Xslt, "message") => call("error", [Vec::new(), vec![self.simple_content()?]]),
            (Xslt, "variable") | (Schematron, "let") => {
                Instruction::Variable(xslt::variable(tag, self.parameters)?)
            }
            (Xslt, "text") => self.text(&tag.text())?,
            (Xslt | Schematron, "value-of") => self.simple_content()?,
            (Schematron, "name") => {
                Instruction::ValueOf { select: self.query_or("path", "name()"), separator: None }
            }
            (Xslt, "sequence") if let Some(select) = self.optional_query("select") => {
                Instruction::Sequence(select)
            }
            (Xslt, "sequence") => {
                Instruction::Choose { branches: Vec::new(), otherwise: self.body() }
            }
            (Xslt, "if") => {
                Instruction::Choose { branches: vec![self.branch()?], otherwise: Vec::new() }
            }
            (Xslt, "choose") => self.choose()?,
            (Xslt, "for-each") => Instruction::ForEach {
                items: vec![Instruction::Sequence(self.query("select")?)],
                sorts: self.sorts()?,
                body: Some(self.body()),
            },
            (Xslt, "perform-sort") => {
                Instruction::ForEach { items: self.selected(), sorts: self.sorts()?, body: None }
            }
            (Xslt, "for-each-group") => self.for_each_group()?,
            (Xslt, "analyze-string") => self.analyze_string()?,
            (Xslt, "call-template") => {
                let mut name = tag.required_token("name")?;
                name.text = tag.expanded(&name.text);
                let arguments = xslt::parameters(tag, "with-param", self.parameters)?;
                Instruction::CallTemplate { name, arguments }
            }
            (Xslt, "apply-templates") => Instruction::ApplyTemplates {
                select: self.query_or("select", "node()"),
                sorts: self.sorts()?,
                mode: tag.expanded(tag.token("mode").unwrap_or(DEFAULT_MODE)),
                arguments: xslt::parameters(tag, "with-param", self.parameters)?,
            },
            (Xslt, "number") => self.number()?,
            (Xslt, "map") => call("map:merge", [self.body()]),
            (Xslt, "map-entry") => call(
                "map:entry",
                [vec![Instruction::Sequence(self.query("key")?)], self.selected()],
            ),
            (Xslt, _) => self.builder()?,
            _ => self.literal_element()?,
        }))
    }

    fn builder(self) -> Checked<Instruction> {
        let text = || self.simple_content().map(|it| vec![it]);
        Ok(match self.tag.name.as_str() {
            "element" => call("new-element", [self.computed_name(true)?, self.body()]),
            "attribute" => call("new-attribute", [self.computed_name(false)?, text()?]),
            "comment" => call("new-comment", [text()?]),
            "processing-instruction" => {
                call("new-processing-instruction", [vec![self.template("name")?], text()?])
            }
            "document" => call("new-document", [self.body()]),
            "copy-of" => call("copy-of", [vec![Instruction::Sequence(self.query("select")?)]]),
            "copy" => {
                self.tag.refuse_attribute("select", "put the copy in an `xsl:for-each`")?;
                let focus = Instruction::Sequence(self.query_or("select", "."));
                call("shallow-copy", [vec![focus], self.body()])
            }
            _ => {
                let message = format!("`{}` is not supported", self.tag.shown());
                let error = Diagnostic::error(self.tag.span, message);
                return Err(error.help("say it with other instructions, or in XPath"));
            }
        })
    }

    fn literal_element(self) -> Checked<Instruction> {
        let tag = self.tag;
        let mut content = Vec::new();
        for (name, _) in tag.attributes.iter().filter(|(name, _)| !tag.is_in_xslt(name)) {
            let written = self.name(Instruction::Text(name.clone()), false);
            content.push(call("new-attribute", [written, vec![self.template(name)?]]));
        }
        content.extend(self.body());
        Ok(call("new-element", [self.name(Instruction::Text(tag.written.clone()), true), content]))
    }

    fn computed_name(self, is_element: bool) -> Checked<Vec<Instruction>> {
        let name = self.template("name")?;
        Ok(match value_templates::of_attribute(self.tag, "namespace", self.parameters)? {
            Some(namespace) => vec![call("QName", [vec![namespace], vec![name]])],
            None => self.name(name, is_element),
        })
    }

    fn name(self, text: Instruction, is_element: bool) -> Vec<Instruction> {
        let place = self.tag.query(String::new(), self.tag.span);
        vec![Instruction::Name { text: text.into(), place, is_element }]
    }

    /// The one text that `value-of`, `attribute` and their kin make of their `select` or content.
    fn simple_content(self) -> Checked<Instruction> {
        let separator = value_templates::of_attribute(self.tag, "separator", self.parameters)?;
        Ok(match (self.optional_query("select"), separator) {
            (Some(select), None) => Instruction::ValueOf { select, separator: None },
            (Some(select), Some(Instruction::Text(fixed))) => {
                Instruction::ValueOf { select, separator: Some(fixed) }
            }
            (_, separator) => {
                let parts = self.selected();
                // Text nodes that follow each other are merged first.
                let separator = separator.filter(|_| !crate::import::xslt::are_texts(&parts));
                Instruction::Join { parts, separator: separator.map(Box::new) }
            }
        })
    }

    fn text(self, text: &str) -> Checked<Instruction> {
        let text = self.parameters.put_in(text);
        match self.tag.expands_text {
            true => value_templates::of_text(&text, self.tag.span, self.tag),
            false => Ok(Instruction::Text(text)),
        }
    }

    fn choose(self) -> Checked<Instruction> {
        let (mut branches, mut otherwise) = (Vec::new(), Vec::new());
        for tag in self.tag.children() {
            match tag.kind() {
                (Xslt, "when") => branches.push(Self { tag, ..self }.branch()?),
                (Xslt, "otherwise") => otherwise = sequence(tag, self.parameters),
                _ => tag.pass_over(self.tag)?,
            }
        }
        Ok(Instruction::Choose { branches, otherwise })
    }

    fn branch(self) -> Checked<(Query, Vec<Instruction>)> {
        Ok((self.query("test")?, self.body()))
    }

    fn sorts(self) -> Checked<Vec<Sort>> {
        self.tag.of_xslt("sort").map(|tag| Self { tag, ..self }.sort()).collect()
    }

    fn sort(self) -> Checked<Sort> {
        let tag = self.tag;
        tag.refuse_settings()?;
        for name in ["order", "data-type"] {
            if tag.token(name).is_some_and(|it| it.contains('{')) {
                tag.refuse_attribute(name, "write a fixed word, and choose with `xsl:if`")?;
            }
        }
        if tag.children().next().is_some() {
            tag.required("select")?;
        }
        let order = match tag.token("data-type") {
            Some("number") => Order::Numbers,
            _ if tag.token("lang").or(tag.token("case-order")).is_some() => Order::Words,
            Some(_) => Order::Texts,
            None => Order::OfType,
        };
        let is_descending = tag.token("order") == Some("descending");
        Ok(Sort { key: self.query_or("select", "."), order, is_descending })
    }

    fn for_each_group(self) -> Checked<Instruction> {
        self.tag.refuse_attribute("composite", "join the parts with `string-join`")?;
        let of = |name| self.optional_query(name);
        let grouping = (of("group-adjacent").map(Grouping::Adjacent))
            .or_else(|| of("group-starting-with").map(Grouping::StartingWith))
            .or_else(|| of("group-ending-with").map(Grouping::EndingWith))
            .map_or_else(|| self.query("group-by").map(Grouping::By), Ok)?;
        let (select, sorts) = (self.query("select")?, self.sorts()?);
        Ok(Instruction::ForEachGroup { select, grouping, sorts, body: self.body() })
    }

    fn analyze_string(self) -> Checked<Instruction> {
        let part = |name| self.tag.of_xslt(name).flat_map(|it| sequence(it, self.parameters));
        let flags = value_templates::of_attribute(self.tag, "flags", self.parameters)?;
        Ok(Instruction::AnalyzeString(Box::new(AnalyzeString {
            select: self.query("select")?,
            regex: self.template("regex")?,
            flags: flags.unwrap_or(Instruction::Text(String::new())),
            matching: part("matching-substring").collect(),
            other: part("non-matching-substring").collect(),
        })))
    }

    /// Its format is a picture of one number, with any signs before and after it.
    fn number(self) -> Checked<Instruction> {
        let (tag, help) = (self.tag, "count with `count(…)`, and write with `format-integer`");
        for name in ["from", "select", "ordinal", "grouping-size", "start-at"] {
            tag.refuse_attribute(name, help)?;
        }
        let format = tag.attribute("format").map_or("1", |it| &it.text);
        let picture = format.trim_matches(|it: char| !it.is_alphanumeric());
        let signs = format.split_once(picture).filter(|_| !format.contains('{'));
        let Some((before, after)) = signs.filter(|_| picture.chars().all(char::is_alphanumeric))
        else {
            return Err(Diagnostic::error(tag.span, "this format is not supported").help(help));
        };
        if tag.token("level") == Some("multiple") {
            tag.refuse_attribute("level", help)?;
        }
        let number = match self.optional_query("value") {
            Some(value) => Instruction::Sequence(Query {
                text: format!("xs:integer(round(number(({}))))", value.text),
                ..value
            }),
            None => Instruction::Number {
                count: self.optional_query("count"),
                is_any_level: tag.token("level") == Some("any"),
            },
        };
        let [before, picture, after] =
            [before, picture, after].map(|it| Instruction::Text(it.into()));
        let parts = vec![before, call("format-integer", [vec![number], vec![picture]]), after];
        Ok(Instruction::Join { parts, separator: None })
    }

    fn body(self) -> Vec<Instruction> {
        sequence(self.tag, self.parameters)
    }

    /// Its `select`, or else its content.
    fn selected(self) -> Vec<Instruction> {
        self.optional_query("select")
            .map_or_else(|| self.body(), |it| vec![Instruction::Sequence(it)])
    }

    fn template(self, attribute: &str) -> Checked<Instruction> {
        let written = self.tag.required(attribute)?;
        value_templates::of_text(&self.parameters.put_in(&written.text), written.span, self.tag)
    }

    fn query(self, attribute: &str) -> Checked<Query> {
        self.parameters.query(self.tag, attribute)
    }

    fn optional_query(self, attribute: &str) -> Option<Query> {
        self.parameters.optional_query(self.tag, attribute)
    }

    fn query_or(self, attribute: &str, default: &str) -> Query {
        let default = || self.tag.query(default.to_owned(), self.tag.span);
        self.optional_query(attribute).unwrap_or_else(default)
    }
}
