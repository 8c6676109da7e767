//! Slips in how branches and declarations are put together.

use super::{Cause, Guess, Guesses, Sort, likely};
use crate::diagnostic::{Certainty, Mend};
use crate::source::Span;
use crate::syntax::Kind;

/// So many ways to end an inner match are tried.
const MAX_ENDINGS: usize = 24;

impl Guesses<'_> {
    /// A `case` or `fun` in a branch takes all the branches after it.
    pub(super) fn swallowed_branches(&mut self) {
        let code = self.site.code;
        let is_match = |&index: &usize| matches!(code.kind(index), Kind::Case | Kind::Fun);
        let matches: Vec<usize> = (0..code.count()).filter(is_match).collect();
        let is_inner = |&inner: &usize| matches.iter().any(|&it| it < inner && code.parent(it) == code.parent(inner));
        let inner: Vec<usize> = matches.iter().copied().filter(is_inner).take(MAX_ENDINGS).collect();
        let by_layout: Vec<_> =
            inner.iter().filter_map(|&start| Some((start, self.first_outdented_bar(start)?))).collect();
        self.enclose(&by_layout, Certainty::Certain);
        let mut endings: Vec<_> =
            inner.iter().flat_map(|&start| self.later_bars(start).map(move |bar| (start, bar))).collect();
        endings.sort_by_key(|&(_, bar)| bar.abs_diff(self.site.at.start));
        for ending in endings.into_iter().take(MAX_ENDINGS) {
            self.enclose(&[ending], Certainty::Likely);
        }
    }

    /// The bars of a match that follow its first branch.
    fn later_bars(&self, start: usize) -> impl Iterator<Item = usize> {
        let code = self.site.code;
        let end = code.parent(start).and_then(|parent| code.closer(parent));
        let end = end.or((start..code.count()).find(|&index| code.kind(index) == Kind::And)).unwrap_or(code.count());
        let arrow = code.outermost(start..end, Kind::FatArrow).next().unwrap_or(end);
        code.outermost(start..end, Kind::Bar).filter(move |&bar| bar > arrow)
    }

    fn first_outdented_bar(&self, start: usize) -> Option<usize> {
        let code = self.site.code;
        let first =
            if code.kind(start) == Kind::Fun { start } else { code.outermost(start..code.count(), Kind::Of).next()? }
                + 1;
        self.later_bars(start).find(|&bar| {
            code.begins_line(bar)
                && code.column(bar) + 2 < code.column(first) + usize::from(code.kind(first) == Kind::Bar) * 2
        })
    }

    /// Puts each match in parentheses that close before a bar.
    fn enclose(&mut self, matches: &[(usize, usize)], certainty: Certainty) {
        let code = self.site.code;
        let Some(&(start, bar)) = matches.first() else { return };
        let keyword = code.word(start);
        let mend = Mend::new(certainty, format!("put the inner `{keyword}` in parentheses"));
        let mend = matches
            .iter()
            .fold(mend, |it, &(start, bar)| it.before(code.token(start), "(").after(code.token(bar - 1), ")"));
        let cause = Cause {
            span: code.token(start),
            message: format!("without parentheses, this `{keyword}` takes all the branches after it"),
            related: Some((code.token(bar), "this is read as one of its branches".to_owned())),
        };
        self.found.push(Guess { mend, sort: Sort::Structure, cause: Some(cause) });
    }

    /// A function or a match that stands as the last argument.
    pub(super) fn bare_abstraction(&mut self) {
        let (code, start) = (self.site.code, self.site.at.start);
        if !matches!(code.kind(start), Kind::Fn | Kind::Mlam | Kind::Fun | Kind::Case | Kind::Impossible) {
            return;
        }
        let closer = code.parent(start).and_then(|parent| code.closer(parent));
        let ends = [Kind::Semicolon, Kind::Bar, Kind::In].map(|kind| code.outermost(start..code.count(), kind).next());
        for end in ends.into_iter().chain([closer]).flatten() {
            let mend = likely(format!("as an argument, `{} …` needs parentheses", code.word(start)));
            self.add(Sort::Meaning, mend.before(code.token(start), "(").after(code.token(end - 1), ")"));
        }
    }

    /// An operator that is used as one before a pragma has said so.
    pub(super) fn operators(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let names: Vec<usize> = site.phrases.iter().flat_map(|phrase| &phrase.atoms).map(|atom| atom.start).collect();
        for pragma in (site.at.end..code.count()).filter(|&index| code.kind(index) == Kind::Pragma) {
            let Some(dot) = (pragma..code.count()).find(|&index| code.kind(index) == Kind::Dot) else { continue };
            let Some(&used) = names.iter().find(|&&index| code.word(index) == code.word(pragma + 1)) else { continue };
            let (text, operator) = (code.source(pragma..dot + 1), code.word(used));
            let mend =
                likely(format!("move `{text}` above this declaration")).before(code.token(0), format!("{text}\n"));
            let mend = mend.replace(Span { start: code.token(pragma - 1).end, end: code.token(dot).end }, "");
            let cause = Cause {
                span: code.token(used),
                message: format!("`{operator}` is not {} yet", code.word(pragma).trim_start_matches('-')),
                related: Some((code.span(pragma..dot + 1), "this holds only from here on".to_owned())),
            };
            self.found.push(Guess { mend, sort: Sort::Structure, cause: Some(cause) });
        }
        let middles = site.phrases.iter().flat_map(|phrase| phrase.atoms.get(1..phrase.atoms.len() - 1)).flatten();
        for middle in middles.map(|atom| atom.start).filter(|&index| self.may_be_operator(index)).collect::<Vec<_>>() {
            let operator = code.word(middle);
            let text = format!("--infix {operator} 5 right.");
            let mend = likely(format!("write `{text}` above this declaration")).before(code.token(0), text + "\n");
            let message = format!("`{operator}` is not declared infix");
            let related = Some((site.problem.span, "so this is read as the head of an application".to_owned()));
            self.found.push(Guess {
                mend,
                sort: Sort::Structure,
                cause: Some(Cause { span: code.token(middle), message, related }),
            });
        }
    }

    /// A name that the next declaration declares.
    pub(super) fn declared_too_late(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let Some(name) = &site.problem.unbound else { return };
        let ends = code.outermost(0..code.count(), Kind::Semicolon).filter(|&end| end >= site.at.start);
        let Some(end) = ends.into_iter().find(|&end| code.kind(end + 1).declares()) else { return };
        let (first, second) = (code.source(0..end + 1), code.source(end + 1..code.count()));
        let title = format!("`{name}` is declared only after this: move its declaration up");
        self.add(Sort::Meaning, likely(title).replace(code.span(0..code.count()), format!("{second}\n\n{first}")));
        let title = format!("`{name}` is declared only after this: to make the two mutual, join them with `and`");
        let keyword =
            if code.kind(end + 1) == Kind::Lf { "and".to_owned() } else { format!("and {}", code.word(end + 1)) };
        self.add(Sort::Notation, likely(title).replace(code.token(end), "").replace(code.token(end + 1), keyword));
    }

    /// One sort of declaration for another.
    pub(super) fn keywords(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let Some(keyword) = (0..=site.at.start).rfind(|&index| code.kind(index).declares()) else { return };
        let sort = (keyword..code.count()).find(|&index| matches!(code.kind(index), Kind::Type | Kind::Ctype));
        let mut change = |index: usize, reason: &str, word: &str| {
            self.rewrite(Sort::Notation, reason, index..index + 1, word);
        };
        match (code.kind(keyword), sort.map(|index| (index, code.kind(index)))) {
            (Kind::Lf, Some((sort, Kind::Ctype))) => {
                change(sort, "an `LF` family has a kind that ends in `type`", "type");
                change(keyword, "a family of kind `ctype` is not `LF`", "inductive");
            }
            (Kind::Inductive | Kind::Stratified | Kind::Coinductive | Kind::Typedef, Some((sort, Kind::Type))) => {
                change(keyword, "a family of kind `type` is an LF family", "LF");
                change(sort, "a computation type has a kind that ends in `ctype`", "ctype");
            }
            (Kind::Inductive, _) => {
                change(keyword, "it may occur to the left of an arrow only at a smaller index", "stratified");
            }
            (Kind::Stratified, _) => change(keyword, "it occurs only positively", "inductive"),
            _ => {}
        }
    }
}
