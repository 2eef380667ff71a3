//! The built-in libraries, which are written in `.chk`.

/// Each by its name. A definition whose name starts with `_` is the library's own.
pub const LIBRARIES: [(&str, &str); 4] = [
    ("checksum", include_str!("checksum.chk")),
    ("dtd", include_str!("dtd.chk")),
    ("geo", include_str!("geo.chk")),
    ("ids", include_str!("ids.chk")),
];
