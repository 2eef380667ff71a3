//! From an XSLT pattern to the XPath that tells whether the item in focus matches it.

use checkxml_runtime_core::document::Axis;

use super::Writer;
use super::contexts::branches;
use super::queries::Parsed;
use crate::hir::{Expr, ExprKind, NameTest, NodeTest, Start, Step};
use crate::import::model::Query;

impl Writer<'_> {
    pub(super) fn test_of_pattern(&mut self, pattern: &Query) -> String {
        let parsed = self.parse(pattern);
        let found = branches(&parsed.tree).into_iter().map(|it| self.if_matching(&parsed, it));
        format!("exists({})", Vec::from_iter(found).join(" | "))
    }

    /// A path that finds a node only if the one in focus matches `branch`.
    pub(super) fn if_matching(&mut self, pattern: &Parsed, branch: &Expr) -> String {
        self.inside(|this| match &branch.kind {
            ExprKind::Steps(start @ (Start::Focus | Start::Root), steps)
                if steps.iter().all(is_reversible) =>
            {
                this.upward(pattern, steps, matches!(start, Start::Root))
            }
            _ if !branch.is_relative() => {
                format!("(. intersect ({}))", this.xpath(pattern, branch))
            }
            _ => {
                format!("(. intersect ancestor-or-self::node()/({}))", this.xpath(pattern, branch))
            }
        })
    }

    /// The steps backwards, which takes no time in the size of the document.
    fn upward(&mut self, pattern: &Parsed, steps: &[Step], from_root: bool) -> String {
        let mut path = Vec::new();
        for step in steps.iter().rev() {
            if step.axis == Axis::DescendantOrSelf {
                path.push("ancestor-or-self::node()".to_owned());
                continue;
            }
            let predicates =
                step.predicates.iter().map(|it| format!("[{}]", self.xpath(pattern, &it.test)));
            path.extend([own_test(step) + &String::from_iter(predicates), "..".to_owned()]);
        }
        match from_root {
            true => path.push("self::document-node()".to_owned()),
            // A built element matches although it has no parent.
            false => drop(path.pop_if(|it| it == "..")),
        }
        path.join("/")
    }
}

fn is_reversible(step: &Step) -> bool {
    let is_plain = match (step.axis, &step.test) {
        (Axis::Child, test) => !matches!(test, NodeTest::Named(..)),
        (Axis::Attribute, NodeTest::Name(name)) => name.namespace.is_some() == name.local.is_some(),
        _ => step.is_bare(Axis::DescendantOrSelf),
    };
    is_plain && !step.counts()
}

/// The step that keeps the node in focus if `step` can find it.
fn own_test(step: &Step) -> String {
    match (step.axis, &step.test) {
        (Axis::Attribute, NodeTest::Name(name)) => format!("self::attribute({})", spelt(name)),
        (_, NodeTest::Name(name)) => format!("self::{}", spelt(name)),
        (_, NodeTest::AnyNode) => {
            "self::node()[not(self::attribute() | self::document-node())]".to_owned()
        }
        (_, test) => format!("self::{test}"),
    }
}

fn spelt(NameTest { namespace, local, prefix }: &NameTest) -> String {
    let local = local.as_deref().unwrap_or("*");
    match (prefix, namespace.as_deref()) {
        (Some(prefix), _) => format!("{prefix}:{local}"),
        (None, None) if local != "*" => format!("*:{local}"),
        (None, None | Some("")) => local.to_owned(),
        (None, Some(uri)) => format!("Q{{{uri}}}{local}"),
    }
}

/// That of a template which states none.
pub fn default_priority(branch: &Expr) -> f64 {
    match &branch.kind {
        ExprKind::Steps(Start::Root, steps) if steps.is_empty() => -0.5,
        ExprKind::Steps(Start::Focus, steps) => match &steps[..] {
            [Step { test, predicates, .. }] if predicates.is_empty() => match test {
                NodeTest::Name(name) | NodeTest::Named(_, name) => {
                    -0.25
                        * f64::from(
                            u8::from(name.namespace.is_none()) + u8::from(name.local.is_none()),
                        )
                }
                NodeTest::Instruction(_) => 0.0,
                NodeTest::AnyNode | NodeTest::Kind(_) => -0.5,
            },
            _ => 0.5,
        },
        _ => 0.5,
    }
}
