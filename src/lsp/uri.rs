//! From the protocol's URIs to paths and back.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A text that is in no file, such as an editor's new one, gets a relative path.
pub(super) fn path_of(uri: &Uri) -> PathBuf {
    let decoded = percent_decode_str(uri.as_ref()).decode_utf8_lossy();
    let Some(rest) = decoded.strip_prefix("file:") else { return decoded.replace(['/', '\\', ':'], "-").into() };
    let path = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).filter(|it| it.starts_with('/'));
    let path = path.unwrap_or(rest);
    // As in `/C:/proofs`.
    if cfg!(windows) && path.get(2..3) == Some(":") { path[1..].into() } else { path.into() }
}

pub(super) fn uri_of(path: &Path) -> Uri {
    let path = path.to_string_lossy();
    let path = if cfg!(windows) { path.replace('\\', "/") } else { path.into_owned() };
    let slashes = if path.starts_with("//") {
        ""
    } else if path.starts_with('/') {
        "//"
    } else {
        "///"
    };
    format!("file:{slashes}{}", utf8_percent_encode(&path, ESCAPED)).into()
}
