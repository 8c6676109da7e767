//! Terms, contexts and judgments as formulas.

use rustc_hash::FxHashSet;

use super::Typesetter;
use super::letters::{AMBIENT, Lettering};
use super::math::{Level, Math, Phrase, Sign};
use crate::facts::shape::{Assumption, Context, Placement, Shape, Side, Sort, Substitution, SubstitutionBase};
use crate::facts::{DeclarationId, NameKind};
use crate::notation::{Bindings, Edge, Entry, EntryId, Hole};

/// Sets the parts of one statement.
pub(super) struct Setter<'b> {
    pub book: Typesetter<'b>,
    lettering: Lettering,
    /// The declarations that the statement mentions.
    declared: Vec<DeclarationId>,
    /// The variables that have been written so far.
    pub written: FxHashSet<String>,
}

impl<'b> Setter<'b> {
    pub fn new(book: Typesetter<'b>, statement: &Shape) -> Self {
        let mut declared = Vec::new();
        statement.walk(&mut |part| declared.extend(if let Shape::Declared(id, _) = part { Some(*id) } else { None }));
        Setter { book, lettering: Lettering::new(statement), declared, written: FxHashSet::default() }
    }

    /// `beside` is the context that the judgment around the shape has left out, for notation that draws on it.
    pub fn phrase(&mut self, shape: &Shape, beside: &Context) -> Phrase {
        match shape {
            _ if self.is_lf_type(shape) => self.judgment(&ambient(), 0, shape),
            Shape::Declared(id, arguments) => self.application(*id, arguments, beside),
            Shape::Bound(name, arguments) => {
                let function = self.variable(name);
                self.call(function, arguments, beside)
            }
            Shape::Meta(name, substitution) => self.closure(name, substitution),
            Shape::Lambda(name, body) => {
                self.variable(name).joined(Sign::Dot, self.phrase(body, beside).math).at(Level::Open)
            }
            Shape::Context(context) => self.context(context),
            Shape::Substitution(substitution) => {
                let items = self.substitution(substitution, false);
                Math::list(items).at(Level::Judgment).bracketed_if(!substitution.entries.is_empty()).at(Level::Atom)
            }
            Shape::Boxed(context, inner) if self.is_lf_type(inner) => self.judgment(context, 0, inner),
            Shape::Boxed(context, inner) => {
                let inner = self.phrase(inner, &Context::default());
                self.under(context, inner)
            }
            Shape::Object(sort, ty) => self.typing(Math::Letter(self.lettering.letter("_")), *sort, ty),
            // Of these, only a tuple is ever part of a formula: the others are put in words.
            _ => {
                let parts: Vec<_> = shape.parts().into_iter().map(|part| self.phrase(part, beside).item()).collect();
                Math::list(parts).between(Sign::OpenAngle, Sign::CloseAngle).at(Level::Atom)
            }
        }
    }

