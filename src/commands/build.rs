//! `build`: mdBook in this process.

use std::path::Path;

use mdbook_driver::MDBook;
use mdbook_summary::Summary;
use tracing_subscriber::filter::LevelFilter;

use super::{Stop, require_book};
use crate::facts::Facts;
use crate::host::Disk;
use crate::host::terminal::say;
use crate::preprocessor::Beluga;
use crate::project::{self, TABLE};
use crate::report::Report;
use crate::source::Files;

pub(super) fn run(root: &Path, destination: Option<&Path>) -> Result<(), Stop> {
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
    if !config.contains_key(TABLE) {
        config.set(TABLE, toml::Table::new()).map_err(trouble)?;
    }
    if let Some(destination) = destination {
        config.build.build_dir =
            std::path::absolute(destination).map_err(|error| Stop::cannot("write", destination, error))?;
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
    refuse_to_destroy(&book, destination.is_some())?;

    if let Err(error) = book.with_preprocessor(Beluga).build() {
        if error.chain().any(|cause| cause.is::<std::io::Error>()) {
            return Err(trouble(error));
        }
        say(format!("{error:#}"));
        return Err(Stop::Rejected);
    }
    say(format!("built {}", Disk.tidy(&root.join(&book.config.build.build_dir)).display()));
    Ok(())
}

/// mdBook empties the folder that it builds in. One that the command line names must be new, empty or an earlier site.
fn refuse_to_destroy(book: &MDBook, named: bool) -> Result<(), Stop> {
    let folder = book.root.join(&book.config.build.build_dir);
    if Disk.identity(&book.source_dir()).starts_with(Disk.identity(&folder)) {
        return Err(Stop::cannot("build in", &folder, "it holds the book itself, and would be emptied"));
    }
    let site = book.build_dir_for("html");
    let has_html = book.config.outputs::<toml::Value>().is_ok_and(|all| all.is_empty() || all.contains_key("html"));
    let is_site = [".nojekyll", "toc.html"].iter().all(|file| site.join(file).exists());
    if named && has_html && !is_site && site.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Stop::cannot(
            "build in",
            &site,
            "it holds files that are not an mdBook site, and would be emptied",
        ));
    }
    Ok(())
}
