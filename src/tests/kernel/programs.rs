//! Random programs, as text. Each function passes its context to earlier ones of its own schema or a poorer one, and may leave out
//! a case or recurse on what is no smaller. So it is for the kernel to say which are verified.

use super::choices::Choices;

pub const SIGNATURE: &str = "
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | unit : tm | num : nat -> tm | lam : (tm -> tm) -> tm;
LF tag : type = | star : tag | about : tm -> tag;
LF size : tm -> nat -> type = | guess : size M N;
schema terms = tm;
schema tagged = block (t:tag, x:tm);
schema mixed = tm + tag;
schema pairs = block (x:tm, y:tm);
schema triples = block (x:tm, t:tag, y:tm);
schema counted = block (x:tm, n:nat);
schema hooked = block (x:tm, f:tag -> tm, t:tag);
schema sized = some [n:nat] block (x:tm, u:size x n);
coinductive Stream : ctype = | head : Stream :: [⊢ nat] | tail : Stream :: Stream;
";

/// A function makes only so many calls, and one of itself outside a copattern, so that its runs stay short.
const MAX_CALLS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Nat,
    Tm,
    Tag,
    /// `[⊢ nat]`
    Closed,
    /// `[g, x:tm ⊢ tm]`
    Body,
    Stream,
}

impl Sort {
    fn ty(self) -> &'static str {
        match self {
            Sort::Nat => "[g ⊢ nat]",
            Sort::Tm => "[g ⊢ tm]",
            Sort::Tag => "[g ⊢ tag]",
            Sort::Closed => "[⊢ nat]",
            Sort::Body => "[g, x:tm ⊢ tm]",
            Sort::Stream => "Stream",
        }
    }

    fn boxed(self, term: &str) -> String {
        match self {
            Sort::Closed => format!("[⊢ {term}]"),
            Sort::Body => format!("[g, x:tm ⊢ {term}]"),
            _ => format!("[g ⊢ {term}]"),
        }
    }
}

struct Schema {
    name: &'static str,
    /// The type of an entry `b`, a term variable of that entry, and a closed term for it.
    entry: [&'static str; 3],
    /// The patterns for its variables. `?` is a new name.
    parameters: &'static [(Sort, &'static str)],
    /// The patterns for the last entry of a context.
    elements: &'static [&'static str],
}

const SCHEMAS: &[Schema] = &[
    Schema { name: "terms", entry: ["tm", "b", "unit"], parameters: &[(Sort::Tm, "#p?")], elements: &["tm"] },
    Schema {
        name: "tagged",
        entry: ["block (t:tag, x:tm)", "b.2", "<star; unit>"],
        parameters: &[(Sort::Tag, "#p?.1"), (Sort::Tm, "#p?.2")],
        elements: &["block (t:tag, x:tm)"],
    },
    Schema {
        name: "mixed",
        entry: ["tm", "b", "unit"],
        parameters: &[(Sort::Tm, "#p?"), (Sort::Tag, "#p?")],
        elements: &["tm", "tag"],
    },
    Schema {
        name: "pairs",
        entry: ["block (x:tm, y:tm)", "b.2", "<unit; num z>"],
        parameters: &[(Sort::Tm, "#p?.1"), (Sort::Tm, "#p?.2")],
        elements: &["block (x:tm, y:tm)"],
    },
    Schema {
        name: "triples",
        entry: ["block (x:tm, t:tag, y:tm)", "b.3", "<unit; star; num z>"],
        parameters: &[(Sort::Tm, "#p?.1"), (Sort::Tag, "#p?.2"), (Sort::Tm, "#p?.3")],
        elements: &["block (x:tm, t:tag, y:tm)"],
    },
    Schema {
        name: "counted",
        entry: ["block (x:tm, n:nat)", "b.1", "<unit; z>"],
        parameters: &[(Sort::Tm, "#p?.1"), (Sort::Nat, "#p?.2")],
        elements: &["block (x:tm, n:nat)"],
    },
    Schema {
        name: "hooked",
        entry: ["block (x:tm, f:tag -> tm, t:tag)", "b.1", "<unit; \\t. unit; star>"],
        parameters: &[(Sort::Tm, "#p?.1"), (Sort::Tm, "#p?.2 T?"), (Sort::Tag, "#p?.3")],
        elements: &["block (x:tm, f:tag -> tm, t:tag)"],
    },
    Schema {
        name: "sized",
        entry: ["block (x:tm, u:size x z)", "b.1", "<unit; guess>"],
        parameters: &[(Sort::Tm, "#p?.1")],
        elements: &["block (x:tm, u:size x _)"],
    },
];

