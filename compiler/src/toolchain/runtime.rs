//! The runtime's two crates as they travel inside this program, and as a validator's crate vendors
//! them.

use std::collections::BTreeSet;

use toml_edit::{DocumentMut, Item, table, value};

use super::Error;
use super::folder::Files;
use super::lock::Lock;

struct Embedded {
    manifest: &'static str,
    /// By their paths in the crate.
    sources: &'static [(&'static str, &'static [u8])],
}

include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

pub const NAME: &str = "checkxml-runtime";
const CORE_NAME: &str = "checkxml-runtime-core";

/// The versions that this program's workspace locked.
pub fn lock() -> Result<Lock, Error> {
    Lock::read(LOCK).ok_or(Error::Installation)
}

/// The runtime's files, with `name` and `name-core` as its packages, and a lock file of all that it
/// needs with `features`.
pub fn vendor(name: &str, features: &[&str]) -> Result<(Files, Lock), Error> {
    let core_name = format!("{name}-core");
    let (mut runtime, core) = (RUNTIME.manifest(name)?, CORE.manifest(&core_name)?);
    let dependency = runtime["dependencies"][CORE_NAME].as_inline_table_mut();
    let dependency = dependency.ok_or(Error::Installation)?;
    dependency.insert("package", core_name.as_str().into());
    dependency.fmt();

    let enabled = expand(&runtime, features);
    let forwarded = enabled.iter().filter_map(|it| it.strip_prefix(CORE_NAME)?.strip_prefix('/'));
    let core_enabled = expand(&core, &Vec::from_iter(forwarded));
    let mut lock = lock()?;
    lock.localize(CORE_NAME, &core_name, &dependencies(&core, &core_enabled));
    let mut direct = dependencies(&runtime, &enabled);
    direct.insert(&core_name);
    lock.localize(NAME, name, &direct);
    let lock = lock.reachable_from(name).ok_or(Error::Installation)?;

    let mut files = Files::new();
    for (folder, embedded, manifest) in
        [("runtime", RUNTIME, runtime), ("runtime/core", CORE, core)]
    {
        files.insert(format!("{folder}/Cargo.toml"), manifest.to_string().into_bytes());
        for (path, bytes) in embedded.sources {
            files.insert(format!("{folder}/{path}"), bytes.to_vec());
        }
    }
    Ok((files, lock))
}

impl Embedded {
    /// The manifest under another package name. It loses `links`, which two packages of one program
    /// may not share, and what only publishing and our own tests and lints need.
    fn manifest(&self, name: &str) -> Result<DocumentMut, Error> {
        let mut manifest: DocumentMut = self.manifest.parse().map_err(|_| Error::Installation)?;
        manifest.retain(|key, _| !matches!(key, "dev-dependencies" | "lints"));
        let package = manifest["package"].as_table_mut().ok_or(Error::Installation)?;
        package.decor_mut().set_prefix("");
        package.retain(|key, _| !matches!(key, "links" | "readme" | "keywords" | "categories"));
        package["name"] = value(name);
        package["publish"] = value(false);
        manifest["lib"] = table();
        for target in ["test", "doctest", "bench"] {
            manifest["lib"][target] = value(false);
        }
        Ok(manifest)
    }
}

/// `features` with all that they turn on, such as `dep:clap` and `other-package/feature`.
fn expand(manifest: &DocumentMut, features: &[&str]) -> BTreeSet<String> {
    let (mut enabled, mut pending) = (BTreeSet::new(), features.to_vec());
    while let Some(feature) = pending.pop() {
        if enabled.insert(feature.to_owned()) {
            let list = manifest.get("features").and_then(|all| all.get(feature)?.as_array());
            pending.extend(list.into_iter().flatten().filter_map(|entry| entry.as_str()));
        }
    }
    enabled
}

/// The packages that the manifest depends on directly, given its [expanded](expand) features.
fn dependencies<'m>(manifest: &'m DocumentMut, enabled: &BTreeSet<String>) -> BTreeSet<&'m str> {
    let all = manifest.get("dependencies").and_then(Item::as_table).into_iter().flatten();
    let is_optional = |entry: &Item| entry.get("optional").and_then(Item::as_bool) == Some(true);
    all.filter(|(name, entry)| !is_optional(entry) || enabled.contains(&format!("dep:{name}")))
        .map(|(name, _)| name)
        .collect()
}

#[test]
fn an_optional_dependency_comes_with_its_feature() -> Result<(), Error> {
    let (bare, regex, cli) = (vendor("v", &[])?, vendor("v", &["regex"])?, vendor("v", &["cli"])?);
    assert!(bare.1.has("roxmltree") && bare.1.has("v-core") && !bare.1.has(CORE_NAME));
    assert!(!["regex-automata", "clap", "indicatif", "sxd-xpath"].iter().any(|it| bare.1.has(it)));
    assert!(regex.1.has("regex-automata") && !regex.1.has("fastrand"));
    assert!(cli.1.has("clap") && cli.1.has("sxd-xpath") && !cli.1.has("regex-automata"));
    Ok(())
}
