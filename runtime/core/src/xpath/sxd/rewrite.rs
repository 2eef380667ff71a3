//! Checks an XPath 1.0 text, and spells it out so that sxd-xpath neither panics on it nor misreads
//! it: every axis named, every prefix bound, and the operators that it gets wrong turned into calls
//! of [`functions`](super::functions).

use super::error::{MAX_NESTING, MAX_TOKENS, PathError};
use super::functions::{KEEP, NEGATE, OPERATORS, VISIT};
use super::tokens::{Kind, Token, tokens};

/// The binary operators, loosest first. `|` binds tighter than the unary minus, so is not here.
const LEVELS: [&[&str]; 6] =
    [&["or"], &["and"], &["=", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "div", "mod"]];

const AXES: &str = "ancestor ancestor-or-self attribute child descendant descendant-or-self \
    following following-sibling namespace parent preceding preceding-sibling self";
const NODE_TESTS: [&str; 4] = ["node", "text", "comment", "processing-instruction"];

pub(super) struct Rewritten<'p> {
    pub text: String,
    /// The URI of each [`prefix`] in the text.
    pub namespaces: Vec<&'p str>,
    /// How many tokens the original has.
    pub tokens: usize,
}

pub(super) fn rewrite<'p>(
    text: &str,
    prefixes: &'p [(String, String)],
    variables: &[String],
) -> Result<Rewritten<'p>, PathError> {
    let tokens = tokens(text).take(MAX_TOKENS + 1).collect::<Result<Vec<_>, _>>()?;
    if tokens.len() > MAX_TOKENS {
        return Err(PathError::TooLong);
    }
    let mut reader =
        Reader { rest: &tokens, prefixes, variables, namespaces: Vec::new(), depth: 0 };
    let text = reader.expression()?;
    if !reader.rest.is_empty() {
        return Err(reader.unexpected("an operator"));
    }
    Ok(Rewritten { text, namespaces: reader.namespaces, tokens: tokens.len() })
}

pub(super) fn prefix(index: usize) -> String {
    format!("n{index}")
}

pub(super) fn variable(index: usize) -> String {
    format!("v{index}")
}

struct Reader<'t, 'p> {
    rest: &'t [Token<'t>],
    prefixes: &'p [(String, String)],
    variables: &'t [String],
    namespaces: Vec<&'p str>,
    depth: usize,
}

type Written = Result<String, PathError>;

