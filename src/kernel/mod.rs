//! The trusted part of the checker: core terms, their typing, coverage, termination and positivity.
//!
//! It knows no other step and does no I/O. `docs/soundness.md` gives its rules and why they hold.

mod admit;
mod signature;
mod solve;
mod term;
mod totality;
mod typing;

pub use admit::{Checked, Claim, DataDefinition, Definition, Uses};
pub use signature::{DataSort, Declaration, Element, Signature, Standing};
pub use solve::{Clash, Equation, Inverse, Mode, Postponed, Pruning, Reach, Restriction, Role, Store, Tail, Walk};
pub use term::*;
pub use totality::{Decrease, GUARD, MAX_MISSING, Order, Size, Violation};
pub use typing::{ErrorKind, Gap, MatchKind, Observer, Site};
