//! Times whole processes.

use std::io;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

pub const BINARY: &str = env!("CARGO_BIN_EXE_mdbook-beluga");

pub struct Cost {
    pub milliseconds: f64,
    pub peak_mib: f64,
    pub status: Option<i32>,
}

/// The median time of some runs of a command, and the memory and status of the last.
pub fn measure(runs: usize, mut command: impl FnMut() -> io::Result<Command>) -> io::Result<Cost> {
    let (mut times, mut peak_mib, mut status) = (Vec::new(), 0.0, None);
    for _ in 0..runs {
        let mut command = command()?;
        let start = Instant::now();
        let usage = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
        times.push(start.elapsed());
        (peak_mib, status) = (usage.rusage.maxrss as f64 / f64::from(1 << 20), usage.status.code());
    }
    Ok(Cost { milliseconds: median_milliseconds(times), peak_mib, status })
}

pub fn median_milliseconds(mut times: Vec<Duration>) -> f64 {
    times.sort_unstable();
    times[times.len() / 2].as_secs_f64() * 1000.0
}
