//! Finds the name or the code that a wrong one was meant to be. In a long list of short codes almost any value
//! is close to something, so it answers only where few codes are close.

/// With more equally close codes than this, none is offered.
const MOST_OFFERED: usize = 2;
/// A longer text is no code.
const LONGEST: usize = 100;

/// How a value differs from a code, the likeliest mistake first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Difference {
    /// In letter case, spaces, punctuation or leading zeros.
    Form,
    Swap,
    OneEdit,
    TwoEdits,
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let name = name.to_lowercase();
    let allowed = (name.chars().count() / 3).clamp(1, 4);
    let distance = |candidate: &str| strsim::osa_distance(&name, &candidate.to_lowercase());
    let plausible =
        candidates.into_iter().filter(|it| it.len().abs_diff(name.len()) <= 8 && it.len() < 200);
    plausible
        .map(|it| (distance(it), it))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|it| it.1)
}

/// The one or two codes closest to `value`. None if it is a code itself.
pub fn nearest_codes<Code: AsRef<str>>(
    value: &str,
    codes: impl IntoIterator<Item = Code>,
) -> Vec<Code> {
    let wanted: Vec<char> = significant(value).take(LONGEST + 1).collect();
    if !(1..=LONGEST).contains(&wanted.len()) {
        return Vec::new();
    }
    let (mut best, mut found, mut letters) = (Difference::TwoEdits, Vec::<Code>::new(), Vec::new());
    for code in codes {
        if code.as_ref() == value {
            return Vec::new();
        }
        letters.clear();
        letters.extend(significant(code.as_ref()).take(wanted.len() + 3));
        let Some(difference) = difference(&wanted, &letters).filter(|it| *it <= best) else {
            continue;
        };
        if difference < std::mem::replace(&mut best, difference) {
            found.clear();
        }
        if found.len() <= MOST_OFFERED && found.iter().all(|it| it.as_ref() != code.as_ref()) {
            found.push(code);
        }
    }
    if found.len() > MOST_OFFERED { Vec::new() } else { found }
}

/// The letters and digits in lower case, without leading zeros. A number keeps its sign and point.
fn significant(text: &str) -> impl Iterator<Item = char> {
    let is_number = !text.chars().any(char::is_alphabetic);
    let kept =
        text.chars().filter(move |it| it.is_alphanumeric() || is_number && "-.".contains(*it));
    kept.skip_while(|it| *it == '0').map(|it| it.to_lowercase().next().unwrap_or(it))
}

fn difference(value: &[char], code: &[char]) -> Option<Difference> {
    if value == code {
        return Some(Difference::Form);
    }
    // 380 is no misspelling of 381, nor DE of DK.
    let (shorter, longer) = (value.len().min(code.len()), value.len().max(code.len()));
    if shorter < 2 || longer < 3 || !value.iter().any(|it| it.is_alphabetic()) {
        return None;
    }
    let (value, code) = without_common_start(value, code);
    match (value, code) {
        ([a, b, rest @ ..], [c, d, other @ ..]) if (a, b) == (d, c) && rest == other => {
            Some(Difference::Swap)
        }
        _ if is_within(1, value, code) => Some(Difference::OneEdit),
        _ => (longer >= 7 && is_within(2, value, code)).then_some(Difference::TwoEdits),
    }
}

/// Whether so many characters added, dropped, changed or swapped make `a` into `b`.
fn is_within(edits: usize, a: &[char], b: &[char]) -> bool {
    match without_common_start(a, b) {
        ([], rest) | (rest, []) => rest.len() <= edits,
        _ if edits == 0 => false,
        (a, b) => {
            let is_swap = a.get(1) == b.first() && b.get(1) == a.first();
            let mut skips = [(1, 1), (1, 0), (0, 1)].into_iter().chain(is_swap.then_some((2, 2)));
            skips.any(|(in_a, in_b)| is_within(edits - 1, &a[in_a..], &b[in_b..]))
        }
    }
}

fn without_common_start<'t>(a: &'t [char], b: &'t [char]) -> (&'t [char], &'t [char]) {
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    (&a[common..], &b[common..])
}

#[cfg(test)]
#[test]
fn only_a_code_that_is_really_near_is_offered() {
    let codes = "EUR USD UZS BAM BTN BYN BZN DE 0088 380 1.5 kilogram non-stop";
    let offered = |value| nearest_codes(value, codes.split(' ')).join(" ");
    for (value, meant) in [
        ("eur", "EUR"),
        ("E U R", "EUR"),
        ("EURO", "EUR"),
        ("UDS", "USD"),
        ("USS", "USD UZS"),
        ("DEU", "DE"),
        ("88", "0088"),
        ("kilogramme", "kilogram"),
        ("NonStop", "non-stop"),
    ] {
        assert_eq!(offered(value), meant, "{value}");
    }
    for value in ["EUR", "", "?", "GBP", "BGN", "DK", "381", "-380", "15", "kilometre"] {
        assert_eq!(offered(value), "", "{value}");
    }
}
