//! Shrinks a pattern's alphabet, so that repeating a large class is cheap.
//!
//! The `regex` crate builds hundreds of states for `\w`, and again for each repeat of `\w{1,2000}`.
//! But a pattern tells only a few kinds of character apart. So beyond ASCII each kind gets one
//! stand-in, and the runtime replaces a text's characters by theirs before it matches.

use std::collections::HashMap;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

const BEYOND_ASCII: char = '\u{80}';
/// With its repeats written out, a pattern may have this many characters and classes.
const MOST_PARTS: u64 = 1_000_000;

/// The regex over stand-ins, and where each run of characters starts, with its stand-in.
pub fn narrowed(regex: &str) -> Result<(String, Vec<(char, char)>), String> {
    let hir = regex_syntax::parse(regex).map_err(|_| "its brackets are nested too deeply")?;
    if parts(&hir) > MOST_PARTS {
        return Err(format!(
            "it counts beyond {MOST_PARTS}: write `*` or `+`, and limit the length with `maxLength`"
        ));
    }
    let mut classes = Vec::new();
    mapped(&hir, &mut |class| {
        if !class.is_ascii() && !classes.contains(&class) {
            classes.push(class.clone());
        }
        class
    });
    let ranges = classes.iter().flat_map(ClassUnicode::iter);
    let edges = ranges.flat_map(|range| [Some(range.start()), (range.end()..=char::MAX).nth(1)]);
    let mut starts: Vec<_> =
        edges.flatten().filter(|it| !it.is_ascii()).chain([BEYOND_ASCII]).collect();
    starts.sort_unstable();
    starts.dedup();

    // A kind is the classes that hold it.
    let mut kinds: HashMap<Vec<usize>, char> = HashMap::new();
    let mut stand_ins = Vec::new();
    for start in starts {
        let holders = (0..classes.len()).filter(|index| holds(&classes[*index], start)).collect();
        let unused = (BEYOND_ASCII..=char::MAX).nth(kinds.len()).unwrap_or(char::MAX);
        stand_ins.push((start, *kinds.entry(holders).or_insert(unused)));
    }
    stand_ins.dedup_by_key(|run| run.1);
    let narrow = mapped(&hir, &mut |class| {
        let mut narrow = ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7F')]);
        narrow.intersect(&class);
        let held = stand_ins.iter().filter(|run| holds(&class, run.0));
        narrow.union(&ClassUnicode::new(held.map(|run| ClassUnicodeRange::new(run.1, run.1))));
        narrow
    });
    Ok((narrow.to_string(), stand_ins))
}

fn holds(class: &ClassUnicode, character: char) -> bool {
    let index = class.ranges().partition_point(|range| range.end() < character);
    class.ranges().get(index).is_some_and(|range| range.start() <= character)
}

/// `hir` without its captures, and with `change` applied to each class and literal character.
fn mapped(hir: &Hir, change: &mut dyn FnMut(ClassUnicode) -> ClassUnicode) -> Hir {
    let mut class = |class| Hir::class(Class::Unicode(change(class)));
    match hir.kind() {
        HirKind::Class(Class::Unicode(own)) => class(own.clone()),
        HirKind::Literal(literal) => {
            let single = |it| class(ClassUnicode::new([ClassUnicodeRange::new(it, it)]));
            Hir::concat(String::from_utf8_lossy(&literal.0).chars().map(single).collect())
        }
        HirKind::Capture(capture) => mapped(&capture.sub, change),
        HirKind::Repetition(repeat) => {
            // The printer writes `(a+)?` as `a+?`, which means something else, unless it is a group.
            let sub = Box::new(mapped(&repeat.sub, change));
            let sub = match sub.kind() {
                HirKind::Repetition(_) => {
                    Box::new(Hir::capture(regex_syntax::hir::Capture { index: 1, name: None, sub }))
                }
                _ => sub,
            };
            Hir::repetition(Repetition { sub, ..*repeat })
        }
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(|it| mapped(it, change)).collect()),
        HirKind::Alternation(parts) => {
            Hir::alternation(parts.iter().map(|it| mapped(it, change)).collect())
        }
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => hir.clone(),
    }
}

fn parts(hir: &Hir) -> u64 {
    let inner = hir.kind().subs().iter().map(parts).fold(0, u64::saturating_add);
    match hir.kind() {
        HirKind::Repetition(repeat) => {
            inner.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1).into())
        }
        HirKind::Literal(literal) => literal.0.len() as u64,
        HirKind::Class(_) => 1,
        _ => inner,
    }
}
