//! Ordinary Markdown, for back ends other than `html`.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::document::{Chapter, CheckedBook, Continuity, Directive, Gap, PieceKind, definitions_behind};
use crate::facts::{Declaration, DeclarationId, NameKind, Status};
use crate::literate::{Role, escape_helpers, fence_for};
use crate::source::is_margin;
use crate::typeset::Numbers;

pub(super) fn chapters(book: &CheckedBook) -> Vec<String> {
    let (continuity, numbers) = (Continuity::new(book), Numbers::new(book));
    book.chapters.iter().map(|chapter| content(book, &continuity, &numbers, chapter)).collect()
}

fn content(book: &CheckedBook, continuity: &Continuity, numbers: &Numbers, chapter: &Chapter) -> String {
    let markdown = book.sources.text(chapter.markdown);
    let mut content = String::with_capacity(markdown.len());
    let mut done = 0;
    for (index, piece) in chapter.pieces.iter().enumerate() {
        let replacement = match &piece.kind {
            PieceKind::Block(block) if block.attributes.hidden => gaps(book, &continuity.gaps(block.code)),
            PieceKind::Block(block) if block.attributes.role == Role::Notation => {
                fenced("text", book.sources.text(block.code))
            }
            PieceKind::Block(block) if !block.errors.is_empty() => {
                fenced("beluga", book.sources.text(block.code)) + "\n" + &fenced("text", &block.errors)
            }
            PieceKind::Block(block) => fenced("beluga", book.sources.text(block.code)),
            PieceKind::Directive(directive) => expand(book, numbers, directive),
            PieceKind::ReferenceStart(id) if chapter.is_bare_reference(index) => as_text(&numbers.label(book, *id)),
            PieceKind::ReferenceStart(_) | PieceKind::ReferenceEnd => {
                content += &markdown[done..piece.bytes.start];
                done = piece.bytes.end;
                continue;
            }
            PieceKind::Math { latex, display } => match book.notation.macros.expand(latex, chapter.markdown) {
                Ok(Cow::Owned(expanded)) => format!("{0}{expanded}{0}", if *display { "$$" } else { "$" }),
                _ => continue,
            },
        };
        content += &markdown[done..piece.bytes.start];
        done = piece.bytes.end;
        let before = markdown[..piece.bytes.start].rsplit('\n').next().unwrap_or_default();
        if replacement.is_empty() && !before.chars().all(is_margin) {
            // A list item that starts with blank lines would lose its later paragraphs.
            content += "<!-- -->";
        }
        // Later lines stay in the quote or list item that the first line is in.
        let margin = before.replace(|character| !is_margin(character), " ");
        content += &replacement.replace('\n', &format!("\n{margin}"));
    }
    content + &markdown[done..]
}

/// Empty if there are none.
fn gaps(book: &CheckedBook, gaps: &[Gap]) -> String {
    let mark = |gap: &Gap| format!("% {}{}\n", gap.lead(), book.facts.declarations[gap.declaration.0 as usize].name);
    if gaps.is_empty() { String::new() } else { fenced("beluga", &gaps.iter().map(mark).collect::<String>()) }
}

fn fenced(language: &str, text: &str) -> String {
    let fence = fence_for(text);
    format!("{fence}{language}\n{}\n{fence}", escape_helpers(text.trim_end_matches('\n')))
}

fn as_text(text: &str) -> String {
    text.chars()
        .flat_map(|character| character.is_ascii_punctuation().then_some('\\').into_iter().chain([character]))
        .collect()
}

fn expand(book: &CheckedBook, numbers: &Numbers, directive: &Directive) -> String {
    let declared = |id: &DeclarationId| &book.facts.declarations[id.0 as usize];
    let all = book.facts.declarations.iter().filter(|it| !it.forgotten && it.kind != NameKind::Module);
    let statement = |it: &Declaration| format!("{} : {}\n", it.name, it.statement.plain);
    let source = |it: &Declaration| book.sources.text(it.statement_span).to_owned() + "\n";
    let uses = |it: &Declaration| {
        let used: Vec<&str> = it.uses.iter().map(|used| declared(used).name.as_str()).collect();
        if used.is_empty() { String::new() } else { format!("{} uses {}\n", it.name, used.join(", ")) }
    };
    let status = |it: &Declaration| match &it.status {
        Status::Verified => format!("{} is verified\n", it.name),
        Status::Unverified(reason, _) => format!("{} is unverified because {}\n", it.name, reason.explanation()),
        Status::RestsOn(used) => format!("{} is unverified because it uses {}\n", it.name, declared(used).name),
    };
    match directive {
        Directive::Load(_) => String::new(),
        Directive::Show(id) => fenced("beluga", book.sources.text(declared(id).span)),
        Directive::Type(id) => fenced("beluga", &source(declared(id))),
        Directive::Rules(ids) => fenced("beluga", &ids.iter().map(declared).map(statement).collect::<String>()),
        Directive::Syntax(families) => {
            let is_member = |it: &&Declaration| it.family.is_some_and(|family| families.contains(&family));
            fenced("beluga", &all.filter(is_member).map(statement).collect::<String>())
        }
        Directive::Theorem(theorem) => {
            let (label, stated) = (numbers.label(book, theorem.subject), declared(&theorem.subject));
            let title =
                theorem.heading.title.as_ref().map(|title| format!(" ({})", as_text(title))).unwrap_or_default();
            let standing = if stated.status == Status::Verified { "" } else { " Unverified." };
            format!("**{}**{title}.{standing}\n\n{}", as_text(&label), fenced("beluga", &statement(stated)))
        }
        Directive::Index => fenced("beluga", &all.map(statement).collect::<String>()),
        Directive::Graph(None) => fenced("text", &all.map(uses).collect::<String>()),
        Directive::Graph(Some(root)) => {
            let mut reached = BTreeSet::from([*root]);
            let mut pending = vec![*root];
            while let Some(next) = pending.pop() {
                pending.extend(declared(&next).uses.iter().filter(|used| reached.insert(**used)));
            }
            fenced("text", &reached.iter().map(declared).map(uses).collect::<String>())
        }
        Directive::Trust => fenced("text", &all.map(status).collect::<String>()),
        Directive::Belief(id) => {
            let definitions: String =
                definitions_behind(&book.facts, *id).iter().map(declared).map(statement).collect();
            let advice = if definitions.is_empty() { "" } else { "To believe its statement, read:\n" };
            let theorem = declared(id);
            fenced("text", &format!("{}\n{}{advice}{definitions}", statement(theorem), status(theorem)))
        }
    }
}
