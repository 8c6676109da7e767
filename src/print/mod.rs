//! Core terms as Beluga text, in the author's names and operators, without implicit arguments.

mod computation;
mod derivation;
mod lf;
mod naming;
mod outline;
mod premises;
mod rule;
mod shape;
mod sketch;

pub(crate) use naming::{Naming, stem};
pub(crate) use outline::Outline;
pub(crate) use rule::Statement;
pub(crate) use shape::{Shaper, convention};

use std::borrow::Cow;

use crate::facts::{DeclarationId, Hypothesis, Mention, NameKind, Text, hidden_name};
use crate::kernel::{Context, Global, MetaType, Store};
use crate::syntax::fixity::Fixity;
use crate::syntax::tree::{Associativity, Position};

/// A text is cut short past this many bytes.
const MAX_TEXT: usize = 20_000;
/// What a text costs besides its bytes.
const TEXT_COST: u32 = 32;

/// How a declaration is written.
#[derive(Clone, Debug)]
pub(crate) struct Symbol<'s> {
    pub name: &'s str,
    pub kind: NameKind,
    /// The module that exports it, once that has ended.
    pub module: Option<Global>,
    pub fixity: Option<Fixity>,
    /// How many leading arguments of an LF family or constant are implicit.
    pub implicit: usize,
    /// What `--name` calls the meta-variables and the bound variables of a family.
    pub variable_name: Option<&'s str>,
    pub bound_name: Option<&'s str>,
}

/// The declarations, as the place for which a text is printed knows them.
pub(crate) trait Namespace {
    /// One for each declaration, by id.
    fn symbols(&self) -> &[Symbol<'_>];

    fn meaning(&self, name: &str) -> Option<Global>;
}

/// How tightly a phrase holds together, or must to stand at a place without parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Binder,
    Product,
    /// An operator's precedence, and whether an operand must bind tighter still.
    Operator(u32, bool),
    Application,
    Atom,
}

pub(crate) struct Printer<'a, 'p> {
    store: &'p Store<'a>,
    namespace: &'p dyn Namespace,
    naming: &'p Naming,
    /// For the variables and unknowns that `naming` does not know, in the order in which they are met.
    strangers: Naming,
    text: Text,
    /// Room for the next text. Pages keep a great many, so each is written here and then copied to its exact size.
    spare: Text,
    /// The phrase that is being printed, if an outline is wanted.
    phrase: Option<outline::Phrase>,
    /// The LF variables in scope, innermost last, and whether a context variable comes before them.
    variables: Vec<String>,
    is_open: bool,
    /// How many of them, the outermost, are the implicit arguments of a declaration.
    implicit: usize,
    /// The `Π`-bound meta-variables in scope, innermost last.
    binders: Vec<(String, MetaType<'a>)>,
    /// Which of the outermost of them go unprinted.
    omitted: Vec<bool>,
    /// The operator whose operand is being printed.
    chain: Option<Global>,
    /// Whether the text is for the author to match with, so that `_` stands for what no pattern can bind.
    is_for_matching: bool,
    shows_implicit_arguments: bool,
}

impl<'a, 'p> Printer<'a, 'p> {
    pub fn new(store: &'p Store<'a>, namespace: &'p dyn Namespace, naming: &'p Naming) -> Self {
        Printer {
            store,
            namespace,
            naming,
            strangers: Naming::default(),
            text: Text::default(),
            spare: Text::default(),
            phrase: None,
            variables: Vec::new(),
            is_open: false,
            implicit: 0,
            binders: Vec::new(),
            omitted: Vec::new(),
            chain: None,
            is_for_matching: false,
            shows_implicit_arguments: false,
        }
    }

    pub fn for_matching(self) -> Self {
        Printer { is_for_matching: true, ..self }
    }

    /// For terms that differ only in what is otherwise left out.
    pub fn with_implicit_arguments(self) -> Self {
        Printer { shows_implicit_arguments: true, ..self }
    }

    /// What `write` prints. Each byte is paid for from the budget of the store.
    pub fn text(&mut self, write: impl FnOnce(&mut Self)) -> Text {
        let outer = std::mem::replace(&mut self.text, std::mem::take(&mut self.spare));
        let phrase = self.phrase.take();
        write(self);
        self.phrase = phrase;
        self.store.terms.spend(self.text.plain.len() as u32 + TEXT_COST);
        if self.is_full() {
            self.text.plain.push('…');
        }
        self.spare = std::mem::replace(&mut self.text, outer);
        let text = self.spare.clone();
        self.spare.plain.clear();
        self.spare.mentions.clear();
        text
    }

    pub fn hypothesis(&mut self, name: &str, kind: NameKind, write: impl FnOnce(&mut Self)) -> Hypothesis {
        Hypothesis { name: name.to_owned(), kind, text: self.text(write) }
    }

