//! Writes a pass as a WGSL module that follows [`tinsl_plan::abi`].
//!
//! WGSL has no side effects in expressions, so each expression becomes some statements and then a
//! pure `Text`. Three rules keep the result valid everywhere:
//!
//! - No operation has only constant operands, and no `let` holds a constant. WGSL would evaluate
//!   them, and reject the overflows and divisions by zero that GLSL lets pass.
//! - A deep expression is cut into `let`s, and a deep statement moves to a function of its own.
//! - What WGSL or a driver leaves undefined is spelled out, in `helpers`.

mod body;
mod builtin;
mod construct;
mod entry;
mod expr;
mod function;
mod helpers;
mod names;
mod operator;
mod outline;
mod place;
mod stmt;
mod text;
mod textures;
mod types;
mod uniforms;
mod validate;

use std::collections::{BTreeMap, HashMap, HashSet};

use tinsl_plan::Read;
pub use validate::{Validator, validate, validate_whole};

use crate::graph::{Effect, Pass};
use crate::ir::{FunctionId, GlobalId, Type, UniformId, Value};
use crate::layout::Layout;

/// The module of one pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shader {
    /// The text. Passes that differ only in which textures they use have the same.
    pub source: String,
    /// The textures to bind, in order. Each slot is the index of a texture.
    ///
    /// A texture whose `Size` is taken counts as read.
    pub reads: Vec<Read>,
}

/// Writes `pass`, with the entry points that its `target` and `presents` call for.
pub fn shader(effect: &Effect, layout: &Layout, pass: &Pass) -> Shader {
    shader_storing(effect, layout, pass, None)
}

/// Like [`shader`], but the target takes what the function leaves in `stored`, if that is given.
pub fn shader_storing(
    effect: &Effect,
    layout: &Layout,
    pass: &Pass,
    stored: Option<GlobalId>,
) -> Shader {
    let mut writer = Writer { effect, layout, module: Module::default(), body: Default::default() };
    writer.write_function(pass.function, Some(entry::PASS_FUNCTION));
    let source = writer.assemble(pass, stored);
    Shader { source, reads: writer.module.reads }
}

struct Writer<'a> {
    effect: &'a Effect,
    layout: &'a Layout,
    module: Module,
    /// The function being written.
    body: body::Body,
}

/// What has been declared at module scope. Everything is added on first use.
#[derive(Default)]
struct Module {
    names: names::Namer,
    struct_text: String,
    variable_text: String,
    function_text: String,
    /// Statements that fill private variables before the pass runs.
    setup: Vec<String>,
    functions: HashMap<FunctionId, function::Written>,
    structs: HashMap<u32, types::StructNames>,
    globals: HashMap<GlobalId, String>,
    tables: HashMap<(Type, Value), String>,
    helpers: HashSet<String>,
    uniforms: BTreeMap<UniformId, String>,
    uniform_names: names::Namer,
    reads: Vec<Read>,
    needs: entry::Needs,
}
