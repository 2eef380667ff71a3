//! Schema files that are reached through symbolic links.

use crate::fixture::{Fixture, succeed};

#[test]
fn a_linked_file_is_loaded_once_and_includes_what_is_beside_its_target() {
    let fixture = Fixture::new();
    let schema = |body| format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{body}</schema>");
    fixture.write(
        "a.xsd",
        schema("<include schemaLocation='link.xsd'/><include schemaLocation='real/b.xsd'/>"),
    );
    fixture.write("real/b.xsd", schema("<include schemaLocation='c.xsd'/><element name='b'/>"));
    fixture.write("real/c.xsd", schema("<element name='c'/>"));
    fixture.write("c.xml", "<c/>");
    std::os::unix::fs::symlink("real/b.xsd", fixture.path("link.xsd")).unwrap();
    succeed(&mut fixture.checkxml("check a.xsd c.xml"));
}
