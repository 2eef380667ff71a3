//! Says XSLT's instructions in XPath.

use checkxml_runtime_core::base::stack::with_big_stack;

use super::Writer;
use super::names::Author;
use super::queries::{Parsed, STAND_IN, XML_SCHEMA, operand_type};
use super::spelling::{literal, operand};
use super::variables::Bound;
use crate::import::model::{Query, Value, Variable};
use crate::import::xslt::{Instruction, are_texts};
use crate::types::{Item, Type};

/// XPath that was put together from instructions. It can stand as an argument.
pub struct Computed {
    pub xpath: String,
    /// As [`operand_type`] gives it.
    pub ty: Type,
    pub uses_focus: bool,
}

/// What becomes of the texts that instructions give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Texts {
    /// They are cast or joined straight away.
    Plain,
    /// Like the text nodes that they are in XSLT, they take the type that their use needs. They are
    /// no nodes, since each would need a tree.
    Untyped,
}

impl Computed {
    /// `xpath`, which holds the `parts`.
    pub fn of<'c>(xpath: String, parts: impl IntoIterator<Item = &'c Self>) -> Self {
        Self { xpath, ty: Type::ANY, uses_focus: parts.into_iter().any(|it| it.uses_focus) }
    }

    /// With an empty `function`, they are a sequence.
    pub fn call(function: &str, arguments: &[Self]) -> Self {
        let list = Vec::from_iter(arguments.iter().map(|it| it.xpath.as_str())).join(", ");
        Self::of(format!("{function}({list})"), arguments)
    }

    pub fn passed_to(self, function: &str) -> Self {
        Self::call(function, &[self])
    }

    fn text(text: &str) -> Self {
        Self { xpath: literal(text), ty: Type::TEXT, uses_focus: false }
    }
}

