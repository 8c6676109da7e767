//! A problem with its source lines, in rustc's layout.

use std::ops::Range;
use std::path::{Component, Path};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::layout::lay_out;
use crate::diagnostic::{Problem, Severity};
use crate::source::{File, FileId, Sources, Span};

/// A span of more lines than this is marked on its first line alone.
const MAX_MARKED_LINES: usize = 6;
/// Places further apart than this get a snippet each, and a longer line is not shown.
const MAX_SNIPPET_BYTES: usize = 20_000;
/// The columns before a note, besides those of a line number.
const NOTE_MARGIN: usize = " = note: ".len();

#[derive(Clone, Copy, Debug)]
pub(crate) enum Style<'a> {
    Plain,
    /// With the number of columns, if that is known.
    Terminal {
        is_coloured: bool,
        width: Option<usize>,
    },
    /// Plain, and the same wherever the book with this root lies.
    Page(&'a Path),
}

struct Mark<'a> {
    file: FileId,
    bytes: Range<usize>,
    /// The whole lines around `bytes`.
    lines: Range<usize>,
    kind: AnnotationKind,
    label: Option<&'a str>,
}

pub(crate) fn describe(sources: &Sources, problem: &Problem, style: Style) -> String {
    let level = if problem.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(&problem.message).id(problem.code.name()));

    let mut marks = vec![mark(sources, problem.span, AnnotationKind::Primary, problem.label.as_deref())];
    marks
        .extend(problem.related.iter().map(|(span, label)| mark(sources, *span, AnnotationKind::Context, Some(label))));
    let last_line = marks.iter().map(|mark| sources.file(mark.file).line(mark.lines.end).0).max().unwrap_or(0);
    while !marks.is_empty() {
        let first = marks.remove(0);
        let file = sources.file(first.file);
        let path = shown_path(file, style);
        let mut lines = first.lines.clone();
        if lines.len() > MAX_SNIPPET_BYTES || file.text().is_empty() {
            let (line, column) = file.line_and_column(first.bytes.start);
            group = group.element(Origin::path(path).line(line).char_column(column));
            continue;
        }
        let near = marks.extract_if(.., |mark| {
            let joined = lines.start.min(mark.lines.start)..lines.end.max(mark.lines.end);
            let near = mark.file == first.file && joined.len() <= MAX_SNIPPET_BYTES;
            if near {
                lines = joined;
            }
            near
        });
        let near: Vec<Mark> = near.collect();
        let annotations = std::iter::once(first)
            .chain(near)
            .map(|mark| mark.kind.span(mark.bytes.start - lines.start..mark.bytes.end - lines.start).label(mark.label));
        let snippet = Snippet::source(&file.text()[lines.clone()]).line_start(file.line(lines.start).0).path(path);
        group = group.element(snippet.annotations(annotations));
    }

    let (is_coloured, width) = match style {
        Style::Terminal { is_coloured, width } => (is_coloured, width),
        Style::Plain | Style::Page(_) => (false, None),
    };
    let room = width.map(|width| width.saturating_sub(last_line.to_string().len() + NOTE_MARGIN));
    let notes = problem.notes.iter().enumerate().map(|(index, note)| {
        let own = problem.marked.iter().filter(|marked| marked.note == index);
        let marked: Vec<_> = own.map(|marked| marked.bytes.start as usize..marked.bytes.end as usize).collect();
        (Level::NOTE, lay_out(note, &marked, room))
    });
    // The first mend is the help, unless it has another.
    let rivals =
        problem.mends.iter().skip(1).filter(|_| problem.help.is_none()).map(|mend| format!("or {}", mend.title));
    let helps = problem.advice().map(str::to_owned).into_iter().chain(rivals);
    let advice = notes.chain(helps.map(|help| (Level::HELP, lay_out(&help, &[], room))));
    group = group.elements(advice.map(|(level, text)| level.message(printable(&text))));
    let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group])
}

fn mark<'a>(sources: &Sources, span: Span, kind: AnnotationKind, label: Option<&'a str>) -> Mark<'a> {
    let place = sources.place(span);
    let file = sources.file(place.file);
    let start = place.bytes.start;
    let end = start + file.text()[place.bytes].trim_end_matches('\n').len();
    let ((first, first_line), (last, last_line)) = (file.line(start), file.line(end));
    let lines = if last - first < MAX_MARKED_LINES { first_line.start..last_line.end } else { first_line };
    Mark { file: place.file, bytes: start..end.min(lines.end), lines, kind, label }
}

fn shown_path(file: &File, style: Style) -> String {
    let Style::Page(root) = style else { return printable(&file.path().to_string_lossy()) };
    let inside = file.path().strip_prefix(root).ok();
    let inside = inside.filter(|path| path.components().all(|part| matches!(part, Component::Normal(_))));
    inside.map(Path::as_os_str).or(file.path().file_name()).unwrap_or_default().to_string_lossy().replace('\\', "/")
}

/// Notes quote the author's text, which must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}
