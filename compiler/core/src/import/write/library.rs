//! Keeps only the declarations that a run can reach, so that code which nothing calls never blocks.

use std::collections::HashSet;

use super::Writer;
use super::selection::names_file;
use super::variables::Scope;
use crate::diagnostic::Diagnostic;
use crate::import::places::Draft;

#[derive(Default)]
pub struct Declarations {
    /// The errors of each, which count only if it is kept.
    errors: Vec<(String, Diagnostic)>,
    /// Those that stay only if something uses them.
    optional: HashSet<String>,
    /// Those that would not compile.
    faulty: HashSet<String>,
    /// Whether the one being written has XPath that the analysis will refuse.
    pub has_invalid_xpath: bool,
}

impl Writer<'_> {
    /// Runs `write` in the `scope` of the top-level declaration `name`.
    pub(super) fn declaration<T>(
        &mut self,
        name: &str,
        is_optional: bool,
        scope: Scope,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (before, outer) = (self.diagnostics.len(), self.declarations.has_invalid_xpath);
        self.declarations.has_invalid_xpath = false;
        let written = self.within(scope, write);
        let (errors, all) = (self.diagnostics.split_off(before), &mut self.declarations);
        if std::mem::replace(&mut all.has_invalid_xpath, outer) || !errors.is_empty() {
            all.faulty.insert(name.to_owned());
        }
        all.optional.extend(is_optional.then(|| name.to_owned()));
        all.errors.extend(errors.into_iter().map(|it| (name.to_owned(), it)));
        written
    }

    /// Those of the `declarations` that `users` need. Unless the run `is_partial`, Schematron's own
    /// variables stay too.
    pub(super) fn needed(&mut self, declarations: Draft, users: &str, is_partial: bool) -> Draft {
        let Declarations { errors, optional, faulty, .. } = std::mem::take(&mut self.declarations);
        let broken = declarations.users_of(faulty);
        // `--set` may name any parameter, and every file that is named is part of the fingerprint.
        let needed = declarations.pruned(users, |name, text| match optional.contains(name) {
            _ if text.starts_with("PARAMETER ") => true,
            true => names_file(text) && !broken.contains(name),
            false => names_file(text) || !is_partial,
        });
        let kept = needed.declared();
        self.diagnostics
            .extend(errors.into_iter().filter(|it| kept.contains(&*it.0)).map(|it| it.1));
        needed
    }
}
