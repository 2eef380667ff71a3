//! A rule set ready to validate documents: the one pipeline from bytes to a report.

#[cfg(feature = "xsd")]
mod evaluator;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::base::Kind;
use crate::base::stack::with_stack;
use crate::document::{self, NameTable, Reader};
use crate::host::Host;
use crate::input::{ReadError, decode};
use crate::options::{Engine, Options, OptionsError};
use crate::outline::Outline;
use crate::report::format::{Format, Writer};
use crate::report::{Doubts, Report};
use crate::run::{
    Draft, Drafts, Files, PathEngine, Program, References, Rules, Run, Settings, Stopwatch, Trees,
};
use crate::schema::Schema;
use crate::stream::{self, Source};
use crate::value::members::CodeList;

/// Compiled rules and their schemas. It is cheap to clone, and many threads may use one at once.
#[derive(Clone)]
pub struct Validator {
    program: Arc<Program>,
    settings: Arc<Settings>,
}

/// What the compiler hands over, directly or through generated code.
pub struct Parts {
    pub outline: Outline,
    pub rules: Box<dyn Rules>,
    pub schemas: Vec<Box<dyn Schema>>,
    pub code_lists: Vec<Vec<String>>,
    /// The texts of the reference documents.
    pub references: Vec<String>,
}

impl Validator {
    /// A validator with the default options.
    pub fn assemble(parts: Parts, host: Arc<dyn Host>) -> Result<Self, AssemblyError> {
        let Parts { outline, rules, mut schemas, code_lists, references } = parts;
        let mut names = NameTable::default();
        for (namespace, local) in &outline.names {
            names.intern(namespace, local);
        }
        schemas.iter_mut().for_each(|schema| schema.bind(&mut names));
        let references = References::try_new((Arc::new(names), references), |(names, texts)| {
            let parse = |(text, rank)| document::parse(text, names).map(|tree| tree.ranked(rank));
            texts.iter().map(String::as_str).zip(1..).map(parse).collect::<Result<_, ReadError>>()
        });
        let references = references.map_err(AssemblyError::Reference)?;
        let code_lists = code_lists.into_iter().map(CodeList::new).collect();
        let program = Program { outline, rules, schemas, code_lists, references, host };
        Self::new(Arc::new(program), Options::default()).map_err(AssemblyError::Options)
    }

    /// The same rules with other options.
    pub fn with_options(&self, options: Options) -> Result<Self, OptionsError> {
        Self::new(Arc::clone(&self.program), options)
    }

    fn new(program: Arc<Program>, options: Options) -> Result<Self, OptionsError> {
        if options.check_doctype && !cfg!(feature = "dtd-validation") {
            return Err(lacks_feature("`check_doctype`", "dtd-validation"));
        }
        let engine = path_engine(options.engine)?;
        let files = Files::new(&options, &*program.host)?;
        let settings = Arc::new(Settings::new(options, files, &program.outline, engine)?);
        Ok(Self { program, settings })
    }

    pub fn outline(&self) -> &Outline {
        &self.program.outline
    }

    /// Whether the rules or the schemas name the `namespace` of a schema language.
    pub fn is_for(&self, namespace: &str) -> bool {
        self.outline().languages.iter().any(|it| it == namespace)
            || self.program.names().iter().any(|(uri, _)| uri == namespace)
    }

    pub fn options(&self) -> &Options {
        &self.settings.options
    }

