//! Ctrl-C and SIGTERM, which end a run only after its disks are saved.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static BREAK: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, a request to end the process only sets [`interrupted`].
pub fn catch_signals() -> io::Result<()> {
    catch(&INTERRUPTED)
}

/// The same, but Ctrl-C only sets [`take_break`].
pub fn catch_signals_and_breaks() -> io::Result<()> {
    catch(&BREAK)
}

/// Whether Ctrl-C was pressed since the last call.
pub fn take_break() -> bool {
    BREAK.swap(false, Ordering::Relaxed)
}

fn catch(ctrl_c: &Arc<AtomicBool>) -> io::Result<()> {
    signal_hook::flag::register(SIGINT, Arc::clone(ctrl_c))?;
    for signal in [
        SIGTERM,
        #[cfg(unix)]
        signal_hook::consts::SIGHUP,
    ] {
        signal_hook::flag::register(signal, Arc::clone(&INTERRUPTED))?;
    }
    Ok(())
}

/// Makes a limit on file sizes fail a write, as a full disk does, and not end the process.
pub(super) fn survive_file_size_limit() {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).ok();
}

/// Whether the process has been asked to end.
pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}
