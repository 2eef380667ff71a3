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
        let count = if optional { value.ty.values().capped() } else { Cardinality::One };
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
        let value = self.expression(value, focus);
        let Some(of) = self.sequence_type(source) else { return invalid([value]) };
        let ty = of_type(&of, value.ty.item);
        match treats {
            true => (ExprKind::TreatAs(value.into(), of.into()), ty),
            false => (ExprKind::InstanceOf(value.into(), of.into()), Type::TRUTH),
        }
    }

    /// `None` if it names a type that does not exist.
    pub(super) fn sequence_type(&mut self, source: &xpath::SequenceType) -> Option<SequenceType> {
        let (count, span) = (source.occurrence, source.span);
        let item = match &source.item {
            xpath::ItemType::Any => ItemType::Any,
            xpath::ItemType::Node(test) => {
                ItemType::Node(self.node_test(test, NodeKind::Element, span))
            }
            xpath::ItemType::Atomic(name) => ItemType::Atomic(self.atomic_type(name)?),
            xpath::ItemType::Compound(word, types) => ItemType::Compound(
                word,
                types.iter().map(|it| self.sequence_type(it)).collect::<Option<_>>()?,
            ),
        };
        Some(SequenceType { item, count, span })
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
        self.atomised(source, focus)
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
        let is_default =
            local == word.text && self.prefixes.get("").is_some_and(|it| &**it == TYPES);
        if let Some(name) =
            known.filter(|_| is_default || self.local_in(TYPES, &word.text).is_some())
        {
            return Some(AtomicType { name, of: value::Type::named(name)? });
        }
        let meant = known.or_else(|| nearest(local, value::Type::names()));
        self.analyser.report(word.span, Error::UnknownType { name: &word.text, meant });
        None
    }
}

/// The static type of a value of this type, whose items are known to be `known` already.
pub(super) fn of_type(of: &SequenceType, known: Item) -> Type {
    let one = match &of.item {
        ItemType::Any => Type::new(Kind::Any, known, Cardinality::One),
        ItemType::Node(_) => Type::NODE,
        ItemType::Atomic(atomic) => Type::atomic(atomic.of),
        ItemType::Compound(..) => Type::ANY,
    };
    match of.count {
        Cardinality::Zero => Type::EMPTY,
        count if count.may_repeat() => Type::new(one.kind.several(), one.item, count),
        count => one.counted(count),
    }
}
