//! Named inputs: colour, data and depth.

use tinsl_math::{linear_to_srgb, srgb_to_linear};
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::TextureFormat::{self, *};
use tinsl_runtime::wgpu::{self, TextureUsages, TextureView};

use crate::harness::{BLUE, GREEN, LEVEL, Picture, RED, Rig, Setup, WHITE, texture, whole};

on_each_backend!(
    a_colour_input_keeps_its_size_and_is_converted,
    a_data_input_is_never_converted,
    integer_data_reads_as_its_numbers,
    inputs_take_a_filter_and_an_edge,
    depth_is_read_in_red,
    an_input_may_change_size_without_a_reset,
    a_pass_that_only_measures_an_input_follows_its_size,
    writing_texture_0_leaves_the_host_image_alone,
    the_input_may_also_be_the_output,
    a_view_of_a_mip_level_is_an_input,
    a_matching_input_is_read_in_place,
);

fn a_colour_input_keeps_its_size_and_is_converted(gpu: &Gpu) {
    let source = "input mask; { vec4(frag(mask).rg, res(mask) / 10.); }";
    let mask = Picture::flat([3, 5], [0.2, 0.8, 0.0, 1.0]);
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[&mask.upload(gpu)]).assert_flat([0.2, 0.8, 0.3, 0.5]);
        rig.frame(&[&mask.upload_as(gpu, Rgba8UnormSrgb)]).assert_flat([0.2, 0.8, 0.3, 0.5]);
        let light = mask.map_colors(srgb_to_linear).upload_as(gpu, Rgba32Float);
        rig.frame(&[&light]).assert_flat([0.2, 0.8, 0.3, 0.5]);
    }
    let mut rig = Rig::new(gpu, "#![space(linear)] input mask; { frag(mask) / 8.; }");
    let bright = Picture::flat([2, 2], [4.0, 8.0, 0.0, 8.0]).upload_as(gpu, Rgba32Float);
    rig.frame(&[&bright]).assert_flat([linear_to_srgb(0.5), 1.0, 0.0, 1.0]);
}

fn a_data_input_is_never_converted(gpu: &Gpu) {
    let card = Picture::card(Rig::SIZE);
    for mut rig in Rig::both_ways(gpu, "#[data] input lut; { frag(lut); }") {
        for format in [Rgba8Unorm, Rgba8UnormSrgb, Rgba16Float, Rgba32Float] {
            let got = rig.frame(&[&card.upload_as(gpu, format)]);
            assert_eq!(got.difference(&card, 1e-4), None, "{format:?}");
        }
    }
    let source = "#![space(linear)] #[data] input lut; { (frag(lut) - 1000000.) / 4.; }";
    let precise = Picture::flat([1, 1], [1_000_001.0, 1_000_002.0, 1_000_003.0, 1_000_004.0]);
    let mut rig = Setup { format: Rgba16Float, ..Setup::new() }.rig(gpu, source);
    rig.frame(&[&precise.upload_as(gpu, Rgba32Float)]).assert_flat([0.25, 0.5, 0.75, 1.0]);
}

fn integer_data_reads_as_its_numbers(gpu: &Gpu) {
    let mut rig = Rig::new(
        gpu,
        "#[data] input ids; { vec4(frag(ids).r == 200., frag(ids).r == -3., 0, 1); }",
    );
    rig.frame(&[&gpu.upload_as([1, 1], R8Uint, &[200]).unwrap()]).assert_flat(RED);
    rig.frame(&[&gpu.upload_as([1, 1], R8Sint, &[253]).unwrap()]).assert_flat(GREEN);
}

fn inputs_take_a_filter_and_an_edge(gpu: &Gpu) {
    let ramp = Picture::from_fn([2, 1], |x, _| [x as f32; 4]);
    let source = "
        #[filter(nearest)] #[edge(repeat)] input tiles;
        #[data] input ramp;
        { vec4(frag(tiles, npos * 2.).r, frag(ramp).r, 0., 1.); }";
    for mut rig in (Setup { size: [4, 1], ..Setup::new() }).both_ways(gpu, source) {
        let got = rig.frame(&[&ramp.upload(gpu), &ramp.upload_as(gpu, Rgba32Float)]);
        got.assert_each(|x, _| [(x % 2) as f32, [0.0, 0.25, 0.75, 1.0][x as usize], 0.0, 1.0]);
    }
}

fn cleared_depth(gpu: &Gpu, format: TextureFormat, depth: f32) -> TextureView {
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
    let view = whole(&texture(gpu, [5, 3], format, |it| it.usage = usage));
    let store = wgpu::StoreOp::Store;
    let attachment = wgpu::RenderPassDepthStencilAttachment {
        view: &view,
        depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(depth), store }),
        stencil_ops: format
            .has_stencil_aspect()
            .then_some(wgpu::Operations { load: wgpu::LoadOp::Clear(9), store }),
    };
    let pass = wgpu::RenderPassDescriptor {
        depth_stencil_attachment: Some(attachment),
        ..Default::default()
    };
    gpu.submit(|encoder| drop(encoder.begin_render_pass(&pass)));
    view
}

