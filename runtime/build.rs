//! Tells the compiler's build script where the source of this crate and of its core is, however they
//! were fetched, and tells `checkxml::generate` which features a user's package has turned on.

fn main() -> Result<(), std::env::VarError> {
    println!("cargo::metadata=folder={}", std::env::var("CARGO_MANIFEST_DIR")?);
    println!("cargo::metadata=core_folder={}", std::env::var("DEP_CHECKXML_RUNTIME_CORE_FOLDER")?);
    println!("cargo::metadata=features={}", std::env::var("CARGO_CFG_FEATURE")?);
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
