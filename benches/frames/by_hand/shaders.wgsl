// `res` is declared before this text. On llvmpipe a nearest sampler is faster than `textureLoad`.

@group(0) @binding(0) var nearest: sampler;
@group(0) @binding(1) var bilinear: sampler;
@group(0) @binding(2) var first: texture_2d<f32>;
@group(0) @binding(3) var second: texture_2d<f32>;
// `first` again, since GL allows a texture only one sampler.
@group(0) @binding(4) var first_filtered: texture_2d<f32>;

struct Corner {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(linear) uv: vec2f,
}

@vertex
fn corner(@builtin(vertex_index) i: u32) -> Corner {
  let at = vec2f(f32(i & 1u) * 4. - 1., f32(i & 2u) * 2. - 1.);
  return Corner(vec4f(at, 0., 1.), at * vec2f(.5, -.5) + .5);
}

const luma = vec3f(.3, .59, .11);

fn here(image: texture_2d<f32>, uv: vec2f) -> vec4f {
  return textureSampleLevel(image, nearest, uv, 0.);
}

@fragment
fn threshold(@location(0) @interpolate(linear) uv: vec2f) -> @location(0) vec4f {
  let c = here(first, uv);
  return vec4f(c.rgb * step(.5, dot(c.rgb, luma)), c.a);
}

fn smear(uv: vec2f, axis: vec2f) -> vec4f {
  let d = axis * 1.3333 / res;
  let sides = textureSampleLevel(first_filtered, bilinear, uv + d, 0.)
    + textureSampleLevel(first_filtered, bilinear, uv - d, 0.);
  return here(first, uv) * .294 + sides * .353;
}

@fragment
fn blur_x(@location(0) @interpolate(linear) uv: vec2f) -> @location(0) vec4f {
  return smear(uv, vec2f(1., 0.));
}

@fragment
fn blur_y(@location(0) @interpolate(linear) uv: vec2f) -> @location(0) vec4f {
  return smear(uv, vec2f(0., 1.));
}

// The image is in whole levels, so rounding the sum is the same as rounding the blur first.
@fragment
fn blur_y_and_add(@location(0) @interpolate(linear) uv: vec2f) -> @location(0) vec4f {
  return smear(uv, vec2f(0., 1.)) + here(second, uv);
}

// Works in levels, and leaves out each clamp that cannot matter, and alpha, which ends as 1.
@fragment
fn grade(@location(0) @interpolate(linear) uv: vec2f) -> @location(0) vec4f {
  var c = round(min(here(first, uv).rgb * 1.1, vec3f(1.)) * 255.);
  c = round(clamp(mix(vec3f(dot(c, luma)), c, 1.2), vec3f(0.), vec3f(255.)));
  c = round(clamp((c - 127.5) * 1.1 + 127.5, vec3f(0.), vec3f(255.)));
  c = round(c * (1. - length(uv - .5)));
  return vec4f(floor(c * (16.00001 / 255.)) / 16., 1.);
}

@fragment
fn seed(@location(0) @interpolate(linear) uv: vec2f) -> @location(0) vec4f {
  return vec4f(step(.5, here(first, uv).g));
}

struct Generation {
  @location(0) shown: vec4f,
  @location(1) cells: vec4f,
}

@fragment
fn life(@location(0) @interpolate(linear) uv: vec2f) -> Generation {
  let around = textureSampleLevel(first, nearest, uv, 0., vec2i(-1, -1)).r
    + textureSampleLevel(first, nearest, uv, 0., vec2i(0, -1)).r
    + textureSampleLevel(first, nearest, uv, 0., vec2i(1, -1)).r
    + textureSampleLevel(first, nearest, uv, 0., vec2i(-1, 0)).r
    + textureSampleLevel(first, nearest, uv, 0., vec2i(1, 0)).r
    + textureSampleLevel(first, nearest, uv, 0., vec2i(-1, 1)).r
    + textureSampleLevel(first, nearest, uv, 0., vec2i(0, 1)).r
    + textureSampleLevel(first, nearest, uv, 0., vec2i(1, 1)).r;
  let alive = f32(abs(around + here(first, uv).r * .5 - 3.) < .75);
  return Generation(here(second, uv) * vec4f(vec3f(alive), 1.), vec4f(alive));
}
