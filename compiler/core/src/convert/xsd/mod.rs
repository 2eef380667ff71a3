//! Writes a DTD as a W3C XML Schema 1.0, with a named type for each element.

mod attributes;
mod deterministic;
mod gaps;
mod layout;
mod machine;
mod namespaces;
mod positions;

use std::collections::BTreeSet;

use checkxml_runtime_core::dtd::{Content, Declaration, Dtd, EntityValue, Occurs, Particle, Term};

use self::deterministic::{any_of, choice, deterministic, sequence};
use self::gaps::{Gap, Gaps};
use self::layout::{Home, Layout};
use super::markup::Tag;

pub struct Options<'d> {
    /// A declared element. Its namespace is that of the main file.
    pub root: &'d str,
    /// Whether no other element may be a document's root.
    pub is_only_root: bool,
    /// Prefixes and their URIs, which come before what the DTD says.
    pub namespaces: &'d [(String, String)],
    /// The main file's name, if others may stand beside it.
    pub file_name: Option<&'d str>,
}

pub struct Converted {
    pub main: String,
    /// The name and text of the file for each further namespace.
    pub others: Vec<(String, String)>,
    /// Where the XSD and the DTD differ.
    pub notes: Vec<String>,
}

#[derive(Debug)]
pub enum Error {
    UnknownNamespace { root: String },
    MisplacedColon { name: String },
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::UnknownNamespace { root } => write!(
                out,
                "an XSD needs the namespace of the root element `{root}`, and the DTD does not \
                 give it: add --ns {}=URI",
                root.split(':').next().unwrap_or_default()
            ),
            Self::MisplacedColon { name } => write!(
                out,
                "an XSD cannot declare `{name}`, since a colon may stand only between a prefix and \
                 a name: rename it"
            ),
        }
    }
}

pub fn convert<'d>(dtd: &'d Dtd, options: &Options<'d>) -> Result<Converted, Error> {
    let mut gaps = Gaps::default();
    let layout = Layout::new(dtd, options, &mut gaps)?;
    let mut unparsed = Vec::new();
    for item in dtd.items() {
        let Declaration::Entity(entity) = &item.declaration else { continue };
        match dtd.entity(&entity.name).map(|(binding, _)| &binding.value) {
            Some(EntityValue::Unparsed { .. }) => unparsed.push(entity.name.as_str()),
            _ if ["lt", "gt", "amp", "apos", "quot"].contains(&entity.name.as_str()) => {}
            _ => gaps.add(Gap::Entities, &entity.name),
        }
    }
    let files = layout.files.iter().map(|_| File::default()).collect();
    let mut writer = Writer { dtd, layout, unparsed, files, gaps };
    for element in writer.layout.elements.clone() {
        writer.element(element)?;
    }
    Ok(writer.finish(options.file_name.unwrap_or_default()))
}

struct Writer<'d> {
    dtd: &'d Dtd,
    layout: Layout<'d>,
    /// The names of the DTD's unparsed entities.
    unparsed: Vec<&'d str>,
    /// One for each of the layout's.
    files: Vec<File>,
    gaps: Gaps,
}

#[derive(Default)]
struct File {
    imports: BTreeSet<usize>,
    components: Vec<Tag>,
    /// Each with its name and its one attribute.
    attribute_groups: Vec<(String, Tag)>,
    has_any_group: bool,
}

const ANY_GROUP: &str = "any-element";

impl<'d> Writer<'d> {
    fn element(&mut self, name: &'d str) -> Result<(), Error> {
        let Home::Declared { file, local } = self.layout.home(name) else { return Ok(()) };
        let declaration = Tag::new("xs:element").with("name", local);
        let Some((element, _)) = self.dtd.element(name) else {
            self.gaps.add(Gap::Undeclared, name);
            self.files[file].components.push(declaration.with("abstract", "true"));
            return Ok(());
        };
        if self.layout.is_global(name) {
            let declaration = declaration.with("type", &self.layout.reference(file, local));
            self.files[file].components.push(declaration);
        }
        let attributes = self.attributes(name, file)?;
        let kind = Tag::new("xs:complexType").with("name", local);
        let kind = match &element.content {
            Content::Empty => {
                self.gaps.add(Gap::Empty, name);
                kind.children(attributes)
            }
            Content::Mixed { names, .. } if names.is_empty() => {
                let text = Tag::new("xs:extension").with("base", "xs:string").children(attributes);
                kind.child(Tag::new("xs:simpleContent").child(text))
            }
            Content::Mixed { names, .. } => {
                let names = names.iter().map(|it| self.layout.representative(it));
                let model = self.model(&any_of(names, Occurs::ZeroOrMore), file);
                kind.with("mixed", "true").child(model).children(attributes)
            }
            Content::Any => kind.with("mixed", "true").child(self.any(file)).children(attributes),
            Content::Children(model) => {
                let (model, is_exact) = deterministic(&self.as_xsd_sees(model));
                if !is_exact {
                    self.gaps.add(Gap::Widened, name);
                }
                kind.child(self.model(&model, file)).children(attributes)
            }
        };
        self.files[file].components.push(kind);
        Ok(())
    }

