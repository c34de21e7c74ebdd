#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
void main() {
  color = vec4(floor(texture(Source, uv).rgb * 16.) / 16., 1.);
}
