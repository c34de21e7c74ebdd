//! Generated from the conformance cases: see `mod.rs`.

use super::{Case, runner};

pub const ALL: &[Case] = &[
    ("array_dynamic_index", runner::<array_dynamic_index::File>, Some(runner::<array_dynamic_index::Inline>)),
    ("beyond_block_locals", runner::<beyond_block_locals::File>, Some(runner::<beyond_block_locals::Inline>)),
    ("beyond_constructors", runner::<beyond_constructors::File>, Some(runner::<beyond_constructors::Inline>)),
    ("beyond_derivatives", runner::<beyond_derivatives::File>, Some(runner::<beyond_derivatives::Inline>)),
    ("beyond_last_block_feeds_back", runner::<beyond_last_block_feeds_back::File>, Some(runner::<beyond_last_block_feeds_back::Inline>)),
    ("beyond_literals", runner::<beyond_literals::File>, Some(runner::<beyond_literals::Inline>)),
    ("beyond_loops", runner::<beyond_loops::File>, Some(runner::<beyond_loops::Inline>)),
    ("beyond_once_is_last", runner::<beyond_once_is_last::File>, Some(runner::<beyond_once_is_last::Inline>)),
    ("beyond_once_loop_refresh", runner::<beyond_once_loop_refresh::File>, Some(runner::<beyond_once_loop_refresh::Inline>)),
    ("beyond_ordinary_names", runner::<beyond_ordinary_names::File>, Some(runner::<beyond_ordinary_names::Inline>)),
    ("beyond_proc_twice", runner::<beyond_proc_twice::File>, Some(runner::<beyond_proc_twice::Inline>)),
    ("beyond_short_hex", runner::<beyond_short_hex::File>, Some(runner::<beyond_short_hex::Inline>)),
    ("block_identity", runner::<block_identity::File>, Some(runner::<block_identity::Inline>)),
    ("block_loop_last", runner::<block_loop_last::File>, Some(runner::<block_loop_last::Inline>)),
    ("block_loop_nested", runner::<block_loop_nested::File>, Some(runner::<block_loop_nested::Inline>)),
    ("block_nested_inherit", runner::<block_nested_inherit::File>, Some(runner::<block_nested_inherit::Inline>)),
    ("block_overwrite_input", runner::<block_overwrite_input::File>, Some(runner::<block_overwrite_input::Inline>)),
    ("block_prev_chain", runner::<block_prev_chain::File>, Some(runner::<block_prev_chain::Inline>)),
    ("block_prev_in_function", runner::<block_prev_in_function::File>, Some(runner::<block_prev_in_function::Inline>)),
    ("block_prev_is_not_clamped", runner::<block_prev_is_not_clamped::File>, Some(runner::<block_prev_is_not_clamped::Inline>)),
    ("block_refresh_clamps", runner::<block_refresh_clamps::File>, Some(runner::<block_refresh_clamps::Inline>)),
    ("block_refresh_quantizes", runner::<block_refresh_quantizes::File>, Some(runner::<block_refresh_quantizes::Inline>)),
    ("block_refresh_reads_the_in_texture", runner::<block_refresh_reads_the_in_texture::File>, Some(runner::<block_refresh_reads_the_in_texture::Inline>)),
    ("block_sum_of_textures", runner::<block_sum_of_textures::File>, Some(runner::<block_sum_of_textures::Inline>)),
    ("block_unwritten_is_clear", runner::<block_unwritten_is_clear::File>, Some(runner::<block_unwritten_is_clear::Inline>)),
    ("builtin_geometry", runner::<builtin_geometry::File>, Some(runner::<builtin_geometry::Inline>)),
    ("builtin_mod_is_floored", runner::<builtin_mod_is_floored::File>, Some(runner::<builtin_mod_is_floored::Inline>)),
    ("builtin_pack_and_bits", runner::<builtin_pack_and_bits::File>, Some(runner::<builtin_pack_and_bits::Inline>)),
    ("builtin_scalar_arguments", runner::<builtin_scalar_arguments::File>, Some(runner::<builtin_scalar_arguments::Inline>)),
    ("builtin_trig_and_exp", runner::<builtin_trig_and_exp::File>, Some(runner::<builtin_trig_and_exp::Inline>)),
    ("color_single_quotes", runner::<color_single_quotes::File>, None),
    ("color_strings", runner::<color_strings::File>, Some(runner::<color_strings::Inline>)),
    ("coords_bilinear", runner::<coords_bilinear::File>, Some(runner::<coords_bilinear::Inline>)),
    ("coords_edge_clamp", runner::<coords_edge_clamp::File>, Some(runner::<coords_edge_clamp::Inline>)),
    ("coords_origin", runner::<coords_origin::File>, Some(runner::<coords_origin::Inline>)),
    ("def_is_an_expression", runner::<def_is_an_expression::File>, Some(runner::<def_is_an_expression::Inline>)),
    ("feedback_accumulate", runner::<feedback_accumulate::File>, Some(runner::<feedback_accumulate::Inline>)),
    ("feedback_automaton", runner::<feedback_automaton::File>, Some(runner::<feedback_automaton::Inline>)),
    ("feedback_delay_line", runner::<feedback_delay_line::File>, Some(runner::<feedback_delay_line::Inline>)),
    ("feedback_once", runner::<feedback_once::File>, Some(runner::<feedback_once::Inline>)),
    ("fn_glsl_style", runner::<fn_glsl_style::File>, Some(runner::<fn_glsl_style::Inline>)),
    ("fn_named_and_default", runner::<fn_named_and_default::File>, Some(runner::<fn_named_and_default::Inline>)),
    ("frag_call_forms", runner::<frag_call_forms::File>, Some(runner::<frag_call_forms::Inline>)),
    ("frag_in_varying_control_flow", runner::<frag_in_varying_control_flow::File>, Some(runner::<frag_in_varying_control_flow::Inline>)),
    ("frag_texture_forwarded", runner::<frag_texture_forwarded::File>, Some(runner::<frag_texture_forwarded::Inline>)),
    ("name_reserved_elsewhere", runner::<name_reserved_elsewhere::File>, Some(runner::<name_reserved_elsewhere::Inline>)),
    ("name_shadowing", runner::<name_shadowing::File>, Some(runner::<name_shadowing::Inline>)),
    ("op_bits", runner::<op_bits::File>, Some(runner::<op_bits::Inline>)),
    ("op_increment_order", runner::<op_increment_order::File>, Some(runner::<op_increment_order::Inline>)),
    ("op_matrix", runner::<op_matrix::File>, Some(runner::<op_matrix::Inline>)),
    ("op_short_circuit", runner::<op_short_circuit::File>, Some(runner::<op_short_circuit::Inline>)),
    ("op_swizzle_assign", runner::<op_swizzle_assign::File>, Some(runner::<op_swizzle_assign::Inline>)),
    ("op_vector_equality", runner::<op_vector_equality::File>, Some(runner::<op_vector_equality::Inline>)),
    ("proc_argument_is_per_pixel", runner::<proc_argument_is_per_pixel::File>, Some(runner::<proc_argument_is_per_pixel::Inline>)),
    ("proc_calls_proc", runner::<proc_calls_proc::File>, Some(runner::<proc_calls_proc::Inline>)),
    ("proc_glow", runner::<proc_glow::File>, Some(runner::<proc_glow::Inline>)),
    ("proc_texture_numbers", runner::<proc_texture_numbers::File>, Some(runner::<proc_texture_numbers::Inline>)),
    ("time_is_milliseconds", runner::<time_is_milliseconds::File>, Some(runner::<time_is_milliseconds::Inline>)),
    ("uniform_floats", runner::<uniform_floats::File>, Some(runner::<uniform_floats::Inline>)),
];

