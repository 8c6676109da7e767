//! The binary, run as an author would run it.

mod authoring;
mod belief;
mod commands;
mod dated;
mod drafts;
mod encodings;
mod errors;
mod fix;
mod fuzz;
mod import;
mod limits;
mod markdown;
mod mdbook;
mod neighbours;
mod project;
mod shown;
mod sites;
mod tangle;
#[cfg(target_os = "linux")]
mod terminal;
mod values;
