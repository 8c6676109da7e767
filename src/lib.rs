//! Checks the Beluga code of an mdBook and renders it with its types.
//!
//! [`check`] judges a book or a file, and [`Beluga`] is the preprocessor, for a program that drives mdBook itself.
//!
//! ```
//! use mdbook_beluga::{Options, check};
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("numbers.bel");
//! std::fs::write(&file, "LF nat : type = | zero : nat;\nlet unknown : [ |- nat] = ?;\n")?;
//!
//! let report = check(&file, Options::default())?;
//! assert!(report.accepted());
//! let unverified = report.declarations().iter().filter(|declaration| !declaration.is_verified());
//! assert_eq!(unverified.map(|declaration| declaration.name()).collect::<Vec<_>>(), ["unknown"]);
//!
//! let mut strict = Options::default();
//! strict.strict = true;
//! assert_eq!(check(&file, strict)?.diagnostics()[0].line(), 2);
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Both need the default feature `host`. Without it the library is the engine alone, which knows no mdBook, thread or
//! file system.

// What only the fronts call is unused without them.
#![cfg_attr(not(feature = "host"), allow(dead_code, unused_imports))]

mod advice;
mod diagnostic;
mod document;
mod elaborate;
mod engine;
mod eval;
mod facts;
mod kernel;
mod literate;
mod live;
mod mending;
mod notation;
mod print;
mod report;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod typeset;
mod unknowns;
mod workers;

#[cfg(feature = "host")]
mod commands;
#[cfg(feature = "host")]
mod host;
#[cfg(feature = "host")]
mod lsp;
#[cfg(feature = "host")]
mod mathml;
#[cfg(feature = "host")]
mod preprocessor;
#[cfg(feature = "host")]
mod project;
#[cfg(feature = "host")]
mod render;
#[cfg(feature = "host")]
mod site;

pub use diagnostic::{Code, Severity};
pub use engine::Options;
pub use report::{Declaration, Diagnostic, Report};
#[cfg(feature = "host")]
pub use {
    commands::run_command_line,
    preprocessor::{Beluga, time_phases},
    project::check,
};
