//! Checks the Beluga code of an mdBook and renders it with its types.

mod diagnostic;
mod elaborate;
mod facts;
mod source;
mod syntax;
