//! The labels of a Harpoon `split`, as the patterns that Beluga generates for them.

use super::Reconstruction;
use super::equate::Claim;
use super::refine::Matched;
use crate::elaborate::failure::{Elaborated, Failure};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree::{self, Label, Name};
use crate::unknowns::{Guess, LIKELY_RELEVANT, known};

impl<'a, 's> Reconstruction<'a, 's> {
    /// The most general pattern that a label stands for.
    pub(super) fn label(
        &mut self,
        case: &'s tree::SplitCase<'s>,
        ty: CompType<'a>,
        strengthen: bool,
        matched: &mut Matched<'a, 's>,
    ) -> Elaborated<Pattern<'a>> {
        let (terms, span) = (self.store.terms, case.label_span);
        let reach = if strengthen { LIKELY_RELEVANT } else { Reach::WHOLE };
        let unfit =
            |this: &Self| Failure::from(this.unfit(span, "this is not a case of the type", |p| p.comp_type(ty)));
        let elements = |this: &Self, schema: Option<Global>, number: u32| {
            this.store.signature.schema(schema?)?.get((number as usize).checked_sub(1)?)
        };
        let object = match (case.label, *ty) {
            (Label::Constructor(path), CompKind::Data(..)) => {
                let id = self.resolve_declaration(path, &[NameKind::Constructor])?;
                let mut telescope =
                    Telescope::new(terms, self.store.signature.value_type(id).ok_or(Failure::Consequence)?);
                let (first, mut parts) = (self.store.next_id(), Few::new());
                while let Some(parameter) = telescope.peek() {
                    parts.push(match parameter {
                        Parameter::Object(binder) => {
                            let object = self.store.fresh_object(binder.name, binder.ty, reach);
                            telescope.take_object(object);
                            Pattern::Object(object)
                        }
                        Parameter::Value(ty) => {
                            telescope.take_value();
                            matched.values.push((Name { text: "_", span: Span { end: span.start, ..span } }, ty));
                            Pattern::Variable("_")
                        }
                    });
                }
                if strengthen {
                    self.flatten_blocks(first);
                }
                matched.equations.push((span, Claim::CompTypes(ty, telescope.rest())));
                return Ok(Pattern::Constructor(id, terms.slice(&parts)));
            }
            (Label::EmptyContext, CompKind::Box(MetaType::Context(_))) => Object::Context(Context::Empty),
            (Label::ExtendedBy(number), CompKind::Box(MetaType::Context(schema))) => {
                let schema = known(schema);
                let element = elements(self, schema, number).ok_or_else(|| unfit(self))?;
                let rest = self.unknown_context(schema);
                Object::Context(terms.declare(rest, "", self.store.fresh_element(rest, element, reach)))
            }
            (label, CompKind::Box(MetaType::Term(context, expected) | MetaType::Parameter(context, expected))) => {
                let head = match label {
                    Label::Constructor(path) => {
                        Base::Constant(self.resolve_declaration(path, &[NameKind::LfConstant])?).whole()
                    }
                    Label::HeadVariable => Base::Variable(0).whole(),
                    Label::Parameter { element, field } => {
                        let element = elements(self, self.schema_in(context), element).ok_or_else(|| unfit(self))?;
                        let length = self.store.entries(context).1.len() as u32;
                        let prefix = self.store.prefix(context, length).unwrap_or(context);
                        let entry = self.store.fresh_element(prefix, element, reach);
                        let id = self.store.fresh("#p", MetaType::Parameter(prefix, entry));
                        let field = field.filter(|_| entry.target().is_none()).unwrap_or(0);
                        Head { base: Base::Meta(Meta::Free(id), Subst::Shift(length)), field }
                    }
                    Label::EmptyContext | Label::ExtendedBy(_) => return Err(unfit(self)),
                };
                let first = self.store.next_id();
                let (term, found) = self.store.fresh_application(context, head, reach).ok_or_else(|| unfit(self))?;
                if strengthen {
                    self.flatten_blocks(first);
                }
                matched.equations.push((span, Claim::Types(context, expected, found)));
                Object::Term(term)
            }
            _ => return Err(unfit(self)),
        };
        Ok(Pattern::Object(object))
    }

    /// Beluga's strengthened variables have an entry for each field of a block, and a frame must restate them so.
    pub(super) fn flatten_blocks(&mut self, first: MetaId) {
        for id in (first.0..self.store.next_id().0).map(MetaId) {
            let slot = *self.store.slot(id);
            if let (MetaType::Term(context, ty), None) = (slot.ty, slot.value)
                && let Some((context, weakening)) = self.flattened(context)
                && let Some(ty) = self.store.guess_inverse(ty, weakening)
            {
                let flat = self.store.fresh(slot.name, MetaType::Term(context, ty));
                self.store.assign(id, Object::Term(self.store.terms.meta(flat, weakening)));
            }
        }
    }

    /// The context with each explicit block taken apart, and the way back. `None` if it has no block.
    fn flattened(&mut self, context: Context<'a>) -> Option<(Context<'a>, Subst<'a>)> {
        let (terms, (variable, entries)) = (self.store.terms, self.store.entries(context));
        entries.iter().find(|entry| entry.ty.target().is_none())?;
        let mut flat = variable.map_or(Context::Empty, Context::Variable);
        let mut weakening = self.store.identity(flat);
        for entry in entries.iter().rev() {
            let whole = terms.apply_type(entry.ty, Subst::Shift(1));
            weakening = terms.compose(weakening, Subst::Shift(1));
            for (field, _) in whole.fields() {
                let name = match whole.kind {
                    TypeKind::Block(all) if field > 0 => all[field as usize - 1].0,
                    _ => entry.name,
                };
                let ty = self.store.guess_inverse(terms.field_type(Base::Variable(0), whole, field)?, weakening)?;
                flat = terms.declare(flat, name, ty);
                weakening = terms.extend(weakening, terms.root(Head { base: Base::Variable(0), field }, &[]));
            }
        }
        Some((flat, weakening))
    }
}
