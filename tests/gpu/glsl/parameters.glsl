precision mediump float;
varying vec2 uv;

void swap(inout vec2 pair) { pair = pair.yx; }
void both(out float a, out float b);
float scaled(in float x, const float by) { x *= by; return x; }
vec2 scaled(vec2 x, float by) { x -= by; return x; }
void fill(out float values[3], float from) { for (int i = 0; i < 3; i++) values[i] = from + .1 * float(i); }
float sum(float values[3]) { values[0] = 0.; return values[0] + values[1] + values[2]; }
float bump(inout float x) { return x += .125; }
void turn(inout mat2 m) { m[1] = -m[1].yx; }

void main() {
  vec4 c = vec4(uv, .25, .75), d;
  swap(c.zx);
  both(d.w, d.x);
  float keep = c.y, table[3];
  d.y = scaled(keep, .5) + keep * .25 + scaled(uv, .25).x * .1;
  fill(table, uv.x * .2);
  d.z = sum(table) + table[0];
  mat2 m = mat2(.1, .2, .3, .4);
  turn(m);
  float order = .1;
  order = bump(order) * 2. + order;
  gl_FragColor = uv.y < .33 ? c : uv.y < .66 ? d : vec4(-m[1], order, 1.);
}

void both(out float a, out float b) { a = 1.; b = uv.y; }
