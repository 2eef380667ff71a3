//! Reads patterns, their rules and their assertions, with all that is abstract written out.

use checkxml_runtime_core::Severity;

use super::parameters::Parameters;
use super::passages::labels;
use super::tag::Vocabulary::{Foreign, Schematron, Xslt};
use super::tag::{Content, Tag};
use super::{ById, MOST_PARTS, Reader, by_id, instructions, keep_last, warn_of_repeats, xslt};
use crate::diagnostic::Diagnostic;
use crate::import::Checked;
use crate::import::model::{Assertion, Part, Pattern, Phrase, Rule, Value};
use crate::import::xslt::Key;
use crate::syntax::MAX_NESTING;

/// What the rules of one pattern share.
struct Setting<'t> {
    pattern: &'t Tag,
    parameters: Parameters<'t>,
    abstract_rules: ById<'t>,
}

impl<'t> Reader<'t> {
    pub(super) fn pattern(&mut self, tag: &'t Tag) -> Checked<()> {
        let (mut children, mut parameters) =
            (Vec::from_iter(tag.children()), Parameters::default());
        let mut documents = parameters.optional_query(tag, "documents");
        if tag.attribute("is-a").is_some() {
            let (id, known) = (tag.required_token("is-a")?, &self.declared.abstract_patterns);
            let Some(model) = known.get(id.text.as_str()) else {
                let error = self.unknown("abstract pattern", &id, known.keys().copied());
                return error.map_or(Ok(()), Err);
            };
            model.refuse_attribute("is-a", "write the rules of that pattern in this one")?;
            parameters = Parameters::of(tag, model)?;
            documents = documents.or(parameters.optional_query(model, "documents"));
            children.extend(model.children());
            children.retain(|it| !it.is("param"));
        }
        let abstract_rules = by_id(children.iter().copied().filter(|it| it.is_abstract()));
        let setting = Setting { pattern: tag, parameters, abstract_rules };
        let mut pattern = Pattern {
            labels: labels(tag, &Parameters::default()),
            title: (children.iter().find(|it| it.is("title")).map(|it| it.text()))
                .or(tag.token("name").map(str::to_owned)),
            remarks: Vec::from_iter(tag.token("name").map(str::to_owned)),
            is_group: tag.is("group"),
            documents,
            ..Pattern::default()
        };
        for child in children {
            self.noting(child, |this| {
                match child.kind() {
                    (Schematron, "title" | "p") => pattern.remarks.push(child.text()),
                    (Schematron, "let") | (Xslt, "variable" | "param") => {
                        pattern.variables.push(xslt::variable(child, &setting.parameters)?);
                    }
                    (Schematron, "rule") if child.is_abstract() => {}
                    (Schematron, "rule") => pattern.rules.push(this.rule(child, &setting)?),
                    _ => this.declaration(child, tag)?,
                }
                Ok(())
            });
        }
        keep_last(&mut pattern.variables, self.diagnostics);
        self.schema.patterns.push(pattern);
        Ok(())
    }

    fn rule(&mut self, tag: &'t Tag, setting: &Setting<'t>) -> Checked<Rule> {
        let context = setting.parameters.query(tag, "context")?;
        let labels = labels(tag, &setting.parameters);
        let mut rule = Rule { labels, context, body: Vec::new(), is_incomplete: false };
        self.body(&mut vec![tag], setting, &mut rule);
        Ok(rule)
    }

    /// Adds the parts of the last rule in `chain`, in which each extends the next.
    fn body(&mut self, chain: &mut Vec<&'t Tag>, setting: &Setting<'t>, rule: &mut Rule) {
        let Some(&tag) = chain.last() else { return };
        let help = "make that path a part of the context";
        self.diagnostics.extend(tag.refuse_attribute("visit-each", help).err());
        let mut own_names = Vec::new();
        for child in tag.children() {
            self.parts += 1;
            if self.parts == MOST_PARTS + 1 {
                let message = format!("written out, the rules have more than {MOST_PARTS} parts");
                let error = Diagnostic::error(tag.span, message);
                self.diagnostics.push(error.help("extend each rule only once"));
            }
            if self.parts > MOST_PARTS {
                return;
            }
            let parameters = &setting.parameters;
            let is_sound = self.noting(child, |this| {
                match child.kind() {
                    (Schematron, "let") | (Xslt, "variable") => {
                        let variable = xslt::variable(child, parameters)?;
                        own_names.push(variable.name.clone());
                        rule.body.push(Part::Variable(variable));
                    }
                    (Schematron, "assert" | "report") => {
                        rule.body.push(Part::Assertion(this.assertion(child, chain, setting)?));
                    }
                    (Schematron, "extends") => match this.extended(child, chain, setting)? {
                        Some(extended) => {
                            chain.push(extended);
                            this.body(chain, setting, rule);
                            chain.pop();
                        }
                        None => rule.is_incomplete = true,
                    },
                    (Xslt, "message") if !child.says_yes("terminate") => {}
                    (Schematron, "key") => this.schema.keys.push(Key {
                        name: child.required_token("name")?,
                        pattern: parameters
                            .optional_query(child, "match")
                            .unwrap_or(rule.context.clone()),
                        value: Value::Select(parameters.query(child, "path")?),
                    }),
                    _ => child.pass_over(tag)?,
                }
                Ok(())
            });
            rule.is_incomplete |= !is_sound && child.is("extends");
        }
        warn_of_repeats(own_names.iter(), self.diagnostics);
    }

