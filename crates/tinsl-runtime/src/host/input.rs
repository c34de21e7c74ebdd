//! The images that a host supplies.

use tinsl_plan::machine::Feed;
use tinsl_plan::{Extent, Format, Input, InputKind, Plan, Slot};

use crate::blit::{Blit, Blitter};
use crate::factory::Factory;
use crate::formats::{self, Number, Transfer};
use crate::packed::Storage;
use crate::{Error, Options};

/// Hosts alternate between a few views, but some make a new one every frame.
const MOST_VIEWS: usize = 8;
/// Frames after which an unused view is let go, and with it the host's texture.
const PATIENCE: u64 = 60;

/// Tells apart all the views that an effect has ever been given.
pub(crate) type ViewId = u64;

/// A view that has been checked.
pub(crate) struct HostView {
    pub id: ViewId,
    /// The one to bind: the host's own, or one of its texture's depth aspect.
    pub view: wgpu::TextureView,
    /// Binds it for a blit.
    pub group: wgpu::BindGroup,
    given: wgpu::TextureView,
    format: wgpu::TextureFormat,
    size: [u32; 2],
    /// A view of a texture with mip levels may be smaller than `size`, and wgpu does not tell.
    is_size_known: bool,
    transfer: Transfer,
    last_used: u64,
}

#[derive(Default)]
struct Port {
    label: String,
    view_format: Option<wgpu::TextureFormat>,
    views: Vec<HostView>,
    /// The index in `views` of the latest one.
    current: Option<usize>,
    is_output: bool,
    /// Whether the latest one was accepted.
    is_good: bool,
}

/// How a frame's inputs differ from those of the frame before, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Change {
    None,
    View,
    Size,
}

pub(crate) struct Inputs {
    ports: Vec<Port>,
    /// The size of each input in the latest frame.
    pub sizes: Vec<[u32; 2]>,
    /// Views that have been let go, whose bind groups should follow.
    pub evicted: Vec<ViewId>,
    convert_colors: bool,
    storage: Storage,
    frame: u64,
    views_seen: ViewId,
}

impl Inputs {
    pub fn new(factory: &Factory, plan: &Plan, options: &Options) -> Self {
        let port = |input: &Input| Port {
            label: factory.label(&format!("input {}", input.name)),
            view_format: (options.input_formats.iter())
                .rfind(|(name, _)| *name == input.name)
                .map(|(_, format)| *format),
            ..Port::default()
        };
        Self {
            ports: plan.inputs.iter().map(port).collect(),
            sizes: vec![[1, 1]; plan.inputs.len()],
            evicted: Vec::new(),
            convert_colors: options.convert_colors,
            storage: factory.storage,
            frame: 0,
            views_seen: 0,
        }
    }

    /// Takes the views for a frame.
    pub fn accept(
        &mut self,
        factory: &mut Factory,
        blitter: &mut Blitter,
        plan: &Plan,
        views: &[Option<&wgpu::TextureView>],
        output: &wgpu::TextureView,
    ) -> Result<Change, Error> {
        self.frame += 1;
        let mut change = Change::None;
        for (index, input) in plan.inputs.iter().enumerate().filter(|(_, input)| input.is_read) {
            let Some(view) = views.get(index).copied().flatten() else {
                return Err(Error::MissingInput { name: input.name.to_string() });
            };
            let (port, is_output) = (&mut self.ports[index], view.texture() == output.texture());
            match &mut port.views[..] {
                [only] if only.given == *view && port.is_output == is_output && port.is_good => {
                    only.last_used = self.frame;
                }
                _ => {
                    change =
                        change.max(self.select(factory, blitter, plan, index, view, is_output)?)
                }
            }
        }
        Ok(change)
    }

