//! What the library costs.

use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_compiler::{Options, library};
use tinsl_testkit::library::program;

use super::{LINEAR, SEMANTIC, examples};
use crate::harness::compile;

fn shaders(source: &str) -> Vec<String> {
    compile(source, true).plan.shaders.iter().map(ToString::to_string).collect()
}

/// How many draws the plan has.
fn draws(source: &str) -> usize {
    compile(source, true).plan.passes.len()
}

#[test]
fn every_effect_makes_valid_shaders() {
    for example in examples() {
        let count = shaders(&program(&example)).len();
        assert!(count == 1 || example.contains('@'), "{example} has {count} shaders");
    }
}

#[test]
fn five_colour_effects_are_one_draw() {
    let blocks = program(
        "{ color::exposure(stops: .5); } { color::white_balance(temperature: 5000.); }
        { color::contrast(factor: 1.2); } { color::hue(angle: .3); } { color::sepia(amount: .2); }",
    );
    for header in ["", LINEAR, SEMANTIC] {
        assert_eq!(draws(&format!("{header}{blocks}")), 1, "{header}");
    }
}

#[test]
fn what_is_not_used_is_left_out() {
    let imports: String = library::names().map(|name| format!("import std::{name};\n")).collect();
    let all = format!("{imports}{{ color::sepia(); }}");
    let alone =
        format!("import std::color;{}{{ color::sepia(); }}", "\n".repeat(imports.lines().count()));
    assert_eq!(shaders(&all), shaders(&alone));
    assert!(shaders(&all)[0].contains("sepia") && !shaders(&all)[0].contains("oklab"));
    assert!(compile(&all, true).plan.parameters.is_empty());
}

#[test]
fn a_large_blur_has_no_more_full_size_passes_than_a_small_one() {
    let blur = |radius: &str| draws(&program(&format!("{{ @blur::gaussian({radius}); }}")));
    // One to premultiply and two to blur, and then one down and one up for each halving.
    assert_eq!(["4.", "8.", "60."].map(blur), [3, 5, 11]);
}

#[test]
fn the_librarys_own_helpers_cannot_be_imported() {
    let root = Source::inline("test.tinsl", "import std::base; { frag; }", ".");
    let done = tinsl_compiler::analyze(root, &mut MemoryFiles::default(), &Options::default());
    assert_eq!(done.diagnostics[0].message, "the library has no module `std::base`");
}