    /// Runs `work` with the variables of a context in scope, without printing the context.
    pub fn within<T>(&mut self, context: Context<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        self.boxed(|this| {
            this.text(|this| this.context(context));
            work(this)
        })
    }

    /// Runs `work` with no LF variable in scope.
    fn boxed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::take(&mut self.variables), std::mem::take(&mut self.is_open));
        let result = work(self);
        (self.variables, self.is_open) = outer;
        result
    }

    fn is_full(&self) -> bool {
        self.text.plain.len() > MAX_TEXT || self.store.terms.is_exhausted()
    }

    pub fn word(&mut self, word: &str) {
        if !self.is_full() {
            self.text.plain.push_str(word);
        }
    }

    fn mention(&mut self, name: &str, kind: NameKind, declaration: Option<DeclarationId>) {
        if !self.is_full() {
            let start = self.text.plain.len() as u32;
            self.text.plain.push_str(name);
            self.text.mentions.push(Mention { bytes: start..start + name.len() as u32, kind, declaration });
        }
    }

    fn symbol(&self, id: Global) -> &'p Symbol<'p> {
        &self.namespace.symbols()[id.0 as usize]
    }

    pub fn global(&mut self, id: Global) {
        self.mention(&self.path(id), self.symbol(id).kind, Some(DeclarationId(id.0)));
    }

    /// A name with as many of its modules as it needs here, or with a mark if something else has taken it.
    fn path(&self, id: Global) -> Cow<'p, str> {
        let Symbol { name, kind, module, .. } = *self.symbol(id);
        let meaning = self.namespace.meaning(name);
        let is_captured = kind == NameKind::LfConstant && self.is_variable_name(name);
        match module {
            Some(module) if meaning != Some(id) || is_captured => format!("{}.{name}", self.path(module)).into(),
            None if meaning > Some(id) || is_captured => {
                let earlier = &self.namespace.symbols()[..id.0 as usize];
                self.store.terms.spend(id.0);
                hidden_name(name, earlier.iter().filter(|it| it.name == name && it.module.is_none()).count()).into()
            }
            _ => name.into(),
        }
    }

    fn is_variable_name(&self, name: &str) -> bool {
        self.variables.iter().any(|other| other == name) || self.binders.iter().any(|(other, _)| other == name)
    }

    /// Whether a new binder of this name would hide a variable.
    fn is_taken(&self, name: &str) -> bool {
        self.is_variable_name(name) || self.naming.is_taken(name) || self.strangers.is_taken(name)
    }

    fn parenthesised(&mut self, needed: bool, write: impl FnOnce(&mut Self)) {
        self.word(if needed { "(" } else { "" });
        write(self);
        self.word(if needed { ")" } else { "" });
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            self.word(if position > 0 { separator } else { "" });
            write(self, item);
        }
    }

    /// A declared name with its explicit arguments, as an operator if it is one.
    fn application<T: Copy>(&mut self, id: Global, arguments: &[T], level: Level, write: impl Fn(&mut Self, T, Level)) {
        let fixity = self.symbol(id).fixity;
        let arity = |fixity: &Fixity| if fixity.position == Position::Infix { 2 } else { 1 };
        let Some(Fixity { position, precedence, associativity }) = fixity.filter(|f| arity(f) == arguments.len())
        else {
            return self.parenthesised(!arguments.is_empty() && level > Level::Application, |this| {
                this.parenthesised(fixity.is_some(), |this| this.global(id));
                for &argument in arguments {
                    this.word(" ");
                    write(this, argument, Level::Atom);
                }
            });
        };
        // Operators of one precedence go without parentheses only in a chain of one operator.
        let is_chained = level == Level::Operator(precedence, false);
        let needs_parentheses =
            if is_chained { self.chain != Some(id) } else { level > Level::Operator(precedence, false) };
        self.parenthesised(needs_parentheses, |this| {
            let operand = |this: &mut Self, argument, side| {
                this.chain = Some(id);
                write(
                    this,
                    argument,
                    Level::Operator(precedence, position != Position::Infix || associativity != side),
                );
            };
            if position != Position::Prefix {
                operand(this, arguments[0], Associativity::Left);
                this.word(" ");
            }
            this.global(id);
            if position != Position::Postfix {
                this.word(" ");
                operand(this, arguments[arguments.len() - 1], Associativity::Right);
            }
        });
    }
}

pub(crate) fn kind_of(ty: MetaType<'_>) -> NameKind {
    match ty {
        MetaType::Context(_) => NameKind::ContextVariable,
        MetaType::Term(..) => NameKind::MetaVariable,
        MetaType::Parameter(..) => NameKind::ParameterVariable,
        MetaType::Subst { .. } => NameKind::SubstitutionVariable,
    }
}
