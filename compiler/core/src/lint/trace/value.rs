//! What is known of a value before any document is read.

use std::rc::Rc;

use checkxml_runtime_core::value::Number;

use super::Tracer;
use super::angles::Radians;
use crate::hir::{Label, ValueId};
use crate::lint::knowledge::{Condition, Measure};
use crate::lint::reads::{Gap, GapKind, Read};
use crate::lint::references::Place;
use crate::source::Span;
use crate::structure::{Navigator, Occurs, ReachId, Values};

#[derive(Clone)]
pub struct Value {
    pub id: ValueId,
    pub form: Form,
    /// The steps that must give one value, or a number, for it to be worked out, though the schema
    /// does not promise that. They are reported where the value is used, not where it is named.
    pub reads: Vec<Read>,
    pub radians: Option<Radians>,
    /// Whether it may depend on the presence of nodes in a way that is not understood.
    pub is_obscure: bool,
}

#[derive(Clone)]
pub enum Form {
    Unknown,
    Number(Number),
    Text(Rc<str>),
    Truth(bool),
    /// A date with no time, as in 20250331.
    Day(Number),
    /// A list of fixed numbers, or of the numbers of fixed texts.
    Listed {
        are_texts: bool,
        items: Rc<[Number]>,
    },
    Measured(Rc<Measure>),
    Condition(Rc<Condition>),
    /// A list that has a condition for every item of a set.
    Conditions(Rc<Condition>),
    Nodes(Rc<Nodes>),
}

#[derive(Clone)]
pub struct Nodes {
    /// `None` if the schema says nothing of them.
    pub reach: Option<ReachId>,
    /// Where they are, if that is in a reference document.
    pub place: Option<Place>,
    pub count: Occurs,
    /// Whether `count` owes something to the schema.
    pub is_counted_by_schema: bool,
    pub gaps: Vec<Rc<Gap>>,
    /// The names that predicates on the way have asked about.
    pub asked: Vec<Rc<str>>,
    /// The step that found them.
    pub step: Option<Span>,
}

/// A value keeps this many reads, so that a long chain of names does not pile them up.
const MOST_READS: usize = 32;

impl Value {
    pub fn new(id: ValueId) -> Self {
        Self::of(id, Form::Unknown)
    }

    pub fn of(id: ValueId, form: Form) -> Self {
        Self { id, form, reads: Vec::new(), radians: None, is_obscure: false }
    }

    pub fn nodes(&self) -> Option<&Nodes> {
        if let Form::Nodes(nodes) = &self.form { Some(nodes) } else { None }
    }

    pub fn as_number(&self) -> Option<&Number> {
        if let Form::Number(number) = &self.form { Some(number) } else { None }
    }

    pub fn is_fixed(&self) -> bool {
        matches!(self.form, Form::Number(_) | Form::Text(_) | Form::Truth(_) | Form::Day(_))
    }

    /// One of its items, which is to have the number `id`.
    pub fn item(&self, id: ValueId) -> Self {
        let form = self.nodes().map_or(Form::Unknown, |it| it.recounted(Occurs::ONCE).into());
        Self { radians: self.radians, ..Self::of(id, form) }
    }

    pub fn reach(&self) -> Option<ReachId> {
        self.nodes()?.reach
    }

    pub fn place(&self) -> Option<Place> {
        self.nodes()?.place
    }

    /// This value, as the top of a reference document.
    pub fn at_top(self, place: Option<Place>) -> Self {
        self.with_form(Nodes { place, ..Nodes::new(None, Occurs::ONCE) }.into())
    }

    pub fn with_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Notes that it is worked out from `operand`.
    pub fn depends_on(&mut self, operand: &Self) {
        self.is_obscure |= operand.is_obscure;
        self.add_reads(operand.reads.iter().cloned());
    }

    pub fn add_reads(&mut self, reads: impl IntoIterator<Item = Read>) {
        for read in reads {
            let is_known = self.reads.iter().any(|it| Rc::ptr_eq(&it.gap, &read.gap));
            if !is_known && self.reads.len() < MOST_READS {
                self.reads.push(read);
            }
        }
    }
}

impl Nodes {
    pub fn new(reach: Option<ReachId>, count: Occurs) -> Self {
        let (gaps, asked) = (Vec::new(), Vec::new());
        Self { reach, place: None, count, is_counted_by_schema: false, gaps, asked, step: None }
    }

    /// Nodes of the same kind, but another number of them.
    pub fn recounted(&self, count: Occurs) -> Self {
        Self { count, is_counted_by_schema: false, gaps: Vec::new(), ..self.clone() }
    }
}

