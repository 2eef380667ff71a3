//! Lowers `xs:unique`, `xs:key` and `xs:keyref`, with their paths.

use checkxml_runtime_core::schema::xsd::{
    Constraint, ConstraintId, NameTest, Path, Role, Selection,
};
use xsd_schema::IdentityConstraintKey;
use xsd_schema::namespace::context::NamespaceContextSnapshot;
use xsd_schema::parser::frames::IdentityKind;
use xsd_schema::parser::location::SourceRef;

use super::lower::{Lowered, Lowering};

impl Lowering<'_> {
    pub fn constraint(&mut self, key: IdentityConstraintKey) -> Lowered<Constraint> {
        let data = &self.set.arenas.identity_constraints[key];
        let at = data.source.as_ref();
        let role = match (data.kind, &data.refer) {
            (IdentityKind::Unique, _) => Role::Unique,
            (IdentityKind::Key, _) => Role::Key,
            (IdentityKind::Keyref, Some(name)) => {
                let table = self.set.namespaces.get(&name.namespace);
                let key = table.and_then(|it| it.identity_constraints.get(&name.local_name));
                let key = key.ok_or_else(|| self.undefined("key", name, at))?;
                Role::Reference(ConstraintId(self.constraints.number(*key)))
            }
            (IdentityKind::Keyref, None) => {
                return Err(self.error(at, "this keyref needs a `refer`"));
            }
        };
        let selector = self.selection(&data.selector.xpath, &data.selector.ns_snapshot, at)?;
        let fields = data.fields.iter().map(|it| self.selection(&it.xpath, &it.ns_snapshot, at));
        let fields = fields.collect::<Lowered<_>>()?;
        Ok(Constraint { name: self.name(None, data.name), role, selector, fields })
    }

    /// The library has checked the syntax, in which white space never matters.
    fn selection(
        &self,
        written: &str,
        prefixes: &NamespaceContextSnapshot,
        at: Option<&SourceRef>,
    ) -> Lowered<Selection> {
        let compact: String = written.split_ascii_whitespace().collect();
        let paths = compact.split('|').map(|path| self.path(path, prefixes)).collect::<Option<_>>();
        let paths = paths.ok_or_else(|| {
            self.error(at, format!("the path `{written}` uses a prefix that is not declared"))
        })?;
        Ok(Selection { written: written.trim().into(), paths })
    }

    fn path(&self, text: &str, prefixes: &NamespaceContextSnapshot) -> Option<Path> {
        let mut path = Path { anywhere: text.starts_with(".//"), ..Path::default() };
        for step in text.split('/').filter(|step| !matches!(*step, "." | "")) {
            match step.strip_prefix('@').or(step.strip_prefix("attribute::")) {
                Some(test) => path.attribute = Some(self.name_test(test, prefixes)?),
                None => path
                    .steps
                    .push(self.name_test(step.strip_prefix("child::").unwrap_or(step), prefixes)?),
            }
        }
        Some(path)
    }

    fn name_test(&self, text: &str, prefixes: &NamespaceContextSnapshot) -> Option<NameTest> {
        let (namespace, local) = match text.split_once(':') {
            Some((prefix, local)) => {
                let uri = prefixes.resolve_prefix(self.set.name_table.get(prefix)?)?;
                (Some(self.text(Some(uri))), local)
            }
            None => ((text != "*").then_some(""), text),
        };
        Some(NameTest {
            namespace: namespace.map(Into::into),
            local: (local != "*").then(|| local.into()),
        })
    }
}
