//! The English of single names: their words, plurals and articles.

const ACRONYMS: [&str; 18] = [
    "bic", "dtd", "ean", "gps", "gpx", "gtin", "html", "iban", "id", "isbn", "iso", "sku", "uri",
    "url", "utc", "uuid", "vat", "xml",
];

/// A name that starts with one of these is no noun, and takes no article.
const NO_NOUNS: [&str; 22] = [
    "after", "all", "any", "at", "before", "by", "can", "each", "every", "from", "has", "in", "is",
    "my", "no", "of", "per", "some", "the", "to", "with", "without",
];

const PARTICIPLES: [&str; 10] =
    ["born", "due", "found", "given", "held", "left", "paid", "sold", "spent", "used"];

/// `currencyID` is `currency ID`, and `XMLSchema_2` is `XML schema 2`.
pub fn words(name: &str) -> String {
    let parts = name.split(['_', '-', '.']).filter(|part| !part.is_empty());
    let words: Vec<String> = parts.flat_map(humps).map(|word| cased(&word)).collect();
    if words.is_empty() { name.to_owned() } else { words.join(" ") }
}

fn humps(part: &str) -> Vec<String> {
    let letters: Vec<char> = part.chars().collect();
    let is_lower = |at: usize| letters.get(at).is_some_and(|it| it.is_lowercase());
    let mut words = vec![String::new()];
    for (at, letter) in letters.iter().enumerate() {
        if let Some(before) = letters[..at].last() {
            let is_plural_ending = letters.get(at + 1) == Some(&'s') && !is_lower(at + 2);
            let follows_acronym = is_lower(at + 1) && !is_plural_ending;
            let is_hump = letter.is_uppercase() && (!before.is_uppercase() || follows_acronym);
            if is_hump || letter.is_ascii_digit() != before.is_ascii_digit() {
                words.push(String::new());
            }
        }
        words.last_mut().into_iter().for_each(|word| word.push(*letter));
    }
    words
}

fn cased(word: &str) -> String {
    let lower = word.to_lowercase();
    if ACRONYMS.contains(&lower.as_str()) {
        word.to_uppercase()
    } else if word.chars().count() == 1 || word.chars().skip(1).any(char::is_uppercase) {
        word.to_owned()
    } else {
        lower
    }
}

/// Whether one of its words has no vowel, as in `CtrlSum`.
pub fn is_abbreviated(words: &str) -> bool {
    let is_clipped =
        |word: &str| word.bytes().all(|it| it.is_ascii_lowercase() && !b"aeiouy".contains(&it));
    words.split(' ').any(|word| word.len() > 1 && is_clipped(word))
}

pub fn looks_plural(words: &str) -> bool {
    let words =
        [" of ", " in ", " per "].iter().fold(words, |all, it| all.split(it).next().unwrap_or(all));
    words.len() > 2
        && words.ends_with('s')
        && !["ss", "us", "is"].iter().any(|it| words.ends_with(it))
}

/// Whether `the` can stand before it.
pub fn is_noun(words: &str) -> bool {
    let first = words.split(' ').next().unwrap_or_default();
    let is_participle = PARTICIPLES.contains(&words)
        || words.len() > 5 && words.ends_with("ed") && !words.ends_with("eed");
    words.chars().count() > 1 && !NO_NOUNS.contains(&first) && !is_participle
}

/// `None` where adding an ending would not make English.
pub fn plural(words: &str) -> Option<String> {
    let last = words.rsplit(' ').next()?;
    let is_word = last.len() > 3
        && last.bytes().all(|it| it.is_ascii_lowercase())
        && last.contains(['a', 'e', 'i', 'o', 'u']);
    if ACRONYMS.contains(&last.to_lowercase().as_str()) && !last.ends_with(['S', 'X']) {
        return Some(format!("{words}s"));
    }
    if !is_word || !is_noun(last) || last.ends_with('s') || words.contains(" of ") {
        return None;
    }
    Some(match words.strip_suffix('y') {
        _ if last == "child" => format!("{words}ren"),
        Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u']) => format!("{stem}ies"),
        _ if ["x", "z", "ch", "sh"].iter().any(|it| last.ends_with(it)) => format!("{words}es"),
        _ => format!("{words}s"),
    })
}

/// `a ` or `an `.
pub fn article(words: &str) -> &'static str {
    let words = words.trim_start_matches('“');
    let is_spelt_out = !words.chars().nth(1).is_some_and(char::is_lowercase);
    let starts_with_vowel = match is_spelt_out {
        true => words.starts_with(|it: char| "aefhilmnorsx8".contains(it.to_ascii_lowercase())),
        false => {
            words.starts_with(['a', 'e', 'i', 'o', 'u'])
                && !["uni", "us", "eu", "one"].iter().any(|it| words.starts_with(it))
        }
    };
    if starts_with_vowel { "an " } else { "a " }
}

pub fn ordinal(number: usize) -> String {
    const WORDS: [&str; 5] = ["first", "second", "third", "fourth", "fifth"];
    let word = number.checked_sub(1).and_then(|it| WORDS.get(it));
    let ending = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    word.map_or_else(|| format!("{number}{ending}"), |it| (*it).to_owned())
}

#[test]
fn names_are_split_into_words() {
    let names =
        ["currencyID", "XMLSchema_2", "withoutVat", "lineIDs", "way-point", "ÅrsBelopp", "_"];
    let split =
        ["currency ID", "XML schema 2", "without VAT", "line IDs", "way point", "års belopp", "_"];
    assert_eq!(names.map(words), split);
}
