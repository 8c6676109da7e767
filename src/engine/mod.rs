//! Takes the texts of a book or a development through the steps. It is handed its files and its threads.

mod actions;
mod development;
mod directive;
mod draft;
mod exercise;
mod expectation;
mod feed;
mod manuscript;
mod names;
mod outcome;
mod query;
mod script;
mod session;
mod settings;
mod settler;
mod visibility;

pub(crate) use development::{gather, gather_with_lists, has_extension, is_list};
pub(crate) use manuscript::Manuscript;
pub(crate) use outcome::{Outcome, Part};
pub(crate) use query::{Atlas, Colour, Heading, Inspector, Section, Sort, Spot, symbols};
pub(crate) use script::Script;
pub(crate) use session::Session;
pub use settings::Options;
pub(crate) use settings::Settings;
