//! Blocks, attributes, includes and directives, from pulldown-cmark's events.

mod attributes;

pub(crate) use attributes::{Attributes, Role};
