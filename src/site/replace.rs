//! Puts a new site in the place of an earlier one.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use mdbook_driver::builtin_renderers::MarkdownRenderer;
use mdbook_html::HtmlHandlebars;
use mdbook_preprocessor::errors::Result;
use mdbook_renderer::{RenderContext, Renderer};
use walkdir::WalkDir;

use super::earlier::{self, STAGE, Survey};
use super::{Refusal, bounds, shown};
use crate::host::terminal::say;
use crate::literate::has_beluga_block;

/// One of mdBook's own back ends, which removes nothing but the files of an earlier site.
pub(crate) struct Replacing {
    back_end: Box<dyn Renderer>,
    earlier: Survey,
}

impl Replacing {
    /// `None` for a back end that is a program of its own.
    pub fn new(name: &str, survey: impl FnOnce() -> Result<Survey, Refusal>) -> Result<Option<Self>, Refusal> {
        let back_end: Box<dyn Renderer> = match name {
            "html" => Box::new(HtmlHandlebars::new()),
            "markdown" => Box::new(MarkdownRenderer::new()),
            _ => return Ok(None),
        };
        Ok(Some(Replacing { back_end, earlier: survey()? }))
    }

    /// The doubtful files that the new site has no later version of. Without marks, a copy of a picture that the
    /// book has since dropped cannot be told from an author's file, so both stay.
    fn left_over(&self, folder: &Path, stage: &Path) -> Result<Vec<&PathBuf>, Refusal> {
        let left: Vec<_> = self.earlier.doubtful.iter().filter(|file| !stage.join(file).is_file()).collect();
        let is_in_the_way =
            |file: &Path| stage.join(file).is_dir() || file.ancestors().any(|it| stage.join(it).is_file());
        match left.iter().find(|file| self.earlier.is_marked || is_in_the_way(file)) {
            Some(file) => Err(Refusal::holds(folder, &folder.join(file), "the last build did not write")),
            None => Ok(left),
        }
    }

    fn remove_earlier(&self, folder: &Path, stage: &Path) -> io::Result<()> {
        // What the new site has too is replaced at one stroke, so a server never misses it.
        for file in self.earlier.generated.iter().filter(|file| !stage.join(file).is_file()) {
            fs::remove_file(folder.join(file)).or_else(|error| match error.kind() {
                io::ErrorKind::NotFound => Ok(()),
                _ => Err(error),
            })?;
        }
        for entry in WalkDir::new(folder).min_depth(1).contents_first(true) {
            let entry = entry?;
            let is_earlier_folder = entry.file_type().is_dir() && !entry.path().starts_with(stage);
            if is_earlier_folder && fs::read_dir(entry.path())?.next().is_none() {
                fs::remove_dir(entry.path())?;
            }
        }
        Ok(())
    }
}

impl Renderer for Replacing {
    fn name(&self) -> &str {
        self.back_end.name()
    }

    fn render(&self, context: &RenderContext) -> Result<()> {
        let folder = &context.destination;
        bounds::keep_inside(folder, &context.config, self.name(), &context.book)?;
        if self.name() == "html" {
            warn_of_late_blocks(context);
        }
        fs::create_dir_all(folder)?;
        let stage = tempfile::Builder::new().prefix(STAGE).tempdir_in(folder)?;
        let mut staged = context.clone();
        staged.destination = folder.join(stage.path().file_name().unwrap_or_default());
        self.back_end.render(&staged)?;

        let stage = &staged.destination;
        let left = self.left_over(folder, stage)?;
        self.remove_earlier(folder, stage)?;
        // Marks would say that what is left over came later.
        move_in(stage, folder, left.is_empty())?;
        if let [first, others @ ..] = &left[..] {
            let others = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
            let first = shown(&folder.join(first));
            say(format!("warning: kept `{first}`{others}, which the new site does not have; remove what is not yours"));
        }
        Ok(())
    }
}

fn move_in(stage: &Path, folder: &Path, with_marks: bool) -> io::Result<()> {
    for entry in WalkDir::new(stage).min_depth(1).sort_by_file_name() {
        let entry = entry?;
        let target = folder.join(entry.path().strip_prefix(stage).unwrap_or(entry.path()));
        if entry.file_type().is_dir() {
            fs::create_dir_all(target)?;
            continue;
        }
        if with_marks {
            _ = earlier::mark(entry.path());
        }
        fs::rename(entry.path(), target)?;
    }
    Ok(())
}

/// We leave no block in Markdown for `html`, so one that is there came from a later preprocessor.
fn warn_of_late_blocks(context: &RenderContext) {
    for chapter in context.book.chapters().filter(|chapter| has_beluga_block(&chapter.content)) {
        say(format!(
            "warning: the chapter \"{}\" shows a `beluga` block that is not checked; \
             let `beluga` run `after` the preprocessor that brings it",
            chapter.name
        ));
    }
}
