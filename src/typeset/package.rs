//! A LaTeX package with a book's rules, grammars and statements.

use std::collections::BTreeMap;

use super::{Category, Inline, Letter, Math, Prose, Remarks, Sign, Typesetter};
use crate::document::{CheckedBook, Directive, PieceKind};
use crate::facts::{DeclarationId, NameKind, Status};
use crate::notation::latex::append;
use crate::notation::symbols::portable;

/// The first line of the package. It is also how a later run knows that it may replace the file.
pub(crate) const HEADER: &str = "% Written by `mdbook-beluga latex`. Edit the book instead: changes here are lost.\n";
const PREAMBLE: &str = include_str!("package.sty");

/// The text of `NAME.sty`.
pub(crate) fn package(book: &CheckedBook, name: &str) -> String {
    let writer = Writer { book, typesetter: Typesetter::new(book), members: members(book) };
    let name: String = name.chars().filter(|it| it.is_ascii_alphanumeric() || matches!(it, '-' | '_' | '.')).collect();
    let mut package = format!("{HEADER}\\NeedsTeXFormat{{LaTeX2e}}\n\\ProvidesPackage{{{name}}}\n{PREAMBLE}\n");
    for (name, id) in names(book) {
        for (kind, content) in writer.items(id) {
            package += &format!("\\beluga@define{{{kind}}}{{{name}}}{{%\n  {content}}}\n");
        }
    }
    package
}

/// Each full name with its last declaration, and the bare name of a module's member if nothing else has it.
fn names(book: &CheckedBook) -> BTreeMap<String, DeclarationId> {
    let kept = || (0..).map(DeclarationId).zip(&book.facts.declarations).filter(|(_, it)| !it.forgotten);
    let mut bare = BTreeMap::new();
    for (id, declaration) in kept() {
        bare.entry(declaration.name.clone()).and_modify(|only| *only = None).or_insert(Some(id));
    }
    let unique = bare.into_iter().filter_map(|(name, only)| Some((name, only?)));
    unique.chain(kept().map(|(id, declaration)| (declaration.qualified_name(), id))).collect()
}

fn members(book: &CheckedBook) -> BTreeMap<DeclarationId, Vec<DeclarationId>> {
    let mut members = BTreeMap::<_, Vec<_>>::new();
    for (id, declaration) in (0..).map(DeclarationId).zip(&book.facts.declarations) {
        if let Some(family) = declaration.family.filter(|_| !declaration.forgotten) {
            members.entry(family).or_default().push(id);
        }
    }
    members
}

struct Writer<'b> {
    book: &'b CheckedBook,
    typesetter: Typesetter<'b>,
    members: BTreeMap<DeclarationId, Vec<DeclarationId>>,
}

