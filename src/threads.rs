//! Work on several cores. No result depends on how many there are, and work goes on where no thread can be had.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Reserved, not used: as much as the deepest input within the limits needs.
const STACK_BYTES: usize = 1 << 30;

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Does `work` with the stack that deep terms need, or a smaller one if address space is limited, and catches its
/// panic. `None` if there is no room for the smallest.
pub(crate) fn on_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> Option<std::thread::Result<T>> {
    [STACK_BYTES, STACK_BYTES / 4, STACK_BYTES / 16].into_iter().find_map(|bytes| {
        // A second thread makes each release of memory interrupt another core, which a small check notices.
        // Windows, though, would commit all of a stack that is not a thread's.
        if cfg!(unix) {
            std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).ok()?;
            return Some(catch_unwind(AssertUnwindSafe(|| stacker::grow(bytes, &work))));
        }
        std::thread::scope(|scope| Some(Builder::new().stack_size(bytes).spawn_scoped(scope, &work).ok()?.join()))
    })
}

/// Starts a thread with the stack that deep terms need, if one can be had.
fn spawn_deep<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
}

fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// In this order threads end together.
fn largest_first(sizes: &[usize]) -> Vec<usize> {
    let mut queue: Vec<usize> = (0..sizes.len()).collect();
    queue.sort_by_key(|&job| Reverse(sizes[job]));
    queue
}

/// The results of jobs of the given sizes, in order. This thread does jobs with `worker`, and each of `helpers` makes
/// a worker for a thread of its own.
pub(crate) fn share<T: Send, W: FnMut(usize) -> T>(
    sizes: &[usize],
    mut worker: impl FnMut(usize) -> T,
    helpers: impl IntoIterator<Item = impl FnOnce() -> W + Send>,
) -> Vec<T> {
    let (queue, next) = (largest_first(sizes), AtomicUsize::new(0));
    let work = |worker: &mut dyn FnMut(usize) -> T| {
        let taken = std::iter::from_fn(|| queue.get(next.fetch_add(1, Ordering::Relaxed)));
        taken.map(|&job| (job, worker(job))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let threads: Vec<_> =
            helpers.into_iter().filter_map(|helper| spawn_deep(scope, move || work(&mut helper()))).collect();
        let mut results = work(&mut worker);
        results.extend(threads.into_iter().flat_map(join));
        results
    });
    results.sort_by_key(|&(job, _)| job);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Hands `consume` the result of each job in order, while `helper` makes a worker that does jobs ahead of their turn.
pub(crate) fn work_ahead<T: Send, W: FnMut(usize) -> T>(
    sizes: &[usize],
    mut worker: impl FnMut(usize) -> T,
    helper: impl FnOnce() -> W + Send,
    mut consume: impl FnMut(T),
) {
    let taken: Vec<_> = sizes.iter().map(|_| AtomicBool::new(false)).collect();
    let take = |job: usize| !taken[job].swap(true, Ordering::Relaxed);
    let (senders, receivers): (Vec<_>, Vec<_>) = sizes.iter().map(|_| mpsc::sync_channel(1)).unzip();
    std::thread::scope(|scope| {
        if sizes.len() > 1 {
            spawn_deep(scope, move || {
                let mut worker = helper();
                let mut jobs = largest_first(sizes).into_iter().filter(|&job| take(job));
                jobs.try_for_each(|job| senders[job].send(worker(job)).ok())
            });
        }
        for (job, receiver) in receivers.iter().enumerate() {
            let done = if take(job) { None } else { receiver.recv().ok() };
            consume(done.unwrap_or_else(|| worker(job)));
        }
    });
}

/// Does `work` here, and `aside` meanwhile.
pub(crate) fn beside<T, A: Send>(work: impl FnOnce() -> T, aside: impl Fn() -> A + Sync) -> (T, A) {
    std::thread::scope(|scope| {
        let thread = spawn_deep(scope, &aside);
        (work(), thread.map_or_else(&aside, join))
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
        for helpers in [0, 1, 8] {
            let results = share(&sizes, |job| job * job, (0..helpers).map(|_| || |job| job * job));
            assert!(results.into_iter().eq((0..500).map(|job| job * job)), "{helpers} helpers");
        }
        let mut results = Vec::new();
        work_ahead(&sizes, |job| job * job, || |job| job * job, |result| results.push(result));
        assert!(results.into_iter().eq((0..500).map(|job| job * job)));
    }
}
