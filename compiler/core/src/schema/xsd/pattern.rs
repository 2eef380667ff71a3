//! Makes a pattern facet of XSD's regular expressions.

use checkxml_runtime_core::library::patterns::xsd::{self, Flavour};
use checkxml_runtime_core::schema::xsd::Pattern;

use super::alphabet;

/// The facet that a value passes if it matches one of `written`. The error says which is at fault.
pub fn facet(written: &[&str]) -> Result<Pattern, (usize, String)> {
    let unusable = |index, reason| (index, format!("this pattern cannot be used: {reason}"));
    let translated = (written.iter().enumerate())
        .map(|(index, it)| translate(it).map_err(|reason| unusable(index, reason)));
    let regex = format!(r"\A(?:{})\z", translated.collect::<Result<Vec<_>, _>>()?.join("|"));
    let (regex, stand_ins) = alphabet::narrowed(&regex).map_err(|reason| unusable(0, reason))?;
    Ok(Pattern { written: written.iter().map(|it| it.to_string()).collect(), regex, stand_ins })
}

fn translate(pattern: &str) -> Result<String, String> {
    let out = xsd::translate(pattern, Flavour::Schema)?;
    match regex_syntax::parse(&out) {
        Ok(_) => Ok(out),
        Err(regex_syntax::Error::Parse(error)) => Err(error.kind().to_string()),
        Err(regex_syntax::Error::Translate(error)) => Err(error.kind().to_string()),
        Err(error) => Err(error.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::translate;

    #[test]
    fn keeps_the_meaning() -> Result<(), Box<dyn std::error::Error>> {
        for (pattern, good, bad) in [
            ("[a-z-[aeiou]]", "b", "e"),
            ("[^a-z-[0-9]]", "A", "5"),
            ("[a-z-[a-f-[c]]]", "c", "d"),
            ("^a$", "^a$", "a"),
            ("[a&&b]", "&", "c"),
            ("[:alpha:]", ":", "b"),
            (r"[\d-.]", "-", ","),
            (r"\p{IsBasicLatin}\p{IsGreek}", "aλ", "éλ"),
            (r"[\P{IsLatin-1Supplement}-[a]]", "b", "é"),
            (r"\P{IsLowSurrogates}", "a", ""),
            (r"\i\c*", "a-1", "1a"),
            (r"\w\s.", "+ x", "_ x"),
            (r"\p{Lu}\d{2}", "É12", "é12"),
        ] {
            let regex = regex::Regex::new(&format!(r"\A(?:{})\z", translate(pattern)?))?;
            assert!(regex.is_match(good) && !regex.is_match(bad), "{pattern}");
        }
        Ok(())
    }

    #[test]
    fn refuses_what_it_cannot_translate() {
        for pattern in ["[a", "(?i)a", r"\b", "a\\", "[a-[b]c]", r"\p{IsElvish}"] {
            assert!(translate(pattern).is_err(), "{pattern}");
        }
    }
}
