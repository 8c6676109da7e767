//! The books and developments that a file belongs to, found with no configuration.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;

use super::folder::is_skipped;
use super::{Unit, is_book};
use crate::engine::{Options, is_list};
use crate::source::{Files, Reader};

/// An editor may have opened a home directory, so a search below a folder is bounded.
const MAX_DEPTH: usize = 8;
const MAX_ENTRIES: usize = 20_000;

pub(crate) struct Home {
    pub unit: Unit,
    /// The identities of all that it is read from.
    pub files: BTreeSet<PathBuf>,
    /// False for Markdown, or another tool's `.cfg`, that has nothing to do with us.
    pub is_ours: bool,
}

struct Candidate {
    home: Home,
    /// What it lists, loads or includes whole.
    parts: Vec<PathBuf>,
}

/// What `check` would take the wanted files with, if it were given a folder around them: each unit that reads one and is
/// no part of another. With each file comes what it is if nothing reads it. `roots` are the folders to search.
pub(crate) fn homes(files: &Arc<dyn Files>, wanted: &[(PathBuf, Option<Unit>)], roots: &[PathBuf]) -> Vec<Home> {
    let paths = || wanted.iter().map(|(path, _)| path.as_path()).filter(|path| path.is_absolute());
    let identities: BTreeSet<PathBuf> = wanted.iter().map(|(path, _)| files.identity(path)).collect();
    let above: BTreeSet<&Path> = paths().flat_map(|path| path.ancestors().skip(1)).collect();
    let below: BTreeSet<&Path> = paths().filter_map(|path| root_of(path, roots)).collect();

    // Markdown outside a book includes only what lies near it.
    let is_within = |folder: &Path| below.iter().any(|root| folder.starts_with(root));
    let near = above.iter().flat_map(|folder| {
        units_below(folder, 1)
            .filter(move |unit| is_whole(unit) || matches!(unit, Unit::Markdown(_)) && is_within(folder))
    });
    let far = below.iter().flat_map(|root| units_below(root, MAX_DEPTH)).filter(is_whole);
    let mut units = BTreeMap::new();
    for unit in wanted.iter().filter_map(|(_, unit)| unit.clone()).chain(near).chain(far) {
        units.entry(files.identity(unit.path())).or_insert(unit);
    }

    let mut candidates: Vec<_> = units.into_iter().map(|(own, unit)| (own, Candidate::read(unit, files))).collect();
    candidates.retain(|(_, candidate)| !candidate.home.files.is_disjoint(&identities));
    let is_part = |(own, part): &(PathBuf, Candidate)| {
        candidates.iter().any(|(other, whole)| other != own && whole.takes_in(own) && !part.takes_in(other))
    };
    let are_parts: Vec<bool> = candidates.iter().map(is_part).collect();
    candidates.into_iter().zip(are_parts).filter(|(_, is_part)| !is_part).map(|((_, it), _)| it.home).collect()
}

impl Candidate {
    fn read(unit: Unit, files: &Arc<dyn Files>) -> Self {
        let reader = unit.read(Reader::new(files.clone()), Options::default()).reader;
        let is_source = matches!(unit, Unit::Development(_)) && !is_list(unit.path());
        let is_ours = is_source || reader.sources.files().any(|(_, file)| mentions_beluga(file.text()));
        Candidate { home: Home { unit, files: reader.identities(), is_ours }, parts: reader.parts }
    }

    /// A book answers for a file of which it includes only a piece.
    fn takes_in(&self, file: &PathBuf) -> bool {
        self.parts.contains(file) || matches!(self.home.unit, Unit::Book(_)) && self.home.files.contains(file)
    }
}

/// Generous, so that a misspelt fence is still reported.
pub(crate) fn mentions_beluga(text: &str) -> bool {
    ["beluga", "Beluga", "```bel", ".bel", ".elf"].iter().any(|word| text.contains(word))
}

/// The editor's folder that holds a file, or else its repository, or else its own folder.
fn root_of<'p>(path: &'p Path, roots: &'p [PathBuf]) -> Option<&'p Path> {
    let opened = roots.iter().map(PathBuf::as_path).find(|root| path.starts_with(root));
    opened.or_else(|| path.ancestors().find(|folder| folder.join(".git").exists())).or(path.parent())
}

fn is_whole(unit: &Unit) -> bool {
    matches!(unit, Unit::Book(_)) || is_list(unit.path())
}

/// The folder itself, if it is a book, and what can be checked below it. At a depth of 1 that is only files.
pub(crate) fn units_below(folder: &Path, depth: usize) -> impl Iterator<Item = Unit> + use<> {
    let is_searched = |entry: &walkdir::DirEntry| {
        let is_foreign = || entry.file_name() == "node_modules" || is_skipped(entry.path());
        entry.depth() == 0 || !entry.file_type().is_dir() || !is_foreign()
    };
    let entries = WalkDir::new(folder).max_depth(depth.min(MAX_DEPTH)).into_iter().filter_entry(is_searched);
    entries.take(MAX_ENTRIES).flatten().filter_map(move |entry| {
        if entry.depth() > 0 && !entry.file_type().is_dir() {
            return Unit::of_file(entry.path());
        }
        (entry.depth() < depth && is_book(entry.path())).then(|| Unit::Book(entry.into_path()))
    })
}