impl From<Nodes> for Form {
    fn from(nodes: Nodes) -> Self {
        Self::Nodes(Rc::new(nodes))
    }
}

impl From<Condition> for Form {
    fn from(condition: Condition) -> Self {
        Self::Condition(Rc::new(condition))
    }
}

impl<'a> Tracer<'a> {
    pub(super) fn unknown(&mut self) -> Value {
        Value::new(self.lineage.numbering.fresh())
    }

    /// A value of which it is not even known what it tests.
    pub(super) fn obscure(&mut self) -> Value {
        Value { is_obscure: true, ..self.unknown() }
    }

    pub(super) fn number(&mut self, number: Number) -> Value {
        if !number.is_finite() {
            return self.unknown();
        }
        self.applied(Label::new("number", number.to_string()), &[]).with_form(Form::Number(number))
    }

    pub(super) fn text(&mut self, text: &str) -> Value {
        self.applied(Label::new("text", text), &[]).with_form(Form::Text(text.into()))
    }

    pub(super) fn truth(&mut self, truth: bool) -> Value {
        self.applied(if truth { "true" } else { "false" }, &[]).with_form(Form::Truth(truth))
    }

    pub(super) fn document(&mut self) -> Value {
        let reach = self.navigator.as_ref().map(|_| Navigator::DOCUMENT);
        self.applied("the document", &[]).with_form(Nodes::new(reach, Occurs::ONCE).into())
    }

    /// The result of an operator or a function, of which nothing more is known yet.
    pub(super) fn applied(&mut self, label: impl Into<Label>, operands: &[Value]) -> Value {
        let id = self.lineage.numbering.intern(label, operands.iter().map(|it| it.id));
        let mut value = Value::new(id);
        operands.iter().for_each(|it| value.depends_on(it));
        value
    }

    /// `value`, where exactly one is needed.
    pub(super) fn one(&self, value: Value, span: Span) -> Value {
        self.through_gaps(value, span, |_| true)
    }

    pub(super) fn at_most_one(&self, value: Value, span: Span) -> Value {
        self.through_gaps(value, span, |kind| matches!(kind, GapKind::Repeats))
    }

    fn through_gaps(&self, mut value: Value, span: Span, matters: fn(&GapKind) -> bool) -> Value {
        let gaps = value.nodes().iter().flat_map(|it| &it.gaps).cloned().collect::<Vec<_>>();
        let reads = gaps.iter().filter(|it| matters(&it.kind));
        let id = value.id;
        value.add_reads(reads.map(|gap| Read::new(gap, id, span, &self.lineage)));
        value
    }

    /// `value`, where each of its nodes is read as a number.
    pub(super) fn numeric(&self, mut value: Value, span: Span) -> Value {
        let step = value.nodes().and_then(|it| it.step);
        let kinds: Option<Vec<&String>> =
            self.values(&value).map(|it| it.no_number.as_ref()).collect();
        if let (Some(step), Some([what, ..])) = (step, kinds.as_deref()) {
            let kind = GapKind::NoNumber(what.as_str().into());
            let gap = Rc::new(Gap { kind, id: value.id, span: step, holder: None });
            value.add_reads([Read::new(&gap, value.id, span, &self.lineage)]);
        }
        value
    }

    /// What the schema says of each kind of node that `value` can be.
    pub(super) fn values(&self, value: &Value) -> impl Iterator<Item = &'a Values> {
        let known =
            self.navigator.as_ref().zip(value.reach()).filter(|(it, reach)| !it.is_open(*reach));
        known.into_iter().flat_map(|(navigator, reach)| {
            let structure = navigator.structure;
            navigator.declarations(reach).map(|it| &*structure[it].values)
        })
    }

    /// The nodes of them all, if each is a set of nodes.
    pub(super) fn together(&mut self, values: &[Value]) -> Form {
        let Some(sets) = values.iter().map(Value::nodes).collect::<Option<Vec<_>>>() else {
            return Form::Unknown;
        };
        let mut reaches = sets.iter().map(|it| it.reach);
        let reach = reaches.next().flatten().and_then(|first| {
            reaches.try_fold(first, |all, next| Some(self.navigator.as_mut()?.union(all, next?)))
        });
        let mut asked: Vec<Rc<str>> = sets.iter().flat_map(|it| it.asked.iter().cloned()).collect();
        asked.sort();
        asked.dedup();
        let place = sets
            .first()
            .and_then(|it| it.place)
            .filter(|first| sets.iter().all(|it| it.place == Some(*first)));
        Nodes { asked, place, ..Nodes::new(reach, Occurs::ANY) }.into()
    }
}
