//! Writes the XML for patterns, name classes and the members of a grammar.

use pest::Parser;

use super::declarations::checked_name;
use super::error::{Cause, Parsed};
use super::{
    Grammar, Pair, Rule, Translator, child, children, literal, literal_in, range, unquoted,
};

impl Translator {
    /// Writes what `pair` stands for. Punctuation, and what its parent has read, stand for nothing.
    pub(super) fn node(&mut self, pair: Pair<'_>) -> Parsed<()> {
        match pair.as_rule() {
            Rule::annotations => self.leading_annotations(&pair),
            Rule::annotation => self.annotation(&pair, true),
            Rule::following | Rule::group | Rule::name_group => self.inside(&pair),

            Rule::definition => self.definition(&pair),
            Rule::div => self.wrapped("div", &pair),
            Rule::grammar => self.wrapped("grammar", &pair),
            Rule::include => self.file("include", &pair),
            Rule::external => self.file("externalRef", &pair),

            Rule::pattern => self.pattern(pair),
            Rule::element => self.wrapped("element", &pair),
            Rule::attribute => self.wrapped("attribute", &pair),
            Rule::list => self.wrapped("list", &pair),
            Rule::mixed => self.wrapped("mixed", &pair),
            Rule::constant => self.wrapped(pair.as_str(), &pair),
            Rule::reference => self.reference("ref", &pair),
            Rule::parent => {
                children(&pair, Rule::reference).try_for_each(|it| self.reference("parentRef", &it))
            }
            Rule::data => self.data(&pair),
            Rule::parameter => self.parameter(&pair),
            Rule::exception | Rule::name_exception => self.wrapped("except", &pair),
            Rule::literal => {
                self.schema.open("value", range(&pair)).text(&literal(&pair)?).close();
                Ok(())
            }

            Rule::names => self.names(&pair),
            Rule::qualified => self.name(&pair),
            _ => Ok(()),
        }
    }

    pub(super) fn pattern(&mut self, pattern: Pair<'_>) -> Parsed<()> {
        let mut operators = children(&pattern, Rule::operator);
        let operator = operators.next();
        if let Some(first) = &operator {
            if let Some(other) = operators.find(|it| it.as_str() != first.as_str()) {
                let signs = [first, &other].map(|it| it.as_str().to_owned());
                return Err(Cause::MixedOperators(signs).at(&other));
            }
            let name = match first.as_str() {
                "," => "group",
                "|" => "choice",
                _ => "interleave",
            };
            self.schema.open(name, range(&pattern));
        }
        for particle in children(&pattern, Rule::particle) {
            let repeat = child(&particle, Rule::repeat);
            let exception = child(&particle, Rule::data).and_then(|it| child(&it, Rule::exception));
            if let Some(exception) = exception.filter(|_| operator.is_some() || repeat.is_some()) {
                return Err(Cause::BareException.at(&exception));
            }
            match repeat.as_ref().map(Pair::as_str) {
                Some("?") => drop(self.schema.open("optional", range(&particle))),
                Some("*") => drop(self.schema.open("zeroOrMore", range(&particle))),
                Some(_) => drop(self.schema.open("oneOrMore", range(&particle))),
                None => {}
            }
            particle.into_inner().try_for_each(|it| self.node(it))?;
            repeat.iter().for_each(|_| self.schema.close());
        }
        operator.iter().for_each(|_| self.schema.close());
        Ok(())
    }

    fn inside(&mut self, pair: &Pair<'_>) -> Parsed<()> {
        self.inside_where(pair, |_| true)
    }

    fn inside_where(&mut self, pair: &Pair<'_>, is_wanted: fn(Rule) -> bool) -> Parsed<()> {
        let mut inner = pair.clone().into_inner().filter(|it| is_wanted(it.as_rule()));
        self.nested(pair, |this| {
            inner.try_for_each(|it| match it.as_rule() {
                Rule::wildcard => this.wildcard(&it, None),
                _ => this.node(it),
            })
        })
    }

    /// The element `name` around what `pair` holds.
    fn wrapped(&mut self, name: &str, pair: &Pair<'_>) -> Parsed<()> {
        self.schema.open(name, range(pair));
        // The names of elements are in the default namespace, and those of attributes in none.
        match pair.as_rule() {
            Rule::element => self.names_attribute = false,
            Rule::attribute => self.names_attribute = true,
            _ => {}
        }
        self.inside(pair)?;
        self.schema.close();
        Ok(())
    }

