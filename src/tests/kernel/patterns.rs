//! Random matches, as text. Splitting gives patterns that cover; slips in them, and dropped ones, may open a gap.

use super::choices::Choices;

pub const SIGNATURE: &str = "
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | unit : tm | app : tm -> tm -> tm | lam : (tm -> tm) -> tm;
LF le : nat -> nat -> type = | le_z : le z N | le_s : le M N -> le (s M) (s N);
LF exp : nat -> type = | leaf : exp z | lift : exp N -> exp (s N) | bind : (exp z -> exp N) -> exp N;
LF mix : type = | number : nat -> mix | term : tm -> mix;
schema terms = tm;
schema blocks = block (x:tm, y:tm) + tm;
schema mixed = tm + nat;
schema functions = tm + (tm -> tm);
schema counters = tm + (tm -> nat);
schema typed = some [n:nat] exp n;
inductive Unit : ctype = | Only : Unit;
inductive Vec : [⊢ nat] -> ctype = | Nil : Vec [⊢ z] | Cons : [⊢ nat] -> Vec [⊢ N] -> Vec [⊢ s N];
";

/// A head, its family, and the families of its arguments. `a>b` is a function from `a` to `b`, and `?` a new name.
type Head = (&'static str, &'static str, &'static [&'static str]);

const CONSTANTS: &[Head] = &[
    ("z", "nat", &[]),
    ("s", "nat", &["nat"]),
    ("unit", "tm", &[]),
    ("app", "tm", &["tm", "tm"]),
    ("lam", "tm", &["tm>tm"]),
    ("le_z", "le", &[]),
    ("le_s", "le", &["le"]),
    ("leaf", "exp", &[]),
    ("lift", "exp", &["exp"]),
    ("bind", "exp", &["exp>exp"]),
    ("number", "mix", &["nat"]),
    ("term", "mix", &["tm"]),
];

/// A context as written, and the heads that it gives.
type Scope = (&'static str, &'static [Head]);

const PARAMETER: Head = ("#p?[..]", "tm", &[]);
const CLOSED: Scope = ("", &[]);
const TERMS: Scope = ("g", &[PARAMETER]);
const EXTENDED: Scope = ("g, x:tm", &[PARAMETER, ("x", "tm", &[])]);
const BLOCKS: Scope = ("g", &[PARAMETER, ("#p?.1[..]", "tm", &[]), ("#p?.2[..]", "tm", &[])]);
const BLOCK: Scope = ("g, b:block (x:tm, y:tm)", &[PARAMETER, ("b.1", "tm", &[]), ("b.2", "tm", &[])]);
const MIXED: Scope = ("g, x:tm", &[PARAMETER, ("x", "tm", &[]), ("#q?[..]", "nat", &[])]);
const FUNCTIONS: Scope = ("g", &[PARAMETER, ("#f?[..]", "tm", &["tm"])]);
const COUNTERS: Scope = ("g, x:tm", &[PARAMETER, ("x", "tm", &[]), ("#f?[..]", "nat", &["tm"])]);
const TYPED: Scope = ("g", &[("#p?[..]", "exp", &[])]);

