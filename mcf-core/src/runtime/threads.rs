//! Runs independent tasks on the threads that the options allow, with results in a fixed order.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Runtime;
use crate::StopReason;

/// Less work than this is done sooner than a thread wakes.
/// Unit tests share all work, so that small problems reach every parallel path.
const WORK_WORTH_SHARING: usize = if cfg!(test) { 1 } else { 200_000 };
/// Work between two chances to stop.
const WORK_IN_A_BATCH: usize = 20_000_000;

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Not generic, since a copy of rayon's machinery for each caller was a seventh of the library's code.
fn share(pool: &ThreadPool, count: usize, task: &(dyn Fn(usize) + Sync)) {
    pool.install(|| (0..count).into_par_iter().for_each(task));
}

impl Runtime<'_> {
    /// Runs `work` so that its own uses of [rayon](https://docs.rs/rayon) keep to the options'
    /// number of threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        let threads = self.options.threads;
        // Asking rayon for its own count would start its global pool.
        let is_fewer = threads > 0 && threads < cores();
        match is_fewer.then(|| ThreadPoolBuilder::new().num_threads(threads).build()) {
            Some(Ok(pool)) => pool.install(work),
            _ => work(),
        }
    }

    /// How many threads may run at once.
    pub(crate) fn threads(&self) -> usize {
        match self.options.threads {
            0 => cores(),
            1 => 1,
            threads => threads.min(cores()),
        }
    }

    /// The threads that the options allow, if that is more than one.
    pub(crate) fn pool(&self) -> Option<&ThreadPool> {
        let start = || {
            let threads = self.threads();
            (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())?
        };
        self.pool.get_or_init(start).as_ref()
    }

    /// The threads for a job of this much work, if it is worth any.
    pub(crate) fn pool_for(&self, work: usize) -> Option<&ThreadPool> {
        (work >= WORK_WORTH_SHARING).then(|| self.pool())?
    }

    /// The results of `task(0)` to `task(count - 1)`, each of which takes about `work_each`.
    pub(crate) fn map<T: Send>(
        &mut self,
        count: usize,
        work_each: usize,
        task: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>, StopReason> {
        self.map_items((0..count).collect(), work_each, task)
    }

    /// The result of `task` for each item, which takes about `work_each`.
    pub(crate) fn map_items<I: Send, T: Send>(
        &mut self,
        items: Vec<I>,
        work_each: usize,
        task: impl Fn(I) -> T + Sync,
    ) -> Result<Vec<T>, StopReason> {
        let count = items.len();
        let (mut items, mut results) = (items.into_iter(), Vec::with_capacity(count));
        while results.len() < count {
            let pool = self.pool_for((count - 1).saturating_mul(work_each));
            let each = if work_each > WORK_IN_A_BATCH { 1 } else { 4 };
            let least = pool.map_or(1, |pool| each * pool.current_num_threads());
            let size = least.max(WORK_IN_A_BATCH / work_each.max(1)).min(items.len());
            let batch = items.by_ref().take(size);
            match pool {
                Some(pool) => {
                    let slots: Vec<_> = batch.map(|item| Mutex::new((Some(item), None))).collect();
                    share(pool, size, &|at| {
                        let mut slot = slots[at].lock().unwrap_or_else(PoisonError::into_inner);
                        slot.1 = slot.0.take().map(&task);
                    });
                    results.extend(slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1));
                }
                None => results.extend(batch.map(&task)),
            }
            self.spend(size.saturating_mul(work_each))?;
        }
        Ok(results)
    }
}
