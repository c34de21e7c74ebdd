//! Uniform buffers, in which every frame in flight has a region of its own.
//!
//! A queue applies its writes before the commands of the next submission, so a region that two
//! unsubmitted frames shared would show both of them the later values.

use tinsl_plan::{Extent, Plan, SlotId, abi};

use crate::Error;
use crate::factory::Factory;

/// Enough for the frames that a swap chain lets a host run ahead.
pub(crate) const FRAMES_IN_FLIGHT: usize = 8;
const MOST_REGIONS_A_BUFFER: usize = 512;

/// An index into a ring's regions.
pub(crate) type RegionId = usize;

struct Region {
    buffer: wgpu::Buffer,
    group: wgpu::BindGroup,
    offset: u32,
    /// Frames in flight, plus one while it holds the latest values.
    users: u32,
}

/// A region holds a draw struct for the output, one for each extent of slot, and the uniform block.
pub(crate) struct Ring {
    /// A slot of each distinct extent.
    extents: Vec<SlotId>,
    /// For each slot, the index of its draw struct.
    draw_of_slot: Vec<u32>,
    /// Bytes from one draw struct to the next.
    alignment: u32,
    /// If no shader does, a new time alone costs no upload.
    reads_time: bool,
    /// The contents of the latest region.
    words: Vec<u32>,
    latest: Option<RegionId>,
    regions: Vec<Region>,
    free: Vec<RegionId>,
}

/// What shaders are told about a frame.
pub(crate) struct Values<'a> {
    pub block: &'a [u32],
    pub time: f32,
    pub output_size: [u32; 2],
    pub slot_size: &'a dyn Fn(SlotId) -> [u32; 2],
}

impl Ring {
    pub fn new(device: &wgpu::Device, plan: &Plan) -> Self {
        let mut extents: Vec<SlotId> = Vec::new();
        let extent_of = |slot: SlotId| -> Extent { plan.slots[slot as usize].extent };
        let draw_of = |slot| {
            let known = extents.iter().position(|&other| extent_of(other) == extent_of(slot));
            1 + known.unwrap_or_else(|| {
                extents.push(slot);
                extents.len() - 1
            }) as u32
        };
        let draw_of_slot = (0..plan.slots.len() as SlotId).map(draw_of).collect();
        let alignment = device.limits().min_uniform_buffer_offset_alignment.max(abi::DRAW_BYTES);
        let length =
            (1 + extents.len()) * alignment as usize / 4 + plan.uniform_words.max(4) as usize;
        let (regions, free) = Default::default();
        Self {
            extents,
            draw_of_slot,
            alignment,
            reads_time: plan.shaders.iter().any(|shader| shader.contains(abi::TIME_VARIABLE)),
            words: vec![0; length],
            latest: None,
            regions,
            free,
        }
    }

    /// A region that holds these values, for the caller to [`release`](Self::release).
    pub fn acquire(
        &mut self,
        factory: &mut Factory,
        queue: &wgpu::Queue,
        layout: &wgpu::BindGroupLayout,
        values: &Values<'_>,
    ) -> Result<RegionId, Error> {
        if self.stage(values)
            && let Some(stale) = self.latest.take()
        {
            self.release(stale);
        }
        let id = match self.latest {
            Some(id) => id,
            None => {
                if self.free.is_empty() {
                    self.grow(factory, layout)?;
                }
                let id = self.free.pop().expect("the ring has just grown");
                let region = &mut self.regions[id];
                let bytes = bytemuck::cast_slice(&self.words);
                queue.write_buffer(&region.buffer, region.offset.into(), bytes);
                region.users = 1;
                *self.latest.insert(id)
            }
        };
        self.regions[id].users += 1;
        Ok(id)
    }

    pub fn release(&mut self, id: RegionId) {
        self.regions[id].users -= 1;
        if self.regions[id].users == 0 {
            self.free.push(id);
        }
    }

    /// Sets group 0 for a draw to a slot, or with `None` to the output.
    pub fn bind(&self, pass: &mut wgpu::RenderPass<'_>, id: RegionId, target: Option<SlotId>) {
        let Region { group, offset, .. } = &self.regions[id];
        let draw = target.map_or(0, |slot| self.draw_of_slot[slot as usize]);
        pass.set_bind_group(
            0,
            group,
            &[offset + draw * self.alignment, offset + self.block_start()],
        );
    }

    fn block_start(&self) -> u32 {
        (1 + self.extents.len() as u32) * self.alignment
    }

    /// Lays the values out in `words`, and says whether any of them changed.
    fn stage(&mut self, values: &Values<'_>) -> bool {
        let (stride, block_start) = (self.alignment as usize / 4, self.block_start() as usize / 4);
        let time = if self.reads_time { values.time } else { 0.0 };
        let mut changed = false;
        let mut put = |at: usize, new: &[u32]| {
            for (old, &new) in self.words[at..].iter_mut().zip(new) {
                changed |= std::mem::replace(old, new) != new;
            }
        };
        let draw =
            |[width, height]: [u32; 2]| [width as f32, height as f32, time].map(f32::to_bits);
        put(0, &draw(values.output_size));
        for (index, &slot) in (1..).zip(&self.extents) {
            put(index * stride, &draw((values.slot_size)(slot)));
        }
        put(block_start, values.block);
        changed
    }

    fn grow(&mut self, factory: &mut Factory, layout: &wgpu::BindGroupLayout) -> Result<(), Error> {
        // The region of frames that are not followed comes free one frame late.
        let count = self.regions.len().clamp(FRAMES_IN_FLIGHT + 1, MOST_REGIONS_A_BUFFER) as u32;
        let bytes = self.words.len() as u32 * 4;
        let stride = bytes.next_multiple_of(self.alignment);
        let buffer = factory.create("uniforms", |device, label| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label,
                size: u64::from(stride) * u64::from(count),
                usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            })
        })?;
        let entry = |binding, bytes: u32| {
            let size = wgpu::BufferSize::new(bytes.into());
            let window = wgpu::BufferBinding { buffer: &buffer, offset: 0, size };
            wgpu::BindGroupEntry { binding, resource: wgpu::BindingResource::Buffer(window) }
        };
        let entries = &[entry(0, abi::DRAW_BYTES), entry(1, bytes - self.block_start())];
        let group = factory.create("uniforms", |device, label| {
            device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries })
        })?;
        self.free.reserve(self.regions.len() + count as usize);
        for offset in (0..count).map(|index| index * stride) {
            self.free.push(self.regions.len());
            self.regions.push(Region {
                buffer: buffer.clone(),
                group: group.clone(),
                offset,
                users: 0,
            });
        }
        Ok(())
    }
}
