//! Warnings about rules that compile, but can hardly mean what they say.
//!
//! [`local`] has the warnings that one expression shows by itself, and [`unused`] those about
//! declarations. For the others, [`trace`] follows every value through the rules and notes what is
//! known of it. Whatever is not understood counts as "nothing known", which is silent: a false
//! alarm is worse than a missed one. Each warning is worded where it is found.

mod allow;
mod blocks;
mod checks;
mod codes;
mod completion;
mod ignored_item;
mod knowledge;
mod lineage;
mod local;
mod missing_dollar;
mod reading;
mod reads;
mod references;
mod ruled_out;
mod scopes;
mod trace;
mod unused;
mod written_names;

use std::collections::HashSet;

pub use allow::doubt_locator;
pub use completion::{NextName, next_names};

use crate::analysis::MISSING_FILE;
use crate::diagnostic::Diagnostic;
use crate::hir::{Declaration, Item, Module, Program, StatementKind};
use crate::import::Imports;
use crate::schema::Loaded;
use crate::source::{Sources, Span, Word};
use crate::structure::Structure;

/// All that lint reads.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    pub schemas: &'a [Loaded],
    pub imports: &'a Imports,
}

/// The warnings of rules that have no errors, in the order of their places, without those that a
/// comment allows. `found` are those of earlier stages, which a comment can allow too.
pub fn warnings(input: Input<'_>, mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    found.extend(checks_nothing(input));
    found.extend(empty_files(input));
    found.extend(unused::warnings(input));
    found.extend(local::warnings(input));
    found.extend(missing_dollar::warnings(input));
    found.extend(written_names::warnings(input));
    found.extend(codes::warnings(input));
    found.extend(blocks::warnings(input));
    found.extend(ignored_item::warnings(input));
    found.extend(input.own_modules().filter(|it| !it.is_imported).filter_map(lenient_paths));
    if input.schemas.is_empty() {
        found.extend(trace::warnings(input, None));
    } else if input.program.items().next().is_some() {
        // A document must satisfy every schema, so what any one of them proves is true.
        let structures = input.schemas.iter().map(Structure::of);
        found.extend(structures.flat_map(|it| trace::warnings(input, Some(&it))));
    }
    found.iter_mut().for_each(|it| it.move_spans(|span| input.origin(span)));

    let mut seen = HashSet::new();
    found.retain(|it| {
        it.span.is_some_and(|span| !input.is_in_library(span)) && seen.insert((it.warning, it.span))
    });
    allow::apply(found, input)
}

/// Whether `diagnostic` may be a false alarm if some rules were left out.
pub fn needs_all_rules(diagnostic: &Diagnostic) -> bool {
    let warnings =
        [Warning::Unused, Warning::ChecksNothing, Warning::NoPhase, Warning::NeedlessAllow];
    warnings.into_iter().any(|it| diagnostic.warning == Some(NAMES[it as usize]))
}

impl<'a> Input<'a> {
    /// Where the author wrote what stands at `span`.
    fn origin(self, span: Span) -> Span {
        self.imports.origin(span)
    }

    /// Whether `span` is in rules that were imported from Schematron.
    fn is_imported(self, span: Span) -> bool {
        self.program.modules.get(span.file).is_some_and(|it| it.is_imported)
    }

    /// The name as its author wrote it. `None` for one that the importer made up.
    fn written_name(self, declaration: &'a Declaration) -> Option<Word> {
        match self.is_imported(declaration.name.span) {
            true => self.imports.variable(declaration.name.span),
            false => Some(declaration.name.clone()),
        }
    }

    /// The words for the notation that the author has used at `span`.
    fn worded<T>(self, span: Span, for_rules: T, for_schematron: T) -> T {
        if self.is_imported(span) { for_schematron } else { for_rules }
    }

    fn is_in_library(self, span: Span) -> bool {
        self.program.modules.get(span.file).is_some_and(|it| it.library.is_some())
    }

    /// Whether paths in `module` are taken to be XPath that has long been in use elsewhere, so that
    /// they are not searched for slips of spelling.
    fn is_ported(self, module: &Module) -> bool {
        module.lenient.is_some() && !module.is_imported
    }

    /// The rule files but for the built-in libraries.
    fn own_modules(self) -> impl Iterator<Item = &'a Module> {
        self.program.modules.iter().filter(|it| it.library.is_none())
    }
}