    /// `ANY` means any declared element, which a wildcard could not say of local ones.
    fn any(&mut self, file: usize) -> Tag {
        if !std::mem::replace(&mut self.files[file].has_any_group, true) {
            let names = self.dtd.elements().map(|it| self.layout.representative(&it.name));
            let model = self.model(&any_of(names, Occurs::Once), file);
            let group = Tag::new("xs:group").with("name", ANY_GROUP).child(model);
            self.files[file].components.push(group);
        }
        let group = Tag::new("xs:group").with("ref", &self.layout.reference(file, ANY_GROUP));
        occurring(group, Occurs::ZeroOrMore)
    }

    fn as_xsd_sees(&self, Particle { term, occurs }: &Particle) -> Particle {
        let each = |parts: &[Particle]| parts.iter().map(|it| self.as_xsd_sees(it)).collect();
        match term {
            Term::Name(name) => any_of([self.layout.representative(name)], *occurs),
            Term::Sequence(parts) => sequence(each(parts), *occurs),
            Term::Choice(parts) => choice(each(parts), *occurs),
        }
    }

    /// A type's model must be a group.
    fn model(&mut self, model: &Particle, file: usize) -> Tag {
        let tag = self.particle(model, file);
        if matches!(model.term, Term::Name(_)) { Tag::new("xs:sequence").child(tag) } else { tag }
    }

    fn particle(&mut self, Particle { term, occurs }: &Particle, file: usize) -> Tag {
        let (group, parts) = match term {
            Term::Name(name) => return occurring(self.child(name, file), *occurs),
            Term::Sequence(parts) => ("xs:sequence", parts),
            Term::Choice(parts) => ("xs:choice", parts),
        };
        occurring(Tag::new(group), *occurs).children(parts.iter().map(|it| self.particle(it, file)))
    }

    fn child(&mut self, name: &str, user: usize) -> Tag {
        match self.layout.home(name) {
            Home::Wildcard(namespace) => wildcard("xs:any", namespace),
            Home::Declared { file, local } => {
                self.files[user].imports.extend((file != user).then_some(file));
                let (tag, reference) = (Tag::new("xs:element"), self.layout.reference(file, local));
                match self.layout.is_global(name) {
                    true => tag.with("ref", &reference),
                    false => tag.with("name", local).with("type", &reference),
                }
            }
        }
    }

    fn finish(mut self, main: &str) -> Converted {
        let stem = main.strip_suffix(".xsd").unwrap_or(main);
        let namespaces = &self.layout.files;
        let name = |file: usize| match file {
            0 => main.to_owned(),
            _ => plain(&format!("{stem}.{}.xsd", namespaces[file].1)),
        };
        let uri = |file: usize| Some(namespaces[file].0).filter(|uri| !uri.is_empty());
        // A validator is given the main file, so that must lead to all the others.
        self.files[0].imports.extend(1..namespaces.len());
        let mut texts = self.files.into_iter().enumerate().map(|(number, file)| {
            let mut schema = Tag::new("xs:schema")
                .with("xmlns:xs", "http://www.w3.org/2001/XMLSchema")
                .maybe("targetNamespace", uri(number))
                .maybe("elementFormDefault", uri(number).map(|_| "qualified"));
            for used in file.imports.iter().chain([&number]) {
                let uri = uri(*used).filter(|uri| *uri != namespaces::XML);
                schema = schema.maybe(&format!("xmlns:{}", namespaces[*used].1), uri);
            }
            let imports = file.imports.iter().map(|it| {
                let import = Tag::new("xs:import").maybe("namespace", uri(*it));
                // The main file is loaded already, so it can do without a location.
                import.maybe(
                    "schemaLocation",
                    Some(name(*it)).filter(|it| *it == plain(it)).as_deref(),
                )
            });
            let groups = file.attribute_groups.into_iter().map(|(name, attribute)| {
                Tag::new("xs:attributeGroup").with("name", &name).child(attribute)
            });
            let schema = schema.children(imports).children(file.components).children(groups);
            (name(number), schema.document())
        });
        let main = texts.next().map(|(_, text)| text).unwrap_or_default();
        Converted { main, others: texts.collect(), notes: self.gaps.notes() }
    }
}

fn occurring(tag: Tag, occurs: Occurs) -> Tag {
    tag.maybe("minOccurs", occurs.is_optional().then_some("0"))
        .maybe("maxOccurs", occurs.repeats().then_some("unbounded"))
}

fn wildcard(kind: &'static str, namespace: &str) -> Tag {
    Tag::new(kind).with("namespace", namespace).with("processContents", "skip")
}

/// A file name that is also its own URI, since validators disagree on escapes in a location.
fn plain(name: &str) -> String {
    let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("_{byte:02X}"),
    };
    name.bytes().map(escaped).collect()
}
