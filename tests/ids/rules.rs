//! The rules of `--format chk` accept the documents that they came from, and no spoiled copy.

use fastrand::Rng;

use super::rows;
use crate::fixture::{Fixture, succeed};

/// Element names, and the name of their key.
const VOCABULARIES: [([&str; 3], &str); 4] = [
    (["part", "tool", "use"], "id"),
    (["IF", "div", "text"], "xml:id"),
    (["größe", "a.b-c_", "要素·"], "ID"),
    (["CHECK:a", "é:a", "ns1:a"], "é:id"),
];
const NAMESPACES: &str = r#"xmlns:CHECK='urn:"a"' xmlns:é="urn:\b#{c}" xmlns:ns1="urn:c""#;

/// Two element types with keys, and a third that points to them in every way.
#[derive(Clone)]
struct Sample {
    vocabulary: ([&'static str; 3], &'static str),
    default_namespace: &'static str,
    keys: [Vec<String>; 2],
    /// A reference, two of a list, and a link.
    links: Vec<[String; 4]>,
}

impl Sample {
    fn new(round: usize, random: &mut Rng) -> Self {
        let keys = ["k", "m"].map(|letter| {
            (0..random.usize(4..12)).map(|n| format!("{letter}-{n}")).collect::<Vec<_>>()
        });
        let all = keys.concat();
        let links =
            (0..8).map(|_| [(); 4].map(|()| all[random.usize(..all.len())].clone())).collect();
        let default_namespace = ["", "urn:default"][round / VOCABULARIES.len() % 2];
        Self {
            vocabulary: VOCABULARIES[round % VOCABULARIES.len()],
            default_namespace,
            keys,
            links,
        }
    }

    fn xml(&self) -> String {
        let ([first, second, user], id) = self.vocabulary;
        let mut xml = format!("<root xmlns='{}' {NAMESPACES}>", self.default_namespace);
        for (element, keys) in [first, second].iter().zip(&self.keys) {
            xml.extend(keys.iter().map(|key| format!("<{element} {id}=' {key}'/>\n")));
        }
        for [one, a, b, link] in &self.links {
            xml += &format!(
                "<{user} one='{one}' many=' {a}&#9;{b} ' href='#{link}' fill='url(#{link})'/>\n"
            );
        }
        xml + "</root>"
    }

    /// Copies with one fault each. A doubled ID is added, so that no reference breaks with it.
    fn spoiled(&self, random: &mut Rng) -> Vec<Self> {
        let mut copies = Vec::new();
        for (from, to) in [(0, 0), (1, 1), (0, 1)] {
            let mut copy = self.clone();
            copy.keys[to].push(self.keys[from][random.usize(..self.keys[from].len())].clone());
            copies.push(copy);
        }
        for position in 0..4 {
            let mut copy = self.clone();
            copy.links[random.usize(..self.links.len())][position] += "x";
            copies.push(copy);
        }
        copies
    }
}

#[test]
fn written_rules_pass_their_documents_and_catch_each_fault() {
    let mut random = Rng::with_seed(2);
    for round in 0..8 {
        let (fixture, samples) =
            (Fixture::new(), [(); 2].map(|()| Sample::new(round, &mut random)));
        for (number, sample) in samples.iter().enumerate() {
            fixture.write(&format!("good/{number}.xml"), sample.xml());
            for (fault, copy) in sample.spoiled(&mut random).iter().enumerate() {
                fixture.write(&format!("bad/{number}-{fault}.xml"), copy.xml());
            }
        }
        succeed(&mut fixture.checkxml("ids good --format chk -o rules.chk"));
        succeed(&mut fixture.checkxml("lint rules.chk --deny-warnings"));
        succeed(&mut fixture.checkxml("fmt --check rules.chk"));
        assert_eq!(fixture.run("check rules.chk good").out, "2 documents: 2 valid, 0 invalid\n");
        let reports = fixture.run("check rules.chk bad --format json").documents();
        assert_eq!(reports.len(), 14);
        for report in reports {
            let is_caught = report["valid"] == false && report["findings"][0]["kind"] == "check";
            assert!(is_caught, "{report}\n{}", fixture.read("rules.chk"));
        }
    }
}

/// The severities and rules of the findings on `other`, under the rules written for `documents`.
#[track_caller]
fn findings(documents: &[&str], other: &str) -> Vec<String> {
    let fixture = Fixture::new();
    for (number, document) in documents.iter().enumerate() {
        fixture.write(&format!("all/{number}.xml"), document);
    }
    fixture.write("other.xml", other);
    succeed(&mut fixture.checkxml("ids all --format chk -o rules.chk"));
    succeed(&mut fixture.checkxml("check rules.chk all"));
    let report = fixture.run("check rules.chk other.xml --format json").documents().remove(0);
    let brief = |it: &serde_json::Value| [&it["severity"], &it["rule"]].map(super::text).join(" ");
    super::items(&report["findings"]).map(brief).collect()
}

#[test]
fn a_near_miss_is_a_warning() {
    let good = rows(6, |n| format!("<a id='a{n}'/><b ref='a{n}'/>"));
    let document = format!("<r>{good}<a id='a1'/><b ref='a9'/><b ref=''/></r>");
    assert_eq!(findings(&[&document], &document), ["warning UNIQUE-IDS", "warning REF-b-ref"]);
}

#[test]
fn numbered_keys_are_unique_each_by_itself() {
    let good = rows(3, |n| format!("<a id='{n}'/><b id='{n}' a_id='1'/>"));
    let bad = format!("<r>{good}<a id='2'/><b id='4' a_id='4'/><b a_id='1'/></r>");
    let expected = ["error KEY-a", "error REF-b-a_id", "error KEY-b"];
    assert_eq!(findings(&[&format!("<r>{good}</r>")], &bad), expected);
}

#[test]
fn documents_of_several_vocabularies_all_pass() {
    let documents = [
        "<r xmlns='urn:one'><a id='x'/><a id='y'/></r>",
        "<r xmlns='urn:two'><a/></r>",
        "<p:s xmlns:p='urn:three'><a/></p:s>",
    ];
    let bad = "<r xmlns='urn:one'><a id='x'/><a id='x'/></r>";
    assert_eq!(findings(&documents, bad), ["error UNIQUE-IDS"]);
}

#[test]
fn hundreds_of_keys_are_within_the_limits_of_rules() {
    let good = rows(250, |n| format!("<e{n} id='k{n}'/>"));
    let bad = format!("<r>{good}<e1 id='k250'/></r>");
    assert_eq!(findings(&[&format!("<r>{good}</r>")], &bad), ["error UNIQUE-IDS"]);
}
