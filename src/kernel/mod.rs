//! The trusted part of the checker: core terms, their typing, coverage, termination and positivity.
//!
//! It knows no other step and does no I/O. `docs/soundness.md` gives its rules and why they hold.

mod admit;
mod signature;
mod solve;
mod standing;
mod term;
mod totality;
mod typing;

pub use admit::{Checked, Claim, DataDefinition, Definition};
pub use signature::{DataSort, Declaration, Element, Signature};
pub use solve::{
    Clash, Equation, Inverse, Mode, Postponed, Pruning, Reach, Restriction, Role, Store, Tail, Walk, for_each_nesting,
};
pub use standing::{Standing, Uses};
pub use term::*;
pub use totality::{
    Advice, Coverage, Edge, EdgeId, MAX_MISSING, Measure, Need, Node, Order, Position, Relation, Size, Target,
    Termination, Violation,
};
pub use typing::{ErrorKind, Flow, Gap, KeptFields, MatchKind, Observer, Site, Subsumption, only_fields};
