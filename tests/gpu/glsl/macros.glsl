// Macros and conditionals, as older WebGL shaders use them. Größe, 色, naïve.
#extension GL_OES_standard_derivatives : enable
#ifdef GL_ES
#  ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
#  else
precision mediump float;
#  endif
#endif
#pragma optimize(on)

#define TAU 6.2831853 /* a whole
                         turn */
#define SAT(x) clamp(x, 0., 1.)
#define SUM(a, b) a + b
#define RINGS 3
#define EACH(i, n) for (int i = 0; i < n; i++)
#define EMPTY
#define WAVE(p, k) (.5 + .5 * cos(TAU * (p) * float(k)))
#define S smoothstep

uniform vec2 resolution;
uniform float time;

#if 0
This isn't GLSL, and it doesn't need to be.
#if nested
#endif
#elif RINGS > 2 && defined(TAU) && !defined MISSING && (1 << 2) == 4 && __VERSION__ < 300
const float gain = .5;
#else
const float gain = 0.;
#endif

void main(void) {
  vec2 pos = gl_FragCoord.xy / resolution EMPTY;
  float total = 0.;
  EACH(ring, RINGS) total += WAVE(length(pos - .5) + time, ring + 1) / float(RINGS);
#undef RINGS
#define RINGS .1
  gl_FragColor = vec4(SAT(SAT(total) * gain), SUM(pos.x, .1) * RINGS, S(.2, .8, pos.y), 1.);
}
