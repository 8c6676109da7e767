//! The only way into the signature. Each entry is checked first, and gets its standing from what it uses.

use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::signature::*;
use super::solve::{Store, for_each_nesting};
use super::standing::{Standing, Uses};
use super::term::*;
use super::totality::{Edge, Node, Termination, Violation, check_positivity, check_termination};
use super::typing::{BodyReport, Error, ErrorKind, Judge, Observer, Task, check_body};

pub struct DataDefinition<'s> {
    pub family: Global,
    pub members: Vec<(Global, CompType<'s>)>,
}

#[derive(Clone)]
pub struct Definition<'s> {
    pub id: Global,
    /// `None` if reconstruction failed: the function stays faulty.
    pub body: Option<&'s Expr<'s>>,
    pub claim: Claim,
}

#[derive(Clone, Debug)]
pub enum Claim {
    /// It is only typed, and never verified.
    Nothing,
    /// Its matches cover. It is never verified.
    Covers,
    /// It covers and terminates, by this lexicographic order on its arguments, implicit ones included.
    Total(Vec<usize>),
}

impl Claim {
    fn order(&self) -> Option<&[usize]> {
        if let Claim::Total(order) = self { Some(order) } else { None }
    }
}

/// A group of functions that the kernel has judged.
pub struct Checked<'s> {
    judge: Arc<()>,
    definitions: Vec<Definition<'s>>,
    reports: Vec<Option<Result<(BodyReport, Uses), Error>>>,
    termination: Termination,
}

impl Checked<'_> {
    pub fn report(&self, member: usize) -> Option<&Result<(BodyReport, Uses), Error>> {
        self.reports[member].as_ref()
    }

    /// The calls of the well-typed members, in the order of their ids.
    pub fn calls(&self) -> impl Iterator<Item = &(Origin, Edge)> {
        self.reports.iter().flatten().flatten().flat_map(|(report, _)| &report.calls)
    }

    pub fn termination(&self) -> &Termination {
        &self.termination
    }
}

impl<'s> Signature<'s> {
    fn judge<'a, T>(
        &'a self,
        scratch: &'a Bump,
        work: impl FnOnce(&mut Judge<'a>) -> Result<T, ErrorKind>,
    ) -> Result<(T, Uses), ErrorKind> {
        let mut judge = Judge::new(Store::new(Terms::new(scratch), self));
        let result = work(&mut judge);
        Ok((judge.conclude(result)?, judge.into_uses()))
    }

    fn add(&mut self, id: Global, declaration: Declaration<'s>, standing: Standing) -> Result<(), ErrorKind> {
        if !matches!(self.get(id), Declaration::Absent) {
            return Err(ErrorKind::IllFormed("a declaration has a new id"));
        }
        self.entry_mut(id).0 = declaration;
        self.set_standing(id, standing);
        Ok(())
    }

    pub fn declare_family(&mut self, scratch: &Bump, id: Global, kind: Type<'s>) -> Result<Uses, ErrorKind> {
        let ((), uses) = self.judge(scratch, |judge| judge.check_kind(Context::Empty, kind))?;
        let family = Family { kind, constants: Vec::new(), parts: Vec::new() };
        self.add(id, Declaration::Family(family), self.standing_on_mentions(&uses))?;
        self.open_families.insert(id);
        let mut rest = kind;
        while let TypeKind::Pi(_, index, codomain) = rest.kind {
            if let Some(inner) = index.target() {
                self.nest(inner, id);
            }
            for_each_nesting(index, &mut |inner, outer| self.nest(inner, outer));
            rest = codomain;
        }
        Ok(uses)
    }

    pub fn declare_constant(&mut self, scratch: &Bump, id: Global, ty: Type<'s>) -> Result<Uses, ErrorKind> {
        let ((), uses) = self.judge(scratch, |judge| judge.check_type(Context::Empty, ty))?;
        let family = ty.target().ok_or(ErrorKind::IllFormed("a constant has a family"))?;
        if !self.is_open(family) {
            return Err(ErrorKind::Frozen(family));
        }
        self.add(id, Declaration::Constant(ty), self.standing_on_mentions(&uses))?;
        if let (Declaration::Family(family), _) = self.entry_mut(family) {
            family.constants.push(id);
        }
        for_each_nesting(ty, &mut |inner, outer| self.nest(inner, outer));
        Ok(uses)
    }

    fn nest(&mut self, inner: Global, outer: Global) {
        if let (Declaration::Family(family), _) = self.entry_mut(outer)
            && !family.parts.contains(&inner)
        {
            family.parts.push(inner);
        }
    }

