//! Typeset formulas as MathML, with their symbols linked.

use super::markup::{class_of, put};
use super::page::{Detail, Page};
use crate::facts::{DeclarationId, NameKind};
use crate::mathml::Segment;
use crate::source::Span;
use crate::typeset::{Inline, Letter, Math, Prose, Sign};

/// A formula of the prose. It can stand in a paragraph, a heading or a table cell.
pub(super) fn write_formula(page: &mut Page, formula: Span, display: bool) {
    match page.catalog.converted.formula(formula) {
        Some(mathml) => page.element("span", if display { "bel-display" } else { "bel-math" }, |page| page.raw(mathml)),
        None => page.words(page.catalog.book.sources.text(formula)),
    }
}

/// A formula and the punctuation after it stay on one line.
pub(super) fn write_prose(page: &mut Page, prose: &Prose) {
    let mut written = 0;
    for (place, inline) in prose.iter().enumerate() {
        match inline {
            Inline::Words(words) => page.words(&words[std::mem::take(&mut written)..]),
            Inline::Math(math) => page.element("span", "bel-math bel-set", |page| {
                write_lines(page, math);
                if let Some(Inline::Words(words)) = prose.get(place + 1) {
                    written = words.len() - words.trim_start_matches([',', '.', ';', ')']).len();
                    page.words(&words[..written]);
                }
            }),
        }
    }
}

/// A formula that is never broken.
pub(super) fn write(page: &mut Page, math: &Math, detail: Detail) {
    page.raw("<span class=\"bel-math\"><math>");
    Writer { page, detail, may_break: false }.math(math);
    page.raw("</math></span>");
}

/// Browsers do not break MathML, so its top level is cut into rows that the style sheet lets wrap.
fn write_lines(page: &mut Page, math: &Math) {
    page.raw("<math><mrow>");
    Writer { page, detail: Detail::Full, may_break: true }.math(math);
    page.raw("</mrow></math>");
}

struct Writer<'p, 'c> {
    page: &'p mut Page<'c>,
    detail: Detail,
    may_break: bool,
}

impl Writer<'_, '_> {
    fn math(&mut self, math: &Math) {
        match math {
            Math::Letter(letter) => self.letter(letter),
            Math::Name(id, name) => self.name("mtext", *id, name),
            Math::Operator(id, name) => self.name("mo", *id, name),
            Math::Sign(sign) => {
                self.page.raw(markup(*sign));
                if matches!(sign, Sign::Turnstile | Sign::Comma | Sign::Colon) {
                    self.allow_break();
                }
            }
            Math::Row(parts) => parts.iter().for_each(|part| self.math(part)),
            Math::Notation { entry, is_assumed, fillings } => {
                let catalog = self.page.catalog;
                let head = catalog.book.notation.entries[entry.0].head;
                let is_judgment = matches!(catalog.declaration(head).kind, NameKind::LfFamily | NameKind::DataFamily);
                for segment in &catalog.converted.template(*entry, *is_assumed).segments {
                    match segment {
                        Segment::Markup(markup) => self.page.raw(markup),
                        Segment::Symbol(symbol) => self.link(head, |page| page.raw(symbol)),
                        Segment::Break if is_judgment => self.allow_break(),
                        Segment::Break => {}
                        Segment::Hole { hole, is_enclosed: true } => self.as_one_element(&fillings[hole.0]),
                        Segment::Hole { hole, is_enclosed: false } => self.math(&fillings[hole.0]),
                    }
                }
            }
        }
    }

    fn allow_break(&mut self) {
        self.page.raw(if self.may_break { "</mrow><mrow>" } else { "" });
    }

    fn as_one_element(&mut self, math: &Math) {
        self.page.raw("<mrow>");
        Writer { page: self.page, detail: self.detail, may_break: false }.math(math);
        self.page.raw("</mrow>");
    }

    fn name(&mut self, tag: &str, id: DeclarationId, name: &str) {
        put!(&mut self.page.out, "<{tag} class=\"bel-word\">");
        self.link(id, |page| page.words(name));
        put!(&mut self.page.out, "</{tag}>");
    }

    fn link(&mut self, id: DeclarationId, content: impl FnOnce(&mut Page)) {
        if self.detail == Detail::Plain {
            return content(self.page);
        }
        put!(&mut self.page.out, "<a class=\"{}\"", class_of(self.page.catalog.declaration(id).kind));
        match self.detail {
            Detail::Full => self.page.mention(id),
            _ => self.page.href(id),
        }
        self.page.raw(">");
        content(self.page);
        self.page.raw("</a>");
    }

    fn letter(&mut self, Letter { stem, subscript, primes }: &Letter) {
        let script = match (subscript.is_empty(), *primes) {
            (true, 0) => None,
            (true, _) => Some("msup"),
            (false, 0) => Some("msub"),
            (false, _) => Some("msubsup"),
        };
        let page = &mut *self.page;
        if let Some(script) = script {
            put!(&mut page.out, "<{script}>");
        }
        page.raw(match stem.parse() {
            // As in TeX.
            Ok('Α'..='Ω') => "<mi mathvariant=\"normal\">",
            Ok(_) => "<mi>",
            Err(_) => "<mi class=\"bel-italic\">",
        });
        page.words(stem);
        page.raw("</mi>");
        if !subscript.is_empty() {
            put!(&mut page.out, "<mn>{subscript}</mn>");
        }
        if *primes > 0 {
            put!(&mut page.out, "<mo>{}</mo>", "′".repeat(*primes));
        }
        if let Some(script) = script {
            put!(&mut page.out, "</{script}>");
        }
    }
}

fn markup(sign: Sign) -> &'static str {
    match sign {
        Sign::Turnstile => "<mo>⊢</mo>",
        Sign::RenamingTurnstile => "<msub><mo>⊢</mo><mi>#</mi></msub>",
        Sign::In => "<mo>∈</mo>",
        Sign::Comma => "<mo>,</mo>",
        Sign::Colon => "<mo lspace=\".28em\" rspace=\".28em\">:</mo>",
        Sign::TightColon => "<mo lspace=\"0\" rspace=\"0\">:</mo>",
        Sign::Dot => "<mo lspace=\"0\" rspace=\".17em\">.</mo>",
        Sign::Slash => "<mo lspace=\"0\" rspace=\"0\">/</mo>",
        Sign::Open => "<mo stretchy=\"false\">(</mo>",
        Sign::Close => "<mo stretchy=\"false\">)</mo>",
        Sign::OpenSquare => "<mo stretchy=\"false\">[</mo>",
        Sign::CloseSquare => "<mo stretchy=\"false\">]</mo>",
        Sign::OpenAngle => "<mo stretchy=\"false\">⟨</mo>",
        Sign::CloseAngle => "<mo stretchy=\"false\">⟩</mo>",
        Sign::Empty => "<mi>⋅</mi>",
        Sign::Identity => "<mi>id</mi>",
    }
}

/// Under a typeset item: what it says of its variables, and the way to its code.
pub(super) fn write_footer(page: &mut Page, remarks: &Prose, code: impl FnOnce(&mut Page)) {
    page.element("div", "bel-footer", |page| {
        if !remarks.is_empty() {
            page.element("div", "bel-remarks", |page| write_prose(page, remarks));
        }
        write_code(page, code);
    });
}

pub(super) fn write_code(page: &mut Page, code: impl FnOnce(&mut Page)) {
    page.element("details", "bel-source", |page| {
        page.raw("<summary>As code</summary>");
        code(page);
    });
}