mod array_dynamic_index { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/array_dynamic_index.tinsl";
#[allow(deprecated)] pub effect Inline {
def weights float[](.1, .2, .4, .2, .1)
fn weighted() {
  mut taps := vec4[5](vec4(0.), vec4(0.), vec4(0.), vec4(0.), vec4(0.));
  for (int i = 0; i < taps.length(); i++) taps[i] = frag(npos + vec2(0., float(i - 2) * 2.) / res);
  mut total := vec4(0.);
  for (int i = 0; i < 5; i++) { total += taps[i] * weights[i]; }
  return total;
}
{ weighted(); }
}
} }

mod beyond_block_locals { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_block_locals.tinsl";
#[allow(deprecated)] pub effect Inline {
{
  centre := npos - .5;
  float fade = 1. - dot(centre, centre) * 2.;
  vec4(frag.rgb * fade, 1.);
}
}
} }

mod beyond_constructors { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_constructors.tinsl";
#[allow(deprecated)] pub effect Inline {
fn build() {
  m := mat2(vec3(.1, .2, npos.x), 1);
  big := mat3(m);
  return vec4(vec2(big[1]), vec3(ivec4(0, 2, 3, 4)).y * .25, big[2][2] > 0.);
}
{ build(); }
}
} }

mod beyond_derivatives { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_derivatives.tinsl";
#[allow(deprecated)] pub effect Inline {
// y grows upwards, so dFdy(pos.y) is +1.
{ vec4(dFdx(pos.x) * .5, dFdy(pos.y) * .25 + .5, fwidth(pos.x + 2. * pos.y) * .25, 1.); }
}
} }

