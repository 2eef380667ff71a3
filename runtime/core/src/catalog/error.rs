//! Why a catalog cannot be used.

use std::path::PathBuf;
use std::{fmt, io};

use super::NAMESPACE;
use crate::input::ReadError;

#[derive(Debug)]
pub struct CatalogError {
    pub(super) path: PathBuf,
    pub(super) cause: Cause,
}

#[derive(Debug)]
pub(super) enum Cause {
    Unreadable(io::Error),
    NotXml(Box<ReadError>),
    WrongRoot,
}

impl fmt::Display for CatalogError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the catalog `{}` cannot be used: ", self.path.display())?;
        match &self.cause {
            Cause::Unreadable(error) => error.fmt(out),
            Cause::NotXml(error) => error.fmt(out),
            Cause::WrongRoot => {
                write!(out, "its root element must be <catalog xmlns=\"{NAMESPACE}\">")
            }
        }
    }
}

impl std::error::Error for CatalogError {}
