//! The file system, as a source of texts.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::source::{Files, MAX_FILE_BYTES, Reader, Unreadable, decode};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Disk;

impl Disk {
    pub fn reader() -> Reader {
        Reader::new(Arc::new(Disk))
    }
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        let metadata = std::fs::metadata(path).map_err(Unreadable::Io)?;
        // Opening a named pipe would wait for a writer.
        if !metadata.is_file() {
            return Err(Unreadable::Io(io::Error::other("it is not a regular file")));
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(MAX_FILE_BYTES) as usize + 1);
        let file = std::fs::File::open(path).map_err(Unreadable::Io)?;
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(Unreadable::Io)?;
        decode(bytes)
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }
}