mod beyond_last_block_feeds_back { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_last_block_feeds_back.tinsl";
#[allow(deprecated)] pub effect Inline {
// frames: 5
{ mix(frag1, frag0, .25); } -> 1
}
} }

mod beyond_literals { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_literals.tinsl";
#[allow(deprecated)] pub effect Inline {
{ vec4(1e-1 + 2.5E-1, float(0x40) / 255. + .5e-1, 1.e0 * .5f, float(010) / 8.); }
}
} }

mod beyond_loops { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_loops.tinsl";
#[allow(deprecated)] pub effect Inline {
fn walk() {
  mut i := 0;
  mut total := 0.;
  while (true) {
    i++;
    if (i % 2 == 0) continue;
    if (float(i) > npos.x * 12.) break;
    total += .15;
  }
  do { total += .05; } while (false);
  mut band := 0.;
  switch (int(npos.y * 4.)) {
    case 0: band += .2;
    case 1: band += .3; break;
    case 2: band = .9; break;
    default: band = .1;
  }
  return vec4(total, band, 0., 1.);
}
{ walk(); }
}
} }

mod beyond_once_is_last { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_once_is_last.tinsl";
#[allow(deprecated)] pub effect Inline {
// frames: 3
// time: 400
once { vec4(frag.rg, time / 1000., 1.); }
}
} }

mod beyond_once_loop_refresh { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_once_loop_refresh.tinsl";
#[allow(deprecated)] pub effect Inline {
// frames: 2
once { frag0; } -> 1
1 -> loop 3 once { frag(npos + vec2(2., 0.) / res); refresh; frag * .9; } -> 1
{ frag1; }
}
} }

mod beyond_ordinary_names { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_ordinary_names.tinsl";
#[allow(deprecated)] pub effect Inline {
fn glow(vec4 fragment) { global := 1.25; return vec4(fragment.rgb * global, 1.); }
{ glow(frag); }
}
} }

mod beyond_proc_twice { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_proc_twice.tinsl";
#[allow(deprecated)] pub effect Inline {
pr shift(int from, int to, int times) { from -> { frag; } -> to  to -> loop times { frag(npos + vec2(2., 0.) / res); } -> to }
{ @shift(0, 1, 1); }
{ @shift(1, 2, 4); }
{ npos.y > .5 ? frag1 : frag2; }
}
} }

mod beyond_short_hex { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/beyond_short_hex.tinsl";
#[allow(deprecated)] pub effect Inline {
{ npos.x < .5 ? "#f80"4 : "#37b8"; }
}
} }

mod block_identity { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_identity.tinsl";
#[allow(deprecated)] pub effect Inline {
0 -> { frag; }
}
} }

mod block_loop_last { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_loop_last.tinsl";
#[allow(deprecated)] pub effect Inline {
loop 5 { frag(npos + vec2(2., 1.) / res) * vec4(.95, 1., .9, 1.); }
}
} }

