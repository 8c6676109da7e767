//! Whether each name in a directive is of a kind that the directive can show.

use crate::diagnostic::{Code, Problem};
use crate::document::{Directive, Theorem};
use crate::facts::{Declaration, DeclarationId, Facts, NameKind, Reason, Status};
use crate::literate::Request;
use crate::source::Span;

/// A directive at its place, with the meaning of each of its names.
pub(super) struct Resolved<'a> {
    pub request: &'a Request,
    pub subjects: Vec<DeclarationId>,
    pub span: Span,
    pub facts: &'a Facts,
    pub has_notation: bool,
}

impl Resolved<'_> {
    pub fn settle(self, problems: &mut Vec<Problem>) -> Option<Directive> {
        let first = self.subjects.first().copied();
        match self.request {
            Request::Show(_) => first.map(Directive::Show),
            Request::Type(_) => first.map(Directive::Type),
            Request::Rules(_) => Some(Directive::Rules(self.rules(problems))),
            Request::Syntax(_) => {
                let others = self.subjects.iter().filter(|id| !self.is_family(**id));
                problems.extend(others.filter_map(|id| self.misfit(*id, "is not a family, so it has no grammar")));
                Some(Directive::Syntax(self.subjects))
            }
            Request::Theorem(_, heading) => {
                let subject = first?;
                if self.declaration(subject).family.is_none() && !self.is_program(subject) {
                    let misfit = self.misfit(subject, "states nothing, so it is no theorem");
                    problems.extend(misfit.map(|problem| problem.help("name a `rec`, a `proof`, a `let` or a rule")));
                }
                Some(Directive::Theorem(Theorem { subject, heading: heading.clone() }))
            }
            Request::Graph(_) => Some(Directive::Graph(first)),
            Request::Index => Some(Directive::Index),
            Request::Trust(None) => Some(Directive::Trust),
            Request::Trust(Some(_)) => {
                if !self.is_program(first?) {
                    problems
                        .extend(self.misfit(first?, "is not a function or a `let`, so it states nothing to believe"));
                    return None;
                }
                first.map(Directive::Belief)
            }
            Request::Load(_) => None,
        }
    }

    /// A family stands for all its rules, unless some of them follow it.
    fn rules(&self, problems: &mut Vec<Problem>) -> Vec<DeclarationId> {
        let (mut rules, mut rest) = (Vec::new(), &self.subjects[..]);
        while let [subject, after @ ..] = rest {
            let is_member = |id: &DeclarationId| self.declaration(*id).family == Some(*subject);
            let chosen;
            (chosen, rest) = after.split_at(after.iter().take_while(|id| is_member(id)).count());
            let declared = self.declaration(*subject);
            if !chosen.is_empty() {
                rules.extend(chosen);
            } else if self.is_family(*subject) {
                rules.extend((0..self.facts.declarations.len() as u32).map(DeclarationId).filter(is_member));
            } else if declared.kind == NameKind::Schema && self.has_notation {
                rules.push(*subject);
            } else if let Some(problem) = self.misfit(*subject, "is not a family, so it has no rules") {
                let help = match (declared.family, declared.kind) {
                    (Some(family), _) => {
                        Some(format!("to draw it alone, put `{}` before it", self.declaration(family).name))
                    }
                    (_, NameKind::Schema) => Some("a schema has rules only in a book with notation".to_owned()),
                    _ => None,
                };
                problems.push(Problem { help, ..problem });
            }
        }
        rules
    }

    fn declaration(&self, id: DeclarationId) -> &Declaration {
        &self.facts.declarations[id.0 as usize]
    }

    fn is_program(&self, id: DeclarationId) -> bool {
        matches!(self.declaration(id).kind, NameKind::Function | NameKind::Value)
    }

    fn is_family(&self, id: DeclarationId) -> bool {
        matches!(self.declaration(id).kind, NameKind::LfFamily | NameKind::DataFamily)
    }

    /// `None` for a declaration that has an error of its own.
    fn misfit(&self, id: DeclarationId, fault: &str) -> Option<Problem> {
        let Declaration { name, name_span, status, .. } = self.declaration(id);
        let problem = Problem::error(Code::Book, self.span, format!("`{name}` {fault}"));
        (!matches!(status, Status::Unverified(Reason::Rejected, _)))
            .then(|| problem.related(*name_span, "declared here"))
    }
}
