//! What the analysis learnt about each place in the rules, for the tools that read the syntax
//! trees: `explain`, `lint` and the language server. It is kept even when the rules have errors.

use std::collections::HashMap;

use crate::catalogue::Kind;
use crate::hir;
use crate::source::Sources;
use crate::source::Span;
use crate::syntax::{tree, xpath};

#[derive(Debug, Default)]
pub struct Facts {
    /// Of each expression of the rules, and of each name that a block or a loop declares.
    pub kinds: HashMap<Span, Kind>,
    /// From each use of a name, `$name` or definition, to the name where it is declared. A call
    /// with no entry is of a built-in function.
    pub declarations: HashMap<Span, Span>,
    /// From each use of a variable of a path's own `for`, `let`, `some` or `every` to its declaration.
    pub path_variables: HashMap<Span, Span>,
    /// The local name of each type that a path names, in a cast, a test or a constructor.
    pub types: HashMap<Span, String>,
    /// The text of each code list and reference document, by the rule file that names it and that
    /// name.
    pub embedded: HashMap<(usize, String), String>,
}

/// A rule file's syntax.
#[derive(Debug, Default)]
pub struct Module {
    pub name: String,
    pub items: Vec<tree::Item>,
    pub uses: std::collections::BTreeSet<usize>,
    pub library: Option<&'static str>,
    pub lenient: bool,
    pub xpath_two: bool,
}

impl Module {
    pub(super) fn new(items: Vec<tree::Item>, module: &hir::Module) -> Self {
        let (lenient, xpath_two) = (module.lenient.is_some(), module.xpath_two.is_some());
        let (name, uses, library) = (module.name.clone(), module.uses.clone(), module.library);
        Self { name, items, uses, library, lenient, xpath_two }
    }

    pub fn dialect(&self) -> checkxml_runtime::xpath::Dialect {
        use checkxml_runtime::xpath::Dialect;
        match (self.xpath_two, self.lenient) {
            (true, _) => Dialect::Two,
            (false, true) => Dialect::Lenient,
            (false, false) => Dialect::Strict,
        }
    }
}

impl Facts {
    pub(super) fn new(program: &hir::Program, modules: &[Module], sources: &Sources) -> Self {
        let mut facts = Self::default();
        for item in program.items() {
            item.visit_expressions(&mut |it| {
                if it.dialect == hir::Dialect::Rules {
                    facts.kinds.insert(it.span, it.ty.kind);
                }
            });
        }
        for it in &program.declarations {
            if it.scope.is_some() && !matches!(it.kind, hir::DeclarationKind::Argument) {
                facts.kinds.insert(it.name.span, it.ty.kind);
            }
        }
        for (span, id) in &program.references {
            let declared = program[*id].name.span;
            match sources.text(declared).starts_with('$') {
                true => facts.path_variables.insert(*span, declared),
                false => facts.declarations.insert(*span, declared),
            };
        }
        for file in &program.data {
            facts.embedded.insert((file.name.span.file, file.name.text.clone()), file.text.clone());
        }
        for item in modules.iter().flat_map(|it| &it.items) {
            item.visit(&mut |it| {
                facts.kinds.extend(facts.kinds.get(&it.bare().span).map(|kind| (it.span, *kind)));
                let tree::ExprKind::Path { xpath: Some(path), .. } = &it.kind else { return };
                path.visit(&mut |part| {
                    use xpath::ExprKind::{Call, Cast, Castable};
                    if let Call { function: to, .. } | Cast { to, .. } | Castable { to, .. } =
                        &part.kind
                        && let Some((prefix, local)) = to.text.rsplit_once([':', '}'])
                        && prefix != "fn"
                        && checkxml_runtime::value::Type::named(local).is_some()
                    {
                        facts.types.insert(to.span, local.to_owned());
                    }
                });
            });
        }
        facts
    }

    /// Of the name that is used at `span`, be it one of the rules or a path's own.
    pub fn declaration(&self, span: Span) -> Option<Span> {
        self.declarations.get(&span).or_else(|| self.path_variables.get(&span)).copied()
    }

    /// The name of the built-in function that a part of a path calls, without its prefix.
    pub fn built_in<'e>(&self, part: &'e xpath::Expr) -> Option<&'e str> {
        let xpath::ExprKind::Call { function, .. } = &part.kind else { return None };
        let is_other = self.declarations.contains_key(&function.span)
            || self.types.contains_key(&function.span);
        part.called().filter(|_| !is_other)
    }
}
