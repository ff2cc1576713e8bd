//! Builds ROM images and volumes from the guest's sources.
