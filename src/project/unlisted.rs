//! Markdown files with `beluga` blocks that were meant to be in a book, and that no preprocessor is handed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use mdbook_preprocessor::book::{Book, Chapter};
use mdbook_preprocessor::config::Config;
use unicode_normalization::UnicodeNormalization;
use walkdir::WalkDir;

use crate::diagnostic::{Code, Problem};
use crate::engine::has_extension;
use crate::literate::has_beluga_block;
use crate::source::Reader;

/// What mdBook writes for a chapter whose file is missing.
pub(super) fn stub(title: &str) -> String {
    format!("# {}\n", title.replace('<', "&lt;").replace('>', "&gt;"))
}

/// A file below `source` whose path is `location` but for letter case, the form of accents or the kind of slash.
pub(super) fn namesake(source: &Path, location: &Path) -> Option<PathBuf> {
    markdown_files(source).find(|file| is_namesake(file, &source.join(location)))
}

fn is_namesake(one: &Path, other: &Path) -> bool {
    let folded =
        |path: &Path| PathBuf::from(path.to_string_lossy().replace('\\', "/").to_lowercase().nfc().to_string());
    folded(one) == folded(other)
}

fn markdown_files(source: &Path) -> impl Iterator<Item = PathBuf> {
    let is_searched = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        entry.depth() == 0 || !(is_hidden || entry.path().join("CACHEDIR.TAG").exists())
    };
    let entries = WalkDir::new(source).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_searched);
    entries.flatten().map(walkdir::DirEntry::into_path).filter(|path| has_extension(path, "md"))
}

/// Reports them, once the reader has read all the chapters of `book`.
pub(super) fn report(reader: &mut Reader, root: &Path, config: &Config, book: &Book) {
    let source = root.join(&config.book.src);
    let not_found = config.get::<String>("output.html.input-404").ok().flatten();
    let not_found = source.join(not_found.as_deref().unwrap_or("404.md"));
    if has_blocks(reader, &not_found) {
        let message = "mdBook hands this page to no preprocessor, so its `beluga` blocks are not checked";
        let warning = Problem::warning(Code::Book, reader.stand_in(&not_found), message);
        reader.problems.push(warning.help("move them to a chapter"));
    }

    let is_stub = |chapter: &&Chapter| chapter.content.trim_end() == stub(&chapter.name).trim_end();
    let stubs = book.chapters().filter(is_stub).filter_map(|chapter| chapter.source_path.as_ref());
    let stubs: Vec<PathBuf> = stubs.map(|path| source.join(path)).collect();
    let Some(first_stub) = stubs.first() else { return };
    let files = reader.files.clone();
    let read: BTreeSet<PathBuf> = reader.sources.paths().map(|path| files.identity(path)).collect();
    let site = files.identity(&root.join(&config.build.build_dir));
    for file in markdown_files(&source) {
        let identity = files.identity(&file);
        if read.contains(&identity) || identity.starts_with(&site) || !has_blocks(reader, &file) {
            continue;
        }
        let namesake = stubs.iter().find(|stub| is_namesake(stub, &file));
        let stub = namesake.unwrap_or(first_stub);
        let (place, shown) = (reader.stand_in(stub), files.tidy(&file));
        let problem = if namesake.is_some() {
            let message =
                format!("this stub stands in for `{}`, whose `beluga` blocks are not checked", shown.display());
            Problem::error(Code::Book, place, message).help("remove the stub, and spell `SUMMARY.md` as the file is")
        } else {
            let message =
                format!("this chapter is a stub, and the `beluga` blocks of `{}` are in none", shown.display());
            Problem::warning(Code::Book, place, message).help("if that file is the chapter, name it in `SUMMARY.md`")
        };
        reader.problems.push(problem);
    }
}

fn has_blocks(reader: &Reader, file: &Path) -> bool {
    reader.files.read(file).is_ok_and(|text| has_beluga_block(&text))
}
