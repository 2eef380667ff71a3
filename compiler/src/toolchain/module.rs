//! Writes generated Rust where the package whose build script is running can include it.

use std::fs;
use std::path::PathBuf;

use super::folder::{self, Files};
use super::{Error, Generated, setting};

/// Writes `NAME.rs` to cargo's `OUT_DIR`, with the rules and their data in a folder beside it.
pub fn emit_module(generated: &Generated, name: &str) -> Result<(), Error> {
    let out = setting("OUT_DIR").map(PathBuf::from).ok_or(Error::NotInBuildScript)?;
    let enabled = std::env::var("DEP_CHECKXML_RUNTIME_FEATURES").ok();
    check_runtime(&generated.features, enabled.as_deref())?;
    let mut files: Files = generated.files.iter().cloned().collect();
    files.insert("rules.rs".to_owned(), generated.source.clone().into_bytes());
    let folder = out.join(format!("{name}.checkxml"));
    // `include!` takes no inner attributes, so the rules are a module file of their own.
    let entry = format!(
        "#[path = {:?}]\nmod checkxml_rules;\npub use checkxml_rules::validator;\n",
        folder.join("rules.rs").to_string_lossy()
    );
    folder::write(&files, &folder)
        .and_then(|()| fs::write(out.join(format!("{name}.rs")), entry))
        .map_err(|error| Error::WritingModule(out, error))
}

/// Rustc would otherwise report a missing runtime or feature as faults in the generated code.
fn check_runtime(needed: &[&'static str], enabled: Option<&str>) -> Result<(), Error> {
    let enabled = enabled.ok_or(Error::NoRuntime)?;
    if needed.iter().all(|feature| enabled.split(',').any(|it| it == *feature)) {
        return Ok(());
    }
    Err(Error::LacksFeatures(needed.to_vec()))
}

#[test]
fn a_missing_runtime_or_feature_is_named() {
    let check = |needed, enabled| check_runtime(needed, enabled).map_err(|error| error.to_string());
    assert_eq!(check(&[], Some("")), Ok(()));
    assert_eq!(check(&["regex"], Some("default,regex")), Ok(()));
    assert!(check(&["regex"], Some("default")).is_err_and(|it| it.contains("regex")));
    assert!(check(&[], None).is_err_and(|it| it.contains("[dependencies]")));
}
