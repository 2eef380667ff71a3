//! Decides where each element is declared: in which namespace's file, and whether globally.

use std::collections::{HashMap, HashSet};

use checkxml_runtime_core::dtd::{AttributeType, Content, Dtd};

use super::gaps::{Gap, Gaps};
use super::namespaces::{Expanded, INSTANCE, Namespaces, XML, children, declared_prefix};
use super::{Error, Options};

pub struct Layout<'d> {
    pub namespaces: Namespaces<'d>,
    /// The namespaces that get a file, each with its prefix. The root's is the first.
    pub files: Vec<(&'d str, String)>,
    /// Every element that is declared or used, in order, but only one name for each [`Home`].
    pub elements: Vec<&'d str>,
    /// For each element, the one among `elements` that stands for it, and its home.
    homes: HashMap<&'d str, (&'d str, Home<'d>)>,
    /// `None` if all are.
    global: Option<HashSet<&'d str>>,
    /// Whether some ID may stand where the XSD does not look.
    pub hides_ids: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Home<'d> {
    Declared {
        file: usize,
        local: &'d str,
    },
    /// With the value of the wildcard's `namespace`.
    Wildcard(&'d str),
}

impl<'d> Layout<'d> {
    pub fn new(dtd: &'d Dtd, options: &Options<'d>, gaps: &mut Gaps) -> Result<Self, Error> {
        let namespaces = Namespaces::new(dtd, options.root, options.namespaces);
        namespaces.ambiguous().iter().for_each(|name| gaps.add(Gap::TwoNamespaces, name));
        let Some(main) = namespaces.element(options.root)?.namespace else {
            return Err(Error::UnknownNamespace { root: options.root.to_owned() });
        };
        let declared = || dtd.elements().map(|it| it.name.as_str());
        let mut seen = HashSet::new();
        let names = declared().chain(declared().flat_map(|it| children(dtd, it)));
        let names = names.filter(|it| seen.insert(*it)).map(|it| Ok((it, namespaces.element(it)?)));
        let names = names.collect::<Result<Vec<_>, Error>>()?;

        let (files, elements, homes) = (Vec::new(), Vec::new(), HashMap::new());
        let mut layout =
            Self { namespaces, files, elements, homes, global: None, hides_ids: false };
        layout.add_file(main);
        layout.place_elements(&names, options, gaps);
        layout.place_attributes(dtd, options)?;
        if options.is_only_root {
            layout.choose_globals(dtd, options.root, gaps);
        }
        Ok(layout)
    }

    pub fn file_of(&self, namespace: &str) -> Option<usize> {
        self.files.iter().position(|(uri, _)| *uri == namespace)
    }

    pub fn home(&self, element: &str) -> Home<'d> {
        self.homes[element].1
    }

    /// The one name for all the elements that XSD cannot tell from `element`.
    pub fn representative(&self, element: &str) -> &'d str {
        self.homes[element].0
    }

    pub fn is_global(&self, element: &str) -> bool {
        self.global.as_ref().is_none_or(|global| global.contains(element))
    }

    /// How any file refers to the component `local` of `file`.
    pub fn reference(&self, file: usize, local: &str) -> String {
        match &self.files[file] {
            ("", _) => local.to_owned(),
            (_, prefix) => format!("{prefix}:{local}"),
        }
    }

    fn add_file(&mut self, namespace: &'d str) {
        if self.file_of(namespace).is_some() {
            return;
        }
        let wanted = if namespace == XML { Some("xml") } else { self.namespaces.prefix(namespace) };
        // Prefixes also name files, so they must differ in more than case.
        let is_free = |prefix: &String| {
            prefix != "xs" && !self.files.iter().any(|(_, it)| it.eq_ignore_ascii_case(prefix))
        };
        let numbered = (1..).map(|number| format!("ns{number}"));
        let prefix = wanted.map(str::to_owned).into_iter().chain(numbered).find(is_free);
        self.files.push((namespace, prefix.unwrap_or_default()));
    }

    fn place_elements(
        &mut self,
        names: &[(&'d str, Expanded<'d>)],
        options: &Options<'d>,
        gaps: &mut Gaps,
    ) {
        // The wildcard for an unknown namespace would compete with the names of every other one.
        let has_unknown = names.iter().any(|(_, name)| name.namespace.is_none());
        let mut firsts = HashMap::new();
        for (name, Expanded { namespace, local }) in names.iter().copied() {
            if let Some(namespace) =
                namespace.filter(|_| options.file_name.is_some() && !has_unknown)
            {
                self.add_file(namespace);
            }
            let home = match (namespace.and_then(|it| self.file_of(it)), namespace) {
                (Some(file), _) => Home::Declared { file, local },
                (None, Some("")) => Home::Wildcard("##local"),
                (None, Some(uri)) if !has_unknown => Home::Wildcard(uri),
                (None, _) => Home::Wildcard("##other"),
            };
            let first = *firsts.entry(home).or_insert(name);
            match home {
                Home::Wildcard(_) => {
                    self.hides_ids = true;
                    gaps.add(if has_unknown { Gap::UnknownPrefix } else { Gap::OtherFile }, name);
                }
                Home::Declared { .. } if first != name => gaps.add(Gap::SameName, name),
                Home::Declared { .. } => {}
            }
            self.elements.extend((first == name).then_some(name));
            self.homes.insert(name, (first, home));
        }
    }

    fn place_attributes(&mut self, dtd: &'d Dtd, options: &Options<'d>) -> Result<(), Error> {
        for element in dtd.elements().map(|it| it.name.as_str()) {
            let attributes = dtd.attributes(element).map(|(attribute, _)| attribute);
            for attribute in attributes.filter(|it| declared_prefix(&it.name).is_none()) {
                match self.namespaces.attribute(element, &attribute.name)?.namespace {
                    Some("" | INSTANCE) => {}
                    Some(uri) if options.file_name.is_some() => self.add_file(uri),
                    Some(uri) if self.file_of(uri).is_some() => {}
                    _ => self.hides_ids |= attribute.kind == AttributeType::Id,
                }
            }
        }
        Ok(())
    }

    /// Any global element can be a document's root, so as few as possible are.
    fn choose_globals(&mut self, dtd: &'d Dtd, root: &'d str, gaps: &mut Gaps) {
        let file = |element: &str| match self.home(element) {
            Home::Declared { file, .. } => Some(file),
            Home::Wildcard(_) => None,
        };
        let mut global = HashSet::from([self.representative(root)]);
        for parent in dtd.elements().filter(|it| file(&it.name).is_some()) {
            let children = match parent.content {
                Content::Any => dtd.elements().map(|it| it.name.as_str()).collect(),
                _ => children(dtd, &parent.name),
            };
            for child in children.into_iter().map(|it| self.representative(it)) {
                let is_foreign = file(child).is_some() && file(child) != file(&parent.name);
                if is_foreign && dtd.element(child).is_some() && global.insert(child) {
                    gaps.add(Gap::FurtherRoots, child);
                }
            }
        }
        // Only a global element can be abstract.
        global.extend(self.elements.iter().filter(|it| dtd.element(it).is_none()));
        self.global = Some(global);
    }
}
