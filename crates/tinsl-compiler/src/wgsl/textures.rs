//! Reading textures, which hold their top row first, from code in which y grows upwards.
//!
//! Bindings and their functions are named by number, so that the text fits any textures.

use std::fmt::Write;

use tinsl_plan::{Edge, Filter, Format, InputKind, Read, abi};

use super::text::Text;
use super::types::float;
use super::{Writer, helpers};
use crate::graph::TextureId;
use crate::ir::{Expr, ExprKind, PixelValue, Spill};

/// Up to here an offset is exact as a fraction of the texture's size too.
const FARTHEST_NEAR: u32 = 64;

/// Reads the nearest texel. Done by hand, so that a position on a border takes the texel above.
const NEAREST: &str = "
  let size = vec2f(textureDimensions($texture));
  return $fetch(vec2i(floor(clamp(at * size, vec2f(-1e9f), vec2f(1e9f)))));
";

/// Like a sampler, it resolves 1/256 of a texel near a centre, so that `npos` reads just one texel.
const BILINEAR: &str = "
  let exact = clamp(at * vec2f(textureDimensions($texture)) - 0.5f, vec2f(-1e9f), vec2f(1e9f));
  let point = select(exact, round(exact), abs(exact - round(exact)) < vec2f(0.001953125f));
  let low = vec2i(floor(point));
  let f = point - floor(point);
  let a = $fetch(low);
  let b = $fetch(low + vec2i(0i, 1i));
  let bottom = select(mix(a, $fetch(low + vec2i(1i, 0i)), f.x), a, f.x == 0f);
  let top = select(mix(b, $fetch(low + 1i), f.x), b, f.x == 0f);
  return select(mix(bottom, top, f.y), bottom, f.y == 0f);
";

