// Spheres on a chequered floor at dusk, traced per pixel, in linear light with highlights past 1.

// The time in seconds, and the width over the height.
@group(0) @binding(0) var<uniform> settings: vec4f;

// The camera that `std::depth` assumes.
const FIELD_OF_VIEW = 1.0;
const NEAR = 0.1;
const FAR = 100.0;

const SUN = vec3f(-0.5, 0.16, -0.8511);
const KEY = vec3f(-0.55, 0.62, 0.56);
const EYE = vec3f(0.0, 1.45, 4.7);
const AHEAD = vec3f(0.0, -0.1, -0.995);
const UP = vec3f(0.0, 0.995, -0.1);
const WARM = vec3f(7.0, 2.2, 0.5);
const COOL = vec3f(0.5, 3.0, 7.0);

// Centres and radii. What moves is worked out once a vertex, which spares a software rasteriser.
const MIRROR = vec4f(0.0, 1.0, 0.0, 1.0);
const DISTANT = vec4f(6.0, 1.5, -9.0, 1.5);
struct Corner {
    @builtin(position) position: vec4f,
    @location(0) ray: vec3f,
    @location(1) @interpolate(flat) ball: vec4f,
    @location(2) @interpolate(flat) warm: vec4f,
    @location(3) @interpolate(flat) cool: vec4f,
}

@vertex
fn corner(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    let t = settings.x;
    let turn = vec2f(cos(t * 0.9 + 0.6), sin(t * 0.9 + 0.6));
    return Corner(
        vec4f(at, 0.0, 1.0),
        AHEAD + (vec3f(at.x * settings.y, 0.0, 0.0) + UP * at.y) * tan(FIELD_OF_VIEW / 2.0),
        vec4f(-2.3, 0.55 + 0.7 * abs(sin(t * 1.7)), 1.0, 0.55),
        vec4f(2.0 * turn.x, 0.6 + 0.3 * sin(t * 2.0), 2.0 * turn.y, 0.2),
        vec4f(-1.6 * turn.y, 1.6 + 0.5 * turn.x, -1.6 * turn.x, 0.14),
    );
}

struct Hit {
    distance: f32,
    centre: vec3f,
    // The colour, and how much of it is given off rather than reflected.
    paint: vec4f,
    gloss: f32,
}

fn nearer(best: Hit, ray: vec3f, sphere: vec4f, paint: vec4f, gloss: f32) -> Hit {
    let to = sphere.xyz - EYE;
    let along = dot(to, ray);
    let inside = sphere.w * sphere.w - dot(to, to) + along * along;
    let distance = along - sqrt(max(inside, 0.0));
    if inside > 0.0 && distance < best.distance {
        return Hit(distance, sphere.xyz, paint, gloss);
    }
    return best;
}

fn sky(ray: vec3f) -> vec3f {
    let height = 1.0 / (1.0 + 6.0 * max(ray.y, 0.0));
    let sun = 1.0 / (1.0 + 900.0 * max(1.0 - dot(ray, SUN), 0.0));
    let air = vec3f(0.004, 0.012, 0.05) + vec3f(0.7, 0.17, 0.03) * height * height * height + vec3f(0.0, 0.025, 0.09) * height;
    return air + vec3f(1.6, 0.9, 0.4) * sun + vec3f(8.0, 6.0, 3.0) * smoothstep(0.55, 0.62, sun);
}

fn tiles(at: vec2f, blur: f32) -> vec3f {
    let wave = clamp((abs(fract(at * 0.5) - 0.5) - 0.25) / blur, vec2f(-1.0), vec2f(1.0));
    return mix(vec3f(0.025, 0.03, 0.05), vec3f(0.2, 0.21, 0.26), 0.5 + 0.5 * wave.x * wave.y);
}

fn lamp(at: vec3f, normal: vec3f, centre: vec3f) -> f32 {
    let to = centre - at;
    let inverse = inverseSqrt(dot(to, to) + 0.1);
    return max(dot(normal, to), 0.0) * inverse * inverse * inverse * 0.3;
}

fn shadow(at: vec3f, sphere: vec4f) -> f32 {
    let to = sphere.xyz - at;
    let inverse = inverseSqrt(dot(to, to));
    return max(1.0 - sphere.w * sphere.w * to.y * inverse * inverse * inverse, 0.0);
}

struct Pixel {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn pixel(in: Corner) -> Pixel {
    let ray = normalize(in.ray);
    var hit = Hit(EYE.y / max(-ray.y, 1e-4), vec3f(0.0), vec4f(0.0), -1.0);
    hit = nearer(hit, ray, MIRROR, vec4f(0.02, 0.03, 0.04, 0.0), 0.75);
    hit = nearer(hit, ray, DISTANT, vec4f(0.05, 0.5, 0.35, 0.0), 0.05);
    hit = nearer(hit, ray, in.ball, vec4f(0.8, 0.06, 0.08, 0.0), 0.05);
    hit = nearer(hit, ray, in.warm, vec4f(WARM, 1.0), 0.0);
    hit = nearer(hit, ray, in.cool, vec4f(COOL, 1.0), 0.0);

    let at = EYE + ray * hit.distance;
    let is_floor = hit.gloss < 0.0;
    let normal = select(normalize(at - hit.centre), vec3f(0.0, 1.0, 0.0), is_floor);
    let bounce = reflect(ray, normal);
    let reach = select(at.y / max(-bounce.y, 1e-3), 0.0, is_floor);
    let ground = tiles(at.xz + bounce.xz * reach, 0.002 + 0.0004 * (hit.distance * hit.distance + 8.0 * reach * reach));
    let shade = select(1.0, shadow(at, MIRROR) * shadow(at, in.ball) * shadow(at, DISTANT), is_floor);
    let light = (vec3f(0.2, 0.22, 0.36) + vec3f(0.9, 0.7, 0.55) * max(dot(normal, KEY), 0.0)) * shade * shade
        + WARM * lamp(at, normal, in.warm.xyz) + COOL * lamp(at, normal, in.cool.xyz);
    let grazing = 1.0 + dot(ray, normal);
    let gloss = select(mix(hit.gloss, 1.0, grazing * grazing * grazing * grazing), 0.0, is_floor);
    let above = sky(select(bounce, ray, is_floor));
    var color = select(hit.paint.rgb, ground, is_floor) * light + gloss * select(above, ground * 0.7, bounce.y < 0.0);
    color = mix(color, above, select(0.0, smoothstep(5.0, 60.0, hit.distance), is_floor));
    color = mix(color, hit.paint.rgb, hit.paint.a);

    let z = clamp(dot(ray, AHEAD) * hit.distance, NEAR, FAR);
    return Pixel(vec4f(color, 1.0), FAR * (z - NEAR) / (z * (FAR - NEAR)));
}
