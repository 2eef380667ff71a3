//! Doubts: the run's evidence that a rule may not check what its author meant. They change no verdict.

mod near_miss;
mod reach;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::near_miss::Finder;
use self::reach::Reach;
use super::Report;
use crate::base::{Severity, content, counted, grouped};
use crate::options::Options;
use crate::outline::watches::{DoubtKind, Subject};
use crate::outline::{Outline, SiteKind};
use crate::survey::Survey;

/// More notes than this are summed up in one.
const MOST_NOTES: usize = 3;

#[derive(Clone, Debug)]
pub struct Doubt {
    pub kind: DoubtKind,
    pub message: String,
    pub rule_file: String,
    pub rule_line: usize,
    /// The number and the name of the document that gave the evidence. `None` for a note, which is
    /// about all the documents.
    pub document: Option<(usize, Arc<str>)>,
}

impl Doubt {
    pub fn severity(&self) -> Severity {
        if self.kind == DoubtKind::NeverReached { Severity::Note } else { Severity::Warning }
    }

    /// As in `warning[near-miss]`.
    pub fn label(&self) -> String {
        match self.severity() {
            Severity::Warning => format!("warning[{}]", self.kind.as_str()),
            other => other.as_str().to_owned(),
        }
    }

    /// The message with its places. A note's own words have them.
    pub fn sentence(&self) -> String {
        match &self.document {
            Some((_, file)) => {
                format!("{}:{}: in {file}, {}", self.rule_file, self.rule_line, self.message)
            }
            None => self.message.clone(),
        }
    }
}

/// Draws the doubts of a run from the reports of its documents.
pub struct Doubts<'a> {
    outline: &'a Outline,
    /// `None` if the run looks for no near misses.
    survey: Option<Arc<Survey>>,
    has_schema: bool,
    hides_values: bool,
    /// The watches that count in this run, and those of them that are about whole files.
    in_force: Vec<usize>,
    contexts: Vec<usize>,
    /// The watches that have had their doubt, and the causes of the near misses.
    told: HashSet<usize>,
    causes: HashSet<String>,
    /// The documents that added to the guide, and whether any did since near misses were looked for.
    witnesses: HashMap<usize, Arc<str>>,
    has_news: bool,
    /// For each site: whether it ever held, and whether it ever failed.
    seen: Vec<(bool, bool)>,
    /// For each rule, whether a check of it was reached. Empty until the rules have run.
    reached: Vec<bool>,
}

impl<'a> Doubts<'a> {
    pub fn new(outline: &'a Outline, active: &[bool], options: &Options, has_schema: bool) -> Self {
        let flags = outline.watches.in_force(active);
        let in_force: Vec<usize> = (0..flags.len()).filter(|it| flags[*it]).collect();
        let is_contexts =
            |it: &usize| matches!(outline.watches.all[*it].subject, Subject::Contexts { .. });
        Self {
            outline,
            survey: options.survey.clone(),
            has_schema,
            hides_values: options.hide_values,
            contexts: in_force.iter().copied().filter(is_contexts).collect(),
            in_force,
            told: HashSet::default(),
            causes: HashSet::default(),
            witnesses: HashMap::default(),
            has_news: false,
            seen: vec![(false, false); outline.sites.len()],
            reached: Vec::new(),
        }
    }

    /// Takes in a document's report, and gives the doubts that it raises by itself.
    pub fn add(&mut self, number: usize, file: &str, report: &Report) -> Vec<Doubt> {
        let Report { held, failed, observed, .. } = report;
        for (seen, (held, failed)) in self.seen.iter_mut().zip(held.iter().zip(failed)) {
            *seen = (seen.0 | held, seen.1 | failed);
        }
        self.reached.resize(self.reached.len().max(observed.reached.len()), false);
        self.reached.iter_mut().zip(&observed.reached).for_each(|(all, own)| *all |= own);
        if let Some((survey, guide)) = self.survey.as_ref().zip(observed.guide.as_ref()) {
            survey.add(guide, number);
            self.witnesses.insert(number, file.into());
            self.has_news = true;
        }

        let (watches, mut doubts) = (&self.outline.watches.all, Vec::new());
        let witness = || Some((number, Arc::from(file)));
        for (watch, count) in &observed.first_only {
            if let Subject::FirstOnly { path } = &watches[*watch].subject
                && self.told.insert(*watch)
            {
                let message = format!(
                    "`{path}` gave {}, and only the first was read",
                    counted(grouped(*count), "node")
                );
                doubts.extend(self.doubt(*watch, message, witness()));
            }
        }
        for watch in self.contexts.iter().filter(|_| !held.is_empty()) {
            let Subject::Contexts { sites } = &watches[*watch].subject else { continue };
            let is_unmatched =
                |site: usize| failed[site] && self.outline.sites[site].kind == SiteKind::Forall;
            let did_something = |site: usize| held[site] || (failed[site] && !is_unmatched(site));
            if sites.clone().any(is_unmatched) && !sites.clone().any(did_something) {
                let message = "no context of these rules matched anything, so they checked nothing: is this the wrong document, or another namespace?";
                doubts.extend(self.doubt(*watch, message.to_owned(), witness()));
                self.told.insert(*watch);
            }
        }
        doubts
    }

