//! Loads and checks a set of schema documents with `xsd-schema`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use xsd_schema::parser::location::SourceLocation;
use xsd_schema::{SchemaSet, SchemaSetBuilder};

use super::RealPath;
use super::documents::{Documents, address};
use crate::schema::{Read, SchemaError, Source};

/// The library recurses over nested groups and derived types.
const STACK: usize = 256 << 20;

/// Gives the checked set to `lower`. Every file beyond `sources` comes from `read`.
pub fn compile<T>(
    sources: &[Source],
    read: Read<'_>,
    real_path: RealPath<'_>,
    lower: impl FnOnce(&SchemaSet) -> Result<T, SchemaError>,
) -> Result<T, Vec<SchemaError>> {
    let (texts, malformed): (Vec<_>, Vec<_>) =
        sources.iter().map(Source::expanded).partition(Result::is_ok);
    if !malformed.is_empty() {
        return Err(malformed.into_iter().filter_map(Result::err).collect());
    }
    let texts: Vec<String> = texts.into_iter().flatten().collect();
    let documents = Documents::new(sources, read, real_path);
    let work = || documents.serve(|builder| build(sources, &texts, builder, lower));
    // The library is not known never to panic on a user's schema.
    let result =
        stacker::grow(STACK, || catch_unwind(AssertUnwindSafe(work))).unwrap_or_else(|_| {
            Err(vec![error(sources, None, "checkxml failed while loading this schema".into())])
        });
    documents.explain(result)
}

/// `texts` are those of `sources`, with their entities expanded.
fn build<T>(
    sources: &[Source],
    texts: &[String],
    mut builder: SchemaSetBuilder,
    lower: impl FnOnce(&SchemaSet) -> Result<T, SchemaError>,
) -> Result<T, Vec<SchemaError>> {
    let fault =
        |sources, e: xsd_schema::SchemaError| vec![error(sources, e.location(), reason(&e))];
    for (index, source) in sources.iter().enumerate() {
        if !sources[..index].contains(source) {
            builder = builder
                .add_source(&texts[index], &address(index))
                .map_err(|e| fault(&sources[index..], e))?;
        }
    }
    let compiled = builder.compile().map_err(|e| fault(sources, e))?;
    let mut errors = Vec::new();
    for failure in compiled.directive_failures() {
        // An import need not say where its namespace is. What it leaves undefined is caught later.
        let Some(target) = failure.schema_location() else { continue };
        let is_url = target.contains("://");
        if !(is_url && failure.namespace_supplied()) {
            let (problem, help) = if is_url {
                (
                    "checkxml never uses the network".into(),
                    "save that file beside this schema, and put its name in `schemaLocation`",
                )
            } else {
                (reason(failure.error()), "put the file there, or correct `schemaLocation`")
            };
            let message = format!("cannot read `{target}`: {problem}");
            errors.push(SchemaError {
                help: Some(help.into()),
                ..error(sources, failure.location(), message)
            });
        }
    }
    // The library puts off a missing type until a document uses it. The author should hear now.
    let set = compiled.schema_set();
    let elements = set.arenas.elements.values().map(|e| &e.deferred_type_error);
    let lists = set.arenas.simple_types.values().map(|t| &t.deferred_item_type_error);
    for missing in elements.chain(lists).flatten() {
        let at = missing.source.as_ref().and_then(|at| set.source_maps.locate(at));
        errors.push(error(sources, at.as_ref(), missing.message.clone()));
    }
    if errors.is_empty() { lower(set).map_err(|error| vec![error]) } else { Err(errors) }
}

/// The library's message without the place, which is reported apart.
fn reason(error: &xsd_schema::SchemaError) -> String {
    use xsd_schema::SchemaError as E;
    match error {
        E::XmlError { message, .. } => format!("the schema is not well-formed XML: {message}"),
        E::StructuralError { message, constraint, .. } => format!("{message} ({constraint})"),
        E::LimitExceeded { message, max, .. } => format!("{message}, and the limit is {max}"),
        E::NamespaceError { message, .. }
        | E::FeatureError { message, .. }
        | E::ResolutionError { message } => message.clone(),
        other => other.to_string(),
    }
}

/// An error with no place of its own is put down to the first source.
pub(super) fn error(
    sources: &[Source],
    at: Option<&SourceLocation>,
    message: String,
) -> SchemaError {
    let file = at.map(|at| PathBuf::from(&at.base_uri));
    SchemaError {
        file: file.or_else(|| Some(sources.first()?.path.clone())).unwrap_or_default(),
        line: at.map(|at| at.line),
        column: at.map(|at| at.column),
        message,
        help: None,
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn schema(body: &str) -> String {
        format!(
            "<?xml version='1.0' encoding='UTF-16'?><!DOCTYPE schema []><schema xmlns='http://www.w3.org/2001/XMLSchema'>\n{body}</schema>"
        )
    }

    fn errors(body: &str) -> Vec<SchemaError> {
        let source = Source { path: "/s/a.xsd".into(), text: schema(body) };
        let read = |path: &Path| match path.ends_with("b.xsd") {
            true => Ok(schema("<element name='b'/>")),
            false => crate::files::no_files(path),
        };
        compile(&[source.clone(), source], &read, &Path::to_owned, |_| Ok(()))
            .err()
            .unwrap_or_default()
    }

    #[test]
    fn loads_includes_and_the_xml_namespace() {
        assert_eq!(errors("<include schemaLocation='b.xsd'/><element name='a'/>"), []);
        let xml = "<import namespace='http://www.w3.org/XML/1998/namespace' schemaLocation='http://www.w3.org/2001/xml.xsd'/>";
        assert_eq!(
            errors(&format!(
                "{xml}<complexType name='t'><attribute ref='xml:lang'/></complexType>"
            )),
            []
        );
    }

    #[test]
    fn paths_reach_the_reader_and_the_errors_as_the_schemas_write_them() {
        let text = schema("<include schemaLocation='../t/b.xsd'/>");
        let read = |path: &Path| match path == Path::new("t/b.xsd") {
            true => Ok(schema("<element name='b' type='nothing'/>")),
            false => crate::files::no_files(path),
        };
        let errors =
            compile(&[Source { path: "s/a.xsd".into(), text }], &read, &Path::to_owned, |_| Ok(()));
        let [error] = &errors.err().unwrap_or_default()[..] else { panic!("one error is due") };
        assert_eq!((error.file.as_path(), error.line), (Path::new("t/b.xsd"), Some(2)));
    }

    #[test]
    fn places_each_fault() {
        for body in ["<include schemaLocation='c.xsd'/>", "<element name='a' type='nothing'/>"] {
            let lines: Vec<_> = errors(body).iter().map(|e| e.line).collect();
            assert_eq!(lines, [Some(2)], "{body}");
        }
    }
}
