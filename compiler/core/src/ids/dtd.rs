//! What was found, as attribute declarations. What a DTD cannot say is declared CDATA, with the
//! reason, so that the declarations never reject the documents that they came from.

use checkxml_runtime_core::ids::{Attribute, Discovery, Form, Key, Reference};

pub fn write(found: &Discovery<'_>) -> String {
    let keys = found.keys.iter().map(|it| declaration(&it.attribute, key_type(it)));
    let plain = found.references.iter().filter(|it| it.form == Form::Plain);
    let references = plain.map(|it| declaration(&it.attribute, reference_type(found, it)));
    keys.chain(references).collect()
}

fn key_type(key: &Key<'_>) -> Result<&'static str, &'static str> {
    if key.is_xml_id {
        Ok("ID")
    } else if !key.attribute.is_sound() {
        Err("a key but for some values")
    } else if key.is_global {
        Err("a key, but the values of an ID must be XML names")
    } else {
        Err("a key within its element type, which an ID cannot be")
    }
}

fn reference_type(
    found: &Discovery<'_>,
    reference: &Reference<'_>,
) -> Result<&'static str, &'static str> {
    if !reference.attribute.is_sound() {
        Err("a reference but for some values")
    } else if !found.targets(reference).all(|key| key.is_xml_id) {
        Err("a reference to a key that is no ID")
    } else if reference.has_blanks {
        Err("a reference that may be blank, which an IDREF cannot be")
    } else {
        Ok(if reference.is_multiple { "IDREFS" } else { "IDREF" })
    }
}

fn declaration(attribute: &Attribute<'_>, kind: Result<&str, &str>) -> String {
    let (element, name) = (&attribute.element.written, &attribute.name.written);
    let presence = if attribute.is_required { "#REQUIRED" } else { "#IMPLIED" };
    match kind {
        Ok(kind) => format!("<!ATTLIST {element} {name} {kind} {presence}>\n"),
        Err(why) => format!("<!ATTLIST {element} {name} CDATA {presence}> <!-- {why} -->\n"),
    }
}
