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

mod commands;
mod diagnostic;
mod document;
mod driver;
mod elaborate;
mod eval;
mod facts;
mod kernel;
mod literate;
mod phases;
mod preprocessor;
mod print;
mod render;
mod report;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod threads;
mod unknowns;

pub use commands::run_command_line;
pub use diagnostic::{Code, Severity};
pub use driver::{Options, check};
pub use phases::time_phases;
pub use preprocessor::Beluga;
pub use report::{Declaration, Diagnostic, Report};
