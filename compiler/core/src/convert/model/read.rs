//! From a model, which a person or a stylesheet may have changed, back to a DTD.

use std::fmt;
use std::path::{Path, PathBuf};

use checkxml_runtime_core::base::characters;
use checkxml_runtime_core::base::content;
use checkxml_runtime_core::document::{self, NameTable, Node, NodeKind, Tree};
use checkxml_runtime_core::dtd::{
    self, Attribute, AttributeDefault, AttributeList, AttributeType, Content, Declaration, Doctype,
    Dtd, Element, Entity, EntityValue, ExternalId, Item, MAX_NESTING, NoFiles, Notation, Occurs,
    Particle, Place, Reading, Term,
};
use checkxml_runtime_core::input::Lines;
use checkxml_runtime_core::schema::Schema;

use super::{OCCURS, PLAIN_TYPES};
use crate::schema::{Source, xsd};

const SCHEMA: &str = include_str!("dtd-model.xsd");

/// The offset in the model, and what is wrong there.
type Fault = (usize, String);

/// The DTD that `text` describes. It prints as exactly those declarations.
pub fn read(text: &str, file: &Path) -> Result<Dtd, ModelError> {
    let said = |place: Option<(usize, usize)>, message: &str| ModelError {
        file: file.to_owned(),
        place,
        message: content::resolved(message, false),
    };
    let source = Source { path: "dtd-model.xsd".into(), text: SCHEMA.to_owned() };
    let mut schema = xsd::Loader::new(&crate::files::no_files)
        .load(&[source])
        .map(|loaded| loaded.xsd)
        .map_err(|_| said(None, "checkxml cannot load its own schema of the model"))?;
    let mut names = NameTable::default();
    schema.bind(&mut names);
    let tree = document::parse(text, &names).map_err(|refusal| match looks_like_dtd(text) {
        true => {
            said(None, "this is a DTD already: `--to dtd` reads the model that `--to xml` writes")
        }
        false => said(refusal.place, &refusal.message),
    })?;
    model(&tree, &schema).map_err(|(offset, message)| {
        let mut lines = Lines::new(text);
        said(Some((lines.line(offset), lines.column(offset))), &message)
    })
}

/// The first fault of a model.
#[derive(Debug)]
pub struct ModelError {
    file: PathBuf,
    /// Line and column.
    place: Option<(usize, usize)>,
    message: String,
}

impl fmt::Display for ModelError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.place.map(|(line, column)| format!(":{line}:{column}"));
        write!(formatter, "{}{}: {}", self.file.display(), place.unwrap_or_default(), self.message)
    }
}

impl std::error::Error for ModelError {}

fn looks_like_dtd(text: &str) -> bool {
    !text.contains("<dtd") && ["<!ELEMENT", "<!ENTITY"].iter().any(|start| text.contains(start))
}

fn model<'a>(tree: &'a Tree<'a>, schema: &dyn Schema) -> Result<Dtd, Fault> {
    let root = tree.root_element();
    if root.written_name() != "dtd" {
        let message = format!(
            "the root element is `{}`, not `dtd`: `--to dtd` reads the model that `--to xml` writes",
            root.written_name()
        );
        return Err((root.offset(), message));
    }
    let mut first = None;
    schema.validate(tree, &mut |node, message| {
        first.get_or_insert((node.offset(), message));
    });
    first.map_or(Ok(()), Err)?;

    let mut dtd = Dtd::default();
    dtd.doctype = value(root, "root").map(|name| Doctype { name, external_id: None });
    for node in elements(root) {
        dtd.push(Item { declaration: declaration(node)?, place: Place::default() });
    }
    // The DTD's own grammar is the judge of what a name, a comment or an identifier may hold.
    if let Err(whole) = reads_back(dtd.items()) {
        let fault = |(node, item): (Node<'_>, &Item)| {
            let reason = reads_back(std::slice::from_ref(item)).err()?;
            let what = node.written_name();
            Some((node.offset(), format!("a DTD cannot hold this `{what}`: {reason}")))
        };
        let culprit = elements(root).zip(dtd.items()).find_map(fault);
        return Err(culprit.unwrap_or((root.offset(), whole)));
    }
    Ok(dtd)
}

fn reads_back(items: &[Item]) -> Result<(), String> {
    let text: String = items.iter().map(|item| format!("{}\n", item.declaration)).collect();
    let parsed = dtd::parse(&text, &Reading::new(Path::new(""), &NoFiles));
    let again = parsed.map_err(|error| error.message)?.dtd;
    if again.items().iter().map(|it| &it.declaration).eq(items.iter().map(|it| &it.declaration)) {
        return Ok(());
    }
    Err("it would be read as something else. Look for needless white space, and for `-->`, `?>` \
         or a quotation mark that ends it early"
        .to_owned())
}

