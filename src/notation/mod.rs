//! A book's notation: patterns of Beluga with the LaTeX that stands for them, and the book's macros.
//!
//! A block is read against the names in scope at its place. What it defines holds in the whole book.

pub(crate) mod latex;
mod macros;
mod pattern;
mod resolve;
pub(crate) mod symbols;
mod template;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

pub(crate) use self::macros::Macros;
pub(crate) use self::pattern::{Bindings, Form, Hole};
use self::resolve::Resolver;
pub(crate) use self::template::{Edge, Template};
use crate::diagnostic::{Code, Problem};
use crate::facts::shape::{Precedence, Side};
use crate::facts::{DeclarationId, Facts};
use crate::source::Span;
use crate::syntax::fixity::Fixity;
use crate::syntax::{Subject, parse_subject};

#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    /// In the order of the book.
    pub entries: Vec<Entry>,
    pub macros: Macros,
    /// Whether the book has a pattern, be it a faulty one.
    pub is_given: bool,
    /// The entries for each declaration, the most specific first.
    by_head: FxHashMap<DeclarationId, Vec<EntryId>>,
    /// The entries for elements of schemas, the longest first.
    elements: Vec<EntryId>,
}

/// A place in [`Notation::entries`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EntryId(pub usize);

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// The constant, family or schema that it is for.
    pub head: DeclarationId,
    pub form: Form,
    /// The name of each hole of the pattern; `None` for a `_`.
    pub holes: Vec<Option<String>>,
    pub template: Template,
    /// The template without its context, for a judgment that is assumed in one.
    pub assumed: Option<Template>,
    pub precedence: Option<Precedence>,
    pub pattern_span: Span,
    pub template_span: Span,
}

/// The declarations, as a block's place knows them.
pub(crate) trait Scope {
    fn lookup(&self, name: &str) -> Option<DeclarationId>;
    fn fixity(&self, id: DeclarationId) -> Option<Fixity>;
    fn facts(&self) -> &Facts;
}

impl Notation {
    /// Adds the lines of a block.
    pub fn read(&mut self, text: &str, block: Span, scope: &dyn Scope, problems: &mut Vec<Problem>) {
        let text = latex::without_comments(text);
        for bytes in lines(&text) {
            let (line, span) = (&text[bytes.clone()], block.part(bytes));
            let read =
                if line.starts_with('\\') { self.macros.define(line, span) } else { self.add(line, span, scope) };
            problems.extend(read.err().map(|problem| *problem));
        }
    }

    fn add(&mut self, line: &str, span: Span, scope: &dyn Scope) -> Result<(), Box<Problem>> {
        self.is_given = true;
        let arena = Bump::new();
        let (subject, after_equals) = parse_subject(&arena, line, span.start)?;
        let (left, right) = line.split_at((after_equals - span.start) as usize);
        let pattern_span = span.part(0..left[..left.len() - 1].trim_end().len());
        let span_of = |part: &str| span.part(latex::bytes_of(part, line));
        let (source, precedence) = split_precedence(right).map_err(|written| {
            let problem = Problem::error(Code::Book, span_of(written), "this is no precedence");
            problem.help("write `@` and a number, and perhaps `left` or `right`: `@ 5 right`")
        })?;
        let mut resolver = Resolver::new(&arena, scope);
        let Some((head, form)) = resolver.subject(subject, pattern_span)? else { return Ok(()) };
        if let Some(earlier) = self.entries.iter().find(|entry| entry.head == head && entry.form == form) {
            let problem = Problem::error(Code::Book, pattern_span, "this pattern already has a notation");
            return Err(Box::new(problem.related(earlier.pattern_span, "given here")));
        }
        let (holes, template_span) = (resolver.into_holes(), span_of(source));
        let template = Template::read(source, template_span, &holes)?;
        self.entries.push(Entry {
            head,
            form,
            holes,
            template,
            assumed: None,
            precedence,
            pattern_span,
            template_span,
        });
        Ok(())
    }

