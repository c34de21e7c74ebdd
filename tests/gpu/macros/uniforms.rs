//! Every uniform type, set from Rust and read back from the GPU.

use tinsl::headless::Gpu;

use super::{FORMAT, create};

on_each_backend!(every_type_reaches_the_gpu, defaults_reach_the_gpu);

tinsl::tinsl! {
    effect Echo = "tests/gpu/macros/effects/echo.tinsl";
}

/// The order of the components in the effect's picture.
trait Flat {
    fn flat(&self) -> Vec<u32>;
    fn sample(next: &mut Samples) -> Self;
}

/// Values that differ from one another, and that use all 32 bits.
struct Samples(fastrand::Rng);

macro_rules! scalars {
    ($($ty:ty: $bits:expr, $sample:expr;)*) => {$(
        impl Flat for $ty {
            fn flat(&self) -> Vec<u32> {
                vec![$bits(*self)]
            }

            fn sample(next: &mut Samples) -> Self {
                $sample(&mut next.0)
            }
        }
    )*};
}

scalars! {
    f32: f32::to_bits, |rng: &mut fastrand::Rng| rng.f32() * 2000.0 - 1000.0;
    i32: i32::cast_unsigned, |rng: &mut fastrand::Rng| rng.i32(..);
    u32: std::convert::identity, |rng: &mut fastrand::Rng| rng.u32(..);
    bool: u32::from, fastrand::Rng::bool;
}

impl<T: Flat, const N: usize> Flat for [T; N] {
    fn flat(&self) -> Vec<u32> {
        self.iter().flat_map(T::flat).collect()
    }

    fn sample(next: &mut Samples) -> Self {
        std::array::from_fn(|_| T::sample(next))
    }
}

macro_rules! structs {
    ($($ty:ty { $($field:ident)* })*) => {$(
        impl Flat for $ty {
            fn flat(&self) -> Vec<u32> {
                [$(self.$field.flat()),*].concat()
            }

            fn sample(next: &mut Samples) -> Self {
                Self { $($field: Flat::sample(next)),* }
            }
        }
    )*};
}

structs! {
    EchoLight { on color at turn }
    EchoRig { count key weights fills }
    EchoUniforms {
        f i u b v2 v3 v4 i2 i3 i4 u2 u3 u4 b2 b3 b4 m22 m23 m24 m32 m33 m34 m42 m43 m44
        floats ints bools pairs triples turns frames light lights rig last
    }
}

/// Each pixel holds the four bytes of one component.
fn read_back(gpu: &Gpu, echo: &mut Echo) -> Vec<u32> {
    let count = EchoUniforms::default().flat().len();
    let output = gpu.target([count as u32, 1], FORMAT).unwrap();
    gpu.submit(|encoder| echo.render(encoder, (), &output)).unwrap();
    gpu.read(&output).unwrap().as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

fn every_type_reaches_the_gpu(gpu: &Gpu) {
    let mut echo = create::<Echo>(gpu);
    let mut samples = Samples(fastrand::Rng::with_seed(1));
    for _ in 0..4 {
        let uniforms = EchoUniforms::sample(&mut samples);
        echo.set_uniforms(uniforms);
        assert_eq!(echo.uniforms(), uniforms);
        assert_eq!(read_back(gpu, &mut echo), uniforms.flat());
    }

    let mut expected = echo.uniforms();
    macro_rules! one_by_one {
        ($($field:ident $setter:ident)*) => {$(
            expected.$field = Flat::sample(&mut samples);
            echo.$setter(expected.$field);
            assert_eq!(echo.$field(), expected.$field);
            assert_eq!(read_back(gpu, &mut echo), expected.flat(), stringify!($setter));
        )*};
    }
    one_by_one! {
        f set_f i set_i u set_u b set_b v2 set_v2 v3 set_v3 v4 set_v4 i2 set_i2 i3 set_i3 i4 set_i4
        u2 set_u2 u3 set_u3 u4 set_u4 b2 set_b2 b3 set_b3 b4 set_b4
        m22 set_m22 m23 set_m23 m24 set_m24 m32 set_m32 m33 set_m33 m34 set_m34
        m42 set_m42 m43 set_m43 m44 set_m44
        floats set_floats ints set_ints bools set_bools pairs set_pairs triples set_triples
        turns set_turns frames set_frames light set_light lights set_lights rig set_rig last set_last
    }
}

fn defaults_reach_the_gpu(gpu: &Gpu) {
    let defaults = EchoUniforms::default();
    assert_eq!((defaults.f, defaults.i, defaults.u, defaults.b), (0.1, i32::MIN, u32::MAX, true));
    assert_eq!(defaults.m23, [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    assert_eq!(defaults.floats, [0.0; 40]);
    let light = EchoLight { on: true, color: [1.0, 0.0, 0.0], ..EchoLight::default() };
    assert_eq!(defaults.light, light);

    let mut echo = create::<Echo>(gpu);
    assert_eq!(echo.uniforms(), defaults);
    assert_eq!(read_back(gpu, &mut echo), defaults.flat());
}

#[test]
fn defaults_need_not_be_finite() {
    tinsl::tinsl! {
        effect Wild {
            uniform vec3 odd = uintBitsToFloat(uvec3(0x7f800000u, 0xff800000u, 0x7fc00000u));
            uniform vec2 tiny = vec2(-0., 1e-37);
            { vec4(odd, tiny.x); }
        }
    }
    let WildUniforms { odd, tiny } = WildUniforms::default();
    assert_eq!(odd[..2], [f32::INFINITY, f32::NEG_INFINITY]);
    assert!(odd[2].is_nan());
    assert_eq!(tiny.map(f32::to_bits), [-0.0, 1e-37].map(f32::to_bits));
}
