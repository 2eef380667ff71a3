//! The code of the nested loops that paths and `FOR` lists are lowered to.

use checkxml_runtime_core::document::{Axis, Test};
use checkxml_runtime_core::xpath::steps::{Step, Take};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::code::Code;
use super::function::{Function, Holds};
use super::spelling::{index, variant};
use crate::ir::{Clause, Context, Expr, Gather, Join, Loop, Variable};

impl<'p> Function<'_, 'p> {
    pub fn walk(&mut self, walk: &'p Loop) -> Code {
        if let Gather::Nth(_) = walk.gather {
            self.labels.push("search");
        }
        let (hoisted, mut loops) =
            self.hoisting(&walk.hoisted, |this| this.clauses(walk, &walk.clauses));
        let (start, end) = match walk.gather {
            Gather::NodeSet { ordered: true, distinct: true } | Gather::Sequence => {
                (quote!(Gather::new()), quote!(found.sequence()))
            }
            Gather::NodeSet { .. } => (quote!(Gather::new()), quote!(found.node_set())),
            Gather::List => (quote!(Gather::new()), quote!(found.list())),
            Gather::Count => (quote!(0_usize), quote!(Value::from(found))),
            Gather::Nth(position) => {
                let (position, label) = (index(position), self.label("search"));
                self.labels.pop();
                loops = quote!(#label: { #loops });
                (quote!(Nth::new(#position)), quote!(found.value()))
            }
        };
        Code::plain(end).after(quote!(#hoisted let mut found = #start; #loops))
    }

    /// The steps of a path without predicates, and what is taken, as two arguments.
    pub fn table(&mut self, steps: &[Step], take: Take) -> TokenStream {
        let steps = self.items.steps(self.home, steps);
        let take = match take {
            Take::Nth(position) => {
                let position = index(position);
                quote!(Nth(#position))
            }
            plain => variant(plain).into_token_stream(),
        };
        quote!(#steps, Take::#take)
    }

    pub fn candidates(&mut self, join: &'p Join) -> Code {
        let (set, number) = (self.reference(&join.set), index(join.number));
        let wanted = self.closure(None, |this| this.value(&join.wanted));
        let key = self.node_closure(join.node, |this| this.value(&join.key));
        Code::plain(quote!(xpath::index::candidates(#set, #number, #key, #wanted)))
    }

    /// What is done each time the loops get to the middle.
    fn middle(&mut self, Loop { result, gather, .. }: &'p Loop) -> TokenStream {
        let is_node = matches!(result, Expr::Node(_));
        let is_set =
            matches!(gather, Gather::NodeSet { ordered, distinct } if !(*ordered && *distinct));
        match gather {
            Gather::Count if is_node => quote!(found += 1;),
            Gather::Count => {
                let (first, result) = self.members(result);
                quote!(#first found += #result.items().len();)
            }
            Gather::Nth(_) => {
                let (result, label) = (self.reference(result), self.label("search"));
                quote!(if found.is_among(#result) { break #label; })
            }
            _ if let Some(node) = self.node(result) => {
                if is_set {
                    quote!(found.node(#node);)
                } else {
                    quote!(found.item(#node);)
                }
            }
            _ if is_set => {
                let result = self.reference(result);
                let added = self.or_leave(quote!(found.nodes(#result)));
                quote!(#added;)
            }
            _ => {
                let result = self.reference(result);
                quote!(found.add(#result);)
            }
        }
    }

    fn clauses(&mut self, walk: &'p Loop, clauses: &'p [Clause]) -> TokenStream {
        let Some((clause, rest)) = clauses.split_first() else { return self.middle(walk) };
        match clause {
            Clause::Step { node, from, axis, test } => {
                let from = self.node(from).unwrap_or_else(|| {
                    let value = self.reference(from);
                    self.or_leave(quote!(Value::node(#value)))
                });
                let step = self.step(*axis, test);
                match test {
                    Test::Name(name) => {
                        let (_, local) = &self.items.program.outline.names[name.0 as usize];
                        self.bind_as(*node, local, Holds::Node);
                    }
                    _ => self.bind(*node, Holds::Node),
                }
                let (inner, node) = (self.clauses(walk, rest), self.release().pattern());
                match (axis, test) {
                    (Axis::Attribute, Test::Name(_)) => {
                        quote!(if let Some(#node) = #from.#step { #inner })
                    }
                    _ => quote!(for #node in #from.#step { #inner }),
                }
            }
            Clause::Nodes { node, of, position, size } => {
                self.items_of(of, (*node, Holds::Node), [*position, *size], walk, rest)
            }
            Clause::Items { item, of, position, size } => {
                self.items_of(of, (*item, Holds::Outcome), [*position, *size], walk, rest)
            }
            Clause::Where(condition) => {
                let condition = match walk.blame(rest.len()) {
                    Some((context, node)) => self.meeting(context, node, condition),
                    None => self.condition(condition).expression(),
                };
                let inner = self.clauses(walk, rest);
                quote!(if #condition { #inner })
            }
        }
    }

    /// A predicate of a Schematron context, whose fault stays with `node`.
    fn meeting(&mut self, context: &Context, node: Variable, condition: &'p Expr) -> TokenStream {
        let (site, rules) = (index(context.site), context.rules.iter().copied().map(index));
        let (run, node) = (self.run(), self.node(&Expr::Node(node)));
        let outcome = self.outcome(|this| this.condition(condition));
        quote!(#run.meets(#site, &[#(#rules),*], #node, #outcome))
    }

    fn items_of(
        &mut self,
        of: &'p Expr,
        (item, holds): (Variable, Holds),
        [position, size]: [Option<Variable>; 2],
        walk: &'p Loop,
        rest: &'p [Clause],
    ) -> TokenStream {
        let (mut first, mut members) = self.members(of);
        self.bind(item, holds);
        position.into_iter().chain(size).for_each(|it| self.bind(it, Holds::Outcome));
        let inner = self.clauses(walk, rest);
        let [size, position] = [size, position]
            .map(|it| it.map(|_| self.release()).filter(|it| it.is_used).map(|it| it.name));
        let item = self.release().pattern();
        if let Some(size) = size {
            if first.is_empty() {
                (first, members) = (quote!(let members = #members;), quote!(members));
            }
            first.extend(quote!(let #size: Outcome = Ok(Value::from(members.items().len()));));
        }
        let (each, all, read) = if holds == Holds::Node {
            let (node, iter) =
                (self.or_leave(quote!(member.node())), position.is_some().then(|| quote!(.iter())));
            (quote!(member), quote!(#members.items() #iter), quote!(let #item = #node;))
        } else {
            (quote!(#item), quote!(#members.each()), TokenStream::new())
        };
        match position {
            None => quote!(#first for #each in #all { #read #inner }),
            Some(position) => quote! {
                #first
                for (#each, place) in #all.zip(1_usize..) {
                    #read
                    let #position: Outcome = Ok(Value::from(place));
                    #inner
                }
            },
        }
    }

    /// A statement to put first, if one is needed, and then the value of `set` for a method's call.
    fn members(&mut self, set: &'p Expr) -> (TokenStream, TokenStream) {
        self.kept(set).map(|kept| (TokenStream::new(), kept)).unwrap_or_else(|| {
            let value = self.reference(set);
            (quote!(let members = #value;), quote!(members))
        })
    }

    /// The call of a node's method that takes the step.
    fn step(&mut self, axis: Axis, test: &Test<String>) -> TokenStream {
        let test = match test {
            Test::Name(name) => match (axis, self.items.name(self.home, *name)) {
                (Axis::Child, name) => return quote!(children_named(#name)),
                (Axis::Descendant, name) => return quote!(descendants_named(#name)),
                (Axis::Attribute, name) => return quote!(attribute_named(#name)),
                (_, name) => quote!(Name(#name)),
            },
            Test::AnyName if axis == Axis::Descendant => return quote!(descendant_elements()),
            Test::AnyName => quote!(AnyName),
            Test::Namespace(uri) => quote!(Namespace(#uri)),
            Test::Local(name) => quote!(Local(#name)),
            Test::AnyNode => quote!(AnyNode),
            Test::Kind(kind) => {
                let kind = variant(kind);
                quote!(Kind(NodeKind::#kind))
            }
            Test::Instruction(target) => quote!(Instruction(#target)),
        };
        let axis = variant(axis);
        quote!(along(Axis::#axis, Test::#test))
    }
}
