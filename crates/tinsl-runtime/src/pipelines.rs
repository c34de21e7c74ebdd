//! Builds the pipelines of a plan's passes, each distinct one once.

use std::collections::{HashMap, HashSet, hash_map};

use tinsl_plan::{Filter, Format, Pass, Plan, Step, Target, Text, abi};

use crate::Error;
use crate::factory::Factory;
use crate::formats::{Number, Transfer};
use crate::fullscreen::{self, Stages, sample_type};
use crate::llvmpipe::{self, Attached};
use crate::packed;

/// A fragment entry point of [`abi`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry {
    Slot,
    Output,
    Both,
}

impl Entry {
    /// The draws that a target takes. Attachments must match in size, so a rectangle needs `split`.
    pub fn for_target(target: Target, split: bool) -> &'static [Self] {
        match target {
            Target::Slot(_) => &[Self::Slot],
            Target::Output => &[Self::Output],
            Target::Both(_) if split => &[Self::Slot, Self::Output],
            Target::Both(_) => &[Self::Both],
        }
    }
}

/// What passes that present draw to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Destination {
    pub format: wgpu::TextureFormat,
    pub transfer: Transfer,
}

/// How one texture of a pass is bound.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Binding {
    Loaded,
    Sampled(Filter),
    /// Loaded from a texture that holds the bits of floats of this format.
    Packed(Format),
}

/// All that tells apart two pipelines made from one shader.
#[derive(Clone, PartialEq, Eq)]
struct Signature {
    bindings: Vec<Binding>,
    slot: Option<Format>,
    output: Option<Destination>,
}

#[derive(Clone, Default)]
struct Shader {
    /// The text is edited to suit its bindings, and whether its target holds bits.
    modules: HashMap<(Vec<Binding>, bool), wgpu::ShaderModule>,
    pipelines: Vec<(Signature, wgpu::RenderPipeline)>,
}

/// What drawing one pass needs.
#[derive(Clone)]
pub(crate) struct BuiltPass {
    pub label: String,
    /// Whether its slot holds bits, which cannot be written in one draw with the output.
    pub is_packed: bool,
    pub attached: Vec<Attached>,
    /// `None` until it is built, and for a pass that reads no texture.
    pub layout: Option<wgpu::BindGroupLayout>,
    pipelines: [Option<wgpu::RenderPipeline>; 3],
}

impl BuiltPass {
    pub fn pipeline(&self, entry: Entry) -> &wgpu::RenderPipeline {
        self.pipelines[entry as usize].as_ref().expect("a variant is built before it runs")
    }
}

/// The pipelines of one plan.
#[derive(Clone)]
pub(crate) struct Pipelines {
    pub uniform_layout: wgpu::BindGroupLayout,
    pub passes: Vec<BuiltPass>,
    /// How many pipelines have been made, for this plan and those before it.
    pub built: usize,
    layouts: HashMap<Vec<Binding>, wgpu::BindGroupLayout>,
    shaders: HashMap<Text, Shader>,
}

