//! The functions of XPath 3.1 and XSLT that read and write formats, or ask where the rules run.

use super::Form::{Call, WithFile};
use super::Yields::Fixed;
use super::function::path;
use super::{Focus, Function, Known, NodeUse, operation};
use crate::types::Cardinality::{self, AtMostOne, One};
use crate::types::Item;
use crate::types::Kind::{Any, Date, List, Nodes, Text, Truth};

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    // JSON
    path("parse-json", &[("a", Any)], Any, "{a} read as JSON",
        Call(operation!(xpath::three::json::parse_json(run, a)).costly())).items(),
    path("parse-json", &[("a", Any), ("b", Any)], Any, "{a} read as JSON with the options {b}",
        Call(operation!(xpath::three::json::parse_json_with(run, a, b)).costly())).items(),
    path("json-doc", &[("a", Any)], Any, "the JSON in the file {a}",
        WithFile(operation!(xpath::three::json::json_doc(run, a, rules)).costly())).items().known(Known::OpensText),
    path("json-doc", &[("a", Any), ("b", Any)], Any, "the JSON in the file {a}, read with the options {b}",
        WithFile(operation!(xpath::three::json::json_doc_with(run, a, b, rules)).costly())).items().known(Known::OpensText),
    path("json-to-xml", &[("a", Any)], Nodes, "the XML that stands for the JSON {a}",
        Call(operation!(xpath::three::json::json_to_xml(run, a)).building())).yields(Fixed(Item::Node, AtMostOne)),
    path("json-to-xml", &[("a", Any), ("b", Any)], Nodes, "the XML that stands for the JSON {a}, read with the options {b}",
        Call(operation!(xpath::three::json::json_to_xml_with(run, a, b)).building())).yields(Fixed(Item::Node, AtMostOne)),
    path("xml-to-json", &[("a", Any)], Text, "the JSON that {a} stands for",
        Call(operation!(xpath::three::json_writing::xml_to_json(a)).costly())),
    path("xml-to-json", &[("a", Any), ("b", Any)], Text, "the JSON that {a} stands for, written with the options {b}",
        Call(operation!(xpath::three::json_writing::xml_to_json_with(a, b)).costly())).items(),
    // XML
    path("parse-xml", &[("a", Any)], Nodes, "{a} read as an XML document",
        Call(operation!(xpath::three::trees::parse_xml(run, a)).building())).yields(Fixed(Item::Node, AtMostOne)),
    path("parse-xml-fragment", &[("a", Any)], Nodes, "{a} read as a piece of XML",
        Call(operation!(xpath::three::trees::parse_xml_fragment(run, a)).building())).yields(Fixed(Item::Node, AtMostOne)),
    path("serialize", &[("A", Any)], Text, "{A} written as XML",
        Call(operation!(xpath::three::serializing::serialize(a)).costly())).one().items(),
    path("serialize", &[("A", Any), ("b", Any)], Text, "{A} written out with the options {b}",
        Call(operation!(xpath::three::serializing::serialize_with(a, b)).costly())).one().items(),
    path("analyze-string", &[("a", Any), ("b", Any)], Nodes, "{a} marked up with the matches of the pattern {b}",
        Call(operation!(xpath::three::patterns::analyze_string(run, a, b)).building().with_regex())).yields(Fixed(Item::Node, One)),
    path("analyze-string", &[("a", Any), ("b", Any), ("c", Any)], Nodes, "{a} marked up with the matches of the pattern {b} with the flags {c}",
        Call(operation!(xpath::three::patterns::analyze_string_with(run, a, b, c)).building().with_regex())).yields(Fixed(Item::Node, One)),
    // Numbers and dates
    path("format-integer", &[("a", Any), ("b", Any)], Text, "the whole number {a} written in the format {b}",
        Call(operation!(xpath::two::integer_pictures::format_integer(a, b)))).one(),
    path("format-integer", &[("a", Any), ("b", Any), ("c", Any)], Text, "the whole number {a} written in the format {b} for the language {c}",
        Call(operation!(xpath::two::integer_pictures::format_integer_in(a, b, c)))).one(),
    path("format-number", &[("a", Any), ("b", Any), ("c", Any)], Text, "the number {a} written in the format {b} with the signs named {c}",
        Call(operation!(xpath::two::number_pictures::format_number_with(dialect, a, b, c)))).one(),
    path("parse-ietf-date", &[("a", Any)], Date, "{a} read as the date and time in a mail header",
        Call(operation!(xpath::three::dates::parse_ietf_date(a)))),
    path("random-number-generator", &[], Any, "a source of numbers that look random",
        Call(operation!(xpath::three::random::unseeded()))).one().items(),
    path("random-number-generator", &[("a", Any)], Any, "a source of numbers that look random, started from {a}",
        Call(operation!(xpath::three::random::generator(a)))).one().items(),
    // Where the rules run
    path("default-language", &[], Any, "the code for English",
        Call(operation!(xpath::two::environment::default_language()))).yields(Fixed(Item::Text, One)).in_xpath(),
    path("environment-variable", &[("a", Any)], Text, "the environment variable {a} (which is never set)",
        Call(operation!(xpath::two::environment::environment_variable(a)))),
    path("available-environment-variables", &[], List(&Text), "the environment variables (of which there are none)",
        Call(operation!(xpath::two::environment::available_environment_variables()))).yields(Fixed(Item::Text, Cardinality::Any)),
    path("system-property", &[("a", Text)], Text, "what checkxml answers for the XSLT property {a}",
        Call(operation!(xpath::two::environment::system_property(dialect, a)))).one().in_xpath(),
    path("element-available", &[("a", Text)], Truth, "{a} names an XSLT instruction that can be used",
        Call(operation!(xpath::two::environment::element_available(a) -> bool))),
    path("unparsed-entity-uri", &[("a", Text)], Text, "the file that the DTD of {it} names for the entity {a}",
        Call(operation!(xpath::two::environment::unparsed_entity_uri(a, b)).nodes(NodeUse::Anywhere))).one().focus(Focus::Appended),
];
