//! Finds the text of an entity, and keeps count of how much entities add to a document.

use std::path::PathBuf;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::declaration::Declaration;
use super::{Prolog, Reader, references};
use crate::base::characters::with_line_feeds;
use crate::base::content;
use crate::base::stack::with_stack;
use crate::dtd::{self, AttributeType, Dtd, Entity, EntityValue, ExternalId, Place};
use crate::input::{Limits, Lines, ParseError, decode, shown, too_much_expansion};

pub(super) struct Entities<'d> {
    reader: &'d Reader<'d>,
    prolog: &'d Prolog,
    /// The document's own, and then the schemas'.
    pub dtds: Vec<&'d Dtd>,
    loaded: HashMap<&'d str, Rc<Replacement<'d>>>,
    weights: HashMap<&'d str, usize>,
    /// Those that are being expanded.
    open: HashSet<&'d str>,
    allowed: usize,
    spent: usize,
    /// Whether the error on its way out already says which entity it lies in.
    is_located: bool,
}

pub(super) struct Replacement<'d> {
    name: &'d str,
    pub text: std::borrow::Cow<'d, str>,
    /// After the declaration of an external entity.
    pub start: usize,
    file: Option<PathBuf>,
}

/// Where a reference stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    Content,
    Attribute,
}

/// Whether `dtd` can make a difference to a tree.
pub(super) fn supplies_anything(dtd: &Dtd) -> bool {
    dtd.items().iter().any(|item| match &item.declaration {
        dtd::Declaration::Entity(_) => true,
        dtd::Declaration::Attributes(list) => (list.attributes.iter())
            .any(|it| it.kind != AttributeType::Cdata || it.default.value().is_some()),
        _ => false,
    })
}

impl<'d> Entities<'d> {
    pub fn new(reader: &'d Reader<'d>, prolog: &'d Prolog, document: &str) -> Self {
        let own = prolog.doctype.as_ref().map(|(_, parsed)| parsed);
        Self {
            reader,
            prolog,
            dtds: own.map(|it| &it.dtd).into_iter().chain(reader.dtds.iter().copied()).collect(),
            loaded: HashMap::default(),
            weights: HashMap::default(),
            open: HashSet::default(),
            allowed: reader.limits.expansion_for(document.len()),
            spent: own.map_or(0, |it| it.expansion),
            is_located: false,
        }
    }

