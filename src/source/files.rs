//! Where texts come from.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use super::{Unreadable, decode};

/// The engine reads nothing but what this hands it.
pub(crate) trait Files: Send + Sync + fmt::Debug {
    /// The text of a file, decoded, with lines that end in a line feed alone.
    fn read(&self, path: &Path) -> Result<String, Unreadable>;

    fn exists(&self, path: &Path) -> bool;

    /// The same for all paths to one file.
    fn identity(&self, path: &Path) -> PathBuf {
        self.tidy(path)
    }

    fn is_link(&self, _path: &Path) -> bool {
        false
    }

    /// The path without `.`, and without each `folder/..` that changes nothing.
    fn tidy(&self, path: &Path) -> PathBuf {
        let mut tidy = PathBuf::new();
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if tidy.file_name().is_some() && !self.is_link(&tidy) => drop(tidy.pop()),
                _ => tidy.push(component),
            }
        }
        tidy
    }
}

/// Texts in memory, such as an editor's unsaved ones. They hide the files of the same paths beneath them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Buffers {
    /// By identity.
    texts: BTreeMap<PathBuf, Arc<str>>,
    beneath: Option<Arc<dyn Files>>,
}

impl Buffers {
    pub fn over(beneath: Arc<dyn Files>) -> Self {
        Buffers { texts: BTreeMap::new(), beneath: Some(beneath) }
    }

    pub fn insert(&mut self, path: &Path, text: &str) {
        self.texts.insert(self.identity(path), text.into());
    }

    pub fn remove(&mut self, path: &Path) {
        self.texts.remove(&self.identity(path));
    }

    fn get(&self, path: &Path) -> Option<&str> {
        // Finding an identity can cost more than reading the file.
        if self.texts.is_empty() {
            return None;
        }
        self.texts.get(&self.identity(path)).map(|text| &**text)
    }
}

impl Files for Buffers {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        match (self.get(path), &self.beneath) {
            (Some(text), _) => decode(text.as_bytes().to_vec()),
            (None, Some(beneath)) => beneath.read(path),
            (None, None) => Err(Unreadable::Io(io::Error::new(io::ErrorKind::NotFound, "there is no such file"))),
        }
    }

    fn exists(&self, path: &Path) -> bool {
        self.beneath.as_ref().is_some_and(|beneath| beneath.exists(path)) || self.get(path).is_some()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.beneath.as_ref().map_or_else(|| self.tidy(path), |beneath| beneath.identity(path))
    }

    fn is_link(&self, path: &Path) -> bool {
        self.beneath.as_ref().is_some_and(|beneath| beneath.is_link(path))
    }
}
