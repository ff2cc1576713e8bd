//! Shares a build among whatever threads the host lends, since the user is waiting for the prompt.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Calls a job on one or more threads at once, and returns when every call has.
pub type Workers = fn(job: &(dyn Fn() + Sync));

static WORKERS: OnceLock<Workers> = OnceLock::new();

/// Builds on `workers` for the rest of the process. The results are the same without.
pub fn lend(workers: Workers) {
    WORKERS.get_or_init(|| workers);
}

/// `build` of each item, in order.
pub(super) fn map<T: Sync, R: Send + Sync>(items: &[T], build: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let results: Vec<OnceLock<R>> = items.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let job = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else {
                break;
            };
            results[index].get_or_init(|| build(item));
        }
    };
    match WORKERS.get() {
        Some(workers) => workers(&job),
        None => job(),
    }
    results
        .into_iter()
        .filter_map(OnceLock::into_inner)
        .collect()
}