mod block_loop_nested { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_loop_nested.tinsl";
#[allow(deprecated)] pub effect Inline {
loop 2 {
  loop 3 { frag(npos + vec2(1., 0.) / res); }
  frag(npos + vec2(0., 2.) / res).gbra;
}
}
} }

mod block_nested_inherit { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_nested_inherit.tinsl";
#[allow(deprecated)] pub effect Inline {
{ frag.gbra; } -> 2
2 -> {
  { frag(npos + vec2(3., 0.) / res); }
  { frag(npos + vec2(0., 5.) / res); }
  { frag.brga; } -> 3
} -> 2
{ npos.x < .5 ? frag2 : frag3; }
}
} }

mod block_overwrite_input { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_overwrite_input.tinsl";
#[allow(deprecated)] pub effect Inline {
// frames: 3
{ vec4(1. - frag.rgb, 1.); } -> 0
{ frag0 * vec4(1., .5, 1., 1.); }
}
} }

mod block_prev_chain { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_prev_chain.tinsl";
#[allow(deprecated)] pub effect Inline {
fn swap_red_blue(vec4 c) { return c.bgra; }
{ frag(vec2(npos.x, 1. - npos.y)); swap_red_blue(prev); prev * prev; }
}
} }

mod block_prev_in_function { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_prev_in_function.tinsl";
#[allow(deprecated)] pub effect Inline {
fn dimmed() { return vec4(prev.rgb * .6, 1.); }
{ frag; dimmed(); dimmed(); }
}
} }

mod block_prev_is_not_clamped { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_prev_is_not_clamped.tinsl";
#[allow(deprecated)] pub effect Inline {
{ frag * 4.; vec4(prev.rgb * .2, 1.); }
}
} }

mod block_refresh_clamps { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_refresh_clamps.tinsl";
#[allow(deprecated)] pub effect Inline {
{ frag * 4.; refresh; vec4(frag.rgb * .2, 1.); }
}
} }

mod block_refresh_quantizes { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_refresh_quantizes.tinsl";
#[allow(deprecated)] pub effect Inline {
{ frag / 41.; refresh; vec4(frag.rgb * 41., 1.); }
}
} }

mod block_refresh_reads_the_in_texture { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_refresh_reads_the_in_texture.tinsl";
#[allow(deprecated)] pub effect Inline {
// After `refresh`, `frag` still means texture 0, which this block never writes.
0 -> { vec4(1., 0., 0., 1.); refresh; frag * .5 + frag1 * .5; } -> 1
{ frag1; }
}
} }

mod block_sum_of_textures { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_sum_of_textures.tinsl";
#[allow(deprecated)] pub effect Inline {
{ vec4(npos.x, 0., 0., 1.); } -> 4
{ vec4(0., 0., npos.y, 0.); } -> 700
{ frag4 + frag700 + vec4(0., frag0.g, 0., 0.); }
}
} }

mod block_unwritten_is_clear { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/block_unwritten_is_clear.tinsl";
#[allow(deprecated)] pub effect Inline {
{ frag5 + vec4(frag0.rg, 0., .5); }
}
} }

mod builtin_geometry { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/builtin_geometry.tinsl";
#[allow(deprecated)] pub effect Inline {
fn lit(vec2 p) {
  n := normalize(vec3(p, .6));
  r := reflect(vec3(0., 0., -1.), n);
  t := refract(vec3(0., 0., -1.), n, .75);
  f := faceforward(n, cross(r, vec3(1., .2, 0.)) + vec3(0., 0., -2.), n);
  return vec4(r.x * .5 + .5, distance(t, f) * .4, reflect(p.x, 1.) + .5, 1.);
}
{ lit(npos - .5); }
}
} }

mod builtin_mod_is_floored { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/builtin_mod_is_floored.tinsl";
#[allow(deprecated)] pub effect Inline {
{ vec4(mod(npos * 4. - 2.01, .7), mod(npos.x - .503, -.3) + .5, 1.); }
}
} }