impl Writer<'_> {
    pub(super) fn sample(&mut self, id: TextureId, at: &Expr) -> Text {
        let slot = self.binding(id);
        let texture = &self.effect.textures[id];
        let uses_sampler = texture.is_filterable() && texture.sampling.filter == Filter::Linear;
        let sampler = format!("textureSampleLevel(tinsl_texture_{slot}, tinsl_sampler_{slot}");
        if uses_sampler {
            self.module.reads[slot].sampler = Some(texture.sampling);
            if matches!(at.kind, ExprKind::Pixel(PixelValue::Npos)) {
                self.module.needs.uv = true;
                return costly(Text::name(format!("{sampler}, tinsl_uv, 0f)")));
            }
        }
        let name = format!("tinsl_sample_{slot}");
        if self.is_new_helper(&name) {
            let body = if uses_sampler {
                format!("\n  return {sampler}, vec2f(at.x, 1f - at.y), 0f);\n")
            } else {
                let body =
                    if texture.sampling.filter == Filter::Linear { BILINEAR } else { NEAREST };
                body.replace("$texture", &format!("tinsl_texture_{slot}"))
                    .replace("$fetch", &self.fetch_function(id))
            };
            let text = &mut self.module.function_text;
            let _ = writeln!(text, "\nfn {name}(at: vec2f) -> vec4f {{{body}}}");
        }
        costly(self.expression(at).through(&name))
    }

    pub(super) fn fetch(&mut self, id: TextureId, texel: &Expr) -> Text {
        let function = self.fetch_function(id);
        costly(self.expression(texel).through(&function))
    }

    fn fetch_function(&mut self, id: TextureId) -> String {
        let slot = self.binding(id);
        let name = format!("tinsl_fetch_{slot}");
        if self.is_new_helper(&name) {
            let inside = match self.wrapper(id) {
                Some(wrap) => format!("{wrap}(texel, size)"),
                None => "clamp(texel, vec2i(0i), size - 1i)".to_owned(),
            };
            let load = self.load_texel(id, "vec2i(inside.x, size.y - 1i - inside.y)");
            let _ = writeln!(
                self.module.function_text,
                "\nfn {name}(texel: vec2i) -> vec4f {{\n  \
                 let size = vec2i(textureDimensions(tinsl_texture_{slot}));\n  \
                 let inside = {inside};\n  return {load};\n}}"
            );
        }
        name
    }

    pub(super) fn neighbour(&mut self, id: TextureId, [right, up]: [i32; 2]) -> Text {
        self.module.needs.texel = true;
        // Far beyond any texture, and far from overflow.
        let [right, down] = [right, up.saturating_neg()].map(|n| n.clamp(-(1 << 30), 1 << 30));
        let offset = format!("vec2i({right}i, {down}i)");
        if right.unsigned_abs().max(down.unsigned_abs()) > FARTHEST_NEAR {
            let texel = self.texel_at(id, &offset);
            return self.load_texel(id, &texel);
        }
        let (slot, texture) = (self.binding(id), &self.effect.textures[id]);
        self.module.reads[slot].near = texture.is_filterable().then_some(texture.sampling.edge);
        if [right, down] == [0, 0] {
            return self.load_texel(id, abi::OWN_TEXEL);
        }
        let name = format!("tinsl_neighbour_{slot}");
        if self.is_new_helper(&name) {
            let (near, texel) = (abi::NEAR_TEXEL, self.texel_at(id, "offset"));
            let load = self.load_texel(id, near);
            let _ = writeln!(
                self.module.function_text,
                "\nfn {name}(offset: vec2i) -> vec4f {{\n  let {near} = {texel};\n  return {load};\n}}"
            );
        }
        costly(Text::name(offset).through(&name))
    }

    /// The texel at an offset from the pixel's own, brought inside the texture.
    fn texel_at(&mut self, id: TextureId, offset: &str) -> String {
        self.module.needs.res = true;
        let texel = format!("{} + {offset}", abi::OWN_TEXEL);
        match self.wrapper(id) {
            Some(wrap) => format!("{wrap}({texel}, vec2i(tinsl_res))"),
            None => format!("clamp({texel}, vec2i(0i), vec2i(tinsl_res) - 1i)"),
        }
    }

    pub(super) fn size(&mut self, id: TextureId) -> Text {
        let texture = Text::name(format!("tinsl_texture_{}", self.binding(id)));
        texture.through("textureDimensions").through("vec2f")
    }

    pub(super) fn stored(&mut self, format: Format, spill: Spill, color: &Expr) -> Text {
        let color = self.operand(color);
        let rounded = match format {
            Format::Rgba8 | Format::R8 => {
                // Scaling first lets a driver join the factor with one of the pass's own.
                let level = color.infix("*", &float(255.0));
                let [low, high] = ["vec4f(0f)", "vec4f(255f)"].map(Text::name);
                let level = match spill {
                    Spill { below: true, above: true } => Text::call("clamp", &[level, low, high]),
                    Spill { below: true, .. } => Text::call("max", &[level, low]),
                    Spill { above: true, .. } => Text::call("min", &[level, high]),
                    _ => level,
                };
                level.through("round").infix("*", &float(1.0 / 255.0))
            }
            Format::Rgba16f | Format::Rg16f | Format::R16f => {
                color.through(&self.helper(&helpers::HALF, 4))
            }
            Format::Rgba32f | Format::R32f => color,
        };
        keep_channels(rounded, format.channels() as u8)
    }

    fn load_texel(&mut self, id: TextureId, texel: &str) -> Text {
        let slot = self.binding(id);
        let load = costly(Text::name(abi::load(slot, texel)));
        // Back ends differ in what the other channels of a depth texture hold.
        let is_depth = self.effect.textures[id].input == Some(InputKind::Depth);
        keep_channels(load, if is_depth { 1 } else { 4 })
    }

    /// The function that brings a texel inside the texture, unless its edge clamps.
    fn wrapper(&mut self, id: TextureId) -> Option<String> {
        match self.effect.textures[id].sampling.edge {
            Edge::Clamp => None,
            Edge::Repeat => Some(self.helper(&helpers::REPEAT, 2)),
            Edge::Mirror => Some(self.helper(&helpers::MIRROR, 2)),
        }
    }

    fn binding(&mut self, id: TextureId) -> usize {
        let (reads, slot) = (&mut self.module.reads, id.index() as u32);
        reads.iter().position(|read| read.slot == slot).unwrap_or_else(|| {
            reads.push(Read { slot, sampler: None, near: None });
            reads.len() - 1
        })
    }

    pub(super) fn declare_textures(&self, text: &mut String) {
        for (slot, Read { sampler, .. }) in self.module.reads.iter().enumerate() {
            let (group, at) = ("@group(1) @binding", 2 * slot);
            let _ = writeln!(text, "{group}({at}) var tinsl_texture_{slot}: texture_2d<f32>;");
            if sampler.is_some() {
                let _ = writeln!(text, "{group}({}) var tinsl_sampler_{slot}: sampler;", at + 1);
            }
        }
    }
}

fn costly(read: Text) -> Text {
    Text { costly: true, depth: read.depth.max(3), ..read }
}

/// Missing channels read as 0, and alpha as 1.
fn keep_channels(color: Text, channels: u8) -> Text {
    if channels == 4 {
        return color;
    }
    let mut parts = vec![color.swizzled(0..channels)];
    parts.extend((channels..4).map(|channel| float(f32::from(channel == 3))));
    Text::call("vec4f", &parts)
}
