//! The window's icon, from the text art in `assets/icon.txt`.

use minifb::{Icon, Window};

use crate::video::Colour;

const ART: &str = include_str!("../../../assets/icon.txt");
const ZOOM: usize = 4;
const OPAQUE: u32 = 0xFF00_0000;

/// Gives the window its icon. Only X11 takes one at run time.
pub fn set(window: &mut Window) {
    let art: Vec<&str> = ART.lines().filter(|line| !line.starts_with(';')).collect();
    let side = art.len() * ZOOM;
    let mut property = vec![side as u64; 2];
    for y in 0..side {
        property.extend(art[y / ZOOM].chars().flat_map(|dot| {
            let colour = dot
                .to_digit(16)
                .map(|nibble| Colour::from_nibble(nibble as u8));
            [u64::from(colour.map_or(0, |colour| OPAQUE | colour.rgb())); ZOOM]
        }));
    }
    if let Ok(icon) = Icon::try_from(property.as_slice()) {
        window.set_icon(icon);
    }
}
