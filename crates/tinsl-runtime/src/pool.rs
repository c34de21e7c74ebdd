//! The wgpu textures behind a machine's pool, and the bind groups that read them.

use tinsl_plan::machine::{Shape, Source, TextureId};
use tinsl_plan::{Edge, Filter, Pass, Sampling};

use crate::Error;
use crate::factory::Factory;
use crate::host::{Inputs, ViewId};
use crate::pipelines::BuiltPass;

/// Many inputs that each change independently could otherwise combine without end.
const MOST_GROUPS_A_PASS: usize = 512;

/// One texture in a bind group.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Pooled(TextureId),
    Host(ViewId),
}

#[derive(Default)]
pub(crate) struct Pool {
    textures: Vec<Option<(Shape, wgpu::TextureView)>>,
    /// For each pass, a bind group for every set of textures that it has read.
    groups: Vec<Vec<(Vec<Bound>, wgpu::BindGroup)>>,
    samplers: Vec<(Sampling, wgpu::Sampler)>,
}

impl Pool {
    /// Drops every bind group, and the textures that the machine no longer has.
    pub fn follow(&mut self, shapes: &[Option<Shape>]) {
        self.groups.clear();
        for (id, texture) in self.textures.iter_mut().enumerate() {
            texture.take_if(|(shape, _)| shapes.get(id) != Some(&Some(*shape)));
        }
    }

    /// Drops the bind groups that keep one of the host's views alive.
    pub fn forget(&mut self, view: ViewId) {
        for groups in &mut self.groups {
            groups.retain(|(bound, _)| !bound.contains(&Bound::Host(view)));
        }
    }

    pub fn views(&self) -> impl Iterator<Item = &wgpu::TextureView> {
        self.textures.iter().flatten().map(|(_, view)| view)
    }

    pub fn view(&self, id: TextureId) -> &wgpu::TextureView {
        &self.textures[id as usize].as_ref().expect("a texture is made before it is used").1
    }

    /// Makes a texture unless it exists. Its label tells of its first use, by `writer` for `slot`.
    pub fn provide_texture(
        &mut self,
        factory: &mut Factory,
        (id, shape): (TextureId, Shape),
        slot: &str,
        writer: &str,
    ) -> Result<(), Error> {
        let id = id as usize;
        if self.textures.len() <= id {
            self.textures.resize(id + 1, None);
        }
        if self.textures[id].is_none() {
            let usage = wgpu::TextureUsages::RENDER_ATTACHMENT
                | wgpu::TextureUsages::TEXTURE_BINDING
                | wgpu::TextureUsages::COPY_SRC;
            let subject = format!("texture {slot} ({writer})");
            let format = factory.storage.format(shape.format);
            let view = factory.texture(slot, &subject, shape.size, format, usage)?;
            self.textures[id] = Some((shape, view));
        }
        Ok(())
    }

    /// The bind group in which the pass with this index reads `sources`, if it reads any.
    pub fn bind(
        &mut self,
        factory: &mut Factory,
        (index, pass): (usize, &Pass),
        built: &BuiltPass,
        sources: &[Source],
        inputs: &Inputs,
    ) -> Result<Option<wgpu::BindGroup>, Error> {
        let Some(layout) = &built.layout else { return Ok(None) };
        let bound = sources.iter().map(|source| match *source {
            Source::Texture(id) => Bound::Pooled(id),
            Source::Host(input) => Bound::Host(inputs.lent(input).id),
        });
        if self.groups.len() <= index {
            self.groups.resize(index + 1, Vec::new());
        }
        let is_wanted = |known: &[Bound]| known.iter().copied().eq(bound.clone());
        if let Some((_, group)) = self.groups[index].iter().find(|(known, _)| is_wanted(known)) {
            return Ok(Some(group.clone()));
        }

        let samplers = (built.attached.iter())
            .map(|it| it.sampler.map(|sampling| self.sampler(factory, sampling)).transpose())
            .collect::<Result<Vec<_>, _>>()?;
        let mut entries = Vec::new();
        let sources = built.attached.iter().map(|it| sources[it.read]);
        for (binding, (source, sampler)) in (0..).step_by(2).zip(sources.zip(&samplers)) {
            let resource = wgpu::BindingResource::TextureView(match source {
                Source::Texture(id) => self.view(id),
                Source::Host(input) => &inputs.lent(input).view,
            });
            entries.push(wgpu::BindGroupEntry { binding, resource });
            if let Some(sampler) = sampler {
                let resource = wgpu::BindingResource::Sampler(sampler);
                entries.push(wgpu::BindGroupEntry { binding: binding + 1, resource });
            }
        }
        let group = factory.create(&pass.label, |device, label| {
            device.create_bind_group(&wgpu::BindGroupDescriptor {
                label,
                layout,
                entries: &entries,
            })
        })?;
        let groups = &mut self.groups[index];
        if groups.len() == MOST_GROUPS_A_PASS {
            groups.remove(0);
        }
        groups.push((bound.collect(), group.clone()));
        Ok(Some(group))
    }

    fn sampler(&mut self, factory: &mut Factory, wanted: Sampling) -> Result<wgpu::Sampler, Error> {
        if let Some((_, sampler)) = self.samplers.iter().find(|(known, _)| *known == wanted) {
            return Ok(sampler.clone());
        }
        let filter = match wanted.filter {
            Filter::Linear => wgpu::FilterMode::Linear,
            Filter::Nearest => wgpu::FilterMode::Nearest,
        };
        let edge = match wanted.edge {
            Edge::Clamp => wgpu::AddressMode::ClampToEdge,
            Edge::Repeat => wgpu::AddressMode::Repeat,
            Edge::Mirror => wgpu::AddressMode::MirrorRepeat,
        };
        let sampler =
            factory.create(&format!("{filter:?} {edge:?} sampler"), |device, label| {
                device.create_sampler(&wgpu::SamplerDescriptor {
                    label,
                    address_mode_u: edge,
                    address_mode_v: edge,
                    mag_filter: filter,
                    min_filter: filter,
                    ..Default::default()
                })
            })?;
        self.samplers.push((wanted, sampler.clone()));
        Ok(sampler)
    }
}
