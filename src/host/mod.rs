//! What the operating system lends the engine and the commands.

mod disk;
pub(crate) mod terminal;
mod threads;

pub(crate) use disk::{Disk, write_whole};
pub(crate) use threads::{all_cores, discard, on_deep_stack};
