//! Scores both methods against the declarations of three public documents. The search sees a copy
//! with no DTD, and a third run sees one with every name replaced too.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use checkxml_runtime_core::base::escape::markup;
use checkxml_runtime_core::catalog::{Catalog, LocalFiles};
use checkxml_runtime_core::document::{self, Axis, NameTable, Node, Reader, Test};
use checkxml_runtime_core::dtd::AttributeType;

use super::{items, path, search};

/// Each document, with the greedy method's right IDs, right references and artifacts.
const SETS: [(&str, [usize; 3]); 3] = [
    ("mondial/mondial-europe.xml", [11, 37, 1]),
    ("xmark/auction.xml", [3, 9, 0]),
    ("xmlspec/REC-xml-19980210.xml", [11, 7, 8]),
];

#[test]
#[ignore = "needs CHECKXML_ID_SETS, a folder with mondial/, xmark/ and xmlspec/"]
fn the_default_finds_all_that_is_declared_and_greedy_has_its_known_score() {
    let folder = std::env::var_os("CHECKXML_ID_SETS").expect("CHECKXML_ID_SETS is not set");
    for (file, greedy) in SETS {
        let file = Path::new(&folder).join(file);
        let runs = [("greedy", false), ("evidence", false), ("evidence", true)];
        for (method, is_disguised) in runs {
            let copy = Bare::of(&file, is_disguised);
            let score @ [ids, references, artifacts] = copy.score(method);
            let [all_ids, all_references] = [&copy.ids, &copy.references].map(BTreeSet::len);
            println!(
                "{}, {method}{}: {ids} of {all_ids} IDs, {references} of {all_references} \
                 references, {artifacts} artifacts",
                file.display(),
                if is_disguised { " without names" } else { "" },
            );
            if method == "greedy" {
                assert_eq!(score, greedy);
            } else {
                assert!(ids == all_ids && references == all_references && artifacts <= 2);
            }
        }
    }
}

/// A document's elements and attributes, and which of those its DTD declares as what.
#[derive(Default)]
struct Bare {
    xml: String,
    ids: BTreeSet<String>,
    references: BTreeSet<String>,
    disguises: Option<BTreeMap<String, String>>,
}

impl Bare {
    fn of(file: &Path, is_disguised: bool) -> Self {
        let (bytes, names) = (fs::read(file).expect("the document"), NameTable::default());
        let (text, _) = checkxml_runtime_core::input::decode(&bytes).expect("a known encoding");
        let (catalog, read) = (Catalog::default(), |path: &Path| fs::read(path));
        let resolver = LocalFiles::all(&catalog, &read);
        let reader = Reader { resolver: Some(&resolver), file: Some(file), ..Reader::default() };
        let tree = reader.parse(&text, &names).expect("a well-formed document");
        let mut copy = Self { disguises: is_disguised.then(BTreeMap::new), ..Self::default() };
        copy.element(tree.root_element());
        copy
    }

    fn element(&mut self, element: Node<'_>) {
        let name = self.name(element);
        self.xml += &format!("<{name}");
        let dtd = element.tree().dtds().next().expect("a DTD");
        let is_written = |it: &Node<'_>| it.origin() != document::Origin::Default;
        for attribute in element.attributes().filter(is_written) {
            let own = self.name(attribute);
            self.xml += &format!(" {own}=\"{}\"", markup(&attribute.text()));
            let declared = dtd.attribute(element.written_name(), attribute.written_name());
            match declared.map(|(it, _)| &it.kind) {
                Some(AttributeType::Id) => self.ids.insert(format!("{name}/@{own}")),
                Some(AttributeType::Idref | AttributeType::Idrefs) => {
                    self.references.insert(format!("{name}/@{own}"))
                }
                _ => false,
            };
        }
        self.xml += ">";
        element.along(Axis::Child, Test::AnyName).for_each(|child| self.element(child));
        self.xml += &format!("</{name}>");
    }

    fn name(&mut self, node: Node<'_>) -> String {
        let name = node.written_name().to_owned();
        let Some(disguises) = &mut self.disguises else { return name };
        // An element and an attribute of the same name get different ones.
        let next = format!("n{}", disguises.len());
        disguises.entry(format!("{:?} {name}", node.kind())).or_insert(next).clone()
    }

    /// An artifact is declared as neither an ID nor a reference.
    fn score(&self, method: &str) -> [usize; 3] {
        let answer = search(&[&self.xml], &format!("--method {method}"));
        let [ids, references] =
            ["ids", "references"].map(|it| items(&answer[it]).map(path).collect::<BTreeSet<_>>());
        let artifacts = &(&ids | &references) - &(&self.ids | &self.references);
        [(&ids & &self.ids).len(), (&references & &self.references).len(), artifacts.len()]
    }
}
