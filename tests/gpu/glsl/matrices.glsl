#version 300 es
precision highp float;
uniform vec2 resolution;
in vec2 uv;
out vec4 color;

const mat3 tilt = mat3(.8, .6, 0., -.6, .8, 0., 0., 0., 1.);

void main() {
  vec3 p = vec3(uv, .5);
  p *= tilt;
  p.zx *= mat2(cos(uv.y + vec4(0, 11, 33, 0)));
  mat3x2 wide = mat3x2(tilt);
  wide[2].y++;
  mat2 square = wide * transpose(wide) + outerProduct(uv, vec2(.5));
  square /= 2.;
  vec2 slope = vec2(dFdx(uv.x), dFdy(uv.y)) * resolution;
  color = uv.x < .5 ? vec4(p * .5 + .4, determinant(square))
                    : vec4(inverse(square) * vec2(.2), slope * vec2(.25, .75));
}
