//! Keeps a user's text as text on a terminal, in JSON, in XML and in HTML.

/// `text` on one line, with control and bidirectional characters spelled out.
pub fn terminal(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if steers(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// `text` as content or a quoted attribute of XML or HTML. What XML cannot hold becomes U+FFFD.
pub fn markup(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => shown.push_str("&amp;"),
            '<' => shown.push_str("&lt;"),
            '>' => shown.push_str("&gt;"),
            '"' => shown.push_str("&quot;"),
            '\0'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}' if !matches!(c, '\t' | '\n' | '\r') => {
                shown.push('\u{FFFD}')
            }
            _ if c == '\'' || steers(c) => shown.push_str(&format!("&#{};", u32::from(c))),
            _ => shown.push(c),
        }
    }
    shown
}

/// A line of JSON with the same meaning, which is also safe to print on a terminal.
pub fn json(line: String) -> String {
    if line.is_ascii() && !line.contains('\u{7F}') {
        return line;
    }
    let mut shown = String::with_capacity(line.len());
    for c in line.chars() {
        if c > '~' && steers(c) {
            shown.push_str(&format!("\\u{:04x}", u32::from(c)));
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Whether `c` changes how the text around it is shown.
fn steers(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

#[test]
fn text_stays_text() {
    assert_eq!(terminal("é\u{1b}[m\u{202E}\n"), r"é\u{1b}[m\u{202e}\n");
    assert_eq!(markup("<&\"'\n\0>"), "&lt;&amp;&quot;&#39;&#10;\u{FFFD}&gt;");
}
