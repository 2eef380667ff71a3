//! `CHECK UNIQUE`.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::check::Failure;
use super::{Context, Evidence, Run, Selection};
use crate::document::Node;
use crate::value::{Outcome, Text, Value};

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Simple(Text<'a>),
    Compound(Box<[Text<'a>]>),
}

impl<'a> Run<'a> {
    /// A finding at each item whose key an earlier one had.
    pub fn unique(
        &self,
        site: usize,
        mut items: Selection<'_, 'a>,
        key: &dyn Fn(&Outcome<'a>) -> Outcome<'a>,
        evidence: &dyn Fn(&Outcome<'a>, &mut Evidence<'a>),
    ) {
        let (outer, chunk) = (self.context.get(), self.sharing(site));
        let mut sound = match chunk {
            Some(chunk) => items.report_own(site, chunk),
            None => items.report(site),
        };
        if chunk.is_some() || !outer.muted {
            // For the summary: it has run, and it has met something.
            self.failed[site + 1].set(true);
            self.held[site + 1].update(|met| met || !sound || items.len() > 0);
        }
        let mut seen = HashMap::with_capacity_and_hasher(items.len(), Default::default());
        for item in items.iter() {
            let node = item.as_node().filter(|node| node.is_in_document());
            if chunk.zip(node).is_some_and(|(chunk, node)| !chunk.runs(node)) {
                continue;
            }
            let muted = outer.muted && chunk.is_none();
            self.context.set(Context { node: node.or(outer.node), muted, ..outer });
            let item = Ok(item.clone());
            let failure = key(&item).and_then(|value| {
                let first = match seen.entry(Key::of(&value)?) {
                    Entry::Occupied(first) => {
                        let first: &Option<Node<'a>> = first.get();
                        first.map(Node::offset)
                    }
                    Entry::Vacant(entry) => {
                        let earlier = chunk.zip(node).and_then(|(chunk, node)| {
                            chunk.earlier(site, entry.key().joined(), node)
                        });
                        if earlier.is_none() {
                            entry.insert(node);
                            return Ok(None);
                        }
                        earlier
                    }
                };
                Ok(Some(Failure::Repeat(value.shown(), first)))
            });
            if let Some(failure) = failure.unwrap_or_else(|fault| Some(Failure::Fault(fault))) {
                sound = false;
                self.fails(site, failure, &|gathered| evidence(&item, gathered));
            }
        }
        self.context.set(outer);
        if sound {
            self.holds(site);
            let count = || ("different values".to_owned(), seen.len().to_string());
            self.witness(site, &|gathered| gathered.values.push(count()));
        }
    }
}

impl<'a> Key<'a> {
    #[inline]
    fn of(value: &Value<'a>) -> Outcome<'a, Self> {
        Ok(match value.key_parts()? {
            [part] => Self::Simple(part.as_key()),
            parts => Self::Compound(parts.iter().map(Value::as_key).collect()),
        })
    }

    /// As one text. No XML holds the character that parts it.
    fn joined(&self) -> String {
        match self {
            Self::Simple(text) => str::to_owned(text),
            Self::Compound(parts) => parts.iter().flat_map(|part| [&**part, "\0"]).collect(),
        }
    }
}
