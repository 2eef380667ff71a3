//! Builds wildcards, and their unions and intersections.

use checkxml_runtime_core::schema::xsd::{Process, Wildcard};

use super::Builder;
use crate::schema::xsd::error::Error;
use crate::schema::xsd::index::Site;

impl<'d> Builder<'d, '_> {
    /// An `any` or an `anyAttribute`.
    pub(super) fn wildcard(&mut self, site: Site<'d>) -> Wildcard {
        let target = &*site.document.target;
        let listed = |attribute| {
            let namespace = |word| match word {
                "##targetNamespace" => target,
                "##local" => "",
                uri => uri,
            };
            Vec::from_iter(site.tag.words(attribute).map(namespace))
        };
        let (except, mut namespaces) = match site.get("namespace") {
            None | Some("##any") => (true, listed("notNamespace")),
            Some("##other") => (true, vec![target, ""]),
            Some(_) => (false, listed("namespace")),
        };
        namespaces.dedup();
        let mut wildcard = Wildcard {
            except,
            namespaces: namespaces.into_iter().map(Into::into).collect(),
            process: match site.get("processContents") {
                Some("lax") => Process::Lax,
                Some("skip") => Process::Skip,
                _ => Process::Strict,
            },
            ..Wildcard::default()
        };
        for word in site.tag.words("notQName") {
            match (word, site.expand(word)) {
                ("##defined", _) => wildcard.not_defined = true,
                ("##definedSibling", _) => wildcard.not_siblings = true,
                (_, (uri, local)) if wildcard.admits(uri) => {
                    wildcard.not_names.push((uri.into(), local.into()));
                }
                _ => _ = self.report(site, Error::NameOutsideWildcard(word)),
            }
        }
        wildcard
    }
}

/// It is processed as the first is.
pub fn union(first: &Wildcard, second: &Wildcard) -> Wildcard {
    combined(first, second, |a, b| a || b)
}

/// It is processed as the first is.
pub fn intersection(first: &Wildcard, second: &Wildcard) -> Wildcard {
    combined(first, second, |a, b| a && b)
}

fn combined(first: &Wildcard, second: &Wildcard, admits: fn(bool, bool) -> bool) -> Wildcard {
    let except = admits(first.except, second.except);
    let named = first.namespaces.iter().chain(&second.namespaces);
    let mut namespaces: Vec<_> =
        named.filter(|it| admits(first.admits(it), second.admits(it)) != except).cloned().collect();
    namespaces.sort();
    namespaces.dedup();
    let is_left_out = |it: &&(String, String)| {
        !admits(first.admits_name((&it.0, &it.1)), second.admits_name((&it.0, &it.1)))
    };
    Wildcard {
        except,
        namespaces,
        process: first.process,
        not_names: first
            .not_names
            .iter()
            .chain(&second.not_names)
            .filter(is_left_out)
            .cloned()
            .collect(),
        not_defined: !admits(!first.not_defined, !second.not_defined),
        not_siblings: false,
    }
}

/// Whether XSD 1.0 has a way to write it: it can leave out only one namespace, and then none too.
pub fn is_of_version_one(wildcard: &Wildcard) -> bool {
    let has_none = wildcard.namespaces.iter().any(String::is_empty);
    !wildcard.except || wildcard.namespaces.is_empty() || has_none && wildcard.namespaces.len() <= 2
}
