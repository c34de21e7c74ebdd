//! Turns the machine's commands into render passes.

use tinsl_plan::machine::Command;

use super::Runner;
use crate::fullscreen::{begin, begin_with, copy};
use crate::pipelines::Entry;
use crate::ring::RegionId;

/// Called after each draw, with the index of its pass or with `None` for a built-in copy.
pub(super) type Observer<'a> = &'a mut dyn FnMut(&mut wgpu::CommandEncoder, Option<u32>);

impl Runner {
    /// Records the frame that has been prepared, and returns how many draws it took.
    pub(super) fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        host_output: &wgpu::TextureView,
        region: RegionId,
        observer: Observer<'_>,
    ) -> usize {
        let mut draws = 0;
        let mut drawn = |encoder: &mut wgpu::CommandEncoder, pass| {
            draws += 1;
            observer(encoder, pass);
        };
        let output = self.output.relay.as_ref().map_or(host_output, |relay| &relay.view);
        let rect = self.output.drawn_rect();
        for (command, (group, blit)) in self.machine.commands().iter().zip(&self.provided) {
            match *command {
                Command::Clear { into, .. } => {
                    begin(encoder, &self.factory.effect, (self.pool.view(into), None), None);
                }
                Command::Import { input, into, .. } => {
                    let (pipeline, group) =
                        blit.as_ref().zip(group.as_ref()).expect("a copy has both");
                    let target = (self.pool.view(into), None);
                    copy(begin(encoder, self.inputs.label(input), target, None), pipeline, group);
                    drawn(encoder, None);
                }
                Command::Draw { pass: index, into, .. } => {
                    let target = self.plan.passes[index as usize].target;
                    let built = &self.pipelines.passes[index as usize];
                    let texture = into.map(|id| self.pool.view(id));
                    for &entry in Entry::for_target(target, rect.is_some() || built.is_packed) {
                        let (targets, rect, slot) = match (entry, texture) {
                            (Entry::Slot, Some(texture)) => ((texture, None), None, target.slot()),
                            (Entry::Both, _) => ((output, texture), None, None),
                            _ => ((output, None), rect, None),
                        };
                        let clears = self.factory.clears_first;
                        let mut pass = begin_with(encoder, &built.label, targets, rect, clears);
                        pass.set_pipeline(built.pipeline(entry));
                        self.ring.bind(&mut pass, region, slot);
                        if let Some(group) = group {
                            pass.set_bind_group(1, group, &[]);
                        }
                        pass.draw(0..3, 0..1);
                        drop(pass);
                        drawn(encoder, Some(index));
                    }
                }
            }
        }
        if let Some(relay) = &self.output.relay {
            let pass = begin(encoder, &relay.label, (host_output, None), self.output.rect);
            copy(pass, &relay.pipeline, &relay.group);
            drawn(encoder, None);
        }
        draws
    }
}
