#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
layout(set = 0, binding = 3) uniform sampler2D Original;
void main() {
  color = texture(Original, uv) * texture(Source, uv);
}
