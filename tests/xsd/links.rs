//! Schema files that are reached through symbolic links.

use crate::desk::{Desk, succeed};

#[test]
fn a_linked_file_is_loaded_once_and_includes_what_is_beside_its_target() {
    let desk = Desk::new();
    let schema = |body| format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{body}</schema>");
    desk.write(
        "a.xsd",
        schema("<include schemaLocation='link.xsd'/><include schemaLocation='real/b.xsd'/>"),
    );
    desk.write("real/b.xsd", schema("<include schemaLocation='c.xsd'/><element name='b'/>"));
    desk.write("real/c.xsd", schema("<element name='c'/>"));
    desk.write("c.xml", "<c/>");
    std::os::unix::fs::symlink("real/b.xsd", desk.path("link.xsd")).unwrap();
    succeed(&mut desk.checkxml("check a.xsd c.xml"));
}