impl<'t> Reader<'t, '_> {
    fn expression(&mut self) -> Written {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(PathError::TooDeep);
        }
        let written = crate::base::stack::with_stack(|| self.operations(&LEVELS));
        self.depth -= 1;
        written
    }

    fn operations(&mut self, levels: &[&[&str]]) -> Written {
        let Some((operators, tighter)) = levels.split_first() else { return self.signed() };
        let mut left = self.operations(tighter)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            let right = self.operations(tighter)?;
            left = match OPERATORS.iter().find(|(symbol, ..)| symbol == operator) {
                Some((_, function, _)) => format!("{function}({left}, {right})"),
                None => format!("{left} {operator} {right}"),
            };
        }
        Ok(left)
    }

    fn signed(&mut self) -> Written {
        let signs = std::iter::from_fn(|| self.eat("-").then_some(())).count();
        let mut union = self.path()?;
        while self.eat("|") {
            union = union + " | " + &self.path()?;
        }
        Ok(format!("{NEGATE}(").repeat(signs) + &union + &")".repeat(signs))
    }

    fn path(&mut self) -> Written {
        let mut path = match self.peek(0) {
            "/" if !self.starts_step(1) => return self.expect("/").map(|()| "(/)".to_owned()),
            "/" | "//" => String::new(),
            _ if self.starts_step(0) => self.step()?,
            _ => self.primary()? + &self.predicates()?,
        };
        loop {
            if self.eat("//") {
                path += &format!("/descendant-or-self::node()[{VISIT}()]");
            } else if !self.eat("/") {
                return Ok(path);
            }
            path = path + "/" + &self.step()?;
        }
    }

    fn starts_step(&self, at: usize) -> bool {
        self.rest.get(at).is_some_and(|token| match token.kind {
            Kind::Name => self.peek(at + 1) != "(" || NODE_TESTS.contains(&token.text),
            _ => matches!(token.text, "." | ".." | "@" | "*"),
        })
    }

    fn step(&mut self) -> Written {
        let (axis, test) = if self.eat(".") {
            ("self", "node()".to_owned())
        } else if self.eat("..") {
            ("parent", "node()".to_owned())
        } else {
            let axis = self.axis()?;
            (axis, self.test(axis)?)
        };
        Ok(format!("{axis}::{test}[{VISIT}()]{}", self.predicates()?))
    }

    fn axis(&mut self) -> Result<&'t str, PathError> {
        if self.peek(1) != "::" {
            return Ok(if self.eat("@") { "attribute" } else { "child" });
        }
        let axis = self.take(Kind::Name).ok_or_else(|| self.unexpected("an axis"))?;
        if !AXES.split(' ').any(|known| known == axis) {
            return Err(PathError::UnknownAxis(axis.to_owned()));
        }
        self.expect("::").map(|()| axis)
    }

    fn test(&mut self, axis: &str) -> Written {
        if self.eat("*") {
            return Ok("*".to_owned());
        }
        let name = self.take(Kind::Name).ok_or_else(|| self.unexpected("a name"))?;
        if NODE_TESTS.contains(&name) && self.eat("(") {
            let named = name == "processing-instruction" && self.peek(0).starts_with(['"', '\'']);
            let target = named.then(|| self.take(Kind::Literal)).flatten().unwrap_or_default();
            return self.expect(")").map(|()| format!("{name}({target})"));
        }
        let (written, local) = name.split_once(':').unwrap_or(("", name));
        let declared = self.prefixes.iter().find(|(prefix, _)| prefix == written);
        let uri = match (written, declared) {
            ("", _) if matches!(axis, "attribute" | "namespace") => "",
            (_, Some((_, uri))) => uri,
            ("", None) => "",
            ("xml", None) => roxmltree::NS_XML_URI,
            (_, None) => return Err(PathError::UnknownPrefix(written.to_owned())),
        };
        if uri.is_empty() {
            return Ok(local.to_owned());
        }
        self.namespaces.push(uri);
        Ok(format!("{}:{local}", prefix(self.namespaces.len() - 1)))
    }

    fn predicates(&mut self) -> Written {
        let mut written = String::new();
        while self.eat("[") {
            written += &format!("[{KEEP}({})]", self.expression()?);
            self.expect("]")?;
        }
        Ok(written)
    }

    fn primary(&mut self) -> Written {
        if let Some(literal) = self.take(Kind::Literal) {
            return Ok(literal.to_owned());
        }
        if self.eat("(") {
            let inner = self.expression()?;
            return self.expect(")").map(|()| format!("({inner})"));
        }
        let is_variable = self.eat("$");
        let name = self.take(Kind::Name).ok_or_else(|| self.unexpected("a name or a value"))?;
        if !is_variable {
            return self.call(name);
        }
        match self.variables.iter().position(|known| known == name) {
            Some(index) => Ok(format!("${}", variable(index))),
            None => Err(PathError::UnknownVariable(name.to_owned())),
        }
    }

    fn call(&mut self, name: &str) -> Written {
        let counts = match name {
            "last" | "position" | "true" | "false" => 0..=0,
            "local-name" | "namespace-uri" | "name" | "string" | "string-length"
            | "normalize-space" | "number" => 0..=1,
            "count" | "id" | "boolean" | "not" | "lang" | "sum" | "floor" | "ceiling" | "round" => {
                1..=1
            }
            "starts-with" | "contains" | "substring-before" | "substring-after" => 2..=2,
            "substring" => 2..=3,
            "translate" => 3..=3,
            "concat" => 2..=usize::MAX,
            _ => return Err(PathError::UnknownFunction(name.to_owned())),
        };
        self.expect("(")?;
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.unexpected("`,` or `)`"));
            }
            arguments.push(self.expression()?);
        }
        if arguments.len() < *counts.start() {
            return Err(PathError::TooFewArguments(name.to_owned()));
        } else if arguments.len() > *counts.end() {
            return Err(PathError::TooManyArguments(name.to_owned()));
        }
        Ok(format!("{name}({})", arguments.join(", ")))
    }

    /// Empty past the end.
    fn peek(&self, at: usize) -> &'t str {
        self.rest.get(at).map_or("", |token| token.text)
    }

    fn take(&mut self, kind: Kind) -> Option<&'t str> {
        let (first, rest) = self.rest.split_first().filter(|(first, _)| first.kind == kind)?;
        self.rest = rest;
        Some(first.text)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.peek(0) == text && self.rest.split_off_first().is_some()
    }

    fn expect(&mut self, text: &str) -> Result<(), PathError> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> PathError {
        PathError::Unexpected { found: self.peek(0).to_owned(), wanted: wanted.to_owned() }
    }
}
