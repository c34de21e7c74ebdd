//! Any bytes, read as a file, give a plan or plain diagnostics that can be shown.
//!
//! Most inputs end in the parser or the checker. The rest go on through the optimiser and naga.

#![no_main]

use tinsl_compiler::diagnostic::Code;
use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_compiler::{Options, compile};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The input can import itself, as Tinsl or as GLSL, and nothing from the disk.
    let files = ["m.tinsl", "m.glsl"].map(|name| (name.into(), bytes.to_vec()));
    let root = Source::file("main.tinsl", bytes);
    let compilation = compile(root, &mut MemoryFiles(files.into()), &Options::default());
    for diagnostic in compilation.diagnostics.iter().take(3) {
        diagnostic.render(&compilation.sources, false);
    }
    let fault = compilation.diagnostics.iter().find(|diagnostic| diagnostic.code == Code::Internal);
    assert_eq!(fault, None);
    assert_ne!(compilation.has_errors(), compilation.planned.is_some());
});
