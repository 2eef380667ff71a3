//! Files as Windows tools and other locales save them.

use std::fs;
use std::path::Path;

use encoding_rs::Encoding;

use super::{assert_fault, value};
use crate::fixture::{Fixture, refusal, workspace};

fn declared(label: &str, content: &[u8]) -> Vec<u8> {
    [format!("<?xml version='1.0' encoding='{label}'?>\n<a>").as_bytes(), content, b"</a>"].concat()
}

fn encoded(label: &str, text: &str) -> Vec<u8> {
    Encoding::for_label(label.as_bytes()).expect("a known label").encode(text).0.into_owned()
}

fn utf_16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn a_declared_encoding_is_read() {
    for (label, bytes, text) in [
        ("windows-1252", &b"\x80\xE5"[..], "€å"),
        ("ISO-8859-1", b"\x80\xE5", "\u{80}å"),
        ("latin-1", b"\x9F\xFF", "\u{9F}ÿ"),
        ("ISO-8859-9", b"\x80\xFD", "\u{80}ı"),
        ("ISO-8859-15", b"\xA4", "€"),
        ("windows-1251", b"\xC4\xE0", "Да"),
        ("Shift_JIS", b"\x93\x8C\x8B\x9E", "東京"),
        ("cp932", b"\x95\x5C", "表"),
        ("GB2312", b"\xB1\xB1\xBE\xA9", "北京"),
        ("us-ascii", b"&#229;", "å"),
        ("utf8", b"\xC3\xA5", "å"),
    ] {
        assert_eq!(value("/a", declared(label, bytes)), text, "{label}");
    }
}

#[test]
fn utf_16_needs_neither_a_mark_nor_a_declaration() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for start in ["", "\u{FEFF}", "<?xml version='1.0' encoding='utf-16'?>", "\u{FEFF}\r\n"] {
            assert_eq!(value("/a", utf_16(&format!("{start}<a>å𝄞</a>"), order)), "å𝄞");
        }
    }
}

#[test]
fn bytes_that_break_the_encoding_name_the_likely_one() {
    assert_fault(
        declared("UTF-8", b"Malm\xF6"),
        "2:8",
        "seems to be in windows-1252 (or ISO-8859-1",
    );
    assert_fault(b"<a>\rG\xF6teborg</a>", "2:2", "encoding=\"windows-1252\"?>");
    let russian = encoded("windows-1251", "Счёт на оплату товаров и услуг");
    assert_fault(declared("UTF-8", &russian), "2:4", "seems to be in windows-1251");
    let japanese = encoded("Shift_JIS", "東京都の請求書です");
    assert_fault(declared("UTF-8", &japanese), "2:4", "seems to be in Shift_JIS");
    assert_fault(declared("US-ASCII", "på".as_bytes()), "2:5", "seems to be in UTF-8");
    assert_fault(declared("UTF-8", b"\xC3\xA5\xC3\xA4 Malm\xF6"), "2:11", "is UTF-8 up to here");
    assert_fault(declared("utf-16", b""), "1:21", "but seems to be in UTF-8");
    assert_fault(declared("ANSI", b"Malm\xF6"), "1:21", "does not know the encoding `ANSI`");
    let marked = ["\u{FEFF}".as_bytes(), &declared("ISO-8859-1", b"")].concat();
    assert_fault(marked, "1:21", "show it to be in UTF-8");
    let wide = utf_16("\u{FEFF}<?xml version='1.0' encoding='UTF-8'?><a/>", u16::to_le_bytes);
    assert_fault(&wide, "1:21", "show it to be in UTF-16");
    assert_fault(b"\xFF\xFE<\0a\0>", "1:3", "cut off");
}

#[test]
fn a_code_list_in_a_code_page_is_refused_by_name() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", "CHECK #/a# IN lines(\"towns.txt\")");
    fixture.write("towns.txt", b"Lund\r\nMalm\xF6\r\n");
    let message = refusal(&mut fixture.checkxml("lint rules.chk"));
    assert!(message.contains("line 2, column 5") && message.contains("windows-1252"), "{message}");
    assert!(message.contains("Save it as UTF-8") && !message.contains("relative"), "{message}");
}

/// Saves a text, given whether it is XML.
type Saver = fn(&str, bool) -> Vec<u8>;

/// `text` with `label` in its declaration.
fn relabelled(text: &str, label: &str, is_xml: bool) -> String {
    let body =
        text.strip_prefix("<?xml").and_then(|it| it.split_once("?>")).map_or(text, |it| it.1);
    if is_xml { format!("<?xml version='1.0' encoding='{label}'?>{body}") } else { text.to_owned() }
}

const SAVERS: [Saver; 5] = [
    |text, _| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
    |text, _| text.replace('\n', "\r").into_bytes(),
    |text, is_xml| {
        let text = relabelled(text, "utf-16", is_xml).replace('\n', "\r\n");
        utf_16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)
    },
    |text, is_xml| utf_16(&relabelled(text, "UTF-16", is_xml), u16::to_be_bytes),
    |text, is_xml| match is_xml {
        true => encoded("GB18030", &relabelled(text, "GB18030", true)),
        false => text.into(),
    },
];

#[test]
fn the_examples_give_the_same_findings_however_their_files_are_saved() {
    for (folder, rules) in [("invoice", "invoice"), ("patient", "release"), ("route", "route")] {
        let folder = workspace().join("examples").join(folder);
        let report = |save: Saver| {
            let fixture = saved(&folder, save);
            fixture.run(&format!("check {rules}.chk . --format json --now 2025-06-01"))
        };
        let plain = report(|text, _| text.into());
        assert_eq!(plain.code, 1, "{}", plain.err);
        for (number, save) in SAVERS.into_iter().enumerate() {
            assert_eq!(report(save), plain, "{rules}, way {number}");
        }
    }
}

fn saved(folder: &Path, save: Saver) -> Fixture {
    let fixture = Fixture::new();
    for entry in fs::read_dir(folder).expect("a folder") {
        let name = entry.expect("a file").file_name().into_string().expect("a plain name");
        let text = fs::read_to_string(folder.join(&name)).expect("UTF-8").replace("\r\n", "\n");
        fixture.write(&name, save(&text, name.ends_with(".xml") || name.ends_with(".xsd")));
    }
    fixture
}
