//! The SVRL report. Schematron gets the elements that its XSLT engines write. All other findings of a
//! document stand under one more pattern, whose one rule fires on the document node.

use std::collections::{BTreeMap, BTreeSet};

use super::{Doubt, Finding, Report};
use crate::base::escape::{markup, terminal};
use crate::base::{Kind, Severity, uri};
use crate::outline::Outline;
use crate::outline::schematron::{Assertion, Labels, Passage, PassageKind, Rule};
use crate::run::{ALL_RULES, Fired};

pub const MARK: &str = "\n<?checkxml-report?>\n";
pub const CLOSING: &str = "</svrl:schematron-output>\n";

/// `phases` has the phase of each rule set. Of several schemas, the first that has a value gives it.
pub fn opening(outline: &Outline, phases: &[String]) -> String {
    let schemas = || outline.schemas.iter();
    let title = outline.title.as_deref().or_else(|| schemas().find_map(|it| it.title.as_deref()));
    let mut svrl = Svrl("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned());
    let attributes = [
        ("xmlns:svrl", Some("http://purl.oclc.org/dsdl/svrl")),
        ("title", title),
        ("phase", phases.iter().map(String::as_str).find(|it| *it != ALL_RULES)),
        ("schemaVersion", schemas().find_map(|it| it.version.as_deref())),
    ];
    svrl.start("schematron-output", &attributes).push(">").push(MARK);
    for paragraph in schemas().flat_map(|it| &it.paragraphs) {
        svrl.text(paragraph, None, None).push("\n");
    }
    let mut seen = BTreeSet::new();
    for (prefix, uri) in schemas().flat_map(|it| &it.prefixes).filter(|it| seen.insert(*it)) {
        let attributes = [("prefix", Some(prefix.as_str())), ("uri", Some(uri.as_str()))];
        svrl.start("ns-prefix-in-attribute-values", &attributes).push("/>\n");
    }
    svrl.0
}

/// The patterns of one document.
pub fn patterns(file: &str, report: &Report, outline: &Outline) -> String {
    let (document, mut svrl) = (uri::of_file(file), Svrl(String::new()));
    let mut by_firing: BTreeMap<Option<usize>, Vec<&Finding>> = BTreeMap::new();
    report.findings.iter().for_each(|it| by_firing.entry(it.firing).or_default().push(it));
    for ((schema, pattern), firings) in active_patterns(&report.fired, outline) {
        let pattern = &outline.schemas[schema].patterns[pattern];
        let (id, role) = (pattern.labels.id.as_deref(), pattern.labels.role.as_deref());
        let name = pattern.title.as_deref().or(id);
        let attributes =
            [("id", id), ("name", name), ("role", role), ("documents", Some(&*document))];
        svrl.start("active-pattern", &attributes).push("/>\n");
        for (number, rule) in firings {
            let [id, flag, role] = labels(&rule.labels);
            svrl.start("fired-rule", &[("context", Some(&rule.context)), id, flag, role])
                .push("/>\n");
            let mut findings = by_firing.remove(&Some(number)).unwrap_or_default();
            findings.sort_by_key(|it| it.site);
            findings.into_iter().for_each(|it| svrl.finding(it, outline));
        }
    }
    let has_others = !by_firing.is_empty() || report.unlisted().is_some();
    // SVRL's schema demands a pattern.
    if has_others || svrl.0.is_empty() {
        svrl.start("active-pattern", &[("documents", Some(&document))]).push("/>\n");
    }
    if has_others || outline.schemas.is_empty() {
        svrl.start("fired-rule", &[("context", Some("/"))]).push("/>\n");
    }
    by_firing.into_values().flatten().for_each(|it| svrl.finding(it, outline));
    // SVRL has no verdict, so findings that --max-findings leaves out must still weigh.
    if let Some((count, severity)) = report.unlisted() {
        svrl.start_failure(None, "/", "unlisted", severity);
        svrl.text(&format!("{count} more not shown"), None, None).push("</svrl:failed-assert>\n");
    }
    svrl.0
}

/// Doubts are processing instructions, since a reader of SVRL takes its elements for findings.
pub fn ending(doubts: &[Doubt]) -> String {
    let text =
        |doubt: &Doubt| markup(&terminal(&format!("{}: {}", doubt.label(), doubt.sentence())));
    doubts.iter().map(|it| format!("<?checkxml-doubt {}?>\n", text(it))).collect()
}

/// By the indexes of schema and pattern: the numbers and rules of its firings, in document order.
type Active<'o> = BTreeMap<(usize, usize), Vec<(usize, &'o Rule)>>;

