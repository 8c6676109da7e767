//! Hands parsed entries to the checker, each under the policy of the blocks that it lies in.

use std::collections::BTreeSet;
use std::sync::Arc;

use bumpalo::Bump;
use typed_arena::Arena;

use super::script::{self, Errand, Passage, Position, Script, Stop};
use crate::diagnostic::{Code, Problem};
use crate::elaborate::{Checker, Claims, Policy, Snapshot};
use crate::facts::{DeclarationId, Detail, Facts};
use crate::literate::{Attributes, Role};
use crate::mending::Mender;
use crate::notation::{Notation, Scope};
use crate::source::Span;
use crate::syntax::fixity::Fixity;
use crate::syntax::tree::{Entry, EntryKind, File, Pragma};
use crate::syntax::{parse, parse_patched};
use crate::workers::{Cancelled, Workers};

pub(super) struct Feed<'s> {
    arenas: &'s Arena<Bump>,
    workers: Workers,
    checker: Checker<'s>,
    policy: Policy,
    position: Position,
    findings: Findings,
    /// In a second pass, which is there only to try mends.
    mender: Option<&'s mut Mender>,
}

/// A feed that has stopped between two entries. The default has not begun.
#[derive(Clone, Default)]
pub(super) struct Paused<'s> {
    pub position: Position,
    checker: Snapshot<'s>,
    findings: Findings,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub problems: Vec<Problem>,
    pub facts: Facts,
    pub(super) notation: Notation,
    /// What each name that was looked up meant at its place, in order.
    pub(super) meanings: Vec<Option<DeclarationId>>,
    /// The entries that reach into a `partial` block, in order.
    pub(super) partial: Vec<Span>,
    /// The offsets at which a block starts between two entries.
    pub(super) breaks: BTreeSet<u32>,
}

/// How far a feed is to go.
#[derive(Clone, Copy)]
pub(super) enum Until {
    /// To the start of a passage, or to a point that [`last_pause`] gave.
    Pause(Position),
    /// Until all that starts at or before this point is checked.
    Past(Position),
}

/// The stops of a passage that are still to come.
struct Cursor<'s> {
    code: &'s script::Code,
    stops: &'s [Stop],
    marked: &'s [(Attributes, Span)],
}

impl Findings {
    /// Spells what was printed as the script does, and tells apart the names that it declares twice.
    pub(super) fn polish(&mut self, script: &Script, detail: Detail) {
        if self.problems.is_empty() && detail == Detail::Verdicts {
            return;
        }
        let spelling = script.spelling();
        self.problems.iter_mut().for_each(|problem| problem.respell(spelling));
        if detail > Detail::Verdicts {
            self.facts.respell(spelling);
            self.facts.tell_namesakes_apart();
        }
    }
}

impl<'s> Feed<'s> {
    pub fn new(from: Paused<'s>, policy: Policy, detail: Detail, arenas: &'s Arena<Bump>, workers: &Workers) -> Self {
        let Paused { position, checker, findings } = from;
        let checker = Checker::new(checker, detail, arenas, workers.clone());
        Feed { arenas, workers: workers.clone(), checker, policy, position, findings, mender: None }
    }

    pub fn mending(self, mender: &'s mut Mender) -> Self {
        Feed { mender: Some(mender), ..self }
    }

