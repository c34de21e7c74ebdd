use super::{Command, Feed, Frame, Machine, Source};
use crate::{Choice, Count, Extent, Format, Pass, Plan, Read, Slot, Step, Target, Variant};

/// A plan over slots `0` to `3`, with a shader for each pass.
fn plan(passes: &[(&[u32], Target)], variants: &[&[Step]]) -> Plan {
    let slot = |index: u32| Slot {
        name: index.to_string().into(),
        extent: Extent::FULL,
        format: Format::Rgba8,
        inspectable: true,
    };
    let pass = |(shader, (reads, target)): (u32, &(&[u32], Target))| Pass {
        label: "".into(),
        shader,
        reads: reads.iter().map(|&slot| Read { slot, sampler: None, near: None }).collect(),
        target: *target,
    };
    let values = variants.iter().map(|_| "".into()).collect();
    Plan {
        options: vec![Choice::new("".into(), "".into(), values, 0, "".into(), 3, 1)].into(),
        shaders: (0..passes.len()).map(|index| index.to_string().into()).collect(),
        slots: (0..4).map(slot).collect(),
        passes: (0..).zip(passes).map(pass).collect(),
        onces: vec!["seed".into()].into(),
        variants: variants.iter().map(|steps| Variant { steps: steps.to_vec().into() }).collect(),
        ..Plan::default()
    }
}

fn draws(machine: &mut Machine, plan: &Plan, words: [u32; 4], time: f32) -> usize {
    machine.run(plan, &Frame::new(&words, time));
    machine.draws()
}

fn texture_count(machine: &Machine) -> usize {
    machine.textures().iter().flatten().count()
}

#[test]
fn feedback_starts_cleared_and_alternates_between_two_textures() {
    let plan = plan(&[(&[1], Target::Both(1))], &[&[Step::Draw(0)]]);
    let mut machine = Machine::new(&plan, [4, 4]);
    draws(&mut machine, &plan, [0; 4], 0.0);
    let first = Command::Draw { pass: 0, reads: 0..1, into: Some(1) };
    assert_eq!(machine.commands(), [Command::Clear { slot: 1, into: 0 }, first]);
    draws(&mut machine, &plan, [0; 4], 0.0);
    assert_eq!(machine.commands(), [Command::Draw { pass: 0, reads: 0..1, into: Some(0) }]);
    assert_eq!(machine.reads(&(0..1)), [Source::Texture(1)]);
    assert_eq!(texture_count(&machine), 2);
}

#[test]
fn an_alias_protects_a_texture_and_a_release_frees_it() {
    let passes: &[(&[u32], _)] = &[(&[], Target::Slot(1)), (&[], Target::Slot(3))];
    let (draw, alias) = (Step::Draw(0), Step::Alias { from: 1, into: 2 });
    let plan = plan(passes, &[&[draw.clone(), alias, draw, Step::Release(2), Step::Draw(1)]]);
    let mut machine = Machine::new(&plan, [4, 4]);
    draws(&mut machine, &plan, [0; 4], 0.0);
    assert_eq!(machine.slot(1), Some(Source::Texture(1)));
    assert_eq!(machine.slot(3), Some(Source::Texture(0)));
}

#[test]
fn uniform_counts_are_clamped_before_peeling() {
    let count = Count::Uniform { word: 0, min: 2, max: 5, peeled: 1 };
    let rounds = [-7, 0, 3, 99].map(|asked: i32| count.rounds(&[asked.cast_unsigned()]));
    assert_eq!(rounds, [1, 1, 2, 4]);
}

#[test]
fn once_in_a_loop_runs_one_time_until_a_reset() {
    let repeat = Step::Repeat { count: Count::Fixed(3), length: 3 };
    let steps = [repeat, Step::Once { id: 0, length: 1 }, Step::Draw(0), Step::Draw(0)];
    let plan = plan(&[(&[], Target::Slot(1))], &[&steps, &steps]);
    let mut machine = Machine::new(&plan, [4, 4]);
    assert_eq!(draws(&mut machine, &plan, [0; 4], 0.0), 4);
    assert_eq!(draws(&mut machine, &plan, [0, 0, 0, 1], 0.0), 3);
    machine.reset();
    assert_eq!(draws(&mut machine, &plan, [0; 4], 0.0), 4);
}

#[test]
fn if_changed_follows_its_own_words_and_the_variant() {
    let guard = |word, time| Step::IfChanged { words: vec![word].into(), time, length: 1 };
    let steps = [guard(0, false), Step::Draw(0), guard(1, true), Step::Draw(0)];
    let plan = plan(&[(&[], Target::Slot(1))], &[&steps, &steps]);
    let mut machine = Machine::new(&plan, [4, 4]);
    assert_eq!(draws(&mut machine, &plan, [0; 4], 0.0), 2);
    assert_eq!(draws(&mut machine, &plan, [0, 0, 9, 0], 0.0), 0);
    assert_eq!(draws(&mut machine, &plan, [0, 0, 9, 0], 1.0), 1);
    assert_eq!(draws(&mut machine, &plan, [1, 0, 9, 0], 1.0), 1);
    assert_eq!(draws(&mut machine, &plan, [1, 0, 9, 1], 1.0), 2);
}

#[test]
fn the_copy_of_a_resized_input_is_freed() {
    let mut plan = plan(&[], &[&[Step::Import { input: 0, into: 0 }]]);
    let slot = Slot { extent: Extent::Input(0), ..plan.slots[0].clone() };
    plan.slots = vec![slot].into();
    let mut machine = Machine::new(&plan, [4, 4]);
    for width in 1..9 {
        let (input_sizes, feed) = (&[[width, 1]], &|_, _| Feed::Copied(Format::Rgba16f));
        machine.run(&plan, &Frame { input_sizes, feed, ..Frame::new(&[0; 4], 0.0) });
        machine.trim(&plan, input_sizes);
        assert_eq!(texture_count(&machine), 1);
    }
}

#[test]
fn an_edit_rearms_only_a_once_whose_passes_changed() {
    let passes: &[(&[u32], _)] = &[(&[], Target::Slot(1)), (&[1], Target::Output)];
    let old = plan(passes, &[&[Step::Once { id: 0, length: 1 }, Step::Draw(0), Step::Draw(1)]]);
    for (shaders, expected) in [(["0", "edited"], 1), (["edited", "1"], 2)] {
        let mut machine = Machine::new(&old, [4, 4]);
        draws(&mut machine, &old, [0; 4], 0.0);
        let new = Plan { shaders: shaders.into_iter().map(Into::into).collect(), ..old.clone() };
        machine.replace_plan(&old, &new, 0);
        assert_eq!(machine.slot(1), Some(Source::Texture(0)));
        assert_eq!(draws(&mut machine, &new, [0; 4], 0.0), expected);
    }
}
