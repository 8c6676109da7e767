//! Contexts, and the boxes that carry LF to the computation level.

use super::lf::Level;
use super::{Expected, Items, Kind, Parsed, Parser};
use crate::diagnostic::{Code, Problem};
use crate::syntax::tree::{Binder, Context, MetaType, MetaTypeKind, Object, ObjectKind, Term, TermKind, TypeKind};

const CLOSED: &str = "a box with no turnstile is a context; a closed term or type is written `[|- …]`";

impl<'s> Parser<'s> {
    /// `context ::= ['^'] | (name | '_' | name ':' arrows) {',' name [':' arrows]}`
    fn context(&mut self) -> Parsed<Context<'s>> {
        let start = self.position;
        if self.eat(Kind::Caret) || self.peek().is_turnstile() || self.peek().is_closer() {
            return Ok(Context { head: None, entries: &[], span: self.since(start) });
        }
        let head = match (self.peek(), self.ahead(1)) {
            (Kind::Name | Kind::Blank, Kind::Colon) => None,
            (Kind::Name | Kind::Blank, _) => Some(self.take_name()),
            _ => return self.unexpected(Expected::Phrase("a context"), Some(CLOSED)),
        };
        let mut entries = Items::new();
        let mut more = head.is_none() || self.eat(Kind::Comma);
        while more {
            let name = self.name()?;
            let ty = self.eat(Kind::Colon).then(|| self.boxed_term()).transpose()?;
            self.push_level(&mut entries, (name, ty))?;
            more = self.eat(Kind::Comma);
        }
        Ok(Context { head, entries: self.slice(&entries), span: self.since(start) })
    }

    fn boxed_term(&mut self) -> Parsed<&'s Term<'s>> {
        let term = self.nested(|parser| parser.unascribed(Level::Boxed))?;
        Ok(self.alloc(term))
    }

    /// `'⊢' arrows`, and the bracket that closes `opener`.
    fn contents(&mut self, opener: usize) -> Parsed<&'s Term<'s>> {
        if !self.eat(Kind::Turnstile) {
            return self.missing_turnstile();
        }
        let term = self.boxed_term()?;
        if self.at(Kind::Colon) {
            let help = "an ascription in a box needs parentheses: `[|- (m : a)]`";
            return self.unexpected(Expected::Closer(opener), Some(help));
        }
        self.close(opener)?;
        Ok(term)
    }

    /// Either turnstile; true for that of a renaming.
    fn subst_turnstile(&mut self) -> Parsed<bool> {
        let renaming = self.eat(Kind::RenamingTurnstile);
        if renaming || self.eat(Kind::Turnstile) { Ok(renaming) } else { self.missing_turnstile() }
    }

    fn missing_turnstile<T>(&self) -> Parsed<T> {
        let help = match self.peek() {
            Kind::RenamingTurnstile if self.ahead(1) == Kind::Name && self.touches_next(self.position) => {
                let (written, name) = (self.spelling(self.position), self.spelling(self.position + 1));
                let help = format!("put a space before the parameter variable: `{} #{name}`", written.replace('#', ""));
                return self.refuse(&format!("`{written}` is the turnstile of a renaming"), "read as one token", &help);
            }
            Kind::RenamingTurnstile => "a renaming is boxed with `$[`: `$[h |-# g]`",
            Kind::Dot | Kind::GluedDot => "a turnstile has replaced the dot: `[g. tm]` is now `[g |- tm]`",
            _ => CLOSED,
        };
        self.unexpected(Expected::Token(Kind::Turnstile), Some(help))
    }

    /// `object ::= '[' context ['⊢' arrows] ']' | '$[' context ('⊢' | '⊢#') subst ']'`, at its bracket.
    pub(super) fn object(&mut self) -> Parsed<&'s Object<'s>> {
        let opener = self.advance();
        let context = self.context()?;
        let kind = if self.kind(opener) == Kind::DollarBracket {
            self.subst_turnstile()?;
            self.subst_contents(opener)?
        } else if self.eat(Kind::CloseBracket) {
            ObjectKind::Context
        } else {
            ObjectKind::Term(self.contents(opener)?)
        };
        Ok(self.alloc(Object { context, kind, span: self.since(opener) }))
    }

    fn subst_contents(&mut self, opener: usize) -> Parsed<ObjectKind<'s>> {
        let subst = self.subst()?;
        self.close(opener)?;
        Ok(ObjectKind::Subst(self.alloc(subst)))
    }

    fn subst_type(&mut self, opener: usize, range: Context<'s>, renaming: bool) -> Parsed<MetaTypeKind<'s>> {
        let domain = self.context()?;
        self.close(opener)?;
        Ok(MetaTypeKind::Subst { range, domain, renaming })
    }

    /// ```text
    /// mtype ::= path | '[' context '⊢' arrows ']' | '#[' context '⊢' arrows ']'
    ///         | '$[' context ('⊢' | '⊢#') context ']'
    /// ```
    /// Each box may also be written with parentheses.
    pub(super) fn meta_type(&mut self) -> Parsed<&'s MetaType<'s>> {
        let start = self.position;
        let kind = match self.peek() {
            Kind::Name => MetaTypeKind::Schema(self.path()?),
            Kind::OpenBracket | Kind::OpenParen => {
                self.advance();
                MetaTypeKind::Term(self.context()?, self.contents(start)?)
            }
            Kind::HashBracket | Kind::HashParen => {
                self.advance();
                MetaTypeKind::Parameter(self.context()?, self.contents(start)?)
            }
            Kind::DollarBracket | Kind::DollarParen => {
                self.advance();
                let (range, renaming) = (self.context()?, self.subst_turnstile()?);
                self.subst_type(start, range, renaming)?
            }
            _ => return self.expected("a schema or a boxed type"),
        };
        Ok(self.alloc(MetaType { kind, span: self.since(start) }))
    }

    /// A box in a computation type, with each reading that it has.
    pub(super) fn box_in_type(&mut self) -> Parsed<TypeKind<'s>> {
        match self.peek() {
            Kind::OpenBracket => {
                let object = self.object()?;
                let as_type = match object.kind {
                    ObjectKind::Term(ty) => {
                        Some(self.alloc(MetaType { kind: MetaTypeKind::Term(object.context, ty), span: object.span }))
                    }
                    ObjectKind::Context | ObjectKind::Subst(_) => None,
                };
                Ok(TypeKind::Box { as_type, as_object: Some(object) })
            }
            Kind::DollarBracket => self.subst_box_in_type(),
            _ => Ok(TypeKind::Box { as_type: Some(self.meta_type()?), as_object: None }),
        }
    }

    /// The right side of `$[Ψ ⊢ …]` is tried as a context and as a substitution.
    fn subst_box_in_type(&mut self) -> Parsed<TypeKind<'s>> {
        let opener = self.advance();
        let (context, renaming) = (self.context()?, self.subst_turnstile()?);
        let right_side = self.position;
        let ty = self.subst_type(opener, context, renaming);
        let type_end = std::mem::replace(&mut self.position, right_side);
        let object = self.subst_contents(opener);
        let (ty, object) = match (ty, object) {
            (Err(ty), Err(object)) => return Err(if ty.at > object.at { ty } else { object }),
            (ty, object) => (ty.ok(), object.ok()),
        };
        if ty.is_some() {
            self.position = type_end;
        }
        let span = self.since(opener);
        Ok(TypeKind::Box {
            as_type: ty.map(|kind| self.alloc(MetaType { kind, span })),
            as_object: object.map(|kind| self.alloc(Object { context, kind, span })),
        })
    }

    /// `name ':' mtype`
    pub(super) fn binder(&mut self) -> Parsed<Binder<'s>> {
        let name = self.meta_name()?;
        self.expect(Kind::Colon)?;
        Ok(Binder { name, ty: self.meta_type()? })
    }

    /// `'{' binder '}'`, at its brace. The sigil of the name must be that of its type.
    pub(super) fn explicit_binder(&mut self) -> Parsed<Binder<'s>> {
        let opener = self.advance();
        let binder = self.binder()?;
        let bare = binder.name.text.trim_start_matches(['#', '$']);
        let written = binder.name.text.strip_suffix(bare).unwrap_or_default();
        let wanted = match binder.ty.kind {
            MetaTypeKind::Schema(_) | MetaTypeKind::Term(..) => "",
            MetaTypeKind::Parameter(..) => "#",
            MetaTypeKind::Subst { .. } => "$",
        };
        if written != wanted && binder.name.text != "_" {
            let help = match (written, binder.ty.kind) {
                ("#", _) if binds_substitution(bare, binder.ty) => {
                    format!("a substitution variable and its type are now marked with `$`: `{{${bare}:$[h |- g]}}`")
                }
                ("#", MetaTypeKind::Term(..)) => format!("a parameter type has the sigil too: `{{#{bare}:#[g |- a]}}`"),
                ("$", MetaTypeKind::Term(..)) => {
                    format!("a substitution type has the sigil too: `{{${bare}:$[h |- g]}}`")
                }
                _ => format!("name it `{wanted}{bare}`"),
            };
            let message = format!("the sigil of `{}` does not fit its type", binder.name.text);
            let problem = Problem::error(Code::Syntax, binder.name.span, message).label(sigil_meaning(written));
            return self
                .fail(problem.related(binder.ty.span, format!("the type of {}", sigil_meaning(wanted))).help(help));
        }
        self.close(opener)?;
        Ok(binder)
    }
}

/// Whether `{#name:ty}` has the form that Beluga 1.0 gave a substitution variable: the name has a capital, and the
/// right side of the type can be a context.
fn binds_substitution(name: &str, ty: &MetaType) -> bool {
    let is_context = |right: &Term| matches!(right.kind, TermKind::Path([_]));
    name.starts_with(char::is_uppercase) && matches!(ty.kind, MetaTypeKind::Term(_, right) if is_context(right))
}

fn sigil_meaning(sigil: &str) -> &'static str {
    match sigil {
        "#" => "a parameter variable",
        "$" => "a substitution variable",
        _ => "a term or context variable",
    }
}
