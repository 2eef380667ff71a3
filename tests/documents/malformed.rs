//! A broken document is refused with its cause, its place and a cure.

use checkxml_runtime_core::document::{NameTable, parse};

use super::{assert_fault, fault, lenient, value};

#[test]
fn each_fault_names_its_cause() {
    for (document, place, words) in [
        ("", "1:1", "is empty"),
        (" \r\n", "1:1", "is empty"),
        ("\n<?xml version='1.0'?><a/>", "2:1", "a blank line stands before the XML declaration"),
        (" <?xml version='1.0'?><a/>", "1:2", "white space stands before"),
        ("<a/>\n<?xml version='1.0'?><a/>", "2:1", "two documents were joined"),
        ("<?XML version='1.0'?><a/>", "1:1", "small letters"),
        ("<?xml encoding='UTF-8'?><a/>", "1:1", "lacks its version"),
        ("<?xml encoding='UTF-8' version='1.0'?><a/>", "1:24", "in that order"),
        ("<?xml version='1.0'><a/>", "1:20", "`>` instead of"),
        ("<a>\nR & D</a>", "2:3", "write it as `&amp;`"),
        ("<a href='?x=1&y=2'/>", "1:14", "write it as `&amp;`"),
        (
            "<a>&nbsp;</a>",
            "1:4",
            "belongs to HTML, and XML does not know it: write the character itself, or `&#160;`",
        ),
        ("<a b='&yuml;'/>", "1:7", "`&#255;`"),
        ("<a>&firm;</a>", "1:4", "`&firm;` is not declared"),
        ("<a>&#1;</a>", "1:4", "control character"),
        ("<a>&#xD83D;&#xDE00;</a>", "1:4", "half of a UTF-16 pair"),
        ("<a>\u{B}</a>", "1:4", "U+000B"),
        ("<a>1 < 2</a>", "1:6", "write `<` as `&lt;`"),
        ("<a b='1 < 2'/>", "1:9", "has a `<` in its value"),
        ("<a>]]></a>", "1:4", "`]]&gt;`"),
        ("<a>\n<b>\n</a>", "3:1", "does not match `<b>` of line 2. Add `</b>` before it"),
        ("<a></A>", "1:4", "Capital and small letters differ"),
        ("<a></b>", "1:4", "Write `</a>`"),
        ("<a/></a>", "1:5", "is not open"),
        ("<a/>\n<a/>", "2:1", "only one root"),
        ("<a/>,", "1:5", "outside the root element"),
        ("<a>\n<b>1\n", "2:5", "`<b>` of line 2 is still open, so it seems cut off"),
        ("<a>1\0\0\0", "1:5", "cut off"),
        ("<a\n<b/>", "2:1", "lacks its `>`"),
        ("<a b=1/>", "1:6", "quotes around its value"),
        ("<a b=“1”/>", "1:6", "straight quotes"),
        ("<a b/>", "1:5", "has no value"),
        ("<a b='1'c='2'/>", "1:9", "Add the space"),
        ("<a\u{A0}b='1'/>", "1:3", "a no-break space"),
        ("<a b='1' b='2'/>", "1:10", "`b` twice"),
        ("<a>\r<p:b/></a>", "2:2", "add xmlns:p="),
        ("<a xsi:nil='true'/>", "1:4", "XMLSchema-instance"),
        ("<a><!-- x -- y --></a>", "1:11", "between the hyphens"),
        ("<a><![CDATA[x</a>", "1:4", "Add `]]>`"),
        ("<a/><!DOCTYPE a>", "1:5", "before its first element"),
        ("<!ELEMENT a ANY>", "1:1", "belongs in a DTD"),
    ] {
        assert_fault(document, place, words);
    }
}

