//! A rename is tried on a copy of the texts. It stands if each name still means what it did, and no error is new.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::index::Index;
use super::{Atlas, Spot};
use crate::diagnostic::{Problem, Severity};
use crate::engine::{Manuscript, Session};
use crate::facts::Detail;
use crate::source::{Buffers, Reader, Span};
use crate::syntax::{Class, Lexeme, lexemes};
use crate::workers::{Cancelled, Workers};

impl Atlas {
    /// Why the name `old`, which is written at the spots, cannot become `new`. `read` makes this manuscript again.
    pub fn objection(
        &self,
        (old, new): (&str, &str),
        spots: &BTreeSet<Spot>,
        read: impl Fn(Reader) -> Manuscript,
        workers: &Workers,
    ) -> Result<Option<String>, Cancelled> {
        if lexemes(new, 0) != [Lexeme { class: Class::Name, span: Span { start: 0, end: new.len() as u32 } }] {
            return Ok(Some(format!("`{new}` is not a name")));
        }
        let sigil = |name: &str| name.chars().next().filter(|first| "#$".contains(*first));
        if sigil(old) != sigil(new) {
            return Ok(Some(format!("`{old}` and `{new}` are names for different sorts of things")));
        }
        let renamed = read(Reader::new(Arc::new(self.with_name(new, spots))));
        if let Some(captured) = self.first_captured(&Index::of(&renamed), &renamed) {
            return Ok(Some(format!("renaming `{old}` to `{new}` would capture {captured}")));
        }
        let errors = |manuscript| {
            let mut problems = Session::new(Detail::Verdicts).check(manuscript, None, workers)?.problems;
            problems.retain(|problem| problem.severity == Severity::Error);
            Ok(problems)
        };
        let (before, after) = (errors(read(Reader::new(self.manuscript.reader.files.clone())))?, errors(renamed)?);
        let is_new = |problem: &&Problem| before.iter().all(|known| known.message != problem.message);
        let cause = after.iter().find(is_new).or(after.last()).filter(|_| after.len() > before.len());
        Ok(cause.map(|cause| format!("renaming `{old}` to `{new}` would give an error: {}", cause.message)))
    }

    fn with_name(&self, name: &str, spots: &BTreeSet<Spot>) -> Buffers {
        let mut buffers = Buffers::over(self.manuscript.reader.files.clone());
        let spots: Vec<&Spot> = spots.iter().collect();
        for spots in spots.chunk_by(|one, other| one.file == other.file) {
            let Some(file) = self.file(&spots[0].file) else { continue };
            let (mut text, mut done) = (String::new(), 0);
            for spot in spots {
                text.extend([file.text().get(done..spot.start).unwrap_or_default(), name]);
                done = spot.end;
            }
            buffers.insert(file.path(), &(text + file.text().get(done..).unwrap_or_default()));
        }
        buffers
    }

    /// The first name that means something else after the rename, with its place. Both indices number what they meet
    /// in the same order, until they part.
    fn first_captured(&self, index: &Index, renamed: &Manuscript) -> Option<String> {
        let (old, new) = (&self.index.uses, &index.uses);
        let same = old.iter().zip(new).take_while(|(old, new)| old.definition == new.definition).count();
        let describe = |manuscript: &Manuscript, span: Span| {
            let sources = &manuscript.reader.sources;
            let (file, start) = (sources.file_of(span), sources.place(span).bytes.start);
            let name = file.path().file_name().unwrap_or_default().display();
            format!("the `{}` on line {} of `{name}`", sources.text(span), file.line(start).0)
        };
        let before = old.get(same).map(|it| describe(&self.manuscript, it.span));
        before.or_else(|| new.get(same).map(|it| describe(renamed, it.span)))
    }
}
