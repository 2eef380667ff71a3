//! Lowers complex types: their content, with groups written out and the base's content put first.

use checkxml_runtime_core::schema::xsd::{
    ComplexType, Content, Definition, ElementId, Particle, Process, Term, Type, TypeId, Wildcard,
};
use xsd_schema::arenas::{ComplexTypeDefData, ModelGroupData};
use xsd_schema::parser::frames::{
    ComplexContentResult, Compositor, DerivationMethod, ParticleResult, ParticleTerm, QNameRef,
    SimpleContentDefResult,
};
use xsd_schema::parser::location::SourceRef;
use xsd_schema::{ComplexTypeKey, ElementKey};

use super::lower::{Lowered, Lowering, block};
use crate::schema::SchemaError;

/// Groups that each refer twice to the next would otherwise fill the memory.
const MOST_PARTICLES: usize = 5_000_000;

/// The type or named group whose particles are being lowered.
struct Owner<'s> {
    /// The library lists one entry for each element particle, in the order written.
    locals: std::slice::Iter<'s, Option<ElementKey>>,
    group: Option<&'s ModelGroupData>,
}

impl<'s> Lowering<'s> {
    pub fn complex_type(&mut self, key: ComplexTypeKey) -> Lowered<Type> {
        let data = &self.set.arenas.complex_types[key];
        let name = data.name.map(|local| self.name(data.target_namespace, local));
        if key == self.set.any_type_key() {
            return Ok(Type { name, base: None, extends: false, definition: any_type() });
        }
        let base = match data.base_type {
            Some(_) => self.defined(data.resolved_base_type, data.source.as_ref())?,
            None => TypeId::ANY,
        };
        let extends = data.derivation_method == Some(DerivationMethod::Extension);
        let content = match &data.content {
            ComplexContentResult::Simple(simple) => {
                Content::Text(self.simple_content(data, simple, base)?)
            }
            _ => self.complex_content(data, extends.then_some(base))?,
        };
        let (attributes, any_attribute) = self.attributes(data, base, extends)?;
        let (is_abstract, block) = (data.is_abstract, block(data.block));
        let complex = ComplexType { content, attributes, any_attribute, is_abstract, block };
        Ok(Type { name, base: Some(base), extends, definition: Definition::Complex(complex) })
    }

    fn simple_content(
        &mut self,
        data: &ComplexTypeDefData,
        own: &SimpleContentDefResult,
        base: TypeId,
    ) -> Lowered<TypeId> {
        let at = data.source.as_ref();
        let inline = data.resolved_simple_content_type.map(|key| self.type_id(key)).transpose()?;
        let inherited = inline.or(self.tables.text_type(base));
        let inherited = inherited
            .ok_or_else(|| self.error(at, "simple content needs a base that holds a value"))?;
        if own.facets.is_empty() {
            return Ok(inherited);
        }
        let restricted = self.restricted(inherited, &own.facets, at)?;
        Ok(self.add_type(restricted))
    }

    fn complex_content(
        &mut self,
        data: &'s ComplexTypeDefData,
        extended: Option<TypeId>,
    ) -> Lowered<Content> {
        let (written, mixed) = match &data.content {
            ComplexContentResult::Complex(own) if own.mixed_explicit => {
                (own.particle.as_ref(), own.mixed)
            }
            ComplexContentResult::Complex(own) => (own.particle.as_ref(), own.mixed || data.mixed),
            _ => (None, data.mixed),
        };
        let mut owner =
            Owner { locals: data.resolved_content_particle_elements.iter(), group: None };
        let own = match written.filter(|_| !data.content.is_empty()) {
            Some(written) => self.particle(written, &mut owner)?,
            None => None,
        };
        let inherited = extended.and_then(|base| self.tables[base].as_complex());
        let particle = match (inherited.map_or(Content::Empty, |it| it.content.clone()), own) {
            (Content::Empty, None) if mixed => sequence(Vec::new()),
            (inherited, None) => return Ok(inherited),
            (Content::Elements { particle, .. }, Some(own)) => {
                self.particles += size(&particle);
                followed_by(particle, own)
            }
            (_, Some(own)) => own,
        };
        if has_inner_all(&particle) {
            return Err(self.error(
                data.source.as_ref(),
                "in XSD 1.0, `all` must be the whole of a type's content",
            ));
        }
        Ok(Content::Elements { particle, mixed })
    }

