//! After a failure: where the next entry starts, and what the broken one was meant to declare.

use super::{Cause, Expected, Failure, Kind, Parser};
use crate::syntax::tree::{EntryKind, Name};

impl<'s> Parser<'s> {
    /// Reports the failure of the entry that began at the token `start`, and moves past that entry.
    pub(super) fn recover(&mut self, start: usize, mut failure: Failure) -> EntryKind<'s> {
        // With no terminator before it, the name of a Twelf declaration is taken for an argument.
        let swallowed_name = matches!(failure.cause, Cause::Unexpected(Expected::Terminator(_), _))
            && self.begins_twelf(start, failure.at - 1);
        failure.at -= usize::from(swallowed_name);
        let cut_short = failure.at > start && (swallowed_name || self.interrupts(failure.at));
        self.position = match self.kind(start) {
            Kind::Module if self.kind(start + 1) != Kind::Colon => self.module_end(start),
            _ if cut_short => failure.at,
            _ => self.entry_end(start, failure.at),
        };
        self.problems.push(self.explain(start, failure, cut_short));
        EntryKind::Broken(self.slice(&self.declared_names(start)))
    }

    /// Whether a Twelf declaration begins a line at `index`, within the entry that began at `start`.
    fn begins_twelf(&self, start: usize, index: usize) -> bool {
        if self.kind(index) != Kind::Name || self.kind(index + 1) != Kind::Colon || !self.begins_line(index) {
            return false;
        }
        // In a declaration that ends with `;`, it may be a constructor that lacks its bar.
        let decides = |&next: &usize| {
            let kind = self.kind(next);
            kind.declares() || matches!(kind, Kind::Semicolon | Kind::Bar | Kind::Let) || self.is_final_dot(next)
        };
        self.ends_with_dot(start) || (index..self.tokens.len()).find(decides).is_some_and(|end| self.is_final_dot(end))
    }

    fn ends_with_dot(&self, start: usize) -> bool {
        !(self.kind(start).is_keyword() && self.kind(start + 1) != Kind::Colon || self.lists_members(start))
    }

    fn lists_members(&self, start: usize) -> bool {
        let kind = self.kind(start);
        kind.declares_data() || matches!(kind, Kind::Lf | Kind::Bar | Kind::And) || self.spelling(start) == "datatype"
    }

    /// Whether this is a dot, and not that of a λ.
    fn is_final_dot(&self, index: usize) -> bool {
        self.kind(index) == Kind::Dot && (index < 2 || self.kind(index - 2) != Kind::Backslash)
    }

    /// Whether the token at which a rule failed belongs to what follows the entry.
    fn interrupts(&self, index: usize) -> bool {
        let documented = (index..).find(|&next| self.kind(next) != Kind::Documentation).unwrap_or(index);
        self.is_boundary(documented)
            || self.begins_top_level_let(documented)
            || (documented > index && self.kind(documented) == Kind::Name && self.kind(documented + 1) == Kind::Colon)
    }

    /// Whether this token, which is not the first, surely lies outside the entry before it. A keyword that was
    /// mistaken for a name does not.
    fn is_boundary(&self, index: usize) -> bool {
        match self.kind(index) {
            Kind::EndOfText => true,
            Kind::End => self.depth > 0 && self.kind(index + 1) != Kind::Colon,
            Kind::Pragma => self.kind(index - 1) != Kind::Of && self.begins_line(index),
            kind => {
                kind.declares()
                    && self.kind(index - 1) != Kind::And
                    && self.kind(index + 1) == Kind::Name
                    && matches!(self.kind(index + 2), Kind::Colon | Kind::Equals)
            }
        }
    }

    /// Whether this is a `let` with no `in`.
    fn begins_top_level_let(&self, index: usize) -> bool {
        let decides = |kind: &Kind| kind.declares() || matches!(kind, Kind::In | Kind::Let | Kind::Semicolon);
        self.kind(index) == Kind::Let
            && self.kind(index + 1) == Kind::Name
            && self.tokens[index + 1..].iter().map(|token| token.kind).find(decides) != Some(Kind::In)
    }

    /// The index after the entry that began at `start` and failed at `failed`.
    fn entry_end(&self, start: usize, failed: usize) -> usize {
        let dotted = self.ends_with_dot(start);
        let mut in_script = self.tokens[start..failed].iter().any(|token| token.kind == Kind::Proof);
        let mut index = failed;
        loop {
            let kind = self.kind(index);
            if (index > start && self.is_boundary(index)) || (index > failed && kind == Kind::UnclosedComment) {
                return index;
            }
            // An entry of one line, such as a misplaced `--coverage`, may have no terminator at all.
            let own_line = dotted && index > start && self.begins_line(index);
            if own_line && (self.begins_twelf(start, index) || self.begins_top_level_let(index)) {
                return index;
            }
            in_script |= kind == Kind::Proof;
            let ends = kind == Kind::Semicolon || (dotted && self.is_final_dot(index));
            index += 1;
            // A `;` also stands in tuples and scripts, and a stray one anywhere, so what follows must fit too.
            let next_fits = match self.kind(index) {
                Kind::Name => self.kind(index + 1) == Kind::Colon || (!in_script && self.begins_line(index)),
                Kind::Let => self.begins_top_level_let(index),
                next => next.declares() || matches!(next, Kind::Documentation | Kind::Pragma | Kind::HashName),
            };
            if ends && next_fits {
                return index;
            }
        }
    }

    /// The index after the `end` of the module that began at `start`.
    fn module_end(&self, start: usize) -> usize {
        let mut open = 0_usize;
        for (index, token) in self.tokens.iter().enumerate().skip(start) {
            match token.kind {
                Kind::Module => open += 1,
                Kind::End if open == 1 => return index + 1 + usize::from(self.kind(index + 1) == Kind::Semicolon),
                Kind::End => open -= 1,
                _ => {}
            }
        }
        self.tokens.len() - 1
    }

    /// The names that the tokens from `start` to the cursor seem to declare.
    fn declared_names(&self, start: usize) -> Vec<Name<'s>> {
        let lists_members = self.lists_members(start);
        let end = if self.kind(start) == Kind::Module { self.position.min(start + 2) } else { self.position };
        let declared = |index: usize| {
            if index == start {
                return self.spelling(start) != "datatype" && self.kind(start + 1) != Kind::Name;
            }
            let typed = self.kind(index + 1) == Kind::Colon;
            match self.kind(index - 1) {
                Kind::And => true,
                Kind::Let => index == start + 1,
                Kind::Name if index == start + 1 => typed || self.kind(index + 1) == Kind::Equals,
                previous if previous.declares() => true,
                Kind::Bar => lists_members,
                Kind::OpenParen => {
                    lists_members && index > 1 && matches!(self.kind(index - 2), Kind::Bar | Kind::Equals)
                }
                Kind::Comma | Kind::Block => false,
                previous => typed && previous.closer().is_none() && (lists_members || self.ends_with_dot(start)),
            }
        };
        let indices = (start..end).filter(|&index| self.kind(index) == Kind::Name && declared(index));
        indices.map(|index| self.name_at(index)).collect()
    }
}