impl Writer<'_> {
    /// What each command gives for a declaration.
    fn items(&self, id: DeclarationId) -> Vec<(&'static str, String)> {
        let members = self.members.get(&id).map_or(&[][..], Vec::as_slice);
        match self.typesetter.declaration(id).kind {
            NameKind::LfFamily | NameKind::DataFamily => {
                vec![("rules", self.rules(members)), ("syntax", self.syntax(id, members))]
            }
            NameKind::Schema => vec![("rules", self.rules(&[id]))],
            NameKind::LfConstant | NameKind::Constructor | NameKind::Observation => {
                vec![("rules", self.rules(&[id])), ("statement", self.statement(id))]
            }
            NameKind::Function | NameKind::Value => vec![("statement", self.statement(id))],
            _ => Vec::new(),
        }
    }

    fn rules(&self, ids: &[DeclarationId]) -> String {
        let (mut lines, mut remarks) = (Vec::new(), Remarks::default());
        for &id in ids {
            let name = text(&self.typesetter.declaration(id).name) + self.mark(id);
            let Some(rules) = self.typesetter.rules(id, &mut remarks) else {
                lines.push(format!("\\beluga@rule{{{name}}}{{}}{{{}}}", self.code(id)));
                continue;
            };
            for rule in rules {
                let premises: Vec<_> = rule.premises.iter().map(|premise| self.prose(premise)).collect();
                let (premises, conclusion) = (premises.join("\\beluga@and\n    "), self.prose(&rule.conclusion));
                lines.push(format!("\\beluga@rule{{{name}}}{{{premises}}}{{{conclusion}}}"));
            }
        }
        lines.extend(self.remarks(remarks).map(|remarks| format!("\\beluga@remark{{{remarks}}}")));
        lines.join("%\n  ")
    }

    /// A family keeps the letters that it has in the first grammar of the book that shows it.
    fn syntax(&self, family: DeclarationId, members: &[DeclarationId]) -> String {
        let mut pieces = self.book.chapters.iter().flat_map(|chapter| &chapter.pieces);
        let shown = pieces.find_map(|piece| match &piece.kind {
            PieceKind::Directive(Directive::Syntax(families)) if families.contains(&family) => Some(&families[..]),
            _ => None,
        });
        let categories = self.typesetter.grammar(shown.unwrap_or(&[family])).unwrap_or_default();
        let (letters, productions): (_, Vec<_>) = match categories.iter().find(|category| category.family == family) {
            Some(Category { letters, productions, .. }) => {
                (self.math(letters), productions.iter().map(|it| format!("${}$", self.math(it))).collect())
            }
            None => ("{}".to_owned(), members.iter().map(|member| self.code(*member)).collect()),
        };
        let name = text(&self.typesetter.declaration(family).name) + self.mark(family);
        format!("\\beluga@category{{{letters}}}{{{}}}{{{name}}}", productions.join("\\beluga@or\n    "))
    }

    fn statement(&self, id: DeclarationId) -> String {
        let mut remarks = Remarks::default();
        let sentence = self.typesetter.statement(id, &mut remarks).map_or_else(|| self.code(id), |it| self.prose(&it));
        let remarks = self.remarks(remarks).map(|remarks| format!(" \\BelugaRemark{{{remarks}}}"));
        sentence + &remarks.unwrap_or_default() + self.mark(id)
    }

    fn mark(&self, id: DeclarationId) -> &'static str {
        if self.typesetter.declaration(id).status == Status::Verified { "" } else { " \\BelugaUnverified{}" }
    }

    fn code(&self, id: DeclarationId) -> String {
        format!("\\texttt{{{}}}", text(&self.typesetter.declaration(id).statement.plain))
    }

    fn remarks(&self, remarks: Remarks) -> Option<String> {
        Some(self.prose(&remarks.prose())).filter(|remarks| !remarks.is_empty())
    }

    fn prose(&self, prose: &Prose) -> String {
        let inline = |inline: &Inline| match inline {
            Inline::Words(words) => (*words).to_owned(),
            Inline::Math(math) => format!("${}$", self.math(math)),
        };
        prose.iter().map(inline).collect()
    }

    fn math(&self, math: &Math) -> String {
        match math {
            Math::Letter(letter) => variable(letter),
            Math::Name(_, name) => format!("\\text{{\\normalfont\\sffamily {}}}", text(name)),
            Math::Operator(_, name) => format!("\\mathbin{{\\text{{\\normalfont\\sffamily {}}}}}", text(name)),
            Math::Sign(sign) => command(*sign).to_owned(),
            Math::Row(parts) => parts.iter().fold(String::new(), |mut row, part| {
                append(&mut row, &self.math(part));
                row
            }),
            Math::Notation { entry, is_assumed, fillings } => {
                let mut latex = String::new();
                let template = self.book.notation.entries[entry.0].template(*is_assumed);
                template.write(&mut latex, |latex, hole| latex.extend(["{", &self.math(&fillings[hole.0]), "}"]));
                latex
            }
        }
    }
}

fn command(sign: Sign) -> &'static str {
    match sign {
        Sign::Turnstile => "\\vdash",
        Sign::RenamingTurnstile => "\\vdash_{\\#}",
        Sign::In => "\\in",
        Sign::Comma => ",",
        Sign::Colon => ":",
        Sign::TightColon => "{:}",
        Sign::Dot => ".\\,",
        Sign::Slash => "/",
        Sign::Open => "(",
        Sign::Close => ")",
        Sign::OpenSquare => "[",
        Sign::CloseSquare => "]",
        Sign::OpenAngle => "\\langle",
        Sign::CloseAngle => "\\rangle",
        Sign::Empty => "{\\cdot}",
        Sign::Identity => "\\mathrm{id}",
    }
}

fn variable(Letter { stem, subscript, primes }: &Letter) -> String {
    let stem = match stem.parse::<char>() {
        Ok(letter) if letter.is_alphabetic() => portable(stem).into_owned(),
        _ => format!("\\text{{\\normalfont\\itshape {}}}", text(stem)),
    };
    let subscript = if subscript.is_empty() { String::new() } else { format!("_{{{subscript}}}") };
    format!("{stem}{}{subscript}", "'".repeat(*primes))
}

/// Text that prints as itself in any font encoding. Typewriter type has all of ASCII, and braces prevent ligatures.
fn text(text: &str) -> String {
    let character = |character: char| match character {
        _ if character.is_ascii_alphanumeric() || " .,:;()[]/+=*".contains(character) => character.to_string(),
        '-' | '\'' | '!' | '?' => format!("{{{character}}}\\kern0pt{{}}"),
        _ if character.is_ascii() => format!("{{\\normalfont\\ttfamily\\char{}}}", u32::from(character)),
        _ => portable(&character.to_string()).into_owned(),
    };
    text.chars().map(character).collect()
}
