//! Why a value could not be worked out. A fault travels in place of the value until a statement
//! uses it, and only then becomes a finding.

use std::rc::Rc;

use super::{Origin, Value};
use crate::base::content;

/// A value, or why there is none.
pub type Outcome<'a, T = Value<'a>> = Result<T, Fault>;

#[derive(Clone, Debug)]
pub struct Fault(Rc<Detail>);

/// A fault that can go to another thread.
#[derive(Clone, Debug)]
pub(crate) struct SharedFault(Detail);

impl SharedFault {
    pub fn fault(&self) -> Fault {
        Fault(Rc::new(self.0.clone()))
    }
}

#[derive(Clone, Debug)]
struct Detail {
    cause: Cause,
    origin: Origin,
    /// Where the node at fault starts in the document.
    offset: Option<usize>,
    /// The first global whose value it has been.
    global: Option<usize>,
}

#[derive(Clone, Debug)]
enum Cause {
    Missing,
    Several(usize),
    /// `found` is marked as the document's; `node` is the name of the node that holds it.
    Wrong {
        found: String,
        wanted: &'static str,
        node: Option<String>,
    },
    /// A whole sentence, with the document's content marked.
    Other(String),
    /// The name of a file of the rules that could not be read when they were compiled.
    MissingFile(String),
    /// A finding already tells of it.
    Reported,
}

impl Fault {
    fn of(cause: Cause, origin: Origin) -> Self {
        Self(Rc::new(Detail { cause, origin, offset: None, global: None }))
    }

    #[cold]
    pub fn new(sentence: impl Into<String>) -> Self {
        Self::of(Cause::Other(sentence.into()), Origin::NONE)
    }

    /// What a definition gives if it ends without a `RETURN`, which the compiler rules out.
    #[cold]
    pub fn no_result() -> Self {
        Self::new("a DEFINITION ended without a RETURN")
    }

    #[cold]
    pub fn not_one(count: usize, origin: Origin) -> Self {
        Self::of(if count == 0 { Cause::Missing } else { Cause::Several(count) }, origin)
    }

    /// `value` is not `wanted`, which is a phrase such as "a number".
    #[cold]
    pub fn wrong(value: &Value<'_>, wanted: &'static str) -> Self {
        let found = match value {
            _ if value.is_textual() => content::quoted(&value.shown()),
            _ => content::marked(&value.shown()),
        };
        let node = value.as_node().map(|node| node.written_name()).filter(|name| !name.is_empty());
        let offset = value.as_node().filter(|node| node.is_in_document()).map(|node| node.offset());
        let cause = Cause::Wrong { found, wanted, node: node.map(str::to_owned) };
        Self(Rc::new(Detail { cause, origin: value.origin(), offset, global: None }))
    }

    #[cold]
    pub(crate) fn missing_file(name: &str) -> Self {
        Self::of(Cause::MissingFile(name.to_owned()), Origin::NONE)
    }

    pub(crate) fn is_missing_file(&self) -> bool {
        matches!(self.0.cause, Cause::MissingFile(_))
    }

    pub(crate) fn reported() -> Self {
        Self::of(Cause::Reported, Origin::NONE)
    }

    pub(crate) fn shared(&self) -> SharedFault {
        SharedFault(Detail::clone(&self.0))
    }

    pub(crate) fn is_reported(&self) -> bool {
        matches!(self.0.cause, Cause::Reported)
    }

    pub(crate) fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    pub(crate) fn global(&self) -> Option<usize> {
        self.0.global
    }

    #[cold]
    pub(crate) fn in_global(mut self, index: usize) -> Self {
        Rc::make_mut(&mut self.0).global.get_or_insert(index);
        self
    }

    /// Blames `item`, if that is a node of the document.
    #[cold]
    pub(crate) fn at(mut self, item: Option<&Value<'_>>) -> Self {
        let node = item.and_then(Value::as_node).filter(|node| node.is_in_document());
        Rc::make_mut(&mut self.0).offset = node.map(|node| node.offset());
        self
    }

    /// Says that the fault arose inside the path `origin`, unless it names a path already.
    #[cold]
    pub(crate) fn inside(mut self, origin: Origin, text: &str) -> Self {
        if self.0.origin == Origin::NONE && !self.is_reported() && !self.is_missing_file() {
            let sentence = format!("in `{text}`, {}", self.sentence(|_| None));
            let detail = Rc::make_mut(&mut self.0);
            (detail.cause, detail.origin) = (Cause::Other(sentence), origin);
        }
        self
    }

    /// The cause in words, with the marks of [`content`]. `path` gives an origin's source text.
    pub fn sentence<'t>(&self, path: impl Fn(Origin) -> Option<&'t str>) -> String {
        let path = path(self.0.origin).map(|text| format!("`{text}`"));
        match (&self.0.cause, path) {
            (Cause::Missing, Some(path)) => {
                format!("{path} finds nothing, but one value is needed")
            }
            (Cause::Missing, None) => "there is no value, but one is needed".to_owned(),
            (Cause::Several(count), Some(path)) => {
                format!("{path} finds {count} values, but one is needed")
            }
            (Cause::Several(count), None) => format!("there are {count} values, but one is needed"),
            (Cause::Wrong { found, wanted, node }, path) => {
                let line =
                    self.0.offset.map_or(String::new(), |at| format!(" {}", content::on_line(at)));
                match path.or_else(|| node.as_ref().map(|name| format!("`{name}`"))) {
                    Some(subject) => format!("{subject} is {found}{line}, which is not {wanted}"),
                    None => format!("{found} is not {wanted}"),
                }
            }
            (Cause::Other(sentence), _) => sentence.clone(),
            (Cause::MissingFile(name), _) => {
                format!("it needs `{name}`, which could not be read with the rules")
            }
            (Cause::Reported, _) => "another finding says why".to_owned(),
        }
    }
}