    /// Closes all LF families. Whatever may reason about all terms of a family does this first.
    pub fn freeze(&mut self) {
        self.open_families.clear();
    }

    pub fn declare_schema(
        &mut self,
        scratch: &Bump,
        id: Global,
        elements: &'s [Element<'s>],
    ) -> Result<Uses, ErrorKind> {
        self.freeze();
        let ((), uses) = self.judge(scratch, |judge| {
            elements.iter().try_for_each(|element| {
                let context = judge.check_entries(Context::Empty, element.some)?;
                judge.check_entry_type(context, element.ty)
            })
        })?;
        self.add(id, Declaration::Schema(elements), self.standing_on(&uses))?;
        Ok(uses)
    }

    /// The family is faulty, and cannot be split, until `define_data` gives its members.
    pub fn declare_data(
        &mut self,
        scratch: &Bump,
        id: Global,
        sort: DataSort,
        kind: CompType<'s>,
    ) -> Result<Uses, ErrorKind> {
        self.freeze();
        let ((), uses) = self.judge(scratch, |judge| judge.check_comp_kind(kind))?;
        self.add(id, Declaration::Data { sort, kind, members: None }, Standing::Faulty)?;
        self.open_data.push(id);
        Ok(uses)
    }

    /// Defines all the families that await their members. An ill-founded group is entered as faulty. Returns the uses
    /// of each member. After an error the families stay without members for good.
    pub fn define_data(
        &mut self,
        scratch: &Bump,
        group: &[DataDefinition<'s>],
    ) -> Result<(Vec<Uses>, Option<Violation>), ErrorKind> {
        let families = std::mem::take(&mut self.open_data);
        if !families.iter().eq(group.iter().map(|definition| &definition.family)) {
            return Err(ErrorKind::IllFormed("families that can mention each other are defined together"));
        }
        let (mut member_uses, mut kind_uses) = (Vec::new(), Vec::new());
        for definition in group {
            let kind = self.data_kind(definition.family).unwrap_or(&CompKind::Sort);
            kind_uses.push(self.judge(scratch, |judge| judge.check_comp_kind(kind))?.1);
            for &(_, ty) in &definition.members {
                self.member(definition.family, ty)?;
                member_uses.push(self.judge(scratch, |judge| judge.check_comp_type(ty))?.1);
            }
        }
        let (violation, _) = self.judge(scratch, |judge| Ok(check_positivity(&mut judge.store, group).err()))?;
        let mut outside = Uses::default();
        for uses in kind_uses.iter().chain(&member_uses) {
            outside.declarations.extend(uses.declarations.iter().filter(|used| !families.contains(used)));
            outside.widened = outside.widened.or(uses.widened);
        }
        outside.declarations.extend(families.iter().filter_map(|family| self.doubts.get(family)));
        let standing = if violation.is_some() { Standing::Faulty } else { self.standing_on(&outside) };
        for definition in group {
            for &(id, ty) in &definition.members {
                self.add(id, self.member(definition.family, ty)?, standing)?;
            }
        }
        for definition in group {
            if let (Declaration::Data { members, .. }, own) = self.entry_mut(definition.family) {
                *members = Some(definition.members.iter().map(|&(id, _)| id).collect());
                *own = standing;
            }
        }
        Ok((member_uses, violation))
    }

    /// A constructor ends in its family; an observation takes it first.
    fn member(&self, family: Global, ty: CompType<'s>) -> Result<Declaration<'s>, ErrorKind> {
        let mut rest = ty;
        while let CompKind::Pi(_, body) = *rest {
            rest = body;
        }
        let is_codata = matches!(self.get(family), Declaration::Data { sort: DataSort::Coinductive, .. });
        match (*rest, *ty.result()) {
            (CompKind::Arrow(&CompKind::Data(own, _), _), _) if is_codata && own == family => {
                Ok(Declaration::Observation(ty))
            }
            (_, CompKind::Data(own, _)) if !is_codata && own == family => Ok(Declaration::Constructor(ty)),
            _ => Err(ErrorKind::IllFormed("a member belongs to its family")),
        }
    }

    /// The function is faulty until `define_functions` finds otherwise.
    pub fn declare_function(&mut self, scratch: &Bump, id: Global, ty: CompType<'s>) -> Result<Uses, ErrorKind> {
        self.freeze();
        let ((), uses) = self.judge(scratch, |judge| judge.check_comp_type(ty))?;
        self.add(id, Declaration::Function { ty, body: None }, Standing::Faulty)?;
        self.statement_standings.insert(id, self.standing_on(&uses));
        Ok(uses)
    }

    /// `· ⊢ T ctype`, for a type that enters no declaration.
    pub fn check_comp_type<'a>(&'a self, scratch: &'a Bump, ty: CompType<'a>) -> Result<Uses, ErrorKind> {
        self.judge(scratch, |judge| judge.check_comp_type(ty)).map(|((), uses)| uses)
    }

    /// `· ⊢ body ⇐ T`, without coverage or termination: for a computed value, or to observe a body again.
    pub fn check_value<'a>(
        &'a self,
        scratch: &'a Bump,
        body: &Expr<'a>,
        ty: CompType<'a>,
        observer: &mut dyn Observer,
    ) -> Result<Uses, ErrorKind> {
        let task = Task { group: &[], caller: Node(0), claim: &Claim::Nothing, body, ty };
        let judged = self.judge(scratch, |judge| {
            judge.check_comp_type(ty)?;
            check_body(judge, observer, &task).map_err(|error| error.kind)
        });
        judged.map(|(_, uses)| uses)
    }

    /// Judges the bodies of declared functions that may call each other.
    pub fn check_functions(
        &self,
        scratch: &mut Bump,
        definitions: Vec<Definition<'s>>,
        observer: &mut dyn Observer,
    ) -> Checked<'s> {
        let group: Vec<Global> = definitions.iter().map(|definition| definition.id).collect();
        let is_distinct = group.iter().collect::<FxHashSet<_>>().len() == group.len();
        let mut reports = Vec::new();
        for (caller, Definition { id, body, claim }) in (0..).map(Node).zip(&definitions) {
            scratch.reset();
            reports.push(body.map(|body| match *self.get(*id) {
                Declaration::Function { ty, body: None } if is_distinct => {
                    self.check_function(scratch, observer, &Task { group: &group, caller, claim, body, ty })
                }
                _ => Err(Error { kind: ErrorKind::IllFormed("a body follows its statement"), origin: body.origin }),
            }));
        }
        let orders: Vec<_> = definitions.iter().map(|definition| definition.claim.order()).collect();
        let calls = reports.iter().flatten().flatten().flat_map(|(report, _)| &report.calls);
        let calls: Vec<_> = calls.map(|(_, edge)| edge).collect();
        let termination = check_termination(&calls, &orders, self.advice);
        Checked { judge: self.identity.0.clone(), definitions, reports, termination }
    }

    fn check_function<'a>(
        &'a self,
        scratch: &'a Bump,
        observer: &mut dyn Observer,
        task: &Task<'a, '_>,
    ) -> Result<(BodyReport, Uses), Error> {
        let mut judge = Judge::new(Store::new(Terms::new(scratch), self));
        let report = check_body(&mut judge, observer, task)?;
        if judge.uses.iter().any(|&id| self.is_open(id)) {
            let kind = ErrorKind::IllFormed("a body mentions no family that may still grow");
            return Err(Error { kind, origin: task.body.origin });
        }
        Ok((report, judge.into_uses()))
    }

    /// Enters the bodies that this signature found well typed. A function is verified if it has no fault and uses only
    /// what is verified.
    pub fn define_functions(&mut self, checked: &Checked<'s>) {
        if !Arc::ptr_eq(&checked.judge, &self.identity.0) {
            return;
        }
        let calls: Vec<_> = checked.calls().collect();
        let looping: Vec<Node> = checked.termination.looping.iter().map(|id| calls[id.0].1.from).collect();
        let mut sound = Vec::new();
        for (member, definition) in checked.definitions.iter().enumerate() {
            let Some(Ok((report, uses))) = &checked.reports[member] else { continue };
            let Some(statement) = self.statement_standings.remove(&definition.id) else { continue };
            if uses.subsumes {
                self.subsuming.insert(definition.id);
            }
            let (Declaration::Function { body, .. }, standing) = self.entry_mut(definition.id) else { continue };
            *body = definition.body;
            if matches!(definition.claim, Claim::Total(_))
                && report.hole.is_none()
                && report.faulty_matches.is_empty()
                && !looping.contains(&Node(member))
            {
                *standing = statement;
                sound.push((definition.id, uses));
            }
        }
        // Members start out verified, so that their uses of each other count only if one of them falls.
        while let Some((id, standing)) = self.next_to_fall(&sound) {
            self.set_standing(id, standing);
        }
    }

    fn next_to_fall(&self, members: &[(Global, &Uses)]) -> Option<(Global, Standing)> {
        let verified = members.iter().filter(|&&(id, _)| self.standing(id) == Standing::Verified);
        let mut standings = verified.map(|&(id, uses)| (id, self.standing_on(uses)));
        standings.find(|&(_, standing)| standing != Standing::Verified)
    }
}
