//! Which parts of a schema are told, in which order, and under which headings.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

use super::Declarations;
use crate::structure::{Content, Declaration, Type, TypeId};

/// Past this many, the parts that a library such as UBL's offers and nothing uses are left out.
const MOST_ROOTS: usize = 20;

pub struct Plan<'s> {
    /// Of the elements that may be the root, those that are meant to be.
    pub roots: Vec<&'s Declaration>,
    /// Whether the rules refuse every other root.
    pub is_only: bool,
    /// The types that the rules reach from the root by name, nearest first.
    pub named: Vec<TypeId>,
    pub others: Vec<TypeId>,
    /// By type. No two are the same.
    pub headings: HashMap<TypeId, String>,
    /// By type: the names of the elements that have it.
    pub users: HashMap<TypeId, BTreeSet<&'s str>>,
}

impl<'s> Plan<'s> {
    /// `expected` are the roots that the rules name, `names` all the names in their paths, and
    /// `taken` the headings of other schemas.
    pub fn new(
        schema: &Declarations<'s>,
        expected: &[&(String, String)],
        names: &HashSet<String>,
        taken: &mut HashSet<String>,
    ) -> Self {
        let is_expected = |root: &&'s Declaration| {
            let is_in = |uri: &String| schema.namespace(root).is_none_or(|own| own == uri);
            expected.iter().any(|(uri, name)| **name == *root.local && is_in(uri))
        };
        let mut roots: Vec<&Declaration> = all_roots(schema).filter(is_expected).collect();
        let is_only = !roots.is_empty();
        if !is_only {
            roots = outermost(schema);
        }
        let all = reach(schema, &roots, &mut HashSet::new(), |_| true);
        let is_named = |element: &Declaration| names.contains(&*element.local);
        let near = reach(schema, &roots, &mut HashSet::new(), is_named);
        // A path with `//` names an element, and not the way to it.
        let far = all.iter().filter(|it| is_named(it.element));
        let mut told = HashSet::new();
        let mut untold = |it: &Use<'s>| {
            (!is_plain(&schema.structure[it.type_id]) && told.insert(it.type_id)).then_some(*it)
        };
        let named: Vec<Use<'s>> = near.iter().chain(far).filter_map(&mut untold).collect();
        let others: Vec<Use<'s>> = all.iter().filter_map(&mut untold).collect();

        let mut users: HashMap<TypeId, BTreeSet<&str>> = HashMap::new();
        for it in all.iter().filter(|it| it.variant.is_none() && !it.element.name.is_empty()) {
            users.entry(it.type_id).or_default().insert(&it.element.name);
        }
        let mut repeats = BTreeMap::new();
        let mut heading = |it: &Use<'s>| {
            let is_shared = users.get(&it.type_id).is_some_and(|names| names.len() > 1);
            let shared = schema.structure[it.type_id].name.as_deref().filter(|_| is_shared);
            (it.type_id, it.heading(shared, taken, &mut repeats))
        };
        let headings = named.iter().chain(&others).map(&mut heading).collect();
        let types = |uses: Vec<Use<'s>>| uses.iter().map(|it| it.type_id).collect();
        Self { roots, is_only, named: types(named), others: types(others), headings, users }
    }
}

/// One place at which a type is used.
#[derive(Clone, Copy)]
struct Use<'s> {
    type_id: TypeId,
    element: &'s Declaration,
    parent: Option<&'s Declaration>,
    /// The name of the type, if the type is one of the element's variants.
    variant: Option<&'s str>,
}

impl Use<'_> {
    /// `shared` is the name of the type, if elements of several names have it.
    fn heading(
        &self,
        shared: Option<&str>,
        taken: &mut HashSet<String>,
        repeats: &mut BTreeMap<String, usize>,
    ) -> String {
        let own = Some(&*self.element.name).filter(|it| !it.is_empty());
        let of_type = self.variant.or(shared);
        let name = of_type.or(own).unwrap_or("element of any name");
        let within =
            self.parent.filter(|_| of_type.is_none()).map(|it| format!("{name} in {}", it.name));
        let numbered = std::iter::repeat_with(|| {
            let count = repeats.entry(name.to_owned()).or_insert(1);
            *count += 1;
            format!("{name} ({count})")
        });
        let mut choices = [name.to_owned()].into_iter().chain(within).chain(numbered);
        choices.find(|heading| taken.insert(heading.clone())).unwrap_or_default()
    }
}

