//! All that some elements can hold, by name. A step such as `//price` starts from every element of
//! the schema, and so must not look at each.

use std::collections::BTreeSet;

use super::members::Member;
use super::{DeclarationId, DeclarationKind, NameTest, Structure, Wildcard};

/// Each with the element that holds it.
pub(super) struct Listing<'s> {
    /// Sorted by local name.
    members: Vec<(&'s str, DeclarationId, &'s Member)>,
    wildcards: Vec<(DeclarationId, &'s Wildcard)>,
}

impl<'s> Listing<'s> {
    pub fn new(
        structure: &'s Structure,
        holders: &BTreeSet<DeclarationId>,
        kind: DeclarationKind,
    ) -> Self {
        let (mut members, mut wildcards) = (Vec::new(), Vec::new());
        for holder in holders.iter().copied() {
            let held = structure.members(holder, kind);
            let local = |member: &Member| &*structure[member.declarations[0]].local;
            members.extend(held.declared.iter().map(|it| (local(it), holder, it)));
            wildcards.extend(held.wildcards.iter().map(|it| (holder, it)));
        }
        members.sort_unstable_by_key(|it| it.0);
        Self { members, wildcards }
    }

    pub fn members(
        &self,
        test: &NameTest,
        structure: &Structure,
    ) -> impl Iterator<Item = (DeclarationId, &'s Member)> {
        let namesakes = test.local.as_deref().map_or(0..self.members.len(), |local| {
            self.members.partition_point(|it| it.0 < local)
                ..self.members.partition_point(|it| it.0 <= local)
        });
        let members = self.members[namesakes].iter().map(|(_, holder, member)| (*holder, *member));
        members.filter(|(_, it)| test.matches(&structure[it.declarations[0]]))
    }

    /// The elements with a wildcard that lets in such a name.
    pub fn admitting(&self, test: &NameTest) -> impl Iterator<Item = DeclarationId> {
        self.wildcards.iter().filter(|it| it.1.admits(test)).map(|it| it.0)
    }
}
