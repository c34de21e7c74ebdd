//! Options, derived uniforms and functions that Rust can call.

use std::time::Duration;

use tinsl::headless::Gpu;

use super::{SIZE, create, frame};

on_each_backend!(
    options_choose_the_passes,
    derived_uniforms_follow_their_inputs,
    methods_see_the_effect_as_it_is_set,
);

tinsl::tinsl! {
    effect Staged {
        option bool bright = true;
        option Quality { low, medium, high } quality = medium;
        #[dynamic] option bool opaque = false;
        #[range(1, 4)] uniform int rounds = 2;

        { vec4(bright ? .5 : 0., 0., 0., opaque ? 1. : 0.); } -> 1
        if (quality == Quality::high) { 1 -> loop rounds { frag + vec4(0., .2, 0., 0.); } -> 1 }
        { frag1 + vec4(0., 0., quality == Quality::low ? 0. : 1., 0.); }
    }

    effect Derived {
        struct Ray { vec2 from; vec2[2] to; }
        option bool negate;
        uniform float angle;
        uniform mat2 turn := mat2(cos(angle), sin(angle), -sin(angle), cos(angle));
        uniform float wide := res.x / 10. + time / 1000.;

        /// Floored, as in GLSL.
        pub fn wrap(float x, float by) { return mod(x, by); }
        pub fn apply(mat2 m, vec2 v) { return m * v; }
        pub fn flip(Ray ray) { return Ray(ray.to[1], vec2[](ray.from, ray.to[0])); }
        pub fn turned(vec2 v) { return turn * (negate ? -v : v); }
        pub fn width() { return wide; }

        { vec4(turned(vec2(1., 0.)), wide, 1.); }
    }
}

fn options_choose_the_passes(gpu: &Gpu) {
    let mut staged = create::<Staged>(gpu);
    assert_eq!((staged.bright(), staged.quality()), (true, StagedQuality::Medium));
    frame(gpu, &mut staged, ()).assert_flat([0.5, 0.0, 1.0, 0.0]);

    staged.set_quality(StagedQuality::High);
    staged.set_rounds(3);
    staged.set_opaque(true);
    frame(gpu, &mut staged, ()).assert_flat([0.5, 0.6, 1.0, 1.0]);

    staged.set_bright(false);
    staged.set_quality(StagedQuality::Low);
    staged.set_uniforms(StagedUniforms::default());
    assert_eq!((staged.bright(), staged.quality()), (false, StagedQuality::Low));
    frame(gpu, &mut staged, ()).assert_flat([0.0, 0.0, 0.0, 1.0]);
}

fn derived_uniforms_follow_their_inputs(gpu: &Gpu) {
    let mut derived = create::<Derived>(gpu);
    frame(gpu, &mut derived, ()).assert_flat([1.0, 0.0, 0.4, 1.0]);
    derived.set_angle(0.5);
    derived.set_time(Duration::from_millis(200));
    frame(gpu, &mut derived, ()).assert_flat([0.5_f32.cos(), 0.5_f32.sin(), 0.6, 1.0]);
    assert_eq!(Derived::PARAMETERS.len(), 1);
}

fn methods_see_the_effect_as_it_is_set(gpu: &Gpu) {
    let mut derived = create::<Derived>(gpu);
    derived.set_angle(std::f32::consts::FRAC_PI_2);
    derived.set_negate(true);
    let [x, y] = derived.turned((2.0, 0.0));
    assert!(x.abs() < 1e-6 && (y + 2.0).abs() < 1e-6, "{x}, {y}");

    frame(gpu, &mut derived, ());
    derived.set_time(Duration::from_secs(1));
    assert_eq!(derived.width(), SIZE[0] as f32 / 10.0 + 1.0);
}

#[test]
fn pure_functions_need_no_device() {
    assert_eq!(Derived::wrap(-1.0, 4.0), 3.0);
    assert_eq!(Derived::apply([[1.0, 2.0], [3.0, 4.0]], [1.0, 10.0]), [31.0, 42.0]);
    let flipped = Derived::flip(DerivedRay { from: [1.0, 2.0], to: [[3.0, 4.0], [5.0, 6.0]] });
    assert_eq!(flipped, DerivedRay { from: [5.0, 6.0], to: [[1.0, 2.0], [3.0, 4.0]] });
}
