#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
void main() {
  vec4 c = texture(Source, uv);
  color = vec4(c.rgb * step(.5, dot(c.rgb, luma)), c.a);
}
