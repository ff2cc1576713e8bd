//! Display memory to pixels and to text.
//!
//! A machine describes each scan line as the [`Signal`] on its video cable. A [`Frame`] shows
//! those lines as one kind of [`Monitor`] would, and repaints only the lines that changed.

pub mod apple1;
pub mod apple2;
pub mod apple3;
pub mod beam;
mod colour;
pub mod dither;
pub mod font;
mod frame;
mod monitor;
mod signal;

pub use colour::Colour;
pub use frame::Frame;
pub use monitor::Monitor;
pub use signal::Signal;

/// Dots on a scan line, at 14 MHz.
pub const WIDTH: usize = 560;
/// The 80-column modes of a IIe start this many dots before the others.
pub const MARGIN: usize = CELL_DOTS / 2;
/// Pixels in a row of a [`Frame`], which has room for both.
pub const FRAME_WIDTH: usize = MARGIN + WIDTH;
/// Visible scan lines.
pub const HEIGHT: usize = 192;
/// Memory fetches on the visible part of a line, one each CPU cycle.
pub const CELLS: usize = 40;
/// Dots sent out between two fetches.
const CELL_DOTS: usize = WIDTH / CELLS;
