//! The info string of a fence.

use super::{nearest, suggest};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    pub role: Role,
    pub hidden: bool,
    pub fold: bool,
    pub partial: bool,
    pub eval: bool,
    pub rules: bool,
    pub task: Option<Task>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, serde::Serialize)]
pub(crate) enum Task {
    /// Statements for the reader to prove. Such a block is also `partial` and `scratch`.
    Exercise,
    /// Proves the statements of an exercise. Such a block is also `fold`.
    Solution,
}

/// What a block is to the signature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// Checked and kept.
    #[default]
    Signature,
    /// Checked, then forgotten.
    Scratch,
    /// Required to be rejected, with this code if there is one.
    Fail(Option<Code>),
    /// Not checked.
    Ignore,
    /// Not Beluga, but patterns with their LaTeX.
    Notation,
}

impl Role {
    /// The code that `fail=NAME` asks for.
    pub fn rejection(name: &str) -> Option<Code> {
        REJECTIONS.into_iter().find(|code| code.name() == name)
    }
}

const LANGUAGE: &str = "beluga";
const NAMES: &[&str] =
    &["hidden", "fold", "ignore", "fail", "scratch", "partial", "eval", "rules", "exercise", "solution", "notation"];
/// The codes that `fail=` may ask for.
const REJECTIONS: [Code; 8] = [
    Code::Syntax,
    Code::Scope,
    Code::Typing,
    Code::Coverage,
    Code::Termination,
    Code::Positivity,
    Code::Trust,
    Code::Limit,
];
/// Pairs of which one would have no effect.
const CONFLICTS: [(&str, &str); 15] = [
    ("ignore", "fail"),
    ("ignore", "scratch"),
    ("ignore", "partial"),
    ("ignore", "eval"),
    ("ignore", "rules"),
    ("fail", "scratch"),
    ("fail", "eval"),
    ("fail", "rules"),
    ("ignore", "exercise"),
    ("ignore", "solution"),
    ("fail", "exercise"),
    ("fail", "solution"),
    ("hidden", "exercise"),
    ("partial", "solution"),
    ("exercise", "solution"),
];

/// The attributes of a Beluga block, or `None` for another language. After a slip, the block is taken as it was most
/// likely meant, so that the slip gives one message.
pub(super) fn parse(info: &str, fence: Span, problems: &mut Vec<Problem>) -> Option<Attributes> {
    let mut words: Vec<&str> = words(info).collect();
    let language = *words.first()?;
    let is_beluga = |word: &str| word.eq_ignore_ascii_case(LANGUAGE);
    if is_beluga(language) {
        words.remove(0);
    } else if is_near_miss(language) || (NAMES.contains(&language) && words.iter().any(|word| is_beluga(word))) {
        let message = format!("a block in the language `{language}` would not be checked");
        let help = "start the info string with `beluga`, or use `text` for a block that is not Beluga";
        problems.push(Problem::error(Code::Book, fence, message).help(help));
        words = info.split(|character: char| !character.is_alphabetic()).filter(|word| NAMES.contains(word)).collect();
    } else {
        if language.eq_ignore_ascii_case("bel") {
            let warning = Problem::warning(Code::Book, fence, "a block in the language `bel` is not checked");
            problems.push(warning.help("did you mean `beluga`?"));
        }
        return None;
    }
    Some(attributes(&words, fence, problems))
}

/// If a line so far is a fence: the word that is being typed at its end, and the words that can stand there.
pub(crate) fn next_on_fence(line: &str) -> Option<(&str, Vec<&'static str>)> {
    let (margin, info) = line.split_once("```").or_else(|| line.split_once("~~~"))?;
    let info = info.trim_start_matches(['`', '~']);
    if margin.contains(char::is_alphabetic) || info.contains('`') {
        return None;
    }
    let (before, typed) = info.split_at(info.trim_end_matches(char::is_alphanumeric).len());
    if before.trim().is_empty() {
        // A bare fence may close a block.
        return (!typed.is_empty()).then(|| (typed, vec![LANGUAGE]));
    }
    let known = if before.ends_with("fail=") {
        REJECTIONS.map(Code::name).to_vec()
    } else {
        NAMES.iter().copied().filter(|name| words(before).all(|given| given != *name)).collect()
    };
    names_beluga(before).then_some((typed, known))
}

