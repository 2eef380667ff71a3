//! Says in XPath what the `as` of a variable, a parameter or a result demands.

use checkxml_runtime_core::document::NodeKind;

use super::Writer;
use super::instructions::{Computed, Texts};
use super::queries::{Parsed, STAND_IN, operand_type};
use super::spelling::{self, tidied};
use crate::hir::{ExprKind, ItemType, NodeTest};
use crate::import::model::Query;
use crate::import::xslt::{Instruction, may_give_text};
use crate::types::{Cardinality, Item, Kind, Type};

impl Writer<'_> {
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
        let keeps_nodes = matches!(&self.type_test(kind).tree.kind,
            ExprKind::InstanceOf(_, wanted) if matches!(wanted.item, ItemType::Node(_) | ItemType::Any));
        let value = match keeps_nodes && may_give_text(instructions) {
            true => self.sequence(instructions, Texts::Untyped).passed_to("text-nodes"),
            false => self.sequence(instructions, Texts::Plain),
        };
        self.of_kind(value, kind)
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
        let operand = spelling::operand(&value.xpath);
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
            Some((ItemType::Node(NodeTest::AnyNode | NodeTest::Kind(NodeKind::Text)), _))
                if self.has_text_nodes
                    && !value.ty.is_nodes()
                    && !operand.starts_with("text-nodes(") =>
            {
                format!("text-nodes({}) treat as {written}", value.xpath)
            }
            _ => format!("{operand} treat as {written}"),
        };
        Computed { xpath, ty, uses_focus: value.uses_focus }
    }
}