/// What a function takes between its context and its last argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extra {
    Nothing,
    /// A function on terms. It returns a number beside its result.
    Function,
    /// A substitution into its context, of a context with one more entry.
    Substitution,
}

#[derive(Clone)]
struct Callee {
    name: String,
    schema: &'static Schema,
    extra: Extra,
    argument: Sort,
    result: Sort,
}

impl Callee {
    /// Whether the call is likely to be verified.
    fn may_call(&self, callee: &Callee) -> bool {
        let subsumes = match (self.schema.name, callee.schema.name) {
            ("tagged" | "mixed" | "sized", "terms") | ("triples", "pairs") => callee.argument != Sort::Tag,
            _ => false,
        };
        self.schema.name == callee.schema.name || subsumes && callee.extra != Extra::Substitution
    }
}

#[derive(Clone)]
struct Variable {
    /// As it is written in the context `g`.
    text: String,
    sort: Sort,
    /// A pattern found it inside the argument.
    is_part: bool,
}

/// A program of some functions, most of them in modules.
pub fn program(rng: &mut Choices) -> String {
    let (mut callees, mut text) = (Vec::new(), String::new());
    let count = rng.usize(1..9);
    for number in 0..count {
        let is_in_module = rng.bool();
        let own = Callee {
            name: if is_in_module { "f".to_owned() } else { format!("f{number}") },
            // The first is the poorest, so that the later ones have something to subsume.
            schema: &SCHEMAS[if number == 0 { 0 } else { rng.usize(..SCHEMAS.len()) }],
            extra: [Extra::Nothing, Extra::Nothing, Extra::Nothing, Extra::Function, Extra::Substitution]
                [rng.usize(..5)],
            argument: [Sort::Tm, Sort::Tm, Sort::Tag, Sort::Nat, Sort::Body][rng.usize(..5)],
            result: [Sort::Tm, Sort::Tm, Sort::Tag, Sort::Closed, Sort::Body, Sort::Stream, Sort::Stream]
                [rng.usize(..7)],
        };
        // A call beyond subsumption spoils all that follows, so only the last functions risk one.
        let is_bold = number + 2 >= count;
        let function = Writer {
            is_bold,
            rng,
            callees: &callees,
            own: &own,
            scope: Vec::new(),
            names: 0,
            called: Vec::new(),
            split: Vec::new(),
        }
        .function();
        if is_in_module {
            text += &format!("module Part{number} = struct\n{function}end;\n");
            callees.push(Callee { name: format!("Part{number}.f"), ..own });
        } else {
            text += &function;
            callees.push(own);
        }
    }
    text
}

struct Writer<'w> {
    rng: &'w mut Choices,
    /// It also calls functions of the poorest schema that may need what it would drop.
    is_bold: bool,
    callees: &'w [Callee],
    own: &'w Callee,
    scope: Vec<Variable>,
    names: u32,
    /// The functions that it has called so far.
    called: Vec<String>,
    /// What the matches around have split. Most patterns of a second match on it would clash.
    split: Vec<String>,
}

