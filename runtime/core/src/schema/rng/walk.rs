//! Walks a document. After a fault it goes on as if the author had meant any of the likely things,
//! so that one mistake gives one finding.

use foldhash::HashMap;

use super::derivatives::{Derivatives, Leaves, Step};
use super::{NameId, PatternId, Rng};
use crate::base::characters::trim;
use crate::base::content::quoted;
use crate::document::{Node, NodeKind, Tree};
use crate::schema::ids::Ids;
use crate::schema::wording::{self, joined, subject};

/// A schema can allow so many readings of a document that following them all takes quadratic time
/// and memory. A validation may make this many patterns, and this many more for each node.
const ALLOWANCE: (usize, usize) = (2_000_000, 50);

/// For how many unknown children of one element to guess what was meant. Each doubles the readings.
const MOST_GUESSES: usize = 4;

pub fn validate<'a>(rng: &Rng, tree: &'a Tree<'a>, report: &mut dyn FnMut(Node<'a>, String)) {
    let derivatives = Derivatives::new(&rng.grammar);
    let mut walk =
        Walk { rng, derivatives, report, ids: Ids::default(), needs: HashMap::default() };
    let mut allowance = ALLOWANCE.0;
    // A stack of our own, since a document may be nested deeper than the thread's allows.
    let mut open = vec![(Open::new(tree.root(), rng.grammar.start), tree.root().children())];
    while let Some((parent, children)) = open.last_mut() {
        match children.next() {
            Some(child) if child.kind() == NodeKind::Element => {
                allowance += ALLOWANCE.1 * (1 + child.xml().attributes().len());
                if walk.derivatives.patterns.size() > allowance {
                    return (walk.report)(child, too_ambiguous(child));
                }
                if let Some(entered) = walk.enter(parent, child) {
                    open.push((entered, child.children()));
                }
            }
            Some(child) if parent.has_elements && child.kind() == NodeKind::Text => {
                walk.text_among_elements(parent, &child.text());
            }
            Some(_) => {}
            None => {
                if let Some(((element, _), (parent, _))) = open.pop().zip(open.last_mut()) {
                    walk.leave(parent, element);
                }
            }
        }
    }
    walk.ids.finish(walk.report);
}

fn too_ambiguous(element: Node<'_>) -> String {
    format!(
        "nothing from {} on was checked against the schema, which can match what comes before in \
         too many ways. Simplify its repeated `interleave` or `group` patterns",
        subject(element)
    )
}

pub struct Walk<'s, 'a> {
    pub rng: &'s Rng,
    pub derivatives: Derivatives<'s, 'a>,
    pub report: &'s mut dyn FnMut(Node<'a>, String),
    pub ids: Ids<'a>,
    /// For a state that lacks attributes, the sets of which it needs one each.
    pub needs: HashMap<PatternId, Vec<Vec<NameId>>>,
}

/// An element whose children are being checked, or the document.
struct Open<'a> {
    node: Node<'a>,
    /// All that it may hold, and what it may still hold.
    content: PatternId,
    state: PatternId,
    /// Without any, its text is one value.
    has_elements: bool,
    /// Whether a fault already reported may be why it is incomplete, or why its text has no place.
    excuses_end: bool,
    excuses_text: bool,
    /// How many of its children were out of place, and whether the open one is.
    strays: usize,
    holds_stray: bool,
}

impl<'a> Open<'a> {
    fn new(node: Node<'a>, content: PatternId) -> Self {
        let has_elements = node.children().any(|child| child.kind() == NodeKind::Element);
        Self {
            node,
            content,
            state: content,
            has_elements,
            excuses_end: false,
            excuses_text: false,
            strays: 0,
            holds_stray: false,
        }
    }
}

