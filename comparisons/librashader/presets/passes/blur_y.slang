#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
void main() {
  vec2 d = vec2(0., 1.) * 1.3333 * global.OutputSize.zw;
  color = texture(Source, uv) * .294 + (texture(Source, uv + d) + texture(Source, uv - d)) * .353;
}
