//! What the core borrows from the process that it runs in.

use std::thread;

use super::sources::HostFolders;
use crate::source::builtin;
use crate::system::workers;

/// More threads than this build a volume no sooner.
const MOST_THREADS: usize = 3;

/// Lends the core some threads, and the checkout that `PLASMABOX_SOURCES` names, if any.
pub fn install() {
    super::signals::survive_file_size_limit();
    workers::lend(on_threads);
    if let Some(checkout) = std::env::var_os("PLASMABOX_SOURCES").filter(|path| !path.is_empty()) {
        builtin::replace_repository(HostFolders::new([checkout]));
    }
}

fn on_threads(job: &(dyn Fn() + Sync)) {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for _ in 1..threads.min(MOST_THREADS) {
            scope.spawn(job);
        }
        job();
    });
}
