#version 300 es
precision highp float;
uniform highp sampler2D picture;
in vec2 uv;
layout(location = 0) out vec4 color;

vec4 pair(sampler2D image, vec2 at) { return (texture(image, at) + textureLod(image, at.yx, 0.)) * .5; }

void main() {
  ivec2 size = textureSize(picture, 0), here = ivec2(gl_FragCoord.xy);
  switch (here.x / 6) {
    case 0: color = texture(picture, uv); break;
    case 1: color = pair(picture, uv * .7 + .1); break;
    case 2: color = texelFetch(picture, here % size, 0); break;
    case 3: color = texelFetchOffset(picture, here % (size - 2), 0, ivec2(1, 2)); break;
    case 4: color = textureOffset(picture, uv, ivec2(-2, 1)); break;
    case 5: color = textureProj(picture, vec3(uv, 1.5)); break;
    case 6: color = textureGrad(picture, uv * 1.4 - .2, vec2(0.), vec2(0.)); break;
    default: color = vec4(vec2(size) / 32., gl_FragCoord.zw);
  }
}
