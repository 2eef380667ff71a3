//! Gathers a type's attributes from its groups and its base, and lowers wildcards.

use std::collections::HashSet;

use checkxml_runtime_core::schema::xsd::{Attribute, Builtin, NameId, Process, TypeId, Wildcard};
use xsd_schema::arenas::{ComplexTypeDefData, ResolvedAttributeUse};
use xsd_schema::parser::frames::{
    AttributeUseKind, AttributeUseResult, ProcessContents, WildcardNamespace, WildcardResult,
};
use xsd_schema::parser::location::SourceRef;
use xsd_schema::{AttributeGroupKey, AttributeKey, TypeKey};

use super::lower::{Lowered, Lowering};

/// What a type and its attribute groups say.
#[derive(Default)]
struct Gathered {
    attributes: Vec<Attribute>,
    wildcard: Option<Wildcard>,
    prohibited: Vec<NameId>,
    visited: HashSet<AttributeGroupKey>,
}

impl Lowering<'_> {
    pub fn attributes(
        &mut self,
        data: &ComplexTypeDefData,
        base: TypeId,
        extends: bool,
    ) -> Lowered<(Vec<Attribute>, Option<Wildcard>)> {
        let mut own = Gathered::default();
        self.gather(
            &data.attributes,
            &data.resolved_attributes,
            &data.attribute_wildcard,
            &mut own,
        )?;
        // A group cannot take an attribute away.
        let prohibited = if extends { Vec::new() } else { own.prohibited.clone() };
        self.gather_groups(&data.resolved_attribute_groups, &mut own)?;
        let Some(base) = self.tables[base].as_complex() else {
            return Ok((own.attributes, own.wildcard));
        };
        let is_kept = |it: &&Attribute| {
            !prohibited.contains(&it.name)
                && own.attributes.iter().all(|other| other.name != it.name)
        };
        let mut attributes: Vec<_> = base.attributes.iter().filter(is_kept).cloned().collect();
        attributes.extend(own.attributes);
        let wildcard = match (own.wildcard, base.any_attribute.as_ref().filter(|_| extends)) {
            (Some(own), Some(inherited)) => Some(combined(&own, inherited, |a, b| a || b)),
            (own, inherited) => own.or(inherited.cloned()),
        };
        Ok((attributes, wildcard))
    }

    fn gather_groups(&mut self, groups: &[AttributeGroupKey], into: &mut Gathered) -> Lowered<()> {
        for key in groups {
            if into.visited.insert(*key) {
                let group = &self.set.arenas.attribute_groups[*key];
                self.gather(
                    &group.attributes,
                    &group.resolved_attributes,
                    &group.attribute_wildcard,
                    into,
                )?;
                self.gather_groups(&group.resolved_attribute_groups, into)?;
            }
        }
        Ok(())
    }

    fn gather(
        &mut self,
        uses: &[AttributeUseResult],
        resolved: &[ResolvedAttributeUse],
        wildcard: &Option<WildcardResult>,
        into: &mut Gathered,
    ) -> Lowered<()> {
        for (index, written) in uses.iter().enumerate() {
            let attribute = self.attribute_use(written, resolved.get(index))?;
            if written.use_kind == AttributeUseKind::Prohibited {
                into.prohibited.push(attribute.name);
            } else if into.attributes.iter().all(|other| other.name != attribute.name) {
                into.attributes.push(attribute);
            }
        }
        if let Some(next) = wildcard.as_ref().map(|it| self.wildcard(it)) {
            let both = into.wildcard.as_ref().map(|first| combined(first, &next, |a, b| a && b));
            into.wildcard = both.or(Some(next));
        }
        Ok(())
    }

    fn attribute_use(
        &mut self,
        written: &AttributeUseResult,
        resolved: Option<&ResolvedAttributeUse>,
    ) -> Lowered<Attribute> {
        let own = &written.attribute;
        let at = own.source.as_ref();
        let (name, type_id, inherited) = match (&own.ref_name, own.name) {
            (Some(reference), _) => {
                let key = resolved.and_then(|it| it.resolved_ref);
                let key = key.ok_or_else(|| self.undefined("attribute", reference, at))?;
                let declaration = &self.set.arenas.attributes[key];
                let name = self.name(declaration.target_namespace, reference.local_name);
                let global = self.global_attribute(name, key)?;
                (name, global.type_id, global.preset)
            }
            (None, Some(local)) => {
                let namespace = self.set.effective_local_attribute_namespace(
                    own.target_namespace,
                    own.form.as_deref(),
                    at,
                    None,
                );
                let is_typed = own.type_ref.is_some() || own.inline_type.is_some();
                let type_id =
                    self.attribute_type(resolved.and_then(|it| it.resolved_type), is_typed, at)?;
                (self.name(namespace, local), type_id, None)
            }
            (None, None) => return Err(self.error(at, "this attribute needs a `name` or a `ref`")),
        };
        let preset = self.preset(type_id, &own.default_value, &own.fixed_value, at).or(inherited);
        Ok(Attribute {
            name,
            type_id,
            required: written.use_kind == AttributeUseKind::Required,
            preset,
        })
    }

    pub fn global_attribute(&mut self, name: NameId, key: AttributeKey) -> Lowered<Attribute> {
        let data = &self.set.arenas.attributes[key];
        let (at, is_typed) =
            (data.source.as_ref(), data.type_ref.is_some() || data.inline_type.is_some());
        let type_id = self.attribute_type(data.resolved_type, is_typed, at)?;
        let preset = self.preset(type_id, &data.default_value, &data.fixed_value, at);
        Ok(Attribute { name, type_id, required: false, preset })
    }

    fn attribute_type(
        &mut self,
        key: Option<TypeKey>,
        is_typed: bool,
        at: Option<&SourceRef>,
    ) -> Lowered<TypeId> {
        match key {
            Some(TypeKey::Complex(_)) if is_typed => {
                Err(self.error(at, "an attribute must have a simple type"))
            }
            Some(key @ TypeKey::Simple(_)) => self.type_id(key),
            _ if is_typed => self.defined(None, at),
            _ => self.builtin_id(Builtin::Any),
        }
    }

    pub fn wildcard(&self, written: &WildcardResult) -> Wildcard {
        let document =
            written.source.as_ref().and_then(|at| self.set.documents.get(at.doc_id as usize));
        let target = document.and_then(|it| it.target_namespace);
        let (except, mut namespaces) = match &written.namespace {
            WildcardNamespace::Any => (true, Vec::new()),
            WildcardNamespace::Other => (true, vec![target, None]),
            WildcardNamespace::TargetNamespace => (false, vec![target]),
            WildcardNamespace::Local => (false, vec![None]),
            WildcardNamespace::List(tokens) => {
                (false, tokens.iter().map(|it| it.resolve(target)).collect())
            }
        };
        namespaces.dedup();
        let process = match written.process_contents {
            ProcessContents::Strict => Process::Strict,
            ProcessContents::Lax => Process::Lax,
            ProcessContents::Skip => Process::Skip,
        };
        Wildcard {
            except,
            namespaces: namespaces.into_iter().map(|it| self.text(it).into()).collect(),
            process,
        }
    }
}

/// The union or intersection of two wildcards, processed as the first is.
fn combined(first: &Wildcard, second: &Wildcard, admits: fn(bool, bool) -> bool) -> Wildcard {
    let except = admits(first.except, second.except);
    let named = first.namespaces.iter().chain(&second.namespaces);
    let mut namespaces: Vec<_> =
        named.filter(|it| admits(first.admits(it), second.admits(it)) != except).cloned().collect();
    namespaces.sort();
    namespaces.dedup();
    Wildcard { except, namespaces, process: first.process }
}
