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
    Rules(Vec<String>),
    Syntax(Vec<String>),
    Theorem(String, Heading),
    Graph(Option<String>),
    Index,
    Trust(Option<String>),
}

/// What a stated theorem is called: `Lemma "Monotonicity"`.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub kind: String,
    pub title: Option<String>,
}

pub(crate) const VERBS: [&str; 9] = ["load", "show", "type", "rules", "syntax", "theorem", "graph", "index", "trust"];

impl Heading {
    fn parse(text: &str) -> Option<Self> {
        // Editors curl quotes.
        let (kind, title) = match text.split_once(['"', '“']) {
            Some((kind, title)) => (kind.trim(), Some(title.strip_suffix(['"', '”'])?.trim().to_owned())),
            None => (text.trim(), None),
        };
        let mut letters = if kind.is_empty() { "Theorem" } else { kind }.chars();
        let kind: String = letters.next()?.to_uppercase().chain(letters).collect();
        let is_words = kind.chars().all(|character| character.is_alphabetic() || matches!(character, ' ' | '-'));
        is_words.then(|| Heading { kind, title: title.filter(|title| !title.is_empty()) })
    }
}

impl Request {
    pub(super) fn parse(arguments: &str, span: Span, problems: &mut Vec<Problem>) -> Option<Self> {
        let (verb, rest) = arguments.split_once(char::is_whitespace).unwrap_or((arguments, ""));
        let rest = rest.trim();
        let name = (!rest.is_empty() && !rest.contains(char::is_whitespace)).then(|| rest.to_owned());
        let names = (!rest.is_empty()).then(|| rest.split_whitespace().map(str::to_owned).collect());
        let (request, usage) = match verb {
            "load" => ((!rest.is_empty()).then(|| Request::Load(rest.to_owned())), " PATH"),
            "show" => (name.map(Request::Show), " NAME"),
            "type" => (name.map(Request::Type), " NAME"),
            "rules" => (names.map(Request::Rules), " FAMILY"),
            "syntax" => (names.map(Request::Syntax), " FAMILY…"),
            "theorem" => (Self::theorem(rest), " NAME [KIND] [\"TITLE\"]"),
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

    fn theorem(arguments: &str) -> Option<Self> {
        let (name, heading) = arguments.split_once(char::is_whitespace).unwrap_or((arguments, ""));
        Some(Request::Theorem(name.to_owned(), Heading::parse(heading).filter(|_| !name.is_empty())?))
    }

    /// Whether the name of a declaration can follow this verb.
    pub fn takes_name(verb: &str) -> bool {
        Request::parse(&format!("{verb} name"), Span::default(), &mut Vec::new())
            .is_some_and(|it| !it.names().is_empty())
    }

    /// The declarations that it is about.
    pub fn names(&self) -> &[String] {
        match self {
            Request::Show(name) | Request::Type(name) | Request::Theorem(name, _) => std::slice::from_ref(name),
            Request::Rules(names) | Request::Syntax(names) => names,
            Request::Graph(name) | Request::Trust(name) => name.as_slice(),
            Request::Load(_) | Request::Index => &[],
        }
    }
}
