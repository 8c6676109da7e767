//! The checker as a page runs it: questions and answers in JSON, about a book that the page hands over once.

mod answer;
mod bundle;
#[cfg(target_arch = "wasm32")]
mod exports;
mod revision;
#[cfg(test)]
mod tests;

use serde::Deserialize;
use serde_json::{Value, json};

pub(crate) use self::bundle::Bundle;
use self::revision::{Address, Revision};
use crate::engine::{Manuscript, Options, Session};
use crate::facts::Detail;
use crate::source::{Buffers, Reader};
use crate::workers::{Cancelled, Workers};

/// Offsets count UTF-16 units, as in a page.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Question {
    Open {
        book: Bundle,
    },
    /// Checks the book as it is written.
    Book,
    /// Checks the book up to a block, with other text in that block.
    Check {
        block: Address,
        text: String,
    },
    /// What may be written at a place of such a text.
    Actions {
        block: Address,
        text: String,
        at: usize,
    },
    /// Checks a development as `check --json` does, so that the two can be compared.
    Files {
        path: String,
        files: Vec<(String, String)>,
        strict: bool,
        allow: Vec<String>,
    },
}

pub(crate) struct Page {
    book: Bundle,
    session: Session,
}

impl Default for Page {
    fn default() -> Self {
        Page { book: Bundle::default(), session: Session::new(Detail::Statements) }
    }
}

impl Page {
    // Only the module's exports call it. It is built everywhere, so that lints and tests reach it.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]
    pub fn answer(&mut self, question: &[u8]) -> Value {
        match serde_json::from_slice(question).map(|question| self.consider(question)) {
            Ok(Ok(Some(answer))) => answer,
            Ok(Ok(None)) => json!({ "failure": "the book has no such block; reload the page" }),
            Ok(Err(Cancelled)) => json!({ "failure": "the check was cancelled" }),
            Err(error) => json!({ "failure": format!("the question cannot be read: {error}") }),
        }
    }

    fn consider(&mut self, question: Question) -> Result<Option<Value>, Cancelled> {
        let workers = &Workers::default();
        Ok(Some(match question {
            Question::Open { book } => {
                self.book = book;
                json!({ "sources": option_env!("MDBOOK_BELUGA_SOURCES") })
            }
            Question::Book => answer::of_whole(self.book.manuscript().check(Detail::Verdicts, workers)),
            Question::Check { block, text } => {
                let Some((manuscript, revision)) = Revision::new(&self.book, block, &text) else { return Ok(None) };
                answer::of_revision(&self.session.check(manuscript, Some(revision.code), workers)?, &revision)
            }
            Question::Actions { block, text, at } => {
                let Some((manuscript, revision)) = Revision::new(&self.book, block, &text) else { return Ok(None) };
                let sources = &manuscript.reader.sources;
                let actions = self.session.actions(&manuscript.script(), revision.point(sources, at), workers)?;
                json!({ "actions": answer::edits(sources, &revision, &actions) })
            }
            Question::Files { path, files, strict, allow } => {
                let mut buffers = Buffers::default();
                files.iter().for_each(|(path, text)| buffers.insert(path.as_ref(), text));
                let allows = |check| allow.iter().any(|allowed| allowed == check);
                let (allow_coverage, allow_termination) = (allows("coverage"), allows("termination"));
                let options = Options { strict, allow_coverage, allow_termination, holes: false };
                let manuscript =
                    Manuscript::of_development(Reader::new(std::sync::Arc::new(buffers)), path.as_ref(), options);
                answer::of_whole(manuscript.check(Detail::Verdicts, workers))
            }
        }))
    }
}
