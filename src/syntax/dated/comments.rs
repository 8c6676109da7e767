//! `%infix`, which was a pragma and is now a comment.
//!
//! Old comments stay as they are, unless code fails for want of one.

use rustc_hash::FxHashMap;

use super::Written;
use super::occurrences::Names;
use crate::diagnostic::{Certainty, Mend};
use crate::source::Span;
use crate::syntax::lexer;
use crate::syntax::token::Kind;

/// For each operator, its line and the pragma that would now say the same.
pub(super) struct Fixities<'s>(FxHashMap<&'s str, (Span, String)>);

impl<'s> Fixities<'s> {
    pub fn of(texts: &[(Span, &'s str)]) -> Self {
        let mut fixities = FxHashMap::default();
        for &(whole, text) in texts {
            for (at, _) in text.match_indices('%').filter(|(at, _)| *at == 0 || text[..*at].ends_with('\n')) {
                let line = text[at..].lines().next().unwrap_or_default().trim_end();
                if let Some((operator, pragma)) = pragma(line) {
                    fixities.insert(operator, (whole.part(at..at + line.len()), pragma));
                }
            }
        }
        Fixities(fixities)
    }

    /// For an entry with an error, if such an operator stands in it between two arguments.
    pub fn mend(&self, written: &Written, names: &Names) -> Option<Mend> {
        let tokens = if self.0.is_empty() { Vec::new() } else { lexer::tokens(written.text) };
        tokens.windows(3).find_map(|around| {
            let name = &written.text[around[1].start as usize..around[1].end as usize];
            let (line, pragma) =
                self.0.get(name).filter(|_| names.is_declared(name) && !names.operators.contains(name))?;
            let is_argument = |kind: Kind| matches!(kind, Kind::Name | Kind::HashName | Kind::Blank);
            let follows_argument =
                is_argument(around[0].kind) || matches!(around[0].kind, Kind::CloseParen | Kind::CloseBracket);
            let precedes_argument = is_argument(around[2].kind) || around[2].kind.closer().is_some();
            let title = format!("a line that starts with `%` is a comment; write `{pragma}`");
            (precedes_argument && follows_argument).then(|| Mend::new(Certainty::Certain, title).replace(*line, pragma))
        })
    }
}

/// Twelf writes the operator last, and Beluga first.
fn pragma(line: &str) -> Option<(&str, String)> {
    let is_number = |word: &str| word.parse::<u32>().is_ok();
    let is_associativity = |word: &str| matches!(word, "left" | "right" | "none");
    let words: Vec<&str> = line.strip_prefix('%')?.strip_suffix('.')?.split_whitespace().collect();
    match words[..] {
        ["infix", operator, level, side] | ["infix", side, level, operator]
            if is_number(level) && is_associativity(side) =>
        {
            Some((operator, format!("--infix {operator} {level} {side}.")))
        }
        _ => None,
    }
}
