//! Compiles rules from a Rust program: at run time, or in its build script.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use checkxml_core::driver::{Analysis, Driver};
use checkxml_core::ir::Program;
use checkxml_core::{codegen, diagnostic};
use checkxml_runtime::Validator;
use checkxml_runtime_core::base::stack::with_big_stack;

use crate::{system, toolchain};

/// Compiles a `.chk` file, a Schematron schema, or another schema by itself. All that it names is
/// read at once.
///
/// # Errors
/// When a file cannot be read, or the rules or their schemas have errors.
pub fn compile_file(path: impl AsRef<Path>) -> Result<Validator, CompileError> {
    interpreted(path.as_ref(), &system::driver())
}

/// Compiles the text of a `.chk` file, which errors and findings call `<rules>`.
///
/// The text can name no other file, so it cannot make your program read one. Rules that need
/// files are for [`compile_file`].
///
/// # Errors
/// When the rules have errors.
///
/// ```
/// let error = checkxml::compile("CHECK total > 0").unwrap_err();
/// assert!(error.to_string().contains("<rules>:1:7"));
/// ```
pub fn compile(rules: &str) -> Result<Validator, CompileError> {
    let name = Path::new("<rules>");
    let read = |path: &Path| match path == name {
        true => Ok(rules.as_bytes().to_vec()),
        false => Err(io::Error::other("rules given as text read no files; use `compile_file`")),
    };
    interpreted(name, &Driver::new(&read))
}

fn interpreted(path: &Path, driver: &Driver<'_>) -> Result<Validator, CompileError> {
    // Even to drop deep rules takes more stack than the caller's thread may have.
    with_big_stack(|| {
        let program = program(&mut driver.analyse(path))?;
        system::validator(program).map_err(|error| CompileError(error.to_string()))
    })
}

/// In a build script, turns `NAME.chk` into the Rust file `NAME.rs` in cargo's `OUT_DIR`.
///
/// That file has one item, `pub fn validator() -> Result<Validator, String>`, and needs the
/// crate `checkxml-runtime` among the package's dependencies. Cargo shows the rules' warnings, and
/// runs the script again when the rules or any file that they name change.
///
/// ```no_run
/// checkxml::generate("order.chk")?;
/// # Ok::<(), checkxml::CompileError>(())
/// ```
///
/// # Errors
/// As for [`compile_file`]; and outside a build script, or when the package lacks the runtime or a
/// feature of it that the rules need.
pub fn generate(path: impl AsRef<Path>) -> Result<(), CompileError> {
    with_big_stack(|| write_module(path.as_ref()))
}

fn write_module(path: &Path) -> Result<(), CompileError> {
    let mut analysis = system::driver().analyse(path);
    let others = analysis.inputs.iter().map(PathBuf::as_path).filter(|input| *input != path);
    for input in others.chain([path]) {
        println!("cargo::rerun-if-changed={}", input.display());
    }
    let generated = codegen::generate(&program(&mut analysis)?, &analysis.sources);
    for line in diagnostic::render(&analysis.diagnostics, &analysis.sources, false).lines() {
        println!("cargo::warning={line}");
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    toolchain::emit_module(&generated, &name).map_err(|error| CompileError(error.to_string()))
}

fn program(analysis: &mut Analysis) -> Result<Program, CompileError> {
    analysis.program.take().ok_or_else(|| {
        let text = diagnostic::render(&analysis.diagnostics, &analysis.sources, false);
        CompileError(text.trim_end().to_owned())
    })
}

/// Why rules cannot be compiled. It displays every error with its source line, as `checkxml lint`
/// does.
#[derive(Clone)]
pub struct CompileError(String);

impl fmt::Display for CompileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// The same text from a fresh line, since this is what `?` in `main` and `unwrap` print.
impl fmt::Debug for CompileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the rules cannot be compiled\n{}", self.0)
    }
}

impl std::error::Error for CompileError {}
