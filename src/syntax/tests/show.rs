//! The tree as S-expressions: `(node child …)`, with `[…]` for a list and `-` for what is absent.

use crate::syntax::tree::*;

pub(super) trait Show {
    fn show(&self) -> String;
}

macro_rules! node {
    ($head:expr $(, $child:expr)*) => { format!("({})", [$head.to_string() $(, $child.show())*].join(" ")) };
}

/// `Type => |this| its text`
macro_rules! show {
    ($($ty:ty => |$this:ident| $text:expr,)*) => {$(
        impl Show for $ty {
            fn show(&self) -> String {
                let $this = self;
                $text
            }
        }
    )*};
}

impl<T: Show> Show for [T] {
    fn show(&self) -> String {
        format!("[{}]", self.iter().map(T::show).collect::<Vec<_>>().join(" "))
    }
}

impl<T: Show + ?Sized> Show for &T {
    fn show(&self) -> String {
        T::show(self)
    }
}

impl<T: Show> Show for Option<T> {
    fn show(&self) -> String {
        self.as_ref().map_or("-".to_owned(), T::show)
    }
}

impl<A: Show, B: Show> Show for (A, B) {
    fn show(&self) -> String {
        format!("{}:{}", self.0.show(), self.1.show())
    }
}

fn dotted(path: Path) -> String {
    path.iter().map(|name| name.text).collect::<Vec<_>>().join(".")
}

