//! Writing files without losing any.

use std::fs;
use std::path::{Path, PathBuf};

use super::Stop;
use crate::host::write_whole;

/// The files that a command is about to write below one folder.
pub(super) struct Output {
    folder: PathBuf,
    files: Vec<(PathBuf, String)>,
}

impl Output {
    pub fn new(folder: &Path) -> Self {
        Output { folder: folder.to_owned(), files: Vec::new() }
    }

    pub fn add(&mut self, path: impl AsRef<Path>, text: String) {
        self.files.push((self.folder.join(path), text));
    }

    /// Adds a file that is only a convenience, unless one is there.
    pub fn offer(&mut self, path: &str, text: &str) {
        if self.folder.join(path).symlink_metadata().is_err() {
            self.add(path, text.to_owned());
        }
    }

    /// Writes nothing if any file is in the way that differs and is not `replaceable`. A file that already has its
    /// text is left untouched, so an interrupted command can be run again, and no watcher is woken.
    pub fn write(self, replaceable: impl Fn(&Path) -> bool) -> Result<(), Stop> {
        let mut pending = Vec::new();
        for (path, text) in &self.files {
            let found = path.symlink_metadata().ok();
            if path.is_file() && fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
                continue;
            }
            if found.as_ref().is_some_and(|found| !found.is_file() || !replaceable(path)) {
                let reason = "it exists and this command did not write it; nothing was changed";
                return Err(Stop::cannot("overwrite", path, reason));
            }
            pending.push((path, text));
        }
        for (path, text) in pending {
            write_whole(path, text.as_bytes()).map_err(|error| Stop::cannot("write", path, error))?;
        }
        Ok(())
    }
}

/// The `book.toml` of a new book, with `settings` in our table.
pub(super) fn book_toml(title: &str, settings: &str) -> String {
    format!("[book]\ntitle = {}\n\n[{}]\n{settings}", toml::Value::from(title), crate::project::TABLE)
}
