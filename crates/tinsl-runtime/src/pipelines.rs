//! Builds the pipelines of a plan's passes, each distinct one once.

use std::collections::{HashMap, HashSet};

use tinsl_plan::{Filter, Format, Pass, Plan, Read, Step, Target, Text, abi};

use crate::Error;
use crate::factory::Factory;
use crate::formats::{self, Number, Transfer};
use crate::fullscreen::{self, Stages};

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

/// How one texture of a pass is bound: its filter, if it has a sampler.
type Binding = Option<Filter>;

/// All that tells apart two pipelines made from one shader.
#[derive(Clone, PartialEq, Eq)]
struct Signature {
    bindings: Vec<Binding>,
    slot: Option<Format>,
    output: Option<Destination>,
}

#[derive(Clone)]
struct Shader {
    module: wgpu::ShaderModule,
    pipelines: Vec<(Signature, wgpu::RenderPipeline)>,
}

/// What drawing one pass needs.
#[derive(Clone)]
pub(crate) struct BuiltPass {
    pub label: String,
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
        let entries = &[fullscreen::entry(0, ty), fullscreen::entry(1, ty)];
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
            for &entry in Entry::for_target(pass.target, split) {
                if self.passes[index].pipelines[entry as usize].is_none() {
                    let layout = self.layout(factory, pass)?;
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
            bindings: bindings(pass),
            slot: slot.map(|slot| slot.format),
            output: (entry != Entry::Slot).then_some(destination),
        };
        let layout = self.layout(factory, pass)?;
        let text = &plan.shaders[pass.shader as usize];
        if !self.shaders.contains_key(text) {
            let module = factory.create(&pass.label, |device, label| {
                let source = wgpu::ShaderSource::Wgsl(text.as_ref().into());
                device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source })
            })?;
            self.shaders.insert(text.clone(), Shader { module, pipelines: Vec::new() });
        }
        let shader = self.shaders.get_mut(text).expect("it was just inserted");
        if let Some((_, pipeline)) = shader.pipelines.iter().find(|(it, _)| *it == signature) {
            return Ok(pipeline.clone());
        }

        let fragment = match entry {
            Entry::Slot => abi::SLOT_ENTRY,
            Entry::Output => abi::OUTPUT_ENTRY,
            Entry::Both => abi::BOTH_ENTRY,
        };
        let stages = Stages { module: &shader.module, vertex: abi::VERTEX_ENTRY, fragment };
        let groups = [Some(&self.uniform_layout), layout.as_ref()];
        let groups = &groups[..1 + usize::from(layout.is_some())];
        let slot_format = signature.slot.map(formats::to_wgpu);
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
        pass: &Pass,
    ) -> Result<Option<wgpu::BindGroupLayout>, Error> {
        let bindings = bindings(pass);
        if bindings.is_empty() || self.layouts.contains_key(&bindings) {
            return Ok(self.layouts.get(&bindings).cloned());
        }
        let mut entries = Vec::new();
        for (binding, filter) in (0..).step_by(2).zip(&bindings) {
            let (sample_type, sampler) = match filter {
                Some(Filter::Linear) => (
                    wgpu::TextureSampleType::Float { filterable: true },
                    wgpu::SamplerBindingType::Filtering,
                ),
                _ => {
                    (fullscreen::sample_type(Number::Float), wgpu::SamplerBindingType::NonFiltering)
                }
            };
            entries.push(fullscreen::texture_entry(binding, sample_type));
            let sampler = fullscreen::entry(binding + 1, wgpu::BindingType::Sampler(sampler));
            entries.extend(filter.map(|_| sampler));
        }
        let layout = factory.create(&pass.label, |device, label| {
            let layout = wgpu::BindGroupLayoutDescriptor { label, entries: &entries };
            device.create_bind_group_layout(&layout)
        })?;
        self.layouts.insert(bindings, layout.clone());
        Ok(Some(layout))
    }
}

fn bindings(pass: &Pass) -> Vec<Binding> {
    pass.reads.iter().map(|Read { sampler, .. }| sampler.map(|sampler| sampler.filter)).collect()
}
