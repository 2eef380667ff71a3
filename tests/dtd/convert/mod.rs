//! `checkxml dtd convert`.

mod agreement;
mod model;
mod sql;
mod xsd;

use std::path::PathBuf;

use crate::fixture::{Answer, Fixture, succeed};

const DOCBOOK: &str = "/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd";

/// Saves `dtd` as `a.dtd`, and converts it.
#[track_caller]
fn convert(fixture: &Fixture, dtd: &str, flags: &str) -> Answer {
    fixture.write("a.dtd", dtd);
    succeed(&mut fixture.checkxml(&format!("dtd convert a.dtd {flags}")))
}

/// A file of Mondial or XMark.
fn public_data(file: &str) -> PathBuf {
    let folder = std::env::var_os("CHECKXML_ID_SETS").expect("CHECKXML_ID_SETS is not set");
    PathBuf::from(folder).join(file)
}
