//! The host's window itself.

use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use minifb::{MouseButton, MouseMode, ScaleMode, Window, WindowOptions};

use super::canvas::Canvas;
use super::joystick;
use super::key_events::Listener;
use super::layout::{INITIAL_SIZE, Overlay};
use super::platform;
use crate::machine::Pointer;
use crate::video::{FRAME_WIDTH, Frame, HEIGHT};

/// minifb does not say when a window is uncovered, so even a still picture is sent this often.
const REFRESH: Duration = Duration::from_millis(400);

/// A window that is redrawn only when it must be.
pub struct Display {
    window: Window,
    canvas: Canvas,
    title: String,
    shown: Overlay,
    last_sent: Instant,
    focused: bool,
    closed: bool,
}

impl Display {
    /// Opens the window, whose keys will go to `listener`.
    pub fn open(listener: Listener) -> anyhow::Result<Self> {
        let (width, height) = INITIAL_SIZE;
        let title = "Plasmabox".to_owned();
        let options = WindowOptions {
            resize: true,
            scale_mode: ScaleMode::UpperLeft,
            ..Default::default()
        };
        let mut window = Window::new(&title, width, height, options).map_err(explain)?;
        // The pacer does the waiting.
        window.set_target_fps(0);
        window.set_input_callback(Box::new(listener));
        #[cfg(target_os = "linux")]
        super::icon::set(&mut window);
        platform::take_over_quit();
        Ok(Self {
            window,
            canvas: Canvas::default(),
            title,
            shown: Overlay::default(),
            last_sent: Instant::now(),
            focused: false,
            closed: false,
        })
    }

    /// False once the user has closed it.
    pub fn is_open(&self) -> bool {
        !self.closed && self.window.is_open()
    }

    /// Has the effect of the close button.
    pub fn close(&mut self) {
        self.closed = true;
    }

    /// Width and height in pixels.
    pub fn size(&self) -> (usize, usize) {
        self.window.get_size()
    }

    /// Hears what the host has to say, and passes keys to the listener.
    pub fn take_events(&mut self) {
        self.window.update();
    }

    /// Whether the focus has gone since the last call.
    pub fn lost_focus(&mut self) -> bool {
        let has_focus = platform::has_focus(&mut self.window);
        let had_focus = std::mem::replace(&mut self.focused, has_focus);
        had_focus && !self.focused
    }

    /// The mouse as a joystick: its deflection and its two buttons.
    pub fn mouse(&self) -> ([f32; 2], [bool; 2]) {
        let pointer = self.window.get_unscaled_mouse_pos(MouseMode::Pass);
        (
            pointer.map_or([0.0; 2], |at| {
                joystick::point(at, self.shown.picture_area())
            }),
            [MouseButton::Left, MouseButton::Right]
                .map(|button| self.window.get_mouse_down(button)),
        )
    }

    /// The mouse as itself.
    pub fn pointer(&self) -> Pointer {
        let ([x, y], [left, _]) = self.mouse();
        let pixel =
            |deflection: f32, size: usize| ((deflection + 1.0) / 2.0 * size as f32) as usize;
        Pointer::new(pixel(x, FRAME_WIDTH), pixel(y, HEIGHT), left)
    }

    /// Changes the title, if it is not that already.
    pub fn set_title(&mut self, title: String) {
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }

    /// Shows the picture under the overlay.
    pub fn show(&mut self, frame: &mut Frame, overlay: Overlay) -> anyhow::Result<()> {
        let changed = frame.take_changed() || overlay != self.shown;
        if changed {
            overlay.draw(frame.pixels(), &mut self.canvas);
            self.shown = overlay;
        }
        let (width, height) = self.shown.size;
        let minimised = width == 0 || height == 0;
        if !minimised && (changed || self.last_sent.elapsed() >= REFRESH) {
            self.last_sent = Instant::now();
            let sent = self
                .window
                .update_with_buffer(self.canvas.pixels(), width, height);
            sent.context("cannot draw in the window")?;
        }
        Ok(())
    }
}

fn explain(error: minifb::Error) -> anyhow::Error {
    let cause = match (error, std::env::var("DISPLAY")) {
        (_, Err(_)) if cfg!(target_os = "linux") => "there is no display".to_owned(),
        (minifb::Error::WindowCreate(cause), Ok(display)) => format!("display {display}: {cause}"),
        (error, _) => error.to_string(),
    };
    anyhow!("cannot open a window: {cause}\nUse --headless to run in the terminal.")
}
