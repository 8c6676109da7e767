//! Meta-objects, computation types and programs.

use super::{Context, Global, MetaId, NODE_COST, Subst, Term, Terms, Type};

/// What a meta-variable stands for. Its context is in its type.
#[derive(Clone, Copy, Debug)]
pub enum Object<'a> {
    Context(Context<'a>),
    Term(Term<'a>),
    Subst(Subst<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum MetaType<'a> {
    /// A schema.
    Context(Global),
    Term(Context<'a>, Type<'a>),
    /// The variables of that type in the context, projections included.
    Parameter(Context<'a>, Type<'a>),
    /// A renaming puts variables for variables.
    Subst {
        range: Context<'a>,
        domain: Context<'a>,
        renaming: bool,
    },
}

impl<'a> MetaType<'a> {
    /// The context that objects of this type live in.
    pub fn context(self) -> Context<'a> {
        match self {
            MetaType::Context(_) => Context::Empty,
            MetaType::Term(context, _) | MetaType::Parameter(context, _) | MetaType::Subst { range: context, .. } => {
                context
            }
        }
    }
}

pub type CompType<'a> = &'a CompKind<'a>;

#[derive(Clone, Copy, Debug)]
pub enum CompKind<'a> {
    Box(MetaType<'a>),
    Data(Global, &'a [Object<'a>]),
    Arrow(CompType<'a>, CompType<'a>),
    Pi(&'a Binder<'a>, CompType<'a>),
    Product(&'a [CompType<'a>]),
    /// `ctype`, the end of a kind.
    Sort,
}

#[derive(Clone, Copy, Debug)]
pub struct Binder<'a> {
    pub name: &'a str,
    pub implicit: bool,
    pub ty: MetaType<'a>,
}

impl<'a> CompKind<'a> {
    /// What is left after all arguments. It may mention their binders.
    pub fn result(&'a self) -> CompType<'a> {
        match *self {
            CompKind::Arrow(_, rest) | CompKind::Pi(_, rest) => rest.result(),
            _ => self,
        }
    }
}

impl<'a> Terms<'a> {
    pub fn comp(self, kind: CompKind<'a>) -> CompType<'a> {
        self.spend(NODE_COST);
        self.alloc(kind)
    }
}

/// A place in the source, which the kernel only hands back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin(pub u32, pub u32);

/// A fully explicit program. Both kinds of variable count from the outermost binder: the `n`th meta-variable in
/// scope is `MetaId(n)`.
#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    Variable(usize),
    /// A function, a value, a constructor, or an observation as a function of what it observes.
    Global(Global),
    /// The argument for a `Π` is a [`ExprKind::Box`].
    Apply(&'a Expr<'a>, &'a [Expr<'a>]),
    Box(Object<'a>),
    Tuple(&'a [Expr<'a>]),
    Fn(&'a str, &'a Expr<'a>),
    Mlam(MetaId, &'a str, &'a Expr<'a>),
    Let(&'a str, &'a Expr<'a>, &'a Expr<'a>),
    /// Each branch has one pattern. With no branch it is `impossible`.
    Case {
        scrutinee: &'a Expr<'a>,
        branches: &'a [Branch<'a>],
        negated: bool,
    },
    Fun(&'a [Branch<'a>]),
    Annotated(&'a Expr<'a>, CompType<'a>),
    Hole,
    /// A hole inside a box: the meta-variables that stand for it are declared from nothing.
    Assume(&'a [Step<'a>], &'a Expr<'a>),
}

/// A branch is taken for those values of its declared variables under which its definitions hold and its patterns
/// equal the scrutinee.
#[derive(Clone, Copy, Debug)]
pub struct Branch<'a> {
    pub steps: &'a [Step<'a>],
    pub patterns: &'a [Pattern<'a>],
    pub body: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    Declare(MetaId, &'a str, MetaType<'a>),
    /// A refinement of a variable in scope.
    Define(MetaId, Object<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Pattern<'a> {
    Variable(&'a str),
    /// A box, or the argument for a `Π`.
    Object(Object<'a>),
    Constructor(Global, &'a [Pattern<'a>]),
    Tuple(&'a [Pattern<'a>]),
    /// A copattern of `fun`, with the observation's implicit arguments.
    Observe(Global, &'a [Pattern<'a>]),
}
