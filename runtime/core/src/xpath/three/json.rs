//! Reads JSON, as maps and arrays or as the XML that stands for it.

use foldhash::HashSet;

use super::functions::Callee;
use super::maps::{self, Options};
use super::{FUNCTIONS, json_writing};
use crate::base::characters::{is_allowed, is_space};
use crate::base::content;
use crate::base::stack::with_stack;
use crate::document::write::{write_attribute, write_text};
use crate::run::Run;
use crate::value::{Atom, Fault, FunctionKind, MAX_DEPTH, Map, Outcome, Value, too_deep};
use crate::xpath::files::unparsed_text;
use crate::xpath::two::{cast, if_any, text};

pub fn parse_json<'a>(run: &Run<'a>, json: &Value<'a>) -> Outcome<'a> {
    parse_json_with(run, json, &maps::construct(&[])?)
}

pub fn parse_json_with<'a>(run: &Run<'a>, json: &Value<'a>, options: &Value<'a>) -> Outcome<'a> {
    let how = How::of(run, options, &["use-first", "reject", "use-last"])?;
    if_any(json, |json| how.read(&text(json)?)?.into_value())
}

/// `rules` is the file that `name` is relative to.
pub fn json_doc<'a>(run: &Run<'a>, name: &Value<'a>, rules: &Value<'a>) -> Outcome<'a> {
    parse_json(run, &unparsed_text(run, name, rules)?)
}

pub fn json_doc_with<'a>(
    run: &Run<'a>,
    name: &Value<'a>,
    options: &Value<'a>,
    rules: &Value<'a>,
) -> Outcome<'a> {
    parse_json_with(run, &unparsed_text(run, name, rules)?, options)
}

pub fn json_to_xml<'a>(run: &Run<'a>, json: &Value<'a>) -> Outcome<'a> {
    json_to_xml_with(run, json, &maps::construct(&[])?)
}

pub fn json_to_xml_with<'a>(run: &Run<'a>, json: &Value<'a>, options: &Value<'a>) -> Outcome<'a> {
    let how = How::of(run, options, &["retain", "reject", "use-first"])?;
    if Options::of(options)?.flag("validate")? == Some(true) {
        return Err(Fault::new("`json-to-xml` cannot validate, since nodes have no types here"));
    }
    if_any(json, |json| {
        let mut xml = String::new();
        how.read(&text(json)?)?.write(&format!(" xmlns=\"{FUNCTIONS}\""), how.escapes, &mut xml);
        run.adopt(xml)
    })
}

enum Json<'t> {
    Null,
    Truth(bool),
    Number(&'t str),
    Text(String),
    Array(Vec<Json<'t>>),
    Object(Vec<(String, Json<'t>)>),
}

impl Json<'_> {
    fn into_value<'a>(self) -> Outcome<'a> {
        with_stack(|| match self {
            Self::Null => Ok(Value::EMPTY),
            Self::Truth(truth) => Ok(truth.into()),
            Self::Number(digits) => cast::cast(&digits.to_owned().into(), &"double".into()),
            Self::Text(text) => Ok(text.into()),
            Self::Array(all) => FunctionKind::Array(
                all.into_iter().map(Self::into_value).collect::<Result<_, _>>()?,
            )
            .into_value(),
            Self::Object(entries) => {
                let mut map = Map::default();
                for (key, value) in entries {
                    map.insert(Atom::of(&key.into()), value.into_value()?);
                }
                FunctionKind::Map(map).into_value()
            }
        })
    }

    /// With `escapes`, the texts still have JSON's backslashes.
    fn write(&self, attributes: &str, escapes: bool, xml: &mut String) {
        let (name, text) = match self {
            Self::Null => ("null", ""),
            Self::Truth(truth) => ("boolean", if *truth { "true" } else { "false" }),
            Self::Number(digits) => ("number", *digits),
            Self::Text(text) => ("string", text.as_str()),
            Self::Array(_) => ("array", ""),
            Self::Object(_) => ("map", ""),
        };
        let marked = |text: &str, mark| if escapes && text.contains('\\') { mark } else { "" };
        xml.extend(["<", name, attributes, marked(text, " escaped=\"true\""), ">"]);
        write_text(text, xml);
        with_stack(|| match self {
            Self::Array(all) => all.iter().for_each(|it| it.write("", escapes, xml)),
            Self::Object(entries) => entries.iter().for_each(|(key, value)| {
                let mut attributes = marked(key, " escaped-key=\"true\"").to_owned();
                write_attribute("key", key, &mut attributes);
                value.write(&attributes, escapes, xml);
            }),
            _ => {}
        });
        xml.extend(["</", name, ">"]);
    }
}

/// The options of a reading.
struct How<'c, 'a> {
    duplicates: &'static str,
    escapes: bool,
    /// Is given the escape of a character that XML lacks.
    fallback: Option<Callee<'c, 'a>>,
}

impl<'c, 'a> How<'c, 'a> {
    /// The first of `policies` is the default for a key that comes twice.
    fn of(
        run: &'c Run<'a>,
        options: &'c Value<'a>,
        policies: &[&'static str],
    ) -> Outcome<'a, Self> {
        let options = Options::of(options)?;
        options.flag("liberal")?;
        let escapes = options.flag("escape")? == Some(true);
        let fallback = options.get("fallback").map(|it| Callee::new(run, it, 1)).transpose()?;
        if escapes && fallback.is_some() {
            return Err(Fault::new("the options `escape` and `fallback` exclude each other"));
        }
        Ok(Self { duplicates: options.choice("duplicates", policies)?, escapes, fallback })
    }

    fn read<'t>(&self, whole: &'t str) -> Outcome<'a, Json<'t>> {
        let mut reader = Reader { how: self, whole, rest: whole.trim_start_matches('\u{FEFF}') };
        let json = reader.value(0)?;
        reader.skip_spaces();
        if reader.rest.is_empty() { Ok(json) } else { Err(reader.expected("the end")) }
    }
}

struct Reader<'r, 't, 'a> {
    how: &'r How<'r, 'a>,
    whole: &'t str,
    rest: &'t str,
}

