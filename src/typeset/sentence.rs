//! Statements in words, and as premises over a conclusion.

use super::Inference;
use super::math::{Math, Sign};
use super::phrase::{Setter, ambient};
use crate::facts::shape::{Assumption, Condition, Context, Quantified, Shape, Sort};
use crate::facts::{DeclarationId, Status};

pub(crate) type Prose = Vec<Inline>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Inline {
    Words(&'static str),
    Math(Math),
}

/// What some statements say of their variables, beyond what their formulas show.
#[derive(Debug, Default)]
pub(crate) struct Remarks {
    /// Variables, by what they range over.
    ranges: Vec<(Inline, Vec<Math>)>,
}

impl Remarks {
    fn add_range(&mut self, variable: Math, range: Inline) {
        match self.ranges.iter_mut().find(|(other, _)| *other == range) {
            Some((_, variables)) if variables.contains(&variable) => {}
            Some((_, variables)) => variables.push(variable),
            None => self.ranges.push((range, vec![variable])),
        }
    }

    /// One sentence, or nothing.
    pub fn prose(self) -> Prose {
        let ranges = self.ranges.into_iter().map(|(range, variables)| {
            let verb = if variables.len() == 1 { " ranges over " } else { " range over " };
            vec![Inline::Math(Math::list(variables)), Inline::Words(verb), range]
        });
        let remarks: Vec<_> = ranges.collect();
        if remarks.is_empty() {
            return Vec::new();
        }
        [vec![Inline::Words("Here ")], remarks.join(&Inline::Words("; ")), vec![Inline::Words(".")]].concat()
    }
}

/// A condition as a reader is told of it.
enum Clause<'s> {
    /// Neighbours of one type.
    Variables(Vec<&'s Quantified>),
    Premise(&'s Shape),
}

impl Setter<'_> {
    /// "For every …, if … and …, then …."
    pub(super) fn sentence(&mut self, statement: &Shape, remarks: &mut Remarks) -> Prose {
        let mut sentence = self.proposition(statement);
        if let Some(Inline::Words(first)) = sentence.first_mut() {
            *first = match *first {
                "if " => "If ",
                "for " => "For ",
                other => other,
            };
        }
        sentence.push(Inline::Words("."));
        self.remark_on_ranges(statement, remarks);
        sentence
    }

    pub(super) fn inference(&mut self, rule: &Shape, remarks: &mut Remarks) -> Inference {
        let (conditions, conclusion) = rule.as_statement();
        let mut premises = Vec::new();
        for clause in self.clauses(conditions, conclusion) {
            premises.push(match clause {
                Clause::Variables(variables) => vec![Inline::Math(self.declared(&variables))],
                Clause::Premise(premise) => self.proposition(premise),
            });
        }
        let conclusion = self.proposition(conclusion);
        self.remark_on_ranges(rule, remarks);
        Inference { premises, conclusion }
    }

    /// A context that holds an element of a schema proves each judgment among its fields. A lone field, or fields that
    /// assume nothing, give their typings.
    pub(super) fn variable_rules(&mut self, fields: &[Assumption]) -> Vec<Inference> {
        let is_assumption = |place: &usize| {
            let is_named_later = fields[place + 1..].iter().any(|later| later.ty.mentions(&fields[*place].name));
            fields.len() > 1 && self.book.facts.shapes.is_judgment(&fields[*place].ty) && !is_named_later
        };
        let assumptions: Vec<_> = (0..fields.len()).filter(is_assumption).collect();
        let mut conclusions: Vec<_> =
            assumptions.iter().map(|it| self.judgment(&ambient(), 0, &fields[*it].ty)).collect();
        for field in fields.iter().filter(|_| assumptions.is_empty()) {
            let variable = self.variable(&field.name);
            conclusions.push(self.typing(variable, Sort::Term, &field.ty));
        }
        let entries = self.entries(fields);
        let is_list = entries.len() > 1;
        let element = if is_list { Math::list(entries).between(Sign::Open, Sign::Close) } else { Math::list(entries) };
        let premise = vec![Inline::Math(element.joined(Sign::In, self.context(&ambient()).math))];
        let rule =
            |conclusion| Inference { premises: vec![premise.clone()], conclusion: vec![Inline::Math(conclusion)] };
        conclusions.into_iter().map(|conclusion| rule(conclusion.math)).collect()
    }

    /// Whether a type has a term for all to see: a constant with no arguments, of a family with no indices.
    fn has_constant(&self, ty: &Shape) -> bool {
        let shapes = &self.book.facts.shapes;
        let is_constant = |(id, shape): (&DeclarationId, &Shape)| {
            let declaration = self.book.declaration(*id);
            declaration.family == ty.head()
                && declaration.status == Status::Verified
                && shape.as_statement().0.is_empty()
        };
        !shapes.is_judgment(ty) && shapes.statements.iter().any(is_constant)
    }

    /// An implicit variable that nothing mentions is a premise, unless it asks for what is plainly there.
    fn clauses<'s>(&self, conditions: &'s [Condition], conclusion: &Shape) -> Vec<Clause<'s>> {
        let mut clauses = Vec::new();
        for (place, condition) in conditions.iter().enumerate() {
            let variable = match condition {
                Condition::Variable(variable) => variable,
                Condition::Premise(premise) => {
                    clauses.extend(conjuncts(premise).into_iter().map(Clause::Premise));
                    continue;
                }
            };
            let mut rest = conditions[place + 1..].iter().map(Condition::ty).chain([conclusion]);
            let is_mentioned = rest.any(|shape| shape.mentions(&variable.name));
            match clauses.last_mut() {
                _ if is_mentioned && variable.is_evident => {}
                _ if !is_mentioned
                    && variable.is_implicit
                    && variable.sort == Sort::Term
                    && self.has_constant(&variable.ty) => {}
                _ if !is_mentioned
                    && variable.sort == Sort::Term
                    && self.book.facts.shapes.is_judgment(&variable.ty) =>
                {
                    clauses.push(Clause::Premise(&variable.ty));
                }
                Some(Clause::Variables(others)) if (others[0].sort, &others[0].ty) == (variable.sort, &variable.ty) => {
                    others.push(variable);
                }
                _ => clauses.push(Clause::Variables(vec![variable])),
            }
        }
        clauses
    }

    fn proposition(&mut self, shape: &Shape) -> Prose {
        match shape {
            Shape::Statement(conditions, conclusion) => {
                let mut prose = Vec::new();
                let clauses = self.clauses(conditions, conclusion);
                for run in clauses.chunk_by(|one, other| std::mem::discriminant(one) == std::mem::discriminant(other)) {
                    let (opening, closing) = match run[0] {
                        Clause::Variables(_) => ("for ", ", "),
                        Clause::Premise(_) => ("if ", ", then "),
                    };
                    prose.push(Inline::Words(opening));
                    prose.extend(conjunction(run.iter().map(|clause| self.clause(clause)).collect()));
                    prose.push(Inline::Words(closing));
                }
                [prose, self.proposition(conclusion)].concat()
            }
            Shape::Product(_) => conjunction(conjuncts(shape).into_iter().map(|factor| self.nested(factor)).collect()),
            _ => vec![Inline::Math(self.phrase(shape, &Context::default()).math)],
        }
    }

    /// A proposition among others. Brackets show how far its own words reach.
    fn nested(&mut self, shape: &Shape) -> Prose {
        match self.proposition(shape) {
            formula if formula.len() == 1 => formula,
            words => [vec![Inline::Words("(")], words, vec![Inline::Words(")")]].concat(),
        }
    }

    fn clause(&mut self, clause: &Clause<'_>) -> Prose {
        let variables = match clause {
            Clause::Premise(premise) => return self.nested(premise),
            Clause::Variables(variables) => variables,
        };
        let (one, several) = match variables[0].sort {
            Sort::Term => ("every ", "all "),
            Sort::Parameter => ("every variable ", "all variables "),
            Sort::Context => ("every context ", "all contexts "),
            Sort::Substitution => ("every substitution ", "all substitutions "),
            Sort::Renaming => ("every renaming ", "all renamings "),
        };
        // The schema of a context is among the remarks.
        let declared =
            if variables[0].sort == Sort::Context { self.names(variables) } else { self.declared(variables) };
        vec![Inline::Words(if variables.len() == 1 { one } else { several }), Inline::Math(declared)]
    }

    fn names(&mut self, variables: &[&Quantified]) -> Math {
        Math::list(variables.iter().map(|variable| self.variable(&variable.name)))
    }

    fn declared(&mut self, variables: &[&Quantified]) -> Math {
        let names = self.names(variables);
        self.typing(names, variables[0].sort, &variables[0].ty).math
    }

    /// Without their sigils and types, these variables would seem to range over more than they do.
    fn remark_on_ranges(&mut self, statement: &Shape, remarks: &mut Remarks) {
        for variable in self.written_variables(statement) {
            let range = match (variable.sort, variable.ty.head()) {
                (Sort::Context, Some(schema)) => Inline::Math(Math::Name(schema, self.spelling(schema))),
                (Sort::Parameter, _) => Inline::Words("variables"),
                (Sort::Renaming, _) => Inline::Words("renamings"),
                _ => continue,
            };
            remarks.add_range(self.variable(&variable.name), range);
        }
    }

    fn written_variables<'s>(&self, statement: &'s Shape) -> Vec<&'s Quantified> {
        let mut variables = Vec::new();
        statement.walk(&mut |part| {
            variables.extend(part.as_statement().0.iter().filter_map(|condition| match condition {
                Condition::Variable(variable) if self.written.contains(&variable.name) => Some(variable),
                _ => None,
            }));
        });
        variables
    }
}

fn conjuncts(shape: &Shape) -> Vec<&Shape> {
    match shape {
        Shape::Product(factors) => factors.iter().flat_map(conjuncts).collect(),
        _ => vec![shape],
    }
}

/// `a, b and c`
fn conjunction(mut items: Vec<Prose>) -> Prose {
    let last = items.pop().unwrap_or_default();
    match items.is_empty() {
        true => last,
        false => [items.join(&Inline::Words(", ")), last].join(&Inline::Words(" and ")),
    }
}
