//! The threads. They share out whole jobs, and the tiles of a job once there are too few jobs left.

use crate::fault::Error;
use crate::guide::Workbench;
use crate::kernels::InstructionSet;
use crate::machine::Machine;
use rayon::{ThreadPool, ThreadPoolBuilder, Yield};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, TryLockError};
use std::thread;
use std::time::{Duration, Instant};

/// Waking a thread takes about as long as a tile does, so an idle one stays awake this long for the next.
const PATIENCE: Duration = Duration::from_micros(500);

pub struct Workers {
    pool: ThreadPool,
    /// One to a thread, so the locks are never contended.
    machines: Vec<Mutex<(Machine, Workbench)>>,
    idle_threads: AtomicUsize,
}

impl Workers {
    pub fn new(threads: usize, instruction_set: InstructionSet) -> Result<Self, Error> {
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads.max(1))
            .thread_name(|index| format!("panelfit-{index}"))
            .build()
            .map_err(|error| Error::Invalid(format!("cannot start {threads} threads: {error}")))?;
        let machine = |_| Mutex::new((Machine::new(instruction_set), Workbench::default()));
        let machines = (0..pool.current_num_threads()).map(machine).collect();
        Ok(Self { pool, machines, idle_threads: AtomicUsize::new(0) })
    }

    /// Runs jobs `0..count`, starting them in that order, and gives their results in that order.
    pub(crate) fn map_jobs<T: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        let next = AtomicUsize::new(0);
        self.idle_threads.store(0, Relaxed);
        let at_work = RwLock::new(());
        let by_thread = self.pool.broadcast(|_| {
            let claim = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count);
            let working = at_work.read();
            let results: Vec<_> =
                std::iter::from_fn(claim).map(|index| (index, job(index))).collect();
            drop(working);
            self.idle_threads.fetch_add(1, Relaxed);
            help_while(|| is_held(&at_work));
            results
        });
        let mut results: Vec<_> = by_thread.into_iter().flatten().collect();
        results.sort_unstable_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// From within a job: runs `task` on each of the `tiles`, and gives the results in order.
    pub(crate) fn map_tiles<Tile, T: Send>(
        &self,
        tiles: impl DoubleEndedIterator<Item = Tile> + ExactSizeIterator + Send,
        task: impl Fn(&mut (Machine, Workbench), usize, Tile) -> T + Sync,
    ) -> Vec<T> {
        let run = |index, tile| task(&mut self.own_machine(), index, tile);
        let tiles = tiles.enumerate();
        let helpers = self.idle_threads.load(Relaxed).min(tiles.len().saturating_sub(1));
        if helpers == 0 {
            return tiles.map(|(index, tile)| run(index, tile)).collect();
        }
        let mut results: Vec<_> = (0..tiles.len()).map(|_| None).collect();
        let queue = Mutex::new(tiles.zip(&mut results));
        // Taking from both ends tends to leave a tile with the core that has it in its cache.
        let work = |is_from_end: bool| {
            let claim = || {
                let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
                if is_from_end { queue.next_back() } else { queue.next() }
            };
            for ((index, tile), result) in std::iter::from_fn(claim) {
                *result = Some(run(index, tile));
            }
        };
        let at_work = RwLock::new(());
        rayon::in_place_scope(|scope| {
            for helper in 0..helpers {
                let (work, at_work) = (&work, &at_work);
                scope.spawn(move |_| {
                    let _working = at_work.read();
                    work(helper % 2 == 0);
                });
            }
            work(false);
            let since = Instant::now();
            while is_held(&at_work) && since.elapsed() < PATIENCE {
                thread::yield_now();
            }
        });
        results.into_iter().flatten().collect()
    }

    pub(crate) fn with_machine<T>(&self, task: impl FnOnce(&mut Machine) -> T) -> T {
        task(&mut self.own_machine().0)
    }

    fn own_machine(&self) -> MutexGuard<'_, (Machine, Workbench)> {
        let machine = &self.machines[self.pool.current_thread_index().unwrap_or(0)];
        machine.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A lock serves to count the threads at work, since one that panics still lets go of it.
fn is_held(lock: &RwLock<()>) -> bool {
    matches!(lock.try_write(), Err(TryLockError::WouldBlock))
}

/// Takes tiles from the other threads' jobs.
fn help_while(is_wanted: impl Fn() -> bool) {
    let mut last_tile = Instant::now();
    while is_wanted() {
        if rayon::yield_now() == Some(Yield::Executed) {
            last_tile = Instant::now();
        } else if last_tile.elapsed() < PATIENCE {
            thread::yield_now();
        } else {
            thread::sleep(PATIENCE);
        }
    }
}
