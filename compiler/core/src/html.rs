//! What the compiler's HTML pages share. They have no script and nothing to fetch, and are also
//! well-formed XML.

use checkxml_runtime_core::base::escape::{markup, terminal};
use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

/// `style` is trusted CSS.
pub fn page(title: &str, style: &str, body: Markup) -> String {
    let policy = "default-src 'none'; style-src 'unsafe-inline'";
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                (void(html! { meta charset="utf-8"; }))
                (void(html! { meta http-equiv="Content-Security-Policy" content=(policy); }))
                (void(html! { meta name="viewport" content="width=device-width, initial-scale=1"; }))
                title { (text(title)) }
                style { (PreEscaped(style)) }
            }
            body { (body) }
        }
        "\n"
    };
    page.into_string()
}

/// A user's text on one line, with nothing in it that could hide or reorder the words around it.
/// All such text must pass through here: maud itself leaves control and bidi characters alone.
pub fn text(text: &str) -> Markup {
    PreEscaped(markup(&terminal(text)))
}

/// Closes a void element, such as `br`, as XML requires.
pub fn void(element: Markup) -> Markup {
    PreEscaped(format!("{}/>", element.0.trim_end_matches('>')))
}

pub fn joined(items: impl IntoIterator<Item = impl Render>, separator: &str) -> Markup {
    html! {
        @for (index, item) in items.into_iter().enumerate() {
            @if index > 0 { (separator) }
            (item)
        }
    }
}
