//! Steps that can find nothing in a valid document, and what was likely meant.

use std::collections::{BTreeMap, BTreeSet};

use checkxml_runtime_core::document::Axis;

use super::trace::Prefixes;
use super::{Input, Warning};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::Span;
use crate::structure::{
    Declaration, DeclarationId, DeclarationKind, NameTest, Navigator, ReachId, Verdict,
};

/// A step in a definition is taken for each call, and is wrong only if it never finds anything.
#[derive(Default)]
pub struct Steps(BTreeMap<Span, Option<Miss>>);

pub struct Miss {
    pub from: ReachId,
    pub axis: Axis,
    pub test: NameTest,
    pub verdict: Verdict,
}

/// Looking for what was meant takes time in the size of the schema, so it stops at some point.
const MOST_EXPLAINED: usize = 100;
const MOST_LISTED: usize = 8;

impl Steps {
    pub fn found(&mut self, step: Span) {
        self.0.insert(step, None);
    }

    pub fn missed(&mut self, step: Span, miss: Miss) {
        self.0.entry(step).or_insert(Some(miss));
    }

    pub fn warnings(&self, navigator: &mut Navigator<'_>, input: Input<'_>) -> Vec<Diagnostic> {
        let misses = self.0.iter().filter_map(|(span, miss)| Some((*span, miss.as_ref()?)));
        let warning = |(index, (span, miss)): (usize, (Span, &Miss))| {
            let written = input.sources.clipped(span, 80);
            let candidates = navigator.candidates(miss.from, miss.axis);
            let prefixes = Prefixes::of(input.program.module(span));
            let search = Search { navigator, miss, candidates, prefixes };
            let help = (index < MOST_EXPLAINED).then(|| search.likely_slip()).flatten();
            // Every Schematron context is a search, though its author means the declared element.
            let is_meant = miss.verdict == Verdict::NotHere && input.is_imported(span);
            if help.is_none() && miss.verdict != Verdict::RuledOut && !is_meant {
                return None;
            }
            let warning = Warning::ImpossiblePath.at(span, search.message(&written));
            Some(warning.help(help.unwrap_or_else(|| search.what_is_there())))
        };
        misses.enumerate().filter_map(warning).collect()
    }
}

struct Search<'a> {
    navigator: &'a Navigator<'a>,
    miss: &'a Miss,
    /// What the step could have found.
    candidates: Vec<DeclarationId>,
    prefixes: Prefixes<'a>,
}

