//! LaTeX as MathML: the formulas in a book's prose, and the templates of its notation.
//!
//! Every front runs this after the engine, so all of them find the same errors. Rendering converts nothing.

mod converter;
mod fragment;

use rustc_hash::FxHashMap;

use self::converter::Formula;
pub(crate) use self::fragment::{Fragment, Segment};
use crate::diagnostic::{Code, Problem};
use crate::document::{Chapter, CheckedBook, PieceKind};
use crate::notation::latex::{argument, bytes_of, tokens, without_comments};
use crate::notation::{Entry, EntryId, Macros};
use crate::source::Span;

#[derive(Debug, Default)]
pub(crate) struct Converted {
    /// By the offset of the formula.
    formulas: FxHashMap<u32, String>,
    /// For each entry, its template and the one for an assumption.
    templates: Vec<(Fragment, Option<Fragment>)>,
}

impl Converted {
    /// A `<math>` element that can stand in Markdown; `None` for a formula with an error.
    pub fn formula(&self, at: Span) -> Option<&str> {
        self.formulas.get(&at.start).map(String::as_str)
    }

    pub fn template(&self, entry: EntryId, is_assumed: bool) -> &Fragment {
        let (whole, assumed) = &self.templates[entry.0];
        assumed.as_ref().filter(|_| is_assumed).unwrap_or(whole)
    }
}

pub(crate) fn convert(book: &CheckedBook) -> (Converted, Vec<Problem>) {
    let mut problems = Vec::new();
    let macros = &book.notation.macros;
    let mut conversion = Conversion { book, macros, faulty_macros: Vec::new(), problems: &mut problems };
    conversion.check_macros();
    let templates = book.notation.entries.iter().map(|entry| conversion.entry(entry)).collect();
    let formulas = book.chapters.iter().flat_map(|chapter| conversion.chapter(chapter)).collect();
    (Converted { formulas, templates }, problems)
}

struct Conversion<'b> {
    book: &'b CheckedBook,
    macros: &'b Macros,
    /// The unknown commands in definitions, which are not reported again where the macros are used.
    faulty_macros: Vec<&'b str>,
    problems: &'b mut Vec<Problem>,
}

impl<'b> Conversion<'b> {
    fn check_macros(&mut self) {
        for defined in &self.macros.all {
            let mut commands = tokens(&defined.body).filter(|token| self.macros.get(token).is_none());
            if let Some(unknown) = commands.find(|token| converter::is_unknown(token)) {
                self.problems.push(self.unknown_command(unknown, defined.span));
                self.faulty_macros.push(unknown);
            }
        }
    }

    /// A template that has an error gives just its holes.
    fn entry(&mut self, entry: &Entry) -> (Fragment, Option<Fragment>) {
        let converted = converter::convert(&[Formula { latex: entry.template.marked(), display: false }]).remove(0);
        let whole = match converted.map(|mathml| Fragment::new(&mathml.markup, &entry.template)) {
            Ok(Ok(fragment)) => fragment,
            Ok(Err(hole)) => {
                let name = entry.holes[hole.0].as_deref().unwrap_or("_");
                let problem = Problem::error(Code::Book, entry.template_span, format!("this notation hides `{name}`"));
                self.problems.push(problem.help("a variable cannot stand in a word, in text or in a phantom"));
                return (Fragment::bare(&entry.template), None);
            }
            Err(fault) => {
                self.report(fault, entry.template_span);
                return (Fragment::bare(&entry.template), None);
            }
        };
        let assumed = entry.assumed.as_ref().map(|template| {
            let converted = converter::convert(&[Formula { latex: template.marked(), display: false }]).remove(0);
            let fragment = converted.ok().and_then(|mathml| Fragment::new(&mathml.markup, template).ok());
            fragment.unwrap_or_else(|| Fragment::bare(template))
        });
        (whole, assumed)
    }

