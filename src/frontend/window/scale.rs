//! Stretches the picture to any size and keeps it crisp.
//!
//! Nearest-neighbour makes some dots wider than others, and bilinear blurs them all. Here a pixel
//! is blended only if the edge between two dots falls inside it.

use super::canvas::{Area, Canvas};
use crate::video::{FRAME_WIDTH, HEIGHT};

const WHOLE: u32 = 256;

/// The two source dots under a pixel, and the second one's share of it.
#[derive(Clone, Copy)]
struct Tap {
    first: usize,
    second: usize,
    share: u32,
}

fn taps(from: usize, to: usize) -> impl Iterator<Item = Tap> {
    (0..to).map(move |pixel| {
        // In these units a pixel is `from` long and a dot is `to` long.
        let first = pixel * from / to;
        let overhang = ((pixel + 1) * from).saturating_sub((first + 1) * to);
        let share = (overhang * WHOLE as usize / from) as u32;
        Tap {
            first,
            second: (first + 1).min(from - 1),
            share,
        }
    })
}

fn blend(first: u32, second: u32, share: u32) -> u32 {
    let mix =
        |mask: u32| (((first & mask) * (WHOLE - share) + (second & mask) * share) / WHOLE) & mask;
    mix(0xFF_00_FF) | mix(0x00_FF_00)
}

/// Draws a frame's pixels so that they fill `area`.
pub fn stretch(picture: &[u32], canvas: &mut Canvas, area: Area) {
    let columns: Vec<Tap> = taps(FRAME_WIDTH, area.width).collect();
    let mut widened = Vec::with_capacity(HEIGHT * area.width);
    for line in picture.chunks(FRAME_WIDTH) {
        widened.extend(
            columns
                .iter()
                .map(|tap| blend(line[tap.first], line[tap.second], tap.share)),
        );
    }
    let line = |y: usize, width: usize| &widened[y * area.width..][..width];
    for (row, tap) in canvas.rows(area).zip(taps(HEIGHT, area.height)) {
        row.copy_from_slice(line(tap.first, row.len()));
        if tap.share > 0 {
            for (pixel, &below) in row.iter_mut().zip(line(tap.second, area.width)) {
                *pixel = blend(*pixel, below, tap.share);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The top row of a picture of alternate white and black columns.
    fn stripes(width: usize) -> Vec<u32> {
        let mut canvas = Canvas::default();
        canvas.clear((width, 500));
        let area = Area {
            left: 0,
            top: 0,
            width,
            height: 500,
        };
        stretch(
            &Vec::from_iter((0..FRAME_WIDTH).map(|x| [0xFF_FF_FF, 0][x % 2])).repeat(HEIGHT),
            &mut canvas,
            area,
        );
        canvas.pixels()[..width]
            .iter()
            .map(|pixel| pixel & 0xFF)
            .collect()
    }

    #[test]
    fn a_whole_multiple_is_not_blended() {
        assert_eq!(
            stripes(2 * FRAME_WIDTH),
            [255, 255, 0, 0].repeat(FRAME_WIDTH)[..2 * FRAME_WIDTH]
        );
    }

    #[test]
    fn only_the_pixels_on_an_edge_are_blended() {
        assert_eq!(
            stripes(FRAME_WIDTH * 7 / 3)[..7],
            [255, 255, 85, 0, 84, 255, 255]
        );
    }
}