    /// Goes on through the passages of a script, while another thread parses ahead.
    pub fn advance(&mut self, passages: &'s [Arc<Passage>], until: Until) {
        let end = match until {
            Until::Pause(Position { passage, offset: 0 }) => passage,
            Until::Pause(position) | Until::Past(position) => position.passage + 1,
        };
        let passages = &passages[self.position.passage..end];
        let workers = self.workers.clone();
        let parser = |arena: &'s Bump| {
            let workers = &workers;
            move |index: usize| workers.go_on().map(|()| (&*passages[index], parse_code(arena, &passages[index].code)))
        };
        let other: &'s mut Bump = self.arenas.alloc(Bump::new());
        let helper = move || {
            // Unlike a shared reference, it can go to another thread.
            let unique = other;
            parser(unique)
        };
        let sizes: Vec<_> = passages.iter().map(|passage| passage.code.text.len()).collect();
        workers.work_ahead(&sizes, parser(self.arenas.alloc(Bump::new())), helper, |parsed| {
            if let Ok((passage, (file, problems))) = parsed {
                self.passage(passage, file, problems, until);
            }
        });
    }

    pub fn pause(self) -> Result<Paused<'s>, Cancelled> {
        let paused = Paused { position: self.position, checker: self.checker.pause(), findings: self.findings };
        self.workers.go_on().map(|()| paused)
    }

    pub fn finish(mut self) -> Result<Findings, Cancelled> {
        let (problems, facts) = self.checker.finish();
        self.findings.problems.extend(problems);
        self.workers.go_on().map(|()| Findings { facts, ..self.findings })
    }

    fn passage(&mut self, passage: &'s Passage, file: File<'s>, problems: Vec<Problem>, until: Until) {
        let Position { passage: index, offset: done } = self.position;
        if done == 0 {
            self.checker.begin_file(file.pragmas);
        }
        let entries = &file.entries[file.entries.partition_point(|entry| done > 0 && entry.span.end <= done)..];
        let stops = &passage.stops[passage.stops.partition_point(|stop| stop.reached < done)..];
        let mut cursor = Cursor { code: &passage.code, stops, marked: &passage.marked };
        match until {
            Until::Pause(position) if position.passage == index => {
                self.interleave(entries, position.offset, &mut cursor);
                self.position = position;
            }
            Until::Past(position) if position.passage == index => {
                self.findings.problems.extend(problems);
                self.interleave(entries, position.offset + 1, &mut cursor);
                self.visit_before(position.offset + 1, &mut cursor);
            }
            _ => {
                self.findings.problems.extend(problems);
                self.interleave(entries, u32::MAX, &mut cursor);
                self.visit_before(u32::MAX, &mut cursor);
                self.checker.end_file();
                self.position = Position::before(index + 1);
            }
        }
    }

    /// Checks the entries that start before `end`. Each stop is visited after the last entry that ends before it,
    /// also inside a module.
    fn interleave(&mut self, entries: &'s [Entry<'s>], end: u32, cursor: &mut Cursor<'s>) {
        let mut negated = false;
        for (index, entry) in entries.iter().enumerate() {
            if entry.span.start >= end || self.workers.go_on().is_err() {
                return;
            }
            let between = cursor.stops.iter().take_while(|stop| stop.reached <= entry.span.start);
            self.findings.breaks.extend(between.map(|stop| stop.reached));
            match entry.kind {
                // `--not` is about the module as a whole.
                EntryKind::Module { name, entries } if !negated => {
                    self.visit_before(entry.span.start + 1, cursor);
                    self.checker.begin_module(name);
                    self.interleave(entries, u32::MAX, cursor);
                    self.visit_before(entry.span.end, cursor);
                    self.checker.end_module(name, entry.span);
                }
                _ => {
                    self.visit_before(entry.span.end, cursor);
                    let policy = self.policy_at(entry.span, cursor);
                    self.check(&entries[index..], cursor.code, policy);
                }
            }
            if !matches!(entry.kind, EntryKind::Documentation(_)) {
                negated = matches!(entry.kind, EntryKind::Pragma(Pragma::Not));
            }
        }
    }

    /// Checks the first of some entries.
    fn check(&mut self, entries: &[Entry<'s>], code: &script::Code, policy: Policy) {
        if let Some(mender) = &mut self.mender {
            mender.visit(&mut self.checker, entries, (&code.text, code.span.start), policy);
        }
        self.checker.check(&entries[0], &entries[1..], policy);
        if self.mender.is_some() {
            self.checker.skip_bodies();
        }
    }

    fn policy_at(&mut self, entry: Span, cursor: &Cursor) -> Policy {
        let first = cursor.marked.partition_point(|(_, block)| block.end <= entry.start);
        let blocks = cursor.marked[first..].iter().take_while(|(_, block)| block.start < entry.end);
        if blocks.clone().any(|(attributes, _)| attributes.partial) {
            self.findings.partial.push(entry);
        }
        blocks.fold(self.policy, |policy, (attributes, _)| adjusted(policy, *attributes))
    }

    fn visit_before(&mut self, offset: u32, cursor: &mut Cursor<'s>) {
        while let Some((stop, rest)) = cursor.stops.split_first().filter(|(stop, _)| stop.reached < offset) {
            cursor.stops = rest;
            match &stop.errand {
                Errand::Pass => {}
                Errand::Aside(attributes, code) => self.aside(*attributes, code),
                Errand::LookUp(names) => {
                    self.findings.meanings.extend(names.iter().map(|name| self.checker.lookup(name)))
                }
                Errand::Notation(code) => {
                    self.findings.notation.read(&code.text, code.span, &self.checker, &mut self.findings.problems);
                }
            }
        }
    }

    fn aside(&mut self, attributes: Attributes, code: &'s script::Code) {
        let (file, problems) = parse_code(self.arenas.alloc(Bump::new()), code);
        self.findings.problems.extend(problems);
        self.checker.begin_scratch(file.pragmas);
        for index in 0..file.entries.len() {
            self.check(&file.entries[index..], code, adjusted(self.policy, attributes));
        }
        let is_shown = attributes.role == Role::Scratch && !attributes.hidden;
        self.checker.end_scratch(if is_shown { Claims::Stand } else { Claims::Dropped });
    }
}