    /// The formulas of a chapter are converted together, since they share its equation numbers and labels.
    fn chapter(&mut self, chapter: &Chapter) -> Vec<(u32, String)> {
        let mut expanded = Vec::new();
        for piece in &chapter.pieces {
            let PieceKind::Math { latex, display } = &piece.kind else { continue };
            let span = chapter.markdown.part(piece.bytes.clone());
            match self.macros.expand(latex, span) {
                Ok(latex) => expanded.push((span, latex, *display)),
                Err(problem) => self.problems.push(*problem),
            }
        }
        let formulas: Vec<_> =
            expanded.iter().map(|(_, latex, display)| Formula { latex, display: *display }).collect();
        let results = converter::convert(&formulas);
        let is_whole = results.iter().all(Result::is_ok);
        let labels = self.labels(expanded.iter().map(|(span, latex, _)| (*span, &**latex)));
        let mut converted = Vec::new();
        for ((span, latex, _), result) in expanded.iter().zip(results) {
            match result {
                Ok(mathml) => {
                    if mathml.has_unknown_label {
                        self.report_reference(latex, *span, &labels, is_whole);
                    }
                    converted.push((span.start, converter::shield(&mathml.markup)));
                }
                Err(fault) => self.report(fault, *span),
            }
        }
        converted
    }

    fn labels<'f>(&mut self, formulas: impl Iterator<Item = (Span, &'f str)>) -> FxHashMap<String, Span> {
        let mut labels = FxHashMap::default();
        for (span, label) in formulas.flat_map(|(span, latex)| arguments_of("\\label", latex).map(move |it| (span, it)))
        {
            let place = self.place_of(&label, span);
            if let Some(earlier) = labels.insert(label.clone(), place) {
                let warning = Problem::warning(Code::Book, place, format!("two equations have the label `{label}`"));
                self.problems.push(warning.related(earlier, "the other is here"));
            }
        }
        labels
    }

    /// Unless the chapter `is_whole`, a label may be in a formula that has an error of its own.
    fn report_reference(&mut self, latex: &str, span: Span, labels: &FxHashMap<String, Span>, is_whole: bool) {
        let problem = match arguments_of("\\eqref", latex).find(|label| !labels.contains_key(label)) {
            Some(label) => {
                let message = format!("no equation of this chapter has the label `{label}`");
                Problem::error(Code::Book, self.place_of(&label, span), message)
            }
            None if is_whole => Problem::error(Code::Book, span, "this refers to an equation that has no number"),
            None => return,
        };
        self.problems
            .push(problem.help("put `\\label{…}` in an `equation` or `align` environment of the same chapter"));
    }

    fn report(&mut self, fault: converter::Fault, span: Span) {
        self.problems.push(match fault {
            converter::Fault::UnknownCommand(command) if self.faulty_macros.contains(&command.as_str()) => return,
            converter::Fault::UnknownCommand(command) => self.unknown_command(&command, span),
            converter::Fault::Limit(excess) => Problem::error(Code::Limit, span, format!("this formula {excess}")),
            converter::Fault::Other(note) => {
                let problem = Problem::error(Code::Book, span, "this formula cannot be converted to MathML").note(note);
                let is_prose = self.book.sources.text(span).starts_with('$');
                if is_prose { problem.help("write `\\$` for a dollar sign that starts no formula") } else { problem }
            }
        });
    }

    fn unknown_command(&self, command: &str, formula: Span) -> Problem {
        let text = self.book.sources.text(formula);
        let span = tokens(text).find(|token| *token == command).map_or(formula, |it| formula.part(bytes_of(it, text)));
        let own = self.macros.all.iter().map(|defined| defined.name.as_str());
        let help = match crate::literate::nearest(command, own) {
            _ if command.ends_with("newcommand") => "define macros in a `beluga,notation` block".to_owned(),
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("to define it, write `\\newcommand{{{command}}}{{…}}` in a `beluga,notation` block"),
        };
        Problem::error(Code::Book, span, format!("unknown command `{command}` in this formula")).help(help)
    }

    /// Where a label is written in a formula; a macro may have written it elsewhere.
    fn place_of(&self, label: &str, formula: Span) -> Span {
        let found = self.book.sources.text(formula).find(&format!("{{{label}}}"));
        found.map_or(formula, |start| formula.part(start + 1..start + 1 + label.len()))
    }
}

fn arguments_of(command: &str, latex: &str) -> impl Iterator<Item = String> + use<> {
    let latex = if latex.contains(command) { without_comments(latex) } else { String::new() };
    let uses = tokens(&latex).filter(|token| *token == command);
    let arguments = uses.filter_map(|token| Some(argument(&latex[bytes_of(token, &latex).end..])?.0.to_owned()));
    arguments.collect::<Vec<_>>().into_iter()
}
