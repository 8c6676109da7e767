//! Declarations as statements and inference rules, and values as proof trees.

use super::{Printer, kind_of};
use crate::facts::{Derivation, Hypothesis, NameKind, Rule};
use crate::kernel::*;

/// A proof tree with more nodes than this is shown only as a term.
const MAX_DERIVATION: u32 = 2_000;

impl<'a> Printer<'a, '_> {
    /// Brings the first `count` binders of an LF type into scope. Returns them, and the rest of the type.
    pub fn implicit_lf(&mut self, mut ty: Type<'a>, count: usize) -> (Vec<Hypothesis>, Type<'a>) {
        let mut implicit = Vec::new();
        while let TypeKind::Pi(name, domain, codomain) = ty.kind
            && implicit.len() < count
        {
            implicit.push(self.assume(if matches!(name, "" | "_") { "X" } else { name }, domain));
            ty = codomain;
        }
        implicit.iter_mut().for_each(|hypothesis| hypothesis.kind = NameKind::MetaVariable);
        self.implicit = implicit.len();
        (implicit, ty)
    }

    fn assume(&mut self, name: &str, ty: Type<'a>) -> Hypothesis {
        let text = self.text(|this| this.ty(ty));
        Hypothesis { name: self.push_variable(name), kind: NameKind::LfVariable, text }
    }

    /// The implicit binders among the leading ones of a computation type.
    pub fn implicit_binders(&mut self, mut ty: CompType<'a>) -> Vec<Hypothesis> {
        let (outer, mut implicit) = (self.binders.len(), Vec::new());
        while let CompKind::Pi(binder, body) = *ty {
            let hypothesis = self.bind(binder);
            implicit.extend(binder.implicit.then_some(hypothesis));
            ty = body;
        }
        self.binders.truncate(outer);
        implicit
    }

    fn bind(&mut self, binder: &Binder<'a>) -> Hypothesis {
        let text = self.text(|this| this.meta_type(binder.ty));
        Hypothesis { name: self.push_binder(binder), kind: kind_of(binder.ty), text }
    }

    pub fn lf_rule(&mut self, mut ty: Type<'a>) -> Rule {
        let (outer, mut parameters, mut premises) = (self.variables.len(), Vec::new(), Vec::new());
        while let TypeKind::Pi(name, domain, codomain) = ty.kind {
            if name.is_empty() {
                premises.push(self.lf_rule(domain));
                self.variables.push("_".to_owned());
            } else {
                parameters.push(self.assume(name, domain));
            }
            ty = codomain;
        }
        let conclusion = self.text(|this| this.ty(ty));
        self.variables.truncate(outer);
        Rule { parameters, premises, conclusion }
    }

    pub fn comp_rule(&mut self, mut ty: CompType<'a>) -> Rule {
        let (outer, mut parameters, mut premises) = (self.binders.len(), Vec::new(), Vec::new());
        loop {
            ty = match *ty {
                CompKind::Pi(binder, body) => {
                    let hypothesis = self.bind(binder);
                    parameters.extend((!binder.implicit).then_some(hypothesis));
                    body
                }
                CompKind::Arrow(domain, codomain) => {
                    premises.push(self.comp_rule(domain));
                    codomain
                }
                _ => break,
            };
        }
        let conclusion = self.text(|this| this.comp_type(ty));
        self.binders.truncate(outer);
        Rule { parameters, premises, conclusion }
    }

    /// A value as a proof tree, if its type is an indexed family.
    pub fn derivation(&mut self, value: Pattern<'a>, ty: CompType<'a>) -> Option<Derivation> {
        let mut nodes = 0;
        self.derive(value, ty, &mut nodes).filter(|_| nodes <= MAX_DERIVATION)
    }

    fn derive(&mut self, value: Pattern<'a>, ty: CompType<'a>, nodes: &mut u32) -> Option<Derivation> {
        match (value, *ty) {
            (Pattern::Object(Object::Term(term)), CompKind::Box(MetaType::Term(context, ty))) => {
                self.within(context, |this| this.derive_lf(context, term, ty, nodes))
            }
            (Pattern::Constructor(id, arguments), CompKind::Data(_, [_, ..])) if *nodes <= MAX_DERIVATION => {
                *nodes += 1;
                let mut telescope = Telescope::new(self.store.terms, self.store.signature.value_type(id)?);
                let explicit = self.explicit(&mut telescope, arguments);
                Some(Derivation {
                    rule: self.text(|this| this.global(id)),
                    assumptions: Vec::new(),
                    premises: explicit.into_iter().filter_map(|(part, ty)| self.derive(part, ty, nodes)).collect(),
                    conclusion: self.text(|this| this.comp_type(ty)),
                })
            }
            _ => None,
        }
    }

    fn derive_lf(
        &mut self,
        mut context: Context<'a>,
        mut term: Term<'a>,
        mut ty: Type<'a>,
        nodes: &mut u32,
    ) -> Option<Derivation> {
        let terms = self.store.terms;
        let is_judgment = matches!(self.store.signature.classifier(ty.target()?)?.kind, TypeKind::Pi(..));
        if !is_judgment || *nodes > MAX_DERIVATION {
            return None;
        }
        *nodes += 1;
        let (outer, mut assumptions) = (self.variables.len(), Vec::new());
        while let TypeKind::Pi(declared, domain, codomain) = ty.kind {
            let name = if let TermKind::Lambda(name, _) = term.kind { name } else { declared };
            assumptions.push(self.assume(name, domain));
            (context, term, ty) = (terms.declare(context, name, domain), terms.body(term), codomain);
        }
        let derivation = self.derive_root(context, term, ty, nodes);
        self.variables.truncate(outer);
        Some(Derivation { assumptions, ..derivation? })
    }

    fn derive_root(
        &mut self,
        context: Context<'a>,
        term: Term<'a>,
        ty: Type<'a>,
        nodes: &mut u32,
    ) -> Option<Derivation> {
        let terms = self.store.terms;
        let TermKind::Root(head, spine) = term.kind else { return None };
        let (mut rest, mut subst) = self.store.head_type(context, head)?;
        let mut premises = Vec::new();
        for argument in spine {
            let TypeKind::Pi(name, domain, codomain) = rest.kind else { return None };
            if name.is_empty() {
                premises.extend(self.derive_lf(context, argument, terms.apply_type(domain, subst), nodes));
            }
            (rest, subst) = (codomain, terms.extend(subst, argument));
        }
        let (rule, conclusion) = (self.text(|this| this.head(head)), self.text(|this| this.ty(ty)));
        Some(Derivation { rule, assumptions: Vec::new(), premises, conclusion })
    }
}
