//! Builds declarations and statements from pest's pairs.

use checkxml_runtime_core::Severity;

use super::tree::{
    Block, Definition, Example, ExampleDocument, Expr, Item, Message, Over, Piece, Statement,
    StatementKind, Word,
};
use super::{Builder, Pair, Parts, Rule, unescaped};

impl<'t> Builder<'t, '_> {
    pub(super) fn item(&mut self, pair: Pair<'t>) -> Option<Item> {
        let (span, mut parts) = (self.span(&pair), Parts::of(pair.clone()));
        parts.next();
        Some(match pair.as_rule() {
            Rule::inline_schema => Item::InlineSchema(span),
            Rule::schema => Item::Schema(self.word(parts.next())),
            Rule::lenient => Item::Lenient(self.tight_span(&pair)),
            Rule::version => Item::XPathTwo(self.tight_span(&pair)),
            Rule::title => Item::Title(self.word(parts.next())),
            Rule::namespace => match parts.take(Rule::prefix) {
                None => Item::Namespace { prefix: None, uri: self.word(parts.next()) },
                prefix => Item::Namespace {
                    prefix: Some(self.word(prefix)),
                    uri: self.word(parts.second()),
                },
            },
            Rule::import => match parts.take(Rule::name) {
                None => Item::UseFile(self.word(parts.next())),
                library => Item::UseLibrary(self.word(library)),
            },
            Rule::parameter => Item::Parameter {
                name: self.word(parts.next()),
                default: self.expression(parts.second()?),
            },
            Rule::definition => {
                let name = self.word(parts.next());
                let names = parts.next()?.into_inner().filter(|it| it.as_rule() == Rule::name);
                let parameters = self.words(names);
                Item::Definition(Definition { name, parameters, body: self.block(parts.next()?) })
            }
            Rule::phase => {
                let is_default = parts.take(Rule::PHASE).is_some();
                let name = self.word(parts.next());
                Item::Phase { name, rules: self.words(parts.0.skip(1)), is_default }
            }
            Rule::example => Item::Example(self.example(parts)?),
            _ => Item::Statement(self.statement(pair)?),
        })
    }

    fn words(&self, pairs: impl Iterator<Item = Pair<'t>>) -> Vec<Word> {
        pairs.map(|pair| self.word(Some(pair))).collect()
    }

    fn example(&self, mut parts: Parts<'t>) -> Option<Example> {
        let name = self.word(parts.next());
        let failing = (parts.next()?.as_rule() == Rule::FAILS)
            .then(|| self.words(parts.take(Rule::failing).into_iter().flat_map(Pair::into_inner)));
        let document = match parts.take(Rule::xml) {
            Some(xml) => ExampleDocument::Inline(self.span(&xml)),
            None => ExampleDocument::File(self.word(Some(parts.take(Rule::text)?))),
        };
        Some(Example { name, failing, document })
    }

    fn block(&mut self, pair: Pair<'t>) -> Block {
        let span = self.span(&pair);
        let statements = self
            .nested(span, |this| pair.into_inner().filter_map(|it| this.statement(it)).collect());
        Block { statements: statements.unwrap_or_default(), span }
    }

    fn statement(&mut self, pair: Pair<'t>) -> Option<Statement> {
        let (span, rule, mut parts) = (self.tight_span(&pair), pair.as_rule(), Parts::of(pair));
        let first = parts.next();
        let kind = match rule {
            Rule::binding => StatementKind::Binding {
                name: self.word(first),
                value: self.expression(parts.second()?),
            },
            Rule::check if parts.take(Rule::UNIQUE).is_some() => StatementKind::Unique {
                key: self.expression(parts.next()?),
                over: parts.take(Rule::over).and_then(|over| self.over_after_for(over)),
                subject: self.subject(&mut parts),
                otherwise: parts.next().map(|it| self.message(it)),
            },
            Rule::check => StatementKind::Check {
                condition: self.expression(parts.next()?),
                subject: self.subject(&mut parts),
                otherwise: parts.next().map(|it| self.message(it)),
            },
            Rule::forall => StatementKind::Forall {
                over: self.over(&mut parts)?,
                sorted_by: parts
                    .take(Rule::SORTED)
                    .and_then(|_| parts.second())
                    .map(|it| self.expression(it)),
                except_first: parts.take(Rule::EXCEPTFIRST).is_some(),
                body: self.block(parts.next()?),
            },
            Rule::decision => {
                let mut branches = Vec::new();
                loop {
                    branches.push((self.expression(parts.next()?), self.block(parts.next()?)));
                    if parts.take(Rule::ELSE).and_then(|_| parts.take(Rule::IF)).is_none() {
                        break StatementKind::If {
                            branches,
                            otherwise: parts.next().map(|it| self.block(it)),
                        };
                    }
                }
            }
            Rule::requirement => StatementKind::Rule {
                id: self.word(parts.next()),
                requirement: self.word(parts.next()),
                body: self.block(parts.next()?),
            },
            Rule::result => StatementKind::Return(self.expression(parts.next()?)),
            _ => return None,
        };
        Some(Statement { kind, span })
    }

    pub(super) fn over_after_for(&mut self, pair: Pair<'t>) -> Option<Over> {
        let mut parts = Parts::of(pair);
        parts.take(Rule::FOR);
        self.over(&mut parts)
    }

    fn over(&mut self, parts: &mut Parts<'t>) -> Option<Over> {
        Some(Over {
            item: self.word(parts.next()),
            set: self.expression(parts.second()?),
            filter: parts
                .take(Rule::WHERE)
                .and_then(|_| parts.next())
                .map(|it| self.expression(it)),
        })
    }

    fn subject(&mut self, parts: &mut Parts<'t>) -> Option<Expr> {
        let nodes = Parts::of(parts.take(Rule::subject)?).second()?;
        Some(self.expression(nodes))
    }

    fn message(&mut self, otherwise: Pair<'t>) -> Message {
        let mut next = None;
        let mut message = Message { severity: Severity::Error, pieces: Vec::new() };
        for part in otherwise.into_inner() {
            match part.as_rule() {
                Rule::WARN => message.severity = Severity::Warning,
                Rule::NOTE => message.severity = Severity::Note,
                Rule::message => {
                    message.pieces.extend(next.replace(Piece::Break));
                    message.pieces.extend(part.into_inner().map(|it| self.piece(it)));
                }
                _ => {}
            }
        }
        message
    }

    fn piece(&mut self, pair: Pair<'t>) -> Piece {
        match pair.clone().into_inner().next() {
            Some(value) => Piece::Value(self.expression(value)),
            None => Piece::Words(unescaped(pair.as_str()).replace("{{", "{").replace("}}", "}")),
        }
    }
}
