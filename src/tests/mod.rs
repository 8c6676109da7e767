//! Tests that need the crate's private items.

mod kernel;
