//! Writes each template that the rules reach as a definition, and each mode as one that chooses among
//! them. They all take the node in focus, and a map of the parameters by name.

use std::collections::{HashMap, HashSet};

use super::Writer;
use super::contexts::branches;
use super::instructions::Computed;
use super::loops::mapped;
use super::matching::default_priority;
use super::names::Author;
use super::queries::STAND_IN;
use super::spelling::literal;
use super::variables::{Bound, Focus, Scope};
use crate::diagnostic::nearest;
use crate::import::model::{Query, Schema};
use crate::import::places::Draft;
use crate::import::xslt::{DEFAULT_MODE, Parameter, Sort, Template};
use crate::source::{Sources, Span, Word};

pub struct Templates {
    /// The definitions so far: by the template's number, or none for a mode's own, and by the mode.
    names: HashMap<(Option<usize>, String), String>,
    /// Whether they also take a map of the tunnel parameters.
    tunnel: bool,
    /// Whether they also take the position of the node, and the number of nodes.
    count: bool,
    /// Whether a template can depend on the mode that has reached it.
    know_mode: bool,
}

/// What the definition of a template knows of its call.
#[derive(Clone)]
pub struct Invocation {
    mode: String,
    with: String,
    tunnel: Option<String>,
}

impl Templates {
    pub fn new(schema: &Schema, sources: &Sources) -> Self {
        let is_written = |word: &str| {
            !schema.templates.is_empty() && sources.files.iter().any(|it| it.text.contains(word))
        };
        let mut queries = schema.templates.iter().flat_map(Template::queries);
        let count = queries.any(|it| it.text.contains("position") || it.text.contains("last"));
        let (tunnel, know_mode) = (is_written("tunnel"), is_written("#current"));
        Self { names: HashMap::new(), tunnel, count, know_mode }
    }
}

