//! Builds complex types, with what they inherit filled in.

use checkxml_runtime_core::schema::xsd::{
    Block, ComplexType, Content, Definition, OpenContent, Particle, Process, Term, Type, TypeId,
    Wildcard, automaton::may_be_empty,
};

use super::particles::once;
use super::{Builder, TypeSource, wildcards};
use crate::schema::xsd::TestKind;
use crate::schema::xsd::error::{Checked, Error};
use crate::schema::xsd::index::Site;

impl<'d> Builder<'d, '_> {
    pub(super) fn complex_type(&mut self, site: Site<'d>) -> Checked<TypeId> {
        let wrapper = site.child("simpleContent|complexContent");
        // What holds the particle and the attributes.
        let body = wrapper.and_then(|it| it.children().next()).unwrap_or(site);
        let base = wrapper.and_then(|_| self.type_of(body, "base")).unwrap_or(Ok(TypeId::ANY))?;
        let extends = body.tag.name == "extension";
        self.check_final(body, base, &body.tag.name);
        self.check_foreign_locals(body, !extends && base != TypeId::ANY);
        let inner_mixed = wrapper.and_then(|it| it.truth("mixed"));
        let is_simple = wrapper.is_some_and(|it| it.tag.name == "simpleContent");
        if self.is_later()
            && let Some(outer) = site.truth("mixed")
            && inner_mixed.or(is_simple.then_some(false)).is_some_and(|it| it != outer)
        {
            let (own, other) = (format!("`mixed=\"{outer}\"`"), "content that says otherwise");
            self.report(site, Error::Both("complexType", &own, other));
        }
        let content = match is_simple {
            true => self.simple_content(body, base).map(Content::Text),
            false => self.complex_content(body, base, inner_mixed.unwrap_or(site.is_set("mixed"))),
        };
        let has_defaults = site.truth("defaultAttributesApply") != Some(false);
        let gathered = self.attributes(body, has_defaults, base, extends);
        let (content, gathered) = (content?, gathered?);
        let inherited = self.built.tables[base].as_complex().map(|it| it.assertions.clone());
        let mut assertions = inherited.unwrap_or_default();
        assertions.extend(body.all("assert").map(|it| self.test(it, TestKind::Assertion)));
        let complex = ComplexType {
            content,
            attributes: gathered.attributes,
            any_attribute: gathered.wildcard,
            is_abstract: site.is_set("abstract"),
            block: block(site),
            assertions,
        };
        Ok(self.add_complex(site, (base, extends), complex, gathered.declarations))
    }

    /// A type that has just the group or the attribute group at `site`.
    pub(super) fn type_of_group(&mut self, site: Site<'d>, base: TypeId) -> Checked<TypeId> {
        let mut complex = ComplexType::default();
        if site.tag.name == "group" {
            let particle = once(self.named_group(site)?.term);
            complex.content = Content::Elements { particle, mixed: false, open: None };
        } else {
            let gathered = self.attributes(site, false, TypeId::ANY, false)?;
            (complex.attributes, complex.any_attribute) = (gathered.attributes, gathered.wildcard);
        }
        Ok(self.add_complex(site, (base, false), complex, Vec::new()))
    }

    fn add_complex(
        &mut self,
        site: Site<'d>,
        (base, extends): (TypeId, bool),
        complex: ComplexType,
        attributes: Vec<super::Key<'d>>,
    ) -> TypeId {
        let definition = Definition::Complex(complex);
        let source = TypeSource { site: Some(site), attributes, ..TypeSource::default() };
        self.add_type(Type { name: None, base: Some(base), extends, definition }, source)
    }

    /// Only a restriction has a reason to declare a name of another namespace.
    fn check_foreign_locals(&mut self, body: Site<'d>, is_allowed: bool) {
        let mut waiting =
            Vec::from_iter(body.children().filter(|_| !is_allowed && self.is_later()));
        while let Some(site) = waiting.pop() {
            if site.get("targetNamespace").is_some_and(|it| it != site.document.target) {
                self.report(site, Error::ForeignLocal);
            }
            waiting.extend(site.all("sequence|choice|all|element").filter(|_| !site.has("name")));
        }
    }

    /// The type of the value.
    fn simple_content(&mut self, body: Site<'d>, base: TypeId) -> Checked<TypeId> {
        let inner = body.child("simpleType").map(|it| self.type_at(it)).transpose()?;
        let (tables, method) = (&self.built.tables, &*body.tag.name);
        let inherited = match tables[base].as_complex().map(|it| &it.content) {
            None if method == "extension" => Some(base),
            Some(Content::Text(text)) => inner.or(Some(*text)),
            Some(Content::Elements { particle, mixed: true, .. }) if may_be_empty(particle) => {
                inner
            }
            _ => None,
        };
        let Some(inherited) = inherited else {
            return Err(self.report(body, Error::NoValueInBase(&self.type_name(base), method)));
        };
        if method == "restriction" && inherited == self.any_simple_type() && self.is_later() {
            return Err(self.report(body, Error::NotRestrictable(&self.type_name(inherited))));
        }
        match self.facets_in(body).next() {
            Some(_) => self.restricted(inherited, body, body),
            None => Ok(inherited),
        }
    }

    fn complex_content(&mut self, body: Site<'d>, base: TypeId, mixed: bool) -> Checked<Content> {
        let Some(complex) = self.built.tables[base].as_complex() else {
            return Err(self.report(body, Error::NotComplex(&self.type_name(base))));
        };
        let extends = body.tag.name == "extension";
        let inherited = if extends { complex.content.clone() } else { Content::Empty };
        let own = self.own_particle(body)?;
        let content = match (inherited, own) {
            (Content::Empty, None) if !mixed => Content::Empty,
            (Content::Empty, own) => {
                let particle = own.unwrap_or(once(Term::Sequence(Vec::new())));
                Content::Elements { particle, mixed, open: None }
            }
            (Content::Text(text), None) if !mixed && !self.is_later() => Content::Text(text),
            (Content::Text(_), _) => return Err(self.report(body, Error::ElementsAfterValue)),
            (Content::Elements { mixed: was_mixed, .. }, own)
                if was_mixed != mixed && (mixed || own.is_some()) =>
            {
                return Err(self.report(body, Error::MixedMismatch));
            }
            (Content::Elements { particle, mixed, open }, own) => {
                Content::Elements { particle: self.extended(body, particle, own)?, mixed, open }
            }
        };
        self.opened(body, content)
    }

    /// `content` with the open content of its own `openContent`, or else of the schema's default.
    fn opened(&mut self, body: Site<'d>, content: Content) -> Checked<Content> {
        let applies =
            |it: &Site<'d>| it.is_set("appliesToEmpty") || !matches!(content, Content::Empty);
        let default = || body.root().child("defaultOpenContent").filter(applies);
        let site = self.is_later().then(|| body.child("openContent").or_else(default)).flatten();
        let Some(mut own) = site.and_then(|it| self.open_content(it)) else { return Ok(content) };
        let (particle, mixed, inherited) = match content {
            Content::Elements { particle, mixed, open } => (particle, mixed, open),
            _ => (once(Term::Sequence(Vec::new())), false, None),
        };
        if let Some(inherited) = inherited {
            if own.is_suffix && !inherited.is_suffix {
                return Err(self.report(body, Error::ClosesContent));
            }
            own.wildcard = wildcards::union(&own.wildcard, &inherited.wildcard);
        }
        Ok(Content::Elements { particle, mixed, open: Some(Box::new(own)) })
    }

    /// `None` for the mode `none`.
    pub(super) fn open_content(&mut self, site: Site<'d>) -> Option<OpenContent> {
        let wildcard = self.wildcard(site.child("any")?);
        Some(OpenContent { wildcard, is_suffix: site.get("mode") == Some("suffix") })
    }
}

/// The methods that the `block` of an element or a type names.
pub fn block(site: Site<'_>) -> Block {
    Block {
        extension: site.forbids("block", "extension"),
        restriction: site.forbids("block", "restriction"),
    }
}

pub fn any_type() -> Type {
    let anything = Wildcard { except: true, process: Process::Lax, ..Wildcard::default() };
    let particle = Particle { min: 0, max: None, term: Term::Wildcard(Box::new(anything.clone())) };
    let definition = Definition::Complex(ComplexType {
        content: Content::Elements { particle, mixed: true, open: None },
        any_attribute: Some(anything),
        ..ComplexType::default()
    });
    Type { name: None, base: None, extends: false, definition }
}
