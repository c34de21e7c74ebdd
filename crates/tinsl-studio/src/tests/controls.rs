//! Controls, and writing their values back.

use eframe::egui::{Key, Modifiers, Role, vec2};
use egui_kittest::kittest::Queryable;

use super::rig::Rig;

#[test]
fn a_slider_survives_edits_and_can_be_kept() {
    let source = |body: &str| {
        format!("/// Héllo.\n#[range(0., 1.)] uniform float level = .2;\n{{ {body}; }}")
    };
    let mut rig = Rig::new(source("vec4(level, 0., 0., 1.)"));
    assert_eq!(rig.output(), [51, 0, 0, 255]);
    rig.ui.get_by_role_and_label(Role::Label, "level").hover();
    rig.until(|rig| rig.shows("Héllo."));
    let slider = rig.ui.get_by_role_and_label(Role::Slider, "level").rect();
    rig.drag(slider.left_center() + vec2(30.0, 0.0), slider.right_center() + vec2(30.0, 0.0));
    assert_eq!(rig.output(), [255, 0, 0, 255]);

    // Through a broken text, and one with no such uniform.
    for text in
        [source("vec4(0., level,"), "{ frag; }".to_owned(), source("vec4(0., level, 0., 1.)")]
    {
        rig.retype(&text);
    }
    assert_eq!(rig.output(), [0, 255, 0, 255]);

    rig.click("Keep level");
    rig.settle();
    assert!(rig.text().contains("float level = 1.;") && !rig.shows("Keep"));
    rig.press(Modifiers::COMMAND, Key::Z);
    assert!(rig.text().contains("float level = .2;"), "undo needs no click in the text");
    rig.press(Modifiers::COMMAND, Key::Y);
    assert!(rig.text().contains("float level = 1.;"));
    for _ in 0..2 {
        rig.press(Modifiers::NONE, Key::ArrowLeft);
        rig.ui.run_steps(12);
    }
    rig.press(Modifiers::COMMAND, Key::Z);
    rig.settle();
    assert!(rig.text().contains("float level = .2;"), "moves of the caret are not steps");
    rig.click("Revert level");
    assert_eq!(rig.output(), [0, 51, 0, 255]);
}

#[test]
fn options_switch_variants_and_derived_uniforms_follow() {
    let mut rig = Rig::new(
        "option bool lit = false; option Ink { red, blue } ink = red;
        uniform bool full; uniform float level := full ? 1. : .2;
        { ink == Ink::red ? vec4(level, 0., 0., 1.) : vec4(0., 0., level, 1.); }
        if (lit) { frag + vec4(0., 1., 0., 0.); }",
    );
    assert_eq!(rig.output(), [51, 0, 0, 255]);
    for (role, label) in
        [(Role::CheckBox, "lit"), (Role::CheckBox, "full"), (Role::ComboBox, "ink")]
    {
        rig.ui.get_by_role_and_label(role, label).click();
        rig.ui.run_steps(3);
    }
    rig.click("blue");
    assert_eq!(rig.output(), [0, 255, 255, 255]);
    rig.click("Keep all");
    rig.settle();
    assert!(rig.text().starts_with("option bool lit = true; option Ink { red, blue } ink = blue;\n        uniform bool full = true;"));
    assert_eq!(rig.output(), [0, 255, 255, 255]);
}

#[test]
fn every_type_is_written_back_exactly() {
    let mut rig = Rig::new(
        "#![space(linear)] #![allow(unused_uniform)]
        struct Lamp { #[color] vec3 tint; int[2] steps; }
        uniform float a; uniform uint b = 1u; uniform ivec2 c; uniform bvec2 d; uniform mat2x3 e;
        uniform vec2[2] f; uniform Lamp[2] g; #[color] uniform vec4 h = 'red'4; #[color] uniform vec3 i;
        { frag; }",
    );
    rig.ui.check_accessibility();
    let (plan, values, _) = rig.studio().stage.controls().unwrap();
    let mut wanted = Vec::new();
    for parameter in &plan.parameters {
        let numbers = [3e9, -0.1, 1e-7, -2.0, 0.0, 7.25]
            .into_iter()
            .cycle()
            .take(parameter.default.len())
            .collect();
        let is_picked = parameter.name == "h";
        values.set(
            parameter,
            &if is_picked {
                crate::text::defaults::color_components(&[1, 128, 255, 64], plan.space)
            } else {
                numbers
            },
        );
        wanted.push(values.get(parameter));
    }
    rig.ui.run_steps(2);
    rig.click("Keep all");
    rig.settle();
    let (plan, ..) = rig.studio().stage.controls().unwrap();
    assert_eq!(
        plan.parameters.iter().map(|parameter| parameter.default.to_vec()).collect::<Vec<_>>(),
        wanted
    );
    assert!(rig.text().contains("vec4 h = \"#0180ff40\";"), "{}", rig.text());
}

#[test]
fn a_value_from_another_file_is_not_written() {
    let mut rig = Rig::new("{ frag; }");
    std::fs::write(rig.path("look.tinsl"), "uniform bool on; pub fn ink() { return vec4(on); }")
        .unwrap();
    let text = "import \"look.tinsl\" as look; { look::ink(); }";
    rig.retype(text);
    rig.ui.get_by_role_and_label(Role::CheckBox, "look_on").click();
    rig.ui.run_steps(3);
    rig.click("Keep look_on");
    assert!(rig.shows("is declared in another file"));
    assert_eq!((rig.text(), rig.output()), (text, [255; 4]));
}
