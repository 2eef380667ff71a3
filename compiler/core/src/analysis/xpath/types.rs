//! Casts, and tests of a value's type.

use checkxml_runtime_core::document::NodeKind;
use checkxml_runtime_core::value;

use super::names::TYPES;
use super::{Node, PathAnalyser, invalid};
use crate::analysis::Error;
use crate::diagnostic::nearest;
use crate::hir::{AtomicType, Expr, ExprKind, ItemType, SequenceType};
use crate::source::Word;
use crate::syntax::xpath;
use crate::types::{Cardinality, Item, Kind, Type};

impl PathAnalyser<'_, '_, '_> {
    pub(super) fn cast(
        &mut self,
        value: &xpath::Expr,
        to: &Word,
        optional: bool,
        focus: Type,
    ) -> Node {
        let value = self.cast_operand(value, to, focus);
        let Some(to) = self.target(to) else { return invalid([value]) };
        let count = if optional { value.ty.count.capped() } else { Cardinality::One };
        (ExprKind::Cast { value: value.into(), to, optional }, Type::atomic(to.of).counted(count))
    }

    pub(super) fn castable(
        &mut self,
        value: &xpath::Expr,
        to: &Word,
        optional: bool,
        focus: Type,
    ) -> Node {
        let value = self.cast_operand(value, to, focus);
        let Some(to) = self.target(to) else { return invalid([value]) };
        (ExprKind::Castable { value: value.into(), to, optional }, Type::TRUTH)
    }

    /// `instance of`, or with `treats`, `treat as`.
    pub(super) fn type_test(
        &mut self,
        value: &xpath::Expr,
        source: &xpath::SequenceType,
        treats: bool,
        focus: Type,
    ) -> Node {
        let (value, count, span) = (self.expression(value, focus), source.occurrence, source.span);
        let (item, one) = match &source.item {
            xpath::ItemType::Any => (ItemType::Any, value.ty.with_kind(Kind::Any)),
            xpath::ItemType::Node(test) => {
                (ItemType::Node(self.node_test(test, NodeKind::Element, span)), Type::NODE)
            }
            xpath::ItemType::Atomic(name) => match self.atomic_type(name) {
                Some(atomic) => (ItemType::Atomic(atomic), Type::atomic(atomic.of)),
                None => return invalid([value]),
            },
        };
        let (value, of) = (Box::new(value), Box::new(SequenceType { item, count, span }));
        let ty = match count {
            _ if !treats => return (ExprKind::InstanceOf(value, of), Type::TRUTH),
            Cardinality::Zero => Type::EMPTY,
            _ if count.may_repeat() => Type::new(one.kind.several(), one.item, count),
            _ => one.counted(count),
        };
        (ExprKind::TreatAs(value, of), ty)
    }

    /// A literal that becomes an `xs:QName` needs the prefixes of the rules.
    fn cast_operand(&mut self, source: &xpath::Expr, to: &Word, focus: Type) -> Expr {
        if let xpath::ExprKind::Text(text) = &source.kind
            && self.local_in(TYPES, &to.text) == Some("QName")
            && let Some((Some(namespace), _)) = self.expanded(text.trim())
        {
            let name = ExprKind::QName { namespace, written: text.trim().to_owned() };
            return self
                .typed((name, Type::new(Kind::Any, Item::Other, Cardinality::One)), source.span);
        }
        self.expression(source, focus)
    }

    fn target(&mut self, name: &Word) -> Option<AtomicType> {
        let target = self.atomic_type(name)?;
        if target.of.is_abstract() {
            self.analyser.report(name.span, Error::AbstractType(&name.text));
            return None;
        }
        Some(target)
    }

    fn atomic_type(&mut self, word: &Word) -> Option<AtomicType> {
        let local = word.text.rsplit([':', '}']).next().unwrap_or_default();
        let known = value::Type::names().find(|it| *it == local);
        if let (Some(name), Some(_)) = (known, self.local_in(TYPES, &word.text)) {
            return Some(AtomicType { name, of: value::Type::named(name)? });
        }
        let meant = known.or_else(|| nearest(local, value::Type::names()));
        self.analyser.report(word.span, Error::UnknownType { name: &word.text, meant });
        None
    }
}
