//! The functions that only a built-in library can call, for what the language cannot say. Each
//! name starts with `_`. The analysis puts a few more into the XPath of an XSD.

use super::Form::Call;
use super::function::function;
use super::{Function, NodeUse, operation};
use crate::types::Kind::{Any, List, Nodes, Number, Text, Truth};

/// Each library that has such functions.
static PRIVATE: &[(&str, &[Function])] = &[("dtd", &DTD), ("ids", &IDS)];

/// What a file can call besides the public functions, if it is the built-in `library`.
pub fn private_functions(library: Option<&str>) -> &'static [Function] {
    PRIVATE.iter().find(|(name, _)| Some(*name) == library).map_or(&[], |(_, functions)| functions)
}

#[rustfmt::skip]
pub static TYPED_VALUES: Function = function("_typedValues", &[("A", Any)], Any, "the values of {A}",
    Call(operation!(xpath::typed::values(run, a))));

#[rustfmt::skip]
pub static NO_DOCUMENT: Function = function("_noDocument", &[], Nodes, "the document",
    Call(operation!(xpath::typed::no_document())));

#[rustfmt::skip]
pub static NO_FOCUS: Function = function("_noFocus", &[], Any, "the item in focus",
    Call(operation!(xpath::typed::no_focus())));

#[rustfmt::skip]
static DTD: [Function; 6] = [
    function("_complexityOf", &[("name", Text)], Number, "the complexity of the element named by {name}",
        Call(operation!(library::dtd::complexity_of(run, a)).nodes(NodeUse::Anywhere))),
    function("_elements", &[], Number, "the number of the DTD's elements and nested groups",
        Call(operation!(library::dtd::elements(run)).nodes(NodeUse::Anywhere))),
    function("_alternatives", &[], Number, "the number of the DTD's alternatives",
        Call(operation!(library::dtd::alternatives(run)).nodes(NodeUse::Anywhere))),
    function("_decorations", &[], Number, "the number of the DTD's decorations",
        Call(operation!(library::dtd::decorations(run)).nodes(NodeUse::Anywhere))),
    function("_cycles", &[], Number, "the number of the DTD's cycles",
        Call(operation!(library::dtd::cycles(run)).nodes(NodeUse::Anywhere))),
    function("_satisfiable", &[], Truth, "some document satisfies the DTD",
        Call(operation!(library::dtd::satisfiable(run) -> bool).nodes(NodeUse::Anywhere))),
];

#[rustfmt::skip]
static IDS: [Function; 4] = [
    function("_keys", &[], List(&Text), "the attributes that are keys",
        Call(operation!(library::ids::keys(run)).nodes(NodeUse::Anywhere))),
    function("_references", &[], List(&Text), "the attributes that are references",
        Call(operation!(library::ids::references(run)).nodes(NodeUse::Anywhere))),
    function("_duplicates", &[], Nodes, "the attributes that spoil a key",
        Call(operation!(library::ids::duplicates(run)).nodes(NodeUse::Anywhere))),
    function("_dangling", &[], Nodes, "the attributes that spoil a reference",
        Call(operation!(library::ids::dangling(run)).nodes(NodeUse::Anywhere))),
];
