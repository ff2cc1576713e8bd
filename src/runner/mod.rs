//! Drives a machine: typing, transcript, pacing, saving disks.

pub mod store;
