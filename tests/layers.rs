//! Keeps the architecture as it is drawn: in each crate imports point one way, and a core crate does
//! no I/O, starts no thread and reads no clock. It works on tokens, so comments and strings do not count.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use toml_edit::DocumentMut;

struct Crate {
    folder: &'static str,
    is_core: bool,
    /// Its top-level modules, the lowest layer first. A module may import those of lower layers,
    /// and those of its own layer as long as that makes no cycle.
    layers: &'static [&'static [&'static str]],
}

const CRATES: &[Crate] = &[
    Crate {
        folder: "runtime/core",
        is_core: true,
        layers: &[
            &["base"],
            &["input", "dtd", "document", "catalog", "pattern"],
            &["value"],
            &["schema", "ids"],
            &["host", "options", "outline", "survey"],
            &["run", "library", "xpath"],
            &["report"],
            &["stream", "validator"],
        ],
    },
    Crate {
        folder: "runtime",
        is_core: false,
        layers: &[&["files", "ordered"], &["system"], &["validator"], &["prelude", "cli"]],
    },
    Crate {
        folder: "compiler/core",
        is_core: true,
        layers: &[
            &["libraries", "operators", "source", "types"],
            &["catalogue", "diagnostic", "files", "html", "locator"],
            &["hir", "schema", "syntax"],
            &["analysis", "ir", "structure"],
            &["codegen", "import", "interpret", "lint", "lower"],
            &["driver"],
            &["examples"],
            &["convert", "dtd", "ids", "metric", "review"],
        ],
    },
    Crate {
        folder: "compiler",
        is_core: false,
        layers: &[&["system", "toolchain"], &["api", "lsp"], &["cli"]],
    },
];

/// What no path in a core may contain. `.name` is a method without arguments, and `name!` a macro.
const IMPURE: &str = "std::fs std::thread std::process std::env std::net std::os std::* \
    io::stdin io::stdout io::stderr print! println! eprint! eprintln! dbg! \
    time::Instant Instant::now SystemTime UNIX_EPOCH Timestamp::now Zoned::now \
    path::absolute .canonicalize .exists .try_exists .is_file .is_dir .metadata .read_dir .read_link";

/// Packages that a core may not depend on, even through others.
const FOR_TERMINALS: [&str; 2] = ["clap", "indicatif"];

#[test]
fn imports_point_one_way_and_cores_only_compute() {
    let lock = toml(&workspace().join("Cargo.lock"));
    let mut violations = Vec::new();
    for it in CRATES {
        let folder = workspace().join(it.folder);
        let mut found = it.violations(&sources(&folder.join("src"), ""));
        if it.is_core {
            let manifest = toml(&folder.join("Cargo.toml"));
            found.extend(terminal_dependencies(
                &lock,
                manifest["package"]["name"].as_str().unwrap(),
            ));
        }
        violations.extend(found.iter().map(|violation| format!("{}: {violation}", it.folder)));
    }
    assert!(violations.is_empty(), "\n{}", violations.join("\n"));
}

#[test]
fn every_member_of_the_workspace_is_listed() {
    let manifest = toml(&workspace().join("Cargo.toml"));
    let members = manifest["workspace"]["members"].as_array().unwrap();
    let listed = CRATES.iter().map(|it| it.folder);
    assert_eq!(
        BTreeSet::from_iter(members.iter().filter_map(|member| member.as_str())),
        BTreeSet::from_iter(listed)
    );
}

#[test]
fn the_check_finds_each_kind_of_violation() {
    let made_up = Crate { folder: "", is_core: true, layers: &[&["low"], &["left", "right"]] };
    let check = |file: &str, text: &str| {
        let sound = [
            ("lib.rs", "pub use left::Thing;"),
            ("low/mod.rs", "// crate::left\nconst TEXT: &str = \"std::fs\"; use std::io::Write;"),
            ("left.rs", "use crate::{low, right::Thing}; mod tests { use super::*; }"),
            ("right.rs", "pub(crate) fn f() { super::low::g(); set.exists(item); }"),
        ];
        let files = sound.into_iter().chain([(file, text)]);
        made_up.violations(&files.map(|(file, text)| (file.into(), text.into())).collect())
    };
    assert_eq!(check("low/more.rs", "use super::TEXT;"), [""; 0]);
    for (file, text, expected) in [
        ("low/a.rs", "use crate::{low::A, right::{B, C}};", "low/a.rs imports `right`"),
        ("low/a/mod.rs", "fn f() { m!(super::super::left::g()) }", "imports `left`"),
        ("low/mod.rs", "mod inner { use super::super::left; }", "imports `left`"),
        ("right.rs", "use crate::left::Thing;", "a cycle among left, right"),
        ("right.rs", "use crate::Thing;", "`crate::Thing`"),
        ("new.rs", "", "`new` is in no layer"),
        ("low/a.rs", "use std::{fmt, fs::File};", "low/a.rs uses std::fs"),
        ("low/a.rs", "fn f() { ::std::thread::spawn(g); }", "uses std::thread"),
        ("low/a.rs", "use std::time::{Duration, Instant as I};", "uses time::Instant"),
        ("low/a.rs", "fn f() { io::stdin(); }", "uses io::stdin"),
        ("lib.rs", "fn f() { println!(); }", "uses println!"),
        ("low/a.rs", "fn f(path: &Path) -> bool { path.exists() }", "uses .exists"),
    ] {
        let found = check(file, text);
        assert!(matches!(&found[..], [only] if only.contains(expected)), "{text}: {found:?}");
    }

    let lock = r#"package = [
        { name = "core", dependencies = ["middle 1.0.0"] },
        { name = "middle", dependencies = ["clap"] },
    ]"#;
    assert_eq!(terminal_dependencies(&lock.parse().unwrap(), "core"), ["it depends on clap"]);
}

