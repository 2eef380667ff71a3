//! Steps, their tests, and the values that can stand as one.

use checkxml_runtime_core::document::{Axis, NodeKind};

use super::{AXES, Builder, Built, Expr, ExprKind, Pair, Pairs, Rule, Start, Step, Test, unquoted};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::Span;
use crate::syntax::tree::Word;

impl<'t> Builder<'t> {
    pub(super) fn path(&self, pair: Pair<'t>, mut depth: usize) -> Built {
        let mut start = if pair.as_str().starts_with('/') { Start::Root } else { Start::Context };
        let mut span = self.span(&pair);
        let mut steps = Vec::new();
        // Where the steps so far end, without a `/` after them.
        let mut end = span.start + 1;
        for (index, part) in pair.into_inner().enumerate() {
            match part.as_rule() {
                Rule::filter if index == 0 => {
                    let value = self.filter(part, depth)?;
                    (end, start) = (value.span.end, Start::Value(Box::new(value)));
                }
                Rule::filter => {
                    depth = self.deeper(depth + steps.len() / 2)?;
                    let of =
                        Box::new(located(start, std::mem::take(&mut steps), Span { end, ..span }));
                    let each = Box::new(self.filter(part, depth)?);
                    end = each.span.end;
                    let kind = ExprKind::Apply { of, each };
                    start = Start::Value(Box::new(Expr { kind, span: Span { end, ..span } }));
                }
                Rule::step => {
                    end =
                        part.clone().into_inner().next_back().map_or(end, |it| self.span(&it).end);
                    steps.push(self.step(part, depth + steps.len() / 2)?);
                }
                Rule::descend => {
                    let span = self.span(&part);
                    let (axis, test) = (Axis::DescendantOrSelf, Test::AnyNode);
                    steps.push(Step { axis, test, predicates: Vec::new(), span });
                    end = span.end;
                }
                _ => {}
            }
            self.deeper((depth + steps.len() / 2).saturating_sub(1))?;
        }
        span.end = end;
        Ok(located(start, steps, span))
    }

    /// Each predicate wraps what stands before it, so it counts as a level.
    fn predicates(&self, parts: Pairs<'t>, depth: usize) -> Built<Vec<Expr>> {
        parts.zip(depth..).map(|(it, depth)| self.sequence(it.into_inner(), depth)).collect()
    }

    fn filter(&self, pair: Pair<'t>, depth: usize) -> Built {
        let mut parts = pair.into_inner();
        let primary = self.next(&mut parts)?;
        let (text, span) = (primary.as_str(), self.span(&primary));
        let kind = match primary.as_rule() {
            Rule::number => ExprKind::Number(text.to_owned()),
            Rule::literal => ExprKind::Text(unquoted(text)),
            Rule::variable => ExprKind::Variable(self.variable(primary)?.text),
            Rule::group => self.group(primary, depth)?.kind,
            Rule::itself => Expr::focus(span).kind,
            Rule::inline_function => self.inline_function(primary, depth)?,
            Rule::named_function => self.named_function(primary)?,
            Rule::map => ExprKind::MapOf(self.expressions(primary.into_inner(), depth)?),
            Rule::square_array => ExprKind::ArrayOf(self.expressions(primary.into_inner(), depth)?),
            Rule::curly_array => ExprKind::ArrayOfItems(
                self.group(self.next(&mut primary.into_inner())?, depth)?.into(),
            ),
            Rule::lookup => self.lookup(None, primary, depth)?,
            _ => {
                let (function, arguments) = self.call(primary, depth)?;
                ExprKind::Call { function, arguments }
            }
        };
        let (mut of, mut depth, mut is_filtered) = (Expr { kind, span }, depth, false);
        // Each suffix wraps what stands before it, so it counts as a level.
        for suffix in parts {
            let (rule, span) = (suffix.as_rule(), span.to(self.span(&suffix)));
            let kind = match rule {
                Rule::lookup => self.lookup(Some(of), suffix, depth)?,
                Rule::arguments => {
                    let arguments = self.arguments(suffix.into_inner(), depth)?;
                    ExprKind::DynamicCall { function: Box::new(of), arguments }
                }
                _ => {
                    let (of, mut predicates) = match of.kind {
                        ExprKind::Filter { of, predicates } if is_filtered => (of, predicates),
                        _ => (Box::new(of), Vec::new()),
                    };
                    predicates.push(self.sequence(suffix.into_inner(), depth)?);
                    ExprKind::Filter { of, predicates }
                }
            };
            (of, is_filtered) = (Expr { kind, span }, rule == Rule::predicate);
            depth = self.deeper(depth)?;
        }
        Ok(of)
    }

    /// What stands in parentheses or braces.
    pub(super) fn group(&self, pair: Pair<'t>, depth: usize) -> Built {
        Ok(Expr { span: self.span(&pair), ..self.sequence(pair.into_inner(), depth)? })
    }

    pub(super) fn call(&self, pair: Pair<'t>, depth: usize) -> Built<(Word, Vec<Expr>)> {
        let mut parts = pair.into_inner();
        let name = self.word(&self.next(&mut parts)?);
        Ok((name, self.arguments(self.next(&mut parts)?.into_inner(), depth)?))
    }

