//! Whole effects, against values worked out here.

use tinsl_compiler::eval::Image;

use super::{card, evaluator, frame};

/// Checks every pixel, by its column and its row from the bottom, in small tiles and in full ones.
#[track_caller]
fn assert_each(text: &str, expected: impl Fn(i32, i32) -> [f32; 4]) {
    let mut evaluator = evaluator(text);
    for [width, height] in [[5, 3], [37, 19]] {
        for (at, pixel) in (0..).zip(frame(&mut evaluator, [width as u32, height as u32])) {
            let (x, y) = (at % width, height - 1 - at / width);
            assert_eq!(pixel, expected(x, y), "at {x},{y} of {width}x{height}");
        }
    }
}

#[test]
fn neighbours_take_their_own_ways_through_loops_and_switches() {
    let text = "
        fn walk(int x, int y) {
          mut total := 0;
          for (int i = 0; i < x; i++) {
            if (i == y) { continue; } else if (i > 20) { break; }
            switch ((i + y) % 4) {
              case 0: total += 1;
              default: total += 10; break;
              case 2: if (total > 90) { return -total; } continue;
              case 3: mut j := y; do { total++; j -= 5; } while (j > 0);
            }
            total += 2;
          }
          return total;
        }
        { vec4(walk(int(pos.x), int(pos.y))); }";
    let walk = |x: i32, y: i32| {
        let mut total = 0;
        for i in (0..x.min(21)).filter(|&i| i != y) {
            total += match (i + y) % 4 {
                0 => 13,
                1 => 12,
                2 if total > 90 => return -total,
                2 => 0,
                _ => ((y + 4) / 5).max(1) + 2,
            };
        }
        total
    };
    assert_each(text, |x, y| [walk(x, y) as f32; 4]);
}

#[test]
fn side_effects_happen_in_order_and_only_where_taken() {
    let text = "
        fn order(int x) {
          mut i := x;
          sum := i + i++ * 100 + i;
          mut taken := 0;
          both := x > 2 && taken++ == 0;
          picked := x > 3 ? taken++ : --taken;
          mut v := vec2(1., 2.);
          v = v.yx;
          return vec4(sum, taken, picked, v.x * 10. + v.y + float(both) * 100.);
        }
        { order(int(pos.x)); }";
    assert_each(text, |x, _| {
        let [taken, picked, last] = match x {
            ..=2 => [-1., -1., 21.],
            3 => [0., 0., 121.],
            _ => [2., 1., 121.],
        };
        [(102 * x + 1) as f32, taken, picked, last]
    });
}

#[test]
fn each_pixel_stores_through_its_own_indices_which_clamp() {
    let text = "
        fn scatter(int x, int y) {
          vec3[2] a = vec3[2](vec3(0.), vec3(0.));
          a[y - 1].zyx[x - 1] += 7.;
          return vec4(a[1], a[0][x]);
        }
        { scatter(int(pos.x), int(pos.y)); }";
    assert_each(text, |x, y| {
        let mut a = [[0.; 3]; 2];
        a[(y - 1).clamp(0, 1) as usize][2 - (x - 1).clamp(0, 2) as usize] = 7.;
        [a[1][0], a[1][1], a[1][2], a[0][x.min(2) as usize]]
    });
}

#[test]
fn derivatives_work_in_functions_and_after_loops_that_diverge() {
    let text = "
        fn slope(float v) { return dFdx(v); }
        fn count() {
          mut n := 0.;
          while (n < pos.x - 1.) { n++; }
          mut total := 0.;
          for (int i = 0; i < 3; i++) { total += slope(n); }
          return total;
        }
        { vec4(count(), slope(pos.x * pos.x), dFdy(3. * pos.y), fwidth(pos.x - pos.y)); }";
    assert_each(text, |x, _| [3., ((x & !1) * 2 + 2) as f32, 3., 2.]);
}

