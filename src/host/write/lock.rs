//! The lock that keeps two Plasmaboxes from writing one image. It never hinders a reader.

use std::fs::File;
use std::io;
use std::path::Path;

/// Held until it is dropped, or the process ends.
#[derive(Debug)]
pub(super) struct Lock {
    /// A file system without locks is no reason to refuse an image.
    _holder: Option<File>,
}

impl Lock {
    pub const NONE: Self = Self { _holder: None };

    /// Locks `file`, which is or will be at `path`. `None` if it is locked already.
    #[cfg(not(windows))]
    pub fn take(_path: &Path, file: &File) -> io::Result<Option<Self>> {
        let _holder = Some(file.try_clone()?);
        Ok(match file.try_lock() {
            Err(std::fs::TryLockError::WouldBlock) => None,
            _ => Some(Self { _holder }),
        })
    }

    /// Locks the name `path`. `None` if it is locked already.
    ///
    /// Windows bars every other handle from reading a locked file, and on FAT and network drives
    /// will not replace an open one. So the lock is an unshared file beside the image.
    #[cfg(windows)]
    pub fn take(path: &Path, _file: &File) -> io::Result<Option<Self>> {
        use std::os::windows::fs::OpenOptionsExt;

        const FILE_ATTRIBUTE_HIDDEN: u32 = 2;
        const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
        const ERROR_SHARING_VIOLATION: i32 = 32;

        let opened = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .share_mode(0)
            .attributes(FILE_ATTRIBUTE_HIDDEN)
            .custom_flags(FILE_FLAG_DELETE_ON_CLOSE)
            .open(super::hidden_beside(path, "lock"));
        Ok(match opened {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => None,
            opened => Some(Self {
                _holder: opened.ok(),
            }),
        })
    }
}
