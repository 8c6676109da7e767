//! Tells the editor what the checks have found.

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location, PublishDiagnosticsParams,
    Uri,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::documents::Documents;
use super::workspace::Workspace;
use crate::diagnostic::{Code, Severity};
use crate::report;
use crate::source::Span;

#[derive(Default)]
pub(super) struct Publisher {
    /// What the editor shows.
    shown: FxHashMap<Uri, Vec<Diagnostic>>,
    /// The documents whose last version has had no answer. They get one even if nothing has changed.
    pub unanswered: FxHashSet<Uri>,
}

impl Publisher {
    /// The edited documents come last, so that whoever waits for them has all.
    pub fn news(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        let mut found: FxHashMap<Uri, Vec<Diagnostic>> = FxHashMap::default();
        for project in workspace.projects.values() {
            let mut own: Vec<_> = project.diagnostics.iter().map(|it| convert(it, &workspace.documents)).collect();
            // Two developments may share a file.
            own.retain(|(uri, diagnostic)| found.get(uri).is_none_or(|known| !known.contains(diagnostic)));
            own.into_iter().for_each(|(uri, diagnostic)| found.entry(uri).or_default().push(diagnostic));
        }
        let unanswered = std::mem::take(&mut self.unanswered);
        let all: FxHashSet<&Uri> = found.keys().chain(self.shown.keys()).collect();
        let changed = all.into_iter().filter(|uri| found.get(uri) != self.shown.get(uri) && !unanswered.contains(uri));
        let publish = |uri: &Uri| PublishDiagnosticsParams {
            uri: uri.clone(),
            version: workspace.documents.get(&workspace.documents.identity(uri)).map(|document| document.version),
            diagnostics: found.get(uri).cloned().unwrap_or_default(),
        };
        let news = changed.chain(&unanswered).map(publish).collect();
        self.shown = found;
        news
    }
}

/// Its first line is the message that `check` gives.
pub(super) fn convert(diagnostic: &report::Diagnostic, documents: &Documents) -> (Uri, Diagnostic) {
    let (sources, problem) = diagnostic.parts();
    let locate = |span: Span| {
        let place = sources.place(span);
        documents.view(sources.file(place.file)).location(place.bytes)
    };
    let mut lines = vec![problem.message.clone()];
    lines.extend(problem.label.iter().chain(&problem.notes).cloned());
    lines.extend(problem.advice().map(|help| format!("help: {help}")));
    let related = problem.related.iter();
    let related =
        related.map(|(span, label)| DiagnosticRelatedInformation { location: locate(*span), message: label.clone() });
    let Location { uri, range } = locate(problem.span);
    let converted = Diagnostic {
        range,
        severity: Some(match problem.severity {
            Severity::Error => DiagnosticSeverity::Error,
            Severity::Warning => DiagnosticSeverity::Warning,
        }),
        code: Some(problem.code.name().to_owned().into()),
        source: Some("beluga".to_owned()),
        message: lines.join("\n").into(),
        tags: (problem.code == Code::Unreachable).then(|| vec![DiagnosticTag::Unnecessary]),
        related_information: Some(related.collect()).filter(|related: &Vec<_>| !related.is_empty()),
        ..Diagnostic::default()
    };
    (uri, converted)
}