#[test]
fn textures_round_as_their_formats_do() {
    let third = 1365. / 4096.;
    for (format, expected) in [
        ("rgba8", [85. / 255., 1., 0., 128. / 255.]),
        ("r8", [85. / 255., 0., 0., 1.]),
        ("rgba16f", [third, 2., -1., 0.5]),
        ("rg16f", [third, 2., 0., 1.]),
        ("r16f", [third, 0., 0., 1.]),
        ("rgba32f", [1. / 3., 2., -1., 0.5]),
        ("r32f", [1. / 3., 0., 0., 1.]),
    ] {
        let text = format!(
            "#[format({format})] texture t; {{ vec4(1. / 3., 2., -1., .5); }} -> t {{ frag(t); }}"
        );
        assert_each(&text, |_, _| expected);
    }
}

#[test]
fn filters_and_edges_pick_the_right_texels() {
    for (settings, expected) in [
        ("", [0., 0.25, 3., 3.]),
        ("#[filter(nearest)]", [0., 0., 3., 3.]),
        ("#[edge(repeat)]", [2., 0.25, 1.5, 1.]),
        ("#[edge(mirror)]", [1., 0.25, 3., 2.]),
    ] {
        let text = format!(
            "#[size(4, 1)] #[format(r32f)] {settings} texture t;
             fn at(float texel) {{ return frag(t, vec2(texel / 4., .5)).r; }}
             {{ vec4(floor(pos.x)); }} -> t
             {{ vec4(at(-1.5), at(.75), at(4.), at(5.5)); }}"
        );
        assert_each(&text, |_, _| expected);
    }
}

#[test]
fn a_read_at_a_texels_centre_is_exact_beside_nan() {
    let text = "#[format(rgba32f)] texture t;
        { vec4(int(pos.x) == 1 ? uintBitsToFloat(0x7fc00000u) : pos.x); } -> t
        { c := frag(t); vec4(isnan(c.r) ? -1. : c.r); }";
    assert_each(text, |x, _| [if x == 1 { -1. } else { x as f32 + 0.5 }; 4]);
}

#[test]
fn feedback_and_once_start_again_after_a_reset_or_a_resize() {
    let mut evaluator = evaluator(
        "#[format(rgba32f)] texture t; once { frag(t) + 10.; } -> t loop 2 { frag(t) + 1.; } -> t",
    );
    assert_eq!([0; 3].map(|_| frame(&mut evaluator, [2, 2])[0][0]), [12., 14., 16.]);
    evaluator.reset();
    assert_eq!([0; 2].map(|_| frame(&mut evaluator, [2, 2])[0][0]), [12., 14.]);
    assert_eq!(frame(&mut evaluator, [3, 2])[0][0], 12.);
}

#[test]
fn a_last_once_is_shown_from_inside_other_blocks() {
    for text in [
        "loop 2 { once { vec4(1.); } }",
        "loop 2 { loop 3 { once { vec4(1.); } } }",
        "loop 2 { once { { vec4(1.); } -> 1 } }",
        "loop 2 { once { vec4(1.); } -> 1 }",
        "#[range(1, 4)] uniform int rounds = 3; loop rounds { once { vec4(1.); } }",
    ] {
        let mut evaluator = evaluator(text);
        assert_eq!([0; 3].map(|_| frame(&mut evaluator, [2, 2])[0]), [[1.; 4]; 3], "{text}");
    }
}

#[test]
fn a_region_with_no_pass_still_fills_its_outside() {
    let text = "option bool is_on; { vec4(1.); } -> 1 { vec4(.2); } -> 2
        1 -> loop 2 region(vec4(0., 0., 1., 0.)) { if (is_on) { frag * .5; } } -> 2 { frag2; }";
    assert_each(text, |_, _| [1.; 4]);
}

#[test]
fn options_choose_variants_and_uniforms_count_rounds() {
    let mut evaluator = evaluator(
        "option bool fast = false;
         #[range(1, 4)] uniform int rounds = 2;
         #[format(rgba32f)] texture t;
         if (fast) { { frag(t) + 100.; } -> t } else { loop rounds { frag(t) + 1.; } -> t }
         { frag(t); }",
    );
    let mut with = |name: &str, value: f64| {
        assert!(evaluator.set(name, &[value]));
        frame(&mut evaluator, [1, 1])[0][0]
    };
    assert_eq!([with("rounds", 3.), with("rounds", 9.), with("rounds", -2.)], [3., 7., 8.]);
    assert_eq!(with("fast", 1.), 108.);
}

