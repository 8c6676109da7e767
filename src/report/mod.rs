//! The outcome of a check, for the terminal, for JSON and for callers of the library.

mod layout;
mod snippet;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
pub(crate) use snippet::{Style, describe};

use crate::diagnostic::{Certainty, Code, Mend, Problem, Severity};
use crate::facts::{Facts, NameKind, Reason, Status};
use crate::source::{Edit, Sources, Span};

/// More errors than this, or more warnings, are counted but not listed.
const MAX_LISTED: usize = 2000;

/// What a check found. Its `Display` is what the command prints, without colour.
#[derive(Clone, Debug, Default)]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    declarations: Vec<Declaration>,
}

/// An error or a warning at a place in a file. Its `Display` shows the source line, the notes and the help.
#[derive(Clone)]
pub struct Diagnostic {
    sources: Arc<Sources>,
    problem: Problem,
}

/// A type, constant, constructor, schema, function or value of the checked signature.
#[derive(Clone)]
pub struct Declaration {
    sources: Arc<Sources>,
    name: String,
    span: Span,
    verified: bool,
}

impl Report {
    /// `problems` are in source order.
    pub(crate) fn new(sources: Sources, problems: Vec<Problem>, facts: Facts) -> Self {
        let sources = Arc::new(sources);
        let declarations = facts.declarations.into_iter().filter(|declared| {
            let told_to_fail = matches!(declared.status, Status::Unverified(Reason::ExpectedFailure, _));
            !declared.forgotten && declared.kind != NameKind::Module && !told_to_fail
        });
        let declarations = declarations.map(|declared| Declaration {
            sources: Arc::clone(&sources),
            verified: declared.status == Status::Verified,
            span: declared.name_span,
            name: if declared.modules.is_empty() {
                declared.name
            } else {
                declared.modules.join(".") + "." + &declared.name
            },
        });
        let diagnostics =
            listed(problems, &sources).into_iter().map(|problem| Diagnostic { sources: Arc::clone(&sources), problem });
        Report { diagnostics: diagnostics.collect(), declarations: declarations.collect() }
    }

    pub(crate) fn append(&mut self, other: Report) {
        self.diagnostics.extend(other.diagnostics);
        self.declarations.extend(other.declarations);
    }

    /// Whether there is no error. Outside strict checking, accepted code may still be unverified.
    pub fn accepted(&self) -> bool {
        self.count(Severity::Error) == 0
    }

    /// The errors and warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The declarations in order, without those of `scratch` and `fail` blocks and those that fail under `--not`.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The closing line.
    pub(crate) fn summary(&self) -> String {
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let mut verdict = if self.accepted() { "accepted" } else { "rejected" }.to_owned();
        let counts = [Severity::Error, Severity::Warning].map(|severity| (self.count(severity), severity.name()));
        for (index, (count, noun)) in counts.into_iter().filter(|(count, _)| *count > 0).enumerate() {
            verdict += &format!(" {} {}", if index == 0 { "with" } else { "and" }, counted(count, noun));
        }
        let verified = self.declarations.iter().filter(|declaration| declaration.verified).count();
        let all = self.declarations.len();
        format!("{verdict}: {}, {verified} verified, {} unverified", counted(all, "declaration"), all - verified)
    }

    fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == severity).count()
    }
}

/// Drops repeats, as from a file that is included twice, and all past the limit.
fn listed(mut problems: Vec<Problem>, sources: &Sources) -> Vec<Problem> {
    let mut seen = FxHashSet::default();
    let (mut errors, mut warnings) = (0usize, 0usize);
    problems.retain(|problem| {
        let place = sources.place(problem.span);
        if !seen.insert((
            sources.file(place.file).path(),
            place.bytes,
            problem.severity.name(),
            problem.message.clone(),
        )) {
            return false;
        }
        let count = if problem.severity == Severity::Error { &mut errors } else { &mut warnings };
        *count += 1;
        *count <= MAX_LISTED
    });
    let dropped = errors.saturating_sub(MAX_LISTED) + warnings.saturating_sub(MAX_LISTED);
    if let Some(last) = problems.last_mut().filter(|_| dropped > 0) {
        last.notes.push(format!("{dropped} further diagnostics are not listed"));
    }
    problems
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics.iter().try_for_each(|diagnostic| writeln!(f, "{diagnostic}\n"))?;
        f.write_str(&self.summary())
    }
}

