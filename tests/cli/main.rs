//! The binary, run as an author would run it.

mod authoring;
mod belief;
mod commands;
mod dated;
mod drafts;
#[path = "../support/edits.rs"]
mod edits;
mod encodings;
mod errors;
mod fix;
mod formulas;
mod fuzz;
mod import;
mod latex;
mod limits;
mod live;
mod markdown;
mod mdbook;
mod neighbours;
mod notation;
mod project;
mod shown;
mod sites;
mod slips;
mod tangle;
#[cfg(target_os = "linux")]
mod terminal;
mod values;
