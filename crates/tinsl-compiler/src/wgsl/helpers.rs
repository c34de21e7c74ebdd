//! WGSL functions for what GLSL has and WGSL lacks, leaves undefined, or offers only on some devices.

use super::Writer;
use super::text::Text;
use super::types::lanes_name;
use crate::ir::{BinaryOp, Scalar, Type};

/// A function in which `$T` stands for a scalar or vector type.
pub(super) struct Helper {
    name: &'static str,
    /// All that follows the name.
    text: &'static str,
}

pub(super) const MOD: Helper = Helper {
    name: "mod",
    text: "(x: $T, y: $T) -> $T {
  return x - y * floor(x / y);
}",
};

/// The edges may be reversed. Equal ones make a step.
pub(super) const SMOOTHSTEP: Helper = Helper {
    name: "smoothstep",
    text: "(a: $T, b: $T, x: $T) -> $T {
  let t = select(saturate((x - a) / (b - a)), $T(x > a), a == b);
  return t * t * (3f - 2f * t);
}",
};

pub(super) const FACE_FORWARD: Helper = Helper {
    name: "face_forward",
    text: "(n: f32, i: f32, against: f32) -> f32 {
  return select(-n, n, against * i < 0f);
}",
};

pub(super) const REFLECT: Helper = Helper {
    name: "reflect",
    text: "(i: f32, n: f32) -> f32 {
  return i - 2f * (n * i) * n;
}",
};

pub(super) const REFRACT: Helper = Helper {
    name: "refract",
    text: "(i: f32, n: f32, eta: f32) -> f32 {
  let d = n * i;
  let k = 1f - eta * eta * (1f - d * d);
  return select(eta * i - (eta * d + sqrt(max(k, 0f))) * n, 0f, k < 0f);
}",
};

pub(super) const PACK_SNORM: Helper = Helper {
    name: "pack_snorm",
    text: "(v: vec2f) -> u32 {
  let n = vec2u(vec2i(round(clamp(v, vec2f(-1f), vec2f(1f)) * 32767f)));
  return (n.x & 0xffffu) | (n.y << 16u);
}",
};

pub(super) const UNPACK_SNORM: Helper = Helper {
    name: "unpack_snorm",
    text: "(bits: u32) -> vec2f {
  return max(vec2f(vec2i(vec2u(bits << 16u, bits)) >> vec2u(16u)) / 32767f, vec2f(-1f));
}",
};

pub(super) const PACK_UNORM: Helper = Helper {
    name: "pack_unorm",
    text: "(v: vec2f) -> u32 {
  let n = vec2u(round(saturate(v) * 65535f));
  return n.x | (n.y << 16u);
}",
};

pub(super) const UNPACK_UNORM: Helper = Helper {
    name: "unpack_unorm",
    text: "(bits: u32) -> vec2f {
  return vec2f(vec2u(bits & 0xffffu, bits >> 16u)) / 65535f;
}",
};

/// Rounds to the nearest half float, ties to even. `0x38800000` is the least normal one.
pub(super) const PACK_HALF: Helper = Helper {
    name: "pack_half",
    text: "(v: vec2f) -> u32 {
  let bits = bitcast<vec2u>(v);
  let size = bits & vec2u(0x7fffffffu);
  let rounded = (size - 0x37fff001u + ((size >> vec2u(13u)) & vec2u(1u))) >> vec2u(13u);
  let tiny = vec2u(round(min(abs(v), vec2f(1f)) * 16777216f));
  let finite = select(min(rounded, vec2u(0x7c00u)), tiny, size < vec2u(0x38800000u));
  let n = select(finite, vec2u(0x7e00u), size > vec2u(0x7f800000u)) | ((bits ^ size) >> vec2u(16u));
  return n.x | (n.y << 16u);
}",
};

pub(super) const UNPACK_HALF: Helper = Helper {
    name: "unpack_half",
    text: "(bits: u32) -> vec2f {
  let n = vec2u(bits & 0xffffu, bits >> 16u);
  let size = n & vec2u(0x7fffu);
  let bias = select(vec2u(0x38000000u), vec2u(0x70000000u), size >= vec2u(0x7c00u));
  let tiny = bitcast<vec2u>(vec2f(size) * 0x1p-24f);
  let wide = select((size << vec2u(13u)) + bias, tiny, size < vec2u(0x400u));
  return bitcast<vec2f>(wide | ((n ^ size) << vec2u(16u)));
}",
};

/// What a half-float texture keeps. Direct3D and llvmpipe round towards zero, so that no finite
/// value overflows; Vulkan lets a device round either way.
pub(super) const HALF: Helper = Helper {
    name: "half",
    text: "(v: vec4f) -> vec4f {
  let size = bitcast<vec4u>(v) & vec4u(0x7fffffffu);
  let bounded = clamp(v, vec4f(-65504f), vec4f(65504f));
  let normal = bitcast<vec4f>(bitcast<vec4u>(bounded) & vec4u(0xffffe000u));
  let finite = select(normal, trunc(v * 0x1p24f) * 0x1p-24f, size < vec4u(0x38800000u));
  return select(finite, v, size >= vec4u(0x7f800000u));
}",
};

