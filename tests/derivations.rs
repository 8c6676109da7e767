//! What the book's theorems compute, compared with derivations worked out from the rules.

use std::fs;
use std::path::Path;

use datatest_stable::Result;
use mdbook_beluga::{Code, Options, Report, check};
use serde::Deserialize;

datatest_stable::harness! {
    { test = derivation, root = "tests/derivations", pattern = r"\.toml$" },
}

/// A run of the book's code, and two patterns for its value.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Example {
    #[serde(default)]
    modules: Vec<String>,
    run: String,
    /// The type of the value.
    statement: String,
    expected: String,
    /// Has the same type, so only the value can tell it from `expected`. A statement has at most one algorithmic
    /// derivation, so this one leaves its impossible part to pattern variables.
    near_miss: String,
}

impl Example {
    /// Extends the tangled book with a `let` whose evaluation fails unless the value matches `pattern`.
    fn check_against(&self, pattern: &str) -> Result<Report> {
        let Example { modules, run, statement, .. } = self;
        let opens: String = modules.iter().map(|module| format!("--open {module}.\n")).collect();
        let program = format!(
            "{opens}rec matches : {statement} -> [⊢ tp] = fn value => let {pattern} = value in [⊢ i];\n\
             let compared = matches ({run});\n"
        );

        let folder = tempfile::tempdir()?;
        let list = folder.path().join("example.cfg");
        fs::write(folder.path().join("example.bel"), program)?;
        fs::write(&list, format!("{}\nexample.bel\n", std::path::absolute("proofs/book.cfg")?.display()))?;
        Ok(check(list, Options::default())?)
    }
}

fn derivation(_: &Path, data: String) -> Result<()> {
    let example: Example = toml::from_str(&data)?;

    let report = example.check_against(&example.expected)?;
    assert!(report.diagnostics().is_empty(), "\n{report}");

    let report = example.check_against(&example.near_miss)?;
    let [error] = report.diagnostics() else { panic!("the near miss must give one error\n{report}") };
    // Nothing here claims to be total, so only evaluation can find a branch missing.
    assert_eq!(error.code(), Code::Coverage, "\n{error}");
    Ok(())
}
