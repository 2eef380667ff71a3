//! What a DTD says and the converted XSD does not, in one note for each kind.

use std::collections::{BTreeMap, HashSet};

use crate::convert::some_of;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Widened,
    UnknownPrefix,
    OtherFile,
    UncheckedReferences,
    TwoNamespaces,
    SameName,
    Undeclared,
    FurtherRoots,
    NamespaceDeclarations,
    InstanceAttributes,
    SecondId,
    Default,
    DocumentEntities,
    Entities,
    Colons,
    Empty,
}

/// The names that each gap concerns.
#[derive(Default)]
pub struct Gaps(BTreeMap<Gap, Vec<String>>);

impl Gaps {
    pub fn add(&mut self, gap: Gap, name: &str) {
        self.0.entry(gap).or_default().push(name.to_owned());
    }

    /// The gravest first.
    pub fn notes(self) -> Vec<String> {
        let note = |(gap, mut names): (Gap, Vec<String>)| {
            let mut seen = HashSet::new();
            names.retain(|name| seen.insert(name.clone()));
            format!("{}: {}", gap.words(), some_of(&names))
        };
        self.0.into_iter().map(note).collect()
    }
}

impl Gap {
    fn words(self) -> &'static str {
        match self {
            Self::Widened => {
                "XSD needs deterministic content models, and none was found for these elements, so \
                 the XSD lets some of their children come in any order and number"
            }
            Self::UnknownPrefix => {
                "the DTD gives no namespace for the prefix of these names, so the XSD accepts any \
                 name of another namespace there, unchecked (add --ns PREFIX=URI)"
            }
            Self::OtherFile => {
                "each namespace needs an XSD of its own, so this one accepts any name of the \
                 namespace in place of these, unchecked (with -o FILE, the others are written too)"
            }
            Self::UncheckedReferences => {
                "some IDs lie in what is unchecked, so these references are not followed"
            }
            Self::TwoNamespaces => {
                "these elements inherit different namespaces from different parents, and the XSD \
                 has only the one nearest to the root"
            }
            Self::SameName => {
                "these differ from another name only in a prefix for the same namespace, so the XSD \
                 has only the first declaration"
            }
            Self::Undeclared => {
                "these elements are not declared, so the XSD makes them abstract, and no document \
                 can hold them"
            }
            Self::FurtherRoots => {
                "an element that another namespace uses must be global, so the XSD also accepts \
                 these as the root"
            }
            Self::NamespaceDeclarations => {
                "XSD cannot demand, forbid or supply a namespace declaration, so a document must \
                 write those that it needs, and may use any prefix"
            }
            Self::InstanceAttributes => {
                "XSD gives these attributes its own meaning, on any element"
            }
            Self::SecondId => {
                "an element can have only one ID, so the XSD does not check that these are unique"
            }
            Self::Default => "XSD does not allow the default value of these, so it is left out",
            Self::DocumentEntities => {
                "these attributes name unparsed entities, which the document's own DOCTYPE must \
                 declare"
            }
            Self::Entities => {
                "XSD has no entities, so a document that uses these still needs its DOCTYPE"
            }
            Self::Colons => "XSD allows no colon in an ID or a reference, as the DTD does in these",
            Self::Empty => {
                "XSD cannot forbid comments and processing instructions in these EMPTY elements"
            }
        }
    }
}