    fn step(&self, pair: Pair<'t>, depth: usize) -> Built<Step> {
        let mut parts = pair.into_inner();
        let first = self.next(&mut parts)?;
        let (start, rule) = (self.span(&first), first.as_rule());
        let axis = match rule {
            Rule::parent => Axis::Parent,
            Rule::itself => Axis::Itself,
            Rule::at => Axis::Attribute,
            Rule::axis => axis_named(first.as_str(), start)?,
            Rule::kind_test if first.as_str().starts_with("attribute") => Axis::Attribute,
            Rule::kind_test if first.as_str().starts_with("namespace") => Axis::Namespace,
            _ => Axis::Child,
        };
        let test =
            if matches!(rule, Rule::at | Rule::axis) { self.next(&mut parts)? } else { first };
        let span = start.to(self.span(&test));
        Ok(Step { axis, test: self.test(test)?, predicates: self.predicates(parts, depth)?, span })
    }

    pub(super) fn test(&self, pair: Pair<'t>) -> Built<Test> {
        match pair.as_rule() {
            Rule::name_test => Ok(name_test(pair.as_str())),
            Rule::kind_test => self.kind_test(pair),
            _ => Ok(Test::AnyNode),
        }
    }

    fn kind_test(&self, pair: Pair<'t>) -> Built<Test> {
        let refuse = |message: &str, help: &str| {
            Err(Diagnostic::error(self.span(&pair), message).help(help))
        };
        let mut parts = pair.clone().into_inner();
        let name = self.next(&mut parts)?.as_str();
        let mut arguments = parts.filter(|it| it.as_rule() != Rule::close_round);
        let (argument, annotation) = (arguments.next(), arguments.next());
        if name.starts_with("schema-") || annotation.is_some() {
            return refuse(
                "a path cannot ask what type a schema gives to a node",
                "test its name, as in `element(price)`",
            );
        }
        let kind = match name {
            "text" => Some(NodeKind::Text),
            "comment" => Some(NodeKind::Comment),
            "processing-instruction" => Some(NodeKind::Instruction),
            "element" => Some(NodeKind::Element),
            "attribute" => Some(NodeKind::Attribute),
            "namespace-node" => Some(NodeKind::Namespace),
            "document-node" => Some(NodeKind::Root),
            _ => None,
        };
        let Some(argument) = argument else { return Ok(kind.map_or(Test::AnyNode, Test::Kind)) };
        let text = argument.as_str();
        match (kind, argument.as_rule()) {
            (Some(NodeKind::Instruction), Rule::literal) => Ok(Test::Instruction(unquoted(text))),
            (Some(NodeKind::Instruction), Rule::name_test) if !text.contains([':', '*', '{']) => {
                Ok(Test::Instruction(text.to_owned()))
            }
            (Some(kind @ (NodeKind::Element | NodeKind::Attribute)), Rule::name_test)
                if text == "*" || !text.contains('*') =>
            {
                Ok(match text {
                    "*" => Test::Kind(kind),
                    _ => Test::Named(kind, Box::new(name_test(text))),
                })
            }
            (Some(kind @ NodeKind::Root), Rule::kind_test) if text.starts_with("element") => {
                Ok(Test::Named(kind, Box::new(self.kind_test(argument)?)))
            }
            (Some(NodeKind::Instruction | NodeKind::Element | NodeKind::Attribute), _) => {
                refuse("this test takes a name", &format!("write it like `{name}(price)`"))
            }
            (Some(NodeKind::Root), _) => refuse(
                "this test takes a test of the top element",
                "write it like `document-node(element(order))`",
            ),
            _ => refuse("this test takes no argument", "leave its parentheses empty"),
        }
    }
}

fn located(start: Start, steps: Vec<Step>, span: Span) -> Expr {
    match start {
        Start::Value(value) if steps.is_empty() => *value,
        start => Expr { kind: ExprKind::Path { start, steps }, span },
    }
}

fn name_test(text: &str) -> Test {
    let named = |local: &str| (local != "*").then(|| local.to_owned());
    if let Some((uri, local)) = text.strip_prefix("Q{").and_then(|it| it.split_once('}')) {
        return Test::Expanded { uri: uri.trim().to_owned(), local: named(local) };
    }
    match text.split_once(':') {
        Some(("*", local)) => Test::Local(local.to_owned()),
        Some((prefix, local)) => {
            Test::Name { prefix: Some(prefix.to_owned()), local: named(local) }
        }
        None => Test::Name { prefix: None, local: named(text) },
    }
}

fn axis_named(name: &str, span: Span) -> Built<Axis> {
    AXES.iter().find(|(known, _)| *known == name).map(|(_, axis)| *axis).ok_or_else(|| {
        let names = AXES.map(|(name, _)| name);
        Diagnostic::error(span, format!("there is no axis `{name}`")).help(
            match nearest(name, names) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("the axes are {}", names.join(", ")),
            },
        )
    })
}