    fn definition(&mut self, pair: &Pair<'_>) -> Parsed<()> {
        let combine = match child(pair, Rule::assignment).as_ref().map(Pair::as_str) {
            Some("|=") => Some("choice"),
            Some("&=") => Some("interleave"),
            _ => None,
        };
        let name = child(pair, Rule::name).filter(|it| it.as_str() != "start");
        if let Some(name) =
            name.as_ref().filter(|it| Grammar::parse(Rule::keyword, it.as_str()).is_ok())
        {
            return Err(Cause::Keyword(name.as_str().into()).at(name));
        }
        self.schema.open(if name.is_some() { "define" } else { "start" }, range(pair));
        self.schema.attribute("name", name.as_ref().map(unquoted)).attribute("combine", combine);
        self.inside(pair)?;
        self.schema.close();
        Ok(())
    }

    /// `include` or `external`.
    fn file(&mut self, name: &str, pair: &Pair<'_>) -> Parsed<()> {
        let namespace = match child(pair, Rule::name) {
            Some(prefix) => self.declarations.namespace(unquoted(&prefix), &prefix)?,
            None => self.declarations.default_namespace(),
        };
        self.schema.open(name, range(pair)).attribute("href", literal_in(pair)?.as_deref());
        self.schema.attribute("ns", namespace);
        self.inside_where(pair, |rule| rule != Rule::literal)?;
        self.schema.close();
        Ok(())
    }

    fn reference(&mut self, name: &str, pair: &Pair<'_>) -> Parsed<()> {
        self.schema.open(name, range(pair)).attribute("name", Some(checked_name(pair)?)).close();
        Ok(())
    }

    fn data(&mut self, pair: &Pair<'_>) -> Parsed<()> {
        let datatype = child(pair, Rule::datatype).map_or("", |it| it.as_str());
        let (library, name) = match datatype.split_once(':') {
            Some((prefix, name)) => (self.declarations.library(prefix, pair)?, name),
            None => ("", datatype),
        };
        let value = literal_in(pair)?;
        self.schema.open(if value.is_some() { "value" } else { "data" }, range(pair));
        self.schema.attribute("datatypeLibrary", Some(library)).attribute("type", Some(name));
        match value {
            Some(value) => {
                self.schema.attribute("ns", self.declarations.default_namespace()).text(&value);
            }
            None => self.inside(pair)?,
        }
        self.schema.close();
        Ok(())
    }

    fn parameter(&mut self, pair: &Pair<'_>) -> Parsed<()> {
        children(pair, Rule::annotations).try_for_each(|it| self.leading_annotations(&it))?;
        let (name, value) = (child(pair, Rule::name), literal_in(pair)?.unwrap_or_default());
        self.schema.open("param", range(pair)).attribute("name", name.as_ref().map(unquoted));
        self.schema.text(&value).close();
        Ok(())
    }

    fn names(&mut self, names: &Pair<'_>) -> Parsed<()> {
        let is_choice = child(names, Rule::bar).is_some();
        if is_choice {
            self.schema.open("choice", range(names));
        }
        for particle in children(names, Rule::name_particle) {
            let exception = child(&particle, Rule::name_exception);
            match &exception {
                Some(it) if child(&particle, Rule::wildcard).is_none() => {
                    return Err(Cause::ExceptionToName.at(it));
                }
                Some(it) if is_choice => return Err(Cause::BareException.at(it)),
                _ => {}
            }
            for inner in particle.into_inner() {
                match inner.as_rule() {
                    Rule::wildcard => self.wildcard(&inner, exception.clone())?,
                    Rule::name_exception => {}
                    _ => self.node(inner)?,
                }
            }
        }
        if is_choice {
            self.schema.close();
        }
        Ok(())
    }

    fn name(&mut self, pair: &Pair<'_>) -> Parsed<()> {
        let written = checked_name(pair)?;
        let (namespace, local) = match written.split_once(':') {
            Some((prefix, local)) => (self.declarations.namespace(prefix, pair)?, local),
            None if self.names_attribute => (Some(""), written),
            None => (self.declarations.default_namespace(), written),
        };
        self.schema.open("name", range(pair)).attribute("ns", namespace).text(local).close();
        Ok(())
    }

    fn wildcard(&mut self, pair: &Pair<'_>, exception: Option<Pair<'_>>) -> Parsed<()> {
        match pair.as_str().split_once(':') {
            Some((prefix, _)) => {
                let namespace = self.declarations.namespace(prefix, pair)?;
                self.schema.open("nsName", range(pair)).attribute("ns", namespace)
            }
            None => self.schema.open("anyName", range(pair)),
        };
        exception.into_iter().try_for_each(|it| self.node(it))?;
        self.schema.close();
        Ok(())
    }
}