    fn extended(
        &mut self,
        tag: &Tag,
        chain: &[&Tag],
        setting: &Setting<'t>,
    ) -> Checked<Option<&'t Tag>> {
        let id = tag.required_token("rule")?;
        let find = |rules: &ById<'t>| rules.get(id.text.as_str()).copied();
        let own = find(&setting.abstract_rules).or(find(&self.declared.shared_rules));
        let known = &self.declared.abstract_rules;
        let Some(found) = own.or(find(known)) else {
            return self.unknown("abstract rule", &id, known.keys().copied()).map_or(Ok(None), Err);
        };
        if chain.len() > MAX_NESTING || chain.iter().any(|it| std::ptr::eq(*it, found)) {
            let message = format!(
                "`{}` extends itself, or a chain of more than {MAX_NESTING} rules",
                id.text
            );
            return Err(
                Diagnostic::error(id.span, message).help("remove one `extends` of the chain")
            );
        }
        // HL7's rule sets do this throughout, so once is enough to say it.
        if own.is_none() && !std::mem::replace(&mut self.has_borrowed_a_rule, true) {
            let message = format!(
                "`{}` is a rule of another pattern, which ISO Schematron does not allow",
                id.text
            );
            let warning = Diagnostic {
                warning: Some("borrowed-rule"),
                ..Diagnostic::error(id.span, message)
            };
            self.diagnostics
                .push(warning.help("it is used all the same; other tools may refuse it"));
        }
        Ok(Some(found))
    }

    fn assertion(
        &mut self,
        tag: &Tag,
        rules: &[&Tag],
        Setting { parameters, pattern, .. }: &Setting<'_>,
    ) -> Checked<Assertion> {
        let holders = || [tag].into_iter().chain(rules.iter().rev().copied());
        let inherited = |name| holders().chain([*pattern]).find_map(|it| it.token(name));
        let subject = holders().find(|it| it.token("subject").is_some());
        Ok(Assertion {
            passages: self.passages(tag, inherited("xml:lang"), parameters)?,
            labels: labels(tag, parameters),
            see: inherited("see").map(|it| parameters.put_in(it)),
            subject: subject.and_then(|it| parameters.optional_query(it, "subject")),
            span: tag.span,
            test: parameters.query(tag, "test")?,
            is_report: tag.is("report"),
            severity: holders().find_map(|it| severity(it, parameters)).unwrap_or(Severity::Error),
        })
    }

    pub(super) fn phrases(&self, tag: &Tag, parameters: &Parameters<'_>) -> Checked<Vec<Phrase>> {
        let mut phrases = Vec::new();
        for (index, content) in tag.content.iter().enumerate() {
            let inner = match content {
                Content::Text(text) => {
                    phrases.push(Phrase::Words(parameters.put_in(text)));
                    continue;
                }
                Content::Tag(inner) => inner,
            };
            match inner.kind() {
                (Schematron, "value-of") => {
                    phrases.push(Phrase::Value(parameters.query(inner, "select")?));
                }
                (Xslt, "value-of" | "copy-of")
                    if let Some(select) = parameters.optional_query(inner, "select")
                        && inner.attribute("separator").is_none() =>
                {
                    phrases.push(Phrase::Value(select));
                }
                (Schematron, "name") => {
                    // ISO's path gives the name itself; that of 1.5 gives the node that has it.
                    let mut name = inner.query("name()".to_owned(), inner.span);
                    if let Some(path) = parameters.optional_query(inner, "path") {
                        name = path;
                        if self.is_old {
                            name.text = format!("name({})", name.text);
                        }
                    }
                    phrases.push(Phrase::Value(name));
                }
                (Schematron, "emph" | "dir" | "span" | "p") | (Xslt, "text") | (Foreign, _) => {
                    phrases.extend(self.phrases(inner, parameters)?);
                }
                // All that follows a variable can use it.
                (Xslt, "variable") => {
                    let rest = instructions::of_message(&tag.content[index..], tag, parameters);
                    phrases.push(Phrase::Computed(rest, inner.span));
                    break;
                }
                (Xslt, _) => {
                    let own =
                        instructions::of_message(&tag.content[index..=index], tag, parameters);
                    phrases.push(Phrase::Computed(own, inner.span));
                }
                _ => inner.pass_over(tag)?,
            }
        }
        Ok(phrases)
    }
}

/// The gravest that the attributes of `tag` name, if they name one.
fn severity(tag: &Tag, parameters: &Parameters<'_>) -> Option<Severity> {
    let attributes = ["severity", "flag", "role"].into_iter().filter_map(|it| tag.token(it));
    let words = attributes.map(|it| parameters.put_in(it).to_lowercase() + " ").collect::<String>();
    let names_any = |names: &[&str]| words.split_whitespace().any(|word| names.contains(&word));
    [
        (Severity::Error, &["fatal", "error"][..]),
        (Severity::Warning, &["warning", "warn", "caution"]),
        (Severity::Note, &["info", "information", "informational", "note", "notice", "hint"]),
    ]
    .into_iter()
    .find_map(|(severity, names)| names_any(names).then_some(severity))
}
