//! Reading textures, which hold their top row first, from code in which y grows upwards.
//!
//! Bindings and their functions are named by number, so that the text fits any textures.

use std::fmt::Write;

use tinsl_plan::{Edge, Filter, Format, InputKind};

use super::text::Text;
use super::types::float;
use super::{Writer, helpers};
use crate::graph::TextureId;
use crate::ir::{Expr, ExprKind, PixelValue};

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
            self.module.reads[slot].1 = Some(texture.sampling);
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
        if [right, up] == [0, 0] {
            return self.load_texel(id, "tinsl_texel");
        }
        self.module.needs.last = true;
        // Far beyond any texture, and far from overflow.
        let [right, down] = [right, up.saturating_neg()].map(|n| n.clamp(-(1 << 30), 1 << 30));
        let clamped = |axis, offset: i32| match offset {
            0 => format!("tinsl_texel.{axis}"),
            1.. => format!("min(tinsl_texel.{axis} + {offset}i, tinsl_last.{axis})"),
            _ => format!("max(tinsl_texel.{axis} - {}i, 0i)", -offset),
        };
        let texel = match self.wrapper(id) {
            Some(wrap) => {
                format!("{wrap}(tinsl_texel + vec2i({right}i, {down}i), tinsl_last + 1i)")
            }
            None => format!("vec2i({}, {})", clamped('x', right), clamped('y', down)),
        };
        self.load_texel(id, &texel)
    }

    pub(super) fn size(&mut self, id: TextureId) -> Text {
        let texture = Text::name(format!("tinsl_texture_{}", self.binding(id)));
        texture.through("textureDimensions").through("vec2f")
    }

    pub(super) fn stored(&mut self, format: Format, color: &Expr) -> Text {
        let color = self.operand(color);
        let rounded = match format {
            Format::Rgba8 | Format::R8 => {
                let level = color.through("saturate").infix("*", &float(255.0)).through("round");
                level.infix("*", &float(1.0 / 255.0))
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
        let load = costly(Text::name(format!("textureLoad(tinsl_texture_{slot}, {texel}, 0i)")));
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
        let reads = &mut self.module.reads;
        reads.iter().position(|(read, _)| *read == id).unwrap_or_else(|| {
            reads.push((id, None));
            reads.len() - 1
        })
    }

    pub(super) fn declare_textures(&self, text: &mut String) {
        for (slot, (_, sampler)) in self.module.reads.iter().enumerate() {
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
