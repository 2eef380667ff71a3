//! Variables, and which of them a `$name` means.

use std::collections::HashMap;

use checkxml_runtime_core::base::stack::with_big_stack;

use super::names::{Author, Names};
use super::paths::fixed_text;
use super::queries::{STAND_IN, operand_type};
use super::spelling::{literal, quoted};
use super::templates::Invocation;
use super::{Writer, lists};
use crate::diagnostic::{Diagnostic, nearest};
use crate::import::MOST_HINTS;
use crate::import::model::{Schema, Value, Variable};
use crate::import::places::Draft;
use crate::source::Span;
use crate::types::Type;

/// What is known of a variable where it is used.
#[derive(Clone)]
pub struct Bound {
    /// In the rules.
    pub name: String,
    /// As [`operand_type`] gives it.
    pub ty: Type,
    /// Its value, if that is a fixed text.
    pub text: Option<String>,
    /// Whether its items are texts that XSLT would have as nodes.
    pub is_text_nodes: bool,
}

impl Bound {
    pub fn unknown(name: String) -> Self {
        Self { name, ty: Type::ANY, text: None, is_text_nodes: false }
    }
}

/// Where the expression being written stands.
#[derive(Default)]
pub struct Scope {
    pub level: Level,
    /// By their names in the schema, the innermost last.
    pub locals: Vec<(String, Bound)>,
    /// The name of the node of the rule or the template.
    pub item: Option<String>,
    pub is_function: bool,
    pub focus: Focus,
    pub invocation: Option<Invocation>,
    /// Whether an error has left out variables of the rule.
    pub is_incomplete: bool,
}

#[derive(Clone, Default)]
pub struct Focus {
    /// Whether the XPath around sets it, so that it is not the scope's item.
    pub is_inner: bool,
    /// Whether it may lie outside the document under validation.
    pub is_foreign: bool,
    /// The XPath for `position()` and `last()`, where their own would be wrong.
    pub position: Option<[String; 2]>,
    /// The name of the group of an `xsl:for-each-group`.
    pub group: Option<String>,
    /// The name of the part of a text that an `xsl:analyze-string` is at.
    pub part: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Level {
    #[default]
    Schema,
    Phase(usize),
    Pattern(usize),
}

/// The variables outside rules. Schematron takes them in any order, so each is written when it is
/// first needed.
pub struct Globals<'s> {
    pub draft: Draft,
    all: Vec<Global<'s>>,
    by_name: HashMap<&'s str, Vec<usize>>,
    by_level: HashMap<(Level, &'s str), usize>,
    /// For a name that phases give different values: the one that follows the chosen phase.
    choices: HashMap<String, Bound>,
    chosen_phase: Option<String>,
    /// The name that stands in for every unknown variable.
    stand_in: Option<String>,
}

struct Global<'s> {
    variable: &'s Variable,
    level: Level,
    bound: Bound,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Open,
    Written,
}

impl<'s> Globals<'s> {
    pub fn new(schema: &'s Schema, names: &mut Names) -> Self {
        let phases =
            schema.phases.iter().enumerate().map(|(at, it)| (Level::Phase(at), &it.variables));
        let patterns =
            schema.patterns.iter().enumerate().map(|(at, it)| (Level::Pattern(at), &it.variables));
        let (mut all, mut by_name) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        let mut by_level = HashMap::new();
        for (level, variables) in
            [(Level::Schema, &schema.variables)].into_iter().chain(phases).chain(patterns)
        {
            for variable in variables {
                by_name.entry(variable.name.text.as_str()).or_default().push(all.len());
                by_level.insert((level, variable.name.text.as_str()), all.len());
                let bound = Bound::unknown(names.top(&variable.name.text, Author::Schema));
                all.push(Global { variable, level, bound, state: State::Waiting });
            }
        }
        let (draft, choices, chosen_phase, stand_in) = Default::default();
        Self { draft, all, by_name, by_level, choices, chosen_phase, stand_in }
    }
}

