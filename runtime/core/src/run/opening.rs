//! Opens the files whose names the rules work out, and knows where each tree came from.
//!
//! A name is first looked for among the files that were read with the rules. Any other file must be
//! in a folder that the options allow.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::Run;
use super::files::Denial;
use crate::base::{content, uri};
use crate::document::{Node, Reader, Top};
use crate::input::{decode, decode_as};
use crate::outline::{EmbeddedFile, FileContent};
use crate::value::{Fault, Outcome, Text};

/// Where a name leads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Address {
    /// An absolute path without `.` and `..`.
    Local(PathBuf),
    Remote(String),
}

/// A file gives the same nodes each time that it is opened.
pub(super) type Opened<'a> = RefCell<HashMap<Address, Result<Node<'a>, Unopened>>>;

#[derive(Clone)]
pub(crate) enum Unopened {
    /// The file is known to give nothing.
    Unavailable(Fault),
    /// It may not be looked at, so not even that is known.
    Forbidden(Fault),
}

impl Unopened {
    pub fn fault(self) -> Fault {
        let (Self::Unavailable(fault) | Self::Forbidden(fault)) = self;
        fault
    }
}

impl Address {
    /// Where `name` leads from this file.
    pub fn join(&self, name: &str) -> Self {
        let name = name.trim().split('#').next().unwrap_or_default();
        match self {
            _ if name.is_empty() => self.clone(),
            Self::Remote(base) if !uri::is_file_url(name) => {
                Self::Remote(uri::resolved(name, base).unwrap_or_else(|| name.to_owned()))
            }
            Self::Remote(_) => Self::Local(PathBuf::new()).join(name),
            Self::Local(base) => match uri::local_path(name, base) {
                // A base that ends in a slash is a folder.
                Some(path) if name.ends_with('/') => {
                    Self::Local(uri::without_detours(&path).join(""))
                }
                Some(path) => Self::Local(uri::without_detours(&path)),
                None => Self::Remote(name.to_owned()),
            },
        }
    }

    pub fn uri(&self) -> String {
        match self {
            Self::Local(path) => uri::of_file(&path.to_string_lossy()),
            Self::Remote(url) => url.clone(),
        }
    }

    /// A document may have chosen it, so it counts as content.
    fn shown(&self) -> String {
        match self {
            Self::Local(path) => content::marked(&path.to_string_lossy()),
            Self::Remote(url) => content::marked(url),
        }
    }

    fn unavailable(&self, cause: impl std::fmt::Display) -> Unopened {
        Unopened::Unavailable(Fault::new(format!("cannot read `{}`: {cause}", self.shown())))
    }
}

impl<'a> Run<'a> {
    /// Of a file that the outline names from the folder of the main rule file.
    pub(crate) fn address_in_rules(&self, name: &str) -> Address {
        match uri::local_path(name, Path::new("")) {
            Some(_) => {
                let folder = Path::new(&self.outline().folder);
                Address::Local(self.settings.files.absolute(&folder.join(name)))
            }
            None => Address::Remote(name.to_owned()),
        }
    }

    /// The file that `node` was read from. `None` if it was built, or came as plain bytes.
    pub(crate) fn address_of(&self, node: Node<'a>) -> Option<Address> {
        let root = node.tree().root();
        if node.is_in_document() {
            return self.file.map(|path| Address::Local(self.settings.files.absolute(path)));
        }
        let embedded = self.outline().embedded.iter().find(
            |it| matches!(it.content, FileContent::Document(index) if self.reference(index) == root),
        );
        embedded.map(|it| self.address_in_rules(&it.name)).or_else(|| {
            let opened = self.opened.borrow();
            let known = opened.iter().find(|(_, it)| it.as_ref().is_ok_and(|it| *it == root));
            known.map(|(address, _)| address.clone())
        })
    }

    /// The current folder, which stands in for the place of a document that has none.
    pub(crate) fn current_address(&self) -> Address {
        Address::Local(self.settings.files.folder.join(""))
    }

