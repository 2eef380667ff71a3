//! Reads what reports tell of an element: its labels, and the passages of an assertion's message.

use checkxml_runtime_core::base::characters::trim;
use checkxml_runtime_core::outline::schematron::{Labels, Passage, PassageKind};

use super::Reader;
use super::parameters::Parameters;
use super::tag::{Content, Tag};
use crate::import::Checked;
use crate::import::model::Phrase;
use crate::syntax::tree::Word;

pub fn labels(tag: &Tag, parameters: &Parameters<'_>) -> Labels {
    let value = |name| tag.token(name).map(|it| parameters.put_in(it));
    // Readers of SVRL do not know the newer `severity`, and would take a warning for an error.
    Labels { id: value("id"), flag: value("flag").or(value("severity")), role: value("role") }
}

impl Reader<'_> {
    /// `language` is that of the assertion `tag`, which it may inherit.
    pub(super) fn passages(
        &mut self,
        tag: &Tag,
        language: Option<&str>,
        parameters: &Parameters<'_>,
    ) -> Checked<Vec<(Passage, Vec<Phrase>)>> {
        let mut sources = Vec::new();
        match translations(tag) {
            Some(all) => {
                sources.extend(all.into_iter().map(|(it, own)| (it, PassageKind::Text, Some(own))))
            }
            None => sources.push((tag, PassageKind::Text, language.or(self.declared.language))),
        }
        for (attribute, what, known) in [
            ("diagnostics", "diagnostic", &self.declared.diagnostics),
            ("properties", "property", &self.declared.properties),
        ] {
            let Some(ids) = tag.attribute(attribute) else { continue };
            for id in parameters.put_in(&ids.text).split_ascii_whitespace() {
                let Some(&source) = known.get(id) else {
                    let word = Word { text: id.to_owned(), span: ids.span };
                    let error = self.unknown(what, &word, known.keys().copied());
                    self.diagnostics.extend(error);
                    continue;
                };
                let [role, scheme] =
                    ["role", "scheme"].map(|it| source.token(it).map(str::to_owned));
                let (own, id) = (source.token("xml:lang"), id.to_owned());
                sources.push(match source.is("property") {
                    true => (source, PassageKind::Property { id, role, scheme }, own),
                    false => {
                        let inherited = self.declared.languages.get(id.as_str()).copied();
                        (
                            source,
                            PassageKind::Diagnostic { id },
                            own.or(inherited).or(self.declared.language),
                        )
                    }
                });
            }
        }
        let mut passages = Vec::new();
        for (source, kind, language) in sources {
            let (language, see) =
                (language.map(str::to_owned), source.token("see").map(str::to_owned));
            passages.push((Passage { kind, language, see }, self.phrases(source, parameters)?));
        }
        Ok(passages)
    }
}

/// The children of an assertion with their languages, if it holds only one text in several of those.
/// Where the children are XHTML, rule sets write `lang`.
fn translations(tag: &Tag) -> Option<Vec<(&Tag, &str)>> {
    let has_words =
        tag.content.iter().any(|it| matches!(it, Content::Text(it) if !trim(it).is_empty()));
    let all = tag.children().map(|it| Some((it, it.token("xml:lang").or(it.token("lang"))?)));
    let all: Vec<(&Tag, &str)> = all.collect::<Option<_>>()?;
    (!has_words && all.iter().any(|it| it.1 != all[0].1)).then_some(all)
}
