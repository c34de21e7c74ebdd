use super::*;

#[test]
fn rounding_matches_the_standard_library() {
    let edges = [0.0, -0.0, 0.5, -0.5, 1.5, 2.5, -2.5, 8_388_607.5, -8_388_607.5, f32::INFINITY];
    let spread = (0..=u32::MAX).step_by(65_521).map(f32::from_bits).filter(|x| !x.is_nan());
    for x in spread.chain(edges) {
        let ours = [float::round(x), float::floor(x), float::ceil(x), float::trunc(x)];
        let theirs = [x.round_ties_even(), x.floor(), x.ceil(), x.trunc()];
        assert_eq!(ours.map(f32::to_bits), theirs.map(f32::to_bits), "{x}");
    }
    assert!(float::floor(f32::NAN).is_nan());
}

#[test]
fn floats_follow_glsl() {
    assert_eq!(float::modulo(-1.0, 3.0), 2.0);
    assert_eq!(float::modulo(1.0, -3.0), -2.0);
    assert_eq!(float::fract(-0.25), 0.75);
    assert_eq!([-2.0, 0.0, 3.0].map(float::sign), [-1.0, 0.0, 1.0]);
    assert_eq!(float::step(1.0, 1.0), 1.0);
    assert_eq!(float::smoothstep(1.0, 0.0, 0.25), 0.84375);
    assert_eq!(float::clamp(0.5, 1.0, 0.0), 0.0);
    assert_eq!(float::clamp(f32::NAN, 0.0, 1.0), 0.0);
    assert_eq!(float::mix(1e20, 3.0, 1.0), 3.0);
}

#[test]
fn undefined_integer_results_are_those_of_wgsl() {
    assert_eq!([int::div(7, 0), int::div(i32::MIN, -1), int::div(-7, 2)], [7, i32::MIN, -3]);
    assert_eq!([int::rem(7, 0), int::rem(i32::MIN, -1), int::rem(-7, 2)], [0, 0, -1]);
    assert_eq!([uint::div(7, 0), uint::rem(7, 0), uint::neg(1)], [7, 0, u32::MAX]);
    assert_eq!([int::shl(1, 33), int::shr(-8, 1u32), int::shl(1, -1)], [2, -4, i32::MIN]);
    assert_eq!(int::abs(i32::MIN), i32::MIN);
    assert_eq!([3e9, -3e9, -1.9, f32::NAN].map(float::to_int), [2_147_483_520, i32::MIN, -1, 0]);
    assert_eq!([5e9, -1.0].map(float::to_uint), [4_294_967_040, 0]);
    assert_eq!([index(int::to_index(-1), 3), index(9, 3)], [0, 2]);
}

#[test]
fn geometry_gives_known_values() {
    use geometry::*;
    assert_eq!(distance([1.0, 1.0], [4.0, 5.0]), 5.0);
    assert_eq!(length([-3e30]), 3e30);
    assert_eq!(normalize([3.0, 0.0, 4.0]), [0.6, 0.0, 0.8]);
    assert_eq!(cross([1.0, 2.0, 3.0], [4.0, 5.0, 6.0]), [-3.0, 6.0, -3.0]);
    assert_eq!(reflect([1.0, -1.0], [0.0, 1.0]), [1.0, 1.0]);
    assert_eq!(face_forward([0.0, 1.0], [0.0, 1.0], [0.0, 1.0]), [0.0, -1.0]);
    assert_eq!(refract([0.8, -0.6], [0.0, 1.0], 1.5), [0.0, 0.0]);
    let [across, down] = refract([0.8f32, -0.6], [0.0, 1.0], 0.75);
    assert!((across - 0.6).abs() < 1e-6 && (down + 0.8).abs() < 1e-6);
}

