//! The code lists and reference documents that the rules name.

use checkxml_runtime_core::document::{self, NameTable};

use super::{Analyser, Error, invalid, typed};
use crate::catalogue;
use crate::hir::{DataFile, DataId, Expr, ExprKind};
use crate::source::{Span, Word};
use crate::types::{Cardinality, Kind, Type};

/// The warning about a file that is only needed if a check reaches it.
pub const MISSING_FILE: &str = "missing-file";

impl Analyser<'_, '_> {
    /// Like [`Self::data_file`], but as in Schematron, a file that cannot be read matters only to a
    /// document whose checks need it.
    pub(super) fn lenient_document(&mut self, name: &Word, span: Span) -> Expr {
        let before = self.files.diagnostics.len();
        let document = self.data_file(name, false, span);
        let Some(error) = self.files.diagnostics.get_mut(before) else { return document };
        error.warning = Some(MISSING_FILE);
        error.message += ". A document whose checks need it cannot be validated";
        let arguments = vec![typed(ExprKind::Text(name.text.clone()), Type::TEXT, name.span)];
        self.program.has_references = true;
        let function = &catalogue::MISSING_FILE;
        typed(ExprKind::Call { function, name: span, arguments }, Type::NODES, span)
    }

    /// The call at `span` of `lines` or `document`, whose argument is `name`.
    pub(super) fn data_file(&mut self, name: &Word, is_code_list: bool, span: Span) -> Expr {
        let Some(id) = self.read_data(name, is_code_list) else { return invalid(span, []) };
        self.program.has_references |= !is_code_list;
        match is_code_list {
            true => {
                let ty = Type::TEXT.with_kind(Kind::Text.listed()).counted(Cardinality::Any);
                typed(ExprKind::CodeList(id), ty, span)
            }
            false => typed(ExprKind::Document(id), Type::NODE, span),
        }
    }

    fn read_data(&mut self, name: &Word, is_code_list: bool) -> Option<DataId> {
        let key = (name.span.file, name.text.clone(), is_code_list);
        if let Some(id) = self.data.get(&key) {
            // Declarations are not analysed in the order of the text.
            let first = &mut self.program.data[id.0].name.span;
            *first = name.span.min(*first);
            return Some(*id);
        }
        let (_, text) = self.files.named(name)?;
        if !is_code_list && let Err(cause) = document::parse(&text, &NameTable::default()) {
            self.report(name.span, Error::MalformedDocument { name: &name.text, cause: &cause });
            return None;
        }
        let address = self.files.address(name);
        self.program.data.push(DataFile { name: name.clone(), address, is_code_list, text });
        Some(*self.data.entry(key).or_insert(DataId(self.program.data.len() - 1)))
    }

    /// Whether `name` is a well-formed document.
    pub(super) fn is_available(&mut self, name: &Word) -> bool {
        let text = self.files.path_of(name).ok().and_then(|path| self.files.text(&path).ok());
        text.is_some_and(|text| document::parse(&text, &NameTable::default()).is_ok())
    }
}
