//! The surface tree. It lives in an arena and borrows the text.
//!
//! Operators depend on scope, so an application stays a flat `Juxtaposition` until its names are resolved.
//! `a <- b` is already turned round into `b -> a`.

mod claim;

use crate::source::Span;

/// An identifier in Unicode's composed form. The sigil of `#p` and `$S` is part of the text; the blanks are `_`,
/// `#_` and `$_`.
#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

/// `a.b.c`, never empty. Scope decides which dots are module paths, projections or observations.
pub type Path<'s> = &'s [Name<'s>];

#[derive(Clone, Copy, Debug)]
pub struct File<'s> {
    pub pragmas: FilePragmas,
    pub entries: &'s [Entry<'s>],
}

/// The pragmas at the top of a file, which hold for that file alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct FilePragmas {
    pub coverage: bool,
    pub warn_coverage: bool,
    pub no_strengthen: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry<'s> {
    pub kind: EntryKind<'s>,
    /// From the first token through the closing `;` or `.`.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum EntryKind<'s> {
    /// Twelf's `name : classifier.`, a family or a constant.
    Twelf(Typed<'s>),
    Families(&'s [Family<'s>]),
    Schema {
        name: Name<'s>,
        elements: &'s [Element<'s>],
    },
    Data(&'s [Data<'s>]),
    Typedef {
        name: Name<'s>,
        kind: &'s Type<'s>,
        body: &'s Type<'s>,
    },
    Functions(&'s [Function<'s>]),
    Let {
        name: Name<'s>,
        ty: Option<&'s Type<'s>>,
        value: &'s Expr<'s>,
    },
    Module {
        name: Name<'s>,
        entries: &'s [Entry<'s>],
    },
    Pragma(Pragma<'s>),
    /// The text between `%{{` and `}}%`.
    Documentation(&'s str),
    /// An entry with a syntax error, and the names that it seems to declare: their uses are not reported again.
    Broken(&'s [Name<'s>]),
}

#[derive(Clone, Copy, Debug)]
pub enum Pragma<'s> {
    Fixity {
        operator: Path<'s>,
        position: Position,
        precedence: Option<u32>,
        associativity: Option<Associativity>,
    },
    DefaultAssociativity(Associativity),
    Name {
        family: Path<'s>,
        meta: Name<'s>,
        bound: Option<Name<'s>>,
    },
    Open(Path<'s>),
    Abbreviate {
        module: Path<'s>,
        alias: Name<'s>,
    },
    /// `None` stands for `*`.
    Query {
        expected: Option<u32>,
        tries: Option<u32>,
        name: Option<Name<'s>>,
        goal: &'s Term<'s>,
    },
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// `name : ty` in LF.
#[derive(Clone, Copy, Debug)]
pub struct Typed<'s> {
    pub name: Name<'s>,
    pub ty: &'s Term<'s>,
}

#[derive(Clone, Copy, Debug)]
pub struct Family<'s> {
    pub name: Name<'s>,
    pub kind: &'s Term<'s>,
    pub constants: &'s [Typed<'s>],
    /// From its keyword through its last constant.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Element<'s> {
    pub some: &'s [Typed<'s>],
    /// A [`TermKind::Block`] when fields are named, with or without the keyword; otherwise the one type.
    pub ty: &'s Term<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataSort {
    Inductive,
    Stratified,
    Coinductive,
}

#[derive(Clone, Copy, Debug)]
pub struct Data<'s> {
    pub sort: DataSort,
    pub name: Name<'s>,
    pub kind: &'s Type<'s>,
    /// An observation `name : observed :: result` has the type `observed -> result`.
    pub members: &'s [(Name<'s>, Type<'s>)],
    /// From its keyword through its last member.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Function<'s> {
    pub name: Name<'s>,
    pub ty: &'s Type<'s>,
    pub totality: Option<(Totality<'s>, Span)>,
    pub body: Body<'s>,
    /// From its keyword through its body.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Body<'s> {
    Expr(&'s Expr<'s>),
    Script(&'s Script<'s>),
}

#[derive(Clone, Copy, Debug)]
pub enum Totality<'s> {
    Trust,
    /// `total`, `total 2`, `total {1 2}`: the order may be empty.
    Numeric(&'s [(u32, Span)]),
    /// `total x (f _ x)`: the order may be empty.
    Named {
        order: &'s [Name<'s>],
        function: Name<'s>,
        labels: &'s [Name<'s>],
    },
}

