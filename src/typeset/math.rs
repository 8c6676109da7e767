//! A formula, and how tightly it holds together.

use super::Letter;
use crate::facts::DeclarationId;
use crate::facts::shape::{Precedence, Side};
use crate::notation::EntryId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Math {
    Letter(Letter),
    /// A declaration that has no notation, as an upright word or between its operands.
    Name(DeclarationId, String),
    Operator(DeclarationId, String),
    Sign(Sign),
    Row(Vec<Math>),
    /// A template of an entry, with a filling for each hole of its pattern.
    Notation {
        entry: EntryId,
        is_assumed: bool,
        fillings: Vec<Math>,
    },
}

/// The symbols that need no notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Turnstile,
    RenamingTurnstile,
    In,
    Comma,
    /// Of a judgment: `M : T`.
    Colon,
    /// Of an entry in a context: `x:T`.
    TightColon,
    /// After a bound variable.
    Dot,
    Slash,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    OpenAngle,
    CloseAngle,
    /// The empty context or substitution.
    Empty,
    Identity,
}

pub(super) struct Phrase {
    pub math: Math,
    pub level: Level,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    /// Or a list with commas.
    Judgment,
    /// It has an operand at one end, and no precedence.
    Open,
    Operator(Precedence),
    Atom,
}

impl Math {
    pub(super) fn row(parts: impl IntoIterator<Item = Math>) -> Math {
        Math::Row(parts.into_iter().collect())
    }

    pub(super) fn list(items: impl IntoIterator<Item = Math>) -> Math {
        Math::row(items.into_iter().flat_map(|item| [Math::Sign(Sign::Comma), item]).skip(1))
    }

    pub(super) fn between(self, open: Sign, close: Sign) -> Math {
        Math::row([Math::Sign(open), self, Math::Sign(close)])
    }

    pub(super) fn joined(self, sign: Sign, right: Math) -> Math {
        Math::row([self, Math::Sign(sign), right])
    }

    pub(super) fn at(self, level: Level) -> Phrase {
        Phrase { math: self, level }
    }
}

impl Phrase {
    pub fn bracketed_if(self, is_needed: bool) -> Math {
        if is_needed { self.math.between(Sign::Open, Sign::Close) } else { self.math }
    }

    /// As an item of a list, or after a colon.
    pub fn item(self) -> Math {
        let is_loose = self.level == Level::Judgment;
        self.bracketed_if(is_loose)
    }
}

impl Level {
    /// Whether it can stand without brackets on this side of an operator.
    pub fn is_operand_of(self, operator: Precedence, side: Side) -> bool {
        match self {
            Level::Atom => true,
            Level::Operator(own) => own.level > operator.level || own == operator && own.grouping == Some(side),
            Level::Open | Level::Judgment => false,
        }
    }
}
