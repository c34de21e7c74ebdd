//! The inherent items of an effect's type.

use tinsl_compiler::ir::{Export, Type};

use super::docs;
use super::model::{Model, Setting};
use super::names::{Scope, snake_case};
use crate::code::Code;

/// Writes the `impl`, in a block where `__tinsl` names the crate.
pub fn implement(code: &mut Code, model: &Model) {
    code.text(format!("impl {}", model.name)).braces(|code| {
        common(code, model);
        render(code, model);
        for (index, parameter) in model.parameters.iter().enumerate() {
            let doc = docs::uniform(parameter.uniform);
            accessors(code, model, parameter, &doc, "parameter", index);
        }
        for (index, option) in model.options.iter().enumerate() {
            accessors(code, model, option, &option_doc(option), "option", index);
        }
        for (index, (name, export)) in model.exports.iter().enumerate() {
            function(code, model, name, export, index);
        }
    });
}

/// What the `Effect` trait has too, so that it need not be imported.
fn common(code: &mut Code, model: &Model) {
    let uniforms = &model.uniforms_name;
    let target = "device: &__tinsl::wgpu::Device, queue: &__tinsl::wgpu::Queue,
        output_format: __tinsl::wgpu::TextureFormat";
    code.text(format!(
        r#"
#[doc = "The passes, textures and shaders, as planned at build time."]
pub const PLAN: &'static __tinsl::Plan = &__tinsl_table::PLAN;
#[doc = "The name, type, default, range and doc comment of each uniform."]
pub const PARAMETERS: &'static [__tinsl::Parameter] = &__tinsl_table::PARAMETERS;

#[doc = "Builds the effect, for output views of this format.\n\n# Errors\n\nIf the device cannot render to the format, or cannot run the effect."]
pub fn new({target}) -> ::core::result::Result<Self, __tinsl::Error> {{
    __tinsl::Effect::new(device, queue, output_format)
}}
#[doc = "Like [`new`](Self::new), for the rarer needs.\n\n# Errors\n\nAs for `new`, or if an option does not fit the effect."]
pub fn with_options({target}, options: impl ::core::borrow::Borrow<__tinsl::Options>)
    -> ::core::result::Result<Self, __tinsl::Error> {{
    __tinsl::Effect::with_options(device, queue, output_format, options)
}}
#[doc = "Clears every texture, and lets each `once` block run again."]
pub fn reset(&mut self) {{ __tinsl::Effect::reset(self); }}
#[doc = "Sets `time`, which the effect sees in milliseconds."]
pub fn set_time(&mut self, time: ::core::time::Duration) {{ __tinsl::Effect::set_time(self, time); }}
#[doc = "The value of every uniform."]
#[must_use]
pub fn uniforms(&self) -> {uniforms} {{ __tinsl::Effect::uniforms(self) }}
#[doc = "Sets every uniform."]
pub fn set_uniforms(&mut self, uniforms: {uniforms}) {{ __tinsl::Effect::set_uniforms(self, uniforms); }}
#[doc = "What runs the effect. It shows intermediate textures and statistics."]
#[must_use]
pub fn runner(&self) -> &__tinsl::Runner {{ __tinsl::Effect::runner(self) }}
#[doc = "What runs the effect. It takes an output rectangle, sets uniforms by name and builds pipelines ahead."]
pub fn runner_mut(&mut self) -> &mut __tinsl::Runner {{ __tinsl::Effect::runner_mut(self) }}
__tinsl::__if_live! {{
    #[doc = "Picks up saved edits to the effect's source. Call it once a frame: it never waits."]
    #[must_use = "this says what is wrong with a broken edit"]
    pub fn reload(&mut self) -> ::core::option::Option<__tinsl::Reload> {{ __tinsl::Effect::reload(self) }}
}}"#
    ));
}

