//! Loads a DTD with all the files that it names, so that a validator needs none of them.

use std::sync::Arc;

use checkxml_runtime_core::base::content;
use checkxml_runtime_core::catalog::{Catalog, LocalFiles, ReadFile};
use checkxml_runtime_core::dtd::{
    self, Declaration, Dtd, Entity, EntityValue, Item, Parsed, Place, Reading, Resolver,
};
use checkxml_runtime_core::schema::dtd::DtdSchema;

use super::{SchemaError, Source};

/// # Errors
/// When the DTD is not well-formed or not valid, or a file that it needs cannot be read.
pub fn load(
    source: &Source,
    catalog: &Catalog,
    read: ReadFile<'_>,
) -> Result<DtdSchema, Vec<SchemaError>> {
    let files = LocalFiles::all(catalog, read);
    let parsed = dtd::parse(&source.text, &Reading::new(&source.path, &files));
    let Parsed { dtd, invalid, .. } = parsed.map_err(|error| vec![error.into()])?;
    let mut errors: Vec<SchemaError> = invalid.into_iter().map(SchemaError::from).collect();
    if dtd.elements().next().is_none() {
        errors.push(SchemaError {
            file: source.path.clone(),
            line: None,
            column: None,
            message: "it declares no element, so no document can be valid".to_owned(),
            help: Some("name the DTD that has the `<!ELEMENT` declarations".to_owned()),
        });
    }

    let mut embedded = Dtd::default();
    embedded.doctype = dtd.doctype.clone();
    for Item { declaration, place } in dtd.items() {
        match for_validators(declaration, &dtd, *place, &files) {
            Ok(Some(declaration)) => {
                let place = Place { external: place.external, ..Place::default() };
                embedded.push(Item { declaration, place });
            }
            Ok(None) => {}
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(DtdSchema(Arc::new(embedded))) } else { Err(errors) }
}

/// `None` if validation has no use for it.
fn for_validators(
    declaration: &Declaration,
    dtd: &Dtd,
    place: Place,
    files: &dyn Resolver,
) -> Result<Option<Declaration>, SchemaError> {
    let is_binding = |entity: &Entity| dtd.entity(&entity.name).is_some_and(|it| it.0 == entity);
    Ok(match declaration {
        Declaration::Entity(entity) if !is_binding(entity) => None,
        Declaration::Entity(Entity { name, value: EntityValue::External(id) }) => {
            let resource = files.resolve(id, dtd.file(place)).map_err(|cause| SchemaError {
                file: dtd.file(place).to_owned(),
                line: Some(place.line),
                column: Some(place.column),
                message: content::resolved(&cause.to_string(), false),
                help: None,
            })?;
            let value =
                resource.map(|it| dtd::entity_text(&it)).transpose()?.map(EntityValue::Internal);
            value.map(|value| Declaration::Entity(Entity { name: name.clone(), value }))
        }
        Declaration::Element(_) | Declaration::Attributes(_) | Declaration::Entity(_) => {
            Some(declaration.clone())
        }
        _ => None,
    })
}

impl From<dtd::Error> for SchemaError {
    fn from(dtd::Error { file, line, column, message, .. }: dtd::Error) -> Self {
        let message = content::resolved(&message, false);
        Self { file, line: Some(line), column: Some(column), message, help: None }
    }
}
