//! Inputs for the library's effects. Colours are in linear light.

use crate::harness::Picture;

pub const SIZE: [u32; 2] = [24, 16];

/// An opaque picture of gentle gradients, with a bright patch.
pub fn colors(size: [u32; 2]) -> Picture {
    Picture::from_fn(size, |x, y| {
        let (u, v) = (x as f32 / size[0] as f32, y as f32 / size[1] as f32);
        let patch = if (0.3..0.6).contains(&u) && (0.3..0.7).contains(&v) { 0.37 } else { 0.0 };
        [0.04 + 0.53 * u + patch, 0.07 + 0.47 * v + patch, 0.51 - 0.43 * u * v, 1.0]
    })
}

/// What the examples read under `name`, when the main input is `image`.
pub fn input(name: &str, image: &Picture) -> Picture {
    let [width, height] = image.size;
    match name {
        // A slab in front of a wall, and something far off past the wall's end.
        "scene_depth" => Picture::from_fn(image.size, |x, _| {
            depth([2.5, 2.5, 2.0, 2.5, 2.5, 9.0][(x * 6 / width) as usize])
        }),
        "layer" => Picture::from_fn(image.size, |x, y| {
            [0.9 - 0.8 * x as f32 / width as f32, 0.3, 0.1 + 0.8 * y as f32 / height as f32, 0.75]
        }),
        "grade" => table([16, 4], |[r, g, b]| [g, b, r]),
        _ => image.clone(),
    }
}

/// What a depth buffer holds for a distance, with the default camera.
pub fn depth(distance: f32) -> [f32; 4] {
    [100.0 * (distance - 0.1) / (distance * 99.9), 0.0, 0.0, 1.0]
}

/// A look-up table of 4 by 4 by 4 entries.
pub fn table(size: [u32; 2], grade: impl Fn([f32; 3]) -> [f32; 3]) -> Picture {
    Picture::from_fn(size, |x, y| {
        let tile = y / 4 * (size[0] / 4) + x / 4;
        let [r, g, b] = grade([x % 4, y % 4, tile].map(|index| index as f32 / 3.0));
        [r, g, b, 1.0]
    })
}
