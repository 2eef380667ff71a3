//! The TextMate grammar and the language server know every keyword that the parser does.

use std::collections::BTreeSet;
use std::fs;

use checkxml_core::syntax::is_keyword;
use regex::Regex;
use serde_json::Value;

use super::client::Editor;
use crate::fixture::workspace;

fn keywords() -> BTreeSet<String> {
    let grammar =
        fs::read_to_string(workspace().join("compiler/core/src/syntax/chk.pest")).unwrap();
    let reserved = grammar.split_once("\nreserved").unwrap().1.split('"');
    // These two are keywords only in their places.
    reserved
        .filter(|it| is_keyword(it))
        .chain(["AT", "XPATH"])
        .map(str::to_ascii_uppercase)
        .collect()
}

fn extension_file(name: &Value) -> Value {
    let path = workspace().join("docs/editors/vscode").join(name.as_str().unwrap());
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// The patterns that give a whole match a scope.
fn patterns(value: &Value) -> Vec<&str> {
    let inner: Vec<&Value> = match value {
        Value::Array(items) => items.iter().collect(),
        Value::Object(fields) => fields.values().collect(),
        _ => Vec::new(),
    };
    let own = [("match", "name"), ("begin", "beginCaptures")].into_iter();
    let own = own.filter_map(|(pattern, scope)| value.get(scope).and(value[pattern].as_str()));
    own.chain(inner.into_iter().flat_map(patterns)).collect()
}

#[test]
fn the_extension_colours_exactly_the_keywords() {
    let contributes = &extension_file(&"package.json".into())["contributes"];
    let configuration = extension_file(&contributes["languages"][0]["configuration"]);
    assert_eq!(configuration["comments"]["lineComment"], "//");
    let grammar = extension_file(&contributes["grammars"][0]["path"]);
    assert_eq!(grammar["scopeName"], contributes["grammars"][0]["scopeName"]);

    let (all, word) = (patterns(&grammar).join(" "), Regex::new("[A-Z]{2,}").unwrap());
    let coloured: BTreeSet<String> = word.find_iter(&all).map(|it| it.as_str().into()).collect();
    assert_eq!(coloured, keywords());
}

#[test]
fn the_server_offers_exactly_the_keywords() {
    let offers = Editor::new().ask_at("completion", "‸");
    let offers = offers.as_array().unwrap().iter().filter(|it| it["kind"] == 14);
    let offered: BTreeSet<String> = offers.map(|it| it["label"].as_str().unwrap().into()).collect();
    assert_eq!(offered, keywords());
}
