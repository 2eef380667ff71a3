//! Makes a pattern facet of XSD's regular expressions.

use checkxml_runtime_core::pattern::Regex;
use checkxml_runtime_core::schema::xsd::Pattern;

/// The facet that a value passes if it matches one of `written`. The error says which is at fault.
pub fn facet(written: &[&str]) -> Result<Pattern, (usize, String)> {
    for (index, pattern) in written.iter().enumerate() {
        Regex::schema(&[pattern])
            .map_err(|cause| (index, format!("this pattern cannot be used: {cause}")))?;
    }
    Ok(Pattern { written: written.iter().map(|it| it.to_string()).collect() })
}