/// Whether `item` only gives a name to something, and does not run by itself.
fn is_declaration(item: &Item) -> bool {
    !matches!(item, Item::Statement(it) if !matches!(it.kind, StatementKind::Let(_)))
}

fn checks_nothing(input: Input<'_>) -> Option<Diagnostic> {
    let main = input.program.modules.first()?;
    let mut has_check = false;
    input.program.items().for_each(|it| it.visit_statements(&mut |it| has_check |= it.is_check()));
    // A file of definitions or values is there to be used by others.
    let is_for_others =
        !main.is_imported && (main.lenient.is_some() || main.items.iter().any(is_declaration));
    if has_check || is_for_others || !input.schemas.is_empty() {
        return None;
    }
    let message = "these rules check nothing, so every well-formed document is valid";
    let help =
        input.worded(Span::default(), "add a CHECK or a SCHEMA", "add a `rule` with an `assert`");
    Some(Warning::ChecksNothing.at(Span::default(), message).help(help))
}

/// An empty file beside the main one is most likely what a failed copy left.
fn empty_files(input: Input<'_>) -> impl Iterator<Item = Diagnostic> {
    let further = input.program.modules.iter().zip(&input.sources.files).enumerate().skip(1);
    let empty =
        further.filter(|(_, (it, source))| !it.is_imported && source.text.trim().is_empty());
    empty.map(|(file, _)| {
        let span = Span { file, ..Span::default() };
        let warning = Warning::ChecksNothing.at(span, "this file is empty, so it adds no check");
        warning.help("get it again, or leave it out")
    })
}

fn lenient_paths(module: &Module) -> Option<Diagnostic> {
    let (what, them) = match module.xpath_two {
        Some(_) => ("the wrong document", "it"),
        None => ("a mistyped number or the wrong document", "both"),
    };
    let message = format!("in this file, {what} can pass unnoticed");
    let warning = Warning::LenientPaths.at(module.lenient?, message);
    Some(warning.help(format!("remove this line to have {them} reported")))
}

/// The warning about embedded Schematron that cannot be compiled.
pub const RULES_LEFT_OUT: &str = "rules-left-out";
/// The warning about an XSD that is not read as its author asks. Only a cure silences it.
pub const SCHEMA_GAP: &str = "schema-gap";

/// Whether `diagnostic` says that something is not checked, which is too grave to be only counted.
pub fn is_grave(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.warning, Some(RULES_LEFT_OUT | SCHEMA_GAP))
}

macro_rules! warnings {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum Warning {
            $($variant,)*
        }

        /// The name of every warning. Those that are written out here arise before lint runs.
        pub const NAMES: &[&str] = &[$($name,)* "shadowed-rule", "borrowed-rule", "ignored-subject", "stray-rule", "ignored-xslt", "repeated-variable", "missing-pattern", "wrong-kind", MISSING_FILE, RULES_LEFT_OUT];
    };
}

warnings! {
    ImpossiblePath "impossible-path",
    MayRepeat "may-repeat",
    MayBeAbsent "may-be-absent",
    NotANumber "not-a-number",
    AlwaysHolds "always-holds",
    NeverHolds "never-holds",
    Contradiction "contradiction",
    Unused "unused",
    Radians "radians",
    PathRound "path-round",
    LenientPaths "lenient-paths",
    PathDivision "path-division",
    MissingDollar "missing-dollar",
    LoneAnchor "lone-anchor",
    FindsNothing "finds-nothing",
    CodeList "code-list",
    JoinedList "joined-list",
    ImpossibleValue "impossible-value",
    QuotedPath "quoted-path",
    PrefixDependent "prefix-dependent",
    ChainedComparison "chained-comparison",
    TruthComparison "truth-comparison",
    BareLiteral "bare-literal",
    UnequalToAny "unequal-to-any",
    SelfComparison "self-comparison",
    CountedCondition "counted-condition",
    AnyNode "any-node",
    WeakUnique "weak-unique",
    IgnoredItem "ignored-item",
    SkippedFirst "skipped-first",
    EmptyBlock "empty-block",
    NoPhase "no-phase",
    PlainPattern "plain-pattern",
    ForeignPattern "foreign-pattern",
    LoosePattern "loose-pattern",
    PatternAsText "pattern-as-text",
    ChecksNothing "checks-nothing",
    UnknownAllow "unknown-allow",
    NeedlessAllow "needless-allow",
}

impl Warning {
    fn at(self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { warning: Some(NAMES[self as usize]), ..Diagnostic::error(span, message) }
    }
}
