//! `parse-xml` and `parse-xml-fragment`. The text is all that is read: they open no file.

use crate::document::Top;
use crate::run::Run;
use crate::value::{Fault, Outcome, Value};
use crate::xpath::two::{if_any, text};

pub fn parse_xml<'a>(run: &Run<'a>, xml: &Value<'a>) -> Outcome<'a> {
    if_any(xml, |xml| run.adopt(text(xml)?.to_string()))
}

pub fn parse_xml_fragment<'a>(run: &Run<'a>, xml: &Value<'a>) -> Outcome<'a> {
    if_any(xml, |item| {
        let xml = text(item)?;
        let content = match xml.strip_prefix("<?xml ").and_then(|it| it.split_once("?>")) {
            Some((declared, rest))
                if declared.contains("encoding") && !declared.contains("standalone") =>
            {
                rest
            }
            Some(_) => {
                return Err(Fault::wrong(
                    item,
                    "a fragment, which declares only its version and encoding",
                ));
            }
            None => &xml,
        };
        run.build(format!("<_>{content}</_>"), Top::Wrapper)
    })
}