    /// `None` if it may not occur at all.
    fn particle(
        &mut self,
        written: &'s ParticleResult,
        owner: &mut Owner<'s>,
    ) -> Lowered<Option<Particle>> {
        let at = written.source.as_ref();
        self.particles += 1;
        if self.particles > MOST_PARTICLES {
            return Err(SchemaError {
                help: Some("refer to groups fewer times, or repeat them with `maxOccurs`".into()),
                ..self.error(
                    at,
                    format!(
                        "with its groups written out, the schema has over {MOST_PARTICLES} parts"
                    ),
                )
            });
        }
        let term = match &written.term {
            ParticleTerm::Any(wildcard) => Term::Wildcard(self.wildcard(wildcard)),
            ParticleTerm::Element(element) => {
                let local = owner.locals.next().copied().flatten();
                if written.max_occurs == Some(0) {
                    return Ok(None);
                }
                let key = match &element.ref_name {
                    Some(name) => (self.set.lookup_element(name.namespace, name.local_name))
                        .ok_or_else(|| self.undefined("element", name, at))?,
                    None => local
                        .ok_or_else(|| self.error(at, "this element cannot be declared here"))?,
                };
                Term::Element(ElementId(self.elements.number(key)))
            }
            ParticleTerm::Group(group) => match &group.ref_name {
                Some(name) => self.named_group(name, owner.group, at)?,
                None => self.group(group.compositor, &group.particles, owner)?,
            },
        };
        let (min, max) = (written.min_occurs, written.max_occurs);
        Ok((max != Some(0)).then_some(Particle { min, max, term }))
    }

    fn named_group(
        &mut self,
        name: &QNameRef,
        within: Option<&ModelGroupData>,
        at: Option<&SourceRef>,
    ) -> Lowered<Term> {
        // Within a redefined group, its own name means the group that it replaces.
        let same = within
            .filter(|it| (it.target_namespace, it.name) == (name.namespace, Some(name.local_name)));
        let key = (same.and_then(|it| it.redefine_original))
            .or_else(|| self.set.lookup_model_group(name.namespace, name.local_name))
            .ok_or_else(|| self.undefined("group", name, at))?;
        let group = &self.set.arenas.model_groups[key];
        let mut owner =
            Owner { locals: group.resolved_particle_elements.iter(), group: Some(group) };
        self.group(group.compositor, &group.particles, &mut owner)
    }

    fn group(
        &mut self,
        compositor: Option<Compositor>,
        written: &'s [ParticleResult],
        owner: &mut Owner<'s>,
    ) -> Lowered<Term> {
        let mut members = Vec::new();
        for member in written {
            members.extend(self.particle(member, owner)?);
        }
        Ok(match compositor {
            Some(Compositor::Choice) => Term::Choice(members),
            Some(Compositor::All) if !members.is_empty() => Term::All(members),
            _ => Term::Sequence(members),
        })
    }

    pub fn undefined(&self, kind: &str, name: &QNameRef, at: Option<&SourceRef>) -> SchemaError {
        SchemaError {
            help: Some("correct the name, or include or import the schema that defines it".into()),
            ..self.error(
                at,
                format!("the {kind} `{}` is not defined", self.text(Some(name.local_name))),
            )
        }
    }
}

fn any_type() -> Definition {
    let anything = Wildcard { except: true, namespaces: Vec::new(), process: Process::Lax };
    let particle = Particle { min: 0, max: None, term: Term::Wildcard(anything.clone()) };
    let content = Content::Elements { particle, mixed: true };
    Definition::Complex(ComplexType {
        content,
        any_attribute: Some(anything),
        ..ComplexType::default()
    })
}

fn sequence(members: Vec<Particle>) -> Particle {
    Particle { min: 1, max: Some(1), term: Term::Sequence(members) }
}

/// One flat sequence, so that a long line of extensions does not nest.
fn followed_by(first: Particle, second: Particle) -> Particle {
    let mut members = Vec::new();
    for particle in [first, second] {
        match particle {
            Particle { min: 1, max: Some(1), term: Term::Sequence(inner) } => members.extend(inner),
            other => members.push(other),
        }
    }
    match <[Particle; 1]>::try_from(members) {
        Ok([only]) => only,
        Err(members) => sequence(members),
    }
}

fn members(particle: &Particle) -> &[Particle] {
    match &particle.term {
        Term::Sequence(members) | Term::Choice(members) | Term::All(members) => members,
        Term::Element(_) | Term::Wildcard(_) => &[],
    }
}

fn size(particle: &Particle) -> usize {
    1 + members(particle).iter().map(size).sum::<usize>()
}

fn has_inner_all(particle: &Particle) -> bool {
    members(particle).iter().any(|it| matches!(it.term, Term::All(_)) || has_inner_all(it))
}
