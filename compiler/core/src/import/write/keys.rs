//! Writes `xsl:key` as a definition that searches the document.

use super::Writer;
use super::instructions::Texts;
use super::names::Author;
use super::variables::Scope;
use crate::diagnostic::nearest;
use crate::import::model::Value;
use crate::import::places::Draft;
use crate::source::Span;
use crate::types::{Item, Type};

impl Writer<'_> {
    /// The definition that looks a value up in `key`; with `takes_node`, below a given node.
    /// `None` after an error.
    pub(super) fn key(&mut self, key: &str, takes_node: bool, place: Span) -> Option<String> {
        let names = self.schema.keys.iter().map(|it| it.name.text.as_str());
        if names.clone().all(|it| it != key) {
            let help = nearest(key, names).map_or("declare it with `xsl:key`".to_owned(), |it| {
                format!("did you mean `{it}`?")
            });
            if !self.schema.lost.has(key) {
                self.refuse(place, format!("there is no key `{key}`"), help);
            }
            return None;
        }
        match self.keys.get(&(key.to_owned(), takes_node)) {
            Some(Some(name)) => return Some(name.clone()),
            Some(None) => {
                self.refuse(
                    place,
                    format!("the key `{key}` is needed to work out itself"),
                    "use a path instead",
                );
                return None;
            }
            None => self.keys.insert((key.to_owned(), takes_node), None),
        };
        let name = self.names.definition(&format!("key_{key}"));
        let draft = self.declaration(&name, true, Scope::default(), |this| {
            this.key_definition(key, &name, takes_node)
        });
        self.definitions.append(draft);
        self.keys.insert((key.to_owned(), takes_node), Some(name.clone()));
        Some(name)
    }

    fn key_definition(&mut self, key: &str, name: &str, takes_node: bool) -> Draft {
        let (mut draft, mut sets) = (Draft::default(), Vec::new());
        draft.declares(name);
        let wanted = self.names.local("wanted", Author::Import);
        for declaration in self.schema.keys.iter().filter(|it| it.name.text == key) {
            draft.mark(declaration.name.span);
            let pattern = self.parse(&declaration.pattern);
            let mut value = self.inside(|this| match &declaration.value {
                Value::Select(query) => this.selected(query, None),
                Value::Content(instructions) => this.sequence(instructions, Texts::Untyped),
                Value::Elements(_) => this.sequence(&[], Texts::Plain),
            });
            // XSLT 1.0 files every node under a text.
            if !self.schema.is_xpath2 && matches!(value.ty.item, Item::Truth | Item::Integer) {
                (value.xpath, value.ty) = (format!("string({})", value.xpath), Type::TEXT);
            }
            let is_plain = !matches!(value.ty.item, Item::Any | Item::Truth);
            let value = if is_plain && !value.xpath.contains(' ') {
                value.xpath
            } else {
                format!("({})", value.xpath)
            };
            let alternatives = self.alternatives(&pattern);
            sets.extend(
                alternatives.iter().map(|it| {
                    format!("{}[{value} = ${wanted}]", if it == "/" { "(/)" } else { it })
                }),
            );
        }
        let found = sets.join(" | ");
        let (parameters, xpath) = if takes_node {
            let top = self.names.local("top", Author::Import);
            (
                format!("{wanted}, {top}"),
                format!("${top}/({found})[ancestor-or-self::node() intersect ${top}]"),
            )
        } else {
            (wanted, found)
        };
        draft.open(&format!("DEFINITION {name}({parameters})"));
        draft.line(&format!("RETURN {}", self.marked_off(&xpath, false))).close().line("");
        draft
    }
}
