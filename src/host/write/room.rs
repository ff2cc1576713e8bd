//! How much the host would take, asked before a write so that the guest can be refused in time.

use std::path::Path;

/// Limits on what may be written in a folder, in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Room {
    /// Free on its file system.
    pub free: u64,
    /// The longest file that this process may write.
    pub longest_file: u64,
}

impl Room {
    const UNKNOWN: Self = Self {
        free: u64::MAX,
        longest_file: u64::MAX,
    };

    #[cfg(unix)]
    pub fn in_folder(folder: &Path) -> Self {
        use rustix::process::{Resource, geteuid, getrlimit};

        let free = match rustix::fs::statvfs(folder) {
            // Some file systems have no size, and some no count of files.
            Ok(disk) if disk.f_blocks == 0 => None,
            Ok(disk) if disk.f_files != 0 && disk.f_ffree == 0 => Some(0),
            Ok(disk) if geteuid().is_root() => Some(disk.f_bfree.saturating_mul(disk.f_frsize)),
            Ok(disk) => Some(disk.f_bavail.saturating_mul(disk.f_frsize)),
            Err(_) => None,
        };
        let longest_file = getrlimit(Resource::Fsize).current;
        Self {
            free: free.unwrap_or(Self::UNKNOWN.free),
            longest_file: longest_file.unwrap_or(Self::UNKNOWN.longest_file),
        }
    }

    #[cfg(not(unix))]
    pub fn in_folder(_: &Path) -> Self {
        Self::UNKNOWN
    }
}
