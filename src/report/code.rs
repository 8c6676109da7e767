//! The words for severities and codes, which scripts depend on.

use std::fmt;

use crate::diagnostic::{Code, Severity};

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
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
