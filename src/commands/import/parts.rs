//! Cuts a chapter that would make too large a page.

use std::ops::Range;

use super::sections::Section;
use super::{prose, titles};

/// A word of real proofs costs a page about 45 bytes, in markup and pop-ups. This many keep it under 400 kB even at 75.
const MOST_WORDS: usize = 4500;
const FEWEST_WORDS: usize = MOST_WORDS / 8;

/// A place in a chapter's Markdown where another chapter may start.
pub(super) struct Cut {
    pub at: usize,
    pub mark: Mark,
    pub title: Option<String>,
}

/// How clearly the author has marked a section there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Nothing,
    Comment,
    CommentApart,
    /// These two have become headings.
    Banner,
    HeavyBanner,
}

/// The later parts stand under the first, or beside it if that is nested itself. Each has `preamble` after its heading.
pub(super) fn divide(section: Section, preamble: &str) -> Vec<Section> {
    let Section { markdown, cuts, .. } = &section;
    let mut places = vec![0];
    places.extend(cuts.iter().map(|cut| cut.at).chain([markdown.len()]));
    let mut words_before = vec![0];
    for pair in places.windows(2) {
        words_before.push(words_before[words_before.len() - 1] + words(&markdown[pair[0]..pair[1]]));
    }
    let mut chosen = Vec::new();
    choose(cuts, &words_before, 0..places.len() - 1, &mut chosen);

    let ends = chosen.iter().map(|place| places[*place]).chain([markdown.len()]);
    let starts = [None].into_iter().chain(chosen.iter().map(|place| Some(&cuts[place - 1])));
    let part = |(number, (cut, end)): (usize, (Option<&Cut>, usize))| {
        let content = markdown[cut.map_or(0, |cut| cut.at)..end].trim_matches('\n');
        let Some(cut) = cut else { return section.part(section.title.clone(), section.nested, format!("{content}\n")) };
        let heading = cut.title.clone().unwrap_or_else(|| format!("{}, part {number}", section.title));
        let content = if cut.mark >= Mark::Banner { content.split_once("\n\n").map_or("", |it| it.1) } else { content };
        let markdown = format!("# {}\n\n{preamble}{content}\n", prose::literal(&heading));
        section.part(titles::unnumbered(&heading).to_owned(), true, markdown)
    };
    (1..).zip(starts.zip(ends)).map(part).collect()
}

fn words(markdown: &str) -> usize {
    let parts = markdown.split(|character: char| character.is_whitespace() || "()[]{},.:;\\".contains(character));
    parts.filter(|part| !part.is_empty()).count()
}

/// Halves the stretch between two places at its clearest mark, until all parts are small or cannot be cut. Place 0 is
/// the start of the chapter, and each cut is the next.
fn choose(cuts: &[Cut], words_before: &[usize], stretch: Range<usize>, chosen: &mut Vec<usize>) {
    let (first, last) = (words_before[stretch.start], words_before[stretch.end]);
    if last - first <= MOST_WORDS {
        return;
    }
    let merit = |&place: &usize| {
        let smaller_side = (words_before[place] - first).min(last - words_before[place]);
        (smaller_side >= FEWEST_WORDS, cuts[place - 1].mark, smaller_side)
    };
    if let Some(place) = (stretch.start + 1..stretch.end).max_by_key(merit) {
        choose(cuts, words_before, stretch.start..place, chosen);
        chosen.push(place);
        choose(cuts, words_before, place..stretch.end, chosen);
    }
}
