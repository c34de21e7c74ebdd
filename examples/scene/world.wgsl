// A colonnade made of boxes, with no vertex buffers: the indices say which corner of which box.

struct Camera { aspect: f32, seconds: f32, near: f32, unused: f32 }
@group(0) @binding(0) var<uniform> camera: Camera;

const BAY = 4.0;

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) at: vec3f,
    @location(1) normal: vec3f,
    @location(2) glow: vec3f,
}

struct Box { centre: vec3f, half: vec3f, glow: vec3f }

// The colonnade repeats every two bays, so the walk never ends.
fn eye() -> vec3f {
    return vec3f(0.5 * cos(camera.seconds * 0.3), 1.5, (camera.seconds * 0.8) % (2.0 * BAY));
}

fn lantern(bay: f32, side: f32) -> vec3f {
    return vec3f(side * 2.15, 2.3, bay * BAY);
}

fn lantern_color(bay: f32, side: f32) -> vec3f {
    let is_cold = fract(bay / 2.0 + side / 4.0 + 0.25) > 0.25;
    return select(vec3f(1.0, 0.36, 0.08), vec3f(0.1, 0.55, 1.0), is_cold);
}

fn place(index: u32) -> Box {
    if index == 420u {
        return Box(vec3f(0.0, -0.5, 60.0), vec3f(80.0, 0.5, 70.0), vec3f());
    }
    let bay = f32(index / 14u);
    let side = f32(index % 2u) * 2.0 - 1.0;
    let foot = vec3f(side * 3.0, 0.0, bay * BAY);
    let lamp = lantern(bay, side);
    switch index / 2u % 7u {
        case 0u: { return Box(foot + vec3f(0.0, 2.3, 0.0), vec3f(0.32, 2.3, 0.32), vec3f()); }
        case 1u: { return Box(foot + vec3f(0.0, 0.2, 0.0), vec3f(0.48, 0.2, 0.48), vec3f()); }
        case 2u: { return Box(foot + vec3f(0.0, 4.45, 0.0), vec3f(0.48, 0.15, 0.48), vec3f()); }
        case 3u: { return Box(vec3f(side * 1.9, 4.8, foot.z), vec3f(1.9, 0.2, 0.26), vec3f()); }
        case 4u: { return Box(lamp + vec3f(side * 0.22, 0.24, 0.0), vec3f(0.38, 0.025, 0.03), vec3f()); }
        case 5u: { return Box(lamp + vec3f(0.0, 0.19, 0.0), vec3f(0.13, 0.025, 0.13), vec3f()); }
        default: { return Box(lamp, vec3f(0.09, 0.165, 0.09), lantern_color(bay, side) * 40.0); }
    }
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Surface {
    let face = index / 6u;
    let outwards = f32(face / 3u) * 2.0 - 1.0;
    let axis = vec3f(vec3u(face % 3u) == vec3u(0u, 1u, 2u));
    let corner = vec2f((vec2u(0x32u, 0x2cu) >> vec2u(index % 6u)) & vec2u(1u)) * 2.0 - 1.0;
    let unit = (axis + axis.yzx * corner.x) * outwards + axis.zxy * corner.y;

    let box = place(instance);
    let at = box.centre + unit * box.half;
    let view = at - eye();
    let clip = vec4f(view.x * 1.7 / camera.aspect, view.y * 1.7 - view.z * 0.15, camera.near, view.z);
    return Surface(clip, at, axis * outwards, box.glow);
}

@fragment
fn fragment(surface: Surface) -> @location(0) vec4f {
    let is_floor = surface.at.y < 0.001;
    let tile = floor(surface.at.xz);
    let albedo = select(0.42, 0.07 + 0.16 * fract((tile.x + tile.y) / 2.0), is_floor);
    let to_eye = normalize(eye() - surface.at);

    var light = albedo * vec3f(0.02, 0.035, 0.06) * (1.2 + surface.normal.y);
    for (var i = 0; i < 10; i++) {
        let bay = round(surface.at.z / BAY) + f32(i / 2 - 2);
        let side = f32(i % 2) * 2.0 - 1.0;
        let offset = lantern(bay, side) - surface.at;
        let way = normalize(offset);
        // It falls to nothing before a lantern leaves the ten that are counted.
        let falloff = (1.0 - smoothstep(BAY, 2.5 * BAY, length(offset))) * 4.0 / (0.3 + dot(offset, offset));
        let shine = pow(max(dot(normalize(way + to_eye), surface.normal), 0.0), 120.0);
        let reflected = albedo + select(0.0, shine * 2.0, is_floor);
        light += lantern_color(bay, side) * falloff * max(dot(way, surface.normal), 0.0) * reflected;
    }
    return vec4f(light + surface.glow, 1.0);
}
