//! Whatever is well typed compiles, and nothing crashes the compiler.

use tinsl_compiler::diagnostic::Code;
use tinsl_compiler::source::Source;
use tinsl_compiler::wgsl;
use tinsl_testkit::generate;

use crate::corpus;

fn assert_valid(source: &Source, optimize: bool) {
    for shader in corpus::shaders(source, optimize) {
        if let Err(error) = wgsl::validate_whole(&shader) {
            panic!("{error}\n{}", corpus::kept(source));
        }
    }
}

#[test]
fn wild_programs_give_valid_wgsl() {
    for seed in generate::seeds(20) {
        let source = corpus::inline(format!("wild {seed}"), generate::wild(seed));
        assert_valid(&source, seed % 2 == 0);
    }
}

#[test]
fn tame_programs_give_valid_wgsl() {
    for seed in generate::seeds(6) {
        let source = corpus::inline(format!("tame {seed}"), generate::tame(seed));
        assert_valid(&source, seed % 2 == 0);
    }
}

/// wgpu parses shaders on its caller's thread, in whatever profile the user builds.
#[test]
fn extreme_programs_validate_on_the_stack_of_a_windows_main_thread() {
    for (name, text) in generate::extremes() {
        let thread = std::thread::Builder::new().name(name.to_owned()).stack_size(1 << 20);
        let check = move || assert_valid(&corpus::inline(name, text), true);
        thread.spawn(check).unwrap().join().unwrap();
    }
}

#[test]
fn damaged_programs_get_plain_diagnostics() {
    let mut originals = corpus::files("tests/conformance");
    originals.extend(corpus::files(".").into_iter().filter(|file| file.text().len() < 4000));
    for seed in generate::seeds(600) {
        let original = match seed % 20 {
            0 => corpus::inline("", generate::wild(seed)),
            _ => originals[seed as usize % originals.len()].clone(),
        };
        let text = generate::mutate(original.text(), seed);
        let source = Source::inline(format!("damaged {seed}"), text, original.directory);
        assert_survives(&source);
    }
}

#[test]
fn every_prefix_of_a_program_gets_plain_diagnostics() {
    let text = include_str!("../../../../tests/conformance/render/beyond_loops.tinsl");
    for (end, _) in text.char_indices() {
        assert_survives(&corpus::inline(format!("prefix {end}"), &text[..end]));
    }
}

pub fn assert_survives(source: &Source) {
    let compilation = corpus::compile(source, true);
    for diagnostic in &compilation.diagnostics {
        let render = || diagnostic.render(&compilation.sources, false);
        let message = std::panic::catch_unwind(std::panic::AssertUnwindSafe(render))
            .unwrap_or_else(|_| panic!("cannot show {diagnostic:?}\n{}", corpus::kept(source)));
        assert_ne!(diagnostic.code, Code::Internal, "{message}\n{}", corpus::kept(source));
    }
    assert_ne!(compilation.has_errors(), compilation.planned.is_some(), "{}", corpus::kept(source));
}
