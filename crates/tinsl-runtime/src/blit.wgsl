// Copies a texture over the viewport. `blit.rs` supplies `Texel`, `Stored`, the constants and `store`.

@group(0) @binding(0) var source: texture_2d<Texel>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) at: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Corner(vec4f(at.x * 2.0 - 1.0, 1.0 - at.y * 2.0, 0.0, 1.0), at);
}

fn load(at: vec2i) -> vec4f {
    let inside = clamp(at, vec2i(0), vec2i(textureDimensions(source)) - 1);
    let texel = vec4f(textureLoad(source, inside, 0)) / TEXEL_SCALE;
    let c = texel.rgb;
    if ENCODE {
        let curve = 1.055 * (pow(max(c, vec3f(0.0031308)), vec3f(1.0 / 2.4)) - 1.0) + 1.0;
        return vec4f(select(curve, c * 12.92, c <= vec3f(0.0031308)), texel.a);
    }
    if DECODE {
        let curve = pow((max(c, vec3f(0.04045)) + 0.055) / 1.055, vec3f(2.4));
        return vec4f(select(curve, c / 12.92, c <= vec3f(0.04045)), texel.a);
    }
    return texel;
}

// A texel with no weight must not spread its infinity or NaN.
fn blend(a: vec4f, b: vec4f, weight: f32) -> vec4f {
    return select(mix(a, b, weight), a, weight == 0.0);
}

@fragment
fn fragment(corner: Corner) -> @location(0) Stored {
    let at = corner.at * vec2f(textureDimensions(source));
    if !STRETCH {
        return store(load(vec2i(at)));
    }
    // Texels are converted before they are blended, so that the host's format makes no difference.
    // Like a sampler, this keeps eight bits of the position between them.
    let snapped = round((at - 0.5) * 256.0) / 256.0;
    let first = vec2i(floor(snapped));
    let weight = fract(snapped);
    let upper = blend(load(first), load(first + vec2i(1, 0)), weight.x);
    let lower = blend(load(first + vec2i(0, 1)), load(first + vec2i(1, 1)), weight.x);
    return store(blend(upper, lower, weight.y));
}
