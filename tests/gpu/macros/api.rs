//! The items that every effect has.

use std::time::Duration;

use tinsl::headless::Gpu;
use tinsl::wgpu::TextureView;
use tinsl::{Effect, InputKind, Options, Rect};

use super::{FORMAT, SIZE, create, frame};
use crate::harness::{BLUE, CLEAR, Picture, RED, WHITE, assert_says};

on_each_backend!(
    two_renders_before_a_submit_keep_their_own_values,
    named_inputs_arrive_by_name,
    generic_code_runs_any_effect,
    an_effect_that_reads_nothing_takes_any_input,
    options_and_the_runner_reach_the_rarer_abilities,
    imports_are_relative_to_the_manifest,
);

tinsl::tinsl! {
    effect Tint {
        /// Multiplies the image.
        #[color] uniform vec3 tint = "red";
        #[range(0., 4.)] #[step(.5)] uniform float gain = 1.;
        { frag * vec4(tint * gain, 1.); }
    }

    effect Masked {
        input firstLayer;
        /// Chooses a layer.
        #[data] input mask;
        { mix(frag, frag(firstLayer), frag(mask).r); }
    }

    #[cfg_attr(test, tinsl(optimize = false))]
    effect Clock {
        { frag1 + vec4(.2, 0., 0., 0.); } -> 1
        { vec4(frag1.r, time / 1000., 0., 1.); } -> 2
        { frag2; }
    }

    #[cfg(not(test))]
    effect Tint = "never/read.tinsl";
}

fn two_renders_before_a_submit_keep_their_own_values(gpu: &Gpu) {
    let mut tint = Tint::new(&gpu.device, &gpu.queue, FORMAT).unwrap();
    let input = Picture::flat(SIZE, WHITE).upload(gpu);
    let outputs = [(); 2].map(|()| gpu.target(SIZE, FORMAT).unwrap());
    gpu.submit(|encoder| {
        tint.render(encoder, &input, &outputs[0]).unwrap();
        tint.set_tint((0.0, 0.0, 0.5));
        tint.set_gain(2.0);
        // As the wrappers that engines put around a view do, this needs a deref coercion.
        tint.render(encoder, &Box::new(input.clone()), &outputs[1]).unwrap();
    });
    Picture::read(gpu, &outputs[0]).assert_flat(RED);
    Picture::read(gpu, &outputs[1]).assert_flat(BLUE);
    let shown = "Tint { uniforms: TintUniforms { tint: [0.0, 0.0, 0.5], gain: 2.0 }, .. }";
    assert_eq!(format!("{tint:?}"), shown);
}

fn named_inputs_arrive_by_name(gpu: &Gpu) {
    let [image, first_layer, mask] =
        &[RED, BLUE, [0.2; 4]].map(|color| Picture::flat([2, 2], color).upload(gpu));
    let mut masked = create::<Masked>(gpu);
    let output = gpu.target(SIZE, FORMAT).unwrap();
    let inputs = MaskedInputs { mask, image, first_layer };
    gpu.submit(|encoder| masked.render(encoder, inputs, &output)).unwrap();
    Picture::read(gpu, &output).assert_flat([0.8, 0.0, 0.2, 1.0]);

    let too_few = gpu.submit(|encoder| Effect::render(&mut masked, encoder, image, &output));
    assert_says(too_few, &["firstLayer"]);
}

fn generic_code_runs_any_effect(gpu: &Gpu) {
    fn third_frame<E: Effect>(gpu: &Gpu, input: &TextureView) -> Picture {
        let mut effect = E::new(&gpu.device, &gpu.queue, FORMAT).unwrap();
        assert_eq!(effect.uniforms(), E::Uniforms::default());
        assert!(std::ptr::eq(effect.runner().plan(), E::PLAN));
        frame(gpu, &mut effect, input);
        effect.reset();
        effect.set_time(Duration::from_millis(600));
        frame(gpu, &mut effect, input);
        frame(gpu, &mut effect, input)
    }
    let input = Picture::flat(SIZE, WHITE).upload(gpu);
    third_frame::<Tint>(gpu, &input).assert_flat(RED);
    third_frame::<Clock>(gpu, &input).assert_flat([0.4, 0.6, 0.0, 1.0]);
}

fn an_effect_that_reads_nothing_takes_any_input(gpu: &Gpu) {
    let mut clock = create::<Clock>(gpu);
    let [image, output] = &[(); 2].map(|()| gpu.target(SIZE, FORMAT).unwrap());
    gpu.submit(|encoder| {
        clock.render(encoder, (), output).unwrap();
        clock.render(encoder, image, output).unwrap();
        clock.render(encoder, ClockInputs { image }, output).unwrap();
    });
    Picture::read(gpu, output).assert_flat([0.6, 0.0, 0.0, 1.0]);
}

fn options_and_the_runner_reach_the_rarer_abilities(gpu: &Gpu) {
    let options = Options::new().output_rect(Rect::new(2, 0, 2, 4));
    let mut clock = Clock::with_options(&gpu.device, &gpu.queue, FORMAT, options).unwrap();
    frame(gpu, &mut clock, ()).assert_each(|x, _| if x < 2 { CLEAR } else { [0.2, 0.0, 0.0, 1.0] });
    Picture::read(gpu, clock.runner().texture("2").unwrap()).assert_flat([0.2, 0.0, 0.0, 1.0]);
    assert_eq!(Clock::PLAN.passes.len(), 3);

    let mut tint = create::<Tint>(gpu);
    tint.runner_mut().set("gain", &[3.0]).unwrap();
    assert_eq!(tint.gain(), 3.0);
}

fn imports_are_relative_to_the_manifest(gpu: &Gpu) {
    tinsl::tinsl! {
        effect Importer {
            import "tests/gpu/macros/effects/paint.tinsl" as paint;
            { paint::coat(); }
        }
    }
    let mut importer = create::<Importer>(gpu);
    importer.set_paint_can(ImporterCan { color: [0.0, 0.0, 2.0] });
    frame(gpu, &mut importer, ()).assert_flat(BLUE);
}

#[test]
fn parameters_describe_the_uniforms() {
    let [tint, gain] = Tint::PARAMETERS else { panic!("{:?}", Tint::PARAMETERS) };
    assert_eq!((&*tint.name, &*tint.doc, tint.color), ("tint", "Multiplies the image.", true));
    assert_eq!((&*tint.ty.to_string(), &*tint.default), ("vec3", &[1.0, 0.0, 0.0][..]));
    assert_eq!((gain.range, gain.step, gain.color), (Some((0.0, 4.0)), Some(0.5), false));
    let mask = &Masked::PLAN.inputs[2];
    assert_eq!((mask.kind, &*mask.doc), (InputKind::Data, "Chooses a layer."));
}

#[test]
fn the_static_table_is_the_compilers_plan() {
    tinsl::tinsl! {
        effect Test = "tests/gpu/macros/effects/every_step.tinsl";
    }
    let mut plan = crate::harness::compile(include_str!("effects/every_step.tinsl"), true).plan;
    let labelled = plan.passes.iter().zip(&Test::PLAN.passes).map(|(pass, written)| {
        assert_eq!(pass.label.split(':').next_back(), written.label.split(':').next_back());
        tinsl_plan::Pass { label: written.label.clone(), ..pass.clone() }
    });
    plan.passes = labelled.collect();
    assert_eq!(*Test::PLAN, plan);
}
