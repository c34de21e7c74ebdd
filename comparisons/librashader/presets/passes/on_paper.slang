#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
layout(set = 0, binding = 3) uniform sampler2D PassOutput0;
void main() {
  color = texture(Source, uv) * texture(PassOutput0, uv);
}