    pub fn limits(&self) -> &'d Limits {
        &self.reader.limits
    }

    /// Starts to expand the reference to `name` at `offset`. [`Self::leave`] ends that.
    pub fn enter(
        &mut self,
        name: &str,
        within: Within,
        offset: usize,
    ) -> Result<Rc<Replacement<'d>>, ParseError> {
        let faulty = |fault: &str| entity_error(name, offset, fault);
        let replacement = match self.loaded.get(name) {
            Some(known) if known.file.is_none() || within == Within::Content => Rc::clone(known),
            _ => Rc::new(self.load(name, within, offset)?),
        };
        self.loaded.entry(replacement.name).or_insert_with(|| Rc::clone(&replacement));
        if !self.open.insert(replacement.name) {
            return Err(faulty("contains itself, so it has no end: change its declaration"));
        }
        if self.open.len() > self.limits().depth {
            return Err(self.limits().too_deep("entities", offset));
        }
        self.spend(replacement.text.len(), offset)?;
        if replacement.file.is_some() {
            self.foresee(&replacement.text, replacement.start)
                .map_err(|error| ParseError { offset, ..error })?;
        }
        Ok(replacement)
    }

    /// Moves an error in the entity's text to its reference, at `offset`.
    pub fn leave(
        &mut self,
        entity: &Replacement<'d>,
        outcome: Result<(), ParseError>,
        offset: usize,
    ) -> Result<(), ParseError> {
        self.open.remove(entity.name);
        outcome.map_err(|error| {
            let error = match &entity.file {
                _ if std::mem::replace(&mut self.is_located, true) => error,
                Some(file) => {
                    let mut lines = Lines::new(&entity.text);
                    let place = (lines.line(error.offset), lines.column(error.offset));
                    error.in_file(file, place)
                }
                None => {
                    let message =
                        format!("in the entity `&{};`: {}", shown(entity.name), error.message);
                    ParseError { message, ..error }
                }
            };
            ParseError { offset, ..error }
        })
    }

    pub fn spend(&mut self, bytes: usize, offset: usize) -> Result<(), ParseError> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent > self.allowed {
            Err(too_much_expansion(self.allowed, offset))
        } else {
            Ok(())
        }
    }

    /// Refuses a file whose references from `start` will add too much, before any is expanded.
    pub fn foresee(&mut self, text: &str, start: usize) -> Result<(), ParseError> {
        let mut total = self.spent;
        for (offset, name) in references::to_entities(text, start) {
            total = total.saturating_add(self.weight(name, 0));
            if total > self.allowed {
                return Err(too_much_expansion(self.allowed, offset));
            }
        }
        Ok(())
    }

    /// What expanding an internal entity will cost.
    fn weight(&mut self, name: &str, depth: usize) -> usize {
        if let Some(known) = self.weights.get(name) {
            return *known;
        }
        let found = self.find(name).filter(|_| depth <= self.limits().depth);
        let Some((Entity { name, value: EntityValue::Internal(text) }, ..)) = found else {
            return 0;
        };
        // A cycle is reported when it is expanded.
        self.weights.insert(name, 0);
        let inner = references::to_entities(text, 0).map(|(_, name)| name);
        let weight = with_stack(|| {
            inner.map(|it| self.weight(it, depth + 1)).fold(text.len(), usize::saturating_add)
        });
        self.weights.insert(name, weight);
        weight
    }

    fn find(&self, name: &str) -> Option<(&'d Entity, Place, &'d Dtd)> {
        self.dtds
            .iter()
            .find_map(|dtd| dtd.entity(name).map(|(entity, place)| (entity, place, *dtd)))
    }

    /// `offset` is that of the reference.
    fn load(
        &self,
        name: &str,
        within: Within,
        offset: usize,
    ) -> Result<Replacement<'d>, ParseError> {
        let faulty = |fault: &str| entity_error(name, offset, fault);
        let (entity, place, dtd) = self.find(name).ok_or_else(|| faulty(&self.unknown(name)))?;
        let name = &entity.name;
        if place.external && self.prolog.declaration.is_standalone && self.is_own(dtd) {
            let fault =
                "is declared outside the document, which says standalone=\"yes\": remove that";
            return Err(faulty(fault));
        }
        match &entity.value {
            EntityValue::Internal(text) => {
                Ok(Replacement { name, text: text.into(), start: 0, file: None })
            }
            EntityValue::Unparsed { .. } => Err(faulty(
                "is data that is not XML (NDATA): name it in an attribute, without `&` and `;`",
            )),
            EntityValue::External(_) if within == Within::Attribute => Err(faulty(
                "is another file, which an attribute cannot include: write the value out",
            )),
            EntityValue::External(id) => self.load_file(name, id, dtd.file(place), offset),
        }
    }

    fn is_own(&self, dtd: &Dtd) -> bool {
        self.prolog.doctype.as_ref().is_some_and(|(_, own)| std::ptr::eq(&own.dtd, dtd))
    }

    fn load_file(
        &self,
        name: &'d str,
        id: &ExternalId,
        base: &std::path::Path,
        offset: usize,
    ) -> Result<Replacement<'d>, ParseError> {
        let error = |fault: String| entity_error(name, offset, &fault);
        let resource = match self.reader.resolver().resolve(id, base) {
            Ok(Some(resource)) => resource,
            Ok(None) => return Err(error(format!("is in {}", self.unread(id)))),
            Err(cause) => return Err(error(format!("cannot be read: {cause}"))),
        };
        let faulty = |message: &str| {
            let file = content::marked(&resource.path.to_string_lossy());
            error(format!("cannot be read from {file}: {message}"))
        };
        let (text, _) = decode(&resource.bytes).map_err(|error| faulty(&error.message))?;
        let text = with_line_feeds(&text).into_owned();
        let declaration = Declaration::of_entity(&text).map_err(|error| faulty(&error.message))?;
        if declaration.is_later_version && !self.prolog.declaration.is_later_version {
            return Err(faulty("it is of a later version of XML than the document"));
        }
        Ok(Replacement {
            name,
            text: text.into(),
            start: declaration.end,
            file: Some(resource.path),
        })
    }

    fn unknown(&self, name: &str) -> String {
        let unread = self.prolog.doctype.as_ref().and_then(|(_, parsed)| parsed.unread.first());
        match (unread, references::in_html(name)) {
            (Some(id), _) => format!("is unknown. It may be declared in {}", self.unread(id)),
            (None, Some(number)) => format!(
                "belongs to HTML, and XML does not know it: write the character itself, or `&#{};`",
                content::marked(&number.to_string())
            ),
            (None, None) => {
                "is not declared: XML itself knows only `&amp;`, `&lt;`, `&gt;`, `&quot;` \
                and `&apos;`, and none of HTML's. Write the character itself, or declare the entity"
                    .to_owned()
            }
        }
    }

    /// Names a file that was left unread, and the way to have it read.
    fn unread(&self, id: &ExternalId) -> String {
        let file = id.system.as_deref().unwrap_or_default();
        let help = match self.reader.resolver {
            None => "Declare the entity, with its text, in this file's own DOCTYPE",
            Some(_) if file.contains("://") && !file.starts_with("file:") => {
                "Nothing is fetched from the network, even with --load-dtd: map it to a local copy with --catalog"
            }
            Some(_) => "If you trust the document, allow that with --load-dtd or --catalog",
        };
        format!("`{}`, which was not read. {help}", shown(file))
    }
}

/// `fault` continues a sentence about the entity.
fn entity_error(name: &str, offset: usize, fault: &str) -> ParseError {
    ParseError::malformed(offset, format!("the entity `&{};` {fault}", shown(name)))
}
