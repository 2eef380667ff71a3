//! Reads the names of `element` and `attribute` patterns.

use checkxml_runtime_core::base::characters::trim;
use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::schema::rng::NameTest;

use super::Checked;
use super::tag::Tag;

const CLASSES: [&str; 4] = ["name", "anyName", "nsName", "choice"];
pub const XMLNS: &str = "http://www.w3.org/2000/xmlns";

/// The names that an `element` or `attribute` may have, and the rest of its children.
pub fn of(tag: Tag<'_>) -> Checked<(Vec<NameTest>, Vec<Tag<'_>>)> {
    let is_attribute = tag.name() == "attribute";
    let mut children = tag.children()?;
    let names = match tag.attribute("name") {
        Some(name) if is_attribute => vec![exact(tag, name, tag.attribute("ns").unwrap_or(""))?],
        Some(name) => vec![exact(tag, name, tag.namespace())?],
        None if children.first().is_some_and(|it| CLASSES.contains(&it.name())) => {
            class(children.remove(0))?
        }
        None => return Err(tag.lacks_attribute("name")),
    };
    let is_declaration = |(namespace, local): (Option<&str>, Option<&str>)| {
        namespace.is_some_and(|it| it.trim_end_matches('/') == XMLNS)
            || (namespace, local) == (Some(""), Some("xmlns"))
    };
    if is_attribute && names.iter().flat_map(NameTest::mentioned).any(is_declaration) {
        let help = "remove it, and give the elements' namespace with `ns`";
        let error = tag.error("a namespace declaration is not an attribute", help);
        return Err(error.or_compact("remove it, and declare a `default namespace`"));
    }
    Ok((names, children))
}

/// The `except` of `tag`, if `rest` is one, and `None` if `rest` is empty.
pub fn except<'a>(tag: Tag<'a>, rest: &[Tag<'a>]) -> Checked<Option<Tag<'a>>> {
    let Some((except, rest)) = rest.split_first() else { return Ok(None) };
    if except.name() != "except" {
        let known = if tag.name() == "data" { &["param", "except"][..] } else { &["except"] };
        return Err(except.misplaced(&format!("a part of `{}`", tag.name()), known));
    }
    except.allow(&[])?;
    tag.ends(rest).map(|()| Some(*except))
}

fn class(tag: Tag<'_>) -> Checked<Vec<NameTest>> {
    if !CLASSES.contains(&tag.name()) {
        return Err(tag.misplaced("a name", &CLASSES));
    }
    tag.allow(&[])?;
    Ok(match tag.name() {
        "name" => vec![exact(tag, &tag.text()?, tag.namespace())?],
        "anyName" => vec![NameTest::Any(exceptions(tag)?)],
        "nsName" => vec![NameTest::Within(tag.namespace().into(), exceptions(tag)?)],
        _ => classes(tag)?,
    })
}

fn classes(tag: Tag<'_>) -> Checked<Vec<NameTest>> {
    let children = tag.children()?;
    if children.is_empty() {
        return Err(tag.error(format!("`{}` holds no name", tag.name()), "put a `name` in it"));
    }
    let each = children.into_iter().map(|child| with_stack(|| class(child)));
    Ok(each.collect::<Checked<Vec<_>>>()?.concat())
}

fn exceptions(tag: Tag<'_>) -> Checked<Vec<NameTest>> {
    let Some(except) = except(tag, &tag.children()?)? else { return Ok(Vec::new()) };
    let names = classes(except)?;
    let is_too_wide = |name: &NameTest| match name {
        NameTest::Exact(..) => false,
        NameTest::Within(..) => tag.name() == "nsName",
        NameTest::Any(_) => true,
    };
    if names.iter().any(is_too_wide) {
        let message = format!("an exception to `{}` must be narrower than it is", tag.name());
        let error = except.error(message, "list the exceptions with `name`");
        return Err(error.or_compact("after `prefix:*` list only names, and after `*` no `*`"));
    }
    Ok(names)
}

/// A name without a prefix is in `namespace`.
fn exact(tag: Tag<'_>, written: &str, namespace: &str) -> Checked<NameTest> {
    let Some((prefix, local)) = trim(written).split_once(':') else {
        return Ok(NameTest::Exact(namespace.into(), tag.plain_name(trim(written))?.into()));
    };
    let declared = tag.node.xml().lookup_namespace_uri(Some(prefix));
    let namespace = declared.or((prefix == "xml").then_some(roxmltree::NS_XML_URI));
    let namespace = namespace.ok_or_else(|| {
        let help = format!("add xmlns:{prefix}=\"…\" to the schema's first element");
        tag.error(format!("the prefix `{prefix}` is not declared"), help)
    })?;
    Ok(NameTest::Exact(namespace.into(), tag.plain_name(local)?.into()))
}