pub enum Shape {
    Box(Scope, &'static str),
    /// A box whose patterns may be annotated with its family at this many patterns for closed numbers.
    Indexed(Scope, &'static str, usize),
    /// A substitution for `x:tm, y:tm`.
    Substitution(Scope),
    /// Patterns for a context that together cover its schema, and a pattern that may be added.
    Context(&'static [&'static str], &'static str),
    Vector,
    Pair(&'static Shape, &'static Shape),
}

/// A statement without its result, the function up to `of`, and what it matches.
pub type Subject = (&'static str, &'static str, Shape);

const ON_VALUE: &str = "fn v => case v";
const ON_CONTEXT: &str = "mlam g => case [g]";
const NUMBER: &Shape = &Shape::Box(CLOSED, "nat");
const ORDER: &Shape = &Shape::Indexed(CLOSED, "le", 2);

pub const SUBJECTS: &[Subject] = &[
    ("[⊢ nat] * [⊢ nat] ->", ON_VALUE, Shape::Pair(NUMBER, NUMBER)),
    ("[⊢ tm] ->", ON_VALUE, Shape::Box(CLOSED, "tm")),
    ("(g:terms) [g, x:tm ⊢ tm] ->", ON_VALUE, Shape::Box(EXTENDED, "tm")),
    ("(g:terms) [g ⊢ tm] * [g ⊢ tm] ->", ON_VALUE, Shape::Pair(&Shape::Box(TERMS, "tm"), &Shape::Box(TERMS, "tm"))),
    ("(g:terms) [g, x:tm ⊢ mix] ->", ON_VALUE, Shape::Box(EXTENDED, "mix")),
    ("(g:terms) [g, b:block (x:tm, y:tm) ⊢ tm] ->", ON_VALUE, Shape::Box(BLOCK, "tm")),
    ("(g:blocks) [g ⊢ tm] ->", ON_VALUE, Shape::Box(BLOCKS, "tm")),
    ("(g:mixed) [g, x:tm ⊢ mix] ->", ON_VALUE, Shape::Box(MIXED, "mix")),
    ("(g:functions) [g ⊢ tm] ->", ON_VALUE, Shape::Box(FUNCTIONS, "tm")),
    ("(g:counters) [g, x:tm ⊢ nat] ->", ON_VALUE, Shape::Box(COUNTERS, "nat")),
    ("(g:typed) [g ⊢ exp K[]] ->", ON_VALUE, Shape::Indexed(TYPED, "exp", 1)),
    ("(g:typed) [g ⊢ exp (s K[])] ->", ON_VALUE, Shape::Indexed(TYPED, "exp", 1)),
    ("[⊢ le K L] ->", ON_VALUE, Shape::Indexed(CLOSED, "le", 2)),
    ("[⊢ le (s K) L] * [⊢ le K (s L)] ->", ON_VALUE, Shape::Pair(ORDER, ORDER)),
    ("[⊢ le K L] * [⊢ le L K] ->", ON_VALUE, Shape::Pair(ORDER, ORDER)),
    ("Vec [⊢ K] * [⊢ le K (s z)] ->", ON_VALUE, Shape::Pair(&Shape::Vector, ORDER)),
    ("Vec [⊢ K] * Vec [⊢ K] ->", ON_VALUE, Shape::Pair(&Shape::Vector, &Shape::Vector)),
    ("(g:terms) {$S:$[g ⊢ x:tm, y:tm]}", "mlam $S => case $[_ ⊢ $S]", Shape::Substitution(TERMS)),
    ("{g:blocks}", ON_CONTEXT, Shape::Context(&["x?:tm", "b?:block (x:tm, y:tm)"], "x?:tm")),
    ("{g:typed}", ON_CONTEXT, Shape::Context(&["x?:exp N?"], "x?:exp z")),
];

/// The patterns of a match.
pub fn patterns(rng: &mut Choices, shape: &Shape) -> Vec<String> {
    let slips = [0, 0, 6, 12][rng.usize(..4)];
    let mut splitter = Splitter { rng, slips, names: Vec::new() };
    let mut patterns = splitter.shape(shape, 3);
    // Patterns from a second splitting overlap the first ones, and may fill their gaps.
    if splitter.rng.bool() {
        let others = splitter.shape(shape, 2);
        patterns.extend(others.into_iter().filter(|_| splitter.rng.u32(..3) == 0));
    }
    for pattern in &mut patterns {
        let result = if matches!(shape, Shape::Box(_, "nat")) { "nat" } else { "tm" };
        let names = pattern.split(['(', '[', ' ']).filter(|word| word.starts_with("#f"));
        // A parameter that takes arguments needs a declaration.
        *pattern = names.map(|name| format!("{{{name}:#[g ⊢ tm -> {result}]}} ")).collect::<String>() + pattern;
    }
    rng.shuffle(&mut patterns);
    patterns.truncate(patterns.len() - usize::from(patterns.len() > 1 && rng.u32(..3) == 0));
    patterns
}

struct Splitter<'r> {
    rng: &'r mut Choices,
    /// How many in 32 variables are strengthened, and how many repeat an earlier one.
    slips: u32,
    /// The variables so far, each with its family and its number of binders.
    names: Vec<(String, &'static str, usize)>,
}

fn product(left: &[String], right: &[String], join: impl Fn(&str, &str) -> String) -> Vec<String> {
    left.iter().flat_map(|left| right.iter().map(|right| join(left, right)).collect::<Vec<_>>()).collect()
}

impl Splitter<'_> {
    fn fresh(&mut self, text: &str, family: &'static str, binders: usize) -> String {
        let text = text.replace('?', &self.names.len().to_string());
        self.names.push((text.clone(), family, binders));
        text
    }

    /// Shares the depth between two parts, so that their product stays small.
    fn share(&mut self, depth: u32) -> (u32, u32) {
        let first = self.rng.u32(..=depth);
        (first, depth - first)
    }

    fn shape(&mut self, shape: &Shape, depth: u32) -> Vec<String> {
        match *shape {
            Shape::Box(scope, family) => {
                self.term(scope, &[], family, depth).iter().map(|term| format!("[{} ⊢ {term}]", scope.0)).collect()
            }
            Shape::Indexed(scope, family, count) => {
                let (own, rest) = self.share(depth);
                let boxes = self.shape(&Shape::Box(scope, family), own);
                let mut types = vec![family.to_owned()];
                for _ in 0..count {
                    let depth = self.rng.u32(..=rest.min(2));
                    let indices = self.term(CLOSED, &[], "nat", depth);
                    let closed = |index: &str| if index.ends_with(char::is_numeric) { "[]" } else { "" };
                    types = product(&types, &indices, |ty, index| {
                        let (start, end) = index.split_at(index.trim_end_matches(')').len());
                        format!("{ty} {start}{}{end}", closed(start))
                    });
                }
                if rest == 0 {
                    boxes
                } else {
                    product(&boxes, &types, |it, ty| format!("({it} : [{} ⊢ {ty}])", scope.0))
                }
            }
            Shape::Substitution(scope) => {
                let (left, right) = self.share(depth);
                let (left, right) = (self.term(scope, &[], "tm", left), self.term(scope, &[], "tm", right));
                product(&left, &right, |left, right| format!("$[{} ⊢ {left}, {right}]", scope.0))
            }
            Shape::Context(elements, narrow) => {
                self.context(elements, narrow, depth).iter().map(|context| format!("[{context}]")).collect()
            }
            Shape::Vector if depth == 0 => vec![self.fresh("v?", "", 0)],
            Shape::Vector => {
                let (head, tail) = self.share(depth - 1);
                let (heads, tails) = (self.shape(NUMBER, head), self.shape(shape, tail));
                [vec!["Nil".to_owned()], product(&heads, &tails, |head, tail| format!("(Cons {head} {tail})"))].concat()
            }
            Shape::Pair(left, right) => {
                let depths = self.share(depth);
                product(&self.shape(left, depths.0), &self.shape(right, depths.1), |left, right| {
                    format!("({left}, {right})")
                })
            }
        }
    }

    fn context(&mut self, elements: &[&str], narrow: &str, depth: u32) -> Vec<String> {
        if depth == 0 {
            return vec![self.fresh("h?", "", 0)];
        }
        let mut contexts = vec![String::new()];
        for &element in elements {
            let (depth, element) =
                (self.rng.u32(..depth), if self.rng.u32(..32) < self.slips { narrow } else { element });
            let entry = self.fresh(element, "", 0);
            let extend = |rest: &String| if rest.is_empty() { entry.clone() } else { format!("{rest}, {entry}") };
            contexts.extend(self.context(elements, narrow, depth).iter().map(extend));
        }
        contexts
    }

    /// `binders` are the families of the λs around the term.
    fn term(&mut self, scope: Scope, binders: &[&'static str], family: &'static str, depth: u32) -> Vec<String> {
        if let Some((domain, codomain)) = family.split_once('>') {
            let bodies = self.term(scope, &[binders, &[domain]].concat(), codomain, depth);
            return bodies.iter().map(|body| format!("(\\y{}. {body})", binders.len())).collect();
        }
        if depth == 0 {
            return vec![self.variable(scope, binders.len(), family)];
        }
        let bound = binders.iter().enumerate().filter(|&(_, &bound)| bound == family);
        let mut terms: Vec<_> = bound.map(|(position, _)| format!("y{position}")).collect();
        for &(head, _, arguments) in CONSTANTS.iter().chain(scope.1).filter(|head| head.1 == family) {
            let (mut applications, mut rest) = (vec![self.fresh(head, "", 0)], depth - 1);
            for argument in arguments {
                let own;
                (own, rest) = self.share(rest);
                applications =
                    product(&applications, &self.term(scope, binders, argument, own), |f, x| format!("{f} {x}"));
            }
            terms.extend(applications.into_iter().map(|it| if arguments.is_empty() { it } else { format!("({it})") }));
        }
        terms
    }

    fn variable(&mut self, scope: Scope, binders: usize, family: &'static str) -> String {
        let alike: Vec<_> = self.names.iter().filter(|name| (name.1, name.2) == (family, binders)).collect();
        let roll = self.rng.u32(..32);
        if let Some((name, ..)) = alike.last().filter(|_| roll < self.slips) {
            return name.clone();
        }
        // A number is often strengthened, since only the schema decides whether that loses a value.
        let is_strengthened = roll >= 32 - self.slips || family == "nat" && self.rng.bool();
        let is_open = scope.0.starts_with('g');
        let text = match self.rng.u32(..3) {
            _ if !is_strengthened || (binders == 0 && !is_open) => "M?".to_owned(),
            0 if is_open => "M?[..]".to_owned(),
            1 if binders > 0 => format!("M?[{}y0]", if is_open { ".., " } else { "" }),
            _ => "M?[]".to_owned(),
        };
        self.fresh(&text, family, binders)
    }
}
