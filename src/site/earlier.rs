//! Tells the files of an earlier site from an author's.
//!
//! A list of the files that we wrote would make our site differ from mdBook's. So each gets a mark in its time of
//! modification, which any later change takes away. A site without marks, as from mdBook itself, is known by what
//! mdBook writes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use mdbook_preprocessor::book::Book;
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use super::Refusal;

/// The fraction of a second in the time of a marked file. Windows counts in hundreds of nanoseconds.
const MARK_NANOSECONDS: u32 = 271_800;
/// Starts the name of the folder in which a new site is made.
pub(super) const STAGE: &str = ".mdbook-beluga-stage";
const REPOSITORIES: [&str; 5] = [".git", ".hg", ".svn", ".jj", "_darcs"];
/// What file managers leave in a folder that they have shown.
const LITTER: [&str; 2] = [".DS_Store", "Thumbs.db"];
/// What every `html` site has, apart from its chapters and the files with a hash in their name.
const FIXTURES: [&str; 7] = [
    ".nojekyll",
    "404.html",
    "index.html",
    "print.html",
    "toc.html",
    "fonts/OPEN-SANS-LICENSE.txt",
    "fonts/SOURCE-CODE-PRO-LICENSE.txt",
];

/// What a folder holds, each file by its path from there.
#[derive(Debug, Default)]
pub(crate) struct Survey {
    /// The files that a build wrote.
    pub(super) generated: Vec<PathBuf>,
    /// The other files in an earlier site. Those that the new site has too are earlier versions.
    pub(super) doubtful: Vec<PathBuf>,
    /// All that the last build wrote was marked, so any other file came later.
    pub(super) is_marked: bool,
}

impl Survey {
    /// Refuses a folder with a link, with a repository, or with files that lie in no earlier site. The chapters of
    /// `book` are in the folder `source`.
    pub fn of(folder: &Path, source: &Path, book: &Book) -> Result<Self, Refusal> {
        let mut survey = Survey::default();
        let mut sites = HtmlSites::default();
        let mut repository = None;
        for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter(|_| folder.exists()) {
            let entry = entry.map_err(|error| Refusal::new(folder, error))?;
            let path = entry.path();
            let file = path.strip_prefix(folder).unwrap_or(path).to_owned();
            if entry.file_type().is_dir() {
                continue;
            } else if !entry.file_type().is_file() {
                return Err(Refusal::holds(folder, path, "is a link or a special file"));
            } else if file.to_string_lossy().starts_with(STAGE) || LITTER.iter().any(|name| file.ends_with(name)) {
                survey.generated.push(file);
            } else if has_mark(path) {
                survey.is_marked = true;
                survey.generated.push(file);
            } else if let Some(found) = repository_of(&file) {
                // mdBook copies a repository that lies among the chapters.
                if !source.join(found).exists() {
                    return Err(Refusal::holds(folder, &folder.join(found), "belongs to a repository"));
                }
                repository.get_or_insert(folder.join(found));
                survey.doubtful.push(file);
            } else if sites.generated(folder, &file) {
                survey.generated.push(file);
            } else {
                survey.doubtful.push(file);
            }
        }
        if let Some(repository) = repository.filter(|_| survey.is_marked) {
            return Err(Refusal::holds(folder, &repository, "belongs to a repository"));
        }
        match survey.stranger(folder, book) {
            Some(file) => Err(Refusal::holds(folder, &folder.join(file), "is no part of an earlier site")),
            None => Ok(survey),
        }
    }

    /// A doubtful file that lies in no site at all.
    fn stranger(&self, folder: &Path, book: &Book) -> Option<&PathBuf> {
        let has_own_marks = || self.generated.iter().any(|file| is_markdown(file) && has_mark(&folder.join(file)));
        let is_html = |folder: &Path| is_html_site(folder) || has_mark(&folder.join(".nojekyll"));
        let is_beside_html = folder.ends_with("markdown") && is_html(&folder.with_file_name("html"));
        if is_html(folder) {
            return None;
        }
        if is_beside_html || has_own_marks() || self.doubtful.iter().any(|file| is_chapter(folder, file, book)) {
            return self.doubtful.iter().find(|file| !is_markdown(file));
        }
        // A book that had several back ends left a folder for each.
        let had_several = is_html(&folder.join("html"));
        self.doubtful.iter().find(|file| !had_several || file.components().count() == 1)
    }
}

