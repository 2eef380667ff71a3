//! OASIS XML catalogs, which say where on this machine a DTD, a schema or another file is kept.

mod error;
mod files;

use std::cmp::Reverse;
use std::io;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

pub use self::error::CatalogError;
use self::error::Cause;
pub use self::files::LocalFiles;
use crate::base::uri::{is_file_url, local_path, stays_below, unescaped};
use crate::document::{self, NameTable};
use crate::dtd::ExternalId;
use crate::input::decode;

pub type ReadFile<'r> = &'r dyn Fn(&Path) -> io::Result<Vec<u8>>;

pub const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// Catalogs can name each other by ever longer paths, such as `a/../catalog.xml`.
const MAX_FILES: usize = 1000;

/// Some catalog files, with all those that they lead to.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    first: Vec<PathBuf>,
    files: HashMap<PathBuf, Vec<Entry>>,
}

#[derive(Clone, Debug)]
struct Entry {
    kind: Kind,
    /// The identifier, or the part of one, that it is for.
    key: String,
    target: PathBuf,
    /// Under `prefer="system"`, an entry for a public identifier yields to any system identifier.
    yields: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Exact(Key),
    Rewrite(Key),
    Suffix(Key),
    Delegate(Key),
    Next,
}

/// What an entry is looked up by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Key {
    System,
    Public,
    Uri,
}

impl Catalog {
    /// Reads the catalogs at `paths`. As the standard demands, a further catalog that one of them
    /// names counts as empty if it cannot be read.
    ///
    /// # Errors
    /// When one of `paths` cannot be read or is no catalog.
    pub fn load(paths: &[PathBuf], read: ReadFile<'_>) -> Result<Self, CatalogError> {
        let mut files = HashMap::default();
        for path in paths {
            let entries =
                entries(path, read).map_err(|cause| CatalogError { path: path.clone(), cause })?;
            files.insert(path.clone(), entries);
        }
        let mut waiting: Vec<_> = paths.iter().flat_map(|path| further(&files[path])).collect();
        while let Some(path) = waiting.pop().filter(|_| files.len() < MAX_FILES) {
            files.entry(path).or_insert_with_key(|path| {
                let entries = entries(path, read).unwrap_or_default();
                waiting.extend(further(&entries));
                entries
            });
        }
        Ok(Self { first: paths.to_vec(), files })
    }

    pub fn is_empty(&self) -> bool {
        self.first.is_empty()
    }

    /// Where the catalogs say that `id` is kept.
    pub fn locate(&self, id: &ExternalId) -> Option<PathBuf> {
        self.search(id.public.as_deref(), id.system.as_deref(), Key::System)
    }

    /// Where the catalogs say that the file `uri` is kept. Tools differ in whether they ask the
    /// entries for URIs or those for system identifiers, and so do catalogs, so both are asked.
    pub fn locate_uri(&self, uri: &str) -> Option<PathBuf> {
        [Key::Uri, Key::System].into_iter().find_map(|key| self.search(None, Some(uri), key))
    }

    /// `key` says whether `address` is a system identifier or a URI.
    fn search(&self, public: Option<&str>, address: Option<&str>, key: Key) -> Option<PathBuf> {
        let mut public = public.map(|it| unwrapped(it).unwrap_or_else(|| it.into()));
        let mut system = address.map(unescaped);
        if let Some(wrapped) = address.and_then(unwrapped) {
            (public, system) = (public.or(Some(wrapped)), None);
        }
        let mut waiting: Vec<&PathBuf> = self.first.iter().rev().collect();
        let mut seen = HashSet::default();
        while let Some(path) = waiting.pop() {
            let is_new = seen.insert((path, public.is_some(), system.is_some()));
            let Some(entries) = self.files.get(path).filter(|_| is_new) else { continue };
            let entries = Entries { all: entries, has_system: system.is_some() };
            if let Some(id) = &system {
                if let Some(found) = entries.for_address(key, id) {
                    return Some(found);
                }
                if let Some(delegates) = entries.delegates(Kind::Delegate(key), id) {
                    (waiting, public) = (delegates, None);
                    continue;
                }
            }
            if let Some(id) = &public {
                if let Some(entry) = entries.of(Kind::Exact(Key::Public)).find(|it| it.key == *id) {
                    return Some(entry.target.clone());
                }
                if let Some(delegates) = entries.delegates(Kind::Delegate(Key::Public), id) {
                    (waiting, system) = (delegates, None);
                    continue;
                }
            }
            waiting.extend(entries.of(Kind::Next).rev().map(|entry| &entry.target));
        }
        None
    }
}

/// The entries of one file, as one look-up sees them.
#[derive(Clone, Copy)]
struct Entries<'c> {
    all: &'c [Entry],
    has_system: bool,
}

