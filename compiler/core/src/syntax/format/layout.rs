//! The style: how each construct is spaced, and where it may break. It walks the parse and the
//! text side by side, so every token and comment is taken from the text, in order.

use super::gaps::{Gap, Spacing};
use super::printer::Piece;
use crate::syntax::{Pair, Rule};

/// `program` is the parse of `text`, and has no mistakes.
pub fn pieces<'t>(text: &'t str, program: Pair<'t>) -> Vec<Piece<'t>> {
    let mut layout = Layout { text, at: 0, pieces: Vec::new() };
    // The last of them is the end of the file, whose gap holds the last comments.
    for item in program.into_inner() {
        layout.gap(Spacing::Statement);
        layout.node(&item);
    }
    layout.pieces
}

struct Layout<'t> {
    text: &'t str,
    /// How much of the text has been taken.
    at: usize,
    pieces: Vec<Piece<'t>>,
}

/// Where the further lines of a construct start.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Further {
    Indented,
    /// Below its first, which has a line of its own between brackets.
    Aligned,
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
}

impl<'t> Layout<'t> {
    fn node(&mut self, pair: &Pair<'t>) {
        let parts = children(pair);
        match (pair.as_rule(), &parts[..]) {
            (Rule::message, _) | (_, []) => self.take_until(pair.as_span().end()),
            (Rule::block, [_, statements @ .., _]) => self.block(statements),
            (Rule::check, _) => {
                let (condition, otherwise) = split_at(&parts, Rule::otherwise);
                let (condition, subject) = split_at(condition, Rule::subject);
                let head = |this: &mut Self| this.selection(condition, Further::Indented);
                let head = |this: &mut Self| this.continued(head, subject, Further::Indented);
                self.continued(head, otherwise, Further::Indented);
            }
            (Rule::otherwise, _) => {
                let first = parts.iter().position(|it| it.as_rule() == Rule::message);
                let (head, texts) = parts.split_at(first.map_or(parts.len(), |it| it + 1));
                self.group(|this| {
                    this.spaced(head);
                    texts.chunks(1).for_each(|text| this.clause(text, Further::Indented));
                });
            }
            (Rule::forall, [heading @ .., block]) => {
                self.forall_heading(heading);
                self.gap(Spacing::Level);
                self.node(block);
            }
            (Rule::phase, _) => {
                let (heading, rules) = parts.split_at(split_at(&parts, Rule::equals).0.len() + 1);
                for part in heading {
                    self.node(part);
                    self.gap(Spacing::Space);
                }
                self.ids(rules);
            }
            (Rule::example, _) => self.group(|this| this.example(&parts)),
            (Rule::failing, _) => self.ids(&parts),
            (Rule::expression, _) => self.expression(&parts, Further::Indented),
            (Rule::argument, _) => self.selection(&parts, Further::Indented),
            (Rule::parameters | Rule::arguments, [_, items @ .., _])
            | (Rule::group | Rule::list, [items @ .., _]) => self.bracketed(items, pair.as_rule()),
            _ => self.spaced(&parts),
        }
    }

