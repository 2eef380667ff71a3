//! Random schemas and documents, judged by us and by the validator of `xsd-schema`.

use checkxml_runtime_core::base::stack::with_big_stack;
use fastrand::Rng;
use xsd_schema::validation::{ErrorOnlySink, SchemaValidator, ValidationFlags, drive_quick_xml};
use xsd_schema::{SchemaSet, SchemaSetBuilder};

use super::{document, load, schema};

#[test]
fn structures_agree() {
    compare(400, |rng| {
        let (model, extra) = (Model::group(rng, 2), Model::group(rng, 0));
        let attribute = pick(
            rng,
            &[
                "",
                "<attribute name='x' type='int' use='required'/>",
                "<attribute name='x' fixed='1'/>",
                "<anyAttribute namespace='##local' processContents='lax'/>",
            ],
        );
        let constraint = pick(
            rng,
            &[
                "",
                "<unique name='u'><selector xpath='t:a|t:b'/><field xpath='.'/></unique>",
                "<key name='k'><selector xpath='.//t:a'/><field xpath='.'/></key><keyref name='f' refer='t:k'><selector xpath='t:b'/><field xpath='.'/></keyref>",
            ],
        );
        let (mixed, block) = (rng.bool(), pick(rng, &["", "", "extension", "substitution"]));
        let body = format!(
            "<element name='h' type='decimal' block='{block}'/><element name='m' type='int' substitutionGroup='t:h'/>
             <group name='g'><sequence>{}</sequence></group>
             <complexType name='base' mixed='{mixed}'><group ref='t:g'/>{attribute}</complexType>
             <complexType name='more' mixed='{mixed}'><complexContent><extension base='t:base'>{}</extension></complexContent></complexType>
             <element name='r' type='t:base' block='{block}'>{constraint}</element>",
            model.written(),
            extra.written()
        );
        let documents = (0..30).map(|_| {
            let mut children = Vec::new();
            model.sample(rng, &mut children);
            let is_extended = rng.u8(..4) == 0;
            if is_extended {
                extra.sample(rng, &mut children);
            }
            let at = rng.usize(..=children.len());
            match rng.u8(..8) {
                0 if at < children.len() => drop(children.remove(at)),
                1 => children.insert(
                    at,
                    pick(rng, &["<a>1</a>", "<b>x</b>", "<m>1.5</m>", "<o:x/>", "text"]).into(),
                ),
                2 => children.reverse(),
                _ => {}
            }
            let x = pick(rng, &["", " x='1'", " x='1'", " x='y'"]);
            format!(
                "<r{x}{}>{}</r>",
                if is_extended { " xsi:type='more'" } else { "" },
                children.concat()
            )
        });
        (body, documents.collect())
    });
}

/// The oracle goes wrong when a union has both named and inline members or one that keeps spaces
/// comes first, and when a built-in list is restricted twice. So `features` tries those.
#[test]
fn values_agree() {
    const NUMBERS: &[&str] = &[
        "0", "1", "-1", "01", "+7", "1.0", "1.50", "12.345", "127", "128", "1e2", " 5 ", "1 2", "",
        "x",
    ];
    const TEXTS: &[&str] = &["", "a", "ab", " a", "a  b", "é", "a1", "1", "a:b", "λλ", "abcd"];
    const DATES: &[&str] = &[
        "2024-02-29",
        "2023-02-29",
        "2024-03-01Z",
        "2024-03-05+02:00",
        "2024-03",
        "2020-01-01",
        "2024-03-05T10:00:00",
    ];
    compare(600, |rng| {
        let (bases, pool): (&[&str], _) = match rng.u8(..3) {
            0 => (&["decimal", "integer", "byte", "positiveInteger", "double", "boolean"], NUMBERS),
            1 => (&["string", "token", "NCName", "NMTOKEN", "language"], TEXTS),
            _ => (&["date", "dateTime", "gYearMonth"], DATES),
        };
        let mut definition = format!("<restriction base='{}'/>", pick(rng, bases));
        for _ in 0..rng.u8(1..4) {
            let inner = format!("<simpleType>{definition}</simpleType>");
            let (facet, value) = match rng.u8(..4) {
                0 => (
                    pick(
                        rng,
                        &["length", "minLength", "maxLength", "totalDigits", "fractionDigits"],
                    ),
                    pick(rng, &["1", "2"]),
                ),
                1 => {
                    ("pattern", pick(rng, &[r"\d+", r"\w{1,2}", r"[^a]*", r"(\p{L}+)?", r".*[1é]"]))
                }
                _ => (pick(rng, &["enumeration", "minInclusive", "maxExclusive"]), pick(rng, pool)),
            };
            definition = match rng.u8(..6) {
                0 => format!("<list>{inner}</list>"),
                1 => format!(
                    "<union><simpleType><restriction base='{}'/></simpleType>{inner}</union>",
                    pick(rng, bases).replace("string", "token")
                ),
                _ => format!("<restriction>{inner}<{facet} value='{value}'/></restriction>"),
            };
        }
        let body = format!("<element name='r'><simpleType>{definition}</simpleType></element>");
        (body, pool.iter().map(|value| format!("<r>{value}</r>")).collect())
    });
}

