//! Values as proof trees.

use super::{Printer, Shaper};
use crate::facts::Derivation;
use crate::facts::shape::Shape;
use crate::kernel::*;

/// A proof tree with more nodes than this is shown only as a term.
const MAX_DERIVATION: u32 = 2_000;

/// No page has room for more typeset nodes than this.
const MAX_SHAPES: u32 = 300;

/// The nodes of a tree so far.
struct Count {
    nodes: u32,
    wants_shapes: bool,
}

impl<'a> Printer<'a, '_> {
    /// A value as a proof tree, if its type is an indexed family.
    pub fn derivation(&mut self, value: Pattern<'a>, ty: CompType<'a>, wants_shapes: bool) -> Option<Derivation> {
        let mut count = Count { nodes: 0, wants_shapes };
        self.derive(value, ty, &mut count).filter(|_| count.nodes <= MAX_DERIVATION)
    }

    fn shape(&self, count: &Count, make: impl FnOnce(&mut Shaper<'a, '_>) -> Option<Shape>) -> Option<Shape> {
        let is_wanted = count.wants_shapes && count.nodes <= MAX_SHAPES;
        is_wanted.then(|| make(&mut Shaper::new(self.store, self.namespace.symbols())))?
    }

    fn derive(&mut self, value: Pattern<'a>, ty: CompType<'a>, count: &mut Count) -> Option<Derivation> {
        match (value, *ty) {
            (Pattern::Object(Object::Term(term)), CompKind::Box(MetaType::Term(context, ty))) => {
                self.within(context, |this| this.derive_lf(context, (term, ty), &[], count))
            }
            (Pattern::Constructor(id, arguments), CompKind::Data(_, [_, ..])) if count.nodes <= MAX_DERIVATION => {
                count.nodes += 1;
                let mut telescope = Telescope::new(self.store.terms, self.store.signature.value_type(id)?);
                let explicit = self.explicit(&mut telescope, arguments);
                Some(Derivation {
                    shape: self.shape(count, |shaper| shaper.comp_type(ty)),
                    rule: self.text(|this| this.global(id)),
                    assumptions: Vec::new(),
                    premises: explicit.into_iter().filter_map(|(part, ty)| self.derive(part, ty, count)).collect(),
                    conclusion: self.text(|this| this.comp_type(ty)),
                })
            }
            _ => None,
        }
    }

    fn derive_lf(
        &mut self,
        mut context: Context<'a>,
        (mut term, mut ty): (Term<'a>, Type<'a>),
        opened: &[Option<&'a str>],
        count: &mut Count,
    ) -> Option<Derivation> {
        let terms = self.store.terms;
        let is_judgment = matches!(self.store.signature.classifier(ty.target()?)?.kind, TypeKind::Pi(..));
        if !is_judgment || count.nodes > MAX_DERIVATION {
            return None;
        }
        count.nodes += 1;
        let (outer, mut assumptions) = (self.variables.len(), Vec::new());
        while let TypeKind::Pi(declared, domain, codomain) = ty.kind {
            let own = if let TermKind::Lambda(name, _) = term.kind { name } else { declared };
            let name = opened.get(assumptions.len()).copied().flatten().unwrap_or(own);
            assumptions.push(self.assume(name, domain));
            (context, term, ty) = (terms.declare(context, name, domain), terms.body(term), codomain);
        }
        let derivation = self.derive_root(context, term, ty, count);
        self.variables.truncate(outer);
        Some(Derivation { assumptions, ..derivation? })
    }

    fn derive_root(
        &mut self,
        context: Context<'a>,
        term: Term<'a>,
        ty: Type<'a>,
        count: &mut Count,
    ) -> Option<Derivation> {
        let terms = self.store.terms;
        let TermKind::Root(head, spine) = term.kind else { return None };
        let shape = self.shape(count, |shaper| shaper.judgment(context, ty));
        let (mut rest, mut subst) = self.store.head_type(context, head)?;
        let (mut arguments, mut premises) = (spine.to_vec(), Vec::new());
        if let Base::Constant(_) = head.base {
            self.take_as_shown(conclusion_indices(rest), conclusion_indices(ty), &mut arguments);
        }
        for (position, &argument) in arguments.iter().enumerate() {
            let TypeKind::Pi(name, domain, codomain) = rest.kind else { return None };
            if name.is_empty() {
                let opened = self.opened_names(domain, &arguments[..position]);
                premises.extend(self.derive_lf(context, (argument, terms.apply_type(domain, subst)), &opened, count));
            }
            (rest, subst) = (codomain, terms.extend(subst, argument));
        }
        let (rule, conclusion) = (self.text(|this| this.head(head)), self.text(|this| this.ty(ty)));
        Some(Derivation { rule, assumptions: Vec::new(), premises, conclusion, shape })
    }

    /// Puts the parts of the conclusion for the arguments that are equal to them: their binders may be named otherwise.
    /// `patterns` are terms over the arguments.
    fn take_as_shown(&self, patterns: &[Term<'a>], shown: &[Term<'a>], arguments: &mut [Term<'a>]) {
        for (&pattern, &shown) in patterns.iter().zip(shown).rev() {
            match (self.store.as_head(pattern), pattern.kind, shown.kind) {
                (Some(Head { base: Base::Variable(index), field: 0 }), ..) if (index as usize) < arguments.len() => {
                    arguments[arguments.len() - 1 - index as usize] = shown;
                }
                (_, TermKind::Root(Head { base: Base::Constant(_), .. }, patterns), TermKind::Root(_, shown)) => {
                    self.take_as_shown(patterns, shown, arguments);
                }
                _ => {}
            }
        }
    }

    /// For each binder of a premise, the name of the λ that it opens: in `{x:tm} oft (M x) B`, that of the argument `M`.
    fn opened_names(&self, mut premise: Type<'a>, earlier: &[Term<'a>]) -> Vec<Option<&'a str>> {
        let mut names = Vec::new();
        while let TypeKind::Pi(_, _, codomain) = premise.kind {
            names.push(None);
            premise = codomain;
        }
        let (binders, mut pending) = (names.len(), conclusion_indices(premise).to_vec());
        while let Some(term) = pending.pop() {
            let TermKind::Root(head, spine) = term.kind else { continue };
            pending.extend(spine);
            let Base::Variable(index) = head.base else { continue };
            let argument = (index as usize).checked_sub(binders).and_then(|index| earlier.iter().rev().nth(index));
            let Some(mut function) = argument.copied() else { continue };
            for &variable in spine {
                let TermKind::Lambda(name, body) = function.kind else { break };
                if let Some(Head { base: Base::Variable(own), field: 0 }) = self.store.as_head(variable)
                    && let Some(slot) = names.iter_mut().rev().nth(own as usize)
                {
                    *slot = Some(name);
                }
                function = body;
            }
        }
        names
    }
}

/// The indices at the end of a function type.
fn conclusion_indices(ty: Type<'_>) -> &[Term<'_>] {
    match ty.kind {
        TypeKind::Pi(_, _, codomain) => conclusion_indices(codomain),
        TypeKind::Atom(_, indices) => indices,
        TypeKind::Block(_) | TypeKind::Sort => &[],
    }
}
