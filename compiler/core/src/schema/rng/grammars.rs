//! Reads a `grammar`: its start and its definitions, included, replaced and combined.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use checkxml_runtime_core::base::characters::trim;
use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::schema::rng::PatternId;

use super::syntax::{NodeId, Operator, Reader, Syntax};
use super::tag::{Tag, choices};
use super::{Checked, MOST_ERRORS, Place};
use crate::diagnostic::nearest;

/// The definitions of one grammar.
pub struct Scope {
    parent: Option<ScopeId>,
    definitions: BTreeMap<String, NodeId>,
    /// Whether an error has left out a definition or a file, which may define any name.
    is_incomplete: bool,
}

/// An index into [`Reader::scopes`].
#[derive(Clone, Copy)]
pub struct ScopeId(usize);

/// A `define`, or a `start` if it has no name.
struct Component {
    name: Option<String>,
    combine: Option<Operator>,
    body: NodeId,
    /// All the nodes that it is made of.
    nodes: Range<usize>,
    place: Place,
}

impl Reader<'_> {
    /// Gives the grammar's start.
    pub fn grammar(&mut self, tag: Tag<'_>, parent: Option<ScopeId>) -> Checked<NodeId> {
        let scope = ScopeId(self.scopes.len());
        self.scopes.push(Scope { parent, definitions: BTreeMap::new(), is_incomplete: false });
        let mut by_name: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for component in self.components(tag, scope, true)? {
            by_name.entry(component.name.clone()).or_default().push(component);
        }
        let mut start = None;
        for (name, components) in by_name {
            let node = self.merged(&components);
            let node = self.report(node).unwrap_or(components[0].body);
            match name {
                Some(name) => drop(self.scopes[scope.0].definitions.insert(name, node)),
                None => start = Some(node),
            }
        }
        if start.is_none() && self.scopes[scope.0].is_incomplete {
            return Ok(self.add(Syntax::Invalid, tag.place()));
        }
        let help = "add a `start` that holds the root element; or name the file that includes this";
        start.ok_or_else(|| {
            tag.error("this grammar has no `start`", help).or_compact(
                "add `start =` and the root element; or name the file that includes this",
            )
        })
    }

    /// A `ref` or a `parentRef`.
    pub fn reference(&self, tag: Tag<'_>, scope: Option<ScopeId>) -> Checked<Syntax> {
        let name = tag.required_name("name")?;
        let scope =
            if tag.name() == "ref" { scope } else { scope.and_then(|it| self.scopes[it.0].parent) };
        let scope = scope.ok_or_else(|| {
            let help = format!("put all this in a `grammar` that has a `define` for `{name}`");
            tag.error(format!("there is no grammar in which to look for `{name}`"), help)
                .or_compact(format!(
                    "write `start =` before all this, and define `{name}` after it"
                ))
        })?;
        Ok(Syntax::Reference(scope, name.into()))
    }

    /// Even a definition that nothing uses must refer only to what is defined.
    pub fn check_references(&mut self) {
        for (syntax, place) in &mut self.nodes {
            let Syntax::Reference(scope, name) = syntax else { continue };
            let Scope { definitions, is_incomplete, .. } = &self.scopes[scope.0];
            if definitions.contains_key(name) {
                continue;
            }
            if !is_incomplete && self.errors.len() < MOST_ERRORS {
                let help = match nearest(name, definitions.keys().map(String::as_str)) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None if place.is_compact => format!("add `{name} = …` to the grammar"),
                    None => format!("add <define name=\"{name}\"> to the grammar"),
                };
                self.errors.push(place.error(format!("`{name}` is not defined"), help));
            }
            *syntax = Syntax::Invalid;
        }
    }

    /// Every reference has one, after [`Self::check_references`].
    pub fn definition(&self, scope: ScopeId, name: &str) -> NodeId {
        self.scopes[scope.0].definitions[name]
    }

    fn components(
        &mut self,
        parent: Tag<'_>,
        scope: ScopeId,
        may_include: bool,
    ) -> Checked<Vec<Component>> {
        let mut components = Vec::new();
        for tag in parent.children()? {
            let found = match tag.name() {
                "start" | "define" => self.component(tag, scope).map(|it| vec![it]),
                "div" => tag
                    .allow(&[])
                    .and_then(|()| with_stack(|| self.components(tag, scope, may_include))),
                "include" if may_include => self.include(tag, scope),
                _ => {
                    let known = ["start", "define", "div", "include"];
                    let known = &known[..known.len() - usize::from(!may_include)];
                    Err(tag.misplaced("a part of a grammar", known))
                }
            };
            self.scopes[scope.0].is_incomplete |= found.is_err();
            components.extend(self.report(found).unwrap_or_default());
        }
        Ok(components)
    }

    fn component(&mut self, tag: Tag<'_>, scope: ScopeId) -> Checked<Component> {
        let (first, place) = (self.nodes.len(), tag.place());
        let name = if tag.name() == "start" {
            tag.allow(&["combine"])?;
            tag.ends(tag.children()?.get(1..).unwrap_or_default())?;
            None
        } else {
            tag.allow(&["name", "combine"])?;
            Some(tag.required_name("name")?.to_owned())
        };
        let combine = match tag.attribute("combine").map(trim) {
            None => None,
            Some("choice") => Some(Operator::Choice),
            Some("interleave") => Some(Operator::Interleave),
            Some(other) => {
                let help = choices(other, &["choice", "interleave"]);
                return Err(tag.error(format!("`{other}` is no way to combine"), help));
            }
        };
        let body = self.group(tag, Some(scope))?;
        Ok(Component { name, combine, body, nodes: first..self.nodes.len(), place })
    }

    fn include(&mut self, tag: Tag<'_>, scope: ScopeId) -> Checked<Vec<Component>> {
        tag.allow(&["href"])?;
        let mut included = self.referred(tag, |reader, root| {
            if root.name() != "grammar" {
                let help = "use `externalRef` for a file that holds one pattern";
                let error = tag.error("the file that this includes is not a `grammar`", help);
                return Err(error.or_compact("use `external` for a file that holds one pattern"));
            }
            root.allow(&[])?;
            reader.components(root, scope, true)
        })?;
        let own = self.components(tag, scope, false)?;
        let names =
            |all: &[Component]| all.iter().map(|it| it.name.clone()).collect::<HashSet<_>>();
        let (offered, replaced) = (names(&included), names(&own));
        let is_complete = !self.scopes[scope.0].is_incomplete;
        for new in own.iter().filter(|it| is_complete && !offered.contains(&it.name)) {
            let message = format!("the included grammar has no {} to replace", new.title());
            self.errors
                .push(new.place.error(message, "correct the name, or move this out of `include`"));
        }
        for gone in included.extract_if(.., |it| replaced.contains(&it.name)) {
            // What it refers to need not be defined.
            for (syntax, _) in &mut self.nodes[gone.nodes] {
                *syntax = Syntax::Constant(PatternId::NOT_ALLOWED);
            }
        }
        included.extend(own);
        Ok(included)
    }

    /// `components` have the same name, and there is one at least.
    fn merged(&mut self, components: &[Component]) -> Checked<NodeId> {
        if let Some(second) = components.iter().filter(|it| it.combine.is_none()).nth(1) {
            let help = "remove one, or add combine=\"choice\" or combine=\"interleave\"";
            let error = second.place.error(format!("{} is defined twice", second.title()), help);
            return Err(error.or_compact("remove one, or write `|=` or `&=` for its `=`"));
        }
        let operator = components.iter().find_map(|it| it.combine).unwrap_or(Operator::Group);
        if let Some(other) =
            components.iter().find(|it| it.combine.is_some_and(|it| it != operator))
        {
            let message = format!("{} is combined both by choice and by interleave", other.title());
            let error = other.place.error(message, "give each the same `combine`");
            return Err(error.or_compact("write `|=` for each, or `&=` for each"));
        }
        let bodies = components.iter().map(|it| it.body).collect();
        Ok(self.add(Syntax::Combined(operator, bodies), components[components.len() - 1].place))
    }
}

impl Component {
    fn title(&self) -> String {
        format!("`{}`", self.name.as_deref().unwrap_or("start"))
    }
}
