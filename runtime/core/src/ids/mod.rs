//! Finds the keys and references of documents that have no schema. A [`Survey`] takes down the
//! attributes of the documents, one of two methods gives them their roles, and [`Discovery`] says
//! what was found. docs/ids.md has the methods.

mod conflicts;
mod discovery;
mod evidence;
mod greedy;
mod hints;
mod holders;
mod mapping;
mod spelling;
mod steering;
mod survey;
mod targets;

pub use discovery::{Attribute, Defect, DefectKind, Discovery, Key, Reference};
pub use mapping::{Form, Name};
pub use steering::{Absence, Steering, SteeringError};
pub use survey::Survey;

use self::steering::Field;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Weighs the values, their overlaps and the names, and tolerates a few faults.
    #[default]
    Evidence,
    /// The heuristic of the paper on finding ID attributes.
    Greedy,
}

/// What a method decides. Each number is that of a mapping, and all lists are sorted.
struct Roles {
    keys: Vec<usize>,
    /// Each with the keys that it points to.
    references: Vec<(usize, Vec<usize>)>,
}

impl Survey {
    /// # Errors
    /// When `steering` names an attribute that no document has, or contradicts itself.
    pub fn discover(&self, steering: &Steering) -> Result<Discovery<'_>, SteeringError> {
        let field = Field::new(self, steering)?;
        let roles = match self.method {
            Method::Evidence => evidence::roles(&field),
            Method::Greedy => greedy::roles(&field),
        };
        Ok(Discovery::new(&field, &roles))
    }
}
