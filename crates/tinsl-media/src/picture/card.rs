//! The built-in test card.

use super::{Image, Pixels};

type Color = [f32; 3];

const WHITE: Color = [1.0; 3];
const BARS: [Color; 8] = [
    [0.85, 0.85, 0.85],
    [0.85, 0.8, 0.1],
    [0.1, 0.8, 0.85],
    [0.1, 0.75, 0.2],
    [0.8, 0.15, 0.8],
    [0.85, 0.12, 0.12],
    [0.12, 0.2, 0.85],
    [0.88, 0.67, 0.55],
];
/// Where the picture ends and the rows of bars begin, as shares of the height.
const HORIZON: f32 = 0.7;
const BARS_END: f32 = 0.82;
const RAMP_END: f32 = 0.91;

pub(super) fn draw(size: [u32; 2]) -> Image {
    let (width, height) = (size[0] as f32, size[1] as f32);
    let mut values = Vec::with_capacity(size[0] as usize * size[1] as usize * 4);
    for row in 0..size[1] {
        let y = (row as f32 + 0.5) / height;
        for column in 0..size[0] {
            let x = (column as f32 + 0.5) / width;
            let color = if y < HORIZON {
                dusk(x, y, width / height, 1.0 / height)
            } else if y < BARS_END {
                BARS[((x * 8.0) as usize).min(7)]
            } else if y < RAMP_END {
                [x; 3]
            } else {
                // Chequers from 16 pixels down to 1 show what a blur or a resampling does.
                let shift = 4 - ((x * 5.0) as u32).min(4);
                [if ((column ^ row) >> shift) & 1 == 0 { 0.9 } else { 0.1 }; 3]
            };
            let level = |channel: usize| (color[channel] * 255.0 + 0.5) as u8;
            values.extend_from_slice(&[level(0), level(1), level(2), 255]);
        }
    }
    Image::new(size, Pixels::Rgba8(values))
}

/// Stars, a low sun and two ridges. Lengths are shares of the height, and `pixel` is one pixel's.
fn dusk(x: f32, y: f32, aspect: f32, pixel: f32) -> Color {
    let cover = |distance: f32| (0.5 - distance / pixel).clamp(0.0, 1.0);
    let across = x * aspect;
    let low = y / HORIZON;
    let mut color = mix([0.03, 0.04, 0.16], [0.9, 0.38, 0.25], low * low);
    if y < 0.36 {
        color = mix(color, WHITE, cover(star(across, y)));
    }
    let sun = (across - 0.68 * aspect).hypot(y - 0.42) - 0.12;
    color = mix(color, [1.0, 0.96, 0.78], cover(sun));
    if y > 0.4 {
        let far = 0.47 + 0.1 * zigzag(across * 1.3 + 0.1) + 0.03 * zigzag(across * 5.1);
        color = mix(color, [0.27, 0.15, 0.33], cover(far - y));
        let near = 0.58 + 0.07 * zigzag(across * 0.9 + 0.6) + 0.02 * zigzag(across * 7.3);
        color = mix(color, [0.06, 0.07, 0.14], cover(near - y));
    }
    color
}

/// The distance to the edge of the one star in this cell of the sky.
fn star(x: f32, y: f32) -> f32 {
    const CELL: f32 = 0.12;
    let (column, row) = ((x / CELL) as u32, (y / CELL) as u32);
    let mut bits = (column + 1).wrapping_mul(0x9E37_79B9) ^ (row + 1).wrapping_mul(0x7F4A_7C15);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x2C1B_3C6D);
    let share = |shift: u32| ((bits >> shift) & 255) as f32 / 255.0;
    let center_x = (column as f32 + 0.1 + 0.8 * share(8)) * CELL;
    let center_y = (row as f32 + 0.1 + 0.8 * share(16)) * CELL;
    (x - center_x).hypot(y - center_y) - 0.001 - 0.004 * share(24) * share(24)
}

fn zigzag(x: f32) -> f32 {
    (x.fract() * 2.0 - 1.0).abs()
}

fn mix(a: Color, b: Color, by: f32) -> Color {
    [a[0] + (b[0] - a[0]) * by, a[1] + (b[1] - a[1]) * by, a[2] + (b[2] - a[2]) * by]
}
