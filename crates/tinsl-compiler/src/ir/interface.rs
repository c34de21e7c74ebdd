//! What a program offers its host.

use std::sync::Arc;

use tinsl_plan::{InputKind, Space};

use super::{EnumType, FunctionId, StructType, Type, UniformId, Value};
use crate::arena::Arena;
use crate::source::Span;

/// Uniforms, options, inputs and exported functions.
///
/// A program with errors has one too, in which types may be `Error` and functions are absent.
#[derive(Clone, Debug, Default)]
pub struct Interface {
    /// The working colour space.
    pub space: Space,
    /// Everything in the uniform block. A derived uniform reads only those before it.
    pub uniforms: Arena<Uniform>,
    /// The options.
    pub options: Vec<OptionInfo>,
    /// The images from the host. The first is always `image`.
    pub inputs: Vec<Input>,
    /// The `pub` functions of the root file that can run on the CPU.
    pub exports: Vec<Export>,
    /// The structs that the root file declares.
    pub structs: Vec<Arc<StructType>>,
}

impl Interface {
    /// The same declarations, with no functions behind them.
    pub(crate) fn without_code(&self) -> Self {
        let mut bare = self.clone();
        for (id, _) in
            self.uniforms.iter().filter(|(_, uniform)| matches!(uniform.role, Role::Derived(_)))
        {
            bare.uniforms[id].role = Role::Derived(None);
        }
        bare.exports.iter_mut().for_each(|export| export.function = None);
        bare
    }
}

/// A value in the uniform block.
#[derive(Clone, Debug)]
pub struct Uniform {
    /// Unique within the interface.
    pub name: String,
    /// The type.
    pub ty: Type,
    /// The value until it is set.
    pub default: Value,
    /// Who sets it.
    pub role: Role,
    /// Hints for controls.
    pub annotations: Annotations,
    /// The name's place in the source.
    pub span: Span,
    /// The place of the default in the source or, with no default, an empty span where `= value` would go.
    pub default_span: Span,
}

/// Who sets a uniform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The host.
    Parameter,
    /// The host, as an option: a `bool`, or an `int` that indexes its values.
    Option,
    /// The CPU, by a function with no parameters.
    ///
    /// The function reads uniforms, `time`, `res` (the output's size) and, if it was hoisted, the
    /// `Size` of textures that are not inputs. It reads nothing that varies from pixel to pixel.
    Derived(Option<FunctionId>),
}

/// The attributes and doc comment of a uniform or field.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// `#[range(min, max)]`.
    pub range: Option<(f64, f64)>,
    /// `#[step(by)]`.
    pub step: Option<f64>,
    /// `#[color]`.
    pub color: bool,
    /// The doc comment.
    pub doc: String,
}

/// An `option`.
#[derive(Clone, Debug)]
pub struct OptionInfo {
    /// Holds its name, default, doc comment and current value.
    pub uniform: UniformId,
    /// Its own type, or `None` for a `bool`.
    pub ty: Option<Arc<EnumType>>,
    /// The variant in use is the sum of each option's value times this. It is 0 for a dynamic one.
    pub stride: u32,
    /// Whether it decides which passes there are, and so cannot be dynamic.
    pub shapes_passes: bool,
}

impl OptionInfo {
    /// The number of values that it can take.
    pub fn count(&self) -> u32 {
        self.ty.as_ref().map_or(2, |ty| ty.values.len() as u32)
    }
}

/// An image from the host.
#[derive(Clone, Debug)]
pub struct Input {
    /// Unique among the inputs.
    pub name: String,
    /// What it holds.
    pub kind: InputKind,
    /// Whether any variant, as written, can read it.
    pub is_read: bool,
    /// The doc comment.
    pub doc: String,
    /// The name's place in the source.
    pub span: Span,
}

/// A `pub` function that reads no texture and nothing that varies from pixel to pixel.
#[derive(Clone, Debug)]
pub struct Export {
    /// The name in the source.
    pub name: String,
    /// The parameters' names and types.
    pub params: Vec<(String, Type)>,
    /// The type that it returns.
    pub result: Type,
    /// Whether it reads uniforms, options or `time`, and so needs an effect to be called on.
    pub reads_state: bool,
    /// Its code, which reads options as uniforms.
    pub function: Option<FunctionId>,
    /// The doc comment.
    pub doc: String,
    /// The name's place in the source.
    pub span: Span,
}