    pub(crate) fn open_document(&self, address: &Address) -> Result<Node<'a>, Unopened> {
        if let Some(known) = self.opened.borrow().get(address) {
            return known.clone();
        }
        let embedded = self.embedded(address).find_map(|it| match it.content {
            FileContent::Document(index) => Some(self.reference(index)),
            _ => None,
        });
        let own = || (self.address_of(self.root()).as_ref() == Some(address)).then(|| self.root());
        let found = embedded.or_else(own).map_or_else(|| self.read_document(address), Ok);
        self.opened.borrow_mut().insert(address.clone(), found.clone());
        found
    }

    fn read_document(&self, address: &Address) -> Result<Node<'a>, Unopened> {
        let (path, bytes) = self.read(address)?;
        let limits = self.settings.options.limits;
        let read = |path: &Path| self.host().read_entity(path, &limits);
        let resolver = self.settings.files.resolver(&read);
        let reader = Reader { limits, resolver: Some(&resolver), file: Some(&path), dtds: &[] };
        let parsed = decode(&bytes).and_then(|(text, _)| {
            self.keep(text.into_owned(), Top::Document, |text, names| reader.parse(text, names))
        });
        parsed.map_err(|error| {
            let place = error.place.map_or(String::new(), |(line, _)| format!("on line {line}, "));
            address.unavailable(place + &error.message)
        })
    }

    /// `encoding` is for a file that has no byte-order mark.
    pub(crate) fn open_text(
        &self,
        address: &Address,
        encoding: &str,
    ) -> Result<Text<'a>, Unopened> {
        let embedded = self.embedded(address).find_map(|it| match &it.content {
            FileContent::Bytes(bytes) => Some(bytes),
            _ => None,
        });
        let text = match embedded {
            Some(bytes) => decode_as(bytes, encoding).map(Text::from),
            None => decode_as(&self.read(address)?.1, encoding).map(|it| it.into_owned().into()),
        };
        text.ok_or_else(|| {
            let encoding = content::marked(encoding);
            address.unavailable(format!("it is no text in the encoding {encoding}"))
        })
    }

    fn embedded(&self, address: &Address) -> impl Iterator<Item = &'a EmbeddedFile> {
        self.outline().embedded.iter().filter(|it| self.address_in_rules(&it.name) == *address)
    }

    /// The real path of a file that was not read with the rules, and its bytes.
    fn read(&self, address: &Address) -> Result<(PathBuf, Vec<u8>), Unopened> {
        let files = &self.settings.files;
        let forbidden = |why: &str| {
            Unopened::Forbidden(Fault::new(format!("`{}` is not opened: {why}", address.shown())))
        };
        let denied = |denial| match denial {
            Denial::Absent(error) => address.unavailable(error),
            _ if self.embedded(address).any(|it| matches!(it.content, FileContent::Missing)) => {
                address.unavailable("it could not be read when the rules were compiled")
            }
            Denial::NoFolderIsAllowed => forbidden(
                "its name is only known at run time. Allow its folder with --allow-read DIR",
            ),
            Denial::Outside => forbidden("it is outside the folders that --allow-read names"),
        };
        let path = match (files.catalog.locate_uri(&address.uri()), address) {
            (Some(path), _) => files.absolute(&path),
            (None, Address::Local(path)) => path.clone(),
            (None, Address::Remote(_)) if files.allows_any() => {
                let cause = "the network is never used. Map the address to a file with --catalog";
                return Err(address.unavailable(cause));
            }
            (None, Address::Remote(_)) => return Err(denied(Denial::NoFolderIsAllowed)),
        };
        let real = files.admit(&path, self.host()).map_err(denied)?;
        let bytes = self.host().read_entity(&real, &self.settings.options.limits);
        Ok((real, bytes.map_err(|error| address.unavailable(error))?))
    }
}

/// Whether a file gave something. One that may not be looked at is a fault.
pub(crate) fn is_available<'a, T>(opened: Result<T, Unopened>) -> Outcome<'a, bool> {
    match opened {
        Err(Unopened::Forbidden(fault)) => Err(fault),
        opened => Ok(opened.is_ok()),
    }
}
