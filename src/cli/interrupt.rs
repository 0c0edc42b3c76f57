//! What must be undone when the user presses Ctrl-C or the process is told to end.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

type Action = Box<dyn FnOnce() + Send>;

static PENDING: Mutex<BTreeMap<u64, Action>> = Mutex::new(BTreeMap::new());

fn pending() -> MutexGuard<'static, BTreeMap<u64, Action>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a clean-up registered until it is dropped.
pub(super) struct Guard(u64);

/// Runs `make`, which returns a resource and how to undo it on an interrupt. No interrupt is handled
/// between making it and registering that.
pub(super) fn guarded<T, U, E>(make: impl FnOnce() -> Result<(T, U), E>) -> Result<(T, Guard), E>
where
    U: FnOnce() + Send + 'static,
{
    const INTERRUPTED: i32 = 130;
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // Where no handler can be set, the command still works; it only cannot tidy up.
        let _ = ctrlc::set_handler(|| {
            // The lock is held to the end, so nothing new is made meanwhile.
            let mut pending = pending();
            std::mem::take(&mut *pending).into_values().for_each(|undo| undo());
            std::process::exit(INTERRUPTED);
        });
    });
    let mut pending = pending();
    let (resource, undo) = make()?;
    let key = pending.last_key_value().map_or(0, |(&key, _)| key + 1);
    pending.insert(key, Box::new(undo));
    Ok((resource, Guard(key)))
}

impl Drop for Guard {
    fn drop(&mut self) {
        pending().remove(&self.0);
    }
}
