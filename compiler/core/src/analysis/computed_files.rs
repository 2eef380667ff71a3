//! Reads the files that a name which is worked out can be, as far as the rules spell that out:
//! through choices, names, the defaults of parameters and the arguments of definitions. They become
//! part of the rules, so a document can choose among them without opening a file.

use std::collections::{BTreeSet, HashMap};

use checkxml_runtime_core::base::uri::local_path;
use checkxml_runtime_core::document::{self, NameTable};

use super::data::MISSING_FILE;
use crate::catalogue::Known;
use crate::diagnostic::Diagnostic;
use crate::files::Files;
use crate::hir::{DataFile, DeclarationId, DeclarationKind, Expr, ExprKind, Program, TextFile};
use crate::source::Word;
use crate::types::Kind;

/// Joining choices multiplies them.
const MOST_NAMES: usize = 1_000;

pub(super) fn read(program: &mut Program, files: &mut Files<'_>) {
    let calls = calls(program);
    let is_tested = |name: &Word| calls.iter().any(|it| it.only_tests && it.name.text == name.text);
    for Call { name, is_text, is_literal, .. } in &calls {
        let address = files.address(name);
        let bytes = match files.path_of(name) {
            _ if *is_text && program.texts.iter().any(|it| it.address == address) => continue,
            _ if !is_text && program.documents().any(|(_, it)| it.address == address) => continue,
            Ok(path) if *is_text => files.bytes(&path).ok(),
            Ok(path) => {
                let is_sound = |text: &String| document::parse(text, &NameTable::default()).is_ok();
                if let Some(text) = files.text(&path).ok().filter(is_sound) {
                    let name = name.clone();
                    program.data.push(DataFile { name, address, is_code_list: false, text });
                    continue;
                }
                None
            }
            Err(_) => None,
        };
        if bytes.is_none() && *is_literal && !is_tested(name) {
            let warning = Diagnostic::error(name.span, format!("cannot read `{}`", name.text));
            let warning = warning.help("a file's name is relative to the file that names it");
            files.diagnostics.push(Diagnostic { warning: Some(MISSING_FILE), ..warning });
        }
        program.texts.push(TextFile { address, bytes });
    }
}

/// A call that opens a file, with one of the names that it may be given.
struct Call {
    name: Word,
    is_text: bool,
    is_literal: bool,
    only_tests: bool,
}

fn calls(program: &Program) -> Vec<Call> {
    let (mut texts, mut opening) = (Texts { program, given: HashMap::new() }, Vec::new());
    for item in program.items() {
        item.visit_expressions(&mut |expr| match &expr.kind {
            ExprKind::Invoke { definition, arguments, .. } => {
                let parameters = program[*definition].definition().map(|it| &it.parameters);
                for (parameter, argument) in parameters.into_iter().flatten().zip(arguments) {
                    texts.given.entry(*parameter).or_default().push(argument);
                }
            }
            ExprKind::Call { function, arguments, .. }
                if function.is(Known::OpensDocument) || function.is(Known::OpensText) =>
            {
                opening.extend(arguments.first().map(|name| (*function, name)));
            }
            _ => {}
        });
    }
    let (mut known, mut calls) = (HashMap::new(), Vec::new());
    for (function, name) in opening {
        calls.extend(texts.of(name, &mut known).into_iter().map(|text| Call {
            name: Word { text, span: name.span },
            is_text: function.is(Known::OpensText),
            is_literal: name.is_literal(),
            only_tests: function.result == Kind::Truth,
        }));
    }
    calls.retain(|it| !it.name.text.is_empty());
    calls
}

struct Texts<'h> {
    program: &'h Program,
    /// The arguments that each parameter of a definition gets.
    given: HashMap<DeclarationId, Vec<&'h Expr>>,
}

type Memo = HashMap<DeclarationId, BTreeSet<String>>;

impl Texts<'_> {
    /// Those values of `expr` that the rules spell out. It may have others.
    fn of(&self, expr: &Expr, known: &mut Memo) -> BTreeSet<String> {
        let parts = match &expr.kind {
            ExprKind::Text(text) => return [text.clone()].into(),
            ExprKind::Number { digits, .. } => return [digits.clone()].into(),
            ExprKind::Name(id) => return self.of_name(*id, known),
            ExprKind::If { then, otherwise, .. } => vec![&**then, otherwise],
            ExprKind::Sequence(all) | ExprKind::List(all) => all.iter().collect(),
            ExprKind::Path(path) => vec![&path.body],
            ExprKind::Bind { body: it, .. }
            | ExprKind::Filter(it, _)
            | ExprKind::Cast { value: it, .. }
            | ExprKind::TreatAs(it, _) => vec![&**it],
            ExprKind::Invoke { definition, .. } => return self.of_name(*definition, known),
            ExprKind::Call { function, arguments, .. } => match (function.known, &arguments[..]) {
                (Some(Known::Concat), parts) => {
                    let append =
                        |all, part| pairs(&all, &self.of(part, known), |a, b| [a, b].concat());
                    return parts.iter().fold([String::new()].into(), append);
                }
                (Some(Known::ResolveUri), []) => return ["./".to_owned()].into(),
                (Some(Known::ResolveUri), [name, base]) => {
                    return pairs(&self.of(name, known), &self.of(base, known), resolved);
                }
                (Some(Known::ResolveUri | Known::String | Known::NormalizeSpace), [it]) => vec![it],
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        self.of_any(parts, known)
    }

    fn of_any(&self, parts: Vec<&Expr>, known: &mut Memo) -> BTreeSet<String> {
        parts.into_iter().flat_map(|it| self.of(it, known)).take(MOST_NAMES).collect()
    }

    fn of_name(&self, id: DeclarationId, known: &mut Memo) -> BTreeSet<String> {
        if let Some(texts) = known.get(&id) {
            return texts.clone();
        }
        // A recursion finds nothing further.
        known.insert(id, BTreeSet::new());
        let values = match &self.program[id].kind {
            DeclarationKind::Parameter(value) | DeclarationKind::Value(value) => vec![&**value],
            DeclarationKind::Definition(definition) => definition.results(),
            _ => self.given.get(&id).cloned().unwrap_or_default(),
        };
        let texts = checkxml_runtime_core::base::stack::with_stack(|| self.of_any(values, known));
        known.insert(id, texts.clone());
        texts
    }
}

fn pairs(
    firsts: &BTreeSet<String>,
    seconds: &BTreeSet<String>,
    join: fn(&str, &str) -> String,
) -> BTreeSet<String> {
    let all = firsts.iter().flat_map(|a| seconds.iter().map(move |b| join(a, b)));
    all.take(MOST_NAMES).collect()
}

/// `name` in the file `base`, which may itself be relative to the rule file.
fn resolved(name: &str, base: &str) -> String {
    let is_relative = !name.starts_with('/') && local_path(name, "".as_ref()).is_some();
    let folder = base.rfind('/').filter(|_| is_relative).map_or("", |end| &base[..=end]);
    [folder, name].concat()
}
