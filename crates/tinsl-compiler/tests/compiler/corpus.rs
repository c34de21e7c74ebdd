//! Programs to try the whole compiler on.

use std::fs;
use std::path::{Path, PathBuf};

use tinsl_compiler::source::{FileSystem, Source};
use tinsl_compiler::{Compilation, Options};

/// Every `.tinsl` file in a folder of the repository, at any depth, in a fixed order.
pub fn files(folder: &str) -> Vec<Source> {
    let mut paths = Vec::new();
    find(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder), &mut paths);
    assert!(!paths.is_empty(), "no programs in {folder}");
    paths.sort();
    paths.iter().map(|path| Source::file(path, &fs::read(path).unwrap())).collect()
}

fn find(folder: &Path, paths: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (path, name) = (entry.path(), entry.file_name());
        if entry.file_type().unwrap().is_dir() {
            if name != "target" && !name.to_string_lossy().starts_with('.') {
                find(&path, paths);
            }
        } else if path.extension().is_some_and(|extension| extension == "tinsl") {
            paths.push(path);
        }
    }
}

pub fn inline(name: impl Into<String>, text: impl Into<String>) -> Source {
    Source::inline(name, text, "")
}

pub fn compile(source: &Source, optimize: bool) -> Compilation {
    let options = Options { optimize, ..Options::default() };
    tinsl_compiler::compile(source.clone(), &mut FileSystem, &options)
}

/// The shaders of a valid effect.
pub fn shaders(source: &Source, optimize: bool) -> Vec<String> {
    let compilation = compile(source, optimize);
    if let Some(error) = compilation.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        panic!("{}\n{}", error.render(&compilation.sources, false), kept(source));
    }
    compilation.planned.unwrap().plan.shaders.iter().map(|text| text.to_string()).collect()
}

/// Saves a program that failed a test, and says where.
pub fn kept(source: &Source) -> String {
    let name = source.name.replace(|character: char| !character.is_alphanumeric(), "_");
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension("tinsl");
    fs::write(&path, source.text()).unwrap();
    format!("the program is in {}", path.display())
}
