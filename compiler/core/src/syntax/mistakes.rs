//! The words for each syntax mistake that the grammar marks.

use checkxml_runtime_core::base::content::clipped;

use super::{Builder, Pair, Rule, is_keyword};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::Span;

const STATEMENTS: [&str; 14] = [
    "CHECK",
    "FORALL",
    "IF",
    "RULE",
    "RETURN",
    "DEFINITION",
    "SCHEMA",
    "TITLE",
    "NAMESPACE",
    "USE",
    "PARAMETER",
    "PHASE",
    "EXAMPLE",
    "XPATH",
];

impl<'t> Builder<'t, '_> {
    pub(super) fn report_mistakes(&mut self, program: &Pair<'t>) {
        let mut open_braces: Vec<Option<Span>> = Vec::new();
        let mut last = Span { file: self.file, start: 0, end: 0 };
        // After a mistake that derails a line, the rest of that line only echoes it.
        let mut quiet_until = 0;
        for pair in program.clone().into_inner().flatten() {
            let (span, rule) = (self.span(&pair), pair.as_rule());
            let mistake = match rule {
                Rule::open_brace | Rule::xml => {
                    open_braces.push(Some(span));
                    None
                }
                Rule::no_open_brace | Rule::hole => {
                    open_braces.push(None);
                    self.missing(rule, last, span)
                }
                Rule::close_brace => open_braces.pop().and(None),
                Rule::no_close_hole => open_braces.pop().and(self.missing(rule, last, span)),
                Rule::no_close_brace => {
                    open_braces.pop().flatten().map(|open| self.unclosed(open, span))
                }
                _ if span.start == span.end => self.missing(rule, last, span),
                _ => self.misspelt(&pair).or_else(|| self.misplaced(&pair, last)),
            };
            let derails = span.start == span.end
                || matches!(rule, Rule::stray_words | Rule::open_text | Rule::open_path);
            if let Some(mistake) =
                mistake.filter(|_| span.start >= quiet_until || rule == Rule::no_close_brace)
            {
                if derails {
                    let from = if span.start == span.end { last.end } else { span.start };
                    let line_end =
                        self.text[from..].find('\n').map_or(self.text.len(), |end| from + end);
                    quiet_until = line_end.max(span.start) + 1;
                }
                self.diagnostics.push(mistake);
            }
            if span.start < span.end && pair.into_inner().next().is_none() {
                last = span;
            }
        }
    }

    /// The word or mark at `offset`, for "but found …".
    fn found(&self, offset: usize) -> String {
        match self.text[offset..].split_whitespace().next() {
            Some(word) => format!("`{}`", clipped(word, 30)),
            None => "the end of the file".to_owned(),
        }
    }

    fn unclosed(&self, open: Span, at: Span) -> Diagnostic {
        let error = Diagnostic::error(open, "this `{` is never closed");
        match self.found(at.start) {
            _ if at.start == self.text.len() => {
                error.help("add the missing brace `}` where the block ends")
            }
            next => error.related(at, format!("{next} can only stand outside all blocks")).help(
                "add the missing brace `}` where the block ends, or move the declaration out of it",
            ),
        }
    }

    /// Something should follow the token `last`, but what stands at `at` does.
    fn missing(&self, rule: Rule, last: Span, at: Span) -> Option<Diagnostic> {
        let (wanted, help) = match rule {
            Rule::no_name => (
                "a name",
                "a name is letters, digits and `_`; it starts with no digit, and is no keyword",
            ),
            Rule::no_id => ("an id", "an id looks like `R1` or `BR-CO-10`"),
            Rule::no_text => ("a text in double quotes", "write it like \"this\""),
            Rule::no_requirement => (
                "the rule's requirement",
                "a rule starts like this: RULE R1 \"A book costs less than 100\" {",
            ),
            Rule::no_value => {
                ("a value", "a value is a number, a \"text\", a name, a #path#, a [list] or a call")
            }
            Rule::no_equals => ("`=`", "write the name, then `=`, then its value"),
            Rule::no_in => ("IN", "write it like this: book IN #/books/book#"),
            Rule::no_by => ("BY", "write SORTED BY, then the value to sort by"),
            Rule::no_version => ("the version", "write XPATH 2"),
            Rule::no_paths => ("PATHS", "write LENIENT PATHS"),
            Rule::no_verdict => (
                "PASSES or FAILS",
                "write it like this: EXAMPLE \"too dear\" FAILS R1 \"dear.xml\"",
            ),
            Rule::no_document => (
                "the example's document",
                "name a \"file.xml\", or write { <the/> } document in braces",
            ),
            Rule::no_open_round => {
                ("`(`", "list the parameters in parentheses, even if there are none: f(a, b)")
            }
            Rule::no_close_round => {
                ("`)`", "close the parenthesis, or put in the missing comma or operator")
            }
            Rule::no_close_square => ("`]`", "close the list, or put in the missing comma"),
            Rule::no_open_brace => {
                ("an opening brace `{`", "the statements of a block stand between `{` and `}`")
            }
            Rule::no_close_hole => {
                ("`}`", "in a message, braces hold an expression; write `{{` for a brace itself")
            }
            _ => return None,
        };
        let on_same_line = !self.text[last.end.min(at.start)..at.start].contains('\n');
        let place = if on_same_line { at } else { Span { start: last.end, ..last } };
        let message = format!("expected {wanted} here, but found {}", self.found(at.start));
        Some(Diagnostic::error(place, message).help(help))
    }

    /// A token that the grammar took for the one that was meant.
    fn misspelt(&self, pair: &Pair<'t>) -> Option<Diagnostic> {
        let text = pair.as_str();
        let (message, help) = match pair.as_rule() {
            Rule::symbol => {
                let meant = match text {
                    "=" => {
                        return Some(
                            Diagnostic::error(
                                self.span(pair),
                                "`=` gives a name its value, and does not compare",
                            )
                            .help("write `==` to ask whether two values are equal"),
                        );
                    }
                    "^" => "power(base, exponent)",
                    "<>" | "≠" => "!=",
                    "=<" | "≤" => "<=",
                    "=>" | "≥" => ">=",
                    "&&" => "AND",
                    "||" => "OR",
                    "−" | "–" => "-",
                    "×" => "*",
                    _ => return None,
                };
                (
                    format!("`{text}` is not an operator of this language"),
                    format!("write `{meant}`"),
                )
            }
            Rule::version => {
                let number = pair.clone().into_inner().find(|it| it.as_rule() == Rule::number)?;
                if matches!(number.as_str(), "2" | "2.0") {
                    return None;
                }
                (
                    format!("XPATH takes the version 2, and not {}", clipped(number.as_str(), 30)),
                    "write XPATH 2; without that line, paths have the meaning of XPath 1.0"
                        .to_owned(),
                )
            }
            Rule::number if !is_number(text) => (
                format!("`{text}` is neither a number nor a name"),
                "a number looks like 12 or 0.5, and a name starts with no digit".to_owned(),
            ),
            Rule::curly_text if text.starts_with('\'') => {
                ("a text takes double quotes".to_owned(), "replace each ' with \"".to_owned())
            }
            Rule::curly_text => (
                "these are curly quotes, as a word processor makes them".to_owned(),
                "replace them with straight quotes: \"".to_owned(),
            ),
            Rule::open_text => {
                ("this text is never closed".to_owned(), "add the closing quote \"".to_owned())
            }
            Rule::text if text.starts_with('"') && text.contains('”') && text.contains('\n') => (
                "this text is closed by a curly quote".to_owned(),
                "replace it with a straight quote: \"".to_owned(),
            ),
            Rule::open_path => (
                "this path is never closed".to_owned(),
                "a path stands between two `#`s, and a comment starts with `//`".to_owned(),
            ),
            Rule::broken_xml => (
                "this is not one whole XML element".to_owned(),
                "close every tag, or keep the document in a file and name it here".to_owned(),
            ),
            Rule::name
            | Rule::function
            | Rule::prefix
            | Rule::id
            | Rule::words
            | Rule::stray_words => return None,
            _ if text.len() > "EXCEPTFIRST".len()
                || text == "return"
                || pair.clone().into_inner().next().is_some() =>
            {
                return None;
            }
            _ => {
                let keyword = Some(text.to_ascii_uppercase())
                    .filter(|upper| upper != text && is_keyword(upper))?;
                (
                    format!("keywords are upper case, and `{text}` is not"),
                    format!("write `{keyword}`"),
                )
            }
        };
        Some(Diagnostic::error(self.span(pair), message).help(help))
    }

    /// What starts no statement.
    fn misplaced(&self, pair: &Pair<'t>, last: Span) -> Option<Diagnostic> {
        let (text, span) = (pair.as_str(), self.span(pair));
        match pair.as_rule() {
            Rule::stray_words => {}
            Rule::stray_brace => {
                let error = Diagnostic::error(span, "this `}` closes nothing");
                return Some(error.help("remove it, or add the missing brace `{` above"));
            }
            Rule::stray if text.starts_with('{') => {
                let error = Diagnostic::error(
                    Span { end: span.start + 1, ..span },
                    "this block belongs to nothing",
                );
                return Some(error.help("a block follows FORALL, IF, ELSE, RULE or DEFINITION"));
            }
            _ => return None,
        }
        if let Some(error) = self.runaway(last) {
            return Some(error);
        }
        let word =
            text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
        let rest = text[word.len()..].trim_start();
        let token = if word.is_empty() { &text[..text.ceil_char_boundary(1)] } else { word };
        let help = match token {
            _ if is_keyword(word) && rest.starts_with('=') => format!("`{word}` is a keyword: choose another name"),
            ";" => "remove it: statements need no mark at their end".to_owned(),
            "," => "a number has a decimal point, and a list stands in brackets: [1.5, 2]".to_owned(),
            "<" => "an inline schema must come first in the file; or name it with SCHEMA \"file.xsd\"".to_owned(),
            "#" => "a comment starts with `//`, and a path needs a statement around it, such as CHECK".to_owned(),
            "/" => "a comment starts with `//`, and ends with its line".to_owned(),
            "." => "a part of an element is reached by a path, as in order#total# or order#@id#".to_owned(),
            "ELSE" => "ELSE follows the closing brace of an IF".to_owned(),
            "AT" => "AT stands between the condition of a CHECK and its OTHERWISE".to_owned(),
            "OTHERWISE" => "OTHERWISE follows the condition of a CHECK".to_owned(),
            "FOR" => "a loop starts with FORALL; FOR makes a list inside a call, as in sum(x FOR x IN set)".to_owned(),
            "DOUBLE" => "a name needs no type: remove this word".to_owned(),
            _ => match nearest(word, STATEMENTS) {
                Some(keyword) => format!("did you mean `{keyword}`?"),
                None if rest.starts_with('(') => format!("give the call's result a name: result = {word}(…)"),
                None => "a statement is `name = value`, or starts with CHECK, FORALL, IF or RULE; \
                         or is an operator missing before this?"
                    .to_owned(),
            },
        };
        let message = format!("`{}` cannot start a statement", clipped(token, 30));
        Some(Diagnostic::error(Span { end: span.start + token.len(), ..span }, message).help(help))
    }

    /// A text that ends right before a mistake, on a later line than it began, was never closed.
    fn runaway(&self, last: Span) -> Option<Diagnostic> {
        let text = &self.text[last.start..last.end];
        let first_line = text.split_once('\n').filter(|_| text.starts_with('"'))?.0;
        let error = Diagnostic::error(
            Span { end: last.start + first_line.len(), ..last },
            "this text is never closed",
        );
        Some(error.help("add the closing quote \""))
    }
}

/// The grammar's number takes the letters after it too, so that `1e3` or `2x` is one mistake.
pub(super) fn is_number(token: &str) -> bool {
    token.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}
