//! `{{#beluga …}}`.

use super::suggest;
use crate::diagnostic::{Code, Problem};
use crate::source::Span;

/// A directive as it is written.
#[derive(Clone, Debug)]
pub(crate) enum Request {
    Load(String),
    Show(String),
    Type(String),
    Rules(String),
    Graph(Option<String>),
    Index,
    Trust(Option<String>),
}

pub(crate) const VERBS: [&str; 7] = ["load", "show", "type", "rules", "graph", "index", "trust"];

impl Request {
    pub(super) fn parse(arguments: &str, span: Span, problems: &mut Vec<Problem>) -> Option<Self> {
        let (verb, rest) = arguments.split_once(char::is_whitespace).unwrap_or((arguments, ""));
        let rest = rest.trim();
        let name = (!rest.is_empty() && !rest.contains(char::is_whitespace)).then(|| rest.to_owned());
        let (request, usage) = match verb {
            "load" => ((!rest.is_empty()).then(|| Request::Load(rest.to_owned())), " PATH"),
            "show" => (name.map(Request::Show), " NAME"),
            "type" => (name.map(Request::Type), " NAME"),
            "rules" => (name.map(Request::Rules), " FAMILY"),
            "graph" => ((rest.is_empty() || name.is_some()).then_some(Request::Graph(name)), " [NAME]"),
            "index" => (rest.is_empty().then_some(Request::Index), ""),
            "trust" => ((rest.is_empty() || name.is_some()).then_some(Request::Trust(name)), " [NAME]"),
            _ => {
                let message = format!("unknown directive `{}`", format!("beluga {verb}").trim_end());
                problems.push(Problem::error(Code::Book, span, message).help(suggest(verb, &VERBS)));
                return None;
            }
        };
        if request.is_none() {
            let error = Problem::error(Code::Book, span, format!("wrong arguments for the directive `{verb}`"));
            problems.push(error.help(format!("write `{{{{#beluga {verb}{usage}}}}}`")));
        }
        request
    }

    /// Whether the name of a declaration can follow this verb.
    pub fn takes_name(verb: &str) -> bool {
        Request::parse(&format!("{verb} name"), Span::default(), &mut Vec::new()).is_some_and(|it| it.name().is_some())
    }

    /// The declaration that it is about.
    pub fn name(&self) -> Option<&str> {
        match self {
            Request::Show(name) | Request::Type(name) | Request::Rules(name) => Some(name),
            Request::Graph(name) | Request::Trust(name) => name.as_deref(),
            Request::Load(_) | Request::Index => None,
        }
    }
}