impl<'t, 'a> Reader<'_, 't, 'a> {
    #[cold]
    fn expected(&self, wanted: &str) -> Fault {
        let position = self.whole[..self.whole.len() - self.rest.len()].chars().count() + 1;
        let text = content::quoted(&content::clipped(self.whole, 60));
        Fault::new(format!("{text} is no JSON: expected {wanted} at character {position}"))
    }

    fn skip_spaces(&mut self) {
        self.rest = self.rest.trim_start_matches(is_space);
    }

    fn takes(&mut self, token: &str) -> bool {
        self.skip_spaces();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn value(&mut self, depth: usize) -> Outcome<'a, Json<'t>> {
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        Ok(match () {
            () if self.takes("null") => Json::Null,
            () if self.takes("true") => Json::Truth(true),
            () if self.takes("false") => Json::Truth(false),
            () if self.takes("\"") => Json::Text(self.text()?),
            () if self.takes("[") => Json::Array(self.list("]", |this| this.value(depth + 1))?),
            () if self.takes("{") => Json::Object(self.object(depth)?),
            () => Json::Number(self.number().ok_or_else(|| self.expected("a value"))?),
        })
    }

    fn list<T>(
        &mut self,
        end: &str,
        read: impl Fn(&mut Self) -> Outcome<'a, T>,
    ) -> Outcome<'a, Vec<T>> {
        let mut all = Vec::new();
        while !self.takes(end) {
            if !all.is_empty() && !self.takes(",") {
                return Err(self.expected(&format!("`,` or `{end}`")));
            }
            all.push(with_stack(|| read(self))?);
        }
        Ok(all)
    }

    fn object(&mut self, depth: usize) -> Outcome<'a, Vec<(String, Json<'t>)>> {
        let mut entries = self.list("}", |this| {
            let key =
                if this.takes("\"") { this.text()? } else { return Err(this.expected("a key")) };
            if this.takes(":") {
                Ok((key, this.value(depth + 1)?))
            } else {
                Err(this.expected("`:`"))
            }
        })?;
        let mut seen = HashSet::default();
        match self.how.duplicates {
            "use-first" => entries.retain(|it| seen.insert(it.0.clone())),
            "reject"
                if let Some((key, _)) = entries.iter().find(|it| !seen.insert(it.0.clone())) =>
            {
                return Err(maps::repeated(&key.as_str().into()));
            }
            _ => {}
        }
        Ok(entries)
    }

    fn number(&mut self) -> Option<&'t str> {
        let digits = |text: &'t str| {
            Some(text.trim_start_matches(|it: char| it.is_ascii_digit()))
                .filter(|it| it.len() < text.len())
        };
        let unsigned = self.rest.strip_prefix('-').unwrap_or(self.rest);
        let mut rest = unsigned.strip_prefix('0').or_else(|| digits(unsigned))?;
        if let Some(fraction) = rest.strip_prefix('.') {
            rest = digits(fraction)?;
        }
        if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
            rest = digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent))?;
        }
        let number = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        Some(number)
    }

    /// What follows an opening quote.
    fn text(&mut self) -> Outcome<'a, String> {
        let mut text = String::new();
        loop {
            let (code, length) = match self.rest.chars().next() {
                Some('"') => break,
                Some('\\') => unescaped(self.rest).ok_or_else(|| self.expected("an escape"))?,
                Some(plain @ ' '..) => (plain.into(), plain.len_utf8()),
                _ => return Err(self.expected("`\"`")),
            };
            let (written, rest) = self.rest.split_at(length);
            self.rest = rest;
            let allowed = char::from_u32(code).filter(|it| is_allowed(*it));
            match (allowed, self.how.fallback) {
                (Some(plain), _) if !self.how.escapes || !(plain.is_control() || plain == '\\') => {
                    text.push(plain)
                }
                _ if self.how.escapes => json_writing::escape(code, &mut text),
                (_, Some(fallback)) => {
                    text += &fallback.call(&[&written.to_owned().into()])?.string()
                }
                (_, None) => text.push('\u{FFFD}'),
            }
        }
        self.rest = &self.rest[1..];
        Ok(text)
    }
}

/// The number of the character whose escape starts `text`, and the escape's length.
pub(super) fn unescaped(text: &str) -> Option<(u32, usize)> {
    let unit = |at: usize| {
        let digits = text.get(at..at + 6)?.strip_prefix("\\u").filter(|it| !it.starts_with('+'))?;
        u32::from_str_radix(digits, 16).ok()
    };
    let short = json_writing::ESCAPES.iter().find(|it| text[1..].starts_with(it.1));
    short.map(|it| (it.0.into(), 2)).or_else(|| {
        Some(match (unit(0)?, unit(6)) {
            (high @ 0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) => {
                (0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00), 12)
            }
            (alone, _) => (alone, 6),
        })
    })
}