#[test]
fn what_roxmltree_lets_pass_is_refused() {
    for (document, words) in [
        ("<?xml version='2.0'?><a/>", "as its version"),
        ("<?xml version='1.0' standalone='true'?><a/>", "as its standalone"),
        ("<?xml versions='1.0'?><a/>", "cannot have `versions`"),
        ("\u{FEFF}\u{FEFF}<a/>", "two byte-order marks"),
        ("<a><?p'x'?></a>", "and then a space"),
        ("<a><?p:q?></a>", "without a colon"),
        ("<:a/>", "is not a name"),
        ("<a :b='1'/>", "is not a name"),
        ("<a></:a>", "does not match"),
        ("<a xmlns:p=''/>", "a prefix needs a namespace"),
        ("<a xmlns:xmlns='urn:x'/>", "keeps for itself"),
        ("<a xmlns:p='urn:p' p:xmlns='urn:x'/>", "keeps for itself"),
    ] {
        assert!(fault(document).contains(words), "{document}: {}", fault(document));
    }
}

#[test]
fn what_roxmltree_misreads_is_read_rightly() {
    assert_eq!(value("/a", "<?xml\nversion='1.0'?><a>1</a>"), "1");
    assert_eq!(value("/a", "<a>1\r&amp;\r<b/>\r\r\n&#13;</a>"), "1\n&\n\n\n\r");
    assert_eq!(value("/a/node()", "<a><!--1\r\n2\r3--><?p 1\r\n2?></a>"), "1\n2\n3|1\n2");
    assert_eq!(value("count(/node())", "<!DOCTYPE a [<!-- x --><?p?>]><a/>"), "1");
}

#[test]
fn another_kind_of_file_is_named() {
    let files: [(&[u8], &str); 10] = [
        (b"PK\x03\x04\x14\0", "ZIP"),
        (b"\x1F\x8B\x08\0", "gzip"),
        (b"%PDF-1.7\n%\xE2\xE3", "PDF"),
        (b"\xFF\xFE\0\0<\0\0\0", "UTF-32"),
        (b"\n{\"a\": \"<b>\"}", "JSON"),
        (b"\xEF\xBB\xBF[1, 2]", "JSON"),
        (b"<!doctype html>\n<title>Sign in</title>", "HTML page"),
        (b"<html><body>502<br></body></html>", "HTML page"),
        (b"id;name\n1;Ada\n", "plain text"),
        (b"&lt;a/&gt;", "escaped"),
    ];
    for (bytes, kind) in files {
        assert!(fault(bytes).contains(kind), "{kind}: {}", fault(bytes));
    }
}

const SAMPLE: &str = "<?xml version='1.0'?>\n<!-- c --><?p q?><p:a xmlns:p='urn:p' b=\"1 &lt; 2\">\r\n\
    <b c = 'é'/>x&amp;y&#233;<![CDATA[<]]><?p?><b></b ></p:a>";

#[test]
fn a_file_cut_anywhere_is_said_to_be_cut_off() {
    assert!(lenient().validate(SAMPLE.as_bytes()).is_valid());
    for length in 1..SAMPLE.len() {
        let fault = fault(&SAMPLE.as_bytes()[..length]);
        assert!(fault.contains("cut off"), "{length}: {fault}");
    }
}

/// A DOCTYPE sends a document the slow way, which must come to the same verdict and text.
#[test]
fn both_ways_of_reading_agree_on_damaged_documents() {
    let pieces = [
        "<", ">", "/", "&", ";", ":", "'", "\"", "=", " ", "\r", "\n", "]]>", "--", "?", "!", "é",
        "\u{1}", "xmlns", "<b>", "</b>", "&#13;", "",
    ];
    let (mut random, names) = (fastrand::Rng::with_seed(4), NameTable::default());
    let body = SAMPLE.split_once('\n').unwrap().1;
    let read = |text: &str| parse(text, &names).map(|tree| tree.root().text().into_owned());
    for _ in 0..5000 {
        let mut text = body.to_owned();
        for _ in 0..random.usize(1..3) {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..3));
            text.replace_range(start..end, pieces[random.usize(..pieces.len())]);
        }
        let (plain, slow) = (read(&text), read(&format!("<!DOCTYPE a>{text}")));
        assert_eq!(plain.as_ref().ok(), slow.as_ref().ok(), "{text:?}");
        let is_unworded = plain.is_err_and(|refusal| refusal.message.contains("not well-formed"));
        assert!(!is_unworded, "{text:?}");
    }
}