#[test]
fn patterns_agree() {
    fn pattern(rng: &mut Rng, depth: u8) -> String {
        let atom = match rng.u8(..if depth == 0 { 1 } else { 3 }) {
            0 => pick(
                rng,
                &[
                    "a",
                    "é",
                    "語",
                    ".",
                    r"\w",
                    r"\d",
                    r"\P{Ll}",
                    r"\p{IsGreek}",
                    "[^é]",
                    r"[\p{L}-[aλ]]",
                    "[à-ÿ1]",
                ],
            )
            .into(),
            1 => format!("({}|{})", pattern(rng, depth - 1), pattern(rng, 0)),
            _ => format!("({}{})", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        };
        atom + pick(rng, &["", "", "?", "+", "*", "{1,2}"])
    }
    compare(100, |rng| {
        let body = format!(
            "<element name='r'><simpleType><restriction base='string'><pattern value='{}'/></restriction></simpleType></element>",
            pattern(rng, 2)
        );
        let text = |rng: &mut Rng| {
            (0..rng.u8(..4))
                .map(|_| pick(rng, &["a", "é", "è", "λ", "Ω", "語", "1", "٣", "«"]))
                .collect::<String>()
        };
        (body, (0..30).map(|_| format!("<r>{}</r>", text(rng))).collect())
    });
}

/// `generate` gives a schema's body and documents for it. Many such schemas break a rule of XSD.
fn compare(seeds: u64, generate: impl Fn(&mut Rng) -> (String, Vec<String>)) {
    let seeds = std::env::var("XSD_SEEDS").map_or(seeds, |count| count.parse().expect("a number"));
    let (mut verdicts, mut differences) = ([0, 0], Vec::new());
    for seed in 0..seeds {
        let (body, texts) = generate(&mut Rng::with_seed(seed));
        let text = schema("", &body);
        let judge = || {
            let builder = SchemaSetBuilder::new().add_source(&text, "urn:a").ok()?;
            let set = builder.compile().ok()?.into_schema_set();
            Some(texts.iter().map(|it| is_valid(&set, &document(it))).collect::<Vec<_>>())
        };
        let Some(theirs) = with_big_stack(judge) else { continue };
        let ours =
            load(1, &[("a.xsd", text)]).unwrap_or_else(|errors| panic!("{errors:?} in {body}"));
        for (text, is_valid) in texts.iter().zip(theirs) {
            let found = ours.faults(text);
            verdicts[usize::from(is_valid)] += 1;
            if found.is_empty() != is_valid {
                differences.push(format!("seed {seed}: {body}\n{text}\n{found:?}"));
                break;
            }
        }
    }
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(12)].join("\n\n")
    );
    assert!(verdicts.iter().all(|count| *count > 300), "too few of one verdict: {verdicts:?}");
}

fn is_valid(set: &SchemaSet, text: &str) -> bool {
    let flags = ValidationFlags::default();
    let validator = SchemaValidator::new(set, flags);
    let mut errors = Vec::new();
    let mut run = validator.start_run(ErrorOnlySink { errors: &mut errors });
    drive_quick_xml(text.as_bytes(), &mut run, set).expect("a verdict");
    drop(run);
    errors.is_empty()
}

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

struct Model {
    /// `sequence`, `choice`, `any`, or the name of an element.
    kind: &'static str,
    min: u32,
    max: Option<u32>,
    members: Vec<Model>,
}

impl Model {
    fn new(rng: &mut Rng, kind: &'static str, members: Vec<Model>) -> Self {
        let occurs = [
            (1, Some(1)),
            (1, Some(1)),
            (0, Some(1)),
            (0, None),
            (1, None),
            (2, Some(3)),
            (0, Some(2)),
            (2, None),
            (2, Some(2)),
        ];
        let (min, max) = occurs[rng.usize(..occurs.len())];
        Self { kind, min, max, members }
    }

    fn group(rng: &mut Rng, depth: u8) -> Self {
        let members = (0..rng.u8(1..3)).map(|_| {
            if depth > 0 && rng.bool() {
                return Self::group(rng, depth - 1);
            }
            let kind = pick(rng, &["a", "b", "c", "d", "e", "f", "h", "any"]);
            Self::new(rng, kind, Vec::new())
        });
        let members = members.collect();
        let kind = pick(rng, &["sequence", "choice"]);
        Self::new(rng, kind, members)
    }

    fn written(&self) -> String {
        let max = self.max.map_or("unbounded".into(), |max| max.to_string());
        let occurs = format!("minOccurs='{}' maxOccurs='{max}'", self.min);
        match self.kind {
            kind @ ("sequence" | "choice") => {
                format!(
                    "<{kind} {occurs}>{}</{kind}>",
                    self.members.iter().map(Self::written).collect::<String>()
                )
            }
            "any" => format!("<any namespace='##other' processContents='lax' {occurs}/>"),
            "h" => format!("<element ref='t:h' {occurs}/>"),
            name => format!("<element name='{name}' type='int' {occurs}/>"),
        }
    }

    fn sample(&self, rng: &mut Rng, children: &mut Vec<String>) {
        for _ in 0..rng.u32(self.min..=self.max.unwrap_or(self.min + 1)) {
            match self.kind {
                "sequence" => self.members.iter().for_each(|member| member.sample(rng, children)),
                "choice" => self.members[rng.usize(..self.members.len())].sample(rng, children),
                "any" => children.push("<o:x/>".into()),
                name => {
                    let name = if name == "h" && rng.bool() { "m" } else { name };
                    children.push(format!("<{name}>{}</{name}>", rng.u8(..9)));
                }
            }
        }
    }
}
