//! The one namespace of declarations, with modules and fixities.

use rustc_hash::FxHashMap;

use crate::facts::NameKind;
use crate::kernel::{CompType, Global};
use crate::print::{Namespace, Symbol};
use crate::source::Span;
use crate::syntax::fixity::Fixity;
use crate::syntax::tree::Name;

#[derive(Clone, Default)]
pub(super) struct Globals<'s> {
    pub symbols: Vec<Symbol<'s>>,
    states: Vec<State>,
    name_spans: Vec<Span>,
    names: FxHashMap<&'s str, Global>,
    /// What the name of each declaration meant before it.
    hidden: Vec<Option<Global>>,
    members: FxHashMap<Global, FxHashMap<&'s str, Global>>,
    pub typedefs: FxHashMap<Global, Typedef<'s>>,
    pub has_operators: bool,
    history: Vec<Change<'s>>,
}

/// How far the statement of a declaration has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// Its name already hides others, as all the names of a group do.
    Pending,
    Usable,
    /// An error has answered for every use of it.
    Failed,
    /// It failed under `--not`, so no error stands for it.
    Withdrawn,
}

/// The parameters of a `typedef` as `Π`s around its body.
#[derive(Clone, Copy)]
pub(super) struct Typedef<'s> {
    pub parameters: usize,
    pub ty: CompType<'s>,
}

/// What a binding or a pragma replaced.
#[derive(Clone)]
enum Change<'s> {
    Name(&'s str, Option<Global>),
    Fixity(Global, Option<Fixity>),
}

/// The names and fixities at some point.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    history: usize,
    pub first_id: Global,
}

impl<'s> Globals<'s> {
    pub fn get(&self, name: &str) -> Option<Global> {
        self.names.get(name).copied()
    }

    pub fn member(&self, module: Global, name: &str) -> Option<Global> {
        self.members.get(&module)?.get(name).copied()
    }

    pub fn members(&self, module: Global) -> impl Iterator<Item = (&'s str, Global)> {
        self.members.get(&module).into_iter().flatten().map(|(&name, &id)| (name, id))
    }

    /// The names as they were before the declaration `end`. Since then only new declarations may have been bound.
    pub fn before(&self, end: Global) -> Scope<'_, 's> {
        Scope { globals: self, end }
    }

    pub fn now(&self) -> Scope<'_, 's> {
        self.before(self.next_id())
    }

    pub fn symbol(&self, id: Global) -> &Symbol<'s> {
        &self.symbols[id.0 as usize]
    }

    pub fn symbol_mut(&mut self, id: Global) -> &mut Symbol<'s> {
        &mut self.symbols[id.0 as usize]
    }

    pub fn name_span(&self, id: Global) -> Span {
        self.name_spans[id.0 as usize]
    }

    pub fn state(&self, id: Global) -> State {
        self.states[id.0 as usize]
    }

    pub fn is_usable(&self, id: Global) -> bool {
        self.state(id) == State::Usable
    }

    pub fn set_usable(&mut self, id: Global) {
        self.states[id.0 as usize] = State::Usable;
    }

    pub fn withdraw(&mut self, id: Global) {
        self.states[id.0 as usize] = State::Withdrawn;
    }

    /// A declaration that is not usable by now has failed.
    pub fn conclude(&mut self, id: Global) {
        if self.state(id) == State::Pending {
            self.states[id.0 as usize] = State::Failed;
        }
    }

    pub fn next_id(&self) -> Global {
        Global(self.symbols.len() as u32)
    }

    /// A new declaration, which no name means yet.
    pub fn add(&mut self, Name { text: name, span }: Name<'s>, kind: NameKind) -> Global {
        let id = self.next_id();
        self.symbols.push(Symbol {
            name,
            kind,
            module: None,
            fixity: None,
            implicit: 0,
            variable_name: None,
            bound_name: None,
        });
        self.states.push(State::Pending);
        self.name_spans.push(span);
        self.hidden.push(self.get(name));
        id
    }

    pub fn bind(&mut self, name: &'s str, id: Global) {
        self.history.push(Change::Name(name, self.names.insert(name, id)));
    }

    pub fn set_fixity(&mut self, id: Global, fixity: Fixity) {
        self.has_operators = true;
        let earlier = self.symbol_mut(id).fixity.replace(fixity);
        self.history.push(Change::Fixity(id, earlier));
    }

    pub fn define_module(&mut self, module: Global, members: Vec<Global>) {
        members.iter().for_each(|&id| self.symbol_mut(id).module = Some(module));
        let members = members.into_iter().map(|id| (self.symbol(id).name, id)).collect();
        self.members.insert(module, members);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { history: self.history.len(), first_id: self.next_id() }
    }

    /// Declarations made since keep their fixities, which belong to them.
    pub fn restore(&mut self, checkpoint: Checkpoint) {
        for change in self.history.split_off(checkpoint.history).into_iter().rev() {
            match change {
                Change::Name(name, Some(id)) => _ = self.names.insert(name, id),
                Change::Name(name, None) => _ = self.names.remove(name),
                Change::Fixity(id, fixity) if id < checkpoint.first_id => self.symbol_mut(id).fixity = fixity,
                Change::Fixity(..) => {}
            }
        }
    }
}

/// The namespace at the place of one declaration.
#[derive(Clone, Copy)]
pub(super) struct Scope<'g, 's> {
    globals: &'g Globals<'s>,
    end: Global,
}

impl<'s> Scope<'_, 's> {
    pub fn get(&self, name: &str) -> Option<Global> {
        std::iter::successors(self.globals.get(name), |id| self.hidden[id.0 as usize]).find(|&id| id < self.end)
    }

    /// As `get`, but a member of a group that is not declared yet leaves its name to an older one of its kind.
    pub fn get_declared(&self, name: &str) -> Option<Global> {
        let id = self.get(name)?;
        if self.state(id) != State::Pending {
            return Some(id);
        }
        self.hidden[id.0 as usize].filter(|&older| self.symbol(older).kind == self.symbol(id).kind).or(Some(id))
    }

    pub fn names(&self) -> impl Iterator<Item = &'s str> {
        self.names.keys().copied().filter(|name| self.get(name).is_some())
    }
}

impl Namespace for Scope<'_, '_> {
    fn symbols(&self) -> &[Symbol<'_>] {
        &self.globals.symbols
    }

    fn meaning(&self, name: &str) -> Option<Global> {
        self.get(name)
    }
}

impl<'s> std::ops::Deref for Scope<'_, 's> {
    type Target = Globals<'s>;

    fn deref(&self) -> &Globals<'s> {
        self.globals
    }
}

/// What a declaration or a variable is, with its article.
pub(super) fn describe(kind: NameKind) -> &'static str {
    match kind {
        NameKind::LfFamily => "an LF type family",
        NameKind::LfConstant => "an LF constant",
        NameKind::Schema => "a schema",
        NameKind::DataFamily | NameKind::Typedef => "a computation type",
        NameKind::Constructor => "a constructor",
        NameKind::Observation => "an observation",
        NameKind::Function => "a function",
        NameKind::Value => "a value",
        NameKind::Module => "a module",
        NameKind::LfVariable => "an LF variable",
        NameKind::MetaVariable => "a meta-variable",
        NameKind::ParameterVariable => "a parameter variable",
        NameKind::SubstitutionVariable => "a substitution variable",
        NameKind::ContextVariable => "a context variable",
        NameKind::ProgramVariable => "a program variable",
    }
}
