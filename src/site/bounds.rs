//! A site and its book keep out of each other's files.

use std::path::{Component, Path, PathBuf};

use mdbook_preprocessor::book::Book;
use mdbook_preprocessor::config::Config;

use super::{EMPTYING, Refusal, folder_of};
use crate::host::Disk;
use crate::source::Files;

/// Whether `path`, taken from a folder, leads out of it.
pub(crate) fn leaves_folder(path: &Path) -> bool {
    let depth = path.components().try_fold(0_usize, |depth, component| match component {
        Component::Normal(_) => Some(depth + 1),
        Component::CurDir => Some(depth),
        Component::ParentDir => depth.checked_sub(1),
        Component::RootDir | Component::Prefix(_) => None,
    });
    depth.is_none()
}

/// Refuses if `back_end` would empty a folder that holds a part of the book, or a repository. `read` are the files
/// that checking the book has read.
pub(crate) fn spare_book<'p>(
    root: &Path,
    config: &Config,
    back_end: &str,
    read: impl IntoIterator<Item = &'p Path>,
) -> Result<(), Refusal> {
    let folder = folder_of(root, config, back_end);
    if !EMPTYING.contains(&back_end) || !folder.is_dir() {
        return Ok(());
    }
    let emptied = Disk.identity(&folder);
    let source = root.join(&config.book.src);
    let html = config.html_config().unwrap_or_default();
    let assets = html.additional_css.iter().chain(&html.additional_js).map(|asset| root.join(asset));
    let settled = [source.join("SUMMARY.md"), root.join("book.toml"), html.theme_dir(root)];
    let mut parts = settled.into_iter().chain(assets).chain(read.into_iter().map(Path::to_owned));
    // A part is lost with the file that it leads to, and with a link on the way there.
    let is_lost = |part: &PathBuf| {
        let is_lost_link = |link: &Path| link.is_symlink() && link.parent().is_some_and(|it| is_in(it, &emptied));
        part.exists() && (is_in(part, &emptied) || part.ancestors().any(is_lost_link))
    };
    if let Some(part) = parts.find(is_lost) {
        return Err(Refusal::holds(&folder, &part, "is a part of the book"));
    }
    // mdBook copies a repository that lies among the chapters.
    if folder.join(".git").exists() && !source.join(".git").exists() {
        return Err(Refusal::holds(&folder, &folder.join(".git"), "belongs to a repository"));
    }
    Ok(())
}

fn is_in(path: &Path, folder: &Path) -> bool {
    Disk.identity(&Path::new(".").join(path)).starts_with(folder)
}

/// Refuses if `back_end` would write a file outside its folder.
pub(super) fn keep_inside(folder: &Path, config: &Config, back_end: &str, book: &Book) -> Result<(), Refusal> {
    let mut written: Vec<(&str, PathBuf)> =
        book.chapters().filter_map(|chapter| Some(("the chapter", chapter.path.clone()?))).collect();
    if let Some(html) = config.html_config().filter(|_| back_end == "html") {
        let redirects = html.redirect.keys().filter_map(|from| from.trim_start_matches('/').split('#').next());
        written.extend(redirects.map(|from| ("the redirect from", from.into())));
        written.extend(html.additional_css.into_iter().map(|path| ("the `additional-css`", path)));
        written.extend(html.additional_js.into_iter().map(|path| ("the `additional-js`", path)));
        written.extend(html.input_404.map(|path| ("the `input-404`", path.into())));
    }
    match written.iter().filter(|(_, path)| leaves_folder(path)).min() {
        Some((what, path)) => {
            Err(Refusal::new(folder, format!("{what} `{}` would be written outside it", path.display())))
        }
        None => Ok(()),
    }
}
