#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
layout(set = 0, binding = 3) uniform sampler2D PassFeedback1;
void main() {
  color = mix(texture(PassFeedback1, uv), texture(Source, uv), .2);
}
