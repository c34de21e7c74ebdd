//! The render cases of the conformance suite, through the macro.
//!
//! `cases.rs` declares each case from its file and inline. It is written by the test that checks
//! it: run that with `TINSL_UPDATE=1`.

#[rustfmt::skip]
mod cases;

use std::fmt::Write;
use std::fs;
use std::path::Path;

use tinsl::headless::Gpu;
use tinsl::{Effect, Runner};

use crate::conformance::{FOLDER, fault, render_cases};

on_each_backend!(effects_in_files_match_the_references, inline_effects_match_the_references);

type Create = fn(&Gpu) -> Runner;

/// The name of a case, and its effect from the file and inline.
type Case = (&'static str, Create, Option<Create>);

fn runner<E: Effect>(gpu: &Gpu) -> Runner {
    super::create::<E>(gpu).into_runner()
}

fn effects_in_files_match_the_references(gpu: &Gpu) {
    run_all(gpu, |(_, from_file, _)| Some(*from_file));
}

fn inline_effects_match_the_references(gpu: &Gpu) {
    run_all(gpu, |(_, _, inline)| *inline);
}

fn run_all(gpu: &Gpu, choose: fn(&Case) -> Option<Create>) {
    let faults = cases::ALL.iter().filter_map(|case| {
        let path = Path::new(FOLDER).join("render").join(case.0).with_extension("tinsl");
        fault(gpu, &path, &mut choose(case)?(gpu))
    });
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_inline_copies_are_those_of_the_files() {
    let (mut modules, mut table) = (String::new(), String::new());
    for path in render_cases() {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let source = fs::read_to_string(&path).unwrap().replace('\r', "");
        let effect = "#[allow(deprecated)] pub effect";
        writeln!(modules, "\nmod {name} {{ tinsl::tinsl! {{").unwrap();
        writeln!(modules, "{effect} File = \"tests/conformance/render/{name}.tinsl\";").unwrap();
        let inline = if source.contains("// macro: file only") {
            "None".to_owned()
        } else {
            writeln!(modules, "{effect} Inline {{\n{source}}}").unwrap();
            format!("Some(runner::<{name}::Inline>)")
        };
        modules += "} }\n";
        writeln!(table, "    (\"{name}\", runner::<{name}::File>, {inline}),").unwrap();
    }
    let expected = format!(
        "//! Generated from the conformance cases: see `mod.rs`.\n\n\
         use super::{{Case, runner}};\n\npub const ALL: &[Case] = &[\n{table}];\n{modules}"
    );
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/gpu/macros/conformance/cases.rs");
    if std::env::var_os("TINSL_UPDATE").is_some() {
        fs::write(path, &expected).unwrap();
    }
    let actual = fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(actual == expected, "cases.rs is out of date: run this test with TINSL_UPDATE=1");
}
