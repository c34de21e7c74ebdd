//! One pass's WGSL into another language, with its bindings fixed.

use std::error::Error;

use naga::back::{glsl, hlsl, msl, pipeline_constants, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ResourceBinding, ShaderStage};
use tinsl_plan::abi;

use super::Language;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The file for the vertex shader and the fragment shader `entry` of `wgsl`.
pub(super) fn translate(
    wgsl: &str,
    entry: &str,
    heading: &[String],
    language: Language,
) -> Result<Vec<u8>> {
    let entries = format!("The entry points are `{}` and `{entry}`.", abi::VERTEX_ENTRY);
    let commented = |code: &str| format!("{}{}\n{code}", comment(heading), comment(&[entries]));
    let text = match language {
        Language::Wgsl => commented(wgsl),
        Language::Glsl => to_glsl(&Shader::new(wgsl, entry)?, entry, heading)?,
        Language::Hlsl => commented(&to_hlsl(&Shader::new(wgsl, entry)?)?),
        Language::Msl => commented(&to_msl(&Shader::new(wgsl, entry)?)?),
        Language::Spirv => return to_spirv(&Shader::new(wgsl, entry)?),
    };
    Ok(text.into_bytes())
}

/// A module with one fragment entry point, and every `override` at its default.
struct Shader {
    module: Module,
    info: ModuleInfo,
}

impl Shader {
    fn new(wgsl: &str, entry: &str) -> Result<Self> {
        let mut module = naga::front::wgsl::parse_str(wgsl)?;
        module.entry_points.retain(|point| point.name == entry || point.name == abi::VERTEX_ENTRY);
        let mut validator = Validator::new(ValidationFlags::all(), Capabilities::all());
        validator.validate(&module)?;
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        let info = validator.validate(&module)?;
        let defaults = naga::back::PipelineConstants::default();
        let (module, info) =
            pipeline_constants::process_overrides(&module, &info, None, &defaults)?;
        Ok(Self { module: module.into_owned(), info: info.into_owned() })
    }

    fn resources(&self) -> impl Iterator<Item = (ResourceBinding, Resource)> {
        let bindings = self.module.global_variables.iter().filter_map(|(_, global)| global.binding);
        bindings.map(|binding| (binding, Resource::at(binding)))
    }
}

/// Languages with no bind groups number each kind of resource from 0.
#[derive(Clone, Copy)]
enum Resource {
    Buffer(u8),
    Texture(u8),
    Sampler(u8),
}

impl Resource {
    fn at(ResourceBinding { group, binding }: ResourceBinding) -> Self {
        match (group, binding % 2) {
            (0, _) => Self::Buffer(binding as u8),
            (_, 0) => Self::Texture(binding as u8 / 2),
            _ => Self::Sampler(binding as u8 / 2),
        }
    }
}

/// A file holds one `main`, so the preprocessor picks the stage.
fn to_glsl(shader: &Shader, entry: &str, heading: &[String]) -> Result<String> {
    const VERSION: &str = "#version 300 es\n";
    let options = glsl::Options { version: glsl::Version::new_gles(300), ..Default::default() };
    let write = |shader_stage, entry: &str| -> Result<_> {
        let stage =
            glsl::PipelineOptions { shader_stage, entry_point: entry.into(), multiview: None };
        let mut code = String::new();
        let policies = naga::proc::BoundsCheckPolicies::default();
        let names =
            glsl::Writer::new(&mut code, &shader.module, &shader.info, &options, &stage, policies)?
                .write()?;
        Ok((code.replacen(VERSION, "", 1).trim().to_owned(), names))
    };
    let (vertex, vertex_names) = write(ShaderStage::Vertex, abi::VERTEX_ENTRY)?;
    let (fragment, names) = write(ShaderStage::Fragment, entry)?;

    // This version has no `binding` qualifier: a host binds by name.
    let textures = names.texture_mapping.iter().map(|(name, mapping)| (&mapping.texture, name));
    let mut bindings: Vec<String> =
        (names.uniforms.iter().chain(&vertex_names.uniforms).chain(textures))
            .filter_map(|(global, name)| {
                Some(match Resource::at(shader.module.global_variables[*global].binding?) {
                    Resource::Buffer(index) => format!("Buffer {index} is the block `{name}`."),
                    Resource::Texture(index) | Resource::Sampler(index) => {
                        format!("Read {index} is the uniform `{name}`.")
                    }
                })
            })
            .collect();
    bindings.sort();
    bindings.push("Define TINSL_VERTEX after the first line for the vertex shader.".to_owned());
    let (heading, bindings) = (comment(heading), comment(&bindings));
    Ok(format!(
        "{VERSION}{heading}{bindings}\n#ifdef TINSL_VERTEX\n\n{vertex}\n\n#else\n\n{fragment}\n\n#endif\n"
    ))
}

