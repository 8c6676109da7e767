//! Holds each step to what it may know of. The rules read tokens, so they see into macros and not into comments.

use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

/// A module, the other modules that it may name, and the libraries besides `rustc_hash`.
const STEPS: &[(&str, &[&str], &[&str])] = &[
    ("kernel", &[], &["bumpalo", "smallvec"]),
    ("source", &["diagnostic"], &["unicode_normalization"]),
    ("diagnostic", &["source"], &[]),
    ("literate", &["source", "diagnostic"], &["pulldown_cmark", "serde", "strsim"]),
    ("syntax", &["source", "diagnostic"], &["bumpalo", "smallvec", "unicode_normalization"]),
    (
        "elaborate",
        &["source", "diagnostic", "syntax", "kernel", "unknowns", "eval", "print", "facts", "workers"],
        &["bumpalo", "smallvec", "strsim", "typed_arena"],
    ),
    ("advice", &["kernel"], &[]),
    ("unknowns", &["kernel"], &["bumpalo", "smallvec"]),
    ("eval", &["kernel", "unknowns"], &["bumpalo", "smallvec"]),
    ("print", &["kernel", "unknowns", "syntax", "facts"], &[]),
    ("facts", &["source"], &[]),
    ("mending", &["source", "diagnostic", "syntax", "elaborate", "facts"], &["strsim"]),
    ("document", &["source", "literate", "facts", "notation"], &[]),
    ("notation", &["source", "diagnostic", "literate", "syntax", "facts"], &["bumpalo"]),
    ("typeset", &["facts", "notation", "document"], &[]),
    ("mathml", &["source", "diagnostic", "literate", "notation", "document"], &["math_core"]),
    ("workers", &[], &[]),
    (
        "engine",
        &[
            "notation",
            "source",
            "diagnostic",
            "literate",
            "syntax",
            "elaborate",
            "mending",
            "facts",
            "document",
            "report",
            "workers",
        ],
        &["bumpalo", "self_cell", "typed_arena", "unicode_normalization"],
    ),
    (
        "render",
        &["notation", "typeset", "mathml", "source", "diagnostic", "literate", "facts", "document", "workers"],
        &["itoa", "mdbook_markdown", "pulldown_cmark", "sha2", "syntect"],
    ),
    (
        "live",
        &["source", "diagnostic", "literate", "syntax", "facts", "document", "engine", "workers"],
        &["bumpalo", "serde", "serde_json"],
    ),
    ("report", &["source", "diagnostic", "facts"], &["annotate_snippets", "serde", "serde_json", "unicode_width"]),
];

/// They join the steps, and reach the kernel only through `elaborate`.
const OUTER: &[&str] = &["host", "project", "site", "preprocessor", "commands", "lsp", "lib", "main"];
const CORE: &[&str] = &["kernel", "advice", "unknowns", "eval", "print"];

/// The parts of `std` that do no I/O and share nothing between threads.
#[rustfmt::skip]
const PURE: &[&str] = &[
    "array", "borrow", "cell", "char", "cmp", "collections", "convert", "fmt", "hash", "iter", "mem", "num", "ops", "ptr",
    "rc", "slice", "str",
];
/// The kernel's verdicts travel between threads.
const ALSO_ALLOWED: &[(&str, &str)] = &[
    ("literate", "path"),
    ("kernel", "sync"),
    ("workers", "sync"),
    ("engine", "path"),
    ("engine", "sync"),
    ("live", "path"),
    ("live", "sync"),
    ("report", "path"),
    ("report", "sync"),
    ("source", "path"),
    ("source", "sync"),
    // For its type of errors.
    ("source", "io"),
];
const IO_MACROS: &[&str] = &["print", "println", "eprint", "eprintln", "dbg"];
/// What makes a `static` mutable.
const SHARED_STATE: &[&str] = &["Atomic", "Cell", "Lock", "Mutex"];

struct File<'f> {
    module: &'f str,
    /// How many `super`s lead to the root of the crate.
    depth: usize,
    libraries: &'f [String],
}

