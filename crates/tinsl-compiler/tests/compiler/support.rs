//! Programs held in memory, and the values that they compute.

use std::path::Path;

use tinsl_compiler::diagnostic::Diagnostic;
use tinsl_compiler::eval::{Evaluator, Image};
use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_compiler::{Compilation, Options};

/// A root file called `main.tinsl`, and the files that it can import.
#[derive(Clone)]
pub struct Program {
    root: Source,
    files: MemoryFiles,
}

impl Program {
    pub fn new(source: impl AsRef<[u8]>) -> Self {
        Self { root: Source::file("main.tinsl", source.as_ref()), files: MemoryFiles::default() }
    }

    pub fn file(mut self, path: &str, contents: impl AsRef<[u8]>) -> Self {
        self.files.0.insert(path.into(), contents.as_ref().to_vec());
        self
    }

    pub fn analyze(&self) -> Compilation {
        tinsl_compiler::analyze(self.root.clone(), &mut self.files.clone(), &Options::default())
    }

    pub fn compile(&self) -> Compilation {
        tinsl_compiler::compile(self.root.clone(), &mut self.files.clone(), &Options::default())
    }

    /// Compiles all the way to validated shaders, with no errors.
    #[track_caller]
    pub fn built(&self) -> Compilation {
        let compilation = self.compile();
        assert!(!compilation.has_errors(), "{}", report(&compilation));
        compilation
    }

    /// The value of a one-pixel frame, with these uniforms set, for an input of [`INPUT`].
    #[track_caller]
    pub fn pixel_with(&self, uniforms: &[(&str, &[f64])]) -> [f32; 4] {
        let mut evaluator = Evaluator::new(&self.built().effect.unwrap());
        for (name, value) in uniforms {
            assert!(evaluator.set(name, value), "cannot set {name}");
        }
        let input = Image { size: [1, 1], pixels: vec![INPUT], is_linear: false };
        evaluator.render(&[Some(&input)], [1, 1], false).unwrap().pixels[0]
    }

    #[track_caller]
    pub fn pixel(&self) -> [f32; 4] {
        self.pixel_with(&[])
    }

    #[track_caller]
    pub fn uniform_names(&self) -> Vec<String> {
        self.built().planned.unwrap().plan.parameters.iter().map(|it| it.name.to_string()).collect()
    }
}

/// Each is a whole number of 8-bit levels.
pub const INPUT: [f32; 4] = [0.2, 0.4, 0.6, 0.8];

#[track_caller]
pub fn assert_near(actual: [f32; 4], expected: [f32; 4]) {
    let is_near = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.003);
    assert!(is_near, "{actual:?} is not {expected:?}");
}

/// Asserts the value of a one-pixel frame.
#[track_caller]
pub fn assert_pixel(source: &str, expected: [f32; 4]) {
    assert_near(Program::new(source).pixel(), expected);
}

pub fn rendered(diagnostic: &Diagnostic, compilation: &Compilation) -> String {
    diagnostic.render(&compilation.sources, false)
}

/// Every diagnostic, as the command line shows it.
pub fn report(compilation: &Compilation) -> String {
    compilation.diagnostics.iter().map(|it| rendered(it, compilation) + "\n").collect()
}

pub fn read_from_root(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}
