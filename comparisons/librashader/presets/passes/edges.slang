#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Original;
float grey(float dx, float dy) { return dot(texture(Original, uv + vec2(dx, dy) * global.OutputSize.zw).rgb, luma); }
void main() {
  color = vec4(vec3(1. - 2. * length(vec2(grey(1., 0.) - grey(-1., 0.), grey(0., 1.) - grey(0., -1.)))), 1.);
}
