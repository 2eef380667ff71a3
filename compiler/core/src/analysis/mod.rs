//! From syntax trees to the typed tree: resolves names, infers types, and reports all that is wrong.
//! Nothing else reads a syntax tree for its meaning.

mod calls;
mod comparisons;
mod computed_files;
mod data;
mod declarations;
mod errors;
mod expressions;
mod graph;
mod kinds;
mod paths;
mod plain_references;
mod scope;
mod statements;
mod xpath;

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::Path;
use std::sync::Arc;

pub use self::data::MISSING_FILE;
use self::declarations::TopLevel;
use self::errors::Error;
use self::scope::Frame;
use self::xpath::PathAnalyser;
pub use self::xpath::schema_tests::program as schema_tests;
use crate::files::Files;
use crate::hir::{self, DataId, DeclarationId, DeclarationKind, Dialect, Expr, ExprKind, RuleId};
use crate::source::{QUOTED, Span, Word};
use crate::syntax::{self, tree};
use crate::types::Type;

/// A rule file that is ready for the analysis.
#[derive(Debug, Default)]
pub struct Parsed {
    /// With its name and the modules that it uses. The analysis fills in the rest.
    pub module: hir::Module,
    pub items: Vec<tree::Item>,
}

/// The typed tree of `modules`, which are numbered as their sources are. Errors go to `files`.
pub fn program(modules: &mut [Parsed], files: &mut Files<'_>) -> hir::Program {
    let headers = modules.iter_mut().map(|it| std::mem::take(&mut it.module)).collect();
    let mut analyser = Analyser::new(headers, files);
    analyser.declare(modules);
    analyser.define(modules);
    graph::connect(&mut analyser.program, &mut analyser.files.diagnostics);
    computed_files::read(&mut analyser.program, analyser.files);
    plain_references::adopt(&mut analyser.program);
    analyser.program
}

/// The typed tree of a path by itself, which fills `span`. Its value is the program's one item.
pub fn path_alone(module: hir::Module, span: Span, files: &mut Files<'_>) -> hir::Program {
    let parsed = syntax::xpath::parse(files.sources.text(span), span);
    let mut analyser = Analyser::new(vec![module], files);
    analyser.is_query = true;
    analyser.index_prefixes();
    match parsed {
        Ok(parsed) => {
            // Top-level declarations come before those inside them.
            let word = Word { text: "path".to_owned(), span };
            let name = analyser.declaration(word, DeclarationKind::External, Type::ANY, None);
            let value = Arc::new(analyser.path(None, &parsed, span, span));
            let declared = &mut analyser.program.declarations[name.0];
            (declared.kind, declared.ty) = (DeclarationKind::Value(value.clone()), value.ty);
            let kind = hir::StatementKind::Let(hir::Binding { name, value });
            analyser.program.modules[0]
                .items
                .push(hir::Item::Statement(hir::Statement { kind, span }));
        }
        Err(error) => analyser.files.diagnostics.push(error),
    }
    computed_files::read(&mut analyser.program, analyser.files);
    analyser.program
}

/// Asked at each use of a variable, or of a function with so many arguments, by its name as the path
/// spells it. If it gives a type, the use refers to the given id. It can hide a built-in function.
pub type Externals<'e> = &'e mut dyn FnMut(DeclarationId, &str, Option<usize>) -> Option<Type>;

/// The typed tree of a path that is not in a rule file yet, with a node in focus. Errors leave an
/// [`ExprKind::Invalid`], and are not reported.
pub fn path_with_externals(
    path: &syntax::xpath::Expr,
    dialect: Dialect,
    prefixes: Prefixes,
    externals: Externals<'_>,
) -> Expr {
    let mut files = Files::new(&|_| Err(io::ErrorKind::NotFound.into()), Path::new(""));
    files.sources.add("(path)".into(), "");
    let mut analyser = Analyser::new(vec![hir::Module::default()], &mut files);
    analyser.externals = Some(externals);
    PathAnalyser::new(&mut analyser, dialect, prefixes).expression(path, Type::NODE)
}

/// The URI of each prefix. The empty prefix is that of unprefixed element names.
pub type Prefixes = Arc<HashMap<String, Arc<str>>>;

struct Analyser<'m, 'r> {
    files: &'m mut Files<'r>,
    program: hir::Program,
    /// The top-level declarations, which have the first ids.
    top_level: Vec<TopLevel<'m>>,
    /// By module and name.
    definitions: HashMap<(usize, &'m str), DeclarationId>,
    values: HashMap<(usize, &'m str), DeclarationId>,
    externals: Option<Externals<'m>>,
    /// By where they stand.
    rules: HashMap<Span, RuleId>,
    /// By module, name, and whether it is a code list.
    data: HashMap<(usize, String, bool), DataId>,
    /// By module.
    prefixes: Vec<Prefixes>,
    /// The patterns that are known to be sound, with their flags, and whether they must consume.
    patterns: HashSet<(String, String, bool)>,
    /// The names whose blocks have ended, for a better error.
    ended: Vec<&'m Word>,
    is_query: bool,
    /// Whether the paths are the tests of an XSD.
    is_in_schema: bool,
    frame: Frame<'m>,
}

impl<'m, 'r> Analyser<'m, 'r> {
    fn new(modules: Vec<hir::Module>, files: &'m mut Files<'r>) -> Self {
        Self {
            files,
            program: hir::Program { modules, ..hir::Program::default() },
            top_level: Vec::new(),
            definitions: HashMap::new(),
            values: HashMap::new(),
            externals: None,
            rules: HashMap::new(),
            data: HashMap::new(),
            prefixes: Vec::new(),
            patterns: HashSet::new(),
            ended: Vec::new(),
            is_query: false,
            is_in_schema: false,
            frame: Frame::default(),
        }
    }

    fn report(&mut self, span: Span, error: Error<'_>) {
        self.files.diagnostics.push(error.at(span));
    }

    /// Reports `error`, and gives what stands in for the faulty expression.
    fn refuse(&mut self, span: Span, error: Error<'_>, parts: impl Into<Vec<Expr>>) -> Expr {
        self.report(span, error);
        invalid(span, parts)
    }

    /// Looking for what was meant takes time in the number of names, so it stops at some point.
    fn has_many_errors(&self) -> bool {
        self.files.diagnostics.len() > 300
    }

    fn module(&self) -> &hir::Module {
        &self.program.modules[self.frame.module]
    }

    /// The source of `span` as messages quote it.
    fn quoted(&self, span: Span) -> String {
        self.files.sources.clipped(span, QUOTED)
    }
}

/// An expression of the rules.
fn typed(kind: ExprKind, ty: Type, span: Span) -> Expr {
    Expr { kind, ty, dialect: Dialect::Rules, span }
}

/// It fits anywhere, so that no more errors follow from the one that has been reported.
fn invalid(span: Span, parts: impl Into<Vec<Expr>>) -> Expr {
    typed(ExprKind::Invalid(parts.into()), Type::ANY, span)
}
