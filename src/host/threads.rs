//! Threads, and stacks that are deep enough.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::thread::Builder;

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use crate::workers::{Task, Threads, Workers};

/// Reserved, not used: as much as the deepest input within the limits needs.
const STACK_BYTES: usize = 1 << 30;

/// No thread is started before there is work for it.
pub(crate) fn all_cores() -> Workers {
    Workers::on(Arc::new(Pool::default()))
}

#[derive(Default)]
struct Pool {
    cores: OnceLock<usize>,
    /// `None` if the threads cannot be had.
    threads: OnceLock<Option<ThreadPool>>,
}

impl Threads for Pool {
    fn cores(&self) -> usize {
        *self.cores.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    fn beside(&self, here: &mut dyn FnMut(), tasks: Vec<Task<'_>>) {
        // With the caller's thread that is one more than the cores: a long task, such as parsing ahead, blocks no other.
        let start = || ThreadPoolBuilder::new().num_threads(self.cores()).stack_size(STACK_BYTES).build().ok();
        let Some(threads) = self.threads.get_or_init(start) else { return here() };
        threads.in_place_scope(|scope| {
            for task in tasks {
                scope.spawn(|_| task());
            }
            here();
        });
    }
}

/// Does `work` with the stack that deep terms need, or a smaller one if address space is limited, and catches its
/// panic. `None` if there is no room for the smallest.
pub(crate) fn on_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> Option<std::thread::Result<T>> {
    [STACK_BYTES, STACK_BYTES / 4, STACK_BYTES / 16].into_iter().find_map(|bytes| {
        // A second thread makes each release of memory interrupt another core, which a small check notices.
        // Windows, though, would commit all of a stack that is not a thread's.
        if cfg!(unix) {
            // `stacker` panics if there is no room. A thread finds out, with some to spare for the heap, and gives it all
            // back, as the allocator might not.
            Builder::new().stack_size(bytes + bytes / 4).spawn(|| ()).ok()?.join().ok()?;
            return Some(catch_unwind(AssertUnwindSafe(|| stacker::grow(bytes, &work))));
        }
        std::thread::scope(|scope| Some(Builder::new().stack_size(bytes).spawn_scoped(scope, &work).ok()?.join()))
    })
}

/// Frees a value of many small parts without waiting for it.
pub(crate) fn discard(value: impl Send + 'static) {
    let _ = Builder::new().spawn(move || drop(value));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_on_any_number_of_threads() {
        let sizes: Vec<usize> = (0..500).map(|job| job * 7 % 13).collect();
        let squares: Vec<usize> = (0..500).map(|job| job * job).collect();
        for workers in [Workers::default(), all_cores()] {
            for helpers in [0, 1, 8] {
                assert_eq!(workers.share(&sizes, |job| job * job, (0..helpers).map(|_| || |job| job * job)), squares);
            }
            let mut results = Vec::new();
            workers.work_ahead(&sizes, |job| job * job, || |job| job * job, |result| results.push(result));
            assert_eq!(results, squares);
        }
    }
}
