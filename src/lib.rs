//! Checks the Beluga code of an mdBook and renders it with its types.

mod diagnostic;
mod driver;
mod elaborate;
mod facts;
mod literate;
mod render;
mod source;
mod syntax;
