//! The product as its users meet it: the three programs and the public API.
//! `kernel` and `fuzz` go beneath those, through `plasmabox::testing`.

mod apple1;
mod apple3;
mod assembler;
mod boot;
mod compiler;
mod crashes;
mod debugger;
mod differential;
mod disks;
mod editor;
mod firmware;
mod fuzz;
mod kernel;
mod layout;
mod libraries;
mod loader;
mod mame;
mod native;
mod plvm;
mod profile;
mod released_snapshots;
mod run_command;
mod saving;
mod self_hosting;
mod shell;
mod snapshots;
mod sound;
mod support;
mod terminal;
mod utilities;
mod vm;
mod waiting;
mod watch;
mod window;
mod work;
