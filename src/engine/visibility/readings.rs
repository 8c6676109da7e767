//! Two readings of each name: the checker's, and that of a reader who sees no hidden block.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::sight::Sight;
use crate::diagnostic::{Code, Problem};
use crate::source::{Sources, Span};
use crate::syntax::tree::{Entry, EntryKind, Name, Path, Pragma};

type Names<'s> = FxHashMap<&'s str, Binding<'s>>;

#[derive(Clone)]
struct Binding<'s> {
    /// The name, where it is declared.
    place: Span,
    /// The tokens of its entry, if that says all there is to say of it.
    definition: Option<Rc<[&'s str]>>,
    members: Option<Rc<Names<'s>>>,
}

/// The names in scope, and what each binding replaced.
#[derive(Default)]
struct Scope<'s> {
    names: Names<'s>,
    history: Vec<(&'s str, Option<Binding<'s>>)>,
}

impl<'s> Scope<'s> {
    fn bind(&mut self, name: &'s str, binding: Binding<'s>) {
        self.history.push((name, self.names.insert(name, binding)));
    }

    fn resolve(&self, path: Path<'s>) -> Option<Binding<'s>> {
        path[1..].iter().fold(self.names.get(path[0].text), |module, name| member(module, name.text)).cloned()
    }

    fn bound_since(&self, mark: usize) -> Names<'s> {
        self.history[mark..].iter().map(|&(name, _)| (name, self.names[name].clone())).collect()
    }

    fn undo(&mut self, mark: usize) {
        for (name, earlier) in self.history.split_off(mark).into_iter().rev() {
            match earlier {
                Some(earlier) => self.names.insert(name, earlier),
                None => self.names.remove(name),
            };
        }
    }

    fn pragma(&mut self, pragma: Pragma<'s>) -> Option<()> {
        match pragma {
            Pragma::Open(module) => {
                for (name, binding) in self.resolve(module)?.members?.iter() {
                    self.bind(name, binding.clone());
                }
            }
            Pragma::Abbreviate { module, alias } => self.bind(alias.text, self.resolve(module)?),
            _ => {}
        }
        Some(())
    }
}

fn member<'b, 's>(module: Option<&'b Binding<'s>>, name: &str) -> Option<&'b Binding<'s>> {
    module?.members.as_ref()?.get(name)
}

pub(super) struct Readings<'s> {
    sources: &'s Sources,
    /// The hidden declarations that a directive shows, by their names' places.
    displayed: FxHashSet<Span>,
    actual: Scope<'s>,
    seen: Scope<'s>,
    /// The last fixity pragma in sight for each operator.
    fixities: FxHashMap<&'s str, Span>,
}

/// The lengths of both histories.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    actual: usize,
    seen: usize,
}

struct Statement<'w, 's> {
    name: Name<'s>,
    /// Its tokens after the name.
    words: &'w [Span],
    is_shown: bool,
}

impl<'s> Readings<'s> {
    pub fn new(sources: &'s Sources, displayed: FxHashSet<Span>) -> Self {
        let (actual, seen, fixities) = Default::default();
        Readings { sources, displayed, actual, seen, fixities }
    }

    pub fn mark(&self) -> Mark {
        Mark { actual: self.actual.history.len(), seen: self.seen.history.len() }
    }

    pub fn forget(&mut self, mark: Mark) {
        self.actual.undo(mark.actual);
        self.seen.undo(mark.seen);
    }

    /// For a reader, the members stay in scope unless the `end` is in sight.
    pub fn end_module(&mut self, mark: Mark, sight: &Sight, name: Name<'s>, whole: Span) {
        let module = |members| Binding { place: name.span, definition: None, members: Some(Rc::new(members)) };
        let (actual, seen) = (self.actual.bound_since(mark.actual), self.seen.bound_since(mark.seen));
        self.actual.undo(mark.actual);
        self.actual.bind(name.text, module(actual));
        let end = sight.words_in(whole).iter().rfind(|&&word| self.sources.text(word) == "end");
        if end.is_some_and(|&end| !sight.is_hidden(end)) {
            self.seen.undo(mark.seen);
        }
        if !sight.is_hidden(name.span) {
            self.seen.bind(name.text, module(seen));
        }
    }