impl Diagnostic {
    /// Whether it rejects the input.
    pub fn severity(&self) -> Severity {
        self.problem.severity
    }

    /// Its kind.
    pub fn code(&self) -> Code {
        self.problem.code
    }

    /// The file in which the author wrote the text, as a path that opens from the working folder.
    pub fn file(&self) -> &Path {
        self.sources.file_of(self.problem.span).path()
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        position(&self.sources, self.problem.span).0
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> usize {
        position(&self.sources, self.problem.span).1
    }

    /// One line, without the notes and the help.
    pub fn message(&self) -> &str {
        &self.problem.message
    }

    /// The problem, and the texts that its spans lie in.
    pub(crate) fn parts(&self) -> (&Sources, &Problem) {
        (&self.sources, &self.problem)
    }

    pub(crate) fn describe(&self, style: Style) -> String {
        describe(&self.sources, &self.problem, style)
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        let Problem { severity, code, span, message, label, related, notes, .. } = &self.problem;
        let placed = |span: Span, message: &str| {
            let (line, column) = position(&self.sources, span);
            let file = self.sources.file_of(span).path().to_string_lossy();
            serde_json::json!({ "file": file, "line": line, "column": column, "message": message })
        };
        let mut json = placed(*span, message);
        json["severity"] = severity.name().into();
        json["code"] = code.name().into();
        json["label"] = label.as_deref().into();
        json["notes"] = notes.as_slice().into();
        json["help"] = self.problem.advice().into();
        json["related"] = related.iter().map(|(span, message)| placed(*span, message)).collect();
        json["edits"] = self.edits().map(|(mend, edit)| self.edit_json(mend, edit)).collect();
        json
    }

    /// Its mends that can be written into a file.
    pub(crate) fn edits(&self) -> impl Iterator<Item = (&Mend, Edit)> {
        self.problem.mends.iter().filter_map(|mend| Some((mend, self.sources.edit(&mend.changes)?)))
    }

    fn edit_json(&self, mend: &Mend, Edit { place, text }: Edit) -> serde_json::Value {
        let file = self.sources.file(place.file);
        let [start, end] = [place.bytes.start, place.bytes.end].map(|byte| {
            let (line, column) = file.line_and_column(byte);
            serde_json::json!({ "line": line, "column": column })
        });
        serde_json::json!({
            "title": mend.title,
            "file": file.path().to_string_lossy(),
            "range": { "start": start, "end": end },
            "new_text": text,
            "certain": mend.certainty == Certainty::Certain,
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(Style::Plain))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}: {}: {}", self.file().display(), self.line(), self.column(), self.code(), self.message())
    }
}

impl Declaration {
    /// Its name, qualified by the modules around it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that declares it.
    pub fn file(&self) -> &Path {
        self.sources.file_of(self.span).path()
    }

    /// The line of its name, counted from 1.
    pub fn line(&self) -> usize {
        position(&self.sources, self.span).0
    }

    /// Whether it is well typed, covers, terminates, and uses only what is verified.
    pub fn is_verified(&self) -> bool {
        self.verified
    }
}

impl fmt::Debug for Declaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Declaration")
            .field("name", &self.name)
            .field("verified", &self.verified)
            .finish_non_exhaustive()
    }
}

fn position(sources: &Sources, span: Span) -> (usize, usize) {
    let place = sources.place(span);
    sources.file(place.file).line_and_column(place.bytes.start)
}