impl Pipelines {
    pub fn new(factory: &mut Factory, plan: &Plan) -> Result<Self, Error> {
        // No minimum size, so that pipelines outlive an edit that changes the uniform block.
        let ty = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        };
        let visibility = wgpu::ShaderStages::VERTEX;
        let draw = wgpu::BindGroupLayoutEntry { visibility, ..fullscreen::entry(0, ty) };
        let entries = &[draw, fullscreen::entry(1, ty)];
        let uniform_layout = factory.create("uniforms", |device, label| {
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries })
        })?;
        let (layouts, shaders) = Default::default();
        let mut pipelines = Self { uniform_layout, passes: Vec::new(), built: 0, layouts, shaders };
        pipelines.replace_plan(factory, plan);
        Ok(pipelines)
    }

    /// Starts on another plan, keeping what was made from the shaders that it too has.
    pub fn replace_plan(&mut self, factory: &Factory, plan: &Plan) {
        let wanted: HashSet<_> = plan.shaders.iter().collect();
        self.shaders.retain(|text, _| wanted.contains(text));
        let unbuilt = |pass: &Pass| BuiltPass {
            label: factory.label(&pass.label),
            is_packed: pass
                .target
                .slot()
                .is_some_and(|slot| factory.storage.packs(&plan.slots[slot as usize])),
            attached: llvmpipe::attached(pass, factory.is_llvmpipe),
            layout: None,
            pipelines: Default::default(),
        };
        self.passes = plan.passes.iter().map(unbuilt).collect();
    }

    /// Builds whatever a variant still lacks.
    pub fn build_variant(
        &mut self,
        factory: &mut Factory,
        plan: &Plan,
        variant: usize,
        destination: Destination,
        split: bool,
    ) -> Result<(), Error> {
        for step in plan.variants.get(variant).into_iter().flat_map(|variant| &variant.steps) {
            let Step::Draw(index) = *step else { continue };
            let (index, pass) = (index as usize, &plan.passes[index as usize]);
            for &entry in Entry::for_target(pass.target, split || self.passes[index].is_packed) {
                if self.passes[index].pipelines[entry as usize].is_none() {
                    let layout = self.layout(factory, plan, pass)?;
                    let pipeline = self.pipeline(factory, plan, pass, entry, destination)?;
                    self.passes[index].layout = layout;
                    self.passes[index].pipelines[entry as usize] = Some(pipeline);
                }
            }
        }
        Ok(())
    }

    fn pipeline(
        &mut self,
        factory: &mut Factory,
        plan: &Plan,
        pass: &Pass,
        entry: Entry,
        destination: Destination,
    ) -> Result<wgpu::RenderPipeline, Error> {
        let slot = pass.target.slot().filter(|_| entry != Entry::Output);
        let slot = slot.map(|slot| &plan.slots[slot as usize]);
        let signature = Signature {
            bindings: bindings(factory, plan, pass),
            slot: slot.map(|slot| slot.format),
            output: (entry != Entry::Slot).then_some(destination),
        };
        let layout = self.layout(factory, plan, pass)?;
        let text = &plan.shaders[pass.shader as usize];
        let shader = self.shaders.entry(text.clone()).or_default();
        if let Some((_, pipeline)) = shader.pipelines.iter().find(|(it, _)| *it == signature) {
            return Ok(pipeline.clone());
        }

        let is_packed = slot.is_some_and(|slot| factory.storage.packs(slot));
        let module = match shader.modules.entry((signature.bindings.clone(), is_packed)) {
            hash_map::Entry::Occupied(known) => known.into_mut(),
            hash_map::Entry::Vacant(missing) => {
                let mut source = source(text, &signature.bindings, is_packed);
                if factory.is_llvmpipe {
                    source = llvmpipe::tune(&source, pass).into();
                }
                missing.insert(factory.create(&pass.label, |device, label| {
                    let source = wgpu::ShaderSource::Wgsl(source);
                    device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source })
                })?)
            }
        };
        let fragment = match entry {
            Entry::Slot => abi::SLOT_ENTRY,
            Entry::Output => abi::OUTPUT_ENTRY,
            Entry::Both => abi::BOTH_ENTRY,
        };
        let stages = Stages { module, vertex: abi::VERTEX_ENTRY, fragment };
        let groups = [Some(&self.uniform_layout), layout.as_ref()];
        let groups = &groups[..1 + usize::from(layout.is_some())];
        let slot_format = signature.slot.map(|format| factory.storage.format(format));
        let formats = signature.output.map(|output| output.format).into_iter().chain(slot_format);
        let targets: Vec<_> = formats.map(|format| Some(format.into())).collect();
        let transfer = (signature.output.map(|output| output.transfer))
            .filter(|transfer| *transfer != Transfer::None)
            .map(|transfer| (abi::TRANSFER_OVERRIDE, f64::from(transfer as u32)));
        let made = factory.create(&pass.label, |device, label| {
            stages.pipeline(device, label, groups, &targets, transfer.as_slice())
        });
        if let (Err(_), Some(slot), Some(format)) = (&made, slot, slot_format) {
            factory.require_renderable(&slot.name, format)?;
        }
        let pipeline = made?;
        self.built += 1;
        shader.pipelines.push((signature, pipeline.clone()));
        Ok(pipeline)
    }

    fn layout(
        &mut self,
        factory: &mut Factory,
        plan: &Plan,
        pass: &Pass,
    ) -> Result<Option<wgpu::BindGroupLayout>, Error> {
        let bindings = bindings(factory, plan, pass);
        if bindings.is_empty() || self.layouts.contains_key(&bindings) {
            return Ok(self.layouts.get(&bindings).cloned());
        }
        let mut entries = Vec::new();
        for (index, binding) in (0..).step_by(2).zip(&bindings) {
            let (sample_type, sampler) = match binding {
                Binding::Loaded => (sample_type(Number::Float), None),
                Binding::Packed(_) => (sample_type(Number::Uint), None),
                Binding::Sampled(Filter::Nearest) => {
                    (sample_type(Number::Float), Some(wgpu::SamplerBindingType::NonFiltering))
                }
                Binding::Sampled(Filter::Linear) => (
                    wgpu::TextureSampleType::Float { filterable: true },
                    Some(wgpu::SamplerBindingType::Filtering),
                ),
            };
            entries.push(fullscreen::texture_entry(index, sample_type));
            let sampler = sampler.map(wgpu::BindingType::Sampler);
            entries.extend(sampler.map(|ty| fullscreen::entry(index + 1, ty)));
        }
        let layout = factory.create(&pass.label, |device, label| {
            let layout = wgpu::BindGroupLayoutDescriptor { label, entries: &entries };
            device.create_bind_group_layout(&layout)
        })?;
        self.layouts.insert(bindings, layout.clone());
        Ok(Some(layout))
    }
}

fn bindings(factory: &Factory, plan: &Plan, pass: &Pass) -> Vec<Binding> {
    let binding = |it: Attached| match (it.sampler, &plan.slots[pass.reads[it.read].slot as usize])
    {
        (Some(sampler), _) => Binding::Sampled(sampler.filter),
        (None, slot) if factory.storage.packs(slot) => Binding::Packed(slot.format),
        (None, _) => Binding::Loaded,
    };
    llvmpipe::attached(pass, factory.is_llvmpipe).into_iter().map(binding).collect()
}

/// The shader for a pipeline, edited if it reads or writes bits.
fn source(shader: &Text, bindings: &[Binding], is_target_packed: bool) -> Text {
    let mut source = shader.clone();
    for (read, binding) in bindings.iter().enumerate() {
        if let Binding::Packed(format) = binding {
            source = packed::unpack_read(&source, read, *format).into();
        }
    }
    if is_target_packed { packed::pack_target(&source).into() } else { source }
}