fn active_patterns<'o>(fired: &Fired, outline: &'o Outline) -> Active<'o> {
    let mut active = Active::new();
    for (number, schema) in outline.schemas.iter().enumerate() {
        let Some(phase) = fired.phases.get(schema.rule_set) else { continue };
        let patterns = schema.patterns.iter().enumerate();
        let chosen = patterns.filter(|(_, it)| phase == ALL_RULES || it.phases.contains(phase));
        active.extend(chosen.map(|(pattern, _)| ((number, pattern), Vec::new())));
    }
    for (number, firing) in fired.firings.iter().enumerate() {
        if let Some(rule) = outline.sites[firing.site].context()
            && let Some(firings) = active.get_mut(&rule.pattern)
        {
            firings.push((number, rule));
        }
    }
    let order =
        |(number, _): &(usize, &Rule)| (fired.firings[*number].order, fired.firings[*number].site);
    active.values_mut().for_each(|firings| firings.sort_by_key(order));
    active
}

/// A name, and a value unless the attribute is left out.
type Attribute<'a> = (&'static str, Option<&'a str>);

fn labels(Labels { id, flag, role }: &Labels) -> [Attribute<'_>; 3] {
    [("id", id.as_deref()), ("flag", flag.as_deref()), ("role", role.as_deref())]
}

struct Svrl(String);

impl Svrl {
    fn finding(&mut self, finding: &Finding, outline: &Outline) {
        let site = finding.site.and_then(|site| outline.sites.get(site));
        let location = finding.path.as_deref().unwrap_or("/");
        let (test, id) = match site.map(|site| (site, site.assertion(), site.context())) {
            Some((_, Some(assertion), _)) if finding.kind == Kind::Check => {
                return self.assertion(assertion, location, finding);
            }
            Some((_, Some(assertion), _)) => (&*assertion.test, assertion.labels.id.as_deref()),
            Some((_, _, Some(rule))) => (&*rule.context, None),
            Some((site, ..)) => (&*site.text, finding.rule.as_deref()),
            None => (finding.kind.as_str(), None),
        };
        // A reader may excuse one id. That must not excuse the other rules that a fault has stopped.
        let id = id.filter(|id| is_name(id) && finding.also_stopped.is_empty());
        self.start_failure(id, location, test, finding.severity);
        for (name, text) in facts(finding, id.is_some()) {
            self.start("diagnostic-reference", &[("diagnostic", Some(name))]).push(">");
            self.text(&text, None, None).push("</svrl:diagnostic-reference>");
        }
        self.text(&finding.message, None, finding.see.as_deref()).push("</svrl:failed-assert>\n");
    }

    /// For a finding whose flag and role no author has chosen.
    fn start_failure(&mut self, id: Option<&str>, location: &str, test: &str, severity: Severity) {
        // KoSIT's report and ph-schematron both know these words, and take others for errors.
        let flag = match severity {
            Severity::Error => "fatal",
            Severity::Warning => "warning",
            Severity::Note => "information",
        };
        let attributes = [
            ("id", id),
            ("location", Some(location)),
            ("test", Some(test)),
            ("role", Some(severity.as_str())),
            ("flag", Some(flag)),
        ];
        self.start("failed-assert", &attributes).push(">");
    }

