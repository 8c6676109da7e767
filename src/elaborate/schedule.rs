//! Where and when bodies are checked: they wait, and are then shared among the workers.

use bumpalo::Bump;
use typed_arena::Arena;

use crate::workers::Workers;

/// A thread pays for itself with about this many bytes of bodies.
const BYTES_PER_THREAD: usize = 3_000;
/// Room for the work on any ordinary declaration, so that each one reuses the pages that the last has touched.
const SCRATCH_BYTES: usize = 32 << 20;

/// The memory of one thread.
pub(super) struct Desk<'s> {
    /// Holds the work on one declaration.
    pub scratch: Bump,
    /// Holds what the signature keeps.
    pub lasting: &'s Bump,
}

impl<'s> Desk<'s> {
    fn new(lasting: &'s Bump) -> Self {
        Desk { scratch: Bump::try_with_capacity(SCRATCH_BYTES).unwrap_or_default(), lasting }
    }
}

pub(super) struct Schedule<'s> {
    /// That of the checker's own thread.
    pub desk: Desk<'s>,
    arenas: &'s Arena<Bump>,
    workers: Workers,
}

impl<'s> Schedule<'s> {
    pub fn new(arenas: &'s Arena<Bump>, workers: Workers) -> Self {
        Schedule { desk: Desk::new(arenas.alloc(Bump::new())), arenas, workers }
    }

    pub fn scratch(&self) -> &Bump {
        &self.desk.scratch
    }

    /// The results of jobs with so many bytes of text each, in order. Once the check is cancelled there are none.
    pub fn run<T: Send>(&mut self, sizes: &[usize], job: impl Fn(&mut Desk<'s>, usize) -> T + Sync) -> Vec<T> {
        let Schedule { desk, arenas, workers } = self;
        let job = &|desk: &mut Desk<'s>, index| workers.go_on().ok().map(|()| job(desk, index));
        let wanted = (sizes.iter().sum::<usize>() / BYTES_PER_THREAD).min(sizes.len());
        let threads = if wanted > 1 { wanted.min(workers.cores()) } else { 1 };
        let helpers = (1..threads).map(|_| {
            let lasting: &'s mut Bump = arenas.alloc(Bump::new());
            move || {
                // Unlike a shared reference, it can go to another thread.
                let unique = lasting;
                let mut desk = Desk::new(unique);
                move |index| job(&mut desk, index)
            }
        });
        let results = workers.share(sizes, |index| job(desk, index), helpers);
        results.into_iter().collect::<Option<_>>().unwrap_or_default()
    }
}
