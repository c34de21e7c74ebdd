precision highp float;
uniform vec2 resolution;
uniform float time;
uniform sampler2D picture;

vec2 res = resolution / resolution.y, loop;
float frag = time * 2. + res.x;
const vec3 warm = normalize(vec3(1., .5, .25)), cold = warm.bgr;
int once;
struct Hit { float depth; vec3 color; } nearest;

float round(float x) { return floor(x + .5); }
float tanh(float x) { return x / (1. + abs(x)); }
mat2 transpose(mat2 m) { return mat2(m[0][0], m[1][0], m[0][1], m[1][1]); }

void offer(Hit hit) {
  once++;
  if (hit.depth >= nearest.depth) return;
  nearest = hit;
}

void main() {
  loop = transpose(mat2(1., .2, 0., 1.)) * gl_FragCoord.xy / resolution;
  nearest.depth = 9.;
  offer(Hit(length(loop - .3), warm));
  offer(Hit(length(loop - .7) * .9, cold));
  float smooth_edge = tanh(nearest.depth * frag), input_level = round(loop.x * 3.1) / 4.;
  gl_FragData[0] = vec4(nearest.color * smooth_edge, float(once) * .25 + input_level * .3);
}
