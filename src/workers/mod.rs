//! Shares work among the threads that the caller lends. No result depends on how many there are, or on there being any.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

pub(crate) type Task<'t> = Box<dyn FnOnce() + Send + 't>;

pub(crate) trait Threads: Send + Sync {
    fn cores(&self) -> usize;

    /// Does `here` on the caller's thread and the tasks meanwhile, and waits for all. A task for which there is no
    /// thread is dropped.
    fn beside(&self, here: &mut dyn FnMut(), tasks: Vec<Task<'_>>);
}

/// By default the caller's thread alone, and never cancelled.
#[derive(Clone, Default)]
pub(crate) struct Workers {
    threads: Option<Arc<dyn Threads>>,
    stop: Option<Arc<AtomicBool>>,
}

/// The work was stopped, and what it had found so far is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cancelled;

impl Workers {
    pub fn on(threads: Arc<dyn Threads>) -> Self {
        Workers { threads: Some(threads), stop: None }
    }

    /// Once the flag is set it must stay so: work that saw it has been skipped.
    pub fn cancelled_by(&self, stop: Arc<AtomicBool>) -> Self {
        Workers { stop: Some(stop), ..self.clone() }
    }

    pub fn go_on(&self) -> Result<(), Cancelled> {
        match &self.stop {
            Some(stop) if stop.load(Ordering::Relaxed) => Err(Cancelled),
            _ => Ok(()),
        }
    }

    pub fn cores(&self) -> usize {
        self.threads.as_ref().map_or(1, |threads| threads.cores())
    }

    /// The results of jobs of the given sizes, in order. This thread does jobs with `worker`, and each of `helpers`
    /// makes a worker for another thread.
    pub fn share<T: Send, W: FnMut(usize) -> T>(
        &self,
        sizes: &[usize],
        mut worker: impl FnMut(usize) -> T,
        helpers: impl IntoIterator<Item = impl FnOnce() -> W + Send>,
    ) -> Vec<T> {
        let (queue, next) = (largest_first(sizes), AtomicUsize::new(0));
        let work = &|worker: &mut dyn FnMut(usize) -> T| {
            let taken = std::iter::from_fn(|| queue.get(next.fetch_add(1, Ordering::Relaxed)));
            taken.map(|&job| (job, worker(job))).collect::<Vec<_>>()
        };
        let mut helpers: Vec<_> = helpers.into_iter().map(|helper| (Some(helper), Vec::new())).collect();
        let tasks = helpers.iter_mut().map(|(helper, done)| -> Task<'_> {
            Box::new(move || done.extend(helper.take().into_iter().flat_map(|helper| work(&mut helper()))))
        });
        let mut results = Vec::new();
        self.run(&mut || results = work(&mut worker), tasks.collect());
        results.extend(helpers.into_iter().flat_map(|(_, done)| done));
        results.sort_by_key(|&(job, _)| job);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Hands `consume` the result of each job in order, while `helper` makes a worker that does jobs ahead of their turn.
    pub fn work_ahead<T: Send, W: FnMut(usize) -> T>(
        &self,
        sizes: &[usize],
        mut worker: impl FnMut(usize) -> T,
        helper: impl FnOnce() -> W + Send,
        mut consume: impl FnMut(T),
    ) {
        let taken: Vec<_> = sizes.iter().map(|_| AtomicBool::new(false)).collect();
        let take = |job: usize| !taken[job].swap(true, Ordering::Relaxed);
        let (senders, receivers): (Vec<_>, Vec<_>) = sizes.iter().map(|_| mpsc::sync_channel(1)).unzip();
        let ahead: Task<'_> = Box::new(move || {
            let mut worker = helper();
            let mut jobs = largest_first(sizes).into_iter().filter(|&job| take(job));
            jobs.try_for_each(|job| senders[job].send(worker(job)).ok());
        });
        let mut in_turn = || {
            for (job, receiver) in receivers.iter().enumerate() {
                let done = if take(job) { None } else { receiver.recv().ok() };
                consume(done.unwrap_or_else(|| worker(job)));
            }
        };
        self.run(&mut in_turn, if sizes.len() > 1 { vec![ahead] } else { Vec::new() });
    }

    /// Does `work` here, and `aside` meanwhile.
    pub fn beside<T, A: Send>(&self, work: impl Fn() -> T, aside: impl Fn() -> A + Sync) -> (T, A) {
        let (mut here, mut there) = (None, None);
        self.run(&mut || here = Some(work()), vec![Box::new(|| there = Some(aside()))]);
        (here.unwrap_or_else(work), there.unwrap_or_else(aside))
    }

    fn run(&self, here: &mut dyn FnMut(), tasks: Vec<Task<'_>>) {
        match &self.threads {
            Some(threads) if !tasks.is_empty() => threads.beside(here, tasks),
            _ => here(),
        }
    }
}

/// In this order threads end together.
fn largest_first(sizes: &[usize]) -> Vec<usize> {
    let mut queue: Vec<usize> = (0..sizes.len()).collect();
    queue.sort_by_key(|&job| Reverse(sizes[job]));
    queue
}