    fn is_lf_type(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Declared(id, _) => self.book.is_lf_family(*id),
            _ => matches!(shape, Shape::Assuming(..) | Shape::Block(_)),
        }
    }

    pub fn variable(&mut self, name: &str) -> Math {
        self.written.extend(name.split('.').next().map(str::to_owned));
        Math::Letter(self.lettering.letter(name))
    }

    /// With its modules, if the statement has another declaration of that name.
    pub fn spelling(&self, id: DeclarationId) -> String {
        let declaration = self.book.declaration(id);
        let is_namesake =
            |other: &DeclarationId| *other != id && self.book.declaration(*other).name == declaration.name;
        if self.declared.iter().any(is_namesake) { declaration.qualified_name() } else { declaration.name.clone() }
    }

    /// `Γ ⊢ J`. Where the notation writes `_` for the context, the entries from `own` on are still shown if one of
    /// them is an assumption.
    pub fn judgment(&mut self, context: &Context, own: usize, ty: &Shape) -> Phrase {
        let (context, ty) = extended(context, ty);
        let Shape::Declared(family, arguments) = ty else {
            let block = self.assumed(ty);
            return self.under(&context, block);
        };
        let Some((id, entry, bindings)) = self.matching(*family, &context, arguments).next() else {
            let judgment = self.plain(*family, arguments, &Context::default());
            return self.under(&context, judgment);
        };
        let judgment = self.fill(id, false, &bindings, &Context::default());
        match (entry.form.context_hole(), entry.shown_context()) {
            (_, Some(_)) => judgment,
            (None, None) => self.under(&context, judgment),
            (Some(_), None) => {
                let entries = context.entries[own..].to_vec();
                let is_variable =
                    |it: &Assumption| !self.book.facts.shapes.is_judgment(&it.ty) && ty.mentions(&it.name);
                if entries.iter().all(is_variable) {
                    judgment
                } else {
                    self.under(&Context { variable: None, entries }, judgment)
                }
            }
        }
    }

    /// A type where it is assumed, or stands after a colon: without the context around it.
    fn assumed(&mut self, ty: &Shape) -> Phrase {
        match ty {
            Shape::Declared(family, arguments) => {
                let has_form =
                    |(_, entry, _): &(_, &Entry, _)| entry.shown_context().is_none() || entry.assumed.is_some();
                let found = self.matching(*family, &Context::default(), arguments).find(has_form);
                match found {
                    Some((id, _, bindings)) => self.fill(id, true, &bindings, &Context::default()),
                    None => self.plain(*family, arguments, &Context::default()),
                }
            }
            Shape::Assuming(entries, inner) => {
                let judgment = Math::list(self.entries(entries)).joined(Sign::Turnstile, self.assumed(inner).math);
                judgment.between(Sign::Open, Sign::Close).at(Level::Atom)
            }
            Shape::Block(fields) => Math::list(self.entries(fields)).between(Sign::Open, Sign::Close).at(Level::Atom),
            _ => self.phrase(ty, &Context::default()),
        }
    }

    /// `Γ ⊢ subject : A`
    pub fn typing(&mut self, subject: Math, sort: Sort, ty: &Shape) -> Phrase {
        let (context, ty) = match ty {
            Shape::Boxed(context, ty) => extended(context, ty),
            _ => extended(&ambient(), ty),
        };
        if let Shape::Context(domain) = ty {
            let turnstile = if sort == Sort::Renaming { Sign::RenamingTurnstile } else { Sign::Turnstile };
            let typing = subject.joined(Sign::Colon, self.context(domain).math);
            return self.context(&context).math.joined(turnstile, typing).at(Level::Judgment);
        }
        let typing = subject.joined(Sign::Colon, self.assumed(ty).item()).at(Level::Judgment);
        let entry = match ty {
            Shape::Declared(family, arguments) => self.matching(*family, &context, arguments).next().map(|it| it.1),
            _ => None,
        };
        match entry.map(|entry| (entry.form.context_hole(), entry.shown_context())) {
            Some((_, Some(_))) => self.context(&context).math.joined(Sign::Turnstile, typing.math).at(Level::Judgment),
            Some((Some(_), None)) => self.under(&Context { variable: None, ..context }, typing),
            _ => self.under(&context, typing),
        }
    }

    /// `Γ ⊢ phrase`, or the phrase alone if there is nothing to say of its context.
    fn under(&mut self, context: &Context, phrase: Phrase) -> Phrase {
        let variable = context.variable.clone().filter(|name| name != AMBIENT);
        if variable.is_none() && context.entries.is_empty() {
            return phrase;
        }
        let context = self.context(&Context { variable, entries: context.entries.clone() });
        context.math.joined(Sign::Turnstile, phrase.math).at(Level::Judgment)
    }

    pub fn context(&mut self, context: &Context) -> Phrase {
        let mut items: Vec<_> = context.variable.iter().map(|name| self.variable(name)).collect();
        items.extend(self.entries(&context.entries));
        match items.is_empty() {
            true => Math::Sign(Sign::Empty).at(Level::Atom),
            false => Math::list(items).at(if context.entries.is_empty() { Level::Atom } else { Level::Judgment }),
        }
    }

    /// Each run that is an element of a schema takes that element's notation.
    pub fn entries(&mut self, mut entries: &[Assumption]) -> Vec<Math> {
        let mut items = Vec::new();
        while let Some(Assumption { name, ty }) = entries.first() {
            let mut elements = self.book.notation.elements();
            let element = elements.find_map(|(id, entry)| Some((id, entry, entry.form.match_element(entries)?)));
            items.push(match &element {
                Some((id, _, bindings)) => self.fill(*id, false, bindings, &Context::default()).math,
                None if name.is_empty() => self.assumed(ty).math,
                None => self.variable(name).joined(Sign::TightColon, self.assumed(ty).item()),
            });
            entries = &entries[element.map_or(1, |(_, entry, _)| entry.form.fields())..];
        }
        items
    }

    /// `M[σ]`, where a variable that is put for itself goes without saying.
    fn closure(&mut self, name: &str, substitution: &Substitution) -> Phrase {
        let (variable, items) = (self.variable(name), self.substitution(substitution, true));
        match items.is_empty() {
            true => variable.at(Level::Atom),
            false => {
                Math::row([variable, Math::list(items).between(Sign::OpenSquare, Sign::CloseSquare)]).at(Level::Atom)
            }
        }
    }

    fn substitution(&mut self, Substitution { base, entries }: &Substitution, is_applied: bool) -> Vec<Math> {
        let mut items = match base {
            SubstitutionBase::Variable(variable) => vec![self.phrase(variable, &Context::default()).math],
            SubstitutionBase::Identity if !is_applied => vec![Math::Sign(Sign::Identity)],
            SubstitutionBase::Empty if !is_applied && entries.is_empty() => vec![Math::Sign(Sign::Empty)],
            SubstitutionBase::Identity | SubstitutionBase::Empty => Vec::new(),
        };
        let is_weakening = is_applied && items.is_empty();
        for (variable, term) in entries {
            if !(is_weakening && is_variable(term, variable)) {
                items.push(self.phrase(term, &Context::default()).item().joined(Sign::Slash, self.variable(variable)));
            }
        }
        items
    }

    fn matching<'m>(
        &self,
        head: DeclarationId,
        context: &'m Context,
        arguments: &'m [Shape],
    ) -> impl Iterator<Item = (EntryId, &'b Entry, Bindings)> + use<'b, 'm> {
        let entries = self.book.notation.of(head);
        entries.filter_map(|(id, entry)| Some((id, entry, entry.form.match_applied(context, arguments)?)))
    }

    fn application(&mut self, head: DeclarationId, arguments: &[Shape], beside: &Context) -> Phrase {
        match self.matching(head, beside, arguments).next() {
            Some((id, _, bindings)) => self.fill(id, false, &bindings, beside),
            None => self.plain(head, arguments, beside),
        }
    }

    fn fill(&mut self, id: EntryId, is_assumed: bool, bindings: &Bindings, beside: &Context) -> Phrase {
        let entry = &self.book.notation.entries[id.0];
        let template = entry.template(is_assumed);
        let is_term = self.book.declaration(entry.head).kind == NameKind::LfConstant;
        let operator = self.book.facts.shapes.conventions.get(&entry.head).and_then(|convention| convention.operator);
        let precedence = entry.precedence.or(operator.filter(|_| is_term && template.is_open()).map(|it| it.1));
        let mut level = match precedence {
            Some(precedence) => Level::Operator(precedence),
            None if !template.is_open() => Level::Atom,
            None if is_term => Level::Open,
            None => Level::Judgment,
        };
        let (places, mut fillings) = (template.holes(), vec![Math::Row(Vec::new()); entry.holes.len()]);
        for (hole, shape) in bindings.iter().filter(|(hole, _)| places.iter().any(|(used, _)| used == hole)) {
            let filling = self.phrase(shape, left_out(entry, bindings, hole).unwrap_or(beside));
            let mut edges = places.iter().filter(|(used, _)| *used == hole).map(|(_, edge)| *edge);
            if edges.clone().any(|edge| edge == Edge::Whole) {
                level = filling.level;
            }
            let needs_brackets = edges.any(|edge| match (edge, precedence) {
                (Edge::Enclosed | Edge::Whole, _) => false,
                (Edge::Outer(side), Some(precedence)) => !filling.level.is_operand_of(precedence, side),
                (Edge::Outer(_), None) => is_term && filling.level != Level::Atom,
                (Edge::Adjacent | Edge::Base, _) => filling.level != Level::Atom,
            });
            fillings[hole.0] = filling.bracketed_if(needs_brackets);
        }
        Math::Notation { entry: id, is_assumed, fillings }.at(level)
    }

    /// Without notation: as an operator if it is one, and else as `name(M, N)`.
    fn plain(&mut self, id: DeclarationId, arguments: &[Shape], beside: &Context) -> Phrase {
        let operator = self.book.facts.shapes.conventions.get(&id).and_then(|convention| convention.operator);
        let (left, right, precedence) = match (operator, arguments) {
            (Some((Placement::Infix, precedence)), [left, right]) => (Some(left), Some(right), precedence),
            (Some((Placement::Prefix, precedence)), [right]) => (None, Some(right), precedence),
            (Some((Placement::Postfix, precedence)), [left]) => (Some(left), None, precedence),
            _ => return self.call(Math::Name(id, self.spelling(id)), arguments, beside),
        };
        let symbol = Math::Operator(id, self.spelling(id));
        let mut operand = |shape, side| {
            let operand = self.phrase(shape, beside);
            let needs_brackets = !operand.level.is_operand_of(precedence, side);
            operand.bracketed_if(needs_brackets)
        };
        let (left, right) = (left.map(|it| operand(it, Side::Left)), right.map(|it| operand(it, Side::Right)));
        Math::row([left, Some(symbol), right].into_iter().flatten()).at(Level::Operator(precedence))
    }

    fn call(&mut self, function: Math, arguments: &[Shape], beside: &Context) -> Phrase {
        let arguments = match arguments {
            [] => return function.at(Level::Atom),
            [only] => vec![self.phrase(only, beside).math],
            _ => arguments.iter().map(|argument| self.phrase(argument, beside).item()).collect(),
        };
        Math::row([function, Math::list(arguments).between(Sign::Open, Sign::Close)]).at(Level::Atom)
    }
}