/// An LF kind, type or term.
#[derive(Clone, Copy, Debug)]
pub struct Term<'s> {
    pub kind: TermKind<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum TermKind<'s> {
    /// Also `#p` and `#_`. Every `.name` right after a name is in the path, so `#p.x` and `b.x` are paths.
    Path(Path<'s>),
    Blank,
    /// The keyword `type`.
    Type,
    /// `?` or `?name`; the text has the question mark.
    Hole(Name<'s>),
    Parenthesised(&'s Term<'s>),
    /// Two or more items side by side.
    Juxtaposition(&'s [Term<'s>]),
    Arrow(&'s Term<'s>, &'s Term<'s>),
    Pi(Typed<'s>, &'s Term<'s>),
    Lambda(Name<'s>, &'s Term<'s>),
    Ascription(&'s Term<'s>, &'s Term<'s>),
    /// One or more fields. The field of `block tm` is named `_`.
    Block(&'s [Typed<'s>]),
    Tuple(&'s [Term<'s>]),
    Projection(&'s Term<'s>, Field<'s>),
    Substituted(&'s Term<'s>, &'s Subst<'s>),
}

#[derive(Clone, Copy, Debug)]
pub enum Field<'s> {
    Number(u32),
    Name(Name<'s>),
}

#[derive(Clone, Copy, Debug)]
pub struct Subst<'s> {
    pub head: SubstHead<'s>,
    pub terms: &'s [Term<'s>],
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum SubstHead<'s> {
    Empty,
    /// The place of the `..`.
    Identity(Span),
    /// `$S`, `$S[σ]` or `$_`.
    Variable(Name<'s>, Option<&'s Subst<'s>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Context<'s> {
    /// An untyped first entry: a context variable, or `_`.
    pub head: Option<Name<'s>>,
    pub entries: &'s [(Name<'s>, Option<&'s Term<'s>>)],
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct MetaType<'s> {
    pub kind: MetaTypeKind<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum MetaTypeKind<'s> {
    Schema(Path<'s>),
    Term(Context<'s>, &'s Term<'s>),
    Parameter(Context<'s>, &'s Term<'s>),
    /// `$[range ⊢ domain]`
    Subst {
        range: Context<'s>,
        domain: Context<'s>,
        renaming: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Object<'s> {
    pub context: Context<'s>,
    pub kind: ObjectKind<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum ObjectKind<'s> {
    Context,
    Term(&'s Term<'s>),
    /// With either turnstile.
    Subst(&'s Subst<'s>),
}

/// `name : ty` for a meta-variable.
#[derive(Clone, Copy, Debug)]
pub struct Binder<'s> {
    pub name: Name<'s>,
    pub ty: &'s MetaType<'s>,
}

/// A computation kind or type.
#[derive(Clone, Copy, Debug)]
pub struct Type<'s> {
    pub kind: TypeKind<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind<'s> {
    /// The keyword `ctype`.
    Ctype,
    Path(Path<'s>),
    /// A box that stands alone or in a juxtaposition. `[Ψ ⊢ m]` and `$[Ψ ⊢ …]` read both as a type and as an
    /// object, and only the operators in scope tell which, so the parser gives every reading that parses.
    Box {
        as_type: Option<&'s MetaType<'s>>,
        as_object: Option<&'s Object<'s>>,
    },
    Parenthesised(&'s Type<'s>),
    /// Two or more items side by side.
    Juxtaposition(&'s [Type<'s>]),
    Arrow(&'s Type<'s>, &'s Type<'s>),
    Pi {
        binder: Binder<'s>,
        implicit: bool,
        body: &'s Type<'s>,
    },
    Product(&'s [Type<'s>]),
}

#[derive(Clone, Copy, Debug)]
pub struct Expr<'s> {
    pub kind: ExprKind<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'s> {
    /// Every `.name` right after a name is in the path.
    Path(Path<'s>),
    Object(&'s Object<'s>),
    Blank,
    /// `?` or `?name`; the text has the question mark.
    Hole(Name<'s>),
    Parenthesised(&'s Expr<'s>),
    Tuple(&'s [Expr<'s>]),
    /// Two or more items side by side.
    Juxtaposition(&'s [Expr<'s>]),
    /// All the `.name`s after an atom that is not a name.
    Observed(&'s Expr<'s>, Path<'s>),
    Fn(&'s [Name<'s>], &'s Expr<'s>),
    Mlam(&'s [Name<'s>], &'s Expr<'s>),
    Fun(&'s [Clause<'s>]),
    /// `negated` for `case e of --not`.
    Case {
        scrutinee: &'s Expr<'s>,
        negated: bool,
        branches: &'s [Branch<'s>],
    },
    Let {
        value: &'s Expr<'s>,
        branch: &'s Branch<'s>,
    },
    Impossible(&'s Expr<'s>),
}

