//! Embeds the runtime's source and the locked versions, so that `checkxml build` needs no checkout.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let compiler = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    // Packaging adds a lock file beside the manifest.
    let lock = first_of([compiler.join("Cargo.lock"), compiler.with_file_name("Cargo.lock")])?;
    println!("cargo::rerun-if-changed={}", lock.display());
    let mut code = format!("const LOCK: &str = include_str!({lock:?});\n");
    for (constant, variable) in
        [("RUNTIME", "DEP_CHECKXML_RUNTIME_FOLDER"), ("CORE", "DEP_CHECKXML_RUNTIME_CORE_FOLDER")]
    {
        code += &embedded(constant, Path::new(&env::var(variable)?))?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("runtime.rs"), code)?)
}

/// A constant that holds the manifest and the sources of the crate in `folder`.
fn embedded(constant: &str, folder: &Path) -> Result<String, Box<dyn Error>> {
    // Packaging rewrites the manifest and keeps ours beside it.
    let manifest = first_of([folder.join("Cargo.toml.orig"), folder.join("Cargo.toml")])?;
    let sources = folder.join("src");
    for watched in [&manifest, &sources] {
        println!("cargo::rerun-if-changed={}", watched.display());
    }
    let mut files = Vec::new();
    collect(&sources, "src", &mut files)?;
    files.sort();
    let mut code = format!("const {constant}: Embedded = Embedded {{\n");
    writeln!(code, "    manifest: include_str!({manifest:?}),\n    sources: &[")?;
    for (name, path) in files {
        writeln!(code, "        ({name:?}, include_bytes!({path:?})),")?;
    }
    Ok(code + "    ],\n};\n")
}

fn first_of(paths: [PathBuf; 2]) -> Result<PathBuf, String> {
    let found = paths.iter().find(|path| path.is_file());
    found.cloned().ok_or_else(|| format!("checkxml needs one of {paths:?}"))
}

/// Lists the files under `folder` by their portable names, without editors' droppings.
fn collect(folder: &Path, prefix: &str, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') || name.ends_with('~') {
            continue;
        }
        let (name, path) = (format!("{prefix}/{name}"), entry.path());
        if path.is_dir() {
            collect(&path, &name, files)?;
        } else {
            files.push((name, path));
        }
    }
    Ok(())
}