    fn select(
        &mut self,
        factory: &mut Factory,
        blitter: &mut Blitter,
        plan: &Plan,
        index: usize,
        view: &wgpu::TextureView,
        is_output: bool,
    ) -> Result<Change, Error> {
        if self.ports[index].views.iter().all(|known| known.given != *view) {
            let checked = self.check(factory, blitter, plan, index, view)?;
            self.ports[index].views.push(checked);
        }
        let (input, port) = (&plan.inputs[index], &mut self.ports[index]);
        port.select(view, self.frame, &mut self.evicted);
        (port.is_output, port.is_good) = (is_output, false);
        let HostView { size, format, .. } = *self.lent(index as u32);
        if self.storage.packs_floats
            && input.kind != InputKind::Color
            && (is_output || Number::of(format) != Number::Float)
            && lossless(format) == Format::Rgba32f
        {
            let reason = format!(
                "is {format:?}, and this device cannot draw to the 32-bit floats that a copy of \
                 it needs; give a float texture that is not the output"
            );
            return Err(Error::InvalidInput { name: input.name.to_string(), reason });
        }
        self.ports[index].is_good = true;
        let is_resized = std::mem::replace(&mut self.sizes[index], size) != size;
        Ok(if is_resized { Change::Size } else { Change::View })
    }

    /// Lets go of all but the latest views, as after a resize the host is done with them.
    pub fn drop_idle_views(&mut self) {
        for port in &mut self.ports {
            let idle = port.views.extract_if(.., |view| view.last_used != self.frame);
            self.evicted.extend(idle.map(|view| view.id));
            port.current = (!port.views.is_empty()).then_some(0);
        }
    }

    /// The latest view for an input that the effect reads.
    pub fn lent(&self, input: u32) -> &HostView {
        self.latest(input).expect("only an input that was given is imported")
    }

    pub fn latest(&self, input: u32) -> Option<&HostView> {
        let port = &self.ports[input as usize];
        port.current.map(|index| &port.views[index])
    }

    pub fn label(&self, input: u32) -> &str {
        &self.ports[input as usize].label
    }

    /// Whether an input would read in place just as a copy of it in `slot` would.
    pub fn feed(&self, plan: &Plan, input: u32, slot: &Slot, output: [u32; 2]) -> Feed {
        let Some(host) = self.latest(input) else { return Feed::Absent };
        let kind = plan.inputs[input as usize].kind;
        let is_filtered = kind == InputKind::Color && slot.format.is_filterable();
        let is_readable = Number::of(host.format) == Number::Float
            && (!is_filtered || formats::is_filterable(host.format))
            && host.transfer == Transfer::None
            && !self.storage.packs(slot)
            && !self.ports[input as usize].is_output;
        let fits = slot.extent.resolve(output).is_none_or(|size| {
            host.is_size_known && host.size == size && formats::holds(slot.format, host.format)
        });
        match slot.extent {
            _ if is_readable && fits => Feed::Lent,
            Extent::Input(_) if kind != InputKind::Color => Feed::Copied(lossless(host.format)),
            Extent::Input(_) if self.storage.packs_floats => Feed::Copied(Format::Rgba16f),
            _ => Feed::Copied(slot.format),
        }
    }

    /// The copy of an input to a texture of this size and format.
    pub fn blit(&self, plan: &Plan, input: u32, size: [u32; 2], to: wgpu::TextureFormat) -> Blit {
        let host = self.lent(input);
        Blit {
            transfer: host.transfer,
            stretch: !host.is_size_known || host.size != size,
            normalize: plan.inputs[input as usize].kind == InputKind::Color,
            store_bits: Number::of(to) != Number::Float,
            ..Blit::plain(host.format, to)
        }
    }