fn declaration(node: Node<'_>) -> Result<Declaration, Fault> {
    Ok(match node.local_name() {
        "element" => {
            let content = elements(node).next().map_or(Ok(Content::Empty), content)?;
            Declaration::Element(Element { name: word(node, "name"), content })
        }
        "attributes" => Declaration::Attributes(AttributeList {
            element: word(node, "element"),
            attributes: elements(node).map(attribute).collect::<Result<_, _>>()?,
        }),
        "entity" => Declaration::Entity(entity(node)?),
        "parameter-entity" => Declaration::ParameterEntity(entity(node)?),
        "notation" => match external(node) {
            ExternalId { public: None, system: None } => {
                return Err(fault(node, "a notation needs `public`, `system` or both"));
            }
            id => Declaration::Notation(Notation { name: word(node, "name"), id }),
        },
        "comment" => Declaration::Comment(node.text().into_owned()),
        _ => Declaration::Instruction { target: word(node, "target"), data: node.text().into() },
    })
}

fn content(node: Node<'_>) -> Result<Content, Fault> {
    Ok(match node.local_name() {
        "empty" => Content::Empty,
        "any" => Content::Any,
        kind @ ("text" | "mixed") => Content::Mixed {
            names: elements(node).map(|child| word(child, "name")).collect(),
            starred: kind == "mixed",
        },
        _ => Content::Children(particle(node, 0)?),
    })
}

fn particle(node: Node<'_>, depth: usize) -> Result<Particle, Fault> {
    if depth > MAX_NESTING {
        let message = format!("groups may nest only {MAX_NESTING} deep: remove the needless ones");
        return Err(fault(node, &message));
    }
    let parts: Vec<_> =
        elements(node).map(|it| particle(it, depth + 1)).collect::<Result<_, _>>()?;
    let term = match node.local_name() {
        "child" => Term::Name(word(node, "name")),
        // A stylesheet that removes alternatives may leave one, which a DTD writes as `(a)`.
        "choice" if parts.len() > 1 => Term::Choice(parts),
        _ => Term::Sequence(parts),
    };
    let occurs = word(node, "occurs");
    let occurs = OCCURS.iter().find(|(it, _)| *it == occurs).map_or(Occurs::Once, |(_, it)| *it);
    Ok(Particle { term, occurs })
}

fn attribute(node: Node<'_>) -> Result<Attribute, Fault> {
    let tokens: Vec<String> = elements(node).map(|token| word(token, "value")).collect();
    let kind = word(node, "type");
    let kind = match PLAIN_TYPES.into_iter().find(|plain| plain.to_string() == kind) {
        Some(plain) if tokens.is_empty() => plain,
        Some(_) => {
            let help = "remove them, or write type=\"enumeration\"";
            return Err(fault(node, &format!("the type `{kind}` takes no `token`: {help}")));
        }
        None if tokens.is_empty() => {
            return Err(fault(node, &format!("the type `{kind}` needs a `token` for each value")));
        }
        None if kind == "NOTATION" => AttributeType::Notation(tokens),
        None => AttributeType::Enumeration(tokens),
    };
    let default = match (word(node, "use").as_str(), value(node, "value")) {
        ("required", None) => AttributeDefault::Required,
        ("implied", None) => AttributeDefault::Implied,
        ("fixed", Some(value)) => AttributeDefault::Fixed(kind.normalise(&value)),
        ("default", Some(value)) => AttributeDefault::Value(kind.normalise(&value)),
        (usage, None) => return Err(fault(node, &format!("use=\"{usage}\" needs a `value`"))),
        (usage, Some(_)) => {
            let help = "remove it, or write use=\"default\"";
            return Err(fault(node, &format!("use=\"{usage}\" takes no `value`: {help}")));
        }
    };
    Ok(Attribute { name: word(node, "name"), kind, default })
}

fn entity(node: Node<'_>) -> Result<Entity, Fault> {
    let id = external(node);
    let notation = value(node, "notation").map(|_| word(node, "notation"));
    let value = match (value(node, "value"), id.system.is_some(), notation) {
        (Some(text), false, None) if id.public.is_none() => EntityValue::Internal(text),
        (None, true, None) => EntityValue::External(id),
        (None, true, Some(notation)) => EntityValue::Unparsed { id, notation },
        _ => {
            let message = "an entity needs either a `value`, or a `system` that names its file; \
                           `public` and `notation` go only with `system`";
            return Err(fault(node, message));
        }
    };
    Ok(Entity { name: word(node, "name"), value })
}

fn external(node: Node<'_>) -> ExternalId {
    ExternalId { public: value(node, "public"), system: value(node, "system") }
}

fn elements(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.children().filter(|child| child.kind() == NodeKind::Element)
}

fn value(node: Node<'_>, name: &str) -> Option<String> {
    node.attributes().find(|it| it.written_name() == name).map(|it| it.text().into_owned())
}

/// An attribute around which the schema ignores white space.
fn word(node: Node<'_>, name: &str) -> String {
    characters::trim(&value(node, name).unwrap_or_default()).to_owned()
}

fn fault(node: Node<'_>, message: &str) -> Fault {
    (node.offset(), message.to_owned())
}
