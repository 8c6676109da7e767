//! Applies the certain mends in memory, round by round, checking after each.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::document::{Document, Position};
use crate::commands::Stop;
use crate::diagnostic::{Certainty, Mend, Severity};
use crate::engine::Options;
use crate::facts::Detail;
use crate::host::{self, Disk};
use crate::project::{self, Unit};
use crate::report::Report;
use crate::source::{Buffers, Files, Reader, Sources};

/// A round mends each declaration once at most.
const MAX_ROUNDS: usize = 500;

/// A change of a mend, placed in its file.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Edit {
    /// As diagnostics name it.
    path: PathBuf,
    range: Range<Position>,
    text: String,
}

/// What one check of a unit found.
struct Finding {
    report: Report,
    /// The identities of the files that it read.
    files: BTreeSet<PathBuf>,
    /// The edits of each certain mend, with the severity of its problem.
    mends: Vec<(Severity, Vec<Edit>)>,
}

impl Finding {
    fn errors(&self) -> usize {
        self.report.diagnostics().iter().filter(|it| it.severity() == Severity::Error).count()
    }

    fn unverified(&self) -> usize {
        self.report.declarations().iter().filter(|it| !it.is_verified()).count()
    }

    /// Mending one error may bring others to light, but what is accepted must stay so, and stay verified.
    fn is_spoilt_by(&self, later: &Finding, mended: Severity) -> bool {
        let is_worse = later.errors() > self.errors() || later.unverified() > self.unverified();
        is_worse && (mended == Severity::Warning || self.report.accepted())
    }
}

/// The edited files, by identity.
type Documents = BTreeMap<PathBuf, Document>;

pub(super) struct Fixer {
    units: Vec<Unit>,
    options: Options,
    documents: Documents,
    /// For each unit, with the documents as they are.
    findings: Vec<Finding>,
}

impl Fixer {
    pub fn new(units: Vec<Unit>, options: Options) -> Self {
        let findings = units.iter().map(|unit| examine(unit, options, &Documents::new())).collect();
        Fixer { units, options, documents: Documents::new(), findings }
    }

    /// Mends that undo each other lead back to the same texts. Stopping there lets a second run change nothing.
    pub fn run(&mut self) -> Result<(), Stop> {
        let mut seen = BTreeSet::new();
        for _ in 0..MAX_ROUNDS {
            if !seen.insert(self.fingerprint()) {
                return Ok(());
            }
            for unit in 0..self.units.len() {
                // A warning about code with errors may go away with them.
                if !self.mend(unit, Severity::Error)? {
                    self.mend(unit, Severity::Warning)?;
                }
            }
        }
        Err(Stop::Trouble(format!("there are still mends after {MAX_ROUNDS} rounds; nothing was changed")))
    }

    /// The files that have changed, and the verdict on them.
    pub fn finish(self) -> (Vec<Document>, Report) {
        let mut all = Report::default();
        self.findings.into_iter().for_each(|finding| all.append(finding.report));
        (self.documents.into_values().filter(Document::is_changed).collect(), all)
    }

    fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.documents
            .iter()
            .filter(|(_, it)| it.is_changed())
            .for_each(|(path, it)| (path, &it.text).hash(&mut hasher));
        hasher.finish()
    }

    fn mend(&mut self, unit: usize, severity: Severity) -> Result<bool, Stop> {
        let offered = self.findings[unit].mends.iter().filter(|(of, _)| *of == severity);
        let mends = disjoint(offered.map(|(_, edits)| edits));
        self.apply_some(&mends, severity)
    }

    /// Applies all the mends, or else as many of the first good ones as halving finds.
    fn apply_some(&mut self, mends: &[Vec<Edit>], severity: Severity) -> Result<bool, Stop> {
        if mends.is_empty() {
            return Ok(false);
        }
        let (earlier, later) = mends.split_at(mends.len() / 2);
        Ok(self.apply(mends, severity)?
            || (mends.len() > 1 && (self.apply_some(earlier, severity)? || self.apply_some(later, severity)?)))
    }

    /// Changes nothing if that would spoil any unit which reads an edited file.
    fn apply(&mut self, mends: &[Vec<Edit>], severity: Severity) -> Result<bool, Stop> {
        let mut by_file: BTreeMap<PathBuf, Vec<&Edit>> = BTreeMap::new();
        for edit in mends.iter().flatten() {
            by_file.entry(Disk.identity(&edit.path)).or_default().push(edit);
        }
        let mut documents = self.documents.clone();
        for (file, edits) in &mut by_file {
            let path = &edits[0].path;
            let mut document = match documents.remove(file) {
                Some(document) => document,
                None => Document::open(path).map_err(|error| Stop::cannot("read", path, error))?,
            };
            edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
            document.edit(edits.iter().map(|edit| (edit.range.clone(), edit.text.as_str())));
            documents.insert(file.clone(), document);
        }

        let mut renewed = Vec::new();
        for (index, (unit, finding)) in self.units.iter().zip(&self.findings).enumerate() {
            if by_file.keys().any(|file| finding.files.contains(file)) {
                let later = examine(unit, self.options, &documents);
                if finding.is_spoilt_by(&later, severity) {
                    return Ok(false);
                }
                renewed.push((index, later));
            }
        }
        self.documents = documents;
        renewed.into_iter().for_each(|(index, finding)| self.findings[index] = finding);
        Ok(true)
    }
}

/// Leaves each mend that touches an earlier one to the next round, which finds it again if it is still needed.
fn disjoint<'m>(mends: impl Iterator<Item = &'m Vec<Edit>>) -> Vec<Vec<Edit>> {
    let mut taken: BTreeMap<(PathBuf, Position), Position> = BTreeMap::new();
    let mut chosen = Vec::new();
    for edits in mends {
        let files: Vec<PathBuf> = edits.iter().map(|edit| Disk.identity(&edit.path)).collect();
        let touches = |(edit, file): (&Edit, &PathBuf)| {
            let last = taken.range(..=(file.clone(), edit.range.end)).next_back();
            last.is_some_and(|((other, _), end)| other == file && *end >= edit.range.start)
        };
        if !edits.iter().zip(&files).any(touches) {
            taken.extend(edits.iter().zip(files).map(|(edit, file)| ((file, edit.range.start), edit.range.end)));
            chosen.push(edits.clone());
        }
    }
    chosen
}

fn examine(unit: &Unit, options: Options, documents: &Documents) -> Finding {
    let mut buffers = Buffers::over(Arc::new(Disk));
    documents.iter().for_each(|(file, document)| buffers.insert(file, &document.text));
    let buffers = Arc::new(buffers);
    let check = || {
        let outcome = unit.read(Reader::new(buffers.clone()), options).check(Detail::Verdicts, &host::all_cores());
        let sources = &outcome.book.sources;
        let mends = outcome.problems.iter().filter_map(|problem| {
            let mut certain = problem.mends.iter().filter(|mend| mend.certainty == Certainty::Certain);
            Some((problem.severity, certain.find_map(|mend| placed(sources, mend))?))
        });
        let (mends, files) = (mends.collect(), sources.paths().map(|path| Disk.identity(path)).collect());
        Finding { mends, files, report: project::report_of(outcome) }
    };
    let failed = |report| Finding { report, files: BTreeSet::new(), mends: Vec::new() };
    project::guarded(unit.path(), check).unwrap_or_else(failed)
}

/// Change by change, so that the lines between them keep their ends, and a mend may reach into several files.
fn placed(sources: &Sources, mend: &Mend) -> Option<Vec<Edit>> {
    let mut edits: Vec<Edit> = Vec::new();
    for change in &mend.changes {
        let edit = sources.edit(std::slice::from_ref(change))?;
        let file = sources.file(edit.place.file);
        let range = file.line_and_column(edit.place.bytes.start)..file.line_and_column(edit.place.bytes.end);
        let edit = Edit { path: file.path().to_owned(), range, text: edit.text };
        // A file may be listed or included twice.
        if !edits.contains(&edit) {
            edits.push(edit);
        }
    }
    Some(edits)
}
