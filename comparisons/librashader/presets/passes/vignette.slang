#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
void main() {
  color = texture(Source, uv) * (1. - length(uv - .5));
}