    /// Takes in an entry that is no module. An error if a reader would take a name in its statements for another.
    pub fn read(&mut self, sight: &Sight, entry: &Entry<'s>, parts: &[(Option<Name<'s>>, Span)]) -> Option<Problem> {
        if let EntryKind::Pragma(pragma) = entry.kind {
            return self.pragma(sight, pragma, entry.span);
        }
        let statement = |&(name, whole): &(Option<Name<'s>>, Span)| {
            let name = name?;
            let is_shown = !sight.is_hidden(name.span) || self.displayed.contains(&name.span);
            Some(Statement { name, words: sight.words_in(Span { start: name.span.end, ..whole }), is_shown })
        };
        let statements: Vec<_> = parts.iter().filter_map(statement).collect();
        // Only in a group is a name in scope in the statements of its own entry.
        let is_group = matches!(entry.kind, EntryKind::Families(_) | EntryKind::Data(_));
        let own = statements.iter().filter(|_| is_group).map(|statement| statement.name.text).collect();
        let is_misread = statements.iter().any(|statement| self.misreading(statement.words, &own).is_some());

        // A family in Twelf's style is not defined by its entry alone.
        let words = sight.words_in(entry.span).iter().map(|&word| self.sources.text(word));
        let definition = (!matches!(entry.kind, EntryKind::Twelf(_))).then(|| words.collect::<Rc<[_]>>());
        let first_misreading = |this: &Self| {
            let mut shown = statements.iter().filter(|statement| statement.is_shown);
            shown.find_map(|statement| this.misreading(statement.words, &FxHashSet::default()))
        };
        let before = if is_group { None } else { first_misreading(self) };
        for &Statement { name, is_shown, .. } in &statements {
            let binding = Binding { place: name.span, definition: definition.clone(), members: None };
            // A hidden copy of what a reader has seen says nothing new.
            let is_copy = |seen: &Binding| !is_misread && definition.is_some() && seen.definition == definition;
            if is_shown || self.seen.names.get(name.text).is_some_and(is_copy) {
                self.seen.bind(name.text, binding.clone());
            }
            self.actual.bind(name.text, binding);
        }
        if is_group { first_misreading(self) } else { before }
    }

    fn pragma(&mut self, sight: &Sight, pragma: Pragma<'s>, span: Span) -> Option<Problem> {
        let is_hidden = sight.is_hidden(span);
        self.actual.pragma(pragma);
        if !is_hidden {
            self.seen.pragma(pragma);
        }
        let Pragma::Fixity { operator: [.., operator], .. } = pragma else { return None };
        if !is_hidden {
            self.fixities.insert(operator.text, span);
            return None;
        }
        let shown = *self.fixities.get(operator.text)?;
        let spelling = |span| self.sources.text(span).split_whitespace();
        let message = format!("a hidden block changes how the operator `{}` is read", operator.text);
        let problem = Problem::error(Code::Book, span, message).related(shown, "a reader sees only this");
        (!spelling(span).eq(spelling(shown))).then(|| problem.help("show this pragma too"))
    }

    /// The first name among some tokens, but for those in `except`, that a reader knows as another declaration.
    fn misreading(&self, words: &[Span], except: &FxHashSet<&str>) -> Option<Problem> {
        let (mut actual, mut seen): (Option<&Binding>, Option<&Binding>) = (None, None);
        let mut is_after_dot = false;
        for &word in words {
            let text: String = self.sources.text(word).nfc().collect();
            if text == "." {
                is_after_dot = true;
                continue;
            }
            let is_member = std::mem::take(&mut is_after_dot) && actual.is_some_and(|it| it.members.is_some());
            (actual, seen) = match is_member {
                true => (member(actual, &text), member(seen, &text)),
                false if except.contains(text.as_str()) => (None, None),
                false => (self.actual.names.get(text.as_str()), self.seen.names.get(text.as_str())),
            };
            if let Some((actual, seen)) = actual.zip(seen).filter(|(actual, seen)| actual.place != seen.place) {
                let message = format!("hidden code makes `{text}` mean another declaration than the one in sight");
                let problem = Problem::error(Code::Book, word, message).related(seen.place, "a reader knows this one");
                let help = "show the code that changes its meaning, or give one of the two another name";
                return Some(problem.related(actual.place, "it means this one").help(help));
            }
        }
        None
    }
}
