//! Tests that need the crate's private items.

mod actions;
mod engine;
mod exercises;
mod kernel;
mod printing;
mod visibility;
