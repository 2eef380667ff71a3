//! What follows from which declarations use which: their order, the definitions that make checks,
//! how deep calls can go, and values that need themselves.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Error;
use crate::diagnostic::Diagnostic;
use crate::hir::{DeclarationId, ExprKind, Program};

pub(super) fn connect(program: &mut Program, diagnostics: &mut Vec<Diagnostic>) {
    let count = program.declarations.iter().take_while(|it| it.scope.is_none()).count();
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = (0..count).map(|_| graph.add_node(())).collect();
    for (declaration, user) in program.declarations.iter_mut().zip(&nodes) {
        declaration.uses.sort();
        declaration.uses.dedup();
        graph.extend_with_edges(declaration.uses.iter().map(|used| (*user, nodes[used.0])));
    }
    // Each component comes after all that it uses.
    for component in kosaraju_scc(&graph) {
        let is_cycle = component.len() > 1 || graph.contains_edge(component[0], component[0]);
        let group: Vec<DeclarationId> =
            component.iter().map(|it| DeclarationId(it.index())).collect();
        let members = || group.iter().map(|it| &program[*it]);
        let called = || members().flat_map(|it| &it.uses).map(|it| &program[*it]);
        let mut checks = called().any(|it| it.checks);
        for statement in members().flat_map(|it| it.definition()).flat_map(|it| &it.body.statements)
        {
            statement.visit(&mut |it| checks |= it.is_check());
        }
        let below =
            if is_cycle { Some(usize::MAX) } else { called().map(|it| it.call_depth).max() };
        for member in &group {
            let member = &mut program.declarations[member.0];
            if member.definition().is_some() {
                (member.checks, member.call_depth) = (checks, below.unwrap_or(0).saturating_add(1));
            } else if is_cycle {
                diagnostics.push(Error::SelfReference(&member.name.text).at(member.name.span));
            }
        }
        program.groups.push(group);
    }
    // Nothing could tell how often such a function is called, and so how often its checks are made.
    for item in program.items().filter(|_| program.has_functions) {
        item.visit_expressions(&mut |it| {
            if matches!(it.kind, ExprKind::Function(_)) && program.makes_checks(it) {
                diagnostics.push(Error::ChecksInFunction.at(it.span));
            }
        });
    }
}
