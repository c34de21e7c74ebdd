//! The values that every pass is given, the entry points, and the order of the module's parts.

use std::fmt::Write;

use tinsl_plan::abi;

use super::Writer;
use super::text::Text;
use crate::graph::Pass;
use crate::ir::{GlobalId, PixelValue};

/// The name of the pass's own function, whatever the compiler calls it.
pub(super) const PASS_FUNCTION: &str = "tinsl_pass";

/// The statements in one function that fills tables. naga is slow over long ones.
const SETUP_LINES: usize = 50;

/// What follows this line depends only on where the pass writes.
pub(super) const HEADING: &str = "\n// Entry points.\n";

/// These come by way of the vertices, since a software rasteriser loads a uniform anew for each pixel.
const GIVEN: &str = "
struct tinsl_Given {
  @builtin(position) position: vec4f,
  @location(0) tinsl_interpolated: vec2f,
  @location(1) @interpolate(flat, either) res: vec2f,
  @location(2) @interpolate(flat, either) time: f32,
}
";

const VERTEX: &str = "
struct tinsl_Draw {
  res: vec2f,
  time: f32,
  _gap3: u32,
}

@group(0) @binding(0) var<uniform> tinsl_draw: tinsl_Draw;

@vertex
fn $entry(@builtin(vertex_index) i: u32) -> tinsl_Given {
  let corner = vec4f(f32(i & 1u) * 4f - 1f, f32(i & 2u) * 2f - 1f, 0f, 1f);
  let across = corner.xy * vec2f(0.5f, -0.5f) + 0.5f;
  return tinsl_Given(corner, across, tinsl_draw.res, tinsl_draw.time);
}
";

/// The straight parts of the curves go on below 0, and the bent parts above 1.
const TRANSFER: &str = "
fn tinsl_for_output(color: vec4f) -> vec4f {
  let c = color.rgb;
  if $transfer == $encode {
    let bent = 1.055f * (pow(max(c, vec3f(0.0031308f)), vec3f(1f / 2.4f)) - 1f) + 1f;
    return vec4f(select(c * 12.92f, bent, c > vec3f(0.0031308f)), color.a);
  }
  if $transfer == $decode {
    let bent = pow((max(c, vec3f(0.04045f)) + 0.055f) / 1.055f, vec3f(2.4f));
    return vec4f(select(c / 12.92f, bent, c > vec3f(0.04045f)), color.a);
  }
  return color;
}
";

/// What the pass turned out to use.
#[derive(Default)]
pub(super) struct Needs {
    pub derivatives: bool,
    pub res: bool,
    time: bool,
    pos: bool,
    npos: bool,
    /// `npos` with y downwards.
    pub uv: bool,
    /// The pixel's column and row, from the top left.
    pub texel: bool,
}

impl Writer<'_> {
    pub(super) fn pixel(&mut self, value: PixelValue) -> Text {
        let needs = &mut self.module.needs;
        let (need, name) = match value {
            PixelValue::Pos => (&mut needs.pos, "tinsl_pos"),
            PixelValue::Npos => (&mut needs.npos, "tinsl_npos"),
            PixelValue::Res => (&mut needs.res, "tinsl_res"),
            PixelValue::Time => (&mut needs.time, abi::TIME_VARIABLE),
        };
        *need = true;
        Text::name(name)
    }

    pub(super) fn assemble(&mut self, pass: &Pass, stored: Option<GlobalId>) -> String {
        let stored = stored.map(|global| self.global(global).code);
        let needs = &self.module.needs;
        let flipped = "vec2f(_pixel.x, _given.res.y - _pixel.y)";
        let given = [
            (needs.res, "tinsl_res", "vec2f", "_given.res"),
            (needs.time, abi::TIME_VARIABLE, "f32", "_given.time"),
            (needs.pos, "tinsl_pos", "vec2f", flipped),
            (needs.npos, "tinsl_npos", "vec2f", &format!("{flipped} / _given.res")),
            (needs.uv, "tinsl_uv", "vec2f", "_pixel / _given.res"),
            (needs.texel, abi::OWN_TEXEL, "vec2i", "vec2i(_pixel)"),
            (needs.texel, abi::ACROSS_VARIABLE, "vec2f", "_given.tinsl_interpolated"),
        ];
        let mut start = String::new();
        for (_, name, ty, value) in given.iter().filter(|(is_needed, ..)| *is_needed) {
            let _ = writeln!(self.module.variable_text, "var<private> {name}: {ty};");
            let _ = writeln!(start, "  {name} = {value};");
        }

        let mut text = String::with_capacity(self.module.function_text.len() + 2048);
        if needs.derivatives {
            text.push_str("diagnostic(off, derivative_uniformity);\n");
        }
        if !start.is_empty() {
            // This is exact, whatever the interpolation's error and wherever the viewport starts.
            let pixel = "  let _pixel = floor(_given.tinsl_interpolated * _given.res) + 0.5f;\n";
            start.insert_str(0, pixel);
        }
        text.push_str(GIVEN);
        self.declare_uniforms(&mut text);
        self.declare_textures(&mut text);
        let module = &self.module;
        text.push_str(&module.struct_text);
        if !module.variable_text.is_empty() {
            text.extend(["\n", &module.variable_text]);
        }
        text.push_str(&module.function_text);
        for (number, lines) in module.setup.chunks(SETUP_LINES).enumerate() {
            let _ = writeln!(text, "\nfn tinsl_setup_{number}() {{\n{}}}", lines.concat());
            let _ = writeln!(start, "  tinsl_setup_{number}();");
        }
        text.extend(["\nfn tinsl_run(_given: tinsl_Given) -> vec4f {\n", &start]);
        text.extend(["  return ", PASS_FUNCTION, "();\n}\n", HEADING]);
        entry_points(&mut text, pass, stored.as_deref().unwrap_or("_color"));
        text.trim_start().to_owned()
    }
}

fn entry_points(text: &mut String, pass: &Pass, stored: &str) {
    text.push_str(&VERTEX.replace("$entry", abi::VERTEX_ENTRY));
    let fragment = |text: &mut String, name: &str, result: &str, value: &str| {
        let _ = writeln!(
            text,
            "\n@fragment\nfn {name}(_given: tinsl_Given) -> {result} {{\n  \
             let _color = tinsl_run(_given);\n  return {value};\n}}"
        );
    };
    let (single, shown) = ("@location(0) vec4f", "tinsl_for_output(_color)");
    if pass.target.is_some() {
        fragment(text, abi::SLOT_ENTRY, single, stored);
    }
    if pass.presents {
        let (transfer, none) = (abi::TRANSFER_OVERRIDE, abi::TRANSFER_NONE);
        let _ = writeln!(text, "\noverride {transfer}: u32 = {none}u;");
        text.push_str(
            &TRANSFER
                .replace("$transfer", transfer)
                .replace("$encode", &format!("{}u", abi::TRANSFER_ENCODE))
                .replace("$decode", &format!("{}u", abi::TRANSFER_DECODE)),
        );
        fragment(text, abi::OUTPUT_ENTRY, single, shown);
    }
    if pass.presents && pass.target.is_some() {
        text.push_str("\nstruct tinsl_Both {\n  @location(0) shown: vec4f,\n");
        text.push_str("  @location(1) stored: vec4f,\n}\n");
        fragment(text, abi::BOTH_ENTRY, "tinsl_Both", &format!("tinsl_Both({shown}, {stored})"));
    }
}
