//! Declarations as statements and inference rules.

use super::naming::suited_to;
use super::premises::{omissible, omissible_lf};
use super::{Printer, kind_of};
use crate::facts::{Hypothesis, NameKind, Rule, Text};
use crate::kernel::*;

/// A type or a kind as a reader sees it.
#[derive(Default)]
pub(crate) struct Statement {
    /// Without the implicit binders that the rest determines.
    pub text: Text,
    /// All the leading implicit binders.
    pub implicit: Vec<Hypothesis>,
    pub rule: Option<Rule>,
}

impl<'a> Printer<'a, '_> {
    /// The statement of a declaration, and its reading as a rule if that is wanted.
    pub fn statement(mut self, id: Global, as_rule: bool) -> Statement {
        let signature = self.store.signature;
        if let Some(ty) = signature.classifier(id) {
            let count = self.symbol(id).implicit;
            return self.lf_statement(ty, count, as_rule);
        }
        match (signature.value_type(id).or(signature.data_kind(id)), signature.schema(id)) {
            (Some(ty), _) => self.comp_statement(ty, as_rule),
            (_, Some(elements)) => Statement { text: self.text(|this| this.schema(elements)), ..Statement::default() },
            _ => Statement::default(),
        }
    }

    /// The first `count` binders of the type are implicit.
    fn lf_statement(mut self, mut ty: Type<'a>, count: usize, as_rule: bool) -> Statement {
        let (symbols, mut implicit, mut premises) = (self.namespace.symbols(), Vec::new(), Vec::new());
        for is_omitted in omissible_lf(self.store, symbols, ty, count) {
            let TypeKind::Pi(name, domain, codomain) = ty.kind else { break };
            let name = if matches!(name, "" | "_") { suited_to(domain, symbols) } else { name.to_owned() };
            let binder = Hypothesis { kind: NameKind::MetaVariable, ..self.assume(&name, domain) };
            premises.extend((!is_omitted).then(|| binder.clone()));
            implicit.push(binder);
            (ty, self.implicit) = (codomain, implicit.len());
        }
        let text = self.text(|this| {
            for premise in &premises {
                this.word("(");
                this.mention(&premise.name, premise.kind, None);
                this.word(":");
                this.append(premise.text.clone());
                this.word(") ");
            }
            this.ty(ty);
        });
        let mut rule = as_rule.then(|| self.lf_rule(ty));
        if let Some(rule) = &mut rule {
            rule.parameters.splice(..0, premises);
        }
        Statement { text, implicit, rule }
    }

    /// The type must be closed.
    pub fn comp_statement(mut self, ty: CompType<'a>, as_rule: bool) -> Statement {
        self.omitted = omissible(self.store, self.namespace.symbols(), ty);
        let (implicit, text) = (self.implicit_binders(ty), self.text(|this| this.comp_type(ty)));
        Statement { text, implicit, rule: as_rule.then(|| self.comp_rule(ty)) }
    }

    pub(super) fn assume(&mut self, name: &str, ty: Type<'a>) -> Hypothesis {
        let text = self.text(|this| this.ty(ty));
        Hypothesis { name: self.push_variable(name), kind: NameKind::LfVariable, text }
    }

    /// The implicit binders among the leading ones of a computation type.
    fn implicit_binders(&mut self, mut ty: CompType<'a>) -> Vec<Hypothesis> {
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

    fn lf_rule(&mut self, mut ty: Type<'a>) -> Rule {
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

    fn comp_rule(&mut self, mut ty: CompType<'a>) -> Rule {
        let (outer, mut parameters, mut premises) = (self.binders.len(), Vec::new(), Vec::new());
        loop {
            ty = match *ty {
                CompKind::Pi(binder, body) => {
                    let (is_omitted, hypothesis) = (self.omits_next_binder(), self.bind(binder));
                    parameters.extend((!is_omitted).then_some(hypothesis));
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
}
