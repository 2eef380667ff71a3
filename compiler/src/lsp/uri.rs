//! Between `file:` URIs and paths. The platform is a parameter, so that both are tested on either.

use fluent_uri::Uri;
use fluent_uri::pct_enc::encoder::Path;
use fluent_uri::pct_enc::{EStr, EString};

/// `None` if `uri` names no file that can be opened.
pub fn to_path(uri: &str, on_windows: bool) -> Option<String> {
    // Some editors leave brackets, spaces or letters beyond ASCII unescaped.
    let uri = Uri::parse(uri.split('%').map(escaped).collect::<Vec<_>>().join("%")).ok()?;
    let host = uri.authority().map_or("", |it| it.host());
    let path = uri.path().decode().to_string_lossy();
    let path = match EStr::<Path>::new(host)?.decode().to_string_lossy().as_ref() {
        _ if !uri.scheme().as_str().eq_ignore_ascii_case("file") => return None,
        "" | "localhost" if on_windows && path.get(2..3) == Some(":") => path.get(1..)?.to_owned(),
        "" | "localhost" => path.into_owned(),
        server if on_windows => format!("//{server}{path}"),
        _ => return None,
    };
    Some(if on_windows { path.replace('/', "\\") } else { path })
}

/// `path` is absolute.
pub fn from_path(path: &str, on_windows: bool) -> String {
    let path = escaped(&if on_windows { path.replace('\\', "/") } else { path.to_owned() });
    let is_unc = on_windows && path.starts_with("//");
    format!("file://{}{}", if is_unc { "" } else { "/" }, path.trim_start_matches('/'))
}

fn escaped(text: &str) -> String {
    let mut escaped = EString::<Path>::new();
    escaped.encode_str::<Path>(text);
    escaped.into_string()
}

#[test]
fn a_path_and_its_uri_give_each_other() {
    for (uri, path, on_windows) in [
        ("file:///my%20rules/%C3%A5%23%25%5C.chk", r"/my rules/å#%\.chk", false),
        ("file:///c:/a.chk", "/c:/a.chk", false),
        ("file:///C:/my%20rules/a.chk", r"C:\my rules\a.chk", true),
        ("file://server/share/a.chk", r"\\server\share\a.chk", true),
    ] {
        assert_eq!(to_path(uri, on_windows).as_deref(), Some(path));
        assert_eq!(from_path(path, on_windows), uri);
    }
}

#[test]
fn each_editors_spelling_is_read() {
    for (uri, path, on_windows) in [
        ("file:///c%3A/rules/a.chk", Some(r"c:\rules\a.chk"), true),
        ("file://wsl%24/Debian/a.chk", Some(r"\\wsl$\Debian\a.chk"), true),
        ("file:////server/share/a.chk", Some(r"\\server\share\a.chk"), true),
        ("FILE://localhost/[å b].chk", Some("/[å b].chk"), false),
        ("file:/a.chk", Some("/a.chk"), false),
        ("file://server/share/a.chk", None, false),
        ("untitled:Untitled-1", None, true),
        ("no uri", None, false),
    ] {
        assert_eq!(to_path(uri, on_windows).as_deref(), path, "{uri}");
    }
}