impl Writer<'_> {
    pub(super) fn call_template(&mut self, name: &Word, arguments: &[Parameter]) -> Computed {
        let all = self.schema.templates.iter().enumerate();
        let named = all.filter(|(_, it)| it.name.as_ref() == Some(&name.text));
        let Some((number, _)) = named.min_by_key(|(_, it)| it.imports) else {
            let known = self.schema.templates.iter().filter_map(|it| it.name.as_deref());
            let help = nearest(&name.text, known).map(|it| format!("did you mean `{it}`?"));
            let message = format!("there is no template `{}`", name.text);
            if !self.schema.lost.has(&name.text) {
                self.refuse(
                    name.span,
                    message,
                    help.unwrap_or("include the file that has it".into()),
                );
            }
            return Computed::of(STAND_IN.to_owned(), []);
        };
        let definition = self.template(Some(number), self.current_mode(), name.span);
        // A function has no focus, so a template that it calls cannot use one.
        let has_focus = !self.scope.is_function || self.scope.focus.is_inner;
        let own =
            || if has_focus { ["position()", "last()"] } else { ["1", "1"] }.map(str::to_owned);
        let counts = self.scope.focus.position.clone().unwrap_or_else(own);
        let mut all = vec![Computed::of(if has_focus { "." } else { "(/)" }.to_owned(), [])];
        all.extend(self.maps(arguments));
        all.extend(
            counts.into_iter().filter(|_| self.templates.count).map(|it| Computed::of(it, [])),
        );
        Computed { uses_focus: has_focus, ..Computed::call(&definition, &all) }
    }

    pub(super) fn apply_templates(
        &mut self,
        select: &Query,
        sorts: &[Sort],
        mode: &str,
        arguments: &[Parameter],
    ) -> Computed {
        let mode = if mode == "#current" { self.current_mode() } else { mode.to_owned() };
        let nodes = self.selected(select, None);
        let nodes = self.sorted(nodes, sorts, &|key| key);
        // The stylesheets that run Schematron offer these modes, and schemas use them.
        let is_location = ["schematron-get-full-path", "schematron-select-full-path"];
        if is_location.iter().any(|it| mode.starts_with(it)) && self.rules_of(&mode).is_empty() {
            let location = self.untyped(Computed::of("path()".to_owned(), []));
            return mapped(&nodes, &location.xpath);
        }
        let definition = self.template(None, mode, select.span);
        self.in_block(|this| {
            // The arguments are worked out at the caller's focus.
            let (mut bindings, mut maps) = (String::new(), this.maps(arguments));
            for map in maps.iter_mut().filter(|it| it.uses_focus) {
                let name = format!("${}", this.names.local("with", Author::Import));
                bindings += &format!("let {name} := {} return ", map.xpath);
                map.xpath = name;
            }
            let call = this.call_at_each(&definition, maps.iter().map(|it| &it.xpath));
            Computed::of(bindings + &mapped(&nodes, &call).xpath, maps.iter().chain([&nodes]))
        })
    }

    fn call_at_each<'m>(&self, definition: &str, maps: impl Iterator<Item = &'m String>) -> String {
        let counts = if self.templates.count { ", position(), last()" } else { "" };
        format!("{definition}(., {}{counts})", Vec::from_iter(maps.cloned()).join(", "))
    }

    fn current_mode(&self) -> String {
        self.scope.invocation.as_ref().map_or(DEFAULT_MODE, |it| &it.mode).to_owned()
    }

    /// That of the plain parameters, and if templates take one, that of the tunnel parameters.
    fn maps(&mut self, arguments: &[Parameter]) -> Vec<Computed> {
        let mut map = |is_tunnel: bool| {
            let entries = arguments.iter().filter(|it| it.is_tunnel == is_tunnel).map(|it| {
                let value = self.computed(&it.variable);
                Computed::of(
                    format!("{}: {}", literal(&it.variable.name.text), value.xpath),
                    [&value],
                )
            });
            let entries = Vec::from_iter(entries);
            let list = Vec::from_iter(entries.iter().map(|it| it.xpath.as_str())).join(", ");
            Computed::of(format!("map {{{list}}}"), &entries)
        };
        let (plain, mut tunnel) = (map(false), map(true));
        if let Some(Invocation { tunnel: Some(outer), .. }) = &self.scope.invocation {
            tunnel.xpath = match arguments.iter().any(|it| it.is_tunnel) {
                true => format!("map:merge(({}, ${outer}))", tunnel.xpath),
                false => format!("${outer}"),
            };
        }
        [plain].into_iter().chain(self.templates.tunnel.then_some(tunnel)).collect()
    }

    /// The name of the definition for a template, or with no `number`, for `mode`.
    fn template(&mut self, number: Option<usize>, mut mode: String, place: Span) -> String {
        if number.is_some() && !self.templates.know_mode {
            DEFAULT_MODE.clone_into(&mut mode);
        }
        if let Some(known) = self.templates.names.get(&(number, mode.clone())) {
            return known.clone();
        }
        let template = number.map(|it| &self.schema.templates[it]);
        let local = |name: &str| name.rsplit(['}', '#']).next().unwrap_or_default().to_owned();
        let name = self.names.definition(&match template {
            Some(it) => format!(
                "template_{}",
                local(it.name.as_ref().or(it.modes.first()).unwrap_or(&mode))
            ),
            None => format!("mode_{}", local(&mode)),
        });
        self.templates.names.insert((number, mode.clone()), name.clone());
        let callers = self.names.swap_locals(Vec::new());
        self.declaration(&name, true, Scope::default(), |this| {
            let (mut draft, parameters) = (Draft::default(), this.enter_template(mode));
            draft.declares(&name).mark(template.map_or(place, |it| it.span));
            draft.open(&format!("DEFINITION {name}({})", parameters.join(", ")));
            match template {
                Some(template) => this.template_body(template, &mut draft),
                None => this.choice_of_template(&name, &parameters, &mut draft),
            }
            draft.close().line("");
            this.definitions.append(draft);
        });
        self.names.swap_locals(callers);
        name
    }

    /// Sets the scope up, and gives the parameters of the definition.
    fn enter_template(&mut self, mode: String) -> Vec<String> {
        let mut name = |wish| self.names.local(wish, Author::Import);
        let (node, with) = (name("node"), name("with"));
        let tunnel = self.templates.tunnel.then(|| name("tunnel"));
        let counts = self.templates.count.then(|| [name("position"), name("last")]);
        let all = [&node, &with].into_iter().chain(&tunnel).chain(counts.iter().flatten());
        let parameters = all.cloned().collect();
        let position = counts.map(|it| it.map(|name| format!("${name}")));
        self.scope.focus = Focus { position, is_foreign: true, ..Focus::default() };
        (self.scope.item, self.scope.invocation) =
            (Some(node), Some(Invocation { mode, with, tunnel }));
        parameters
    }

    fn template_body(&mut self, template: &Template, draft: &mut Draft) {
        for Parameter { variable, is_tunnel, is_required } in &template.parameters {
            let Some(Invocation { with, tunnel, .. }) = self.scope.invocation.clone() else {
                break;
            };
            let (map, key) =
                (tunnel.filter(|_| *is_tunnel).unwrap_or(with), literal(&variable.name.text));
            let default = match is_required {
                true => {
                    let message = format!("the template is not given ${}", variable.name.text);
                    Computed::of(format!("error((), {})", literal(&message)), [])
                }
                false => self.computed(variable),
            };
            let mut given = Computed::of(format!("${map}({key})"), []);
            if let Some(kind) = &variable.kind {
                given = self.of_kind(given, kind);
            }
            let xpath = format!(
                "if (map:contains(${map}, {key})) then {} else {}",
                given.xpath, default.xpath
            );
            let name = self.names.local(&variable.name.text, Author::Schema);
            let value = self.marked_off(&xpath, default.uses_focus);
            draft.mark(variable.name.span).line(&format!("{name} = {value}"));
            self.scope.locals.push((variable.name.text.clone(), Bound::unknown(name)));
        }
        self.returning(&template.body, template.kind.as_ref(), template.span, draft);
    }

    /// The numbers of the templates that match in `mode`.
    fn rules_of(&self, mode: &str) -> Vec<usize> {
        let is_in_mode = |it: &Template| {
            it.pattern.is_some() && it.modes.iter().any(|it| it == mode || it == "#all")
        };
        self.schema
            .templates
            .iter()
            .enumerate()
            .filter(|it| is_in_mode(it.1))
            .map(|it| it.0)
            .collect()
    }

    /// The least imported template comes first, then that of the highest priority, then the last.
    fn choice_of_template(&mut self, own: &str, parameters: &[String], draft: &mut Draft) {
        let (mode, node, mut choices) = (self.current_mode(), &parameters[0], Vec::new());
        for number in self.rules_of(&mode).into_iter().rev() {
            let template = &self.schema.templates[number];
            let Some(pattern) = template.pattern.as_ref().map(|it| self.parse(it)) else {
                continue;
            };
            for branch in branches(&pattern.tree) {
                let priority = template.priority.unwrap_or_else(|| default_priority(branch));
                let test = self.if_matching(&pattern, branch);
                choices.push((template.imports, priority, number, test, pattern.query.span));
            }
        }
        choices.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let mut seen = HashSet::new();
        choices.retain(|it| seen.insert(it.3.clone()));
        let passed = Vec::from_iter(parameters.iter().map(|it| format!("${it}")));
        for (_, _, number, test, place) in choices {
            let template = self.template(Some(number), mode.clone(), place);
            draft.mark(place).open(&format!("IF #exists(${node} ! {test})#"));
            draft.line(&format!("RETURN #{template}({})#", passed.join(", "))).close().line("");
        }
        let maps = passed[1..].iter().take(1 + usize::from(self.templates.tunnel));
        let again = self.call_at_each(own, maps);
        let text = self.untyped(Computed::of(".".to_owned(), [])).xpath;
        let unmatched = self.schema.modes.get(&mode).map_or("", String::as_str);
        let xpath = match unmatched {
            "deep-copy" => "copy-of(.)".to_owned(),
            "shallow-copy" => format!("shallow-copy(., (@*, node()) ! {again})"),
            "shallow-skip" => format!("(@*, node()) ! {again}"),
            "deep-skip" => format!("self::document-node()/node() ! {again}"),
            "fail" => format!("error((), {})", literal(&format!("no template of {own} matches"))),
            _ => format!("if (self::text() | self::attribute()) then {text} else node() ! {again}"),
        };
        draft.line(&format!("RETURN {}", self.marked_off(&xpath, true)));
    }
}