fn render(code: &mut Code, model: &Model) {
    let reads_nothing = model.inputs.iter().all(|(_, input)| !input.is_read);
    let (ty, doc) = if model.is_broken {
        (model.unknown_name.clone(), "")
    } else if reads_nothing {
        (
            "impl __tinsl::Inputs<Self>".to_owned(),
            " The effect reads no image, so `input` may be `()`.",
        )
    } else if model.inputs.len() > 1 {
        (format!("{}<'_>", model.inputs_name), "")
    } else {
        ("&__tinsl::wgpu::TextureView".to_owned(), "")
    };
    code.doc(format!(
        "Records one frame into `encoder`, at the size of `output`. It never submits or waits.{doc}\
         \n\n# Errors\n\nIf an input or the output cannot be used. The message says why."
    ));
    code.text("pub fn").name("render", model.effect.name.span()).text(format!(
        "(&mut self, encoder: &mut __tinsl::wgpu::CommandEncoder, input: {ty},
            output: &__tinsl::wgpu::TextureView) -> ::core::result::Result<(), __tinsl::Error> {{
            __tinsl::Effect::render(self, encoder, input, output)
        }}"
    ));
}

fn option_doc(option: &Setting) -> String {
    let uniform = option.uniform;
    let index = uniform.default.words().first().map_or(0, |&word| word as usize);
    let default = match &option.ty {
        Type::Enum(definition) => definition.values.get(index).cloned().unwrap_or_default(),
        _ => (index != 0).to_string(),
    };
    let declaration = format!("option {} {}", option.ty, uniform.name);
    format!(
        "{} The default is `{default}`.",
        docs::declared(&declaration, &uniform.annotations.doc)
    )
}

fn accessors(
    code: &mut Code,
    model: &Model,
    setting: &Setting,
    doc: &str,
    kind: &str,
    index: usize,
) {
    let Setting { uniform, ty, getter, setter, .. } = setting;
    let origin = model.build.origin(uniform.span);
    let rust = model.rust_type(ty);
    let (accepted, value) = argument(model, ty, "value");
    code.doc(doc).text("pub fn").name(setter, origin).text(format!(
        "(&mut self, value: {accepted}) {{ self.instance.set_{kind}({index}, &{value}); }}"
    ));
    code.doc(format!("The value of `{}`.", uniform.name));
    code.text("#[must_use] pub fn").name(getter, origin);
    code.text(format!("(&self) -> {rust} {{ self.instance.{kind}({index}) }}"));
}

/// The type of a parameter, and the expression that makes it a value of the Rust form of `ty`.
fn argument(model: &Model, ty: &Type, name: &str) -> (String, String) {
    let rust = model.rust_type(ty);
    match ty {
        Type::Vector(..) | Type::Matrix(..) => (
            format!("impl ::core::convert::Into<{rust}>"),
            format!("::core::convert::Into::<{rust}>::into({name})"),
        ),
        _ => (rust, name.to_owned()),
    }
}

fn function(code: &mut Code, model: &Model, name: &str, export: &Export, index: usize) {
    let names: Vec<&str> = export.params.iter().map(|(name, _)| name.as_str()).collect();
    let names = Scope::default().claim_all("", &names, snake_case);
    let (mut parameters, mut arguments) = (String::new(), String::new());
    for (name, (_, ty)) in names.iter().zip(&export.params) {
        let (accepted, value) = argument(model, ty, name);
        parameters += &format!("{name}: {accepted},");
        arguments += &format!("&{value},");
    }
    let argument_words: usize = export.params.iter().map(|(_, ty)| ty.components()).sum();
    let sizes = format!("_, {argument_words}, {}", export.result.components());
    let compiled = format!("__tinsl_cpu::export_{index}");
    let (receiver, call) = match export.reads_state {
        true => (
            "&self,",
            format!("self.instance.call::<{sizes}>({:?}, {compiled}, &[{arguments}])", export.name),
        ),
        false => ("", format!("__tinsl::__private::call::<{sizes}>({compiled}, &[{arguments}])")),
    };
    let body = if model.is_broken { "::core::unreachable!()" } else { &call };

    let listed: Vec<_> = export.params.iter().map(|(name, ty)| format!("{ty} {name}")).collect();
    let signature = format!("{} {}({})", export.result, export.name, listed.join(", "));
    code.doc(docs::declared(&signature, &export.doc) + " It runs on the CPU, with GLSL's meaning.");
    code.text("#[must_use] pub fn").name(name, model.build.origin(export.span));
    let result = model.rust_type(&export.result);
    code.text(format!("({receiver} {parameters}) -> {result} {{ {body} }}"));
}
