//! The book's own LaTeX commands. They are expanded here, so that pages and the LaTeX package get the same formula.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::latex::{append, argument, first_token, tokens, without_comments};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;

/// How deep macros may use each other, and how many bytes the expansions in one formula may write.
const MAX_DEPTH: usize = 50;
const MAX_BYTES: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Macros {
    /// In the order of the book.
    pub all: Vec<Macro>,
    places: FxHashMap<String, usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Macro {
    /// With its backslash.
    pub name: String,
    pub arity: usize,
    pub body: String,
    pub span: Span,
}

impl Macros {
    /// Reads `\newcommand{\name}[arity]{body}` or `\DeclareMathOperator{\name}{text}`.
    pub(super) fn define(&mut self, line: &str, span: Span) -> Result<(), Box<Problem>> {
        let error = |message: String| Problem::error(Code::Book, span, message);
        let Some(defined) = parse(line, span) else {
            let problem = error("this is no definition of a macro".to_owned());
            return Err(Box::new(
                problem.help("write `\\newcommand{\\name}{…}` or `\\newcommand{\\name}[2]{… #1 … #2}`"),
            ));
        };
        if let Some(earlier) = self.get(&defined.name) {
            let problem = error(format!("the macro `{}` is defined twice", defined.name));
            return Err(Box::new(problem.related(earlier.span, "first defined here")));
        }
        if defined.instance(&vec![""; defined.arity]).is_none() {
            let problem = error(format!("`{}` uses an argument that it does not take", defined.name));
            return Err(Box::new(
                problem.help("the number of arguments follows the name: `\\newcommand{\\name}[2]{…}`"),
            ));
        }
        self.places.insert(defined.name.clone(), self.all.len());
        self.all.push(defined);
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Macro> {
        self.places.get(name).map(|place| &self.all[*place])
    }

    /// The formula at `span` without any macro of the book.
    pub fn expand<'f>(&self, formula: &'f str, span: Span) -> Result<Cow<'f, str>, Box<Problem>> {
        if self.all.is_empty() || !tokens(formula).any(|token| self.get(token).is_some()) {
            return Ok(formula.into());
        }
        let mut expansion = Expansion { macros: self, span, out: String::new(), written: 0 };
        expansion.write(&without_comments(formula), 0)?;
        Ok(expansion.out.into())
    }
}

fn parse(line: &str, span: Span) -> Option<Macro> {
    let definer = first_token(line);
    let (name, rest) = argument(&line[definer.len()..])?;
    let (arity, rest) = match rest.trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((arity, rest)) => (arity.trim().parse().ok().filter(|arity| *arity <= 9)?, rest),
        None => (0, rest),
    };
    let (body, rest) = argument(rest)?;
    let body = match definer {
        "\\newcommand" | "\\renewcommand" => body.to_owned(),
        "\\DeclareMathOperator" => format!("\\operatorname{{{body}}}"),
        _ => return None,
    };
    let name = name.trim();
    let is_command = name.len() > 1 && name.starts_with('\\') && first_token(name) == name;
    (is_command && rest.trim().is_empty()).then(|| Macro { name: name.to_owned(), arity, body, span })
}

impl Macro {
    /// Its body with the arguments put in; `None` if it asks for one more.
    pub fn instance(&self, arguments: &[&str]) -> Option<String> {
        let (mut instance, mut body) = (String::new(), tokens(&self.body));
        while let Some(token) = body.next() {
            match token {
                "#" => append(&mut instance, arguments.get(body.next()?.parse::<usize>().ok()?.checked_sub(1)?)?),
                _ => append(&mut instance, token),
            }
            // The caller refuses what is this long.
            if instance.len() > MAX_BYTES {
                break;
            }
        }
        Some(instance)
    }
}

struct Expansion<'m> {
    macros: &'m Macros,
    span: Span,
    out: String,
    written: usize,
}

impl Expansion<'_> {
    fn write(&mut self, mut text: &str, depth: usize) -> Result<(), Box<Problem>> {
        while !text.is_empty() {
            let token;
            (token, text) = text.split_at(first_token(text).len());
            let Some(used) = self.macros.get(token) else {
                append(&mut self.out, token);
                continue;
            };
            let fault =
                |code, message| Box::new(Problem::error(code, self.span, message).related(used.span, "defined here"));
            let mut arguments = Vec::new();
            while arguments.len() < used.arity {
                let missing =
                    || fault(Code::Book, format!("the macro `{token}` lacks argument {}", arguments.len() + 1));
                let next;
                (next, text) = argument(text).ok_or_else(missing)?;
                arguments.push(next);
            }
            let instance = used.instance(&arguments).unwrap_or_default();
            self.written += instance.len() + 1;
            if depth >= MAX_DEPTH || self.written > MAX_BYTES {
                return Err(fault(Code::Limit, format!("the macro `{token}` expands without end, or to too much")));
            }
            // As in `x^\name`: a macro that is a script is one thing, whatever its body.
            let is_script = self.out.trim_end().ends_with(['^', '_']);
            self.out.push_str(if is_script { "{" } else { "" });
            self.write(&instance, depth + 1)?;
            self.out.push_str(if is_script { "}" } else { "" });
        }
        Ok(())
    }
}