show! {
    String => |text| text.clone(),
    u32 => |number| number.to_string(),
    Associativity => |associativity| format!("{associativity:?}"),
    Name<'_> => |name| name.text.to_owned(),
    Typed<'_> => |typed| (typed.name, typed.ty).show(),
    Binder<'_> => |binder| (binder.name, binder.ty).show(),
    Entry<'_> => |entry| match entry.kind {
        EntryKind::Twelf(typed) => node!("twelf", typed),
        EntryKind::Families(families) => node!("LF", families),
        EntryKind::Schema { name, elements } => node!("schema", name, elements),
        EntryKind::Data(group) => node!("data", group),
        EntryKind::Typedef { name, kind, body } => node!("typedef", name, kind, body),
        EntryKind::Functions(group) => node!("functions", group),
        EntryKind::Let { name, ty, value } => node!("let", name, ty, value),
        EntryKind::Module { name, entries } => node!("module", name, entries),
        EntryKind::Pragma(pragma) => pragma.show(),
        EntryKind::Documentation(text) => format!("{text:?}"),
        EntryKind::Broken(names) => node!("broken", names),
    },
    Pragma<'_> => |pragma| match *pragma {
        Pragma::Fixity { operator, position, precedence, associativity } => {
            node!(format!("{position:?}"), dotted(operator), precedence, associativity)
        }
        Pragma::DefaultAssociativity(associativity) => node!("assoc", associativity),
        Pragma::Name { family, meta, bound } => node!("name", dotted(family), meta, bound),
        Pragma::Open(module) => node!("open", dotted(module)),
        Pragma::Abbreviate { module, alias } => node!("abbrev", dotted(module), alias),
        Pragma::Query { expected, tries, name, goal } => node!("query", expected, tries, name, goal),
        Pragma::Not => node!("not"),
    },
    Family<'_> => |family| node!(family.name.text, family.kind, family.constants),
    Element<'_> => |element| node!("some", element.some, element.ty),
    Data<'_> => |data| node!(format!("{:?}", data.sort), data.name, data.kind, data.members),
    Function<'_> => |function| node!(function.name.text, function.ty, function.totality.map(|it| it.0), function.body),
    Body<'_> => |body| match body {
        Body::Expr(expr) => expr.show(),
        Body::Script(script) => script.show(),
    },
    Totality<'_> => |totality| match *totality {
        Totality::Trust => node!("trust"),
        Totality::Numeric(order) => node!("total", order.iter().map(|it| it.0).collect::<Vec<_>>()),
        Totality::Named { order, function, labels } => node!("total", order, function, labels),
    },
    Term<'_> => |term| match term.kind {
        TermKind::Path(path) => dotted(path),
        TermKind::Blank => "_".to_owned(),
        TermKind::Type => "TYPE".to_owned(),
        TermKind::Hole(name) => node!("hole", name),
        TermKind::Parenthesised(inner) => node!("paren", inner),
        TermKind::Juxtaposition(items) => items.show(),
        TermKind::Arrow(domain, codomain) => node!("->", domain, codomain),
        TermKind::Pi(typed, body) => node!("pi", typed, body),
        TermKind::Lambda(name, body) => node!("λ", name, body),
        TermKind::Ascription(term, ty) => node!(":", term, ty),
        TermKind::Block(fields) => node!("block", fields),
        TermKind::Tuple(terms) => node!("tuple", terms),
        TermKind::Projection(term, Field::Number(field)) => node!("project", term, field),
        TermKind::Projection(term, Field::Name(field)) => node!("project", term, field),
        TermKind::Substituted(term, subst) => node!("under", term, subst),
    },
    Subst<'_> => |subst| match subst.head {
        SubstHead::Empty => node!("^", subst.terms),
        SubstHead::Identity(_) => node!("..", subst.terms),
        SubstHead::Variable(name, under) => node!(name.text, under, subst.terms),
    },
    Context<'_> => |context| node!("ctx", context.head, context.entries),
    MetaType<'_> => |ty| match ty.kind {
        MetaTypeKind::Schema(path) => dotted(path),
        MetaTypeKind::Term(context, ty) => node!("type", context, ty),
        MetaTypeKind::Parameter(context, ty) => node!("parameter", context, ty),
        MetaTypeKind::Subst { range, domain, renaming } => node!(if renaming { "renaming" } else { "subst" }, range, domain),
    },
    Object<'_> => |object| match object.kind {
        ObjectKind::Context => object.context.show(),
        ObjectKind::Term(term) => node!("box", object.context, term),
        ObjectKind::Subst(subst) => node!("$box", object.context, subst),
    },
    Type<'_> => |ty| match ty.kind {
        TypeKind::Ctype => "CTYPE".to_owned(),
        TypeKind::Path(path) => dotted(path),
        TypeKind::Box { as_type, as_object } => node!("either", as_type, as_object),
        TypeKind::Parenthesised(inner) => node!("paren", inner),
        TypeKind::Juxtaposition(items) => items.show(),
        TypeKind::Arrow(domain, codomain) => node!("->", domain, codomain),
        TypeKind::Pi { binder, implicit, body } => node!(if implicit { "implicit" } else { "pi" }, binder, body),
        TypeKind::Product(factors) => node!("*", factors),
    },
    Expr<'_> => |expr| match expr.kind {
        ExprKind::Path(path) => dotted(path),
        ExprKind::Object(object) => object.show(),
        ExprKind::Blank => "_".to_owned(),
        ExprKind::Hole(name) => node!("hole", name),
        ExprKind::Parenthesised(inner) => node!("paren", inner),
        ExprKind::Tuple(items) => node!("tuple", items),
        ExprKind::Juxtaposition(items) => items.show(),
        ExprKind::Observed(value, path) => node!("observe", value, dotted(path)),
        ExprKind::Fn(names, body) => node!("fn", names, body),
        ExprKind::Mlam(names, body) => node!("mlam", names, body),
        ExprKind::Fun(clauses) => node!("fun", clauses),
        ExprKind::Case { scrutinee, negated, branches } => node!(if negated { "not" } else { "case" }, scrutinee, branches),
        ExprKind::Let { value, branch } => node!("let", value, branch),
        ExprKind::Impossible(value) => node!("impossible", value),
    },
    Branch<'_> => |branch| node!("=>", branch.prefix, branch.pattern, branch.body),
    Clause<'_> => |clause| node!("=>", clause.copatterns, clause.body),
    Copattern<'_> => |copattern| match copattern {
        Copattern::Pattern(pattern) => pattern.show(),
        Copattern::Observations(path) => node!("observe", dotted(path)),
    },
    Pattern<'_> => |pattern| match pattern.kind {
        PatternKind::Path(path) => dotted(path),
        PatternKind::Blank => "_".to_owned(),
        PatternKind::Object(object) => object.show(),
        PatternKind::Parenthesised(inner) => node!("paren", inner),
        PatternKind::Tuple(items) => node!("tuple", items),
        PatternKind::Juxtaposition(items) => items.show(),
        PatternKind::Annotated(pattern, ty) => node!(":", pattern, ty),
    },
    Script<'_> => |script| match script.kind {
        ScriptKind::Hole(name) => node!("hole", name),
        ScriptKind::Bind { value, name, binding, rest } => node!(format!("{binding:?}"), value, name, rest),
        ScriptKind::Intros(frame) => node!("intros", frame),
        ScriptKind::Solve(value) => node!("solve", value),
        ScriptKind::Impossible(value) => node!("impossible", value),
        ScriptKind::Split { scrutinee, cases } => node!("split", scrutinee, cases),
        ScriptKind::Suffices { lemma, premises } => node!("suffices", lemma, premises),
    },
    Frame<'_> => |frame| node!("frame", frame.metas, frame.values, frame.script),
    SplitCase<'_> => |case| match case.label {
        Label::Constructor(path) => node!(dotted(path), case.frame),
        label => node!(format!("{label:?}"), case.frame),
    },
}
