//! The one place that calls math-core.

use std::borrow::Cow;

use math_core::{LatexError, LatexToMathML, MathDisplay};

use crate::notation::latex::{argument, first_token, tokens};

/// The converter recurses on groups, and on a command that is the argument of another.
const MAX_NESTING: usize = 100;
const MAX_COMMANDS: usize = 3_000;

/// math-core copies the argument of `\operatorname` into its output as markup. These two non-characters go around
/// that argument, and what comes out between them is escaped.
const NAME_START: char = '\u{fdd0}';
const NAME_END: char = '\u{fdd1}';

pub(super) struct Formula<'f> {
    pub latex: &'f str,
    pub display: bool,
}

pub(super) struct MathMl {
    /// A `<math>` element.
    pub markup: String,
    pub has_unknown_label: bool,
}

pub(super) enum Fault {
    UnknownCommand(String),
    /// What the formula has too much of.
    Limit(String),
    Other(String),
}

/// The formulas share their equation numbers and labels.
pub(super) fn convert(formulas: &[Formula<'_>]) -> Vec<Result<MathMl, Fault>> {
    if formulas.is_empty() {
        return Vec::new();
    }
    let prepared: Vec<_> = formulas.iter().map(|formula| prepare(formula.latex)).collect();
    let style = |formula: &Formula| if formula.display { MathDisplay::Block } else { MathDisplay::Inline };
    let snippets: Vec<_> =
        prepared.iter().map(|it| it.as_deref().unwrap_or("")).zip(formulas.iter().map(style)).collect();
    let results = LatexToMathML::default().convert_all(&snippets);
    let finish = |(latex, result): (Result<Cow<str>, Fault>, Result<math_core::ConvertResult, Box<LatexError>>)| {
        let latex = latex?;
        let converted = result.map_err(|error| explain(&error, &latex))?;
        let has_unknown_label = converted.warnings.has_undefined_references();
        Ok(MathMl { markup: escape_names(converted.mathml), has_unknown_label })
    };
    prepared.into_iter().zip(results).map(finish).collect()
}

pub(super) fn is_unknown(token: &str) -> bool {
    token.starts_with('\\')
        && matches!(convert(&[Formula { latex: token, display: false }])[0], Err(Fault::UnknownCommand(_)))
}

fn explain(error: &LatexError, latex: &str) -> Fault {
    match latex.get(error.0.start..).map(first_token) {
        Some(command) if error.label() == "unknown command" => Fault::UnknownCommand(command.to_owned()),
        _ => Fault::Other(error.error_message()),
    }
}

fn prepare(latex: &str) -> Result<Cow<'_, str>, Fault> {
    if nesting(latex) > MAX_NESTING {
        return Err(Fault::Limit(format!("nests more than {MAX_NESTING} groups")));
    }
    if latex.matches('\\').count() > MAX_COMMANDS {
        return Err(Fault::Limit(format!("has more than {MAX_COMMANDS} commands")));
    }
    if latex.contains([NAME_START, NAME_END]) {
        return Err(Fault::Other("It holds a code point that is no character.".to_owned()));
    }
    if !latex.contains("\\operatorname") {
        return Ok(latex.into());
    }
    let latex = crate::notation::latex::without_comments(latex);
    let (mut marked, mut rest) = (String::new(), latex.as_str());
    while !rest.is_empty() {
        let token;
        (token, rest) = rest.split_at(first_token(rest).len());
        if !token.starts_with("\\operatorname") {
            marked.push_str(token);
            continue;
        }
        let starred = rest.trim_start().strip_prefix('*');
        let name;
        (name, rest) =
            argument(starred.unwrap_or(rest)).ok_or_else(|| Fault::Other(format!("`{token}` has no name.")))?;
        let command = if starred.is_some() { "\\operatornamewithlimits" } else { token };
        marked += &format!("{command}{{{NAME_START}{name}{NAME_END}}}");
    }
    Ok(marked.into())
}

fn nesting(latex: &str) -> usize {
    let depths = tokens(latex).scan(0_usize, |depth, token| {
        match token {
            "{" | "\\left" | "\\begin" => *depth += 1,
            "}" | "\\right" | "\\end" => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

fn escape_names(mathml: String) -> String {
    if !mathml.contains(NAME_START) {
        return mathml;
    }
    let (mut escaped, mut is_in_name) = (String::with_capacity(mathml.len()), false);
    for character in mathml.chars() {
        match character {
            NAME_START | NAME_END => is_in_name = character == NAME_START,
            '<' | '>' | '&' | '"' if is_in_name => escaped += &entity(character),
            _ => escaped.push(character),
        }
    }
    escaped
}

fn entity(character: char) -> String {
    format!("&#{};", u32::from(character))
}

/// Text between inline tags is still Markdown, so its punctuation becomes entities. In a tag, nothing may end the line,
/// end a table's cell, or be taken by another preprocessor for its own.
pub(super) fn shield(html: &str) -> String {
    let (mut shielded, mut is_in_tag, mut rest) = (String::with_capacity(html.len()), false, html);
    while let Some(character) = rest.chars().next() {
        let length = entity_length(rest).unwrap_or(character.len_utf8());
        let is_plain = match character {
            '<' | '>' => std::mem::replace(&mut is_in_tag, character == '<') || is_in_tag,
            '\n' | '{' | '|' | '$' | '`' | '\\' => false,
            _ => is_in_tag || length > 1 || !character.is_ascii_punctuation(),
        };
        if is_plain {
            shielded.push_str(&rest[..length]);
        } else {
            shielded += &entity(character);
        }
        rest = &rest[length..];
    }
    shielded
}

/// The length of the character reference that `html` starts with.
fn entity_length(html: &str) -> Option<usize> {
    let name = html.strip_prefix('&')?;
    let after = name.trim_start_matches(|character: char| character.is_ascii_alphanumeric() || character == '#');
    (after.len() < name.len() && after.starts_with(';')).then(|| html.len() - after.len() + 1)
}