/// Marks a file of a new site. Where that fails, the site is known as one of mdBook's own is.
pub(super) fn mark(path: &Path) -> io::Result<()> {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    let file = File::options().write(true).open(path).or_else(|_| File::open(path))?;
    file.set_modified(UNIX_EPOCH + Duration::new(now.as_secs(), MARK_NANOSECONDS))
}

fn has_mark(path: &Path) -> bool {
    let modified = path.metadata().and_then(|metadata| metadata.modified());
    modified.is_ok_and(|time| time.duration_since(UNIX_EPOCH).is_ok_and(|it| it.subsec_nanos() == MARK_NANOSECONDS))
}

fn repository_of(file: &Path) -> Option<&Path> {
    file.ancestors().filter(|path| REPOSITORIES.iter().any(|name| path.ends_with(name))).last()
}

fn is_markdown(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "md" || extension == "markdown")
}

/// Whether a file is what the `markdown` back end made of a chapter, which may have been edited or renamed since.
fn is_chapter(folder: &Path, file: &Path, book: &Book) -> bool {
    let Some(text) = is_markdown(file).then(|| text_of(&folder.join(file))) else { return false };
    let is_telling = |line: &&str| line.contains(char::is_alphanumeric) && !line.contains("```");
    let lines: BTreeSet<&str> = text.lines().filter(is_telling).collect();
    book.chapters().any(|chapter| {
        let mut own = chapter.content.lines().filter(is_telling);
        if chapter.path.as_deref() == Some(file) {
            own.any(|line| lines.contains(line))
        } else {
            own.next().is_some_and(|title| text.lines().next() == Some(title))
        }
    })
}

fn is_html_site(folder: &Path) -> bool {
    text_of(&folder.join(".nojekyll")).contains("doesn't process mdBook's output")
        || text_of(&folder.join("toc.html")).contains("generated using mdBook")
}

/// Nothing, if the file is not text.
fn text_of(path: &Path) -> String {
    if path.is_file() { fs::read_to_string(path).unwrap_or_default() } else { String::new() }
}

/// For each folder that has been asked about, the table of contents of the `html` site in it.
#[derive(Default)]
struct HtmlSites(BTreeMap<PathBuf, Option<String>>);

impl HtmlSites {
    /// Whether mdBook wrote the file, in a site in `folder` or below it.
    fn generated(&mut self, folder: &Path, file: &Path) -> bool {
        let path = folder.join(file);
        if is_named_by_hash(&path) {
            return true;
        }
        path.ancestors().skip(1).take(file.components().count()).any(|site| {
            let file = path.strip_prefix(site).unwrap_or(file);
            if site.ends_with("markdown") && is_markdown(file) {
                let page = file.with_extension("html");
                return self.contents(&site.with_file_name("html")).is_some_and(|contents| lists(contents, &page));
            }
            self.contents(site).is_some_and(|contents| is_fixture(file) || lists(contents, file) || is_redirect(&path))
        })
    }

    fn contents(&mut self, site: &Path) -> Option<&str> {
        let read = || is_html_site(site).then(|| text_of(&site.join("toc.html")));
        self.0.entry(site.to_owned()).or_insert_with(read).as_deref()
    }
}

fn lists(contents: &str, page: &Path) -> bool {
    contents.contains(&format!("<a href=\"{}\" target=\"_parent\"", slashed(page)))
}

fn slashed(file: &Path) -> String {
    file.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

fn is_fixture(file: &Path) -> bool {
    let name = slashed(file);
    // These two are changed after their hash is taken.
    let is_rewritten = name.starts_with("searcher-") || name.starts_with("fonts/fonts-");
    FIXTURES.contains(&name.as_str()) || (is_rewritten && hash_in_name(file).is_some())
}

fn is_redirect(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "html")
        && text_of(path).contains("// This handles redirects that involve fragments.")
}

/// mdBook names an asset `name-HASH.css`, by the first four bytes of its SHA-256.
fn is_named_by_hash(path: &Path) -> bool {
    hash_in_name(path)
        .is_some_and(|hash| fs::read(path).is_ok_and(|bytes| Sha256::digest(bytes).starts_with(&hash.to_be_bytes())))
}

fn hash_in_name(path: &Path) -> Option<u32> {
    let (_, hash) = path.file_name()?.to_str()?.split_once('.')?.0.rsplit_once('-')?;
    u32::from_str_radix(hash, 16).ok().filter(|_| hash.len() == 8)
}
