//! From the typed tree to the IR. The tree has no errors, so nothing here can fail.

mod contexts;
mod details;
mod evidence;
mod expressions;
mod outline;
mod paths;
mod routines;
mod statements;
mod watches;
mod xpath;

use std::collections::{HashMap, HashSet};

use checkxml_runtime_core::document::NameTable;

use self::evidence::Noted;
use self::outline::Expected;
use self::routines::TopLevel;
pub use self::watches::Locate;
use crate::catalogue::Trees;
use crate::hir::{self, DeclarationId};
use crate::ir::{self, CodeListId, DefinitionId, Expr, GlobalId, Program, Variable};
use crate::source::{QUOTED, Sources, Span};
use crate::types::Kind;

/// The program, without its schemas and its fingerprint, and not yet optimised.
pub fn program(hir: &hir::Program, sources: &Sources, locate: Locate<'_>) -> Program {
    let mut lowerer = Lowerer {
        hir,
        sources,
        program: Program::default(),
        top_level: Vec::new(),
        foreign_globals: HashSet::new(),
        context_globals: HashSet::new(),
        sites: HashMap::new(),
        origins: HashMap::new(),
        code_lists: HashMap::new(),
        closures: HashMap::new(),
        names: NameTable::default(),
        expected: Expected::default(),
        first_only: HashMap::new(),
        needs_addresses: false,
        frame: Frame::default(),
    };
    lowerer.begin_outline();
    lowerer.routines();
    lowerer.add_files();
    lowerer.add_watches(locate);
    let mut program = lowerer.finish_outline();
    ir::effects::arrange(&mut program);
    ir::chunks::plan(&mut program);
    program.outline.globals = program.globals.len();
    program
}

struct Lowerer<'h> {
    hir: &'h hir::Program,
    sources: &'h Sources,
    program: Program,
    /// By the id of the declaration.
    top_level: Vec<TopLevel>,
    /// The globals that may hold nodes of a reference document.
    foreign_globals: HashSet<GlobalId>,
    /// The globals that hold the nodes of a Schematron context.
    context_globals: HashSet<GlobalId>,
    /// The number of each site, by where it stands.
    sites: HashMap<Span, usize>,
    /// The number of each path, by its file and its text.
    origins: HashMap<(usize, &'h str), u32>,
    code_lists: HashMap<Vec<String>, CodeListId>,
    /// The definition of each function value, by where it stands.
    closures: HashMap<Span, DefinitionId>,
    names: NameTable,
    expected: Expected,
    /// The sets of which only the first node is read, each with the number of its watch.
    first_only: HashMap<Span, usize>,
    /// Whether a path asks where a file is, or works out the name of one.
    needs_addresses: bool,
    frame: Frame,
}

/// The routine or global that is being lowered.
#[derive(Default)]
struct Frame {
    variables: Vec<String>,
    /// The variable of each local name of the rules, and the first nodes that its value reads.
    locals: HashMap<DeclarationId, (Variable, Vec<Expr>)>,
    /// For the item of a loop with `EXCEPTFIRST`, the variable of the one before.
    previous: HashMap<DeclarationId, Variable>,
    /// The kinds of the items of the loops around, the innermost last.
    items: Vec<Kind>,
    /// The items of those loops that pass over values, and not over a set of nodes.
    keys: Vec<DeclarationId>,
    /// The variables that may hold nodes of a reference document.
    foreign: HashSet<Variable>,
    noted: Noted,
    /// What a message shows decides nothing, so it is not watched.
    is_in_message: bool,
}

impl Frame {
    fn variable(&mut self, name: &str) -> Variable {
        self.variables.push(name.to_owned());
        Variable(self.variables.len() - 1)
    }
}

impl Lowerer<'_> {
    /// The variable of the name `id`, which stands for `value` or its items.
    fn bind(&mut self, id: DeclarationId, value: &Expr, reads: Vec<Expr>) -> Variable {
        let variable = self.holder(&self.hir[id].name.text, value);
        self.frame.locals.insert(id, (variable, reads));
        variable
    }

    /// A new variable for `value` or its items.
    fn holder(&mut self, name: &str, value: &Expr) -> Variable {
        let variable = self.frame.variable(name);
        if self.may_be_foreign(value) {
            self.frame.foreign.insert(variable);
        }
        variable
    }

    /// Whether `expr` may give nodes of a reference document.
    fn may_be_foreign(&self, expr: &Expr) -> bool {
        self.hir.has_references
            && match expr {
                Expr::Reference(_) | Expr::Invoke(..) | Expr::Closure(_) => true,
                Expr::Call(operation, ..) if operation.trees != Trees::Given => true,
                Expr::Global(global) => self.foreign_globals.contains(global),
                Expr::Local(variable) | Expr::Node(variable) => {
                    self.frame.foreign.contains(variable)
                }
                Expr::Loop(walk) => self.may_be_foreign(&walk.result),
                Expr::Path { native, .. } => self.may_be_foreign(native),
                _ => expr.children().into_iter().any(|it| self.may_be_foreign(it)),
            }
    }

    /// The source of `span` as findings quote it.
    fn quoted(&self, span: Span) -> String {
        self.sources.clipped(span, QUOTED)
    }
}
