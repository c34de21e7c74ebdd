#version 300 es
precision highp float;
precision highp int;
in vec2 uv;
out vec4 color;

uint scramble(uint x) { x ^= x >> 15; x *= 0x2C1B3C6Du; return x ^= x >> 12; }
float[3] ramp(float x) { return float[](x, x * x, x * x * x); }

void main() {
  float a, b, whole;
  a = b = uv.x * 3.1 - 1.5;
  float part = modf(a, whole);
  int i, j;
  for (i = 0, j = 9; i < j; i += 2, --j) b += .01;
  bool seen = false, skipped = i > 99 && (seen = true);
  float picked = uv.y > .5 ? (a = .25, a + .5) : (b *= .1);
  float[3] powers = ramp(uv.y), copy = powers;
  copy[i++ % 3] += .5;
  uvec2 cell = uvec2(gl_FragCoord.xy);
  float grain = float(scramble(cell.x + \
                               cell.y * 64u) >> 24) / 255.;
  int row = int(cell.y) / 8;
  color = row == 0 ? vec4(part * .5 + .5, whole * .25 + .5, b * .2 + .5, 1)
        : row == 1 ? vec4(seen, skipped, float(i + j) / 16., picked)
        : row == 2 ? vec4(copy[0], powers[1], copy == powers, float(copy.length()) / 4.)
        : vec4(grain, picked, mod(-uv.x * 4.1, 1.), a * .1 + .5);
}