mod builtin_pack_and_bits { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/builtin_pack_and_bits.tinsl";
#[allow(deprecated)] pub effect Inline {
fn round_trip() {
  a := unpackUnorm2x16(packUnorm2x16(npos));
  b := unpackHalf2x16(packHalf2x16(npos * .5));
  c := uintBitsToFloat(floatBitsToUint(npos.x + 1.) & 4293918720u) - 1.;
  return vec4(a.x, b.y, c, 1.);
}
{ round_trip(); }
}
} }

mod builtin_scalar_arguments { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/builtin_scalar_arguments.tinsl";
#[allow(deprecated)] pub effect Inline {
fn mixed(vec3 c) {
  a := clamp(c, .2, .8) + min(c, .3) - max(c, .6);
  b := smoothstep(.1, .9, c) * step(.301, c);
  return vec4(mix(mix(a, b, .5), c, lessThan(c, vec3(.201))), 1.);
}
{ mixed(frag.rgb); }
}
} }

mod builtin_trig_and_exp { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/builtin_trig_and_exp.tinsl";
#[allow(deprecated)] pub effect Inline {
fn wave(vec2 p) {
  angle := atan(p.y, p.x) / radians(360.) + .5;
  return vec4(angle, pow(length(p), 1.5) + exp(-3. - p.x), tanh(atan(p.y * 4.)) * .4 + .5 * inversesqrt(1. + exp2(p.x)), 1.);
}
{ wave(npos - .5); }
}
} }

mod color_single_quotes { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/color_single_quotes.tinsl";
} }

mod color_strings { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/color_strings.tinsl";
#[allow(deprecated)] pub effect Inline {
def palette vec4[]("Dark Orange"4, "steelblue"4, "#20c997"4, "#11223380", vec4("olive"3, 1.), vec4("#c0ffee", 1.))
{ palette[int(npos.x * 6.)]; }
}
} }

mod coords_bilinear { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/coords_bilinear.tinsl";
#[allow(deprecated)] pub effect Inline {
{ frag(npos * .3 + vec2(.02, .66)); }
}
} }

mod coords_edge_clamp { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/coords_edge_clamp.tinsl";
#[allow(deprecated)] pub effect Inline {
{ frag(npos * 1.5 - .25); }
}
} }

mod coords_origin { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/coords_origin.tinsl";
#[allow(deprecated)] pub effect Inline {
// The origin is the bottom left corner, and pixel centres sit on halves.
{ vec4(npos, fract(pos.y / 8.), 1.); }
}
} }

mod def_is_an_expression { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/def_is_an_expression.tinsl";
#[allow(deprecated)] pub effect Inline {
def two 1. + 1.
def here frag(npos + vec2(4., 0.) / res) def dim .25
{ vec4(here.rgb * dim * two, 1.); }
}
} }

mod feedback_accumulate { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/feedback_accumulate.tinsl";
#[allow(deprecated)] pub effect Inline {
// frames: 6
{ mix(frag1(npos + vec2(2., 0.) / res), frag0, .3); } -> 1
{ frag1; }
}
} }

mod feedback_automaton { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/feedback_automaton.tinsl";
#[allow(deprecated)] pub effect Inline {
// frames: 7
fn cell(float dx, float dy) { return frag1(npos + vec2(dx, dy) / res).r > .5 ? 1 : 0; }
fn parity() {
  total := cell(-1., 0.) + cell(1., 0.) + cell(0., -1.) + cell(0., 1.);
  return vec4(vec3(float(total % 2)), 1.);
}
once { vec4(vec3(int(pos.x) % 23 == 9 && int(pos.y) % 19 == 7 ? 1. : 0.), 1.); } -> 1
{ parity(); } -> 2
{ frag2; } -> 1
{ frag1; }
}
} }

mod feedback_delay_line { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/feedback_delay_line.tinsl";
#[allow(deprecated)] pub effect Inline {
// frames: 4
// time: 100
{ frag2; } -> 3
{ frag1; } -> 2
{ vec4(vec3(time / 500.), 1.); } -> 1
{ vec4(frag1.r, frag2.r, frag3.r, 1.); }
}
} }

