//! Which attributes of a copy are IDs. sxd-document has no place for a type, and a function that
//! is registered with sxd-xpath can borrow nothing, so the function is given their names.

use std::rc::Rc;

use foldhash::HashSet;
use sxd_document::dom::{Attribute, Element};

/// An element's prefix and local name, and then an attribute's.
type Key = [usize; 4];

#[derive(Clone, Default)]
pub(super) struct IdNames(Rc<HashSet<Key>>);

impl IdNames {
    pub fn add(&mut self, element: Element<'_>, attribute: Attribute<'_>) {
        Rc::make_mut(&mut self.0).insert(key(element, attribute));
    }

    pub fn has(&self, element: Element<'_>, attribute: Attribute<'_>) -> bool {
        self.0.contains(&key(element, attribute))
    }
}

/// A copy stores each text once, so an address identifies both a name and the copy that has it.
fn key(element: Element<'_>, attribute: Attribute<'_>) -> Key {
    let (owner, name) = (element.name().local_part(), attribute.name().local_part());
    [element.preferred_prefix(), Some(owner), attribute.preferred_prefix(), Some(name)]
        .map(|text| text.map_or(0, |text| text.as_ptr().addr()))
}
