//! Modules of the core, with items added under the paths by which the compiler still imports them.

pub mod document {
    pub use checkxml_runtime_core::base::characters::*;
    pub use checkxml_runtime_core::document::*;
    pub use checkxml_runtime_core::input::{Lines, ReadError as Refusal, decode};
}

pub mod dtd {
    pub use checkxml_runtime_core::base::uri::local_path;
    pub use checkxml_runtime_core::catalog::{Catalog, LocalFiles, ReadFile};
    pub use checkxml_runtime_core::dtd::*;
}

pub mod library {
    pub use checkxml_runtime_core::library::{chunks as portions, *};
}

pub mod report {
    pub use checkxml_runtime_core::base::{content, escape};
    pub use checkxml_runtime_core::report::*;
}

pub mod run {
    pub use checkxml_runtime_core::base::stack::{with_big_stack, with_stack};
    pub use checkxml_runtime_core::run::*;
}

pub mod stream {
    pub use checkxml_runtime_core::outline::plan;
}
