//! Source code, with each name, box and proof state marked up.
//!
//! mdBook's time grows with the elements and attributes of a page, so a listing has only those that a reader without
//! JavaScript can use: colours and links. The script adds the rest from two [`Packed`] attributes:
//! - `data-names` has the pop-up of each link, in order;
//! - `data-spans` has three numbers for each box, blank and proof state: how far it starts after the last one, its
//!   length, and twice its pop-up, plus 1 for a state. Offsets count UTF-16 units, as the script does.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::anchors::{self, Anchors};
use super::catalog::Catalog;
use super::lexical::Highlighter;
use super::markup::{Escaped, Packed, class_of};
use super::page::{Detail, Page};
use super::table::Popup;
use crate::facts::{DeclarationId, NameKind, Occurrence, ProofState, Subject};
use crate::source::Span;

/// Writes the code of one page.
pub(super) struct Listings<'h, 'c> {
    highlighter: &'h mut Highlighter<'c>,
    /// The binders that the page shows, by the offset at which each starts.
    binders: FxHashMap<u32, Binder>,
}

struct Binder {
    anchor: String,
    /// A page may show the same code twice, and only the first gets the id.
    is_written: bool,
}

/// What a stretch of code is. Of two marks on the same stretch, the one listed first is the outer.
#[derive(Clone, Copy)]
enum Mark<'c> {
    State(&'c ProofState),
    Box(&'c Occurrence),
    Declared(DeclarationId),
    /// Or a blank.
    Name(&'c Occurrence),
    Lexical(&'static str),
}

/// The numbers of `data-spans`.
struct Stretches<'c> {
    packed: Packed,
    /// The code from the start of the last stretch on.
    rest: &'c str,
    start: u32,
}

impl Stretches<'_> {
    fn push(&mut self, span: Span, popup: Popup, is_state: bool) {
        let units = |text: &str| text.encode_utf16().count();
        let (passed, rest) = self.rest.split_at((span.start - self.start) as usize);
        let stretch = &rest[..(span.end - span.start) as usize];
        self.packed.extend([units(passed), units(stretch), 2 * popup.0 + usize::from(is_state)]);
        (self.rest, self.start) = (rest, span.start);
    }
}

impl<'h, 'c> Listings<'h, 'c> {
    /// `shown` is all the code of the page, since a use may come before its binder.
    pub fn new(catalog: &Catalog, highlighter: &'h mut Highlighter<'c>, shown: impl Iterator<Item = Span>) -> Self {
        let mut anchors = Anchors::default();
        let mut binders = FxHashMap::default();
        for occurrence in shown.flat_map(|code| catalog.occurrences_in(code)) {
            if let Subject::Variable { binder, .. } = occurrence.subject
                && binder.start == occurrence.span.start
            {
                binders.entry(binder.start).or_insert_with(|| {
                    let owner = catalog.declared_before(binder).map(|id| catalog.declaration(id));
                    let owner = owner.map(|owner| anchors::declaration_stem(&owner.modules, &owner.name));
                    let stem = anchors::variable_stem(&owner.unwrap_or_default(), catalog.book.sources.text(binder));
                    Binder { anchor: Escaped(&anchors.claim(stem)).to_string(), is_written: false }
                });
            }
        }
        Listings { highlighter, binders }
    }

    pub fn write(&mut self, page: &mut Page<'c>, code: Span) {
        let source = page.catalog.book.sources.text(code);
        let text = |start: u32, end: u32| &source[(start - code.start) as usize..(end - code.start) as usize];
        page.raw("<pre><code class=\"nohighlight\"");
        let attributes = page.out.len();
        page.raw(">");
        let mut names = Packed::default();
        let mut stretches = Stretches { packed: Packed::default(), rest: source, start: code.start };
        let mut written = code.start;
        for (span, mark) in self.marks(page.catalog, code) {
            if span.start < written {
                continue;
            }
            let spelling = text(span.start, span.end);
            let mut reach_element = |page: &mut Page| {
                page.words(text(written, span.start));
                written = span.end;
            };
            match mark {
                Mark::State(state) => stretches.push(span, page.popups.state(state), true),
                Mark::Box(occurrence) | Mark::Name(occurrence @ Occurrence { subject: Subject::Blank, .. }) => {
                    if occurrence.ty.is_some() || !occurrence.instances.is_empty() {
                        stretches.push(span, page.popups.occurrence(occurrence, spelling), false);
                    }
                }
                Mark::Declared(id) => {
                    reach_element(page);
                    page.declared_name(id, spelling, Detail::Linked);
                    names.push(page.popups.declaration(id).0);
                }
                Mark::Name(occurrence) => {
                    reach_element(page);
                    self.write_name(page, occurrence, spelling);
                    names.push(page.popups.occurrence(occurrence, spelling).0);
                }
                Mark::Lexical(class) => {
                    reach_element(page);
                    page.element("span", class, |page| page.words(spelling));
                }
            }
        }
        page.words(text(written, code.end));
        page.raw("</code></pre>");
        let packed = format!(" data-names=\"{}\" data-spans=\"{}\"", names.as_str(), stretches.packed.as_str());
        page.out.insert_str(attributes, &packed);
    }

    /// The marks that lie in `code`, outer ones before those that they hold.
    fn marks(&mut self, catalog: &Catalog<'c>, code: Span) -> Vec<(Span, Mark<'c>)> {
        let mut marks: Vec<_> = catalog.states_in(code).iter().map(|state| (state.span, Mark::State(state))).collect();
        let (boxes, names): (Vec<&Occurrence>, _) =
            catalog.occurrences_in(code).iter().partition(|occurrence| occurrence.subject == Subject::Box);
        marks.extend(boxes.into_iter().map(|occurrence| (occurrence.span, Mark::Box(occurrence))));
        let declared = catalog.declared_in(code).iter();
        marks.extend(declared.map(|id| (catalog.declaration(*id).name_span, Mark::Declared(*id))));
        marks.extend(names.into_iter().map(|occurrence| (occurrence.span, Mark::Name(occurrence))));
        marks.retain(|(span, _)| code.contains(*span) && span.start < span.end);
        let outer_first = |(span, _): &(Span, Mark)| (span.start, Reverse(span.end));
        marks.sort_by_key(outer_first);

        let source = catalog.book.sources.text(code);
        let names = marks.iter().filter(|(_, mark)| matches!(mark, Mark::Declared(_) | Mark::Name(_)));
        let mut lexical = Vec::new();
        let mut at = code.start;
        for name in names.map(|(span, _)| *span).chain([Span { start: code.end, end: code.end }]) {
            if at < name.start {
                let between = &source[(at - code.start) as usize..(name.start - code.start) as usize];
                let start = name.start - between.trim_start().len() as u32;
                lexical.extend(self.highlighter.tokens(between.trim()).iter().map(|(bytes, class)| {
                    (Span { start: start + bytes.start as u32, end: start + bytes.end as u32 }, Mark::Lexical(class))
                }));
            }
            at = at.max(name.end);
        }
        marks.append(&mut lexical);
        marks.sort_by_key(outer_first);
        marks
    }

    fn write_name(&mut self, page: &mut Page<'c>, occurrence: &'c Occurrence, spelling: &'c str) {
        match occurrence.subject {
            Subject::Declaration(id) => {
                let call = if page.catalog.recursive_call(occurrence.span).is_some() { " b-i" } else { "" };
                page.out.extend(["<a class=\"", class_of(page.catalog.declaration(id).kind), call, "\""]);
                page.href(id);
            }
            Subject::Variable { kind, binder } => {
                match kind {
                    NameKind::MetaVariable | NameKind::ParameterVariable => page.raw("<a"),
                    _ => page.out.extend(["<a class=\"", class_of(kind), "\""]),
                }
                if let Some(known) = self.binders.get_mut(&binder.start) {
                    let is_target = binder.start == occurrence.span.start && !known.is_written;
                    known.is_written |= is_target;
                    page.out.extend([if is_target { " id=\"" } else { " href=\"#" }, &known.anchor, "\""]);
                }
            }
            Subject::Box | Subject::Blank => page.raw("<a"),
        }
        page.end_link(spelling);
    }
}