impl Crate {
    /// `sources` are by their paths in `src`.
    fn violations(&self, sources: &BTreeMap<String, String>) -> Vec<String> {
        let layer = |module: &str| self.layers.iter().position(|layer| layer.contains(&module));
        let mut found = BTreeSet::new();
        let mut imports: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
        for (file, text) in sources {
            let place = file.trim_end_matches(".rs").trim_end_matches("/mod");
            let module = place.split('/').next().unwrap();
            let mut paths = Vec::new();
            collect_paths(text.parse().unwrap(), &[], place.split('/').count(), &mut paths);
            for banned in IMPURE.split_whitespace().filter(|_| self.is_core) {
                let banned_path: Vec<_> = banned.split("::").collect();
                if paths.iter().any(|it| it.windows(banned_path.len()).any(|it| it == banned_path))
                {
                    found.insert(format!("{file} uses {banned}, which a core may not"));
                }
            }
            if matches!(module, "lib" | "main") {
                continue;
            }
            let Some(own) = layer(module) else {
                found.insert(format!("`{module}` is in no layer: add it to tests/layers.rs"));
                continue;
            };
            let imported = imports.entry(module).or_default();
            for target in paths.iter().filter(|it| it[0] == "crate").filter_map(|it| it.get(1)) {
                match layer(target) {
                    None => {
                        found.insert(format!("{file} names `crate::{target}`: name its module"))
                    }
                    Some(layer) if layer > own => {
                        found.insert(format!("{file} imports `{target}`, of a higher layer"))
                    }
                    Some(_) => target != module && imported.insert(target.clone()),
                };
            }
        }
        let missing = self.layers.concat().into_iter().filter(|it| !imports.contains_key(it));
        found.extend(missing.map(|it| format!("there is no module `{it}`")));
        let is_cyclic = |module: &&str| {
            reachable(module, |from| imports.get(from).into_iter().flatten().cloned().collect())
                .contains(*module)
        };
        let cyclic: Vec<&str> = imports.keys().copied().filter(is_cyclic).collect();
        if !cyclic.is_empty() {
            found.insert(format!("there is a cycle among {}", cyclic.join(", ")));
        }
        found.into_iter().collect()
    }
}

/// Adds each path in `tokens`, with the braces of `use` multiplied out. They stand in a module
/// `depth` below the crate's root, and that many `super`s become `crate`.
fn collect_paths(tokens: TokenStream, prefix: &[String], depth: usize, all: &mut Vec<Vec<String>>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let is = |token: Option<&TokenTree>, sign| matches!(token, Some(TokenTree::Punct(it)) if it.as_char() == sign);
    let mut path = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let (before, next) = (|steps| tokens.get(at.checked_sub(steps)?), tokens.get(at + 1));
        let continues = is(before(1), ':')
            && matches!(before(2), Some(TokenTree::Punct(it)) if it.as_char() == ':' && it.spacing() == Spacing::Joint);
        let is_bare_call = matches!(next, Some(TokenTree::Group(it)) if it.stream().is_empty());
        let segment = match token {
            TokenTree::Group(group) => {
                let is_module = matches!(before(2), Some(TokenTree::Ident(it)) if it == "mod");
                let is_use = continues && group.delimiter() == Delimiter::Brace;
                let prefix = if is_use { &path[..] } else { &[] };
                collect_paths(group.stream(), prefix, depth + usize::from(is_module), all);
                continue;
            }
            TokenTree::Ident(name) if is(before(1), '.') && is_bare_call => format!(".{name}"),
            TokenTree::Ident(name) if is(next, '!') => format!("{name}!"),
            TokenTree::Ident(name) => name.to_string(),
            TokenTree::Punct(it) if it.as_char() == '*' && continues => "*".to_owned(),
            _ => continue,
        };
        if !continues {
            path = prefix.to_vec();
        }
        path.push(segment);
        if path.len() == depth && path.iter().all(|it| it == "super") {
            path = vec!["crate".to_owned()];
        }
        all.push(path.clone());
    }
}

fn terminal_dependencies(lock: &DocumentMut, package: &str) -> Vec<String> {
    let dependencies = |name: &str| {
        let packages = (0..).map_while(|index: usize| lock["package"].get(index));
        let named = packages.filter(|it| it["name"].as_str() == Some(name));
        let listed = named.filter_map(|it| it.get("dependencies")?.as_array()).flatten();
        listed.filter_map(|it| Some(it.as_str()?.split(' ').next()?.to_owned())).collect()
    };
    let all = reachable(package, dependencies);
    let found = FOR_TERMINALS.into_iter().filter(|it| all.contains(*it));
    found.map(|it| format!("it depends on {it}")).collect()
}

/// All that one or more steps lead to from `start`.
fn reachable(start: &str, step: impl Fn(&str) -> Vec<String>) -> BTreeSet<String> {
    let (mut seen, mut pending) = (BTreeSet::new(), step(start));
    while let Some(next) = pending.pop() {
        if seen.insert(next.clone()) {
            pending.extend(step(&next));
        }
    }
    seen
}

/// The Rust files under `folder`, each by `prefix` and its path there.
fn sources(folder: &Path, prefix: &str) -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            files.extend(sources(&entry.path(), &format!("{name}/")));
        } else if name.ends_with(".rs") {
            files.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
    files
}

fn toml(path: &Path) -> DocumentMut {
    fs::read_to_string(path).unwrap().parse().unwrap()
}

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}
