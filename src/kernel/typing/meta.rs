//! Typing of meta-objects, and well-formedness of computation types and kinds.

use super::{ErrorKind, Judge, Judged, require};
use crate::kernel::term::*;

/// What a telescope is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Type,
    Kind,
}

impl<'a> Judge<'a> {
    /// `Δ ⊢ U meta-type`
    pub fn check_meta_type(&mut self, ty: MetaType<'a>) -> Judged {
        self.check_context(ty.context())?;
        match ty {
            MetaType::Context(schema) => {
                self.uses.insert(schema);
                require(self.store.signature.schema(schema).is_some(), "a schema is declared")
            }
            MetaType::Term(context, ty) => self.check_type(context, ty),
            MetaType::Parameter(context, ty) => self.check_entry_type(context, ty),
            MetaType::Subst { domain, .. } => self.check_context(domain),
        }
    }

    /// `Δ ⊢ C ⇐ U`
    pub fn check_object(&mut self, object: Object<'a>, ty: MetaType<'a>) -> Judged {
        match (object, ty) {
            (Object::Context(context), MetaType::Context(schema)) => self.check_schema(context, schema, None).map(drop),
            (Object::Term(term), MetaType::Term(context, ty)) => self.check_term(context, term, ty),
            (Object::Term(term), MetaType::Parameter(context, ty)) => {
                self.check_term(context, term, ty)?;
                require(self.store.is_variable(term), "a parameter is a variable")
            }
            (Object::Subst(subst), MetaType::Subst { range, domain, renaming }) => {
                self.check_subst(range, subst, domain)?;
                require(!renaming || self.store.is_renaming(subst), "a renaming holds only variables")
            }
            _ => Err(ErrorKind::IllFormed("an object is of the sort that its type says")),
        }
    }

    /// `Δ ⊢ T ctype`
    pub fn check_comp_type(&mut self, ty: CompType<'a>) -> Judged {
        self.check_scope(ty)?;
        self.check_telescope(ty, Class::Type)
    }

    /// `Δ ⊢ K ckind`
    pub fn check_comp_kind(&mut self, kind: CompType<'a>) -> Judged {
        self.check_scope(kind)?;
        self.check_telescope(kind, Class::Kind)
    }

    /// A `Π` is checked with the next slot for its variable, so the type must not mention that slot already.
    fn check_scope(&self, ty: CompType<'a>) -> Judged {
        let mut is_in_scope = true;
        self.store.walk(&mut |id| is_in_scope &= id < self.store.next_id()).comp_type(ty);
        require(is_in_scope, "a meta-variable is in scope")
    }

    fn check_telescope(&mut self, ty: CompType<'a>, class: Class) -> Judged {
        require(self.store.terms.spend(1), "there is work left")?;
        let mark = self.store.mark();
        let mut telescope = Telescope::new(self.store.terms, ty);
        while let Some(parameter) = telescope.peek() {
            match parameter {
                Parameter::Object(binder) => {
                    self.check_meta_type(binder.ty)?;
                    let id = self.store.declare(binder.name, binder.ty);
                    telescope.take_object(self.store.object_of(id));
                }
                Parameter::Value(domain) => {
                    require(class == Class::Type, "the indices of a family are meta-objects")?;
                    self.check_telescope(domain, Class::Type)?;
                    telescope.take_value();
                }
            }
        }
        match (*telescope.rest(), class) {
            (CompKind::Sort, Class::Kind) => {}
            (CompKind::Box(ty), Class::Type) => self.check_meta_type(ty)?,
            (CompKind::Product(factors), Class::Type) => {
                factors.iter().try_for_each(|ty| self.check_telescope(ty, Class::Type))?
            }
            (CompKind::Data(family, indices), Class::Type) => self.check_indices(family, indices)?,
            _ => return Err(ErrorKind::IllFormed("a kind, and only a kind, ends in `ctype`")),
        }
        self.store.undo(mark);
        Ok(())
    }

    fn check_indices(&mut self, family: Global, indices: &[Object<'a>]) -> Judged {
        let kind = self.store.signature.data_kind(family).ok_or(ErrorKind::IllFormed("a data type has a family"))?;
        self.uses.insert(family);
        let mut telescope = Telescope::new(self.store.terms, kind);
        for &index in indices {
            let Some(Parameter::Object(binder)) = telescope.peek() else {
                return Err(ErrorKind::IllFormed("a family has no more indices than its kind"));
            };
            self.check_object(index, binder.ty)?;
            telescope.take_object(index);
        }
        require(matches!(telescope.shape(), CompKind::Sort), "a family has all its indices")
    }
}
