//! Titles, from the names of files and folders and from comments.

use std::path::Path;

/// A name made of these words alone says nothing of what it holds.
const EMPTY_WORDS: [&str; 16] = [
    "all",
    "bel",
    "beluga",
    "book",
    "build",
    "code",
    "everything",
    "files",
    "index",
    "load",
    "main",
    "run",
    "source",
    "sources",
    "src",
    "test",
];

/// A comment that starts with one of these is about the file's making, not its subject.
const NO_SUBJECT: [&str; 10] =
    ["author", "by ", "copyright", "date", "file", "licen", "note", "this ", "todo", "written"];

/// In characters.
const LONGEST: usize = 100;

/// `2_weak_norm` gives "Weak norm".
pub(super) fn of_name(name: &str) -> String {
    let words: Vec<_> = name.split(['_', '-', ' ']).filter(|word| !word.is_empty()).collect();
    let title = words.join(" ");
    let mut characters = unnumbered(&title).chars();
    characters.next().map_or_else(|| name.to_owned(), |first| first.to_uppercase().chain(characters).collect())
}

/// From the name of the file or, if that says nothing, of the nearest folder whose name does.
pub(super) fn of_path(path: &Path) -> String {
    let stem = of_name(&path.file_stem().unwrap_or_default().to_string_lossy());
    let folders = path.ancestors().skip(1).take(2).filter_map(Path::file_name);
    let mut titles = [stem.clone()].into_iter().chain(folders.map(|name| of_name(&name.to_string_lossy())));
    let is_telling = |title: &String| {
        !title.starts_with('.') && title.split(' ').any(|word| !EMPTY_WORDS.contains(&&word.to_lowercase()[..]))
    };
    titles.find(is_telling).unwrap_or(stem)
}

/// Gives each word the capitals that comments give it, as "CARVe" for the folder `carve`.
pub(super) fn spelt_as_in<'t>(title: &str, texts: impl Iterator<Item = &'t str>) -> String {
    let comments = texts.flat_map(str::lines).filter(|line| line.trim_start().starts_with('%'));
    let words = comments.flat_map(|comment| comment.split(|character: char| !character.is_alphanumeric()));
    let unusual: Vec<_> = words.filter(|word| word.chars().skip(1).any(char::is_uppercase)).collect();
    let spell = |word| unusual.iter().copied().find(|known| known.eq_ignore_ascii_case(word)).unwrap_or(word);
    title.split(' ').map(spell).collect::<Vec<_>>().join(" ")
}

/// Without a leading "2.1", "3a." or "Section 4:", since mdBook numbers the chapters itself.
pub(super) fn unnumbered(title: &str) -> &str {
    let labels = ["Section ", "Sec. ", "Sec ", "Chapter ", "§"];
    let rest = labels.iter().find_map(|label| title.strip_prefix(label)).unwrap_or(title).trim_start();
    let Some((number, words)) = rest.split_once(' ') else { return title };
    let number = number.trim_end_matches(['.', ':', ')']);
    let digits = number.strip_suffix(|last: char| last.is_ascii_lowercase()).unwrap_or(number);
    let is_number = digits.split('.').all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()));
    let words = words.trim_start_matches([' ', ':', '-', '–']);
    if is_number && words.starts_with(char::is_alphabetic) { words } else { title }
}

/// The line that names the subject of a comment: a short phrase, and neither a sentence, a part of one, nor code.
pub(super) fn of_comment<'t>(lines: &[&'t str]) -> Option<&'t str> {
    // A line that ends in a colon leads up to the subject.
    let mut lines = lines.iter().copied().skip_while(|line| line.ends_with(':'));
    let title = lines.next()?;
    let goes_on = lines.next().is_some_and(|next| next.starts_with(char::is_lowercase));
    let is_phrase = title.starts_with(|first: char| first.is_alphanumeric() && !first.is_lowercase())
        && title.chars().count() <= LONGEST
        && !title.ends_with(['.', ',', ';'])
        && !["|-", "⊢", "->", "=", "["].iter().any(|mark| title.contains(mark));
    let has_subject = !NO_SUBJECT.iter().any(|start| title.to_lowercase().starts_with(start));
    (is_phrase && has_subject && !goes_on).then_some(title)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_gives_its_first_telling_name() {
        for (path, title) in [
            ("/a/1_definitions.bel", "Definitions"),
            ("/a/2b_weak-norm.bel", "Weak norm"),
            ("/a/01.bel", "01"),
            ("/my_calculus/src/run_all.cfg", "My calculus"),
            ("/src/all.cfg", "All"),
        ] {
            assert_eq!(of_path(Path::new(path)), title);
        }
    }

    #[test]
    fn only_a_number_before_words_is_dropped() {
        for numbered in ["1. Types", "2.3 Types", "Sec 2.4 : Types", "Section 3a: Types", "4) Types"] {
            assert_eq!(unnumbered(numbered), "Types");
        }
        for other in ["2 + 2", "3-way merge", "Section headings", "Chapter 2"] {
            assert_eq!(unnumbered(other), other);
        }
    }

    #[test]
    fn a_comment_gives_a_title_only_if_it_is_one() {
        assert_eq!(of_comment(&["A larger work:", "Typing rules", "Author: N"]), Some("Typing rules"));
        assert_eq!(of_comment(&["型付け規則"]), Some("型付け規則"));
        let others: [&[&str]; 5] = [
            &["It compiles."],
            &["We show that", "all is well"],
            &["Author: N"],
            &["Eval : tm -> type"],
            &["see above"],
        ];
        assert_eq!(others.map(of_comment), [None; 5]);
    }
}
