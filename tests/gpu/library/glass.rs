//! The woven example, against the same effect written by hand.

use tinsl_compiler::Options;
use tinsl_runtime::headless::Gpu;

use super::{analyze, mean_difference, scenes};
use crate::harness::{LEVEL, Setup};

on_each_backend!(woven_glass_matches_the_hand_written);

const WOVEN: &str = include_str!("../../../examples/bumpy_glass/glass.tinsl");
const BY_HAND: &str = include_str!("../../../benches/programs/glass_by_hand.tinsl");

fn woven_glass_matches_the_hand_written(gpu: &Gpu) {
    let setup = Setup { size: [96, 64], ..Setup::new() };
    let image = scenes::colors(setup.size);
    let input = image.upload(gpu);
    let (mut woven, mut by_hand) = (setup.rig(gpu, WOVEN), setup.rig(gpu, BY_HAND));
    let mut before = image;
    // Each basis is turned in turn, so that a missing conversion would show.
    for (name, rotation) in [
        ("tangent_rotation", [0.6, 0.8, 0.0, -0.8, 0.6, 0.0, 0.0, 0.0, 1.0]),
        ("object_rotation", [1.0, 0.0, 0.0, 0.0, 0.96, 0.28, 0.0, -0.28, 0.96]),
        ("view_rotation", [0.96, 0.0, 0.28, 0.0, 1.0, 0.0, -0.28, 0.0, 0.96]),
    ] {
        woven.set(&format!("semantic_{name}"), &rotation);
        by_hand.set(name, &rotation);
        let picture = woven.frame(&[&input]);
        picture.assert_near(&by_hand.frame(&[&input]), LEVEL);
        assert!(mean_difference(&picture, &before) > LEVEL / 2.0, "{name} changes nothing");
        before = picture;
    }
}

#[test]
fn the_features_overlap_and_share_their_conversions() {
    let weaving = analyze(WOVEN, &Options::default()).weaving;
    let bump = weaving.weaves[0].nodes.iter().find(|node| node.name == "bump").unwrap();
    assert_eq!(bump.features.len(), 3);
    let to_view = |step: &String| step.ends_with("world_to_view");
    let normals = weaving.conversions.iter().filter(|it| it.steps.iter().any(to_view));
    let made = normals.map(|it| it.steps.len() - it.reused).collect::<Vec<_>>();
    assert_eq!(made.len(), 2, "two nodes need the normal in view space");
    assert_eq!(made[1], 0, "the second takes the first's");
}