    /// Puts in the macros, now that all are known.
    pub fn finish(&mut self, problems: &mut Vec<Problem>) {
        self.entries.retain_mut(|entry| {
            let expanded = entry.template.expand(&self.macros, entry.template_span, &entry.holes);
            entry.assumed = entry.shown_context().and_then(|context| entry.template.after_turnstile(context));
            expanded.map_err(|problem| problems.push(*problem)).is_ok()
        });
        let mut ids: Vec<_> = (0..self.entries.len()).map(EntryId).collect();
        ids.sort_by_key(|id| std::cmp::Reverse(self.entries[id.0].form.size(self.entries[id.0].holes.len())));
        for id in ids {
            match &self.entries[id.0] {
                Entry { form: Form::Element(_), .. } => self.elements.push(id),
                Entry { head, .. } => self.by_head.entry(*head).or_default().push(id),
            }
        }
        self.elements.sort_by_key(|id| std::cmp::Reverse(self.entries[id.0].form.fields()));
    }

    pub fn of(&self, head: DeclarationId) -> impl Iterator<Item = (EntryId, &Entry)> {
        self.by_head.get(&head).into_iter().flatten().map(|id| (*id, &self.entries[id.0]))
    }

    pub fn elements(&self) -> impl Iterator<Item = (EntryId, &Entry)> {
        self.elements.iter().map(|id| (*id, &self.entries[id.0]))
    }
}

impl Entry {
    /// The hole for the context that its head stands in, unless that is `_`.
    pub fn shown_context(&self) -> Option<Hole> {
        self.form.context_hole().filter(|hole| self.holes[hole.0].is_some())
    }

    pub fn template(&self, is_assumed: bool) -> &Template {
        self.assumed.as_ref().filter(|_| is_assumed).unwrap_or(&self.template)
    }
}

/// Hands `visit` each pattern of a block that parses.
pub(crate) fn patterns(text: &str, block: Span, mut visit: impl FnMut(Subject<'_>)) {
    let (text, arena) = (latex::without_comments(text), Bump::new());
    for bytes in lines(&text) {
        if let Ok((subject, _)) = parse_subject(&arena, &text[bytes.clone()], block.part(bytes).start) {
            visit(subject);
        }
    }
}

/// The lines that are not blank. One that is indented further than the line before it continues that line.
fn lines(text: &str) -> Vec<std::ops::Range<usize>> {
    let mut lines: Vec<std::ops::Range<usize>> = Vec::new();
    let mut margin = usize::MAX;
    for line in text.lines() {
        let bytes = latex::bytes_of(line.trim(), text);
        let indentation = line.chars().take_while(|character| character.is_whitespace()).count();
        match lines.last_mut() {
            _ if bytes.is_empty() => margin = usize::MAX,
            Some(last) if indentation > margin => last.end = bytes.end,
            _ => {
                margin = indentation;
                lines.push(bytes);
            }
        }
    }
    lines
}

/// Takes `@ 5 right` off the end of a template. The error is the text that is no precedence.
fn split_precedence(text: &str) -> Result<(&str, Option<Precedence>), &str> {
    let Some((template, written)) = text.rsplit_once('@') else { return Ok((text.trim(), None)) };
    let words: Vec<_> = written.split_whitespace().collect();
    let level = words.first().and_then(|word| word.parse().ok());
    let grouping = match (level, words.get(1..).unwrap_or_default()) {
        (Some(_), [] | ["none"]) => None,
        (Some(_), ["left"]) => Some(Side::Left),
        (Some(_), ["right"]) => Some(Side::Right),
        (None, _) if !matches!(words.first(), Some(&("left" | "right"))) => return Ok((text.trim(), None)),
        _ => return Err(written.trim()),
    };
    Ok((template.trim(), level.map(|level| Precedence { level, grouping })))
}
