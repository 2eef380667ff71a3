//! The declarations that serve for the namespaces `xml`, `xsi` and XLink 1.1, when an import of one
//! leads to no file. They have the names that the W3C's own schemas give to other schemas.

use super::{XSD, XSI};
use crate::schema::Source;

pub const XLINK: &str = "http://www.w3.org/1999/xlink";

pub fn of(namespace: &str) -> Option<Source> {
    let body = match namespace {
        roxmltree::NS_XML_URI => xml(),
        XSI => instance(),
        XLINK => xlink(),
        _ => return None,
    };
    let text = format!(
        "<schema xmlns='{XSD}' xmlns:link='{XLINK}' targetNamespace='{namespace}'>{body}</schema>"
    );
    Some(Source { path: format!("(built in: {namespace})").into(), text })
}

fn xml() -> String {
    let (blank, spaces) = (one_of("string", &[""]), one_of("NCName", &["default", "preserve"]));
    let all = ["base", "lang", "space", "id"].map(|it| format!("<attribute ref='xml:{it}'/>"));
    format!(
        "<attribute name='base' type='anyURI'/><attribute name='id' type='ID'/>
         <attribute name='space'><simpleType>{spaces}</simpleType></attribute>
         <attribute name='lang'><simpleType>
           <union memberTypes='language'><simpleType>{blank}</simpleType></union>
         </simpleType></attribute>
         <attributeGroup name='specialAttrs'>{}</attributeGroup>",
        all.concat()
    )
}

fn instance() -> String {
    "<attribute name='type' type='QName'/><attribute name='nil' type='boolean'/>
     <attribute name='noNamespaceSchemaLocation' type='anyURI'/>
     <attribute name='schemaLocation'><simpleType><list itemType='anyURI'/></simpleType></attribute>"
        .into()
}

fn xlink() -> String {
    let plain = |base| one_of(base, &[]);
    let role = || "<restriction base='anyURI'><minLength value='1'/></restriction>".to_owned();
    let mut body = format!("<import namespace='{}'/>", roxmltree::NS_XML_URI);
    for (name, value) in [
        ("type", one_of("token", &["simple", "extended", "title", "resource", "locator", "arc"])),
        ("show", one_of("token", &["new", "replace", "embed", "other", "none"])),
        ("actuate", one_of("token", &["onLoad", "onRequest", "other", "none"])),
        ("href", plain("anyURI")),
        ("role", role()),
        ("arcrole", role()),
        ("title", plain("string")),
        ("label", plain("NCName")),
        ("from", plain("NCName")),
        ("to", plain("NCName")),
    ] {
        let kind = if name == "title" { "titleAttr" } else { name };
        body += &format!(
            "<attribute name='{name}' type='link:{kind}Type'/>
             <simpleType name='{kind}Type'>{value}</simpleType>"
        );
    }
    for (kind, type_name, attributes) in [
        ("simple", "simple", "href role arcrole title show actuate"),
        ("extended", "extended", "role title"),
        ("title", "titleEltType", "lang"),
        ("resource", "resourceType", "role title label"),
        ("locator", "locatorType", "href role title label"),
        ("arc", "arcType", "arcrole title show actuate from to"),
    ] {
        body += &link_kind(kind, type_name, attributes);
    }
    body
}

/// The attribute group, the model group, the type and any abstract element of one `xlink:type`.
fn link_kind(kind: &str, type_name: &str, attributes: &str) -> String {
    const MANY: &str = "minOccurs='0' maxOccurs='unbounded'";
    let attribute = |name| match (kind, name) {
        (_, "lang") => "<attribute ref='xml:lang'/>".to_owned(),
        ("locator", "href") => "<attribute ref='link:href' use='required'/>".to_owned(),
        _ => format!("<attribute ref='link:{name}'/>"),
    };
    let attributes: String = attributes.split(' ').map(attribute).collect();
    let parts = ["title", "resource", "locator", "arc"];
    let (model, is_mixed) = match kind {
        "extended" => {
            let parts = parts.map(|it| format!("<element ref='link:{it}'/>"));
            (format!("<choice>{}</choice>", parts.concat()), false)
        }
        "locator" | "arc" => {
            (format!("<sequence><element ref='link:title' {MANY}/></sequence>"), false)
        }
        _ => (format!("<sequence><any processContents='lax' {MANY}/></sequence>"), true),
    };
    let usage = if kind == "simple" { "optional" } else { "required" };
    let times = if kind == "extended" { MANY } else { "" };
    let element = format!("<element name='{kind}' type='link:{type_name}' abstract='true'/>");
    format!(
        "<attributeGroup name='{kind}Attrs'>
           <attribute ref='link:type' fixed='{kind}' use='{usage}'/>{attributes}
         </attributeGroup>
         <group name='{kind}Model'>{model}</group>
         <complexType name='{type_name}' mixed='{is_mixed}'>
           <group ref='link:{kind}Model' {times}/><attributeGroup ref='link:{kind}Attrs'/>
         </complexType>{}",
        if parts.contains(&kind) { &element } else { "" }
    )
}

fn one_of(base: &str, values: &[&str]) -> String {
    let facets: String = values.iter().map(|it| format!("<enumeration value='{it}'/>")).collect();
    format!("<restriction base='{base}'>{facets}</restriction>")
}