impl Writer<'_> {
    pub(super) fn write_globals(&mut self) {
        (0..self.globals.all.len()).for_each(|global| drop(self.global(global)));
    }

    /// Runs `write` in another scope.
    pub(super) fn within<T>(&mut self, scope: Scope, write: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, subject) = (std::mem::replace(&mut self.scope, scope), self.subject.clone());
        let written = with_big_stack(|| self.in_block(write));
        (self.scope, self.subject) = (outer, subject);
        written
    }

    /// Runs `write`, and forgets the names that it declares.
    pub(super) fn in_block<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, names) = (self.scope.locals.len(), self.names.locals());
        let written = write(self);
        self.scope.locals.truncate(locals);
        self.names.keep_locals(names);
        written
    }

    pub(super) fn local_variable(&mut self, variable: &Variable, draft: &mut Draft) {
        let (value, bound) = self.value_of_variable(variable);
        let name = self.names.local(&variable.name.text, Author::Schema);
        draft
            .mark(place_of_value(variable))
            .variable(&name, &variable.name)
            .line(&format!(" = {value}"));
        self.scope.locals.push((variable.name.text.clone(), Bound { name, ..bound }));
    }

    /// The variable that `$name` means here.
    pub(super) fn variable(&mut self, name: &str, place: Span) -> Bound {
        if let Some((_, bound)) = self.scope.locals.iter().rfind(|(known, _)| known == name) {
            return bound.clone();
        }
        let level = self.scope.level;
        let own = self.globals.by_level.get(&(level, name)).copied();
        if let Some(own) = own.filter(|it| self.globals.all[*it].state != State::Open) {
            return self.global(own);
        }
        let all = self.globals.by_name.get(name).cloned().unwrap_or_default();
        let at = |is_wanted: &dyn Fn(Level) -> bool| -> Vec<usize> {
            let globals = all.iter().map(|it| (*it, &self.globals.all[*it]));
            globals
                .filter(|(_, it)| it.state != State::Open && is_wanted(it.level))
                .map(|(at, _)| at)
                .collect()
        };
        let of_schema = at(&|it| it == Level::Schema);
        let of_phases =
            at(&|it| matches!(it, Level::Phase(_)) && !matches!(level, Level::Phase(_)));
        // The stylesheets that run Schematron make a pattern's variables global, and schemas rely on it.
        let of_patterns = at(&|it| matches!(it, Level::Pattern(_)));
        match (&of_phases[..], &of_schema[..], &of_patterns[..]) {
            ([only], [], _) | ([], [only], _) | ([], [], [only]) => self.global(*only),
            ([_, ..], ..) => self.choice(name, &of_phases, of_schema.first().copied()),
            _ => {
                if !self.scope.is_incomplete && !self.schema.lost.has(name) {
                    let error = self.unknown_variable(name, &all, place);
                    self.diagnostics.push(error);
                }
                self.stand_in()
            }
        }
    }

    /// A variable that causes no further error, even as the name of a file.
    fn stand_in(&mut self) -> Bound {
        let name = self.globals.stand_in.get_or_insert_with(|| {
            let name = self.names.top("unknown", Author::Import);
            self.lists.draft.declares(&name).line(&format!("{name} = #{STAND_IN}#"));
            name
        });
        Bound { text: Some(String::new()), ..Bound::unknown(name.clone()) }
    }

    fn unknown_variable(&self, name: &str, namesakes: &[usize], place: Span) -> Diagnostic {
        let is_open = |it: &usize| self.globals.all[*it].state == State::Open;
        let (problem, help) = if namesakes.iter().any(is_open) {
            (
                "is needed to work out itself",
                "change one of the variables that use each other".to_owned(),
            )
        } else if !namesakes.is_empty() {
            (
                "belongs to other patterns or phases",
                "declare it here too, or once for the whole schema".to_owned(),
            )
        } else {
            let known = self.scope.locals.iter().map(|(name, _)| name.as_str());
            let known = known.chain(self.globals.by_name.keys().copied());
            let meant =
                (self.diagnostics.len() < MOST_HINTS).then(|| nearest(name, known)).flatten();
            let usual =
                "declare it with `let`, or give the abstract pattern a `param` of that name";
            (
                "is not declared",
                meant.map_or(usual.to_owned(), |meant| format!("did you mean `${meant}`?")),
            )
        };
        Diagnostic::error(place, format!("the variable `${name}` {problem}")).help(help)
    }

    fn global(&mut self, number: usize) -> Bound {
        let Global { variable, level, state, .. } = self.globals.all[number];
        if state == State::Waiting {
            self.globals.all[number].state = State::Open;
            let (name, scope) =
                (self.globals.all[number].bound.name.clone(), Scope { level, ..Scope::default() });
            // A library's variable is like its functions, but the schema's own are checked anyway.
            let is_optional =
                variable.is_xslt && self.schema.in_place.contains(&variable.name.span.file);
            let (value, bound) = self.declaration(&name, is_optional, scope, |this| {
                this.subject.clone_from(&variable.name.text);
                this.value_of_variable(variable)
            });
            let global = &mut self.globals.all[number];
            let is_settable =
                variable.is_parameter && !value.contains('#') && bound.ty != Type::ANY;
            let keyword = if is_settable { "PARAMETER " } else { "" };
            self.globals
                .draft
                .declares(&global.bound.name)
                .mark(place_of_value(variable))
                .push(keyword)
                .variable(&global.bound.name, &variable.name)
                .line(&format!(" = {value}"));
            global.state = State::Written;
            if !is_settable {
                global.bound = Bound { name: global.bound.name.clone(), ..bound };
            }
        }
        self.globals.all[number].bound.clone()
    }

    /// A name for the value that the chosen phase gives to `name`.
    fn choice(&mut self, name: &str, of_phases: &[usize], of_schema: Option<usize>) -> Bound {
        if let Some(known) = self.globals.choices.get(name) {
            return known.clone();
        }
        let phase = self.globals.chosen_phase.get_or_insert_with(|| {
            let name = self.names.top("chosenPhase", Author::Import);
            self.globals.draft.declares(&name).line(&format!("{name} = phase()"));
            name
        });
        let (phase, mut xpath) = (phase.clone(), String::new());
        for number in of_phases {
            if let Level::Phase(at) = self.globals.all[*number].level {
                let id = literal(&self.schema.phases[at].id.text);
                xpath += &format!("if (${phase} = {id}) then ${} else ", self.global(*number).name);
            }
        }
        xpath += &match of_schema {
            Some(number) => format!("${}", self.global(number).name),
            None => {
                format!("error((), {})", literal(&format!("this phase gives ${name} no value")))
            }
        };
        let bound = Bound::unknown(self.names.top(&format!("{name}InPhase"), Author::Import));
        self.globals.draft.declares(&bound.name).line(&format!("{} = #{xpath}#", bound.name));
        self.globals.choices.insert(name.to_owned(), bound.clone());
        bound
    }

    /// An expression of the rules, and what is known of it. The name is left empty.
    fn value_of_variable(&mut self, variable: &Variable) -> (String, Bound) {
        let mut bound = Bound::unknown(String::new());
        let value = match (&variable.value, &variable.kind) {
            (Value::Select(query), None) => {
                let parsed = self.parse(query);
                (bound.ty, bound.text) =
                    (operand_type(&parsed.tree), fixed_text(&parsed, &parsed.tree));
                bound.is_text_nodes = parsed.gives_text_nodes(&parsed.tree);
                match lists::codes(&parsed.tree) {
                    Some(codes) => lists::written_out(&codes),
                    None => self.value(&parsed, &parsed.tree),
                }
            }
            (Value::Elements(address), None) => {
                bound.ty = Type::NODES;
                let file = self.file_name(&self.sources.files[variable.name.span.file].path);
                format!("document({})#{}#", quoted(&file), &address[1..])
            }
            _ => {
                let computed = self.computed(variable);
                (bound.ty, bound.is_text_nodes) = (computed.ty, variable.is_text_tree());
                self.computed_path(&computed)
            }
        };
        (value, bound)
    }
}

fn place_of_value(variable: &Variable) -> Span {
    if let Value::Select(query) = &variable.value { query.span } else { variable.name.span }
}
