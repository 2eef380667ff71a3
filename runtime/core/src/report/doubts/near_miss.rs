//! Looks for what a step or a text that matched nothing was probably meant to match.

use foldhash::{HashMap, HashSet};

use super::reach::Reach;
use crate::base::characters::trim;
use crate::base::content::{marked, quoted};
use crate::outline::Outline;
use crate::outline::watches::{Accepts, Along, Probe, Subject};
use crate::survey::{Entry, folded};

/// A name that this many steps ask for is not taken for a misspelling.
const CONVINCING: usize = 4;
/// Rules with more steps that find nothing are a list of what is forbidden where. Some of those names
/// are then bound to occur at another level.
const MOST_FRUITLESS: usize = 40;

/// What the documents have in place of what the rules ask for.
pub struct NearMiss {
    pub message: String,
    pub document: usize,
    /// Near misses with one cause are told once.
    pub cause: String,
}

pub struct Finder<'f> {
    reach: &'f Reach<'f>,
    outline: &'f Outline,
    /// Lint holds steps to a schema, so only the names that it lacks are near misses then.
    has_schema: bool,
    /// The entries that neither the rules nor a schema know of.
    strangers: Vec<usize>,
    /// Every text that the rules compare a node with.
    texts: HashSet<&'f str>,
    /// The strangers that are spelt like a name.
    lookalikes: HashMap<u32, Vec<usize>>,
}

/// A step that found nothing, although there were nodes to start from.
struct Step<'s> {
    starts: &'s [usize],
    along: Along,
    name: u32,
    namespace: &'s str,
    local: &'s str,
    /// As it is written.
    shown: String,
}

impl<'f> Finder<'f> {
    pub fn new(reach: &'f Reach<'f>, outline: &'f Outline, has_schema: bool) -> Self {
        let is_stranger = |index: &usize| match reach.guide.entries[*index].name {
            _ if reach.is_reached[*index] => false,
            Some(name) => !has_schema && !reach.asked.contains_key(&name.0),
            None => !(has_schema && reach.guide.entries[*index].is_attribute),
        };
        let strangers = (1..reach.guide.entries.len()).filter(is_stranger).collect();
        let texts = outline.watches.all.iter().flat_map(|watch| match &watch.subject {
            Subject::Texts { texts, step: None, .. } => &texts[..],
            _ => &[],
        });
        let texts = texts.map(String::as_str).collect();
        Self { reach, outline, has_schema, strangers, texts, lookalikes: HashMap::default() }
    }

    pub fn near_miss(&mut self, subject: &Subject) -> Option<NearMiss> {
        match subject {
            Subject::Step { probes, prefix, next } => {
                let reach = self.reach;
                if probes.iter().any(|it| !reach.set(*it).is_empty()) {
                    return None;
                }
                probes.iter().find_map(|it| self.of_step(*it, prefix.as_deref(), *next))
            }
            Subject::Texts { probe, texts, step: Some(step), .. } => {
                self.unquoted(*probe, texts.first()?, *step)
            }
            Subject::Texts { probe, texts, trims, .. } => self.of_texts(*probe, texts, *trims),
            _ => None,
        }
    }

    fn of_step(&mut self, probe: u32, prefix: Option<&str>, next: Option<u32>) -> Option<NearMiss> {
        let (reach, outline) = (self.reach, self.outline);
        let Probe::Step { from, along, test: Accepts::Name(name) } = reach.probes[probe as usize]
        else {
            return None;
        };
        let starts = Some(reach.set(from)).filter(|it| !it.is_empty())?;
        let (namespace, local) = &outline.names[name as usize];
        let sign = if along == Along::Attribute { "@" } else { "" };
        let shown =
            format!("{sign}{}{local}", prefix.map(|it| format!("{it}:")).unwrap_or_default());
        let step = Step { starts, along, name, namespace, local, shown };
        let (entry, instead, cause) = (self.in_other_namespace(&step))
            .or_else(|| self.of_other_kind(&step))
            .or_else(|| self.misspelt(&step))
            .or_else(|| self.subtraction(&step))
            .or_else(|| self.at_other_level(&step, next))?;
        let message = format!("`{}` matched nothing, but {instead}", step.shown);
        Some(NearMiss { message, document: self.entry(entry).document, cause })
    }

