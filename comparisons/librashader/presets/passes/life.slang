#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Original;
layout(set = 0, binding = 3) uniform sampler2D PassFeedback0;
float cell(float dx, float dy) {
  vec2 at = uv + vec2(dx, dy) * global.OutputSize.zw;
  if (global.FrameCount == 0u) return step(.5, textureLod(Original, at, 0.).g);
  return textureLod(PassFeedback0, at, 0.).r;
}
void main() {
  float around = cell(-1., -1.) + cell(0., -1.) + cell(1., -1.) + cell(-1., 0.)
               + cell(1., 0.) + cell(-1., 1.) + cell(0., 1.) + cell(1., 1.);
  bool alive = abs(around - 3.) < .5 || abs(around - 2.) < .5 && cell(0., 0.) > .5;
  color = vec4(vec3(alive ? 1. : 0.), 1.);
}