mod feedback_once { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/feedback_once.tinsl";
#[allow(deprecated)] pub effect Inline {
// frames: 5
once { frag0; } -> 1
1 -> { frag(npos - vec2(0., 3.) / res) * vec4(1., .9, .8, 1.); } -> 1
{ frag1; }
}
} }

mod fn_glsl_style { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/fn_glsl_style.tinsl";
#[allow(deprecated)] pub effect Inline {
vec2 spin(vec2 p, float a) {
  const float turn = 6.2831853;
  final float s = sin(a * turn);
  float c = cos(a * turn);
  mat2 m = mat2(c, s, -s, c);
  return m * p;
}
{ frag(spin(npos - .5, .03) + .5); }
}
} }

mod fn_named_and_default { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/fn_named_and_default.tinsl";
#[allow(deprecated)] pub effect Inline {
fn grade(vec4 c = frag, float lift = 0., float gain = 1., vec3 tint = vec3(1.)) {
  return vec4((c.rgb * gain + lift) * tint, c.a);
}
{ npos.x < .33 ? grade() : npos.x < .66 ? grade(tint: vec3(1., .5, .2), lift: .1) : grade(frag.bgra, .2); }
}
} }

mod frag_call_forms { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/frag_call_forms.tinsl";
#[allow(deprecated)] pub effect Inline {
def third 3
fn tap(int tex, vec2 at) { return frag(at, tex); }
{ frag.brga; } -> third
3 -> { vec4(frag(0).r, frag(third, npos * .5).g, tap(-1, npos.yx).b, frag3(npos).a); }
}
} }

mod frag_in_varying_control_flow { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/frag_in_varying_control_flow.tinsl";
#[allow(deprecated)] pub effect Inline {
fn streak() {
  mut total := vec4(0.);
  steps := 1 + int(npos.x * 6.);
  for (int i = 0; i < steps; i++) {
    if (npos.y > .5) total += frag(npos + vec2(float(i), 0.) / res);
    else total += frag(npos - vec2(0., float(i)) / res);
  }
  return total / float(steps);
}
{ streak(); }
}
} }

mod frag_texture_forwarded { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/frag_texture_forwarded.tinsl";
#[allow(deprecated)] pub effect Inline {
fn inner(int tex) { return frag(tex); }
fn outer(int tex, float k) { return inner(tex) * k; }
{ vec4(npos, 1., 1.); } -> 1
{ outer(0, .5) + outer(1, .5); }
}
} }

mod name_reserved_elsewhere { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/name_reserved_elsewhere.tinsl";
#[allow(deprecated)] pub effect Inline {
// Each of these names means something in WGSL or Rust, and nothing in Tinsl.
// set: type=0.5
uniform float type;
fn select(float let, float var) { return let * var; }
fn f32(vec4 self) {
  ref := self.rgb; match := select(type, 1.5); array := ref * match; _ := 1.;
  return vec4(array, _);
}
{ f32(frag); }
}
} }

mod name_shadowing { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/name_shadowing.tinsl";
#[allow(deprecated)] pub effect Inline {
def k .2
fn shade(float x) {
  mut total := k;
  if (x > .5) { k := .7; total += k; }
  for (int x = 0; x < 2; x++) { total *= .9; }
  return vec4(vec3(total * x), 1.);
}
{ shade(npos.x); }
}
} }

mod op_bits { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/op_bits.tinsl";
#[allow(deprecated)] pub effect Inline {
fn bits() {
  x := int(pos.x); y := int(pos.y);
  mut h := uint(x) * 747796405u + uint(y) * 2891336453u;
  h ^= h >> 13u;
  h <<= 3u;
  mut v := ivec2(x, y) & 12;
  v |= 1;
  return vec4(float(h >> 24u) / 255., float((x ^ ~y) & 31) / 31., float(v.x + v.y) / 32., 1.);
}
{ bits(); }
}
} }

mod op_increment_order { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/op_increment_order.tinsl";
#[allow(deprecated)] pub effect Inline {
fn count() {
  mut i := 3;
  a := i++;
  b := ++i;
  c := i-- * 2;
  mut v := vec2(.25);
  v--;
  return vec4(float(a) / 16., float(b + c) / 32., float(i) / 8. + v.x * .1, 1.);
}
{ count(); }
}
} }

