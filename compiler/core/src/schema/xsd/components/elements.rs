//! Builds element declarations, and finds which may stand for which.

use std::collections::HashSet;

use checkxml_runtime_core::schema::xsd::{Alternative, Block, Element, ElementId, Tables, TypeId};

use super::Builder;
use super::complex::block;
use crate::schema::xsd::TestKind;
use crate::schema::xsd::error::{Checked, Error};
use crate::schema::xsd::index::{Site, Space};

impl<'d> Builder<'d, '_> {
    /// The number that the declaration at `site` has, or is going to have.
    pub(super) fn element_id(&mut self, site: Site<'d>) -> ElementId {
        let elements = &mut self.built.elements;
        *self.elements.entry(site.key()).or_insert_with(|| {
            elements.push((site, Vec::new()));
            ElementId(elements.len() as u32 - 1)
        })
    }

    /// After an error it is incomplete, and only holds its place.
    pub(super) fn element(&mut self, site: Site<'d>) -> Element {
        let heads = Vec::from_iter(self.heads(site).into_iter().map(|it| self.element_id(it)));
        let id = self.element_id(site);
        self.built.elements[id.0 as usize].1 = heads;
        let type_id = self.element_type(site).unwrap_or(TypeId::ANY);
        self.check_notation(site, type_id);
        let constraints =
            site.all("unique|key|keyref").filter_map(|it| self.constraint_id(it).ok());
        let constraints = constraints.collect();
        Element {
            name: self.name(site.own_name()),
            type_id,
            preset: self.preset(site, type_id),
            nillable: site.is_set("nillable"),
            is_abstract: site.is_set("abstract"),
            block: block(site),
            substitutes: Vec::new(),
            constraints,
            alternatives: self.alternatives(site),
        }
    }

    fn heads(&mut self, site: Site<'d>) -> Vec<Site<'d>> {
        let head = |written| {
            // XSD lets a head be missing, and then no content model can name it either.
            let head = self.index.get(Space::Element, site.expand(written));
            if head.is_none() {
                self.problems.warn(site.place, Error::NoHead(written));
                return None;
            }
            self.resolve(Space::Element, site, written).ok()
        };
        site.tag.words("substitutionGroup").filter_map(head).collect()
    }

    /// An element that names no type has that of its first head.
    fn element_type(&mut self, mut site: Site<'d>) -> Checked<TypeId> {
        let mut seen = HashSet::new();
        loop {
            if let Some(own) = self.type_of(site, "type") {
                return own;
            }
            match self.heads(site).first() {
                Some(head) if seen.insert(head.key()) => site = *head,
                _ => return Ok(TypeId::ANY),
            }
        }
    }

    fn alternatives(&mut self, element: Site<'d>) -> Vec<Alternative> {
        let (mut alternatives, mut sites) = (Vec::new(), element.all("alternative").peekable());
        while let Some(site) = sites.next() {
            if !site.has("test") && sites.peek().is_some() {
                self.report(site, Error::UntestedAlternative);
            }
            let test = site.has("test").then(|| self.test(site, TestKind::Alternative));
            let type_id = self.type_of(site, "type").and_then(Result::ok);
            alternatives.extend(type_id.map(|type_id| Alternative { test, type_id }));
        }
        alternatives
    }

    pub(super) fn add_substitutes(&mut self) {
        let (elements, tables) = (&self.built.elements, &mut self.built.tables);
        for (member, (site, heads)) in (0..).map(ElementId).zip(elements) {
            let (mut waiting, mut seen) = (heads.clone(), HashSet::new());
            while let Some(head) = waiting.pop() {
                let (head_site, further) = &elements[head.0 as usize];
                if head == member {
                    self.problems.report(site.place, Error::Circular("element", site.label()));
                } else if seen.insert(head) {
                    waiting.extend(further);
                    if !head_site.forbids("block", "substitution")
                        && may_substitute(tables, member, head)
                    {
                        tables.elements[head.0 as usize].substitutes.push(member);
                    }
                }
            }
        }
    }
}

/// Besides the head and its type, each type between the two may block a substitute.
fn may_substitute(tables: &Tables, member: ElementId, head: ElementId) -> bool {
    let (derived, head) = (tables[member].type_id, &tables[head]);
    let ancestors = std::iter::successors(Some(derived), |id| tables[*id].base);
    let between = ancestors.take_while(|id| *id != head.type_id).skip(1);
    let blocks = between.filter_map(|id| tables[id].as_complex()).map(|it| it.block);
    tables.may_replace(derived, head.type_id, head)
        && tables.derives(derived, head.type_id, blocks.fold(Block::default(), Block::with))
}
