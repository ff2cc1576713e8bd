//! Disk-image containers, GCR and ProDOS volumes as the host sees them.
