//! What was found, as a rule file that the same documents pass. A near miss gives warnings.
//!
//! Apart from namespaces, only XML names get into the rules, and those need no escaping.

use std::collections::HashMap;

use checkxml_runtime_core::ids::{Attribute, Discovery, Form, Key, Reference};

use super::Report;
use super::prefixes::Prefixes;
use crate::syntax;

/// A longer set of paths gets a line for each.
const WIDTH: usize = 60;
/// A requirement names no more element types than this.
const NAMED: usize = 4;

const NEAR_MISS: &str =
    "// The documents break this in a few places. Mend those, and then remove WARN.\n";

struct Writer<'r> {
    found: &'r Discovery<'r>,
    prefixes: Prefixes<'r>,
    /// How often each rule id has been wanted.
    ids: HashMap<String, usize>,
    blocks: Vec<String>,
}

pub fn write(report: &Report<'_>) -> String {
    let found = &report.found;
    let keys = found.keys.iter().map(|it| it.attribute.name);
    let attributes = keys.chain(found.references.iter().map(|it| it.attribute.name));
    let prefixes = Prefixes::new(&report.survey.element_names().collect::<Vec<_>>(), attributes);
    let roots: Vec<String> = report.survey.roots().map(|it| prefixes.element(it)).collect();
    let mut head = vec!["TITLE \"Keys and references\"".to_owned()];
    head.extend(prefixes.declarations.iter().cloned());

    let mut writer = Writer { found, prefixes, ids: HashMap::new(), blocks: vec![head.join("\n")] };
    let paths = set(roots.iter().map(|root| format!("/{root}")).collect());
    let requirement = format!("The root element is {}", alternatives(&roots));
    writer.rule("", "ROOT", &requirement, vec![format!("CHECK EXISTS {paths}")]);
    writer.global_keys();
    found.keys.iter().for_each(|key| writer.key(key));
    found.references.iter().for_each(|reference| writer.reference(reference));
    let rules = writer.blocks.join("\n\n") + "\n";
    syntax::format(&rules).unwrap_or(rules)
}