    fn entry(&self, index: usize) -> &'f Entry {
        &self.reach.guide.entries[index]
    }

    /// The entry, the words for it, and the cause.
    fn evidence(&self, step: &Step<'_>, entry: usize, advice: &str) -> (usize, String, String) {
        let path = self.reach.guide.path(entry);
        (entry, format!("there is `{path}`{advice}"), format!("{} {path}", step.name))
    }

    fn in_other_namespace(&self, step: &Step<'_>) -> Option<(usize, String, String)> {
        let mut namesakes = self
            .reach
            .called(step.local)
            .filter(|it| self.strangers.binary_search(it).is_ok())
            .peekable();
        namesakes.peek()?;
        let entry = namesakes.find(self.reach.along(step.starts, step.along))?;
        let home = |uri: &str, shown: String| match uri {
            "" => "no namespace".to_owned(),
            _ => format!("the namespace \"{shown}\""),
        };
        let found = &*self.entry(entry).namespace;
        let advice = format!(
            " in {}, where the rules ask for {}",
            home(found, marked(found)),
            home(step.namespace, step.namespace.to_owned())
        );
        let (entry, words, _) = self.evidence(step, entry, &advice);
        Some((entry, words, format!("{found} {}", step.namespace)))
    }

    /// An attribute for an element, or the other way round.
    fn of_other_kind(&self, step: &Step<'_>) -> Option<(usize, String, String)> {
        let wants_attribute = step.along == Along::Attribute;
        let is_there = |index: &usize| {
            let (entry, is_start) =
                (self.entry(*index), |it| step.starts.binary_search(&it).is_ok());
            let is_placed = match step.along {
                Along::Child | Along::Attribute => is_start(entry.parent),
                Along::Descendant => self.reach.guide.lineage(entry.parent).any(is_start),
                _ => false,
            };
            entry.is_attribute != wants_attribute && is_placed && !self.reach.is_reached[*index]
        };
        let entry =
            self.reach.called(step.local).filter(|_| self.is_unconfirmed(step)).find(is_there)?;
        let advice = if wants_attribute {
            ", an element: leave out the `@`"
        } else {
            ", an attribute: write `@` before its name"
        };
        Some(self.evidence(step, entry, advice))
    }

    /// Whether nothing shows that the author knows where the name belongs.
    fn is_unconfirmed(&self, step: &Step<'_>) -> bool {
        let Reach { found, fruitless, .. } = self.reach;
        !self.has_schema && !found.contains(&step.name) && *fruitless <= MOST_FRUITLESS
    }

    fn misspelt(&mut self, step: &Step<'_>) -> Option<(usize, String, String)> {
        let (reach, strangers) = (self.reach, &self.strangers);
        let is_real = reach.called(step.local).next().is_some();
        let is_convincing = reach.asked.get(&step.name).is_some_and(|it| *it >= CONVINCING);
        let lookalikes = self.lookalikes.entry(step.name).or_insert_with(|| {
            let is_alike =
                |index: &usize| match spelling(step.local, &reach.guide.entries[*index].local) {
                    Likeness::ButForCase => true,
                    Likeness::ButForLetters => !is_real && !is_convincing,
                    Likeness::None => false,
                };
            strangers.iter().copied().filter(is_alike).collect()
        });
        lookalikes.first()?;
        let entry = lookalikes.iter().copied().find(reach.along(step.starts, step.along))?;
        Some(self.evidence(step, entry, ": is the name mistyped?"))
    }

    /// `price-discount` is one name, where `price - discount` was meant.
    fn subtraction(&self, step: &Step<'_>) -> Option<(usize, String, String)> {
        let (first, rest) = step.local.split_once('-')?;
        let find =
            |local: &str| self.reach.called(local).find(self.reach.along(step.starts, step.along));
        let entry =
            find(first).filter(|_| matches!(step.along, Along::Child | Along::Attribute))?;
        rest.split('-')
            .all(|it| it.parse::<f64>().is_ok() || find(it).is_some())
            .then(|| self.evidence(step, entry, ": to subtract, put spaces around the `-`"))
    }

    /// A step too few before it, a start that lies too deep, or this step too many.
    fn at_other_level(
        &self,
        step: &Step<'_>,
        next: Option<u32>,
    ) -> Option<(usize, String, String)> {
        if !matches!(step.along, Along::Child | Along::Attribute) || !self.is_unconfirmed(step) {
            return None;
        }
        let (guide, is_start) =
            (self.reach.guide, |it: usize| step.starts.binary_search(&it).is_ok());
        let unreached = |name: u32| {
            let is_it = move |it: &usize| {
                self.entry(*it).name.is_some_and(|it| it.0 == name) && !self.reach.is_reached[*it]
            };
            self.reach.called(&self.outline.names[name as usize].1).filter(is_it)
        };
        let is_near = |index: &usize| {
            let entry = self.entry(*index);
            let is_beside =
                || step.starts.iter().any(|it| *it > 0 && self.entry(*it).parent == entry.parent);
            entry.is_attribute == (step.along == Along::Attribute)
                && (guide.lineage(entry.parent).take(3).any(is_start) || is_beside())
        };
        let skipped = || {
            unreached(next.filter(|it| !self.reach.found.contains(it))?)
                .find(|it| is_start(self.entry(*it).parent))
        };
        let entry = unreached(step.name).find(is_near).or_else(skipped)?;
        Some(self.evidence(step, entry, ": is a step missing, or one too many?"))
    }

    /// The values of the nodes of `probe`, each with its entry and its first document.
    fn values(&self, probe: u32) -> impl Iterator<Item = (&'f str, usize, usize)> {
        let of_entry = |index: &usize| {
            let (index, values) = (*index, self.entry(*index).values.iter());
            values.map(move |(value, document)| (&**value, index, *document))
        };
        self.reach.set(probe).iter().flat_map(of_entry)
    }

    fn of_texts(&self, probe: u32, texts: &[String], trims: bool) -> Option<NearMiss> {
        let read = |value: &'f str| if trims { trim(value) } else { value };
        let (value, entry, document, text) =
            self.values(probe).find_map(|(value, entry, document)| {
                let is_like = |text: &&String| folded(text).eq(folded(value));
                let is_unmatched =
                    |text: &&String| self.values(probe).all(|it| read(it.0) != *text);
                let candidates = texts.iter().filter(|_| !self.texts.contains(read(value)));
                Some((value, entry, document, candidates.filter(is_like).find(is_unmatched)?))
            })?;
        let path = self.reach.guide.path(entry);
        let message = format!(
            "the text \"{text}\" never matched, but `{path}` has {}, which differs only in case, spaces or quotes",
            quoted(read(value))
        );
        Some(NearMiss { message, document, cause: format!("{text} {path}") })
    }

    fn unquoted(&self, probe: u32, text: &str, step: u32) -> Option<NearMiss> {
        let (_, entry, document) =
            self.values(probe).find(|it| trim(it.0) == text && self.reach.set(step).is_empty())?;
        let path = self.reach.guide.path(entry);
        let message = format!(
            "`{text}` is read as the name of an element, and matched nothing, but it is a value of `{path}`: a text stands in quotes"
        );
        Some(NearMiss { message, document, cause: format!("{text} {path}") })
    }
}

enum Likeness {
    /// They differ in letter case, `-` or `_`.
    ButForCase,
    ButForLetters,
    None,
}

fn spelling(wanted: &str, found: &str) -> Likeness {
    if wanted.len().abs_diff(found.len()) > 3 || wanted == found {
        return Likeness::None;
    }
    let letters =
        |name: &str| -> String { folded(name).filter(|it| !"-_".contains(*it)).collect() };
    let (wanted, found) = (letters(wanted), letters(found));
    // `Line1` and `Line2` are two names.
    let digits = |name: &str| -> String { name.chars().filter(char::is_ascii_digit).collect() };
    let is_transposed = || strsim::levenshtein(&wanted, &found) == 2;
    let allowed = match wanted.len().max(found.len()) {
        _ if wanted == found => return Likeness::ButForCase,
        _ if digits(&wanted) != digits(&found) => 0,
        ..=2 => 0,
        3 => usize::from(is_transposed()),
        4..=9 => 1,
        _ => 2,
    };
    if strsim::osa_distance(&wanted, &found) <= allowed {
        Likeness::ButForLetters
    } else {
        Likeness::None
    }
}
