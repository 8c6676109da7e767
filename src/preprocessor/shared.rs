//! The style sheet and the script as files of the book, for a book that asks for that by listing them.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path};

use mdbook_preprocessor::config::Config;
use mdbook_preprocessor::errors::{Error, Result};

use crate::host::write_whole;
use crate::render::Asset;

/// Those that mdBook will add to every page.
pub(super) fn listed(config: &Config) -> Vec<Asset> {
    let Some(html) = config.html_config() else { return Vec::new() };
    let is_listed = |asset: &Asset| {
        let paths = if *asset == Asset::Style { &html.additional_css } else { &html.additional_js };
        let name = Path::new(asset.file_name());
        paths.iter().any(|path| path.components().filter(|part| *part != Component::CurDir).eq(name.components()))
    };
    Asset::ALL.into_iter().filter(is_listed).collect()
}

/// Makes each file that of this version. One that is current is not touched, or `mdbook serve` would build for ever.
pub(super) fn refresh(root: &Path, assets: &[Asset]) -> Result<()> {
    assets.iter().try_for_each(|asset| refresh_file(&root.join(asset.file_name()), &asset.file_text()))
}

/// `text` starts with [`Asset::FILE_HEADER`].
pub(super) fn refresh_file(path: &Path, text: &str) -> Result<()> {
    write(path, text).map_err(|error| Error::new(error).context(format!("cannot write `{}`", path.display())))
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).replace("\r\n", "\n"));
    let is_ours = match &old {
        Ok(old) if old == text => return Ok(()),
        Ok(old) => old.is_empty() || old.starts_with(Asset::FILE_HEADER),
        Err(error) => error.kind() == ErrorKind::NotFound,
    };
    if !is_ours || path.is_symlink() {
        return Err(io::Error::other("it exists and mdbook-beluga did not write it; give your own file another name"));
    }
    write_whole(path, text.as_bytes())
}
