//! `{{#include}}`, expanded as mdBook does it, but with a map back to each file.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::helper::{self, Helper};
use super::{bytes_of, is_margin, nearest};
use crate::diagnostic::Code;
use crate::source::{Excerpt, Failure, Reader, Span};

/// The same as mdBook's.
const MAX_DEPTH: usize = 10;

/// A chapter with its includes expanded.
#[derive(Debug)]
pub(crate) struct Expansion {
    pub text: Excerpt,
    /// The includes that are still in the text, in order, and why.
    pub failures: Vec<(Range<usize>, Failure)>,
}

/// Reads each included file once.
#[derive(Debug, Default)]
pub(crate) struct Includer {
    files: BTreeMap<PathBuf, Result<Included, Failure>>,
    /// The includes that are being expanded: a file may include another part of itself.
    open: Vec<(PathBuf, String)>,
}

#[derive(Debug)]
struct Included {
    /// Each with its line feed.
    lines: Vec<Span>,
    /// The line on which each anchor first starts.
    anchors: BTreeMap<String, usize>,
}

impl Includer {
    pub fn expand(&mut self, reader: &mut Reader, chapter: Span) -> Expansion {
        let path = reader.sources.file_of(chapter).path().to_owned();
        let mut expansion = Expansion { text: reader.sources.excerpt_at(chapter), failures: Vec::new() };
        self.open = vec![(reader.files.identity(&path), String::new())];
        let context = Context { chapter_folder: folder_of(&path), folder: Path::new(""), margin: "" };
        self.append(reader, chapter, context, &mut expansion);
        expansion
    }

    fn append(&mut self, reader: &mut Reader, span: Span, context: Context, out: &mut Expansion) {
        let text = reader.sources.text(span).to_owned();
        let mut done = 0;
        for helper in helper::find(&text) {
            let Helper::Call { bytes, name, arguments } = helper else { continue };
            let Some(target) = arguments.split_whitespace().next() else { continue };
            match name {
                "include" if !reader.exhausted() => {
                    context.copy(reader, span.part(done..bytes.start), out);
                    done = bytes.end;
                    if let Err(failure) = self.include(reader, target, context, out) {
                        let start = out.text.len();
                        reader.sources.copy(span.part(bytes), &mut out.text);
                        out.failures.push((start..out.text.len(), failure));
                    }
                }
                // mdBook expands these later, when it no longer knows which file they stood in.
                "playground" | "rustdoc_include" if context.folder.file_name().is_some() => {
                    let path = bytes_of(target, &text);
                    context.copy(reader, span.part(done..path.start), out);
                    done = path.start;
                    reader.sources.insert(&format!("{}/", context.folder.display()), span.part(path), &mut out.text);
                }
                _ => {}
            }
        }
        context.copy(reader, span.part(done..text.len()), out);
    }

    fn include(
        &mut self,
        reader: &mut Reader,
        target: &str,
        context: Context,
        out: &mut Expansion,
    ) -> Result<(), Failure> {
        reader.spend(0)?;
        let (file, selector) = target.split_once(':').unwrap_or((target, ""));
        let relative = context.folder.join(file);
        let path = context.chapter_folder.join(&relative);
        let key = (reader.files.identity(&path), selector.to_owned());
        if self.open.contains(&key) {
            return Err(Failure::new(Code::Book, format!("`{target}` includes itself: the includes form a cycle")));
        }
        if self.open.len() > MAX_DEPTH {
            return Err(Failure::new(Code::Limit, format!("includes are nested deeper than the limit of {MAX_DEPTH}")));
        }
        let included = self.files.entry(key.0.clone()).or_insert_with(|| Included::read(reader, &path));
        let stretches = included.as_ref().map_err(Failure::clone)?.select(reader, file, selector)?;
        if selector.is_empty() {
            reader.parts.push(key.0.clone());
        }

        let written = out.text.as_str();
        let before = written.trim_end_matches(|character| character != '\n' && is_margin(character));
        let margin =
            if before.is_empty() || before.ends_with('\n') { &written[before.len()..] } else { context.margin };
        let margin = margin.to_owned();
        let lines: usize = stretches.iter().map(|span| reader.sources.text(*span).matches('\n').count()).sum();
        reader.spend(written.len() - before.len() + lines * margin.len())?;

        self.open.push(key);
        let context = Context { folder: folder_of(&relative), margin: &margin, ..context };
        for stretch in stretches {
            self.append(reader, stretch, context, out);
        }
        self.open.pop();
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Context<'a> {
    chapter_folder: &'a Path,
    /// That of the including file, from the chapter's.
    folder: &'a Path,
    /// The indentation and quote marks before the include. Repeating them keeps its lines in their list item or quote.
    margin: &'a str,
}

impl Context<'_> {
    fn copy(self, reader: &Reader, span: Span, out: &mut Expansion) {
        let sources = &reader.sources;
        if self.margin.is_empty() {
            return sources.copy(span, &mut out.text);
        }
        let text = sources.text(span);
        for line in text.split_inclusive('\n') {
            let bytes = bytes_of(line, text);
            sources.copy(span.part(bytes.clone()), &mut out.text);
            if line.ends_with('\n') {
                sources.insert(self.margin, span.part(bytes.end..bytes.end), &mut out.text);
            }
        }
    }
}

