//! What there is to check at a path.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::Unit;
use crate::engine::has_extension;
use crate::host::Disk;
use crate::source::Files;

pub(crate) fn units(path: &Path) -> io::Result<Vec<Unit>> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        let units = without_parts(search(path)?);
        if units.is_empty() {
            return Err(io::Error::new(io::ErrorKind::NotFound, "it holds no book and no .md, .bel or .cfg file"));
        }
        return Ok(units);
    }
    if !metadata.is_file() {
        return Err(io::Error::other("it is neither a regular file nor a folder"));
    }
    std::fs::File::open(path)?;
    Ok(vec![match path.parent() {
        Some(root) if path.ends_with("book.toml") => Unit::Book(root.to_owned()),
        _ => Unit::of_file(path).unwrap_or_else(|| Unit::Development(path.to_owned())),
    }])
}

/// mdBook needs no `book.toml`.
pub(crate) fn is_book(folder: &Path) -> bool {
    folder.join("book.toml").is_file() || folder.join("src/SUMMARY.md").is_file()
}

impl Unit {
    /// What a file is by its extension.
    pub fn of_file(path: &Path) -> Option<Unit> {
        let is = |extensions: [&str; 2]| extensions.iter().any(|extension| has_extension(path, extension));
        if is(["md", "markdown"]) {
            Some(Unit::Markdown(path.to_owned()))
        } else {
            is(["bel", "cfg"]).then(|| Unit::Development(path.to_owned()))
        }
    }
}

/// In the order of their names, leaving out what is hidden and the caches of build tools.
fn search(folder: &Path) -> io::Result<Vec<Unit>> {
    let mut units = Vec::new();
    let mut entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) if error.loop_ancestor().is_some() => continue,
            // A broken link matters only if it names something to check, and then checking reports it.
            Err(error) if error.path().is_some_and(|path| path.is_symlink() && !path.exists()) => {
                units.extend(error.path().filter(|path| !is_hidden(path)).and_then(Unit::of_file));
                continue;
            }
            Err(error) => return Err(error.into()),
        };
        let path = entry.path();
        let skipped = entry.depth() > 0 && is_skipped(path);
        if !entry.file_type().is_dir() {
            units.extend(Unit::of_file(path).filter(|_| !skipped));
        } else if skipped {
            entries.skip_current_dir();
        } else if is_book(path) {
            units.push(Unit::Book(path.to_owned()));
            entries.skip_current_dir();
        }
    }
    Ok(units)
}

pub(super) fn is_skipped(path: &Path) -> bool {
    is_hidden(path) || path.join("CACHEDIR.TAG").exists()
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// A file that another unit lists, loads or includes whole is checked there, with what it rests on. Units that name
/// each other all stay, so that their cycle is reported.
fn without_parts(mut units: Vec<Unit>) -> Vec<Unit> {
    if units.len() < 2 {
        return units;
    }
    let parts: BTreeMap<PathBuf, Vec<PathBuf>> =
        units.iter().map(|unit| (Disk.identity(unit.path()), unit.parts())).collect();
    let mut wholes: BTreeMap<&PathBuf, Vec<&PathBuf>> = BTreeMap::new();
    for (whole, parts) in &parts {
        parts.iter().for_each(|part| wholes.entry(part).or_default().push(whole));
    }
    units.retain(|unit| {
        let unit = Disk.identity(unit.path());
        wholes.get(&unit).is_none_or(|wholes| wholes.iter().all(|whole| parts[&unit].contains(whole)))
    });
    units
}
