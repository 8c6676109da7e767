//! Standard error. When it is closed there is nobody to tell, so failures to write are dropped.

use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};

use crate::report::{Report, Style};

/// In colour only on a terminal, and never under `NO_COLOR`.
pub(crate) fn print_diagnostics(report: &Report) {
    if report.diagnostics().is_empty() {
        return;
    }
    let stderr = std::io::stderr();
    let coloured = stderr.is_terminal() && AutoStream::choice(&stderr) != ColorChoice::Never;
    let style = Style::Terminal { is_coloured: coloured, width: width() };
    let text: String = report.diagnostics().iter().map(|diagnostic| diagnostic.describe(style) + "\n\n").collect();
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// That of the terminal, or else what `COLUMNS` says. A file or a pipe has none.
fn width() -> Option<usize> {
    let own = terminal_size::terminal_size_of(std::io::stderr()).map(|(width, _)| usize::from(width.0));
    own.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok())
}

pub(crate) fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Does silent work. On a terminal, after a second, a line says what is being done and for how long.
pub(crate) fn with_progress<T>(activity: &str, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let start = Instant::now();
            let mut width = 0;
            while finished.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
                let line = format!("{activity} ({} s)", start.elapsed().as_secs());
                width = line.chars().count();
                let _ = write!(std::io::stderr(), "\r{line}");
            }
            if width > 0 {
                let _ = write!(std::io::stderr(), "\r{:width$}\r", "");
            }
        });
        let _working = working;
        work()
    })
}