impl Writer<'_> {
    /// The keys that share their values are checked together.
    fn global_keys(&mut self) {
        let global = || self.found.keys.iter().filter(|it| it.is_global).map(|it| &it.attribute);
        let all: Vec<String> = global().map(|it| self.path(it)).collect();
        let sound: Vec<String> =
            global().filter(|it| it.is_sound()).map(|it| self.path(it)).collect();
        let has_near_misses = sound.len() < all.len();
        let mut body = Vec::new();
        if !sound.is_empty() {
            body.push(format!("CHECK UNIQUE {}", set(sound)));
        }
        if has_near_misses {
            body.push(format!("CHECK UNIQUE {} OTHERWISE WARN \"This ID is taken\"", set(all)));
        }
        if !body.is_empty() {
            let comment = if has_near_misses { NEAR_MISS } else { "" };
            self.rule(comment, "UNIQUE-IDS", "No two elements have the same ID", body);
        }
    }

    fn key(&mut self, key: &Key<'_>) {
        let attribute = &key.attribute;
        let ((element, name), path) = (self.names(attribute), self.path(attribute));
        let otherwise = |message: &str| otherwise(attribute, message);
        let mut body = self.presence(attribute);
        let check = format!(
            "CHECK key MATCHES \"[^ \\t\\r\\n]+\" {}",
            otherwise(&format!("The {name} of this {element} is not one word"))
        );
        body.extend(forall(&format!("key IN #{path}#"), vec![check]));
        let requirement = match attribute.is_required {
            true => format!("Every {element} has one word in @{name} that identifies it"),
            false => format!("The @{name} of any {element} is one word that identifies it"),
        };
        if !key.is_global {
            let message = otherwise(&format!("Another {element} has this {name}"));
            body.push(format!("CHECK UNIQUE #{path}# {message}"));
        }
        self.rule(comment(attribute), &format!("KEY-{element}"), &requirement, body);
    }

    fn reference(&mut self, reference: &Reference<'_>) {
        let attribute = &reference.attribute;
        let ((element, name), path) = (self.names(attribute), self.path(attribute));
        let keys = || self.found.targets(reference).map(|it| &it.attribute);
        let targets = alternatives(&keys().map(|it| self.names(it).0).collect::<Vec<_>>());

        let word = if reference.is_multiple { "word" } else { "link" };
        let (value, filter) = match reference.form {
            Form::Plain if reference.has_blanks && !reference.is_multiple => {
                (word.to_owned(), format!(" WHERE {word} != \"\""))
            }
            Form::Plain => (word.to_owned(), String::new()),
            Form::Fragment => {
                (format!("substring({word}, 2)"), format!(" WHERE {word} MATCHES \"#.+\""))
            }
            Form::Url => (
                format!("substring({word}, 6, length({word}) - 6)"),
                format!(" WHERE {word} MATCHES \"url\\(#.+\\)\""),
            ),
        };
        let check = vec![
            format!("CHECK {value} IN {}", set(keys().map(|it| self.path(it)).collect())),
            format!("    {}", otherwise(attribute, &format!("{{{word}}} identifies no {targets}"))),
        ];
        let mut body = self.presence(attribute);
        body.extend(if reference.is_multiple {
            let words = format!("word IN split(link#normalize-space()#, \" \"){filter}");
            forall(&format!("link IN #{path}#"), forall(&words, check))
        } else {
            forall(&format!("link IN #{path}#{filter}"), check)
        });
        let each = if attribute.is_required { "every" } else { "any" };
        let requirement = format!("The @{name} of {each} {element} leads to an existing {targets}");
        self.rule(comment(attribute), &format!("REF-{element}-{name}"), &requirement, body);
    }

    fn presence(&self, attribute: &Attribute<'_>) -> Vec<String> {
        let (element, name) = self.names(attribute);
        let check =
            format!("CHECK EXISTS element#@{name}# OTHERWISE \"This {element} has no {name}\"");
        match attribute.is_required {
            true => forall(&format!("element IN #//{element}#"), vec![check]),
            false => Vec::new(),
        }
    }

    fn rule(&mut self, comment: &str, id: &str, requirement: &str, body: Vec<String>) {
        let is_plain = |it: char| it.is_alphabetic() || it.is_ascii_digit() || it == '-';
        let mut id: String = id.chars().map(|it| if is_plain(it) { it } else { '_' }).collect();
        let count = self.ids.entry(id.clone()).or_default();
        *count += 1;
        if *count > 1 {
            id += &format!(".{count}");
        }
        let lines = block(format!("RULE {id} \"{requirement}\""), body);
        self.blocks.push(format!("{comment}{}", lines.join("\n")));
    }

    fn names(&self, attribute: &Attribute<'_>) -> (String, String) {
        (self.prefixes.element(attribute.element), self.prefixes.attribute(attribute.name))
    }

    fn path(&self, attribute: &Attribute<'_>) -> String {
        let (element, name) = self.names(attribute);
        format!("//{element}/@{name}")
    }
}

fn forall(heading: &str, body: Vec<String>) -> Vec<String> {
    block(format!("FORALL {heading}"), body)
}

fn block(heading: String, body: Vec<String>) -> Vec<String> {
    let inner = body.iter().flat_map(|part| part.lines()).map(|line| format!("    {line}"));
    [heading + " {"].into_iter().chain(inner).chain(["}".to_owned()]).collect()
}

/// The nodes of all `paths`.
fn set(paths: Vec<String>) -> String {
    let is_short = paths.iter().map(String::len).sum::<usize>() <= WIDTH;
    format!("#{}#", paths.join(if is_short { " | " } else { "\n    | " }))
}

fn alternatives(names: &[String]) -> String {
    match names {
        [first, second, rest @ ..] if names.len() > NAMED => {
            format!("{first}, {second} or element of {} other types", rest.len())
        }
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}

fn otherwise(attribute: &Attribute<'_>, message: &str) -> String {
    format!("OTHERWISE {}\"{message}\"", if attribute.is_sound() { "" } else { "WARN " })
}

fn comment(attribute: &Attribute<'_>) -> &'static str {
    if attribute.is_sound() { "" } else { NEAR_MISS }
}
