//! The product as its users meet it: the three programs and the public API.

mod apple1;
mod apple3;
mod assembler;
mod boot;
mod compiler;
mod differential;
mod disks;
mod firmware;
mod loader;
mod mame;
mod plvm;
mod support;
mod runner;
mod saving;
mod self_hosting;
mod shell;
mod snapshots;
mod sound;
mod terminal;
mod vm;
mod watch;
mod window;
mod editor;
mod libraries;
mod utilities;
mod work;
