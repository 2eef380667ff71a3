//! The complexity metric, and its formats.

use std::collections::BTreeSet;

use checkxml_runtime_core::dtd::metric::{EdgeClass, Graph, Recursion, Weights};
use fastrand::Rng;
use serde_json::{Value, json};

use super::parse;
use crate::fixture::{Fixture, refusal, succeed};

/// Two cycles that share their one back edge, a nested group, and a leaf that is used twice.
const NOTES: &str = "<!ELEMENT notes (note+, tag?)> <!ELEMENT note ((tag | quote)*, reply?)>
    <!ELEMENT quote (#PCDATA | reply)*> <!ELEMENT reply (note)> <!ELEMENT tag EMPTY>
    <!ELEMENT spare (notes, notes, lost)>";

fn measure(dtd: &str, flags: &str) -> String {
    let fixture = Fixture::new();
    fixture.write("a.dtd", dtd);
    succeed(&mut fixture.checkxml(&format!("dtd metric a.dtd {flags}"))).out
}

fn figures(flags: &str) -> Value {
    serde_json::from_str(&measure(NOTES, &format!("--root notes --format json {flags}")))
        .expect("JSON")
}

#[test]
fn the_counts_cover_what_the_root_reaches() {
    let all = figures("");
    let counts = ["complexity", "elements", "alternatives", "decorations", "cycles"];
    assert_eq!(counts.map(|name| all[name].clone()), [15, 6, 2, 5, 2]);
    assert_eq!(all["edges"], json!({"tree": 5, "forward": 2, "back": 1, "cross": 0}));
    let members = ["note", "note.1", "quote", "reply"];
    assert_eq!(all["components"], json!([{"members": members, "cycles": 2, "nc": 11}]));
    for (name, nc, dc) in [("note.1", 2, 12), ("quote", 3, 12), ("spare", 1, 17), ("lost", 1, 1)] {
        let element = &all["per_element"][name];
        assert_eq!([&element["nc"], &element["dc"]], [nc, dc], "{name}");
    }
}

#[test]
fn weights_are_exact_and_recursion_can_count_back_edges() {
    assert_eq!(figures("--recursion back-edges")["complexity"], 14);
    assert_eq!(figures("--weights 1000,100,10,1")["complexity"], 6252);
    assert_eq!(figures("--weights 0.1,0,0,0")["complexity"], 0.6);
    for weights in ["1,1,1", "1,1,1,1,1", "-1,1,1,1", "1,,1,1", "1,1,1,0.0001", "1e9,1,1,1"] {
        let command = format!("dtd metric a.dtd --weights {weights}");
        assert!(refusal(&mut Fixture::new().checkxml(&command)).contains("write four numbers"));
    }
}

#[test]
fn components_and_complexities_agree_with_a_plain_search_from_each_node() {
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let declaration = |number: usize| {
            let mut used = || format!("e{}", (number + random.usize(..30)).saturating_sub(5));
            format!("<!ELEMENT e{number} ({}?, ({} | {}))>", used(), used(), used())
        };
        let dtd = parse(&(0..70).map(declaration).collect::<String>()).unwrap().dtd;
        let graph = Graph::new(&dtd, "e0", Recursion::Cycles).unwrap();
        let reaches: Vec<_> = (0..graph.nodes.len()).map(|node| reach(&graph, node)).collect();
        let complexities = graph.complexities(Weights::PLAIN);
        for (node, reached) in reaches.iter().enumerate() {
            let component = &graph.components[graph.nodes[node].component];
            let mutual = reached.iter().filter(|other| reaches[**other].contains(&node));
            assert!(mutual.eq(BTreeSet::from_iter(&component.members)), "seed {seed}");

            let components =
                BTreeSet::from_iter(reached.iter().map(|it| graph.nodes[*it].component));
            let expected = reached.iter().map(|it| graph.nodes[*it].counts.total()).sum::<usize>()
                + components.iter().map(|it| graph.components[*it].cycles).sum::<usize>();
            assert_eq!(graph.counts_from(node).total(), expected, "seed {seed}");
            assert_eq!(complexities[node].to_string(), expected.to_string(), "seed {seed}");
        }
        assert_eq!(graph.edges(EdgeClass::Tree), reaches[graph.root].len() - 1);
    }
}

fn reach(graph: &Graph, start: usize) -> BTreeSet<usize> {
    let (mut reached, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(node) = waiting.pop() {
        if reached.insert(node) {
            waiting.extend(graph.nodes[node].items.iter().map(|(used, _)| used));
        }
    }
    reached
}

#[test]
fn a_long_chain_of_elements_needs_no_stack() {
    const LENGTH: usize = 5000;
    let link = |number| format!("<!ELEMENT e{number} (e{})>", (number + 1) % LENGTH);
    let dtd = parse(&(0..LENGTH).map(link).collect::<String>()).unwrap().dtd;
    let measure = move || Graph::new(&dtd, "e0", Recursion::Cycles).unwrap().counts_from(0).total();
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(measure).unwrap();
    assert_eq!(thread.join().unwrap(), LENGTH + 1);
}

#[test]
fn dot_boxes_a_component_and_labels_nodes_and_edges() {
    let dot = measure(NOTES, "--root notes --format dot");
    let lines = [
        r#""quote" [label="quote\nor* (3, 12)", shape=ellipse]"#,
        r#"subgraph cluster_0 { label="b = 2, NC 11"; "note"; "note.1"; "quote"; "reply"; }"#,
        r#""note" -> "reply" [label="?", style=dashed]"#,
    ];
    assert!(lines.iter().all(|line| dot.contains(line)) && !dot.contains("spare"), "{dot}");
}

#[test]
fn the_page_draws_a_small_graph_whole_and_every_link_leads_to_an_element() {
    let large: String = (0..200).map(|it| format!("<!ELEMENT e{it} (e0?, e{})>", it + 1)).collect();
    for (dtd, root, drawn) in [(NOTES, "notes", Some([6, 8])), (large.as_str(), "e0", None)] {
        let html = measure(dtd, &format!("--root {root} --format html"));
        let page = roxmltree::Document::parse(html.trim_start_matches("<!DOCTYPE html>")).unwrap();
        let whole =
            page.descendants().find(|it| it.attribute("aria-label") == Some("The And/Or graph"));
        let count = |tag| whole.map(|svg| svg.children().filter(|it| it.has_tag_name(tag)).count());
        assert_eq!(count("a").zip(count("path")).map(<[usize; 2]>::from), drawn);

        let sections = page.descendants().filter(|it| it.has_tag_name("section"));
        let targets = sections.map(|it| format!("#{}", it.attribute("id").unwrap()));
        let links = page.descendants().filter_map(|it| it.attribute("href")).map(str::to_owned);
        assert_eq!(BTreeSet::from_iter(links), BTreeSet::from_iter(targets));
    }
}
