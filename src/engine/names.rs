//! Names outside their scope: in prose that looks ahead, and in code that comes too early.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Problem};
use crate::facts::{Declaration, DeclarationId, Facts};
use crate::literate::nearest;
use crate::source::Span;

/// Each suggestion compares a name with all others, so only so many errors get one.
const MAX_SUGGESTIONS: u32 = 100;

/// All declarations, by their unqualified name.
pub(super) struct Names<'a> {
    facts: &'a Facts,
    by_name: FxHashMap<&'a str, Vec<DeclarationId>>,
    /// Orders places as a reader meets them.
    position: &'a dyn Fn(Span) -> u32,
    suggestions: Cell<u32>,
}

impl<'a> Names<'a> {
    pub fn new(facts: &'a Facts, position: &'a dyn Fn(Span) -> u32) -> Self {
        let mut by_name: FxHashMap<&str, Vec<_>> = FxHashMap::default();
        for (id, declaration) in (0..).zip(&facts.declarations) {
            by_name.entry(&declaration.name).or_default().push(DeclarationId(id));
        }
        Names { facts, by_name, position, suggestions: Cell::new(0) }
    }

    pub fn declaration(&self, id: DeclarationId) -> &'a Declaration {
        &self.facts.declarations[id.0 as usize]
    }

    /// What a name that is not in scope at `at` stands for: its only declaration, the next in that chapter, or
    /// the only one whose full name it is. What an exercise declares counts only where nothing else has the name.
    pub fn resolve(
        &self,
        name: &str,
        at: Span,
        chapter: Span,
        exercises: &[Span],
    ) -> Result<DeclarationId, Box<Problem>> {
        let (forgotten, mut kept): (Vec<_>, Vec<_>) = self.named(name).partition(|id| self.declaration(*id).forgotten);
        let place = |id: &DeclarationId| self.declaration(*id).name_span;
        if kept.is_empty() {
            kept.extend(forgotten.iter().filter(|id| exercises.iter().any(|code| code.contains(place(id)))));
        }
        let next = kept.iter().find(|id| (at.start..=chapter.end).contains(&(self.position)(place(id))));
        let depth = name.matches('.').count();
        let exact: Vec<_> = kept.iter().filter(|id| self.declaration(**id).modules.len() == depth).collect();
        let next = next.or(exact.first().copied().filter(|_| exact.len() == 1));
        let error = |message| Problem::error(Code::Book, at, message);
        Err(Box::new(match (kept.as_slice(), next, forgotten.first()) {
            ([only], ..) | (_, Some(only), _) => return Ok(*only),
            ([], _, Some(id)) => error(format!("`{name}` is no part of the signature"))
                .related(place(id), "declared in a `scratch` or `fail` block, and then forgotten"),
            ([], ..) => {
                let help = self.suggest(name).map(|name| format!("did you mean `{name}`?"));
                Problem { help, unbound: Some(name.to_owned()), ..error(format!("no declaration is named `{name}`")) }
            }
            (several, ..) => {
                let error = error(format!("`{name}` is declared {} times, and is not in scope here", several.len()));
                let error = several.iter().take(4).fold(error, |error, id| error.related(place(id), "declared here"));
                error.help("qualify it with its module, or refer to it in or after the chapter that declares it")
            }
        }))
    }

    /// Says where an unbound name is declared. `whereabouts` names the chapter or the file that holds a span.
    pub fn explain_unbound(&self, problem: &mut Problem, whereabouts: impl Fn(Span) -> String) {
        let Some(name) = problem.unbound.clone() else { return };
        let key = |span: Span| ((self.position)(span), span.start);
        let declared = || self.named(&name).map(|id| self.declaration(id));
        if let Some(later) = declared().find(|it| !it.forgotten && key(it.span) > key(problem.span)) {
            // A mend that was found by trial has no other help, and says more.
            if problem.help.is_some() || problem.mends.is_empty() {
                let place = whereabouts(later.name_span);
                problem.help = Some(format!("`{name}` is declared later, in {place}: move it up, above its first use"));
            }
            problem.related.push((later.name_span, "declared here".to_owned()));
        } else if let Some(gone) = declared().find(|it| it.forgotten && key(it.span).0 < key(problem.span).0) {
            problem.help = Some(format!("`{name}` was declared in a `scratch` or `fail` block, and then forgotten"));
            problem.related.push((gone.name_span, "declared here".to_owned()));
        } else if let Some(member) = declared().find(|it| !it.forgotten && !it.modules.is_empty()) {
            let module = member.modules.join(".");
            problem.help =
                Some(format!("`{name}` is in a module: write `{module}.{name}`, or `--open {module}.` first"));
            problem.related.push((member.name_span, "declared here".to_owned()));
        }
    }

    fn suggest(&self, name: &str) -> Option<&'a str> {
        self.suggestions.update(|count| count + 1);
        (self.suggestions.get() <= MAX_SUGGESTIONS).then(|| nearest(name, self.by_name.keys().copied()))?
    }

    /// The declarations whose qualified name ends in `name`.
    fn named(&self, name: &str) -> impl Iterator<Item = DeclarationId> {
        let mut modules: Vec<String> = name.split('.').map(str::to_owned).collect();
        let last = modules.pop().unwrap_or_default();
        let all = self.by_name.get(last.as_str()).into_iter().flatten().copied();
        all.filter(move |id| self.declaration(*id).modules.ends_with(&modules))
    }
}