/// Whether an info string names Beluga.
pub(super) fn names_beluga(info: &str) -> bool {
    words(info).next().is_some_and(|word| word.eq_ignore_ascii_case(LANGUAGE))
}

fn words(info: &str) -> impl Iterator<Item = &str> {
    info.split(|character: char| character == ',' || character.is_whitespace()).filter(|word| !word.is_empty())
}

/// A misspelling, or another tool's notation such as `{.beluga}` or `beluga:hidden`. But `beluga-output` is a
/// language of its own.
fn is_near_miss(language: &str) -> bool {
    let language = language.to_lowercase();
    let bare = language.trim_matches(|character: char| !character.is_alphanumeric());
    let rest = bare.strip_prefix(LANGUAGE);
    rest.is_some_and(|rest| {
        rest.starts_with([':', ';', '{', '(', '[', '.']) || NAMES.contains(&rest.trim_matches(['-', '_']))
    }) || (bare.len() < 16 && strsim::osa_distance(bare, LANGUAGE) <= 2)
}

fn attributes(words: &[&str], fence: Span, problems: &mut Vec<Problem>) -> Attributes {
    let mut refuse =
        |message: String, help: String| problems.push(Problem::error(Code::Book, fence, message).help(help));
    let mut given = Vec::new();
    let mut code = None;
    for word in words {
        let (name, value) = word.split_once('=').map_or((*word, None), |(name, value)| (name, Some(value)));
        match (name, value) {
            ("fail", Some(value)) => {
                let named = Role::rejection(value);
                if named.is_none() {
                    let help = suggest(value, &REJECTIONS.map(Code::name));
                    refuse(format!("`{value}` is not a code that a block can be rejected with"), help);
                } else if code.is_some_and(|code| Some(code) != named) {
                    refuse("`fail` is given two codes".to_owned(), "keep one of them".to_owned());
                }
                code = code.or(named);
            }
            _ if !NAMES.contains(&name) => refuse(format!("unknown attribute `{word}`"), suggest(name, NAMES)),
            (_, Some(_)) => refuse(format!("the attribute `{name}` takes no value"), format!("write `{name}` alone")),
            (_, None) => {}
        }
        given.extend(nearest(name, NAMES.iter().copied()));
    }
    let has = |name: &str| given.contains(&name);
    if let Some((one, other)) = CONFLICTS.into_iter().find(|(one, other)| has(one) && has(other)) {
        refuse(format!("the attributes `{one}` and `{other}` exclude each other"), "remove one of them".to_owned());
    }
    let other = given.iter().find(|name| !matches!(**name, "notation" | "hidden" | "fold" | "ignore"));
    if let Some(other) = other.filter(|_| has("notation")) {
        refuse(format!("the attributes `notation` and `{other}` exclude each other"), "remove one of them".to_owned());
    }
    let roles = [
        ("ignore", Role::Ignore),
        ("notation", Role::Notation),
        ("fail", Role::Fail(code)),
        ("scratch", Role::Scratch),
        ("exercise", Role::Scratch),
    ];
    let tasks = [("exercise", Task::Exercise), ("solution", Task::Solution)];
    Attributes {
        role: roles.into_iter().find(|(name, _)| has(name)).map_or(Role::Signature, |(_, role)| role),
        hidden: has("hidden"),
        fold: has("fold") || has("solution"),
        partial: has("partial") || has("exercise"),
        eval: has("eval"),
        rules: has("rules"),
        task: tasks.into_iter().find(|(name, _)| has(name)).map(|(_, task)| task),
    }
}
