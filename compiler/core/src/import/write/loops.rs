//! The instructions that move the focus. Each becomes a `!`, which sets the position as they do.

use super::Writer;
use super::instructions::{Computed, Texts};
use super::names::Author;
use super::spelling::operand;
use super::variables::Focus;
use crate::import::model::Query;
use crate::import::xslt::{AnalyzeString, Grouping, Instruction, Order, Sort};

impl Writer<'_> {
    /// Runs `write` for what follows a `!`, or stands in a predicate.
    pub(super) fn inside<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let inner = Focus { is_inner: true, position: None, ..self.scope.focus.clone() };
        let outer = std::mem::replace(&mut self.scope.focus, inner);
        let written = self.in_block(write);
        self.scope.focus = outer;
        written
    }

    pub(super) fn for_each(
        &mut self,
        items: &[Instruction],
        sorts: &[Sort],
        body: Option<&[Instruction]>,
        texts: Texts,
    ) -> Computed {
        let items = self.sequence(items, texts);
        let items = self.sorted(items, sorts, &|key| key);
        match body {
            Some(body) => mapped(&items, &self.inside(|this| this.sequence(body, texts)).xpath),
            None => items,
        }
    }

    /// `sort` is stable, so the least important key is sorted by first. `at_item` gives the XPath
    /// that works a key out from an item.
    pub(super) fn sorted(
        &mut self,
        mut items: Computed,
        sorts: &[Sort],
        at_item: &dyn Fn(String) -> String,
    ) -> Computed {
        for (rank, Sort { key, order, is_descending }) in sorts.iter().enumerate().rev() {
            let reversed = |it: Computed| if *is_descending { it.passed_to("reverse") } else { it };
            if key.text.trim() == "position()" && rank + 1 == sorts.len() {
                items = reversed(items);
                continue;
            }
            let function = self.inside(|this| {
                let parsed = this.parse(key);
                if parsed.tree.reads_position() {
                    let message = "a sort key can use `position()` only by itself, as the last key";
                    this.refuse(key.span, message, "sort by something that the item holds");
                }
                let (item, key) =
                    (this.names.local("item", Author::Import), this.of_parsed(&parsed, None).xpath);
                let key = match order {
                    Order::OfType if this.schema.is_xpath2 => operand(&key),
                    Order::OfType | Order::Texts => format!("string({key})"),
                    Order::Words => format!("lower-case(string({key}))"),
                    Order::Numbers => format!("number({key})"),
                };
                format!("function(${item}) {{ ${item} ! {} }}", at_item(key))
            });
            let before = reversed(items);
            let xpath = format!("sort({}, (), {function})", before.xpath);
            items = reversed(Computed::of(xpath, [&before]));
        }
        items
    }

    /// Each group is an array of its key and its items.
    pub(super) fn for_each_group(
        &mut self,
        select: &Query,
        grouping: &Grouping,
        sorts: &[Sort],
        body: &[Instruction],
        texts: Texts,
    ) -> Computed {
        let items = self.selected(select, None);
        let groups =
            Computed::of(self.inside(|this| this.groups(&items.xpath, grouping)), [&items]);
        self.inside(|this| {
            let group = this.names.local("group", Author::Import);
            this.scope.focus.group = Some(group.clone());
            let first = format!("${group}(2)[1]");
            let at_group = |key| format!("(let ${group} := . return {first} ! {key})");
            let groups = this.sorted(groups, sorts, &at_group);
            let each = this.at_part(&group, &first, |this| this.sequence(body, texts).xpath);
            mapped(&groups, &each)
        })
    }

    fn groups(&mut self, items: &str, grouping: &Grouping) -> String {
        let [all, keys, key, starts, at] =
            ["all", "keys", "key", "starts", "at"].map(|it| self.names.local(it, Author::Import));
        let (each, starts_group) = match grouping {
            Grouping::By(by) => {
                let (items, by) = (operand(items), self.selected(by, None).xpath);
                return format!(
                    "let ${all} := {items} ! [., data({by})] return distinct-values(${all} ! .(2)) ! \
                     (let ${key} := . return [., ${all}[exists(index-of(.(2), ${key}))] ! .(1)])"
                );
            }
            Grouping::Adjacent(by) => (
                format!("exactly-one(data({}))", self.selected(by, None).xpath),
                format!("not(deep-equal(${keys}[${at}], ${keys}[${at} - 1]))"),
            ),
            Grouping::StartingWith(pattern) => {
                (self.test_of_pattern(pattern), format!("${keys}[${at}]"))
            }
            Grouping::EndingWith(pattern) => {
                (self.test_of_pattern(pattern), format!("${keys}[${at} - 1]"))
            }
        };
        let own_key = match grouping {
            Grouping::Adjacent(_) => format!("${keys}[${starts}[${at}]]"),
            _ => "()".to_owned(),
        };
        format!(
            "let ${all} := {items}, ${keys} := ${all} ! {each}, \
             ${starts} := (for ${at} in 1 to count(${all}) return ${at}[. = 1 or {starts_group}], count(${all}) + 1) \
             return for ${at} in 1 to count(${starts}) - 1 \
             return [{own_key}, subsequence(${all}, ${starts}[${at}], ${starts}[${at} + 1] - ${starts}[${at}])]"
        )
    }

    pub(super) fn analyze_string(&mut self, analysis: &AnalyzeString, texts: Texts) -> Computed {
        let [regex, flags] =
            [&analysis.regex, &analysis.flags].map(|it| self.instruction(it, Texts::Plain));
        let arguments = [self.selected(&analysis.select, None), regex, flags];
        let mut parts = Computed::call("analyze-string", &arguments);
        parts.xpath += "/*";
        self.inside(|this| {
            let part = this.names.local("part", Author::Import);
            this.scope.focus.part = Some(part.clone());
            let each = this.at_part(&part, "string()", |this| {
                let [matching, other] =
                    [&analysis.matching, &analysis.other].map(|it| this.sequence(it, texts).xpath);
                format!("if (local-name(${part}) = 'match') then {matching} else {other}")
            });
            mapped(&parts, &each)
        })
    }

    /// Calls the item in focus `name`, and works out `body` at `focus`, but with that item's position.
    fn at_part(
        &mut self,
        name: &str,
        focus: &str,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let names =
            ["position", "last"].map(|it| format!("${}", self.names.local(it, Author::Import)));
        self.scope.focus.position = Some(names.clone());
        let body = body(self);
        let counts =
            names.iter().zip(["position()", "last()"]).filter(|(name, _)| body.contains(*name));
        let counts = String::from_iter(counts.map(|(name, call)| format!(", {name} := {call}")));
        format!("let ${name} := .{counts} return {focus} ! {}", operand(&body))
    }

    /// Nothing, if no node is counted.
    pub(super) fn number(&mut self, count: Option<&Query>, is_any_level: bool) -> Computed {
        let xpath = self.inside(|this| {
            let node = this.names.local("node", Author::Import);
            let is_counted = match count {
                Some(pattern) => this.test_of_pattern(pattern),
                None => format!("deep-equal(node-name(), node-name(${node}))"),
            };
            let number = match is_any_level {
                true => format!("count((preceding::node() | ancestor-or-self::node())[{is_counted}])[. > 0]"),
                false => format!(
                    "ancestor-or-self::node()[{is_counted}][1] ! (count(preceding-sibling::node()[{is_counted}]) + 1)"
                ),
            };
            format!("let ${node} := . return {number}")
        });
        Computed { uses_focus: true, ..Computed::of(xpath, []) }
    }
}

/// `items ! each`
pub fn mapped(items: &Computed, each: &str) -> Computed {
    Computed::of(format!("{} ! {}", operand(&items.xpath), operand(each)), [items])
}