    /// The parts one after the other, with no chance to break between them.
    fn spaced(&mut self, parts: &[Pair<'t>]) {
        let mut last = None;
        for part in parts {
            if let Some(before) = last.replace(part.as_rule()) {
                self.gap(match (before, part.as_rule()) {
                    (_, Rule::block | Rule::ELSE) => Spacing::Level,
                    (Rule::minus, _)
                    | (_, Rule::parameters | Rule::arguments)
                    | (Rule::name | Rule::arguments, Rule::path) => Spacing::None,
                    _ => Spacing::Space,
                });
            }
            self.node(part);
        }
    }

    fn block(&mut self, statements: &[Pair<'t>]) {
        self.take_mark();
        self.further(Further::Indented, |this| {
            for statement in statements {
                this.gap(Spacing::Statement);
                this.node(statement);
            }
        });
        self.gap(if statements.is_empty() { Spacing::None } else { Spacing::Statement });
        self.take_mark();
    }

    fn forall_heading(&mut self, parts: &[Pair<'t>]) {
        let mut clauses = parts.chunk_by(|_, next| {
            !matches!(next.as_rule(), Rule::WHERE | Rule::SORTED | Rule::EXCEPTFIRST)
        });
        self.group(|this| {
            this.spaced(clauses.next().unwrap_or_default());
            clauses.for_each(|clause| this.clause(clause, Further::Indented));
        });
    }

    fn example(&mut self, parts: &[Pair<'t>]) {
        let [keyword, name, rest @ .., last] = parts else { return };
        let (verdict, xml) = split_at(rest, Rule::xml);
        self.spaced(&[keyword.clone(), name.clone()]);
        self.clause(verdict, Further::Indented);
        // An inline document is one token, from brace to brace.
        let end = last.as_span().end();
        let has_lines = xml.first().is_some_and(|xml| {
            let before = self.text[..xml.as_span().start()].trim_end_matches(' ');
            !before.ends_with('{') || self.text[before.len()..end].contains('\n')
        });
        self.further(Further::Indented, |this| {
            this.gap(if has_lines { Spacing::Space } else { Spacing::Line });
            this.take_until(end);
        });
    }

    fn ids(&mut self, ids: &[Pair<'t>]) {
        self.group(|this| this.further(Further::Indented, |this| this.items(ids, Spacing::Fill)));
    }

    /// A value, with its `FOR … IN … WHERE …` if it has one.
    fn selection(&mut self, parts: &[Pair<'t>], further: Further) {
        match split_at(parts, Rule::over) {
            (value, [over]) => {
                let over = children(over);
                let (source, filter) = split_at(&over, Rule::WHERE);
                let head = |this: &mut Self| this.continued(|it| it.spaced(value), source, further);
                self.continued(head, filter, further);
            }
            ([value], _) => self.expression(&children(value), further),
            _ => self.spaced(parts),
        }
    }

    /// Breaks before the loosest operators first, so that the lines show what binds to what.
    fn expression(&mut self, parts: &[Pair<'t>], further: Further) {
        let Some(loosest) = parts.iter().filter_map(binding).min() else {
            return self.spaced(parts);
        };
        let mut links = parts.chunk_by(|_, next| binding(next) != Some(loosest));
        let first = links.next().unwrap_or_default();
        let first_has_operators = first.iter().any(|it| binding(it).is_some());
        // `> 0` is not worth a line, and a list breaks better inside its brackets.
        let stays_together = matches!(&parts[first.len()..], [_, last]
            if matches!(last.as_rule(), Rule::list | Rule::number | Rule::truth));
        if loosest == Binding::Comparison && stays_together && !first_has_operators {
            return self.spaced(parts);
        }
        self.group(|this| {
            let of_first = if first_has_operators { further } else { Further::Aligned };
            this.further(of_first, |this| this.expression(first, Further::Indented));
            this.further(further, |this| {
                for (operator, operand) in links.filter_map(<[_]>::split_first) {
                    this.gap(Spacing::Line);
                    this.node(operator);
                    this.gap(Spacing::Space);
                    this.expression(operand, Further::Indented);
                }
            });
        });
    }

    fn bracketed(&mut self, items: &[Pair<'t>], rule: Rule) {
        // A line of its own would hardly make room for a lone path.
        let (edge, inside) = if items.len() < 2 && items.iter().all(is_one_token) {
            (Spacing::None, Further::Aligned)
        } else {
            (Spacing::Soft, Further::Indented)
        };
        self.group(|this| {
            this.take_mark();
            this.further(inside, |this| {
                if !items.is_empty() {
                    this.gap(edge);
                }
                match items {
                    [only] if only.as_rule() == Rule::argument => {
                        this.selection(&children(only), Further::Aligned);
                    }
                    _ if rule == Rule::list && items.iter().all(is_code) => {
                        this.items(items, Spacing::Fill);
                    }
                    _ => this.items(items, Spacing::Line),
                }
                let (_, next) = Gap::read(this.text, this.at, Spacing::None);
                if this.text[next..].starts_with(',') {
                    this.comma();
                }
            });
            this.gap(edge);
            this.take_mark();
        });
    }

    fn items(&mut self, items: &[Pair<'t>], spacing: Spacing) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.comma();
                self.gap(spacing);
            }
            self.node(item);
        }
    }

    /// `head`, and then `tail` on the same line or on the next.
    fn continued(&mut self, head: impl FnOnce(&mut Self), tail: &[Pair<'t>], further: Further) {
        self.group(|this| {
            head(this);
            if !tail.is_empty() {
                this.clause(tail, further);
            }
        });
    }

    fn clause(&mut self, parts: &[Pair<'t>], further: Further) {
        self.further(further, |this| {
            this.gap(Spacing::Line);
            this.spaced(parts);
        });
    }

    fn group(&mut self, inside: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Open);
        inside(self);
        self.pieces.push(Piece::Close);
    }

    fn further(&mut self, further: Further, inside: impl FnOnce(&mut Self)) {
        let is_indented = further == Further::Indented;
        self.pieces.extend(is_indented.then_some(Piece::Indent));
        inside(self);
        self.pieces.extend(is_indented.then_some(Piece::Dedent));
    }

    fn comma(&mut self) {
        self.gap(Spacing::None);
        self.take_mark();
    }

    fn gap(&mut self, spacing: Spacing) {
        let (gap, end) = Gap::read(self.text, self.at, spacing);
        self.pieces.push(Piece::Gap(gap));
        self.at = end;
    }

    /// Takes a bracket or a comma.
    fn take_mark(&mut self) {
        self.take_until(self.text.ceil_char_boundary(self.at + 1));
    }

    fn take_until(&mut self, end: usize) {
        self.pieces.push(Piece::Token(self.text.get(self.at..end).unwrap_or_default()));
        self.at = end;
    }
}

fn children<'t>(pair: &Pair<'t>) -> Vec<Pair<'t>> {
    pair.clone().into_inner().collect()
}

/// The parts before the first `rule`, and those from there on.
fn split_at<'p, 't>(parts: &'p [Pair<'t>], rule: Rule) -> (&'p [Pair<'t>], &'p [Pair<'t>]) {
    parts.split_at(parts.iter().position(|it| it.as_rule() == rule).unwrap_or(parts.len()))
}

fn binding(operator: &Pair<'_>) -> Option<Binding> {
    Some(match (operator.as_rule(), operator.as_str()) {
        (Rule::OR, _) => Binding::Or,
        (Rule::AND, _) => Binding::And,
        (Rule::symbol, "+" | "-") => Binding::Sum,
        (Rule::symbol, "*" | "/" | "%") => Binding::Product,
        (Rule::symbol | Rule::IN | Rule::not_in | Rule::MATCHES, _) => Binding::Comparison,
        _ => return None,
    })
}

/// The rules of the tokens in an item, as far as they are needed.
fn tokens<'t>(item: &Pair<'t>) -> impl Iterator<Item = Rule> + use<'t> {
    let pairs = item.clone().into_inner().flatten();
    pairs.filter(|it| it.clone().into_inner().next().is_none()).map(|it| it.as_rule())
}

/// A name with its path counts as one.
fn is_one_token(item: &Pair<'_>) -> bool {
    matches!(tokens(item).take(3).collect::<Vec<_>>()[..], [] | [_] | [Rule::name, Rule::path])
}

/// Whether it is a plain text or number, many of which share a line.
fn is_code(item: &Pair<'_>) -> bool {
    let tokens: Vec<Rule> = tokens(item).take(3).collect();
    matches!(tokens[..], [Rule::text | Rule::number] | [Rule::minus, Rule::number])
}
