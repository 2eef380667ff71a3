//! The typed tree: the rules in their author's shape, with every name, call and prefix resolved and
//! every expression typed. The analysis builds it, and all other tools read it.
//!
//! It is built even when the rules have errors. What is wrong is then an [`ExprKind::Invalid`].

mod expr;
mod numbering;
mod path;
mod statement;
mod visit;

use std::collections::BTreeSet;
use std::ops::Index;
use std::sync::Arc;

pub use expr::{Compared, Comparison, Dialect, Expr, ExprKind, Operator};
pub use numbering::{Label, Numbering, ValueId};
pub use path::{
    AtomicType, FunctionValue, ItemType, NameTest, NodeTest, Path, Predicate, Selects,
    SequenceType, Start, Step,
};
pub use statement::{Binding, Block, Branch, Message, Over, Piece, Statement, StatementKind};

use crate::source::{Span, Word};
use crate::types::Type;

#[derive(Debug, Default)]
pub struct Program {
    /// The rule files, the main one first, numbered as their sources are.
    pub modules: Vec<Module>,
    /// Every name that is declared, at any depth. Those of the top level come first.
    pub declarations: Vec<Declaration>,
    /// Each place at which a name is used, those in faulty expressions too.
    pub references: Vec<(Span, DeclarationId)>,
    /// The top-level declarations, each group after all that it uses. The members of one group use
    /// each other.
    pub groups: Vec<Vec<DeclarationId>>,
    /// One for each `RULE` block, in the order of the text. Several may share an id.
    pub rules: Vec<Rule>,
    pub phases: Vec<Phase>,
    /// The code lists and reference documents.
    pub data: Vec<DataFile>,
    /// The files that `unparsed-text` may read, and the missing ones that any call may name.
    pub texts: Vec<TextFile>,
    /// Whether a node can come from another document than the one under validation.
    pub has_references: bool,
    /// Whether an item can be a function, a map or an array.
    pub has_functions: bool,
}

/// A rule file.
#[derive(Debug, Default)]
pub struct Module {
    /// For reports: the path from the main file's folder.
    pub name: String,
    pub library: Option<&'static str>,
    /// Whether it was imported from Schematron. Its author has then never seen its text.
    pub is_imported: bool,
    /// Whether that Schematron stands inside an XSD or a RELAX NG schema.
    pub is_embedded: bool,
    /// The module that heads its rule set: a file that was given, or an imported one. Each rule set
    /// has its own phases.
    pub rule_set: usize,
    /// The modules whose names it sees: those that it uses, directly or not, but for imported ones.
    pub uses: BTreeSet<usize>,
    /// Its `USE` lines: the file or library that each names, and that module if it could be read.
    pub imports: Vec<(Word, Option<usize>)>,
    pub title: Option<Word>,
    /// Where it says `LENIENT PATHS`.
    pub lenient: Option<Span>,
    /// Where it says `XPATH 2`.
    pub xpath_two: Option<Span>,
    pub namespaces: Vec<Namespace>,
    pub schemas: Vec<Document>,
    pub examples: Vec<Example>,
    /// In the order of the text.
    pub items: Vec<Item>,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "most items are statements, the large kind")]
pub enum Item {
    Parameter(Binding),
    Definition(Arc<Definition>),
    Statement(Statement),
}

#[derive(Debug)]
pub struct Definition {
    pub name: DeclarationId,
    pub parameters: Vec<DeclarationId>,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Namespace {
    /// `None` for that of unprefixed element names.
    pub prefix: Option<Word>,
    pub uri: Word,
}

#[derive(Clone, Debug)]
pub struct Example {
    pub name: Word,
    /// The ids after `FAILS`. `None` for `PASSES`.
    pub failing: Option<Vec<Word>>,
    pub document: Document,
}

/// The XML of a schema or an example.
#[derive(Clone, Debug)]
pub enum Document {
    File(Word),
    Inline(Span),
}

#[derive(Debug)]
pub struct Declaration {
    /// For a path's own variable, the text is without the `$` and the span with it.
    pub name: Word,
    pub kind: DeclarationKind,
    /// Of its value, or of a definition's result. The kind of a definition's parameter is what its
    /// callers must give it.
    pub ty: Type,
    /// The block, loop or expression in which it can be seen. `None` at the top level of a file.
    pub scope: Option<Span>,
    /// The top-level declarations that a top-level one uses directly.
    pub uses: Vec<DeclarationId>,
    /// Whether it is a definition that holds a check, or calls one that does.
    pub checks: bool,
    /// For a definition: the longest chain of calls that starts with it. `usize::MAX` if that can
    /// recurse.
    pub call_depth: usize,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    /// A `PARAMETER`, with its default.
    Parameter(Arc<Expr>),
    /// `name = value`, or a path's `let`.
    Value(Arc<Expr>),
    Definition(Arc<Definition>),
    /// A parameter of a definition.
    Argument,
    /// Of a `FORALL` or a `FOR`, or of a path's `for`, `some` or `every`.
    Item,
    /// Known only by its type: it is declared outside the rules, or is still being analysed.
    External,
}

#[derive(Debug)]
pub struct Rule {
    pub id: Word,
    pub requirement: Word,
}

#[derive(Debug)]
pub struct Phase {
    pub name: Word,
    /// The ids as they are written, each with the blocks that have it.
    pub rules: Vec<(Word, Vec<RuleId>)>,
    pub is_default: bool,
}

/// A file that is read when the rules are compiled. Each rule file that names it has its own entry.
#[derive(Debug)]
pub struct DataFile {
    /// As it is written, where that is first done.
    pub name: Word,
    /// Its path from the main file's folder, or its URL.
    pub address: String,
    pub is_code_list: bool,
    pub text: String,
}

#[derive(Debug)]
pub struct TextFile {
    /// As that of a [`DataFile`].
    pub address: String,
    /// `None` if it could not be read.
    pub bytes: Option<Vec<u8>>,
}

macro_rules! ids {
    ($($id:ident: $field:ident $entry:ty,)*) => {$(
        #[doc = concat!("An index into [`Program::", stringify!($field), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl Index<$id> for Program {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$field[id.0]
            }
        }
    )*};
}

