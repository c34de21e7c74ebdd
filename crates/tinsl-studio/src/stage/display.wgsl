// Turns any float texture into something that egui can show, and reads single texels.

override encodes: bool;
override averages: bool;
override is_grey: bool;
override is_opaque: bool;

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var<uniform> probed: vec4u;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) at: vec2f,
}

@vertex
fn corner(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Corner(vec4f(at.x * 2.0 - 1.0, 1.0 - at.y * 2.0, 0.0, 1.0), at);
}

fn texel(at: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(source));
    return saturate(textureLoad(source, vec2i(min(at * size, size - 1.0)), 0));
}

@fragment
fn show(in: Corner) -> @location(0) vec4f {
    let step = fwidth(in.at) * 0.25;
    var color: vec4f;
    if averages {
        let across = vec2f(step.x, -step.y);
        color = (texel(in.at + step) + texel(in.at - step) + texel(in.at + across) + texel(in.at - across)) * 0.25;
    } else {
        color = saturate(textureLoad(source, vec2i(in.position.xy), 0));
    }
    var rgb = select(color.rgb, color.rrr, is_grey);
    if encodes {
        rgb = select(1.055 * pow(rgb, vec3f(1.0 / 2.4)) - 0.055, rgb * 12.92, rgb < vec3f(0.0031308));
    }
    if is_opaque {
        return vec4f(rgb, 1.0);
    }
    let square = vec2u(in.position.xy) / 8u;
    return vec4f(mix(vec3f(0.2 + 0.1 * f32((square.x + square.y) & 1u)), rgb, color.a), 1.0);
}

// Every device can draw to integers, but not to 32-bit floats.
@fragment
fn probe() -> @location(0) vec4u {
    return bitcast<vec4u>(textureLoad(source, probed.xy, 0));
}
