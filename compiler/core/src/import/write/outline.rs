//! What reports need to know of a schema, and the rules do not say.

use checkxml_runtime_core::outline::schematron::{self as outline, Element};

use super::phases::RuleIds;
use super::spelling::one_line;
use crate::import::model::{Assertion, Pattern, Rule, Schema};

/// The driver knows its rule set.
pub fn schema(schema: &Schema, ids: &RuleIds) -> outline::Schema {
    let pattern = |(pattern, phases): (&Pattern, &Vec<usize>)| outline::Pattern {
        labels: pattern.labels.clone(),
        title: pattern.title.as_deref().map(one_line),
        phases: phases.iter().map(|it| schema.phases[*it].id.text.clone()).collect(),
    };
    outline::Schema {
        rule_set: 0,
        title: schema.title.as_deref().map(one_line),
        version: schema.version.clone(),
        paragraphs: schema.remarks.iter().map(|it| one_line(it)).collect(),
        prefixes: schema.prefixes.iter().map(|(it, uri)| (it.text.clone(), uri.clone())).collect(),
        patterns: schema.patterns.iter().zip(&ids.phases).map(pattern).collect(),
    }
}

/// `pattern` is the number of its pattern. The driver knows that of its schema.
pub fn rule(rule: &Rule, pattern: usize) -> Element {
    let (context, labels) = (rule.context.text.clone(), rule.labels.clone());
    Element::Rule(outline::Rule { pattern: (0, pattern), context, labels })
}

pub fn assertion(assertion: &Assertion) -> Element {
    Element::Assertion(outline::Assertion {
        is_report: assertion.is_report,
        test: assertion.test.text.clone(),
        labels: assertion.labels.clone(),
        see: assertion.see.clone(),
        passages: assertion.passages.iter().map(|(it, _)| it.clone()).collect(),
    })
}
