//! What makes a well-typed program a proof: coverage, termination and well-founded data types.

mod coverage;
mod emptiness;
mod matching;
mod order;
mod positivity;
mod size;
mod size_change;
mod split;
mod termination;

pub use coverage::{Coverage, MAX_MISSING};
pub use order::{Edge, GUARD, Order};
pub use positivity::{Violation, check_positivity};
pub use size::{Size, Sizes};
pub use termination::{Decrease, Termination, check_termination};
