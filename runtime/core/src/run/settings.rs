//! Options, checked against the rules that they are for.

use std::collections::BTreeSet;

use super::{Files, PathEngine};
use crate::base::nearest::nearest;
use crate::options::{Options, OptionsError};
use crate::outline::schematron::closeness;
use crate::outline::{Outline, Parameter, ParameterKind, Phase, Site};
use crate::value::{Date, Gather, Number, Value};

/// The phase that has every rule, by Schematron's name for it.
pub const ALL_RULES: &str = "#ALL";

pub struct Settings {
    pub options: Options,
    pub files: Files,
    /// For each of the outline's rule sets.
    pub phases: Vec<String>,
    /// For each of the outline's rules, whether the phase has it and it is not skipped.
    pub active: Vec<bool>,
    /// Likewise, whether the loops around it run. For SVRL, those of a skipped rule still fire.
    pub entered: Vec<bool>,
    /// For each of the outline's parameters, the value given for it.
    pub parameters: Vec<Option<SharedValue>>,
    pub now: Option<Date>,
    /// `None` for the native engine.
    pub engine: Option<PathEngine>,
}

/// A parameter's value, or a total. Unlike a [`Value`], threads can share it.
pub enum SharedValue {
    Number(Number),
    Text(String),
    Truth(bool),
    Date(Date),
    List(Vec<SharedValue>),
}

impl Settings {
    pub fn new(
        options: Options,
        files: Files,
        outline: &Outline,
        engine: Option<PathEngine>,
    ) -> Result<Self, OptionsError> {
        let (phases, mut active) = chosen_phases(options.phase.as_deref(), outline)?;
        let in_phase = options.for_svrl.then(|| active.clone());
        options.language.iter().try_for_each(|it| demand_language(it, outline))?;
        for id in &options.skip {
            let named = outline.rules.iter().zip(&mut active).filter(|(rule, _)| rule.id == *id);
            if named.map(|(_, is_active)| *is_active = false).count() == 0 {
                return Err(unknown_rule(id, outline));
            }
        }
        let mut parameters: Vec<Option<SharedValue>> =
            outline.parameters.iter().map(|_| None).collect();
        for (name, text) in &options.parameters {
            demand("parameter", name, outline.parameters.iter().map(|it| &it.name))?;
            // Rule sets that run together may each have one of this name.
            for (declared, value) in outline.parameters.iter().zip(&mut parameters) {
                if declared.name == *name {
                    *value = Some(SharedValue::read(declared, text)?);
                }
            }
        }
        let read_time = |text: &String| {
            Date::parse(text).ok_or_else(|| {
                OptionsError(format!("{text:?} is not a time: write it like 2025-03-31T14:30:00Z"))
            })
        };
        let now = options.now.as_ref().map(read_time).transpose()?.map(Date::with_time);
        let entered = in_phase.unwrap_or_else(|| active.clone());
        Ok(Self { options, files, phases, active, entered, parameters, now, engine })
    }
}

fn demand_language(language: &str, outline: &Outline) -> Result<(), OptionsError> {
    let passages = outline.sites.iter().filter_map(Site::assertion).flat_map(|it| &it.passages);
    let known = passages.filter(|it| !it.is_property()).filter_map(|it| it.language.as_ref());
    match known.clone().any(|it| closeness(it, language).is_some()) {
        true => Ok(()),
        false => demand("language", language, known),
    }
}

fn unknown_rule(id: &str, outline: &Outline) -> OptionsError {
    let help = match nearest(id, outline.rules.iter().map(|it| it.id.as_str())) {
        Some(meant) => format!("did you mean {meant:?}?"),
        None => "give the id that its findings show".to_owned(),
    };
    OptionsError(format!("there is no rule {id:?} to skip: {help}"))
}

/// The phase of each rule set, and whether each rule runs. A rule set that has no phase of this
/// `name` runs as it would without one.
fn chosen_phases(
    name: Option<&str>,
    outline: &Outline,
) -> Result<(Vec<String>, Vec<bool>), OptionsError> {
    let mut phases = vec![ALL_RULES.to_owned(); outline.rule_sets.len()];
    let mut active = vec![true; outline.rules.len()];
    let mut choose = |is_chosen: &dyn Fn(&&Phase) -> bool| {
        let chosen = outline.phases.iter().filter(is_chosen);
        for phase in chosen.clone() {
            phases[phase.rule_set].clone_from(&phase.name);
            outline.rule_sets[phase.rule_set].iter().for_each(|rule| active[*rule] = false);
        }
        chosen.flat_map(|it| &it.rules).for_each(|rule| active[*rule] = true);
    };
    match name {
        Some(ALL_RULES) => {}
        None | Some("#DEFAULT") => choose(&|it| it.is_default),
        Some(name) => {
            demand("phase", name, outline.phases.iter().map(|it| &it.name))?;
            choose(&|it| it.is_default);
            choose(&|it| it.name == name);
        }
    }
    Ok((phases, active))
}

fn demand<'n>(
    what: &str,
    name: &str,
    known: impl Iterator<Item = &'n String>,
) -> Result<(), OptionsError> {
    let mut seen = BTreeSet::new();
    let known = Vec::from_iter(known.map(String::as_str).filter(|it| seen.insert(*it)));
    if seen.contains(name) {
        return Ok(());
    }
    let choice = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    Err(OptionsError(format!("there is no {what} {name:?}: the rules declare {choice}")))
}

impl SharedValue {
    fn read(parameter: &Parameter, text: &str) -> Result<Self, OptionsError> {
        let number = |text: &str| Number::parse(text).map(Self::Number);
        let list = |item: &dyn Fn(&str) -> Option<Self>| {
            let items = text.split(',').map(str::trim).filter(|_| !text.trim().is_empty());
            items.map(item).collect::<Option<_>>().map(Self::List)
        };
        let (given, wanted) = match parameter.kind {
            ParameterKind::Number => (number(text), "a number such as 12.5"),
            ParameterKind::Text => (Some(Self::Text(text.to_owned())), "text"),
            ParameterKind::Truth => {
                let truth = Value::from(text.to_lowercase()).written_truth();
                (truth.ok().map(Self::Truth), "TRUE or FALSE")
            }
            ParameterKind::Date => (Date::parse(text).map(Self::Date), "a date such as 2025-03-31"),
            ParameterKind::Numbers => (list(&number), "numbers with commas between them"),
            ParameterKind::Texts => (list(&|text| Some(Self::Text(text.to_owned()))), "texts"),
        };
        let name = &parameter.name;
        given.ok_or_else(|| {
            OptionsError(format!("the parameter `{name}` takes {wanted}, not {text:?}"))
        })
    }

    /// `None` unless `value` is one number, text, truth value or date.
    pub(crate) fn of(value: &Value<'_>) -> Option<Self> {
        match value {
            Value::Number(number) => Some(Self::Number(number.clone())),
            Value::Text(text) => Some(Self::Text(str::to_owned(text))),
            Value::Truth(truth) => Some(Self::Truth(*truth)),
            Value::Date(date) => Some(Self::Date(*date)),
            _ => None,
        }
    }

    pub fn value(&self) -> Value<'_> {
        match self {
            Self::Number(number) => number.clone().into(),
            Self::Text(text) => text.as_str().into(),
            Self::Truth(truth) => (*truth).into(),
            Self::Date(date) => (*date).into(),
            Self::List(items) => items.iter().map(Self::value).collect::<Gather<'_>>().list(),
        }
    }
}
