//! Any Tinsl name works in Rust.

use tinsl::headless::Gpu;

use super::{create, frame};

on_each_backend!(names_that_rust_has_a_use_for_work);

tinsl::tinsl! {
    effect Awkward {
        struct Uniforms { float self; float type; }
        option Inputs { self, crate, very_high } mode = very_high;
        uniform float type; uniform float self; uniform float Self; uniform float crate;
        uniform float _; uniform float gen;
        uniform float blurRadius; uniform float blur_radius;
        uniform float uniforms; uniform float render; uniform float new; uniform float set_new;
        uniform Uniforms instance;
        pub fn reset(float self, float match, float N) { return self + match * N; }
        {
            vec4(
                type + self + Self + crate + _ + gen,
                blurRadius - blur_radius,
                uniforms + render + new + set_new,
                mode == Inputs::self ? instance.self : instance.type
            );
        }
    }

    effect First { struct Light { float a; } option Mode { x, y } mode; uniform Light light; { vec4(light.a, mode == Mode::x, 0, 0); } }
    effect Second { struct Light { int b; } option Mode { z, w } mode; uniform Light light; { vec4(light.b, mode == Mode::z, 0, 0); } }
}

fn names_that_rust_has_a_use_for_work(gpu: &Gpu) {
    let mut effect = create::<Awkward>(gpu);
    effect.set_type(0.01);
    effect.set_self(0.02);
    effect.set_self_(0.04);
    effect.set_crate(0.08);
    effect.set__(0.16);
    effect.set_gen(0.32);
    effect.set_blur_radius(0.25);
    effect.set_blur_radius_(0.75);
    effect.set_uniforms_(0.05);
    effect.set_render(0.1);
    effect.set_new(0.2);
    effect.set_set_new(0.4);
    effect.set_instance(AwkwardUniforms_ { self_: 0.3, r#type: 0.9 });
    effect.set_mode(AwkwardInputs_::Self_);
    frame(gpu, &mut effect, ()).assert_flat([0.63, 0.5, 0.75, 0.3]);

    let got = [effect.r#type(), effect.self_(), effect.__(), effect.new_(), effect.set_new_()];
    assert_eq!(got, [0.01, 0.02, 0.16, 0.2, 0.4]);
    let all = effect.uniforms();
    assert_eq!([all.self__, all.crate_, all.uniforms, all.render], [0.04, 0.08, 0.05, 0.1]);
    assert_eq!(AwkwardInputs_::default(), AwkwardInputs_::VeryHigh);
    assert_eq!(Awkward::reset_(1.0, 2.0, 3.0), 7.0);
}

#[test]
fn two_effects_may_declare_the_same_names() {
    assert_eq!(FirstUniforms::default().light, FirstLight { a: 0.0 });
    assert_eq!(SecondUniforms::default().light, SecondLight { b: 0 });
    assert_eq!((FirstMode::default(), SecondMode::default()), (FirstMode::X, SecondMode::Z));
}
