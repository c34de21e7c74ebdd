#version 300 es
precision highp float;
uniform float time;
in vec2 uv;
out vec4 color;

struct Ray { vec3 from, along; };
float scene(vec3);

void cut(vec2 at) { if (length(at - .8) < .13) discard; }

float march(Ray ray) {
  float travelled = 0.;
  int steps = 0;
  do {
    float gap = scene(ray.from + ray.along * travelled);
    if (gap < .001) return travelled;
    travelled += gap;
  } while (++steps < 24);
  return 4.;
}

float scene(vec3 p) { return min(length(p) - .6, p.y + .7 + time * .1); }

void main() {
  cut(uv);
  struct Tally { int odd, even; } tally = Tally(0, 0);
  int n = int(gl_FragCoord.x) / 4;
  while (n-- > 0) {
    switch (n % 3) {
      case 0: int bonus = 2; tally.even += bonus; continue;
      case 1: tally.odd++;
      default: if (n > 8) break; tally.even++;
    }
    float uv = .5;
    tally.odd += int(uv * 2.);
  }
  float depth = march(Ray(vec3(0., 0., -2.), normalize(vec3(uv - .5, 1.))));
  color = vec4(min(depth, 2.) / 2., float(tally.odd) / 16., float(tally.even) / 16., 1.);
}