impl Writer<'_> {
    fn slips(&mut self) -> bool {
        self.rng.u32(..25) == 24
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn bind(&mut self, sort: Sort, is_part: bool) -> String {
        let text = self.fresh("M");
        self.scope.push(Variable { text: text.clone(), sort, is_part });
        text
    }

    fn choose(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let fitting: Vec<&Variable> = self.scope.iter().filter(|variable| fits(variable)).collect();
        (!fitting.is_empty()).then(|| fitting[fitting.len() - 1 - self.rng.usize(..fitting.len())].clone())
    }

    fn function(mut self) -> String {
        let Callee { name, schema, extra, argument, result } = self.own;
        let (takes, returns, binders) = match extra {
            Extra::Nothing => (String::new(), "", ""),
            Extra::Function => ("([g ⊢ tm] -> [g ⊢ tm]) -> ".to_owned(), " * [⊢ nat]", "fn k => "),
            Extra::Substitution => ("{$S:$[g ⊢ g, y:tm]} ".to_owned(), "", "mlam $S => "),
        };
        let given = self.bind(*argument, false);
        let mut body = format!("let {} = v in\n  ", argument.boxed(&given));
        match extra {
            Extra::Nothing => {}
            Extra::Function => {
                let term = self.boxed(Sort::Tm);
                body += &format!("let [g ⊢ {}] = k {term} in\n  ", self.bind(Sort::Tm, false));
            }
            Extra::Substitution => {
                let (term, inner) = (self.term(Sort::Body, 2), self.fresh("B"));
                body += &format!("let [g, x:tm ⊢ {inner}] = [g, x:tm ⊢ {term}] in\n  ");
                self.scope.push(Variable { text: format!("{inner}[$S]"), sort: Sort::Tm, is_part: false });
            }
        }
        let value = self.split(&Variable { text: given, sort: *argument, is_part: true }, *result, 3);
        body += &if returns.is_empty() { value } else { format!("({value}, {})", self.boxed(Sort::Closed)) };
        let statement = format!("{{g:{}}} {takes}{} -> {}{returns}", schema.name, argument.ty(), result.ty());
        format!("rec {name} : {statement} = / total / mlam g => {binders}fn v =>\n  {body};\n")
    }

    fn expression(&mut self, goal: Sort, depth: u32) -> String {
        let (outer, split) = (self.scope.len(), self.split.clone());
        let text = match if depth == 0 { 0 } else { self.rng.u32(..8) } {
            0 if goal == Sort::Stream => self.stream(),
            0 => self.boxed(goal),
            1 if goal != Sort::Stream => self.split_context(goal),
            2 if let Some(variable) = self.choose(|it| !it.text.contains('[') && !split.contains(&it.text)) => {
                self.split(&variable, goal, depth - 1)
            }
            _ => self.call() + &self.expression(goal, depth - 1),
        };
        self.scope.truncate(outer);
        self.split = split;
        text
    }

    fn stream(&mut self) -> String {
        let Callee { name, extra, argument, .. } = self.own;
        let again = match extra {
            Extra::Function => format!("let (rest, n) = {name} [g] k {} in rest", self.boxed(*argument)),
            Extra::Substitution => format!("{name} [g] $[g ⊢ $S] {}", self.boxed(*argument)),
            Extra::Nothing => format!("{name} [g] {}", self.boxed(*argument)),
        };
        let tail = if self.slips() { format!("let later : Stream = {again} in later .tail") } else { again };
        format!("(fun .head => ({}) | .tail => {tail})", self.expression(Sort::Closed, 1))
    }

    /// A match on a variable. Its patterns cover, but for slips.
    fn split(&mut self, variable: &Variable, goal: Sort, depth: u32) -> String {
        let constants: &[(&str, Option<Sort>)] = match variable.sort {
            Sort::Nat => &[("z", None), ("s ", Some(Sort::Nat))],
            Sort::Closed => &[("z", None), ("s ", Some(Sort::Closed))],
            Sort::Tm => &[("unit", None), ("num ", Some(Sort::Nat)), ("lam \\x. ", Some(Sort::Body))],
            Sort::Tag => &[("star", None), ("about ", Some(Sort::Tm))],
            Sort::Body | Sort::Stream => &[("x", None), ("", Some(Sort::Body))],
        };
        let parameters = self.own.schema.parameters.iter().filter(|(sort, _)| *sort == variable.sort);
        let mut branches = String::new();
        self.split.push(variable.text.clone());
        for (start, part) in constants.iter().copied().chain(parameters.map(|&(_, pattern)| (pattern, None))) {
            let (outer, start) = (self.scope.len(), start.replace('?', &self.fresh("")));
            let inner = part.map(|sort| self.bind(sort, variable.is_part)).unwrap_or_default();
            if branches.is_empty() || !self.slips() {
                let pattern = variable.sort.boxed(&(start + &inner));
                branches += &format!("\n  | {pattern} => {}", self.expression(goal, depth));
            }
            self.scope.truncate(outer);
        }
        format!("(case {} of{branches})", variable.sort.boxed(&variable.text))
    }

    /// Its branches match nothing more, since their patterns would have to spell the context out.
    fn split_context(&mut self, goal: Sort) -> String {
        let mut branches = format!("\n  | [] => {}", self.boxed(goal));
        for element in self.own.schema.elements {
            branches += &format!("\n  | [{}, e:{element}] => {}", self.fresh("h"), self.boxed(goal));
        }
        format!("(case [g] of{branches})")
    }

    /// `let … = f … in`, for an earlier function or for this one.
    fn call(&mut self) -> String {
        if self.called.len() >= MAX_CALLS {
            return String::new();
        }
        let (own, is_careless) = (self.own, self.slips());
        let part = self.choose(|variable| variable.sort == own.argument && (variable.is_part || is_careless));
        let part = part.filter(|part| (part.text != "M1" || is_careless) && !self.called.contains(&own.name));
        let is_risked =
            |callee: &Callee| self.is_bold && callee.schema.name == "terms" && callee.extra != Extra::Substitution;
        let callees: Vec<&Callee> =
            self.callees.iter().filter(|callee| is_risked(callee) || own.may_call(callee)).collect();
        let (callee, argument) = match (part, self.rng.usize(..callees.len() + 1)) {
            (Some(part), 0) => (own, own.argument.boxed(&part.text)),
            _ if callees.is_empty() => return String::new(),
            (_, number) => {
                let callee = callees[number.saturating_sub(1)];
                if callee.extra == Extra::Nothing && callee.argument == Sort::Tm && self.rng.u32(..3) == 2 {
                    return self.call_under_binder(callee);
                }
                (callee, self.boxed(callee.argument))
            }
        };
        self.called.push(callee.name.clone());
        let extra = match callee.extra {
            Extra::Nothing => String::new(),
            Extra::Substitution => format!("$[g ⊢ .., {}] ", self.term(Sort::Tm, 1)),
            Extra::Function => {
                let (outer, given) = (self.scope.len(), self.bind(Sort::Tm, false));
                let function = format!("(fn w => let [g ⊢ {given}] = w in {}) ", self.expression(Sort::Tm, 1));
                self.scope.truncate(outer);
                function
            }
        };
        let call = format!("{} [g] {extra}{argument}", callee.name);
        let (pattern, after) = if callee.result == Sort::Stream {
            let stream = self.fresh("stream");
            let tails = if std::ptr::eq(callee, own) { 0 } else { self.rng.usize(..3) };
            let observed = format!("{stream}{} .head", " .tail".repeat(tails));
            (stream, format!("let [⊢ {}] = {observed} in ", self.bind(Sort::Closed, false)))
        } else {
            (callee.result.boxed(&self.bind(callee.result, false)), String::new())
        };
        let pattern =
            if callee.extra == Extra::Function { format!("({pattern}, {})", self.fresh("n")) } else { pattern };
        format!("let {pattern} = {call} in {after}")
    }

    /// Calls a function on terms in a context with one more entry, and substitutes for that entry in its result.
    fn call_under_binder(&mut self, callee: &Callee) -> String {
        let [entry, variable, closed] = callee.schema.entry;
        let (body, result) = (self.choose(|variable| variable.sort == Sort::Body), self.fresh("R"));
        let argument = body.map_or(variable.to_owned(), |body| format!("{}[.., {variable}]", body.text));
        let call = format!("{} [g, b:{entry}] [g, b:{entry} ⊢ {argument}]", callee.name);
        if !matches!(callee.result, Sort::Tm | Sort::Tag) {
            return format!("let {} = {call} in ", self.fresh("unused"));
        }
        self.scope.push(Variable { text: format!("{result}[.., {closed}]"), sort: callee.result, is_part: false });
        format!("let [g, b:{entry} ⊢ {result}] = {call} in ")
    }

    fn boxed(&mut self, sort: Sort) -> String {
        sort.boxed(&self.term(sort, 2))
    }

    fn term(&mut self, sort: Sort, depth: u32) -> String {
        let variable = self.choose(|variable| variable.sort == sort);
        match (sort, variable, if depth == 0 { 0 } else { self.rng.u32(..4) }) {
            (_, Some(variable), 0 | 1) => variable.text,
            (Sort::Nat | Sort::Closed, _, 0) => "z".to_owned(),
            (Sort::Nat, _, 1) if let Some(closed) = self.choose(|it| it.sort == Sort::Closed) => closed.text + "[]",
            (Sort::Nat | Sort::Closed, ..) => format!("s ({})", self.term(sort, depth - 1)),
            (Sort::Tm, _, 0) => "unit".to_owned(),
            (Sort::Tm, _, 2) => format!("num ({})", self.term(Sort::Nat, depth - 1)),
            (Sort::Tm, ..) => format!("lam \\x. {}", self.term(Sort::Body, depth - 1)),
            (Sort::Tag, _, 0) => "star".to_owned(),
            (Sort::Tag, ..) => format!("about ({})", self.term(Sort::Tm, depth - 1)),
            (_, _, 1..) if let Some(outer) = self.choose(|it| it.sort == Sort::Tm && !it.text.contains('[')) => {
                outer.text + "[..]"
            }
            (Sort::Body | Sort::Stream, ..) => "x".to_owned(),
        }
    }
}
