//! The command line that `checkxml check` and every built validator share.

mod arguments;
mod error;
mod inputs;
mod list;
mod misplaced;
mod output;
mod progress;
mod reading;
mod run;
mod signals;
mod trees;

pub use arguments::{
    EXIT_CODES, arguments, document_arguments, main, warn_of_ending, write_completions,
};
pub use clap_complete::Shell;
pub use error::{Error, with_flags};
pub use output::{remark, spare_inputs, stream_takes_color, write_output};
pub use reading::{reading_arguments, reading_options};
pub use run::run;
pub use signals::uninterrupted;
pub use trees::read_trees;
