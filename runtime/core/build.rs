//! Tells the build scripts above this crate where its source is, however it was fetched.

fn main() -> Result<(), std::env::VarError> {
    println!("cargo::metadata=folder={}", std::env::var("CARGO_MANIFEST_DIR")?);
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
