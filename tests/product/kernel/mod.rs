//! Tests of the guest's kernels (`sysfiles/kernel`), made by calling them on whole machines.

mod calls;
mod files;
mod floppy;
mod model;
mod prodos;
mod rig;
mod sos;
