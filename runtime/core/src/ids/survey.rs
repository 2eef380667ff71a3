//! Takes down the attributes of documents in one pass over each, so that no tree has to be kept.

use foldhash::{HashMap, HashMapExt, HashSet};

use super::Method;
use super::mapping::{ElementType, Form, Mapping, Name, Token, Word};
use super::spelling::is_prose;
use crate::base::characters::trim;
use crate::document::{Axis, Node, Test, Tree};
use crate::input::Lines;

#[derive(Default)]
pub struct Survey {
    pub(super) method: Method,
    pub(super) elements: Vec<ElementType>,
    pub(super) mappings: Vec<Mapping>,
    /// The texts of all tokens, one after the other, and where each ends.
    texts: String,
    ends: Vec<usize>,
    /// The number of each document's first element, and how many elements there are.
    starts: Vec<u32>,
    element_count: u32,
    roots: Vec<usize>,
    /// By namespace and local name.
    element_numbers: HashMap<(String, String), usize>,
    mapping_numbers: HashMap<(usize, Form, String, String), usize>,
    /// The names as written: of element types, and of the attributes of each.
    written: HashSet<(Option<usize>, Form, String)>,
}

/// Reads one document. Its tables borrow from the tree, and know a namespace by the address of its
/// URI, which spares hashing a long text for every element.
struct Pass<'s, 'a> {
    survey: &'s mut Survey,
    start: u32,
    /// That of the last attribute.
    line: usize,
    tokens: HashMap<&'a str, Token>,
    elements: HashMap<(usize, &'a str), usize>,
    mappings: HashMap<(usize, Form, usize, &'a str), usize>,
}

/// An attribute that is being read.
#[derive(Clone, Copy)]
struct Site<'a> {
    element_type: usize,
    node: Node<'a>,
    xml: roxmltree::Attribute<'a, 'a>,
}

impl Survey {
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    pub fn add<'a>(&mut self, tree: &'a Tree<'a>) {
        let (lines, start) = (Lines::new(tree.source()), self.element_count);
        self.starts.push(start);
        // Growing the table would hash every token again, so it starts with a guess.
        let guess = memchr::memchr_iter(b'=', tree.source().as_bytes()).count() / 2;
        let tokens = HashMap::with_capacity(guess.min(tree.source().len() / 24));
        let (elements, mappings) = Default::default();
        let mut pass = Pass { survey: self, start, line: 1, tokens, elements, mappings };
        for element in tree.root().along(Axis::Descendant, Test::AnyName) {
            pass.element(element, &lines);
        }
    }

    pub fn has_attributes(&self) -> bool {
        !self.mappings.is_empty()
    }

    /// The names of the root elements, each once.
    pub fn roots(&self) -> impl Iterator<Item = &Name> {
        self.roots.iter().map(|root| &self.elements[*root].name)
    }

    /// The names of all element types, in the order they were met.
    pub fn element_names(&self) -> impl Iterator<Item = &Name> {
        self.elements.iter().map(|element| &element.name)
    }

    pub(super) fn token_count(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn text(&self, token: Token) -> &str {
        let start = (token as usize).checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.texts[start..self.ends[token as usize]]
    }

    /// The number of the document that holds `word`.
    pub(super) fn document_of(&self, word: Word) -> usize {
        self.starts.partition_point(|start| *start <= word.element) - 1
    }

    fn element_number(&mut self, node: Node<'_>) -> usize {
        let name = Name::of(node);
        let key = (name.namespace.clone(), name.local.clone());
        *self.element_numbers.entry(key).or_insert_with(|| {
            let is_new = self.written.insert((None, Form::Plain, name.written.clone()));
            let name = if is_new { name } else { name.with_namespace_in_label() };
            self.elements.push(ElementType { name, count: 0, content: 0 });
            self.elements.len() - 1
        })
    }

    fn mapping_number(&mut self, element: usize, node: Node<'_>, form: Form) -> usize {
        let name = Name::of(node);
        let key = (element, form, name.namespace.clone(), name.local.clone());
        *self.mapping_numbers.entry(key).or_insert_with(|| {
            let is_new = self.written.insert((Some(element), form, name.written.clone()));
            let name = if is_new { name } else { name.with_namespace_in_label() };
            self.mappings.push(Mapping::new(element, name, form));
            self.mappings.len() - 1
        })
    }
}

impl<'a> Pass<'_, 'a> {
    fn element(&mut self, element: Node<'a>, lines: &Lines<'_>) {
        let (xml, survey) = (element.xml(), &mut *self.survey);
        let key = (address(xml.tag_name().namespace()), xml.tag_name().name());
        let element_type =
            *self.elements.entry(key).or_insert_with(|| survey.element_number(element));
        if survey.element_count == self.start && !survey.roots.contains(&element_type) {
            survey.roots.push(element_type);
        }
        let known = &mut survey.elements[element_type];
        known.count += 1;
        known.content += xml.attributes().len() + usize::from(xml.has_children());
        for (node, xml) in element.attributes().zip(xml.attributes()) {
            self.line = lines.line_near(node.tree().source_offset(xml.range().start), self.line);
            self.attribute(Site { element_type, node, xml });
        }
        self.survey.element_count += 1;
    }

    fn attribute(&mut self, site: Site<'a>) {
        let (value, mapping) = (trim(site.xml.value()), self.mapping(site, Form::Plain));
        let is_literal = self.survey.method == Method::Greedy;
        if value.is_empty() {
            let blank = self.word(value, false);
            return self.survey.mappings[mapping].blanks.push(blank);
        }
        // The points of a drawing would otherwise be most of the tokens.
        if !is_literal && is_prose(value) {
            let whole = self.word(value, false);
            return self.survey.mappings[mapping].push(whole, self.start);
        }
        for text in value.split_ascii_whitespace() {
            let is_alone = text.len() == value.len();
            let word = self.word(text, is_alone);
            self.survey.mappings[mapping].push(word, self.start);
            if !is_literal && let Some((form, target)) = Form::of_link(text) {
                let (links, word) = (self.mapping(site, form), self.word(target, is_alone));
                self.survey.mappings[links].push(word, self.start);
            }
        }
    }

    #[inline]
    fn mapping(&mut self, site: Site<'a>, form: Form) -> usize {
        let key = (site.element_type, form, address(site.xml.namespace()), site.xml.name());
        let number = || self.survey.mapping_number(site.element_type, site.node, form);
        *self.mappings.entry(key).or_insert_with(number)
    }

    #[inline]
    fn word(&mut self, text: &'a str, is_alone: bool) -> Word {
        let survey = &mut *self.survey;
        let token = *self.tokens.entry(text).or_insert_with(|| {
            survey.texts.push_str(text);
            survey.ends.push(survey.texts.len());
            (survey.ends.len() - 1) as Token
        });
        Word { token, element: survey.element_count, line: self.line as u32, is_alone }
    }
}

fn address(namespace: Option<&str>) -> usize {
    namespace.map_or(0, |uri| uri.as_ptr().addr())
}
