//! Drives a machine: typing, transcript, pacing, saving disks.
