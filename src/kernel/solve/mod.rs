//! Meta-variables and what is known of them: the store, normalisation under it, and unification.

mod invert;
mod pattern;
mod prune;
mod schema;
mod store;
mod strengthen;
mod unify;
mod unify_flexible;
mod view;
mod walk;

pub use pattern::Inverse;
pub use prune::{Pruning, Restriction, Tail};
pub use store::{Mode, Role, Store};
pub use strengthen::{Reach, for_each_nesting};
pub use unify::{Clash, Equation, Postponed};
pub use walk::Walk;
