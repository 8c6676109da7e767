//! The folders that mdBook builds in, and what may be lost there.
//!
//! mdBook's own back ends empty their folder. Here they write beside what is there, and the new site then takes the
//! place of the earlier one, file by file.

mod bounds;
mod earlier;
mod replace;

use std::fmt;
use std::path::{Path, PathBuf};

use mdbook_preprocessor::config::Config;

pub(crate) use bounds::{leaves_folder, spare_book};
pub(crate) use earlier::Survey;
pub(crate) use replace::Replacing;

use crate::host::Disk;
use crate::source::Files;

/// The back ends that empty their folder. Any other is a program that decides for itself.
const EMPTYING: [&str; 2] = ["html", "markdown"];

/// Building in `folder` would lose a file, or write one where it does not belong.
#[derive(Debug)]
pub(crate) struct Refusal {
    folder: PathBuf,
    reason: String,
}

impl Refusal {
    fn new(folder: &Path, reason: impl fmt::Display) -> Self {
        Refusal { folder: folder.to_owned(), reason: reason.to_string() }
    }

    /// `what` completes "it holds `file`, which …".
    fn holds(folder: &Path, file: &Path, what: &str) -> Self {
        Refusal::new(folder, format!("it holds `{}`, which {what}, and would be emptied", shown(file)))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot build in `{}`: {}", shown(&self.folder), self.reason)
    }
}

impl std::error::Error for Refusal {}

/// The names of a book's back ends, in the order in which they run.
pub(crate) fn back_ends(config: &Config) -> Vec<String> {
    let named: Vec<String> = config.outputs::<toml::Value>().unwrap_or_default().into_keys().collect();
    if named.is_empty() { vec!["html".to_owned()] } else { named }
}

/// Where a back end writes.
pub(crate) fn folder_of(root: &Path, config: &Config, back_end: &str) -> PathBuf {
    let folder = root.join(&config.build.build_dir);
    if back_ends(config).len() > 1 { folder.join(back_end) } else { folder }
}

/// A path for a message.
pub(crate) fn shown(path: &Path) -> String {
    let tidy = Disk.tidy(path);
    if tidy.as_os_str().is_empty() { ".".to_owned() } else { tidy.display().to_string() }
}
