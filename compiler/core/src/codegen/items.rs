//! The functions and constants of the generated code. Each kind has a module, so that a name in
//! the rules can never hide one.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

use checkxml_runtime_core::document::Name;
use checkxml_runtime_core::xpath::steps::Step;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::code::Code;
use super::function::{Apart, Function};
use super::spelling::{self, comment, index, snake_case};
use crate::ir::{DefinitionId, GlobalId, Program, Routine, Variable};
use crate::source::{Sources, Span};

pub struct Items<'p> {
    pub program: &'p Program,
    sources: &'p Sources,
    contents: [Contents; MODULES.len()],
    /// The definitions and values that are named somewhere, but not yet written.
    pending: VecDeque<(Module, usize, Ident)>,
    /// For each definition behind a function value, the arm of a `match` that calls it.
    pub dispatched: BTreeMap<DefinitionId, TokenStream>,
    pub needs_regex: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Module {
    Statements,
    Parts,
    Definitions,
    Values,
    Paths,
    Steps,
    Names,
}

/// The name and description of each [`Module`].
const MODULES: [(&str, &str); 7] = [
    ("statements", " One function for each statement at the top level of the rules."),
    ("parts", " The later statements of blocks that are too long for one function."),
    (
        "definitions",
        " The `DEFINITION`s. An argument's fault only matters where the argument is used.",
    ),
    ("values", " What is worked out at most once for a document, when it is first needed."),
    ("paths", " The paths, as loops over the document's tree."),
    ("steps", " The runs of steps that have no predicates."),
    ("names", " The elements and attributes that paths look for, by their place in the outline."),
];

#[derive(Default)]
struct Contents {
    items: Vec<TokenStream>,
    imports: BTreeSet<Module>,
    /// Each item's name, by whatever tells it from the others.
    named: HashMap<String, Ident>,
    taken: HashSet<String>,
    namesakes: HashMap<String, usize>,
}

impl Module {
    fn name(self) -> Ident {
        format_ident!("{}", MODULES[self as usize].0)
    }
}

impl<'p> Items<'p> {
    pub fn new(program: &'p Program, sources: &'p Sources) -> Self {
        Self {
            program,
            sources,
            contents: Default::default(),
            pending: VecDeque::new(),
            dispatched: BTreeMap::new(),
            needs_regex: false,
        }
    }

    /// Writes the top-level statements and all that they need. Gives a call of each.
    pub fn statements(&mut self) -> Vec<TokenStream> {
        let calls = self
            .program
            .statements
            .iter()
            .enumerate()
            .map(|(number, it)| self.statement(number, it))
            .collect();
        while let Some((module, number, name)) = self.pending.pop_front() {
            let item = match module {
                Module::Definitions => self.write_definition(number, &name),
                _ => self.write_value(number, &name),
            };
            self.contents[module as usize].items.push(item);
        }
        calls
    }

