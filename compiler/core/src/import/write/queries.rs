//! Parses and types the XPath of an attribute, with the schema's variables and functions as externals.

use std::collections::HashMap;
use std::sync::Arc;

use super::Writer;
use super::functions::Callable;
use super::spelling;
use super::variables::Bound;
use crate::analysis;
use crate::catalogue::{PREFIXES, Yields, usual_namespace};
use crate::diagnostic::Diagnostic;
use crate::hir::{DeclarationId, Dialect, Expr, ExprKind, Operator};
use crate::import::model::Query;
use crate::import::xslt::XSLT;
use crate::operators::Binder;
use crate::source::Span;
use crate::syntax::xpath;
use crate::types::{Item, Type};

pub const XML_SCHEMA: &str = "http://www.w3.org/2001/XMLSchema";
const FUNCTIONS: &str = PREFIXES[0].1;

/// What stands in for XPath whose error has been reported. It fits anywhere, so no more follow.
pub const STAND_IN: &str = "()";

/// A query whose text is on one line, and whose tree has its spans in that text.
pub struct Parsed {
    pub query: Query,
    pub tree: Expr,
    externals: HashMap<DeclarationId, External>,
}

/// What a query names that XPath itself does not declare.
pub enum External {
    Variable(Bound),
    Function(Callable),
    Current,
    Key,
    /// `function-available` or `function-lookup`, which may name an `xsl:function`.
    ByName,
    /// A function whose first argument names a file.
    File,
    /// `resolve-uri` with one argument, or `static-base-uri`.
    Base,
    /// `current-group`, or else `current-grouping-key`.
    Group {
        is_key: bool,
    },
    RegexGroup,
    /// A function whose declaration could not be read.
    Lost,
}

impl Parsed {
    pub fn source(&self, expr: &Expr) -> &str {
        self.text(expr.span)
    }

    pub fn text(&self, span: Span) -> &str {
        self.query.text.get(span.start..span.end).unwrap_or_default()
    }

    /// What `expr` names or calls.
    pub fn external(&self, expr: &Expr) -> Option<&External> {
        match &expr.kind {
            ExprKind::Name(id) | ExprKind::Invoke { definition: id, .. } => self.externals.get(id),
            _ => None,
        }
    }

    /// Whether `expr` gives texts that XSLT would have as nodes.
    pub fn gives_text_nodes(&self, expr: &Expr) -> bool {
        match self.external(expr) {
            Some(External::Function(callable)) => callable.gives_texts,
            Some(External::Variable(bound)) => bound.is_text_nodes,
            _ => false,
        }
    }

    pub fn calls_current(&self, expr: &Expr) -> bool {
        expr.any(&|it| matches!(self.external(it), Some(External::Current)))
    }

    fn stand_in(query: Query) -> Self {
        let span = Span { file: 0, start: 0, end: STAND_IN.len() };
        let kind = ExprKind::Invalid(Vec::new());
        let tree = Expr { kind, ty: Type::ANY, dialect: Dialect::Two, span };
        Self {
            query: Query { text: STAND_IN.to_owned(), ..query },
            tree,
            externals: HashMap::new(),
        }
    }
}

