//! What minifb leaves out or gets wrong on Windows and macOS, asked of the system itself.
//!
//! These functions only ask. What follows from the answers is decided in plain code, which takes a
//! [`Platform`] and so is tested on every system.

pub use system::{alt_keys, has_focus, key_without_option, take_over_quit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    Windows,
    Mac,
    X11,
}

impl Platform {
    pub const HOST: Self = if cfg!(windows) {
        Self::Windows
    } else if cfg!(target_os = "macos") {
        Self::Mac
    } else {
        Self::X11
    };
}

#[cfg(not(target_os = "macos"))]
mod system {
    /// Whether the left and right Alt keys were down at the latest event, if minifb does not say.
    pub fn alt_keys() -> Option<[bool; 2]> {
        #[cfg(windows)]
        {
            use winsafe::co::VK;
            Some([VK::LMENU, VK::RMENU].map(|key| winsafe::GetKeyState(key).0))
        }
        #[cfg(not(windows))]
        None
    }

    pub fn has_focus(window: &mut minifb::Window) -> bool {
        window.is_active()
    }

    pub fn key_without_option() -> Option<char> {
        None
    }

    pub fn take_over_quit() {}
}

#[cfg(target_os = "macos")]
mod system {
    use objc2::rc::Retained;
    use objc2::{MainThreadMarker, sel};
    use objc2_app_kit::{NSApplication, NSEventType};

    fn application() -> Option<Retained<NSApplication>> {
        MainThreadMarker::new().map(NSApplication::sharedApplication)
    }

    pub fn alt_keys() -> Option<[bool; 2]> {
        None
    }

    /// minifb's answer is inverted, and does not change when the focus goes.
    pub fn has_focus(_: &mut minifb::Window) -> bool {
        application().is_some_and(|application| application.isActive())
    }

    /// What the key that is going down types in the user's layout when Option is not held.
    pub fn key_without_option() -> Option<char> {
        // Asking any other kind of event for its characters raises an exception.
        let event = application()?.currentEvent();
        let event = event.filter(|event| event.r#type() == NSEventType::KeyDown)?;
        let characters = event.charactersIgnoringModifiers()?;
        characters.to_string().chars().next()
    }

    /// Removes minifb's Quit item, which ends the process before the disks are saved. Command+Q
    /// then reaches the window like any other key.
    pub fn take_over_quit() {
        let bar = application().and_then(|application| application.mainMenu());
        let first = bar.and_then(|bar| bar.itemArray().firstObject());
        let Some(menu) = first.and_then(|item| item.submenu()) else {
            return;
        };
        for item in menu.itemArray().to_vec() {
            if item.action() == Some(sel!(terminate:)) {
                menu.removeItem(&item);
            }
        }
    }
}
