//! What shaders do by hand in a texture's stead: filtering, edges and rounding.

use tinsl_runtime::headless::Gpu;

use crate::harness::{LEVEL, Picture, Rig, Setup, compile};

on_each_backend!(filters_and_edges_hold_in_any_format, merged_passes_round_as_the_texture_does);

fn filters_and_edges_hold_in_any_format(gpu: &Gpu) {
    let card = Picture::card(Rig::SIZE);
    let input = card.upload(gpu);
    // One for each channel of the output.
    let kinds =
        [("rgba8", "linear"), ("rgba8", "nearest"), ("rgba32f", "linear"), ("rgba32f", "nearest")];
    // Whole texels, which become a load, and a place between texels that is several tiles away.
    let offsets = [[2.0, -1.0], [-11.25, 2.375]];
    for edge in ["clamp", "repeat", "mirror"] {
        let (mut source, mut channels) = (String::new(), Vec::new());
        for (n, (format, filter)) in kinds.into_iter().enumerate() {
            source += &format!(
                "#[keep] #[format({format})] #[filter({filter})] #[edge({edge})] texture t{n};
                 {{ frag; }} -> t{n}\n"
            );
            let reads =
                offsets.map(|[x, y]| format!("frag(t{n}, (pos + vec2({x:?}, {y:?})) / res)"));
            channels.push(format!("dot(({}).rg, vec2(.25))", reads.join(" + ")));
        }
        source += &format!("{{ vec4({}); }}", channels.join(", "));
        let expected = Picture::from_fn(card.size, |x, y| {
            kinds.map(|(_, filter)| {
                let at = |[right, up]: [f32; 2]| [x as f32 + right, y as f32 - up];
                offsets.iter().map(|&by| sample(&card, at(by), edge, filter) * 0.25).sum()
            })
        });
        for mut rig in Rig::both_ways(gpu, &source) {
            assert_eq!(rig.frame(&[&input]).difference(&expected, 1.5 * LEVEL), None, "{edge}");
        }
    }
}

/// Red plus green, where whole numbers are the centres of texels.
fn sample(picture: &Picture, at: [f32; 2], edge: &str, filter: &str) -> f32 {
    let taps = |axis: usize| {
        let (at, size) = (at[axis], picture.size[axis] as i32);
        let weight = if filter == "linear" { at - at.floor() } else { (at - at.floor()).round() };
        [(0, 1.0 - weight), (1, weight)].map(|(step, weight)| {
            let texel = at.floor() as i32 + step;
            let inside = match edge {
                "clamp" => texel.clamp(0, size - 1),
                "repeat" => texel.rem_euclid(size),
                _ => texel.rem_euclid(2 * size).min((-1 - texel).rem_euclid(2 * size)),
            };
            (inside as u32, weight)
        })
    };
    let corners = taps(0).into_iter().flat_map(|column| taps(1).map(|row| (column, row)));
    corners
        .map(|((x, across), (y, down))| (picture.at(x, y)[0] + picture.at(x, y)[1]) * across * down)
        .sum()
}

fn merged_passes_round_as_the_texture_does(gpu: &Gpu) {
    let mut values =
        vec![0.0, 1.0, -0.3, 0.5, 1.7, 2049.0, 2051.0, 65504.0, 65519.0, 65520.0, -1e9];
    values.extend([1e-5, 9e-8, 4e-8, 1e-9, f32::INFINITY, f32::NEG_INFINITY, f32::NAN]);
    values.extend((1..30).map(|n| n as f32 / 31.0));
    let bits: Vec<_> = values.iter().map(|value| format!("{}u", value.to_bits())).collect();
    let setup = Setup { size: [values.len() as u32, 4], ..Setup::new() };
    for format in ["rgba8", "rg16f", "r32f"] {
        // Row n shows the bytes of channel n.
        let source = format!(
            "#[format({format})] #[filter(nearest)] texture t;
             {{ vec4(uintBitsToFloat(uint[]({})[int(pos.x)])); }} -> t
             {{ word := floatBitsToUint(frag(t))[int(pos.y)];
                vec4(uvec4(word) >> uvec4(0, 8, 16, 24) & 255u) / 255.; }}",
            bits.join(", ")
        );
        assert_eq!(compile(&source, true).plan.passes.len(), 1, "{format} was not merged");
        let [stored, merged] = setup.both_ways(gpu, &source).map(|mut rig| {
            let bytes = |pixel: [f32; 4]| pixel.map(|byte| (byte * 255.0).round() as u8);
            let pixels = rig.frame(&[]).pixels.into_iter();
            pixels.map(|pixel| f32::from_le_bytes(bytes(pixel))).collect::<Vec<_>>()
        });
        let differing = stored.iter().zip(&merged).zip(values.iter().cycle());
        // Not every device rounds half floats towards zero.
        let rounds_up = format == "rg16f" && stored.contains(&2052.0);
        let differing = differing.filter(|&((a, b), written)| {
            let is_nearest = || *a == tinsl_math::f16_to_f32(tinsl_math::f32_to_f16(*written));
            a != b && !(a.is_nan() && b.is_nan()) && !(rounds_up && is_nearest())
        });
        assert_eq!(differing.collect::<Vec<_>>(), [], "{format}: ((stored, merged), written)");
    }
}