/// Breadth first, into the children that `follows` accepts. A type in `opened` is not entered again.
fn reach<'s>(
    schema: &Declarations<'s>,
    roots: &[&'s Declaration],
    opened: &mut HashSet<TypeId>,
    follows: impl Fn(&Declaration) -> bool,
) -> Vec<Use<'s>> {
    let mut queue: VecDeque<_> = roots.iter().map(|root| (*root, None)).collect();
    let mut uses = Vec::new();
    while let Some((element, parent)) = queue.pop_front() {
        let variants = schema.variants(element).map(|(name, id)| (Some(name), id));
        for (variant, type_id) in
            schema.type_of(element).map(|type_id| (None, type_id)).into_iter().chain(variants)
        {
            uses.push(Use { type_id, element, parent, variant });
            if opened.insert(type_id) {
                let children = children(schema, type_id);
                queue.extend(children.filter(|it| follows(it)).map(|it| (it, Some(element))));
            }
        }
    }
    uses
}

/// The possible roots that stand in no other element, and enough of the rest to reach everything.
/// The broadest comes first.
fn outermost<'s>(schema: &Declarations<'s>) -> Vec<&'s Declaration> {
    let key = |element: &'s Declaration| (schema.namespace(element), &*element.name);
    let inner = schema.structure.types().flat_map(|(id, _)| children(schema, id));
    let inner: HashSet<_> = inner.map(key).collect();
    let (mut roots, rest): (Vec<&Declaration>, Vec<&Declaration>) =
        all_roots(schema).partition(|root| !inner.contains(&key(root)));
    let breadth = |root: &&'s Declaration| {
        let types = schema.type_of(root).into_iter().chain(schema.variants(root).map(|it| it.1));
        types.flat_map(|id| children(schema, id)).count()
    };
    roots.sort_by_cached_key(|root| std::cmp::Reverse(breadth(root)));
    if roots.len() > MOST_ROOTS {
        let libraries = libraries(schema);
        let is_document = |root: &&'s Declaration| !libraries.contains(&schema.namespace(root));
        if roots.iter().any(is_document) {
            return roots.into_iter().filter(is_document).collect();
        }
    }
    let mut opened = HashSet::new();
    let uses = reach(schema, &roots, &mut opened, |_| true);
    let mut reached: HashSet<_> = uses.iter().map(|it| key(it.element)).collect();
    for root in rest {
        if reached.insert(key(root)) {
            roots.push(root);
            reached.extend(
                reach(schema, &[root], &mut opened, |_| true).iter().map(|it| key(it.element)),
            );
        }
    }
    roots
}

/// The namespaces whose elements stand in those of another.
fn libraries<'s>(schema: &Declarations<'s>) -> HashSet<Option<&'s str>> {
    let roots: Vec<&Declaration> = all_roots(schema).collect();
    let uses = reach(schema, &roots, &mut HashSet::new(), |_| true).into_iter();
    let is_borrowed = |it: &Use<'s>| {
        it.parent.is_some_and(|up| schema.namespace(up) != schema.namespace(it.element))
    };
    uses.filter(is_borrowed).map(|it| schema.namespace(it.element)).collect()
}

fn all_roots<'s>(schema: &Declarations<'s>) -> impl Iterator<Item = &'s Declaration> {
    let structure = schema.structure;
    structure.roots.iter().map(|id| &structure[*id])
}

fn children<'s>(schema: &Declarations<'s>, id: TypeId) -> impl Iterator<Item = &'s Declaration> {
    let structure = schema.structure;
    structure[id].children().into_iter().map(|id| &structure[id])
}

/// Whether it is told where it is used, since it is only a value.
fn is_plain(it: &Type) -> bool {
    it.attributes.is_empty() && !matches!(it.content, Content::Model { .. })
}
