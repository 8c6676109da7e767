//! Patterns, and their matching against shapes.

use crate::facts::DeclarationId;
use crate::facts::shape::{Assumption, Context, Shape};

/// A variable or a `_` of a pattern, counted from the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hole(pub usize);

/// The left side of an entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// The arguments of a constant or a family, and perhaps the context that it stands in.
    Applied(Option<ContextPattern>, Vec<Pattern>),
    /// The fields of an element of a schema.
    Element(Vec<(Hole, Pattern)>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    /// One that occurs twice matches equal shapes.
    Hole(Hole),
    Declared(DeclarationId, Vec<Pattern>),
    Lambda(Hole, Box<Pattern>),
    Assuming(Vec<(Hole, Pattern)>, Box<Pattern>),
    Context(ContextPattern),
    Boxed(ContextPattern, Box<Pattern>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ContextPattern {
    /// What comes before the entries; `None` if nothing may.
    pub rest: Option<Hole>,
    pub entries: Vec<(Hole, Pattern)>,
}

/// What each hole matched.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings(Vec<Option<Shape>>);

impl Form {
    /// Matches the arguments of its head, which stands in `context`.
    pub fn match_applied(&self, context: &Context, arguments: &[Shape]) -> Option<Bindings> {
        let (Form::Applied(wanted, patterns), mut bindings) = (self, Bindings::default()) else { return None };
        let fits = wanted.as_ref().is_none_or(|wanted| bindings.context(wanted, context));
        (fits && bindings.each(patterns, arguments)).then_some(bindings)
    }

    /// Matches the first of some entries of a context.
    pub fn match_element(&self, entries: &[Assumption]) -> Option<Bindings> {
        let (Form::Element(fields), mut bindings) = (self, Bindings::default()) else { return None };
        bindings.entries(fields, entries.get(..fields.len())?).then_some(bindings)
    }

    /// The hole for the context that its head stands in, or for the start of that context.
    pub fn context_hole(&self) -> Option<Hole> {
        let Form::Applied(context, _) = self else { return None };
        context.as_ref()?.rest
    }

    /// The variable that is the whole of an argument, or of its body, and those that the argument binds.
    pub fn argument_holes(&self, position: usize) -> Option<(Vec<Hole>, Hole)> {
        let Form::Applied(_, arguments) = self else { return None };
        let (mut bound, mut pattern) = (Vec::new(), arguments.get(position)?);
        while let Pattern::Lambda(variable, body) = pattern {
            bound.push(*variable);
            pattern = body;
        }
        if let Pattern::Hole(hole) = pattern { Some((bound, *hole)) } else { None }
    }

    pub fn fields(&self) -> usize {
        if let Form::Element(fields) = self { fields.len() } else { 0 }
    }

    /// How much it asks of a shape: its nodes, less its distinct holes.
    pub(super) fn size(&self, holes: usize) -> usize {
        let nodes = match self {
            Form::Applied(context, arguments) => {
                context.as_ref().map_or(0, ContextPattern::size) + arguments.iter().map(Pattern::size).sum::<usize>()
            }
            Form::Element(fields) => size_of_entries(fields),
        };
        nodes.saturating_sub(holes)
    }
}

impl Pattern {
    fn size(&self) -> usize {
        match self {
            Pattern::Hole(_) => 1,
            Pattern::Declared(_, arguments) => 1 + arguments.iter().map(Pattern::size).sum::<usize>(),
            Pattern::Lambda(_, body) => 1 + body.size(),
            Pattern::Assuming(entries, inner) => size_of_entries(entries) + inner.size(),
            Pattern::Context(context) => context.size(),
            Pattern::Boxed(context, inner) => context.size() + inner.size(),
        }
    }
}

impl ContextPattern {
    fn size(&self) -> usize {
        1 + size_of_entries(&self.entries)
    }
}

fn size_of_entries(entries: &[(Hole, Pattern)]) -> usize {
    entries.iter().map(|(_, ty)| 1 + ty.size()).sum()
}

impl Bindings {
    pub fn iter(&self) -> impl Iterator<Item = (Hole, &Shape)> {
        self.0.iter().enumerate().filter_map(|(hole, shape)| Some((Hole(hole), shape.as_ref()?)))
    }

    fn bind(&mut self, hole: Hole, shape: Shape) -> bool {
        self.0.resize(self.0.len().max(hole.0 + 1), None);
        match &self.0[hole.0] {
            Some(earlier) => *earlier == shape,
            None => self.0[hole.0].replace(shape).is_none(),
        }
    }

    fn bind_variable(&mut self, hole: Hole, name: &str) -> bool {
        self.bind(hole, Shape::Bound(name.to_owned(), Vec::new()))
    }

    fn one(&mut self, pattern: &Pattern, shape: &Shape) -> bool {
        match (pattern, shape) {
            (Pattern::Hole(hole), _) => self.bind(*hole, shape.clone()),
            (Pattern::Declared(wanted, patterns), Shape::Declared(id, arguments)) => {
                wanted == id && self.each(patterns, arguments)
            }
            (Pattern::Lambda(hole, pattern), Shape::Lambda(name, body)) => {
                self.bind_variable(*hole, name) && self.one(pattern, body)
            }
            (Pattern::Assuming(wanted, pattern), Shape::Assuming(entries, inner)) => {
                self.entries(wanted, entries) && self.one(pattern, inner)
            }
            (Pattern::Context(wanted), Shape::Context(context)) => self.context(wanted, context),
            (Pattern::Boxed(wanted, pattern), Shape::Boxed(context, inner)) => {
                self.context(wanted, context) && self.one(pattern, inner)
            }
            _ => false,
        }
    }

    fn each(&mut self, patterns: &[Pattern], shapes: &[Shape]) -> bool {
        patterns.len() == shapes.len() && patterns.iter().zip(shapes).all(|(pattern, shape)| self.one(pattern, shape))
    }

    fn entries(&mut self, wanted: &[(Hole, Pattern)], entries: &[Assumption]) -> bool {
        let mut pairs = wanted.iter().zip(entries);
        wanted.len() == entries.len()
            && pairs.all(|((hole, ty), entry)| self.bind_variable(*hole, &entry.name) && self.one(ty, &entry.ty))
    }

    fn context(&mut self, wanted: &ContextPattern, context: &Context) -> bool {
        let Some(split) = context.entries.len().checked_sub(wanted.entries.len()) else { return false };
        let rest = Context { variable: context.variable.clone(), entries: context.entries[..split].to_vec() };
        let rest_fits = match wanted.rest {
            Some(hole) => self.bind(hole, Shape::Context(rest)),
            None => rest == Context::default(),
        };
        rest_fits && self.entries(&wanted.entries, &context.entries[split..])
    }
}