#[test]
fn matrices_are_by_column() {
    use matrix::*;
    let wide = [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]];
    assert_eq!(times_vector(wide, [1.0, 10.0, 100.0]), [531.0, 642.0]);
    assert_eq!(vector_times([1.0, 10.0], wide), [21.0, 43.0, 65.0]);
    assert_eq!(product(wide, transpose(wide)), [[35.0, 44.0], [44.0, 56.0]]);
    assert_eq!(outer_product([1.0, 2.0], [1.0, 3.0, 5.0]), [[1.0, 2.0], [3.0, 6.0], [5.0, 10.0]]);
    assert_eq!(resize(wide), [[1.0, 2.0, 0.0], [3.0, 4.0, 0.0], [5.0, 6.0, 1.0]]);
    assert_eq!(inverse([[1.0, 2.0], [3.0, 4.0]]), [[-2.0, 1.0], [1.5, -0.5]]);
    assert_eq!(determinant([[6.0, 4.0, 2.0], [1.0, -2.0, 8.0], [1.0, 5.0, 7.0]]), -306.0);
    let big =
        [[1.0, 1.0, 1.0, 1.0], [1.0, 2.0, 3.0, 4.0], [2.0, 5.0, 9.0, 14.0], [1.0, 4.0, 10.0, 20.0]];
    assert_eq!(determinant(big), 1.0);
    assert_eq!(product(big, inverse(big)), diagonal(1.0));
}

#[test]
fn every_half_float_survives_and_ties_go_to_even() {
    for half in (0..=u16::MAX).filter(|half| half & 0x7fff <= 0x7c00) {
        assert_eq!(f32_to_f16(f16_to_f32(half)), half);
    }
    for half in 0..0x7bff {
        let tie = f16_to_f32(half).midpoint(f16_to_f32(half + 1));
        let nearby = [tie.next_down(), tie, tie.next_up()];
        assert_eq!(nearby.map(f32_to_f16), [half, half + (half & 1), half + 1]);
    }
    assert_eq!([1.0, -2.0, 65519.0, 65520.0].map(f32_to_f16), [0x3c00, 0xc000, 0x7bff, 0x7c00]);
}

#[test]
fn half_float_textures_round_towards_zero() {
    for half in 0..0x7bff {
        let (value, almost_next) = (f16_to_f32(half), f16_to_f32(half + 1).next_down());
        assert_eq!(
            [value, almost_next, -almost_next].map(pack::through_half),
            [value, value, -value]
        );
    }
    assert_eq!([-1e9, f32::INFINITY].map(pack::through_half), [-65504.0, f32::INFINITY]);
    assert!(pack::through_half(f32::NAN).is_nan());
}

#[test]
fn packing_puts_the_first_component_low() {
    assert_eq!(pack::unorm2x16(2.0, 0.25), 0x4000_ffff);
    assert_eq!(pack::snorm2x16(-1.0, 1.0), 0x7fff_8001);
    assert_eq!(pack::half2x16(1.0, -2.0), 0xc000_3c00);
    assert_eq!(pack::halves(0x7fff_8000).map(pack::from_snorm), [-1.0, 1.0]);
    assert_eq!([0.5, 7.0, f32::NAN].map(pack::through_unorm8), [128.0 / 255.0, 1.0, 0.0]);
}

#[test]
fn srgb_matches_published_values_and_round_trips() {
    assert!((srgb_to_linear(0.5) - 0.214_041).abs() < 1e-6);
    assert!((linear_to_srgb(0.18) - 0.461_356).abs() < 1e-6);
    assert_eq!([srgb_to_linear(1.0), linear_to_srgb(1.0)], [1.0, 1.0]);
    for level in -20..600 {
        let encoded = level as f32 / 255.0;
        assert!((linear_to_srgb(srgb_to_linear(encoded)) - encoded).abs() < 1e-5);
    }
}

#[test]
fn a_memo_holds_until_an_input_changes() {
    let mut memo = Memo::new(4);
    let reuse = |memo: &Memo, mut block: [u32; 4], time, output| {
        memo.reuse(&mut block, 3..4, &[0..1, 1..2], time, output).then_some(block[3])
    };
    assert_eq!(reuse(&memo, [0; 4], None, None), None);
    memo.remember(&[1, 2, 3, 42], 5.0, [8, 8]);
    assert_eq!(reuse(&memo, [1, 2, 9, 0], Some(5.0), Some([8, 8])), Some(42));
    assert_eq!(reuse(&memo, [1, 9, 3, 42], None, None), None);
    assert_eq!(reuse(&memo, [1, 2, 3, 42], Some(6.0), None), None);
    assert_eq!(reuse(&memo, [1, 2, 3, 42], None, Some([8, 9])), None);
}
