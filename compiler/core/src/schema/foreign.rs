//! Recognises the schema and rule languages that checkxml does not run, so that an error can name them.

use checkxml_runtime_core::document::language::root_namespace;

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// What a file is, and what to do instead.
type Description = (&'static str, &'static str);

const DISPATCHING: &str = "name the schemas that it lists: one as the rules, and each other one with \
    --with. Each then sees the whole document";
const CONVERTING: &str = "convert it to XSD or RELAX NG";

/// By how the namespace of the root element starts.
const NAMESPACES: [(&str, Description); 13] = [
    ("http://purl.oclc.org/dsdl/nvdl/", ("an NVDL script", DISPATCHING)),
    ("http://www.thaiopensource.com/validate/nrl", ("an NRL script", DISPATCHING)),
    ("http://www.w3.org/1999/XSL/Transform", STYLESHEET),
    ("http://www.w3.org/2000/10/XMLSchema", DRAFT_XSD),
    ("http://www.w3.org/1999/XMLSchema", DRAFT_XSD),
    ("urn:schemas-microsoft-com:xml-data", ("an XDR schema", CONVERTING)),
    ("http://www.xml.gr.jp/xmlns/relax", ("a RELAX Core or RELAX Namespace schema", CONVERTING)),
    ("http://www.thaiopensource.com/trex", ("a TREX schema", CONVERTING)),
    ("http://www.oasis-open.org/committees/cam", ("a CAM template", CONVERTING)),
    ("http://schemas.xmlsoap.org/wsdl/", WSDL),
    ("http://www.w3.org/ns/wsdl", WSDL),
    (
        "http://www.w3.org/ns/xproc",
        ("an XProc pipeline", "name the schemas that its steps validate with"),
    ),
    (
        "http://docs.oasis-open.org/codelist/ns/ContextValueAssociation/",
        ("a CVA file", "name the Schematron schema that is generated from it"),
    ),
];
const STYLESHEET: Description = (
    "an XSLT stylesheet",
    "if it was compiled from Schematron, name the .sch file that it was made from",
);
const DRAFT_XSD: Description = (
    "a schema for a draft of XSD",
    "bring it up to XSD 1.0, whose namespace is http://www.w3.org/2001/XMLSchema",
);
const WSDL: Description = (
    "a WSDL description",
    "name the XSD that its `types` import, or save that part as an .xsd file",
);
const ODD: Description =
    ("a TEI ODD customisation", "name the RELAX NG or Schematron schema that is generated from it");
const JSON_SCHEMA: Description =
    ("a JSON Schema", "checkxml validates XML: name an XSD, RELAX NG, DTD or Schematron schema");

/// The error for the file `name`, if its `text` is in such a language.
pub fn error(name: &str, text: &str, span: Option<Span>) -> Option<Diagnostic> {
    let (language, help) = match root_namespace(text).as_deref() {
        Some("http://www.tei-c.org/ns/1.0") if text.contains("<schemaSpec") => ODD,
        Some(namespace) => NAMESPACES.iter().find(|it| namespace.starts_with(it.0))?.1,
        None if text.trim_start().starts_with('{') && text.contains("json-schema.org") => {
            JSON_SCHEMA
        }
        None => return None,
    };
    let message = format!("`{name}` is {language}, which checkxml does not run");
    Some(Diagnostic::error(span, message).help(help))
}
