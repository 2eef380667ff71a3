//! What only the XPath in an XSD has: nodes whose values have the types that the schema gives them.

use super::two::cast;
use crate::run::Run;
use crate::schema::xsd::Lexical;
use crate::value::{Atom, Fault, Gather, Outcome, Value};

/// `items` with each node that has a simple type replaced by its values.
pub fn values<'a>(run: &Run<'a>, items: &Value<'a>) -> Outcome<'a> {
    let typed = |item: &Value<'a>| Some(of(&run.subject()?.typed(item.as_node()?)?));
    let each = items.items().iter().map(|item| typed(item).unwrap_or_else(|| item.clone()));
    Ok(each.flat_map(|it| it.items().to_vec()).collect::<Gather<'a>>().sequence())
}

pub(crate) fn of<'a>(lexicals: &[Lexical]) -> Value<'a> {
    let atom = |Lexical { of, text, namespace }: &Lexical| match namespace {
        Some(namespace) => Atom::Name(namespace.clone().into(), text.clone().into()),
        None => {
            // XSD's years go further than those of paths.
            let untyped = Atom::Untyped(text.clone().into());
            cast::converted(untyped.clone(), *of).unwrap_or(untyped)
        }
    };
    lexicals.iter().map(atom).collect::<Gather<'a>>().sequence()
}

pub fn no_document<'a>() -> Outcome<'a> {
    Err(Fault::new(
        "it sees only its element, so a path cannot start with `/`; `.//` looks below it",
    ))
}

pub fn no_focus<'a>() -> Outcome<'a> {
    Err(Fault::new("the assertion of a simple type has no `.`; it sees only `$value`"))
}