impl Writer<'_> {
    pub(super) fn computed_path(&self, value: &Computed) -> String {
        self.marked_off(&value.xpath, value.uses_focus)
    }

    pub(super) fn computed(&mut self, variable: &Variable) -> Computed {
        let kind = variable.kind.as_ref();
        let plain = match (&variable.value, kind) {
            (Value::Select(query), _) => self.selected(query, None),
            (Value::Content(instructions), Some(kind)) => {
                return self.sequence_of_kind(instructions, kind);
            }
            (Value::Content(instructions), None) => self.temporary_tree(instructions, variable),
            (Value::Elements(address), _) => {
                let file = self.file_name(&self.sources.files[variable.name.span.file].path);
                let holder = format!("doc({}){address}", literal(&file));
                Computed::of(
                    if kind.is_some() { format!("copy-of({holder}/*)") } else { holder },
                    [],
                )
            }
        };
        match kind {
            Some(kind) => self.of_kind(plain, kind),
            None => plain,
        }
    }

    /// With a `separator`, the text that `value-of` makes.
    pub(super) fn selected(&mut self, query: &Query, separator: Option<Option<&str>>) -> Computed {
        let parsed = self.parse(query);
        self.of_parsed(&parsed, separator)
    }

    pub(super) fn of_parsed(
        &mut self,
        parsed: &Parsed,
        separator: Option<Option<&str>>,
    ) -> Computed {
        if !self.has_focus_for(parsed, &parsed.tree) {
            return Computed::of(STAND_IN.to_owned(), []);
        }
        let (xpath, ty) = match separator {
            Some(separator) => (self.value_of(parsed, separator), Type::TEXT),
            None => (self.xpath(parsed, &parsed.tree), operand_type(&parsed.tree)),
        };
        Computed { xpath, ty, uses_focus: self.uses_focus(parsed, &parsed.tree) }
    }

    /// The document that XSLT builds for a variable. One that holds only text is that text, unless
    /// a path starts at it.
    fn temporary_tree(&mut self, content: &[Instruction], variable: &Variable) -> Computed {
        if !are_texts(content) || self.names.starts_path(&variable.name.text) {
            return self.sequence(content, Texts::Untyped).passed_to("new-document");
        }
        let text = self.joined(content, None);
        if self.schema.is_xpath2 && !content.is_empty() { self.untyped(text) } else { text }
    }

    /// The text of all that `content` gives, as a message shows it.
    pub(super) fn text_of_content(&mut self, content: &[Instruction]) -> Computed {
        if are_texts(content) {
            return self.joined(content, None);
        }
        let arguments = [Computed::text("message"), self.sequence(content, Texts::Untyped)];
        Computed::call("new-element", &arguments).passed_to("string")
    }

    fn joined(&mut self, parts: &[Instruction], separator: Option<&Instruction>) -> Computed {
        let text = if parts.len() > 1 && parts.iter().all(Instruction::is_text) {
            let parts = Vec::from_iter(parts.iter().map(|it| self.instruction(it, Texts::Plain)));
            Computed::call("concat", &parts)
        } else {
            let mut items = self.sequence(parts, Texts::Plain);
            if items.ty.item == Item::Text {
                return items;
            }
            items.xpath = format!("{} ! string()", operand(&items.xpath));
            let separator = separator.map(|it| self.instruction(it, Texts::Plain));
            Computed::call("string-join", &[items, separator.unwrap_or(Computed::text(""))])
        };
        Computed { ty: Type::TEXT, ..text }
    }

    pub(super) fn untyped(&mut self, text: Computed) -> Computed {
        let prefix = self.prefixes.iter().find(|(_, uri, _)| uri == XML_SCHEMA).map(|it| &*it.0);
        let usual = || self.prefixes.iter().all(|it| it.0 != "xs").then_some("xs");
        text.passed_to(&match prefix.or_else(usual) {
            Some(prefix) => format!("{prefix}:untypedAtomic"),
            None => format!("Q{{{XML_SCHEMA}}}untypedAtomic"),
        })
    }

    pub(super) fn sequence(&mut self, instructions: &[Instruction], texts: Texts) -> Computed {
        self.in_block(|this| {
            let mut items = Vec::new();
            for (index, instruction) in instructions.iter().enumerate() {
                if let Instruction::Variable(variable) = instruction {
                    items.push(this.binding(variable, &instructions[index + 1..], texts));
                    break;
                }
                let item = with_big_stack(|| this.instruction(instruction, texts));
                let is_untyped = instruction.is_text() && texts == Texts::Untyped;
                items.push(if is_untyped { this.untyped(item) } else { item });
            }
            if items.len() == 1 { items.swap_remove(0) } else { Computed::call("", &items) }
        })
    }

    /// `texts` is for the instructions inside it.
    pub(super) fn instruction(&mut self, instruction: &Instruction, texts: Texts) -> Computed {
        match instruction {
            Instruction::Variable(variable) => self.binding(variable, &[], texts),
            Instruction::Sequence(select) => self.selected(select, None),
            Instruction::ValueOf { select, separator } => {
                self.selected(select, Some(separator.as_deref()))
            }
            Instruction::Text(text) => Computed::text(text),
            Instruction::Join { parts, separator } => self.joined(parts, separator.as_deref()),
            Instruction::Choose { branches, otherwise } => self.choose(branches, otherwise, texts),
            Instruction::ForEach { items, sorts, body } => {
                self.for_each(items, sorts, body.as_deref(), texts)
            }
            Instruction::ForEachGroup { select, grouping, sorts, body } => {
                self.for_each_group(select, grouping, sorts, body, texts)
            }
            Instruction::AnalyzeString(it) => self.analyze_string(it, texts),
            Instruction::Call { function, arguments } => {
                let argument = |it: &Vec<Instruction>| match &it[..] {
                    [only] if only.is_text() => self.instruction(only, Texts::Plain),
                    all => self.sequence(all, Texts::Untyped),
                };
                Computed::call(function, &Vec::from_iter(arguments.iter().map(argument)))
            }
            Instruction::Name { text, place, is_element } => self.name(text, place, *is_element),
            Instruction::Number { count, is_any_level } => {
                self.number(count.as_ref(), *is_any_level)
            }
            Instruction::CallTemplate { name, arguments } => self.call_template(name, arguments),
            Instruction::ApplyTemplates { select, sorts, mode, arguments } => {
                self.apply_templates(select, sorts, mode, arguments)
            }
            Instruction::Unsupported(error) => {
                self.diagnostics.push(error.clone());
                Computed::of(STAND_IN.to_owned(), [])
            }
        }
    }

    fn name(&mut self, text: &Instruction, place: &Query, is_element: bool) -> Computed {
        let namespace = |prefix: &str| match prefix {
            "" if !is_element => None,
            "xml" => Some(roxmltree::NS_XML_URI.to_owned()),
            _ => self.namespace(prefix, place).filter(|it| !it.is_empty()),
        };
        if let Instruction::Text(name) = text {
            let prefix = name.split_once(':').map_or("", |it| it.0).trim();
            return match namespace(prefix) {
                Some(uri) => Computed::call("QName", &[&uri, name.trim()].map(Computed::text)),
                None => Computed::text(name),
            };
        }
        let declared = self.schema.prefixes.iter().map(|it| &it.0.text);
        let prefixes = std::collections::BTreeSet::from_iter(
            place.scope.iter().map(|it| &it.0).chain(declared),
        );
        let pairs = prefixes
            .into_iter()
            .filter_map(|it| Some([it, &namespace(it)?].map(|it| Computed::text(it))));
        let pairs = Computed::call("", &Vec::from_iter(pairs.flatten()));
        Computed::call("qualified-name", &[self.instruction(text, Texts::Plain), pairs])
    }

    fn binding(&mut self, variable: &Variable, rest: &[Instruction], texts: Texts) -> Computed {
        let value = self.computed(variable);
        let name = self.names.local(&variable.name.text, Author::Schema);
        self.scope.locals.push((
            variable.name.text.clone(),
            Bound {
                name: name.clone(),
                ty: value.ty,
                text: None,
                is_text_nodes: variable.is_text_tree(),
            },
        ));
        let body = with_big_stack(|| self.sequence(rest, texts));
        let xpath = format!("let ${name} := {} return {}", value.xpath, body.xpath);
        Computed { ty: body.ty, ..Computed::of(xpath, [&value, &body]) }
    }

    fn choose(
        &mut self,
        branches: &[(Query, Vec<Instruction>)],
        otherwise: &[Instruction],
        texts: Texts,
    ) -> Computed {
        let (mut xpath, mut parts) = (String::new(), Vec::new());
        for (test, body) in branches {
            let parsed = self.parse(test);
            let (mut test, body) = (self.of_parsed(&parsed, None), self.sequence(body, texts));
            if parsed.gives_text_nodes(&parsed.tree) {
                test = test.passed_to("exists");
            }
            xpath += &format!("if ({}) then {} else ", test.xpath, body.xpath);
            parts.extend([test, body]);
        }
        let last = self.sequence(otherwise, texts);
        Computed::of(xpath + &last.xpath, parts.iter().chain([&last]))
    }
}