ids! {
    DeclarationId: declarations Declaration,
    RuleId: rules Rule,
    DataId: data DataFile,
}

impl Program {
    /// Of all the files, the main one first.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.modules.iter().flat_map(|module| &module.items)
    }

    pub fn declared(&self) -> impl Iterator<Item = (DeclarationId, &Declaration)> {
        self.declarations.iter().enumerate().map(|(index, it)| (DeclarationId(index), it))
    }

    pub fn documents(&self) -> impl Iterator<Item = (DataId, &DataFile)> {
        let all = self.data.iter().enumerate().map(|(index, it)| (DataId(index), it));
        all.filter(|(_, it)| !it.is_code_list)
    }

    /// The file in which `span` lies.
    pub fn module(&self, span: Span) -> &Module {
        &self.modules[span.file]
    }

    /// The modules that head a rule set, with their numbers.
    pub fn heads(&self) -> impl Iterator<Item = (usize, &Module)> {
        self.modules.iter().enumerate().filter(|(number, it)| it.rule_set == *number)
    }

    /// The modules that run because `head` does. Empty if it heads no rule set.
    pub fn rule_set(&self, head: usize) -> BTreeSet<usize> {
        let Some(module) = self.modules.get(head).filter(|it| it.rule_set == head) else {
            return BTreeSet::new();
        };
        let users = module.uses.iter().chain([&head]).map(|it| &self.modules[*it]);
        users.flat_map(|it| &it.imports).filter_map(|it| it.1).chain([head]).collect()
    }

    /// Whether working out `expr` makes the checks of a definition.
    pub fn makes_checks(&self, expr: &Expr) -> bool {
        expr.any(
            &|it| matches!(it.kind, ExprKind::Invoke { definition, .. } if self[definition].checks),
        )
    }
}

impl Module {
    /// What its paths mean.
    pub fn dialect(&self) -> Dialect {
        match (self.xpath_two, self.lenient) {
            (Some(_), _) => Dialect::Two,
            (None, Some(_)) => Dialect::Lenient,
            (None, None) => Dialect::Strict,
        }
    }

    /// Each prefix with its URI. The empty prefix is that of unprefixed element names.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.namespaces.iter().map(|it| (it.prefix(), &*it.uri.text))
    }
}

impl Definition {
    /// What follows each of its `RETURN`s.
    pub fn results(&self) -> Vec<&Expr> {
        let mut results = Vec::new();
        for statement in &self.body.statements {
            statement.visit(&mut |it| {
                if let StatementKind::Return(value) = &it.kind {
                    results.push(value);
                }
            });
        }
        results
    }
}

impl Namespace {
    /// Empty for that of unprefixed element names.
    pub fn prefix(&self) -> &str {
        self.prefix.as_ref().map_or("", |it| &it.text)
    }

    /// Of the prefix, or else of the URI.
    pub fn span(&self) -> Span {
        self.prefix.as_ref().unwrap_or(&self.uri).span
    }
}

impl Declaration {
    /// What the name stands for, unless a run can set it.
    pub fn value(&self) -> Option<&Expr> {
        if let DeclarationKind::Value(value) = &self.kind { Some(value) } else { None }
    }

    pub fn definition(&self) -> Option<&Definition> {
        if let DeclarationKind::Definition(it) = &self.kind { Some(it) } else { None }
    }
}

impl DataFile {
    /// The entries of a code list. Files that were joined have a byte order mark at each seam.
    pub fn codes(&self) -> impl Iterator<Item = &str> {
        let lines = self.text.split(['\n', '\r', '\u{FEFF}']);
        lines.map(str::trim).filter(|code| !code.is_empty())
    }
}