/// The context beside a hole: the next that the pattern leaves out, or else the last.
fn left_out<'s>(entry: &Entry, bindings: &'s Bindings, hole: Hole) -> Option<&'s Context> {
    let is_left_out = |other: Hole| entry.holes[other.0].is_none() || entry.form.context_hole() == Some(other);
    let contexts = bindings.iter().filter_map(|(other, shape)| match shape {
        Shape::Context(context) if is_left_out(other) => Some((other, context)),
        _ => None,
    });
    let (before, after): (Vec<_>, Vec<_>) = contexts.partition(|(other, _)| other.0 < hole.0);
    after.first().or(before.last()).map(|(_, context)| *context)
}

pub(super) fn ambient() -> Context {
    Context { variable: Some(AMBIENT.to_owned()), entries: Vec::new() }
}

/// `Γ ⊢ {x:A} B` as `Γ, x:A ⊢ B`.
fn extended<'s>(context: &Context, ty: &'s Shape) -> (Context, &'s Shape) {
    match ty {
        Shape::Assuming(entries, inner) => {
            (Context { variable: context.variable.clone(), entries: [&context.entries[..], entries].concat() }, inner)
        }
        _ => (context.clone(), ty),
    }
}

fn is_variable(term: &Shape, variable: &str) -> bool {
    matches!(term, Shape::Bound(name, arguments) if name == variable && arguments.is_empty())
}
