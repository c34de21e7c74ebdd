//! Chromium's WebGPU, which is stricter than naga, takes our shaders.

use std::collections::BTreeMap;

use tinsl_compiler::source::Source;
use tinsl_plan::abi;
use tinsl_testkit::{browser, generate};

use crate::corpus;

/// What Chromium says of each shader: nothing, if the module and all its pipelines are valid.
fn complaints(shaders: impl Iterator<Item = String>) -> Vec<String> {
    let names = [
        abi::VERTEX_ENTRY,
        abi::SLOT_ENTRY,
        abi::OUTPUT_ENTRY,
        abi::BOTH_ENTRY,
        abi::TRANSFER_OVERRIDE,
    ];
    let inputs: Vec<_> = names.map(String::from).into_iter().chain(shaders).collect();
    let complaints = browser::run(include_str!("browser.js"), &inputs);
    assert_eq!(complaints.len(), inputs.len() - names.len());
    complaints
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_accepts_every_shader() {
    let mut sources = corpus::files("tests/conformance/render");
    let is_effect = |source: &Source| corpus::compile(source, false).planned.is_some();
    let is_new = |source: &Source| !source.name.contains("conformance");
    sources.extend(corpus::files(".").into_iter().filter(is_new).filter(is_effect));
    sources.extend(generate::extremes().into_iter().map(|(name, text)| corpus::inline(name, text)));
    for seed in generate::seeds(12) {
        sources.push(corpus::inline(format!("wild {seed}"), generate::wild(seed)));
    }

    let mut shaders = BTreeMap::new();
    for source in &sources {
        for optimize in [false, true] {
            shaders
                .extend(corpus::shaders(source, optimize).into_iter().map(|text| (text, source)));
        }
    }
    // Shows that complaints get through.
    let invalid = "const broken = 1 / 0;".to_owned();
    let mut complaints = complaints(shaders.keys().cloned().chain([invalid]));
    assert_ne!(complaints.pop().unwrap(), "");

    let failures = complaints.iter().zip(shaders.values()).filter(|(text, _)| !text.is_empty());
    let failures: Vec<_> =
        failures.map(|(text, source)| format!("{text}\n{}", corpus::kept(source))).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
