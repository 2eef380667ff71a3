//! Checks annotations, and gathers their elements, among which there may be Schematron.

use std::collections::HashSet;

use super::declarations::{checked_name, is_xmlns};
use super::error::{Cause, Parsed};
use super::{Pair, RELAX_NG, Rule, Translator, child, children, literal, literal_in, range};

/// The name of an annotation's element or attribute.
struct Name<'t> {
    namespace: String,
    local: &'t str,
    /// As XML writes it, where no prefix can stand for no namespace.
    written: &'t str,
    pair: Pair<'t>,
}

impl Translator {
    /// The brackets before a part of the schema.
    pub(super) fn leading_annotations(&mut self, pair: &Pair<'_>) -> Parsed<()> {
        for (name, _) in self.annotation_attributes(pair)? {
            if ["", RELAX_NG].contains(&name.namespace.as_str()) {
                return Err(Cause::NotForeign(name.local.into()).at(&name.pair));
            }
        }
        children(pair, Rule::annotation).try_for_each(|it| self.annotation(&it, true))
    }

    pub(super) fn annotation(&mut self, pair: &Pair<'_>, is_outermost: bool) -> Parsed<()> {
        let name = self.annotation_name(pair)?;
        if is_outermost && name.namespace == RELAX_NG {
            return Err(Cause::NotForeign(name.local.into()).at(&name.pair));
        }
        self.annotations.open(name.written, range(&name.pair));
        for (name, value) in self.annotation_attributes(pair)? {
            self.annotations.mark(range(&name.pair)).attribute(name.written, value.as_deref());
        }
        for inner in pair.clone().into_inner() {
            match inner.as_rule() {
                Rule::annotation => self.nested(&inner, |this| this.annotation(&inner, false))?,
                Rule::literal => drop(self.annotations.text(&literal(&inner)?)),
                _ => {}
            }
        }
        self.annotations.close();
        Ok(())
    }

    fn annotation_attributes<'t>(
        &self,
        pair: &Pair<'t>,
    ) -> Parsed<Vec<(Name<'t>, Option<String>)>> {
        let (mut attributes, mut seen) = (Vec::new(), HashSet::new());
        for attribute in children(pair, Rule::annotation_attribute) {
            let name = self.annotation_name(&attribute)?;
            if name.written == "xmlns" {
                return Err(Cause::AnnotationNamespace.at(&attribute));
            }
            if !seen.insert((name.namespace.clone(), name.local)) {
                let attribute = format!("the attribute `{}`", name.written);
                return Err(Cause::DeclaredTwice(attribute).at(&name.pair));
            }
            attributes.push((name, literal_in(&attribute)?));
        }
        Ok(attributes)
    }

    fn annotation_name<'t>(&self, holder: &Pair<'t>) -> Parsed<Name<'t>> {
        let pair = child(holder, Rule::qualified).unwrap_or_else(|| holder.clone());
        let written = checked_name(&pair)?;
        let (namespace, local) = match written.split_once(':') {
            Some((prefix, local)) => (self.declarations.namespace(prefix, &pair)?, local),
            None => (Some(""), written),
        };
        let namespace = namespace.filter(|it| !is_xmlns(it));
        let namespace = namespace.ok_or_else(|| Cause::AnnotationNamespace.at(&pair))?.to_owned();
        Ok(Name {
            written: if namespace.is_empty() { local } else { written },
            namespace,
            local,
            pair,
        })
    }
}
