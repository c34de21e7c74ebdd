//! Replacing the plan of a running effect.

use tinsl_compiler::eval::deriver;
use tinsl_plan::Plan;
use tinsl_runtime::headless::Gpu;

use crate::harness::{BLUE, CLEAR, GREEN, Picture, RED, Rig, Setup, assert_says, compile};

on_each_backend!(
    editing_one_pass_of_eight_builds_one_pipeline,
    values_survive_by_name_and_type,
    textures_survive_unless_their_description_changes,
    once_runs_again_only_if_it_was_edited,
    a_plan_that_the_device_refuses_leaves_the_old_one_running,
    pipelines_can_be_built_on_another_thread,
);

/// Returns how many pipelines the edit took.
fn edit(rig: &mut Rig<'_>, source: &str) -> usize {
    let planned = compile(source, true);
    rig.runner.replace_plan(planned.plan, Some(Box::new(deriver(&planned.effect)))).unwrap()
}

fn editing_one_pass_of_eight_builds_one_pipeline(gpu: &Gpu) {
    let source = |fourth: u32| {
        let pass = |levels: u32| format!("{{ frag(1. - npos) + {levels}. / 255.; }}\n");
        [1, 2, 3, fourth, 5, 6, 7, 8].map(pass).concat()
    };
    let input = Picture::flat(Rig::SIZE, CLEAR).upload(gpu);
    let mut rig = Rig::new(gpu, &source(4));
    rig.frame(&[&input]).assert_flat([36.0 / 255.0; 4]);
    assert_eq!(rig.runner.stats().draws, 8);
    assert_eq!(edit(&mut rig, &format!("// Every line moves down.\n{}", source(104))), 1);
    rig.frame(&[&input]).assert_flat([136.0 / 255.0; 4]);
}

fn values_survive_by_name_and_type(gpu: &Gpu) {
    let mut rig = Rig::new(
        gpu,
        "uniform float kept; uniform float retyped; uniform float untouched = .1;
        option Side { left, right } side = left;
        { vec4(kept, retyped, untouched, side == Side::right); }",
    );
    rig.set("kept", &[0.25]);
    rig.set("retyped", &[1.0]);
    rig.runner.set_option("side", "right").unwrap();
    rig.frame(&[]).assert_flat([0.25, 1.0, 0.1, 1.0]);
    edit(
        &mut rig,
        "uniform mat4 added; uniform int retyped; uniform float untouched = .6; uniform float kept = 1.;
        option Side { left, middle, right } side = left;
        { vec4(kept, retyped, untouched, side == Side::right) + added[0]; }",
    );
    rig.frame(&[]).assert_flat([0.25, 0.0, 0.6, 1.0]);
}

fn textures_survive_unless_their_description_changes(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "texture sum; sum -> { frag + .2; } -> sum");
    rig.frame(&[]).assert_flat([0.2; 4]);
    edit(&mut rig, "texture other; texture sum; { frag(sum) + .4 + frag(other); } -> sum");
    rig.frame(&[]).assert_flat([0.6; 4]);
    edit(&mut rig, "#[format(rgba16f)] texture sum; sum -> { frag + .4; } -> sum");
    rig.frame(&[]).assert_flat([0.4; 4]);
    assert_eq!(rig.runner.stats().textures, 2, "the 8-bit textures are freed");
}

fn once_runs_again_only_if_it_was_edited(gpu: &Gpu) {
    let source = |seed: &str, shown: &str| {
        format!("1 -> once {{ frag + {seed}; }} -> 1 {{ frag1 * {shown}; }}")
    };
    let mut rig = Rig::new(gpu, &source(".2", "1."));
    rig.frame(&[]).assert_flat([0.2; 4]);
    edit(&mut rig, &source(".2", "2."));
    rig.frame(&[]).assert_flat([0.4; 4]);
    edit(&mut rig, &source(".1", "2."));
    rig.frame(&[]).assert_near(&Picture::flat(Rig::SIZE, [0.6; 4]), 0.01);
}

fn a_plan_that_the_device_refuses_leaves_the_old_one_running(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, r#"{ "red"4; }"#);
    let plan = compile("\n\n{ vec4(0.); }", true).plan;
    let broken = Plan { shaders: vec!["not WGSL".into()].into(), ..plan };
    assert_says(rig.runner.replace_plan(broken, None), &["Test: test.tinsl:3"]);
    rig.frame(&[]).assert_flat(RED);

    let format = tinsl_runtime::wgpu::TextureFormat::Bgra8Unorm;
    let other = Setup { format, ..Setup::new() }.rig(gpu, r#"{ "blue"4; }"#);
    let foreign = other.runner.builder().build(other.runner.plan().clone()).unwrap();
    assert_says(rig.runner.install(foreign, None), &["output", "builder"]);
    rig.frame(&[]).assert_flat(RED);
}

fn pipelines_can_be_built_on_another_thread(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, r#"{ "lime"4; }"#);
    let builder = rig.runner.builder();
    let building = std::thread::spawn(|| builder.build(compile(r#"{ "blue"4; }"#, true).plan));
    rig.frame(&[]).assert_flat(GREEN);
    let built = building.join().unwrap().unwrap();
    assert_eq!(built.pipelines_built(), 1);
    rig.runner.install(built, None).unwrap();
    rig.frame(&[]).assert_flat(BLUE);
    assert_eq!(rig.runner.stats().pipelines_built, 2);
}
