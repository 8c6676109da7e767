//! Meta-variables and what is known of them: the store, normalisation under it, and unification.

mod invert;
mod schema;
mod store;
mod strengthen;
mod unify;
mod unify_flexible;
mod view;
mod walk;

pub use store::{Mode, Role, Store};
pub use strengthen::for_each_nesting;
pub use unify::{Clash, Equation, Postponed};
pub use walk::Walk;
