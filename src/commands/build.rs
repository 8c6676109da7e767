//! `build`: mdBook in this process.

use std::path::{Path, PathBuf};

use mdbook_driver::MDBook;
use mdbook_preprocessor::book::Book;
use mdbook_preprocessor::config::Config;
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};
use mdbook_summary::Summary;
use tracing_subscriber::filter::LevelFilter;

use super::{Stop, require_book};
use crate::engine::Options;
use crate::facts::Facts;
use crate::host::Disk;
use crate::host::terminal::say;
use crate::preprocessor::Beluga;
use crate::project::{self, Pipeline, TABLE};
use crate::report::Report;
use crate::site::{self, Refusal, Replacing, Survey};
use crate::source::Files;

pub(super) fn run(root: &Path, destination: Option<&Path>, draft: bool) -> Result<(), Stop> {
    require_book(root)?;
    let mut reader = Disk::reader();
    let loaded = project::load_config(&mut reader, root).map(|config| {
        (project::load_book(&mut reader, &root.join(&config.book.src), config.build.create_missing), config)
    });
    let Some((chapters, mut config)) = loaded.filter(|_| reader.problems.is_empty()) else {
        return Err(Stop::rejected(Report::new(reader.sources, reader.problems, Facts::default())));
    };

    let trouble = |error| Stop::cannot("build", root, format!("{error:#}"));
    // The table gives the preprocessor its place before `links`.
    let own = Pipeline::of(&config).own().map(str::to_owned);
    if own.is_none() {
        config.set(TABLE, toml::Table::new()).map_err(trouble)?;
    }
    if draft {
        let table = own.as_ref().map_or(TABLE.to_owned(), |name| format!("preprocessor.{name}"));
        config.set(format!("{table}.draft"), true).map_err(trouble)?;
    }
    if let Some(destination) = destination {
        config.build.build_dir = build_dir(root, &config, destination)?;
    }
    let _ = tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(LevelFilter::WARN)
        .without_time()
        .with_target(false)
        .log_internal_errors(false)
        .try_init();
    let mut book = MDBook::load_with_config_and_summary(root, config, Summary::default()).map_err(trouble)?;
    book.book = chapters;
    let preprocessor = InPlaceOf(own.unwrap_or_else(|| Beluga.name().to_owned()));
    check_if_left_out(&book, &preprocessor)?;
    book.with_preprocessor(preprocessor);
    spare_files(&mut book)?;

    if let Err(error) = book.build() {
        if let Some(refusal) = error.chain().find_map(|cause| cause.downcast_ref::<Refusal>()) {
            return Err(Stop::Trouble(refusal.to_string()));
        }
        if error.chain().any(|cause| cause.is::<std::io::Error>()) {
            return Err(trouble(error));
        }
        say(format!("{error:#}"));
        return Err(Stop::Rejected);
    }
    for back_end in site::back_ends(&book.config) {
        say(format!("built {}", site::shown(&book.build_dir_for(&back_end))));
    }
    Ok(())
}

/// `destination` as mdBook takes it. mdBook copies the source folder into the site, and leaves out a site that lies
/// in there only if its path is spelled through that folder.
fn build_dir(root: &Path, config: &Config, destination: &Path) -> Result<PathBuf, Stop> {
    let absolute = std::path::absolute(destination).map_err(|error| Stop::cannot("write", destination, error))?;
    let absolute = Disk.tidy(&absolute);
    let existing = absolute.ancestors().find(|folder| folder.exists()).unwrap_or(&absolute);
    let real = Disk.identity(existing).join(absolute.strip_prefix(existing).unwrap_or(Path::new("")));
    Ok(match real.strip_prefix(Disk.identity(&root.join(&config.book.src))) {
        Ok(inside) => config.book.src.join(inside),
        Err(_) => absolute,
    })
}

/// Looks at every folder that mdBook would empty before any is written to.
fn spare_files(book: &mut MDBook) -> Result<(), Refusal> {
    let source = book.source_dir();
    let chapters: Vec<PathBuf> = book.book.chapters().filter_map(|it| Some(source.join(it.path.as_ref()?))).collect();
    for name in site::back_ends(&book.config) {
        site::spare_book(&book.root, &book.config, &name, chapters.iter().map(PathBuf::as_path))?;
        if let Some(back_end) = Replacing::new(&name, || Survey::of(&book.build_dir_for(&name), &source, &book.book))? {
            book.with_renderer(back_end);
        }
    }
    Ok(())
}

/// The key `renderers` can keep the preprocessor from every back end. The book is to be checked all the same.
fn check_if_left_out(book: &MDBook, preprocessor: &InPlaceOf) -> Result<(), Stop> {
    let key = format!("preprocessor.{}.renderers", preprocessor.name());
    let Ok(Some(served)) = book.config.get::<Vec<String>>(&key) else { return Ok(()) };
    if site::back_ends(&book.config).iter().any(|name| served.contains(name)) {
        return Ok(());
    }
    let report =
        project::check(&book.root, Options::default()).map_err(|error| Stop::cannot("check", &book.root, error))?;
    if report.accepted() { Ok(()) } else { Err(Stop::rejected(report)) }
}

/// The preprocessor, in the place of the command in the table of this name.
struct InPlaceOf(String);

impl Preprocessor for InPlaceOf {
    fn name(&self) -> &str {
        &self.0
    }

    fn run(&self, context: &PreprocessorContext, book: Book) -> mdbook_preprocessor::errors::Result<Book> {
        Beluga.run(context, book)
    }
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Stop::Trouble(refusal.to_string())
    }
}
