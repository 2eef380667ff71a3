//! URIs as people write them: in DTDs, catalogs and paths. They are often not valid, as they hold
//! spaces, backslashes or a stray `%`, so what fluent-uri is given is escaped first.

use std::path::{Component, Path, PathBuf};

use fluent_uri::component::Scheme;
use fluent_uri::pct_enc::encoder::Data;
use fluent_uri::pct_enc::{EStr, Encoder};
use fluent_uri::{Uri, UriRef};

/// The file that `reference` names in the file `base`, or in the folder `base` if that ends in a
/// slash. `None` if it is on the network.
pub fn local_path(reference: &str, base: &Path) -> Option<PathBuf> {
    let path = unescaped(without_scheme(reference)?);
    if path.starts_with("//") {
        return None;
    }
    Some(folder_of(base).join(path))
}

/// The folder of the file `base`, or `base` itself if it ends in a slash.
pub fn folder_of(base: &Path) -> &Path {
    let is_folder = base.as_os_str().as_encoded_bytes().ends_with(b"/");
    if is_folder { base } else { base.parent().unwrap_or(base) }
}

pub fn is_file_url(reference: &str) -> bool {
    reference.get(..5).is_some_and(|it| it.eq_ignore_ascii_case("file:"))
}

fn without_scheme(reference: &str) -> Option<&str> {
    let path = match reference.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => rest,
        // A single letter is a drive of Windows.
        Some((scheme, _)) if scheme.len() > 1 && is_scheme(scheme) => return None,
        _ => return Some(reference),
    };
    let after_host = path.strip_prefix("//localhost").or_else(|| path.strip_prefix("//"));
    let path = after_host.filter(|rest| rest.starts_with('/')).unwrap_or(path);
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    Some(path.strip_prefix('/').filter(|_| has_drive).unwrap_or(path))
}

/// `a/./b/../c` is `a/c`.
pub fn without_detours(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            part => plain.push(part),
        }
    }
    plain
}

/// Whether `reference` leads only downward from its base.
pub fn stays_below(reference: &str) -> bool {
    let path = unescaped(reference);
    let is_downward = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    !path.contains(':') && Path::new(&path).components().all(is_downward)
}

/// With each `%20` as its character, and the backslashes of Windows as slashes.
pub fn unescaped(reference: &str) -> String {
    decoded(reference).replace('\\', "/")
}

/// The URI of a file's path, which is relative if the path is.
pub fn of_file(path: &str) -> String {
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    let path = if cfg!(windows) { path.replace('\\', "/") } else { path.to_owned() };
    scheme.to_owned() + &encoded(&path, |it| it == '/' || is_unreserved(it))
}

/// `address` as a valid URI, if it leads to the web. No other address is safe to make a link of.
pub fn web_link(address: &str) -> Option<String> {
    let (scheme, rest) = split_scheme(address)?;
    let is_web = ["http", "https"].iter().any(|it| scheme.eq_ignore_ascii_case(it));
    let link = encoded(address, |it| it.is_ascii_graphic() && !"\"<>\\^`{|}".contains(it));
    (is_web && rest.starts_with("//") && Uri::parse(link.as_str()).is_ok()).then_some(link)
}

/// `reference` made absolute by section 5.2 of RFC 3986, with each character as it was written.
/// `None` if neither it nor `base` is absolute.
pub fn resolved(reference: &str, base: &str) -> Option<String> {
    if split_scheme(reference).is_some() {
        return Some(reference.to_owned());
    }
    let (scheme, base) = split_scheme(split_fragment(base).0)?;
    let (reference, fragment) = split_fragment(reference);
    // fluent-uri would take the dots out of a base's path where the RFC leaves them alone.
    let path = base.split('?').next().unwrap_or(base);
    if reference.is_empty() || reference.starts_with('?') {
        let kept = if reference.is_empty() { base } else { path };
        return Some(format!("{scheme}:{kept}{reference}{fragment}"));
    }
    let base = path.strip_suffix("..").filter(|it| it.ends_with('/')).unwrap_or(path);
    // It resolves only against a path that has a root, so one such as `jar:a/b` is lent one.
    let root = if base.starts_with('/') { "" } else { "/" };
    let valid = |text| encoded(text, |it| matches!(it, '/' | '?') || is_unreserved(it));
    let base = Uri::parse(format!("x:{root}{}", valid(base))).ok()?;
    let target = UriRef::parse(valid(reference)).ok()?.resolve_against(&base).ok()?;
    let lent = if reference.starts_with('/') { "" } else { root };
    let target = target.as_str().strip_prefix("x:")?.strip_prefix(lent)?;
    let target = target.strip_prefix("./").unwrap_or(target);
    Some(format!("{scheme}:{}{fragment}", decoded(target)))
}

fn split_scheme(uri: &str) -> Option<(&str, &str)> {
    uri.split_once(':').filter(|(scheme, _)| !scheme.contains(['/', '?', '#']))
}

fn split_fragment(uri: &str) -> (&str, &str) {
    uri.split_at(uri.find('#').unwrap_or(uri.len()))
}

pub(crate) fn is_scheme(word: &str) -> bool {
    Scheme::new(word).is_some()
}

/// Whether `character` means only itself anywhere in a URI.
pub(crate) fn is_unreserved(character: char) -> bool {
    Data::TABLE.allows(character)
}

/// `text` with `%` escapes for all but the ASCII characters that are to be kept.
pub(crate) fn encoded(text: &str, is_kept: fn(char) -> bool) -> String {
    let mut encoded = String::with_capacity(text.len());
    for byte in text.bytes() {
        match byte.is_ascii() && is_kept(byte.into()) {
            true => encoded.push(byte.into()),
            false => encoded += EStr::<Data>::encode_byte(byte).as_str(),
        }
    }
    encoded
}

/// A `%` that starts no escape stands for itself.
fn decoded(mut text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    while let Some(at) = text.find('%') {
        let escape = text.get(at..at + 3).and_then(EStr::<Data>::new);
        bytes.extend(text[..at].bytes());
        bytes.extend(escape.map_or(b"%".into(), |it| it.decode().to_bytes()).iter());
        text = &text[at + escape.map_or(1, EStr::len)..];
    }
    bytes.extend(text.bytes());
    String::from_utf8_lossy(&bytes).into_owned()
}

#[test]
fn a_reference_is_resolved_as_it_was_written() {
    let base = "https://me@[::1]:8/docs/en/page?old#top";
    for (reference, base, target) in [
        (
            "../é 100%/%2e%2e/a[1]?x=/..#a#b",
            base,
            "https://me@[::1]:8/docs/é 100%/%2e%2e/a[1]?x=/..#a#b",
        ),
        ("", base, "https://me@[::1]:8/docs/en/page?old"),
        ("../../../.", base, "https://me@[::1]:8/"),
        ("//other/./a", base, "https://other/a"),
        ("mailto:a/../b", "relative", "mailto:a/../b"),
        ("b.xml", "jar:file:/x.jar!/in/a.xml", "jar:file:/x.jar!/in/b.xml"),
        ("c", "x:/a/b/..", "x:/a/b/c"),
        ("?new", "x:/a/../b?old", "x:/a/../b?new"),
        ("..//b", "urn:a", "urn:/b"),
        ("/b", "urn:a/b", "urn:/b"),
    ] {
        assert_eq!(resolved(reference, base).as_deref(), Some(target));
    }
    assert_eq!(resolved("a", "/not/absolute:"), None);
    assert_eq!(unescaped("a%20b%zz%\\%C3%A9%4"), "a b%zz%/é%4");
}