impl<'c> Entries<'c> {
    fn of(self, kind: Kind) -> impl DoubleEndedIterator<Item = &'c Entry> {
        self.all.iter().filter(move |it| it.kind == kind && !(it.yields && self.has_system))
    }

    fn for_address(self, key: Key, id: &str) -> Option<PathBuf> {
        let longest = |kind, fits: &dyn Fn(&str) -> bool| {
            self.of(kind).filter(|it| fits(&it.key)).min_by_key(|it| Reverse(it.key.len()))
        };
        let rewritten = || {
            let entry = longest(Kind::Rewrite(key), &|key| id.starts_with(key))?;
            let rest = &id[entry.key.len()..];
            let mut path = entry.target.clone();
            path.as_mut_os_string().push(rest);
            // Otherwise a document could climb out of the folder that the catalog offers.
            stays_below(rest.trim_start_matches('/')).then_some(path)
        };
        let target = |entry: &Entry| entry.target.clone();
        let exact = longest(Kind::Exact(key), &|key| id == key).map(target);
        exact
            .or_else(rewritten)
            .or_else(|| longest(Kind::Suffix(key), &|key| id.ends_with(key)).map(target))
    }

    /// The catalogs that alone are to be asked for `id`, the first to ask last.
    fn delegates(self, kind: Kind, id: &str) -> Option<Vec<&'c PathBuf>> {
        let mut entries: Vec<_> =
            self.of(kind).rev().filter(|it| id.starts_with(&it.key)).collect();
        entries.sort_by_key(|entry| entry.key.len());
        (!entries.is_empty()).then(|| entries.iter().map(|entry| &entry.target).collect())
    }
}

fn further(entries: &[Entry]) -> impl Iterator<Item = PathBuf> {
    let leads_on = |it: &&Entry| matches!(it.kind, Kind::Next | Kind::Delegate(_));
    entries.iter().filter(leads_on).map(|entry| entry.target.clone())
}

fn entries(path: &Path, read: ReadFile<'_>) -> Result<Vec<Entry>, Cause> {
    let bytes = read(path).map_err(Cause::Unreadable)?;
    let (text, _) = decode(&bytes).map_err(|error| Cause::NotXml(error.into()))?;
    let names = NameTable::default();
    let tree = document::parse(&text, &names).map_err(|error| Cause::NotXml(error.into()))?;
    let root = tree.root_element().xml();
    if !root.has_tag_name((NAMESPACE, "catalog")) {
        return Err(Cause::WrongRoot);
    }
    Ok(root.descendants().filter_map(|node| entry(node, path)).collect())
}

/// `None` also for an entry that leads to the network.
fn entry(node: roxmltree::Node<'_, '_>, file: &Path) -> Option<Entry> {
    let (kind, key, target) = match node.tag_name().name() {
        "system" => (Kind::Exact(Key::System), "systemId", "uri"),
        "rewriteSystem" => (Kind::Rewrite(Key::System), "systemIdStartString", "rewritePrefix"),
        "systemSuffix" => (Kind::Suffix(Key::System), "systemIdSuffix", "uri"),
        "delegateSystem" => (Kind::Delegate(Key::System), "systemIdStartString", "catalog"),
        "public" => (Kind::Exact(Key::Public), "publicId", "uri"),
        "delegatePublic" => (Kind::Delegate(Key::Public), "publicIdStartString", "catalog"),
        "uri" => (Kind::Exact(Key::Uri), "name", "uri"),
        "rewriteURI" => (Kind::Rewrite(Key::Uri), "uriStartString", "rewritePrefix"),
        "uriSuffix" => (Kind::Suffix(Key::Uri), "uriSuffix", "uri"),
        "delegateURI" => (Kind::Delegate(Key::Uri), "uriStartString", "catalog"),
        "nextCatalog" => (Kind::Next, "catalog", "catalog"),
        _ => return None,
    };
    let lineage: Vec<_> = node.ancestors().filter(roxmltree::Node::is_element).collect();
    if lineage.iter().any(|it| it.tag_name().namespace() != Some(NAMESPACE)) {
        return None;
    }
    let bases = lineage.iter().rev().filter_map(|it| it.attribute((roxmltree::NS_XML_URI, "base")));
    // Below a base on the network, only a `file:` URL leads back to this machine.
    let follow = |base: Option<PathBuf>, reference: &str| {
        local_path(reference, &base.or_else(|| is_file_url(reference).then(PathBuf::new))?)
    };
    let target = bases.chain([node.attribute(target)?]).fold(Some(file.to_owned()), follow)?;

    let is_public = matches!(kind, Kind::Exact(Key::Public) | Kind::Delegate(Key::Public));
    let key = node.attribute(key)?;
    let key = if is_public { ExternalId::normalise_public(key) } else { unescaped(key) };
    let prefer = lineage.iter().find_map(|it| it.attribute("prefer"));
    Some(Entry { kind, key, target, yields: is_public && prefer == Some("system") })
}

/// The public identifier that a `urn:publicid:` stands for (RFC 3151).
fn unwrapped(id: &str) -> Option<String> {
    let id = id.strip_prefix("urn:publicid:")?;
    Some(unescaped(&id.replace('+', " ").replace(':', "//").replace(';', "::")))
}