    fn check(
        &mut self,
        factory: &mut Factory,
        blitter: &mut Blitter,
        plan: &Plan,
        index: usize,
        given: &wgpu::TextureView,
    ) -> Result<HostView, Error> {
        let (input, texture) = (&plan.inputs[index], given.texture());
        let invalid = |reason| Error::InvalidInput { name: input.name.to_string(), reason };
        let format = self.ports[index].view_format.unwrap_or(texture.format());
        if let Some(reason) = fault(&factory.device, input, texture, format) {
            return Err(invalid(reason));
        }
        let subject = format!("input {}", input.name);
        let is_plain = texture.mip_level_count() == 1 && texture.depth_or_array_layers() == 1;
        // Only one aspect can be bound, and hosts seldom keep a view of depth alone.
        let view = if format.is_combined_depth_stencil_format() && is_plain {
            factory.create(&subject, |_, label| {
                let aspect = wgpu::TextureAspect::DepthOnly;
                texture.create_view(&wgpu::TextureViewDescriptor {
                    label,
                    aspect,
                    ..Default::default()
                })
            })?
        } else {
            given.clone()
        };
        let group = blitter.bind(factory, &subject, &view).map_err(|error| {
            invalid(format!(
                "cannot be read; give a `TextureViewDimension::D2` view of one layer and one \
                 aspect of a live texture on the effect's device ({error})"
            ))
        })?;
        let transfer = match input.kind {
            InputKind::Color if self.convert_colors => {
                Transfer::between(formats::host_space(format), plan.space)
            }
            InputKind::Color => Transfer::None,
            _ => Transfer::undoing(format),
        };
        self.views_seen += 1;
        Ok(HostView {
            id: self.views_seen,
            view,
            group,
            given: given.clone(),
            format,
            size: [texture.width(), texture.height()],
            is_size_known: texture.mip_level_count() == 1,
            transfer,
            last_used: self.frame,
        })
    }
}

impl Port {
    /// Makes a known view the current one, and lets go of the stalest if it is time to.
    fn select(&mut self, view: &wgpu::TextureView, frame: u64, evicted: &mut Vec<ViewId>) {
        let find = |views: &[HostView]| views.iter().position(|known| known.given == *view);
        if let Some(index) = find(&self.views) {
            self.views[index].last_used = frame;
        }
        if let Some((index, stalest)) =
            self.views.iter().enumerate().min_by_key(|(_, it)| it.last_used)
            && (self.views.len() > MOST_VIEWS || frame - stalest.last_used > PATIENCE)
        {
            evicted.push(self.views.swap_remove(index).id);
        }
        self.current = find(&self.views);
    }
}

fn fault(
    device: &wgpu::Device,
    input: &Input,
    texture: &wgpu::Texture,
    format: wgpu::TextureFormat,
) -> Option<String> {
    let stored = texture.format();
    let usage = wgpu::TextureUsages::TEXTURE_BINDING;
    Some(if stored.has_depth_aspect() && texture.sample_count() > 1 {
        "is a multisampled depth texture; draw depth to one with `sample_count: 1` as well".into()
    } else if let Some(fault) = super::fault(texture, usage, "TEXTURE_BINDING") {
        fault
    } else if !formats::are_twins(format, stored) {
        format!(
            "is a {stored:?} texture, of which no view can be {format:?}; correct \
             `Options::input_format`"
        )
    } else if stored.has_depth_aspect() && input.kind == InputKind::Color {
        format!("is a depth texture ({stored:?}); give it to an input marked `#[depth]`")
    } else if !stored.has_depth_aspect() && stored.has_stencil_aspect() {
        "is a stencil texture; give a colour or a depth texture".into()
    } else if input.kind == InputKind::Depth
        && !stored.has_depth_aspect()
        && stored.components() > 1
    {
        format!(
            "is marked `#[depth]`, but its texture is {stored:?}; give a depth texture, or a \
             colour one with a single channel"
        )
    } else if texture.depth_or_array_layers() > 1
        && device.adapter_info().backend == wgpu::Backend::Gl
    {
        "is a layer of an array texture, which GL cannot read on its own; copy the layer to a \
         `TextureViewDimension::D2` texture"
            .into()
    } else {
        return None;
    })
}

/// The smallest format that holds the stored values of a data or depth texture exactly.
fn lossless(format: wgpu::TextureFormat) -> Format {
    let is_small_integer = || formats::full_scale(format)[0] <= 2048.0;
    match Number::of(format) {
        Number::Float if formats::is_srgb(format) || formats::holds(Format::Rgba8, format) => {
            Format::Rgba8
        }
        Number::Float if formats::holds(Format::Rgba16f, format) => Format::Rgba16f,
        Number::Uint | Number::Sint if is_small_integer() => Format::Rgba16f,
        _ => Format::Rgba32f,
    }
}
