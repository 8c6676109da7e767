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
pub use matching::Need;
pub use order::{Edge, EdgeId, Measure, Node, Order, Position, Relation};
pub use positivity::{Violation, check_positivity};
pub use size::{Size, Sizes};
pub use split::Target;
pub use termination::{Termination, check_termination};

use super::solve::Store;
use super::term::{Few, MetaId, Type};

/// The searches that need no trust. Bad advice can cost a proof its acceptance, and nothing more.
pub trait Advice: Sync {
    /// The splits that might decide the store's postponed equations between a pattern and a goal, best first.
    fn splits(&self, store: &Store<'_>) -> Few<Need>;

    /// Whether to look for a proof that the variable has no value.
    fn may_be_empty(&self, store: &Store<'_>, id: MetaId) -> bool;

    /// Ways to keep fields of `entry` that may make it an instance of `wanted`.
    fn fields(&self, entry: Type<'_>, wanted: Type<'_>) -> Vec<Vec<bool>>;

    /// A measure under which each edge may have at least this order, and some edge may decrease.
    fn measure(&self, edges: &[&Edge], least: Order) -> Option<Measure>;
}
