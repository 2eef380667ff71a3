//! Reading in chunks is invisible: with tiny chunks, every report is that of the whole tree.

mod documents;

use checkxml::{Options, Report, Validator};
use fastrand::Rng;

use crate::fixture::Fixture;

const SCHEMA: &str = include_str!("shop.xsd");

/// Rules that the compiler must find a plan for.
const IN_CHUNKS: [&str; 24] = [
    "FORALL i IN #/shop/shelf/item# { CHECK i#price# <= #/shop/limit# OTHERWISE \"{i#@id#}\" }",
    "FORALL i IN #/shop/shelf/item# EXCEPTFIRST { CHECK i#price# >= PREV i#price# }",
    "FORALL i IN #//item# WHERE i#price# > 7 EXCEPTFIRST { CHECK i#@id# == PREV i#@id# }",
    "FORALL s IN #/shop/shelf# {
         CHECK s#@name# == \"a\"
         FORALL i IN s#item# EXCEPTFIRST { CHECK i#price# + count(s#label#) > PREV i#price# }
     }",
    "FORALL s IN #/shop# { FORALL h IN s#shelf# { FORALL i IN h#item[@id = 'k1']# { CHECK FALSE } } }",
    "FORALL p IN #//item/price | //box/@size# { CHECK p < 6 AND p#name(..)# != p#string(/shop/end)# }",
    "FORALL i IN #/shop/shelf/*# { FORALL p IN i#.//price# { CHECK p < 8 } }",
    "FORALL i IN #//item# { CHECK i#price# > 4 AT i#price# CHECK i#price# < 7 AT #/shop/limit# }",
    "CHECK UNIQUE #//item/@id#",
    "CHECK UNIQUE [i#@id#, i#price#] FOR i IN #/shop/shelf/item# WHERE i#price# > 2",
    "CHECK sum(#/shop/shelf/item/price#) == #/shop/limit# CHECK #count(//item)# < 3",
    "RULE R \"r\" {
         items = #/shop/shelf/item#
         CHECK sum(sqrt(i#price#) FOR i IN items WHERE i#@id# != \"k2\") < count(items)
         CHECK any(i#price# > 8 FOR i IN items) AND all(i#price# > 0 FOR i IN items)
     }",
    "prices = #//price# CHECK min(prices) == max(prices) CHECK average(prices) < #sum(//price)# / 9",
    "CHECK NOT EXISTS #//box# CHECK NOT #boolean(//item[@id = 'k3'])# CHECK EXISTS #//absent#",
    "RULE R \"r\" {
         factor = 2
         most = factor * average(#/shop/shelf/item/price#)
         FORALL i IN #/shop/shelf/item# { CHECK i#price# * 3 <= most }
     }",
    "IF count(#//item#) > 20 { FORALL i IN #//box# { CHECK i#@size# > 3 } } ELSE { CHECK FALSE }",
    "DEFINITION cheap(i) { CHECK i#price# < 9 RETURN i#../@name# == \"a\" }
     FORALL i IN #/shop/shelf/item# { IF cheap(i) { FORALL l IN #/shop/limit# { CHECK l > i#price# } } }",
    "CHECK EXISTS #/*# CHECK EXISTS #/shop/shelf#",
    "items = #//item# FORALL i IN #$items[@id != 'k2']# EXCEPTFIRST { CHECK i#price# > PREV i#price# }",
    "FORALL x IN #/shop/absent# { CHECK x > 1 }",
    "CHECK all(i#price# < 9 FOR i IN #//item# WHERE i#@id# != \"k2\")",
    "CHECK NOT any(i#price * 2 > 17# FOR i IN #/shop/shelf/item#) CHECK all(p > 0 FOR p IN #//price#)",
    "CHECK #sum(//price) + count(//box) < /shop/limit#",
    "XPATH 2 FORALL i IN #//item# { CHECK i#every $p in price satisfies $p < 7 and @id = ('K1', 'k2')# }",
];

/// Rules that need more than a chunk, at least of some documents.
const OTHERS: [&str; 10] = [
    "CHECK NOT EXISTS #/shop/shelf#",
    "FORALL i IN #/shop/shelf/item# { CHECK i#@id# != valueOr(i#following-sibling::item[1]/@id#, \"\") }",
    "FORALL i IN #/shop/shelf/item[position() mod 2 = 0]# { CHECK i#price# > 4 }",
    "FORALL i IN #//item# SORTED BY i#price# EXCEPTFIRST { CHECK i#@id# == PREV i#@id# }",
    "FORALL i IN #//item# { CHECK i#@id# IN #//box/@size# OR i#count(preceding::item)# > 5 }",
    "FORALL t IN #/shop/shelf/node()# { CHECK length(t) > 1 }",
    "CHECK length(#/shop/shelf[1]#) < 5 CHECK last(#/shop/shelf/item/price#) > 4",
    "FORALL i IN #//item[price > 4]# { CHECK FALSE }",
    "CHECK EXISTS #/other/item#",
    "FORALL i IN #//item# { CHECK i#price# > 4 AT i#following-sibling::item# } CHECK count(#//box#) < 2 AT #//box#",
];

fn compiled(rules: &str, schema: bool) -> Validator {
    let source = format!("{}\n{rules}", if schema { SCHEMA } else { "" });
    checkxml::compile(&source).unwrap_or_else(|error| panic!("{rules}\n{error}"))
}

/// The number of chunks.
fn agree(validator: &Validator, document: &str, random: &mut Rng, rules: &str) -> usize {
    let mut options = Options::default();
    options.excerpts = true;
    options.max_findings = (random.u8(..5) == 0).then_some(3);
    let run = |options: &Options| {
        validator.with_options(options.clone()).unwrap().validate(document.as_bytes())
    };
    let whole = run(&options);
    (options.chunk_size, options.threads) = (Some(random.usize(90..500)), random.usize(..3));
    let chunked = run(&options);
    let told = |report: &Report| {
        let findings = report.findings.iter().map(|finding| format!("{finding:?}"));
        findings.chain([format!("{:?} {:?}", report.tallies, report.failed)]).collect::<Vec<_>>()
    };
    for (whole, chunked) in told(&whole).into_iter().zip(told(&chunked)) {
        assert_eq!(whole, chunked, "{rules}\n{:?}\n{document}", options.chunk_size);
    }
    chunked.chunks
}

#[test]
fn chunks_give_the_report_of_the_whole_tree() {
    let rounds = std::env::var("CHECKXML_ROUNDS").map_or(24, |it| it.parse().unwrap());
    for (number, rules) in IN_CHUNKS.into_iter().chain(OTHERS).chain([""]).enumerate() {
        let validator = compiled(rules, number % 2 == 1);
        let mut chunked = 0;
        for seed in 0..rounds {
            let mut random = Rng::with_seed(seed + 1_000 * number as u64);
            let document = documents::shop(&mut random);
            chunked += u64::from(agree(&validator, &document, &mut random, rules) > 2);
        }
        assert!(chunked > rounds / 4 || OTHERS.contains(&rules), "{chunked} in chunks: {rules}");
    }
}

#[test]
fn the_item_that_settles_a_check_is_named_from_any_chunk() {
    let item = |price| format!("<item><price>{price}</price></item>\n");
    let document =
        format!("<shop>\n{}{}{}</shop>", item(1).repeat(90), item(77), item(88).repeat(90));
    let mut options = Options::default();
    options.chunk_size = Some(300);
    let validator = compiled("CHECK all(i#price# < 9 FOR i IN #/shop/item#)", false);
    let report = validator.with_options(options).unwrap().validate(document.as_bytes());
    let values = Vec::from_iter(report.findings[0].values.iter().map(|it| (&*it.0, &*it.1)));
    assert!(report.chunks > 10);
    assert_eq!(values[2..], [("i", "<item> on line 92"), ("i#price#", "77")]);
}

#[test]
fn a_malformed_document_gets_the_same_finding() {
    let validator = compiled(IN_CHUNKS[1], true);
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let mut document = documents::shop(&mut random);
        let at = document.floor_char_boundary(random.usize(..document.len()));
        match random
            .choice(["", "<", "&", "</item>", "<item>", "<!--", "]]>", "'", "\u{1}", "<p:x/>"])
        {
            Some("") | None => document.truncate(at),
            Some(damage) => document.insert_str(at, damage),
        }
        agree(&validator, &document, &mut random, "");
    }
}

