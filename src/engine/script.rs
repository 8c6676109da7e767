//! All that the checker is asked to do, in order. It holds its own texts, so two scripts can be compared, and a check
//! of one can go on from where it parts from the other.

use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::manuscript::{ItemKind, Manuscript, Run};
use crate::elaborate::Policy;
use crate::literate::{Attributes, Role};
use crate::source::{Change, Sources, Span, Spelling};

#[derive(Clone, Debug, Default)]
pub(crate) struct Script {
    pub(super) policy: Policy,
    pub(super) passages: Vec<Arc<Passage>>,
    /// For each name of each [`Errand::LookUp`] in order, the offset of the prose that asks, and the name.
    pub(super) askers: Vec<(u32, String)>,
}

/// What the checker takes as one file.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Passage {
    pub code: Code,
    /// Those of its blocks that change the policy.
    pub marked: Vec<(Attributes, Span)>,
    pub stops: Vec<Stop>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Code {
    pub span: Span,
    pub text: String,
    /// Whether entries that do not parse are patched and checked.
    pub is_patched: bool,
}

/// Something to do after the last entry that ends before an offset of a passage's code.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stop {
    pub reached: u32,
    pub errand: Errand,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Errand {
    /// Only notes where a block starts.
    Pass,
    /// Checks a block that adds nothing to the signature.
    Aside(Attributes, Code),
    /// Finds what some names mean here.
    LookUp(Vec<String>),
    /// Reads a block of notation.
    Notation(Code),
}

/// A point of a script. The offset 0 is before its passage has begun.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub passage: usize,
    pub offset: u32,
}

impl Position {
    pub fn before(passage: usize) -> Self {
        Position { passage, offset: 0 }
    }
}

impl Code {
    fn new(sources: &Sources, span: Span) -> Self {
        Code { span, text: sources.text(span).to_owned(), is_patched: false }
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[(span.start - self.span.start) as usize..(span.end - self.span.start) as usize]
    }

    fn holds(&self, offset: u32) -> bool {
        (self.span.start..=self.span.end).contains(&offset)
    }

    fn change(&mut self, Change { span, text }: &Change) {
        self.text.replace_range((span.start - self.span.start) as usize..(span.end - self.span.start) as usize, text);
        self.span = self.span.part(0..self.text.len());
    }
}

impl Manuscript {
    pub fn script(&self) -> Script {
        let mut script = Script { policy: self.settings.options.policy(), ..Script::default() };
        script.policy.typesets = self.typesets;
        if self.reader.exhausted() {
            return script;
        }
        let sources = &self.reader.sources;
        script.add_files(sources, &self.files);
        for draft in &self.chapters {
            for run in &draft.runs {
                script.add_run(sources, draft.markdown, run);
            }
        }
        script
    }
}

impl Script {
    /// The same, but what does not parse is patched and checked. Its findings are for readers, and no verdict.
    pub fn patched(mut self) -> Self {
        for passage in self.passages.iter_mut().map(Arc::make_mut) {
            passage.code.is_patched = true;
            for stop in &mut passage.stops {
                if let Errand::Aside(_, code) = &mut stop.errand {
                    code.is_patched = true;
                }
            }
        }
        self
    }

    fn add_files(&mut self, sources: &Sources, files: &[Span]) {
        let passage = |&file| Passage { code: Code::new(sources, file), marked: Vec::new(), stops: Vec::new() };
        self.passages.extend(files.iter().map(passage).map(Arc::new));
    }

    fn add_run(&mut self, sources: &Sources, markdown: Span, run: &Run) {
        let mut passage = Passage { code: Code::new(sources, run.code), marked: Vec::new(), stops: Vec::new() };
        for item in &run.items {
            let mut look_up = |names: &[String]| {
                self.askers.extend(names.iter().map(|name| (markdown.part(item.bytes.clone()).start, name.clone())));
                Errand::LookUp(names.iter().map(|name| name.nfc().collect()).collect())
            };
            let errand = match item.kind {
                ItemKind::Block(attributes, code) => match attributes.role {
                    Role::Scratch | Role::Fail(_) => Errand::Aside(attributes, Code::new(sources, code)),
                    Role::Signature if attributes.partial || attributes.eval || attributes.task.is_some() => {
                        passage.marked.push((attributes, code));
                        Errand::Pass
                    }
                    Role::Notation => Errand::Notation(Code::new(sources, code)),
                    _ => Errand::Pass,
                },
                ItemKind::ReferenceStart(ref name, _) => look_up(std::slice::from_ref(name)),
                ItemKind::Directive(ref request) => look_up(request.names()),
                _ => Errand::Pass,
            };
            passage.stops.push(Stop { reached: item.reached, errand });
        }
        self.passages.push(Arc::new(passage));
        if let Some(ItemKind::Load(files)) = run.items.last().map(|item| &item.kind) {
            self.add_files(sources, files);
        }
    }