fn to_hlsl(shader: &Shader) -> Result<String> {
    let register =
        |register: u8| hlsl::BindTarget { register: register.into(), ..Default::default() };
    let mut options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_0,
        fake_missing_bindings: false,
        ..Default::default()
    };
    for (binding, Resource::Buffer(index) | Resource::Texture(index) | Resource::Sampler(index)) in
        shader.resources()
    {
        options.binding_map.insert(binding, register(index));
    }
    options
        .sampler_buffer_binding_map
        .insert(hlsl::SamplerIndexBufferKey { group: 1 }, register(0));
    let mut code = String::new();
    hlsl::Writer::new(&mut code, &options, &hlsl::PipelineOptions::default())
        .write(&shader.module, &shader.info, None)?
        .entry_point_names
        .into_iter()
        .try_for_each(|name| name.map(drop))?;
    Ok(code.lines().filter_map(without_sampler_heap).map(|line| line + "\n").collect())
}

/// naga reaches samplers through a heap and a buffer of indices, which only wgpu would know to fill.
fn without_sampler_heap(line: &str) -> Option<String> {
    const HEAP: [&str; 3] = [
        "SamplerState nagaSamplerHeap[",
        "SamplerComparisonState nagaComparisonSamplerHeap[",
        "StructuredBuffer<uint> nagaGroup1SamplerIndexArray ",
    ];
    if HEAP.iter().any(|declaration| line.starts_with(declaration)) {
        return None;
    }
    let lookup = line.strip_prefix("static const SamplerState ").and_then(|rest| {
        rest.strip_suffix("]];")?.split_once(" = nagaSamplerHeap[nagaGroup1SamplerIndexArray[")
    });
    Some(match lookup {
        Some((name, index)) => format!("SamplerState {name} : register(s{index});"),
        None => line.to_owned(),
    })
}

fn to_msl(shader: &Shader) -> Result<String> {
    let target = |resource| match resource {
        Resource::Buffer(index) => msl::BindTarget { buffer: Some(index), ..Default::default() },
        Resource::Texture(index) => msl::BindTarget { texture: Some(index), ..Default::default() },
        Resource::Sampler(index) => {
            let sampler = Some(msl::BindSamplerTarget::Resource(index));
            msl::BindTarget { sampler, ..Default::default() }
        }
    };
    let resources = msl::EntryPointResources {
        resources: shader.resources().map(|(binding, kind)| (binding, target(kind))).collect(),
        ..Default::default()
    };
    let entries = shader.module.entry_points.iter();
    let options = msl::Options {
        lang_version: (2, 0),
        per_entry_point_map: entries.map(|entry| (entry.name.clone(), resources.clone())).collect(),
        fake_missing_bindings: false,
        ..Default::default()
    };
    let stage = msl::PipelineOptions::default();
    let (code, written) = msl::write_string(&shader.module, &shader.info, &options, &stage)?;
    written.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;
    Ok(code)
}

fn to_spirv(shader: &Shader) -> Result<Vec<u8>> {
    let mut options = spv::Options::default();
    // Keeps names, which hosts use for reflection.
    options.flags |= spv::WriterFlags::DEBUG;
    let words = spv::write_vec(&shader.module, &shader.info, &options, None)?;
    Ok(words.into_iter().flat_map(u32::to_le_bytes).collect())
}

/// A file's name may hold anything, and must neither end the comment nor continue it.
fn comment(lines: &[String]) -> String {
    let plain =
        |letter: char| if letter == ' ' || letter.is_ascii_graphic() { letter } else { '?' };
    lines
        .iter()
        .map(|line| format!("// {}\n", line.chars().map(plain).collect::<String>()))
        .collect()
}