mod op_matrix { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/op_matrix.tinsl";
#[allow(deprecated)] pub effect Inline {
fn mats() {
  a := mat2(1., .5, npos.x, 2.);
  b := (a + .25) / 2. - mat2(.1);
  c := -(b * inverse(a)) / mat2(2., 3., 4., 5.);
  wide := outerProduct(vec2(.5, npos.y), vec3(.2, .4, .6));
  row := npos * wide;
  return vec4(abs(c[0][0]) * 2., row.z, determinant(matrixCompMult(a, transpose(b))) * .5, 1.);
}
{ mats(); }
}
} }

mod op_short_circuit { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/op_short_circuit.tinsl";
#[allow(deprecated)] pub effect Inline {
fn effects(bool left) {
  mut n := 0;
  a := left && ++n > 0;
  b := left || ++n > 0;
  c := left ? n++ : n--;
  return vec4(float(n + 2) / 6., float(c) / 3., a ^^ b ? 1. : .2, 1.);
}
{ effects(npos.x > .5); }
}
} }

mod op_swizzle_assign { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/op_swizzle_assign.tinsl";
#[allow(deprecated)] pub effect Inline {
fn scramble(vec4 c) {
  mut v := c;
  v.rb = v.br;
  v.yx += vec2(.1, -.1);
  v.stp *= .9;
  v.wzy.y = npos.y;
  v[1] *= .8;
  return v;
}
{ scramble(frag); }
}
} }

mod op_vector_equality { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/op_vector_equality.tinsl";
#[allow(deprecated)] pub effect Inline {
fn same() {
  cell := floor(npos * 3.);
  return vec4(cell == vec2(1.) ? 1. : 0., cell != vec2(0., 2.) ? .5 : 0., mat2(cell.x) == mat2(1.) ? 1. : 0., 1.);
}
{ same(); }
}
} }

mod proc_argument_is_per_pixel { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/proc_argument_is_per_pixel.tinsl";
#[allow(deprecated)] pub effect Inline {
pr slide(float px) { frag(npos + vec2(px, 0.) / res); }
{ @slide(12. * npos.y); }
}
} }

mod proc_calls_proc { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/proc_calls_proc.tinsl";
#[allow(deprecated)] pub effect Inline {
pr scale(vec4 by) { prev * by; }
pr twice(vec4 by) { @scale(by); @scale(by); }
{ frag; @twice(vec4(.9, .7, 1.1, 1.)); }
}
} }

mod proc_glow { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/proc_glow.tinsl";
#[allow(deprecated)] pub effect Inline {
def cutoff .6
fn smear(vec2 step_px, int tex = -1) {
  d := step_px / res;
  return frag(tex, npos) * .4 + (frag(tex, npos + d) + frag(tex, npos - d)) * .3;
}
pr soften(float radius, int rounds = 2) {
  loop rounds { smear(vec2(radius, 0.)); refresh; smear(vec2(0., radius)); }
}
{ max(frag - cutoff, 0.) * 2.; } -> 1
1 -> { @soften(radius: 1.5, rounds: 3); } -> 1
{ frag0 + frag1; }
}
} }

mod proc_texture_numbers { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/proc_texture_numbers.tinsl";
#[allow(deprecated)] pub effect Inline {
pr move(int from, int to) { from -> { frag.gbra; } -> to }
{ @move(0, 6); }
{ frag6; }
}
} }

mod time_is_milliseconds { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/time_is_milliseconds.tinsl";
#[allow(deprecated)] pub effect Inline {
// time: 2500
{ vec4(time / 5000., fract(time / 1000.), frag.b, 1.); }
}
} }

mod uniform_floats { tinsl::tinsl! {
#[allow(deprecated)] pub effect File = "tests/conformance/render/uniform_floats.tinsl";
#[allow(deprecated)] pub effect Inline {
// set: gain=0.75
// set: shift=0.125
uniform float gain;
uniform float shift;
uniform float left_alone;
{ frag(npos + vec2(shift, 0.)); } -> 1
{ vec4(frag1.rgb * gain + left_alone, 1.); }
}
} }
