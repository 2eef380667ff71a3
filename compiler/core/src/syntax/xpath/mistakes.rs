//! Words what the grammar marked as missing or left over.

use checkxml_runtime_core::base::characters::is_space;
use checkxml_runtime_core::base::content::clipped;

use super::{Builder, Pair, Rule};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::is_keyword;

const LOOPS: &str =
    "write it like `for $x in a return b`, `every $x in a satisfies b` or `let $x := a return b`";

impl<'t> Builder<'t> {
    pub(super) fn mistake(&self, pair: &Pair<'t>) -> Option<Diagnostic> {
        let (wanted, help) = match pair.as_rule() {
            Rule::no_operand => {
                ("a name or a value", "a path looks like #/books/book[@id = 'b1']/price#")
            }
            Rule::no_step => ("a name after the `/`", "finish the step, or remove the `/`"),
            Rule::no_test => ("a name", "write it like `@id` or `ancestor::book`"),
            Rule::no_variable => {
                ("a name after the `$`", "`$limit` reads the name `limit` of the rules")
            }
            Rule::no_close_round => {
                ("`)`", "close the parenthesis, or put in the missing comma or operator")
            }
            Rule::no_close_square => ("`]`", "close the bracket, or put in the missing operator"),
            Rule::no_close_curly => {
                ("`}`", "close the brace, or put in the missing comma or operator")
            }
            Rule::no_colon => {
                ("`:`", "write it like `map { 'key' : value }`, with a space before the `:`")
            }
            Rule::no_key => {
                ("a key after the `?`", "write it like `$map?name`, `$array?1` or `$map?($key)`")
            }
            Rule::no_arguments => ("`(`", "write it like `name => $function()`"),
            Rule::no_declaration => ("a name with a `$`", LOOPS),
            Rule::no_source => ("`in` or `:=`", LOOPS),
            Rule::no_body => ("`return` or `satisfies`", LOOPS),
            Rule::no_then => ("`then`", "write it like `if (a) then b else c`"),
            Rule::no_else => {
                ("`else`", "every `if` has one: `else ()` gives nothing, and `else true()` holds")
            }
            Rule::no_as => ("`as`", "write it like `price castable as xs:decimal`"),
            Rule::no_of => ("`of`", "write it like `$price instance of xs:decimal`"),
            Rule::no_type => ("a type", "name one, such as `xs:decimal` or `xs:date`"),
            Rule::no_call => ("a function after the `=>`", "write it like `name => upper-case()`"),
            Rule::leftover => {
                ("an operator or the closing `#`", "put in the missing `/` or operator")
            }
            Rule::open_literal => {
                let error =
                    Diagnostic::error(self.span(pair), "this text in the path is never closed");
                return Some(error.help("add the closing quote"));
            }
            _ => return None,
        };
        let rest = self.text[pair.as_span().start()..].trim_start_matches(is_space);
        let word = rest.split(is_space).next().unwrap_or_default();
        let odd_space = word.chars().next().filter(|it| it.is_whitespace());
        let help = match word {
            _ if odd_space.is_some() => "replace it with an ordinary space",
            _ if word.starts_with(':')
                && self.text[..self.text.len() - rest.len()].ends_with('(') =>
            {
                "close the comment with `:)`"
            }
            _ if word.starts_with('=') && pair.as_rule() == Rule::no_operand => {
                "inside a path, a single `=` compares"
            }
            "AND" | "OR" => "inside a path, `and` and `or` are lower case",
            _ if word.starts_with(['‘', '’', '“', '”']) => {
                "replace the curly quotes with straight quotes: ' or \""
            }
            _ if word.starts_with('\\') => "steps are joined by `/`",
            _ if word.starts_with('%') => "inside a path, write `mod`",
            _ if self.text.contains('\n') || is_keyword(word) || word.starts_with('{') => {
                "is the `#` that ends the path missing?"
            }
            _ => help,
        };
        let found = match odd_space {
            Some(space) => format!("a special kind of space (U+{:04X})", u32::from(space)),
            None if word.is_empty() => "its end".to_owned(),
            None => format!("`{}`", clipped(word, 30)),
        };
        let start = self.place.start + self.text.len() - rest.len();
        let span = Span {
            start,
            end: start + word.chars().next().map_or(0, char::len_utf8),
            ..self.place
        };
        Some(
            Diagnostic::error(span, format!("expected {wanted} in this path, but found {found}"))
                .help(help),
        )
    }
}
