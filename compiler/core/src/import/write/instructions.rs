//! Says XSLT's instructions and `as` types in XPath.

use checkxml_runtime_core::base::stack::with_big_stack;

use super::Writer;
use super::names::Author;
use super::queries::{Parsed, STAND_IN, XML_SCHEMA, operand_type};
use super::spelling::{literal, tidied};
use super::variables::Bound;
use crate::hir::{ExprKind, ItemType};
use crate::import::model::{Instruction, Query, Value, Variable};
use crate::types::{Cardinality, Item, Kind, Type};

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
    /// Like the text nodes that they are in XSLT, they take the type that their use needs.
    Untyped,
}

impl Writer<'_> {
    pub(super) fn computed_path(&self, value: &Computed) -> String {
        self.marked_off(&value.xpath, value.uses_focus)
    }

    /// The value of a variable whose `as` is `kind`.
    pub(super) fn computed(&mut self, value: &Value, kind: Option<&Query>) -> Computed {
        let plain = match (value, kind) {
            (Value::Select(query), _) => self.selected(query, None),
            (Value::Content(instructions), Some(kind)) => {
                return self.sequence_of_kind(instructions, kind);
            }
            (Value::Content(instructions), None) => {
                let text = self.run_together(instructions);
                if self.schema.is_xpath2 && !instructions.is_empty() {
                    self.untyped(text)
                } else {
                    text
                }
            }
            (Value::Elements(_), _) => self.sequence(&[], Texts::Plain),
        };
        match kind {
            Some(kind) => self.of_kind(plain, kind),
            None => plain,
        }
    }

    pub(super) fn sequence_of_kind(
        &mut self,
        instructions: &[Instruction],
        kind: &Query,
    ) -> Computed {
        // A truth value that is written out and read back is the same.
        if let [Instruction::ValueOf { select, .. }] = instructions
            && self.type_of_kind(kind) == Type::TRUTH
            && operand_type(&self.parse(select).tree) == Type::TRUTH
        {
            return self.selected(select, None);
        }
        let value = self.sequence(instructions, Texts::Plain);
        self.of_kind(value, kind)
    }

    /// With a `separator`, the text that `value-of` makes.
    fn selected(&mut self, query: &Query, separator: Option<Option<&str>>) -> Computed {
        let parsed = self.parse(query);
        if !self.has_focus_for(&parsed, &parsed.tree) {
            return self.sequence(&[], Texts::Plain);
        }
        let (xpath, ty) = match separator {
            Some(separator) => (self.value_of(&parsed, separator), Type::TEXT),
            None => (self.xpath(&parsed, &parsed.tree), operand_type(&parsed.tree)),
        };
        Computed { xpath, ty, uses_focus: parsed.tree.is_relative() }
    }

    /// The text of the tree that XSLT builds from `instructions`.
    fn run_together(&mut self, instructions: &[Instruction]) -> Computed {
        let items = self.sequence(instructions, Texts::Plain);
        let is_all_values = instructions
            .iter()
            .all(|it| matches!(it, Instruction::Sequence(_) | Instruction::Variable(_)));
        let xpath = match items.ty.item {
            Item::Text => items.xpath,
            _ => format!(
                "string-join(({}) ! string(), '{}')",
                items.xpath,
                if is_all_values { " " } else { "" }
            ),
        };
        Computed { xpath, ty: Type::TEXT, ..items }
    }

    fn untyped(&self, text: Computed) -> Computed {
        let xpath = match self.prefixes.iter().find(|(_, uri, _)| uri == XML_SCHEMA) {
            Some((prefix, ..)) => format!("{prefix}:untypedAtomic({})", text.xpath),
            None => format!("Q{{{XML_SCHEMA}}}untypedAtomic({})", text.xpath),
        };
        Computed { xpath, ty: Type::ANY, ..text }
    }

    pub(super) fn sequence(&mut self, instructions: &[Instruction], texts: Texts) -> Computed {
        self.in_block(|this| {
            let mut items = Vec::new();
            for (index, instruction) in instructions.iter().enumerate() {
                let item = match instruction {
                    Instruction::Variable(variable) => {
                        items.push(this.binding(variable, &instructions[index + 1..], texts));
                        break;
                    }
                    Instruction::Sequence(select) => this.selected(select, None),
                    Instruction::ValueOf { select, separator } => {
                        this.selected(select, Some(separator.as_deref()))
                    }
                    Instruction::Text(text) => {
                        Computed { xpath: literal(text), ty: Type::TEXT, uses_focus: false }
                    }
                    Instruction::Choose { branches, otherwise } => {
                        this.choose(branches, otherwise, texts)
                    }
                };
                let is_text =
                    matches!(instruction, Instruction::ValueOf { .. } | Instruction::Text(_));
                items.push(if is_text && texts == Texts::Untyped {
                    this.untyped(item)
                } else {
                    item
                });
            }
            if items.len() == 1 {
                return items.swap_remove(0);
            }
            let xpath = format!(
                "({})",
                Vec::from_iter(items.iter().map(|it| it.xpath.as_str())).join(", ")
            );
            Computed { xpath, ty: Type::ANY, uses_focus: items.iter().any(|it| it.uses_focus) }
        })
    }

    fn binding(&mut self, variable: &Variable, rest: &[Instruction], texts: Texts) -> Computed {
        if matches!(variable.value, Value::Elements(_)) {
            let message = "a variable that holds elements is not supported here";
            self.refuse(variable.name.span, message, "move it to the start of the function");
        }
        let value = self.computed(&variable.value, variable.kind.as_ref());
        let name = self.names.local(&variable.name.text, Author::Schema);
        self.scope.locals.push((
            variable.name.text.clone(),
            Bound { name: name.clone(), ty: value.ty, text: None },
        ));
        let body = with_big_stack(|| self.sequence(rest, texts));
        let xpath = format!("let ${name} := {} return {}", value.xpath, body.xpath);
        Computed { xpath, ty: body.ty, uses_focus: value.uses_focus || body.uses_focus }
    }

    fn choose(
        &mut self,
        branches: &[(Query, Vec<Instruction>)],
        otherwise: &[Instruction],
        texts: Texts,
    ) -> Computed {
        let (mut xpath, mut uses_focus) = (String::new(), false);
        for (test, body) in branches {
            let (test, body) = (self.selected(test, None), self.sequence(body, texts));
            xpath += &format!("if ({}) then {} else ", test.xpath, body.xpath);
            uses_focus |= test.uses_focus || body.uses_focus;
        }
        let last = self.sequence(otherwise, texts);
        Computed {
            xpath: xpath + &last.xpath,
            ty: Type::ANY,
            uses_focus: uses_focus || last.uses_focus,
        }
    }

    /// The type that an `as` promises, if that is one truth value or one text.
    pub(super) fn type_of_kind(&mut self, kind: &Query) -> Type {
        match &self.type_test(kind).tree.kind {
            ExprKind::InstanceOf(_, wanted)
                if let (ItemType::Atomic(atomic), Cardinality::One) =
                    (&wanted.item, wanted.count)
                    && matches!(Type::atomic(atomic.of).kind, Kind::Truth | Kind::Text) =>
            {
                Type::atomic(atomic.of)
            }
            _ => Type::ANY,
        }
    }

    fn type_test(&mut self, kind: &Query) -> Parsed {
        self.parse(&Query { text: format!(". instance of {}", kind.text), ..kind.clone() })
    }

    /// `value` as the sequence type `kind`: values are cast, and nodes and counts are checked.
    pub(super) fn of_kind(&mut self, value: Computed, kind: &Query) -> Computed {
        let (written, ty, test) =
            (tidied(&kind.text), self.type_of_kind(kind), self.type_test(kind));
        let wanted = match &test.tree.kind {
            ExprKind::InstanceOf(_, wanted) => Some(wanted),
            _ if test.query.text == STAND_IN => return value,
            // The analysis has a better error for a type that does not exist.
            ExprKind::Invalid(_) => None,
            _ => {
                let message = format!("`{written}` is not a type");
                self.refuse(kind.span, message, "write it like `xs:string?`");
                return value;
            }
        };
        if ty != Type::ANY && ty.item == value.ty.item {
            return value;
        }
        let is_name =
            value.xpath.strip_prefix('$').is_some_and(|it| it.chars().all(char::is_alphanumeric));
        let operand = if is_name { value.xpath } else { format!("({})", value.xpath) };
        let item = written.trim_end_matches(['*', '+', ' ']);
        let xpath = match wanted.map(|it| (&it.item, it.count)) {
            Some((ItemType::Atomic(atomic), _)) if Type::atomic(atomic.of).item == Item::Any => {
                format!("data({operand}) treat as {written}")
            }
            Some((ItemType::Atomic(_), Cardinality::One | Cardinality::AtMostOne)) => {
                format!("{operand} cast as {written}")
            }
            Some((ItemType::Atomic(_), Cardinality::AtLeastOne)) => {
                format!("one-or-more({operand}) ! (. cast as {item})")
            }
            Some((ItemType::Atomic(_), _)) => format!("{operand} ! (. cast as {item})"),
            _ => format!("{operand} treat as {written}"),
        };
        Computed { xpath, ty, uses_focus: value.uses_focus }
    }
}