    fn assertion(&mut self, assertion: &Assertion, location: &str, finding: &Finding) {
        let name = if assertion.is_report { "successful-report" } else { "failed-assert" };
        let [id, flag, role] = labels(&assertion.labels);
        let test = ("test", Some(assertion.test.as_str()));
        self.start(name, &[id, ("location", Some(location)), test, role, flag]).push(">");
        if let Some((line, column)) = finding.line.zip(finding.column) {
            self.push(&format!("<?checkxml-position {line}:{column}?>"));
        }
        let passages = finding.passages.iter();
        let passages: Vec<(&Passage, &str)> = passages
            .filter_map(|(number, text)| Some((assertion.passages.get(*number)?, text.as_str())))
            .collect();
        passages.iter().for_each(|(passage, text)| self.reference(passage, text));
        // If `--lang` has left out the assertion's own text, the diagnostics that translate it serve.
        let has_own = passages.iter().any(|(it, _)| it.kind == PassageKind::Text);
        let (own, texts): (Vec<&Passage>, Vec<&str>) = (passages.iter().copied())
            .filter(|(it, _)| match has_own {
                true => it.kind == PassageKind::Text,
                false => it.language.is_some() && !it.is_property(),
            })
            .unzip();
        let language = own.first().and_then(|it| it.language.as_deref());
        let language = language.filter(|_| own.iter().all(|it| it.language.as_deref() == language));
        self.text(&texts.join(" "), language, finding.see.as_deref())
            .push(&format!("</svrl:{name}>\n"));
    }

    fn reference(&mut self, passage: &Passage, text: &str) {
        let (name, attributes) = match &passage.kind {
            PassageKind::Text => return,
            PassageKind::Diagnostic { id } => {
                ("diagnostic-reference", vec![("diagnostic", Some(id.as_str()))])
            }
            PassageKind::Property { id, role, scheme } => {
                let (role, scheme) = (("role", role.as_deref()), ("scheme", scheme.as_deref()));
                ("property-reference", vec![("property", Some(id.as_str())), role, scheme])
            }
        };
        self.start(name, &attributes).push(">");
        self.text(text, passage.language.as_deref(), passage.see.as_deref());
        self.push(&format!("</svrl:{name}>"));
    }

    /// SVRL's schema allows `xml:lang` and `see` only here.
    fn text(&mut self, text: &str, language: Option<&str>, see: Option<&str>) -> &mut Self {
        self.start("text", &[("xml:lang", language), ("see", see)]);
        self.push(">").push(&markup(text)).push("</svrl:text>")
    }

    /// A tag, without its end.
    fn start(&mut self, name: &str, attributes: &[Attribute<'_>]) -> &mut Self {
        self.0.extend(["<svrl:", name]);
        for (name, value) in attributes.iter().filter_map(|(name, value)| Some((*name, (*value)?)))
        {
            self.0.extend([" ", name, "=\"", &markup(value), "\""]);
        }
        self
    }

    fn push(&mut self, markup: &str) -> &mut Self {
        self.0.push_str(markup);
        self
    }
}

/// What SVRL has no attribute for.
fn facts(finding: &Finding, has_id: bool) -> impl Iterator<Item = (&'static str, String)> {
    let rules = finding.rule.iter().filter(move |_| !has_id).chain(&finding.also_stopped);
    let position =
        finding.line.zip(finding.column).map(|(line, column)| format!("{line}:{column}"));
    let statement = finding.rule_file.as_ref().zip(finding.rule_line);
    let values = finding.values.iter().map(|(name, value)| ("value", format!("{name} is {value}")));
    (rules.map(|id| ("rule", id.clone())))
        .chain(position.map(|it| ("position", it)))
        .chain(statement.map(|(file, line)| ("statement", format!("{file}:{line}"))))
        .chain(values)
}

/// Whether every edition of XML takes `id` as a name.
fn is_name(id: &str) -> bool {
    id.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte))
}
