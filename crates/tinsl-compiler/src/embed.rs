//! What the `tinsl!` macro and hot reloading share, so that both make the same of one source.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use crate::ir::{Interface, Role, Type};
use crate::source::{FileSystem, Loader};
use crate::{Options, graph, rust};

/// What generated Rust calls the `tinsl-math` crate.
pub const MATH: &str = "__tinsl_math";

/// How an effect in a Rust program is compiled.
pub fn options(name: String, optimize: bool, allow: Vec<String>) -> Options {
    Options {
        name,
        optimize,
        keep_textures: !optimize,
        allow,
        inline_directives: false,
        ..Options::default()
    }
}

/// The Rust for an effect's derived uniforms and exported functions.
pub fn cpu_code(effect: &graph::Effect) -> rust::Generated {
    rust::generate(effect, MATH)
}

/// A number that changes when the code does.
pub fn fingerprint(code: &rust::Generated) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(code.items.as_bytes());
    hasher.finish()
}

/// Reads files relative to a crate's manifest, and remembers them.
///
/// Paths stay relative, because they end up in messages and in the labels of GPU objects.
#[derive(Clone, Debug)]
pub struct Project {
    folder: PathBuf,
    files: Vec<(PathBuf, Option<Vec<u8>>)>,
}

impl Project {
    /// A project whose manifest is in `folder`.
    pub fn new(folder: PathBuf) -> Self {
        Self { folder: std::path::absolute(&folder).unwrap_or(folder), files: Vec::new() }
    }

    /// The folder of the manifest.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// `path`, relative to the manifest if it starts there.
    pub fn shorten(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.folder).unwrap_or(path).to_owned()
    }

    /// The full path of every file that was asked for, with its contents if it could be read.
    pub fn files(&self) -> &[(PathBuf, Option<Vec<u8>>)] {
        &self.files
    }

    /// The full path of every file that was read.
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|(_, bytes)| bytes.is_some()).map(|(path, _)| path.as_path())
    }
}

impl Loader for Project {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let path = self.folder.join(path);
        let bytes = FileSystem.read(&path);
        if self.files.iter().all(|(known, _)| *known != path) {
            self.files.push((path, bytes.as_ref().ok().cloned()));
        }
        bytes
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        let real = FileSystem.identify(&self.folder.join(path));
        real.strip_prefix(FileSystem.identify(&self.folder)).map(Path::to_owned).unwrap_or(real)
    }
}

/// One line for each declaration that shapes the generated Rust. If any changes, so would that.
pub fn rust_interface(interface: &Interface) -> Vec<String> {
    let mut lines = Vec::new();
    let mut types: Vec<&Type> = Vec::new();
    for uniform in interface.uniforms.values().filter(|it| it.role == Role::Parameter) {
        lines.push(format!("uniform {} {}", uniform.ty, uniform.name));
        types.push(&uniform.ty);
    }
    for option in &interface.options {
        let name = &interface.uniforms[option.uniform].name;
        lines.push(match &option.ty {
            Some(ty) => format!("option {} {{ {} }} {name}", ty.name, ty.values.join(", ")),
            None => format!("option bool {name}"),
        });
    }
    // Generated code passes the inputs by position.
    let inputs: Vec<_> = interface.inputs.iter().skip(1).map(|it| it.name.as_str()).collect();
    if !inputs.is_empty() {
        lines.push(format!("input {}", inputs.join(", ")));
    }
    for export in &interface.exports {
        let params: Vec<_> = export.params.iter().map(|(_, ty)| ty.to_string()).collect();
        let state = if export.reads_state { ", which reads uniforms" } else { "" };
        lines.push(format!("pub {} {}({}){state}", export.result, export.name, params.join(", ")));
        types.extend(export.params.iter().map(|(_, ty)| ty).chain([&export.result]));
    }
    let mut seen = HashSet::new();
    while let Some(ty) = types.pop() {
        match ty {
            Type::Array(element, _) => types.push(element),
            Type::Struct(definition) if seen.insert(definition.serial) => {
                let fields = definition.fields.iter().map(|it| format!("{} {}; ", it.ty, it.name));
                lines.push(format!(
                    "struct {} {{ {}}}",
                    definition.name,
                    String::from_iter(fields)
                ));
                types.extend(definition.fields.iter().map(|field| &field.ty));
            }
            _ => {}
        }
    }
    lines
}
