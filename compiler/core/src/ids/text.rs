//! What was found, for a person to read.

use checkxml_runtime_core::base::content::clipped;
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::ids::{Attribute, Defect, DefectKind, Form, Key, Reference};

use super::Report;
use crate::diagnostic::counted;

/// How many defects of one near miss are listed.
const LISTED: usize = 20;
/// A longer name does not widen its column.
const WIDEST: usize = 40;

pub fn write(report: &Report<'_>) -> String {
    if let Some(why) = report.why_empty() {
        return format!("Nothing was found: {why}.\n");
    }
    let found = &report.found;
    let keys: Vec<_> = found.sound_keys().map(|it| (&it.attribute, key_facts(it))).collect();
    let references =
        found.sound_references().map(|it| (&it.attribute, reference_facts(report, it)));
    let references: Vec<_> = references.collect();

    let near_keys = found.keys.iter().map(|it| (&it.attribute, "a key".to_owned()));
    let near_references = (found.references.iter())
        .map(|it| (&it.attribute, format!("a reference to {}", targets(report, it))));
    let misses = near_keys.chain(near_references).filter(|(attribute, _)| !attribute.is_sound());
    let misses: Vec<_> = misses.map(|(it, role)| near_miss(report, it, &role)).collect();

    let summary = format!(
        "{}: {}, {}, {} near miss{}\n",
        counted(report.files.len(), "document"),
        counted(keys.len(), "key"),
        counted(references.len(), "reference"),
        misses.len(),
        if misses.len() == 1 { "" } else { "es" }
    );
    section("Keys", &table(&keys))
        + &section("References", &table(&references))
        + &section("Near misses", &misses.concat())
        + &summary
}

fn section(heading: &str, lines: &[String]) -> String {
    let lines: String = lines.iter().map(|line| format!("  {}\n", terminal(line))).collect();
    if lines.is_empty() { lines } else { format!("{heading}\n{lines}\n") }
}

fn table(rows: &[(&Attribute<'_>, String)]) -> Vec<String> {
    let widths = rows.iter().map(|(attribute, _)| attribute.to_string().chars().count());
    let width = widths.filter(|width| *width <= WIDEST).max().unwrap_or(0);
    rows.iter()
        .map(|(attribute, facts)| format!("{:width$}  {facts}", attribute.to_string()))
        .collect()
}

fn facts(attribute: &Attribute<'_>) -> String {
    let presence = if attribute.is_required { "required" } else { "optional" };
    format!("{}, {presence}", counted(attribute.size, "value"))
}

fn key_facts(key: &Key<'_>) -> String {
    facts(&key.attribute) + if key.is_global { "" } else { ", unique within its element type" }
}

fn reference_facts(report: &Report<'_>, reference: &Reference<'_>) -> String {
    let list = if reference.is_multiple { ", a list" } else { "" };
    let (before, after) = reference.form.affixes();
    let form = match reference.form {
        Form::Plain => String::new(),
        _ => format!(", written {before}…{after}"),
    };
    format!("to {} ({}{list}{form})", targets(report, reference), facts(&reference.attribute))
}

fn targets(report: &Report<'_>, reference: &Reference<'_>) -> String {
    let targets = report.found.targets(reference).map(|key| key.attribute.to_string());
    targets.collect::<Vec<_>>().join(" or ")
}

fn near_miss(report: &Report<'_>, attribute: &Attribute<'_>, role: &str) -> Vec<String> {
    let nouns = ["duplicate", "blank or divided value", "dangling value"];
    let count = |noun: &str| attribute.defects.iter().filter(|it| noun_of(it) == noun).count();
    let counts = nouns.iter().filter(|noun| count(noun) > 0).map(|noun| counted(count(noun), noun));
    let counts = counts.collect::<Vec<_>>().join(" and ");
    let mut lines = vec![format!("{attribute} is {role} but for {counts}")];
    for defect in attribute.defects.iter().take(LISTED) {
        let (file, value) = (&report.files[defect.document], clipped(report.value(defect), 80));
        let fault = match defect.kind {
            DefectKind::Duplicate { first_line } => {
                format!("\"{value}\" is also on line {first_line}")
            }
            DefectKind::NotOneWord if defect.value.is_empty() => "the value is blank".to_owned(),
            DefectKind::NotOneWord => format!("\"{value} …\" is more than one word"),
            DefectKind::Dangling => format!("\"{value}\" leads nowhere"),
        };
        lines.push(format!("  {file}:{}: {fault}", defect.line));
    }
    if attribute.defects.len() > LISTED {
        lines.push(format!(
            "  and {} more, which --format json lists",
            attribute.defects.len() - LISTED
        ));
    }
    lines
}

fn noun_of(defect: &Defect<'_>) -> &'static str {
    match defect.kind {
        DefectKind::Duplicate { .. } => "duplicate",
        DefectKind::NotOneWord => "blank or divided value",
        DefectKind::Dangling => "dangling value",
    }
}