impl File<'_> {
    fn may_name(&self, root: &str, first: &str) -> bool {
        let Some(&(_, modules, libraries)) = STEPS.iter().find(|step| step.0 == self.module) else {
            return root != "crate" || !CORE.contains(&first);
        };
        match root {
            "crate" => first == self.module || modules.contains(&first),
            "std" | "core" | "alloc" => PURE.contains(&first) || ALSO_ALLOWED.contains(&(self.module, first)),
            "rustc_hash" => true,
            _ => libraries.contains(&root),
        }
    }

    fn faults(&self, tokens: TokenStream) -> Vec<String> {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let words: Vec<String> = tokens.iter().map(word).collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let (mut faults, is_step) = (Vec::new(), !OUTER.contains(&self.module));
        let mut position = 0;
        while position < tokens.len() {
            let (before, rest) = (position.checked_sub(1).map_or("", |last| words[last]), &words[position..]);
            let supers = rest.chunks(3).take_while(|chunk| *chunk == ["super", ":", ":"]).count();
            let is_root = |name: &str| {
                ["crate", "std", "core", "alloc"].contains(&name) || self.libraries.iter().any(|it| it == name)
            };
            match rest {
                ["#", "[cfg (test)]", "mod", _, _, ..] => position += 4,
                ["super", ..] if supers >= self.depth => faults.push("a way out of the module by `super`".to_owned()),
                [root, ":", ":", _, ..] if is_root(root) => {
                    let refused =
                        first_segments(&tokens[position + 3]).into_iter().filter(|it| !self.may_name(root, it));
                    faults.extend(refused.map(|first| format!("{root}::{first}")));
                }
                [root, "as", ..] if is_root(root) => faults.push(format!("another name for {root}")),
                [word @ ("unsafe" | "extern" | "thread_local"), ..] => faults.push((*word).to_owned()),
                [name, "!", ..] if is_step && IO_MACROS.contains(name) || *name == "include" => {
                    faults.push(format!("{name}!"))
                }
                ["#", attribute, ..] if attribute.starts_with("[path") => {
                    faults.push("a module from elsewhere".to_owned())
                }
                ["static", declaration @ ..] if before != "'" => {
                    let is_shared = |word: &&str| *word == "mut" || SHARED_STATE.iter().any(|part| word.contains(part));
                    faults.extend(
                        declaration
                            .iter()
                            .copied()
                            .take_while(|&it| it != "=")
                            .find(is_shared)
                            .map(|_| "global state".to_owned()),
                    );
                }
                _ => {}
            }
            if let (TokenTree::Group(group), false) =
                (&tokens[position], rest.starts_with(&["#", "[cfg (test)]", "mod"]))
            {
                faults.extend(self.faults(group.stream()));
            }
            position += 1;
        }
        faults
    }
}

/// The text of a token. Of the groups, only attributes and array types are worth spelling out.
fn word(token: &TokenTree) -> String {
    match token {
        TokenTree::Group(group) if group.delimiter() != proc_macro2::Delimiter::Bracket => String::new(),
        _ => token.to_string(),
    }
}

/// `a` for the token `a`, and `a` and `c` for the token `{a::b, c}`.
fn first_segments(token: &TokenTree) -> Vec<String> {
    let TokenTree::Group(group) = token else { return vec![token.to_string()] };
    let tokens: Vec<TokenTree> = group.stream().into_iter().collect();
    tokens.split(|token| word(token) == ",").filter_map(<[_]>::first).flat_map(first_segments).collect()
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn libraries() -> Vec<String> {
    let manifest: toml::Table = read("Cargo.toml").parse().unwrap();
    manifest["dependencies"].as_table().unwrap().keys().map(|name| name.replace('-', "_")).collect()
}

#[test]
fn each_step_knows_only_what_it_may() {
    let (root, libraries) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), libraries());
    let (mut faults, mut seen) = (Vec::new(), Vec::new());
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        let bare = path.strip_prefix(&root).unwrap().with_extension("");
        let segments: Vec<_> = bare.iter().map(|it| it.to_str().unwrap()).filter(|&it| it != "mod").collect();
        if path.extension().is_none_or(|it| it != "rs") || segments.iter().any(|it| it.ends_with("tests")) {
            continue;
        }
        // A WebAssembly module can only export unmangled names, and keep its state between calls in a global.
        if segments == ["live", "exports"] {
            continue;
        }
        let file = File { module: segments[0], depth: segments.len(), libraries: &libraries };
        faults.extend(
            file.faults(read(&path).parse().unwrap()).iter().map(|fault| format!("{}: {fault}", path.display())),
        );
        seen.push(segments[0].to_owned());
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let mut listed: Vec<_> = STEPS.iter().map(|step| step.0).chain(OUTER.iter().copied()).collect();
    listed.sort_unstable();
    seen.sort_unstable();
    seen.dedup();
    assert_eq!(seen, listed, "every module has its rule");
}

#[test]
fn the_map_has_a_row_for_each_folder() {
    let map = read("docs/architecture.md");
    let (map, _) = map.split_once("## The way of a book").unwrap();
    let mut rows: Vec<_> = map.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let mut folders: Vec<_> = STEPS.iter().map(|step| step.0).chain(OUTER.iter().copied()).collect();
    folders.retain(|folder| !["lib", "main"].contains(folder));
    rows.sort_unstable();
    folders.sort_unstable();
    assert_eq!(rows, folders);
}

#[test]
fn the_rules_catch_each_way_out_of_the_kernel() {
    let libraries = libraries();
    let faults = |text: &str| File { module: "kernel", depth: 2, libraries: &libraries }.faults(text.parse().unwrap());
    for text in [
        "use crate::syntax::tree;",
        "use crate::{kernel::Term, source::Span};",
        "use crate::*;",
        "use crate as root;",
        "use super::super::facts;",
        "fn f() { vec![crate::eval::MAX_STEPS]; }",
        "use std::{mem, fs};",
        "use std::path::Path;",
        "fn f() { ::std::env::var(\"X\"); }",
        "use serde_json::Value;",
        "fn f() { println!(); }",
        "fn f() { unsafe {} }",
        "static mut COUNT: u32 = 0;",
        "static NAMES: [OnceLock<u32>; 2] = f();",
        "thread_local! {}",
        "#[path = \"../copy_out.rs\"] mod copy_out;",
    ] {
        assert_eq!(faults(text).len(), 1, "{text}");
    }
    let allowed = "use super::term::*; use std::{mem, rc::Rc}; /* unsafe */ static A: &'static str = \"std::fs\";
                   #[cfg(test)] mod tests { use std::fs; }";
    assert_eq!(faults(allowed), [""; 0]);
}