impl Writer<'_> {
    pub(super) fn parse(&mut self, query: &Query) -> Parsed {
        let query =
            self.without_clashes(Query { text: spelling::tidied(&query.text), ..query.clone() });
        let whole = Span { file: 0, start: 0, end: query.text.len() };
        let syntax = match xpath::parse(&query.text, whole) {
            Ok(syntax) => syntax,
            Err(error) => {
                let message = error.message.replace(" or the closing `#`", "");
                let help = error.help.filter(|it| !it.contains('#'));
                self.diagnostics
                    .push(Diagnostic { help, ..Diagnostic::error(query.span, message) });
                return Parsed::stand_in(query);
            }
        };
        let Some(prefixes) = self.prefixes_of(&query) else { return Parsed::stand_in(query) };
        let dialect = if self.schema.is_xpath2 { Dialect::Two } else { Dialect::Lenient };
        let mut externals = HashMap::new();
        let mut declare = |id, name: &str, arguments| {
            let (external, ty) = self.external(name, arguments, &query)?;
            externals.insert(id, external);
            Some(ty)
        };
        let tree = analysis::path_with_externals(&syntax, dialect, prefixes, &mut declare);
        self.declarations.has_invalid_xpath |=
            tree.any(&|it| matches!(it.kind, ExprKind::Invalid(_)));
        Parsed { query, tree, externals }
    }

    /// Stylesheets each have their own prefixes, and the rules have one set. So a prefix that the rules
    /// already use for another namespace is numbered.
    fn without_clashes(&self, mut query: Query) -> Query {
        if !query.is_xslt {
            return query;
        }
        let (mut text, mut scope, mut done) = (String::new(), query.scope.to_vec(), 0);
        for prefix in spelling::prefixes(&query.text) {
            let start = prefix.as_ptr().addr() - query.text.as_ptr().addr();
            let is_variable = query.text[..start].ends_with('$');
            let Some(uri) = self.namespace(prefix, &query).filter(|_| !is_variable) else {
                continue;
            };
            let fits = |name: &str| self.prefixes.iter().all(|it| it.0 != name || it.1 == uri);
            if !fits(prefix) {
                let mut names = (2..).map(|number| format!("{prefix}{number}"));
                let is_free =
                    |name: &String| fits(name) && query.scope.iter().all(|it| it.0 != *name);
                let name = names.find(is_free).unwrap_or_default();
                text.extend([&query.text[done..start], &name]);
                done = start + prefix.len();
                scope.push((name, uri));
            }
        }
        if done > 0 {
            (query.text, query.scope) = (text + &query.text[done..], scope.into());
        }
        query
    }

    /// Declares the prefixes that `query` uses. `None` if one is unknown.
    fn prefixes_of(&mut self, query: &Query) -> Option<analysis::Prefixes> {
        let (mut known, mut is_sound) = (HashMap::new(), true);
        for prefix in spelling::prefixes(&query.text).filter(|it| *it != "xml") {
            if known.contains_key(prefix) {
                continue;
            }
            let Some(uri) = self.namespace(prefix, query) else {
                // The analysis takes it for a function's prefix, but refuses it for a node's.
                if usual_namespace(prefix).is_some() {
                    continue;
                }
                is_sound = false;
                if !self.schema.lost.has(prefix) {
                    self.refuse(
                        query.span,
                        format!("the prefix `{prefix}` is not declared"),
                        format!("add <ns prefix=\"{prefix}\" uri=\"…\"/> to the schema"),
                    );
                }
                continue;
            };
            self.declare_prefix(prefix, &uri, query.span);
            known.insert(prefix.to_owned(), uri.into());
        }
        is_sound.then(|| Arc::new(known))
    }

    pub(super) fn namespace(&self, prefix: &str, query: &Query) -> Option<String> {
        let of_xml =
            || query.scope.iter().find(|(known, _)| known == prefix).map(|(_, uri)| uri.as_str());
        let declared = self.schema.prefixes.iter().find(|(known, _)| known.text == prefix);
        // The stylesheets that run Schematron declare these, so schemas get by without.
        let usual = match prefix {
            "xsl" => Some(XSLT),
            "xs" | "xsd" => Some(XML_SCHEMA),
            "fn" => Some(FUNCTIONS),
            _ => None,
        };
        let first = query.is_xslt.then(of_xml).flatten();
        first.or(declared.map(|(_, uri)| uri.as_str())).or_else(of_xml).or(usual).map(str::to_owned)
    }

    /// The variable `name`, or with `arguments` the function. `None` leaves it to the analysis.
    fn external(
        &mut self,
        name: &str,
        arguments: Option<usize>,
        query: &Query,
    ) -> Option<(External, Type)> {
        let Some(count) = arguments else {
            let bound = self.variable(name, query.span);
            let ty = bound.ty;
            return Some((External::Variable(bound), ty));
        };
        Some(match (name.strip_prefix("fn:").unwrap_or(name), count) {
            ("current", 0) => (External::Current, Type::NODE),
            ("function-available", 1 | 2) | ("function-lookup", 2) => (External::ByName, Type::ANY),
            ("key", 2 | 3) => (External::Key, Type::NODES),
            ("document", 1) => (External::File, Type::NODES),
            ("doc" | "doc-available", 1)
            | (
                "json-doc" | "unparsed-text" | "unparsed-text-lines" | "unparsed-text-available",
                1 | 2,
            ) => (External::File, Type::ANY),
            ("resolve-uri", 1) | ("static-base-uri", 0) => (External::Base, Type::ANY),
            ("current-group", 0) => (External::Group { is_key: false }, Type::ANY),
            ("current-grouping-key", 0) => (External::Group { is_key: true }, Type::ANY),
            ("regex-group", 1) => (External::RegexGroup, Type::TEXT),
            _ => {
                let identity = self.identity(name, count, query);
                let is_foreign =
                    identity.as_ref().is_some_and(|it| ![XML_SCHEMA, FUNCTIONS].contains(&&*it.0));
                match identity.and_then(|it| self.functions.get(&it)) {
                    Some(callable) => (External::Function(callable.clone()), callable.ty),
                    None if self.unnamed_functions.contains(name) => (External::Lost, Type::ANY),
                    None if is_foreign && self.schema.lost.has(name) => (External::Lost, Type::ANY),
                    None => return None,
                }
            }
        })
    }
}

/// The type of `expr` if the rules' own operators are to work on it, and else [`Type::ANY`].
///
/// Findings quote the wording, and programs look their values up by it. So the forms that have
/// always been left to XPath's conversions stay there, although their type would allow more.
pub fn operand_type(expr: &Expr) -> Type {
    let ty = match &expr.kind {
        ExprKind::If { then, otherwise, .. } => operand_type(then).or(operand_type(otherwise)),
        ExprKind::Filter(of, _) if !operand_type(of).is_nodes() => Type::ANY,
        ExprKind::Number { digits, .. } if digits.len() >= 10 => Type::ANY,
        ExprKind::Compare(_, links) if links.iter().any(|it| it.0.operator == Operator::Value) => {
            Type::ANY
        }
        ExprKind::Call { function, .. }
            if function.stays_in_xpath || !matches!(function.yields, Yields::Fixed(..)) =>
        {
            Type::ANY
        }
        ExprKind::Apply { .. }
        | ExprKind::Map { .. }
        | ExprKind::Sequence(_)
        | ExprKind::Bind { binder: Binder::For | Binder::Let, .. }
        | ExprKind::CompareNodes(..)
        | ExprKind::IntegerDivide(..)
        | ExprKind::Cast { .. }
        | ExprKind::TreatAs(..) => Type::ANY,
        _ => expr.ty,
    };
    let is_plain = [Item::Truth, Item::Text, Item::Integer].into_iter().any(|it| ty.is_one(it));
    if is_plain || ty.is_nodes() { ty } else { Type::ANY }
}
