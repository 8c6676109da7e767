//! Errors whose mend takes types to spell out.

use crate::diagnostic::{Certainty, Mend, Problem};
use crate::elaborate::failure::{Failure, ill_typed};
use crate::elaborate::reconstruct::names::Meaning;
use crate::elaborate::reconstruct::{Reconstruction, Variable};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree::{self, Name};

impl<'a, 's> Reconstruction<'a, 's> {
    /// Offers the context that is expected in place of the one written at `span`.
    pub(in crate::elaborate::reconstruct) fn offer_context(
        &self,
        failure: Failure,
        span: Span,
        expected: Context<'a>,
    ) -> Failure {
        let Failure::Wrong(problem) = failure else { return failure };
        let text = self.show(|printer| printer.context_object(expected));
        let context = text.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(&text);
        let title = match context {
            "" => "the context here is empty: write `[⊢ …]`".to_owned(),
            _ => format!("the context here is `{context}`: write `[{context} ⊢ …]`"),
        };
        let gap = if span.start == span.end { " " } else { "" };
        problem.mend(Mend::new(Certainty::Likely, title).replace(span, format!("{context}{gap}"))).into()
    }

    /// A new meta-variable stands where a function or a block is expected.
    pub(in crate::elaborate::reconstruct) fn not_atomic(
        &self,
        name: Name<'s>,
        context: Context<'a>,
        expected: Type<'a>,
    ) -> Problem {
        let problem = self.unfit(name.span, "a meta-variable must have an atomic type", |printer| {
            printer.within(context, |printer| printer.ty(expected));
        });
        if expected.target().is_none() {
            return problem.help("give a variable for each field, as in `<M; D>`");
        }
        let lambdas = self.show(|printer| printer.within(context, |printer| printer.lambdas(expected)));
        problem.help(format!("write `{lambdas}{}`; it may then depend on what they bind", name.text))
    }

    /// An entry of a context has no type, and none can be inferred.
    pub(in crate::elaborate::reconstruct) fn untyped(&self, name: Name<'s>) -> Failure {
        let text = name.text;
        match self.lookup(text) {
            Meaning::Local(Variable::Meta(id), _) if matches!(self.store.slot(id).ty, MetaType::Context(_)) => {
                ill_typed(name.span, format!("the context variable `{text}` can only start a context")).help(
                    "a context has one context variable at most; relate two by a substitution or an inductive type",
                )
            }
            _ => ill_typed(name.span, format!("the type of `{text}` cannot be inferred here"))
                .help(format!("write `{text}:…`")),
        }
        .into()
    }

    /// The types of some of a statement's implicit `variables` mention `binder`, which comes after them.
    pub(in crate::elaborate::reconstruct) fn bound_too_early(
        &self,
        written: &tree::Type<'s>,
        variables: &[MetaId],
        binder: MetaId,
    ) -> Problem {
        let name = self.store.slot(binder).name;
        let depends = |&id: &MetaId| self.dependencies(|walk| walk.meta_type(self.store.slot(id).ty)).contains(&binder);
        let binders = self.show(|printer| {
            for id in variables.iter().copied().filter(depends) {
                printer.word("(");
                printer.meta(Meta::Free(id));
                printer.word(":");
                printer.meta_type(self.store.slot(id).ty);
                printer.word(") ");
            }
        });
        let title = format!("bind it yourself, after `{name}`: write `{}`", binders.trim_end());
        let problem = ill_typed(written.span, format!("the type of an implicit argument depends on `{name}`"))
            .note("implicit arguments are bound before all but the leading context variables");
        match after_binder(written, name) {
            Some(rest) => problem.mend(Mend::new(Certainty::Likely, title).before(rest, binders)),
            None => problem.help(title),
        }
    }
}

/// What follows the binder of this name.
fn after_binder(mut ty: &tree::Type<'_>, name: &str) -> Option<Span> {
    loop {
        match ty.kind {
            tree::TypeKind::Pi { binder, body, .. } if binder.name.text == name => return Some(body.span),
            tree::TypeKind::Pi { body, .. } | tree::TypeKind::Arrow(_, body) => ty = body,
            _ => return None,
        }
    }
}
