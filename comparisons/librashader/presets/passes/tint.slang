#version 450
#include "common.inc"
layout(set = 0, binding = 2) uniform sampler2D Source;
void main() {
  float time = float(global.FrameCount) * 1000. / 60.;
  color = texture(Source, uv) * vec4(.75 + .25 * sin(time / 700. + vec3(0., 2., 4.)), 1.);
}
