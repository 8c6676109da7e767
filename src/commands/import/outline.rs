//! The table of contents. It keeps the order of checking, and nests the files that follow each other in one list or
//! one folder.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::sections::Section;
use super::{prose, titles};

const LEVELS_WITH_PAGES: usize = 2;

/// A file of the development, as chapters.
pub(super) struct Source {
    pub path: PathBuf,
    /// The `.cfg` file, named in the imported one, through which it came.
    pub list: Option<PathBuf>,
    pub sections: Vec<Section>,
}

/// A line of the table of contents: a chapter or a group of them.
pub(super) struct Item {
    level: usize,
    title: String,
    file: Option<String>,
}

impl Item {
    /// In a list that starts at level `top`. `unlinked` marks up the title if there is no file.
    fn line(&self, top: usize, unlinked: impl Fn(String) -> String) -> String {
        let title = prose::literal(&self.title);
        let entry = match &self.file {
            Some(file) => format!("[{title}]({file})"),
            None => unlinked(title),
        };
        format!("{}- {entry}\n", "  ".repeat(self.level - top))
    }
}

/// A file, and the titles of the groups around it.
struct Placed<'s> {
    groups: Vec<String>,
    source: &'s Source,
}

/// Qualifies the titles that different chapters share: by the file's name, then by its list, then by a number.
pub(super) fn tell_titles_apart(sources: &mut [Source]) {
    let name = |path: &Path| path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
    let mut namesakes = FxHashMap::<String, Vec<(&Path, Option<&Path>, &mut String)>>::default();
    for Source { path, list, sections } in sources {
        for section in sections {
            namesakes.entry(section.title.clone()).or_default().push((path, list.as_deref(), &mut section.title));
        }
    }
    for (title, chapters) in namesakes {
        let is_shared = |qualifier: &dyn Fn(&Path, Option<&Path>) -> Option<String>| {
            chapters.iter().all(|(path, list, _)| qualifier(path, *list) == qualifier(chapters[0].0, chapters[0].1))
        };
        let file = |path: &Path, _: Option<&Path>| name(path).filter(|name| titles::of_name(name) != title);
        let folder = |path: &Path, _: Option<&Path>| name(path.parent()?);
        let list = |_: &Path, list: Option<&Path>| name(list?);
        let of_file: &dyn Fn(&Path, Option<&Path>) -> _ = if is_shared(&file) { &folder } else { &file };
        let telling: Vec<_> = [of_file, &list].into_iter().filter(|qualifier| !is_shared(qualifier)).collect();
        let mut taken = FxHashMap::<Vec<String>, usize>::default();
        for (path, list, title) in chapters {
            let mut qualifiers: Vec<_> = telling.iter().filter_map(|qualifier| qualifier(path, list)).collect();
            qualifiers.dedup();
            let number = taken.entry(qualifiers.clone()).or_default();
            *number += 1;
            qualifiers.extend((*number > 1).then(|| number.to_string()));
            if !qualifiers.is_empty() {
                *title += &format!(" ({})", qualifiers.join(", "));
            }
        }
    }
}

/// `names` has the file of each section, in order.
pub(super) fn outline(sources: &[Source], names: &[String]) -> Vec<Item> {
    let lists: Vec<_> = sources.iter().filter_map(|source| Some(source.list.as_ref()?.with_extension(""))).collect();
    let above_lists = common_depth(lists.iter().filter_map(|list| list.parent()));
    let mut placed = Vec::new();
    for run in sources.chunk_by(|one, next| one.list == next.list) {
        let list = run[0].list.as_ref().map(|list| groups(&list.with_extension(""), above_lists)).unwrap_or_default();
        let above_files = common_depth(run.iter().filter_map(|source| source.path.parent()));
        for source in run {
            let folders = groups(source.path.parent().unwrap_or(&source.path), above_files);
            placed.push(Placed { groups: [&list[..], &folders].concat(), source });
        }
    }
    let mut items = Vec::new();
    add_level(&mut items, &placed, 0, 0, &mut names.iter());
    items
}

/// Gives a page to each group near the top, which lists what it holds. The others only stand over their chapters,
/// since mdBook's time grows with the square of the pages.
pub(super) fn group_pages(items: &mut [Item]) -> Vec<(String, String)> {
    let is_wanted = |index: &usize| items[*index].file.is_none() && items[*index].level < LEVELS_WITH_PAGES;
    let groups: Vec<_> = (0..items.len()).filter(is_wanted).collect();
    let name = |number: usize| format!("part-{}.md", number + 1);
    for (number, &group) in groups.iter().enumerate() {
        items[group].file = Some(name(number));
    }
    let page = |(number, &group): (usize, &usize)| {
        let Item { level, title, .. } = &items[group];
        let line = |item: &Item| item.line(level + 1, |title| title);
        let list: String = items[group + 1..].iter().take_while(|item| item.level > *level).map(line).collect();
        (name(number), format!("# {}\n\n{list}", prose::literal(title)))
    };
    groups.iter().enumerate().map(page).collect()
}

/// The numbered chapters of SUMMARY.md.
pub(super) fn summary(items: &[Item]) -> String {
    items.iter().map(|item| item.line(0, |title| format!("[{title}]()"))).collect()
}

fn groups(path: &Path, skipped: usize) -> Vec<String> {
    path.iter().skip(skipped).map(|name| titles::of_name(&name.to_string_lossy())).collect()
}

/// How many components all of the paths start with.
fn common_depth<'p>(mut paths: impl Iterator<Item = &'p Path>) -> usize {
    let Some(first) = paths.next() else { return 0 };
    let shared = |path: &Path| first.iter().zip(path).take_while(|(one, other)| one == other).count();
    paths.map(shared).fold(first.iter().count(), usize::min)
}

/// The files share their first `depth` groups. A group of one file is left out, and one that holds only another is
/// joined with it.
fn add_level<'n>(
    items: &mut Vec<Item>,
    files: &[Placed],
    depth: usize,
    level: usize,
    names: &mut impl Iterator<Item = &'n String>,
) {
    for run in files.chunk_by(|one, next| one.groups.get(depth).is_some_and(|it| Some(it) == next.groups.get(depth))) {
        if let [only] = run {
            for (section, name) in only.source.sections.iter().zip(&mut *names) {
                let level = level + usize::from(section.nested);
                items.push(Item { level, title: section.title.clone(), file: Some(name.clone()) });
            }
            continue;
        }
        let is_shared = |at: &usize| run.iter().all(|file| file.groups.get(*at) == Some(&run[0].groups[*at]));
        let shared = (depth..run[0].groups.len()).take_while(is_shared).count();
        items.push(Item { level, title: run[0].groups[depth..][..shared].join(" / "), file: None });
        add_level(items, run, depth + shared, level + 1, names);
    }
}
