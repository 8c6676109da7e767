//! Times `check` on given files as whole processes, against recorded times or a `beluga` binary.

mod common;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Parser;

use self::common::{BINARY, measure};

/// Times `mdbook-beluga check` as a whole process, beside Beluga.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compare --")]
struct Arguments {
    /// Recorded times: tab-separated, with the columns `path` (relative to the table) and `milliseconds`
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// A Beluga binary to run side by side, in place of any recorded time
    #[arg(long, value_name = "BINARY")]
    beluga: Option<PathBuf>,
    /// How many runs each median is taken over
    #[arg(long, default_value = "21")]
    runs: std::num::NonZeroUsize,
    /// `.bel` or `.cfg` files; by default, those of the table
    #[arg(required_unless_present = "table")]
    files: Vec<PathBuf>,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

type Fallible<T> = Result<T, Box<dyn Error>>;

fn read_table(table: &Path) -> Fallible<Vec<(PathBuf, f64)>> {
    let text = std::fs::read_to_string(table).map_err(|error| format!("{}: {error}", table.display()))?;
    let mut rows = text.lines().filter(|line| !line.is_empty()).map(|line| line.split('\t').collect::<Vec<_>>());
    let header = rows.next().unwrap_or_default();
    let column = |name| header.iter().position(|own| *own == name).ok_or(format!("the table has no column `{name}`"));
    let (path, time) = (column("path")?, column("milliseconds")?);
    rows.map(|row| match (row.get(path), row.get(time).and_then(|time| time.parse().ok())) {
        (Some(path), Some(time)) => Ok((table.with_file_name(path), time)),
        _ => Err(format!("this row has no path or no time: {}", row.join(" ")).into()),
    })
    .collect()
}

fn compare(Arguments { table, beluga, runs, mut files, .. }: Arguments) -> Fallible<()> {
    let recorded = table.as_deref().map(read_table).transpose()?.unwrap_or_default();
    if files.is_empty() {
        files = recorded.iter().map(|(path, _)| path.clone()).collect();
    }
    let source = if beluga.is_some() { "Beluga, ms" } else { "Beluga (recorded), ms" };
    println!("| File | Verdict | Time, ms | Peak, MiB | {source} | Ratio |\n|---|---|--:|--:|--:|--:|");
    for file in files {
        let identity = file.canonicalize().map_err(|error| format!("{}: {error}", file.display()))?;
        let time = |program: &Path, first: &str| {
            let command = || {
                let mut command = Command::new(program);
                command.arg(first).arg(&file);
                Ok(command)
            };
            measure(runs.get(), command).map_err(|error| format!("{}: {error}", program.display()))
        };
        let ours = time(Path::new(BINARY), "check")?;
        let theirs = match &beluga {
            Some(beluga) => Some(time(beluga, "+test")?.milliseconds),
            None => recorded.iter().find(|row| row.0.canonicalize().is_ok_and(|it| it == identity)).map(|row| row.1),
        };
        let verdict = if ours.status == Some(0) { "accepted" } else { "rejected" };
        let beside =
            theirs.map_or("– | –".to_owned(), |time| format!("{time:.0} | {:.0}×", time / ours.milliseconds));
        println!("| {} | {verdict} | {:.1} | {:.0} | {beside} |", file.display(), ours.milliseconds, ours.peak_mib);
    }
    Ok(())
}

fn main() -> std::process::ExitCode {
    let outcome = compare(Arguments::parse()).inspect_err(|error| eprintln!("error: {error}"));
    if outcome.is_ok() { std::process::ExitCode::SUCCESS } else { std::process::ExitCode::FAILURE }
}
