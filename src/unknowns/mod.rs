//! Work on the kernel's unknowns that need not be trusted: the kernel checks whatever comes of it.

mod copy_out;
mod guess;
mod patterns;
mod schema;

pub(crate) use copy_out::CopyOut;
pub(crate) use guess::Guess;
pub(crate) use patterns::walk_patterns;
pub(crate) use schema::{LIKELY_RELEVANT, OpenSchemas, context_type, known};
