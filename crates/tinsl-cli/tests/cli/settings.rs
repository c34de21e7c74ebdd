//! `--set`.

use crate::support::{Folder, Ran, assert_near};

const EVERY_TYPE: &str = r##"
struct Light { vec2 at; vec3 color; }
#[range(0., 1.)] uniform float gain;
uniform int steps; uniform uint seed; uniform bool flip;
uniform vec2 at; uniform ivec3 cell; uniform bvec2 axes; uniform mat3x2 warp;
uniform float[3] weights; uniform Light[2] lights;
uniform vec3 tint; uniform vec4 veil; uniform vec3[2] palette;
uniform float doubled := gain * 2.;
option Quality { low, medium, high } quality = low;
#[dynamic] option bool grain = false;

fn matches(int column) {
  switch (column) {
    case 0: return gain == 1.5 && doubled == 3.;
    case 1: return steps == -2147483647 && seed == 4294967295u && flip;
    case 2: return at == vec2(1., -.5) && cell == ivec3(1, 7, 3) && axes == bvec2(false, true);
    case 3: return warp == mat3x2(1., 2., 3., 4., 5., 6.);
    case 4: return weights[0] == .25 && weights[1] == 9. && weights[2] == 1e-3;
    case 5: return lights[1].color == "dark orange" && lights[1].at.y == 4. && lights[0].at.x == 0.;
    case 6: return tint == "#f80" && veil == "gold"4 && palette[1] == "blue";
    default: return quality == Quality::high && grain;
  }
}
{ vec4(matches(int(pos.x)) ? 1. : 0.); }
"##;

#[test]
fn every_type_reaches_the_shader() {
    let folder = Folder::with_effect(EVERY_TYPE);
    let mut command = folder.command("render effect.tinsl -o out.png --size 8x1");
    for setting in [
        "gain=1.5",
        "steps=-2147483647",
        "seed=0xffffffff",
        "flip=true",
        "at=vec2(1, -.5)",
        "cell=1,2,3",
        "cell.y=7",
        "axes=false,1",
        "warp=1,2,3,4,5,6",
        "weights=[.25, 0, 1e-3]",
        "weights[1]=9",
        "lights[1].color=Dark Orange",
        "lights[1].at=0,4",
        "tint=#f80",
        "veil=\"gold\"",
        "palette=red,blue",
        "quality=high",
        "grain=true",
    ] {
        command.args(["--set", setting]);
    }
    Ran::of(&mut command).succeeds().says("`gain=1.5` is outside the range 0 to 1");
    let columns: Vec<u8> = folder.image("out.png").pixels().map(|pixel| pixel[0]).collect();
    assert_eq!(columns, [255; 8]);
}

#[test]
fn colours_are_decoded_for_a_linear_effect() {
    let folder = Folder::with_effect("#![space(linear)] uniform vec4 tint; { tint; }");
    folder.run("render effect.tinsl -o out.png --size 1x1 --set tint=#4080c080").succeeds();
    assert_near(&folder.image("out.png"), &[0x40, 0x80, 0xc0, 0x80], 1);
}

#[test]
fn mistakes_say_what_would_work() {
    let folder = Folder::with_effect(EVERY_TYPE);
    for (setting, words) in [
        ("gian=1", "did you mean `gain`?"),
        ("brightness=1", "the uniforms and options are `gain`, `steps`"),
        ("time=1", "--time"),
        ("doubled=1", "derived"),
        ("gain=0,5", "decimals are written with a point"),
        ("gain=1e99", "not a finite number"),
        ("steps=1.5", "not a whole number"),
        ("seed=-1", "from 0 to"),
        ("flip=maybe", "`true` or `false`"),
        ("at=1", "a `vec2` takes 2 values, not 1"),
        ("at.z=1", "no field `z`"),
        ("weights[3]=1", "the last index of a `float[3]` is 2"),
        ("weights[=1", "expected `.field` or `[index]`"),
        ("lights[0].colour=red", "did you mean `color`?"),
        ("tint=goldd", "`goldd` is not a colour"),
        ("tint=a\";{", "is not a colour"),
        ("quality=hihg", "did you mean `high`?"),
        ("quality=1", "not one of `low`, `medium`, `high`"),
    ] {
        folder.run(&format!("render effect.tinsl -o out.png --set {setting}")).fails(1, words);
    }
}