impl Scope for Checker<'_> {
    fn lookup(&self, name: &str) -> Option<DeclarationId> {
        self.lookup(name)
    }

    fn fixity(&self, id: DeclarationId) -> Option<Fixity> {
        self.fixity(id)
    }

    fn facts(&self) -> &Facts {
        self.facts_so_far()
    }
}

/// The last offset before `limit` at which the checking of a passage can pause, whatever text comes from `limit` on:
/// the end of a declaration outside all modules, with no syntax error up to there. Else 0.
pub(super) fn last_pause(passage: &Passage, limit: u32) -> u32 {
    if limit <= passage.code.span.start {
        return 0;
    }
    let arena = Bump::new();
    let (file, problems) = parse_code(&arena, &passage.code);
    let limit = problems.iter().map(|problem| problem.span.start).fold(limit, u32::min);
    let is_parsed = |entry: &&Entry| !matches!(entry.kind, EntryKind::Broken(_));
    // A pragma may be waiting for the entry after it.
    let is_declaration = |entry: &&Entry| !matches!(entry.kind, EntryKind::Pragma(_) | EntryKind::Documentation(_));
    let ends = file.entries.iter().take_while(is_parsed).filter(is_declaration).map(|entry| entry.span.end);
    ends.take_while(|&end| end < limit).last().unwrap_or(0)
}

pub(super) fn parse_code<'s>(arena: &'s Bump, code: &'s script::Code) -> (File<'s>, Vec<Problem>) {
    let parse = if code.is_patched { parse_patched } else { parse };
    parse(arena, &code.text, code.span.start)
}

/// A `fail` block shows an error, so `allow` does not reach into it.
fn adjusted(mut policy: Policy, attributes: Attributes) -> Policy {
    policy.strict &= !attributes.partial;
    policy.show_values |= attributes.eval;
    policy.note_fingerprints |= attributes.task.is_some();
    if let Role::Fail(code) = attributes.role {
        policy.strict |= code == Some(Code::Trust);
        policy.allow_coverage = false;
        policy.allow_termination = false;
    }
    policy
}
