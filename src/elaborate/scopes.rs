//! Where the next entry stands: in which file and modules, and among which names.

use super::globals::{Checkpoint, Globals, State};
use crate::kernel::Global;
use crate::source::Span;
use crate::syntax::fixity::Fixity;
use crate::syntax::tree::{Associativity, FilePragmas, Name};

#[derive(Clone)]
pub(super) struct Scopes<'s> {
    pub globals: Globals<'s>,
    pub file: OpenFile<'s>,
    /// That of an operator whose pragma gives none.
    pub associativity: Associativity,
    modules: Vec<OpenModule<'s>>,
}

#[derive(Clone, Default)]
pub(super) struct OpenFile<'s> {
    pub pragmas: FilePragmas,
    /// A `--not` that awaits its entry.
    pub negation: Option<Span>,
    /// Fixity pragmas that stand just before the declarations that they are for.
    pub early_fixities: Vec<(Name<'s>, Fixity)>,
}

#[derive(Clone)]
struct OpenModule<'s> {
    name: &'s str,
    checkpoint: Checkpoint,
    associativity: Associativity,
    members: Vec<Global>,
}

/// What a text that will be forgotten has interrupted.
pub(super) struct Interrupted<'s> {
    pub checkpoint: Checkpoint,
    file: OpenFile<'s>,
    associativity: Associativity,
}

impl Default for Scopes<'_> {
    fn default() -> Self {
        let (globals, file) = Default::default();
        Scopes { globals, file, associativity: Associativity::None, modules: Vec::new() }
    }
}

impl<'s> Scopes<'s> {
    pub fn begin_file(&mut self, pragmas: FilePragmas) {
        self.file = OpenFile { pragmas, ..OpenFile::default() };
    }

    pub fn interrupt(&mut self, pragmas: FilePragmas) -> Interrupted<'s> {
        let file = std::mem::take(&mut self.file);
        self.begin_file(pragmas);
        Interrupted { checkpoint: self.globals.checkpoint(), file, associativity: self.associativity }
    }

    pub fn resume(&mut self, interrupted: Interrupted<'s>) {
        self.forget_since(interrupted.checkpoint);
        self.file = interrupted.file;
        self.associativity = interrupted.associativity;
    }

    /// Takes the declarations since a checkpoint out of scope, and out of the open modules.
    pub fn forget_since(&mut self, checkpoint: Checkpoint) {
        self.globals.restore(checkpoint);
        for module in &mut self.modules {
            module.members.retain(|&id| id < checkpoint.first_id);
        }
    }

    pub fn begin_module(&mut self, name: &'s str) {
        let (checkpoint, associativity) = (self.globals.checkpoint(), self.associativity);
        self.modules.push(OpenModule { name, checkpoint, associativity, members: Vec::new() });
    }

    /// Gives its members, which go out of scope.
    pub fn end_module(&mut self) -> Option<Vec<Global>> {
        let module = self.modules.pop()?;
        self.globals.restore(module.checkpoint);
        self.associativity = module.associativity;
        Some(module.members)
    }

    /// Outermost first.
    pub fn module_names(&self) -> impl Iterator<Item = &'s str> {
        self.modules.iter().map(|module| module.name)
    }

    /// Makes its name mean the declaration.
    pub fn publish(&mut self, id: Global) {
        let name = self.globals.symbol(id).name;
        // Of two members of a group with one name, the first keeps it.
        if self.globals.get(name).is_some_and(|other| self.globals.state(other) == State::Pending) {
            return;
        }
        self.globals.bind(name, id);
        if let Some(module) = self.modules.last_mut() {
            module.members.push(id);
        }
    }

    /// The declaration that a name, perhaps qualified, means at this point.
    pub fn lookup(&self, name: &str) -> Option<Global> {
        let mut segments = name.split('.');
        let first = self.globals.get(segments.next()?)?;
        segments.try_fold(first, |module, member| self.globals.member(module, member))
    }

    /// The declarations from `first` on.
    pub fn ids_from(&self, first: Global) -> impl Iterator<Item = Global> + Clone + use<> {
        (first.0..self.globals.next_id().0).map(Global)
    }
}
