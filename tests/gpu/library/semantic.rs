//! The standard properties and their coercions.

use super::{Cpu, LINEAR, SEMANTIC, SRGB, assert_close};

/// What `value` becomes as it is passed through parameters of these types, in a picture of 8 by 4.
fn converted(value: &str, types: &[&str], uniforms: &[(&str, &[f64])]) -> [f32; 4] {
    let (mut functions, mut call) = (String::new(), value.to_owned());
    for (index, ty) in types.iter().enumerate() {
        functions += &format!("{ty} as{index}({ty} x) {{ return x; }}\n");
        call = format!("as{index}({call})");
    }
    let padded = match &types[0][..4] {
        "vec4" => format!("({call}).xyzw"),
        "vec3" => format!("vec4({call}, 0.)"),
        "vec2" => format!("vec4({call}, 0., 0.)"),
        _ => format!("vec4({call})"),
    };
    let mut cpu = Cpu::of(&format!("{SEMANTIC}{functions}{{ {padded}; }}"));
    for (name, numbers) in uniforms {
        // A uniform joins the effect only if a conversion reads it.
        let _ = cpu.evaluator.set(name, numbers);
    }
    cpu.values([8, 4])[0]
}

const ROTATIONS: &[(&str, &[f64])] = &[
    ("semantic_tangent_rotation", &[0., 1., 0., -1., 0., 0., 0., 0., 1.]),
    ("semantic_object_rotation", &[1., 0., 0., 0., 0., 1., 0., -1., 0.]),
    ("semantic_view_rotation", &[0.6, 0., 0.8, 0., 1., 0., -0.8, 0., 0.6]),
];

#[test]
fn every_pair_of_values_round_trips_with_no_tie() {
    let encodings = ["srgb", "linear", "oklab", "hsv"];
    let product = |a: &[&str], b: &[&str]| -> Vec<String> {
        a.iter().flat_map(|a| b.iter().map(move |b| format!("{a}, {b}"))).collect()
    };
    let words = |list: &[&str]| list.iter().map(ToString::to_string).collect::<Vec<_>>();
    let bases = ["tangent", "object", "world", "view"];
    let families: [(&str, &[f32], Vec<String>); 6] = [
        ("vec4", &[0.4, 0.02, 0.03, 0.5], product(&encodings, &["straight", "premul"])),
        ("vec4", &[0.6, 0.05, 0.1, 0.5], words(&encodings)),
        ("vec3", &[0.6, 0.05, 0.1], words(&encodings)),
        ("vec3", &[0.36, 0.48, 0.8], product(&bases, &["unit", "scaled"])),
        ("vec2", &[0.3, 0.9], words(&["pixel", "normalised", "centred"])),
        ("float", &[0.7], words(&["raw", "depth::linear"])),
    ];
    for (ty, value, tags) in families {
        let literal = format!("{ty}({})", format!("{value:?}").trim_matches(['[', ']']));
        for start in &tags {
            let there_and_back = tags.iter().flat_map(|other| [start, other, start]);
            let types: Vec<_> = there_and_back.map(|tags| format!("{ty}<{tags}>")).collect();
            let types: Vec<_> = types.iter().map(String::as_str).collect();
            assert_close(&converted(&literal, &types, ROTATIONS), value, 2e-4, types[0]);
        }
    }
}

#[test]
fn conversions_give_the_right_values() {
    let grey = "vec4(.25, .25, .25, .5)";
    let cases: &[(&str, [&str; 2], &[f32])] = &[
        ("vec4(.5)", ["vec4<srgb>", "vec4<linear>"], &[0.21404, 0.21404, 0.21404, 0.5]),
        (grey, ["vec4<srgb, premul>", "vec4<linear>"], &[0.10702, 0.10702, 0.10702, 0.5]),
        (grey, ["vec4<srgb, premul>", "vec4<linear, straight>"], &[0.21404]),
        ("vec4(.5)", ["vec4<srgb, straight>", "vec4<linear, premul>"], &[0.10702]),
        (grey, ["vec4<srgb, premul>", "vec4<hsv, straight>"], &[0.0, 0.0, 0.5, 0.5]),
        ("vec4(0.)", ["vec4<premul>", "vec4<straight>"], &[0.0; 4]),
        ("vec3(0., 1., 1.)", ["vec3<hsv>", "vec3<oklab>"], &[0.62796, 0.22486, 0.12585]),
        ("vec2(8., 1.)", ["vec2<pixel>", "vec2<centred>"], &[2.0, -0.5]),
        ("1. / 1.998", ["float<raw>", "float<linear>"], &[0.2]),
        ("vec3(2., 0., 0.)", ["vec3<tangent, scaled>", "vec3<view, unit>"], &[-0.8, 0.0, 0.6]),
    ];
    for (value, types, expected) in cases {
        assert_close(&converted(value, types, ROTATIONS), expected, 2e-4, &types.join(" to "));
    }
    let camera: &[(&str, &[f64])] =
        &[("depth_reversed", &[1.0]), ("depth_near", &[0.5]), ("depth_far", &[1e30])];
    assert_close(
        &converted(".125", &["float<raw>", "float<linear>"], camera),
        &[4.0],
        1e-4,
        "reversed",
    );
}

#[test]
fn an_effect_converts_whatever_colour_it_is_given() {
    let source = "import std::color;
        vec4<hsv, premul> red() { return vec4(0., .5, .25, .5); }
        { color::exposure(red(), 1.); }";
    for (space, red) in [(LINEAR, 0.42808), (SRGB, 0.68584)] {
        let value = Cpu::of(&format!("{space}{SEMANTIC}{source}")).values([1, 1])[0];
        assert_close(&value, &[red, 0.0, 0.0, 0.5], 2e-4, space);
    }
}
