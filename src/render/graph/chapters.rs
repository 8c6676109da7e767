//! Divides the declarations of a graph that is too large for one picture, along the table of contents.

use crate::facts::DeclarationId;
use crate::render::catalog::Catalog;

/// No more parts than this are drawn side by side.
const MOST_PARTS: usize = 40;

/// A chapter, a chapter with those under it, or a run of such.
pub(super) struct Part<'d> {
    pub title: String,
    pub members: &'d [DeclarationId],
}

/// The finest division that has few enough parts. It has just one only if all of `ids` are in one chapter.
pub(super) fn divide<'d>(catalog: &Catalog, ids: &'d [DeclarationId]) -> Vec<Part<'d>> {
    let chapter = |id: &DeclarationId| catalog.entry(*id).origin.map_or(0, |origin| origin.chapter);
    let titles = |id: &DeclarationId| {
        let above = catalog.plan.parents.get(chapter(id)).copied().unwrap_or_default().iter();
        above.chain([&catalog.book.chapters[chapter(id)].title])
    };
    // The titles down to a depth. Chapters that do not lie deeper are told apart even if they have the same title.
    let at_depth = |depth: usize| -> Vec<Part<'d>> {
        let is_inside = |id| titles(id).count() > depth;
        let together = |one, next| {
            chapter(one) == chapter(next) || is_inside(next) && titles(one).take(depth).eq(titles(next).take(depth))
        };
        let title = |id| titles(id).take(depth).last().cloned().unwrap_or_default();
        let mut parts = Vec::new();
        let mut rest = ids;
        while let Some(first) = rest.first() {
            let (members, later) = rest.split_at(rest.iter().take_while(|id| together(first, *id)).count());
            parts.push(Part { title: title(first), members });
            rest = later;
        }
        parts
    };
    let deepest = ids.iter().map(|id| titles(id).count()).max().unwrap_or(1);
    let mut parts = at_depth(deepest);
    for coarser in (1..deepest).rev().map(at_depth) {
        if parts.len() > MOST_PARTS && coarser.len() > 1 {
            parts = coarser;
        }
    }
    if parts.len() > MOST_PARTS { in_runs(ids, &parts) } else { parts }
}

fn in_runs<'d>(mut ids: &'d [DeclarationId], parts: &[Part]) -> Vec<Part<'d>> {
    let length = parts.len().isqrt().max(parts.len().div_ceil(MOST_PARTS));
    let join = |run: &[Part]| {
        let (members, later) = ids.split_at(run.iter().map(|part| part.members.len()).sum());
        ids = later;
        let title = match run {
            [first, .., last] => format!("{} … {}", first.title, last.title),
            _ => run[0].title.clone(),
        };
        Part { title, members }
    };
    parts.chunks(length).map(join).collect()
}
