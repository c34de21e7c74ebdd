//! Uniforms that the CPU computes.

use tinsl_compiler::eval::{Deriver, call_export};
use tinsl_compiler::layout::Layout;
use tinsl_plan::Extent;

use super::{effect, evaluator, frame};

#[test]
fn derived_uniforms_follow_uniforms_the_time_and_the_size() {
    let mut evaluator = evaluator(
        "uniform float gain = 2.;
         uniform float squared := gain * gain;
         uniform float chained := squared + time;
         uniform vec2 widths := ceil(res.x * vec2(1., .5));
         { vec4(squared, chained, widths); }",
    );
    assert_eq!(frame(&mut evaluator, [5, 1])[0], [4., 4., 5., 3.]);
    evaluator.set_time(10.);
    assert_eq!(frame(&mut evaluator, [5, 1])[0], [4., 14., 5., 3.]);
    assert!(evaluator.set("gain", &[3.]) && !evaluator.set("squared", &[1.]));
    assert_eq!(frame(&mut evaluator, [5, 1])[0], [9., 19., 5., 3.]);
    assert_eq!(frame(&mut evaluator, [8, 1])[0], [9., 19., 8., 4.]);
}

#[test]
fn a_derived_loop_that_never_ends_is_reported_until_its_inputs_change() {
    let effect = effect(
        "uniform bool stuck = true;
         fn spin() { while (stuck) {} return 5; }
         uniform int value := spin();
         { vec4(value); }",
        false,
    );
    let (mut deriver, mut block) = (Deriver::new(&effect), [1, 9, 0, 0]);
    for _ in 0..2 {
        assert!(deriver.derive(&mut block, 0., [1, 1]).unwrap_err().message.contains("loop"));
        assert_eq!(block[1], 0);
    }
    block[0] = 0;
    assert_eq!((deriver.derive(&mut block, 0., [1, 1]), block[1]), (Ok(()), 5));
}

#[test]
fn an_export_reads_its_arguments_and_the_block() {
    let text = "uniform int by; pub fn shift(ivec2 v, bool twice) { return v + by * (twice ? 2 : 1); } { frag; }";
    let effect = effect(text, false);
    let (mut result, mut block) =
        ([0; 2], vec![0; Layout::new(&effect.interface).total_words() as usize]);
    block[0] = 10;
    call_export(&effect, 0, &block, 0., &[1, 2, 1], &mut result);
    assert_eq!(result, [21, 22]);
}

#[test]
fn generated_rust_sizes_textures_as_the_runtime_does() {
    for length in [1, 3, 100, 719, 16_384] {
        for factors @ [x, y] in [[0.1, 0.5], [0.001, 1.0], [0.3, 2.5]] {
            let expected =
                Extent::Scaled(x, y).resolve([length; 2]).unwrap().map(|side| side as f32);
            assert_eq!(tinsl_math::scaled_size([length; 2], factors), expected);
        }
    }
}