fn depth_is_read_in_red(gpu: &Gpu) {
    let source = "#[depth] input z; { vec4(frag(z).r, frag(z, npos + .1).r, res(z) / 10.); }";
    for mut rig in Rig::both_ways(gpu, source) {
        for format in [Depth32Float, Depth16Unorm, Depth24Plus, Depth24PlusStencil8] {
            let got = rig.frame(&[&cleared_depth(gpu, format, 0.4)]);
            let expected = Picture::flat(Rig::SIZE, [0.4, 0.4, 0.5, 0.3]);
            assert_eq!(got.difference(&expected, LEVEL), None, "{format:?}");
        }
        let rows: Vec<u8> = [0.2f32, 0.8].into_iter().flat_map(f32::to_le_bytes).collect();
        let got = rig.frame(&[&gpu.upload_as([1, 2], R32Float, &rows).unwrap()]);
        assert!(got.at(0, 0)[0] < 0.21 && got.at(0, 5)[0] > 0.79, "depth stays upright");
    }
    let depth = cleared_depth(gpu, Depth24PlusStencil8, 0.4);
    assert!((gpu.read_f32(&depth).unwrap()[0] - 0.4).abs() < 1e-5);
}

fn an_input_may_change_size_without_a_reset(gpu: &Gpu) {
    let source = "input mask; { vec4(frag1.r + .1, frag(mask).g, res(mask) / 10.); } -> 1";
    let mut rig = Rig::new(gpu, source);
    for side in 1..=5 {
        let mask = Picture::flat([side, side], GREEN).upload_as(gpu, Rgba8UnormSrgb);
        let tenths = side as f32 / 10.0;
        let expected = Picture::flat(Rig::SIZE, [tenths, 1.0, tenths, tenths]);
        rig.frame(&[&mask]).assert_near(&expected, 3.0 * LEVEL);
        assert_eq!(rig.runner.stats().textures, 3);
    }
}

fn a_pass_that_only_measures_an_input_follows_its_size(gpu: &Gpu) {
    let source =
        "input mask; #[keep] texture 1; { res(mask).xyxy / 10.; } -> 1 { frag1(1. - npos); }";
    let mut rig = Rig::new(gpu, source);
    for side in [2, 4] {
        rig.frame(&[&Picture::card([side, side]).upload(gpu)]).assert_flat([side as f32 / 10.0; 4]);
    }
}

fn writing_texture_0_leaves_the_host_image_alone(gpu: &Gpu) {
    let input = Picture::flat(Rig::SIZE, RED).upload(gpu);
    for mut rig in Rig::both_ways(gpu, "{ frag(1. - npos).bgra; } { frag(1. - npos); }") {
        rig.frame(&[&input]).assert_flat(BLUE);
        rig.frame(&[&input]).assert_flat(BLUE);
    }
    Picture::read(gpu, &input).assert_flat(RED);
}

fn the_input_may_also_be_the_output(gpu: &Gpu) {
    let card = Picture::card(Rig::SIZE);
    for source in ["{ frag(1. - npos); }", "#[data] input a; { frag(a, 1. - npos); }"] {
        let mut rig = Rig::new(gpu, source);
        gpu.write(&rig.output, &card.bytes(Rgba8Unorm)).unwrap();
        rig.frame(&[&rig.output.clone()]).assert_each(|x, y| card.at(7 - x, 5 - y));
        rig.frame(&[&whole(rig.output.texture())]).assert_near(&card, LEVEL);
    }
}

fn a_view_of_a_mip_level_is_an_input(gpu: &Gpu) {
    let mipped = texture(gpu, Rig::SIZE, Rgba8Unorm, |it| it.mip_level_count = 2);
    let card = Picture::card(Rig::SIZE);
    gpu.write(&whole(&mipped), &card.bytes(Rgba8Unorm)).unwrap();
    let half = mipped
        .create_view(&wgpu::TextureViewDescriptor { base_mip_level: 1, ..Default::default() });
    Rig { output: half.clone(), ..Rig::new(gpu, "{ vec4(1.); }") }.render(&[]).unwrap();

    let mut rig = Rig::new(gpu, "{ frag; }");
    rig.frame(&[&whole(&mipped)]).assert_near(&card, 0.0);
    rig.frame(&[&half]).assert_flat(WHITE);
}

fn a_matching_input_is_read_in_place(gpu: &Gpu) {
    let card = Picture::card(Rig::SIZE);
    for (space, format, draws) in [
        ("srgb", Bgra8Unorm, 1),
        ("srgb", Rgba8UnormSrgb, 2),
        ("linear", Rgba8UnormSrgb, 1),
        ("linear", Rgba16Float, 1),
    ] {
        let mut rig = Rig::new(gpu, &format!("#![space({space})] {{ frag * .5; }}"));
        rig.render(&[&card.upload_as(gpu, format)]).unwrap();
        let stats = rig.runner.stats();
        assert_eq!((stats.draws, stats.textures), (draws, draws - 1), "{format:?} in {space}");
    }
}
