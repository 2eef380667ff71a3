//! The command line that `checkxml check` and every built validator share.

mod arguments;
mod error;
mod inputs;
mod list;
mod output;
mod progress;
mod reading;
mod run;
mod text_errors;
mod trees;

pub use arguments::{EXIT_CODES, arguments, document_arguments, main};
pub use clap_complete::Shell;
pub use error::Error;
pub use output::{remark, stream_takes_color};
pub use reading::{reading_arguments, reading_options};
pub use run::run;
pub use text_errors::{read_trees, spare_inputs, write_completions, write_output};