pub(super) const INVERSE_2: Helper = Helper {
    name: "inverse",
    text: "(m: mat2x2f) -> mat2x2f {
  return mat2x2f(m[1].y, -m[0].y, -m[1].x, m[0].x) * (1f / determinant(m));
}",
};

pub(super) const INVERSE_3: Helper = Helper {
    name: "inverse",
    text: "(m: mat3x3f) -> mat3x3f {
  let rows = mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
  return transpose(rows) * (1f / dot(rows[0], m[0]));
}",
};

/// The 2x2 minors of the first two columns are `s` and `u`, and those of the last two `t` and `v`.
pub(super) const INVERSE_4: Helper = Helper {
    name: "inverse",
    text: "(m: mat4x4f) -> mat4x4f {
  let a = m[0].xyz;
  let b = m[1].xyz;
  let c = m[2].xyz;
  let d = m[3].xyz;
  let s = cross(a, b);
  let t = cross(c, d);
  let u = a * m[1].w - b * m[0].w;
  let v = c * m[3].w - d * m[2].w;
  let rows = mat4x4f(
    vec4f(cross(b, v) + t * m[1].w, -dot(b, t)),
    vec4f(cross(v, a) - t * m[0].w, dot(a, t)),
    vec4f(cross(d, u) + s * m[3].w, -dot(d, s)),
    vec4f(cross(u, c) - s * m[2].w, dot(c, s)));
  return transpose(rows) * (1f / (dot(s, v) + dot(t, u)));
}",
};

/// Divides as floats, because few devices divide integers quickly.
pub(super) const REPEAT: Helper = Helper {
    name: "repeat",
    text: "(texel: vec2i, size: vec2i) -> vec2i {
  let tile = vec2i(floor((vec2f(texel) + 0.5f) / vec2f(size)));
  return clamp(texel - tile * size, vec2i(0i), size - 1i);
}",
};

pub(super) const MIRROR: Helper = Helper {
    name: "mirror",
    text: "(texel: vec2i, size: vec2i) -> vec2i {
  let both = size * 2i;
  let within = texel - vec2i(floor((vec2f(texel) + 0.5f) / vec2f(both))) * both;
  return clamp(min(within, both - 1i - within), vec2i(0i), size - 1i);
}",
};

const NON_FINITE: Helper = Helper {
    name: "from_bits",
    text: "(bits: u32) -> f32 {
  return bitcast<f32>(bits);
}",
};

impl Writer<'_> {
    /// The name of a helper for floats of this size, which is added if need be.
    pub(super) fn helper(&mut self, helper: &Helper, size: u8) -> String {
        self.instantiate(helper.name, helper.text, lanes_name(Scalar::Float, size))
    }

    fn instantiate(&mut self, name: &str, text: &str, ty: &str) -> String {
        let name = format!("tinsl_{name}_{ty}");
        if self.is_new_helper(&name) {
            self.module.function_text.extend(["\nfn ", &name, &text.replace("$T", ty), "\n"]);
        }
        name
    }

    /// Whether the caller is the first to ask for this helper, and so must write it.
    pub(super) fn is_new_helper(&mut self, name: &str) -> bool {
        !self.module.helpers.contains(name) && self.module.helpers.insert(name.to_owned())
    }

    /// The name of a helper that is written for each type, and whether it is new.
    pub(super) fn helper_for_type(&mut self, purpose: &str, ty: &Type) -> (String, bool) {
        let name = match ty {
            Type::Array(element, length) => {
                format!("tinsl_{purpose}_{length}_{}", self.type_word(element))
            }
            _ => format!("tinsl_{purpose}_{}", self.type_word(ty)),
        };
        let is_new = self.is_new_helper(&name);
        (name, is_new)
    }

    fn type_word(&mut self, ty: &Type) -> String {
        self.type_name(ty).replace("<bool>", "b")
    }

    /// Infinity or NaN, which no constant expression may be.
    pub(super) fn non_finite(&mut self, bits: u32) -> Text {
        Text::name(format!("{bits:#x}u")).through(&self.helper(&NON_FINITE, 1))
    }

    pub(super) fn integer_division(&mut self, op: BinaryOp, scalar: Scalar, size: u8) -> String {
        let undefined = match scalar {
            Scalar::Uint => "b == $T(0)",
            _ => "(b == $T(0)) | ((a == $T(-2147483648)) & (b == $T(-1)))",
        };
        let (name, result) = match op {
            BinaryOp::Divide => ("divide", "a / safe"),
            _ => ("remainder", "a - a / safe * safe"),
        };
        let text = format!(
            "(a: $T, b: $T) -> $T {{\n  let safe = select(b, $T(1), {undefined});\n  return {result};\n}}"
        );
        self.instantiate(name, &text, lanes_name(scalar, size))
    }
}
