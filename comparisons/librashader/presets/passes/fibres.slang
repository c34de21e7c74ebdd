#version 450
#include "common.inc"
void main() {
  float total = 0.;
  for (int i = 1; i <= 12; i++) {
    float k = float(i);
    total += sin(uv.x * k * 17. + cos((1. - uv.y) * k * 23.)) / k;
  }
  color = vec4(vec3(.85 + .05 * total), 1.);
}
