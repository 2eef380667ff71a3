//! The functions of paths that build nodes, open files, or tell where a file is.

use super::Form::{Call, WithFile};
use super::NodeUse::Anywhere;
use super::Yields::Fixed;
use super::function::path;
use super::{Focus, Function, Known, operation};
use crate::types::Cardinality::{self, AtMostOne, One};
use crate::types::Item;
use crate::types::Kind::{Any, List, Nodes, Text, Truth};

/// What `doc('file')` is in lenient rules, if that file cannot be read.
#[rustfmt::skip]
pub static MISSING_FILE: Function =
    path("doc", &[("a", Text)], Nodes, "the missing document {a}",
        Call(operation!(xpath::nodes::missing(a)).opening()));

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    // Building
    path("new-element", &[("a", Any), ("B", Any)], Nodes, "a new element named {a} that holds {B}",
        Call(operation!(xpath::building::element(run, a, b)).building())).yields(Fixed(Item::Node, One)),
    path("new-attribute", &[("a", Any), ("B", Any)], Nodes, "a new attribute named {a} with the value {B}",
        Call(operation!(xpath::building::attribute(run, a, b)).building())).yields(Fixed(Item::Node, One)),
    path("new-document", &[("A", Any)], Nodes, "a new document that holds {A}",
        Call(operation!(xpath::building::document(run, a)).building())).yields(Fixed(Item::Node, One)),
    path("new-comment", &[("A", Any)], Nodes, "a new comment that says {A}",
        Call(operation!(xpath::building::comment(run, a)).building())).yields(Fixed(Item::Node, One)),
    path("new-processing-instruction", &[("a", Any), ("B", Any)], Nodes, "a new processing instruction named {a} that says {B}",
        Call(operation!(xpath::building::instruction(run, a, b)).building())).yields(Fixed(Item::Node, One)),
    path("text-nodes", &[("A", Any)], Any, "{A} (with each untyped text as a node)",
        Call(operation!(xpath::building::text_nodes(run, a)).building())),
    path("copy-of", &[("A", Any)], Any, "a copy of {A}",
        Call(operation!(xpath::building::copy_of(run, a)).building())).focus(Focus::Default),
    path("shallow-copy", &[("a", Any), ("B", Any)], Any, "a copy of {a} that holds {B} in place of its own content",
        Call(operation!(xpath::building::shallow_copy(run, a, b)).building())),
    path("qualified-name", &[("a", Any), ("B", Any)], Any, "{a} read as a qualified name with the prefixes and namespaces {B}",
        Call(operation!(xpath::building::qualified(a, b)))).yields(Fixed(Item::Other, One)),
    // Files whose names are worked out
    path("doc", &[("a", Any)], Nodes, "the document in the file {a}",
        WithFile(operation!(xpath::files::doc(run, a, rules)).opening())).yields(Fixed(Item::Node, AtMostOne)).known(Known::OpensDocument),
    path("document", &[("A", Any)], Nodes, "the documents in the files {A}",
        WithFile(operation!(xpath::files::document(run, a, rules)).opening())).known(Known::OpensDocument),
    path("document", &[("A", Any), ("B", Any)], Nodes, "the documents in the files {A}, counted from the file of {B}",
        WithFile(operation!(xpath::files::document_from(run, a, b, rules)).opening())),
    path("doc-available", &[("a", Any)], Truth, "the file {a} holds a well-formed document",
        WithFile(operation!(xpath::files::doc_available(run, a, rules) -> bool).opening())).known(Known::OpensDocument),
    path("unparsed-text", &[("a", Any)], Text, "the text in the file {a}",
        WithFile(operation!(xpath::files::unparsed_text(run, a, rules)).costly())).known(Known::OpensText),
    path("unparsed-text", &[("a", Any), ("b", Any)], Text, "the text in the file {a}, in the encoding {b}",
        WithFile(operation!(xpath::files::unparsed_text_in(run, a, b, rules)).costly())).known(Known::OpensText),
    path("unparsed-text-lines", &[("a", Any)], List(&Text), "the lines of the file {a}",
        WithFile(operation!(xpath::files::unparsed_lines(run, a, rules)).costly())).yields(Fixed(Item::Text, Cardinality::Any)).known(Known::OpensText),
    path("unparsed-text-lines", &[("a", Any), ("b", Any)], List(&Text), "the lines of the file {a}, in the encoding {b}",
        WithFile(operation!(xpath::files::unparsed_lines_in(run, a, b, rules)).costly())).yields(Fixed(Item::Text, Cardinality::Any)).known(Known::OpensText),
    path("unparsed-text-available", &[("a", Any)], Truth, "the file {a} holds text",
        WithFile(operation!(xpath::files::text_available(run, a, rules) -> bool).costly())).known(Known::OpensText),
    path("unparsed-text-available", &[("a", Any), ("b", Any)], Truth, "the file {a} holds text in the encoding {b}",
        WithFile(operation!(xpath::files::text_available_in(run, a, b, rules) -> bool).costly())).known(Known::OpensText),
    // Addresses
    path("base-uri", &[("a", Any)], Text, "the address that names in {a} are relative to",
        WithFile(operation!(xpath::files::base_uri(run, a, rules)).nodes(Anywhere))).focus(Focus::Default),
    path("document-uri", &[("a", Any)], Text, "the address of the file of {a}",
        WithFile(operation!(xpath::files::document_uri(run, a, rules)).nodes(Anywhere))).focus(Focus::Default),
    path("static-base-uri", &[], Text, "the address of the rule file",
        WithFile(operation!(xpath::files::static_base_uri(run, rules)))).known(Known::ResolveUri),
    path("resolve-uri", &[("a", Any)], Text, "the web address {a} resolved against that of the rule file",
        WithFile(operation!(xpath::files::resolve_uri(run, a, rules)))).known(Known::ResolveUri),
];
