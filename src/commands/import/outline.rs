//! The table of contents. It keeps the order of checking, and nests the files that follow each other in one list or
//! one folder.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::sections::Section;
use super::{prose, titles};

/// A file of the development, as chapters.
pub(super) struct Source {
    pub path: PathBuf,
    /// The `.cfg` file, named in the imported one, through which it came.
    pub list: Option<PathBuf>,
    pub sections: Vec<Section>,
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

/// The numbered chapters of SUMMARY.md. `names` has the file of each section, in order.
pub(super) fn summary(sources: &[Source], names: &[String]) -> String {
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
    let mut summary = String::new();
    write_level(&mut summary, &placed, 0, "", &mut names.iter());
    summary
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
/// joined with it. A group has no page of its own.
fn write_level<'n>(
    summary: &mut String,
    files: &[Placed],
    depth: usize,
    indent: &str,
    names: &mut impl Iterator<Item = &'n String>,
) {
    for run in files.chunk_by(|one, next| one.groups.get(depth).is_some_and(|it| Some(it) == next.groups.get(depth))) {
        if let [only] = run {
            for (section, name) in only.source.sections.iter().zip(&mut *names) {
                let nesting = if section.nested { "  " } else { "" };
                *summary += &format!("{indent}{nesting}- [{}]({name})\n", prose::literal(&section.title));
            }
            continue;
        }
        let is_shared = |at: &usize| run.iter().all(|file| file.groups.get(*at) == Some(&run[0].groups[*at]));
        let shared = (depth..run[0].groups.len()).take_while(is_shared).count();
        *summary += &format!("{indent}- [{}]()\n", prose::literal(&run[0].groups[depth..][..shared].join(" / ")));
        write_level(summary, run, depth + shared, &format!("{indent}  "), names);
    }
}