impl Search<'_> {
    fn message(&self, written: &str) -> String {
        let Miss { from, axis, .. } = *self.miss;
        let starts = self.names(self.navigator.declarations(from));
        match (axis, starts.as_slice()) {
            (Axis::Child, []) => format!("the schema allows no root element `{written}`"),
            (Axis::Child | Axis::Attribute, [start]) => {
                format!("the schema allows no `{written}` in {start}")
            }
            _ => format!("the schema has no `{written}` where this step looks"),
        }
    }

    /// A wrong namespace, a typo or a wrong parent.
    fn likely_slip(&self) -> Option<String> {
        let local = self.miss.test.local.as_deref()?;
        let is_in_wildcard = self.miss.verdict == Verdict::OnlyInWildcard;
        if is_in_wildcard && self.all().any(|it| self.miss.test.matches(it)) {
            return None;
        }
        let here = || self.candidates.iter().map(|it| self.declaration(*it));
        // What a wildcard lets in has a namespace of its own, and there any name may be right.
        let asked = self.miss.test.namespace.as_deref().unwrap_or_default();
        let is_schemas = || self.all().any(|it| it.namespace.as_deref() == Some(asked));
        if let Some(namesake) = here().find(|it| *it.local == *local) {
            let is_slip = !is_in_wildcard || asked.is_empty() != is_schemas();
            return is_slip.then(|| self.in_its_namespace(namesake));
        }
        if is_in_wildcard && (asked.is_empty() || !is_schemas()) {
            return None;
        }
        if let Some(other) = self.other_kind(local) {
            return Some(other);
        }
        let elsewhere = self.elsewhere(local).filter(|_| !is_in_wildcard);
        let meant = nearest(local, here().map(|it| &*it.local));
        let meant = here().find(|it| Some(&*it.local) == meant);
        match (meant.map(|it| format!("did you mean {}?", self.name(it))), elsewhere) {
            (Some(meant), Some(elsewhere)) => Some(format!("{meant} If not, {elsewhere}")),
            (meant, elsewhere) => meant.or(elsewhere),
        }
    }

    fn in_its_namespace(&self, meant: &Declaration) -> String {
        match (self.prefixes.written(meant), meant.namespace.as_deref().unwrap_or_default()) {
            (Some(written), _) => format!("its namespace is another: did you mean `{written}`?"),
            (None, "") => {
                "it is in no namespace: give the NAMESPACE of these rules a prefix".to_owned()
            }
            (None, uri) => {
                let is_plain =
                    meant.kind == DeclarationKind::Element && !self.prefixes.has_default();
                let declaration = match is_plain && self.miss.test.namespace.as_deref() == Some("")
                {
                    true => format!("`NAMESPACE \"{uri}\"`"),
                    false => format!("`NAMESPACE p = \"{uri}\"`, and write `p:{}`", meant.local),
                };
                format!("its namespace is another: declare {declaration}")
            }
        }
    }

    /// An attribute that was taken for an element, or the other way round.
    fn other_kind(&self, local: &str) -> Option<String> {
        let starts_here =
            |holder| self.navigator.declarations(self.miss.from).any(|it| it == holder);
        let mut namesakes = self.namesakes(local);
        let other = namesakes.find(|it| self.navigator.holders(*it).any(starts_here))?;
        let is_direct = matches!(self.miss.axis, Axis::Child | Axis::Attribute);
        is_direct.then(|| format!("write {}", self.name(self.declaration(other))))
    }

    fn namesakes(&self, local: &str) -> impl Iterator<Item = DeclarationId> {
        let all = self.navigator.structure.declarations();
        all.filter(move |it| *it.1.local == *local).map(|it| it.0).take(MOST_LISTED)
    }

    /// Where the schema does have the name.
    fn elsewhere(&self, local: &str) -> Option<String> {
        let holders: BTreeSet<DeclarationId> =
            self.namesakes(local).flat_map(|it| self.navigator.holders(it)).collect();
        let between: Vec<DeclarationId> =
            self.candidates.iter().copied().filter(|it| holders.contains(it)).collect();
        let names = self.names(if between.is_empty() { Vec::from_iter(holders) } else { between });
        (!names.is_empty()).then(|| format!("`{local}` belongs in {}", listed(&names)))
    }

    fn what_is_there(&self) -> String {
        let names = self.names(self.candidates.iter().copied());
        match names.is_empty() {
            true => "nothing can stand there: check the steps before this one".to_owned(),
            false => format!("here it allows {}", listed(&names)),
        }
    }

    fn all(&self) -> impl Iterator<Item = &Declaration> {
        let all = self.navigator.structure.declarations().map(|it| it.1);
        all.filter(|it| it.kind == DeclarationKind::Element && it.type_id.is_some())
    }

    fn declaration(&self, id: DeclarationId) -> &Declaration {
        &self.navigator.structure[id]
    }

    fn name(&self, declaration: &Declaration) -> String {
        format!("`{}`", self.prefixes.shown(declaration))
    }

    /// Each once, and one more than can be listed.
    fn names(&self, ids: impl IntoIterator<Item = DeclarationId>) -> Vec<String> {
        let declarations = ids.into_iter().map(|it| self.declaration(it));
        let mut names = Vec::new();
        for declaration in declarations.filter(|it| it.kind != DeclarationKind::Document) {
            let name = self.name(declaration);
            if !names.contains(&name) {
                names.push(name);
            }
            if names.len() > MOST_LISTED {
                break;
            }
        }
        names
    }
}

fn listed(names: &[String]) -> String {
    match names {
        _ if names.len() > MOST_LISTED => format!("{} and others", names[..MOST_LISTED].join(", ")),
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