    pub fn modules(self) -> TokenStream {
        let filled = MODULES.into_iter().zip(self.contents).filter(|(_, it)| !it.items.is_empty());
        let modules = filled.map(|((name, about), Contents { items, imports, .. })| {
            let (name, imports) = (format_ident!("{name}"), imports.into_iter().map(Module::name));
            quote! {
                #[doc = #about]
                #[allow(clippy::all, clippy::pedantic)]
                mod #name {
                    use checkxml_runtime::prelude::*;
                    #(use super::#imports;)*
                    #(#items)*
                }
            }
        });
        modules.collect()
    }

    fn statement(&mut self, number: usize, routine: &'p Routine) -> TokenStream {
        let mut function = Function::new(self, Module::Statements, &routine.variables);
        let (body, run) = (function.top_level(&routine.body), function.run_pattern());
        let stem = format!("line_{}", self.place(routine.span).map_or(0, |(_, line, _)| line));
        let (name, _) = self.christen(Module::Statements, number.to_string(), &stem);
        let heading = self.heading(routine.span);
        // Inlined, a thousand rules would make one function that takes minutes to optimise.
        let item = quote!(#heading #[inline(never)] pub(super) fn #name(#run: &Run<'_>) { #body });
        self.contents[Module::Statements as usize].items.push(item);
        quote!(statements::#name(run))
    }

    fn write_definition(&mut self, number: usize, name: &Ident) -> TokenStream {
        let routine = &self.program.definitions[number];
        let mut function = Function::new(self, Module::Definitions, &routine.variables);
        (0..routine.parameters).for_each(|parameter| function.bind_reference(Variable(parameter)));
        let mut body = function.definition(routine);
        if routine.guarded {
            let (run, written) = (function.run(), &routine.name);
            body = quote!(#run.recursive(#written, &|| { #body }));
        }
        let parameters =
            function.release_last(routine.parameters).into_iter().map(|it| it.parameter());
        let (run, heading) = (function.run_pattern(), self.heading(routine.span));
        quote!(#heading pub(super) fn #name<'a>(#run: &Run<'a> #(, #parameters)*) -> Outcome<'a> { #body })
    }

    fn write_value(&mut self, number: usize, name: &Ident) -> TokenStream {
        let global = &self.program.globals[number];
        let mut function = Function::new(self, Module::Values, &global.variables);
        let mut value = function.closure(None, |this| this.value(&global.value));
        if let Some(parameter) = global.parameter.map(index) {
            value = function
                .closure(None, |_| Code::fallible(quote!(run.parameter(#parameter, #value))));
        }
        let (number, heading) = (index(number), self.heading(global.span));
        quote! {
            #heading
            pub(super) fn #name<'r, 'a>(run: &'r Run<'a>) -> &'r Outcome<'a> {
                run.global(#number, #value)
            }
        }
    }

    /// The function for a definition, as code in `user` names it.
    pub fn definition(&mut self, user: Module, number: DefinitionId) -> TokenStream {
        let stem = snake_case(&self.program.definitions[number].name, "definition");
        let name = self.written_later(Module::Definitions, number.0, &stem);
        self.qualified(user, Module::Definitions, &name)
    }

    /// Lets the runtime call a definition by its number.
    pub fn dispatch(&mut self, number: DefinitionId) {
        let name = self.written_later(Module::Definitions, number.0, "function");
        let given =
            (1..=self.program.definitions[number].parameters).map(|it| format_ident!("a{it}"));
        let (given, case) = (Vec::from_iter(given), index(number.0));
        let arm = quote!((#case, [#(#given),*]) => definitions::#name(run #(, #given)*),);
        self.dispatched.insert(number, arm);
    }

    pub fn value(&mut self, user: Module, number: GlobalId) -> TokenStream {
        let stem = snake_case(&self.program.globals[number].name, "value");
        let name = self.written_later(Module::Values, number.0, &stem);
        self.qualified(user, Module::Values, &name)
    }

    fn written_later(&mut self, module: Module, number: usize, stem: &str) -> Ident {
        let (name, is_new) = self.christen(module, number.to_string(), stem);
        if is_new {
            self.pending.push_back((module, number, name.clone()));
        }
        name
    }

    /// A call of the function for a path, or for a part of one. All the uses of one share it.
    pub fn path(&mut self, user: Module, text: &str, path: Apart) -> TokenStream {
        let Apart { body, parameters, arguments } = path;
        let rest = quote!(<'a>(#(#parameters),*) -> Outcome<'a> { #body });
        let (name, is_new) =
            self.christen(Module::Paths, rest.to_string(), &snake_case(text, "path"));
        if is_new {
            let heading = comment(text);
            self.contents[Module::Paths as usize]
                .items
                .push(quote!(#heading pub(super) fn #name #rest));
        }
        let function = self.qualified(user, Module::Paths, &name);
        quote!(#function(#(#arguments),*))
    }

    /// A call of a function that holds one statement of a long block.
    pub fn part(&mut self, user: Module, part: Apart) -> TokenStream {
        let Apart { body, parameters, arguments } = part;
        let key = self.contents[Module::Parts as usize].named.len().to_string();
        let (name, _) = self.christen(Module::Parts, key, "part");
        let item = quote!(#[inline(never)] pub(super) fn #name<'a>(#(#parameters),*) { #body });
        self.contents[Module::Parts as usize].items.push(item);
        let function = self.qualified(user, Module::Parts, &name);
        quote!(#function(#(#arguments),*))
    }

    /// The constant for a run of steps.
    pub fn steps(&mut self, user: Module, steps: &[Step]) -> TokenStream {
        let (texts, steps): (Vec<_>, Vec<_>) = steps.iter().map(|it| self.step(*it)).unzip();
        let (text, table) = (format!("./{}", texts.join("/")), quote!(&[#(#steps),*]));
        let stem = snake_case(&text, "steps").to_ascii_uppercase();
        let (name, is_new) = self.christen(Module::Steps, table.to_string(), &stem);
        if is_new {
            let heading = comment(&text);
            let item = quote!(#heading pub(super) const #name: &[Step] = #table;);
            self.contents[Module::Steps as usize].items.push(item);
        }
        self.qualified(user, Module::Steps, &name)
    }

    /// As a path writes it, but for prefixes; and as Rust.
    fn step(&mut self, step: Step) -> (String, TokenStream) {
        let program = self.program;
        let local = |Name(number)| &program.outline.names[number as usize].1;
        let (text, kind, names) = match step {
            Step::Child(it) => (local(it).clone(), quote!(Child), vec![it]),
            Step::Either(a, b) => {
                (format!("({} | {})", local(a), local(b)), quote!(Either), vec![a, b])
            }
            Step::Descendant(it) => (format!("/{}", local(it)), quote!(Descendant), vec![it]),
            Step::EitherBelow(a, b) => {
                (format!("/({} | {})", local(a), local(b)), quote!(EitherBelow), vec![a, b])
            }
            Step::Attribute(it) => (format!("@{}", local(it)), quote!(Attribute), vec![it]),
            Step::AnyChild => return ("*".to_owned(), quote!(Step::AnyChild)),
            Step::Parent => return ("..".to_owned(), quote!(Step::Parent)),
            Step::SelfOrBelow => return (String::new(), quote!(Step::SelfOrBelow)),
        };
        let names = names.into_iter().map(|name| self.name(Module::Steps, name));
        (text, quote!(Step::#kind(#(#names),*)))
    }

    /// The constant for an element's or an attribute's name.
    pub fn name(&mut self, user: Module, Name(number): Name) -> TokenStream {
        let (namespace, local) = &self.program.outline.names[number as usize];
        let stem = snake_case(local, "name").to_ascii_uppercase();
        let (name, is_new) = self.christen(Module::Names, number.to_string(), &stem);
        if is_new {
            let heading = comment(&if namespace.is_empty() {
                local.clone()
            } else {
                format!("{local} in {namespace}")
            });
            let number = index(number as usize);
            let item = quote!(#heading pub(super) const #name: Name = Name(#number););
            self.contents[Module::Names as usize].items.push(item);
        }
        self.qualified(user, Module::Names, &name)
    }

    /// The name of the item that `key` stands for, and whether this is its first mention.
    fn christen(&mut self, module: Module, key: String, stem: &str) -> (Ident, bool) {
        let Contents { named, taken, namesakes, .. } = &mut self.contents[module as usize];
        if let Some(name) = named.get(&key) {
            return (name.clone(), false);
        }
        let number = namesakes.entry(stem.to_owned()).and_modify(|it| *it += 1).or_insert(1);
        let name = spelling::unused(stem, *number, |name| taken.contains(name));
        taken.insert(name.to_string());
        named.insert(key, name.clone());
        (name, true)
    }

    fn qualified(&mut self, user: Module, module: Module, name: &Ident) -> TokenStream {
        self.contents[user as usize].imports.insert(module);
        let module = module.name();
        quote!(#module::#name)
    }

    /// A comment that quotes the line of a statement that can give findings.
    pub fn site(&self, site: usize) -> TokenStream {
        let outline = &self.program.outline;
        let site = &outline.sites[site];
        comment(&format!("{}:{}: {}", outline.files[site.file], site.line, site.source.trim()))
    }

    fn heading(&self, span: Span) -> Option<TokenStream> {
        let (file, line, text) = self.place(span)?;
        Some(comment(&format!("{file}:{line}: {}", text.trim())))
    }

    /// The file's name, and the number and text of the line. Folders are left out, so that the code
    /// is the same wherever it is generated.
    fn place(&self, span: Span) -> Option<(String, usize, &'p str)> {
        let file = self.sources.files.get(span.file)?;
        let (line, _) = file.place(span.start);
        Some((file.path.file_name()?.to_string_lossy().into_owned(), line, file.line(line)))
    }
}
