//! The Rust back end: derived uniforms and exported functions, as source text.
//!
//! Every operation is a call into `tinsl-math`, so the text has GLSL's meaning, cannot panic, and
//! gives rustc's arithmetic lints nothing to look at. Vectors are arrays, matrices are arrays of
//! columns, and structs are tuple structs.

mod expr;
mod operation;
mod stmt;
mod value;

use std::collections::{BTreeMap, HashMap, HashSet};

use self::value::Packing;
use crate::eval::reach::{Dependencies, Writers, reachable, word_range};
use crate::graph::Effect;
use crate::ir::{FunctionId, GlobalId, Role, Type, UniformId, Value};
use crate::layout::Layout;

/// Rust for the parts of an effect that run on the CPU.
#[derive(Clone, Debug, Default)]
pub struct Generated {
    /// The contents of a module that allows every lint. It is empty if nothing runs on the CPU.
    ///
    /// For the export with index `i` it has
    /// `pub fn export_i(block: &[u32], time: f32, arguments: &[u32], result: &mut [u32])`, which
    /// does what [`call_export`](crate::eval::call_export) does.
    pub items: String,
    /// Whether `items` has `pub fn deriver()`, whose result is like that of [`deriver`](crate::eval::deriver).
    pub has_derive: bool,
}

/// Writes the Rust for `effect`. `math` is a path to the `tinsl-math` crate.
pub fn generate(effect: &Effect, math: &str) -> Generated {
    let interface = &effect.interface;
    let derived = interface.uniforms.iter().filter_map(|(id, uniform)| match uniform.role {
        Role::Derived(function) => Some((id, function?)),
        _ => None,
    });
    let derived: Vec<(UniformId, FunctionId)> = derived.collect();
    if derived.is_empty() && interface.exports.is_empty() {
        return Generated::default();
    }
    let exported = interface.exports.iter().filter_map(|export| export.function);
    let roots = derived.iter().map(|&(_, function)| function).chain(exported);
    let functions = reachable(&effect.code, roots);
    let mut writer = Writer {
        effect,
        layout: Layout::new(interface),
        writers: Writers::among(&effect.code, &functions),
        items: format!("use ::core::prelude::v1::*;\nuse {math} as m;\n"),
        declared: HashSet::new(),
        tables: HashMap::new(),
        globals: BTreeMap::new(),
        serial: 0,
        frame: stmt::Frame::new(FunctionId::new(0)),
    };
    for id in functions {
        writer.function(id);
    }
    if !derived.is_empty() {
        writer.deriver(&derived);
    }
    for index in 0..interface.exports.len() {
        writer.export(index);
    }
    writer.context();
    Generated { items: writer.items, has_derive: !derived.is_empty() }
}

struct Writer<'a> {
    effect: &'a Effect,
    layout: Layout,
    writers: Writers,
    items: String,
    /// The structs and their helpers that are in `items`.
    declared: HashSet<String>,
    /// The `static` that holds each constant array.
    tables: HashMap<(Type, Value), String>,
    globals: BTreeMap<GlobalId, String>,
    serial: u32,
    frame: stmt::Frame,
}

impl Writer<'_> {
    /// A name for a temporary or a label.
    fn fresh(&mut self, prefix: &str) -> String {
        self.serial += 1;
        format!("{prefix}{}", self.serial)
    }

    fn function_name(&self, id: FunctionId) -> String {
        identifier('f', id.index(), &self.effect.code.functions[id].name)
    }

    fn deriver(&mut self, derived: &[(UniformId, FunctionId)]) {
        let mut steps = String::new();
        for &(id, function) in derived {
            let reads = Dependencies::of(&self.effect.code, &self.layout, function);
            let time = if reads.time { "Some(time)" } else { "None" };
            let output = if reads.output { "Some(output)" } else { "None" };
            let (own, ty) = (word_range(&self.layout, id), &self.effect.interface.uniforms[id].ty);
            let store = self.store(ty, "block", &own.start.to_string(), "value", Packing::Block);
            steps += &format!(
                "if !memo.reuse(block, {own:?}, &{:?}, {time}, {output}) {{\n\
                 let value = {}(&mut context(block, time, output));\n{store}\n}}\n",
                reads.words,
                self.function_name(function),
            );
        }
        self.items += &format!(
            "pub fn deriver() -> impl FnMut(&mut [u32], f32, [u32; 2]) + Send + Sync + 'static {{\n\
             let mut memo = m::Memo::new({});\n\
             move |block: &mut [u32], time: f32, output: [u32; 2]| {{\n\
             {steps}memo.remember(block, time, output);\n}}\n}}\n",
            self.layout.total_words(),
        );
    }

    fn export(&mut self, index: usize) {
        let export = &self.effect.interface.exports[index];
        let mut body = String::new();
        if let Some(function) = export.function {
            let (mut arguments, mut start) = (String::new(), 0);
            for (_, ty) in &export.params {
                arguments += &self.load(ty, "arguments", &start.to_string(), Packing::Tight);
                arguments += ", ";
                start += ty.components();
            }
            let store = self.store(&export.result, "result", "0", "value", Packing::Tight);
            let name = self.function_name(function);
            body = format!(
                "let value = {name}({arguments}&mut context(block, time, [1, 1]));\n{store}"
            );
        }
        self.items += &format!(
            "pub fn export_{index}(block: &[u32], time: f32, arguments: &[u32], result: &mut [u32]) \
             {{\n{body}\n}}\n"
        );
    }

    /// Declares what every function is given, as `cx`.
    fn context(&mut self) {
        let (mut fields, mut zeros) = (String::new(), String::new());
        for (id, name) in std::mem::take(&mut self.globals) {
            let ty = &self.effect.code.globals[id].ty;
            fields += &format!(", {name}: {}", self.type_name(ty));
            zeros += &format!(", {name}: {}", self.zero(ty));
        }
        self.items += &format!(
            "struct Context<'a> {{ block: &'a [u32], time: f32, output: [u32; 2]{fields} }}\n\
             fn context(block: &[u32], time: f32, output: [u32; 2]) -> Context<'_> {{\n\
             Context {{ block, time, output{zeros} }}\n}}\n"
        );
    }
}

/// A name that no keyword or other name can equal, and in which the user's can still be seen.
fn identifier(kind: char, index: usize, name: &str) -> String {
    let letters = name.chars().filter(char::is_ascii_alphanumeric).take(32);
    format!("{kind}{index}_{}", letters.collect::<String>().to_lowercase())
}