impl Included {
    fn read(reader: &mut Reader, path: &Path) -> Result<Self, Failure> {
        let whole = reader.open(path)?;
        let text = reader.sources.text(whole);
        let mut included = Included { lines: Vec::new(), anchors: BTreeMap::new() };
        for (number, line) in text.split_inclusive('\n').enumerate() {
            included.lines.push(whole.part(bytes_of(line, text)));
            if let Some(anchor) = marker(line, "ANCHOR:") {
                included.anchors.entry(anchor.to_owned()).or_insert(number);
            }
        }
        Ok(included)
    }

    /// The stretches that a selector names, without the last line feed.
    fn select(&self, reader: &mut Reader, file: &str, selector: &str) -> Result<Vec<Span>, Failure> {
        let mut parts = selector.split(':');
        let first = parts.next().unwrap_or_default();
        let start = first.parse::<usize>().ok().map(|line| line.saturating_sub(1));
        let mut stretches = if start.is_none() && !first.is_empty() {
            self.anchored(reader, file, first)?
        } else {
            let end = parts.next().map_or(start.map(|start| start + 1), |end| end.parse().ok());
            let count = self.lines.len();
            match self.lines.get(start.unwrap_or(0)..end.unwrap_or(count).min(count)) {
                Some([first, .., last]) => vec![first.to(*last)],
                Some([only]) => vec![*only],
                _ if selector.is_empty() => Vec::new(),
                _ => {
                    let message = format!("`{selector}` selects none of the {count} lines of `{file}`");
                    return Err(Failure::new(Code::Book, message));
                }
            }
        };
        reader.spend(stretches.iter().map(|span| reader.sources.text(*span).len()).sum())?;
        if let Some(last) = stretches.last_mut().filter(|last| reader.sources.text(**last).ends_with('\n')) {
            last.end -= 1;
        }
        Ok(stretches)
    }

    fn anchored(&self, reader: &mut Reader, file: &str, anchor: &str) -> Result<Vec<Span>, Failure> {
        let Some(start) = self.anchors.get(anchor) else {
            let mut failure = Failure::new(Code::Book, format!("`{file}` has no anchor `{anchor}`"));
            failure.help = Some(match nearest(anchor, self.anchors.keys().map(String::as_str)) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => format!("mark its lines with `% ANCHOR: {anchor}` and `% ANCHOR_END: {anchor}`"),
            });
            return Err(failure);
        };
        let mut stretches: Vec<Span> = Vec::new();
        let mut skipped = 0;
        for &line in &self.lines[start + 1..] {
            let text = reader.sources.text(line);
            match (marker(text, "ANCHOR_END:"), marker(text, "ANCHOR:"), stretches.last_mut()) {
                (Some(ended), _, _) if ended == anchor => break,
                (None, None, Some(last)) if last.end == line.start => last.end = line.end,
                (None, None, _) => stretches.push(line),
                _ => skipped += text.len(),
            }
        }
        reader.spend(skipped)?;
        Ok(stretches)
    }
}

fn marker<'t>(line: &'t str, keyword: &str) -> Option<&'t str> {
    let rest = line.split_once(keyword)?.1.trim_start();
    let name = rest.split(|character: char| !character.is_alphanumeric() && !"_-".contains(character)).next()?;
    (!name.is_empty()).then_some(name)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