    /// For the reports of one run.
    pub fn writer(&self, format: Format) -> Writer<'_> {
        let (outline, options) = (self.outline(), self.options());
        let doubts =
            Doubts::new(outline, &self.settings.active, options, !self.program.schemas.is_empty());
        Writer::new(format, outline, &self.settings, doubts, &*self.program.host)
    }

    /// Validates a document, in any encoding that it declares.
    pub fn validate(&self, bytes: &[u8]) -> Report {
        self.validate_from(bytes, None)
    }

    /// Validates `bytes` as the content of `file`, which the names of other files are relative to.
    pub fn validate_from(&self, bytes: &[u8], file: Option<&Path>) -> Report {
        self.validate_in_chunks(&Source::Bytes(bytes))
            .unwrap_or_else(|| self.validate_whole(bytes, file))
    }

    /// Whether a document of this length is worth trying [in chunks](Self::validate_in_chunks).
    pub fn is_large(&self, length: usize) -> bool {
        stream::is_large(length, self.options())
    }

    /// `None` if the document is small, or it or the rules need the whole tree.
    pub fn validate_in_chunks(&self, source: &Source<'_>) -> Option<Report> {
        let validate = || with_stack(|| stream::validate(&self.program, &self.settings, source));
        self.is_large(source.len()).then(validate)?
    }

    /// Validates a document as one tree, however large it is.
    pub fn validate_whole(&self, bytes: &[u8], file: Option<&Path>) -> Report {
        with_stack(|| self.read_and_check(bytes, file))
            .unwrap_or_else(|error| Report::unread(error, self.options()))
    }

    fn read_and_check(&self, bytes: &[u8], file: Option<&Path>) -> Result<Report, ReadError> {
        let (program, options) = (&*self.program, &self.settings.options);
        let mut stopwatch = Stopwatch::new(&*program.host, options);
        options.limits.admit(bytes.len())?;
        let (text, encoding) = decode(bytes)?;
        let dtds: Vec<_> = program.schemas.iter().filter_map(|schema| schema.dtd()).collect();
        let read = |path: &Path| program.host.read_entity(path, &options.limits);
        let resolver = self.settings.files.resolver(&read);
        let reader =
            Reader { limits: options.limits, resolver: Some(&resolver), file, dtds: &dtds };
        let tree = reader.parse(&text, program.names())?.described_by(&dtds);
        stopwatch.lap("(parse)");

        let mut drafts = Drafts::new(options);
        let mut report = |node, message| drafts.add(Draft::at(node, Kind::Schema, message));
        #[cfg(feature = "dtd-validation")]
        if options.check_doctype {
            crate::schema::dtd::validate_doctype(&tree, &mut report);
            stopwatch.lap("(schema)");
        }
        for schema in &program.schemas {
            schema.validate(&tree, &mut report);
            stopwatch.lap("(schema)");
        }

        let unchecked = |message: String| Draft::at(tree.root_element(), Kind::Unchecked, message);
        let expectation = &program.outline.expectation;
        if let Some(message) = expectation.wrong_root(&tree) {
            drafts.add(unchecked(message));
            return Ok(Report {
                timings: stopwatch.laps,
                ..drafts.into_report(&tree, &program.outline, options)
            });
        }
        let trees = Trees::default();
        let run = Run::new(program, &self.settings, &tree, &trees, encoding, drafts).of_file(file);
        program.rules.run(&run);
        let mut results = run.finish();
        let idle = || expectation.idle(&program.outline, results.reached_a_check, &results.failed);
        if let Some(message) = expectation.wrong_namespace(&tree).or_else(idle) {
            results.drafts.add(unchecked(message));
        }
        stopwatch.lap_with_rules(&program.outline, &results.timings);

        let report = results.drafts.into_report(&tree, &program.outline, options);
        let worked = results.worked.map(|it| it.into_report(&tree, &program.outline, options));
        let worked = worked.unwrap_or_default().findings;
        Ok(Report {
            held: results.held,
            failed: results.failed,
            observed: results.observed,
            worked,
            timings: stopwatch.laps,
            ..report
        })
    }
}

fn path_engine(engine: Engine) -> Result<Option<PathEngine>, OptionsError> {
    match engine {
        Engine::Native => Ok(None),
        #[cfg(feature = "sxd")]
        Engine::Sxd => Ok(Some(crate::xpath::sxd::second_opinion)),
        #[cfg(not(feature = "sxd"))]
        Engine::Sxd => Err(lacks_feature("the engine sxd", "sxd")),
    }
}

fn lacks_feature(option: &str, feature: &str) -> OptionsError {
    OptionsError(format!("{option} needs the runtime's cargo feature `{feature}`: turn it on"))
}

/// Why [`Parts`] make no validator. The compiler has checked them, so they have been changed since.
#[derive(Debug)]
pub enum AssemblyError {
    Reference(ReadError),
    Options(OptionsError),
}

impl fmt::Display for AssemblyError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reference(error) => write!(formatter, "a reference document is damaged: {error}"),
            Self::Options(error) => error.fmt(formatter),
        }
    }
}

impl std::error::Error for AssemblyError {}

impl fmt::Debug for Validator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Validator")
            .field("files", &self.outline().files)
            .finish_non_exhaustive()
    }
}
