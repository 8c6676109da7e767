//! The projects that the open documents belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Uri;

use super::documents::{Document, Documents, View};
use super::project::Project;
use super::uri::path_of;
use crate::engine::{Atlas, Inspector, has_extension};
use crate::project::{Home, Unit, homes, mentions_beluga};
use crate::source::Files;
use crate::workers::{Cancelled, Workers};

pub(super) struct Workspace {
    pub documents: Documents,
    /// The folders that the editor has open.
    pub roots: Vec<PathBuf>,
    /// The homes of the open documents, which are checked after each edit.
    pub projects: BTreeMap<Unit, Project>,
    /// The homes of other files that were asked about, until the next edit.
    visited: BTreeMap<Unit, Project>,
    /// The disk or the open documents have changed since the homes were found.
    is_unsettled: bool,
    /// The file that has just been opened or saved.
    focus: Option<PathBuf>,
}

/// A file in the first of its projects, ready for questions.
pub(super) struct Open<'w> {
    pub file: PathBuf,
    pub view: View<'w>,
    pub atlas: &'w Atlas,
    pub inspector: &'w mut Inspector,
    pub documents: &'w Documents,
}

impl Workspace {
    pub fn new(disk: Arc<dyn Files>) -> Self {
        let (roots, projects, visited) = Default::default();
        Workspace { documents: Documents::new(disk), roots, projects, visited, is_unsettled: false, focus: None }
    }

    /// Notes that the text of a file has changed.
    pub fn edited(&mut self, file: &Path) {
        let affected = self.projects.values_mut().filter(|project| project.files.contains(file));
        if affected.map(Project::invalidate).count() == 0 {
            // A file that had nothing to do with Beluga may have now.
            self.is_unsettled |= self.documents.get(file).is_some_and(|document| mentions_beluga(&document.text));
        }
        self.visited.clear();
        self.focus = None;
    }

    /// Notes that any file may have changed, come or gone.
    pub fn unsettle(&mut self, focus: Option<PathBuf>) {
        self.documents.refresh();
        self.projects.values_mut().for_each(Project::invalidate);
        self.visited.clear();
        (self.is_unsettled, self.focus) = (true, focus);
    }

    pub fn reset(&mut self) {
        self.projects.values_mut().for_each(Project::reset);
        self.visited.clear();
    }

    /// Makes the next questions read their files again.
    pub fn reread(&mut self) {
        self.projects.values_mut().for_each(Project::close);
        self.visited.clear();
    }

    /// Checks all that is stale.
    pub fn check(&mut self, workers: &Workers) -> Result<(), Cancelled> {
        workers.go_on()?;
        self.settle();
        self.check_projects(workers)?;
        // An edit to a summary or a list has moved a file.
        if self.is_unsettled {
            self.settle();
            self.check_projects(workers)?;
        }
        Ok(())
    }

    fn check_projects(&mut self, workers: &Workers) -> Result<(), Cancelled> {
        for project in self.projects.values_mut().filter(|project| project.is_stale) {
            let before = project.files.clone();
            let open = before.iter().find_map(|file| self.documents.get(file));
            let blamed = open.map_or(project.unit.path(), |document| &document.path).to_owned();
            project.check(self.documents.files(), (self.focus.as_deref(), &blamed), workers)?;
            self.is_unsettled |= project.files != before;
        }
        Ok(())
    }

    fn settle(&mut self) {
        if !std::mem::take(&mut self.is_unsettled) {
            return;
        }
        let open: Vec<_> = self.documents.all().map(|it| (it.path.clone(), unit_of_document(it))).collect();
        let found = self.find_homes(&open);
        let mut known = std::mem::take(&mut self.projects);
        for Home { unit, files, is_ours } in found {
            // An editor may hand over any Markdown. What has once been checked stays so, whatever is deleted from it.
            let new = || is_ours.then(|| Project::new(unit.clone(), files));
            self.projects.extend(known.remove(&unit).or_else(new).map(|project| (unit, project)));
        }
    }

    /// If reading panics, each file stands alone, and its check reports the fault.
    fn find_homes(&self, wanted: &[(PathBuf, Option<Unit>)]) -> Vec<Home> {
        let files = self.documents.files();
        catch_unwind(AssertUnwindSafe(|| homes(&files, wanted, &self.roots))).unwrap_or_else(|_| {
            let alone = |unit: Unit| Home { files: [files.identity(unit.path())].into(), unit, is_ours: true };
            wanted.iter().filter_map(|(_, unit)| unit.clone()).map(alone).collect()
        })
    }

    /// Makes sure that all the homes of these files, open or not, are among the projects that can be asked.
    pub fn visit(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.settle();
        let closed =
            paths.into_iter().filter(|path| self.documents.get(&self.documents.files().identity(path)).is_none());
        let wanted: Vec<_> = closed.map(|path| (path.clone(), Unit::of_file(&path))).collect();
        for Home { unit, files, .. } in self.find_homes(&wanted) {
            if !self.projects.contains_key(&unit) {
                self.visited.entry(unit.clone()).or_insert_with(|| Project::new(unit, files));
            }
        }
    }

    pub fn open(&mut self, uri: &Uri) -> Option<Open<'_>> {
        let file = self.documents.identity(uri);
        let files = BTreeSet::from([file.clone()]);
        if self.is_unsettled || self.holding(&files).0.is_empty() {
            self.visit([path_of(uri)]);
        }
        let (projects, documents) = self.holding(&files);
        let (atlas, inspector) = projects.into_iter().next()?.open(documents.files());
        Some(Open { view: documents.view(atlas.file(&file)?), file, atlas, inspector, documents })
    }

    /// The projects that hold one of these files, and the documents beside them.
    pub fn holding<'w>(&'w mut self, files: &BTreeSet<PathBuf>) -> (Vec<&'w mut Project>, &'w Documents) {
        let all = self.projects.values_mut().chain(self.visited.values_mut());
        (all.filter(|project| !project.files.is_disjoint(files)).collect(), &self.documents)
    }
}

/// What it is if nothing else holds it.
fn unit_of_document(Document { path, language, .. }: &Document) -> Option<Unit> {
    Unit::of_file(path).or_else(|| match language.as_str() {
        "markdown" => Some(Unit::Markdown(path.clone())),
        _ => (language == "beluga" || has_extension(path, "elf")).then(|| Unit::Development(path.clone())),
    })
}
