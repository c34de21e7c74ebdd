// Puts a part of a picture in the window.

override decodes: bool;

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var filtering: sampler;
// The top left and the bottom right of the part.
@group(0) @binding(2) var<uniform> part: vec4f;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) at: vec2f,
}

@vertex
fn corner(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Corner(vec4f(at.x * 2.0 - 1.0, 1.0 - at.y * 2.0, 0.0, 1.0), mix(part.xy, part.zw, at));
}

@fragment
fn pixel(in: Corner) -> @location(0) vec4f {
    let rgb = textureSampleLevel(picture, filtering, in.at, 0.0).rgb;
    if decodes {
        return vec4f(select(pow((rgb + 0.055) / 1.055, vec3f(2.4)), rgb / 12.92, rgb < vec3f(0.04045)), 1.0);
    }
    return vec4f(rgb, 1.0);
}
