//! Tests that need the crate's private items.

mod engine;
mod kernel;
