//! What the user asks of a search, and the mappings that then take part in it.

use std::fmt;

use foldhash::HashMap;

use super::Survey;
use super::mapping::{Form, Mapping, Name, Token};

/// Attributes are named as `element/@attribute`.
#[derive(Clone, Debug)]
pub struct Steering {
    /// How much coverage counts in a weight, and how much support.
    pub alpha: f64,
    pub beta: f64,
    /// A mapping with fewer words is ignored.
    pub min_size: usize,
    /// These are keys.
    pub required: Vec<String>,
    /// These are no keys.
    pub forbidden: Vec<String>,
    /// These are neither keys nor references.
    pub ignored: Vec<String>,
}

impl Default for Steering {
    fn default() -> Self {
        let (required, forbidden, ignored) = Default::default();
        Self { alpha: 1.0, beta: 1.0, min_size: 1, required, forbidden, ignored }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wish {
    Open,
    Key,
    NoKey,
    Ignored,
}

/// A survey as both methods see it.
pub(super) struct Field<'s> {
    pub survey: &'s Survey,
    pub mappings: &'s [Mapping],
    pub wishes: Vec<Wish>,
    /// The different tokens of each mapping; none if it is ignored.
    pub images: Vec<Vec<Token>>,
    /// What one shared token adds to a weight, and what one word adds.
    per_shared: f64,
    per_word: f64,
}

impl<'s> Field<'s> {
    pub fn new(survey: &'s Survey, steering: &Steering) -> Result<Self, SteeringError> {
        let (mappings, wishes) = (&survey.mappings[..], wishes(survey, steering)?);
        let mut last_holder = vec![u32::MAX; survey.token_count()];
        let mut images = vec![Vec::new(); mappings.len()];
        let mut words = 0;
        for (number, mapping) in mappings.iter().enumerate() {
            if wishes[number] != Wish::Ignored {
                let is_new = |token: &Token| {
                    let number = number as u32;
                    std::mem::replace(&mut last_holder[*token as usize], number) != number
                };
                images[number] = mapping.words.iter().map(|it| it.token).filter(is_new).collect();
                words += mapping.words.len();
            }
        }
        let tokens: usize = images.iter().map(Vec::len).sum();
        // Only the ratio of the two matters, and so no sum of weights can overflow.
        let scale = steering.alpha.max(steering.beta).max(f64::MIN_POSITIVE);
        let per_shared = steering.alpha / scale / tokens.max(1) as f64;
        let per_word = steering.beta / scale / words.max(1) as f64;
        Ok(Self { survey, mappings, wishes, images, per_shared, per_word })
    }

    /// The mappings that take part.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        let takes_part = |it: &usize| !self.images[*it].is_empty() || self.is_required(*it);
        (0..self.mappings.len()).filter(takes_part)
    }

    pub fn is_required(&self, mapping: usize) -> bool {
        self.wishes[mapping] == Wish::Key
    }

    /// α·coverage + β·support, for a mapping whose tokens are found `shared` times in others.
    pub fn weight(&self, mapping: usize, shared: usize) -> f64 {
        self.per_shared * shared as f64 + self.per_word * self.mappings[mapping].words.len() as f64
    }

    /// How many values keep a mapping from being a key: repeats, lists and blanks.
    pub fn spoilers(&self, number: usize) -> usize {
        let mapping = &self.mappings[number];
        mapping.words.len() - self.images[number].len() + mapping.lists + mapping.blanks.len()
    }

    /// Whether every element of its type has a word in it.
    pub fn is_everywhere(&self, number: usize) -> bool {
        let mapping = &self.mappings[number];
        mapping.carriers == self.survey.elements[mapping.element].count
    }
}

fn wishes(survey: &Survey, steering: &Steering) -> Result<Vec<Wish>, SteeringError> {
    let mut wishes = vec![Wish::Open; survey.mappings.len()];
    let mut keys = HashMap::default();
    let flags = [
        ("--require", &steering.required, Wish::Key),
        ("--forbid", &steering.forbidden, Wish::NoKey),
        ("--ignore", &steering.ignored, Wish::Ignored),
    ];
    for (flag, paths, wish) in flags {
        for path in paths {
            let not_found = |absence| SteeringError::NotFound { flag, path: path.clone(), absence };
            for number in find(survey, path).map_err(not_found)? {
                let mapping = &survey.mappings[number];
                if wish != Wish::Key && wishes[number] == Wish::Key {
                    return Err(SteeringError::AlsoRequired { flag, path: path.clone() });
                } else if wish != Wish::Key {
                    wishes[number] = wish;
                } else if mapping.form == Form::Plain {
                    let (first, other) = *keys.entry(mapping.element).or_insert((number, path));
                    if first != number {
                        return Err(SteeringError::TwoKeys(other.clone(), path.clone()));
                    }
                    wishes[number] = wish;
                }
            }
        }
    }
    for (wish, mapping) in wishes.iter_mut().zip(&survey.mappings) {
        if *wish != Wish::Key && mapping.words.len() < steering.min_size {
            *wish = Wish::Ignored;
        }
    }
    Ok(wishes)
}

/// The mappings that `path` names: by their labels, or else by their local names.
fn find(survey: &Survey, path: &str) -> Result<Vec<usize>, Absence> {
    let (element, attribute) = path.rsplit_once("/@").ok_or(Absence::Malformed)?;
    let by = |part: fn(&Name) -> &str| {
        let is_meant = |mapping: &Mapping| {
            part(&survey.elements[mapping.element].name) == element
                && part(&mapping.attribute) == attribute
        };
        let numbers = (0..survey.mappings.len()).filter(|it| is_meant(&survey.mappings[*it]));
        Some(numbers.collect::<Vec<_>>()).filter(|it| !it.is_empty())
    };
    by(|name| &name.label).or_else(|| by(|name| &name.local)).ok_or_else(|| {
        let (element, attribute) = (element.to_owned(), attribute.to_owned());
        match survey.element_names().any(|it| it.label == element || it.local == element) {
            true => Absence::Attribute { element, attribute },
            false => Absence::Element(element),
        }
    })
}

/// Why a [`Steering`] does not fit the documents, or contradicts itself.
#[derive(Debug)]
pub enum SteeringError {
    NotFound { flag: &'static str, path: String, absence: Absence },
    AlsoRequired { flag: &'static str, path: String },
    TwoKeys(String, String),
}

/// Why a path names no attribute.
#[derive(Debug)]
pub enum Absence {
    Malformed,
    Element(String),
    Attribute { element: String, attribute: String },
}

impl fmt::Display for SteeringError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFound { flag, path, absence } => write!(out, "{flag} {path}: {absence}"),
            Self::AlsoRequired { flag, path } => {
                write!(out, "{path} has both --require and {flag}: drop one of them")
            }
            Self::TwoKeys(first, second) => {
                write!(out, "an element has at most one key: require either {first} or {second}")
            }
        }
    }
}

impl std::error::Error for SteeringError {}

impl fmt::Display for Absence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => write!(out, "write it as element/@attribute, such as item/@id"),
            Self::Element(element) => {
                write!(out, "no document has an element `{element}`. Is it mistyped?")
            }
            Self::Attribute { element, attribute } => {
                write!(out, "no `{element}` has an attribute `{attribute}`. Is it mistyped?")
            }
        }
    }
}
