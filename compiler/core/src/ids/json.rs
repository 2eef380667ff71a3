//! What was found, as one line of JSON.

use checkxml_runtime_core::base::content::HIDDEN;
use checkxml_runtime_core::base::escape;
use checkxml_runtime_core::ids::{Attribute, Defect, DefectKind, Form, Key, Reference};
use serde_json::{Value, json};

use super::Report;

pub fn write(report: &Report<'_>) -> String {
    let found = &report.found;
    let near_keys = found.keys.iter().filter(|it| !it.attribute.is_sound());
    let near_references = found.references.iter().filter(|it| !it.attribute.is_sound());
    let near_misses = (near_keys.map(|it| near_miss(report, "id", &it.attribute, key(report, it))))
        .chain(
            near_references
                .map(|it| near_miss(report, "reference", &it.attribute, reference(report, it))),
        );
    let all = json!({
        "documents": report.files.len(),
        "ids": found.sound_keys().map(|it| key(report, it)).collect::<Value>(),
        "references": found.sound_references().map(|it| reference(report, it)).collect::<Value>(),
        "near_misses": near_misses.collect::<Value>(),
    });
    escape::json(all.to_string()) + "\n"
}

fn attribute(report: &Report<'_>, attribute: &Attribute<'_>) -> Value {
    let uri = |namespace: &str| match namespace {
        "" => None,
        _ if report.hides_values => Some(HIDDEN.to_owned()),
        _ => Some(namespace.to_owned()),
    };
    json!({
        "element": attribute.element.label,
        "attribute": attribute.name.label,
        "element_namespace": uri(&attribute.element.namespace),
        "attribute_namespace": uri(&attribute.name.namespace),
        "required": attribute.is_required,
        "values": attribute.size,
    })
}

fn key(report: &Report<'_>, key: &Key<'_>) -> Value {
    let mut entry = attribute(report, &key.attribute);
    entry["scope"] = json!(if key.is_global { "document" } else { "element" });
    entry
}

fn reference(report: &Report<'_>, reference: &Reference<'_>) -> Value {
    let mut entry = attribute(report, &reference.attribute);
    entry["multiple"] = json!(reference.is_multiple);
    entry["targets"] = report.found.targets(reference).map(|it| it.attribute.to_string()).collect();
    entry["form"] = json!(match reference.form {
        Form::Plain => "plain",
        Form::Fragment => "fragment",
        Form::Url => "url",
    });
    entry
}

fn near_miss(
    report: &Report<'_>,
    role: &str,
    attribute: &Attribute<'_>,
    mut entry: Value,
) -> Value {
    let fault = |defect: &Defect<'_>| {
        let (kind, first_line) = match defect.kind {
            DefectKind::Duplicate { first_line } => ("duplicate", Some(first_line)),
            DefectKind::NotOneWord => ("not-one-word", None),
            DefectKind::Dangling => ("dangling", None),
        };
        json!({
            "kind": kind,
            "file": report.files[defect.document],
            "line": defect.line,
            "first_line": first_line,
            "value": report.value(defect),
        })
    };
    entry["role"] = json!(role);
    entry["faults"] = attribute.defects.iter().map(fault).collect();
    entry
}
