//! Times each phase, and the preprocessor as a whole process, on the case study and on generated books. Then times
//! the whole build of a large one.
//!
//! An argument keeps only the rows whose name contains it. One that names a `.bel` or `.cfg` file times its build.

#[path = "../common/mod.rs"]
mod common;
mod generate;
mod large;

use std::error::Error;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use mdbook_driver::MDBook;
use mdbook_preprocessor::PreprocessorContext;

use self::common::{BINARY, Cost, measure, median_milliseconds};

type Fallible<T> = Result<T, Box<dyn Error>>;

fn time_preprocessor(root: &Path, runs: usize) -> Fallible<Cost> {
    let book = MDBook::load(root)?;
    let input = Path::new(env!("CARGO_TARGET_TMPDIR")).join("preprocessor-input.json");
    let context = PreprocessorContext::new(book.root, book.config, "html".to_owned());
    fs::write(&input, serde_json::to_vec(&(context, book.book))?)?;
    Ok(measure(runs, || {
        let mut command = Command::new(BINARY);
        command.stdin(File::open(&input)?);
        Ok(command)
    })?)
}

/// Prints a row of medians, after the header if it is the first.
fn row(name: &str, root: &Path, runs: usize, whole: &Cost, is_first: bool) -> Fallible<()> {
    let samples = (0..runs).map(|_| mdbook_beluga::time_phases(root)).collect::<Option<Vec<_>>>();
    let samples = samples.filter(|_| whole.status == Some(0)).ok_or(format!("{name}: the book is rejected"))?;
    if is_first {
        let names = samples[0].map(|(phase, _)| phase);
        println!("| Milliseconds | {} | preprocessor | its peak, MiB |", names.join(" | "));
        println!("|---|{}", "--:|".repeat(names.len() + 2));
    }
    let median = |phase: usize| median_milliseconds(samples.iter().map(|sample| sample[phase].1).collect());
    let phases: String = (0..samples[0].len()).map(|phase| format!("{:.1} | ", median(phase))).collect();
    println!("| {name} | {phases}{:.1} | {:.0} |", whole.milliseconds, whole.peak_mib);
    Ok(())
}

fn main() -> Fallible<()> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with("--")).unwrap_or_default();
    if Path::new(&filter).is_file() {
        println!("{}\n{}", large::HEADER, large::row(&filter, Path::new(&filter))?);
        return Ok(());
    }
    let mut books = vec![("The case study".to_owned(), Path::new(env!("CARGO_MANIFEST_DIR")).join("book"), 21)];
    for (what, sizes, chapters) in generate::GROWTHS {
        for (size, runs) in sizes.into_iter().zip([21, 11, 5]) {
            let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{size}-{}", what.replace(' ', "-")));
            generate::write_book(&root, &chapters(size))?;
            books.push((format!("{size} {what}"), root, runs));
        }
    }
    books.retain(|(name, ..)| name.contains(&filter));
    // The processes come first: a child's peak memory counts what its parent has held.
    let wholes = books.iter().map(|(_, root, runs)| time_preprocessor(root, *runs)).collect::<Fallible<Vec<_>>>()?;
    let is_wanted = large::GENERATED.contains(&filter);
    let large = is_wanted.then(|| large::row(large::GENERATED, &large::write_development()?)).transpose()?;
    let mut rows = books.iter().zip(&wholes).enumerate();
    rows.try_for_each(|(position, ((name, root, runs), whole))| row(name, root, *runs, whole, position == 0))?;
    if let Some(row) = large {
        println!("\n{}\n{row}", large::HEADER);
    }
    Ok(())
}