#[test]
fn a_large_file_is_read_in_chunks_by_itself() {
    let fixture = Fixture::new();
    let items =
        format!("<item id='k'><price>1</price><!--{}--></item>\n", " ".repeat(1_000)).repeat(3_000);
    fixture.write(
        "a.xml",
        format!("<shop><shelf>\n{items}<item><price>0</price></item></shelf></shop>"),
    );
    let report = compiled(IN_CHUNKS[1], false).validate_file(fixture.path("a.xml"));
    let [finding] = &report.findings[..] else { panic!("{report:?}") };
    assert!(report.chunks > 10);
    assert_eq!((finding.line, finding.iteration), (Some(3_002), Some(3_000)));
    assert_eq!(finding.path.as_deref(), Some("/shop[1]/shelf[1]/item[3001]"));
}

#[test]
fn an_assertion_runs_in_chunks_unless_its_element_spans_them() {
    let items = (0..200).map(|n| format!("<item n='{n}'/>\n"));
    let document = format!("<shop>\n{}</shop>", String::from_iter(items));
    for (of_shop, findings, is_chunked) in
        [("", 1, true), ("<assert test='count(*) lt 200'/>", 2, false)]
    {
        let schema = format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='shop'><complexType><sequence>
               <element name='item' maxOccurs='unbounded'>
                 <complexType><attribute name='n' type='int'/><assert test='@n ne 150'/></complexType>
               </element>
             </sequence>{of_shop}</complexType></element></schema>"
        );
        let validator = compiled(&schema, false);
        assert_eq!(validator.validate(document.as_bytes()).findings.len(), findings);
        assert_eq!(agree(&validator, &document, &mut Rng::with_seed(1), &schema) > 2, is_chunked);
    }
}
