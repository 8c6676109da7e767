//! A book or a development that the editor is at work in.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::engine::{Atlas, Inspector, Manuscript, Options, Session};
use crate::facts::Detail;
use crate::project::{Unit, internal_error, report_of};
use crate::report::Diagnostic;
use crate::source::{Files, Reader};
use crate::workers::{Cancelled, Workers};

pub(super) struct Project {
    pub unit: Unit,
    /// The identities of those that it was last read from.
    pub files: BTreeSet<PathBuf>,
    /// Those of its last check.
    pub diagnostics: Vec<Diagnostic>,
    pub is_stale: bool,
    session: Session,
    /// Made for the first question after an edit.
    atlas: Option<Atlas>,
    inspector: Inspector,
}

impl Project {
    pub fn new(unit: Unit, files: BTreeSet<PathBuf>) -> Self {
        let (session, inspector) = (Session::new(Detail::Verdicts), Inspector::default());
        Project { unit, files, diagnostics: Vec::new(), is_stale: true, session, atlas: None, inspector }
    }

    pub fn invalidate(&mut self) {
        (self.is_stale, self.atlas) = (true, None);
    }

    /// Drops all that it has kept from earlier work, which a panic may have left in any state.
    pub fn reset(&mut self) {
        (self.session, self.inspector, self.atlas) = (Session::new(Detail::Verdicts), Inspector::default(), None);
    }

    fn read(&self, reader: Reader) -> Manuscript {
        self.unit.read(reader, Options::default())
    }

    /// `focus` is the file in which the next edit is expected, if not where the last one was. A panic is reported in
    /// the file `blamed`.
    pub fn check(
        &mut self,
        files: Arc<dyn Files>,
        (focus, blamed): (Option<&Path>, &Path),
        workers: &Workers,
    ) -> Result<(), Cancelled> {
        workers.go_on()?;
        let check = || {
            let manuscript = self.read(Reader::new(files));
            let (files, focus) = (manuscript.reader.identities(), focus.and_then(|file| manuscript.code_of(file)));
            let report = report_of(self.session.check(manuscript, focus, workers)?);
            self.files = files;
            Ok(report)
        };
        let report = catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| {
            self.reset();
            Ok(internal_error(blamed))
        })?;
        (self.diagnostics, self.is_stale) = (report.diagnostics().to_vec(), false);
        Ok(())
    }

    pub fn open(&mut self, files: Arc<dyn Files>) -> (&Atlas, &mut Inspector) {
        let atlas = self.atlas.take().unwrap_or_else(|| Atlas::new(self.read(Reader::new(files))));
        (self.atlas.insert(atlas), &mut self.inspector)
    }

    pub fn close(&mut self) {
        self.atlas = None;
    }
}
