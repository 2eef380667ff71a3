//! How long reading a document and finding its keys takes beside roxmltree alone, and how that
//! grows with ten times the input. Run it with `cargo bench --bench ids -- FILE...`.

mod growth;

use checkxml_runtime_core::document::{NameTable, parse};
use checkxml_runtime_core::ids::{Method, Steering, Survey};
use checkxml_runtime_core::input::decode;
use growth::{Shape, numbered, root};

const RECORD: &str = "<item id='i#'>\n  <name>Item #</name>\n  <sold item='i#'/>\n</item>\n";
const POINT: &str = "<node id='9#7' lat='55.7#' lon='13.1#' version='2'/>\n<nd ref='9#7'/>\n";
const CURVE: &str = "<path id='p#' d='M 1.5 2.# L 3.25 4.# L 5.125 6.# L 7.5 8.# L 9.5 0.# z'/>\n";

const SHAPES: [Shape; 6] = [
    ("records with text", 5_000, |count| root(&numbered(count, RECORD))),
    ("attributes only", 5_000, |count| root(&numbered(count, POINT))),
    ("drawings", 5_000, |count| root(&numbered(count, CURVE))),
    ("types, each with its own IDs", 200, |count| tables(count, "<t# id='k#-?' to='k#-1'/>\n")),
    ("types, all counting from 1", 200, |count| tables(count, "<t# id='?' parent='1'/>\n")),
    ("types, all pointing to one", 200, |count| tables(count, "<t# id='k#-?' to='k00000-?'/>\n")),
];

fn main() -> std::io::Result<()> {
    println!("The default method");
    growth::compare(&SHAPES, |bytes| finds_a_key(bytes, Method::Evidence));
    println!("\nThe greedy method");
    growth::compare(&SHAPES, |bytes| finds_a_key(bytes, Method::Greedy));
    for file in std::env::args().skip(1).filter(|it| !it.starts_with('-')) {
        let bytes = std::fs::read(&file)?;
        let best = |work: &dyn Fn() -> bool| {
            (0..5).map(|_| growth::seconds(work)).fold(f64::INFINITY, f64::min)
        };
        let ours = best(&|| finds_a_key(&bytes, Method::Evidence));
        let ratio = ours / best(&|| growth::read_with_roxmltree(&bytes));
        println!("{file}: {:.2} ms, {ratio:.2} times roxmltree", ours * 1000.0);
    }
    Ok(())
}

fn finds_a_key(bytes: &[u8], method: Method) -> bool {
    let (names, mut survey) = (NameTable::default(), Survey::new(method));
    let Ok((text, _)) = decode(bytes) else { return false };
    let Ok(tree) = parse(&text, &names) else { return false };
    survey.add(&tree);
    survey.discover(&Steering::default()).is_ok_and(|found| !found.keys.is_empty())
}

/// So many element types of 30 rows each, with the row's number in the place of `?`.
fn tables(count: usize, row: &str) -> String {
    let table: String = (1..=30).map(|number| row.replace('?', &number.to_string())).collect();
    root(&numbered(count, &table))
}