impl<'a> Walk<'_, 'a> {
    fn enter(&mut self, parent: &mut Open<'a>, child: Node<'a>) -> Option<Open<'a>> {
        let mut content = self.derivatives.enter(parent.state, child);
        if content == PatternId::NOT_ALLOWED {
            content = self.stray(parent, child)?;
        }
        Some(Open::new(child, self.attributes(child, content)))
    }

    fn leave(&mut self, parent: &mut Open<'a>, mut element: Open<'a>) {
        if !element.has_elements {
            self.whole_text(&mut element);
        }
        let mut matched = self.derivatives.ended(element.state);
        if matched == PatternId::NOT_ALLOWED {
            matched = self.derivatives.unfinished(element.state);
            if !element.excuses_end {
                let options = self.options(element.state, element.node).into_iter();
                let message = wording::incomplete(element.node, &joined(options, "or"));
                (self.report)(element.node, message);
            }
        }
        // An element that was out of place has had its effect on the parent already.
        if !std::mem::take(&mut parent.holds_stray) {
            parent.state = self.derivatives.after(parent.state, Step::Next(matched));
        }
    }

    /// Reports a child that may not come here. If the parent has a place for it elsewhere, gives
    /// the content that it should have there.
    #[cold]
    fn stray(&mut self, parent: &mut Open<'a>, child: Node<'a>) -> Option<PatternId> {
        let message = self.why_stray(parent, child);
        (self.report)(child, message);
        let derivatives = &mut self.derivatives;
        let elsewhere = derivatives.next(parent.content, Leaves::LaterElements);
        let content = derivatives.enter(elsewhere, child);
        // It is one too many, or is meant as one that may come here, or others are left out.
        parent.strays += 1;
        let may_guess = parent.strays <= MOST_GUESSES;
        let expected = derivatives.next(parent.state, Leaves::Elements);
        let meant = if may_guess { expected } else { PatternId::NOT_ALLOWED };
        let replacing = derivatives.after(parent.state, Step::Next(meant));
        let namesakes = derivatives.unfinished(content);
        let skipping = derivatives.after(parent.state, Step::Skipping(namesakes));
        parent.state = derivatives.patterns.choice([parent.state, replacing, skipping]);
        parent.holds_stray = content != PatternId::NOT_ALLOWED;
        parent.excuses_end |=
            parent.holds_stray || !may_guess || elsewhere == PatternId::NOT_ALLOWED;
        if !parent.holds_stray {
            self.ids.excuse(child);
        }
        parent.holds_stray.then_some(content)
    }

    fn why_stray(&mut self, parent: &Open<'a>, child: Node<'a>) -> String {
        let elsewhere = self.derivatives.next(parent.content, Leaves::LaterElements);
        let is_document = parent.node.kind() == NodeKind::Root;
        if elsewhere == PatternId::NOT_ALLOWED && !is_document {
            return match self.derivatives.next(parent.content, Leaves::Texts) {
                PatternId::NOT_ALLOWED => wording::not_empty(parent.node, &subject(child)),
                _ => wording::only_text(parent.node, child),
            };
        }
        let names = self.derivatives.names(elsewhere);
        let known = || names.iter().map(|name| self.rng.grammar.name(*name));
        if !known().any(|name| name.matches(child))
            && let Some(message) =
                wording::wrong_namespace(child, known().filter_map(|it| it.exact()))
        {
            return message;
        }
        let options = self.options(parent.state, if is_document { child } else { parent.node });
        let may_end = self.derivatives.ended(parent.state) != PatternId::NOT_ALLOWED;
        wording::unexpected(parent.node, child, options, may_end)
    }

    /// The elements that may come next, in words.
    fn options(&mut self, state: PatternId, at: Node<'a>) -> Vec<String> {
        let leaves = self.derivatives.next(state, Leaves::Elements);
        let names = self.derivatives.names(leaves).into_iter();
        names.map(|name| self.rng.grammar.name(name).described(NodeKind::Element, at)).collect()
    }

    fn text_among_elements(&mut self, parent: &mut Open<'a>, text: &str) {
        if trim(text).is_empty() {
            return;
        }
        let after = self.derivatives.after(parent.state, Step::Next(PatternId::TEXT));
        if after != PatternId::NOT_ALLOWED {
            parent.state = after;
        // Where no element may come at all, the finding is the element's.
        } else if self.derivatives.next(parent.content, Leaves::LaterElements)
            != PatternId::NOT_ALLOWED
        {
            self.stray_text(parent, text);
        }
    }

    /// Checks all the text of an element that holds no others, even if there is none.
    fn whole_text(&mut self, element: &mut Open<'a>) {
        let (node, text) = (element.node, element.node.text());
        let is_blank = trim(&text).is_empty();
        let leaves = self.derivatives.next(element.state, Leaves::Texts);
        if leaves == PatternId::NOT_ALLOWED {
            if !is_blank {
                self.stray_text(element, &text);
            }
            return;
        }
        let matched = self.matching(leaves, node, &text);
        if matched != PatternId::NOT_ALLOWED {
            self.note_ids(matched, node, &text);
            let after = self.derivatives.after(element.state, Step::Next(matched));
            let ignoring = is_blank.then_some(element.state);
            element.state =
                ignoring.map_or(after, |it| self.derivatives.patterns.choice([it, after]));
        } else if !is_blank || self.derivatives.ended(element.state) == PatternId::NOT_ALLOWED {
            self.wrong_value(leaves, node, &text);
            element.state = self.derivatives.after(element.state, Step::Next(leaves));
        }
    }

    #[cold]
    fn stray_text(&mut self, element: &mut Open<'a>, text: &str) {
        if std::mem::replace(&mut element.excuses_text, true) {
            return;
        }
        let node = element.node;
        let elsewhere = self.derivatives.after(element.content, Step::Anywhere(PatternId::TEXT));
        let message = if elsewhere != PatternId::NOT_ALLOWED {
            let mut options = self.options(element.state, node);
            let may_end = self.derivatives.ended(element.state) != PatternId::NOT_ALLOWED;
            options.extend(may_end.then(|| format!("the end of {}", subject(node))));
            let (text, options) = (quoted(trim(text)), joined(options.into_iter(), "or"));
            format!(
                "{} has the text {text} where none is allowed: expected {options}",
                subject(node)
            )
        } else if self.derivatives.next(element.content, Leaves::LaterElements)
            == PatternId::NOT_ALLOWED
        {
            wording::not_empty(node, &format!("the text {}", quoted(trim(text))))
        } else {
            wording::only_elements(node, text)
        };
        (self.report)(node, message);
    }
}
