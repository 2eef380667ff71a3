//! Everything that the analysis can find wrong, and its wording.

use std::fmt::Display;

use checkxml_runtime_core::library::patterns::PatternError;
use checkxml_runtime_core::xpath::two::patterns::{CONSUMING, FLAGS};

use crate::diagnostic::{Diagnostic, counted};
use crate::source::Span;
use crate::types::Kind;

/// A `user` is what needs the value, as in "a comparison". `meant` is the nearest known name.
pub(super) enum Error<'e> {
    // Declarations
    DeclaredTwice { what: String, first: Span },
    Reassigned { name: &'e str, first: Span },
    ReservedPrefix(&'e str),
    UnknownRule { id: &'e str, meant: Option<&'e str> },
    UnclearDefault,
    SelfReference(&'e str),

    // Statements
    NoReturn { name: &'e str, has_any: bool },
    Unreachable { after: Span },
    NestedRule { outer: Span },
    ReturnOutsideDefinition,
    ReturnInRule,

    // Names
    UnknownName { name: &'e str, hint: NameHint<'e> },
    UsedTooEarly { name: &'e str, declared: Span },
    AmbiguousName { name: &'e str, files: [&'e str; 2] },
    PreviousOfFirst(&'e str),
    PreviousWhileChoosing(&'e str),
    PreviousOfValue(&'e str),

    // Calls
    UnknownFunction { name: &'e str, in_path: bool, hint: FunctionHint<'e> },
    ArgumentCount { name: &'e str, wanted: &'e [usize], given: usize, hint: CountHint },
    TooFewArguments { name: &'e str, least: usize, given: usize },
    ComputedFileName,
    MalformedDocument { name: &'e str, cause: &'e dyn Display },

    // Kinds
    Mismatch { user: &'e dyn Display, wanted: Kind, found: Kind },
    NotSingle { user: &'e str, found: Kind },
    Incomparable(Kind, Kind),
    TextsHaveNoOrder,
    TruthsHaveNoOrder,

    // Literals
    NumberOutOfRange,
    UnquotedDate(&'e str),
    NotADate,
    NotARegex(&'e dyn Display),
    UnusablePattern(&'e PatternError),
    UnknownFlags,
    PatternMatchesNothing { function: &'e str },
    Collation,

    // Paths
    StartIgnored { start: &'e str, path: &'e str },
    NoPosition { start: &'e str },
    NoStart { name: &'e str, path: &'e str },
    NumberAsStep,
    StepFromValue(Kind),
    UnknownPrefix { prefix: &'e str, meant: Option<&'e str>, is_query: bool },
    UnknownType { name: &'e str, meant: Option<&'e str> },
    AbstractType(&'e str),
    ComputedFunction(&'e str),
    FocusInFunction,
    ChecksInFunction,
    NotAFunction,
    NotAContainer,
}

pub(super) enum NameHint<'e> {
    None,
    /// Where a name like it is declared in a block that has ended.
    Ended(Span),
    /// The heading of a function with that name.
    Function(String),
    Meant(&'e str),
    Query,
    /// With the item of the innermost loop, if there is one.
    Declare(Option<&'e str>),
}

pub(super) enum FunctionHint<'e> {
    None,
    InLibrary(&'e str),
    UnusedLibrary(&'e str),
    Keyword,
    Meant(String),
    /// It is a function of paths and is called in the rules, or the other way round.
    OtherLanguage,
    ForeignPrefix,
    Declare,
}

pub(super) enum CountHint {
    Headings(Vec<String>),
    TakesList,
    Punctuation,
}

const ESCAPE: &str =
    "to match a character such as `(`, `[` or `*` itself, put a backslash before it";

impl Error<'_> {
    pub fn at(self, span: Span) -> Diagnostic {
        let say = |message: &dyn Display, help: &dyn Display| {
            Diagnostic::error(span, message.to_string()).help(help.to_string())
        };
        macro_rules! say {
            ($message:literal, $help:literal) => {
                say(&format_args!($message), &format_args!($help))
            };
            ($message:literal, $help:expr) => {
                say(&format_args!($message), &$help)
            };
        }
        match self {
            Self::DeclaredTwice { what, first } => {
                say!("{what} is declared twice", "remove one of them, or give it another name")
                    .related(first, "first declared here")
            }
            Self::Reassigned { name, first } => say!(
                "`{name}` cannot be changed",
                "give the new value another name; a total is written `sum(x FOR x IN set)`"
            )
            .related(first, "it has its value from here"),
            Self::ReservedPrefix(prefix) => {
                say!("XML keeps the prefix `{prefix}` for itself", "choose another prefix")
            }
            Self::UnknownRule { id, meant } => {
                say!(
                    "there is no rule `{id}`",
                    meant_or(meant, "an id is what follows the word RULE")
                )
            }
            Self::UnclearDefault => say!(
                "this default does not tell what kind of value the parameter takes",
                "give a number, a text, TRUE or FALSE, a date or a list; `number(…)`, `text(…)` and `date(…)` make one"
            ),
            Self::SelfReference(name) => say!(
                "`{name}` is needed to work out itself",
                "a DEFINITION that it calls reads it: pass what that needs as an argument"
            ),

            Self::NoReturn { name, has_any: true } => say!(
                "`{name}` does not RETURN on every branch",
                "end it with a RETURN, or give its last IF an ELSE that has one"
            ),
            Self::NoReturn { name, has_any: false } => {
                say!("`{name}` has no RETURN", "end it with RETURN and its result")
            }
            Self::Unreachable { after } => say!("this can never run", "move it above the RETURN")
                .related(after, "the definition has given its result here"),
            Self::NestedRule { outer } => say!(
                "a RULE cannot stand inside another",
                "close the first with `}}` before this one starts"
            )
            .related(outer, "inside this one"),
            Self::ReturnOutsideDefinition => {
                say!("RETURN can only stand in a DEFINITION", "to test a condition, write CHECK")
            }
            Self::ReturnInRule => say!(
                "RETURN cannot stand in a RULE, which a phase may leave out",
                "move it after the RULE"
            ),

            Self::UnknownName { name, hint } => unknown_name(span, name, hint),
            Self::UsedTooEarly { name, declared } => say!(
                "`{name}` is used before it is declared",
                "move the declaration above its first use"
            )
            .related(declared, "declared here"),
            Self::AmbiguousName { name, files: [first, second] } => {
                say!(
                    "`{name}` is declared in both {first} and {second}",
                    "give one of them another name"
                )
            }
            Self::PreviousOfFirst(name) => say!(
                "the first `{name}` has none before it, so PREV needs EXCEPTFIRST",
                "write EXCEPTFIRST before the `{{` of the FORALL"
            ),
            Self::PreviousWhileChoosing(name) => say!(
                "no `{name}` comes before another here",
                "PREV can only stand in the block of a FORALL that has EXCEPTFIRST"
            ),
            Self::PreviousOfValue(name) => say!(
                "PREV needs the item of a FORALL, and `{name}` is not one",
                "put PREV before the item in the path, as in `PREV stop#Time#`"
            ),

            Self::UnknownFunction { name, in_path, hint } => {
                let lead = if in_path { "paths have" } else { "there is" };
                let error = Diagnostic::error(span, format!("{lead} no function `{name}`"));
                Diagnostic { help: function_help(name, in_path, hint), ..error }
            }
            Self::ArgumentCount { name, wanted, given, hint } => {
                let wanted = match wanted {
                    [first, .., last] => format!("{first} or {}", counted(*last, "argument")),
                    _ => counted(wanted.first().copied().unwrap_or(0), "argument"),
                };
                let help = match hint {
                    CountHint::Headings(all) => format!("write `{}`", all.join("` or `")),
                    CountHint::TakesList => format!("put the values in a list: `{name}([a, b])`"),
                    CountHint::Punctuation => "check the commas and the parentheses".to_owned(),
                };
                say!("`{name}` takes {wanted}, but is given {given}", help)
            }
            Self::TooFewArguments { name, least, given } => say!(
                "`{name}` takes at least {least} arguments, but is given {given}",
                "add what is missing"
            ),
            Self::ComputedFileName => say!(
                "this file is read when the rules are compiled, so its name cannot be worked out",
                "write the file's name here, in quotes"
            ),
            Self::MalformedDocument { name, cause } => {
                say!("cannot read `{name}`: {cause}", "mend that file")
            }

            Self::Mismatch { user, wanted, found } => {
                say!("{user} needs {wanted}, but this is {found}", conversion(found, wanted))
            }
            Self::NotSingle { user, found } => say!(
                "{user} needs one value, but this is {found}",
                "IN asks whether a list holds a value; `sum(…)`, `first(…)` or `join(…)` makes one value of it"
            ),
            Self::Incomparable(a, b) => {
                let either = |kind: Kind| a == kind || b == kind;
                let help = match (either(Kind::Text) && !either(Kind::Truth), either(Kind::Date)) {
                    (true, true) => "`date(…)` reads a text as a date",
                    (true, false) => "`number(…)` reads a text as a number",
                    (false, _) => "compare two values of one kind",
                };
                say!("this compares {a} with {b}", help)
            }
            Self::TextsHaveNoOrder => say!(
                "a text is neither less nor greater than another",
                "compare numbers or dates: `number(…)` and `date(…)` read a text as one"
            ),
            Self::TruthsHaveNoOrder => {
                say!("a truth value is neither less nor greater than another", "use `==` or `!=`")
            }

            Self::NumberOutOfRange => say!("this number is out of range", "write a smaller one"),
            Self::UnquotedDate(date) => {
                say!("without quotes, this date is a subtraction", "write `date(\"{date}\")`")
            }
            Self::NotADate => say!(
                "this is not a date",
                "write it like \"2025-03-31\" or \"2025-03-31T14:30:00Z\""
            ),
            Self::NotARegex(cause) => say!("this is not a regular expression: {cause}", ESCAPE),
            Self::UnusablePattern(cause) if cause.suggests_java() => {
                say!(
                    "this pattern cannot be used: {cause}",
                    "if the pattern is written for Java, add the flag `;j`"
                )
            }
            Self::UnusablePattern(cause) => say!("this pattern cannot be used: {cause}", ESCAPE),
            Self::UnknownFlags => say!("this is not {FLAGS}", "remove the other letters"),
            Self::PatternMatchesNothing { function } => {
                say!("`{function}` takes {CONSUMING}", "write `+` for `*`, or leave out a `?`")
            }
            Self::Collation => say!(
                "this argument would be a collation, but is neither the codepoint collation nor html-ascii-case-insensitive",
                "leave it out; to ignore case, use `upper-case(…)` on both texts"
            ),

            Self::StartIgnored { start, path } => {
                let relative = match path.strip_prefix('/') {
                    Some(rest) if !rest.starts_with('/') => rest.to_owned(),
                    _ => format!(".{path}"),
                };
                say!(
                    "this path starts at the top of the document, and so ignores `{start}`",
                    "to start at `{start}`, write `{start}#{relative}#`; to start at the document, `#{path}#`"
                )
            }
            Self::NoPosition { start } => say!(
                "`{start}` has no position here, outside a predicate",
                "count what stands before it, as in `count(preceding-sibling::*) + 1`"
            ),
            Self::NoStart { name, path } => say!(
                "this path is relative, but no name says where it starts",
                "write `{name}#{path}#`, or start from the document with `/`"
            ),
            Self::NumberAsStep => say!(
                "this number stands where a step should",
                "inside a path, division is written `div`"
            ),
            Self::StepFromValue(kind) => say!(
                "this step needs a node to start from, but `.` is {kind} here",
                "give the node a name first, as in `for $line in . return …`, and write `$line/…`"
            ),
            Self::UnknownPrefix { prefix, meant, is_query } => {
                let line = match is_query {
                    true => format!("--ns {prefix}=URI"),
                    false => format!("NAMESPACE {prefix} = \"URI\""),
                };
                let help = match meant {
                    Some(meant) => {
                        format!("did you mean `{meant}`? If not, declare it with `{line}`")
                    }
                    None => format!(
                        "declare it with `{line}`, with the URI that the document's `xmlns` gives"
                    ),
                };
                say!("the prefix `{prefix}` is not declared", help)
            }
            Self::UnknownType { name, meant: Some(meant) } => {
                say!("there is no type `{name}`", "did you mean `xs:{meant}`?")
            }
            Self::UnknownType { name, meant: None } => say!(
                "there is no type `{name}`",
                "paths know the built-in types of XML Schema, such as `xs:decimal` and `xs:date`"
            ),
            Self::ComputedFunction(name) => say!(
                "`{name}` is settled when the rules are compiled, so its arguments cannot be worked out",
                "write the name and the number here, or keep the functions to choose from in a map"
            ),
            Self::FocusInFunction => say!(
                "a function has no `.` for a path in it to start at",
                "start at a parameter, as in `function($line) {{ $line/price }}`"
            ),
            Self::ChecksInFunction => say!(
                "a function value cannot call a DEFINITION that holds checks",
                "call the DEFINITION directly, as in `for $line in line return checked($line)`"
            ),
            Self::NotAFunction => say!(
                "this is called like a function, but is none",
                "put in the missing operator or comma before the `(`"
            ),
            Self::NotAContainer => say!(
                "`?` looks into a map or an array, but this is neither",
                "the children of a node are reached with `/`"
            ),
            Self::AbstractType(name) => say!(
                "nothing can be cast to `{name}`",
                "name a type such as `xs:string` or `xs:decimal`"
            ),
        }
    }
}

fn meant_or(meant: Option<&str>, otherwise: &str) -> String {
    meant.map_or_else(|| otherwise.to_owned(), |meant| format!("did you mean `{meant}`?"))
}

fn unknown_name(span: Span, name: &str, hint: NameHint<'_>) -> Diagnostic {
    let error = Diagnostic::error(span, format!("the name `{name}` is unknown"));
    let help = match hint {
        NameHint::None => return error,
        NameHint::Ended(at) => {
            return error
                .related(at, "this one ends with its block")
                .help("declare it outside that block");
        }
        NameHint::Function(heading) => format!("to call the function, write `{heading}`"),
        NameHint::Meant(meant) => format!("did you mean `{meant}`?"),
        NameHint::Query => "a path that is tried on its own has no names to read".to_owned(),
        NameHint::Declare(Some(item)) => {
            format!("declare it first with `{name} = …`; an element is read as `{item}#{name}#`")
        }
        NameHint::Declare(None) => format!(
            "declare it first with `{name} = …`; a text stands in quotes, and a path between two `#`"
        ),
    };
    error.help(help)
}

fn function_help(name: &str, in_path: bool, hint: FunctionHint<'_>) -> Option<String> {
    Some(match hint {
        FunctionHint::None => return None,
        FunctionHint::InLibrary(library) => {
            format!("write `{library}.{name}(…)`, with `USE {library}` at the top of the file")
        }
        FunctionHint::UnusedLibrary(library) => format!("add `USE {library}` at the top of the file"),
        FunctionHint::Keyword => format!("write the keyword {}", name.to_uppercase()),
        FunctionHint::Meant(meant) => format!("did you mean `{meant}`?"),
        FunctionHint::OtherLanguage if in_path => format!(
            "`{name}` is a function of the rules: call it outside the path, as in `{name}(#…#)`"
        ),
        FunctionHint::OtherLanguage => {
            format!("`{name}` is a function of paths, so it stands between the two `#`")
        }
        FunctionHint::ForeignPrefix => {
            "a DEFINITION is called without a prefix; built-in functions may have `fn:`, and types have `xs:`".to_owned()
        }
        FunctionHint::Declare if in_path => {
            "a path can call the functions of XPath 3.1, and a DEFINITION".to_owned()
        }
        FunctionHint::Declare => "declare it with DEFINITION, or USE the file that does".to_owned(),
    })
}

/// How to turn what was found into what is wanted.
fn conversion(found: Kind, wanted: Kind) -> &'static str {
    match (found, wanted) {
        (Kind::List(_), Kind::List(_)) => "change what the list holds",
        (Kind::List(_), Kind::Truth) => "`all(…)`, `any(…)` or EXISTS makes a condition of a list",
        (Kind::List(_), _) => "`sum(…)`, `first(…)` or `join(…)` makes one value of a list",
        (_, Kind::List(_)) => "a list stands in square brackets, and a path between two `#`",
        (_, Kind::Truth) => "compare it with something, as in `total > 0`",
        (Kind::Date, Kind::Number) => {
            "`daysBetween(from, to)` and `addDays(date, days)` work with dates"
        }
        (Kind::Text, Kind::Number) => {
            "`number(…)` reads a text as a number, and `join([a, b], \"\")` joins texts"
        }
        (Kind::Text, Kind::Date) => "write `date(\"2025-03-31\")`",
        (_, Kind::Text) => "`text(…)` makes a text of it",
        (_, Kind::Nodes) => "give it what a path has found",
        _ => "check the brackets, and the order of the arguments",
    }
}