    /// `None` if a comment allows it.
    fn doubt(
        &self,
        watch: usize,
        message: String,
        document: Option<(usize, Arc<str>)>,
    ) -> Option<Doubt> {
        let watch = &self.outline.watches.all[watch];
        let (file, rule_line) = watch.place?;
        let (kind, rule_file) = (watch.subject.kind(), self.outline.files[file].clone());
        let mut message = content::resolved(&message, self.hides_values);
        if let Some(rule) = self.outline.watches.scopes[watch.scope as usize].rule
            && !matches!(watch.subject, Subject::Rule { .. })
        {
            message += &format!(" (RULE {})", self.outline.rules[rule].id);
        }
        Some(Doubt { kind, message, rule_file, rule_line, document })
    }

    /// The near misses that the documents so far show, and that have not been told.
    pub fn near_misses(&mut self) -> Vec<Doubt> {
        let Some(survey) = self.survey.clone().filter(|_| std::mem::take(&mut self.has_news))
        else {
            return Vec::new();
        };
        let (guide, outline, watches) = (survey.guide(), self.outline, &self.outline.watches);
        if guide.is_partial {
            return Vec::new();
        }
        let in_force = self.in_force.iter().map(|it| &watches.all[*it]);
        let reach = Reach::new(&guide, &watches.probes, &outline.names, in_force);
        let (mut finder, mut doubts) = (Finder::new(&reach, outline, self.has_schema), Vec::new());
        for watch in self.in_force.iter().copied().filter(|it| watches.all[*it].place.is_some()) {
            let Some(miss) = finder.near_miss(&watches.all[watch].subject) else { continue };
            if self.told.insert(watch) && self.causes.insert(miss.cause) {
                let witness =
                    self.witnesses.get(&miss.document).map(|it| (miss.document, it.clone()));
                doubts.extend(self.doubt(watch, miss.message, witness));
            }
        }
        doubts
    }

    /// What never ran in any document, unless a warning on its line or in its rule explains that.
    pub fn notes(&self) -> Vec<Doubt> {
        let (outline, is_empty) = (self.outline, |site: &usize| self.seen[*site] == (false, true));
        let mut needs_no_note = HashSet::default();
        needs_no_note
            .extend(outline.rules.iter().zip(&self.reached).filter(|it| *it.1).map(|it| &it.0.id));
        let rule_of =
            |watch: &usize| outline.watches.scopes[outline.watches.all[*watch].scope as usize].rule;
        needs_no_note.extend(self.told.iter().filter_map(rule_of).map(|it| &outline.rules[it].id));
        let note = |watch: &usize| {
            let message = match &outline.watches.all[*watch].subject {
                Subject::Loop { site: index, is_context } if is_empty(index) => {
                    let site = &outline.sites[*index];
                    let (file, line, text) = (&outline.files[site.file], site.line, &site.text);
                    let what = if site.kind == SiteKind::Keys { "CHECK UNIQUE" } else { "FORALL" };
                    // The author of a Schematron schema has never seen the loop.
                    match is_context {
                        true => {
                            format!("the context at {file}:{line} matched nothing in any document")
                        }
                        false => format!(
                            "the {what} at {file}:{line} matched nothing in any document: {text}"
                        ),
                    }
                }
                Subject::Rule { rule, loops }
                    if !self.reached.is_empty() && !loops.iter().any(is_empty) =>
                {
                    let id =
                        Some(&outline.rules[*rule].id).filter(|it| !needs_no_note.contains(it))?;
                    format!("no check of the rule {id} was reached in any document")
                }
                _ => return None,
            };
            self.doubt(*watch, message, None)
        };
        let place = |watch: &usize| outline.watches.all[*watch].place;
        let explained: HashSet<_> = self.told.iter().map(place).collect();
        let unexplained = self.in_force.iter().filter(|it| !explained.contains(&place(it)));
        let mut notes: Vec<Doubt> = unexplained.filter_map(note).collect();
        if notes.len() > MOST_NOTES {
            let places: Vec<String> = notes[..MOST_NOTES]
                .iter()
                .map(|it| format!("{}:{}", it.rule_file, it.rule_line))
                .collect();
            notes[0].message = format!(
                "{} loops, contexts or rules met nothing to check in any document, at {} and elsewhere",
                grouped(notes.len()),
                places.join(", ")
            );
            notes.truncate(1);
        }
        notes
    }
}
