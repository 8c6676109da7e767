//! Severities and codes, with the words for them that scripts depend on.

use std::fmt;

/// Whether a diagnostic rejects the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// The kind of a diagnostic: the `code` of the JSON output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    Syntax,
    Scope,
    Typing,
    Coverage,
    Termination,
    Positivity,
    WrongMeasure,
    Trust,
    Input,
    Book,
    Limit,
    Unsupported,
    Internal,
    Hole,
    Unreachable,
    Padded,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

impl Code {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::Scope => "scope",
            Code::Typing => "typing",
            Code::Coverage => "coverage",
            Code::Termination => "termination",
            Code::Positivity => "positivity",
            Code::WrongMeasure => "wrong-measure",
            Code::Trust => "trust",
            Code::Input => "input",
            Code::Book => "book",
            Code::Limit => "limit",
            Code::Unsupported => "unsupported",
            Code::Internal => "internal",
            Code::Hole => "hole",
            Code::Unreachable => "unreachable",
            Code::Padded => "padded",
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
