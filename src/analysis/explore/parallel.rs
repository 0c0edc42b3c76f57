//! Many searches on all cores, with the results that one core would give.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, RwLock};

use super::Budget;

/// Runs `search` on the items, and hands each with its result to `take`, in order, until that breaks.
///
/// The threads share the budget's memory. A search whose share was too small, as `starved` tells, runs
/// again alone with all of it. So no result depends on the number of threads.
pub(crate) fn in_order<T: Send, R: Send>(
    items: impl Iterator<Item = T> + Send,
    budget: Budget,
    search: impl Fn(&T, Budget) -> R + Sync,
    starved: impl Fn(&R) -> bool + Sync,
    take: impl FnMut(T, R) -> ControlFlow<()> + Send,
) {
    let threads = rayon::current_num_threads();
    let share = Budget { bytes: budget.bytes / threads as u64, ..budget };
    let (items, memory, stopped) = (Mutex::new(items.enumerate()), RwLock::new(()), AtomicBool::new(false));
    let results = Mutex::new((BTreeMap::new(), 0, take));
    let running = || !stopped.load(Ordering::Relaxed);
    rayon::broadcast(|_| {
        while running() {
            let Some((index, item)) = items.lock().unwrap_or_else(PoisonError::into_inner).next() else {
                break;
            };
            let mut result = {
                let _shared = memory.read();
                if !running() {
                    break;
                }
                search(&item, share)
            };
            // Held until the result is taken, which may spare the other threads their own long searches.
            let alone = (threads > 1 && starved(&result)).then(|| memory.write());
            if alone.is_some() && running() {
                result = search(&item, budget);
            }
            let (waiting, next, take) = &mut *results.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(index, (item, result));
            while let Some((item, result)) = waiting.remove(&*next).filter(|_| running()) {
                *next += 1;
                stopped.store(take(item, result).is_break(), Ordering::Relaxed);
            }
        }
    });
}