#[test]
fn colours_are_converted_once_at_the_boundary_and_data_never() {
    let mut evaluator = evaluator(
        "#![space(linear)] input other; #[data] input table;
         { vec4(frag.r, frag(other).r, frag(table).r, res(table).x); }",
    );
    let grey = |width: usize, is_linear| Image {
        size: [width as u32, 1],
        pixels: vec![[0.5; 4]; width],
        is_linear,
    };
    let (encoded, linear, table) = (grey(1, false), grey(2, true), grey(7, false));
    let inputs = [Some(&encoded), Some(&linear), Some(&table)];
    for (linear_output, expected) in
        [(true, [0.214, 0.5, 0.5, 7.]), (false, [0.5, 0.7354, 0.7354, 7.])]
    {
        let got = evaluator.render(&inputs, [3, 3], linear_output).unwrap().pixels[4];
        assert!(got.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{got:?}");
    }
}

#[test]
fn a_large_picture_is_shared_between_threads_and_stays_upright() {
    let size = [301, 97];
    assert_eq!(frame(&mut evaluator("{ frag; } -> 1 { frag1; }"), size), card(size).pixels);
}

#[test]
fn a_probe_sees_what_the_frame_computes() {
    let text = "#[scale(.5)] texture small; loop 2 { vec4(pos, res); } -> small
        { frag; prev * dFdx(pos.x * pos.x); }";
    let size = [9, 5];
    let visits = evaluator(text).probe(&[Some(&card(size))], size, [8, 1]).unwrap();
    assert_eq!(
        visits.iter().map(|visit| visit.rounds.clone()).collect::<Vec<_>>(),
        [vec![(1, 2)], vec![(2, 2)], vec![]]
    );
    assert_eq!(
        (visits[0].values[0].1, visits[0].stored),
        ([4.5, 0.5, 5., 3.], Some([1., 128. / 255., 1., 1.]))
    );
    let (at, last) = (3 * 9 + 8, &visits[2]);
    assert_eq!(&text[last.values[0].0.range()], "frag");
    assert_eq!(last.values[0].1, card(size).pixels[at]);
    assert_eq!(last.values[1].1, frame(&mut evaluator(text), size)[at]);
}

#[test]
fn a_probe_counts_the_rounds_of_loops_that_end_the_frame() {
    let visits = evaluator("loop 2 { loop 2 { frag; } }").probe(&[], [1, 1], [0, 0]).unwrap();
    let rounds: Vec<_> = visits.into_iter().map(|visit| visit.rounds).collect();
    assert_eq!(rounds, [[(1, 2), (1, 2)], [(1, 2), (2, 2)], [(2, 2), (1, 2)], [(2, 2), (2, 2)]]);
}

#[test]
fn a_loop_that_never_ends_is_an_error_at_its_condition() {
    let text = "fn spin() { while (time < 1.) {} return vec4(1.); } { spin(); }";
    let mut evaluator = evaluator(text);
    let error = evaluator.render(&[], [1, 1], false).unwrap_err();
    assert_eq!(&text[error.span.range()], "time < 1.");
    evaluator.set_time(1.);
    assert_eq!(frame(&mut evaluator, [1, 1]), [[1.; 4]]);
}

#[test]
fn pictures_that_cannot_be_are_errors() {
    let mut evaluator = evaluator("{ frag; }");
    for size in [[0, 4], [1 << 20, 1]] {
        assert!(evaluator.render(&[], size, false).unwrap_err().message.contains("each side"));
    }
    let short = Image { pixels: vec![[0.; 4]], ..card([2, 2]) };
    assert!(evaluator.render(&[Some(&short)], [2, 2], false).is_err());
}
