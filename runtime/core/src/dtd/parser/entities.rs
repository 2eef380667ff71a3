//! Parameter entities, and the files that hold external ones.

use std::mem;
use std::path::Path;
use std::rc::Rc;

use super::grammar::{self, Rule};
use super::input::{Cursor, Frame, Spot, Text};
use super::{Parser, wording};
use crate::base::characters::{is_allowed, is_space, with_line_feeds};
use crate::dtd::{Error, ErrorKind, ExternalId, NoFiles, Reading, Resource};
use crate::input::decode;

/// What a reference, or an item within an entity, counts towards the limit beyond its length.
/// Without it, countless references to empty entities would be free.
pub const STEP_COST: usize = 64;

#[derive(Clone)]
pub enum Parameter {
    Internal(Rc<str>),
    /// With the number of the file that declares it.
    External(ExternalId, usize),
}

/// The replacement text of an external entity: decoded, with line feeds for line ends, and without
/// its text declaration.
///
/// # Errors
/// When its encoding, its text declaration or one of its characters is not allowed.
pub fn entity_text(file: &Resource) -> Result<String, Error> {
    let (text, reading) = (decoded(&file.bytes, &file.path)?, Reading::new(&file.path, &NoFiles));
    let start = Parser::new(&text, &reading).after_text_declaration(&text, Spot::default())?;
    Ok(text[start.offset..].to_owned())
}

fn decoded(bytes: &[u8], file: &Path) -> Result<String, Error> {
    let (text, _) = decode(bytes).map_err(|error| {
        let (line, column) = error.place.unwrap_or((1, 1));
        let (kind, message, file) = (ErrorKind::Malformed, error.message, file.to_owned());
        Error { kind, message, file, line, column, offset: 0, elsewhere: true }
    })?;
    Ok(with_line_feeds(&text).into_owned())
}

impl<'t> Parser<'t> {
    /// Goes on in the parameter entity `name`, unless it is undeclared or unread.
    pub(super) fn enter(&mut self, name: &str, from: Spot, partial: bool) -> Result<bool, Error> {
        if self.open.contains(name) {
            return Err(self.malformed(from, wording::recursive('%', name)));
        }
        let Some((text, at)) = self.parameter(name, from)? else { return Ok(false) };
        self.open.insert(name.to_owned());
        let frame = Frame { text, at, entity: Some(name.to_owned()), partial };
        self.outer.push(mem::replace(&mut self.frame, frame));
        self.whole += usize::from(!partial);
        Ok(true)
    }

    /// Goes back to the text that referred to the current one, if there is such a text.
    pub(super) fn leave(&mut self) -> bool {
        let Some(outer) = self.outer.pop() else { return false };
        let Frame { entity, partial, .. } = mem::replace(&mut self.frame, outer);
        self.open.remove(&entity.unwrap_or_default());
        self.whole -= usize::from(!partial);
        true
    }

    /// The text of the parameter entity `name`, and where to start in it.
    pub(super) fn parameter(
        &mut self,
        name: &str,
        from: Spot,
    ) -> Result<Option<(Text<'t>, Spot)>, Error> {
        self.parsed.self_contained = false;
        let found = match self.parameters.get(name).cloned() {
            Some(Parameter::Internal(text)) => {
                let reference = Some(from.offset_in_file());
                Some((Text::Shared(text), Spot { reference, ..self.new_frame(from) }))
            }
            Some(Parameter::External(id, base)) => self.load(&id, base, from)?,
            None if self.reading.standalone && from.entry.is_none() => {
                return Err(self.malformed(from, wording::undeclared('%', name)));
            }
            None => {
                if self.parsed.unread.is_empty() {
                    self.invalid(from, wording::undeclared('%', name));
                }
                None
            }
        };
        self.spend(STEP_COST + found.as_ref().map_or(0, |(text, _)| text.len()), from)?;
        Ok(found)
    }

    /// The text of the file that `id` names in the file `base`, and where to start in it.
    pub(super) fn load(
        &mut self,
        id: &ExternalId,
        base: usize,
        from: Spot,
    ) -> Result<Option<(Text<'t>, Spot)>, Error> {
        let key = (id.clone(), base);
        let start = match self.loaded.get(&key) {
            Some(known) => *known,
            None => self.read(id, base, from)?,
        };
        self.loaded.insert(key, start);
        Ok(start.map(|Spot { file, offset, .. }| {
            let at = Spot { file, offset, external: true, ..self.new_frame(from) };
            (self.files[file].0.clone(), at)
        }))
    }

    fn read(&mut self, id: &ExternalId, base: usize, from: Spot) -> Result<Option<Spot>, Error> {
        let resource = self.reading.resolver.resolve(id, &self.parsed.dtd.files[base]);
        let resource =
            resource.map_err(|cause| self.error(ErrorKind::Unreadable, from, cause.to_string()))?;
        let Some(resource) = resource else {
            self.parsed.unread.push(id.clone());
            return Ok(None);
        };
        let text = decoded(&resource.bytes, &resource.path);
        let text = text.map_err(|error| Error { offset: from.offset_in_given(), ..error })?;
        let text = Text::Shared(text.into());
        let start = Spot { file: self.files.len(), ..self.new_frame(from) };
        self.files.push((text.clone(), Cursor::START));
        self.parsed.dtd.files.push(resource.path);
        self.after_text_declaration(&text, start).map(Some)
    }

    fn new_frame(&mut self, from: Spot) -> Spot {
        self.frames_made += 1;
        let entry = Some(from.offset_in_given());
        Spot { frame: self.frames_made, offset: 0, reference: None, entry, ..from }
    }

    /// Checks the head and the characters of a file's text.
    pub(super) fn after_text_declaration(&self, text: &str, start: Spot) -> Result<Spot, Error> {
        self.check_characters(text, start)?;
        if !text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(is_space)) {
            return Ok(start);
        }
        let declaration = grammar::token(Rule::text_declaration, text)
            .filter(|it| self.reading.lenient || grammar::child(it, Rule::encoding).is_some());
        let Some(declaration) = declaration else {
            let message = "in a DTD or an entity's file, `<?xml` must give the encoding and cannot \
                           say `standalone`: write <?xml version=\"1.0\" encoding=\"UTF-8\"?>";
            return Err(self.malformed(start, message));
        };
        match grammar::child(&declaration, Rule::version) {
            Some(version) if grammar::inside(&version) == "1.1" => {
                Err(self.malformed(start, "this file is XML 1.1: write version=\"1.0\""))
            }
            _ => Ok(start.plus(declaration.as_str().len())),
        }
    }

    pub(super) fn check_characters(&self, text: &str, start: Spot) -> Result<(), Error> {
        match text.char_indices().find(|(_, character)| !is_allowed(*character)) {
            Some((offset, character)) => {
                let code = u32::from(character);
                let message = format!("XML does not allow the character U+{code:04X}: remove it");
                Err(self.malformed(start.plus(offset), message))
            }
            None => Ok(()),
        }
    }
}