#[derive(Clone, Copy, Debug)]
pub struct Branch<'s> {
    pub prefix: &'s [Binder<'s>],
    pub pattern: Pattern<'s>,
    /// The `=>` of a branch, or the `in` of a `let`.
    pub arrow: Span,
    pub body: Expr<'s>,
}

#[derive(Clone, Copy, Debug)]
pub struct Clause<'s> {
    pub copatterns: &'s [Copattern<'s>],
    pub arrow: Span,
    pub body: Expr<'s>,
}

#[derive(Clone, Copy, Debug)]
pub enum Copattern<'s> {
    /// A [`PatternKind::Path`] here may end in observations: `fun x .hd` has the one path `x.hd`.
    Pattern(Pattern<'s>),
    /// A run of `.name`s that follows no name.
    Observations(Path<'s>),
}

#[derive(Clone, Copy, Debug)]
pub struct Pattern<'s> {
    pub kind: PatternKind<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum PatternKind<'s> {
    Path(Path<'s>),
    Blank,
    Object(&'s Object<'s>),
    Parenthesised(&'s Pattern<'s>),
    Tuple(&'s [Pattern<'s>]),
    /// Two or more items side by side.
    Juxtaposition(&'s [Pattern<'s>]),
    Annotated(&'s Pattern<'s>, &'s Type<'s>),
}

/// A Harpoon proof.
#[derive(Clone, Copy, Debug)]
pub struct Script<'s> {
    pub kind: ScriptKind<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum ScriptKind<'s> {
    Hole(Name<'s>),
    /// `by`, `unbox` or `strengthen`, and what follows the `;`.
    Bind {
        value: &'s Expr<'s>,
        name: Name<'s>,
        binding: Binding,
        rest: &'s Script<'s>,
    },
    Intros(&'s Frame<'s>),
    Solve(&'s Expr<'s>),
    Impossible(&'s Expr<'s>),
    Split {
        scrutinee: &'s Expr<'s>,
        cases: &'s [SplitCase<'s>],
    },
    Suffices {
        lemma: &'s Expr<'s>,
        premises: &'s [(Type<'s>, Script<'s>)],
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Boxed,
    Unboxed,
    Strengthened,
}

#[derive(Clone, Copy, Debug)]
pub struct Frame<'s> {
    pub metas: &'s [Binder<'s>],
    pub values: &'s [(Name<'s>, Type<'s>)],
    pub script: Script<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct SplitCase<'s> {
    pub label: Label<'s>,
    pub label_span: Span,
    pub frame: Frame<'s>,
}

/// Elements and fields count from 1; an element that is left out is 1.
#[derive(Clone, Copy, Debug)]
pub enum Label<'s> {
    Constructor(Path<'s>),
    EmptyContext,
    ExtendedBy(u32),
    HeadVariable,
    Parameter { element: u32, field: Option<u32> },
}

impl<'s> Expr<'s> {
    /// The expressions directly inside it.
    pub fn parts(&self) -> Vec<&'s Expr<'s>> {
        match self.kind {
            ExprKind::Path(_) | ExprKind::Object(_) | ExprKind::Blank | ExprKind::Hole(_) => Vec::new(),
            ExprKind::Tuple(items) | ExprKind::Juxtaposition(items) => items.iter().collect(),
            ExprKind::Parenthesised(inner) | ExprKind::Observed(inner, _) | ExprKind::Impossible(inner) => vec![inner],
            ExprKind::Fn(_, body) | ExprKind::Mlam(_, body) => vec![body],
            ExprKind::Fun(clauses) => clauses.iter().map(|clause| &clause.body).collect(),
            ExprKind::Case { scrutinee, branches, .. } => {
                [scrutinee].into_iter().chain(branches.iter().map(|branch| &branch.body)).collect()
            }
            ExprKind::Let { value, branch } => vec![value, &branch.body],
        }
    }
}