    /// All its code, with that of each passage before that of its asides.
    pub(super) fn texts(&self) -> Vec<(Span, &str)> {
        let mut texts = Vec::new();
        for passage in &self.passages {
            let asides = passage.stops.iter().filter_map(|stop| match &stop.errand {
                Errand::Aside(_, code) => Some(code),
                _ => None,
            });
            texts.extend([&passage.code].into_iter().chain(asides).map(|code| (code.span, code.text.as_str())));
        }
        texts
    }

    pub(super) fn end(&self) -> Position {
        Position::before(self.passages.len())
    }

    /// When the code at an offset is checked.
    pub(super) fn position(&self, offset: u32) -> Option<Position> {
        self.passages.iter().enumerate().find_map(|(index, passage)| {
            let is_aside = |stop: &&Stop| matches!(&stop.errand, Errand::Aside(_, code) if code.holds(offset));
            let offset = if passage.code.holds(offset) { offset } else { passage.stops.iter().find(is_aside)?.reached };
            Some(Position { passage: index, offset })
        })
    }

    /// Whether an offset lies in a `fail` block.
    pub(super) fn expects_error_at(&self, offset: u32) -> bool {
        self.passages.iter().flat_map(|passage| &passage.stops).any(|stop| match &stop.errand {
            Errand::Aside(Attributes { role: Role::Fail(_), .. }, code) => {
                (code.span.start..=code.span.end).contains(&offset)
            }
            _ => false,
        })
    }

    /// The size of the passages up to the one that holds an offset, and of that one.
    pub(super) fn bytes_before(&self, offset: u32) -> usize {
        let count = self.position(offset).map_or(0, |position| position.passage + 1);
        self.passages[..count].iter().map(|passage| passage.code.text.len()).sum()
    }

    /// As the first stretch of its code has it.
    pub(super) fn spelling(&self) -> Spelling {
        const SAMPLE_BYTES: usize = 100_000;
        let sample = self.passages.iter().scan(SAMPLE_BYTES, |left, passage| {
            let text = &passage.code.text[..passage.code.text.floor_char_boundary(*left)];
            *left -= text.len();
            Some(text)
        });
        Spelling::of(sample)
    }

    /// The text that holds an offset.
    pub(super) fn code_at(&self, offset: u32) -> Option<&Code> {
        let passage = &self.passages[self.position(offset)?.passage];
        let asides = passage.stops.iter().filter_map(|stop| match &stop.errand {
            Errand::Aside(_, code) => Some(code),
            _ => None,
        });
        asides.chain([&passage.code]).find(|code| code.holds(offset))
    }

    /// With changes to one of its texts. Only the spans up to the end of that text stay distinct.
    pub(super) fn changed(&self, changes: &[Change]) -> Script {
        let mut script = self.clone();
        for change in changes.iter().rev() {
            if let Some(position) = self.position(change.span.start) {
                Arc::make_mut(&mut script.passages[position.passage]).change(change);
            }
        }
        script
    }

    /// Up to here, checking either script does the same.
    pub(super) fn first_difference(&self, other: &Script) -> Position {
        if self.policy != other.policy {
            return Position::default();
        }
        let common = self.passages.iter().zip(&other.passages).take_while(|(own, other)| own == other).count();
        match (self.passages.get(common), other.passages.get(common)) {
            (Some(own), Some(other)) => Position { passage: common, offset: own.first_difference(other) },
            _ => Position::before(common),
        }
    }
}

impl Passage {
    fn change(&mut self, change: &Change) {
        let at = change.span.start;
        if !self.code.holds(at) {
            let aside = self.stops.iter_mut().find_map(|stop| match &mut stop.errand {
                Errand::Aside(_, code) if code.holds(at) => Some(code),
                _ => None,
            });
            return aside.into_iter().for_each(|code| code.change(change));
        }
        self.code.change(change);
        let marks = self.marked.iter_mut().flat_map(|(_, block)| [&mut block.start, &mut block.end]);
        for offset in self.stops.iter_mut().map(|stop| &mut stop.reached).chain(marks).filter(|offset| **offset > at) {
            *offset = offset.saturating_sub(change.span.end) + at + change.text.len() as u32;
        }
    }

    fn first_difference(&self, other: &Passage) -> u32 {
        if self.code.span.start != other.code.span.start {
            return 0;
        }
        let same = self.code.text.bytes().zip(other.code.text.bytes()).take_while(|(own, other)| own == other).count();
        let stops = first_unequal(&self.stops, &other.stops).map(|stop| stop.reached);
        let marks = first_unequal(&self.marked, &other.marked).map(|(_, block)| block.start);
        stops.chain(marks).fold(self.code.span.start + same as u32, u32::min)
    }
}

/// The elements of both lists at the first index where they differ.
fn first_unequal<'a, T: PartialEq>(one: &'a [T], other: &'a [T]) -> impl Iterator<Item = &'a T> {
    let same = one.iter().zip(other).take_while(|(one, other)| one == other).count();
    one.get(same).into_iter().chain(other.get(same))
}
