//! The parameters of an abstract pattern, which are put in as text.

use std::collections::HashMap;

use checkxml_runtime_core::base::characters::trim;

use super::tag::Tag;
use crate::import::Checked;
use crate::import::model::Query;
use crate::syntax::tree::Word;

#[derive(Default)]
pub struct Parameters<'t>(HashMap<String, &'t Word>);

impl<'t> Parameters<'t> {
    /// Those that `instance` gives, and the defaults that its abstract `pattern` has for others.
    pub fn of(instance: &'t Tag, pattern: &'t Tag) -> Checked<Self> {
        let defaults = pattern.called("param").filter(|it| it.attribute("value").is_some());
        let mut values = HashMap::new();
        for tag in instance.called("param").chain(defaults) {
            values.entry(tag.required_token("name")?.text).or_insert(tag.required("value")?);
        }
        Ok(Self(values))
    }

    /// An attribute of `tag`. If it is nothing but a parameter, its place is that parameter's.
    pub fn query(&self, tag: &Tag, attribute: &str) -> Checked<Query> {
        let written = tag.required(attribute)?;
        let whole = trim(&written.text).strip_prefix('$').and_then(|name| self.0.get(name));
        Ok(tag.query(self.put_in(&written.text), whole.unwrap_or(&written).span))
    }

    pub fn optional_query(&self, tag: &Tag, attribute: &str) -> Option<Query> {
        tag.attribute(attribute).and_then(|_| self.query(tag, attribute).ok())
    }

    /// Only a whole name counts, so that `$item` leaves `$items` alone.
    pub fn put_in(&self, text: &str) -> String {
        let mut parts = text.split('$');
        let mut result = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let is_in_name = |it: char| it.is_alphanumeric() || "_-.".contains(it);
            let name = part.split(|it| !is_in_name(it)).next().unwrap_or_default();
            let mut readings = [name, name.trim_end_matches(['.', '-'])].into_iter();
            match readings.find_map(|name| Some((name, self.0.get(name)?))) {
                Some((name, value)) => result.extend([&value.text, &part[name.len()..]]),
                None => result.extend(["$", part]),
            }
        }
        result
    }
}
