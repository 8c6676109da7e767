//! The file system, as a source of texts and a place for them.

use std::fs;
use std::io::{self, Read, Write};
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

/// The file has its old content or its new one at every moment, and keeps its permissions.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(bytes)?;
    if let Ok(old) = path.metadata() {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_data()?;
    file.persist(path)?;
    Ok(())
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        let metadata = fs::metadata(path).map_err(Unreadable::Io)?;
        // Opening a named pipe would wait for a writer.
        if !metadata.is_file() {
            return Err(Unreadable::Io(io::Error::other("it is not a regular file")));
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(MAX_FILE_BYTES) as usize + 1);
        let file = fs::File::open(path).map_err(Unreadable::Io)?;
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
