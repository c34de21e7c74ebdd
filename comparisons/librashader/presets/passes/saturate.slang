#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
void main() {
  vec4 c = texture(Source, uv);
  color = vec4(mix(vec3(dot(c.rgb, luma)), c.rgb, 1.2), c.a);
}
